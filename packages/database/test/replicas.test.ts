import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { engineOf } from '../src/index.ts'
import { relayTo } from './relay.ts'
import { holdTransaction, notesOf, openNotes, PostgresServer, postgres, sqlite } from './support.ts'

const servers: PostgresServer[] = []

beforeAll(async () => {
  servers.push(await PostgresServer.start())
  while (servers.length < 3) servers.push(await servers[0].startStandby())
})
afterAll(() => Promise.all(servers.map((server) => server.stop())))

const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 10 })

async function cluster(schema = '') {
  const [primary, ...standbys] = servers
  const db = await postgres.open({ url: primary.url, replicas: standbys.map(({ url }) => url) })
  await db.query(`drop schema public cascade; create schema public; create table notes (body text); ${schema}`)
  const [{ lsn }] = await db.query('select pg_current_wal_lsn() as lsn')
  const direct = await Promise.all(standbys.map(({ url }) => postgres.open({ url })))
  for (const standby of direct) {
    await eventually(() => standby.query(`select pg_last_wal_replay_lsn() >= '${lsn}' as done`)).toEqual([
      { done: true },
    ])
  }
  const port = async () => (await db.query('select inet_server_port() as port'))[0].port
  return {
    ...notesOf(db),
    port,
    async replicaPorts() {
      const ports = await db.withReplica(async () => [await port(), await port(), await port(), await port()])
      return new Set(ports)
    },
    async stopReplay() {
      for (const standby of direct) {
        await standby.query('select pg_wal_replay_pause()')
        onTestFinished(() => standby.query('select pg_wal_replay_resume()'))
        await eventually(() => standby.query('select pg_get_wal_replay_pause_state() as is')).toEqual([
          { is: 'paused' },
        ])
      }
    },
  }
}

const portsOf = (...positions: number[]) => new Set(positions.map((at) => servers[at].port))

it('spreads the reads of a scope over the standbys, and sends all others to the primary', async () => {
  const { db, add, notes, port, replicaPorts } = await cluster()
  expect(await replicaPorts()).toEqual(portsOf(1, 2))
  expect(await port()).toBe(servers[0].port)
  await add('a')
  await eventually(() => db.withReplica(notes)).toEqual(['a'])
})

it('lets a scope read its own writes while the standbys are behind', async () => {
  const { db, add, notes, stopReplay } = await cluster(
    "create function note() returns void language sql as $$ insert into notes values ('a') $$",
  )
  const writes = [
    () => add('a'),
    () => db.transaction(() => add('a')),
    () => db.withReplica(() => add('a')),
    () => db.outsideTransaction(() => add('a')),
    () => db.kysely.insertInto('notes').values({ body: 'a' }).execute(),
    () => db.query("with made as (insert into notes values ('a') returning body) select * from made"),
    () => db.query('select note()'),
  ]
  await stopReplay()
  for (const [before, write] of writes.entries()) {
    await db.withReplica(async () => {
      expect(await notes()).toEqual([])
      await write()
      expect(await notes()).toHaveLength(before + 1)
    })
  }
})

it('reads from the primary in a transaction, whichever encloses the other', async () => {
  const { db, port } = await cluster()
  const ports = [await db.withReplica(() => db.transaction(port)), await db.transaction(() => db.withReplica(port))]
  expect(new Set(ports)).toEqual(portsOf(0))
})

it('asks the primary for what a standby does not have', async () => {
  const { db, stopReplay } = await cluster(
    'create unlogged table scratch as select 2 as n; create type mood as enum ()',
  )
  await stopReplay()
  await db.query('create table extra as select 1 as n')
  await db.query(
    "alter type mood add value 'glad'; create type size as enum ('big'); create function one() returns int return 1",
  )
  await db.withReplica(async () => {
    for (const value of ["'glad'::mood", "'big'::size", 'one()'])
      expect(await db.query(`select ${value}`)).toHaveLength(1)
    expect(await engineOf(db).table('extra')).toMatchObject({ name: 'extra' })
    expect(await db.query('select n from extra')).toEqual([{ n: 1 }])
    expect(await db.query('select n from scratch')).toEqual([{ n: 2 }])
    await expect(db.query('select 1 / 0')).rejects.toThrow('division by zero')
  })
})

it('replaces every session once one refuses a write, as after a failover', async () => {
  await cluster()
  const relay = await relayTo(servers[1].url)
  const { db, add, notes } = notesOf(await postgres.open({ url: relay.url }))
  await Promise.all([notes(), notes(), notes()])
  relay.port = servers[0].port
  await expect(db.transaction(() => add('a'))).rejects.toMatchObject({ code: '25006' })
  await Promise.all(['b', 'c', 'd'].map(add))
  expect(await notes()).toEqual(['b', 'c', 'd'])
})

it('replaces a session that was busy during the failover too', async () => {
  await cluster()
  const relay = await relayTo(servers[1].url)
  const { db, add, notes } = notesOf(await postgres.open({ url: relay.url }))
  const busy = await holdTransaction(db, notes)
  await notes()
  relay.port = servers[0].port
  await expect(add('a')).rejects.toMatchObject({ code: '25006' })
  await busy.end()
  await Promise.all(['b', 'c'].map(add))
  expect(await notes()).toEqual(['b', 'c'])
})

it('passes over a dead standby, and tries it again later', async () => {
  const { replicaPorts } = await cluster()
  await replicaPorts()
  await servers[1].pause('immediate')
  expect(await replicaPorts()).toEqual(portsOf(2))
  await servers[2].pause()
  expect(await replicaPorts()).toEqual(portsOf(0))
  await Promise.all([servers[1].resume(), servers[2].resume()])
  await eventually(replicaPorts).toEqual(portsOf(1, 2))
})

it('works on after the primary has restarted', async () => {
  const { add, notes } = await cluster()
  await add('a')
  await servers[0].pause()
  await expect(add('b')).rejects.toThrow('Check that the server is running')
  await servers[0].resume()
  await add('c')
  expect(await notes()).toEqual(['a', 'c'])
})

it('runs a scope on the one database where there are no replicas', async () => {
  const { db, add, notes } = await openNotes(sqlite)
  await add('a')
  expect(await db.withReplica(notes)).toEqual(['a'])
})

it("reads a schema's tables on a replica, and on the primary while the replica lacks the schema", async () => {
  const { db, stopReplay } = await cluster(
    "drop schema if exists ash, oak cascade; create schema ash; create table ash.notes as select 'ash' as body",
  )
  const read = (name) =>
    db.withReplica(() => db.withSchema(name).query('select body, pg_is_in_recovery() as replica from notes'))
  expect(await read('ash')).toEqual([{ body: 'ash', replica: true }])
  await stopReplay()
  await db.query("create schema oak; create table oak.notes as select 'oak' as body")
  expect(await read('oak')).toEqual([{ body: 'oak', replica: false }])
  expect(await db.withReplica(() => db.query('select body from notes'))).toEqual([])
})
