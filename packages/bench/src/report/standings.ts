import { CONTROL } from '../contenders.ts'
import { rowOf, type Standings } from '../workloads/standings.ts'
import { averagedIn } from '../workloads/suites.ts'
import { section, table, time, times } from './format.ts'

function peerWins(standings: Standings): string[] {
  const { workloads, rows } = standings
  const ours = rowOf(standings)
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
  const { suite, place, workloads, baselineMs, rows } = standings
  const hasMean = rows[0].mean !== undefined
  // The mean follows the workloads that it covers.
  const covered = averagedIn(suite).length
  const line = (label: string, cells: readonly string[], mean: string): string[] =>
    hasMean ? [label, ...cells.slice(0, covered), mean, ...cells.slice(covered)] : [label, ...cells]
  const control = rowOf(standings, CONTROL)?.ratios ?? []
  const noise = Math.max(...control.map((ratio) => Math.abs(ratio - 1)))
  return section(
    `On ${place}`,
    table(line('× raw driver', workloads, 'mean'), [
      line('raw driver (time)', baselineMs.map(time), ''),
      ...rows.map(({ contender, ratios, mean }) =>
        line(contender.title, ratios.map(times), mean ? `**${times(mean)}**` : ''),
      ),
    ]),
    `The control is at most ${Math.round(noise * 100)}% from 1.00, which is the noise of a cell.`,
    ...peerWins(standings),
  )
}
