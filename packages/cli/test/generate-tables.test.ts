// The generators find the table that a name means, and work while the database is missing or behind.
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, project } from './support.ts'

const modelFile = (name, options = '', members = '') => ({
  [`src/models/${name.toLowerCase()}.ts`]: `import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'

@model(${options})
export class ${name} extends Model {
  @column() id!: number${members}
}
`,
})
const MODELS = { ...modelFile('Post'), ...modelFile('Tag') }
const lastMigration = (app) => app.read(`db/migrate/${app.list('db/migrate').at(-1)}`)

it.each([
  ['no database', undefined],
  ['a file that is no database', 'sqlite:package.json'],
])('joins and refers to models with %s', async (_, url) => {
  const app = project(MODELS, url)
  for (const command of [
    'join Post.tags Tag.posts',
    'model Note post:references',
    'migration create_join_table_notes_tags',
  ])
    expect((await app.succeed(`generate ${command}`)).stderr).toBe('')
})

it('takes a join table of 64 characters, which only PostgreSQL refuses', async () => {
  const join = (length) => project(MODELS).joinery(`generate join Post.tags Tag.posts --table ${'n'.repeat(length)}`)
  expect(await join(64)).toMatchObject({ code: 0, stderr: expect.stringMatching(/too long a name for PostgreSQL/) })
  expect(await join(65)).toMatchObject({ code: 2, stderr: expect.stringMatching(/too long/) })
})

eachDatabase((env) => {
  async function start(files, ...statements) {
    const url = await env.lendUrl()
    const db = await env.open({ url })
    for (const each of statements) await db.query(env.dialect === 'mysql' ? each.replaceAll('"', '`') : each)
    return { app: project(files, url), db }
  }
  const TAGS = 'create table tags (id bigint primary key)'

  it('believes the model over a table that a pending migration changes', async () => {
    const pending = migration("up(m) { return m.createTable('posts', { force: true }) }")
    const files = { ...MODELS, 'db/migrate/001_give_posts_a_key.ts': pending }
    const { app } = await start(files, TAGS, 'create table posts (id integer, year integer, primary key (id, year))')
    await app.succeed('generate join Post.tags Tag.posts')
    await app.succeed('generate model Note post:references')
    await app.succeed('migrate')
  })

  it('points a migration at the unique id of a table with a composite key', async () => {
    const posts = 'create table posts (id bigint unique, year integer, primary key (year, id))'
    const { app } = await start(MODELS, TAGS, posts)
    await app.succeed('generate migration add_post_to_tags post:references')
    await app.succeed('migrate')
    await app.succeed('generate migration create_join_table_posts_tags')
    await app.succeed('migrate')
    expect((await app.joinery('generate model Note post:references')).stderr).toMatch(/several columns/)
  })

  it("changes a model's table that is not a plural in snake case", async () => {
    const tables = ['"user"', '"OrderLine"'].map((name) => `create table ${name} (id bigint primary key)`)
    const { app, db } = await start({}, ...tables)
    await app.succeed('pull')
    for (const name of [
      'add_age_to_user age:integer',
      'add_state_to_order_lines state:enum{new,old}',
      'create_join_table_users_order_lines',
    ])
      await app.succeed(`generate migration ${name}`)
    await app.succeed('migrate')
    expect(await db.kysely.selectFrom(['user', 'OrderLine']).select(['age', 'state']).execute()).toEqual([])
  })

  it('leaves a name to the table that a pending migration creates', async () => {
    const { app } = await start(modelFile('User', "{ table: 'user' }"), 'create table "user" (id bigint primary key)')
    await app.succeed('generate migration create_users')
    await app.succeed('generate migration add_age_to_users age:integer')
    expect(lastMigration(app)).toContain("m.addColumn('users'")
  })

  if (env.dialect !== 'postgres') return

  it('keeps the capitals of a key type', async () => {
    const { app } = await start({}, 'create domain "Code" as text', 'create table posts (code "Code" primary key)')
    await app.succeed('pull')
    await app.succeed('generate model Note post:references')
    await app.succeed('migrate')
  })

  const BLOG = ['create schema blog', 'create table blog.posts (id bigint primary key)', TAGS]
  const BLOG_MODELS = { ...MODELS, ...modelFile('Post', "{ table: 'blog.posts' }") }

  it("takes a name for a model's table in a schema, unless a table has that very name", async () => {
    const { app, db } = await start(BLOG_MODELS, ...BLOG)
    await app.succeed('generate migration add_title_to_posts title')
    expect(lastMigration(app)).toContain("m.addColumn('blog.posts'")
    await db.query('create table posts (id bigint primary key)')
    await app.succeed('generate migration create_join_table_posts_tags')
    expect(lastMigration(app)).toContain("m.createJoinTable('posts', 'tags', { constrained: true })")
  })

  it.each([
    [{}, "m.createJoinTable('blog.posts', 'tags', { constrained: true })"],
    [{ 'joinery.config.ts': 'export default { tenants: () => [] }' }, "tableName: 'posts_tags'"],
  ])('keeps the default name across schemas, unless tenants would share it: %j', async (settings, call) => {
    const { app } = await start({ ...BLOG_MODELS, ...settings }, ...BLOG)
    await app.succeed('generate join Post.tags Tag.posts')
    expect(lastMigration(app)).toContain(call)
    await app.succeed('migrate')
  })

  it('says that a join table needs a name, where the default is in no schema of its tables', async () => {
    const files = {
      ...modelFile('Item', "{ table: 'shop.items' }"),
      ...modelFile('Post', '', "\n  @hasAndBelongsToMany({ className: 'Item' }) items!: Collection<Model>"),
      'db/migrate/001_join.ts': migration("change(m) { m.createJoinTable('posts', 'shop.items') }"),
    }
    const tables = ['posts', 'shop.items'].map((name) => `create table ${name} (id bigint primary key)`)
    const { app, db } = await start(files, 'create schema shop', ...tables)
    expect((await app.joinery('migrate')).stderr).toMatch(/different schemas.* Name it with { tableName }/)
    const { Post } = await app.models(db)
    await expect((await Post.create({ id: 1 })).items.count()).rejects.toThrow(/tables of two schemas need/)
  })
})
