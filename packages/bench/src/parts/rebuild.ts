import assert from 'node:assert/strict'
import { shuffled } from '../data/random.ts'
import { rebuildSeed } from '../data/rebuilt.ts'
import { WAYS, type Way } from '../data/scaled.ts'
import type { Access } from '../data/store.ts'
import { atMost, GOALS } from '../goals.ts'
import { profiling, runChild } from '../processes.ts'
import { count, section, table, time, times } from '../report/format.ts'
import { median, pairedRatio } from '../statistics.ts'
import type { Part } from './part.ts'

/** What a rebuild must leave as it was. */
const contents = (db: Access): Promise<unknown> =>
  db.sql(`select count(*) as people, sum(id * age) as ages,
      sum(name = 'Person ' || id and email = 'person' || id || '@example.com') as texts,
      min(created_at) as created, max(updated_at) as updated,
      (select count(*) from notes) as notes,
      (select group_concat(name order by name) from sqlite_master) as objects
    from people`)

/** A change that makes SQLite copy a large table, against the same change written by hand. */
export const rebuild: Part = async (options, databases) => {
  if (!options.dialects.includes('sqlite')) return undefined
  const { runs = 3, rows } = options
  const samples: Record<Way, number[]> = { hand: [], joinery: [] }
  const flags = { hand: [], joinery: profiling(options, 'rebuild') }
  await databases.with('sqlite', rebuildSeed(rows), async (store) => {
    for (let run = 0; run < runs; run++) {
      for (const by of shuffled(WAYS)) {
        const db = store.open()
        const before = await contents(db)
        samples[by].push(await runChild<number>('rebuild', { address: db.address, by }, flags[by]))
        assert.deepEqual(await contents(db), before)
        const [age] = await db.sql(`select "notnull" from pragma_table_info('people') where name = 'age'`)
        assert.equal(age.notnull, 1, 'age is still nullable')
        await db.sql('pragma wal_checkpoint(truncate)')
      }
    }
  })
  const ratio = pairedRatio(samples.joinery, samples.hand)
  const markdown = section(
    'SQLite rebuild',
    `Making a column NOT NULL in a table of ${count(rows)} rows, median of ${runs}.`,
    table(
      ['', 'time', '×'],
      [
        ['hand-written copy', time(median(samples.hand)), ''],
        ['Joinery', time(median(samples.joinery)), times(ratio)],
      ],
    ),
  )
  return {
    markdown,
    verdicts: [atMost(`SQLite, rebuild of ${count(rows)} rows against a hand-written copy`, ratio, GOALS.rebuild)],
    samples,
  }
}
