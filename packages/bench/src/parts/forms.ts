import { DIALECT_TITLES } from '../data/dialects.ts'
import { FORMS, formsSeed, OVERSIZED_FORMS } from '../data/features.ts'
import { GOALS, type Verdict } from '../goals.ts'
import { count, section, table, time, times } from '../report/format.ts'
import type { Part } from './part.ts'
import { growthPerRow, inProportion, measureSizes, mediansOf, type Series } from './sized.ts'

const SIZES = [100, 1000, 5000]

function refusedAtOnce(all: readonly Series[]): Verdict {
  const [slowest] = all.toSorted((a, b) => mediansOf(b)[0] - mediansOf(a)[0])
  const [ms] = mediansOf(slowest)
  const statements = Math.max(...all.flatMap((series) => series.statements))
  return {
    goal: `An oversized form: refused within ${GOALS.refusalMs} ms, with no read or write`,
    measured: `${time(ms)} (${slowest.name}), ${statements} statements`,
    met: ms <= GOALS.refusalMs && statements === 0,
  }
}

/** Saving nested rows, and refusing forms that are past a limit. */
export const forms: Part = async (options, databases) => {
  const plan = { child: 'forms', seed: formsSeed }
  const saved = await measureSizes({ ...plan, names: FORMS, sizes: SIZES }, options, databases)
  // A refusal reads no row, so one database is enough.
  const onOne = { ...options, dialects: options.dialects.slice(0, 1) }
  const refused = await measureSizes({ ...plan, names: OVERSIZED_FORMS, sizes: [1] }, onOne, databases)
  const rows = saved.map((series) => [
    DIALECT_TITLES[series.dialect],
    series.name,
    series.statements.map(count).join('; '),
    ...mediansOf(series).map(time),
    times(growthPerRow(series)),
  ])
  const markdown = [
    section(
      'Nested rows',
      'The statements and the time of one form, by its number of rows.',
      table(['database', 'call', 'statements', ...SIZES.map(count), '× per row'], rows, 2),
    ),
    section(
      'Oversized forms',
      table(
        ['', 'refused in'],
        refused.map((series) => [series.name, ...mediansOf(series).map(time)]),
      ),
    ),
  ].join('\n\n')
  // Each step has a verdict, so that 1,000 rows are judged too.
  const smaller = saved.map((series) => ({ ...series, sizes: SIZES.slice(0, -1) }))
  return {
    markdown,
    verdicts: [inProportion('Nested rows', smaller), inProportion('Nested rows', saved), refusedAtOnce(refused)],
    samples: { saved, refused },
  }
}
