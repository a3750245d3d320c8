import { currentScope, isRunUsed, withRun } from '../engine/scope.ts'
import { bindLazyResult } from './bind.ts'
import type { Database } from './database.ts'

/** The database of the innermost `db.run` around the caller. */
export const currentRun = (): Database | undefined =>
  isRunUsed ? (currentScope()?.run as Database | undefined) : undefined

/** Calls `fn` inside the `run` of `db`. A relation or an async generator that it gives runs there too. */
export function runIn<T>(db: Database, fn: () => T): T {
  const enter = <R>(work: () => R): R => withRun(db, work)
  return enter(() => bindLazyResult(fn(), enter)) as T
}
