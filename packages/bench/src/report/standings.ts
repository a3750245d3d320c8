import { CONTROL, JOINERY } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import type { Standings } from '../workloads/standings.ts'
import { NINE } from '../workloads/workloads.ts'
import { section, table, time, times } from './format.ts'

function peerWins({ workloads, rows }: Standings): string[] {
  const ours = rows.find(({ contender }) => contender === JOINERY)
  const peers = rows.filter(({ contender }) => contender.peer)
  if (!ours || peers.length === 0) return []
  const wins = workloads.flatMap((name, at) => {
    const faster = peers.filter(({ ratios }) => ratios[at] < ours.ratios[at])
    const cells = faster.map(({ contender, ratios }) => `${contender.title} ${times(ratios[at])}`)
    return cells.length > 0 ? [`- \`${name}\`: ${cells.join(', ')}, against Joinery's ${times(ours.ratios[at])}`] : []
  })
  return [wins.length > 0 ? `Where a peer is faster:\n\n${wins.join('\n')}` : 'No peer is faster in any cell.']
}

export function describeStandings(standings: Standings): string {
  const { dialect, workloads, floorMs, rows } = standings
  const hasMean = rows[0].mean !== undefined
  // The mean follows the nine that it covers, and `filters` comes after it.
  const line = (label: string, cells: readonly string[], mean: string): string[] =>
    hasMean ? [label, ...cells.slice(0, NINE.length), mean, ...cells.slice(NINE.length)] : [label, ...cells]
  const control = rows.find(({ contender }) => contender === CONTROL)?.ratios ?? []
  const noise = Math.max(...control.map((ratio) => Math.abs(ratio - 1)))
  return section(
    `Workloads on ${DIALECT_TITLES[dialect]}`,
    table(line('× raw driver', workloads, 'mean of nine'), [
      line('raw driver (time)', floorMs.map(time), ''),
      ...rows.map(({ contender, ratios, mean }) =>
        line(contender.title, ratios.map(times), mean ? `**${times(mean)}**` : ''),
      ),
    ]),
    `Lower is better. The control is at most ${Math.round(noise * 100)}% from 1.00, which is the noise of a cell.`,
    ...peerWins(standings),
  )
}

/** A goal is judged only if its figures were measured. */
export function judgeStandings({ dialect, workloads, rows }: Standings): Verdict[] {
  const ours = rows.find(({ contender }) => contender === JOINERY)
  if (!ours) return []
  const on = DIALECT_TITLES[dialect]
  const verdicts: Verdict[] = []
  if (ours.mean !== undefined) {
    verdicts.push(atMost(`${on}, mean of nine against the floor`, ours.mean, GOALS.mean))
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
