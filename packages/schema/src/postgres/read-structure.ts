import { type Database, engineOf } from '@joinery/database'
import type { Inspector, ReadOptions } from '../ddl/adapter.ts'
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
import { arrange, type Contents, type Part } from './dependencies.ts'
import { DETAIL_RANK } from './detail-queries.ts'
import { findDenied, type Outside, passOverIgnored } from './ignored.ts'
import { PostgresInspector } from './inspector.ts'
import { type ObjectRow, objectsQuery } from './object-queries.ts'
import { readOnOwnPath } from './search-path.ts'
import { GRANTED, type Omission, omissionsQuery, type TableRow, tablesQuery } from './structure-queries.ts'

export type { Contents }

export function readStructure(
  db: Database,
  ignore: readonly string[] = [],
  { portable, migrationsTable }: ReadOptions = {},
): Promise<Structure> {
  const read = async ({ objects, schemas, unreadable }: Outside): Promise<Structure> => {
    const ignored = new Set<string | null>(objects.map(({ key }) => key))
    const all = await readContents(db, 'all', (text) => db.query(text))
    const { parts, omissions } = await arrange(db, {
      parts: new Map([...schemas, ...all.parts].filter(([key]) => !ignored.has(key))),
      omissions: all.omissions.filter(({ key }) => !ignored.has(key)),
    })
    const hasFunctions = parts.some((part) => part.is === 'object' && part.kind === 'function')
    return {
      parts,
      omissions: [...unreadable.map(({ what }) => what), ...omissions],
      unreadable: [...unreadable, ...(await findDenied(db))],
      // A function's body may name tables that are created after it.
      preamble: hasFunctions ? ['SET LOCAL check_function_bodies = off'] : [],
      granted: (await db.query<{ name: string }>(GRANTED)).map((row) => row.name),
      brokenForeignKeys: [],
      ignoresCase: false,
    }
  }
  return inSnapshot(db, async () => {
    const outside = await passOverIgnored(db, migrationsTable === undefined ? ignore : [...ignore, migrationsTable])
    // A tenant's tables are named by its schema, whatever the path is.
    return portable && engineOf(db).schema === undefined ? readOnOwnPath(db, () => read(outside)) : read(outside)
  })
}

export function inSnapshot<T>(db: Database, read: () => Promise<T>): Promise<T> {
  // The planner overestimates the cost of the catalog queries, and JIT would spend seconds compiling them.
  const work = (): Promise<T> => db.query('set local jit = off').then(read)
  return db.transaction(work, engineOf(db).inTransaction ? {} : { isolation: 'repeatable read' })
}

export async function readContents(
  db: Database,
  scope: CatalogScope,
  query: <Row>(text: string) => Promise<Row[]>,
): Promise<Contents> {
  const tables = new Map<string, Part>()
  // The constraints and sequences that createTable makes by itself, which must not be listed again as objects.
  const implied = new Set<string>()
  const tableRows = scope === 'rest' ? [] : await query<TableRow>(tablesQuery(scope))
  const inspector = new PostgresInspector(
    db,
    tableRows.map(({ name }) => name),
  )
  for (const row of tableRows) {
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

function toStoredObject({ rank, kind, name, table, statements, command }: ObjectRow): StoredObject {
  const own = statements.filter((each) => each !== null)
  return {
    is: 'object',
    isDetail: rank === DETAIL_RANK || undefined,
    kind,
    name,
    table: table ?? undefined,
    statements: own,
    command: /view$/.test(kind) ? viewCommand(kind, name, own[0]) : (command ?? undefined),
  }
}

/** A view with options, or with a dot in its name, stays a statement. */
function viewCommand(kind: string, name: string, statement: string): StoredObject['command'] {
  const [, quoted, query] =
    /^CREATE (?:MATERIALIZED )?VIEW ((?:[\w$.]|"[^"]*")+) AS\n\s*(.*?)(?:\s+WITH NO DATA)?$/s.exec(statement) ?? []
  if (!query || quoted.match(/"[^"]*"/g)?.some((part) => part.includes('.'))) return undefined
  return kind === 'view'
    ? ['createView', name, query]
    : ['createView', name, query, { materialized: true, withData: false }]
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
    foreignKeys: foreignKeys.filter(({ name = '' }) => !row.periodKeys?.includes(name)),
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
    !/ COLLATE |_ops \(/.test(definition) &&
    new Set(index.columns).size === index.columns.length &&
    index.columns.every((key) => key.includes('(') || columns.some((column) => column.name === key))
  return {
    ...index,
    where: index.where && restoreInLists(index.where),
    keys: isPlain ? index.columns : undefined,
    statement,
    definition: index.with ? definition.replace(/ WITH \([^()]*\)/, () => parametersText(index.with)) : definition,
  }
}

/** The server prints an index's parameters in the order and spelling in which they were set, and neither matters. */
function parametersText(parameters: IndexDescription['with'] = {}): string {
  const texts = Object.entries(parameters).map(([name, value]) => `${name}=${value}`.toLowerCase())
  return ` WITH (${texts.sort().join(', ')})`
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
