/** SQLite answers at once. Passing its answer on without a promise saves more time than the query takes to build. */
export type Awaitable<T> = T | Promise<T>

/** Like `then`, but calls `next` at once when the value is already there. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value)
}
