import { AsyncResource } from 'node:async_hooks'
import { eachDatabase } from '@joinery/testkit'
import {
  afterCommit,
  afterDestroy,
  afterUpdate,
  belongsTo,
  defineType,
  hasMany,
  hasOne,
  model,
  Schema,
  validates,
} from 'joinery'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { define, names, rolledBack, rowsIn, withTables } from '../associations/support.ts'

const SOFT = { softDelete: 'deletedAt' }

const hook = (decorator, run) => (prototype, name) => {
  prototype[name] = function () {
    return run(this)
  }
  decorator()(prototype, name, Object.getOwnPropertyDescriptor(prototype, name))
}

eachDatabase((env) => {
  // The clock stands still, so that every deletion happens in the same millisecond.
  beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2026, 0, 1, 0, 0, 0, 400) }))
  afterEach(() => void vi.useRealTimers())

  /** A post has comments, which have replies and votes, and it has tags through taggings. */
  async function setUp({
    precisions = [6, 6, 6],
    post = {},
    comment = {},
    vote = {},
    options = {},
    deletedAt = {},
  } = {}) {
    const db = await env.open()
    const schema = new Schema(db)
    const table = (name, precision, more) =>
      schema.createTable(name, (t) => more(t.string('name').integer('tenant').datetime('deleted_at', { precision })))
    const counts = (t, name) =>
      t.integer(name, { null: false, default: 0 }).integer('lock_version', { null: false, default: 0 })
    await table('posts', precisions[0], (t) => counts(t, 'comments_count'))
    await table('comments', precisions[1], (t) => counts(t.references('post', 'parent'), 'votes_count'))
    await table('votes', precisions[2], (t) => t.references('comment'))
    await table('taggings', precisions[1], (t) => t.references('post', 'tag'))
    await schema.createTable('tags', (t) => t.string('name'))
    const soft = (name, columns, members) =>
      define(db, name, ['id', 'name', 'tenant', ['deletedAt', deletedAt], ...columns], members, { ...SOFT, ...options })
    const Post = soft('Post', ['commentsCount'], {
      comments: hasMany({ dependent: 'destroy' }),
      taggings: hasMany(),
      tags: hasMany({ through: 'taggings', dependent: 'deleteAll' }),
      ...post,
    })
    const Comment = soft('Comment', ['votesCount', 'postId', 'parentId'], {
      post: belongsTo(),
      replies: hasMany({ className: 'Comment', foreignKey: 'parent_id', dependent: 'destroy' }),
      thread: hasMany({ through: 'replies', recursive: true }),
      votes: hasMany({ dependent: 'deleteAll' }),
      ...comment,
    })
    const Vote = soft('Vote', [], { comment: belongsTo(), ...vote })
    soft('Tagging', [], { post: belongsTo(), tag: belongsTo() })
    define(db, 'Tag', ['id', 'name'])

    const p = await Post.create({ name: 'p' })
    const [a, b] = [await p.comments.create({ name: 'a' }), await p.comments.create({ name: 'b' })]
    const [c, d] = [await b.replies.create({ name: 'c' }), await b.replies.create({ name: 'd' })]
    const [v, w] = [await c.votes.create({ name: 'v' }), await d.votes.create({ name: 'w' })]
    const live = async () => {
      const lists = await Promise.all([Post, Comment, Vote].map((Class) => Class.order('id').pluck('name')))
      return lists.flat().join('')
    }
    return { db, Post, Comment, Vote, p, a, b, c, d, v, w, live }
  }

  it('brings back the deleted rows of a relation with their dependents, and gives them', async () => {
    const { Post, p, live } = await setUp()
    const [q] = [await Post.create({ name: 'q' }), await Post.create({ name: 'r' })]
    await p.destroy()
    await q.destroy()
    expect(await live()).toBe('r')
    const restored = await Post.where({ name: ['p', 'r'] }).restore()
    expect(restored.map(({ name, deletedAt, isDestroyed }) => [name, deletedAt, isDestroyed])).toEqual([
      ['p', null, false],
    ])
    expect(await live()).toBe('prabcdvw')
    expect(await Post.where({ name: 'p' }).restore()).toEqual([])
  })

  it.each([
    [6, 6, 6],
    [0, 0, 0],
    [0, 6, 3],
    [6, 0, 6],
    [6, 2, 0],
  ])('leaves what was deleted on its own at the same time, with precisions %i, %i and %i', async (...precisions) => {
    const { Post, Comment, p, a, c, w, live } = await setUp({ precisions })
    for (const record of [w, a, c, p]) await record.destroy()
    await Post.all().restore()
    expect(await live()).toBe('pbd')
    await Comment.where({ name: 'c' }).restore()
    expect(await live()).toBe('pbcdv')
  })

  it('gives an owner and its dependents one time, however long the deletion takes', async () => {
    const tick = hook(afterDestroy, () => vi.advanceTimersByTime(700))
    const { Post, p, live } = await setUp({ precisions: [0, 6, 0], comment: { tick } })
    await p.destroy()
    await Post.all().restore()
    expect(await live()).toBe('pabcdvw')
  })

  it('leaves a dependent that was deleted again later', async () => {
    const { Post, Comment, p, live } = await setUp()
    await p.destroy()
    const [a] = await Comment.where({ name: 'a' }).restore()
    vi.advanceTimersByTime(1)
    await a.destroy()
    await Post.all().restore()
    expect(await live()).toBe('pbcdvw')
  })

  it('brings back nothing else with a row that deleteAll took', async () => {
    const { Post, a, live } = await setUp()
    await a.destroy()
    await Post.all().deleteAll()
    await Post.all().restore()
    expect(await live()).toBe('pbcdvw')
  })

  it('tells apart the records of one destroyAll', async () => {
    const { Comment, v, live } = await setUp()
    await v.destroy()
    await Comment.where({ name: ['a', 'c', 'd'] })
      .order('id')
      .destroyAll()
    expect(names(await Comment.where({ name: ['c', 'd'] }).restore()).sort()).toEqual(['c', 'd'])
    expect(await live()).toBe('pbcdw')
  })

  it('restores an owner whose dependents have times of their own, and then those through its collection', async () => {
    const { Post, Comment, Vote, p, live } = await setUp()
    const ago = (ms) => ({ deletedAt: new Date(Date.now() - ms) })
    await Vote.updateAll(ago(9))
    await Comment.updateAll(ago(4))
    await Post.updateAll(ago(0))
    await Post.all().restore()
    expect(await live()).toBe('p')
    await p.comments.reload()
    await p.comments.restore()
    expect([await live(), names(await p.comments)]).toEqual(['pabcd', ['a', 'b']])
  })

  it('brings back link records, and every row of a hasOne', async () => {
    const { Post, p, live } = await setUp({
      post: { comments: hasMany(), first: hasOne({ className: 'Comment', dependent: 'destroy' }) },
    })
    const [x] = [await p.tags.create({ name: 'x' }), await p.tags.create({ name: 'y' })]
    await p.tags.delete(x)
    await p.destroy()
    const [restored] = await Post.all().restore()
    expect([await live(), await restored.tags.pluck('name')]).toEqual(['pabcdvw', ['y']])
  })

  it('ends on a cycle, and restores a recursive association', async () => {
    const { db, Comment, b, c, live } = await setUp()
    await db.query(`update comments set parent_id = ${c.id} where id = ${b.id}`)
    await b.destroy()
    expect(names(await Comment.where({ name: 'c' }).restore())).toEqual(['c'])
    expect(await live()).toBe('pabcdvw')
    await Comment.all().deleteAll()
    expect(names(await b.thread.restore()).sort()).toEqual(['b', 'c', 'd'])
  })

  it('raises lock_version once, runs the hooks of a save, and does not validate', async () => {
    const events = []
    const comment = {
      saved: hook(afterUpdate, ({ name }) => events.push(name)),
      committed: hook(afterCommit, ({ name }) => events.push(name.toUpperCase())),
      name: validates({ presence: true }),
    }
    const { db, Comment, b } = await setUp({ comment })
    await b.destroy()
    await db.query("update comments set name = '' where name = 'd'")
    events.length = 0
    await Comment.where({ name: ['b', 'c'] }).restore()
    expect(events.join('').split('').sort()).toEqual(['B', 'C', 'b', 'c'])
    expect(await rowsIn(db, 'select lock_version from comments where deleted_at is null order by id')).toEqual([
      '0',
      '2',
      '2',
      '2',
    ])
  })

  it('keeps counters right, in the rows and in the records that it gives', async () => {
    const counted = (counterCache) => belongsTo({ counterCache })
    const { db, Post, Comment, p, a, c } = await setUp({
      comment: { post: counted('commentsCount') },
      vote: { comment: counted('votesCount') },
    })
    await a.destroy()
    await c.destroy()
    await (await p.reload()).destroy()
    const [post] = await Post.all().restore()
    const [comment] = await Comment.where({ name: 'c' }).restore()
    expect([post.commentsCount, comment.votesCount]).toEqual([1, 1])
    expect(await rowsIn(db, 'select comments_count from posts')).toEqual(['1'])
    expect(await Comment.withDeleted().order('id').pluck('votesCount')).toEqual([0, 0, 1, 1])
  })

  it('is all or nothing', async () => {
    let fails = true
    const check = hook(afterUpdate, ({ name }) => {
      if (fails && name === 'd') throw new Error('no')
    })
    const { db, Post, p, live } = await setUp({ comment: { check } })
    await p.destroy()
    await expect(Post.all().restore()).rejects.toThrow('no')
    fails = false
    await rolledBack(db, () => Post.all().restore())
    expect(await live()).toBe('')
  })

  it('restores a row once for calls at the same time', async () => {
    const { db, Post, p } = await setUp()
    await p.destroy()
    const results = await Promise.all([1, 2, 3].map(() => Post.all().restore()))
    expect(results.flat()).toHaveLength(1)
    expect(await rowsIn(db, 'select distinct lock_version from comments')).toEqual(['2'])
  })

  it("keeps to the model's scope", async () => {
    let tenant = 1
    const { Post, p, live } = await setUp({ options: { scope: (q) => q.where({ tenant }) } })
    await p.destroy()
    tenant = 2
    expect(await Post.all().restore()).toEqual([])
    tenant = 1
    await Post.all().restore()
    expect(await live()).toBe('pabcdvw')
  })

  it("reads times that have a type of the user's own", async () => {
    const type = defineType({ read: (date) => ({ ms: date.getTime() }), write: ({ ms }) => new Date(ms) })
    const { Post, p, c, live } = await setUp({ deletedAt: { type } })
    await c.destroy()
    await p.destroy()
    await Post.all().restore()
    expect(await live()).toBe('pabdw')
  })

  it("follows the dependents of each row's own class", async () => {
    const db = await withTables(env, 'create table nodes ($id, parent_id integer, type text, deleted_at timestamp)')
    const children = () => hasMany({ className: 'Node', foreignKey: 'parent_id', dependent: 'destroy' })
    const Node = define(db, 'Node', ['id', 'parentId', 'type', 'deletedAt'], {}, { ...SOFT, inheritance: 'type' })
    class Folder extends Node {}
    children()(Folder.prototype, 'children')
    model()(Folder)
    const root = await Folder.create()
    const folder = await root.children.create({ type: 'Folder' })
    const [first] = [await folder.children.create(), await folder.children.create()]
    await first.destroy()
    await root.destroy()
    await Node.where({ id: root.id }).restore()
    expect(await Node.order('id').ids()).toEqual([1, 2, 4])
  })

  it("brings back none of a subclass's dependents with a row that deleteAll took through the base", async () => {
    const db = await withTables(env, 'create table nodes ($id, parent_id integer, type text, deleted_at timestamp)')
    const Node = define(db, 'Node', ['id', 'parentId', 'type', 'deletedAt'], {}, { ...SOFT, inheritance: 'type' })
    class Folder extends Node {}
    hasMany({ className: 'Node', foreignKey: 'parent_id', dependent: 'destroy' })(Folder.prototype, 'children')
    model()(Folder)
    const root = await Folder.create()
    const child = await root.children.create()
    await child.destroy()
    await Node.all().deleteAll()
    await Node.where({ id: root.id }).restore()
    expect(await Node.all().ids()).toEqual([root.id])
  })

  it.runIf(env.dialect === 'postgres').each([
    ['update', 0],
    ['select', 1],
  ])('lets a destroy that came second meet a restore after its %s', async (statement, live) => {
    const db = await withTables(env, 'create table nodes ($id, deleted_at timestamp)')
    const Node = define(db, 'Node', ['id', 'deletedAt'], {}, SOFT)
    const node = await Node.create()
    await Node.all().deleteAll()
    await db.transaction(async () => {
      // On the same connection, this comes before the next statement of the destroy.
      const restore = AsyncResource.bind(() => db.query('update nodes set deleted_at = null'))
      let restored: Promise<unknown> | undefined
      const stop = db.on('query', ({ sql }) => {
        if (sql.startsWith(statement)) restored ??= restore()
      })
      await node.destroy().finally(stop)
      await restored
    })
    expect([node.isDestroyed, await Node.count()]).toEqual([true, live])
  })

  it('refuses arguments, and a model without softDelete', async () => {
    const { Post, p } = await setUp()
    await expect(Post.all().restore({ id: 1 })).rejects.toThrow(/where\(…\)\.restore\(\)/)
    await expect(p.tags.restore()).rejects.toThrow(/Tag has no softDelete, so there is nothing to restore/)
  })
})
