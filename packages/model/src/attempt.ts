import type { Awaitable } from '@joinery/database'

/** Makes a promise of work that may throw or finish at once. An async function would add promises of its own. */
export function attempt<T>(work: () => Awaitable<T>): Promise<T> {
  try {
    return Promise.resolve(work())
  } catch (error) {
    return Promise.reject(error)
  }
}
