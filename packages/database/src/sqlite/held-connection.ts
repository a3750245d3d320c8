import { type Awaitable, andThen } from '../basics/awaitable.ts'
import {
  ALREADY_SENT,
  type BoundStatement,
  type CancelDeferred,
  type Connection,
  DEFAULT_STATE,
  type Result,
  type Statement,
} from '../driver/driver.ts'
import type { Mutex } from '../driver/mutex.ts'
import { handedBackError } from '../driver/statement-errors.ts'
import type { Handle } from './handle.ts'

/** Runs `work` again for as long as another connection holds the file's lock. */
export type Retry = <T>(work: () => T) => Awaitable<T>

/** The pool's one connection, while a caller holds its mutex. */
export class HeldConnection implements Connection {
  readonly busy = false
  readonly state = DEFAULT_STATE
  readonly #handle: Handle
  readonly #mutex: Mutex
  readonly #retry: Retry
  #released = false

  constructor(handle: Handle, mutex: Mutex, retry: Retry) {
    this.#handle = handle
    this.#mutex = mutex
    this.#retry = retry
  }

  get inTransaction(): boolean {
    return this.#handle.native.inTransaction
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    return this.#run(() => this.#handle.execute(statement, parameters), statement.sql === 'commit')
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    return this.#run(() => this.#handle.batch(steps))
  }

  defer(statement: Statement): Awaitable<CancelDeferred> {
    const done = this.#run(() => this.#handle.control(statement))
    return andThen(done, () => ALREADY_SENT)
  }

  release(): void {
    this.#released = true
    try {
      if (this.inTransaction) this.#handle.native.exec('rollback')
    } finally {
      this.#mutex.unlock()
    }
  }

  #run<T>(work: () => T, commits = false): Awaitable<T> {
    const checked = (): T => {
      if (this.#released) throw handedBackError()
      return work()
    }
    // Inside a transaction the write lock is already held. Only a commit may have to wait: for readers, if WAL is off.
    return this.inTransaction && !commits ? checked() : this.#retry(checked)
  }
}
