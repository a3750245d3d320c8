import { type Database, engineOf, InvalidArgument, runRaw, StatementInvalid, sql } from '@joinery/database'
import type { Step } from '../commands/steps.ts'
import type { DdlExecutor, LockWait, SavedSettings } from '../ddl/adapter.ts'
import type { SqlText } from '../vocabulary/options.ts'
import { isConcurrently } from './definition-sql.ts'
import { addMigrationAdvice } from './error-advice.ts'
import { LockWaiter } from './lock-waiter.ts'
import { confineToTenant } from './raw-targets.ts'
import { saveSettings } from './saved-settings.ts'
import { oidOf } from './table-names.ts'

const PENDING_TRIGGERS = '55006'
const NOT_IN_A_TRANSACTION = '25001'

const isConcurrent = (step: Step): boolean =>
  (step.kind === 'addIndex' && isConcurrently(step.index.options)) ||
  (step.kind === 'removeIndex' && isConcurrently(step.query)) ||
  (step.kind === 'createTable' && step.definition.indexes.some((index) => isConcurrently(index.options)))

const hasCode = (error: unknown, code: string): boolean => error instanceof StatementInvalid && error.code === code

const LOCKS_TABLES = /^(alter|drop|create|truncate|lock|refresh|cluster|reindex)\b/
const MANAGES_OWN_LOCKING =
  /^(begin|start|commit|end|rollback|savepoint|release)\b|\b(concurrently|nowait|lock_timeout)\b/

export class PostgresExecutor implements DdlExecutor {
  readonly #db: Database
  readonly #waiter: LockWaiter

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    this.#db = db
    this.#waiter = new LockWaiter(db, onWait)
  }

  transaction<T>(fn: () => Promise<T>, repeatable?: () => boolean): Promise<T> {
    return repeatable ? this.#waiter.transaction(fn, repeatable) : this.#db.transaction(fn)
  }

  async atomically(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void> {
    const engine = engineOf(this.#db)
    if (engine.inTransaction && steps.some(isConcurrent)) {
      throw new InvalidArgument(
        "algorithm: 'concurrently' cannot run inside a transaction. Put it in a migration that has transaction: false.",
      )
    }
    try {
      // A concurrent step runs without lock retries: it blocks nobody as it waits, and a timeout would leave an invalid
      // index.
      for (let rest = steps; rest.length > 0; ) {
        const next = rest.findIndex(isConcurrent)
        const now = rest.slice(0, next < 0 ? undefined : Math.max(next, 1))
        await (next === 0 ? engine.withConnection(() => run(now)) : this.#runRetryingLocks(now, run))
        rest = rest.slice(now.length)
      }
    } catch (error) {
      throw addMigrationAdvice(error, steps)
    }
  }

  async #runRetryingLocks(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void> {
    try {
      await this.#waiter.retryUntilLocked(() => run(steps))
    } catch (error) {
      if (!hasCode(error, PENDING_TRIGGERS)) throw error
      await this.#waiter.retryUntilLocked(async () => {
        for (const step of steps) if ('table' in step) await runDeferredChecks(this.#db, step.table)
        await run(steps)
      })
    }
  }

  async execute(given: SqlText): Promise<void> {
    const engine = engineOf(this.#db)
    const { sql: text, parameters } =
      typeof given === 'string' ? { sql: given, parameters: [] } : given.compile(this.#db.kysely)
    const confined = await confineToTenant(this.#db, text)
    const run = (): Promise<unknown> => runRaw(engine, confined, parameters)
    const statements = engine.dialect.normalizeStatements(text)
    // Only statements that lock tables are retried. A wait for a row blocks no reader, and a timeout would discard the
    // rows already done.
    const retriesLocks =
      statements.some((each) => LOCKS_TABLES.test(each)) && !statements.some((each) => MANAGES_OWN_LOCKING.test(each))
    if (!retriesLocks) return void (await run())
    await this.#waiter.retryUntilLocked(run).catch((error) => {
      if (engine.inTransaction || !hasCode(error, NOT_IN_A_TRANSACTION)) throw error
      return run()
    })
  }

  saveSettings(): Promise<SavedSettings> {
    return saveSettings(this.#db)
  }
}

/** Runs a table's deferred constraint checks now, because a table cannot be altered while any are pending. */
export async function runDeferredChecks(db: Database, table: string): Promise<void> {
  const constraints = await db.query<{ name: string; deferred: boolean }>(sql`
    select format('%s.%I', connamespace::regnamespace, conname) as name, condeferred as deferred from pg_constraint
    where condeferrable and ${oidOf(db, table)} in (conrelid, confrelid)`)
  const set = async (mode: string, some: typeof constraints): Promise<void> => {
    if (some.length > 0) await db.query(`SET CONSTRAINTS ${some.map(({ name }) => name).join(', ')} ${mode}`)
  }
  await set('IMMEDIATE', constraints)
  await set(
    'DEFERRED',
    constraints.filter(({ deferred }) => deferred),
  )
}
