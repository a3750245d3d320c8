/**
 * Makes a promise of work that may throw or finish at once, without the extra promises of an async function. Only the
 * catalog knows a result's type, so the result is cast to the type that the caller declares.
 */
export function attempt<T>(work: () => unknown): Promise<T> {
  try {
    return Promise.resolve(work() as T)
  } catch (error) {
    return Promise.reject(error)
  }
}
