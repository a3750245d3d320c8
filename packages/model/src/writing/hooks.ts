import { type Awaitable, asAfterCommit } from '@joinery/database'
import type { Action, HookName } from '../declarations/declarations.ts'
import type { Definition } from '../declarations/definition.ts'
import type { Saves } from '../records/saves.ts'
import { isDestroyed, savesOf, setSaves } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { blame } from './blame.ts'
import { forbidRetry } from './own-transaction.ts'
import { callAround, inCall } from './user-calls.ts'

/** Most events have no hook, and then cost no promise. */
export const runHooks = (model: Definition, record: Model, event: HookName): Awaitable<void> =>
  model.hooks[event].length > 0 ? callHooks(model, record, event) : undefined

async function callHooks(
  model: Definition,
  record: Model,
  event: HookName,
  actions?: readonly Action[],
): Promise<void> {
  const saves = savesOf(record)
  for (const hook of model.hooks[event]) {
    forbidRetry(model.engine)
    try {
      await hook(record, actions)
    } catch (error) {
      throw blame(error, { is: 'program' })
    }
    // A hook may save the record again, and the next hook must still learn what this save wrote.
    setSaves(record, saves)
  }
}

/** One save or destroy of a record that has after-commit hooks. */
interface Done {
  readonly action: Action
  readonly saves: Saves
}

const doneIn = new WeakMap<object, WeakMap<Model, Set<Done>>>()

/** Refuses, before anything is written, a record whose after-commit hooks could never run. */
export function checkAfterCommit(model: Definition): void {
  if (model.hooks.afterCommit.length > 0) model.engine.checkSeesCommit(`${model.name}'s @afterCommit() hook`)
}

/** Arranges the record's after-commit hooks, which run once however often a transaction saves it. */
export function queueAfterCommit(model: Definition, record: Model, action: Action, { wrote = true } = {}): unknown {
  // A hook that saves its own record would otherwise start itself for ever.
  if (model.hooks.afterCommit.length === 0 || (!wrote && callAround('afterCommit', record))) return undefined
  const { engine } = model
  const transaction = engine.transactionToCommit ?? {}
  const byRecord = doneIn.get(transaction) ?? new WeakMap<Model, Set<Done>>()
  const all = byRecord.get(record) ?? new Set()
  const done = { action, saves: action === 'destroy' ? [] : (savesOf(record) ?? []) }
  doneIn.set(transaction, byRecord.set(record, all.add(done)))
  engine.session?.onRollback(() => all.delete(done))
  return engine.afterCommit(() => byRecord.delete(record) && runAfterCommit(model, record, [...all]))
}

async function runAfterCommit(model: Definition, record: Model, done: readonly Done[]): Promise<void> {
  const did = (action: Action): boolean => done.some((each) => each.action === action)
  // A record that was soft-deleted may have been restored since.
  const actions = (['create', 'destroy'] as const).filter(
    (each) => did(each) && (each === 'create' || isDestroyed(record)),
  )
  const last = savesOf(record)
  setSaves(
    record,
    done.flatMap(({ saves }) => saves),
  )
  try {
    await inCall('afterCommit', record, undefined, () =>
      callHooks(model, record, 'afterCommit', actions.length > 0 ? actions : ['update']),
    )
  } catch (error) {
    throw asAfterCommit(error)
  } finally {
    setSaves(record, last)
  }
}
