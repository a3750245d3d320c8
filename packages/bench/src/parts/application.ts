import { CONTROL, DRIZZLE, JOINERY } from '../contenders.ts'
import { applicationSeed } from '../data/application-seed.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { section, table } from '../report/format.ts'
import { describeStandings } from '../report/standings.ts'
import { median, pairedRatio } from '../statistics.ts'
import { rowOf, type Standings, samplesOf, standingsOf } from '../workloads/standings.ts'
import { namesIn } from '../workloads/suites.ts'
import { type Contest, takeTurns } from '../workloads/turns.ts'
import type { Part } from './part.ts'

const DELAY_MS = 2

function describeRoundTrips({ workloads, timings }: Standings): string {
  const rows = timings
    .filter(({ contender }) => contender !== CONTROL)
    .map(({ contender, roundTrips }) => [
      contender.title,
      ...[...roundTrips.values()].map((trips) => String(Number(median(trips).toFixed(1)))),
    ])
  return section(
    'Round trips',
    'Those that one operation waits for, one after another, as the relay counts them.',
    table(['', ...workloads], rows),
  )
}

function judge(standings: Standings): Verdict[] {
  const { dialect, place, workloads, timings } = standings
  const ours = rowOf(standings)
  const [own, theirs] = [JOINERY, DRIZZLE].map((each) => timings.find(({ contender }) => contender === each)?.rounds)
  if (!ours || dialect !== 'postgres') return []
  const verdicts: Verdict[] = []
  if (ours.mean)
    verdicts.push(atMost(`${place}, the application's mean against the baseline`, ours.mean, GOALS.application))
  if (own && theirs) {
    const ratios = workloads.map((name) => pairedRatio(own.get(name) ?? [], theirs.get(name) ?? []))
    const worst = Math.max(...ratios)
    const subject = `${place}, each of the application's workloads against Drizzle`
    verdicts.push(atMost(subject, worst, GOALS.againstDrizzle, workloads[ratios.indexOf(worst)]))
  }
  return verdicts
}

/** What the requests of an application do, with the database near and far. */
export const application: Part = async (options, databases) => {
  if (namesIn('application', options.workloads).length === 0) return undefined
  const all: Standings[] = []
  for (const dialect of options.dialects.toReversed()) {
    const near: Contest = { suite: 'application', dialect }
    await databases.with(dialect, applicationSeed(dialect), async (store) => {
      for (const contest of dialect === 'postgres' ? [near, { ...near, delayMs: DELAY_MS }] : [near])
        all.push(standingsOf(contest, await takeTurns(contest, store, options)))
    })
  }
  const sections = all.flatMap((standings) => [
    describeStandings(standings),
    ...(standings.delayMs ? [describeRoundTrips(standings)] : []),
  ])
  return { markdown: sections.join('\n\n'), verdicts: all.flatMap(judge), samples: samplesOf(all) }
}
