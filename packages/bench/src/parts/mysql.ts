import { DRIZZLE } from '../contenders.ts'
import { applicationSeed } from '../data/application-seed.ts'
import { standardSeed } from '../data/seeds.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { times } from '../report/format.ts'
import { describeStandings } from '../report/standings.ts'
import { rowOf, type Standings, samplesOf, standingsOf } from '../workloads/standings.ts'
import { namesIn, SUITES, type SuiteName } from '../workloads/suites.ts'
import { type Contest, takeTurns } from '../workloads/turns.ts'
import type { Part } from './part.ts'

const TITLES: Record<SuiteName, string> = {
  application: 'the application',
  select: 'plain data',
  workloads: 'single operations',
}

function judge(standings: Standings): Verdict[] {
  const [ours, theirs] = [rowOf(standings)?.mean, rowOf(standings, DRIZZLE)?.mean]
  if (ours === undefined) return []
  if (standings.suite === 'workloads')
    return [atMost('MySQL, mean of nine against the baseline', ours, GOALS.meanOnMysql)]
  if (theirs === undefined) return []
  const measured = `${times(ours)}× (Drizzle ${times(theirs)}×)`
  return [{ goal: "MySQL, the application's mean: below Drizzle's", measured, met: ours < theirs }]
}

/** The three parts in which the contenders take turns, on MySQL. */
export const mysql: Part = async (options, databases) => {
  const all: Standings[] = []
  for (const suite of Object.keys(SUITES) as SuiteName[]) {
    if (namesIn(suite, options.workloads).length === 0) continue
    const contest: Contest = { suite, dialect: 'mysql' }
    const seed = suite === 'workloads' ? standardSeed('mysql') : applicationSeed('mysql')
    const timings = await databases.with('mysql', seed, (store) => takeTurns(contest, store, options))
    all.push({ ...standingsOf(contest, timings), place: `MySQL: ${TITLES[suite]}` })
  }
  if (all.length === 0) return undefined
  return { markdown: all.map(describeStandings).join('\n\n'), verdicts: all.flatMap(judge), samples: samplesOf(all) }
}
