import { asAfterCommit } from '@joinery/database'
import type { HookName } from '../declarations/declarations.ts'
import type { Definition } from '../declarations/definition.ts'
import type { Model } from '../types/forward.ts'
import { forbidRetry } from './own-transaction.ts'
import { callAround, inCall } from './user-calls.ts'

export async function runHooks(model: Definition, record: Model, ...events: HookName[]): Promise<void> {
  for (const event of events) {
    for (const hook of model.hooks[event]) {
      forbidRetry(model.engine)
      await hook(record)
    }
  }
}

const announced = new WeakMap<object, WeakSet<Model>>()

/** Arranges the record's after-commit hooks, which run once however often a transaction saves it. */
export function queueAfterCommit(model: Definition, record: Model, { wrote }: { wrote: boolean }): unknown {
  // A hook that saves its own record would otherwise start itself for ever.
  if (model.hooks.afterCommit.length === 0 || (!wrote && callAround('afterCommit', record))) return undefined
  const { engine } = model
  const transaction = (engine.inTransaction && engine.session?.root) || {}
  const done = announced.get(transaction) ?? new WeakSet()
  announced.set(transaction, done)
  return engine.afterCommit(async () => {
    if (done.has(record)) return
    done.add(record)
    await inCall('afterCommit', record, undefined, () => runHooks(model, record, 'afterCommit')).catch((error) => {
      throw asAfterCommit(error)
    })
  })
}
