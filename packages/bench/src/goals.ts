/** The upper limit of each figure. */
export const GOALS = {
  application: 1.5,
  againstDrizzle: 1.25,
  list: 1.2,
  /** A later page has a cursor to read and one more condition. */
  deepPage: 1.5,
  mean: 1.25,
  meanOnMysql: 1.3,
  workload: 2,
  /** `replace` locks against a racing `replace`, and the baseline does not. */
  replace: 3.5,
  coldStart: 1.25,
  recordBytes: 400,
  streamHeapMegabytes: 128,
  bulkHeapMegabytes: 256,
  /**
   * The limit as a multiple of the hand-written version's growth. Work that grew with the square of the size would give
   * 10.
   */
  growth: 1.5,
  /**
   * The limit on growth for ten times the calls. Loops have no hand-written version to offset garbage collection.
   * Quadratic work would give 100.
   */
  loop: 25,
  /**
   * The limit on the time for each row of a large call, against that of a smaller one. As for loops, it leaves room for
   * garbage collection. Quadratic work on ten times the rows would give 10.
   */
  perRow: 2.5,
  /** The limit on the memory for four times the schemas. Keeping everything for each would give 4. */
  moreSchemas: 2,
  refusalMs: 50,
  tenfold: 12,
  rebuild: 1.5,
} as const

export interface Verdict {
  readonly goal: string
  readonly measured: string
  readonly met: boolean
}

export function atMost(subject: string, ratio: number, limit: number, where = ''): Verdict {
  return {
    goal: `${subject}: at most ${limit}×`,
    measured: `${ratio.toFixed(2)}×${where && ` (${where})`}`,
    met: ratio <= limit,
  }
}
