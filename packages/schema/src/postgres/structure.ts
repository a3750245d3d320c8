import { type Database, engineOf } from '@joinery/database'
import type { Inspector } from '../adapter.ts'
import type { ColumnDescription, IndexDescription } from '../descriptions.ts'
import { plainDefault } from '../structure/defaults.ts'
import {
  type ColumnStructure,
  type IndexStructure,
  inspectTable,
  type StoredObject,
  type Structure,
  type TableStructure,
} from '../structure/structure.ts'
import { DEPENDENCIES, GRANTED, OBJECTS, type ObjectRow, OMISSIONS, TABLES, type TableRow } from './object-queries.ts'
import { derivedName, valueSql } from './sql.ts'

type Part = TableStructure | StoredObject

export function readStructure(db: Database, inspector: Inspector): Promise<Structure> {
  const read = async (): Promise<Structure> => {
    // The planner takes these queries for large ones, and would spend seconds compiling them.
    await db.query('set local jit = off')
    const tables = new Map<string, Part>()
    // Keys and sequences that createTable makes by itself.
    const implied = new Set<string>()
    for (const row of await db.query<TableRow>(TABLES)) {
      const table = await readTable(db, inspector, row)
      tables.set(row.key, table)
      if (table.primaryKey.length > 0) implied.add(`primary key constraint ${row.name}`)
      for (const { name } of table.columns.filter((column) => column.serial)) {
        implied.add(`${row.sequences?.[name].key}`).add(`owner of ${row.sequences?.[name].key}`)
      }
    }
    const rows = (await db.query<ObjectRow>(OBJECTS)).filter(
      ({ key, kind, table }) => !implied.has(key) && !implied.has(`${kind} ${table}`),
    )
    const entry = (row: ObjectRow): [string, Part] => [row.key, objectOf(row)]
    const parts = new Map([
      ...rows.filter((row) => row.rank < 0).map(entry),
      ...tables,
      ...rows.filter((row) => row.rank > 0).map(entry),
    ])
    const ordered = inOrder(parts, await db.query<{ key: string; needs: string }>(DEPENDENCIES))
    const granted = (await db.query<{ name: string }>(GRANTED)).map((row) => row.name)
    return {
      parts: ordered,
      omissions: (await db.query<{ what: string }>(OMISSIONS)).map((row) => row.what),
      // A function's text may name tables that come after it.
      preamble: rows.some((row) => row.kind === 'function') ? ['SET LOCAL check_function_bodies = off'] : [],
      granted,
    }
  }
  return db.transaction(read, engineOf(db).inTransaction ? {} : { isolation: 'repeatable read' })
}

function objectOf({ kind, name, table, statements }: ObjectRow): StoredObject {
  return { is: 'object', kind, name, table: table ?? undefined, statements: statements.filter((each) => each !== null) }
}

/** The parts in their given order, except that each comes after those it needs. */
function inOrder(parts: Map<string, Part>, edges: readonly { key: string; needs: string }[]): Part[] {
  const positions = new Map([...parts.keys()].map((key, at) => [key, at]))
  const needed = new Map<string, string[]>()
  for (const { key, needs } of edges) if (parts.has(needs)) needed.set(key, [...(needed.get(key) ?? []), needs])
  const seen = new Set<string>()
  const ordered: Part[] = []
  const visit = (key: string): void => {
    if (seen.has(key)) return
    seen.add(key)
    for (const other of (needed.get(key) ?? []).sort((a, b) => Number(positions.get(a)) - Number(positions.get(b))))
      visit(other)
    ordered.push(parts.get(key) as Part)
  }
  for (const key of parts.keys()) visit(key)
  return ordered
}

async function readTable(db: Database, inspector: Inspector, row: TableRow): Promise<TableStructure> {
  const { info, columns, indexes, foreignKeys, checks } = await inspectTable(db, inspector, row)
  const primaryKey = row.plainKey && row.keyName === derivedName(row.bare, undefined, 'pkey') ? info.primaryKey : []
  return {
    is: 'table',
    name: row.name,
    info,
    comment: row.comment ?? undefined,
    primaryKey,
    options: row.options ?? undefined,
    columns: columns.map((column) => {
      const serial = row.sequences?.[column.name]?.name === derivedName(row.bare, column.name, 'seq')
      const isKey = primaryKey.length === 1 && column.primaryKey
      const spelling = serial && !isKey ? { type: SERIALS[column.sqlType] } : spellingOf(column, serial)
      const defaultValue = plainDefault(column, (value) => valueSql(db, value, column))
      return { ...column, spelling, defaultValue, serial }
    }),
    indexes: indexes
      .filter((index) => !index.constraint)
      .map((index) => indexOf(index, `${row.indexes?.[index.name]}`, info.columns)),
    foreignKeys,
    checks: checks.map((check) => ({ ...check, expression: asTyped(check.expression) })),
    clauses: [],
    statement: undefined,
  }
}

const SERIALS: Record<string, string> = { smallint: 'smallserial', integer: 'serial', bigint: 'bigserial' }

function spellingOf(column: ColumnDescription, serial: boolean): ColumnStructure['spelling'] {
  const { type, limit, precision, scale, sqlType } = column
  const array = column.array && sqlType.endsWith(']') ? true : undefined
  if (serial && type === 'bigint') return { type: 'primaryKey' }
  switch (type) {
    case 'string':
    case 'integer':
      return { type, limit, array }
    case 'decimal':
      return Number(scale) < 0 ? { type: sqlType } : { type, precision, scale, array }
    case 'datetime':
      return precision === undefined
        ? { type: 'timestamp', array }
        : { type, precision: precision === 6 ? undefined : precision, array }
    case 'timestamptz':
    case 'time':
      return { type, precision, array }
    default:
      return { type, array }
  }
}

function indexOf(index: IndexDescription, printed: string, columns: readonly { name: string }[]): IndexStructure {
  // On a partitioned table, ONLY would leave the partitions without the index.
  const statement = asTyped(printed.replace(' ON ONLY ', ' ON '))
  const definition = statement.slice(statement.lastIndexOf(' USING ') + 1).replace(/^USING btree /, '')
  const isPlain =
    !/ COLLATE | WITH \(|_ops \(/.test(definition) &&
    new Set(index.columns).size === index.columns.length &&
    index.columns.every((key) => key.includes('(') || columns.some((column) => column.name === key))
  return {
    ...index,
    where: index.where && asTyped(index.where),
    keys: isPlain ? index.columns : undefined,
    statement,
    definition,
  }
}

const VARCHAR_LIST =
  /(?<![\w":])(\w+|"(?:[^"]|"")+")::text (= ANY|<> ALL) \(ARRAY\[((?:'(?:[^']|'')*'::character varying(?:, )?)+)\]::text\[\]\)/g

/** PostgreSQL prints `varchar IN (…)` in a form that it reads back as something else, so the list is put back. */
function asTyped(sql: string): string {
  return sql.replace(VARCHAR_LIST, (_, column: string, operator: string, list: string) => {
    const values = list.match(/'(?:[^']|'')*'/g) ?? []
    return `${column} ${operator === '= ANY' ? 'IN' : 'NOT IN'} (${values.join(', ')})`
  })
}
