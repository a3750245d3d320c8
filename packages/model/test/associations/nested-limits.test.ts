import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany, hasMany, nested, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from './support.ts'

eachDatabase((env) => {
  it('replaces by nested rows only the members within a limit, and keeps the rows that then move up', async () => {
    const db = await withTables(
      env,
      'create table posts ($id)',
      'create table comments ($id, post_id integer)',
      'insert into posts (id) values (1)',
      'insert into comments (post_id) values (1), (1), (1), (1)',
    )
    const Post = define(db, 'Post', ['id'], {
      earliest: hasMany({ className: 'Comment', dependent: 'destroy', scope: (q) => q.order('id').limit(2) }),
    })
    define(db, 'Comment', ['id', 'postId'])
    const post = await Post.find(1)
    await post.update({ earliest: nested([{ id: 2 }], { replace: true }) })
    expect(await rowsIn(db, 'select id from comments order by id')).toEqual(['2', '3', '4'])
  })

  it('looks for a row among the members of a limit or of distinct, where keys are equal in any case', async () => {
    const text = { sqlite: 'text collate nocase', postgres: 'citext', mysql: 'varchar(9)' }[env.dialect]
    const db = await withTables(
      env,
      ...(env.dialect === 'postgres' ? ['create extension if not exists citext'] : []),
      'create table posts ($id)',
      `create table comments_posts (comment_id ${text}, post_id integer)`,
      "insert into comments_posts values ('b', 1), ('b', 1)",
      `create table comments (id ${text} primary key, post_id integer, votes integer)`,
      'insert into posts (id) values (1)',
      "insert into comments (id, post_id) values ('a', 1), ('b', 1), ('c', 1)",
    )
    const Post = define(db, 'Post', ['id'], {
      second: hasMany({ className: 'Comment', scope: (q) => q.order('id').offset(1).limit(1) }),
      pinned: hasAndBelongsToMany({ className: 'Comment', scope: (q) => q.distinct() }),
      each: hasMany({ className: 'Comment', scope: (q) => q.order(sql`id desc`).limit(5) }),
      first: hasMany({ className: 'Comment', scope: (q) => q.order('id').limit(1) }),
    })
    define(db, 'Comment', ['id', 'postId', 'votes'])
    const post = await Post.find(1)
    await post.update({ pinned: nested([{ id: 'B', votes: 2 }]) })
    await post.update({ each: nested([{ id: 'A', votes: 3 }, { id: 'b' }, { id: 'c' }], { replace: true }) })
    await post.update({ second: nested([{ id: 'B', votes: 1 }]) })
    await expect(post.update({ first: nested([{ id: 'c', votes: 1 }]) })).rejects.toThrow(
      'There is no Comment with id "c"',
    )
    expect(await rowsIn(db, 'select id from comments where votes = 1')).toEqual(['b'])
  })
})
