/** The most that each figure may be. */
export const GOALS = {
  mean: 1.5,
  workload: 2,
  /** `replace` locks against a racing `replace`, and the floor does not. */
  replace: 3.5,
  coldStart: 1.25,
  recordBytes: 400,
  streamHeapMegabytes: 128,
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
