/** The stored values that are read as booleans from a column of any type. Rails wrote 't' and 'f' before version 6. */
export const BOOLEAN_SPELLINGS: ReadonlyMap<unknown, boolean> = new Map([
  ...[1, 't', 'true'].map((stored) => [stored, true] as const),
  ...[0, 'f', 'false'].map((stored) => [stored, false] as const),
])
