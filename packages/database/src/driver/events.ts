import { channel } from 'node:diagnostics_channel'
import { isPromise } from 'node:util/types'
import { isError } from '../basics/thrown.ts'
import type { Statement } from './driver.ts'

/** One statement that was sent to the database. */
export interface QueryEvent {
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly durationMs: number
  /** Present when the statement failed. */
  readonly error?: unknown
}

export type QueryListener = (event: QueryEvent) => unknown

const published = channel('joinery:query')

export class QueryEvents {
  #listeners: readonly { listener: QueryListener }[] = []

  /** Drivers ask first, so that nothing is timed or allocated while nobody listens. */
  get active(): boolean {
    return this.#listeners.length > 0 || published.hasSubscribers
  }

  subscribe(listener: QueryListener): () => void {
    const entry = { listener }
    this.#listeners = [...this.#listeners, entry]
    return () => {
      this.#listeners = this.#listeners.filter((other) => other !== entry)
    }
  }

  emit({ sql, silent }: Statement, given: readonly unknown[], durationMs: number, error?: unknown): void {
    if (silent) return
    const parameters = [...given]
    const event = error === undefined ? { sql, parameters, durationMs } : { sql, parameters, durationMs, error }
    for (const { listener } of this.#listeners) {
      try {
        const result = listener(event)
        if (isPromise(result)) result.catch(warn)
      } catch (failure) {
        warn(failure)
      }
    }
    published.publish(event)
  }
}

// The statement has run by now. To fail it would tell the caller that a stored write was lost.
function warn(failure: unknown): void {
  process.emitWarning(`A query listener threw: ${isError(failure) ? failure.stack : 'a non-error'}`, 'JoineryWarning')
}
