/** The most that each figure may be. */
export const GOALS = {
  application: 1.5,
  againstDrizzle: 1.25,
  list: 1.2,
  /** A later page has a cursor to read and one more condition. */
  deepPage: 1.5,
  mean: 1.25,
  workload: 2,
  /** `replace` locks against a racing `replace`, and the floor does not. */
  replace: 3.5,
  coldStart: 1.25,
  recordBytes: 400,
  streamHeapMegabytes: 128,
  bulkHeapMegabytes: 256,
  /** Against the growth of the hand-written version. Work that grew with the square of the size would give 10. */
  growth: 1.5,
  /** For ten times the calls, which have no hand-written version to allow for the collector. A square would give 100. */
  loop: 25,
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
