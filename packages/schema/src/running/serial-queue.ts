import { afterThisTurn } from '@joinery/database'

const ignore = (): void => {}

/** A promise that knows whether anyone has waited for it. */
class ObservedPromise<T> extends Promise<T> {
  observed = false

  static override get [Symbol.species](): PromiseConstructor {
    return Promise
  }

  // biome-ignore lint/suspicious/noThenProperty: this is a promise
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.observed = true
    return super.then(onValue, onError)
  }

  /** Keeps Node from reporting a rejection that will be reported elsewhere. */
  markHandled(): void {
    super.then(undefined, ignore)
  }
}

/**
 * Runs tasks one after another. A failure that nobody awaited is not lost: the tasks behind it fail with the same
 * error instead of running, until someone sees it.
 */
export class SerialQueue {
  readonly #supervised: boolean
  #tail: Promise<void> = Promise.resolve()
  #last: ObservedPromise<unknown> | undefined
  #failure: { promise: ObservedPromise<unknown>; error: unknown } | undefined

  /** A supervised queue has an owner who will call `drain`, and so will see any failure. */
  constructor({ supervised }: { supervised: boolean }) {
    this.#supervised = supervised
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#tail.then(() => {
      this.#throwUnseenFailure()
      return task()
    })
    const promise = new ObservedPromise<T>((resolve, reject) => void result.then(resolve, reject))
    this.#tail = result.then(ignore, (error) => {
      this.#failure = { promise, error }
    })
    if (this.#supervised) promise.markHandled()
    else this.#last?.markHandled()
    this.#last = promise
    return promise
  }

  /** Waits for every task, and throws a failure that nobody awaited. */
  async drain(): Promise<void> {
    for (let tail: unknown; tail !== this.#tail; ) {
      tail = this.#tail
      await tail
      // Callbacks chained on the last task may be about to add another.
      await new Promise((resolve) => afterThisTurn(resolve))
    }
    this.#throwUnseenFailure()
  }

  #throwUnseenFailure(): void {
    if (this.#failure && !this.#failure.promise.observed) throw this.#failure.error
  }
}
