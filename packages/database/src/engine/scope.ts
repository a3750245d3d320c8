import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks'
import { afterThisTurn } from '../basics/clock.ts'
import type { AfterCommit } from './after-commit.ts'
import type { Engine } from './engine.ts'
import type { Session } from './session.ts'

/** The async context of one database: its open transaction, `withReplica` block and after-commit callbacks. */
export interface Frame {
  readonly session?: Session | undefined
  readonly replica?: { wrote: boolean } | undefined
  readonly afterCommit?: AfterCommit | undefined
  /** While a tenant is migrated, the engine that takes this database's raw queries. */
  readonly redirect?: Engine
}

interface Scope {
  readonly frames: ReadonlyMap<object, Frame>
  readonly forbid: (() => Promise<never>) | undefined
  /** The `Database` of the innermost `db.run`. */
  readonly run: object | undefined
}

const NO_FRAMES: Scope['frames'] = new Map()

// One store serves every database: on Node 20, each store in use slows every promise in the process.
const storage = new AsyncLocalStorage<Scope | undefined>()

export const currentScope = (): Scope | undefined => storage.getStore()

export function withFrame<T>(database: object, change: Frame, fn: () => T): T {
  const outer = storage.getStore()
  const frames = new Map(outer?.frames).set(database, { ...outer?.frames.get(database), ...change })
  return storage.run({ frames, forbid: outer?.forbid, run: outer?.run }, fn)
}

/** False until the first `db.run`, so that a program without one never looks into the async scope for it. */
export let isRunUsed = false

const everRun = new WeakSet<object>()

export const wasRun = (database: object): boolean => everRun.has(database)

/** Calls `fn` inside the `run` of `database`, or outside any. Open transactions stay as they are. */
export function withRun<T>(database: object | undefined, fn: () => T): T {
  const outer = storage.getStore()
  if (outer?.run === database) return fn()
  isRunUsed = true
  if (database) everRun.add(database)
  return storage.run({ frames: outer?.frames ?? NO_FRAMES, forbid: outer?.forbid, run: database }, fn)
}

/**
 * Binds a callback to the application's current async context, which may hold the tenant, and to the current `db.run`.
 * Transactions are not bound: the callback runs in whichever is open where it is called.
 */
export function withCallersContext<T>(callback: () => T): () => T {
  const caller = new AsyncResource('joinery')
  const run = storage.getStore()?.run
  return () => {
    const scope = storage.getStore()
    return caller.runInAsyncScope(() => storage.run(scope, () => withRun(run, callback)))
  }
}

/** Runs `fn`, and rejects with `makeError()` if anything that it starts, awaited or not, touches a database. */
export function forbidDatabase(fn: () => unknown, makeError: () => Error): Promise<void> {
  return new Promise((resolve, reject) => {
    let finished = false
    const forbid = (): Promise<never> => {
      if (finished) return Promise.reject(makeError())
      reject(makeError())
      // The statement's promise never settles. If nobody awaits the statement, a rejection would end the process.
      return new Promise(() => {})
    }
    const outer = storage.getStore()
    storage
      .run({ frames: outer?.frames ?? NO_FRAMES, forbid, run: outer?.run }, async () => {
        await fn()
        await new Promise((next) => afterThisTurn(next))
        finished = true
      })
      .then(resolve, reject)
  })
}
