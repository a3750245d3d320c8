import { BASELINE, JOINERY, KYSELY, runningOn } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { shuffled } from '../data/random.ts'
import { standardSeed } from '../data/seeds.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { profiling, runChild } from '../processes.ts'
import { byContender } from '../report/by-contender.ts'
import { section, time } from '../report/format.ts'
import { median, pairedRatio } from '../statistics.ts'
import type { Part } from './part.ts'

/** From the first import to the first record, in a new process. */
export const cold: Part = async (options, databases) => {
  const { runs = 15 } = options
  const samples: Record<string, Record<string, number[] | undefined>> = {}
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects) {
    const starts: Record<string, number[]> = {}
    const flags = profiling(options, `cold-${dialect}`)
    await databases.with(dialect, standardSeed(dialect), async (store) => {
      const { address } = store.open()
      // The first round only brings each library's files into the system's cache.
      for (let run = 0; run <= runs; run++) {
        for (const contender of shuffled([BASELINE, ...runningOn(dialect, options.contenders)])) {
          const ms = await runChild<number>(
            'cold',
            { module: contender.module, address },
            contender === JOINERY ? flags : [],
          )
          starts[contender.name] = run === 0 ? [] : [...starts[contender.name], ms]
        }
      }
    })
    samples[dialect] = starts
    if (JOINERY.name in starts && KYSELY.name in starts) {
      const ratio = pairedRatio(starts[JOINERY.name], starts[KYSELY.name])
      verdicts.push(atMost(`${DIALECT_TITLES[dialect]}, cold start against Kysely`, ratio, GOALS.coldStart))
    }
  }
  const figures = byContender(
    options,
    ({ name }, dialect) => {
      const starts = samples[dialect][name]
      return starts && median(starts)
    },
    time,
  )
  return {
    markdown: section('Cold start', `From the first import to the first record, median of ${runs}.`, figures),
    verdicts,
    samples,
  }
}
