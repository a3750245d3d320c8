import { startTimer, stopTimer } from '../basics/clock.ts'
import type { Answer, Wire } from './wire.ts'

/** How long the server has to confirm the cancellation of a timed-out statement, before the socket is destroyed. */
const GRACE_MS = 1000

export interface ChannelOptions {
  readonly queryTimeoutMs: number
  readonly waitTimeoutMs: number
  /** Sends KILL QUERY for this session from another one. It never rejects. */
  killQuery(): Promise<void>
}

/** Sends statements over a wire, enforces `query_timeout`, and stops a statement that is running. */
export class Channel {
  readonly wire: Wire
  /** The last statement was stopped by `query_timeout`, and the server has confirmed that it had no effect. */
  timedOut = false
  readonly #options: ChannelOptions
  #cancelling: Promise<void> | undefined
  #cancellations = 0

  constructor(wire: Wire, options: ChannelOptions) {
    this.wire = wire
    this.#options = options
  }

  /** It never rejects. */
  async send(sql: string, values?: unknown[], { isRead = false } = {}): Promise<Answer> {
    // KILL QUERY names only the session, so one that is still in flight could hit this statement.
    if (this.#cancelling) await this.#cancelling
    const cancellations = this.#cancellations
    let timeoutError: Error | undefined
    let timer: NodeJS.Timeout | undefined
    if (this.#options.queryTimeoutMs > 0) {
      timer = startTimer(() => {
        const error = new Error('Query read timeout')
        timeoutError = error
        void this.cancel()
        timer = startTimer(() => this.wire.destroy(error), GRACE_MS)
      }, this.#options.queryTimeoutMs)
    }
    const answer = await this.wire.send(sql, values)
    if (timer) stopTimer(timer)
    if (cancellations === this.#cancellations) return answer
    // A write that succeeded before the cancellation arrived keeps its result. A read does not, because functions such
    // as SLEEP answer a cancellation with a value and no error.
    if (isRead) answer.error ??= Object.assign(new Error('Query execution was interrupted'), { errno: 1317 })
    if (timeoutError && answer.error) {
      this.timedOut = !this.wire.lost
      this.wire.destroy(timeoutError)
    }
    return answer
  }

  async cancel(): Promise<void> {
    if (!this.wire.isRunning) return
    this.#cancellations++
    this.#cancelling ??= this.#options.killQuery().finally(() => (this.#cancelling = undefined))
    await this.#cancelling
  }

  /** Cancels any running statement before closing. The server notices a closed socket only when it next writes. */
  async close(): Promise<void> {
    if (this.wire.isRunning) {
      const cancelled = this.cancel()
      this.wire.destroy(new Error('the connection was handed back before this statement had ended. Await it'))
      await cancelled
    }
    await this.#cancelling
    await this.wire.close(this.#options.waitTimeoutMs)
  }
}
