import { type Database, engineOf } from '@joinery/database'
import type { Inspector } from '../ddl/adapter.ts'
import { plainDefault } from '../structure/defaults.ts'
import {
  type ColumnStructure,
  type IndexStructure,
  inspectTable,
  readTableCached,
  type StoredObject,
  type Structure,
  type TableStructure,
} from '../structure/structure.ts'
import type { ColumnDescription, IndexDescription } from '../vocabulary/descriptions.ts'
import type { CatalogScope } from './catalog-sql.ts'
import { derivedName, valueSql } from './definition-sql.ts'
import { type ObjectRow, objectsQuery } from './object-queries.ts'
import {
  DEPENDENCIES,
  type Edge,
  GRANTED,
  type Omission,
  omissionsQuery,
  type TableRow,
  tablesQuery,
} from './structure-queries.ts'

type Part = TableStructure | StoredObject

export interface Contents {
  /** The tables and other objects, by their `catalog:oid` key. */
  readonly parts: Map<string, Part>
  readonly omissions: readonly Omission[]
}

export function readStructure(db: Database, inspector: Inspector): Promise<Structure> {
  return inSnapshot(db, async () => {
    const { parts, omissions } = await readContents(db, inspector, 'all', (text) => db.query(text))
    const edges = await db.query<Edge>(DEPENDENCIES)
    const omitted = withDependents(omissions, parts, edges)
    for (const { key } of omitted) parts.delete(`${key}`)
    const ordered = sortByDependencies(parts, edges)
    const hasFunctions = ordered.some((part) => part.is === 'object' && part.kind === 'function')
    return {
      parts: ordered,
      omissions: omitted.map((row) => row.what),
      // A function's body may name tables that are created after it.
      preamble: hasFunctions ? ['SET LOCAL check_function_bodies = off'] : [],
      granted: (await db.query<{ name: string }>(GRANTED)).map((row) => row.name),
      brokenForeignKeys: [],
      ignoresCase: false,
    }
  })
}

export function inSnapshot<T>(db: Database, read: () => Promise<T>): Promise<T> {
  // The planner overestimates the cost of the catalog queries, and JIT would spend seconds compiling them.
  const work = (): Promise<T> => db.query('set local jit = off').then(read)
  return db.transaction(work, engineOf(db).inTransaction ? {} : { isolation: 'repeatable read' })
}

export async function readContents(
  db: Database,
  inspector: Inspector,
  scope: CatalogScope,
  query: <Row>(text: string) => Promise<Row[]>,
): Promise<Contents> {
  const tables = new Map<string, Part>()
  // The constraints and sequences that createTable makes by itself, which must not be listed again as objects.
  const implied = new Set<string>()
  for (const row of scope === 'rest' ? [] : await query<TableRow>(tablesQuery(scope))) {
    // The fingerprint leaves out oids, so that a table that is dropped and created again matches.
    const fingerprint = JSON.stringify(row).replace(/"pg_\w+:\d+"/g, '')
    const table = await readTableCached(db, fingerprint, () => readTable(db, inspector, row))
    tables.set(row.key, table)
    if (table.primaryKey.length > 0) implied.add(`primary key constraint ${row.name}`)
    for (const key of Object.values(row.plainConstraints ?? {})) implied.add(key)
    for (const { name } of table.columns.filter((column) => column.serial)) {
      implied.add(`${row.sequences?.[name].key}`).add(`owner of ${row.sequences?.[name].key}`)
    }
  }
  const rows = (await query<ObjectRow>(objectsQuery(scope))).filter(
    ({ key, kind, table }) => !implied.has(key) && !implied.has(`${kind} ${table}`),
  )
  const entry = (row: ObjectRow): [string, Part] => [row.key, toStoredObject(row)]
  const parts = new Map([
    ...rows.filter((row) => row.rank < 0).map(entry),
    ...tables,
    ...rows.filter((row) => row.rank > 0).map(entry),
  ])
  return { parts, omissions: await query<Omission>(omissionsQuery(scope)) }
}

function toStoredObject({ kind, name, table, statements, command }: ObjectRow): StoredObject {
  const own = statements.filter((each) => each !== null)
  return { is: 'object', kind, name, table: table ?? undefined, statements: own, command: command ?? undefined }
}

/** Adds the objects that depend on an omitted one. Such a view or trigger would stop the dump from loading. */
function withDependents(omissions: readonly Omission[], parts: Map<string, Part>, edges: readonly Edge[]): Omission[] {
  const all = [...omissions]
  for (const omission of all) {
    for (const { key } of edges.filter(({ needs }) => needs === omission.key)) {
      const part = parts.get(key)
      if (part?.is !== 'object' || all.some((each) => each.key === key)) continue
      all.push({
        key,
        what: `${part.kind} ${part.name}, which needs the ${omission.what.replace(/, wh(ich|ose) .*/, '')}`,
      })
    }
  }
  return [...omissions, ...all.slice(omissions.length).sort((one, other) => (one.what < other.what ? -1 : 1))]
}

/** Keeps the parts in their given order, except that each comes after its dependencies. */
function sortByDependencies(parts: Map<string, Part>, edges: readonly Edge[]): Part[] {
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
  const { info, columns, indexes, foreignKeys, checks, uniques, exclusions } = await inspectTable(inspector, row.name)
  const isPlain = ({ name = '' }: { name: string | undefined }): boolean =>
    Object.hasOwn(row.plainConstraints ?? {}, name)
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
      const typeOptions = serial && !isKey ? { type: SERIALS[column.sqlType] } : typeOptionsOf(column, serial)
      const defaultValue = plainDefault(column, (value) => valueSql(db, value, column))
      return { ...column, typeOptions, defaultValue, serial }
    }),
    indexes: indexes
      .filter((index) => !index.constraint)
      .map((index) => toIndexStructure(index, `${row.indexes?.[index.name]}`, info.columns)),
    foreignKeys,
    checks: checks.map((check) => ({ ...check, expression: restoreInLists(check.expression) })),
    uniques: uniques.filter(isPlain),
    exclusions: exclusions
      .filter(isPlain)
      .map((each) => ({ ...each, where: each.where && restoreInLists(each.where) })),
    clauses: [],
    statement: undefined,
  }
}

const SERIALS: Record<string, string> = { smallint: 'smallserial', integer: 'serial', bigint: 'bigserial' }

function typeOptionsOf(column: ColumnDescription, serial: boolean): ColumnStructure['typeOptions'] {
  const { type, limit, precision, scale, sqlType } = column
  const array = column.array && sqlType.endsWith(']') ? true : undefined
  if (column.enum) return { type: 'enum', enumType: column.enum.name, array }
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

function toIndexStructure(
  index: IndexDescription,
  printed: string,
  columns: readonly { name: string }[],
): IndexStructure {
  // On a partitioned table, ONLY would leave the partitions without the index.
  const statement = restoreInLists(printed.replace(' ON ONLY ', ' ON '))
  const definition = statement.slice(statement.lastIndexOf(' USING ') + 1).replace(/^USING btree /, '')
  const isPlain =
    !/ COLLATE | WITH \(|_ops \(/.test(definition) &&
    new Set(index.columns).size === index.columns.length &&
    index.columns.every((key) => key.includes('(') || columns.some((column) => column.name === key))
  return {
    ...index,
    where: index.where && restoreInLists(index.where),
    keys: isPlain ? index.columns : undefined,
    statement,
    definition,
  }
}

const VARCHAR_LIST =
  /(?<![\w":])(\w+|"(?:[^"]|"")+")::text (= ANY|<> ALL) \(ARRAY\[((?:'(?:[^']|'')*'::character varying(?:, )?)+)\]::text\[\]\)/g

/** PostgreSQL prints `varchar IN (…)` as `= ANY (…)`, which it parses back differently, so the IN list is restored. */
function restoreInLists(sql: string): string {
  return sql.replace(VARCHAR_LIST, (_, column: string, operator: string, list: string) => {
    const values = list.match(/'(?:[^']|'')*'/g) ?? []
    return `${column} ${operator === '= ANY' ? 'IN' : 'NOT IN'} (${values.join(', ')})`
  })
}
