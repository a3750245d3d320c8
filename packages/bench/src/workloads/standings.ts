import type { Contender } from '../contenders.ts'
import type { Dialect } from '../data/dialects.ts'
import { geometricMean, median, pairedRatio } from '../statistics.ts'
import { NINE, type WorkloadName } from './workloads.ts'

/** One contender's time for each workload, in each round. */
export interface Timings {
  readonly contender: Contender
  readonly rounds: ReadonlyMap<WorkloadName, number[]>
}

export interface Standing {
  readonly contender: Contender
  /** Multiples of the floor, in the order of `workloads`. */
  readonly ratios: readonly number[]
  /** Only if all nine ran. */
  readonly mean: number | undefined
}

export interface Standings {
  readonly dialect: Dialect
  readonly workloads: readonly WorkloadName[]
  readonly floorMs: readonly number[]
  readonly rows: readonly Standing[]
}

export function standingsOf(dialect: Dialect, [floor, ...others]: readonly Timings[]): Standings {
  const workloads = [...floor.rounds.keys()]
  const base = [...floor.rounds.values()]
  const rows = others.map(({ contender, rounds }) => {
    const ratios = [...rounds.values()].map((samples, at) => pairedRatio(samples, base[at]))
    const nine = ratios.filter((_, at) => NINE.includes(workloads[at]))
    return { contender, ratios, mean: nine.length === NINE.length ? geometricMean(nine) : undefined }
  })
  return { dialect, workloads, floorMs: base.map(median), rows }
}
