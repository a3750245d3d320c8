import { eachDatabase, runScript, skipOnPglite } from '@joinery/testkit'
import { ConfigurationError, hasAndBelongsToMany, hasMany, Schema } from 'joinery'
import { expect, it } from 'vitest'
import { blog, define, links, named, names, withTables } from './support.ts'

eachDatabase((env) => {
  it('keeps two associations between one pair of models apart', async () => {
    const { Post, Tag } = await blog(env)
    const [post] = await named(Post, 'p')
    await post.pinned.push(await named(Tag, 'a'))
    const [preloaded] = await Post.preload('tags', 'pinned')
    expect([names(await post.tags), names(preloaded.tags.records), names(preloaded.pinned.records)]).toEqual([
      [],
      [],
      ['a'],
    ])
  })

  it('names both associations when they share a join table by accident', async () => {
    const { db } = await blog(env)
    const Post = define(db, 'Post', ['id'], {
      tags: hasAndBelongsToMany(),
      pinned: hasAndBelongsToMany({ className: 'Tag' }),
    })
    await expect(Post.count()).rejects.toThrow(
      /Post\.tags and Post\.pinned both use the join table "posts_tags".*joinTable/,
    )
  })

  it('reads a self-join from both ends, and refuses one column for both', async () => {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createTable('users', (t) => t.string('name'))
    await schema.createJoinTable('users', 'users', {
      tableName: 'follows',
      columns: ['follower_id', 'followee_id'],
      constrained: true,
    })
    const follows = (foreignKey, associationForeignKey) =>
      hasAndBelongsToMany({ className: 'User', joinTable: 'follows', foreignKey, associationForeignKey })
    const User = define(db, 'User', ['id', 'name'], {
      following: follows('follower_id', 'followee_id'),
      followers: follows('followee_id', 'follower_id'),
      secondHand: hasMany({ through: 'following', source: 'following' }),
      same: follows('follower_id', 'follower_id'),
    })
    const [a, b, c] = await named(User, 'A', 'B', 'C')
    await Promise.all([a.followers, a.following, b.followers, b.following])
    await a.following.push(b, c)
    await b.following.push(c)
    expect([names(await a.followers), names(await b.followers), names(await b.following)]).toEqual([[], ['A'], ['C']])

    const users = await User.order('id').preload('following', 'followers', 'secondHand')
    expect(
      users.map((user) =>
        [user.following, user.followers, user.secondHand].map((each) => names(each.records).join('')),
      ),
    ).toEqual([
      ['BC', '', 'C'],
      ['C', 'A', ''],
      ['', 'AB', ''],
    ])
    expect(names(await a.secondHand)).toEqual(['C'])
    expect(await User.whereHas('following', (q) => q.whereHas('following')).pluck('name')).toEqual(['A'])
    expect(await User.whereMissing('followers').pluck('name')).toEqual(['A'])

    await a.following.push(a)
    expect([names(await a.following), names(await a.followers)]).toEqual([['A', 'B', 'C'], ['A']])
    await expect(a.same.toArray()).rejects.toThrow(/User\.same would keep both of its ends in the column "follower_id"/)
  })

  it.each([
    [
      'integer keys and bigint links',
      'integer primary key',
      'integer primary key',
      'bigint',
      'bigint',
      [1, 2],
      [10, 9],
    ],
    ['text keys', 'text primary key', 'varchar(9) primary key', 'text', 'varchar(9)', ['a"b', '007'], ['x,y', '1.0']],
    [
      'a uuid on one side',
      'integer primary key',
      'uuid primary key',
      'integer',
      'uuid',
      [1, 2],
      ['ffffffff-0000-4000-8000-000000000001', '0a000000-0000-4000-8000-000000000002'],
    ],
    [
      'keys linked as text',
      'integer primary key',
      'uuid primary key',
      'text',
      'text',
      [1, 2],
      ['ffffffff-0000-4000-8000-000000000001', '0a000000-0000-4000-8000-000000000002'],
    ],
    [
      'keys beyond 2^53',
      'bigint primary key',
      'bigint primary key',
      'bigint',
      'bigint',
      [9007199254740993n, 9007199254740992n],
      [9007199254740995n, 9007199254740997n],
    ],
  ])('preloads what a lazy read gives, with %s', async (_, postKey, tagKey, postLink, tagLink, postIds, tagIds) => {
    const db = await withTables(
      env,
      `create table posts (id ${postKey}); create table tags (id ${tagKey});
      create table posts_tags (post_id ${postLink}, tag_id ${tagLink})`,
    )
    const id = typeof postIds[0] === 'bigint' ? ['id', { type: 'bigint' }] : 'id'
    const Post = define(db, 'Post', [id], { tags: hasAndBelongsToMany() })
    const Tag = define(db, 'Tag', [id], { posts: hasAndBelongsToMany() })
    await Tag.insertAll(tagIds.map((key) => ({ id: key })))
    const [first, second] = await Promise.all(postIds.map((key) => Post.create({ id: key })))
    await first.tags.replace(tagIds.map(String))
    await second.tags.add(tagIds[0])
    await second.tags.push(await Tag.find(tagIds[1]))
    await second.tags.delete(String(tagIds[0]))

    const ids = (records) => records.map((record) => record.id)
    for (const [Class, name] of [
      [Post, 'tags'],
      [Tag, 'posts'],
    ]) {
      const lazy = []
      for (const record of await Class.order('id')) lazy.push(ids(await record[name]))
      expect(lazy.flat()).toHaveLength(3)
      for (const refine of [(q) => q, (q) => q.limit(5)]) {
        expect((await Class.order('id').preload(name, refine)).map((record) => ids(record[name].records))).toEqual(lazy)
      }
    }
    expect(ids(await first.tags)).toEqual(await first.tags.order('id').ids())
    expect(await Post.whereHas('tags', (q) => q.where({ id: tagIds[0] })).ids()).toEqual([postIds[0]])
    expect(await Post.whereMissing('tags', (q) => q.where({ id: tagIds[0] })).ids()).toEqual([postIds[1]])
  })

  it('finds a target on first use, and says how to load one that is missing', async () => {
    const { db } = await blog(env)
    const name = `Late_${env.dialect}`
    const Post = define(db, 'Post', ['id', 'name'], {
      tags: hasAndBelongsToMany({ className: name, joinTable: 'posts_tags', associationForeignKey: 'tag_id' }),
    })
    const [post] = await named(Post, 'p')
    await expect(post.tags.toArray()).rejects.toThrow(
      /Post\.tags needs the model "Late\w+", which is not loaded\. Import its module/,
    )
    const Late = define(db, name, ['id', 'name'], {}, { table: 'tags' })
    await post.tags.push(await named(Late, 'a'))
    expect(await links(db)).toEqual(['1-1'])
  })

  it.each(['post tag', 'tag post'])('resolves models in separate modules, imported as %s', async (order) => {
    skipOnPglite('needs several processes on one database')
    const url = await env.createUrl()
    await blog(env, { url })
    const outcome = await runScript(new URL('modules/main.ts', import.meta.url), [url, ...order.split(' ')])
    expect(outcome).toEqual({ code: 0, stdout: 'Hello news\n', stderr: '' })
  })

  it.each([
    [
      hasAndBelongsToMany({ className: 'Tag', joinTable: 'post_tags' }),
      /Post\.wrong needs the table "post_tags".*migrations pending/,
    ],
    [
      hasAndBelongsToMany({ className: 'Tag', foreignKey: 'postId' }),
      /Post\.wrong \(foreignKey\) needs the column "postId".*Did you mean "post_id"/,
    ],
    [hasMany({ className: 'Tag' }), /needs the column "post_id", which the table "tags" lacks/],
    [hasMany({ through: 'nothing' }), /Post\.wrong needs the association "nothing" on Post/],
    [hasAndBelongsToMany({ className: 'Tag', scope: () => undefined }), /The scope of Post\.wrong returned undefined/],
  ])('explains a wrong declaration (%#)', async (decorator, message) => {
    const { db } = await blog(env)
    const [post] = await named(define(db, 'Post', ['id', 'name'], { wrong: decorator }), 'p')
    await expect(post.wrong.toArray()).rejects.toThrow(message)
  })

  it('refuses a target in another database', async () => {
    const { Post, Tag } = await blog(env)
    const [post] = await named(Post, 'p')
    Tag.use(await env.open())
    await expect(post.tags.toArray()).rejects.toThrow(ConfigurationError)
  })

  it('refuses assignment with =, which would lose the links', async () => {
    const { Post } = await blog(env)
    expect(() => {
      Post.build().tags = []
    }).toThrow(/Post\.tags cannot be assigned with =\. Use tags\.replace/)
  })
})
