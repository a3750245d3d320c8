import assert from 'node:assert/strict'
import type { Streamed } from '../children/stream.ts'
import { DIALECT_TITLES } from '../data/dialects.ts'
import { analyze, generatePeople, tables } from '../data/seeds.ts'
import { GOALS, type Verdict } from '../goals.ts'
import { profiling, runChild, unlessOutOfMemory } from '../processes.ts'
import { count, megabytes, section, table, time } from '../report/format.ts'
import type { Part } from './part.ts'

/** `for await` over a large table in a small heap. */
export const stream: Part = async (options, databases) => {
  const heap = GOALS.streamHeapMegabytes
  const samples: Record<string, Streamed | undefined> = {}
  const verdicts: Verdict[] = []
  const rows: string[][] = []
  for (const dialect of options.dialects) {
    const seed = [...tables(dialect), generatePeople(options.rows), analyze(dialect)]
    const flags = [`--max-old-space-size=${heap}`, ...profiling(options, `stream-${dialect}`)]
    const result = await databases.with(dialect, seed, (store) =>
      runChild<Streamed>('stream', store.open().address, flags).catch(unlessOutOfMemory),
    )
    if (result) assert.equal(result.rows, options.rows, 'for await missed rows')
    const title = DIALECT_TITLES[dialect]
    samples[dialect] = result
    rows.push(
      result
        ? [title, time(result.ms), megabytes(result.peakHeap), megabytes(result.peakResident)]
        : [title, 'out of memory', '', ''],
    )
    verdicts.push({
      goal: `${title}, for await over ${count(options.rows)} rows: fits a ${heap} MB heap`,
      measured: result ? `${megabytes(result.peakHeap)} at the peak` : 'out of memory',
      met: result !== undefined,
    })
  }
  const markdown = section(
    'Streaming',
    `\`for await\` over ${count(options.rows)} people, under \`--max-old-space-size=${heap}\`.`,
    table(['', 'time', 'peak heap', 'peak resident memory'], rows),
  )
  return { markdown, verdicts, samples }
}
