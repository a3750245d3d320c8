import { standardSeed } from '../data/seeds.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { drawChart } from '../report/chart.ts'
import { times } from '../report/format.ts'
import { describeStandings } from '../report/standings.ts'
import { rowOf, type Standings, samplesOf, standingsOf } from '../workloads/standings.ts'
import { namesIn } from '../workloads/suites.ts'
import { type Contest, takeTurns } from '../workloads/turns.ts'
import type { Part } from './part.ts'

/** A goal is judged only if its figures were measured. */
function judge(standings: Standings): Verdict[] {
  const { place: on, workloads, rows } = standings
  const ours = rowOf(standings)
  if (!ours) return []
  const verdicts: Verdict[] = []
  if (ours.mean !== undefined) {
    verdicts.push(atMost(`${on}, mean of nine against the baseline`, ours.mean, GOALS.mean))
    const [best] = rows.filter(({ contender }) => contender.peer).sort((a, b) => Number(a.mean) - Number(b.mean))
    if (best?.mean !== undefined) {
      verdicts.push({
        goal: `${on}, mean of nine: below every peer's`,
        measured: `${times(ours.mean)}× (${best.contender.title} ${times(best.mean)}×)`,
        met: ours.mean < best.mean,
      })
    }
  }
  const cells = workloads.map((name, at) => ({ name, ratio: ours.ratios[at] }))
  const others = cells.filter(({ name }) => name !== 'replace' && name !== 'filters')
  const [worst] = others.sort((a, b) => b.ratio - a.ratio)
  if (worst) verdicts.push(atMost(`${on}, each workload from find to create`, worst.ratio, GOALS.workload, worst.name))
  for (const { name, ratio } of cells) {
    if (name === 'replace') verdicts.push(atMost(`${on}, replace`, ratio, GOALS.replace))
    if (name === 'filters') verdicts.push(atMost(`${on}, filters`, ratio, GOALS.workload))
  }
  return verdicts
}

/** Single operations on narrow rows, where a library's own cost shows most. */
export const workloads: Part = async (options, databases) => {
  if (namesIn('workloads', options.workloads).length === 0) return undefined
  const all: Standings[] = []
  for (const dialect of options.dialects) {
    const contest: Contest = { suite: 'workloads', dialect }
    const timings = await databases.with(dialect, standardSeed(dialect), (store) => takeTurns(contest, store, options))
    all.push(standingsOf(contest, timings))
  }
  return {
    markdown: all.map(describeStandings).join('\n\n'),
    verdicts: all.flatMap(judge),
    samples: samplesOf(all),
    chart: drawChart(all),
  }
}
