import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../paths.ts'

const PAGE = join(ROOT, 'docs/performance.md')
const CHART = 'performance.svg'

/** The page's text on either side of one block of figures. */
export function around(block: string): { before: string; after: string } {
  const page = readFileSync(PAGE, 'utf8')
  const [opening, closing] = [`<!-- ${block}:start -->`, `<!-- ${block}:end -->`]
  const start = page.indexOf(opening)
  const end = page.indexOf(closing, start)
  if (start < 0 || end < 0)
    throw new Error(`docs/performance.md needs ${opening} and then ${closing}, to hold figures.`)
  return { before: page.slice(0, start + opening.length), after: page.slice(end) }
}

/** Replaces one block of the page, and leaves the others. */
export function writeBlock(block: string, markdown: string, chart?: string): void {
  const { before, after } = around(block)
  if (chart) writeFileSync(join(PAGE, '..', CHART), chart)
  const picture = `![Each library's time as a multiple of raw driver code. The tables below hold the figures.](${CHART})`
  writeFileSync(PAGE, [before, ...(chart ? [picture] : []), markdown, after].join('\n\n'))
}
