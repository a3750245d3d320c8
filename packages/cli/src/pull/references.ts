import { type ColumnInfo, singularize } from '@joinery/database'
import { toSnakeCase } from '../generate/model-plan.ts'
import { findTable, isUniqueBy, type KnownTable } from '../models/tables.ts'

/** A column that holds the key of another table's row. */
export interface Reference {
  readonly column: string
  readonly to: KnownTable
  /** The referenced column, unless that is the primary key. */
  readonly primaryKey: string | undefined
  /** The database guarantees that the referenced row exists. */
  readonly required: boolean
}

export interface TableReferences {
  readonly references: Reference[]
  /** The names of polymorphic references: `owner`, for `owner_type` and `owner_id`. */
  readonly polymorphic: string[]
  /** Columns that are named like foreign keys, but match no table. */
  readonly unmatched: string[]
  /** A sentence for each other column that got no association, with the reason. */
  readonly warnings: string[]
}

/** The columns that tell a table's rows apart: its primary key, or else a unique key that is NOT NULL. */
export function keyOf({ info: { primaryKey, uniqueKeys, columns } }: KnownTable): readonly string[] | undefined {
  if (primaryKey.length > 0) return primaryKey
  return uniqueKeys.find((key) => columns.every((column) => !key.includes(column.name) || !column.nullable))
}

/** Finds each table's references by its foreign keys, or else by name: `person_id` references `people` or `person`. */
export function findReferences<Table extends KnownTable>(tables: readonly Table[]): Map<Table, TableReferences> {
  const byNoun = new Map<string, KnownTable[]>()
  for (const table of tables) {
    const words = toSnakeCase(table.name.slice(schemaOf(table).length))
    for (const noun of new Set([words, singularize(words)])) byNoun.set(noun, [...(byNoun.get(noun) ?? []), table])
  }
  return new Map(tables.map((table) => [table, findTableReferences(table, tables, byNoun)]))
}

type ByNoun = ReadonlyMap<string, readonly KnownTable[]>

function findTableReferences(table: KnownTable, tables: readonly KnownTable[], byNoun: ByNoun): TableReferences {
  const links: TableReferences = { references: [], polymorphic: [], unmatched: [], warnings: [] }
  for (const column of table.info.columns) {
    const keys = table.foreignKeys.filter(({ columns }) => columns.includes(column.name))
    const single = keys.filter(({ columns }) => columns.length === 1)
    const found = keys.length === 0 ? byName(table, column, byNoun) : single[0] && byForeignKey(column, single, tables)
    if (found === undefined) continue
    if ('to' in found) links.references.push(found)
    else if ('stem' in found) links.polymorphic.push(found.stem)
    else if (found.because)
      links.warnings.push(`${table.name}.${column.name} got no association, because ${found.because}.`)
    else links.unmatched.push(`${table.name}.${column.name}`)
  }
  for (const { columns, toTable } of table.foreignKeys.filter((key) => key.columns.length > 1)) {
    links.warnings.push(
      `The foreign key from ${table.name} (${columns.join(', ')}) to ${toTable} got no association, because it has several columns.`,
    )
  }
  return links
}

type Finding = Reference | { stem: string } | { because?: string }

function byForeignKey(column: ColumnInfo, keys: KnownTable['foreignKeys'], tables: readonly KnownTable[]): Finding {
  const [{ toTable, toColumns }] = keys
  const other = keys.find((key) => key.toTable !== toTable)
  if (other) return { because: `it points at both ${toTable} and ${other.toTable}` }
  const to = findTable(tables, toTable)
  if (!to) return { because: `it points at ${toTable}, which has no model` }
  const { columns } = to.info
  const key =
    columns.find(({ name }) => name === toColumns[0]) ??
    columns.find(({ name }) => name.toLowerCase() === toColumns[0]?.toLowerCase())
  return checkReference(column, to, key, { required: !column.nullable })
}

function checkReference(
  column: ColumnInfo,
  to: KnownTable,
  key: ColumnInfo | undefined,
  { required }: { required: boolean },
): Finding {
  const own = keyOf(to)
  if (own?.length !== 1) return { because: `${to.name} has no key of one column` }
  if (!key || (key.name !== own[0] && !isUniqueBy(to, [key.name])))
    return { because: `it points at a column of ${to.name} that is not unique` }
  if (column.array || key.array || ['json', 'binary', 'datetime'].includes(key.kind))
    return { because: `an association cannot follow a key of the type ${column.sqlType}` }
  return { column: column.name, to, primaryKey: key.name === own[0] ? undefined : key.name, required }
}

const schemaOf = ({ name }: KnownTable): string => name.slice(0, name.indexOf('.') + 1)

function byName(table: KnownTable, column: ColumnInfo, byNoun: ByNoun): Finding | undefined {
  const stem = /^(.+)_id$/.exec(toSnakeCase(column.name))?.[1]
  if (!stem) return undefined
  const named = byNoun.get(stem) ?? []
  const nearby = named.filter((each) => schemaOf(each) === schemaOf(table))
  const [to, rival] = nearby.length > 0 ? nearby : named
  if (keyOf(table)?.join() === column.name && (!to || to === table)) return undefined

  const type = table.info.columns.find(({ name }) => toSnakeCase(name) === `${stem}_type`)
  if (type && to) return { because: `it may point at ${to.name}, or at whatever ${type.name} names` }
  if (type?.kind === 'string' && type.name === `${stem}_type` && column.name === `${stem}_id`) return { stem }
  if (!to || to === table) return {}
  if (rival) return { because: `it may point at ${to.name} or at ${rival.name}` }
  const key = to.info.columns.find(({ name }) => name === keyOf(to)?.[0])
  const namesake = to.info.columns.find((each) => each !== key && toSnakeCase(each.name) === `${stem}_id`)
  if (key && namesake) return { because: `it may point at ${to.name}.${key.name} or at ${to.name}.${namesake.name}` }
  if (key && key.kind !== column.kind) return { because: `its type is not that of ${to.name}.${key.name}` }
  return checkReference(column, to, key, { required: false })
}
