import { Duplex } from 'node:stream'
import { afterThisTurn } from '../basics/clock.ts'

const TERMINATE = 'X'.charCodeAt(0)

/** What pg takes for a socket. Each write runs in PGlite at once, so nothing of it is pending once it is destroyed. */
export class PgliteSocket extends Duplex {
  readonly #answer: (messages: Buffer) => Buffer

  constructor(answer: (messages: Buffer) => Buffer) {
    super()
    this.#answer = answer
  }

  connect(): void {
    afterThisTurn(() => this.emit('connect'))
  }

  setNoDelay(): void {}
  ref(): void {}
  unref(): void {}

  override _read(): void {}

  override _write(messages: Buffer, _encoding: string, done: (error?: Error) => void): void {
    try {
      const answer = messages[0] === TERMINATE ? null : this.#answer(messages)
      // The answer waits a turn, so that a long run of statements does not starve the rest of the program.
      afterThisTurn(() => (answer ? this.push(answer) : this.destroy()))
      done()
    } catch (error) {
      done(error as Error)
    }
  }
}
