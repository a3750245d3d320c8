// Run by `npm run test:pgbouncer`, because it needs PgBouncer installed.
import { connect, defineMigration, Migrator, Model } from 'joinery'
import pg from 'pg'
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
  const open = (options = {}) => postgres.open({ url: pooler.url, ...options })
  const db = await open()
  const nested = (left) =>
    left > 0 && db.outsideTransaction(() => db.transaction(() => db.query('select 1').then(() => nested(left - 1))))
  await nested(sessions)
  Model.use(db)
  const locks = () =>
    direct.query(`select pid from pg_locks where locktype = 'advisory'
      and database = (select oid from pg_database where datname = current_database())`)
  return { db, open, locks, direct, url: pooler.url }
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

it('keeps nothing prepared, with no option', async () => {
  const { db, direct, open } = await pooled({ sessions: 1 })
  await new Migrator(direct, { migrations }).migrate()
  await direct.query('alter table people alter name type integer using 0')
  await Person.create({ name: '1' })
  await direct.query('alter table people alter name type text')
  Model.use(await open())
  await Person.create({ name: '007' })
  expect(await Person.order('id').pluck('name')).toEqual(['1', '007'])
  expect(await db.query('select name from pg_prepared_statements')).toEqual([])
})

it.each([{}, { readonly: true }, { onConnect: () => {} }])('sets nothing for the session, with %o', async (options) => {
  const ODD = { bytea_output: 'escape', extra_float_digits: '0', IntervalStyle: 'iso_8601', TimeZone: 'Asia/Tokyo' }
  const { open, url } = await pooled({
    sessions: 1,
    setUp: (name) =>
      Object.entries(ODD)
        .map(([setting, value]) => `alter database ${name} set ${setting} = '${value}'`)
        .join(';'),
  })
  const db = await open(options)
  const VALUES = "select 'a'::bytea::text as bytes, current_setting('timezone') as zone"
  for (const reset of ['select 1', 'reset all']) {
    const rows = await db.transaction(() => db.query(reset).then(() => db.query(VALUES)))
    expect([rows, await db.query(VALUES)]).toEqual(Array(2).fill([{ bytes: '\\x61', zone: 'UTC' }]))
  }
  const other = new pg.Client(url)
  await other.connect()
  onTestFinished(() => other.end())
  const { rows } = await other.query('select name, setting from pg_settings where name = any($1)', [Object.keys(ODD)])
  expect(Object.fromEntries(rows.map(({ name, setting }) => [name, setting]))).toEqual(ODD)
})

it('gives UTC to a procedure, and runs what must have a transaction of its own', async () => {
  const { db } = await pooled({ setUp: (name) => `alter database ${name} set timezone = 'Asia/Tokyo'` })
  await db.query(`create table zones (name text);
    create procedure note() language plpgsql as $$ begin insert into zones values (current_setting('timezone')); end $$;
    create procedure clear() language plpgsql as $$ begin delete from zones; commit; end $$`)
  await db.query('call note()')
  expect(await db.query('select name from zones')).toEqual([{ name: 'UTC' }])
  for (const text of ['vacuum zones', 'create index concurrently on zones (name)', 'call clear()']) await db.query(text)
  expect(await db.query('select name from zones')).toEqual([])
})

it('keeps the time zone that onConnect has chosen, which the pooler carries', async () => {
  const { open } = await pooled({ setUp: (name) => `alter database ${name} set timezone = 'Asia/Tokyo'` })
  const db = await open({ onConnect: (client) => client.query("set time zone 'Europe/Berlin'") })
  expect(await db.query('show timezone')).toEqual([{ TimeZone: 'Europe/Berlin' }])
})
