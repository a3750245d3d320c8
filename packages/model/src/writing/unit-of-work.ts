import type { Awaitable, Engine } from '@joinery/database'
import { hasPending, pendingRecords } from '../records/pending-members.ts'
import type { Model } from '../types/forward.ts'
import type { Form } from './form.ts'
import { InsertLock, whenUnlocked } from './insert-lock.ts'
import { ownTransaction } from './own-transaction.ts'

/** One public call that writes with several statements, in a transaction of its own. */
export class UnitOfWork {
  /** Records whose save has begun and not ended. Associations can lead back to them. */
  readonly saving = new Set<Model>()
  /**
   * For each row that this call is going to destroy, all its records in hand, by `rowOf`. Destroying a parent may nullify
   * or delete the row of a child that is listed here, before that child's own destroy begins.
   */
  readonly toDestroy = new Map<unknown, readonly Model[]>()
  /** The records whose destruction has begun, by `rowOf`. */
  readonly destroying = new Map<unknown, Model>()
  /** The records whose rows it has written or locked, so that an edit of their links need not lock them again. */
  readonly locked = new Set<Model>()
  /** Links that wait until a record whose save has begun gets its key. */
  readonly deferred: (() => Promise<unknown>)[] = []
  /** Set once the call has met nested rows, or a record that is being submitted. */
  form: Form | undefined
}

/** The records, and all that saving them would save. */
function reachable(records: readonly Model[]): Model[] {
  const found = new Set(records)
  for (const record of found) if (hasPending(record)) for (const next of pendingRecords(record)) found.add(next)
  return [...found]
}

/** Does `work` with an insert lock on the records, and on all that saving them would save. */
export function withInsertLock<T>(
  engine: Engine,
  records: readonly Model[],
  work: (insertLock: InsertLock) => Promise<T>,
): Awaitable<T> {
  const all = reachable(records)
  return whenUnlocked(engine, all, async () => {
    const insertLock = new InsertLock(all)
    try {
      return await work(insertLock)
    } finally {
      insertLock.release()
    }
  })
}

/** Does `work` all or nothing. */
export function inNewUnit<T>(
  engine: Engine,
  insertLock: InsertLock,
  work: (unit: UnitOfWork) => Promise<T>,
): Promise<T> {
  const steps = async (): Promise<T> => {
    insertLock.session = engine.session
    const unit = new UnitOfWork()
    const result = await work(unit)
    for (const finish of unit.deferred) await finish()
    return result
  }
  // The user's after-commit hooks must find the records free.
  return ownTransaction(engine, steps, () => insertLock.release())
}

/** Does `work` as part of `unit`, or in a new one. `records` are those that it may save. */
export const inUnit = async <T>(
  engine: Engine,
  unit: UnitOfWork | undefined,
  records: readonly Model[],
  work: (unit: UnitOfWork) => Promise<T>,
): Promise<T> =>
  unit ? work(unit) : withInsertLock(engine, records, (insertLock) => inNewUnit(engine, insertLock, work))
