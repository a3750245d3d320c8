import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import pg from 'pg'
import { describe, expect, it, onTestFinished } from 'vitest'
import { ConfigurationError, engineOf, InvalidArgument, TransactionError } from '../src/index.ts'
import { relayTo } from './relay.ts'
import { openTenants, prepared, schemaSuite } from './schema-suite.ts'
import { eachDatabase, fail, failureOf, postgres, statementsOf } from './support.ts'

eachDatabase((env) => {
  if (env.dialect === 'sqlite') {
    it('refuses withSchema', async () => {
      const db = await env.open()
      expect(() => db.withSchema('ash')).toThrow(ConfigurationError)
    })
    return
  }

  schemaSuite(env)

  it('refuses a name that could lead to another schema', async () => {
    const db = await env.open()
    const ofServer =
      env.dialect === 'mysql'
        ? ['x'.repeat(65), 'mysql', 'SYS', 'performance_schema', '😀', '#mysql50#a']
        : ['x'.repeat(64), 'é'.repeat(32), '$user', 'pg_temp', 'pg_catalog']
    const names = ['', 'a.b', 'a\0b', 'a ', ' a', 'a as b', '\ud800', 'information_schema', 7, null, undefined, ['a']]
    for (const name of [...names, ...ofServer]) expect(() => db.withSchema(name), `${name}`).toThrow(InvalidArgument)
  })

  it('is one database for a name, which shares the listeners and outlasts its close', async () => {
    const { db, ash, oak } = await openTenants(env)
    expect(oak.db.withSchema(ash.name)).toBe(ash.db)
    await ash.db.close()
    expect(await statementsOf(db, ash.notes)).toEqual(['select body from notes order by body'])
    const routes = () => new Set([db, ash.db, ash.db, oak.db].map((each) => engineOf(each).route)).size
    expect([routes(), await db.transaction(routes), await db.withReplica(routes)]).toEqual([3, 3, 3])
    await db.close()
    await expect(ash.notes()).rejects.toThrow('closed')
  })

  it("takes every schema into the database's sandbox, and one into its own", async () => {
    const { db, own, ash, oak, all } = await openTenants(env, { pool: { max: 3 } })
    const write = () => Promise.all([own.add('a'), ash.db.transaction(() => ash.add('b')), oak.add('c')])
    const whole = await db.beginSandbox()
    await write()
    await expect(ash.db.beginSandbox()).rejects.toThrow(TransactionError)
    await whole.rollback()
    expect(await all()).toEqual([[], [], []])
    const single = await ash.db.beginSandbox()
    await write()
    await expect(db.transaction(() => ash.add('d'))).rejects.toThrow('outside the sandbox')
    expect(await ash.notes()).toEqual(['b'])
    await single.rollback()
    expect(await all()).toEqual([['a'], [], ['c']])
  })

  it("refuses a statement in the transaction of another schema's sandbox", async () => {
    const { ash, oak } = await openTenants(env, { pool: { max: 2 } })
    const sandboxes = [await ash.db.beginSandbox(), await oak.db.beginSandbox()]
    await expect(oak.db.transaction(() => ash.add('a'))).rejects.toThrow('outside the sandbox')
    for (const sandbox of sandboxes) await sandbox.rollback()
  })

  it("keeps a schema's own change of path from the next user of the connection", async () => {
    const { own, ash, oak, all } = await openTenants(env)
    const choose = env.dialect === 'mysql' ? `use ${oak.name}` : `set search_path = ${oak.name}`
    await ash.db.query(choose)
    await own.add('a')
    await ash.db.transaction(() => ash.db.query(choose).then(() => ash.add('b')))
    await own.add('c')
    expect(await all()).toEqual([['a', 'c'], ['b'], []])
  })

  it('goes back to the path that the user chose', async () => {
    const { db, url, own, ash, oak, all } = await openTenants(env)
    const choose = env.dialect === 'mysql' ? `use ${oak.name}` : `set local search_path = ${oak.name}`
    await db.transaction(async () => {
      await db.query(choose)
      await ash.add('a')
      await own.add('b')
    })
    const chosen = await env.open({ url, onConnect: (client) => client.query(choose.replace('local', '')) })
    await chosen.withSchema(ash.name).query("insert into notes values ('c')")
    await chosen.query("insert into notes values ('d')")
    expect(await all()).toEqual([[], ['a', 'c'], ['b', 'd']])
  })
})

describe('a PostgreSQL schema', () => {
  it('takes no round trip of its own', async () => {
    const relay = await relayTo(await postgres.lendUrl())
    const { own, ash } = await openTenants(postgres, { url: relay.url })
    const tripsOf = async ({ db, add, notes }) => {
      const before = relay.trips
      await notes()
      await db.transaction(() => db.query('select 1; select body from notes'))
      await prepared(db, 'select body from notes')
      await db.transaction(() => add('a').then(() => db.transaction(() => Promise.all([add('b'), add('c')]))))
      return relay.trips - before
    }
    expect([await tripsOf(own), await tripsOf(ash)]).toEqual([8, 8])
  })

  it('keeps bounded what thousands of names leave behind, and still knows their tables', async () => {
    const { db, ash, oak } = await openTenants(postgres)
    await engineOf(ash.db).table('notes')
    const inUse = engineOf(oak.db).catalog
    const names = Array.from({ length: 2000 }, (_, at) => `tenant_${at}`)
    const made = names.map((name) => new WeakRef(engineOf(db.withSchema(name))))
    for (const engine of made) engine.deref().catalog
    await setImmediate()
    setFlagsFromString('--expose-gc')
    runInNewContext('gc')()
    expect(made.filter((engine) => engine.deref()).length).toBeLessThanOrEqual(500)
    expect(await statementsOf(db, () => engineOf(ash.db).table('notes'))).toEqual([])
    expect(engineOf(oak.db).catalog).toBe(inUse)
  })

  it("notices another process's change, also after its prepared statement was dropped", async () => {
    const { url, ash, oak } = await openTenants(postgres)
    const read = () => prepared(ash.db, 'select body from notes')
    const kind = async () => (await engineOf(ash.db).table('notes')).columns[0].kind
    await Promise.all([kind(), read()])
    const { catalog } = engineOf(oak.db)
    await oak.db.transaction(() =>
      Promise.all(Array.from({ length: 1100 }, (_, at) => prepared(oak.db, `select ${at}`))),
    )
    const other = await postgres.open({ url })
    await other.query(`alter table ${ash.name}.notes alter body type integer using 0`)
    await read()
    expect(await kind()).toBe('integer')
    expect(engineOf(oak.db).catalog).toBe(catalog)
    expect((await oak.db.query('select from pg_prepared_statements')).length).toBeLessThanOrEqual(500)
  })

  it('runs what commits, or cannot be in a transaction', async () => {
    const { db, ash, all } = await openTenants(postgres)
    const session = () => db.query("select pg_backend_pid(), current_setting('search_path')")
    const before = await session()
    const insert = (body) => `insert into notes values ('${body}')`
    await ash.db.query('create index concurrently mine on notes (body)')
    await ash.db.query('vacuum notes')
    await ash.db.query(`do $$ begin ${insert('a')}; commit; ${insert('b')}; end $$`)
    await ash.db.query(`begin; ${insert('c')}; commit; ${insert('d')}`)
    await failureOf(ash.db.query(`begin; ${insert('a')}; commit`))
    await failureOf(ash.db.query(`begin; ${insert('x')}`))
    await failureOf(ash.db.query('create index concurrently mine on notes (body)'))
    expect(await session()).toEqual(before)
    expect(await all()).toEqual([[], ['a', 'b', 'c', 'd'], []])
    expect(await db.query("select schemaname from pg_indexes where indexname = 'mine'")).toEqual([
      { schemaname: ash.name },
    ])
  })

  it('leaves a transaction its isolation to set, and refuses savepoints in a script', async () => {
    const { ash } = await openTenants(postgres)
    await ash.db.transaction(async () => {
      await ash.db.query('set transaction isolation level serializable')
      await expect(ash.db.query('savepoint mine; select 1')).rejects.toThrow('nested db.transaction')
      await ash.add('a')
    })
    expect(await ash.notes()).toEqual(['a'])
  })

  it('runs deferred triggers in the schema, and finds the rest along the usual path', async () => {
    const { db, ash, all } = await openTenants(postgres)
    await db.query(`create function note() returns trigger language plpgsql
      as $$ begin insert into notes values (new.name); return new; end $$`)
    await ash.db.query(`create table items (name text); create constraint trigger noted after insert on items
      initially deferred for each row execute function note()`)
    await ash.db.query("insert into items values ('a')")
    await db.transaction(() => ash.db.query("insert into items values ('b')").then(() => db.query('select 1')))
    expect(await all()).toEqual([[], ['a', 'b'], []])
  })

  it('does not let a read of a schema choose the path of deferred triggers', async () => {
    const { db, own, ash, oak, all } = await openTenants(postgres)
    await db.query(`create function note() returns trigger language plpgsql
      as $$ begin insert into notes values (new.name); return new; end $$`)
    for (const each of [own, ash]) {
      await each.db.query(`create table items (name text); create constraint trigger noted after insert on items
        initially deferred for each row execute function note()`)
      await db.transaction(async () => {
        await prepared(oak.db, 'select body from notes')
        await each.db.query("insert into items values ('a')")
      })
    }
    expect(await all()).toEqual([['a'], ['a'], []])
  })

  it('comes off a path that its SQL has added to', async () => {
    const { db, own, ash, all } = await openTenants(postgres)
    await db.transaction(async () => {
      await ash.db.query("select set_config('search_path', 'tools, ' || current_setting('search_path'), true)")
      await own.add('a')
    })
    expect(await all()).toEqual([['a'], [], []])
  })

  it('does not stay on a session after a function has saved the path and put it back', async () => {
    const { db, own, ash, all } = await openTenants(postgres)
    await db.query(`create function restore() returns text language sql
      as $$ select set_config('search_path', current_setting('search_path'), false) $$`)
    await db.transaction(() => ash.db.query('select restore()'))
    await own.add('a')
    expect(await all()).toEqual([['a'], [], []])
  })

  it('keeps a connection whose role was set for one transaction', async () => {
    const { db, ash } = await openTenants(postgres)
    const before = await db.query('select pg_backend_pid()')
    await db.transaction(async () => {
      await db.query("select set_config('role', current_user, true)")
      await ash.db.query("select set_config('app.person', '7', true)")
    })
    expect(await db.query('select pg_backend_pid()')).toEqual(before)
  })

  it('notices that another process has put a restored copy in its place', async () => {
    const { url, ash, oak } = await openTenants(postgres)
    const tableId = async (each) => (await engineOf(each.db).table('notes')).id
    const [, restored] = [await tableId(ash), await tableId(oak)]
    const other = await postgres.open({ url })
    await other.query(`drop schema ${ash.name} cascade; alter schema ${oak.name} rename to ${ash.name}`)
    await ash.notes()
    expect(await tableId(ash)).toBe(restored)
  })

  it('can be dropped by a transaction that has used it', async () => {
    const { db, ash } = await openTenants(postgres)
    await db.transaction(() => ash.add('a').then(() => db.query(`drop schema ${ash.name} cascade`)))
    await expect(ash.notes()).rejects.toThrow('does not exist')
  })

  it("leaves the app's own path to a client that it joins", async () => {
    const { db, url, ash, all } = await openTenants(postgres)
    const client = new pg.Client(url)
    onTestFinished(() => client.end())
    await client.connect()
    await client.query('begin')
    await db.joining(client, async () => {
      await ash.add('a')
      await client.query("insert into notes values ('b')")
      await ash.db.query("select 1; insert into notes values ('c')")
    })
    await client.query("insert into notes values ('d'); commit")
    expect(await all()).toEqual([['b', 'd'], ['a', 'c'], []])
  })

  it('is an error for a role that may not use it', async () => {
    const { db, prefix, ash } = await openTenants(postgres)
    await db.sandbox(async () => {
      await db.query(`create role ${prefix}; grant all on notes to ${prefix}; set local role ${prefix}`)
      await expect(ash.add('a')).rejects.toThrow(`permission denied for schema ${ash.name}`)
    })
  })

  it('forgets what it learned of a change that was rolled back', async () => {
    const { db, ash } = await openTenants(postgres)
    const columns = async () => (await engineOf(ash.db).table('notes')).columns.length
    const alter = async () => {
      await ash.db.query('alter table notes add pinned boolean')
      expect(await columns()).toBe(2)
    }
    await db.transaction(async () => {
      await expect(db.transaction(() => alter().then(fail))).rejects.toThrow('on purpose')
      expect(await columns()).toBe(1)
      await alter()
    })
    expect(await columns()).toBe(2)
  })
})
