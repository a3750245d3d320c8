import { setTimeout } from 'node:timers/promises'
import { eachDatabase, sharedPostgres, skipOnPglite } from '@joinery/testkit'
import { afterCommit, hasAndBelongsToMany, sql } from 'joinery'
import pg from 'pg'
import { describe, expect, it, onTestFinished } from 'vitest'
import { define, withTables } from './associations/support.ts'

const TABLES = [
  'create table posts ($id, name text unique, seen_at timestamp default now(), published_at timestamptz)',
  'create table tags ($id, name text)',
  'create table posts_tags (post_id integer references posts, tag_id integer references tags)',
]

eachDatabase((env) => {
  it('joins only on PostgreSQL, and only a pg client', async () => {
    const db = await env.open()
    await expect(db.joining({}, () => {})).rejects.toThrow(
      env.dialect === 'postgres' ? /Pass the pg client/ : /needs PostgreSQL/,
    )
  })
})

describe('db.joining', () => {
  const env = sharedPostgres()

  async function clientOf(url, config = {}) {
    const client = new pg.Client({ connectionString: url, ...config })
    await client.connect()
    onTestFinished(() => client.end())
    return client
  }

  async function app(config = {}, options = {}) {
    skipOnPglite('needs a pg client of its own')
    const url = await env.lendUrl()
    const db = await withTables({ ...env, open: () => env.open({ url, ...options }) }, ...TABLES)
    const Post = define(db, 'Post', ['id', 'name', 'seenAt', 'publishedAt'], { tags: hasAndBelongsToMany() })
    const Tag = define(db, 'Tag', ['id', 'name'])
    const client = await clientOf(url, config)
    await client.query('begin')
    return { url, db, client, Post, Tag, names: () => Post.order('name').pluck('name') }
  }

  it.each(['commit', 'rollback'])("shares the app's rows, and its %s", async (ending) => {
    const { db, client, Post, Tag, names } = await app()
    await client.query("insert into posts (name) values ('a')")
    const seen = await db.joining(client, async () => {
      const post = await Post.create({ name: 'b', tags: [Tag.build({ name: 't' })] })
      await client.query("insert into posts (name) values ('c')")
      await Promise.all([
        post.tags.create({ name: 'u' }),
        client.query('select 1'),
        db.kysely.insertInto('posts').values({ name: 'd' }).execute(),
      ])
      return Post.order('name').preload('tags')
    })
    expect(seen.map((post) => `${post.name}${post.tags.records.length}`)).toEqual(['a0', 'b2', 'c0', 'd0'])
    expect(await names()).toEqual([])
    await client.query(ending)
    expect(await names()).toEqual(ending === 'commit' ? ['a', 'b', 'c', 'd'] : [])
  })

  it("undoes what a failed call did, in memory too, and lets the app's transaction go on", async () => {
    const { db, client, Post, names } = await app()
    await client.query("insert into posts (name) values ('a')")
    const post = Post.build({ name: 'b' })
    const failing = db.joining(client, async () => {
      await client.query("insert into posts (name) values ('c')")
      await post.save()
      await Post.create({ name: 'a' })
    })
    await expect(failing).rejects.toMatchObject({ name: 'RecordNotUnique' })
    expect(post.isNew).toBe(true)
    const swallowing = db.joining(client, async () => {
      await post.save()
      await client.query('select 1 / 0').catch(() => {})
    })
    await expect(swallowing).rejects.toMatchObject({ name: 'TransactionError' })
    await db.joining(client, () => post.save())
    await client.query('commit')
    expect(await names()).toEqual(['a', 'b'])
  })

  it("makes a savepoint for a nested call, around the app's queries too", async () => {
    const { db, client, Post, names } = await app()
    const fail = (name) => async () => {
      await client.query('insert into posts (name) values ($1)', [name])
      throw new Error('no')
    }
    await db.joining(client, async () => {
      await expect(db.transaction(fail('a'))).rejects.toThrow('no')
      await expect(db.joining(client, fail('b'))).rejects.toThrow('no')
      await db.transaction(() => Post.create({ name: 'c' }))
      await db.sandbox(() => Post.create({ name: 'd' }))
    })
    await client.query('commit')
    expect(await names()).toEqual(['c'])
  })

  it('lets calls on one client take turns', async () => {
    const { db, client, Post, names } = await app()
    const calls = [...'abcd'].map((name) =>
      db.joining(client, async () => {
        await Post.create({ name })
        await setTimeout(2)
        if (name === 'b') throw new Error('no')
      }),
    )
    await Promise.allSettled(calls)
    await client.query('commit')
    expect(await names()).toEqual(['a', 'c', 'd'])
  })

  it("leaves the client as it found it, and shows each side's queries their own settings", async () => {
    const { db, client, Post } = await app({ query_timeout: 60_000 })
    await client.query("set local timezone = 'Asia/Tokyo'; set local datestyle = 'German'")
    const state = async () => ({
      settings: (await client.query("select name, setting from pg_settings where name !~ '^(transaction|in_hot)'"))
        .rows,
      prepared: (await client.query('select name from pg_prepared_statements')).rows,
      listeners: [client, client.connection, client.connection.stream].flatMap((emitter) =>
        emitter
          .eventNames()
          .map((event) => `${String(event)} ${emitter.listenerCount(event)}`)
          .sort(),
      ),
    })
    const before = await state()
    const publishedAt = new Date('2026-03-04T05:06:07Z')
    await db.joining(client, async () => {
      const post = await Post.create({ name: 'a', publishedAt })
      expect((await state()).settings).toEqual(before.settings)
      expect(Math.abs(post.seenAt - Date.now())).toBeLessThan(600_000)
      expect(await Post.pluck('publishedAt')).toEqual([publishedAt])
      expect(await db.query('select 1; show timezone')).toEqual([{ TimeZone: expect.stringContaining('UTC') }])
      await expect(db.transaction(() => Post.create({ name: 'a' }))).rejects.toThrow()
      expect((await state()).settings).toEqual(before.settings)
    })
    await expect(db.joining(client, () => db.query('select 1; select 1 / 0'))).rejects.toThrow('division by zero')
    expect(await state()).toEqual(before)
    await expect(client.query('release savepoint joinery_joining')).rejects.toThrow('does not exist')
    await client.query('rollback')
  })

  it.each([true, false])("writes nothing once the app's transaction has ended (awaited: %s)", async (isAwaited) => {
    const { db, client, Post, names } = await app()
    await db.joining(client, names)
    const joined = db.joining(client, async () => {
      await Post.create({ name: 'a' })
      const ended = client.query('rollback')
      if (isAwaited) await ended.then(() => client.query('begin'))
      else void client.query('select pg_sleep(0.01)')
      await Post.create({ name: 'b' })
    })
    await expect(joined).rejects.toThrow('Await db.joining before COMMIT or ROLLBACK')
    await client.query('commit')
    expect(await names()).toEqual([])
  })

  it("keeps a call that waited for its turn out of the client's next transaction", async () => {
    const { db, client, Post, names } = await app()
    const next = async () => {
      await client.query('rollback')
      await client.query('begin')
    }
    const calls = await Promise.allSettled([
      db.joining(client, next),
      db.joining(client, () => Post.create({ name: 'a' })),
    ])
    expect(calls.map(({ reason }) => reason.name)).toEqual(['TransactionError', 'TransactionError'])
    await db.joining(client, () => Post.create({ name: 'b' }))
    await client.query('commit')
    expect(await names()).toEqual(['b'])
  })

  it('refuses work that outlives the call', async () => {
    const { db, client, Post, names } = await app()
    const late = await db.joining(client, () => db.bind(() => Post.create({ name: 'a' })))
    await expect(late()).rejects.toThrow('already ended')
    await client.query('commit')
    expect(await names()).toEqual([])
  })

  it('refuses after-commit work before it writes', async () => {
    const { db, client } = await app()
    const announce = (prototype, property) => {
      prototype[property] = () => {}
      afterCommit()(prototype, property, Object.getOwnPropertyDescriptor(prototype, property))
    }
    const Tag = define(db, 'Tag', ['id', 'name'], { announce })
    const tag = await Tag.create({ name: 'a' })
    await db.joining(client, async () => {
      const calls = [
        () => db.afterCommit(() => {}),
        () => db.transaction(() => db.afterCommit(() => {})),
        () => Tag.create({ name: 'b' }),
        () => Tag.createAll([{ name: 'c' }, { name: 'd' }]),
        () => tag.update({ name: 'e' }),
        () => tag.destroy(),
      ]
      for (const call of calls) await expect(call()).rejects.toThrow(/afterCommit.* cannot work inside db.joining/)
      await db.outsideTransaction(() => Tag.create({ name: 'f' }))
    })
    await client.query('commit')
    expect(await Tag.order('id').pluck('name')).toEqual(['a', 'f'])
  })

  it("follows the app's search path, and a schema's own", async () => {
    const { db, client, Post, names } = await app()
    for (const schema of ['one', 'two'])
      await client.query(`create schema ${schema}; create table ${schema}.notes (n int)`)
    await client.query('create table one.posts (like posts including all); set local search_path = one')
    await db.joining(client, async () => {
      await Post.create({ name: 'a' })
      await db.withSchema('two').query(sql`insert into notes values (${2})`)
      await client.query('insert into notes values (1)')
    })
    const { rows } = await client.query(
      'select name, (table one.notes) as one, (table two.notes) as two, (select count(*) from public.posts) from one.posts',
    )
    expect(rows).toEqual([{ name: 'a', one: 1, two: 2, count: '0' }])
    await client.query('rollback')
    expect(await names()).toEqual([])
  })

  it("keeps the columns of the app's uncommitted DDL to that transaction", async () => {
    const { db, client, Tag } = await app()
    await client.query('alter table tags alter name type integer using 0')
    expect((await db.joining(client, () => Tag.create({ name: 1 }))).name).toBe(1)
    await client.query('rollback')
    // The server's counts of a transaction that has ended may take a moment to clear.
    await client.query('select pg_stat_force_next_flush()').catch(() => {})
    await client.query('begin')
    expect((await db.joining(client, () => Tag.create({ name: 'a' }))).name).toBe('a')
    await client.query('rollback')
  })

  it.each(['', 'public'])('learns of a column whose type another process has changed (schema: %j)', async (schema) => {
    const { url, db, client } = await app()
    const Tag = define(undefined, 'Tag', ['id', 'name'])
    const names = () => db.joining(client, () => (schema ? db.withSchema(schema) : db).run(() => Tag.pluck('name')))
    await client.query("insert into tags (name) values ('7')")
    expect(await names()).toEqual(['7'])
    await client.query('commit')
    await (await clientOf(url)).query('alter table tags alter name type integer using name::integer')
    await client.query('begin')
    await names()
    expect(await names()).toEqual([7])
    await client.query('rollback')
  })

  it('says what is wrong with a client that it cannot join', async () => {
    const { url, db, client } = await app()
    const join = (given) => expect(db.joining(given, () => {})).rejects
    await join(new pg.Pool()).toThrow('got a pool')
    await join(new pg.Client(url)).toThrow('has not connected')
    await join(await clientOf(url)).toThrow('is not in a transaction')
    await expect(db.transaction(() => db.joining(client, () => {}))).rejects.toThrow('inside another transaction')

    const other = await clientOf(await env.lendUrl())
    await other.query('begin')
    await join(other).toThrow('Connect both to the same one')
    await other.query('select 1 / 0').catch(() => {})
    await join(other).toThrow('a transaction that has failed')
    await other.query('rollback')
    await other.end()
    await join(other).toThrow('cannot be used: Client was closed')
    await client.query('rollback')
  })

  it("needs no connection of the pool's, after the first call", async () => {
    const { db, client, Post, names } = await app({}, { pool: { max: 1, waitTimeoutMs: 2000 } })
    await db.joining(client, () => {})
    await db.transaction(() => db.outsideTransaction(() => db.joining(client, () => Post.create({ name: 'a' }))))
    await client.query('commit')
    expect(await names()).toEqual(['a'])
  })
})
