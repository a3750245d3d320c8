import { type Database, engineOf, StatementInvalid, show } from '@joinery/database'
import type { Step } from '../commands/steps.ts'
import type { DdlExecutor, SavedSettings } from '../ddl/adapter.ts'
import { quote } from '../ddl/sql-text.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { needsRebuild } from './definition-sql.ts'
import { transactionWithoutForeignKeys } from './foreign-key-enforcement.ts'

const HARMLESS: readonly Step['kind'][] = [
  'addIndex',
  'renameIndex',
  'renameColumn',
  'renameTable',
  'changeTableComment',
  'changeColumnComment',
  'createVirtualTable',
  'createView',
  'replaceView',
  'dropView',
  'createEnum',
  'dropEnum',
  'createSchema',
  'dropSchema',
  'enableExtension',
  'disableExtension',
]

/** Whether a step may drop a table or break a foreign key, and so needs every foreign key checked afterwards. */
function mayBreakForeignKeys(step: Step): boolean {
  if (step.kind === 'addColumn') return needsRebuild(step.column)
  if (step.kind === 'createTable') return Boolean(step.options.force || step.options.as)
  return !HARMLESS.includes(step.kind)
}

const PRAGMAS = `automatic_index cache_size foreign_keys ignore_check_constraints legacy_alter_table query_only
  recursive_triggers reverse_unordered_selects synchronous trusted_schema writable_schema`.split(/\s+/)

export class SqliteExecutor implements DdlExecutor {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  transaction<T>(fn: () => Promise<T>): Promise<T> {
    return transactionWithoutForeignKeys(this.#db, () => checkingVirtualTables(this.#db, fn))
  }

  atomically(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void> {
    if (steps.some(mayBreakForeignKeys)) return this.transaction(() => run(steps))
    return this.#db.transaction(() => checkingVirtualTables(this.#db, () => run(steps)))
  }

  async execute(sql: SqlText): Promise<void> {
    await this.#db.query(sql)
  }

  async saveSettings(): Promise<SavedSettings> {
    const engine = engineOf(this.#db)
    // The pragmas are read on the writing connection, which is the one that the migration uses.
    const read = (): Promise<unknown[]> =>
      engine.withConnection(async () => {
        const sql = `select * from ${PRAGMAS.map((name) => `pragma_${name}`).join(', ')}`
        return (await engine.execute({ sql, kind: 'other', raw: true, silent: true }, [])).rows[0]
      })
    const saved = await read()
    return {
      include: async () => {},
      restore: async () => {
        const now = await read()
        for (const [at, name] of PRAGMAS.entries()) {
          // `foreign_keys` cannot change inside a transaction, and is off there only for the migration's sake.
          if (now[at] === saved[at] || (name === 'foreign_keys' && engine.inTransaction)) continue
          await this.#db.query(`pragma ${name} = ${saved[at]}`)
        }
      },
    }
  }
}

/** The transactions whose virtual tables an outer call of `checkingVirtualTables` will check. */
const watched = new WeakSet<object>()

/**
 * Runs `fn`, and fails if it broke a virtual table. A full-text index names its content table and columns in text that
 * a rename does not update. The check comes at the end, so that a migration may rename the table first and then
 * recreate the index.
 */
async function checkingVirtualTables<T>(db: Database, fn: () => Promise<T>): Promise<T> {
  const root = engineOf(db).session?.root ?? db
  if (watched.has(root)) return fn()
  watched.add(root)
  try {
    const before = await probeVirtualTables(db)
    const result = await fn()
    for (const [name, error] of before.size > 0 ? await probeVirtualTables(db) : []) {
      if (error === null || before.get(name) !== null) continue
      throw new StatementInvalid(
        `The virtual table ${show(name)} would stop working (${error}). In the same migration, drop it, create it ` +
          `again for the new names, and fill it: INSERT INTO ${quote(name)} (${quote(name)}) VALUES ('rebuild').`,
      )
    }
    return result
  } finally {
    watched.delete(root)
  }
}

/** Maps each virtual table to the error from reading it, or to null if it can be read. */
async function probeVirtualTables(db: Database): Promise<Map<string, string | null>> {
  const tables = await db.query<{ name: string }>(
    "select name from sqlite_master where type = 'table' and rootpage = 0",
  )
  const found = new Map<string, string | null>()
  for (const { name } of tables) {
    try {
      await db.query(`select * from main.${quote(name)} limit 1`)
      found.set(name, null)
    } catch (error) {
      if (!(error instanceof StatementInvalid)) throw error
      found.set(name, Object(error.cause).message)
    }
  }
  return found
}
