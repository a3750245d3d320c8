import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasMany } from 'joinery'
import { expect, it } from 'vitest'
import { define, many, named, rowsIn, statements, withTables } from '../associations/support.ts'
import { defineSubclass } from '../differential/subclass.ts'
import { countsIn, forum, tagged } from './forum.ts'

eachDatabase((env) => {
  it("mends the relation's rows after raw SQL, and gives how many were wrong", async () => {
    const { db, Post, counts } = await forum(env, { commentOptions: { softDelete: 'deletedAt' } })
    await named(Post, 'a', 'b', 'c', 'd', 'e')
    await db.query(
      "insert into comments (post_id, deleted_at) values (1, null), (1, null), (1, '2020-01-01 00:00:00'), (2, null), (5, null)",
    )
    await db.query('update posts set comments_count = case id when 2 then 1 when 3 then 9 end')
    const before = await rowsIn(db, 'select updated_at, lock_version from posts order by id')
    expect(await Post.order('id').limit(4).recount('comments')).toBe(2)
    expect(await counts()).toEqual([2, 1, 0, 0, 0])
    expect([await Post.all().recount('comments'), await Post.all().recount('comments')]).toEqual([1, 0])
    expect(await Post.where({ id: [] }).recount('comments')).toBe(0)
    expect(await rowsIn(db, 'select updated_at, lock_version from posts order by id')).toEqual(before)
  })

  it('counts rows that a scope of the association or of their model hides', async () => {
    const { Post, Comment, counts } = await forum(env, {
      post: { comments: hasMany({ scope: (q) => q.limit(1) }) },
      commentOptions: { scope: (q) => q.where({ position: 1 }) },
    })
    await named(Post, 'a')
    await Comment.insertAll([{ postId: 1 }, { postId: 1 }])
    await Comment.unscoped().updateAll({ position: 2 })
    await Post.updateAll({ commentsCount: 0 })
    expect([await Post.all().recount('comments'), await counts()]).toEqual([1, [2]])
  })

  it.each([false, true])('counts links (through: %s)', async (through) => {
    const { db, Post, Tag, counts } = await tagged(env, { through })
    await Promise.all([named(Post, 'p', 'q'), named(Tag, 'a', 'b')])
    await db.query(`insert into ${through ? 'taggings' : 'posts_tags'} (post_id, tag_id) values (1, 1), (1, 2)`)
    expect([await Post.all().recount('tags'), await Tag.all().recount('posts')]).toEqual([1, 2])
    expect(await counts()).toEqual({ posts: [2, 0], tags: [1, 1] })
  })

  it('leaves out the links of members that are soft-deleted or gone', async () => {
    const { db, Post, Tag, counts } = await tagged(env, { unique: false, options: { softDelete: 'deletedAt' } })
    await named(Post, 'p')
    await Tag.insertAll([{}, { deletedAt: new Date() }])
    await db.query('insert into posts_tags (post_id, tag_id) values (1, 1), (1, 1), (1, 2), (1, 3)')
    await Post.all().recount('tags')
    expect((await counts()).posts).toEqual([2])
  })

  it('counts all the associations that add to one column, and of a polymorphic one its own type', async () => {
    const db = await withTables(
      env,
      'create table nodes ($id, parent_id integer, weight integer)',
      'create table votes ($id, subject_id integer, subject_type text)',
    )
    const Node = define(db, 'Node', ['id', 'weight'], {
      parent: belongsTo({ className: 'Node', counterCache: 'weight' }),
      votes: hasMany({ as: 'subject' }),
    })
    define(db, 'Vote', ['id'], { subject: belongsTo({ polymorphic: true, counterCache: 'weight' }) })
    await db.query('insert into nodes (id, parent_id) values (1, null), (2, 1)')
    await db.query("insert into votes (subject_id, subject_type) values (1, 'Node'), (2, 'Node'), (2, 'Other')")
    await Node.all().recount('votes')
    expect(await countsIn(db, 'nodes', 'weight')).toEqual([2, 1])
  })

  it('takes as many statements for 200 parents as for 2', async () => {
    const { db, Post, counts } = await forum(env)
    await many(Post, 200)
    await db.query('update posts set comments_count = id')
    const few = await statements(db, () => Post.where({ id: [1, 2] }).recount('comments'))
    expect(await statements(db, () => Post.all().recount('comments'))).toHaveLength(few.length)
    expect(new Set(await counts())).toEqual(new Set([0]))
  })

  it('mends each counter of one foreign key', async () => {
    const db = await withTables(
      env,
      'create table posts ($id, comments_count integer, replies_count integer)',
      'create table comments ($id, post_id integer, type text)',
      'insert into posts (comments_count, replies_count) values (9, 9)',
      "insert into comments (post_id, type) values (1, null), (1, 'Reply')",
    )
    const Post = define(db, 'Post', ['id', 'commentsCount', 'repliesCount'], { replies: hasMany() })
    const post = belongsTo({ counterCache: 'commentsCount' })
    const Comment = define(db, 'Comment', ['id', 'type'], { post }, { inheritance: 'type' })
    const thread = belongsTo({ className: 'Post', foreignKey: 'post_id', counterCache: 'repliesCount' })
    defineSubclass(Comment, 'Reply', { thread })
    expect(await Post.all().recount('replies')).toBe(2)
    expect(await rowsIn(db, 'select comments_count, replies_count from posts')).toEqual(['2 1'])
  })

  it('refuses a name that has no counter', async () => {
    const { Post, Comment } = await forum(env)
    await expect(Post.all().recount('coments')).rejects.toThrow(/recount got "coments".*Did you mean/)
    await expect(Comment.all().recount('post')).rejects.toThrow('Comment.post has no counter to recount')
  })
})
