import { type Database, StatementInvalid, show, sql, TransactionError } from '@joinery/database'
import { parenthesize, quote } from '../ddl/sql-text.ts'
import { areForeignKeysOn, firstReferencingTable, incomingForeignKeys } from './foreign-key-enforcement.ts'
import { createObject, qualified, type StoredTable } from './schema-objects.ts'
import type { TableSource } from './table-source.ts'
import { foldCase, keyword, sameName, type Token } from './tokens.ts'

const OLD_ROWS_TABLE = 'joinery_rebuild'

export interface RebuildOptions {
  /** A column that takes its values from an expression over the old row. */
  readonly convert?: {
    readonly column: string
    readonly using: string
    /** May change the converted values while they are in the temporary table, whose rowids count up from 1. */
    finish?(place: { table: string; column: string }): Promise<void>
  }
  /** Existing rows need not meet the checks. */
  readonly unchecked?: boolean
}

/**
 * Gives a table a new definition, keeping its rows, rowids, indexes, triggers and AUTOINCREMENT counter. The caller
 * holds a transaction, which takes everything back if a step fails.
 *
 * The old rows are set aside, and the table is created under its own name. Renaming a copy into place instead would
 * make SQLite rewrite or reject the views, triggers and checks that name the table.
 */
export async function rebuildTable(
  db: Database,
  table: StoredTable,
  next: TableSource,
  options: RebuildOptions = {},
): Promise<void> {
  if (next.sql === table.sql && !options.convert) return
  await refuseUnsafe(db, table)
  const name = qualified(table)
  const oldRowsTable = qualified({ schema: table.schema, name: OLD_ROWS_TABLE })
  const copied = copiedColumns(table.source, next, options)
  const restoreCounters = await saveCounters(db, table, next)
  const unchecked = options.unchecked || (await breaksOwnChecks(db, table))

  const oldRows = await moveOldRows(
    db,
    table,
    oldRowsTable,
    copied.map((column) => column.from),
    options,
  )
  const slot = copied.findIndex((column) => options.convert && column.to === quote(options.convert.column))
  if (slot >= 0) await options.convert?.finish?.({ table: oldRowsTable, column: `c${slot}` })
  await createObject(db, table, next.sql)
  if (unchecked) await db.query('pragma ignore_check_constraints = on')
  try {
    // OR ABORT overrides a constraint's ON CONFLICT IGNORE or REPLACE, which would silently drop rows.
    await db.query(`INSERT OR ABORT INTO ${name} (${copied.map((column) => column.to).join(', ')}) ${oldRows}`)
  } finally {
    if (unchecked) await db.query('pragma ignore_check_constraints = off')
  }
  await db.query(`DROP TABLE ${oldRowsTable}`)
  for (const object of table.attached) await createObject(db, object)
  await restoreCounters()
}

/**
 * Moves the old rows out of the way, which frees the table's name. Returns the SELECT that reads `values` from them.
 */
async function moveOldRows(
  db: Database,
  table: StoredTable,
  oldRowsTable: string,
  values: readonly string[],
  { convert }: RebuildOptions,
): Promise<string> {
  // A user's expression may read the table by its name, so it must run while the rows are still there.
  if (!convert && (await tryLegacyRename(db, table))) return `SELECT ${values.join(', ')} FROM ${oldRowsTable}`
  // Columns without a type hold every value exactly as it was.
  const slots = values.map((_, at) => `c${at}`).join(', ')
  await db.query(`CREATE TABLE ${oldRowsTable} (${slots})`)
  await db.query(`INSERT INTO ${oldRowsTable} SELECT ${values.join(', ')} FROM ${qualified(table)}`)
  await db.query(`DROP TABLE ${qualified(table)}`)
  return `SELECT ${slots} FROM ${oldRowsTable}`
}

/**
 * Renames the table with `legacy_alter_table`, which leaves every reference to it unchanged, and so saves copying the
 * rows twice. Foreign keys are left unchanged only while they are not enforced. Returns false if the rename cannot be
 * used.
 */
async function tryLegacyRename(db: Database, table: StoredTable): Promise<boolean> {
  if (await areForeignKeysOn(db)) return false
  const [{ legacy_alter_table: before }] = await db.query('pragma legacy_alter_table')
  await db.query('pragma legacy_alter_table = on')
  try {
    await db.query(`ALTER TABLE ${qualified(table)} RENAME TO ${OLD_ROWS_TABLE}`)
    return true
  } catch (error) {
    // A check or index that names its own table no longer parses, and SQLite undoes the rename.
    if (error instanceof StatementInvalid && error.code === 'SQLITE_ERROR') return false
    throw error
  } finally {
    await db.query(`pragma legacy_alter_table = ${before}`)
  }
}

async function refuseUnsafe(db: Database, table: StoredTable): Promise<void> {
  const shadows = await db.query(sql`select 1 from pragma_table_list(${table.name}) where type = 'shadow'`)
  if (shadows.length > 0) {
    throw new StatementInvalid(`${show(table.name)} holds the data of a virtual table. Change that table instead.`)
  }
  if (!(await areForeignKeysOn(db))) return
  const others = (await incomingForeignKeys(db, table.name)).filter((key) => !sameName(key.table, table.name))
  const child = await firstReferencingTable(db, others)
  if (child === undefined) return
  throw new TransactionError(
    `SQLite has to rebuild ${show(table.name)} for this change, and inside a transaction that is already open that ` +
      `would delete or break the rows of ${show(child)} that point at it. Run the command outside db.transaction, ` +
      'in a migration, or in schema.transaction(…).',
  )
}

/** The column that is another name for the rowid. */
export function rowidAlias(source: TableSource): string | undefined {
  const key = source.clauses.find((clause) => clause.kind === 'primary')
  if (!key || source.withoutRowid) return undefined
  // A documented quirk of SQLite: PRIMARY KEY DESC on the column itself makes an ordinary key, and no rowid alias.
  if (key.column !== undefined && key.body.some((token) => keyword(token) === 'desc')) return undefined
  const listed = key.body.find((token) => token.kind === 'group')?.children ?? []
  if (listed.some((token) => token.kind === 'symbol' && token.text === ',')) return undefined
  const { name, type } = source.column(key.column ?? listed[0].text)
  return type.length === 1 && foldCase(type[0].text) === 'integer' ? name : undefined
}

function copiedColumns(
  old: TableSource,
  next: TableSource,
  { convert }: RebuildOptions,
): { from: string; to: string }[] {
  const has = (source: TableSource, name: string): boolean =>
    source.columns.some((column) => sameName(column.name, name))
  const copied = next.columns
    .filter(({ name, clauses }) => has(old, name) && !clauses.some((clause) => clause.kind === 'as'))
    .map(({ name }) => ({
      from: convert?.column === name ? parenthesize(convert.using) : quote(name),
      to: quote(name),
    }))
  // Full-text and R-tree indexes find rows by rowid, so the rowid is copied even when no column holds it.
  const rowid = ['rowid', '_rowid_', 'oid'].find((name) => !has(old, name) && !has(next, name))
  const alias = rowidAlias(next)
  const aliasIsCopied = alias !== undefined && has(old, alias)
  return rowid && !old.withoutRowid && !aliasIsCopied ? [{ from: rowid, to: rowid }, ...copied] : copied
}

/**
 * Whether existing rows fail the table's checks. A check added with `validate: false` must not block every later
 * rebuild.
 */
async function breaksOwnChecks(db: Database, table: StoredTable): Promise<boolean> {
  const checks = table.source.clauses.filter((clause) => clause.kind === 'check')
  if (checks.length === 0) return false
  const broken = checks.map((check) => `not ${parenthesize(table.source.expression(check))}`).join(' or ')
  return (await db.query(`select 1 from ${qualified(table)} where ${broken} limit 1`)).length > 0
}

type Counter = { seq: number | bigint }

/** Dropping a table loses its AUTOINCREMENT counter and planner statistics. The returned function restores both. */
async function saveCounters(db: Database, table: StoredTable, next: TableSource): Promise<() => Promise<void>> {
  const counts = (source: TableSource): boolean => source.clauses.some((clause) => hasAutoincrement(clause.body))
  const sequences = sql.raw(`${table.schema}.sqlite_sequence`)
  const [counter] =
    counts(table.source) && counts(next)
      ? await db.query(sql<Counter>`select seq from ${sequences} where name = ${table.name}`)
      : []
  const hasStatistics =
    (await db.query(sql`select 1 from pragma_table_info('sqlite_stat1', ${table.schema})`)).length > 0
  const analyzed =
    hasStatistics &&
    (await db.query(sql`select 1 from ${sql.raw(table.schema)}.sqlite_stat1 where tbl = ${table.name}`)).length > 0
  return async () => {
    if (counter) {
      const [reached] = await db.query(sql<Counter>`delete from ${sequences} where name = ${table.name} returning seq`)
      await db.query(
        sql`insert into ${sequences} (name, seq) values (${table.name}, max(${counter.seq}, ${reached?.seq ?? 0}))`,
      )
    }
    if (analyzed) await db.query(`ANALYZE ${qualified(table)}`)
  }
}

const hasAutoincrement = (tokens: readonly Token[]): boolean => autoincrementIn(tokens) !== undefined

/** Finds AUTOINCREMENT, which stands after a column's PRIMARY KEY, or inside the parentheses of the table's. */
export function autoincrementIn(tokens: readonly Token[]): Token | undefined {
  return tokens.flatMap((token) => [token, ...token.children]).find((token) => keyword(token) === 'autoincrement')
}
