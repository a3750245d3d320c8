// A call that writes several records must lock all their parents before it writes the first.
import { setTimeout } from 'node:timers/promises'
import { eachDatabase, statementsOf } from '@joinery/testkit'
import { beforeSave, belongsTo, hasMany, nested } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, named, withTables } from '../associations/support.ts'
import { countsIn, forum, hook, tagged } from './forum.ts'

/**
 * Runs `call` while a rival locks two rows, such as 'posts 1', in Joinery's order. The call is to wait for the first. If it
 * holds the second by then, one of the two fails by a deadlock.
 */
async function beside(db, [first, second]: string[], call: () => unknown) {
  const lock = (row: string) => db.query(`select 1 from ${row.replace(' ', ' where id = ')} for update`)
  // SQLite has one writer at a time, so only the counts are at stake.
  if (db.dialect === 'sqlite') return void (await call())
  let called: Promise<unknown> | undefined
  await db.transaction(async () => {
    await lock(first)
    // Inside the program's own transaction, no call is run again.
    called = db.outsideTransaction(() => db.transaction(call))
    called?.catch(() => {})
    await setTimeout(150)
    await lock(second)
  })
  await called
}

const SOFT = { commentOptions: { softDelete: 'deletedAt' } }
const BACKWARDS = [
  { name: 'x', postId: 2 },
  { name: 'y', postId: 1 },
]

eachDatabase((env) => {
  it('needs no savepoint to add a new row to a collection', async () => {
    const { db, Post, counts } = await forum(env, {
      comment: { post: belongsTo({ counterCache: 'commentsCount', touch: true }) },
    })
    const post = await Post.create()
    const sent = await statementsOf(db, () => post.comments.create())
    expect([sent.filter((sql) => /savepoint joinery_\d/.test(sql)), await counts()]).toEqual([[], [1]])
  })

  describe('a call for several records', () => {
    it.each(['createAll', 'findOrCreateAll'])('locks the parents of %s, where each is saved alone', async (call) => {
      const { db, Post, Comment, counts } = await forum(env, { comment: { check: hook(beforeSave, () => {}) } })
      await named(Post, 'a', 'b')
      await beside(db, ['posts 1', 'posts 2'], () => Comment[call](BACKWARDS))
      expect(await counts()).toEqual([1, 1])
    })

    it('locks the parents of destroyAll', async () => {
      const { db, Post, Comment, counts } = await forum(env)
      await named(Post, 'a', 'b')
      await Comment.insertAll(BACKWARDS)
      await beside(db, ['posts 1', 'posts 2'], () => Comment.order('id').destroyAll())
      expect(await counts()).toEqual([0, 0])
    })

    it.each([
      ['restore', [1, 1]],
      ['purge', [0, 0]],
    ])('locks the parents of %s before its rows', async (call, expected) => {
      const { db, Post, Comment, counts } = await forum(env, SOFT)
      await named(Post, 'a', 'b')
      await Comment.insertAll(BACKWARDS.map((row) => ({ ...row, deletedAt: new Date() })))
      await beside(db, ['posts 1', 'comments 1'], () => Comment.all()[call]())
      expect(await counts()).toEqual(expected)
    })

    it('locks the owners that count a restored member before that member', async () => {
      const { db, Post, Tag, counts } = await tagged(env, { options: { softDelete: 'deletedAt' } })
      await Post.create({ tags: await named(Tag, 'a') })
      await Tag.all().deleteAll()
      await beside(db, ['posts 1', 'tags 1'], () => Tag.all().restore())
      expect(await counts()).toEqual({ posts: [1], tags: [1] })
    })
  })

  describe('a call for a record and its members', () => {
    /** Orders with items, which their order and their article count. */
    async function shop() {
      const db = await withTables(
        env,
        'create table articles ($id, items_count integer)',
        'create table orders ($id, name text, items_count integer)',
        'create table notes ($id, order_id integer)',
        'create table items ($id, order_id integer references orders, article_id integer references articles)',
      )
      const Article = define(db, 'Article', ['id', 'itemsCount'])
      const Order = define(db, 'Order', ['id', 'name', 'itemsCount'], {
        notes: hasMany({ dependent: 'deleteAll' }),
        items: hasMany({ dependent: 'destroy' }),
      })
      define(db, 'Note', ['id'], { order: belongsTo({ counterCache: 'itemsCount' }) })
      define(db, 'Item', ['id', 'articleId'], {
        order: belongsTo({ counterCache: 'itemsCount' }),
        article: belongsTo({ counterCache: 'itemsCount' }),
      })
      await Article.createAll([{}, {}, {}])
      const order = await Order.create({ items: nested([{ articleId: 2 }, { articleId: 3 }]) })
      return { db, order, counts: () => countsIn(db, 'articles', 'items_count') }
    }

    it('locks the parents of all nested rows at once', async () => {
      const { db, order, counts } = await shop()
      const items = nested([{ id: 1, _destroy: true }, { articleId: 1 }])
      await beside(db, ['articles 1', 'articles 2'], () => order.update({ items }))
      await beside(db, ['articles 2', 'orders 1'], () =>
        order.update({ name: 'o', items: nested([{ id: 2, articleId: 2 }]) }),
      )
      expect(await counts()).toEqual([1, 1, 0])
    })

    it("locks the owner's own parent before a form locks the owner", async () => {
      const db = await withTables(
        env,
        'create table zones ($id, updated_at timestamp)',
        'create table posts ($id, zone_id integer, updated_at timestamp)',
        'create table comments ($id, post_id integer)',
      )
      const zone = await define(db, 'Zone', ['id']).create()
      const Post = define(db, 'Post', ['id'], { zone: belongsTo({ touch: true }), comments: hasMany() })
      const Comment = define(db, 'Comment', ['id'], { post: belongsTo({ touch: true }) })
      const post = await Post.create({ zone })
      await beside(db, ['zones 1', 'posts 1'], () => post.update({ comments: nested([{}]) }))
      expect(await Comment.count()).toBe(1)
    })

    it.runIf(env.dialect === 'postgres')(
      'starts an edit again if a member without a parent gets one meanwhile',
      async () => {
        const { db, Post, Comment, counts } = await forum(env)
        const [, second] = await named(Post, 'a', 'b')
        const comment = await Comment.create()
        let pushed: Promise<unknown> | undefined
        let created: Promise<unknown> | undefined
        await db.transaction(async () => {
          await Comment.updateAll({ postId: 1 })
          pushed = db.outsideTransaction(() => second.comments.push(comment))
          await setTimeout(150)
          // This waits for post 1 ahead of the push, and then wants post 2.
          created = db.outsideTransaction(() => Comment.insertAll([{ postId: 1 }, { postId: 2 }]))
          await setTimeout(150)
        })
        await Promise.all([pushed, created])
        expect(await counts()).toEqual([1, 2])
      },
    )

    it("gives a saved owner's row its place among the members that it links", async () => {
      const { db, Post, Tag, counts } = await tagged(env)
      const [[p], [a]] = [await named(Post, 'p', 'q'), await named(Tag, 'a')]
      await beside(db, ['posts 1', 'tags 1'], () => a.update({ name: 'b', posts: [p] }))
      await beside(db, ['posts 2', 'tags 1'], () => a.update({ name: 'c', posts: [2] }))
      expect(await counts()).toEqual({ posts: [0, 1], tags: [1] })
    })

    it("locks the parents of all a destroyed owner's dependents at once", async () => {
      const { db, order, counts } = await shop()
      await beside(db, ['articles 2', 'orders 1'], () => order.destroy())
      expect(await counts()).toEqual([0, 0, 0])
    })
  })
})
