import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, many, named, rolledBack, statements, withTables } from '../associations/support.ts'
import { countsIn, tagged } from './forum.ts'

const KINDS = {
  'a join table': {},
  'a join table with no constraints': { unique: false },
  'link records': { through: true },
  'link records that are destroyed': { through: true, dependent: 'destroy' },
}

eachDatabase((env) => {
  async function world(options?) {
    const made = await tagged(env, options)
    return { ...made, posts: await named(made.Post, 'p', 'q'), tags: await named(made.Tag, 'a', 'b', 'c') }
  }

  describe.each(Object.entries(KINDS))('the counters of %s', (_, options) => {
    it('follow edits from either end, in the rows and in the records in hand', async () => {
      const { posts, tags, counts } = await world(options)
      const [[p, q], [a, b, c]] = [posts, tags]
      const expectCounts = async (ofPosts, ofTags) => {
        expect(await counts()).toEqual({ posts: ofPosts, tags: ofTags })
        expect([posts.map((each) => each.tagsCount), tags.map((each) => each.postsCount)]).toEqual([ofPosts, ofTags])
      }
      await p.tags.push(a, b)
      await expectCounts([2, 0], [1, 1, 0])
      await p.tags.replace([b, c])
      await a.reload()
      await expectCounts([2, 0], [0, 1, 1])
      await b.posts.add(p, q)
      await expectCounts([2, 1], [0, 2, 1])
      await c.posts.delete(p, q)
      await expectCounts([1, 1], [0, 2, 0])
      await b.posts.clear()
      expect(await counts()).toEqual({ posts: [0, 0], tags: [0, 0, 0] })
    })

    it('follow a new owner with its members, and new members', async () => {
      const { Post, Tag, tags, counts } = await world(options)
      const post = await Post.create({ tags: [tags[0], tags[1].id] })
      await post.tags.replace([tags[0], tags[1], Tag.build()])
      expect([await counts(), post.tagsCount]).toEqual([{ posts: [0, 0, 3], tags: [1, 1, 0, 1] }, 3])
    })

    it('follow the destroying of a record at either end', async () => {
      const { posts, tags, counts } = await world(options)
      for (const post of posts) await post.tags.push(...tags)
      await tags[0].destroy()
      await posts[0].destroy()
      expect(await counts()).toEqual({ posts: [2], tags: [1, 1] })
    })

    it('go back in a rollback', async () => {
      const { db, posts, tags, counts } = await world(options)
      await rolledBack(db, () => posts[0].tags.push(tags[0]))
      expect([await counts(), posts[0].tagsCount, tags[0].postsCount]).toEqual([
        { posts: [0, 0], tags: [0, 0, 0] },
        0,
        0,
      ])
    })
  })

  describe('the counters of a join table', () => {
    it('count each of two links to one member', async () => {
      const { posts, tags, counts } = await world({ unique: false })
      await posts[0].tags.push(tags[0], tags[0], tags[1], tags[1])
      await posts[0].tags.delete(tags[1])
      expect(await counts()).toEqual({ posts: [2, 0], tags: [2, 0, 0] })
      await posts[0].tags.replace([tags[0]])
      expect(await counts()).toEqual({ posts: [1, 0], tags: [1, 0, 0] })
    })

    it('leave out the links of a soft-deleted member, until it is restored', async () => {
      const { Tag, posts, tags, counts } = await world({ options: { softDelete: 'deletedAt' } })
      const seen = []
      for (const step of [
        () => posts[0].tags.push(tags[0], tags[1]),
        () => tags[0].destroy(),
        () => tags[0].posts.push(posts[1]),
        () => tags[0].update({ deletedAt: null }),
        () => Tag.deleteAll(),
        () => Tag.upsertAll([{ id: 2, deletedAt: null }]),
        () => Tag.all().purge(),
      ]) {
        await step()
        seen.push((await counts()).posts.join())
        expect(seen.at(-1)).toBe([await posts[0].tags.count(), await posts[1].tags.count()].join())
      }
      expect(seen).toEqual(['2,0', '1,0', '1,0', '2,1', '0,0', '1,0', '1,0'])
    })

    it.each([true, false])(
      'follow the deletion of members that do not declare the association (cascade: %s)',
      async (unique) => {
        const { Tag, posts, tags, counts } = await world({ unique, tag: { posts: [] } })
        await posts[0].tags.push(...tags)
        await tags[0].destroy()
        await Tag.where({ id: 2 }).deleteAll()
        expect((await counts()).posts).toEqual([1, 0])
        await posts[0].tags.clear()
        expect((await counts()).posts).toEqual([0, 0])
      },
    )

    it('follow edits from an end that was in use before the counting model was loaded', async () => {
      const { db, posts, tags, counts } = await world({ post: { tags: [] }, tag: { posts: hasAndBelongsToMany() } })
      await tags[0].posts.push(posts[0])
      await tags[0].posts.clear()
      const counted = hasAndBelongsToMany({ counterCache: 'tagsCount', foreignKey: 'post_id' })
      define(db, 'Article', ['id', 'tagsCount'], { tags: counted }, { table: 'posts' })
      await tags[0].posts.push(...posts)
      expect(await counts()).toEqual({ posts: [1, 1], tags: [0, 0, 0] })
    })

    it('follow a model of the join table', async () => {
      const { db, posts, tags, counts } = await world()
      const options = { table: 'posts_tags', primaryKey: ['postId', 'tagId'] }
      const Link = define(db, 'Link', ['postId', 'tagId'], { post: belongsTo(), tag: belongsTo() }, options)
      await posts[0].tags.push(tags[0])
      await Link.insertAll(
        [
          { postId: 1, tagId: 1 },
          { postId: 1, tagId: 2 },
        ],
        { skipDuplicates: true },
      )
      await Link.where({ tagId: 1 }).updateAll({ postId: 2 })
      expect(await counts()).toEqual({ posts: [1, 1], tags: [1, 1, 0] })
    })

    it('follow an ordered list with a scope', async () => {
      const db = await withTables(
        env,
        'create table posts ($id, name text, tags_count integer)',
        'create table tags ($id, name text)',
        'create table posts_tags (post_id integer, tag_id integer, position integer)',
      )
      const Post = define(db, 'Post', ['id', 'name', 'tagsCount'], {
        tags: hasAndBelongsToMany({ counterCache: 'tagsCount', position: 'position' }),
        first: hasAndBelongsToMany({ className: 'Tag', scope: (q) => q.order('id').limit(1) }),
      })
      const [[post], [a, b, c]] = [
        await named(Post, 'p'),
        await named(define(db, 'Tag', ['id', 'name']), 'a', 'b', 'c'),
      ]
      await post.tags.push(a)
      await post.tags.replace([c, b, a])
      await post.first.clear()
      expect([await countsIn(db, 'posts', 'tags_count'), post.tagsCount]).toEqual([[2], 2])
    })

    it.each(['integer', 'numeric(10, 2)'])(
      'are counted in a new member and its owner, whose key is %s',
      async (type) => {
        const db = await withTables(
          env,
          `create table posts (id ${type} primary key, links_count integer)`,
          'create table tags ($id, links_count integer)',
          'create table links ($id, post_id integer, tag_id integer)',
        )
        const Post = define(db, 'Post', ['id', 'linksCount'], { links: hasMany(), tags: hasMany({ through: 'links' }) })
        define(db, 'Tag', ['id', 'linksCount'])
        const counted = () => belongsTo({ counterCache: 'linksCount' })
        define(db, 'Link', ['id'], { post: counted(), tag: counted() })
        const post = await Post.create({ id: 1 })
        const tag = await post.tags.create()
        expect([post.linksCount, tag.linksCount]).toEqual([1, 1])
        await post.tags.delete(tag)
        expect([post.linksCount, tag.linksCount]).toEqual([0, 0])
      },
    )

    it('are counted in a parent that another association of the same foreign key holds', async () => {
      const db = await withTables(
        env,
        'create table posts ($id, links_count integer)',
        'create table links ($id, post_id integer)',
      )
      const Post = define(db, 'Post', ['id', 'linksCount'])
      const counted = belongsTo({ className: 'Post', foreignKey: 'post_id', counterCache: 'linksCount' })
      const Link = define(db, 'Link', ['id'], { post: belongsTo(), counted })
      const post = await Post.create()
      await Link.create({ post })
      expect(post.linksCount).toBe(1)
    })

    it.each([
      ['integer', 'numeric(10, 2)', 2],
      ['numeric(10, 2)', 'integer', '1.5'],
      ['text', 'integer', 'ash'],
    ])('are counted where %s keys have %s pointing at them', async (key, pointer, other) => {
      const db = await withTables(
        env,
        `create table posts (id ${key} primary key, tags_count integer)`,
        `create table tags (id ${key} primary key)`,
        `create table posts_tags (post_id ${pointer}, tag_id ${pointer})`,
        `insert into posts values ('1', 9), ('${other}', 9)`,
        `insert into tags values ('1'), ('${other}')`,
        'insert into posts_tags values (1, 1)',
      )
      const Post = define(db, 'Post', ['id', 'tagsCount'], { tags: hasAndBelongsToMany({ counterCache: 'tagsCount' }) })
      const Tag = define(db, 'Tag', ['id'])
      await Post.all().recount('tags')
      expect(await countsIn(db, 'posts', 'tags_count')).toEqual([1, 0])
      await Tag.deleteAll()
      expect(await countsIn(db, 'posts', 'tags_count')).toEqual([0, 0])
    })

    it('take as many statements for 200 members as for 3', async () => {
      const { db, Post, Tag } = await tagged(env, { options: { softDelete: 'deletedAt' } })
      const [tags, [post]] = [await many(Tag, 200), await many(Post, 1)]
      const run = async (members) => {
        const lengths = []
        for (const edit of [
          () => post.tags.push(...members),
          () => post.tags.replace(members.slice(2)),
          () => post.tags.clear(),
        ])
          lengths.push((await statements(db, edit)).length)
        return lengths
      }
      expect(await run(tags)).toEqual(await run(tags.slice(0, 3)))
    })
  })
})
