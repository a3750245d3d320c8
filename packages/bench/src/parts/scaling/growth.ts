import { median, pairedRatio } from '../../statistics.ts'

export const RUNS = 5

/** Cold code would slow the small size most, and flatter the ratio. So both sizes first do the same amount of work. */
const SMALL_WARM_UPS = 10

/** The times of one operation at one size, and at ten times that. */
export interface Growth {
  readonly small: number[]
  readonly large: number[]
}

type Timer = () => Promise<number>

export async function measureGrowth(small: Timer, large: Timer, runs: number): Promise<Growth> {
  for (let run = 0; run < SMALL_WARM_UPS; run++) await small()
  await large()
  const growth: Growth = { small: [], large: [] }
  for (let run = 0; run < runs; run++) {
    growth.small.push(await small())
    growth.large.push(await large())
  }
  return growth
}

export const mediansOf = ({ small, large }: Growth): number[] => [median(small), median(large)]
export const growthOf = ({ small, large }: Growth): number => pairedRatio(large, small)
