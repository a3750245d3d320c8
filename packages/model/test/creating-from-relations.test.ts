import { eachDatabase } from '@joinery/testkit'
import {
  belongsTo,
  gt,
  hasAndBelongsToMany,
  hasMany,
  InvalidArgument,
  nested,
  RecordInvalid,
  RecordNotSaved,
  RecordNotUnique,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { define, names, rolledBack, rowsIn, withTables } from './associations/support.ts'

eachDatabase((env) => {
  async function setUp(commentOptions = {}) {
    const db = await withTables(
      env,
      'create table posts ($id, name text)',
      `create table comments ($id, post_id integer, name text, state text, score integer, seen_at timestamp,
         subject_type text, subject_id integer, unique (post_id, name))`,
      'create table tags ($id, name text unique, kind text)',
      'create table posts_tags (post_id integer, tag_id integer)',
    )
    const Post = define(db, 'Post', ['id', 'name'], {
      comments: hasMany(),
      drafts: hasMany({ className: 'Comment', scope: (q) => q.where({ state: 'draft' }) }),
      tags: hasAndBelongsToMany(),
      related: hasMany({ through: 'tags', source: 'posts' }),
    })
    const Comment = define(
      db,
      'Comment',
      ['id', 'postId', 'name', 'state', 'score', 'seenAt', 'subjectType', 'subjectId'],
      { post: belongsTo(), subject: belongsTo({ polymorphic: true }), name: validates({ presence: true }) },
      commentOptions,
    )
    const Tag = define(db, 'Tag', ['id', 'name', 'kind'], { posts: hasAndBelongsToMany() })
    return { db, Post, Comment, Tag, post: await Post.create(), other: await Post.create() }
  }

  it('takes equalities as defaults, and nothing else', async () => {
    const { Comment } = await setUp()
    const open = Comment.where({ state: 'open', score: gt(1), name: ['a', 'b'] }).whereNot({ postId: 1 })
    const built = open.build()
    expect([built.isNew, built.changes]).toEqual([true, { state: [null, 'open'] }])
    expect(await Comment.count()).toBe(0)
    await open.create({ name: 'a' })
    await open.create({ name: 'b', state: 'done' })
    await open.create({ name: 'c', state: null })
    await open.or(Comment.where({ state: 'done' })).create({ name: 'd' })
    expect(await Comment.order('id').pluck('state')).toEqual(['open', 'done', null, null])
  })

  it('takes a parent as a default, unless another is given', async () => {
    const { Comment, Tag, post, other } = await setUp()
    const tag = await Tag.create()
    const some = Comment.where({ post, subject: tag })
    await some.create({ name: 'a' })
    await some.create({ name: 'b', post: other, subject: other })
    await some.create({ name: 'c', postId: other.id, subject: null })
    await Comment.where({ postId: post.id }).create({ name: 'd', post: other })
    await Comment.where({ post: [post, other] }).create({ name: 'e' })
    expect(await Comment.order('id').pluck('postId', 'subjectType', 'subjectId')).toEqual([
      [1, 'Tag', 1],
      [2, 'Post', 2],
      [2, null, null],
      [2, null, null],
      [null, null, null],
    ])
  })

  it('refuses to make an orphan for a parent that is not saved', async () => {
    const { Comment, Post } = await setUp()
    const orphans = Comment.where({ post: Post.build() })
    await expect(orphans.create({ name: 'a' })).rejects.toThrow(/Comment\.post.*not saved/)
    expect(await Comment.count()).toBe(0)
  })

  it('gives each record a time of its own', async () => {
    const { Comment } = await setUp()
    const seen = Comment.where({ seenAt: new Date(5000) })
    seen.build().seenAt.setTime(0)
    expect(seen.build().seenAt).toEqual(new Date(5000))
  })

  it('takes the attributes of Model.create, and validates', async () => {
    const { Post, Tag, Comment } = await setUp()
    const post = await Post.where({ name: 'a' }).create({ tags: [await Tag.create({ name: 't' })] })
    expect(names(await post.tags.reload())).toEqual(['t'])
    const withRows = await Post.where({ name: 'b' }).create({ comments: nested([{ name: 'c' }]) })
    expect(names(await Comment.where({ post: withRows }))).toEqual(['c'])
    await expect(Comment.all().create()).rejects.toThrow(RecordInvalid)
    await expect(Comment.all().create({ nmae: 'a' })).rejects.toThrow(/"nmae"/)
    expect(() => Comment.all().build('a')).toThrow(InvalidArgument)
  })

  it('links what a narrowed collection creates', async () => {
    const { db, post, other } = await setUp()
    await post.comments
    await post.drafts.where({ score: 3 }).create({ name: 'a' })
    await post.comments.where({ post: other }).order('name').create({ name: 'b' })
    await post.tags.where({ kind: 'topic' }).create({ name: 't' })
    expect(await rowsIn(db, 'select post_id, state, score from comments order by id')).toEqual(['1 draft 3', '1  '])
    expect(names(await post.comments)).toEqual(['a', 'b'])
    expect(await post.tags.pluck('name', 'kind')).toEqual([['t', 'topic']])
  })

  it('saves what a narrowed collection builds with its owner', async () => {
    const { db, Post } = await setUp()
    const post = Post.build()
    post.comments.where({ state: 'open' }).build({ name: 'a' })
    await expect(post.comments.where({ state: 'open' }).create({ name: 'b' })).rejects.toThrow(RecordNotSaved)
    await post.save()
    expect(await rowsIn(db, 'select post_id, name, state from comments')).toEqual([`${post.id} a open`])
  })

  it('finds among the rows of the relation, or creates one of them', async () => {
    const { Comment, post, other } = await setUp()
    const first = await post.drafts.findOrCreateBy({ name: 'a' })
    expect((await post.comments.where({ state: 'draft' }).findOrCreateBy({ name: 'a' })).id).toBe(first.id)
    expect((await Comment.where({ post }).findOrCreateBy({ name: 'a' })).id).toBe(first.id)
    await Comment.where({ post: other, score: 1 }).findOrCreateBy({ name: 'a' })
    expect(await Comment.order('id').pluck('postId', 'state', 'score')).toEqual([
      [1, 'draft', null],
      [2, null, 1],
    ])
  })

  it('gives racing calls one member and one link', async () => {
    const { db, post } = await setUp()
    const race = (members) =>
      Promise.all([1, 2, 3].map(() => db.transaction(() => members.findOrCreateBy({ name: 'a' }))))
    for (const members of [post.comments, post.tags]) {
      expect(new Set((await race(members)).map(({ id }) => id)).size).toBe(1)
      expect(await members.count()).toBe(1)
    }
  })

  it('does not take a row that is outside the collection', async () => {
    const { post, Tag } = await setUp()
    await Tag.create({ name: 'a' })
    await expect(post.tags.findOrCreateBy({ name: 'a' })).rejects.toThrow(RecordNotUnique)
    expect(await post.tags.count()).toBe(0)
  })

  it('forgets a member whose transaction is rolled back', async () => {
    const { db, post } = await setUp()
    await post.comments
    await rolledBack(db, () => post.comments.where({ score: 1 }).findOrCreateBy({ name: 'a' }))
    expect(await post.comments).toEqual([])
  })

  it("keeps to the model's scope", async () => {
    const { Comment } = await setUp({ scope: (q) => q.where({ score: 1 }) })
    expect((await Comment.where({ name: 'a' }).create()).score).toBe(1)
    await expect(Comment.where({ score: 2 }).create({ name: 'b' })).rejects.toThrow(/fixed by the model's scope/)
  })

  it('refuses a collection that can only be read', async () => {
    const { post } = await setUp()
    const related = post.related.where({ name: 'a' })
    expect(() => related.build()).toThrow(/can only be read/)
    await expect(related.create()).rejects.toThrow(/can only be read/)
    await expect(related.findOrCreateBy({ name: 'a' })).rejects.toThrow(/can only be read/)
  })
})
