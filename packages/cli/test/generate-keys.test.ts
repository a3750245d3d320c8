// What the generators write for a model with an unusual key, or a table in a schema, must run.
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { project } from './support.ts'

eachDatabase((env) => {
  const uuid = env.dialect === 'postgres' ? 'uuid' : 'char(36)'
  const UUID = '0b0e5d3c-7a51-4c3e-9d55-1f0c6b1f7a10'

  /** A project whose models are pulled from these tables and `tags`. */
  async function pulled(...statements) {
    const url = await env.lendUrl()
    const db = await env.open({ url })
    for (const each of ['create table tags (id bigint primary key)', 'insert into tags values (1)', ...statements])
      await db.query(each)
    const app = project({}, url)
    await app.succeed('pull')
    return { app, db }
  }

  async function expectToLink(app, db, key, name = 'Post') {
    await app.succeed(`generate join Tag.posts ${name}.tags`)
    await app.succeed(`generate model Note post:references{${name}}`)
    await app.succeed('migrate')
    const { [name]: Post, Tag, Note } = await app.models(db)
    const post = await Post.find(key)
    await post.tags.add(await Tag.find(1))
    await Note.create({ post })
    expect(await (await Tag.find(1)).posts).toHaveLength(1)
    expect(await (await Note.first()).post).toMatchObject({ title: 'x' })
    await app.succeed('rollback --steps 2 --force')
  }

  it.each([
    ['a primary key named slug', 'slug varchar(20) primary key', 'a'],
    ['a unique slug', '"Slug" varchar(20) not null unique', 'a'],
    ['a unique number', 'code integer not null unique', 7],
    ['a uuid', `id ${uuid} primary key`, UUID],
  ])('joins and refers to a model whose key is %s', async (_, key, value) => {
    const definition = env.dialect === 'mysql' ? key.replaceAll('"', '`') : key
    const { app, db } = await pulled(
      `create table posts (${definition}, title text)`,
      `insert into posts values ('${value}', 'x')`,
    )
    await expectToLink(app, db, value)
  })

  it("follows a model's primaryKey where the table has an id too", async () => {
    const { app, db } = await pulled(
      'create table posts (id integer primary key, url_name varchar(20) not null unique, title text)',
      "insert into posts values (1, 'a', 'x')",
    )
    const source = app.read('src/models/post.ts').replace('@model({', "@model({ primaryKey: 'urlName',")
    app.write({ 'src/models/post.ts': source })
    await expectToLink(app, db, 'a')
  })

  it('follows the models in create_join_table', async () => {
    const { app, db } = await pulled(
      'create table posts (slug varchar(20) not null unique)',
      "insert into posts values ('a')",
    )
    await app.succeed('generate migration create_join_table_posts_tags')
    await app.succeed('migrate')
    await db.query("insert into posts_tags values ('a', 1)")
    await expect(db.query("insert into posts_tags values ('b', 1)")).rejects.toThrow()
  })

  it('refuses a composite key, and writes nothing', async () => {
    const { app } = await pulled('create table posts (id integer, year integer, primary key (id, year))')
    for (const command of [
      'join Tag.posts Post.tags',
      'model Note post:references',
      'migration create_join_table_posts_tags',
    ]) {
      const { code, stderr } = await app.joinery(`generate ${command}`)
      expect([code, stderr]).toEqual([1, expect.stringMatching(/several columns \(id, year\)/)])
    }
    expect([app.has('db/migrate'), app.list('src/models').includes('note.ts')]).toEqual([false, false])
  })

  if (env.dialect !== 'postgres') return

  it.each(['Blog', 'Web'])('joins and refers to a model whose table is in the schema %s', async (schema) => {
    const { app, db } = await pulled(
      `create schema ${schema}; create table ${schema}.posts (slug text primary key, title text)`,
      `insert into ${schema}.posts values ('a', 'x')`,
    )
    await expectToLink(app, db, 'a', `${schema}Post`)
    expect(await db.query("select from pg_tables where tablename ~ 'posts_|_posts'")).toEqual([])
  })

  it('joins the tables of two schemas, beside the first', async () => {
    const { app, db } = await pulled(
      'create schema a; create schema b; create table a.posts (id uuid primary key); create table b.users (id serial primary key)',
    )
    expect((await app.succeed('generate migration create_join_table_users_posts')).stderr).toContain(
      "joinTable: 'b.posts_users'",
    )
    await app.succeed('generate join APost.users BUser.posts')
    await app.succeed('migrate')
    expect(await db.query('select a_post_id from a.posts_users union select post_id from b.posts_users')).toEqual([])
  })
})
