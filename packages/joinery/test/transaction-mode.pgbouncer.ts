// Run by `npm run test:pgbouncer`, because it needs PgBouncer installed.
import { connect, defineMigration, Migrator, Model, StatementInvalid } from 'joinery'
import { expect, it, onTestFinished } from 'vitest'
import { PgBouncer, postgres } from '../../testkit/src/index.ts'
import { Building, Person } from './fixtures/models.ts'
import tables from './fixtures/schema.ts'

const concurrentIndex = defineMigration({
  transaction: false,
  change: (m) => m.addIndex('people', 'email', { algorithm: 'concurrently' }),
})
const broken = defineMigration({ change: (m) => m.addColumn('nowhere', 'name', 'string') })
const migrations = { '1_tables': tables, '2_index': concurrentIndex }

/** A pooler that keeps what a session holds, as one in production does, with `sessions` of them open. */
async function pooled({ sessions = 3, setUp = (_database) => 'select 1' } = {}) {
  const url = await postgres.createUrl()
  const direct = await connect(url)
  onTestFinished(() => direct.close())
  await direct.query(setUp(new URL(url).pathname.slice(1)))
  const pooler = await PgBouncer.start(url, { default_pool_size: sessions })
  onTestFinished(() => pooler.stop())
  const open = (options = {}) => postgres.open({ url: pooler.url, prepare: false, ...options })
  const db = await open()
  const nested = (left) =>
    left > 0 && db.outsideTransaction(() => db.transaction(() => db.query('select 1').then(() => nested(left - 1))))
  await nested(sessions)
  Model.use(db)
  const locks = () =>
    direct.query(`select pid from pg_locks where locktype = 'advisory'
      and database = (select oid from pg_database where datname = current_database())`)
  return { db, open, locks }
}

it('sends the model suite through a pooler that forgets its sessions', async () => {
  const db = await postgres.open({ pool: { max: 1 } })
  await db.query("set joinery.mark = 'kept'")
  expect(await db.query("select coalesce(current_setting('joinery.mark', true), '') as mark")).toEqual([{ mark: '' }])
})

it('keeps a transaction on one session, and moves the client between transactions', async () => {
  const { db } = await pooled()
  const pid = async () => (await db.query('select pg_backend_pid() as pid'))[0].pid
  const sessions = async () => new Set([await pid(), await pid(), await pid()]).size
  expect([await sessions(), await db.transaction(sessions)]).toEqual([3, 1])
})

it('leaves no lock behind after migrating twice, failing or rolling back', async () => {
  const { db, open, locks } = await pooled({ sessions: 2 })
  let during
  const watcher = defineMigration({ change: (m) => m.upOnly(async () => (during = await locks())) })
  const all = { ...migrations, '3_watcher': watcher }
  expect(await new Migrator(db, { migrations: all }).migrate()).toHaveLength(3)
  expect([during.length, await locks()]).toEqual([1, []])
  expect(await new Migrator(await open(), { migrations: all }).migrate()).toEqual([])
  expect(await locks()).toEqual([])
  await expect(new Migrator(db, { migrations: { ...all, '4_broken': broken } }).migrate()).rejects.toThrow('nowhere')
  expect(await locks()).toEqual([])
  expect(await new Migrator(db, { migrations: all }).rollback({ steps: 3 })).toHaveLength(3)
  expect(await locks()).toEqual([])
})

it('runs each migration once when five migrators share three sessions', async () => {
  const { open, locks } = await pooled()
  const runs = await Promise.all([1, 2, 3, 4, 5].map(async () => new Migrator(await open(), { migrations }).migrate()))
  expect(runs.flat().map(({ name }) => name)).toEqual(['tables', 'index'])
  expect(await locks()).toEqual([])
})

it('has UTC and ISO dates on every session, whatever the database prefers', async () => {
  const { db } = await pooled({
    setUp: (name) =>
      `alter database ${name} set timezone = 'Asia/Tokyo'; alter database ${name} set datestyle = German`,
  })
  for (let session = 0; session < 3; session++) {
    expect(await db.query("select '2026-12-21 23:30Z'::timestamptz::timestamp::text as at")).toEqual([
      { at: '2026-12-21 23:30:00' },
    ])
  }
})

it('ends racing replaces with one whole list, and racing adds with one link', async () => {
  const { db } = await pooled()
  await new Migrator(db, { migrations }).migrate()
  const { id } = await Person.create({ name: 'Nate' })
  await Building.insertAll(Array.from({ length: 20 }, (_, n) => ({ name: `No. ${n}` })))
  const lists = Array.from({ length: 10 }, (_, n) => [2 * n + 1, 2 * n + 2])
  await Promise.all(lists.map(async (list) => (await Person.find(id)).properties.replace(list)))
  await Promise.all(lists.map(async () => (await Person.find(id)).locations.add(1)))
  const nate = await Person.find(id)
  expect(lists).toContainEqual(await nate.properties.ids())
  expect(await nate.locations.ids()).toEqual([1])
})

it('names prepare: false when a prepared statement is missing, or is there already', async () => {
  const { db, open } = await pooled({ sessions: 2 })
  await new Migrator(db, { migrations }).migrate()
  const advice = { name: StatementInvalid.name, message: expect.stringContaining('prepare: false') }

  Model.use(await open({ prepare: true }))
  const created = []
  const createMany = async () => {
    while (created.length < 10) created.push(await Person.create({ name: 'Li' }))
  }
  await expect(createMany()).rejects.toMatchObject({ ...advice, code: '26000' })
  expect(await db.query('select count(*)::integer as n from people')).toEqual([{ n: created.length }])

  const clients = [await open({ prepare: true }), await open({ prepare: true }), await open({ prepare: true })]
  const askAll = async () => {
    for (const client of clients) await client.query('select name from people')
  }
  await expect(askAll()).rejects.toMatchObject({ ...advice, code: '42P05' })
})
