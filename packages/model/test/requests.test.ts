// Requests that run at once, each in the async context of its own tenant, must never get or change another's data.
import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase, postgres } from '@joinery/testkit'
import { afterCommit, belongsTo, hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, statements, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

const tenant = new AsyncLocalStorage()
const ofTenant = { scope: (q) => q.where({ tenant: tenant.getStore() }) }
const range = (count) => Array.from({ length: count }, (_, at) => at + 1)

/** Posts belong to tenants. Topics, their editors and tags are common to all. */
async function forum(env, posts) {
  const db = await withTables(
    env,
    `create table editors ($id, name text); create table tags ($id, name text);
    create table topics ($id, name text, editor_id integer, style json, seen_at timestamp, icon ${env.dialect === 'postgres' ? 'bytea' : 'blob'});
    create table posts ($id, name text, tenant integer, topic_id integer); create table posts_tags (post_id integer, tag_id integer)`,
    "insert into editors (name) values ('Ed'); insert into tags (name) values ('new')",
  )
  const Editor = define(db, 'Editor', ['id', 'name'])
  define(db, 'Tag', ['id', 'name'])
  const Topic = define(db, 'Topic', ['id', 'name', 'style', 'seenAt', 'icon'], {
    posts: hasMany(),
    editor: belongsTo(),
  })
  const Post = define(
    db,
    'Post',
    ['id', 'name', 'tenant'],
    {
      topic: belongsTo(),
      tags: hasAndBelongsToMany(),
      filled: belongsTo({ className: 'Topic', foreignKey: 'topic_id', scope: (q) => q.preload('editor', 'posts') }),
    },
    ofTenant,
  )
  const editor = await Editor.find(1)
  await Topic.create({ name: 'all', editor, style: { marks: [] }, seenAt: new Date(0), icon: Buffer.from([0]) })
  await db.query(`insert into posts (name, tenant, topic_id) values ${posts.map((of) => `('of ${of}', ${of}, 1)`)}`)
  await db.query('insert into posts_tags select id, 1 from posts')
  return { db, Topic, Post }
}

/** Runs `work` for each post as its tenant, once all the posts are read, so that one promise releases them all. */
async function together(Post, tenants, work) {
  const posts = await Promise.all(tenants.map((of, at) => tenant.run(of, () => Post.find(at + 1))))
  const released = Promise.resolve()
  return Promise.all(posts.map((post) => tenant.run(post.tenant, () => released.then(() => work(post)))))
}

eachDatabase((env) => {
  it('gives each of 200 requests records of its own to read, preload onto, build on and save', async () => {
    const tenants = range(200).map((id) => id % 5)
    const { db, Topic, Post } = await forum(env, tenants)
    const sent = await statements(db, () =>
      together(Post, tenants, async (post) => {
        const { id, tenant: own } = post
        const [topic, [tag]] = await Promise.all([post.topic, post.tags])
        topic.style.marks.push(id)
        topic.seenAt.setTime(id)
        topic.icon[0] = id
        tag.name = `tag of ${id}`
        await Topic.preload('posts', (posts) => posts.where({ name: `of ${own}` })).onto(topic)
        const draft = topic.posts.build({ name: `by ${id}` })
        await db.query('select 1')
        expect([topic.style, topic.seenAt, [...topic.icon], tag.name]).toEqual([
          { marks: [id] },
          new Date(id),
          [id],
          `tag of ${id}`,
        ])
        expect(names(topic.posts.records)).toEqual([...Array(40).fill(`of ${own}`), `by ${id}`])
        await topic.save()
        expect([draft.isNew, draft.tenant]).toEqual([false, own])
      }),
    )
    expect(sent.filter((text) => /^select .* from ["`](topics|tags)["`]/.test(text))).toHaveLength(2)
    expect((await rowsIn(db, 'select name, tenant from posts where id > 200')).sort()).toEqual(
      tenants.map((of, at) => `by ${at + 1} ${of}`).sort(),
    )
  })

  it("gives each request its own copy of what a scope's preloads read, with the inverses in place", async () => {
    const { db, Post } = await forum(env, [1, 1, 2])
    let topics
    const sent = await statements(db, async () => (topics = await together(Post, [1, 1, 2], (post) => post.filled)))
    expect(sent.filter((text) => /["`]editors["`]/.test(text))).toHaveLength(2)
    expect(topics.map(({ posts }) => names(posts.records))).toEqual([['of 1', 'of 1'], ['of 1', 'of 1'], ['of 2']])
    const all = topics.flatMap((topic) => [topic, topic.editor.record, ...topic.posts.records])
    expect(new Set(all).size).toBe(all.length)
    for (const topic of topics)
      expect([(await topic.posts.records[0].topic) === topic, topic.changes]).toEqual([true, {}])
  })

  async function shops(scope) {
    const db = await withTables(
      env,
      'create table shops ($id); create table sales ($id, shop_id integer, state integer, terms text)',
      `insert into shops values (1), (2), (3); insert into sales (shop_id, state, terms) values (1, 0, '1'), (2, 7, 'none'), (3, 0, '1')`,
    )
    const columns = ['id', 'shopId', ...(scope ? [] : [['state', { values: { open: 0 } }]])]
    define(db, 'Sale', columns)
    return define(db, 'Shop', ['id'], { sales: hasMany({ scope }) }).order('id')
  }

  const outcomes = async (work) => (await Promise.allSettled(work)).map(({ value, reason }) => reason?.name ?? value)

  it('fails only the load whose row cannot be read', async () => {
    const all = await shops()
    expect(await outcomes(all.map(async ({ sales }) => (await sales).length))).toEqual([1, 'ConfigurationError', 1])
  })

  it("fails only the load and the count whose row the database's function refuses", async () => {
    const test = {
      sqlite: 'json(terms)',
      postgres: 'terms::json',
      // MariaDB only warns of a bad cast, but no server adds beyond 64 bits.
      mysql: '9223372036854775807 + state',
    }[env.dialect]
    const all = await shops((q) => q.where(sql`case when shop_id > 0 then ${sql.raw(test)} is not null end`))
    for (const read of [({ sales }) => sales.size(), async ({ sales }) => (await sales).length])
      expect(await outcomes(all.map(read))).toEqual([1, 'StatementInvalid', 1])
  })

  it('keeps a narrowed preload of the inverse, with its own preloads', async () => {
    const { Topic } = await forum(env, [1])
    const back = (refine) => Topic.preload('posts', (posts) => posts.preload('topic', refine))
    await tenant.run(1, async () => {
      for (const read of [(topics) => topics.first(), async (topics) => (await topics)[0]]) {
        const none = await read(back((q) => q.where({ name: 'nobody' })))
        const some = await read(back((q) => q.where({ name: 'all' }).preload('editor')))
        expect([none.posts.records[0].topic.record, some.posts.records[0].topic.record.editor.record.name]).toEqual([
          null,
          'Ed',
        ])
      }
    })
  })

  it.each([1, undefined])(
    'runs after-commit work as the tenant that registered it, inside tenant %s',
    async (outer) => {
      const db = await withTables(env, 'create table logs ($id, name text, tenant integer); create table orders ($id)')
      const Log = define(db, 'Log', ['id', 'name', 'tenant'], {}, ofTenant)
      const Order = define(db, 'Order', ['id'], { log: afterCommit() })
      Order.prototype.log = () => Log.create({ name: 'hook' })
      await tenant.run(outer, () =>
        db.transaction(async () => {
          await tenant.run(2, () => Order.create())
          await db.transaction(() => tenant.run(3, () => db.afterCommit(() => Log.create({ name: 'callback' }))))
        }),
      )
      expect(await rowsIn(db, 'select name, tenant from logs order by id')).toEqual(['hook 2', 'callback 3'])
    },
  )
})

class Secret {
  #org
  constructor(org) {
    this.#org = org
  }
  toPostgres() {
    return JSON.stringify({ org: this.#org })
  }
}

it.each([
  ['objects', (org) => sql`acl @> ${{ org }}`],
  ['objects in a list', (org) => sql`acl = any(${[{ org }]}::jsonb[])`],
  ['instances', (org) => sql`acl @> ${new Secret(org)}`],
  ['lists with commas', (org) => sql`id = cardinality(${org === 1 ? ['a,b'] : ['a', 'b']}::text[])`],
  ['NULL and its name', (org) => sql`id = case when ${org === 1 ? null : 'null'}::text is null then 1 else 2 end`],
  ['times in one second', (org) => sql`id = extract(milliseconds from ${new Date(org)}::timestamptz)`],
])('tells apart scopes whose values are %s', async (_, condition) => {
  const db = await withTables(
    postgres,
    'create table boards ($id); create table cards ($id, board_id integer, acl jsonb); insert into boards values (1)',
    `insert into cards (board_id, acl) values (1, '{"org": 1}'), (1, '{"org": 2}')`,
  )
  define(db, 'Card', ['id', 'boardId'], {}, { scope: (q) => q.where(condition(tenant.getStore())) })
  const Board = define(db, 'Board', ['id'], { cards: hasMany() })
  const cardsOf = (board, at) => tenant.run(at + 1, async () => (await board.cards).map(({ id }) => id))
  const boards = [await Board.find(1), await Board.find(1)]
  expect(await Promise.all(boards.map(cardsOf))).toEqual([[1], [2]])
  // Each board now has the other tenant's cards loaded.
  expect(await Promise.all(boards.toReversed().map(cardsOf))).toEqual([[1], [2]])
})

describe('a record that was read under another search path', () => {
  async function schemas() {
    const tables = (schema) => `create table ${schema}.posts ($id, name text, topic_id integer, land_id integer);
      create table ${schema}.topics ($id); create table ${schema}.posts_topics (post_id integer, topic_id integer);
      insert into ${schema}.posts (name, topic_id, land_id) values ('${schema}', 1, 1); insert into ${schema}.topics default values`
    const db = await withTables(
      postgres,
      'create schema a; create table lands ($id); insert into lands default values',
      tables('a'),
      tables('public'),
    )
    const Land = define(db, 'Land', ['id'], {}, { table: 'public.lands' })
    const Post = define(db, 'Post', ['id', 'name'], {
      topic: belongsTo(),
      land: belongsTo(),
      topics: hasAndBelongsToMany(),
    })
    const Topic = define(db, 'Topic', ['id'], { posts: hasMany() })
    const inA = (work) => db.transaction(() => db.query('set local search_path = a, public').then(work))
    return { db, Post, Topic, Land, inA }
  }

  it('is neither written to the table of that name here, nor linked to its rows', async () => {
    const { db, Post, Topic, inA } = await schemas()
    const [read, made] = await inA(async () => [await Post.find(1), await Topic.create({ id: 2 })])
    const [here, topic] = [await Post.find(1), await Topic.find(1)]
    const writes = [
      () => read.update({ name: 'changed' }),
      () => read.destroy(),
      () => read.reload(),
      () => read.topics.push(topic),
      () => made.destroy(),
      () => here.topics.push(made),
      () => here.topics.add(made),
      () => here.topics.delete(made),
      () => topic.posts.push(read),
      () => Post.create({ topic: made }),
      () => Post.create({ topics: [made] }),
      () => inA(() => here.update({ name: 'changed' })),
    ]
    for (const write of writes) await refuses(write, 'RecordNotSaved', 'search path')
    for (const use of [() => read.topic, () => read.topics.count(), () => Post.preload('topics').onto(read)])
      await refuses(use, 'InvalidArgument', 'search path')
    const stored =
      'select name from public.posts union all select name from a.posts union all select null from posts_topics'
    expect(await rowsIn(db, stored)).toEqual(['public', 'a'])
  })

  it('is saved under that path again, and still reaches a table that is named with its schema', async () => {
    const { db, Post, Land, inA } = await schemas()
    const [post, land] = [await inA(() => Post.find(1)), await Land.find(1)]
    expect((await post.land).id).toBe(1)
    await inA(() => post.update({ name: 'changed', land }))
    expect(await rowsIn(db, 'select name from a.posts')).toEqual(['changed'])
  })
})
