import { DIALECT_TITLES, type Dialect } from '../data/dialects.ts'
import { CHAIN_READS, TREE_READS, treeSeed } from '../data/features.ts'
import type { Verdict } from '../goals.ts'
import { count, section, table, time, times } from '../report/format.ts'
import type { Part } from './part.ts'
import { growthPerRow, inProportion, measureSizes, mediansOf, type Series } from './sized.ts'

const SHAPES = [
  { title: 'Wide trees', unit: 'nodes', children: 10, names: TREE_READS, sizes: [10_000, 100_000] },
  { title: 'Chains', unit: 'levels', children: 1, names: CHAIN_READS, sizes: [1000, 10_000] },
]

/** Reading a whole tree through a recursive association. */
export const trees: Part = async (options, databases) => {
  const samples: Record<string, Series[]> = {}
  const sections: string[] = []
  const verdicts: Verdict[] = []
  for (const { title, unit, children, names, sizes } of SHAPES) {
    const seed = (dialect: Dialect, size: number): string[] => treeSeed(dialect, size, children)
    samples[title] = await measureSizes({ child: 'trees', names, sizes, seed }, options, databases)
    const rows = samples[title].map((series) => [
      DIALECT_TITLES[series.dialect],
      series.name,
      series.statements.join('; '),
      ...mediansOf(series).map(time),
      times(growthPerRow(series)),
    ])
    const head = ['database', 'read', 'statements', ...sizes.map((size) => `${count(size)} ${unit}`), '× per row']
    sections.push(section(title, table(head, rows, 2)))
    verdicts.push(inProportion(title, samples[title]))
  }
  return { markdown: sections.join('\n\n'), verdicts, samples }
}
