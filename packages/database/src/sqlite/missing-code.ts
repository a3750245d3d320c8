import type { Awaitable } from '../basics/awaitable.ts'

// A schema may name a collation or function that only another program registers. SQLite then refuses just the
// statements that need it, so the rest of such a table can still be used.

const MISSING = /no such collation sequence: (.*)|(?:unknown|no such) function|no query solution/

/** Runs `attempt`, or else `fallback` if that needs such code. `fallback` is given the name of a missing collation. */
export function unlessCodeIsMissing<T>(
  attempt: () => Awaitable<T>,
  fallback: (collation: string | undefined) => Awaitable<T>,
): Awaitable<T> {
  const recover = (error: unknown): Awaitable<T> => {
    const found = MISSING.exec(Object(Object(error).cause ?? error).message)
    if (!found) throw error
    return fallback(found[1])
  }
  try {
    const result = attempt()
    return result instanceof Promise ? result.catch(recover) : result
  } catch (error) {
    return recover(error)
  }
}
