import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Outcome } from '../parts/part.ts'
import { ROOT } from '../paths.ts'
import { section, table } from './format.ts'

const PAGE = join(ROOT, 'docs/performance.md')
const CHART = 'performance.svg'
const START = '<!-- results:start -->'
const END = '<!-- results:end -->'

/** The text on either side of the results. */
export function readPage(): { before: string; after: string } {
  const page = readFileSync(PAGE, 'utf8')
  const start = page.indexOf(START)
  const end = page.indexOf(END, start)
  if (start < 0 || end < 0) throw new Error(`docs/performance.md needs ${START} and then ${END}, to hold the results.`)
  return { before: page.slice(0, start + START.length), after: page.slice(end) }
}

/** Replaces all of the results, so that the page never mixes two runs. */
export function writePage(outcomes: readonly Outcome[], environment: string): void {
  const { before, after } = readPage()
  const chart = outcomes.find((outcome) => outcome.chart)?.chart
  if (chart) writeFileSync(join(PAGE, '..', CHART), chart)
  const verdicts = outcomes.flatMap((outcome) => outcome.verdicts)
  const goals = verdicts.map(({ goal, measured, met }) => [goal, measured, met ? 'met' : '**missed**'])
  const blocks = [
    ...(chart
      ? [`![Each library's time as a multiple of raw driver code. The tables below hold the figures.](${CHART})`]
      : []),
    ...outcomes.map(({ markdown }) => markdown),
    section('Goals', table(['goal', 'measured', ''], goals, 3)),
    environment,
  ]
  writeFileSync(PAGE, [before, ...blocks, after].join('\n\n'))
}
