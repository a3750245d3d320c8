import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany, hasMany } from 'joinery'
import { describe, expect, it } from 'vitest'
import { refuses } from '../support.ts'
import { define, rowsIn, withTables } from './support.ts'

// There is no tag 9 and no comment 9.
const WRITES = {
  create: ({ Post }) => Post.create({ tags: [1, 9] }),
  'create with that id alone': ({ Post }) => Post.create({ tags: ['9'] }),
  'create with new comments': ({ Post, Comment }) =>
    Post.create({ tags: [1, 9], comments: [Comment.build(), Comment.build()] }),
  'create with a new tag': ({ Post, Tag }) => Post.create({ tags: [Tag.build(), 9] }),
  'create with a missing comment': ({ Post }) => Post.create({ tags: [1], comments: [9] }),
  createAll: ({ Post }) => Post.createAll([{ tags: [1] }, { tags: [1, 9] }]),
  update: ({ post }) => post.update({ name: 'new', tags: [1, 9] }),
  replace: ({ post }) => post.tags.replace([1, 9]),
  add: ({ post }) => post.tags.add(1, 9),
}

eachDatabase((env) => {
  describe.each([true, false])('an id that has no row (foreign keys: %s)', (isConstrained) => {
    async function posts() {
      const key = (table) => `integer not null ${isConstrained ? `references ${table}` : ''}`
      const db = await withTables(
        env,
        'create table posts ($id, name text)',
        'create table tags ($id, name text)',
        `create table comments ($id, post_id ${key('posts')})`,
        `create table posts_tags (post_id ${key('posts')}, tag_id ${key('tags')}, unique (post_id, tag_id))`,
      )
      const Tag = define(db, 'Tag', ['id', 'name'])
      const Comment = define(db, 'Comment', ['id', 'postId'])
      const Post = define(db, 'Post', ['id', 'name'], { tags: hasAndBelongsToMany(), comments: hasMany() })
      await Tag.create()
      const failures = []
      db.on('query', ({ error }) => error && failures.push(error.message))
      const counts = ['posts', 'tags', 'comments', 'posts_tags'].map(
        (table) => `(select count(*) from ${table}) as ${table}`,
      )
      return {
        db,
        Post,
        Tag,
        Comment,
        failures,
        post: await Post.create(),
        sizes: () => rowsIn(db, `select ${counts}`),
      }
    }

    it.each(Object.keys(WRITES))('is refused by %s with no statement that fails', async (write) => {
      const world = await posts()
      await refuses(() => WRITES[write](world), 'RecordNotFound', '9')
      expect([world.failures, await world.sizes()]).toEqual([[], ['1 1 0 0']])
    })

    it.each(Object.keys(WRITES))('lets the transaction go on after %s', async (write) => {
      const world = await posts()
      await world.db.transaction(async () => {
        await refuses(() => WRITES[write](world), 'RecordNotFound', '9')
        await world.Post.create({ tags: [1] })
      })
      expect([world.failures, await world.sizes()]).toEqual([[], ['2 1 0 1']])
    })
  })
})
