import assert from 'node:assert/strict'
import type { Databases } from '../../data/databases.ts'
import { DIALECT_TITLES, type Dialect } from '../../data/dialects.ts'
import { editOf, OPERATIONS, type Operation, scaledSeed, WAYS, type Way } from '../../data/scaled.ts'
import { generate, OWNED } from '../../data/seeds.ts'
import type { Access } from '../../data/store.ts'
import { atMost, GOALS, type Verdict } from '../../goals.ts'
import type { Options } from '../../options.ts'
import { profiling, Worker } from '../../processes.ts'
import { count, section, table, time, times } from '../../report/format.ts'
import type { Outcome } from '../part.ts'
import { type Growth, growthOf, measureGrowth, mediansOf, RUNS } from './growth.ts'

interface Setting {
  readonly dialect: Dialect
  readonly indexed: boolean
}

interface Series extends Setting, Readonly<Record<Way, Growth>> {
  readonly operation: Operation
}

type Timer = (by: Way, operation: Operation) => Promise<number>

async function timeOnce(
  db: Access,
  worker: Worker<Operation, number>,
  size: number,
  operation: Operation,
): Promise<number> {
  if (operation === 'preload') return worker.ask(operation)
  const { before, after } = editOf(operation, size)
  await db.sql(db.address.dialect === 'postgres' ? `truncate ${OWNED}` : `delete from ${OWNED}`)
  await db.sql(generate(OWNED, before, '1, i'))
  await db.sql(`analyze ${OWNED}`)
  await db.tidy(OWNED)
  const ms = await worker.ask(operation)
  const stored = await db.sql(`select building_id from ${OWNED} where person_id = 1 order by 1`)
  assert.ok(stored.map((row) => row.building_id).join() === after.join(), `wrong links after ${operation}`)
  return ms
}

function measure(setting: Setting, options: Options, databases: Databases): Promise<Series[]> {
  const { dialect, indexed } = setting
  function atSize<T>(size: number, use: (timer: Timer) => Promise<T>): Promise<T> {
    return databases.with(dialect, scaledSeed(dialect, size, indexed), async (store) => {
      const db = store.open()
      const flags = {
        hand: [],
        joinery: profiling(options, `scaling-${dialect}-${indexed ? 'unique' : 'none'}-${size}`),
      }
      const workers: Worker<Operation, number>[] = []
      try {
        for (const by of WAYS)
          workers.push(await Worker.start('links', { address: db.address, size, by }, ['--expose-gc', ...flags[by]]))
        return await use((by, operation) => timeOnce(db, workers[WAYS.indexOf(by)], size, operation))
      } finally {
        await Promise.all(workers.map((worker) => worker.stop()))
      }
    })
  }
  async function compare(small: Timer, large: Timer): Promise<Series[]> {
    const all: Series[] = []
    for (const operation of OPERATIONS) {
      const growth = (by: Way): Promise<Growth> =>
        measureGrowth(
          () => small(by, operation),
          () => large(by, operation),
          options.runs ?? RUNS,
        )
      all.push({ ...setting, operation, hand: await growth('hand'), joinery: await growth('joinery') })
    }
    return all
  }
  return atSize(options.size, (small) => atSize(10 * options.size, (large) => compare(small, large)))
}

/** Fixed costs can keep the hand-written version's growth below ten, and linear growth must not count as a miss. */
const excess = ({ joinery, hand }: Series): number => growthOf(joinery) / Math.max(10, growthOf(hand))
const indexOf = ({ indexed }: Setting): string => (indexed ? 'unique index' : 'no index')

/** Ten times the links or parents, in tables ten times as large. */
export async function links(options: Options, databases: Databases): Promise<Outcome> {
  const { size } = options
  const samples: Series[] = []
  const verdicts: Verdict[] = []
  for (const dialect of options.dialects) {
    const all: Series[] = []
    for (const indexed of [true, false]) all.push(...(await measure({ dialect, indexed }, options, databases)))
    samples.push(...all)
    const [worst] = all.toSorted((a, b) => excess(b) - excess(a))
    const subject = `${DIALECT_TITLES[dialect]}, growth at ten times the size against the hand-written version's`
    verdicts.push(atMost(subject, excess(worst), GOALS.growth, `${worst.operation}, ${indexOf(worst)}`))
  }
  const rows = samples.map((series) => [
    DIALECT_TITLES[series.dialect],
    indexOf(series),
    series.operation,
    ...mediansOf(series.joinery).map(time),
    times(growthOf(series.joinery)),
    times(growthOf(series.hand)),
  ])
  const markdown = section(
    'Links and parents',
    `One call on ${count(size)} and on ${count(10 * size)} of them, and how much longer the second takes.`,
    table(['database', 'join table', 'operation', count(size), count(10 * size), '×', '× by hand'], rows, 3),
  )
  return { markdown, verdicts, samples }
}
