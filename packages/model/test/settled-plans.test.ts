// SQLite may plan with a statement's values. Functions of the test's own show when it compiles, and which rows it visits.
import { sqlite } from '@joinery/testkit'
import { sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'

async function openJobs(index) {
  const calls = { constant: 0, visit: 0 }
  const onConnect = (connection) => {
    connection.function('constant', { deterministic: true }, (value) => {
      calls.constant++
      return value
    })
    connection.function('visit', (_id) => {
      // This makes each run a slow one.
      if (calls.visit++ === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3)
      return 1
    })
  }
  const db = await sqlite.open({ onConnect })
  await db.query(`create table jobs (id integer primary key, queue integer, state text, "why?" text default '?');
    with recursive n (i) as (select 1 union all select i + 1 from n where i < 200)
    insert into jobs (queue, state) select i % 20, iif(i = 7, 'new', 'done') from n;
    ${index}; analyze`)
  const run = async (relation) => {
    Object.assign(calls, { constant: 0, visit: 0 })
    return { found: (await relation.pluck('id')).length, ...calls }
  }
  return { Job: define(db, 'Job', ['id', 'queue', 'state']), run }
}

async function lastOfTen(work) {
  for (let at = 1; at < 10; at++) await work(at)
  return work(10)
}

it('stops compiling a statement for each run, and leaves question marks in its text alone', async () => {
  const { Job, run } = await openJobs('create index by_queue on jobs (queue, state)')
  // The planner calls it for its estimate, and the run calls it once.
  const done = Job.where(sql`state = constant('done') and "why?" = '?' /* ? */`)
  expect(await lastOfTen((queue) => run(done.where({ queue })))).toMatchObject({ found: 10, constant: 1 })
})

const PARTIAL = "create index waiting on jobs (queue) where state = 'new'"
const inState = (Job, state) => Job.where(sql`visit(id)`).where({ state })

it('keeps a plan that only the values allow', async () => {
  const { Job, run } = await openJobs(PARTIAL)
  for (let at = 0; at < 10; at++) expect(await run(inState(Job, 'new'))).toMatchObject({ found: 1, visit: 1 })
})

it('goes back to planning with the values after one slow run that they would have helped', async () => {
  const { Job, run } = await openJobs(PARTIAL)
  expect(await lastOfTen(() => run(inState(Job, 'done')))).toMatchObject({ found: 199, visit: 200 })
  expect([await run(inState(Job, 'new')), await run(inState(Job, 'new'))]).toMatchObject([
    { found: 1, visit: 200 },
    { found: 1, visit: 1 },
  ])
})
