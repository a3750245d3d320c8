import { type Awaitable, type Engine, type Session, startTimer, stopTimer, TransactionError } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import { extraOf, isNew, peekExtra } from '../records/state.ts'
import type { Model } from '../types/forward.ts'

/**
 * One call's right to insert some new records. Without it, two calls at once would each insert a record, or one would
 * link to a row that the other has not committed.
 */
export class Claim {
  /** The call's own transaction, once it is open. Work inside that is part of the call, and does not wait for it. */
  session: Session | undefined
  readonly #records: readonly Model[]
  readonly #waiting: (() => void)[] = []

  constructor(records: readonly Model[]) {
    this.#records = records.filter((record) => isNew(record) && !peekExtra(record)?.claim)
    for (const record of this.#records) extraOf(record).claim = this
  }

  onRelease(next: () => void): void {
    this.#waiting.push(next)
  }

  release(): void {
    for (const record of this.#records) if (extraOf(record).claim === this) extraOf(record).claim = undefined
    for (const next of this.#waiting) next()
  }

  blocks(session: Session | undefined): boolean {
    return !(this.session && session?.root === this.session.root && session.depth >= this.session.depth)
  }
}

/** Calls `next` as soon as no other call has a claim on any of the records, in the very tick that this holds. */
export function whenUnclaimed<T>(engine: Engine, records: readonly Model[], next: () => Awaitable<T>): Awaitable<T> {
  const taken = records.find((record) => peekExtra(record)?.claim?.blocks(engine.session))
  if (!taken) return next()
  const { waitTimeoutMs } = engine.settings
  return new Promise<void>((resolve, reject) => {
    const message = `Waited ${waitTimeoutMs} ms for another call to finish saving the same new ${modelOf(taken).name}. Await that call first.`
    const timer = startTimer(() => reject(new TransactionError(message)), waitTimeoutMs)
    peekExtra(taken)?.claim?.onRelease(() => {
      stopTimer(timer)
      resolve()
    })
  }).then(() => whenUnclaimed(engine, records, next))
}
