import type { Row } from '../driver/driver.ts'
import { quoteText } from './sql-text.ts'

/** The GET_LOCK locks of one session's transaction. The server would keep them until the session ends. */
export class NamedLocks {
  /** A statement failed after it may have taken some, and only the end of the session can release those. */
  hasUnknown = false
  /** The server counts each time that a lock is taken, so a name may be here several times. */
  #names: string[] = []

  get areHeld(): boolean {
    return this.#names.length > 0
  }

  get releaseSql(): string {
    return `do ${this.#names.map((name) => `release_lock(${quoteText(name)})`).join(', ')}`
  }

  /** Takes the rows of a statement with `takesLocks`, and tells whether it got every lock. */
  record(rows: readonly Row[]): boolean {
    const taken = rows.filter(([, isTaken]) => isTaken === 1)
    for (const [name] of taken) this.#names.push(`${name}`)
    return taken.length === rows.length
  }

  forget(): void {
    this.#names = []
  }
}
