import { randomBytes } from 'node:crypto'
import { expect, it, onTestFinished } from 'vitest'
import { type ConnectOptions, engineOf, RecordNotUnique, sql } from '../src/index.ts'
import { fail, failureOf, notesOf, openNotes, statementsOf, type TestEnvironment } from './support.ts'

/** A database with `notes`, and two schemas that have such a table too. MySQL's names are the whole server's. */
export async function openTenants(env: TestEnvironment, options: Partial<ConnectOptions> = {}) {
  const own = await openNotes(env, { pool: { max: 1 }, ...options })
  const prefix = `t${randomBytes(4).toString('hex')}_`
  const { quote } = engineOf(own.db).dialect
  async function tenant(suffix: string) {
    const name = prefix + suffix
    const db = own.db.withSchema(name)
    await db.query(`create schema ${quote(name)}`)
    onTestFinished(async () => {
      const admin = await env.open({ url: own.url })
      await admin.query(`drop schema if exists ${quote(name)}${env.dialect === 'mysql' ? '' : ' cascade'}`)
      await admin.close()
    })
    await db.query('create table notes (body varchar(255) not null unique)')
    return { name, ...notesOf(db) }
  }
  const [ash, oak] = [await tenant('ash'), await tenant('oak')]
  const all = async () => [await own.notes(), await ash.notes(), await oak.notes()]
  return { ...own, own, prefix, tenant, ash, oak, all }
}

/** Runs a statement as a model does, so that it may be prepared. */
export const prepared = async (db, text: string, ...values: unknown[]) =>
  (await engineOf(db).execute({ sql: text, kind: text.startsWith('select') ? 'read' : 'write' }, values)).rows

/** What `db.withSchema` does on every server, and behind a pooler too. */
export function schemaSuite(env: TestEnvironment): void {
  const mark = env.dialect === 'mysql' ? '?' : '$1'

  it.each([1, 4])('keeps concurrent requests apart on a pool of %i', async (max) => {
    const { own, ash, oak, all } = await openTenants(env, { pool: { max } })
    const request = async ({ db, add }, body: string, at: number) => {
      if (at % 3 === 0) await add(body)
      else if (at % 3 === 1) await prepared(db, `insert into notes values (${mark})`, body)
      else await db.transaction(() => db.kysely.insertInto('notes').values({ body }).execute())
      await expect(add(body)).rejects.toThrow(RecordNotUnique)
      expect(await prepared(db, `select body from notes where body = ${mark}`, body)).toEqual([[body]])
    }
    const bodies = [0, 1, 2].map((tenant) => [...'abcdefghi'].map((letter) => `${tenant}${letter}`))
    await Promise.all(
      bodies[0].flatMap((_, at) => [own, ash, oak].map((each, tenant) => request(each, bodies[tenant][at], at))),
    )
    expect(await all()).toEqual(bodies)
  })

  it('shares a transaction, in which each statement keeps its schema', async () => {
    const { db, own, ash, oak, all } = await openTenants(env)
    const write = () => Promise.all([ash.add('a'), own.add('b'), oak.add('c'), ash.add('d')])
    await failureOf(db.transaction(() => write().then(fail)))
    expect(await all()).toEqual([[], [], []])
    await oak.db.transaction(write)
    expect(await all()).toEqual([['b'], ['a', 'd'], ['c']])
  })

  it('leaves no schema behind after a savepoint is rolled back', async () => {
    const { db, own, ash, oak, all } = await openTenants(env)
    await db.transaction(async () => {
      await ash.add('a')
      await failureOf(oak.db.transaction(() => oak.add('x').then(() => oak.add('x'))))
      await own.add('b')
      await ash.db.query('savepoint mine')
      await failureOf(ash.add('a'))
      await ash.db.query('rollback to savepoint mine')
      await own.add('c')
      await oak.db.query("insert into notes values ('d'); insert into notes values ('e') -- the end")
      await own.add('f')
    })
    expect(await all()).toEqual([['b', 'c', 'f'], ['a'], ['d', 'e']])
  })

  it('runs a script in the schema, all or nothing', async () => {
    const { ash, all } = await openTenants(env)
    await failureOf(ash.db.query("insert into notes values ('x'); insert into notes values ('x')"))
    expect(await ash.db.query("insert into notes values ('a'); select body from notes")).toEqual([{ body: 'a' }])
    expect(await all()).toEqual([[], ['a'], []])
  })

  it("never takes the database's own table for one that a schema lacks", async () => {
    const { db, own, prefix, ash } = await openTenants(env)
    await ash.db.query('drop table notes')
    expect(await engineOf(ash.db).table('notes')).toBeUndefined()
    const missing = notesOf(db.withSchema(`${prefix}typo`))
    for (const work of [
      () => missing.add('a'),
      () => missing.db.transaction(() => missing.add('a')),
      () => missing.db.query("select 1; insert into notes values ('a')"),
      () => missing.db.query('drop table notes'),
      async () => engineOf(missing.db).table('notes'),
    ]) {
      await expect(work()).rejects.toThrow(`${prefix}typo`)
    }
    expect(await own.notes()).toEqual([])
  })

  it('gives the same SQL the columns of each schema', async () => {
    const { db, ash, oak } = await openTenants(env)
    await ash.db.query('create table items (size integer)')
    await oak.db.query('create table items (size varchar(9), colour varchar(9))')
    const visit = async (tenant, size) => {
      await prepared(tenant.db, `insert into items (size) values (${mark})`, size)
      const { columns } = await engineOf(tenant.db).table('items')
      return [columns.map(({ kind }) => kind), (await prepared(tenant.db, 'select * from items'))[0]]
    }
    const both = () => Promise.all([visit(ash, 7), visit(oak, 'large')])
    const expected = [
      [['integer'], [7]],
      [
        ['string', 'string'],
        ['large', null],
      ],
    ]
    expect(await db.transaction(both)).toEqual(expected)
    expect(await both()).toEqual(expected)
  })

  it("keeps the other schemas' catalogs when one changes, or is made", async () => {
    const { db, tenant, ash, oak } = await openTenants(env)
    const columns = async (each) => (await engineOf(each.db).table('notes')).columns.length
    await Promise.all([ash, oak].map(columns))
    const alter = () => ash.db.query('alter table notes add pinned boolean')
    await (env.dialect === 'mysql' ? alter() : db.transaction(alter))
    await tenant('elm')
    expect(await statementsOf(db, async () => expect(await columns(oak)).toBe(1))).toEqual([])
    expect(await columns(ash)).toBe(2)
    await db.query(`alter table ${oak.name}.notes add pinned boolean`)
    expect(await columns(oak)).toBe(2)
  })

  it('quotes a name, and minds its case', async () => {
    const { tenant, ash, all } = await openTenants(env)
    for (const name of ['ASH', `"a'b\`c\\, d; ?$1 -- é`]) {
      const { db, add, notes } = await tenant(name)
      await add('a')
      await db.transaction(() => db.query("select 1; insert into notes values ('b')"))
      await db.query('alter table notes add pinned boolean')
      expect(await notes()).toEqual(['a', 'b'])
      expect((await engineOf(db).table('notes')).columns).toHaveLength(2)
    }
    expect((await engineOf(ash.db).table('notes')).columns).toHaveLength(1)
    expect(await all()).toEqual([[], [], []])
  })

  it('leaves no schema behind after a cancelled statement', async () => {
    const { db, url, own, ash } = await openTenants(env)
    await own.add('own')
    const [sleep, running] =
      env.dialect === 'mysql'
        ? ['sleep', sql`select id from information_schema.processlist where db = ${ash.name} and info like '%sleep%'`]
        : ['pg_sleep', sql`select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()`]
    const sleeping = failureOf(ash.db.query(`select ${sleep}(30)`))
    const watcher = await env.open({ url })
    await expect.poll(() => watcher.query(running), { timeout: 20_000, interval: 10 }).toHaveLength(1)
    await engineOf(db).cancel()
    await sleeping
    expect(await own.notes()).toEqual(['own'])
  })
}
