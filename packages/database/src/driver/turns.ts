import { startTimer, stopTimer } from '../basics/clock.ts'

interface Waiter {
  resolve(): void
  reject(error: Error): void
}

export interface Deadline {
  readonly ms: number
  error(): Error
  /** Asked when the time is up. True grants the holder another period. */
  extend?(): boolean
}

/** A first-come, first-served lock. Waiters fail when one holder keeps it past the deadline. */
export class Turns {
  readonly #deadline: Deadline
  readonly #waiting = new Set<Waiter>()
  #timer: NodeJS.Timeout | undefined
  #taken = false

  constructor(deadline: Deadline) {
    this.#deadline = deadline
  }

  get free(): boolean {
    return !this.#taken
  }

  take(): Promise<void> | undefined {
    if (!this.#taken) {
      this.#taken = true
      return undefined
    }
    this.#timer ??= startTimer(() => this.#expire(), this.#deadline.ms)
    return new Promise((resolve, reject) => this.#waiting.add({ resolve, reject }))
  }

  give(): void {
    const [next] = this.#waiting
    if (next === undefined) {
      this.#taken = false
      return
    }
    this.#waiting.delete(next)
    if (this.#waiting.size > 0) this.#timer?.refresh()
    else this.#stopTimer()
    next.resolve()
  }

  async inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    await this.take()
    try {
      return await work()
    } finally {
      this.give()
    }
  }

  #expire(): void {
    if (this.#deadline.extend?.()) {
      this.#timer?.refresh()
      return
    }
    this.#stopTimer()
    for (const waiter of this.#waiting) waiter.reject(this.#deadline.error())
    this.#waiting.clear()
  }

  #stopTimer(): void {
    stopTimer(this.#timer)
    this.#timer = undefined
  }
}
