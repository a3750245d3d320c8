import { type Database, isError, StatementInvalid, show, sql } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import { quote } from '../ddl/sql-text.ts'
import { IndexSource } from './index-source.ts'
import { requoteStrings } from './legacy-strings.ts'
import { TableSource } from './table-source.ts'
import { keyword, tokenize } from './tokens.ts'

/** A table, index, view or trigger, with the statement that made it. */
export interface SchemaObject {
  readonly type: 'table' | 'index' | 'view' | 'trigger'
  readonly name: string
  readonly table: string
  readonly sql: string
  readonly schema: 'main' | 'temp'
}

export interface StoredTable extends SchemaObject {
  readonly source: TableSource
  /** Its indexes and triggers, in the order they were made. */
  readonly attached: readonly SchemaObject[]
}

/** Temporary objects come first, because they shadow other objects of the same name. */
function objectsWhere(db: Database, condition: RawBuilder<unknown>): Promise<SchemaObject[]> {
  return db.query<SchemaObject>(sql`
    select type, name, tbl_name as "table", sql, schema from (
      select *, 'temp' as schema, rowid as position from sqlite_temp_master
      union all select *, 'main', rowid from sqlite_master
    ) where ${condition} order by schema desc, position`)
}

/** Reads all schema objects, or with `table`, only that table and its indexes and triggers. */
export const readObjects = (db: Database, table?: string): Promise<SchemaObject[]> =>
  objectsWhere(
    db,
    table === undefined ? sql`sql is not null` : sql`sql is not null and tbl_name = ${table} collate nocase`,
  )

export const readViewsAndTriggers = (db: Database): Promise<SchemaObject[]> =>
  objectsWhere(db, sql`type in ('view', 'trigger')`)

export async function findTable(db: Database, name: string): Promise<SchemaObject | undefined> {
  return (await readObjects(db, name)).find((object) => object.type === 'table')
}

export async function readTable(db: Database, name: string): Promise<StoredTable> {
  const objects = await readObjects(db, name)
  const table = objects.find((object) => object.type === 'table')
  if (!table) throw new StatementInvalid(`${show(name)} is not a table. Change a view with replaceView.`)
  const hidesAnother = objects.filter((object) => object.type === 'table').length > 1
  // A temporary trigger can be on a table that is not temporary.
  const attached = objects.filter(
    (object) =>
      object.type !== 'table' && (object.schema === table.schema || (object.type === 'trigger' && !hidesAnother)),
  )
  const { columns, clauses } = new TableSource(table.sql)
  const names = columns.map((column) => column.name)
  const expressions = clauses.filter(({ kind }) => kind === 'check' || kind === 'as').map((clause) => clause.body)
  const source = new TableSource(requoteStrings(table.sql, expressions, names))
  const creatable = (object: SchemaObject): SchemaObject => {
    if (object.type !== 'index') return object
    const { keys, condition } = new IndexSource(object.sql)
    return { ...object, sql: requoteStrings(object.sql, [...keys, condition], names) }
  }
  return { ...table, sql: source.sql, source, attached: attached.map(creatable) }
}

export const qualified = (object: Pick<SchemaObject, 'schema' | 'name'>): string =>
  `${object.schema}.${quote(object.name)}`

/** Recreates an object, and restores the TEMP that SQLite omits from stored SQL. An index takes its table's schema. */
export async function createObject(db: Database, object: SchemaObject, text: string = object.sql): Promise<void> {
  await db.query(object.schema === 'temp' && object.type !== 'index' ? text.replace(/^CREATE /i, 'CREATE TEMP ') : text)
}

/** The views and triggers that do not compile, each with its error. SQLite itself notices only when they are used. */
export async function brokenObjects(db: Database): Promise<Map<string, { object: SchemaObject; error: Error }>> {
  const broken = new Map<string, { object: SchemaObject; error: Error }>()
  for (const object of await readViewsAndTriggers(db)) {
    try {
      await db.query(`explain ${await statementThatUses(db, object)}`)
    } catch (error) {
      if (!(error instanceof StatementInvalid)) throw error
      broken.set(`${object.type} ${object.name}`, { object, error: isError(error.cause) ? error.cause : error })
    }
  }
  return broken
}

async function statementThatUses(db: Database, object: SchemaObject): Promise<string> {
  const table = quote(object.table)
  if (object.type === 'view') return `select * from ${table}`
  const event = tokenize(object.sql)
    .map(keyword)
    .find((word) => ['insert', 'update', 'delete'].includes(word))
  if (event === 'insert') return `insert into ${table} default values`
  if (event === 'delete') return `delete from ${table}`
  const columns = await db.query<{ name: string }>(sql`select name from pragma_table_info(${object.table})`)
  return `update ${table} set ${columns.map(({ name }) => `${quote(name)} = null`).join(', ')}`
}
