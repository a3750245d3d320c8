import { oneLine } from '../code.ts'
import type { ForeignKeyDescription } from '../descriptions.ts'
import { ACTIONS, words } from '../sql-text.ts'
import { withoutCast } from './defaults.ts'
import type { ColumnStructure, Structure, TableStructure } from './structure.ts'

/** One thing in a schema, with what can differ about it. */
interface Item {
  readonly label: string
  /** The label of its table. When that is missing too, it alone is reported. */
  readonly within?: string | undefined
  readonly facts: Readonly<Record<string, string | undefined>>
}

const tableLabel = (name: string): string => `table ${name}`

/** How `actual` differs from `expected`, a sentence for each difference. The order of columns does not count. */
export function differences(expected: Structure, actual: Structure, { rolledBack = false } = {}): string[] {
  const [wanted, found] = [itemsOf(expected), itemsOf(actual)]
  const lines: string[] = []
  const isAlone = (item: Item, others: Map<string, Item>): boolean => !item.within || others.has(item.within)
  for (const [label, item] of wanted) {
    const other = found.get(label)
    if (!other) {
      if (isAlone(item, found)) lines.push(`${label} is missing`)
      continue
    }
    for (const [fact, value] of Object.entries(item.facts)) {
      const now = other.facts[fact]
      if (comparable(fact, value) === comparable(fact, now)) continue
      // Validating a constraint has no inverse, and needs none.
      if (rolledBack && fact === 'validation' && now === 'done') continue
      lines.push(`${label}: ${fact} is ${shown(now)}, but should be ${shown(value)}`)
    }
  }
  for (const [label, item] of found) {
    if (!wanted.has(label) && isAlone(item, wanted)) lines.push(`${label} should not be there`)
  }
  return lines.map(oneLine)
}

const shown = (value: string | undefined): string => value?.replace(/\s*\n\s*/g, ' ') ?? 'none'

const SQL_PIECE = /('(?:[^']|'')*')|"((?:[^"]|"")*)"|::(?:text|character varying)\b(?:\[\])?|\s+|[A-Z]+/g

/** SQL without the quotes, spaces, case and casts to text in which two printings of one thing may differ. */
function comparable(fact: string, value: string | undefined): string | undefined {
  if (fact === 'comment') return value
  return value?.replace(SQL_PIECE, (piece, text?: string, name?: string) => {
    return text ?? name ?? (/^[A-Z]/.test(piece) ? piece.toLowerCase() : '')
  })
}

function itemsOf({ parts, omissions }: Structure): Map<string, Item> {
  const tables = new Set(parts.filter((part) => part.is === 'table').map((table) => table.name))
  const items = parts.flatMap((part): Item[] => {
    if (part.is === 'table') return tableItems(part)
    const label = words(part.kind, part.name, part.table && `on ${part.table}`)
    const within = part.table && tables.has(part.table) ? tableLabel(part.table) : undefined
    return [{ label, within, facts: { definition: part.statements.join('; ') } }]
  })
  const byLabel = new Map<string, Item>()
  for (const item of [...items, ...omissions.map((label) => ({ label, facts: {} }))]) {
    // Constraints without names can be there twice.
    let label = item.label
    while (byLabel.has(label)) label += ' (again)'
    byLabel.set(label, item)
  }
  return byLabel
}

function tableItems(table: TableStructure): Item[] {
  const { name, comment, options } = table
  const within = tableLabel(name)
  const key = table.info.primaryKey
  return [
    { label: within, facts: { 'primary key': key.length > 0 ? `(${key.join(', ')})` : undefined, options, comment } },
    ...table.columns.map((column) => ({ label: `column ${name}.${column.name}`, within, facts: columnFacts(column) })),
    ...table.indexes.map((index) => ({
      label: `index ${index.name} on ${name}`,
      within,
      facts: {
        definition: words(index.unique && 'UNIQUE', index.definition, !index.valid && 'INVALID'),
        comment: index.comment,
      },
    })),
    ...table.foreignKeys.map((each) => ({
      label: `foreign key from ${name} (${each.columns.join(', ')}) to ${each.toTable}`,
      within,
      facts: { name: each.name, definition: foreignKeyText(each), validation: each.validated ? 'done' : 'pending' },
    })),
    ...table.checks.map((check) => ({
      label: `check ${check.name ?? `(${check.expression})`} on ${name}`,
      within,
      facts: { definition: check.expression, validation: check.validated ? 'done' : 'pending' },
    })),
    ...table.clauses.map((clause) => ({ label: `constraint ${clause} on ${name}`, within, facts: {} })),
  ]
}

function columnFacts(column: ColumnStructure): Item['facts'] {
  const given = column.default === null ? undefined : withoutCast(column.default)
  // SQLite keeps a default as it was typed, and Rails types booleans as words.
  const value = column.type === 'boolean' ? given?.replace(/^1$/, 'true').replace(/^0$/, 'false') : given
  return {
    type: column.sqlType.toLowerCase(),
    null: column.null ? 'allowed' : 'not allowed',
    default: column.serial ? 'the next number' : value,
    collation: column.collation,
    expression: column.as && words(column.as, column.stored && 'STORED'),
    comment: column.comment,
  }
}

function foreignKeyText(key: ForeignKeyDescription): string {
  return words(
    `REFERENCES (${key.toColumns.join(', ')})`,
    key.onDelete && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
    key.deferrable && `DEFERRABLE INITIALLY ${key.deferrable.toUpperCase()}`,
  )
}
