import type { Engine } from '@joinery/database'
import { pendingRecords } from '../associations/members.ts'
import type { HookName } from '../declare/declarations.ts'
import type { Definition } from '../declare/definition.ts'
import type { Model } from '../model.ts'
import { Claim, whenUnclaimed } from './claims.ts'

/** One public call that writes with several statements, in a transaction of its own. */
export class Run {
  /** Records whose save has begun and not ended. Associations can lead back to them. */
  readonly saving = new Set<Model>()
  /** Rows whose destruction has begun, as `table key`. */
  readonly destroying = new Set<string>()
  /** Links that wait for a record further up to get its key. */
  readonly deferred: (() => Promise<unknown>)[] = []
}

/** The records, and all that saving them would save. */
function reachable(records: readonly Model[]): Model[] {
  const found = new Set(records)
  for (const record of found) for (const next of pendingRecords(record)) found.add(next)
  return [...found]
}

/** Does `work` as part of `run`, or all or nothing in a new one. `records` are those that it may save. */
export async function inRun<T>(
  engine: Engine,
  run: Run | undefined,
  records: readonly Model[],
  work: (run: Run) => Promise<T>,
): Promise<T> {
  if (run) return work(run)
  const all = reachable(records)
  return whenUnclaimed(engine, all, async () => {
    const claim = new Claim(all)
    try {
      return await engine.transaction(async () => {
        claim.session = engine.session
        // First in line, so that the user's after-commit hooks find the records free.
        engine.afterCommit(() => claim.release())
        const own = new Run()
        const result = await work(own)
        for (const finish of own.deferred) await finish()
        return result
      })
    } finally {
      claim.release()
    }
  })
}

export async function runHooks(model: Definition, record: Model, ...events: HookName[]): Promise<void> {
  for (const event of events) for (const hook of model.hooks[event]) await hook(record)
}

const announced = new WeakMap<object, WeakSet<Model>>()

/** Arranges the record's after-commit hooks, which run once however often a transaction saves it. */
export function announce(model: Definition, record: Model): unknown {
  if (model.hooks.afterCommit.length === 0) return undefined
  const { engine } = model
  const transaction = (engine.inTransaction && engine.session?.root) || {}
  const done = announced.get(transaction) ?? new WeakSet()
  announced.set(transaction, done)
  return engine.afterCommit(async () => {
    if (done.has(record)) return
    done.add(record)
    await runHooks(model, record, 'afterCommit')
  })
}
