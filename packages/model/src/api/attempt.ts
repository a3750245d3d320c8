/**
 * Makes a promise of work that may throw or finish at once. An async function would add promises of its own. The
 * catalog decides what a query gives, so the result takes the type that the declarations promise.
 */
export function attempt<T>(work: () => unknown): Promise<T> {
  try {
    return Promise.resolve(work() as T)
  } catch (error) {
    return Promise.reject(error)
  }
}
