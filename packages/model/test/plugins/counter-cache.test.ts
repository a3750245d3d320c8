import { eachDatabase, skipOnPglite } from '@joinery/testkit'
import {
  afterSave,
  beforeDestroy,
  belongsTo,
  ConfigurationError,
  hasMany,
  increment,
  model,
  RecordNotUnique,
  sql,
} from 'joinery'
import { describe, expect, it } from 'vitest'
import { definitionOf } from '../../src/declarations/registry.ts'
import { pathOf } from '../../src/mapping/schema-view.ts'
import { becomes } from '../../src/plugins/inheritance.ts'
import { define, many, named, rolledBack, rowsIn, statements, withTables } from '../associations/support.ts'
import { countsIn, forum, hook, rowCounts } from './forum.ts'

const SOFT = { softDelete: 'deletedAt' }
const comments = (...postIds) => postIds.map((postId, at) => ({ name: `c${at}`, postId }))

eachDatabase((env) => {
  async function threePosts(options?) {
    const world = await forum(env, options)
    const [a, b, c] = await named(world.Post, 'a', 'b', 'c')
    return { ...world, a, b, c }
  }

  describe('a counter, with one record', () => {
    it('counts down once for two copies of a row that are both destroyed', async () => {
      const { Comment, counts } = await threePosts()
      await Comment.insertAll(comments(1, 2))
      for (const copy of [await Comment.find(1), await Comment.find(1)]) await copy.destroy()
      expect(await counts()).toEqual([0, 1, 0])
      await Promise.all([await Comment.find(2), await Comment.find(2)].map((copy) => copy.destroy()))
      expect(await counts()).toEqual([0, 0, 0])
    })

    it.each([
      ['its key', (comment, post) => comment.update({ postId: post.id })],
      [
        'set',
        async (comment, post) => {
          await comment.post.set(post)
          await comment.save()
        },
      ],
      ['push', (comment, post) => post.comments.push(comment)],
    ])('follows a move by %s, and takes the old parent of a stale copy from the row', async (_, move) => {
      const { Comment, a, b, c, counts } = await threePosts()
      const comment = await a.comments.create()
      const stale = await Comment.find(comment.id)
      await move(comment, b)
      expect(await counts()).toEqual([0, 1, 0])
      expect(a.commentsCount).toBe(0)
      await move(stale, c)
      expect(await counts()).toEqual([0, 0, 1])
    })

    it('counts a soft deletion, a restore and a purge once each', async () => {
      const { Comment, a, counts } = await threePosts({ commentOptions: SOFT })
      const comment = await a.comments.create()
      const copy = await Comment.find(comment.id)
      const seen = [(await counts())[0]]
      for (const step of [
        () => comment.destroy(),
        () => copy.destroy(),
        () => comment.update({ deletedAt: null }),
        () => comment.destroy(),
        () => Comment.all().purge(),
      ]) {
        await step()
        seen.push((await counts())[0])
      }
      expect(seen).toEqual([1, 0, 0, 1, 0, 0])
    })

    it('counts a deleted row nowhere, when it is created or moved', async () => {
      const { Comment, counts } = await threePosts({ commentOptions: SOFT })
      const comment = await Comment.create({ postId: 1, deletedAt: new Date() })
      await comment.update({ postId: 2 })
      expect(await counts()).toEqual([0, 0, 0])
      await comment.update({ postId: 3, deletedAt: null })
      expect(await counts()).toEqual([0, 0, 1])
    })

    it("changes nothing else of the parent, and runs none of the parent's hooks", async () => {
      let saves = 0
      const { db, Post, Comment, counts } = await forum(env, { post: { note: hook(afterSave, () => saves++) } })
      const post = await Post.create({ updatedAt: new Date(0) })
      await post.comments.create()
      expect([(await Post.find(1)).updatedAt, saves]).toEqual([new Date(0), 1])
      expect(await rowsIn(db, 'select lock_version from posts')).toEqual(['0'])
      await Comment.create({ postId: 1 })
      await post.update({ name: 'new' })
      expect(await counts()).toEqual([2])
    })

    it('gives a parent in hand the stored count, as no change, and takes it back in a rollback', async () => {
      const { db, Comment, a, b } = await threePosts()
      await rolledBack(db, async () => {
        await a.comments.create()
        expect([a.commentsCount, a.changes]).toEqual([1, {}])
      })
      expect([a.commentsCount, a.changes]).toEqual([0, {}])
      await Comment.create({ postId: 1 })
      const comment = await Comment.create({ post: a })
      expect([a.commentsCount, (await a.reload()).commentsCount]).toEqual([2, 2])
      await comment.update({ post: b })
      expect([a.commentsCount, b.commentsCount]).toEqual([1, 1])
      await comment.destroy()
      await a.comments.all().deleteAll()
      expect([a.commentsCount, b.commentsCount]).toEqual([0, 0])
    })

    it('never writes a count that the parent was given', async () => {
      const { Post, counts } = await forum(env)
      const post = await Post.create({ commentsCount: 7 })
      expect(post.commentsCount).toBe(0)
      await post.comments.create()
      await post.update({ name: 'new', commentsCount: 7 })
      expect([post.commentsCount, post.changes]).toEqual([1, {}])
      await Post.insertAll([{ commentsCount: 7 }])
      await Post.upsertAll([{ id: 1, commentsCount: 7 }])
      expect(await counts()).toEqual([1, 0])
    })

    it('keeps the count where a hook or an override keeps the row', async () => {
      const refuse = hook(beforeDestroy, () => Promise.reject(new Error('kept')))
      const { Comment, a, counts } = await threePosts({ comment: { refuse } })
      const comment = await a.comments.create()
      await expect(comment.destroy()).rejects.toThrow('kept')
      Comment.prototype.destroy = async () => {}
      await a.comments.destroy(comment)
      expect([await counts(), a.commentsCount]).toEqual([[1, 0, 0], 1])
    })

    it('leaves the count alone when the write fails', async () => {
      const { Comment, a, counts } = await threePosts()
      await a.comments.create({ name: 'x' })
      await expect(Comment.create({ name: 'x', post: a })).rejects.toThrow(RecordNotUnique)
      expect([await counts(), a.commentsCount]).toEqual([[1, 0, 0], 1])
    })

    it('takes NULL for 0, and reaches parents that a scope or soft deletion hides', async () => {
      const { db, Post, Comment, counts } = await forum(env, {
        postOptions: { ...SOFT, scope: (q) => q.where({ tenant: 1 }) },
      })
      await named(Post, 'a', 'b')
      await Post.where({ id: 1 }).deleteAll()
      await db.query('update posts set comments_count = null, tenant = id')
      await Comment.createAll(comments(1, 2, 2))
      expect(await counts()).toEqual([1, 2])
    })

    it('spends nothing on an update that moves no row', async () => {
      const { db, a } = await threePosts()
      const comment = await a.comments.create()
      expect(await statements(db, () => comment.update({ name: 'new' }))).toHaveLength(1)
    })

    it("reads none of the parent's other rows", async () => {
      const { db, Comment } = await threePosts()
      await Comment.create({ postId: 1 })
      const run = await statements(db, async () => (await Comment.create({ postId: 1 })).destroy())
      const reads = run.filter((text) => /from .comments./.test(text))
      expect(reads.length).toBeGreaterThan(0)
      for (const text of reads) expect(text).toMatch(/where .comments.\..id. = /)
    })
  })

  describe('a counter, with bulk writes', () => {
    it('follows insertAll and createAll', async () => {
      const { Comment, a, counts } = await threePosts()
      await Comment.insertAll([...comments(1, 1, 1, 2, 2, 3, null), {}])
      await Comment.createAll([{ post: a }, { post: a }, { postId: 2 }])
      expect([await counts(), a.commentsCount]).toEqual([[5, 3, 1], 5])
    })

    it('counts only the rows that skipDuplicates lets in', async () => {
      const { Comment, counts } = await threePosts()
      await Comment.insertAll(comments(1))
      const rows = [...comments(2, 2, 1), { name: 'c1', postId: 3 }, { postId: 3 }]
      expect(await Comment.insertAll(rows, { skipDuplicates: true })).toBe(3)
      expect(await counts()).toEqual([2, 1, 1])
      await Comment.insertAll(
        [
          { id: 1, postId: 1 },
          { id: 50, postId: 1 },
        ],
        { skipDuplicates: true },
      )
      expect(await counts()).toEqual([3, 1, 1])
    })

    it('follows an upsertAll that moves, keeps, adds and repeats rows', async () => {
      const { Comment, counts } = await threePosts({ commentOptions: SOFT })
      await Comment.insertAll(comments(1, 1, 1))
      await Comment.where({ name: 'c2' }).deleteAll()
      const rows = [...comments(2, 1, 2, 2), { name: 'c3', postId: 3 }, { postId: 3 }, { name: 'c1', position: 1 }]
      expect(await Comment.upsertAll(rows, { uniqueBy: 'name' })).toBe(7)
      expect(await counts()).toEqual([1, 1, 2])
      await Comment.upsertAll([{ id: 3, deletedAt: null }, { postId: 1 }])
      expect(await counts()).toEqual([2, 2, 2])
    })

    it('still refuses an upsertAll that breaks another unique index', async () => {
      const { Comment, counts } = await threePosts()
      await Comment.insertAll(comments(1))
      await expect(Comment.upsertAll([{ id: 9, name: 'c0', postId: 2 }])).rejects.toThrow(RecordNotUnique)
      expect(await counts()).toEqual([1, 0, 0])
    })

    it.each([
      ['a value', (all) => all.where({ postId: 1 }).updateAll({ postId: 3 }), [0, 1, 3]],
      ['NULL', (all) => all.updateAll({ postId: null }), [0, 0, 0]],
      ['SQL', (all) => all.updateAll({ postId: sql`4 - post_id` }), [0, 1, 3]],
      ['an increment', (all) => all.updateAll({ postId: increment() }), [0, 3, 1]],
      ['a limit', (all) => all.order('id').offset(1).limit(2).updateAll({ postId: 3 }), [1, 1, 2]],
      ['a new key', (all) => all.where({ id: 1 }).updateAll({ id: 9, postId: increment() }), [2, 2, 0]],
      ['no row', (all) => all.where({ id: [] }).updateAll({ postId: 3 }), [3, 1, 0]],
      ['deleteAll', (all) => all.whereHas('post', (q) => q.where({ name: 'a' })).deleteAll(), [0, 1, 0]],
      ['deleteAll and a limit', (all) => all.order({ id: 'desc' }).limit(2).deleteAll(), [2, 0, 0]],
      ['destroyAll', (all) => all.destroyAll(), [0, 0, 0]],
    ])('follows a change with %s', async (_, change, expected) => {
      const { Comment, counts } = await threePosts()
      await Comment.insertAll(comments(1, 1, 1, 2))
      await change(Comment.all())
      expect(await counts()).toEqual(expected)
    })

    it('takes as many statements for 300 rows of 100 parents as for 4 rows of 3', async () => {
      const { db, Post, Comment, counts } = await forum(env, { commentOptions: SOFT })
      await many(Post, 101)
      const run = async (postIds) => {
        const lengths = []
        for (const write of [
          () => Comment.insertAll(comments(...postIds), { skipDuplicates: true }),
          () => Comment.updateAll({ postId: increment() }),
          () => Comment.upsertAll(comments(...postIds), { uniqueBy: 'name' }),
          () => Comment.deleteAll(),
        ]) {
          lengths.push((await statements(db, write)).length)
          expect(await counts()).toEqual(
            await rowCounts(db, 'posts', 'comments', 'post_id = posts.id and comments.deleted_at is null'),
          )
        }
        await db.query('delete from comments')
        return lengths
      }
      const few = await run([1, 1, 2, 3])
      expect(await run(Array.from({ length: 300 }, (_, at) => Math.ceil((at + 1) ** 2 / 900)))).toEqual(few)
    })
  })

  describe('a counter, with collections', () => {
    it.each([undefined, 'nullify', 'deleteAll', 'destroy'])(
      'follows each edit under dependent: %s',
      async (dependent) => {
        const { Comment, a, b, counts } = await threePosts({ post: { comments: hasMany({ dependent }) } })
        const [one, two, three] = await Comment.createAll(comments(2, 2, null))
        const expectCounts = async (first, second) =>
          expect([await counts(), a.commentsCount]).toEqual([[first, second, 0], first])
        await a.comments.push(one, three, Comment.build())
        await expectCounts(3, 1)
        await a.comments.add(one.id, two.id)
        await expectCounts(4, 0)
        await a.comments.delete(one)
        await expectCounts(3, 0)
        await a.comments.replace([two, Comment.build()])
        await expectCounts(2, 0)
        await b.update({ comments: [two] })
        expect([await counts(), b.commentsCount]).toEqual([[1, 1, 0], 1])
        await a.comments.clear()
        await expectCounts(0, 1)
      },
    )

    it('counts the members of a new owner, and a new parent of a new row', async () => {
      const { Post, Comment, counts } = await forum(env)
      const post = await Post.create({ comments: [Comment.build(), Comment.build()] })
      const parent = Post.build()
      await Comment.create({ post: parent })
      expect([await counts(), post.commentsCount, parent.commentsCount]).toEqual([[2, 1], 2, 1])
    })

    it('counts the members of an ordered list', async () => {
      const { Comment, a, b, counts } = await threePosts({ post: { comments: hasMany({ position: 'position' }) } })
      const all = await Comment.createAll(comments(1, 1, 1))
      await b.comments.push(all[2], all[0])
      await a.comments.replace([all[0], all[1]])
      expect([await counts(), await a.comments.pluck('name')]).toEqual([
        [2, 1, 0],
        ['c0', 'c1'],
      ])
    })
  })

  describe('a counter, with other shapes of tables', () => {
    it('follows a polymorphic row whose type alone changes', async () => {
      const db = await withTables(
        env,
        'create table posts ($id, votes_count integer)',
        'create table photos ($id, votes_count integer)',
        'create table votes ($id, subject_id integer, subject_type text)',
      )
      const [Post, Photo] = ['Post', 'Photo'].map((name) =>
        define(db, name, ['id', 'votesCount'], { votes: hasMany({ as: 'subject' }) }),
      )
      const Vote = define(db, 'Vote', ['id', 'subjectId', 'subjectType'], {
        subject: belongsTo({ polymorphic: true, counterCache: 'votesCount' }),
      })
      const counts = async () => [
        ...(await countsIn(db, 'posts', 'votes_count')),
        ...(await countsIn(db, 'photos', 'votes_count')),
      ]
      const [post, photo] = [await Post.create(), await Photo.create()]
      const vote = await post.votes.create()
      await vote.update({ subject: photo })
      expect([await counts(), post.votesCount, photo.votesCount]).toEqual([[0, 1], 0, 1])
      await Vote.upsertAll([
        { id: 2, subjectId: 1, subjectType: 'Photo' },
        { id: 3, subjectId: 1 },
      ])
      await Vote.insertAll([{ id: 4, subjectId: 1, subjectType: 'Post' }], { skipDuplicates: true })
      expect(await counts()).toEqual([1, 2])
      await Vote.updateAll({ subjectType: 'Post' })
      expect(await counts()).toEqual([4, 0])
    })

    it('counts the children in a table that refers to itself', async () => {
      const db = await withTables(
        env,
        'create table nodes ($id, parent_id integer references nodes, children_count integer)',
      )
      const Node = define(db, 'Node', ['id', 'parentId', 'childrenCount'], {
        parent: belongsTo({ className: 'Node', counterCache: 'childrenCount' }),
        children: hasMany({ className: 'Node', foreignKey: 'parent_id', dependent: 'destroy' }),
      })
      const counts = () => countsIn(db, 'nodes', 'children_count')
      await Node.insertAll([
        { id: 1 },
        { id: 2, parentId: 1 },
        { id: 3, parentId: 2 },
        { id: 4, parentId: 2 },
        { id: 5 },
      ])
      expect(await counts()).toEqual([1, 2, 0, 0, 0])
      const last = await (await Node.find(5)).update({ parentId: 5 })
      expect(last.childrenCount).toBe(1)
      await (await Node.find(2)).destroy()
      expect(await counts()).toEqual([0, 1])
    })

    it.each([
      ['text', ['a', "b'; --"], {}],
      ['uuid', ['00000000-0000-4000-8000-00000000000a', '00000000-0000-4000-8000-00000000000b'], {}],
      ['bigint', [2n ** 60n, 2n ** 60n + 1n], { type: 'bigint' }],
    ])('finds parents by a %s key, for rows with a composite key', async (type, [first, second], options) => {
      const db = await withTables(
        env,
        `create table posts (id ${type} primary key, lines_count bigint)`,
        `create table post_lines (page integer, line integer, post_id ${type}, primary key (page, line))`,
      )
      const Post = define(db, 'Post', [
        ['id', options],
        ['linesCount', { type: 'bigint' }],
      ])
      const Line = define(db, 'PostLine', ['page', 'line', ['postId', options]], {
        post: belongsTo({ counterCache: 'linesCount' }),
      })
      const [post] = await Post.createAll([{ id: first }, { id: second }])
      await Line.insertAll([1, 2, 3].map((line) => ({ page: 1, line, postId: line > 1 ? second : first })))
      await Line.upsertAll([
        { page: 2, line: 1, postId: second },
        { page: 1, line: 3, postId: first },
      ])
      await Line.where({ line: 2 }).updateAll({ postId: first })
      await Line.create({ page: 3, line: 1, post })
      expect([await countsIn(db, 'posts', 'lines_count'), post.linesCount]).toEqual([[4, 1], 4n])
    })

    it('adds up the spellings of a key that are equal under collate blind', async () => {
      skipOnPglite('needs the collation data of ICU')
      const collation = { sqlite: 'collate nocase', postgres: 'collate blind', mysql: 'collate utf8mb4_general_ci' }[
        env.dialect
      ]
      const db = await withTables(
        env,
        ...(env.dialect === 'postgres'
          ? ["create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)"]
          : []),
        `create table posts ($id, slug text ${collation}, comments_count integer, unique (slug))`,
        `create table comments ($id, post_id text ${collation})`,
      )
      await define(db, 'Post', ['id', 'slug', 'commentsCount']).create({ slug: 'ab' })
      const Comment = define(db, 'Comment', ['id', 'postId'], {
        post: belongsTo({ primaryKey: 'slug', counterCache: 'commentsCount' }),
      })
      await Comment.insertAll(['ab', 'AB', 'Ab', 'none'].map((postId) => ({ postId })))
      await Comment.where({ id: 1 }).updateAll({ postId: 'aB' })
      expect(await countsIn(db, 'posts', 'comments_count')).toEqual([3])
    })

    it("counts a row that gets its parent from the column's default", async () => {
      const db = await withTables(
        env,
        'create table posts ($id, comments_count integer)',
        'create table comments ($id, name text, post_id integer default 1)',
      )
      await define(db, 'Post', ['id', 'commentsCount']).create()
      const Comment = define(db, 'Comment', ['id', 'name'], { post: belongsTo({ counterCache: 'commentsCount' }) })
      await Comment.create()
      await Comment.insertAll([{ name: 'x' }])
      expect(await countsIn(db, 'posts', 'comments_count')).toEqual([2])
    })

    it('follows writes through another model of the table', async () => {
      const { db, counts } = await threePosts()
      const Plain = define(db, 'Plain', ['id', 'postId'], {}, { table: 'comments' })
      await Plain.insertAll([{ postId: 1 }, { postId: 2 }])
      await define(db, 'Bare', ['id'], {}, { table: 'comments' }).where({ id: 1 }).deleteAll()
      expect(await counts()).toEqual([0, 1, 0])
    })

    it('counts the rows of the subclass that declares it, whichever class writes them', async () => {
      const db = await withTables(
        env,
        'create table garages ($id, vehicles_count integer, taxis_count integer)',
        'create table vehicles ($id, type text, garage_id integer)',
      )
      const Garage = define(db, 'Garage', ['id', 'vehiclesCount', 'taxisCount'])
      const garage = belongsTo({ counterCache: 'vehiclesCount' })
      const Vehicle = define(db, 'Vehicle', ['id', 'type', 'garageId'], { garage }, { inheritance: 'type' })
      class Bus extends Vehicle {}
      class Taxi extends Vehicle {}
      belongsTo({ className: 'Garage', foreignKey: 'garage_id', counterCache: 'taxisCount' })(Taxi.prototype, 'rank')
      for (const Class of [Bus, Taxi]) model()(Class)
      await Garage.create()
      const seen = []
      for (const step of [
        () => Taxi.create({ garageId: 1 }),
        () => Vehicle.insertAll([{ garageId: 1 }, { garageId: 1, type: 'Taxi' }, { garageId: 1, type: 'Bus' }]),
        async () => becomes(await Taxi.find(1), Bus),
        () => Bus.updateAll({ type: 'Taxi' }),
        () =>
          Vehicle.upsertAll([
            { id: 1, type: 'Bus' },
            { id: 3, garageId: null },
          ]),
        () => Vehicle.deleteAll(),
      ]) {
        await step()
        seen.push(...(await rowsIn(db, 'select vehicles_count, taxis_count from garages')))
      }
      expect(seen).toEqual(['1 1', '4 2', '4 1', '4 3', '3 1', '0 0'])
    })

    it.each([
      ['missing', /counterCache of Comment.post is "missing", which is not a column of Post/],
      ['name', /counterCache of Comment.post needs an integer column .* "posts"."name"/],
      ['id', /needs an integer column that it can write/],
    ])('refuses the counter "%s", for a write and for a check', async (counterCache, message) => {
      const { Comment } = await threePosts({ comment: { post: belongsTo({ counterCache }) } })
      await expect(Comment.create({ postId: 1 })).rejects.toThrow(message)
      expect(await Comment.count()).toBe(0)
      const path = await pathOf(definitionOf(Comment).association('post', 'check'))
      expect(() => path.plugins).toThrow(ConfigurationError)
    })
  })
})
