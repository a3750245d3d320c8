import { type AddressInfo, connect as connectSocket, createServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { ConnectionError } from '../src/index.ts'
import { fail, failureOf, notesOf, openNotes, postgres } from './support.ts'

async function withKiller() {
  const context = await openNotes(postgres)
  const other = await postgres.open({ url: context.url, pool: { max: 1 } })
  const kill = () =>
    other.query(
      'select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()',
    )
  return { ...context, kill }
}

/** Connects through a relay, which can cut the connection in place of passing on the server's next answer. */
async function throughRelay() {
  const direct = await openNotes(postgres)
  const target = new URL(direct.url)
  const sockets: Socket[] = []
  let cutting = false
  const relay = createServer((client) => {
    const server = connectSocket(Number(target.port), target.hostname)
    sockets.push(client, server)
    for (const socket of [client, server]) socket.on('error', () => {})
    client.pipe(server)
    server.on('data', (data) => {
      if (cutting) client.destroy()
      else client.write(data)
      cutting = false
    })
    client.on('close', () => server.destroy())
  })
  await new Promise<void>((resolve) => relay.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    relay.close()
    for (const socket of sockets) socket.destroy()
  })
  const url = Object.assign(new URL(target), { host: `127.0.0.1:${(relay.address() as AddressInfo).port}` }).href
  return { ...notesOf(await postgres.open({ url })), cutNextAnswer: () => (cutting = true) }
}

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

it("applies the URL's query_timeout to slow statements only", async () => {
  const db = await postgres.open({ url: `${await postgres.createUrl()}?query_timeout=700` })
  expect(await db.transaction(() => sleep(800).then(() => db.query('select 1 as one')))).toEqual([{ one: 1 }])
  await expect(db.query('select pg_sleep(30)')).rejects.toThrow('Query read timeout')
  expect(await db.query('select 1 as one')).toEqual([{ one: 1 }])
})

it('keeps the connection usable after a COPY, which it does not stream', async () => {
  const { db, notes } = await openNotes(postgres, { pool: { max: 1 } })
  await expect(db.query('copy notes from stdin')).rejects.toThrow('does not stream COPY')
  expect(await notes()).toEqual([])
})

it("reads times in UTC whatever the server's settings", async () => {
  const options = encodeURIComponent('-c timezone=Asia/Tokyo -c datestyle=German')
  const db = await postgres.open({ url: `${await postgres.createUrl()}?options=${options}` })
  const rows = await db.query("select '2026-12-21 23:30Z'::timestamptz::timestamp as at, '2026-12-21'::date as day")
  expect(rows).toEqual([{ at: new Date('2026-12-21T23:30Z'), day: '2026-12-21' }])
})
