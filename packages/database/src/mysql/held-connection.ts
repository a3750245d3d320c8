import {
  ALREADY_SENT,
  type BoundStatement,
  type CancelDeferred,
  type Connection,
  NO_PARAMETERS,
  type Result,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import type { ServerPool } from '../driver/server-pool.ts'
import { endedEarlyError, handedBackError } from '../driver/statement-errors.ts'
import type { MysqlConnection } from './connection.ts'

/** A connection that one caller has checked out. Its statements run one after another, in the order they were given. */
export class HeldConnection implements Connection {
  readonly #pool: ServerPool<MysqlConnection>
  #connection: MysqlConnection
  /** Settles when the last call so far has ended. */
  #last: Promise<unknown> | undefined
  #pending = 0
  #used = false
  #released = false

  constructor(connection: MysqlConnection, pool: ServerPool<MysqlConnection>) {
    this.#connection = connection
    this.#pool = pool
  }

  get inTransaction(): boolean {
    return !this.#released && this.#connection.inTransaction
  }

  get endedBy(): unknown {
    return this.#connection.endedBy
  }

  get busy(): boolean {
    return this.#pending > 0
  }

  get state(): SessionState {
    return this.#connection.state
  }

  /** A prepared statement cannot share its round trip, so there is nothing to gain by waiting for the next one. */
  async defer(statement: Statement): Promise<CancelDeferred> {
    await this.batch([{ statement, parameters: NO_PARAMETERS }])
    return ALREADY_SENT
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    const { inTransaction } = this
    const run = (): Promise<Result[]> => this.#run(steps, inTransaction)
    const results = this.#pending++ > 0 && this.#last ? this.#last.then(run, run) : run()
    this.#last = results
    return results
  }

  release(): void {
    if (this.#released) return
    this.#released = true
    this.#pool.checkIn(this.#connection, { busy: this.busy })
  }

  async #run(steps: readonly BoundStatement[], inTransaction: boolean): Promise<Result[]> {
    const isFirst = !this.#used
    this.#used = true
    try {
      for (let attempt = 0; ; attempt++) {
        if (this.#released) throw handedBackError()
        // These steps waited behind a statement that ended the transaction, as a deadlock does. They would autocommit.
        if (inTransaction && !this.#connection.inTransaction) throw endedEarlyError(this.endedBy)
        try {
          return steps.length === 0 ? [] : await this.#connection.run(steps)
        } catch (error) {
          // Nothing depends on the session before its first statement, so a dead connection can still be replaced.
          const mayReplace = isFirst && this.#connection.safeToResend && !this.#released
          const replacement = mayReplace && (await this.#pool.replaceDead(this.#connection, attempt))
          if (!replacement) throw error
          if (this.#released) this.#pool.discard(replacement)
          else this.#connection = replacement
        }
      }
    } finally {
      this.#pending--
    }
  }
}
