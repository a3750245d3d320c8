import { type Contender, JOINERY } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { geometricMean, median, pairedRatio } from '../statistics.ts'
import { averagedIn, type WorkloadName } from './suites.ts'
import type { Contest, Timings } from './turns.ts'

export interface Standing {
  readonly contender: Contender
  /** Multiples of the baseline, in the order of `workloads`. */
  readonly ratios: readonly number[]
  /** The mean is set only if all the workloads that it covers ran. */
  readonly mean: number | undefined
}

export interface Standings extends Contest {
  /** The database, and its distance if that is not loopback. */
  readonly place: string
  readonly workloads: readonly WorkloadName[]
  readonly baselineMs: readonly number[]
  readonly rows: readonly Standing[]
  readonly timings: readonly Timings[]
}

export function standingsOf(contest: Contest, timings: readonly Timings[]): Standings {
  const [baseline, ...others] = timings
  const workloads = [...baseline.rounds.keys()]
  const base = [...baseline.rounds.values()]
  const averaged = averagedIn(contest.suite)
  const rows = others.map(({ contender, rounds }) => {
    const ratios = [...rounds.values()].map((samples, at) => pairedRatio(samples, base[at]))
    const covered = ratios.filter((_, at) => averaged.includes(workloads[at]))
    const complete = covered.length > 0 && covered.length === averaged.length
    return { contender, ratios, mean: complete ? geometricMean(covered) : undefined }
  })
  const place = DIALECT_TITLES[contest.dialect] + (contest.delayMs ? `, ${contest.delayMs} ms away` : '')
  return { ...contest, place, workloads, baselineMs: base.map(median), rows, timings }
}

export const rowOf = ({ rows }: Standings, contender = JOINERY): Standing | undefined =>
  rows.find((row) => row.contender === contender)

/** Every sample, by place, contender and workload. */
export const samplesOf = (all: readonly Standings[]): unknown =>
  Object.fromEntries(
    all.map(({ place, timings }) => [
      place,
      Object.fromEntries(timings.map(({ contender, rounds }) => [contender.name, Object.fromEntries(rounds)])),
    ]),
  )
