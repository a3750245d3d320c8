import { inspect } from 'node:util'
import { expect, it } from 'vitest'
import { ConnectionError, connect, engineOf } from '../src/index.ts'
import { relayTo } from './relay.ts'
import { fail, failureOf, openNotes, postgres } from './support.ts'

async function withKiller() {
  const context = await openNotes(postgres)
  const other = await postgres.open({ url: context.url, pool: { max: 1 } })
  const kill = () =>
    other.query(
      'select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()',
    )
  return { ...context, kill }
}

async function throughRelay(search = '') {
  const relay = await relayTo(await postgres.lendUrl())
  const context = await openNotes(postgres, { url: `${relay.url}${search}` })
  return { ...context, relay, cutNextAnswer: () => (relay.cutsNextAnswer = true) }
}

const SLEEPERS = "select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()"

it('replaces idle connections that the server has ended, and writes once', async () => {
  const { db, add, notes, kill } = await withKiller()
  for (const [round, write] of [add, (body) => db.transaction(() => add(body))].entries()) {
    await Promise.all([1, 2, 3].map(() => db.query('select pg_sleep(0.01)')))
    await kill()
    await write(`${round}`)
  }
  expect(await notes()).toEqual(['0', '1'])
})

it("gives the server's reason when it ends a transaction, and the next query works", async () => {
  const { db, url, add, notes, kill } = await withKiller()
  const error = await failureOf(
    db.transaction(() =>
      add('a')
        .then(kill)
        .then(() => add('b')),
    ),
  )
  expect(error).toBeInstanceOf(ConnectionError)
  expect(error.cause).toMatchObject({ code: '57P01' })
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain(new URL(url).password)
  expect(await notes()).toEqual([])
})

it("keeps the callback's error when the rollback finds the connection gone", async () => {
  const { db, add, notes, kill } = await withKiller()
  await expect(db.transaction(() => db.transaction(() => add('a').then(kill).then(fail)))).rejects.toThrow('on purpose')
  expect(await notes()).toEqual([])
})

it('does not repeat a statement that the server had begun', async () => {
  const { db } = await openNotes(postgres)
  await db.query('create sequence calls cache 1')
  await expect(db.query("select nextval('calls'), pg_terminate_backend(pg_backend_pid())")).rejects.toThrow(
    ConnectionError,
  )
  expect(await db.query('select last_value from calls')).toEqual([{ last_value: 1 }])
})

it('says that the outcome is unknown when the answer to a write is lost', async () => {
  const { add, notes, cutNextAnswer } = await throughRelay()
  cutNextAnswer()
  await expect(add('a')).rejects.toThrow('may or may not have committed')
  expect(await notes()).toEqual(['a'])
})

it('neither retries nor announces a commit whose answer is lost', async () => {
  const { db, add, notes, cutNextAnswer } = await throughRelay()
  const work = () =>
    add('a')
      .then(() => db.afterCommit(() => add('announced')))
      .then(cutNextAnswer)
  await expect(db.transaction(work, { retries: 3 })).rejects.toThrow('may or may not have committed')
  expect(await notes()).toEqual(['a'])
})

it("applies the URL's query_timeout to each statement by itself", async () => {
  const db = await postgres.open({ url: `${await postgres.lendUrl()}?query_timeout=400` })
  const naps = () => Promise.all([1, 2, 3, 4, 5].map(() => db.query('select pg_sleep(0.09)')))
  expect(await db.transaction(naps)).toHaveLength(5)
})

it('cancels the statements that it gives up, and knows that they wrote nothing', async () => {
  const { url, db: other, notes } = await openNotes(postgres)
  const db = await postgres.open({ url: `${url}?query_timeout=200`, pool: { max: 2 } })
  const slow = () => db.query("insert into notes select 'a' from pg_sleep(30)")
  for (const error of await Promise.all([slow(), slow(), slow(), db.transaction(slow)].map(failureOf))) {
    expect(error).toMatchObject({
      name: 'ConnectionError',
      mayHaveCommitted: false,
      message: expect.stringContaining('Query read timeout'),
    })
  }
  expect([await other.query(SLEEPERS), await notes(), await db.query('select 1 as one')]).toEqual([
    [],
    [],
    [{ one: 1 }],
  ])
})

it.each(['call add_and_wait()', 'do $$ begin call add_and_wait(); end $$'])(
  'knows that `%s` may have committed before it was given up',
  async (text) => {
    const { url, db: other, notes } = await openNotes(postgres)
    await other.query(`create procedure add_and_wait() language plpgsql
      as $$ begin insert into notes values ('a'); commit; perform pg_sleep(30); end $$`)
    const db = await postgres.open({ url: `${url}?query_timeout=300` })
    await expect(db.query(text)).rejects.toMatchObject({ name: 'ConnectionError', mayHaveCommitted: true })
    expect(await notes()).toEqual(['a'])
  },
)

it('gives up a statement even if the cancellation is not answered', async () => {
  const { add, relay } = await throughRelay('?query_timeout=200')
  relay.holdsStatements = true
  await expect(add('a')).rejects.toMatchObject({ mayHaveCommitted: true })
})

it('cancels on request, and keeps the connection for the rollback', async () => {
  const { db, url, add, notes } = await openNotes(postgres, { pool: { max: 1 } })
  const other = await postgres.open({ url })
  const session = () => db.query('select pg_backend_pid()')
  const before = await session()
  const failure = failureOf(db.transaction(() => add('a').then(() => db.query('select pg_sleep(30)'))))
  await expect.poll(() => other.query(SLEEPERS), { interval: 5 }).toHaveLength(1)
  await engineOf(db).cancel()
  expect(await failure).toMatchObject({ name: 'StatementInvalid', code: '57014' })
  expect([await notes(), await session()]).toEqual([[], before])
})

it('cancels a statement whose connection is handed back under it', async () => {
  const { db } = await openNotes(postgres)
  let abandoned
  await engineOf(db).withConnection(async () => {
    abandoned = failureOf(db.query('select pg_sleep(30)'))
    await expect.poll(() => db.outsideTransaction(() => db.query(SLEEPERS)), { interval: 5 }).toHaveLength(1)
  })
  expect((await abandoned).message).toContain('Await it')
  await expect.poll(() => db.query(SLEEPERS), { interval: 5 }).toEqual([])
})

it('gives the result of a write whose answer comes together with the end of the session', async () => {
  const { add, notes, relay } = await throughRelay()
  const fields = Buffer.from('SFATAL\0C57P01\0Mterminating connection\0\0')
  relay.addsToNextAnswer = Buffer.concat([Buffer.from([69, 0, 0, 0, fields.length + 4]), fields])
  await add('a')
  expect(await notes()).toEqual(['a'])
})

it('gives up on a pooler that logs in and then holds the first statement, and leaves no socket', async () => {
  const relay = await relayTo(process.env.POSTGRES_URL)
  relay.holdsStatements = true
  await expect(connect({ url: relay.url, pool: { waitTimeoutMs: 150 } })).rejects.toThrow('timeout after 150 ms')
  await expect.poll(() => relay.open, { interval: 5 }).toBe(0)
})
