import { expect, it } from 'vitest'
import { sql } from '../src/index.ts'
import { fail, failureOf, gate, openNotes, postgres } from './support.ts'

const CONFLICT = "do $$ begin raise exception 'conflict' using errcode = '40001'; end $$"

it('runs a transaction again after a serialization failure, and announces only the attempt that commits', async () => {
  const { db, add, notes } = await openNotes(postgres)
  const read = [gate(), gate()]
  let [attempts, announced] = [0, 0]
  const append = (own: number) =>
    db.transaction(
      async () => {
        attempts++
        const count = (await notes()).length
        read[own].open()
        await read[1 - own].opened
        await db.afterCommit(() => announced++)
        await add(`${count} before ${own}`)
      },
      { isolation: 'serializable', retries: 10 },
    )
  await Promise.all([append(0), append(1)])
  expect((await notes()).map((body) => body[0])).toEqual(['0', '1'])
  expect(attempts).toBeGreaterThan(2)
  expect(announced).toBe(2)
})

it('runs a transaction again after a deadlock', async () => {
  const { db, add } = await openNotes(postgres)
  await Promise.all([add('0'), add('1')])
  const locked = [gate(), gate()]
  const lock = (row: number) => db.query(sql`select * from notes where body = ${row} for update`)
  let attempts = 0
  const cross = (own: number) =>
    db.transaction(
      async () => {
        attempts++
        await db.query("set local deadlock_timeout = '20ms'")
        await lock(own)
        locked[own].open()
        await locked[1 - own].opened
        await lock(1 - own)
      },
      { retries: 10 },
    )
  await Promise.all([cross(0), cross(1)])
  expect(attempts).toBeGreaterThan(2)
})

it.each([
  ['a conflict, until the retries are used up', 3, (db) => db.query(CONFLICT)],
  ['a conflict that the callback swallowed', 3, (db) => db.query(CONFLICT).catch(() => {})],
  [
    'a conflict in a savepoint, from the outermost transaction',
    3,
    (db, again) => db.transaction(again, { retries: 5 }),
  ],
  ['no other error', 1, fail],
  ['nothing once it has committed', 1, (db) => db.afterCommit(() => db.query(CONFLICT))],
])('retries %s', async (_name, expected, work) => {
  const { db } = await openNotes(postgres)
  let [attempts, nested] = [0, 0]
  const again = () => ++nested && db.query(CONFLICT)
  await failureOf(db.transaction(() => ++attempts && work(db, again), { retries: 2 }))
  expect(attempts).toBe(expected)
  expect(nested).toBeLessThanOrEqual(attempts)
})

it('names the retries option in the error of a conflict', async () => {
  const { db } = await openNotes(postgres)
  await expect(db.transaction(() => db.query(CONFLICT))).rejects.toThrow('{ retries: 3 }')
})
