import { expect } from 'vitest'
import { sql } from '../../src/index.ts'

export * from '../support.ts'

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 10 })

/** The other sessions in the database of `db`, with the statement that each is running. */
export const othersOf = (db) =>
  db.query(
    'select id as id, info as info from information_schema.processlist where db = database() and id <> connection_id()',
  )

export const sleepersOf = async (db) => (await othersOf(db)).filter(({ info }) => /sleep\(30\)/.test(info))

export async function killOthers(db) {
  for (const { id } of await othersOf(db)) await db.query(sql`kill ${id}`)
  await eventually(() => othersOf(db)).toEqual([])
}

/** `url`, with another login. */
export const loginAs = (url: string, username: string, password = '') =>
  Object.assign(new URL(url), { username, password }).href
