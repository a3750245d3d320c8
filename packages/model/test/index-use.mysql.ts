// Holds reads to the number of rows that the server says it has read for them.
import { onMysql } from '@joinery/testkit'
import { belongsTo, gte, hasAndBelongsToMany, hasMany, hasOne, sql, startsWith } from 'joinery'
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
  // Most comments have no label. Each two of a post that have one have the same, but for its case.
  label: id <= 60 ? `${id % 2 ? 'L' : 'l'}${10 + Math.floor(id / (2 * POSTS))}` : null,
  aboutType: 'Post',
  aboutId: (id % POSTS) + 1,
}))
const best = (comments) => idsOf(comments.toSorted((a, b) => b.score - a.score))
const labelNumber = ({ label }) => Number(label?.slice(1) ?? 0)
const byLabel = (comments) => idsOf(comments.toSorted((a, b) => labelNumber(b) - labelNumber(a)))

/** Gives a function that runs a read, once the catalog is known, and expects its result from fewer than `most` rows. */
function leanReader(db) {
  const rowsRead = async () =>
    (await db.query("show session status like 'Handler_read%'")).reduce((sum, { Value }) => sum + Number(Value), 0)
  return async (read, expected, most = 400, about = read) => {
    await read()
    const before = await rowsRead()
    expect(await read(), `${about}`).toEqual(expected)
    expect.soft((await rowsRead()) - before, `${about}`).toBeLessThan(most)
  }
}

onMysql((env) => {
  async function forum(keyType = 'bigint') {
    const db = await env.open({ pool: { max: 1 } })
    await db.query(`
      create table posts (id ${keyType} primary key);
      create table comments (id bigint primary key, post_id ${keyType}, score int, slug varchar(20),
        label varchar(20), about_type enum('Page', 'Post'), about_id ${keyType}, index (about_type, about_id, score),
        index (post_id), index (post_id, score), index (post_id, label), index (score), index (slug));
      create table picks (post_id ${keyType}, comment_id bigint, place int, index (post_id, place), index (comment_id));
      create table comments_posts (post_id ${keyType}, comment_id bigint, primary key (post_id, comment_id));
      insert into posts values ${range(POSTS).map((id) => `(${id})`)}`)
    const columns = ['id', 'postId', 'score', 'slug', 'label', 'aboutType', 'aboutId']
    const Comment = define(db, 'Comment', columns, { post: belongsTo(), about: belongsTo({ polymorphic: true }) })
    const Post = define(db, 'Post', ['id'], {
      comments: hasMany(),
      top: hasOne({ className: 'Comment', scope: (q) => q.order({ score: 'desc' }) }),
      others: hasMany({ through: 'comments', source: 'post' }),
      pinned: hasAndBelongsToMany({ className: 'Comment' }),
      picked: hasAndBelongsToMany({ className: 'Comment', joinTable: 'picks', position: 'place' }),
      remarks: hasMany({ className: 'Comment', as: 'about' }),
    })
    await Comment.insertAll(COMMENTS)
    await db.query('insert into comments_posts select post_id, id from comments')
    await db.query('insert into picks select post_id, id, -id from comments')
    await db.query('analyze table posts, comments, comments_posts, picks')
    return { Post, Comment, expectLean: leanReader(db) }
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
        ['comments', (q) => q.order({ label: 'desc' }).limit(3), (all) => byLabel(all).slice(0, 3)],
        ['comments', (q) => q.order('label').limit(3), (all) => idsOf(all).slice(20, 23)],
        ['remarks', (q) => q.order({ score: 'desc' }).limit(3), (all) => best(all).slice(0, 3)],
        ['pinned', (q) => q.limit(3), (all) => idsOf(all).slice(0, 3)],
        ['picked', (q) => q.limit(3), (all) => idsOf(all).reverse().slice(0, 3)],
      ]) {
        const selected = posts.select((post) => ({ ids: refine(post[name]).pluck('id') }))
        const expected = ofPosts(pick)
        const expectFew = (read, ids) => expectLean(read, ids, 400, `${name} ${refine} ${read}`)
        await expectFew(async () => (await selected).map(({ ids }) => ids), expected)
        await expectFew(
          async () => (await posts.preload(name, refine)).map((post) => idsOf(post[name].records)),
          expected,
        )
        await expectFew(async () => idsOf(await refine((await posts.first())[name])), expected[0])
      }
      const tops = ofPosts((all) => best(all)[0])
      await expectLean(async () => (await posts.preload('top')).map(({ top }) => top.record.id), tops)
      await expectLean(
        async () => (await posts.select(({ top }) => ({ id: top.pick('id') }))).map(({ id }) => id),
        tops,
      )
    },
  )

  it.each([
    [20, 0],
    [150, 0],
    [5, 145],
  ])('reads members in proportion to a limit of %i after %i', async (limit, offset) => {
    const { Post, expectLean } = await forum()
    const page = (members) => members.order({ score: 'desc' }).offset(offset).limit(limit)
    const expected = ofPosts((all) => best(all).slice(offset, offset + limit))
    const most = 10 * POSTS * (limit + offset)
    const posts = Post.order('id')
    const selected = posts.select(({ comments }) => ({ ids: page(comments).pluck('id') }))
    await expectLean(async () => (await selected).map(({ ids }) => ids), expected, most)
    const preloaded = posts.preload('comments', page)
    await expectLean(async () => (await preloaded).map(({ comments }) => idsOf(comments.records)), expected, most)
  })

  // A change that MariaDB's optimizer does not follow would scan the whole table for each parent.
  it.each(['null', 'not null'])(
    'reads few members whatever else the conditions say of columns that are %s',
    async (nulls) => {
      const db = await env.open({ pool: { max: 1 } })
      await db.query(`
      create table posts (id bigint primary key);
      create table comments (id bigint primary key, post_id bigint ${nulls}, kind varchar(9) ${nulls}, gone datetime,
        score int ${nulls}, day date ${nulls}, index (post_id, score), index (post_id, kind, gone, day), index (kind),
        index (score), index (gone));
      insert into posts values ${range(POSTS).map((id) => `(${id})`)};
      insert into comments values ${COMMENTS.map(({ id, postId, score }) => `(${id}, ${postId}, 'a', null, ${score}, from_days(${730000 + score}))`)};
      analyze table posts, comments`)
      const Comment = define(db, 'Comment', ['id', 'postId', 'kind', 'gone', 'score', 'day'])
      const posts = define(db, 'Post', ['id'], { comments: hasMany() }).order('id')
      const oldest = ofPosts((all) => idsOf(all).slice(0, 3))
      const newest = ofPosts((all) => best(all).slice(0, 3))
      for (const [narrow, column] of [
        [(q) => q.where({ kind: 'a' }), 'score'],
        [(q) => q.where({ kind: ['a', 'b'], gone: null }), 'score'],
        [(q) => q.where({ score: gte(0), id: gte(0) }), 'score'],
        [(q) => q.whereNot({ score: null }).where(sql`kind = 'a' or kind = 'b'`), 'score'],
        [(q) => q.where({ kind: Comment.where({ id: 1 }).select('kind') }), 'score'],
        [(q) => q.where({ kind: 'A', gone: null }), 'day'],
      ]) {
        for (const [direction, expected] of [
          ['asc', oldest],
          ['desc', newest],
        ]) {
          const selected = posts.select(({ comments }) => ({
            ids: narrow(comments)
              .order({ [column]: direction })
              .limit(3)
              .pluck('id'),
          }))
          await leanReader(db)(
            async () => (await selected).map(({ ids }) => ids),
            expected,
            400,
            `${narrow} ${direction}`,
          )
        }
      }
    },
  )

  // The values of each list are in the order that the servers sort them in.
  it.each([
    ['bigint unsigned', ['0', '9007199254740992', '9007199254740993', '18446744073709551615']],
    ['decimal(30, 20)', ['-1.5', '0.00000000000000000001', '0.00000000000000000002', '7']],
    ['float', ['-0.1', '0.1', '0.3', '16777216']],
    ['double', ['-1e300', '0.1', '0.30000000000000004', '1e300']],
    ['varchar(300)', ["''", `'a"b'`, "concat(repeat('é', 299), 'a')", "concat(repeat('é', 299), 'b')"]],
    ['varchar(9) character set latin1', ["'a'", "'B'", "'c'", "'é'"]],
    ['varbinary(9)', ["''", '0x00', '0x0000', '0xff']],
    ['datetime(6)', ["'0000-00-00'", "'1000-01-01'", "'2026-01-01 00:00:00.000001'", "'2026-01-01 00:00:00.000002'"]],
    ['date', ["'0000-00-00'", "'1000-01-01'", "'2026-01-01'", "'9999-12-31'"]],
    ['time(6)', ["'-10:00'", "'00:00'", "'00:00:00.000001'", "'800:00'"]],
    ['year', ['0', '1901', '2000', '2155']],
    ['bit(9)', ['0', '1', '255', '256']],
  ])('takes the right members of each parent in the order of an indexed %s', async (type, values) => {
    const db = await env.open({ pool: { max: 1 } })
    const ranks = [-1, 2, 0, 3, -1, 1, 2, 0, -1, 3, 1, 2]
    // The posts have all of the comments, fewer than the limits, only NULLs, and none.
    const rows = [ranks, ranks.slice(0, 3), [-1, -1, -1], []]
      .flatMap((own, at) => own.map((rank) => ({ postId: at + 1, rank })))
      .map((row, at) => ({ ...row, id: at + 1 }))
    await db.query(`
      create table posts (id bigint primary key);
      create table comments (id bigint primary key, post_id bigint, mark ${type}, index (post_id, mark));
      insert into posts values (1), (2), (3), (4);
      insert into comments values ${range(500).map((at) => `(${100 + at}, ${100 + at}, null)`)};
      insert ignore into comments values ${rows.map(({ id, postId, rank }) => `(${id}, ${postId}, ${values[rank] ?? null})`)}`)
    define(db, 'Comment', ['id', 'postId', 'mark'])
    const posts = define(db, 'Post', ['id'], { comments: hasMany() }).order('id')
    const sign = { asc: 1, desc: -1 }
    for (const [mark, id] of [
      ['asc', 'asc'],
      ['desc', 'asc'],
      ['desc', 'desc'],
      ['asc', 'desc'],
    ]) {
      const inOrder = rows.toSorted((a, b) => sign[mark] * (a.rank - b.rank) || sign[id] * (a.id - b.id))
      const lists = range(4).map((post) => idsOf(inOrder.filter(({ postId }) => postId === post)))
      for (const limit of range(ranks.length + 1)) {
        const selected = posts.select(({ comments }) => {
          const sorted = comments.order({ mark, id })
          return { ids: sorted.limit(limit).pluck('id'), last: sorted.offset(limit - 1).pick('id') }
        })
        const expected = lists.map((ids) => ({ ids: ids.slice(0, limit), last: ids[limit - 1] ?? null }))
        await leanReader(db)(() => selected, expected, 500, `${mark} ${id} ${limit}`)
      }
    }
  })

  it.each(['int', 'bigint unsigned', 'char(40)', 'varchar(40) character set latin1', 'uuid'])(
    'reads no comments of other posts with keys of %s',
    async (type) => {
      const db = await env.open({ pool: { max: 1 } })
      const keyType = type === 'uuid' && env.server === 'mysql' ? 'char(36) character set ascii' : type
      const key = (id) => (/int/.test(type) ? id : `'00000000-0000-4000-8000-${`${id}`.padStart(12, '0')}'`)
      await db.query(`
        create table posts (id ${keyType} primary key);
        create table comments (id bigint primary key, post_id ${keyType}, shown bit(1), index (shown, post_id));
        insert into posts values (${key(1)}), (${key(2)});
        insert into comments values ${range(2000).map((id) => `(${id}, ${key(id % 200)}, 1)`)};
        analyze table posts, comments`)
      define(db, 'Comment', ['id', 'postId', 'shown'])
      const selected = define(db, 'Post', ['id'], { comments: hasMany() })
        .order('id')
        .select(({ comments }) => ({ ids: comments.where({ shown: true }).limit(2).pluck('id') }))
      await leanReader(db)(() => selected, [{ ids: [1, 201] }, { ids: [2, 202] }], 100)
    },
  )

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
