import { performance } from 'node:perf_hooks'
import timers from 'node:timers'

// Test runners fake the global timers, and some fake node:timers too. The real timers are captured at load, because a
// deadline or a retry that waited for a fake clock would hang the test.
export const { setTimeout: startTimer, clearTimeout: stopTimer, setImmediate: afterThisTurn } = timers
export const elapsedMs: () => number = performance.now.bind(performance)

/** Avoids node:timers/promises, whose promise is from another realm under Jest and fails `instanceof`. */
export const sleep = (ms: number): Promise<void> => new Promise((resolve) => startTimer(resolve, ms))

/** Settles as `work` does, or with the outcome of `onTimeout` once `ms` have passed. */
export function withDeadline<T>(work: T | PromiseLike<T>, ms: number, onTimeout: () => T): Promise<T> {
  let timer: NodeJS.Timeout
  const expired = new Promise((resolve) => (timer = startTimer(resolve, ms))).then(onTimeout)
  return Promise.race([work, expired]).finally(() => stopTimer(timer))
}
