import type { Outcome, Part } from '../part.ts'
import { bulk } from './bulk.ts'
import { links } from './links.ts'
import { loops } from './loops.ts'

/** Whether time and memory grow with the work, and no faster. */
export const scaling: Part = async (options, databases) => {
  const outcomes: Record<string, Outcome> = {}
  for (const [name, measure] of Object.entries({ links, loops, bulk }))
    outcomes[name] = await measure(options, databases)
  const all = Object.values(outcomes)
  return {
    markdown: all.map(({ markdown }) => markdown).join('\n\n'),
    verdicts: all.flatMap(({ verdicts }) => verdicts),
    samples: Object.fromEntries(Object.entries(outcomes).map(([name, { samples }]) => [name, samples])),
  }
}
