import assert from 'node:assert/strict'
import type { Timing } from '../children/scaling.ts'
import type { Databases } from '../data/databases.ts'
import { DIALECT_TITLES, type Dialect } from '../data/dialects.ts'
import { editOf, OPERATIONS, type Operation, scaledSeed } from '../data/scaled.ts'
import { generate, OWNED } from '../data/seeds.ts'
import type { Access } from '../data/store.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import type { Options } from '../options.ts'
import { profiling, Worker } from '../processes.ts'
import { count, section, table, time, times } from '../report/format.ts'
import { median } from '../statistics.ts'
import type { Part } from './part.ts'

/** Cold code would slow the small size most, and flatter the ratio. So both sizes first do the same amount of work. */
const WARM_UPS = { small: 10, large: 1 }

interface Setting {
  readonly dialect: Dialect
  readonly indexed: boolean
}

interface Series extends Setting {
  readonly operation: Operation
  readonly small: Timing[]
  readonly large: Timing[]
}

type Timer = (operation: Operation) => Promise<Timing>

async function timeOnce(
  db: Access,
  worker: Worker<Operation, Timing>,
  size: number,
  operation: Operation,
): Promise<Timing> {
  if (operation === 'preload') return worker.ask(operation)
  const { before, after } = editOf(operation, size)
  await db.sql(db.address.dialect === 'postgres' ? `truncate ${OWNED}` : `delete from ${OWNED}`)
  await db.sql(generate(OWNED, before, '1, i'))
  await db.sql(`analyze ${OWNED}`)
  await db.tidy(OWNED)
  const timing = await worker.ask(operation)
  const stored = await db.sql(`select building_id from ${OWNED} where person_id = 1 order by 1`)
  assert.ok(stored.map((row) => row.building_id).join() === after.join(), `wrong links after ${operation}`)
  return timing
}

function measure(setting: Setting, runs: number, options: Options, databases: Databases): Promise<Series[]> {
  const { dialect, indexed } = setting
  function atSize<T>(size: number, use: (timer: Timer) => Promise<T>): Promise<T> {
    return databases.with(dialect, scaledSeed(dialect, size, indexed), async (store) => {
      const db = store.open()
      const flags = profiling(options, `scaling-${dialect}-${indexed ? 'unique' : 'none'}-${size}`)
      const worker = await Worker.start<Operation, Timing>('scaling', { address: db.address, size }, [
        '--expose-gc',
        ...flags,
      ])
      return use((operation) => timeOnce(db, worker, size, operation)).finally(() => worker.stop())
    })
  }
  async function takeTurns(small: Timer, large: Timer): Promise<Series[]> {
    const all: Series[] = []
    for (const operation of OPERATIONS) {
      for (let run = 0; run < WARM_UPS.small; run++) await small(operation)
      for (let run = 0; run < WARM_UPS.large; run++) await large(operation)
      const series: Series = { ...setting, operation, small: [], large: [] }
      for (let run = 0; run < runs; run++) {
        series.small.push(await small(operation))
        series.large.push(await large(operation))
      }
      all.push(series)
    }
    return all
  }
  return atSize(options.size, (small) => atSize(10 * options.size, (large) => takeTurns(small, large)))
}

const total = (timings: readonly Timing[]): number => median(timings.map(({ ms }) => ms))
const collector = (timings: readonly Timing[]): number => median(timings.map(({ collectorMs }) => collectorMs))
const rest = (timings: readonly Timing[]): number => median(timings.map(({ ms, collectorMs }) => ms - collectorMs))
const growth = ({ small, large }: Series): number => total(large) / total(small)
const indexOf = ({ indexed }: Setting): string => (indexed ? 'unique index' : 'no index')

/** Ten times the links or parents, in tables ten times as large. */
export const scaling: Part = async (options, databases) => {
  const { runs = 7, size } = options
  const samples: Series[] = []
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects) {
    const all: Series[] = []
    for (const indexed of [true, false]) all.push(...(await measure({ dialect, indexed }, runs, options, databases)))
    samples.push(...all)
    const [worst] = all.toSorted((a, b) => growth(b) - growth(a))
    const subject = `${DIALECT_TITLES[dialect]}, ten times the size`
    verdicts.push(atMost(subject, growth(worst), GOALS.tenfold, `${worst.operation}, ${indexOf(worst)}`))
  }
  const rows = samples.map((series) => [
    DIALECT_TITLES[series.dialect],
    indexOf(series),
    series.operation,
    time(total(series.small)),
    time(total(series.large)),
    times(growth(series)),
    [series.small, series.large].map((each) => `${Math.round((100 * collector(each)) / total(each))}%`).join(', '),
    times(rest(series.large) / rest(series.small)),
  ])
  const markdown = section(
    'Scaling',
    `One call on ${count(size)} and on ${count(10 * size)} links or parents, median of ${runs}.`,
    table(
      ['database', 'join table', 'operation', count(size), count(10 * size), '×', "collector's share", '× without it'],
      rows,
      3,
    ),
  )
  return { markdown, verdicts, samples }
}
