import { connectDirectly, type Database, engineOf, MigrationError, runRaw, type Session } from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'
import { lockOf } from './tenant.ts'

// The transaction that holds the lock is idle for as long as the migrations take.
const NO_TIMEOUTS = `select set_config(name, '0', true) from pg_settings
  where name in ('idle_in_transaction_session_timeout', 'transaction_timeout')`

/**
 * Creates a transaction-level advisory lock, the only kind that cannot be left behind on a pooler's session. The lock's
 * transaction has its own connection, so that migrations can commit, or run outside a transaction, even on a pool of
 * one.
 */
export async function createLock(db: Database): Promise<MigrationLock> {
  const { id, description } = await lockOf(db)
  const attempt = `select pg_try_advisory_xact_lock(${id}) as locked`
  // While a tenant is migrated, `query` on a database with the project's URL would lead to the tenant's connections.
  const locked = async (on: Database, text: string): Promise<boolean> =>
    (await runRaw(engineOf(on), text, [])).rows[0][0] === true

  if (engineOf(db).inTransaction) {
    // Others see no change until the caller's transaction commits, so the lock is taken in that transaction.
    return { description, tryAcquire: () => locked(db, attempt), confirm: async () => {}, close: async () => {} }
  }

  const { url, login, waitTimeoutMs } = engineOf(db).settings
  const holder = await connectDirectly({ ...login, url, prepare: false, pool: { max: 1, waitTimeoutMs } })
  const engine = engineOf(holder)
  let held: { session: Session; rollback(): Promise<void> } | undefined
  return {
    description,
    async tryAcquire() {
      // A concurrent index build waits for every older snapshot, so the idle transaction must hold none. That takes
      // READ COMMITTED, and SQL of several statements, which leaves no portal open.
      held = await engine.begin({ isolation: 'read committed' })
      if (await engine.within(held.session, () => locked(holder, `${NO_TIMEOUTS}; ${attempt}`))) return true
      await held.rollback()
      held = undefined
      return false
    },
    async confirm() {
      try {
        // SHOW takes no snapshot.
        await engine.within(held?.session, () => runRaw(engine, 'show transaction_isolation', []))
      } catch (cause) {
        throw new MigrationError(`The connection that held ${description} was lost. Migrate again.`, { cause })
      }
    },
    async close() {
      await held?.rollback()
      await holder.close()
    },
  }
}
