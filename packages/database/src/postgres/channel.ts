import type pg from 'pg'
import { startTimer, stopTimer } from '../basics/clock.ts'
import type { PostgresError } from './errors.ts'
import { Exchange } from './exchange.ts'
import { PreparedStatements } from './prepared-statements.ts'
import type { Request } from './request.ts'
import { Wire } from './wire.ts'

/** How long the server has to confirm the cancellation of a timed-out statement, before the socket is destroyed. */
const GRACE_MS = 1000

/** The app's own client, in a transaction that the app began. */
export interface Borrowed {
  readonly client: pg.Client
  /** Nothing is prepared there, but the statements' types are remembered from one transaction to the next. */
  readonly statements: PreparedStatements
  transactionEnded(): void
}

export interface ChannelOptions {
  readonly borrowed: Borrowed | undefined
  readonly queryTimeoutMs: number
  readonly waitTimeoutMs: number
  settingChanged(name: string, value: string): void
}

/** Sends exchanges over a wire one at a time, enforces `query_timeout`, and tracks the transaction status. */
export class Channel {
  readonly wire: Wire
  readonly statements: PreparedStatements
  /** `I` outside a transaction, `T` inside one, and `E` inside one that has failed. */
  status = 'I'
  /** Why the connection is unusable, once it is. */
  lost: PostgresError | undefined
  /** Whether the server answered the last exchange completely. */
  answered = true
  timedOut = false
  readonly #options: ChannelOptions
  #running = false
  #cancelling: Promise<void> | undefined

  constructor(Client: typeof pg.Client, config: pg.ClientConfig, options: ChannelOptions) {
    this.#options = options
    const { settingChanged, borrowed } = options
    this.statements = borrowed?.statements ?? new PreparedStatements()
    const statusChanged = (status: string): void => {
      // Before the first exchange, the app may still have its BEGIN in the client's queue.
      if (this.status === 'I') return
      if (status === 'I') borrowed?.transactionEnded()
      else this.status = status
    }
    const lost = (error: PostgresError): unknown => (this.lost ??= error)
    this.wire = new Wire(Client, config, { lost, settingChanged, statusChanged }, borrowed?.client)
  }

  /**
   * Sends the requests in one round trip, and never rejects. `script` is SQL to send by the simple protocol instead.
   */
  send(requests: readonly Request[], script?: string): Promise<Exchange> {
    // A cancel request names only the session, so one that is still in flight could hit this exchange.
    if (this.#cancelling) return this.#cancelling.then(() => this.send(requests, script))
    return new Promise((resolve) => {
      const closing = this.statements.assign(requests)
      let timer: NodeJS.Timeout | undefined
      let timeoutError: Error | undefined
      const exchange: Exchange = new Exchange(requests, closing, script, (status) => {
        if (timer) stopTimer(timer)
        this.#running = false
        this.answered = status !== undefined
        this.status = status ?? this.status
        if (status === 'I' || exchange.commandTags.includes('ROLLBACK')) this.statements.onLocksReleased()
        // A statement that succeeded before the cancellation arrived keeps its result.
        this.timedOut = timeoutError !== undefined && (exchange.error !== undefined || !this.answered)
        if (timeoutError && this.timedOut) this.wire.destroy(timeoutError)
        resolve(exchange)
      })
      if (this.lost) return exchange.end(undefined)
      if (this.#options.queryTimeoutMs > 0) {
        timer = startTimer(() => {
          const error = new Error('Query read timeout')
          timeoutError = error
          void this.cancel()
          timer = startTimer(() => this.wire.destroy(error), GRACE_MS)
        }, this.#options.queryTimeoutMs)
      }
      this.#running = true
      this.wire.send(exchange)
    })
  }

  /** Asks the server to stop the statement that is running, if one is. */
  async cancel(): Promise<void> {
    if (!this.#running) return
    this.#cancelling ??= this.wire.cancel(this.#options.waitTimeoutMs).finally(() => (this.#cancelling = undefined))
    await this.#cancelling
  }

  /** Cancels any running statement before closing. The server notices a closed socket only when it next writes. */
  async close(): Promise<void> {
    const running = this.#running
    this.lost ??= new Error('the connection was handed back before this statement had ended. Await it')
    await this.cancel()
    if (running) this.wire.destroy(this.lost)
    await this.wire.close()
  }
}
