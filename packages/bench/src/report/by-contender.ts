import { BASELINE, type Contender, JOINERY } from '../contenders.ts'
import { DIALECT_TITLES, type Dialect } from '../data/dialects.ts'
import type { Options } from '../options.ts'
import { table } from './format.ts'

/** A table with one figure for each contender and database, lower being better, and the cells where a peer wins. */
export function byContender(
  { contenders, dialects }: Options,
  figure: (contender: Contender, dialect: Dialect) => number | undefined,
  format: (value: number) => string,
): string {
  const rows = [BASELINE, ...contenders].map((contender) => [
    contender.title,
    ...dialects
      .map((dialect) => figure(contender, dialect))
      .map((value) => (value === undefined ? 'n/a' : format(value))),
  ])
  const wins = dialects.flatMap((dialect) => {
    const ours = figure(JOINERY, dialect) ?? 0
    const ahead = contenders.filter((contender) => contender.peer && (figure(contender, dialect) ?? Infinity) < ours)
    return ahead.length > 0
      ? [`On ${DIALECT_TITLES[dialect]}, ahead of Joinery: ${ahead.map(({ title }) => title).join(', ')}.`]
      : []
  })
  const figures = table(['', ...dialects.map((dialect) => DIALECT_TITLES[dialect])], rows)
  return wins.length > 0 ? `${figures}\n\n${wins.join('\n')}` : figures
}
