import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { project } from './support.ts'

it('init writes what is missing, and a second run changes nothing', async () => {
  const { joinery, read, write, list } = project()
  await joinery('init')
  expect(list('.')).toEqual(['.gitignore', 'db', 'joinery.config.ts', 'package.json', 'src', 'tsconfig.json'])
  write({ 'joinery.config.ts': 'export default {} // mine' })
  const files = () => ['joinery.config.ts', 'tsconfig.json', '.gitignore'].map(read)
  const before = files()
  expect((await joinery('init', { cwd: 'src' })).stdout).not.toMatch(/^(create|update)/m)
  expect(files()).toEqual(before)
})

it('init adds to a tsconfig.json and a .gitignore, and keeps what they hold', async () => {
  const tsconfig = (added) =>
    `{\n  // Ours.\n  "compilerOptions": {\n${added}    "lib": ["es2023", "dom"], // yes\n  },\n}\n`
  const { joinery, read } = project({ 'tsconfig.json': tsconfig(''), '.gitignore': 'dist\r\n*.sqlite3' })
  await joinery('init')
  expect(read('tsconfig.json')).toBe(tsconfig('    "experimentalDecorators": true,\n'))
  expect(read('.gitignore')).toBe('dist\r\n*.sqlite3\r\n*.sqlite3-*\r\n')
})

it.each([
  ['has chosen', '{ "compilerOptions": { "experimentalDecorators": false } }', ''],
  ['uses standard decorators', '{}', 'class A {\n  @logged\n  run() {}\n}'],
])('init leaves the decorators of a project that %s', async (_, tsconfig, source) => {
  const { joinery, read } = project({ 'tsconfig.json': tsconfig, 'src/a.ts': source })
  await joinery('init')
  expect(read('tsconfig.json')).toBe(tsconfig)
})

it.each([
  [
    'CreatePeople firstName email:uniq bio:string{40}! team:references',
    [
      "m.createTable('people', (t) => {",
      "  t.string('first_name')",
      "  t.string('email', { index: { unique: true } })",
      "  t.string('bio', { limit: 40, null: false })",
      "  t.references('team', { null: false, foreignKey: true })",
      '  t.timestamps()',
      '})',
    ],
  ],
  ['add_age_to_people age:integer:index', ["m.addColumn('people', 'age', 'integer', { index: true })"]],
  [
    'add_price_to_line_items price:decimal{8,2}',
    ["m.addColumn('line_items', 'price', 'decimal', { precision: 8, scale: 2 })"],
  ],
  ['add_owner_to_pets owner:references{polymorphic}', ["m.addReference('pets', 'owner', { polymorphic: true })"]],
  [
    'add_author_to_posts author:references{User}',
    ["m.addReference('posts', 'author', { foreignKey: { toTable: 'users' } })"],
  ],
  [
    'add_status_to_posts status:enum{draft,published}',
    [
      "m.createEnum('post_status', ['draft', 'published'])",
      "m.addColumn('posts', 'status', 'enum', { enumType: 'post_status' })",
    ],
  ],
  [
    'remove_status_from_posts status:enum{draft}',
    ["m.removeColumn('posts', 'status', 'enum', { enumType: 'post_status' })", "m.dropEnum('post_status', ['draft'])"],
  ],
  [
    'add_role_to_people role:index=member',
    ["m.addColumn('people', 'role', 'string', { default: 'member', index: true })"],
  ],
  ['add_nick_to_people', ["m.addColumn('people', 'nick', 'string')"]],
  ['remove_age_from_people age:integer', ["m.removeColumn('people', 'age', 'integer')"]],
  ['remove_age_from_people', ["m.removeColumn('people', 'age')"]],
  ['create_join_table_people_buildings', ["m.createJoinTable('people', 'buildings', { constrained: true })"]],
  ['create_join_table_line_items_orders', ["m.createJoinTable('line_items', 'orders', { constrained: true })"]],
  [
    'CreateJoinTableFriends person person',
    ["m.createJoinTable('people', 'people', { columns: ['person_id', 'other_person_id'], constrained: true })"],
  ],
  ['add_index_to_people', ["// For example: m.addColumn('people', 'age', 'integer')"]],
])('the name gives the body: %s', async (args, lines) => {
  const { joinery, list, read } = project()
  expect((await joinery(`generate migration ${args}`)).code).toBe(0)
  const [file] = list('db/migrate')
  expect(file).toMatch(/^\d{14}_[a-z_]+\.ts$/)
  expect(read(`db/migrate/${file}`).split('\n').slice(4, -3)).toEqual(lines.map((line) => `    ${line}`))
})

it.each([
  ['model Person name:strng', /unknown type\. Did you mean "string"/],
  ['model Person name name', /given twice/],
  ['model Person id:integer', /gets the column "id" by itself/],
  ['model Person price:decimal8 price:decimal2', /lost its braces/],
  ['model Post status:enumdraft status:enumpublished', /lost its braces.*'status:enum\{draft,published\}'/],
  ['model Post status:enum', /needs a list of different values/],
  ['model Post status:enum{a,a}', /needs a list of different values/],
  ['model Post author:references{users}', /braces that do not suit/],
  ["model Person na'me", /not of the form name:type/],
  ['model Post views:integer=many', /does not suit its type\. Write it like views:integer=0/],
  ['model Post tags:json={', /does not suit its type/],
  ['model Post code:string{2}=abc', /longer than its limit/],
  ['model Post status:enum{draft}=drafd', /none of its values\. Did you mean "draft"/],
  ['model Post role=member:index', /Put the default last/],
  ['model Post views:integer:default=0', /as in views:integer=0/],
  ['model Post team:references=1', /cannot be given a default/],
  ['model Post team:references:optionl', /Only index, uniq or optional/],
  ['model Post team:references!:optional', /both optional and NOT NULL/],
  ['model Post title:optional', /is no reference/],
  ['model ../Person', /cannot be the name/],
  ['model Model', /cannot be called Model/],
  ['migration tidy_up age:integer', /does not say what to do with the fields/],
  ['migration create_join_table_a_b_c', /Cannot tell which two tables/],
])('generate %s is refused, and writes nothing', async (args, message) => {
  const { joinery, list } = project()
  expect(await joinery(`generate ${args}`)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) })
  expect(list('.')).toEqual(['package.json'])
})

it('overwrites no model, repeats no name, and sorts a new migration last', async () => {
  const { joinery, list, read } = project({
    'src/models/person.ts': '// mine',
    'db/migrate/99990101000000_tidy.ts': '',
  })
  expect(await joinery('generate model Person')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists already'),
  })
  expect((await joinery('generate migration tidy')).code).toBe(1)
  await joinery('generate model line_items')
  expect(list('db/migrate')).toEqual(['99990101000000_tidy.ts', '99990101000001_create_line_items.ts'])
  expect(read('src/models/person.ts')).toBe('// mine')
  expect(read('src/models/line-item.ts')).toContain('export class LineItem extends Model')
})

it('names the model, types an enum, and requires each reference but one to the model itself', async () => {
  const { succeed, read } = project()
  await succeed('generate model User')
  await succeed("generate model Post status:enum{draft,it's} author:references{User} parent:references{Post}")
  expect(read('src/models/post.ts')).toBe(
    `import { belongsTo, column, Model, model, type Reference, type RequiredReference } from 'joinery'
import { User } from './user.js'

@model({ name: 'Post' })
export class Post extends Model {
  @column() id!: number
  @column({ values: ['draft', "it's"] }) status!: 'draft' | "it's" | null
  @column() authorId!: number
  @column() parentId!: number | null
  @column() createdAt!: Date
  @column() updatedAt!: Date

  @belongsTo({ className: () => User, required: true })
  author!: RequiredReference<User>

  @belongsTo({ className: () => Post })
  parent!: Reference<Post>
}
`,
  )
})

const settings = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more })

it.each([
  ['./user', { 'tsconfig.json': settings({ module: 'esnext', moduleResolution: 'Bundler' }) }],
  ['./user', { 'tsconfig.json': '{ "extends": "./base", /* ours */ }', 'base.json': settings({ module: 'preserve' }) }],
  [
    './user',
    {
      'tsconfig.json': settings({}, { references: [{ path: './app.json' }] }),
      'app.json': settings({ moduleResolution: 'bundler' }),
    },
  ],
  ['./user', { 'tsconfig.json': settings({ module: 'commonjs' }), 'package.json': '{}' }],
  ['./user.js', { 'tsconfig.json': settings({ module: 'esnext', moduleResolution: 'node' }) }],
  ['./user.js', { 'tsconfig.json': settings({ module: 'nodenext' }), 'package.json': '{}' }],
  ['./user.ts', { 'tsconfig.json': settings({ module: 'nodenext', rewriteRelativeImportExtensions: true }) }],
])('imports %s under the settings %j', async (path, files) => {
  const { succeed, read } = project(files)
  await succeed('generate model User')
  await succeed('generate model Post user:references')
  expect(read('src/models/post.ts')).toContain(`import { User } from '${path}'\n`)
})

eachDatabase((env) => {
  it('stores each default as a value, and allows a record without its optional reference', async () => {
    const url = await env.createUrl()
    const { succeed, models } = project({}, url)
    const text = `it's "a" \\ \${b} \`c\`); -- =:\n`
    await succeed('generate model Team')
    const fields = `views:integer!=-1 ratio:float=0.5 price:decimal{8,2}=9.5 draft:boolean=false day:date=2030-01-31 nick=
      at:datetime=2030-01-31T09:30:00Z tags:json={"a":["b"]} note:text=now() team:references:uniq:optional`
    await succeed(['generate', 'model', 'Post', `title:string=${text}`, ...fields.split(/\s+/)])
    await succeed('migrate')
    const { Post } = await models(await env.open({ url }))
    expect(await Post.find((await Post.create({})).id)).toMatchObject({
      title: text,
      views: -1,
      ratio: 0.5,
      price: '9.50',
      draft: false,
      day: '2030-01-31',
      nick: '',
      at: new Date('2030-01-31T09:30:00Z'),
      tags: { a: ['b'] },
      note: 'now()',
      teamId: null,
    })
  })
})
