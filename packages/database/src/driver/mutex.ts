import { startTimer, stopTimer } from '../basics/clock.ts'

interface Waiter {
  resolve(): void
  reject(error: Error): void
}

export interface Deadline {
  readonly ms: number
  error(): Error
  /** Called when the time is up. Returning true gives the lock's holder another period. */
  extend?(): boolean
}

/** A first-come, first-served lock. Waiters fail when one holder keeps it past the deadline. */
export class Mutex {
  readonly #deadline: Deadline
  readonly #waiting = new Set<Waiter>()
  #timer: NodeJS.Timeout | undefined
  #isLocked = false

  constructor(deadline: Deadline) {
    this.#deadline = deadline
  }

  get isFree(): boolean {
    return !this.#isLocked
  }

  lock(): Promise<void> | undefined {
    if (!this.#isLocked) {
      this.#isLocked = true
      return undefined
    }
    this.#timer ??= startTimer(() => this.#expire(), this.#deadline.ms)
    return new Promise((resolve, reject) => this.#waiting.add({ resolve, reject }))
  }

  unlock(): void {
    const [next] = this.#waiting
    if (next === undefined) {
      this.#isLocked = false
      return
    }
    this.#waiting.delete(next)
    if (this.#waiting.size > 0) this.#timer?.refresh()
    else this.#stopTimer()
    next.resolve()
  }

  async runExclusive<T>(work: () => T | Promise<T>): Promise<T> {
    await this.lock()
    try {
      return await work()
    } finally {
      this.unlock()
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
