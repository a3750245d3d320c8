import { eachDatabase } from '@joinery/testkit'
import { gt, InvalidArgument, sql } from 'joinery'
import { expect, it } from 'vitest'
import { blog, links, many, named, names, rolledBack, statements } from './support.ts'

/** 30 posts and 12 tags. Each post has 5 tags, but the last, which has none. */
async function filled(env, options) {
  const world = await blog(env, options)
  const [posts, tags] = [await many(world.Post, 31), await many(world.Tag, 12)]
  const pairs = posts
    .slice(0, 30)
    .flatMap((post) => [9, 0, 7, 2, 4].map((step) => `(${post.id}, ${tags[(post.id + step) % 12].id})`))
  await world.db.query(`insert into posts_tags values ${pairs}`)
  return world
}

eachDatabase((env) => {
  it('pushes any number of saved records in one statement, and reads no member', async () => {
    const { db, Post, Tag } = await blog(env)
    const [post] = await named(Post, 'p')
    const tags = await many(Tag, 1001)
    for (const batch of [tags.slice(1), tags.slice(0, 1)]) {
      expect(await statements(db, () => post.tags.push(batch))).toEqual([
        expect.stringMatching(/^insert into ["`]posts_tags["`]/),
      ])
    }
    expect([post.tags.isLoaded, await post.tags.size(), post.tags.isLoaded]).toEqual([false, 1001, false])
  })

  it.each([true, false])('replaces and preloads in a fixed number of statements (unique: %s)', async (unique) => {
    const { db, Post, Tag } = await blog(env, { unique })
    const [posts, tags] = [await many(Post, 300), await many(Tag, 1000)]
    await tags[0].posts.replace(posts)
    const counts = async (size) => [
      (await statements(db, () => posts[0].tags.replace(tags.slice(0, size)))).length,
      (await statements(db, () => posts[0].tags.replace(tags.slice(0, size).map((tag) => tag.id)))).length,
      (await statements(db, () => Post.limit(size).preload('tags', 'pinned'))).length,
      (await statements(db, () => Post.limit(size).preload('tags', (q) => q.limit(2).preload('pinners')))).length,
    ]
    const few = await counts(2)
    // On a server, a few owners bring the members that an index leads to.
    expect(few.slice(2)).toEqual(env.dialect !== 'sqlite' && unique ? [1, 3] : [4, 4])
    expect(await counts(1000)).toEqual([...few.slice(0, 2), 4, 4])
  })

  it('shares statements between loads that begin together, but not across a transaction', async () => {
    const { db, Post } = await filled(env)
    await many(Post, 69)
    const posts = await Post.order('id')
    let loaded
    const resolver = async (post, at) => {
      for (let hops = 0; hops < at % 4; hops++) await null
      return post.tags
    }
    expect(await statements(db, async () => (loaded = await Promise.all(posts.map(resolver))))).toHaveLength(2)
    for (const at of [0, 29, 99]) expect(names(loaded[at])).toEqual(await posts[at].tags.order('id').pluck('name'))

    const [inside, outside] = await Promise.all([Post.find(31), Post.find(31)])
    let outsider
    await rolledBack(db, async () => {
      await db.query('insert into posts_tags values (31, 1)')
      outsider = db.outsideTransaction(() => outside.tags)
      expect(await inside.tags).toHaveLength(1)
    })
    expect(await outsider).toEqual([])
  })

  it('pages through whereHas with no repeats', async () => {
    const { Post } = await filled(env)
    const tagged = Post.whereHas('tags').preload('tags').order('id')
    const pages = await Promise.all([0, 10, 20, 30].map((offset) => tagged.limit(10).offset(offset)))
    expect([
      pages.map((page) => page.length),
      new Set(pages.flat().map((post) => post.id)).size,
      await tagged.count(),
    ]).toEqual([[10, 10, 10, 0], 30, 30])
    expect(pages.flat().every((post) => post.tags.records.length === 5)).toBe(true)
    expect(await Post.whereMissing('tags').ids()).toEqual([31])
  })

  it.each([
    ['a limit', (q) => q.order({ name: 'desc' }).limit(3)],
    ['an offset', (q) => q.offset(3)],
    [
      'a window',
      (q) =>
        q
          .where({ id: gt(2) })
          .order('name')
          .offset(1)
          .limit(2),
    ],
    ['no rows', (q) => q.limit(0)],
    ['an order', (q) => q.order({ id: 'desc' })],
    ['distinct', (q) => q.distinct()],
    ['distinct and a limit', (q) => q.distinct().limit(2)],
    ['raw SQL', (q) => q.where(sql`posts_tags.post_id % 2 = 0 or tags.id = ${3}`).order(sql`tags.id % 5`)],
    ['or', (q) => q.where({ id: 1 }).or(q.where({ id: [2, 3] }))],
    ['whereHas', (q) => q.whereHas('posts', (posts) => posts.where({ id: 1 }))],
  ])('gives each parent what a read of its own gives, with %s', async (_, refine) => {
    const { db, Post } = await filled(env, { unique: false })
    await db.query('insert into posts_tags select * from posts_tags where tag_id < 4')
    const posts = await Post.order('id').preload('tags', refine)
    const own = []
    for (const post of posts) own.push(names(await refine(post.tags)))
    expect(posts.map((post) => names(post.tags.records))).toEqual(own)
    const having = posts.filter((_, at) => own[at].length > 0).map((post) => post.id)
    expect(await Post.whereHas('tags', refine).order('id').ids()).toEqual(having)
    expect(await Post.whereMissing('tags', refine).count()).toBe(31 - having.length)
  })

  it('fills only records in a narrowed preload', async () => {
    const { Post, Tag } = await filled(env)
    const post = await Post.preload('tags', (q) => q.order('id').limit(2)).find(1)
    expect([post.tags.isLoaded, await post.tags.size(), (await post.tags).length, post.tags.records.length]).toEqual([
      false,
      5,
      5,
      2,
    ])
    await post.tags.delete(post.tags.records[0])
    await post.tags.push(await Tag.find(1))
    expect([post.tags.records.length, await post.tags.size()]).toEqual([1, 5])
  })

  it('answers from a whole preload with no statement, and keeps it in step', async () => {
    const { db, Post, Tag } = await filled(env)
    const post = await Post.preload('tags', (q) => q.preload('posts')).find(1)
    const [first] = post.tags.records
    const reads = async () => [
      await post.tags.size(),
      await post.tags.ids(),
      await post.tags.pluck('id'),
      (await post.tags.last(1))[0].id,
      await post.tags.includes(first),
      await post.tags.isEmpty(),
    ]
    expect(
      await statements(db, async () =>
        expect(await reads()).toEqual([5, [2, 4, 6, 9, 11], [2, 4, 6, 9, 11], 11, true, false]),
      ),
    ).toEqual([])
    expect(first.posts.records.map((each) => each.id)).toContain(1)
    await post.tags.push(await Tag.find(3))
    await post.tags.delete(first)
    expect(post.tags.records.map((tag) => tag.id)).toEqual([3, 4, 6, 9, 11])
    expect(first.posts.records.map((each) => each.id)).not.toContain(1)
    expect(() => post.pinned.records).toThrow(/Post\.pinned is not loaded\. Add preload\('pinned'\)/)
  })

  it('refuses an unknown association, and preloads nested too deep', async () => {
    const { Post } = await blog(env)
    expect(() => Post.preload('tgas')).toThrow(/not an association of Post\. Did you mean "tags"/)
    expect(() => Post.whereHas('name')).toThrow(InvalidArgument)
    const nest = (q, depth) =>
      depth === 0 ? q : q.preload(q.query.model.name === 'Post' ? 'tags' : 'posts', (inner) => nest(inner, depth - 1))
    expect(await nest(Post.all(), 20)).toEqual([])
    for (const depth of [21, 100_000]) expect(() => nest(Post.all(), depth)).toThrow(InvalidArgument)
  })

  it('locks rows, or refuses to, but never drops a lock unseen', async () => {
    const { Post } = await filled(env, { unique: false })
    const post = await Post.find(1)
    for (const relation of [Post.distinct().lock(), post.tags.lock()]) {
      expect(relation.toSql().sql.includes('for update')).toBe(env.dialect !== 'sqlite')
      expect(await relation).not.toEqual([])
    }
    await expect(post.tags.distinct().lock().toArray()).rejects.toThrow(/lock\(\) on Tag cannot go with distinct/)
    await expect(Post.preload('tags', (q) => q.limit(1).lock()).toArray()).rejects.toThrow(InvalidArgument)
  })

  it('takes lists of any length', async () => {
    const { db, Post, Tag } = await blog(env, { unique: false })
    const [posts, tags] = [await many(Post, 70_000), await many(Tag, 40_000)]
    await posts[69_999].tags.push(tags)
    const preloaded = await Post.order('id').preload('tags')
    expect([preloaded.length, preloaded[0].tags.records, names(preloaded[69_999].tags.records).join()]).toEqual([
      70_000,
      [],
      names(tags).join(),
    ])
    const ids = tags.map((tag) => tag.id)
    const both = posts[69_999].tags.where({ id: ids.slice(0, 30_000) }).where({ id: ids.slice(10_000) })
    expect(await both.order({ id: 'desc' }).limit(2).ids()).toEqual([30_000, 29_999])
    await posts[69_999].tags.replace(ids.slice(1))
    await posts[69_999].tags.delete(tags.slice(2))
    expect(await links(db)).toEqual(['70000-2'])
  })

  it('walks a collection in batches, repeated links included', async () => {
    const { Post, Tag } = await blog(env, { unique: false })
    const [post] = await named(Post, 'p')
    const tags = await many(Tag, 700)
    await post.tags.push(tags, tags, tags)
    const seen = []
    for await (const tag of post.tags) seen.push(tag.id)
    expect([seen, post.tags.isLoaded]).toEqual([tags.flatMap(({ id }) => [id, id, id]), false])
  })
})
