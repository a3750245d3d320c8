import type { Sample } from '../children/cases.ts'
import type { Databases } from '../data/databases.ts'
import { DIALECT_TITLES, type Dialect } from '../data/dialects.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import type { Options } from '../options.ts'
import { profiling, Worker } from '../processes.ts'
import { count } from '../report/format.ts'
import { median, pairedRatio } from '../statistics.ts'

const RUNS = 3
const MOST_WARM_UPS = 20

/** The cases of one file of children/, and the sizes to run them at, in ascending order. */
export interface Plan {
  readonly child: string
  readonly names: readonly string[]
  readonly sizes: readonly number[]
  seed(dialect: Dialect, size: number): string[]
}

/** One case on one database. `ms` and `statements` have an entry for each size. */
export interface Series {
  readonly dialect: Dialect
  readonly name: string
  readonly sizes: readonly number[]
  readonly ms: number[][]
  /** The most that any run sent. */
  readonly statements: number[]
}

type CaseWorker = Worker<string, Sample>

async function takeTurns(workers: readonly CaseWorker[], series: Series, runs: number): Promise<Series> {
  const { name, sizes, ms, statements } = series
  // Cold code would slow a small size most, and flatter the growth. So it warms up more often.
  for (const [at, worker] of workers.entries())
    for (let run = Math.min(MOST_WARM_UPS, Math.max(...sizes) / sizes[at]); run > 0; run--) await worker.ask(name)
  for (let run = 0; run < runs; run++) {
    for (const [at, worker] of workers.entries()) {
      const sample = await worker.ask(name)
      ms[at] = [...(ms[at] ?? []), sample.ms]
      statements[at] = Math.max(statements[at] ?? 0, sample.statements)
    }
  }
  return series
}

/** Runs each case at each size. A size has a process and a database of its own. */
export async function measureSizes(plan: Plan, options: Options, databases: Databases): Promise<Series[]> {
  const { child, names, sizes, seed } = plan
  const all: Series[] = []
  async function measure(dialect: Dialect, workers: readonly CaseWorker[]): Promise<void> {
    if (workers.length === sizes.length) {
      for (const name of names)
        all.push(await takeTurns(workers, { dialect, name, sizes, ms: [], statements: [] }, options.runs ?? RUNS))
      return
    }
    const size = sizes[workers.length]
    await databases.with(dialect, seed(dialect, size), async (store) => {
      const flags = ['--expose-gc', ...profiling(options, `${child}-${dialect}-${size}-of-${sizes.at(-1)}`)]
      const worker: CaseWorker = await Worker.start(child, { address: store.open().address, size }, flags)
      await measure(dialect, [...workers, worker]).finally(() => worker.stop())
    })
  }
  for (const dialect of options.dialects) await measure(dialect, [])
  return all
}

export const mediansOf = ({ ms }: Series): number[] => ms.map((samples) => median(samples))

/** The time for each row at the largest size, as a multiple of that at the size before. */
export function growthPerRow({ sizes, ms }: Series): number {
  const [small, large] = [sizes.length - 2, sizes.length - 1]
  return pairedRatio(ms[large], ms[small]) / (sizes[large] / sizes[small])
}

/** Holds the case that grows most against the goal. */
export function inProportion(subject: string, all: readonly Series[]): Verdict {
  const [worst] = all.toSorted((a, b) => growthPerRow(b) - growthPerRow(a))
  const [small, large] = worst.sizes.slice(-2).map(count)
  const where = `${DIALECT_TITLES[worst.dialect]}, ${worst.name}`
  return atMost(
    `${subject}, time for each of ${large} against each of ${small}`,
    growthPerRow(worst),
    GOALS.perRow,
    where,
  )
}
