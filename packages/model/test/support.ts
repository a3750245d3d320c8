import { setTimeout } from 'node:timers/promises'
import { pgliteRun, type TestEnvironment } from '@joinery/testkit'
import { column, JoineryError, Model, model, Schema } from 'joinery'
import { expect } from 'vitest'

/** A database with these tables, each given as the block of `createTable` or as `[options, block]`. */
export async function openWith(env: TestEnvironment, tables = {}, options = {}) {
  const db = await env.open(options)
  const schema = new Schema(db)
  for (const [name, table] of Object.entries(tables)) await schema.createTable(name, ...[table].flat())
  Model.use(db)
  return db
}

/** A model with these columns, each a property or `[property, options]`. */
export function declareModel(options, ...columns) {
  const Class = class extends Model {}
  for (const [property, columnOptions] of columns.map((each) => [each].flat())) {
    column(columnOptions)(Class.prototype, property)
  }
  model(typeof options === 'string' ? { name: options } : options)(Class)
  return Class
}

export function peopleTable(t) {
  t.string('name', 'city')
  t.integer('age')
  t.timestamps()
}

/** An empty table of people. The class is new, so it has not read the catalog yet. */
export async function openPeople(env: TestEnvironment, options = {}) {
  const db = await openWith(env, { people: peopleTable }, options)
  return { db, Person: declareModel('Person', 'id', 'name', 'city', 'age', 'createdAt', 'updatedAt') }
}

/** Expects `work` to throw or reject with the error of that name. */
export async function refuses(work: () => unknown, name: string, message: RegExp | string = '') {
  await expect((async () => work())()).rejects.toMatchObject({
    name,
    message: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
  })
}

export async function rolledBack(db, work: () => unknown) {
  const failure = new Error('on purpose')
  const transaction = db.transaction(async () => {
    await work()
    throw failure
  })
  await expect(transaction).rejects.toBe(failure)
}

export async function collect(relation) {
  const records = []
  for await (const record of relation) records.push(record)
  return records
}

export const idsOf = (records) => records.map(({ id }) => id)

/** Expects `work` to fail with any of Joinery's own errors. */
export async function refusesSomehow(work: () => unknown) {
  await expect((async () => work())()).rejects.toBeInstanceOf(JoineryError)
}

const WAITING = "select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"

/** Whether some session of this database waits for a lock. */
export async function isWaiting(db) {
  if (db.dialect === 'postgres') return (await db.query(WAITING)).length > 0
  // MySQL's table of transactions is not refreshed while it is read often, and this report is.
  const [{ Status: report }] = await db.query('show engine innodb status')
  const waits = report.split('LIST OF TRANSACTIONS')[1].matchAll(/^LOCK WAIT.*\n.*thread id (\d+)/gm)
  const ids = [...waits].map(([, id]) => Number(id))
  const sessions = await db.query(
    'select id as id, state as state from information_schema.processlist where db = database()',
  )
  return sessions.some(({ id, state }) => ids.includes(id) || state === 'User lock')
}

/** Starts `second` while the transaction of `first` is open, and commits once it waits or is done. Gives both outcomes. */
export async function overlapping(db, first: () => unknown, second: () => unknown) {
  let rival
  const [earlier] = await Promise.allSettled([
    db.transaction(async () => {
      await first()
      let isDone = false
      rival = Promise.allSettled([db.outsideTransaction(async () => second())]).finally(() => {
        isDone = true
      })
      if (db.dialect === 'sqlite' || pgliteRun) return
      while (!isDone && !(await db.outsideTransaction(() => isWaiting(db)))) await setTimeout(2)
    }),
  ])
  return [earlier, ...((await rival) ?? [])]
}
