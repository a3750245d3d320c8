import { eachDatabase } from '@joinery/testkit'
import { afterSave, belongsTo, hasMany, Schema } from 'joinery'
import { expect, it } from 'vitest'
import { define, named, rolledBack, rowsIn, statements, withTables } from '../associations/support.ts'
import { hook } from './forum.ts'

const LONG_AGO = new Date(1000)
const touch = true

eachDatabase((env) => {
  /** Post 1 is in blog 1, and post 2 in blog 2. */
  async function blogs({ post = {}, comment = {}, options = {} } = {}) {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createTable('blogs', (t) => t.string('name').references('post').timestamps())
    await schema.createTable('posts', (t) =>
      t
        .string('name')
        .references('blog', { foreignKey: true })
        .integer('comments_count')
        .integer('lock_version', { default: 0 })
        .timestamps(),
    )
    await schema.createTable('comments', (t) =>
      t
        .string('name')
        .references('post', { foreignKey: true })
        .references('subject', { polymorphic: true })
        .datetime('deleted_at'),
    )
    const Blog = define(db, 'Blog', ['id', 'name', 'postId', 'updatedAt'], { post: belongsTo(post) })
    const saves = []
    const Post = define(db, 'Post', ['id', 'name', 'blogId', 'commentsCount', 'lockVersion', 'updatedAt'], {
      blog: belongsTo({ touch }),
      comments: hasMany(),
      note: hook(afterSave, function () {
        saves.push(this.name)
      }),
    })
    const members = { post: belongsTo({ touch, ...comment }), subject: belongsTo({ polymorphic: true, touch }) }
    const Comment = define(db, 'Comment', ['id', 'name', 'postId', 'deletedAt'], members, options)
    await named(Blog, 'one', 'two')
    await Post.insertAll([{ blogId: 1 }, { blogId: 2 }])
    /** The rows whose time `write` changes. */
    const touched = async (write) => {
      for (const table of ['posts', 'blogs']) await db.query(`update ${table} set updated_at = '2001-01-01 00:00:00'`)
      await write()
      const recent = (table) =>
        rowsIn(db, `select '${table}', id from ${table}s where updated_at > '2002-01-01' order by id`)
      return [...(await recent('post')), ...(await recent('blog'))].join(', ')
    }
    return { db, Blog, Post, Comment, touched, saves }
  }
  const updatesIn = (run) => run.flatMap((text) => /^update (?:.* straight_join )?.(\w+). set/.exec(text)?.[1] ?? [])

  it.each([{}, { softDelete: 'deletedAt' }])(
    'touches upwards at each write of a record, and the old parent too (%o)',
    async (options) => {
      const { Comment, touched } = await blogs({ options })
      const comment = Comment.build({ postId: 1 })
      expect(await touched(() => comment.save())).toBe('post 1, blog 1')
      const stale = await Comment.find(1)
      expect(await touched(() => comment.save())).toBe('')
      expect(await touched(() => comment.update({ postId: 2 }))).toBe('post 1, post 2, blog 1, blog 2')
      expect(await touched(() => stale.update({ name: 'new' }))).toBe('post 2, blog 2')
      expect(await touched(() => comment.destroy())).toBe('post 2, blog 2')
      expect(await touched(() => stale.destroy())).toBe('')
    },
  )

  it('touches for bulk writes and edits, as far as they write rows', async () => {
    const { Post, Comment, touched } = await blogs()
    const rows = [
      { id: 1, postId: 1 },
      { id: 2, postId: 2 },
    ]
    expect(await touched(() => Comment.insertAll([rows[0]]))).toBe('post 1, blog 1')
    expect(await touched(() => Comment.insertAll(rows, { skipDuplicates: true }))).toBe('post 2, blog 2')
    expect(await touched(() => Comment.upsertAll([{ id: 1, name: 'x' }]))).toBe('post 1, blog 1')
    expect(await touched(() => Comment.where({ id: 2 }).updateAll({ name: 'y' }))).toBe('post 2, blog 2')
    expect(await touched(() => Comment.where({ id: 9 }).deleteAll())).toBe('')
    expect(await touched(async () => (await Post.find(1)).comments.clear())).toBe('post 1, blog 1')
    expect(await touched(() => Comment.deleteAll())).toBe('post 2, blog 2')
  })

  it('touches a polymorphic parent', async () => {
    const { Blog, Post, Comment, touched } = await blogs()
    const comment = await Comment.create({ subject: await Blog.find(1) })
    expect(await touched(async () => comment.update({ subject: await Post.find(2) }))).toBe('post 2, blog 1, blog 2')
  })

  it('runs no hook, and leaves lock_version as it is stored when the parent in hand is stale', async () => {
    const { Post, Comment, saves } = await blogs()
    const [stale, fresh] = [await Post.find(1), await Post.find(1)]
    for (const name of ['a', 'b']) await fresh.update({ name })
    await Comment.create({ post: stale })
    expect([stale.lockVersion, (await Post.find(1)).lockVersion]).toEqual([0, 2])
    await fresh.update({ name: 'c' })
    expect(saves).toEqual(['a', 'b', 'c'])
  })

  it('gives the parents in hand their times, as no change, and takes them back in a rollback', async () => {
    const { db, Blog, Post } = await blogs({ comment: { counterCache: 'commentsCount' } })
    for (const Class of [Post, Blog]) await Class.updateAll({ updatedAt: LONG_AGO })
    const post = await Post.find(1)
    const blog = await post.blog
    await rolledBack(db, () => post.comments.create())
    expect([post.updatedAt, blog.updatedAt]).toEqual([LONG_AGO, LONG_AGO])
    await post.comments.create()
    expect(post.updatedAt.getTime()).toBeGreaterThan(LONG_AGO.getTime())
    expect([post.updatedAt, blog.updatedAt]).toEqual([(await Post.find(1)).updatedAt, (await Blog.find(1)).updatedAt])
    expect([post.commentsCount, post.changes, blog.changes]).toEqual([1, {}, {}])
  })

  it('writes each table once for 100 comments', async () => {
    const { db, Comment, touched } = await blogs()
    const rows = Array.from({ length: 100 }, (_, at) => ({ postId: 1 + (at % 2) }))
    let run: string[] = []
    const write = async () => (run = await statements(db, () => Comment.createAll(rows)))
    expect(await touched(write)).toBe('post 1, post 2, blog 1, blog 2')
    expect(updatesIn(run).sort()).toEqual(['blogs', 'posts'])
  })

  it('writes each row once where two touch each other', async () => {
    const { db, Blog, Post, touched } = await blogs({ post: { touch } })
    await Blog.where({ id: 1 }).updateAll({ postId: 1 })
    const post = await Post.find(1)
    let run: string[] = []
    expect(await touched(async () => (run = await statements(db, () => post.update({ name: 'new' }))))).toBe(
      'post 1, blog 1',
    )
    expect(updatesIn(run)).toEqual(['posts', 'blogs'])
  })

  it('touches all the ancestors in a tree, and ends at a cycle', async () => {
    const db = await withTables(env, 'create table nodes ($id, parent_id integer, changed_at timestamp)')
    const parent = belongsTo({ className: 'Node', touch })
    const Node = define(db, 'Node', ['id', 'parentId'], { parent }, { timestamps: { updated: 'changed_at' } })
    await db.query('insert into nodes (id, parent_id) values (1, 3), (2, 1), (3, 2), (4, 3), (5, 3)')
    await Node.where({ id: 4 }).deleteAll()
    expect(await rowsIn(db, 'select id from nodes where changed_at is not null order by id')).toEqual(['1', '2', '3'])
  })

  it('refuses a parent with no updated time', async () => {
    const db = await withTables(env, 'create table posts ($id)', 'create table comments ($id, post_id integer)')
    const post = await define(db, 'Post', ['id']).create()
    const Comment = define(db, 'Comment', ['id'], { post: belongsTo({ touch }) })
    await expect(Comment.create({ post })).rejects.toThrow('Comment.post has touch: true, but Post has no updated time')
  })
})
