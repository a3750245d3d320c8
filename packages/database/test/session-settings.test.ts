import { describe, expect, it } from 'vitest'
import { engineOf, sql } from '../src/index.ts'
import { fail, failureOf, holdTransaction, openNotes, postgres, statementsOf, withSettings } from './support.ts'

const run = async (db, text, kind = 'read', ...values) => (await engineOf(db).execute({ sql: text, kind }, values)).rows

describe("a server's own settings", () => {
  const ODD = {
    timezone: 'Asia/Tokyo',
    datestyle: 'German',
    extra_float_digits: 0,
    intervalstyle: 'sql_standard',
    bytea_output: 'escape',
    array_nulls: 'off',
  }
  const VALUES = `select '2026-12-21 23:30Z'::timestamptz::timestamp as at, '2026-12-21'::date as day, 0.1::float8 + 0.2 as sum,
    '3 days'::interval::text as span, 'a'::bytea::text as bytes, '{NULL}'::text[] as list`
  const EXPECTED = [
    {
      at: new Date('2026-12-21T23:30Z'),
      day: '2026-12-21',
      sum: 0.1 + 0.2,
      span: '3 days',
      bytes: '\\x61',
      list: [null],
    },
  ]

  it('change no value, also after a reset', async () => {
    const db = await postgres.open({ url: withSettings(await postgres.lendUrl(), ODD), pool: { max: 1 } })
    const resets = [
      'select 1',
      'reset all',
      'discard all',
      'select 1; RESET ALL; select 2',
      'reset extra_float_digits',
      'set time zone default',
      'set datestyle to default',
      'do $$ begin reset all; end $$',
    ]
    for (const reset of resets) {
      await db.query(reset)
      expect(await db.query(VALUES), reset).toEqual(EXPECTED)
    }
    expect(await db.transaction(() => db.query('reset all').then(() => db.query(VALUES)))).toEqual(EXPECTED)
    expect(await db.query(VALUES)).toEqual(EXPECTED)
  })

  it('leave onConnect the time zone, and not the form of values', async () => {
    const db = await postgres.open({
      onConnect: (client) => client.query("set time zone 'Asia/Tokyo'; set datestyle = German"),
    })
    expect(await db.query(VALUES)).toMatchObject([{ at: new Date('2026-12-22T08:30Z'), day: '2026-12-21' }])
  })
})

describe("a server's default isolation", () => {
  const open = async () =>
    openNotes(postgres, {
      url: withSettings(await postgres.lendUrl(), { default_transaction_isolation: 'repeatable read' }),
    })

  it('is known to the transactions that name none', async () => {
    const { db } = await open()
    const level = () => engineOf(db).session.isolation
    expect(await db.transaction(() => db.transaction(level))).toBe('repeatable read')
    expect(await db.transaction(level, { isolation: 'read committed' })).toBe('read committed')
    const raise = () =>
      db.query('set local lock_timeout = 1000').then(() => db.query('set transaction isolation level serializable'))
    expect(await db.transaction(() => raise().then(level))).toBe('serializable')
    expect(await db.transaction(level)).toBe('repeatable read')
  })

  it('does not keep a batch from seeing what it waited for, or from being all or nothing', async () => {
    const { db, add, notes } = await open()
    const batch = (...texts) =>
      engineOf(db).batch(texts.map((text) => ({ statement: { sql: text, kind: 'write' }, parameters: [] })))
    const held = await holdTransaction(db, () => add('a').then(() => db.query('select pg_advisory_xact_lock(1)')))
    const waiting = batch('select pg_advisory_xact_lock(1)', 'select body from notes')
    const waiters =
      'select from pg_locks where not granted and database = (select oid from pg_database where datname = current_database())'
    await expect.poll(() => db.query(waiters), { interval: 5 }).toHaveLength(1)
    await held.end()
    expect((await waiting)[1].rows).toEqual([['a']])
    await expect(batch("insert into notes values ('b')", "insert into notes values ('a')")).rejects.toThrow(
      'duplicate key',
    )
    expect(await notes()).toEqual(['a'])
  })
})

describe('a search path for each tenant', () => {
  async function tenants() {
    const db = await postgres.open({ pool: { max: 1 } })
    for (const name of ['ash', 'oak', 'public']) {
      await db.query(`create schema if not exists ${name}; create type ${name}.mood as enum ('${name}');
        create table ${name}.items (mood ${name}.mood, label text default '${name}')`)
    }
    await db.query(
      "create function use(name text) returns text language sql as $$ select set_config('search_path', name, true) $$",
    )
    const tenant = async () => /'(\w+)'/.exec((await engineOf(db).table('items')).columns[1].defaultSql)[1]
    return { db, tenant }
  }

  it.each([
    ['set local', (name) => `set local search_path = ${name}`],
    ['set schema', (name) => `SET LOCAL SCHEMA '${name}'`],
    ['set_config', (name) => sql`select set_config(${'search_path'}, ${name}, true)`],
    ['a function', (name) => sql`select use(${name})`],
    ['a script', (name) => `set local search_path = ${name}; select 1`],
  ])('chosen by %s has its own catalog and prepared statements', async (_name, choose) => {
    const { db, tenant } = await tenants()
    const visit = (name) =>
      db.transaction(async () => {
        await db.query(choose(name))
        expect(await tenant()).toBe(name)
        expect(await run(db, 'insert into items (mood) values ($1) returning mood, label', 'write', name)).toEqual([
          [name, name],
        ])
        return engineOf(db).catalog
      })
    const [ash, oak] = [await visit('ash'), await visit('oak')]
    expect(await tenant()).toBe('public')
    expect(await statementsOf(db, async () => expect(await visit('ash')).toBe(ash))).toHaveLength(4)
    expect(await visit('oak')).toBe(oak)
  })

  it('ends with the savepoint or transaction that is rolled back', async () => {
    const { db, tenant } = await tenants()
    await db.sandbox(async () => {
      await db.query('set search_path = ash')
      await failureOf(db.transaction(() => db.query('set local search_path = oak').then(tenant).then(fail)))
      expect(await tenant()).toBe('ash')
    })
    await db.query("select set_config('search_path', 'oak', true)")
    expect(await tenant()).toBe('public')
  })

  it('lasts for the session where it was set so', async () => {
    const { db, tenant } = await tenants()
    expect(await tenant()).toBe('public')
    await db.query('set search_path = oak')
    expect(await tenant()).toBe('oak')
    await db.query('reset search_path')
    expect(await tenant()).toBe('public')
  })

  it('follows the role that "$user" stands for', async () => {
    const { db, tenant } = await tenants()
    await db.sandbox(async () => {
      await db.query('create role ash; grant usage on schema ash to ash')
      expect(await tenant()).toBe('public')
      await db.query('set local role ash')
      expect(await tenant()).toBe('ash')
    })
  })

  it('does not keep a table that was read just after the path changed', async () => {
    const { db, tenant } = await tenants()
    await db.transaction(() => Promise.all([db.query('set local search_path = ash'), tenant()]))
    expect(await tenant()).toBe('public')
  })
})
