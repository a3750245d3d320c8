import { type Database, engineOf, InvalidForeignKey, StatementInvalid, show, sql } from '@joinery/database'
import { quote } from '../ddl/sql-text.ts'
import { foldCase } from './tokens.ts'

/**
 * Counts the rows of `table` that reference no row of `parent`. Without `parent`, the table's keys cannot be checked.
 */
interface Orphans {
  table: string
  parent: string | undefined
  count: number
  reason?: string
}

/** For each transaction that runs with foreign keys off, the orphans that it is allowed to leave. */
const tolerated = new WeakMap<object, Orphans[]>()

function toleratedNow(db: Database): Orphans[] {
  const root = engineOf(db).session?.root
  return (root && tolerated.get(root)) ?? []
}

export async function areForeignKeysOn(db: Database): Promise<boolean> {
  const [{ foreign_keys }] = await db.query<{ foreign_keys: number }>('pragma foreign_keys')
  return foreign_keys === 1
}

/**
 * Runs a transaction with foreign keys off, so that a table can be dropped and recreated without firing cascades.
 * SQLite ignores the pragma inside a transaction, so it is set first, and the keys are checked before the commit
 * instead.
 */
export function transactionWithoutForeignKeys<T>(db: Database, fn: () => Promise<T>): Promise<T> {
  const engine = engineOf(db)
  return engine.withConnection(async () => {
    if (engine.inTransaction || !(await areForeignKeysOn(db))) return db.transaction(fn)
    const enforce = (): Promise<unknown> => db.query('pragma foreign_keys = on')
    await db.query('pragma foreign_keys = off')
    try {
      return await db.transaction(async () => {
        // This callback is queued first, so that the user's after-commit callbacks run with foreign keys on.
        await db.afterCommit(enforce)
        const before = await findOrphans(db)
        tolerated.set(engine.session?.root ?? engine, before)
        const result = await fn()
        refuseNewOrphans(before, await findOrphans(db))
        return result
      })
    } finally {
      await enforce()
    }
  })
}

const isMismatch = (error: unknown): error is StatementInvalid =>
  error instanceof StatementInvalid && error.message.includes('foreign key mismatch')

/** Whether a statement needs a collation or function that only the app registers. */
const lacksCode = (error: unknown): boolean =>
  error instanceof StatementInvalid &&
  /no such collation sequence|(unknown|no such) function|no query solution/.test(error.message)

async function findOrphans(db: Database): Promise<Orphans[]> {
  try {
    return await db.query('select "table", parent, count(*) as count from pragma_foreign_key_check group by 1, 2')
  } catch (error) {
    // One key that cannot be checked fails the whole check, so each table is then checked by itself.
    if (!isMismatch(error) && !lacksCode(error)) throw error
  }
  const tables = await db.query<{ name: string }>(
    "select distinct t.name from sqlite_master t, pragma_foreign_key_list(t.name) where t.type = 'table'",
  )
  const found: Orphans[] = []
  for (const { name } of tables) {
    try {
      const query = sql<Orphans>`select "table", parent, count(*) as count from pragma_foreign_key_check(${name}) group by parent`
      found.push(...(await db.query(query)))
    } catch (error) {
      if (lacksCode(error)) found.push(...(await findOrphansByKey(db, name)))
      else if (!isMismatch(error)) throw error
      else found.push({ table: name, parent: undefined, count: 1, reason: (error.cause as Error).message })
    }
  }
  return found
}

/**
 * SQLite checks none of a table's keys if one needs an app's own collation. Here each is checked by itself, by
 * comparing bytes. A key is passed over only if its rows cannot be read at all.
 */
async function findOrphansByKey(db: Database, table: string): Promise<Orphans[]> {
  const columns = await db.query<{ id: number; parent: string; from: string; to: string | null }>(sql`
    select id, "table" as parent, "from",
      coalesce("to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)) as "to"
    from pragma_foreign_key_list(${table}) k`)
  const counts = new Map<string, number>()
  for (const id of new Set(columns.map((column) => column.id))) {
    const key = columns.filter((column) => column.id === id)
    const [{ parent }] = key
    const values = key.map(({ from }) => `c.${quote(from)} collate binary`)
    const targets = key.map(({ to }) => `p.${quote(`${to}`)} collate binary`)
    const pointing = values.map((value) => `${value} is not null`)
    // The parent's index has the missing collation, so IN is used, for which SQLite builds an index of its own.
    if ((await db.query(sql`select 1 from pragma_table_info(${parent})`)).length > 0)
      pointing.push(`not coalesce((${values.join(', ')}) in (select ${targets.join(', ')} from ${quote(parent)} p), 0)`)
    try {
      const [{ count }] = await db.query<{ count: number }>(
        `select count(*) as count from ${quote(table)} c where ${pointing.join(' and ')}`,
      )
      counts.set(parent, (counts.get(parent) ?? 0) + count)
    } catch (error) {
      if (!lacksCode(error)) throw error
    }
  }
  return [...counts].map(([parent, count]) => ({ table, parent, count }))
}

function refuseNewOrphans(before: readonly Orphans[], after: readonly Orphans[]): void {
  for (const { table, parent, count, reason } of after) {
    const earlier = before.filter((each) => foldCase(each.table) === foldCase(table))
    // If the table's keys could not be checked before, there is no count to compare with.
    if (earlier.some((each) => each.parent === undefined)) continue
    const allowed = earlier.reduce(
      (sum, each) => sum + (foldCase(`${each.parent}`) === foldCase(`${parent}`) ? each.count : 0),
      0,
    )
    if (count <= allowed) continue
    throw new InvalidForeignKey(
      parent === undefined
        ? `A foreign key of ${show(table)} would not work (${reason}). The columns it points at need a unique index.`
        : `${count - allowed} row(s) of ${show(table)} would point at no row of ${show(parent)}. While SQLite's schema ` +
            'is being changed, foreign keys are checked at the end and do not cascade: delete or update those rows too.',
    )
  }
}

/** Lets orphans pass the final check, when their foreign key was added with `validate: false`. */
export function tolerateOrphans(db: Database, orphans: Orphans): void {
  toleratedNow(db).push(orphans)
}

export function renameInToleratedOrphans(db: Database, from: string, to: string): void {
  const follow = (name: string): string => (foldCase(name) === foldCase(from) ? to : name)
  const known = toleratedNow(db)
  // The entry is kept under both names, because a savepoint's rollback may still undo the rename.
  for (const each of [...known]) {
    const renamed = { ...each, table: follow(each.table), parent: each.parent && follow(each.parent) }
    const present = known.some(({ table, parent }) => table === renamed.table && parent === renamed.parent)
    if (!present) known.push(renamed)
  }
}

export interface IncomingForeignKey {
  readonly table: string
  readonly columns: readonly string[]
  /** Null where the key means the primary key without naming it. */
  readonly toColumns: readonly (string | null)[]
}

/** The foreign keys that reference a table, including the table's own. */
export async function incomingForeignKeys(db: Database, table: string): Promise<IncomingForeignKey[]> {
  const rows = await db.query<Record<keyof IncomingForeignKey, string>>(sql`
    select t.name as "table", json_group_array(k."from") as columns, json_group_array(k."to") as "toColumns"
    from (select type, name from sqlite_master union select type, name from sqlite_temp_master) t,
      pragma_foreign_key_list(t.name) k
    where t.type = 'table' and k."table" = ${table} collate nocase group by t.name, k.id`)
  return rows.map((row) => ({
    table: row.table,
    columns: JSON.parse(row.columns),
    toColumns: JSON.parse(row.toColumns),
  }))
}

/** Returns the first referencing table that has a row whose foreign key is not null. */
export async function firstReferencingTable(
  db: Database,
  incomingKeys: readonly IncomingForeignKey[],
): Promise<string | undefined> {
  for (const { table, columns } of incomingKeys) {
    const pointing = columns.map((column) => `${quote(column)} is not null`).join(' and ')
    if ((await db.query(`select 1 from ${quote(table)} where ${pointing} limit 1`)).length > 0) return table
  }
  return undefined
}
