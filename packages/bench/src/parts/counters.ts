import { DIALECT_TITLES } from '../data/dialects.ts'
import { countersSeed, PARENT_OPTIONS, WRITES } from '../data/features.ts'
import type { Verdict } from '../goals.ts'
import { count, section, table, time } from '../report/format.ts'
import type { Part } from './part.ts'
import { inProportion, measureSizes, mediansOf, type Series } from './sized.ts'

const SIZES = [1, 100, 10_000]

/** A large insert takes several statements with or without an option, so the goal is about those that the option adds. */
function fixedStatements(all: readonly Series[]): Verdict {
  const added = all.map((series, at) => {
    const plain = all[at - (at % PARENT_OPTIONS.length)]
    return { ...series, counts: series.statements.map((statements, size) => statements - plain.statements[size]) }
  })
  const growing = added.filter(({ counts }) => counts.some((each) => each > counts[0]))
  return {
    goal: 'A counter or a touch: adds no more statements to many rows than to one',
    measured:
      growing
        .map(({ dialect, name, counts }) => `${counts.join(', ')} (${DIALECT_TITLES[dialect]}, ${name})`)
        .join('; ') || `at most ${Math.max(...added.flatMap(({ counts }) => counts))}`,
    met: growing.length === 0,
  }
}

/** Writes with `counterCache` and with `touch`, beside the same writes with neither. */
export const counters: Part = async (options, databases) => {
  const names = WRITES.flatMap((write) => PARENT_OPTIONS.map((option) => `${write} ${option}`))
  const samples = await measureSizes({ child: 'counters', names, sizes: SIZES, seed: countersSeed }, options, databases)
  const rows = samples.map((series) => [
    DIALECT_TITLES[series.dialect],
    ...series.name.split(' '),
    series.statements.map(count).join('; '),
    ...mediansOf(series).map(time),
  ])
  const markdown = section(
    'Counted and touching writes',
    'The statements and the time of one call, by its number of rows.',
    table(['database', 'write', 'model', 'statements', ...SIZES.map(count)], rows, 3),
  )
  return { markdown, verdicts: [fixedStatements(samples), inProportion('Written rows', samples)], samples }
}
