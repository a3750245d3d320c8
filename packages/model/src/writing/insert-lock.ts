import { type Awaitable, type Engine, type Session, startTimer, stopTimer, TransactionError } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import { isNew, stateIfAny, stateOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'

/**
 * One call's right to insert some new records. Without it, two calls at once would each insert a record, or one would
 * link to a row that the other has not committed.
 */
export class InsertLock {
  /** The call's own transaction, once it is open. Work inside that is part of the call, and does not wait for it. */
  session: Session | undefined
  readonly #records: readonly Model[]
  readonly #waiting: (() => void)[] = []

  constructor(records: readonly Model[]) {
    this.#records = records.filter((record) => isNew(record) && !stateIfAny(record)?.insertLock)
    for (const record of this.#records) stateOf(record).insertLock = this
  }

  onRelease(next: () => void): void {
    this.#waiting.push(next)
  }

  release(): void {
    for (const record of this.#records) if (stateOf(record).insertLock === this) stateOf(record).insertLock = undefined
    for (const next of this.#waiting) next()
  }

  blocks(session: Session | undefined): boolean {
    return !(this.session && session?.root === this.session.root && session.depth >= this.session.depth)
  }
}

/** Calls `next` as soon as no other call has an insert lock on any of the records, with no tick in between. */
export function whenUnlocked<T>(engine: Engine, records: readonly Model[], next: () => Awaitable<T>): Awaitable<T> {
  const taken = records.find((record) => stateIfAny(record)?.insertLock?.blocks(engine.session))
  if (!taken) return next()
  const { waitTimeoutMs } = engine.settings
  return new Promise<void>((resolve, reject) => {
    const message = `Waited ${waitTimeoutMs} ms for another call to finish saving the same new ${modelOf(taken).name}. Await that call first.`
    const timer = startTimer(() => reject(new TransactionError(message)), waitTimeoutMs)
    stateIfAny(taken)?.insertLock?.onRelease(() => {
      stopTimer(timer)
      resolve()
    })
  }).then(() => whenUnlocked(engine, records, next))
}
