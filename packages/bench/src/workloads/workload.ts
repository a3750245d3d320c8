import type { Awaitable } from '../adapters/adapter.ts'
import type { Access } from '../data/store.ts'

/** `A` is the kind of adapter that does it. */
export interface Workload<A, Result = unknown> {
  /** The most operations in one slice. */
  readonly maxOperations?: number
  /** This many operations in a row differ in kind. They make one sample together, and each of them is checked. */
  readonly rotation?: number
  /** Gets the arguments of an operation, untimed, and gives the call to time. */
  prepare(adapter: A, operation: number): Awaitable<() => Awaitable<Result>>
  /** Runs in the contender's process. */
  check?(result: Result, operation: number, adapter: A): void
  /** Runs in the harness after `count` writes: checks what was stored, then restores the seed. */
  settle?(db: Access, count: number): Promise<void>
}

/** Gives a function that defines a workload, and infers its result's type for `check`. */
export const definer =
  <A>() =>
  <Result>(definition: Workload<A, Result>): Workload<A> =>
    definition
