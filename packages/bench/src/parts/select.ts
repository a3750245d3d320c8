import { JOINERY } from '../contenders.ts'
import { applicationSeed } from '../data/application-seed.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { times } from '../report/format.ts'
import { describeStandings } from '../report/standings.ts'
import { pairedRatio } from '../statistics.ts'
import { rowOf, type Standings, samplesOf, standingsOf } from '../workloads/standings.ts'
import { namesIn } from '../workloads/suites.ts'
import { type Contest, takeTurns } from '../workloads/turns.ts'
import type { Part } from './part.ts'

function deepAgainstFirst({ timings }: Standings): number | undefined {
  const rounds = timings.find(({ contender }) => contender === JOINERY)?.rounds
  const [first, deep] = [rounds?.get('firstPage'), rounds?.get('deepPage')]
  return first && deep && pairedRatio(deep, first)
}

/** Plain data for a screen, and pages by cursor. */
export const select: Part = async (options, databases) => {
  if (namesIn('select', options.workloads).length === 0) return undefined
  const all: Standings[] = []
  const blocks: string[] = []
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects.toReversed()) {
    const contest: Contest = { suite: 'select', dialect }
    const timings = await databases.with(dialect, applicationSeed(dialect), (store) =>
      takeTurns(contest, store, options),
    )
    const standings = standingsOf(contest, timings)
    const { place, workloads } = standings
    all.push(standings)
    blocks.push(describeStandings(standings))
    const list = rowOf(standings)?.ratios[workloads.indexOf('list')]
    if (list) verdicts.push(atMost(`${place}, a selected list against the baseline`, list, GOALS.list))
    const deep = deepAgainstFirst(standings)
    if (deep) {
      blocks.push(`Joinery's deep page takes ${times(deep)}× the time of its first.`)
      verdicts.push(atMost(`${place}, a deep page against the first`, deep, GOALS.deepPage))
    }
  }
  return { markdown: blocks.join('\n\n'), verdicts, samples: samplesOf(all) }
}
