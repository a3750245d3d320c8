import assert from 'node:assert/strict'
import type { Databases } from '../../data/databases.ts'
import { DIALECT_TITLES } from '../../data/dialects.ts'
import { tables } from '../../data/seeds.ts'
import { GOALS, type Verdict } from '../../goals.ts'
import type { Options } from '../../options.ts'
import { profiling, runChild, unlessOutOfMemory } from '../../processes.ts'
import { count, section, table, time } from '../../report/format.ts'
import type { Outcome } from '../part.ts'

/** The largest `insertAll` that is allowed, in a small heap. */
export async function bulk(options: Options, databases: Databases): Promise<Outcome> {
  const { rows } = options
  const heap = GOALS.bulkHeapMegabytes
  const samples: Record<string, number | undefined> = {}
  const verdicts: Verdict[] = []
  const lines: string[][] = []
  for (const dialect of options.dialects) {
    const flags = [`--max-old-space-size=${heap}`, ...profiling(options, `scaling-bulk-${dialect}`)]
    const ms = await databases.with(dialect, tables(dialect), async (store) => {
      const db = store.open()
      const taken = await runChild<number>('bulk', { address: db.address, rows }, flags).catch(unlessOutOfMemory)
      const [{ stored }] = await db.sql('select count(distinct name) as stored from people')
      if (taken !== undefined) assert.equal(Number(stored), rows, 'insertAll lost rows')
      return taken
    })
    const [title, measured] = [DIALECT_TITLES[dialect], ms === undefined ? 'out of memory' : time(ms)]
    samples[dialect] = ms
    lines.push([title, measured])
    verdicts.push({
      goal: `${title}, insertAll of ${count(rows)} rows: fits a ${heap} MB heap`,
      measured,
      met: ms !== undefined,
    })
  }
  const markdown = section(
    'A bulk insert',
    `One \`insertAll\` of ${count(rows)} people, under \`--max-old-space-size=${heap}\`.`,
    table(['', 'time'], lines),
  )
  return { markdown, verdicts, samples }
}
