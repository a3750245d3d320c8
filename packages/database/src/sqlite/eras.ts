import { NO_PARAMETERS, type Result } from '../driver/driver.ts'
import type { Native } from './native.ts'

/**
 * Counts the writes to a connection's main file that may have stored a value in any form. SQLite has two counters that
 * only grow: one of other connections' commits, and one of the rows that this connection has changed, by triggers too.
 * Less the rows of `encoded` statements, their sum stays the same until something else writes.
 */
export class Eras {
  /** As of the last `check`. */
  current = 0
  readonly #commits: () => number
  readonly #allRows: () => number
  readonly #lastRows: () => number
  #discount = 0

  constructor(native: Native) {
    const counter = (sql: string): (() => number) => {
      const run = native.prepare({ sql, kind: 'read', flat: true })
      return () => Number(run(NO_PARAMETERS).rows[0])
    }
    this.#commits = counter('pragma data_version')
    this.#allRows = counter('select total_changes()')
    this.#lastRows = counter('select changes()')
  }

  /** Takes the result of an `encoded` statement that has just run. */
  excuse({ changes, rows }: Result): void {
    // A view returns rows that only its triggers have written.
    this.#discount += changes > 0 && rows.length > 0 ? this.#lastRows() : changes
  }

  check(): number {
    this.current = this.#commits() + this.#allRows() - this.#discount
    return this.current
  }
}
