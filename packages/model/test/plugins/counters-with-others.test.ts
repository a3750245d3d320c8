import { eachDatabase } from '@joinery/testkit'
import { becomes, belongsTo, hasAndBelongsToMany, hasMany, model, StaleObjectError, savedChanges } from 'joinery'
import { expect, it } from 'vitest'
import { definitionOf } from '../../src/declarations/registry.ts'
import { pathOf } from '../../src/mapping/schema-view.ts'
import { define, named, rowsIn, withTables } from '../associations/support.ts'
import { countsIn, forum, tagged } from './forum.ts'

const SOFT = { softDelete: 'deletedAt' }
const counted = () => belongsTo({ counterCache: 'commentsCount' })

/** What `joinery check` asks of an association. */
const check = async (Class, name) => (await pathOf(definitionOf(Class).association(name, 'check'))).plugins

eachDatabase((env) => {
  it('counts the dependents that go and come back with a soft-deleted owner', async () => {
    const { Post, Comment, counts } = await forum(env, {
      post: { comments: hasMany({ dependent: 'destroy' }) },
      postOptions: SOFT,
      commentOptions: SOFT,
    })
    const post = await Post.create({ comments: [Comment.build(), Comment.build()] })
    await post.destroy()
    expect(await counts()).toEqual([0])
    await Post.all().restore()
    expect(await counts()).toEqual([2])
  })

  it("keeps a count out of the parent's saved changes, and reports the links of a counted list", async () => {
    const { Post, Tag } = await tagged(env)
    const [[post], [a, b]] = [await named(Post, 'p'), await named(Tag, 'a', 'b')]
    await post.tags.push(a)
    await post.update({ name: 'q', tagsCount: 9, tags: [a, b] })
    expect([savedChanges(post), post.tagsCount]).toEqual([{ name: ['p', 'q'], tags: { added: [2], removed: [] } }, 2])
  })

  it('counts nothing for a stale row', async () => {
    const db = await withTables(
      env,
      'create table posts ($id, comments_count integer)',
      'create table comments ($id, name text, post_id integer, lock_version integer)',
    )
    await define(db, 'Post', ['id', 'commentsCount']).insertAll([{}, {}])
    const Comment = define(db, 'Comment', ['id', 'name', 'postId'], { post: counted() })
    const stale = await Comment.create({ postId: 1 })
    await Comment.updateAll({ name: 'new' })
    await expect(stale.destroy()).rejects.toThrow(StaleObjectError)
    await expect(stale.update({ postId: 2 })).rejects.toThrow(StaleObjectError)
    expect(await countsIn(db, 'posts', 'comments_count')).toEqual([1, 0])
  })

  it("counts only the rows that a tenant's bulk writes reach", async () => {
    let tenant = 1
    const { Post, Comment, counts } = await forum(env, {
      commentOptions: { scope: (q) => q.where({ position: tenant }) },
    })
    await named(Post, 'a', 'b')
    await Comment.insertAll([{ name: 'x', postId: 1 }])
    tenant = 2
    await Comment.upsertAll([{ name: 'y', postId: 1 }], { uniqueBy: 'name' })
    await expect(
      Comment.upsertAll(
        [
          { name: 'z', postId: 2 },
          { name: 'x', postId: 2 },
        ],
        { uniqueBy: 'name' },
      ),
    ).rejects.toThrow("outside the model's scope")
    await Comment.updateAll({ postId: 2 })
    expect(await counts()).toEqual([1, 1])
  })

  it('finds the row of an upsert by its normalized values, and fills a hidden counter', async () => {
    const db = await withTables(
      env,
      'create table posts ($id, comments_count integer)',
      'create table comments ($id, name text, day date, page integer, post_id integer, unique (name, page), unique (name, day))',
    )
    const Post = define(db, 'Post', ['id', ['commentsCount', { hidden: true }]])
    const [post] = await Post.createAll([{}, {}])
    const name = ['name', { normalize: (text) => text.toLowerCase() }]
    const Comment = define(db, 'Comment', ['id', name, 'day', 'page', 'postId'], { post: counted() })
    await Comment.create({ name: 'x', page: 1, day: '2020-01-01', post })
    await Comment.upsertAll([{ name: 'X', page: 1, postId: 2 }], { uniqueBy: ['name', 'page'] })
    expect([await countsIn(db, 'posts', 'comments_count'), post.commentsCount]).toEqual([[0, 1], 1])
    await Comment.upsertAll([{ name: 'X', day: '2020-01-01', postId: 1 }], { uniqueBy: ['name', 'day'] })
    expect(await countsIn(db, 'posts', 'comments_count')).toEqual([1, 0])
  })

  it('counts calls that run side by side in one transaction, and goes on after one that fails', async () => {
    const { db, Post, Comment, counts } = await forum(env)
    const [post] = await named(Post, 'a')
    await db.transaction(() =>
      Promise.allSettled(['x', 'x', 'y'].flatMap((name) => [post.comments.create({ name }), Comment.create({ post })])),
    )
    expect([await counts(), post.commentsCount]).toEqual([[5], 5])
  })

  it('counts what findOrCreateBy and findOrCreateAll create', async () => {
    const { Post, Comment, counts } = await forum(env)
    const [post] = await named(Post, 'a')
    await Promise.all([1, 2, 3].map(() => Comment.findOrCreateBy({ name: 'x', postId: 1 })))
    await post.comments.findOrCreateBy({ name: 'y' })
    await Comment.findOrCreateAll(['x', 'z'].map((name) => ({ name, postId: 1 })))
    expect(await counts()).toEqual([3])
  })

  it("finds a wrong counter of a join table, of a polymorphic association's parent, and one with values", async () => {
    const db = await withTables(
      env,
      'create table posts ($id, name text, state integer)',
      'create table tags ($id, post_id integer, subject_id integer, subject_type text)',
      'create table posts_tags (post_id integer, tag_id integer)',
    )
    const Post = define(db, 'Post', ['id', 'name', ['state', { values: { open: 0 } }]], {
      tags: hasAndBelongsToMany({ counterCache: 'name' }),
      notes: hasMany({ className: 'Tag', as: 'subject' }),
    })
    const Tag = define(db, 'Tag', ['id'], {
      post: belongsTo({ counterCache: 'state' }),
      subject: belongsTo({ polymorphic: true, counterCache: 'notesCount' }),
    })
    await expect(check(Post, 'tags')).rejects.toThrow('The counterCache of Post.tags needs an integer column')
    await expect(check(Post, 'notes')).rejects.toThrow('Tag.subject is "notesCount", which is not a column of Post')
    await expect(check(Tag, 'post')).rejects.toThrow(/is Post.state, which is .*, so SQL cannot add to it/)
  })

  it("gives a collection's owner its count after each bulk call", async () => {
    const { Post } = await forum(env, { commentOptions: SOFT })
    const post = await Post.create()
    for (let count = 0; count < 3; count++) await post.comments.create()
    const seen = []
    for (const call of [
      () => post.comments.all().destroyAll(),
      () => post.comments.restore(),
      () => post.comments.withDeleted().limit(1).deleteAll(),
      () => post.comments.lock({ skipLocked: true }).deleteAll(),
    ]) {
      await call()
      seen.push(post.commentsCount)
    }
    expect(seen).toEqual([0, 3, 2, 0])
  })

  it('gives an owner its count of links after its members are destroyed and restored', async () => {
    const { Post, Tag } = await tagged(env, { options: SOFT })
    const post = await Post.create({ tags: await named(Tag, 'a', 'b') })
    await post.tags.all().destroyAll()
    const destroyed = post.tagsCount
    await post.tags.restore()
    expect([destroyed, post.tagsCount]).toEqual([0, 2])
  })

  it('gives a parent in hand its count when its row becomes another class', async () => {
    const db = await withTables(
      env,
      'create table garages ($id, cars_count integer)',
      'create table vehicles ($id, type text, garage_id integer)',
    )
    const Vehicle = define(db, 'Vehicle', ['id', 'type'], {}, { inheritance: 'type' })
    class Car extends Vehicle {}
    belongsTo({ counterCache: 'carsCount' })(Car.prototype, 'garage')
    model()(Car)
    const garage = await define(db, 'Garage', ['id', 'carsCount']).create()
    const car = await Car.create({ garage })
    const before = garage.carsCount
    await becomes(car, Vehicle)
    expect([before, garage.carsCount]).toEqual([1, 0])
  })

  if (env.dialect === 'mysql') {
    it('keeps a time that the server would set at each update', async () => {
      const db = await withTables(
        env,
        "create table posts ($id, comments_count integer, seen_at datetime default '2001-01-01' on update current_timestamp)",
        'create table comments ($id, post_id integer)',
      )
      await define(db, 'Post', ['id', 'commentsCount']).insertAll([{}, {}])
      await define(db, 'Comment', ['id', 'postId'], { post: counted() }).insertAll([{ postId: 1 }, { postId: 2 }])
      expect(await rowsIn(db, 'select comments_count, year(seen_at) from posts')).toEqual(['1 2001', '1 2001'])
    })
  }
})
