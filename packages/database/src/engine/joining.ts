import { ConfigurationError, TransactionError } from '../basics/errors.ts'
import type { Engine } from './engine.ts'

/** Runs `fn` in a transaction that is nested in the one that the app began on `client`. */
export async function joining<T>(engine: Engine, client: unknown, fn: () => T | PromiseLike<T>): Promise<T> {
  const { session, dialect, settings } = engine
  const { joinTransaction } = dialect
  if (!joinTransaction) {
    throw new ConfigurationError(
      `db.joining takes a pg client, so it needs PostgreSQL, and this database is ${dialect.name}. Use db.transaction.`,
    )
  }
  if (settings.readonly)
    throw new ConfigurationError("db.joining cannot keep the app's transaction read-only. Connect without readonly.")
  if (session?.joined && session.joined.client === client) return engine.transaction(fn)
  // A test may run code that has a client of its own inside a sandbox.
  if (session && session.depth > 0 && !session.sandbox) {
    throw new TransactionError(
      'db.joining was called inside another transaction, whose rollback would not undo its work. Call it outside, or in ' +
        'db.outsideTransaction(…).',
    )
  }
  const held = await engine.checkOutSession(() => joinTransaction(client, engine.root))
  try {
    return await engine.within(held, () =>
      engine.transaction(() => {
        // What only the app's transaction can see must stay out of the catalog that others use.
        if (held.joined?.hasChangedSchema) engine.session?.changedSchema(() => {})
        return fn()
      }),
    )
  } finally {
    held.release()
  }
}
