import { type Engine, type Session, StatementInvalid, sleep } from '@joinery/database'
import { dialectOf } from '../sql/dialect.ts'

const DEADLOCK_RETRIES = 10

/** The open transactions that may still be run again. */
const repeatable = new WeakSet<Session>()

/** Notes that the transaction is doing something that a rollback does not undo, such as running a user's hook. */
export function forbidRetry({ session }: Engine): void {
  if (session) repeatable.delete(session.root)
}

/**
 * Runs `work` in a transaction or a savepoint. Where the dialect cannot keep deadlocks away, a transaction that is all
 * Joinery's own is run again after one, unless it has called `forbidRetry`.
 */
export function ownTransaction<T>(engine: Engine, work: () => Promise<T>, onCommit?: () => void): Promise<T> {
  const mayRetry = !engine.inTransaction && dialectOf({ engine }).writes.locks?.retriesDeadlocks
  return mayRetry ? withRetries(engine, work, onCommit) : engine.transaction(work, { onCommit })
}

async function withRetries<T>(engine: Engine, work: () => Promise<T>, onCommit?: () => void): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    let isRepeatable = false
    const noting = async (): Promise<T> => {
      const session = engine.session as Session
      repeatable.add(session)
      try {
        return await work()
      } catch (error) {
        isRepeatable = repeatable.has(session)
        throw error
      }
    }
    try {
      return await engine.transaction(noting, { onCommit })
    } catch (error) {
      const isDeadlock = error instanceof StatementInvalid && error.cause && engine.dialect.isTransient(error.cause)
      if (!isRepeatable || !isDeadlock || attempt >= DEADLOCK_RETRIES) throw error
      await sleep(Math.random() * Math.min(2 * 2 ** attempt, 200))
    }
  }
}
