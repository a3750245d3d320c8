import { belongsTo, hasAndBelongsToMany, hasMany, Schema } from 'joinery'
import { define, rowsIn } from '../associations/support.ts'

const COUNT = { null: false, default: 0 }

/** Posts that count their comments. The options change or add to the members of the two models. */
export async function forum(env, { post = {}, comment = {}, postOptions = {}, commentOptions = {} } = {}) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('posts', (t) =>
    t
      .string('name')
      .integer('tenant')
      .integer('comments_count')
      .integer('lock_version', COUNT)
      .datetime('deleted_at')
      .timestamps(),
  )
  await schema.createTable('comments', (t) =>
    t
      .string('name', { index: { unique: true } })
      .references('post', { foreignKey: true })
      .integer('position')
      .datetime('deleted_at'),
  )
  const postColumns = ['id', 'name', 'tenant', 'commentsCount', 'lockVersion', 'deletedAt', 'updatedAt']
  const Post = define(db, 'Post', postColumns, { comments: hasMany(), ...post }, postOptions)
  const Comment = define(
    db,
    'Comment',
    ['id', 'name', 'postId', 'position', 'deletedAt'],
    { post: belongsTo({ counterCache: 'commentsCount' }), ...comment },
    commentOptions,
  )
  return { db, schema, Post, Comment, counts: () => countsIn(db, 'posts', 'comments_count') }
}

/** Posts and tags that count each other, by a join table or, with `through`, by link records. */
export async function tagged(
  env,
  { through = false, unique = true, dependent = undefined, post = {}, tag = {}, options = {} } = {},
) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('posts', (t) => t.string('name').integer('tags_count', COUNT).datetime('deleted_at'))
  await schema.createTable('tags', (t) => t.string('name').integer('posts_count', COUNT).datetime('deleted_at'))
  if (through) await schema.createTable('taggings', (t) => t.references('post', 'tag', { foreignKey: true }))
  else await schema.createJoinTable('posts', 'tags', { constrained: unique })
  const members = (name) =>
    through
      ? { taggings: hasMany({ dependent: 'deleteAll' }), [name]: hasMany({ through: 'taggings', dependent }) }
      : { [name]: hasAndBelongsToMany({ counterCache: `${name}Count` }) }
  const Post = define(db, 'Post', ['id', 'name', 'tagsCount', 'deletedAt'], { ...members('tags'), ...post }, options)
  const Tag = define(db, 'Tag', ['id', 'name', 'postsCount', 'deletedAt'], { ...members('posts'), ...tag }, options)
  if (through) {
    define(db, 'Tagging', ['id'], {
      post: belongsTo({ counterCache: 'tagsCount' }),
      tag: belongsTo({ counterCache: 'postsCount' }),
    })
  }
  const counts = async () => ({
    posts: await countsIn(db, 'posts', 'tags_count'),
    tags: await countsIn(db, 'tags', 'posts_count'),
  })
  return { db, schema, Post, Tag, counts }
}

export const countsIn = async (db, table, column) =>
  (await rowsIn(db, `select coalesce(${column}, 0) from ${table} order by id`)).map(Number)

/** What `countsIn` should give, from the rows of `children` that meet a condition. */
export const rowCounts = (db, table, children, condition) =>
  countsIn(db, table, `(select count(*) from ${children} where ${condition})`)

/** A member for `define`: a method that is a hook. */
export const hook = (decorator, method) => (prototype, name) => {
  prototype[name] = method
  decorator()(prototype, name, Object.getOwnPropertyDescriptor(prototype, name))
}
