import type { Footprint } from '../children/schemas.ts'
import { atMost, GOALS, type Verdict } from '../goals.ts'
import { profiling, Worker } from '../processes.ts'
import { count, megabytes, section, table, time, times } from '../report/format.ts'
import { median, pairedRatio } from '../statistics.ts'
import type { Part } from './part.ts'

const RUNS = 3
const SIZES = [0, 1, 100, 500, 2000]

const tablesIn = (schema: string): string => `create schema if not exists ${schema};
  create table ${schema}.posts (id integer primary key, title text not null, views integer not null);
  create table ${schema}.comments (id integer primary key, post_id integer not null, body text not null);
  insert into ${schema}.posts values (1, '${schema}', 0);
  insert into ${schema}.comments select i, 1, '${schema}' from generate_series(1, 5) i`

type Sample = Footprint & { readonly schemas: number; readonly ms: number[] }

function verdictsOf(samples: readonly Sample[]): Verdict[] {
  const [none, many, most] = [samples[0], ...samples.slice(-2)]
  const added = Math.max(...samples.map(({ roundTrips }) => roundTrips)) - none.roundTrips
  const against = `with ${count(most.schemas)} schemas against ${count(many.schemas)}`
  return [
    { goal: 'withSchema: adds at most one round trip to a request', measured: `${added}`, met: added <= 1 },
    atMost(`Memory ${against}`, most.bytes / many.bytes, GOALS.moreSchemas),
    atMost(`Prepared statements ${against}`, most.preparedStatements / many.preparedStatements, 1),
  ]
}

/** The same request through `db.withSchema`, for more and more tenants on one connection, and without it. */
export const schemas: Part = async (options, databases) => {
  if (!options.dialects.includes('postgres')) return undefined
  const names = ['public', ...Array.from({ length: Math.max(...SIZES) }, (_, at) => `tenant_${at}`)]
  const samples = await databases.with('postgres', names.map(tablesIn), async (store) => {
    const workers: Worker<'time' | 'footprint', number | Footprint>[] = []
    try {
      for (const schemas of SIZES) {
        const flags = ['--expose-gc', ...profiling(options, `schemas-${schemas}`)]
        workers.push(await Worker.start('schemas', { ...store.open().address, schemas }, flags))
      }
      for (const worker of workers) await worker.ask('time')
      const ms = SIZES.map((): number[] => [])
      for (let run = 0; run < (options.runs ?? RUNS); run++)
        for (const [at, worker] of workers.entries()) ms[at].push((await worker.ask('time')) as number)
      const all: Sample[] = []
      for (const [at, worker] of workers.entries())
        all.push({ ...((await worker.ask('footprint')) as Footprint), schemas: SIZES[at], ms: ms[at] })
      return all
    } finally {
      await Promise.all(workers.map((worker) => worker.stop()))
    }
  })
  const rows = samples.map(({ schemas, ms, roundTrips, preparedStatements, bytes }) => [
    schemas === 0 ? 'none' : count(schemas),
    time(median(ms)),
    times(pairedRatio(ms, samples[0].ms)),
    count(roundTrips),
    count(preparedStatements),
    megabytes(bytes),
  ])
  const head = ['schemas', 'a request', '× none', 'round trips', 'prepared statements', 'heap growth']
  return {
    markdown: section('Requests by the number of schemas', table(head, rows)),
    verdicts: verdictsOf(samples),
    samples,
  }
}
