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

  /** Whether anyone listens. Drivers check this first, so that nothing is timed or allocated otherwise. */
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

// A listener's error is only a warning: the statement has run, and to fail it would report a stored write as lost.
function warn(failure: unknown): void {
  process.emitWarning(`A query listener threw: ${isError(failure) ? failure.stack : 'a non-error'}`, 'JoineryWarning')
}
