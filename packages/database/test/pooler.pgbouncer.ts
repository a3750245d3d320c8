import { expect, it } from 'vitest'
import { engineOf } from '../src/index.ts'
import { openNotes, postgres } from './support.ts'

it("reads every digit of a float, in whichever of the pooler's sessions", async () => {
  const url = await postgres.createUrl()
  const admin = await postgres.open({ url: process.env.POSTGRES_URL })
  await admin.query(`alter database ${new URL(url).pathname.slice(1)} set extra_float_digits = 0`)
  const db = await postgres.open({ url })
  const SUM = 'select 0.1::float8 + 0.2 as sum'
  const read = () => db.query(SUM)
  for (const work of [read, () => db.query(`select 1; ${SUM}`), () => db.transaction(() => read().then(read))]) {
    expect(await work()).toEqual([{ sum: 0.1 + 0.2 }])
  }
  await db.query('vacuum pg_am')
})

it('refuses writes when read-only, and leaves the sessions of other clients as they are', async () => {
  const { url, add, notes } = await openNotes(postgres)
  const db = await postgres.open({ url, readonly: true })
  const write = () => db.query("insert into notes values ('a')")
  for (const work of [
    write,
    () => db.transaction(write),
    () => db.query('select 1; delete from notes'),
    () => db.query('drop table notes'),
  ]) {
    await expect(work()).rejects.toThrow('read-only')
  }
  await add('b')
  expect(await notes()).toEqual(['b'])
})

it('cancels a statement through the pooler', async () => {
  const db = await postgres.open()
  const sleeping = db.query('select pg_sleep(30)').catch((error) => error)
  await expect
    .poll(() => db.query("select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()"))
    .toHaveLength(1)
  await engineOf(db).cancel()
  expect(await sleeping).toMatchObject({ code: '57014' })
})
