// Holds reads to the number of rows that the server says it has read for them.
import { onMysql } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, hasOne, sql, startsWith } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { idsOf } from './support.ts'

const [POSTS, EACH] = [3, 2000]
const range = (count) => Array.from({ length: count }, (_, at) => at + 1)

// Comments are dealt to the posts in turn, and each two of a post have the same score.
const COMMENTS = range(POSTS * EACH).map((id) => ({
  id,
  postId: (id % POSTS) + 1,
  score: Math.floor(id / (2 * POSTS)),
  slug: `s${id}`,
}))
const best = (comments) => idsOf(comments.toSorted((a, b) => b.score - a.score))

onMysql((env) => {
  async function forum(keyType = 'bigint') {
    const db = await env.open({ pool: { max: 1 } })
    await db.query(`
      create table posts (id ${keyType} primary key);
      create table comments (id bigint primary key, post_id ${keyType}, score int, slug varchar(20),
        index (post_id), index (post_id, score), index (score), index (slug));
      create table comments_posts (post_id ${keyType}, comment_id bigint, primary key (post_id, comment_id));
      insert into posts values ${range(POSTS).map((id) => `(${id})`)}`)
    const Comment = define(db, 'Comment', ['id', 'postId', 'score', 'slug'], { post: belongsTo() })
    const Post = define(db, 'Post', ['id'], {
      comments: hasMany(),
      top: hasOne({ className: 'Comment', scope: (q) => q.order({ score: 'desc' }) }),
      others: hasMany({ through: 'comments', source: 'post' }),
      pinned: hasAndBelongsToMany({ className: 'Comment' }),
    })
    await Comment.insertAll(COMMENTS)
    await db.query('insert into comments_posts select post_id, id from comments')
    await db.query('analyze table posts, comments, comments_posts')
    const rowsRead = async () =>
      (await db.query("show session status like 'Handler_read%'")).reduce((sum, { Value }) => sum + Number(Value), 0)
    /** Runs a read, once the catalog is known, and expects its result and that it read fewer than `most` rows. */
    async function expectLean(read, expected, most = 400) {
      await read()
      const before = await rowsRead()
      expect(await read(), `${read}`).toEqual(expected)
      expect.soft((await rowsRead()) - before, `${read}`).toBeLessThan(most)
    }
    return { Post, Comment, expectLean }
  }

  const ofPosts = (pick) => range(POSTS).map((id) => pick(COMMENTS.filter(({ postId }) => postId === id)))

  it.each(['bigint', 'varchar(9)'])(
    'reads few members for a limit on each parent, with keys of %s',
    async (keyType) => {
      const { Post, expectLean } = await forum(keyType)
      const posts = Post.order('id')
      for (const [name, refine, pick] of [
        ['comments', (q) => q.limit(3), (all) => idsOf(all).slice(0, 3)],
        ['comments', (q) => q.order({ id: 'desc' }).limit(3), (all) => idsOf(all).reverse().slice(0, 3)],
        ['comments', (q) => q.order('score').limit(3), (all) => idsOf(all).slice(0, 3)],
        ['comments', (q) => q.order({ score: 'desc' }).limit(3), (all) => best(all).slice(0, 3)],
        ['comments', (q) => q.order({ score: 'desc' }).offset(1).limit(2), (all) => best(all).slice(1, 3)],
        ['pinned', (q) => q.limit(3), (all) => idsOf(all).slice(0, 3)],
      ]) {
        const selected = posts.select((post) => ({ ids: refine(post[name]).pluck('id') }))
        const expected = ofPosts(pick)
        await expectLean(async () => (await selected).map(({ ids }) => ids), expected)
        await expectLean(
          async () => (await posts.preload(name, refine)).map((post) => idsOf(post[name].records)),
          expected,
        )
        await expectLean(async () => idsOf(await refine((await posts.first())[name])), expected[0])
      }
      const tops = ofPosts((all) => best(all)[0])
      await expectLean(async () => (await posts.preload('top')).map(({ top }) => top.record.id), tops)
      await expectLean(
        async () => (await posts.select(({ top }) => ({ id: top.pick('id') }))).map(({ id }) => id),
        tops,
      )
    },
  )

  it('reads a bounded number of members for a longer limit', async () => {
    const { Post, expectLean } = await forum()
    const pages = Post.order('id').select(({ comments }) => ({
      ids: comments.order({ score: 'desc' }).limit(20).pluck('id'),
    }))
    await expectLean(
      () => pages,
      ofPosts((all) => ({ ids: best(all).slice(0, 20) })),
      COMMENTS.length / 3,
    )
  })

  it('counts the distinct members of each parent in linear time', async () => {
    const { Post, expectLean } = await forum()
    const counts = Post.order('id').select(({ others }) => ({ count: others.distinct().count() }))
    await expectLean(
      () => counts,
      ofPosts(() => ({ count: 1 })),
      10 * COMMENTS.length,
    )
  })

  it('fills a page whose condition is random', async () => {
    const { Comment } = await forum()
    expect(await Comment.where(sql`rand() < 0.5`).order({ score: 'desc' }).limit(50).ids()).toHaveLength(50)
  })

  it('finds rows by an index, whatever the length of a list', async () => {
    const { Comment, expectLean } = await forum()
    await expectLean(async () => (await Comment.find(7)).slug, 's7', 30)
    await expectLean(
      () =>
        Comment.where({ id: [1, 2, 3] })
          .or(Comment.where({ slug: ['S9'] }))
          .count(),
      4,
      50,
    )
    await expectLean(() => Comment.where({ slug: startsWith('s599') }).count(), 11, 50)
    await expectLean(() => Comment.where({ id: range(600) }).count(), 600, 3000)
    await expectLean(() => Comment.where({ slug: range(600).map((id) => `s${id}`) }).count(), 600, 3000)
  })

  it.each([
    ['id', idsOf(COMMENTS)],
    ['score', idsOf(COMMENTS)],
    [{ id: 'desc' }, idsOf(COMMENTS).reverse()],
    [{ score: 'desc' }, best(COMMENTS)],
  ])('reads a page in the order %j by an index, however deep its cursor', async (order, ids) => {
    const { Comment, expectLean } = await forum()
    const sorted = Comment.order(order)
    const { next } = await sorted.paginate({ size: 1000 })
    await expectLean(() => sorted.limit(20).ids(), ids.slice(0, 20))
    await expectLean(async () => idsOf((await sorted.paginate({ size: 20, after: next })).items), ids.slice(1000, 1020))
  })
})
