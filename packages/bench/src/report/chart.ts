import { CONTENDERS, CONTROL, type Contender, JOINERY } from '../contenders.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import type { Standing, Standings } from '../workloads/standings.ts'
import { times } from './format.ts'
import { element, line, note, picture, text } from './svg.ts'

const MARGIN = 24
const PANEL = 440
const LABELS = 140
const PLOT = 260
const ROW = 24
const TITLE = 'Time as a multiple of hand-written driver code'

/** In the order of `CONTENDERS`. Each colour shows on white and on black, and a shape tells them apart without it. */
const STYLES = [
  { fill: '#e8590c', d: 'M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0' },
  { fill: '#2f9e8f', d: 'M-4-4h8v8h-8z' },
  { fill: '#4c8bf5', d: 'M0-5l5 5-5 5-5-5z' },
  { fill: '#8b949e', d: 'M0-5l5 9h-10z' },
  { fill: '#b074d9', d: 'M0 5l5-9h-10z' },
]

const styleOf = (contender: Contender): (typeof STYLES)[number] => STYLES[CONTENDERS.indexOf(contender)]

const marker = (contender: Contender, x: number, y: number): string =>
  element('path', { ...styleOf(contender), transform: `translate(${x.toFixed(1)} ${y})` })

const meanOf = ({ mean }: Standing): number => mean ?? 0

/** The mean of each contender, from zero. The markers beside the names are the legend of the dots. */
function bars(rows: readonly Standing[], left: number, top: number, longest: number): string[] {
  const x = (ratio: number): number => left + LABELS + (ratio / longest) * (PLOT - 40)
  const bottom = top + rows.length * ROW
  return [
    ...rows
      .toSorted((a, b) => meanOf(a) - meanOf(b))
      .flatMap((row, at) => {
        const { contender } = row
        const y = top + (at + 0.5) * ROW
        const weight = { 'font-weight': contender === JOINERY ? 'bold' : 'normal' }
        const { fill } = styleOf(contender)
        return [
          marker(contender, left + 6, y),
          text(left + 18, y + 4.5, contender.title, weight),
          element('rect', { x: x(0), y: y - 8, width: x(meanOf(row)) - x(0), height: 16, rx: 2, fill }),
          text(Math.max(x(meanOf(row)), x(1)) + 6, y + 4.5, `${times(meanOf(row))}×`, weight),
        ]
      }),
    line(x(1), top, x(1), bottom + 2, { strong: true }),
    note(x(1), bottom + 15, 'raw driver', { 'text-anchor': 'middle' }),
  ]
}

/** Every workload, on a scale of doublings. */
function dots({ workloads, rows }: Standings, left: number, top: number, [low, high]: number[]): string[] {
  const x = (ratio: number): number => left + LABELS + ((Math.log2(ratio) - low) / (high - low)) * PLOT
  const bottom = top + workloads.length * ROW
  const first = Math.ceil(low)
  const ticks = Array.from({ length: high - first + 1 }, (_, at) => 2 ** (first + at))
  return [
    ...ticks.flatMap((tick) => [
      line(x(tick), top, x(tick), bottom, { strong: tick === 1 }),
      note(x(tick), bottom + 15, `${tick}×`, { 'text-anchor': 'middle' }),
    ]),
    ...workloads.flatMap((name, at) => {
      const y = top + (at + 0.5) * ROW
      // Joinery is the largest marker and comes first, so that it hides no peer.
      const markers = rows.map(({ contender, ratios }) => marker(contender, x(ratios[at]), y))
      return [text(left, y + 4.5, name), line(left + LABELS, y, left + LABELS + PLOT, y), ...markers]
    }),
  ]
}

/** A panel for each database, on common scales. Gives nothing unless the nine workloads ran. */
export function drawChart(all: readonly Standings[]): string | undefined {
  const panels = all.map((each) => ({ ...each, rows: each.rows.filter(({ contender }) => contender !== CONTROL) }))
  const rows = panels.flatMap((panel) => panel.rows)
  if (rows[0]?.mean === undefined) return undefined
  const doublings = rows.flatMap(({ ratios }) => ratios.map(Math.log2))
  const scale = [Math.min(0, ...doublings) - 0.2, Math.ceil(Math.max(1, ...doublings))]
  const longest = Math.max(1, ...rows.map(meanOf))
  const barsTop = 116
  const dotsTop = barsTop + Math.max(...panels.map((panel) => panel.rows.length)) * ROW + 56
  return picture(MARGIN + panels.length * PANEL, dotsTop + panels[0].workloads.length * ROW + 38, TITLE, [
    text(MARGIN, 34, TITLE, { 'font-size': 17, 'font-weight': 'bold' }),
    note(MARGIN, 53, 'Lower is better.'),
    ...panels.flatMap((panel, at) => {
      const left = MARGIN + at * PANEL
      return [
        text(left, barsTop - 28, DIALECT_TITLES[panel.dialect], { 'font-size': 15, 'font-weight': 'bold' }),
        note(left, barsTop - 9, 'Geometric mean of the nine workloads from find to replace'),
        ...bars(panel.rows, left, barsTop, longest),
        note(left, dotsTop - 9, 'Each workload, on a logarithmic scale'),
        ...dots(panel, left, dotsTop, scale),
      ]
    }),
  ])
}
