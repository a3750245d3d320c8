import { AsyncLocalStorage } from 'node:async_hooks'
import { eachDatabase, postgres, skipOnPglite } from '@joinery/testkit'
import { afterCommit, belongsTo, hasAndBelongsToMany, hasMany, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { relayTo } from '../../../database/test/relay.ts'
import { refuses } from '../support.ts'
import { define, names, rolledBack, rowsIn, withTables } from './support.ts'

const TABLES = [
  'create table posts ($id, name text unique)',
  'create table tags ($id, name text, tenant integer, deleted_at timestamp)',
  'create table posts_tags (post_id integer not null references posts, tag_id integer not null)',
  'create table notes ($id, post_id integer not null references posts, name text unique, stars integer default 3)',
]

async function site(env, { tag = {}, note = {} } = {}) {
  const db = await withTables(env, ...TABLES)
  await db.query(`insert into tags (name, tenant) values ('a', 1), ('b', 1), ('c', 2)`)
  const Post = define(db, 'Post', ['id', 'name'], { tags: hasAndBelongsToMany(), notes: hasMany() })
  const Tag = define(db, 'Tag', ['id', 'name', 'tenant', 'deletedAt'], {}, tag)
  const Note = define(db, 'Note', ['id', 'name', 'postId', 'stars'], {
    post: belongsTo(),
    name: validates({ presence: true }),
    ...note,
  })
  const stored = async () =>
    (
      await Promise.all(
        [
          'select name from posts',
          'select p.name, tag_id from posts_tags join posts p on p.id = post_id',
          'select p.name, n.name as note, stars from notes n join posts p on p.id = post_id',
        ].map((select) => rowsIn(db, `${select} order by 1${select.includes(',') ? ', 2' : ''}`)),
      )
    ).flat()
  const notes = (...list) => list.map((name) => Note.build({ name }))
  return { db, Post, Tag, Note, stored, notes }
}

eachDatabase((env) => {
  it('creates a record with ids, records and new members, and remembers them all', async () => {
    const { Post, Tag, Note, stored } = await site(env)
    const a = await Tag.find(1)
    const given = [Note.build({ name: 'x' }), Note.build({ name: 'y', stars: 5 }), Note.build({ name: 'z' })]
    const post = await Post.create({ name: 'p', tags: ['3', a, 1, 3], notes: given })
    expect(await stored()).toEqual(['p', 'p 1', 'p 3', 'p x 3', 'p y 5', 'p z 3'])
    expect([post.tags.isLoaded, names(post.tags.records), post.tags.records[0] === a]).toEqual([true, ['a', 'c'], true])
    expect(post.notes.records).toEqual(given)
    expect(given.map((note) => [note.id, note.postId, note.stars, note.changes, note.post.record === post])).toEqual([
      [1, post.id, 3, {}, true],
      [2, post.id, 5, {}, true],
      [3, post.id, 3, {}, true],
    ])
  })

  it('links a record twice that was pushed twice', async () => {
    const { Post, Tag, stored } = await site(env)
    const [post, a] = [Post.build({ name: 'p' }), await Tag.find(1)]
    await post.tags.push(a, a)
    await post.save()
    expect([await stored(), names(await post.tags)]).toEqual([
      ['p', 'p 1', 'p 1'],
      ['a', 'a'],
    ])
  })

  it("refuses ids that are missing, deleted or another tenant's, and stores nothing", async () => {
    const tenant = new AsyncLocalStorage()
    const scope = (tags) => tags.where({ tenant: tenant.getStore() })
    const { db, Post, stored, notes } = await site(env, { tag: { scope, softDelete: 'deletedAt' } })
    await db.query(`update tags set deleted_at = '2026-01-01 00:00:00' where id = 2`)
    const post = Post.build({ name: 'p', tags: [9, 1, 2, 3], notes: notes('x') })
    await refuses(() => tenant.run(1, () => post.save()), 'RecordNotFound', 'no Tag with id 9, 2, 3, so Post.tags')
    expect([await stored(), post.isNew, post.id]).toEqual([[], true, undefined])
    await tenant.run(2, () => post.update({ tags: [3] }))
    expect(await stored()).toEqual(['p', 'p 3', 'p x 3'])
  })

  it.each([
    ['an invalid member', ['x', ''], 'RecordInvalid'],
    ['a member that the database refuses', ['x', 'x'], 'RecordNotUnique'],
  ])('stores nothing for %s, and can be saved again', async (_what, list, error) => {
    const { Post, stored, notes } = await site(env)
    const given = notes(...list)
    const post = Post.build({ name: 'p', tags: [1], notes: given })
    await refuses(() => post.save(), error)
    expect([await stored(), post.isNew, given.map((note) => note.isNew)]).toEqual([[], true, [true, true]])
    given[1].name = 'y'
    await post.save()
    expect(await stored()).toEqual(['p', 'p 1', 'p x 3', 'p y 3'])
  })

  it('gives each of several new owners its own members, and lets a transaction go on or roll back', async () => {
    const { db, Post, stored, notes } = await site(env)
    const create = (name, tags) => Post.create({ name, tags, notes: notes(`${name}'s`) })
    let undone
    await rolledBack(db, async () => (undone = await create('undone', [1])))
    expect([undone.isNew, undone.notes.records[0].isNew]).toEqual([true, true])
    await db.transaction(async () => {
      await Promise.all([create('p', [1]), create('q', [2])])
      await refuses(() => create('r', [9]), 'RecordNotFound')
    })
    await Promise.all([create('s', [3]), undone.save()])
    expect(await stored()).toEqual([
      ...['p', 'q', 's', 'undone', 'p 1', 'q 2', 's 3', 'undone 1'],
      ...["p p's 3", "q q's 3", "s s's 3", "undone undone's 3"],
    ])
  })

  it("runs the members' after-commit hooks, and shows their own validation the key", async () => {
    const seen = []
    const hooked = await site(env, {
      note: {
        told: (prototype, key) =>
          afterCommit()(
            Object.assign(prototype, {
              told() {
                seen.push(this.postId)
              },
            }),
            key,
          ),
      },
    })
    await hooked.Post.create({ name: 'p', notes: hooked.notes('x', 'y') })
    const validating = await site(env)
    const [own] = validating.notes('x')
    own.validate = () => void seen.push(own.postId)
    await validating.Post.create({ name: 'p', notes: [own] })
    expect(seen).toEqual([1, 1, 1])
  })

  it('links the ids of two associations, and names the one whose id is missing', async () => {
    const db = await withTables(
      env,
      'create table posts ($id)',
      'create table tags (id text primary key, weight real)',
      'create table posts_tags (post_id integer, tag_id text)',
      'create table pins (post_id integer, tag_id text)',
      `insert into tags values ('a] "b"', 0.5), ('é', null)`,
    )
    const pinned = hasAndBelongsToMany({ className: 'Tag', joinTable: 'pins' })
    const Post = define(db, 'Post', ['id'], { tags: hasAndBelongsToMany(), pinned })
    const Tag = define(db, 'Tag', ['id', 'weight'])
    const [one, two] = await Tag.order('id').toArray()
    const post = Post.build({ tags: [one.id], pinned: [two.id, 'c', one.id] })
    await refuses(() => post.save(), 'RecordNotFound', 'no Tag with id "c", so Post.pinned')
    await post.update({ pinned: [two.id] })
    expect([await post.tags, await post.pinned]).toEqual([[one], [two]])
    expect([await rowsIn(db, 'select tag_id from posts_tags'), await rowsIn(db, 'select tag_id from pins')]).toEqual([
      [one.id],
      [two.id],
    ])
  })

  it('links ids of a wide table whose key comes last', async () => {
    const wide = Array.from({ length: 70 }, (_, at) => `c${at}`)
    const db = await withTables(
      env,
      ...['create table posts ($id)', 'create table posts_tags (post_id integer, tag_id integer)'],
      `create table tags (${wide.map((name, at) => `${name} integer default ${at}`)}, $id); insert into tags (c0) values (0)`,
    )
    const Post = define(db, 'Post', ['id'], { tags: hasAndBelongsToMany() })
    const Tag = define(db, 'Tag', [...wide, 'id'])
    await refuses(() => Post.create({ tags: [1, 2] }), 'RecordNotFound', 'no Tag with id 2, so')
    expect((await Post.create({ tags: [1] })).tags.records).toEqual(await Tag.all())
  })

  it('links a new record to its own id', async () => {
    const db = await withTables(
      env,
      'create table posts ($id)',
      'create table cites (post_id integer, other_id integer)',
    )
    const options = { className: 'Post', joinTable: 'cites', associationForeignKey: 'other_id' }
    const Post = define(db, 'Post', ['id'], { cited: hasAndBelongsToMany(options) })
    await Post.create({ id: 5, cited: [5] })
    expect(await rowsIn(db, 'select * from cites')).toEqual(['5 5'])
  })

  it('validates the owner once, and inside the transaction if that waits', async () => {
    const { db, Post, Tag, stored } = await site(env)
    let calls = 0
    const post = Post.build({ name: 'p', tags: [Tag.build({ name: 'new' })] })
    post.validate = () => void calls++
    await post.save()
    const other = Post.build({ name: 'q', tags: [9] })
    other.validate = async () => void (await db.query("insert into posts (name) values ('side')"))
    await refuses(() => other.save(), 'RecordNotFound')
    expect([calls, await stored()]).toEqual([1, ['p', 'p 4']])
  })

  it('gives rows that are inserted together their own values and timestamps, whatever the columns are called', async () => {
    const quoted = (name) => (env.dialect === 'mysql' ? `\`${name}\`` : `"${name}"`)
    const db = await withTables(
      env,
      `create table sums ($id, name text, ${quoted('2026')} text, ${quoted('7')} timestamp, updated_at timestamp, lock_version integer)`,
    )
    const columns = ['id', 'name', ['year', { name: '2026' }], ['made', { name: '7' }], 'updatedAt', 'lockVersion']
    const Sum = define(db, 'Sum', columns, {}, { timestamps: { created: '7' } })
    const made = await Sum.createAll(['a', 'b', 'c'].map((name) => ({ name, year: `${name}${name}` })))
    expect(await Sum.order('id')).toEqual(made)
    expect(made.map(({ year, made, updatedAt, lockVersion }) => [year, +made - +updatedAt, lockVersion])).toEqual([
      ['aa', 0, 0],
      ['bb', 0, 0],
      ['cc', 0, 0],
    ])
  })

  it('carries a UUID that the database makes', async () => {
    const made =
      { postgres: 'gen_random_uuid()', mysql: '(uuid())' }[env.dialect] ?? "'123e4567-e89b-42d3-a456-426614174000'"
    const db = await withTables(
      env,
      `create table posts (id uuid primary key not null default ${made})`,
      'create table notes ($id, post_id uuid not null references posts)',
    )
    const Post = define(db, 'Post', ['id'], { notes: hasMany() })
    const Note = define(db, 'Note', ['id', 'postId'])
    const post = await Post.create({ notes: [Note.build(), Note.build()] })
    expect(await Note.pluck('postId')).toEqual([post.id, post.id])
  })
})

it('shows a new owner to a policy on its links', async () => {
  const { db, Post, stored } = await site(postgres)
  await db.query(`
    alter table posts_tags enable row level security;
    create policy own on posts_tags using (exists (select from posts where id = post_id))`)
  await db.transaction(async () => {
    await db.query('grant all on all tables in schema public to pg_monitor; grant usage on schema public to pg_monitor')
    await db.query('grant all on all sequences in schema public to pg_monitor; set local role pg_monitor')
    await Post.create({ name: 'p', tags: [1, 2] })
  })
  expect(await stored()).toEqual(['p', 'p 1', 'p 2'])
})

describe('postgres round trips', () => {
  async function counted() {
    skipOnPglite('counts round trips on a socket')
    const relay = await relayTo(await postgres.lendUrl())
    const context = await site({ ...postgres, open: () => postgres.open({ url: relay.url, pool: { max: 1 } }) })
    await context.db.query('create index notes_by_post on notes (post_id)')
    await context.db.query('create index tags_by_post on posts_tags (post_id)')
    await context.Post.create({ name: 'first', tags: [1], notes: context.notes('first') })
    await context.Post.create({ name: 'second' })
    return { ...context, relay }
  }
  const hundreds = Array.from({ length: 250 }, (_, at) => `n${at}`)
  const latest = (notes) => notes.order({ id: 'desc' }).limit(3)

  it('reads the catalog once for all the tables of a first query', async () => {
    const { db, Post, relay } = await counted()
    await db.query('create index posts_by_tag on posts_tags (tag_id)')
    const before = relay.trips
    const [post] = await Post.order('id').limit(20).preload('tags').preload('notes', latest)
    expect([relay.trips - before, names(post.tags.records), names(post.notes.records)]).toEqual([2, ['a'], ['first']])
  })

  it.each([
    ['a record with ids', 1, ({ Post }) => Post.create({ tags: [1, 2, 3] })],
    [
      'a record with 250 new members and ids',
      1,
      ({ Post, notes }) => Post.create({ tags: [1], notes: notes(...hundreds) }),
    ],
    [
      'the same in a transaction',
      2,
      ({ Post, notes }) => Post.transaction(() => Post.create({ tags: [1], notes: notes('x') })),
    ],
    ['createAll', 2, ({ Post }) => Post.createAll(hundreds.map((name) => ({ name })))],
    ['a page with preloads', 1, ({ Post }) => Post.limit(20).preload('tags').preload('notes', latest)],
    ['a few members of any number of owners', 1, ({ Post }) => Post.preload('notes', latest)],
    [
      'lock and update',
      3,
      ({ Post }) => Post.transaction(async () => (await Post.lock().find(1)).update({ name: 'n' })),
    ],
  ])('takes for %s: %i', async (_what, trips, work) => {
    const context = await counted()
    const before = context.relay.trips
    await work(context)
    expect(context.relay.trips - before).toBe(trips)
  })
})
