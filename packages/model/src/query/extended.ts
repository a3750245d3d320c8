/** `{ ...base, ...more }`. Where that adds a key, Node takes ten times as long over it, which shows in the benchmark. */
export const extended = <A extends object, B extends object>(base: A, more: B): Omit<A, keyof B> & B =>
  Object.assign({}, base, more)
