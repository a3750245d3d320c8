import type { ColumnInfo } from '@joinery/database'
import type { Association, Definition } from '@joinery/model'
import { findTable, isUniqueBy, type KnownTable } from './tables.ts'

interface Edge {
  readonly from: string
  readonly shape: string
  readonly to: string
  /** The names of the associations that use this edge. */
  readonly names: string[]
  /** The edge's label if no association uses it. */
  readonly column: string
}

/**
 * A Mermaid `erDiagram`: solid lines for keys, and dotted ones for associations that go through another table. With
 * `focus`, it has only those tables and the ones that a line joins to them.
 */
export function drawDiagram(
  tables: readonly KnownTable[],
  models: readonly Definition[],
  { focus = [], leavesOut }: { focus?: readonly string[]; leavesOut?: (table: string) => boolean } = {},
): string {
  const edges = new Map<string, Edge>()
  const edgeFor = (id: readonly string[], make: Omit<Edge, 'names'>): Edge => {
    const key = JSON.stringify(id)
    const edge = edges.get(key) ?? { ...make, names: [] }
    edges.set(key, edge)
    return edge
  }
  const foreignKeyEdge = (childName: string, columns: readonly string[], parentName: string): Edge => {
    const child = findTable(tables, childName)
    const from = findTable(tables, parentName)?.name ?? parentName
    const optional = child?.info.columns.some(({ name, nullable }) => nullable && columns.includes(name)) ?? true
    const shape = `${optional ? '|o' : '||'}--${child && isUniqueBy(child, columns) ? 'o|' : 'o{'}`
    const to = child?.name ?? childName
    return edgeFor(['key', from, to, ...columns], { from, shape, to, column: columns.join(', ') })
  }
  const associationEdge = (association: Association): Edge => {
    const { kind, owner, target, keyColumn, throughAssociations } = association
    if (kind === 'belongsTo') return foreignKeyEdge(owner.table, [keyColumn], target.table)
    if (kind !== 'hasAndBelongsToMany' && !throughAssociations)
      return foreignKeyEdge(target.table, [keyColumn], owner.table)
    const via = throughAssociations ? throughAssociations.through.target.table : association.joinTable
    const shape = association.isCollection ? '}o..o{' : '}o..o|'
    return edgeFor(['via', via, ...[owner.table, target.table].sort()], {
      from: owner.table,
      shape,
      to: target.table,
      column: via,
    })
  }

  for (const { name, foreignKeys } of tables)
    for (const key of foreignKeys) foreignKeyEdge(name, key.columns, key.toTable)
  for (const association of models.flatMap((model) => model.allAssociations)) {
    if (association.options.polymorphic) continue
    const { names } = associationEdge(association)
    if (!names.includes(association.name)) names.push(association.name)
  }
  const ends = [...edges.values()].map(({ from, to }) => [from, to])
  const near = new Set([...focus, ...ends.filter((pair) => pair.some((name) => focus.includes(name))).flat()])
  const isDrawn = (name: string): boolean => (focus.length === 0 || near.has(name)) && !leavesOut?.(name)
  return [
    'erDiagram',
    ...tables
      .filter(({ name }) => isDrawn(name))
      .flatMap((table) => [
        `  ${quoted(table.name)} {`,
        ...table.info.columns.map((column) => `    ${attribute(table, column)}`),
        '  }',
      ]),
    ...[...edges.values()]
      .filter(({ from, to }) => isDrawn(from) && isDrawn(to))
      .map(
        ({ from, shape, to, names, column }) =>
          `  ${quoted(from)} ${shape} ${quoted(to)} : ${quoted(names.join(' / ') || column)}`,
      ),
    '',
  ].join('\n')
}

/** Quotes text, and escapes what Mermaid would read as syntax. Mermaid finds "direction TB" even inside quotes. */
function quoted(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N}_ ./,-]|(?<=direction) /giu, (character) => `#${character.codePointAt(0)};`) || ' '}"`
}

/** A column's type and name cannot be quoted, so a name that is no plain word is repeated in full as its comment. */
function attribute({ info, foreignKeys }: KnownTable, column: ColumnInfo): string {
  const word = (text: string): string => text.replace(/\W/g, '_').replace(/^(?![a-z_])|^(?=[pfu]k$)/i, '_')
  const type = column.sqlType
    .toLowerCase()
    .replace(/\(.*\)| without time zone|\[\]|"/g, '')
    .replace('character varying', 'varchar')
    .replace(' with time zone', 'tz')
  const keys = [
    info.primaryKey.includes(column.name) && 'PK',
    foreignKeys.some(({ columns }) => columns.includes(column.name)) && 'FK',
  ].filter(Boolean)
  const name = word(column.name)
  const comment = name !== column.name || /direction$/i.test(name) ? quoted(column.name) : ''
  return [
    `${word(type || 'any').replace(/direction$/, '$&_')}${column.sqlType.endsWith('[]') ? '[]' : ''}`,
    name,
    keys.join(', '),
    comment,
  ]
    .filter(Boolean)
    .join(' ')
}
