/**
 * A value or a promise of one. SQLite is synchronous, and skipping the promise saves more time than building the query
 * takes.
 */
export type Awaitable<T> = T | Promise<T>

/** Like `then`, but calls `next` at once when the value is already there. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value)
}
