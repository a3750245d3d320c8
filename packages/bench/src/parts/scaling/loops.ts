import type { LoopRequest } from '../../children/loops.ts'
import { applicationTables, inserts } from '../../data/application-seed.ts'
import { AUTHORS, article, author } from '../../data/articles.ts'
import type { Databases } from '../../data/databases.ts'
import { LOOPS } from '../../data/scaled.ts'
import { atMost, GOALS } from '../../goals.ts'
import type { Options } from '../../options.ts'
import { profiling, Worker } from '../../processes.ts'
import { count, section, table, time, times } from '../../report/format.ts'
import type { Outcome } from '../part.ts'
import { type Growth, growthOf, measureGrowth, mediansOf, RUNS } from './growth.ts'

const SIZES = [1000, 10_000]

/** Calls that are quick alone, and must stay so in a loop. They send no statement, so one database is enough. */
export async function loops(options: Options, databases: Databases): Promise<Outcome> {
  const {
    runs = RUNS,
    dialects: [dialect],
  } = options
  const seed = [
    ...applicationTables(dialect),
    ...inserts('authors', AUTHORS, author),
    ...inserts('articles', 1, article),
  ]
  const samples: Record<string, Growth> = {}
  await databases.with(dialect, seed, async (store) => {
    const flags = ['--expose-gc', ...profiling(options, 'scaling-loops')]
    const worker = await Worker.start<LoopRequest, number>('loops', store.open().address, flags)
    try {
      for (const loop of LOOPS) {
        // Both sizes make as many calls on the clock, so that pauses and collections weigh on them alike.
        const [small, large] = SIZES.map((calls) => () => worker.ask({ loop, calls, repeats: SIZES[1] / calls }))
        samples[loop] = await measureGrowth(small, large, runs)
      }
    } finally {
      await worker.stop()
    }
  })
  const results = Object.entries(samples)
  const markdown = section(
    'Calls in a loop',
    table(
      ['', ...SIZES.map((calls) => `${count(calls)} calls`), '×'],
      results.map(([loop, growth]) => [loop, ...mediansOf(growth).map(time), times(growthOf(growth))]),
    ),
  )
  const verdicts = results.map(([loop, growth]) =>
    atMost(`Ten times the calls of ${loop}`, growthOf(growth), GOALS.loop),
  )
  return { markdown, verdicts, samples }
}
