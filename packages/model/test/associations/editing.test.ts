import { eachDatabase } from '@joinery/testkit'
import {
  AssociationTypeMismatch,
  gt,
  hasAndBelongsToMany,
  InvalidArgument,
  RecordInvalid,
  RecordNotFound,
  RecordNotSaved,
  RecordNotUnique,
} from 'joinery'
import { describe, expect, it } from 'vitest'
import { blog, define, links, named, names, rolledBack, statements } from './support.ts'

eachDatabase((env) => {
  describe.each([true, false])('with unique: %s', (unique) => {
    it('takes a set in replace, from records, ids and form text', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [post] = await named(Post, 'p')
      const [a, b] = await named(Tag, 'a', 'b', 'c')
      await post.tags.push(a, b)
      for (let round = 0; round < 2; round++) await post.tags.replace([3, '', b, '2', null, ' ', 2])
      expect([await links(db), names(await post.tags)]).toEqual([
        ['1-2', '1-3'],
        ['b', 'c'],
      ])
      await expect(post.tags.replace([1, 99])).rejects.toThrow(/no Tag with id 99/)
      for (const bad of [undefined, null, '1', [undefined], ['1x'], post.tags]) {
        await expect(post.tags.replace(bad)).rejects.toThrow(InvalidArgument)
      }
      await expect(post.tags.replace([{ id: 1 }])).rejects.toThrow(AssociationTypeMismatch)
      expect(await links(db)).toEqual(['1-2', '1-3'])
    })

    it('replaces against what is stored, not what was loaded', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [post] = await named(Post, 'p')
      const [a, b] = await named(Tag, 'a', 'b')
      await post.tags.replace([a])
      await (await Post.find(1)).tags.replace([b])
      await post.tags.replace([a])
      expect(await links(db)).toEqual(['1-1'])
    })

    it('adds only what is missing, and fails on a member that is gone', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const [post] = await named(Post, 'p')
      const [a, b, gone] = await named(Tag, 'a', 'b', 'gone')
      await post.tags.push(a)
      await post.tags
      await post.tags.add(a, [b.id, `${b.id}`], Tag.build({ name: 'new' }))
      expect(names(await post.tags)).toEqual(['a', 'b', 'new'])
      await Tag.where({ id: gone.id }).deleteAll()
      for (const missing of [gone, 99]) await expect(post.tags.add(missing)).rejects.toThrow(RecordNotFound)
      expect(await links(db)).toEqual(['1-1', '1-2', '1-4'])
    })

    it('makes one link between two new records that were each given the other', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const post = Post.build({ name: 'p' })
      const tag = Tag.build({ name: 'a', posts: [post] })
      await post.tags.push(tag)
      await post.save()
      await tag.save()
      expect(await links(db)).toEqual(['1-1'])
    })

    it('keeps every link of a ring of new records', async () => {
      const { db, Post, Tag } = await blog(env, { unique })
      const first = Post.build({ name: 'first' })
      const second = Post.build({ name: 'second', tags: [Tag.build({ name: 'b', posts: [first] })] })
      await first.assign({ tags: [Tag.build({ name: 'a', posts: [second] })] }).save()
      expect(await links(db)).toEqual(['1-1', '1-2', '2-1', '2-2'])
    })
  })

  it('removes nothing for an empty list', async () => {
    const { db, Post, Tag } = await blog(env)
    const post = await Post.create({ name: 'p', tags: await named(Tag, 'a') })
    for (const args of [[], [[]], [Tag.build({ name: 'new' })], [''], [99]]) {
      await post.tags.delete(...args)
      await post.tags.destroy(...args)
    }
    await expect(post.tags.clear(99)).rejects.toThrow(/takes no arguments/)
    await expect(post.tags.delete(undefined)).rejects.toThrow(InvalidArgument)
    await expect(post.tags.delete(null)).rejects.toThrow(AssociationTypeMismatch)
    expect(await links(db)).toEqual(['1-1'])
  })

  it('leaves links alone when a record is saved without them', async () => {
    const { db, Post, Tag } = await blog(env)
    await Post.create({ name: 'p', tags: await named(Tag, 'a', 'b') })
    await (await Post.find(1)).update({ name: 'q', tags: undefined })
    const [narrowed] = await Post.preload('tags', (q) => q.limit(1))
    narrowed.tags.records.pop()
    await narrowed.update({ name: 'r' })
    expect(await links(db)).toEqual(['1-1', '1-2'])
  })

  it('keeps the old links after a failed update, then and at the next save', async () => {
    const { db, Post, Tag } = await blog(env)
    const [a, b] = await named(Tag, 'a', 'b')
    const post = await Post.create({ name: 'p', tags: [a] })
    await expect(post.update({ name: '', tags: [b] })).rejects.toThrow(RecordInvalid)
    await expect(post.update({ name: 'q', tags: [b, 99] })).rejects.toThrow(RecordNotFound)
    await expect(post.update({ tags: [Tag.build({ name: '' })] })).rejects.toMatchObject({
      errors: { tags: ['is invalid'] },
    })
    expect([names(await post.tags), await Post.pluck('name')]).toEqual([['a'], ['p']])
    await post.save()
    expect(await links(db)).toEqual(['1-1'])
    await post.update({ tags: [`${b.id}`] })
    expect(await links(db)).toEqual(['1-2'])
  })

  it('does not let an assigned list undo a later push or delete', async () => {
    const { db, Post, Tag } = await blog(env)
    const [a, b, c, d] = await named(Tag, 'a', 'b', 'c', 'd')
    const post = await Post.create({ name: 'p', tags: [a] })
    post.assign({ tags: [b.id, c] })
    await post.tags.push(d)
    await post.tags.delete(b)
    expect(names(await post.tags)).toEqual(['c', 'd'])
    await post.save()
    expect(await links(db)).toEqual(['1-3', '1-4'])
  })

  it('shows a change in the loaded collection at the other end, paired by table', async () => {
    const { db, Post, Tag } = await blog(env)
    const [post, other] = await named(Post, 'p', 'q')
    const [tag] = await named(Tag, 'a')
    await Promise.all([tag.posts, tag.pinners, post.tags])
    await other.tags.push(tag)
    await post.tags.push(tag)
    const read = async () => [names(await tag.posts), names(await tag.pinners)]
    expect(await statements(db, async () => expect(await read()).toEqual([['p', 'q'], []]))).toEqual([])
    await other.tags.delete(tag)
    expect(await read()).toEqual([['p'], []])
    await post.tags.clear()
    expect(await read()).toEqual([[], []])
    await post.tags.replace([tag])
    await post.destroy()
    expect(await read()).toEqual([[], []])
  })

  it('changes nothing in memory when a call fails', async () => {
    const { db, Post, Tag } = await blog(env)
    const [a, b] = await named(Tag, 'a', 'b')
    const post = await Post.create({ name: 'p', tags: [a] })
    await Promise.all([post.tags, b.posts])
    const fresh = Tag.build({ name: 'fresh' })
    await expect(post.tags.push(b, fresh, a)).rejects.toThrow(RecordNotUnique)
    await expect(post.tags.push(b, a)).rejects.toThrow(RecordNotUnique)
    await expect(post.tags.replace([fresh, Tag.build()])).rejects.toThrow(RecordInvalid)
    expect([names(await post.tags), names(await b.posts), fresh.isNew, fresh.id]).toEqual([['a'], [], true, undefined])
    expect([await links(db), await Tag.count()]).toEqual([['1-1'], 2])
  })

  it('writes everything when a rolled-back transaction is run again', async () => {
    const { db, Post, Tag } = await blog(env)
    const [old] = await named(Post, 'old')
    const [a] = await named(Tag, 'a')
    const [post, fresh] = [Post.build({ name: 'p', pinned: [a] }), Tag.build({ name: 'fresh' })]
    await Promise.all([old.tags, a.posts])
    const work = async () => {
      await post.tags.push(a)
      await post.save()
      await old.tags.push(fresh)
      await old.update({ pinned: [a] })
      await fresh.posts
    }
    await rolledBack(db, work)
    expect([
      names(await old.tags),
      names(await old.pinned),
      names(await a.posts),
      names(await post.tags),
      names(await fresh.posts),
    ]).toEqual([[], [], [], [], []])
    await db.transaction(work)
    expect([names(await a.posts.reload()), names(await old.tags.reload()), names(await a.pinners)]).toEqual([
      ['p'],
      ['fresh'],
      ['old', 'p'],
    ])
  })

  it('puts back a loaded collection, with no statement, after many changes are rolled back', async () => {
    const { db, Post, Tag } = await blog(env, { unique: false })
    const [a, b, c, d] = await named(Tag, 'a', 'b', 'c', 'd')
    const [post] = await named(Post, 'p')
    await post.tags.push(b, c, c)
    await post.tags
    await rolledBack(db, async () => {
      await post.tags.push(a)
      await post.tags.push(d, b, Tag.build({ name: 'new' }))
      await rolledBack(db, () => post.tags.delete(c, a))
      expect(names(await post.tags)).toEqual(['a', 'b', 'b', 'c', 'c', 'd', 'new'])
      await post.tags.delete(b)
      await post.tags.replace([d])
      await post.tags.add(c)
    })
    expect([post.tags.isLoaded, names(post.tags.records)]).toEqual([true, ['b', 'c', 'c']])
  })

  it('forgets what it loaded inside a transaction that rolled back', async () => {
    const { db, Post, Tag } = await blog(env)
    const [post] = await named(Post, 'p')
    await named(Tag, 'a')
    await rolledBack(db, async () => {
      await db.query('insert into posts_tags values (1, 1)')
      expect(await post.tags).toHaveLength(1)
    })
    expect([post.tags.isLoaded, await post.tags]).toEqual([false, []])
  })

  it("does all its work on the transaction's connection, with a pool of one", async () => {
    const { db, Post, Tag } = await blog(env, { pool: { max: 1 } })
    await rolledBack(db, async () => {
      const post = await Post.create({ name: 'p' })
      await post.tags.push(Tag.build({ name: 'a' }))
      await post.pinned.replace([1])
      await post.pinned.add(1)
      const [preloaded] = await Post.preload('tags', (q) => q.preload('pinners'))
      const lazily = await Promise.all([post.tags, preloaded.pinned])
      expect([names(preloaded.tags.records[0].pinners.records), lazily.map(names)]).toEqual([['p'], [['a'], ['a']]])
    })
    expect([await links(db), await links(db, 'pins')]).toEqual([[], []])
  })

  it('refuses destroyed owners and members', async () => {
    const { db, Post, Tag } = await blog(env, { unique: false })
    const [post, gone] = await named(Post, 'p', 'gone')
    const [tag] = await named(Tag, 'a')
    await gone.destroy()
    await expect(gone.tags.push(tag)).rejects.toThrow(RecordNotSaved)
    await expect(tag.posts.push(post, gone)).rejects.toThrow(RecordNotSaved)
    expect(await links(db)).toEqual([])
  })

  it.each(['', ', unique (post_id, tag_id)'])(
    "keeps a join table's own columns apart from the members' (%s)",
    async (index) => {
      const { db, schema } = await blog(env)
      await schema.dropTable('posts_tags')
      await schema.addTimestamps('tags', { null: true })
      const id = env.dialect === 'sqlite' ? 'integer' : 'serial'
      await db.query(`create table posts_tags (id ${id} primary key, post_id integer, tag_id integer, role varchar(9) default 'reader',
      created_at timestamp not null, updated_at timestamp not null${index})`)
      const Post = define(db, 'Post', ['id', 'name'], { tags: hasAndBelongsToMany() })
      const Tag = define(db, 'Tag', ['id', 'name', 'createdAt'])
      const [post] = await named(Post, 'p')
      const [a, b, c] = await named(Tag, 'a', 'b', 'c')
      await db.query(
        `insert into posts_tags values (70, 1, 1, 'x', '2001-01-01', '2001-01-01'), (71, 1, 2, 'admin', '2001-01-01', '2001-01-01')`,
      )
      expect((await post.tags).map((tag) => tag.toJSON())).toEqual([a.toJSON(), b.toJSON()])
      await post.tags.replace([b, c])
      const rows = await db.query(
        `select id = 71 as kept, role, created_at > '2020-01-01' as recent from posts_tags order by tag_id`,
      )
      expect(rows.map(({ kept, role, recent }) => [!!kept, role, !!recent])).toEqual([
        [true, 'admin', false],
        [false, 'reader', true],
      ])
    },
  )

  it('keeps repeated links that carry data', async () => {
    const { db, schema, Post, Tag } = await blog(env, { unique: false })
    await schema.addColumn('posts_tags', 'role', 'string')
    const [post] = await named(Post, 'p')
    await named(Tag, 'a')
    await db.query(`insert into posts_tags values (1, 1, 'admin'), (1, 1, 'reader')`)
    await post.tags.replace([1])
    expect([await links(db), names(await post.tags)]).toEqual([
      ['1-1', '1-1'],
      ['a', 'a'],
    ])
  })

  it('does not take a conflict with another unique index for a link', async () => {
    const { db, schema, Post, Tag } = await blog(env)
    await schema.addIndex('posts_tags', 'tag_id', { unique: true, name: 'one_post_a_tag' })
    const [first, second] = await named(Post, 'p', 'q')
    const [a, b] = await named(Tag, 'a', 'b')
    await first.tags.push(a)
    await second.tags.push(b)
    await expect(second.tags.add(a)).rejects.toThrow(RecordNotUnique)
    await expect(second.tags.replace([a])).rejects.toThrow(RecordNotUnique)
    expect(await links(db)).toEqual(['1-1', '2-2'])
  })

  it('reads and removes only within a scope, and destroys all links with the owner', async () => {
    const { db, Tag } = await blog(env, { unique: false })
    const Post = define(db, 'Post', ['id', 'name'], {
      tags: hasAndBelongsToMany(),
      late: hasAndBelongsToMany({ className: 'Tag', scope: (q) => q.where({ name: gt('b') }).order({ name: 'desc' }) }),
      xs: hasAndBelongsToMany({ className: 'Tag', scope: (q) => q.where({ name: 'x' }) }),
      top: hasAndBelongsToMany({ className: 'Tag', scope: (q) => q.order('name').limit(1) }),
    })
    const [a, b, c, d, e] = await named(Tag, 'a', 'b', 'c', 'd', 'e')
    const post = await Post.create({ name: 'p', tags: [a, b, c, d] })
    await post.tags
    expect(names(await post.late)).toEqual(['d', 'c'])
    expect(
      await post.late
        .where({ name: 'a' })
        .or(post.late.where({ name: 'c' }))
        .pluck('name'),
    ).toEqual(['c'])
    expect(await post.late.merge(Tag.where({ name: 'a' })).count()).toBe(0)
    await post.late.delete(a)
    await post.top.delete(b)
    await post.late.replace([d, e, a])
    expect([names(await post.tags), names(await post.late)]).toEqual([
      ['a', 'b', 'd', 'e'],
      ['e', 'd'],
    ])
    await post.late.clear()
    await post.top.clear()
    expect((await post.xs.create()).name).toBe('x')
    expect([names(await post.tags), names(await post.tags.reload())]).toEqual([
      ['b', 'x'],
      ['b', 'x'],
    ])

    const Narrow = define(db, 'Post', ['id'], { tags: hasAndBelongsToMany({ scope: (q) => q.where({ name: 'x' }) }) })
    await (await Narrow.find(1)).destroy()
    expect(await links(db)).toEqual([])
  })

  it('updates and deletes exactly the members that a narrowed collection reads', async () => {
    const { Post, Tag } = await blog(env)
    const [a, b, c] = await named(Tag, 'a', 'b', 'c', 'd')
    const post = await Post.create({ name: 'p', tags: [a, b, c] })
    expect(await post.tags.where({ name: gt('a') }).updateAll({ name: 'x' })).toBe(2)
    expect(await post.tags.order({ id: 'desc' }).limit(1).deleteAll()).toBe(1)
    expect(await Tag.order('id').pluck('name')).toEqual(['a', 'x', 'd'])
    await post.tags
    await post.tags.updateAll({ name: 'y' })
    expect(names(await post.tags)).toEqual(['y', 'y'])
  })
})
