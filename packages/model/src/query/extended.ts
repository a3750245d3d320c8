/** `{ ...base, ...more }`. A spread that adds a key takes Node ten times as long, which shows in the benchmark. */
export const extended = <A extends object, B extends object>(base: A, more: B): Omit<A, keyof B> & B =>
  Object.assign({}, base, more)
