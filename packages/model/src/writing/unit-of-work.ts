import type { Engine } from '@joinery/database'
import { stagedRecords } from '../records/staged-members.ts'
import type { Model } from '../types/forward.ts'
import { Claim, whenUnclaimed } from './claims.ts'

/** One public call that writes with several statements, in a transaction of its own. */
export class UnitOfWork {
  /** Records whose save has begun and not ended. Associations can lead back to them. */
  readonly saving = new Set<Model>()
  /** Rows whose destruction has begun, by `rowOf`. */
  readonly destroying = new Set<unknown>()
  /** It destroys soft-deleted rows for good. */
  purging = false
  /** Links that wait for a record further up to get its key. */
  readonly deferred: (() => Promise<unknown>)[] = []
}

/** The records, and all that saving them would save. */
function reachable(records: readonly Model[]): Model[] {
  const found = new Set(records)
  for (const record of found) for (const next of stagedRecords(record)) found.add(next)
  return [...found]
}

/** Does `work` as part of `unit`, or all or nothing in a new one. `records` are those that it may save. */
export async function inUnit<T>(
  engine: Engine,
  unit: UnitOfWork | undefined,
  records: readonly Model[],
  work: (unit: UnitOfWork) => Promise<T>,
): Promise<T> {
  if (unit) return work(unit)
  const all = reachable(records)
  return whenUnclaimed(engine, all, async () => {
    const claim = new Claim(all)
    try {
      return await engine.transaction(async () => {
        claim.session = engine.session
        // First in line, so that the user's after-commit hooks find the records free.
        engine.afterCommit(() => claim.release())
        const own = new UnitOfWork()
        const result = await work(own)
        for (const finish of own.deferred) await finish()
        return result
      })
    } finally {
      claim.release()
    }
  })
}
