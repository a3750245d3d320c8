import { connect } from '@joinery/database'
import { eachDatabase, postgres, withPgvector } from '@joinery/testkit'
import { expect, it, onTestFinished } from 'vitest'
import { linkPackages } from '../../joinery/test/link-packages.ts'
import { migration, project, query } from './support.ts'

// Joinery itself is left out of the program, which keeps the compiler quick.
const TSCONFIG = JSON.stringify({ compilerOptions: { experimentalDecorators: true, lib: ['es5'], types: [] } })
const IMPORTS = `import { belongsTo, column, connect, defineType, hasAndBelongsToMany, hasMany, hasOne, Model, model } from 'joinery'
  type UUID = \`\${string}-\${string}-\${string}-\${string}-\${string}\`
  type Reference<T> = PromiseLike<T | null>`
const GENERATE = 'generate migration from_models --from models'

/** A project with these models. Each version of the models needs a folder of its own, since a module is imported once. */
function app(models, { url = undefined, files = {}, compiler = true } = {}) {
  const made = project(
    { 'tsconfig.json': TSCONFIG, 'db/migrate/.gitkeep': '', 'src/models/all.ts': `${IMPORTS}\n${models}`, ...files },
    url,
  )
  if (compiler) linkPackages(made.root, ['.'], (name) => name === 'typescript')
  const written = () => made.list('db/migrate').filter((name) => name.endsWith('_from_models.ts'))
  /** Gives the body of the migration's `change`, and what was warned of. */
  async function generate() {
    const { stderr, stdout } = await made.succeed(GENERATE)
    const body = /change\(m\) \{\n(.*)\n {2}\},/s.exec(made.read(`db/migrate/${written()[0]}`))[1]
    return { body: body.replace(/^ {4}/gm, ''), stderr, stdout }
  }
  /** Nothing is left to generate, even before the migration is applied, and afterwards the models fit. */
  async function migrateAndCheck() {
    expect((await made.succeed('generate migration again --from models')).stdout).toContain('nothing was written')
    await made.succeed('migrate')
    await made.succeed('check --types')
  }
  async function refusal() {
    const { code, stderr } = await made.joinery(GENERATE)
    expect([code, written()]).toEqual([1, []])
    return stderr
  }
  async function connected() {
    const db = await connect(url)
    onTestFinished(() => db.close())
    return made.models(db)
  }
  return { ...made, generate, migrateAndCheck, refusal, connected }
}

const earlier = (body) => ({ 'db/migrate/001_earlier.ts': migration(`change(m) { ${body} }`) })
const lines = (text) => text.trim().replace(/^ {6}/gm, '')
const PEOPLE = earlier("m.createTable('people', (t) => t.string('name', { null: false }))")
const person = (more) => `@model() export class Person extends Model {
  @column() id!: number; @column() name!: string
  ${more} }`

eachDatabase((env) => {
  it('writes the tables of new models, each after those that it points at', async () => {
    const { generate, migrateAndCheck, connected } = app(
      `@model() export class Comment extends Model {
        @column() id!: number
        @belongsTo({ required: true, counterCache: 'commentsCount', touch: true }) post!: Reference<Post>
        @belongsTo({ className: 'Comment' }) parent!: Reference<Comment>
        @belongsTo({ polymorphic: true }) subject!: Reference<Post>
        @column() position!: number
      }
      @model({ softDelete: 'deletedAt' }) export class Post extends Model {
        @column() id!: number
        @column() authorId!: number
        @column() commentsCount!: number
        @column() lockVersion!: number
        @column() deletedAt!: Date | null
        @belongsTo({ className: 'User' }) author!: Reference<User>
        @hasMany({ position: 'position' }) comments!: unknown
        @hasMany({ through: 'comments', source: 'parent' }) parents!: unknown
      }
      @model() export class User extends Model {
        @column() id!: number
        @column() createdAt!: Date
        @column() updatedAt!: Date
        @column({ name: 'pinned' }) pinnedId!: number | null
        @belongsTo({ className: 'Post', foreignKey: 'pinned' }) pin!: Reference<Post>
        @belongsTo({ className: 'Post' }) draft!: Reference<Post>
        @hasAndBelongsToMany({ className: 'Post' }) liked!: unknown
        @hasAndBelongsToMany({ className: 'Post', joinTable: 'queue', position: 'rank' }) queued!: unknown
        @hasAndBelongsToMany({ className: 'Post', joinTable: 'order', position: 'position' }) ordered!: unknown
        @hasAndBelongsToMany({ className: 'User', joinTable: 'follows', foreignKey: 'a_id', associationForeignKey: 'b_id' })
        following!: unknown
        @hasAndBelongsToMany({ className: 'User', joinTable: 'follows', foreignKey: 'b_id', associationForeignKey: 'a_id' })
        followers!: unknown
      }`,
      { url: await env.createUrl() },
    )
    const { body, stderr } = await generate()
    expect(stderr).toBe('')
    expect(body).toBe(
      lines(`
      m.createTable('users', (t) => {
        t.bigint('pinned', { index: true })
        t.references('draft')
        t.timestamps()
      })

      m.createTable('posts', (t) => {
        t.references('author', { null: false, foreignKey: { toTable: 'users' } })
        t.integer('comments_count', { null: false, default: 0 })
        t.integer('lock_version', { null: false, default: 0 })
        t.datetime('deleted_at')
        t.datetime('updated_at', { null: false })
      })

      m.createTable('comments', (t) => {
        t.integer('position', { null: false })
        t.references('post', { null: false, foreignKey: true })
        t.references('parent', { foreignKey: { toTable: 'comments' } })
        t.references('subject', { polymorphic: true })
      })

      m.createJoinTable('users', 'posts', { constrained: true })

      m.createJoinTable('users', 'posts', { tableName: 'queue', constrained: true }, (t) => {
        t.integer('rank')
      })

      m.createJoinTable('users', 'posts', { tableName: 'order', constrained: true, position: true })
      m.createJoinTable('users', 'users', { tableName: 'follows', columns: ['a_id', 'b_id'], constrained: true })
      m.addForeignKey('users', 'posts', { column: 'pinned' })
      m.addForeignKey('users', 'posts', { column: 'draft_id' })`),
    )
    await migrateAndCheck()
    const { User, Post } = await connected()
    const [li, nate] = [await User.create(), await User.create()]
    const post = await Post.create({ author: li })
    await post.comments.create({ subject: post })
    await li.update({ pin: post, queued: [post], following: [nate] })
    expect([post.commentsCount, await nate.followers.ids()]).toEqual([1, [li.id]])
  })

  it('gives each property the column that its type needs', async () => {
    const columns = [
      ['@column() a!: string', "string('a', { null: false })"],
      ['@column() b!: number | null', "integer('b')"],
      ['@column() c!: boolean', "boolean('c', { null: false })"],
      ['@column() private d!: Date | null', "datetime('d')"],
      ["@column({ type: 'bigint' }) e!: bigint | null", "bigint('e')"],
      ['@column() f!: Uint8Array | null', "binary('f')"],
      ['@column() g!: { theme: string; more?: { [key: string]: any } }', "json('g', { null: false })"],
      ['@column() h!: readonly string[] | null', "json('h')"],
      ["@column() i!: 'x' | 'y' | null", "string('i')"],
      ['@column() j!: Level | null', "integer('j')"],
      ['@column() k!: Mood | null', "string('k')"],
      ["@column({ values: { open: 0, done: 1 } }) l!: 'open' | 'done' | null", "integer('l')"],
      ["@column({ values: ['up'] }) m!: 'up' | null", "string('m')"],
      ['@column() n!: UUID | null', "uuid('n')"],
      ['@column() o!: 0.5 | 1 | null', "float('o')"],
      ['@column() p = 0.5', "float('p', { null: false })"],
      ['@column({ type: money }) q!: Money | null', "integer('q')"],
      ["@column({ type: 'json' }) r!: string | null", "json('r')"],
      ["@column({ hidden: true, name: 'It\\'s' }) s!: (string & { mark?: 1 }) | null", `string("It's")`],
      ['@column() t?: string | null', "string('t')"],
      ['@column() u?: string', "string('u', { null: false })", 'is optional but cannot be null'],
      ['@column() v!: unknown', "json('v')", 'may be of any type'],
      ['@column() w!: any', "json('w')", 'may be of any type'],
      ['@column() x!: string | number | null', "json('x')", 'holds values of several types'],
      ['@column() y!: Date[] | null', "json('y')", 'holds more than JSON can keep'],
      ['@column() z!: Money | null', "json('z')", 'holds more than JSON can keep'],
      ['@column({ type: vague }) zz!: Money | null', "json('zz')", 'has a type from defineType'],
    ]
    const { generate, migrateAndCheck } = app(
      `import { Money, money } from '../money.js'
      enum Level { Low, High }
      enum Mood { Up = 'up' }
      const vague = defineType({ read: (cents) => new Money(cents), write: (price) => price.cents })
      @model() export class Thing extends Model { @column() id!: number\n${columns.map(([code]) => code).join('\n')} }`,
      {
        url: await env.createUrl(),
        files: {
          'src/money.ts': `import { defineType } from 'joinery'
            export class Money { constructor(public cents: number) {} toJSON() { return this.cents } }
            export const money = defineType({ read: (cents: number) => new Money(cents), write: (price) => price.cents })`,
        },
      },
    )
    const { body, stderr } = await generate()
    expect(body.split('\n').slice(1, -1)).toEqual(columns.map(([, call]) => `  t.${call}`))
    expect(stderr.trimEnd().split('\n')).toEqual(
      columns.flatMap(([, call, warning]) =>
        warning ? expect.stringContaining(`Thing.${/'(\w+)'/.exec(call)[1]} ${warning}`) : [],
      ),
    )
    await migrateAndCheck()
  })

  it('follows keys of every kind, in new tables and in those that the migrations have', async () => {
    const { generate, migrateAndCheck, connected } = app(
      `@model() export class Account extends Model {
        @column() id!: UUID
        @belongsTo() country!: Reference<Country>
        @belongsTo() plan!: Reference<Plan>
        @belongsTo({ primaryKey: 'isbn', foreignKey: 'isbn' }) book!: Reference<Book>
        @hasAndBelongsToMany() tags!: unknown
        @hasAndBelongsToMany({ associationPrimaryKey: 'isbn', associationForeignKey: 'isbn' }) books!: unknown
        @hasMany({ as: 'owner' }) seats!: unknown
      }
      @model() export class Book extends Model { @column() id!: number; @column() isbn!: string | null }
      @model() export class Country extends Model { @column() code!: string }
      @model() export class Plan extends Model { @column() id!: number; @belongsTo() tag!: Reference<Tag> }
      @model({ primaryKey: 'accountId' }) export class Profile extends Model {
        @column() accountId!: string
        @belongsTo() account!: Reference<Account>
      }
      @model({ primaryKey: ['row', 'number'] }) export class Seat extends Model {
        @column() row!: string; @column() number!: number
        @belongsTo({ polymorphic: true }) owner!: unknown
      }
      @model({ primaryKey: 'slug' }) export class Tag extends Model { @column() slug!: string }`,
      {
        url: await env.createUrl(),
        files: earlier(`m.createTable('countries', { id: 'string', primaryKey: 'code', limit: 2 })
          m.createTable('plans', { id: { type: 'integer', unsigned: true } })
          m.createTable('books', (t) => t.string('isbn'))`),
      },
    )
    const { body, stderr } = await generate()
    expect(stderr).toBe('')
    for (const line of [
      "m.addIndex('books', 'isbn', { unique: true })",
      "m.createTable('accounts', { id: 'uuid' }, (t) => {",
      "t.references('country', { type: 'string', limit: 2, foreignKey: { primaryKey: 'code' } })",
      "t.references('plan', { foreignKey: true })",
      "m.createTable('tags', { id: 'string', primaryKey: 'slug' })",
      "m.addReference('plans', 'tag', { type: 'string', foreignKey: { primaryKey: 'slug' } })",
      "m.createTable('seats', { primaryKey: ['row', 'number'] }, (t) => {",
      "t.references('owner', { type: 'string', polymorphic: true })",
      "m.createJoinTable('accounts', 'tags', { constrained: true })",
      "m.createJoinTable('accounts', 'books', { columns: ['account_id', 'isbn'], toColumns: [null, 'isbn'], constrained: true })",
    ])
      expect(body).toContain(line)
    await migrateAndCheck()
    const { Account, Book, Country, Plan, Profile, Tag } = await connected()
    const [book, tag] = [await Book.create({ isbn: '1' }), await Tag.create({ slug: 'new' })]
    const [country, plan] = [await Country.create({ code: 'NZ' }), await Plan.create({ tag })]
    const account = await Account.create({ country, plan, book, tags: [tag], books: [book] })
    await account.seats.create({ row: 'A', number: 1 })
    expect((await Profile.create({ account })).accountId).toBe(account.id)
    await expect(Account.create({ country: 'XX' })).rejects.toThrow(/countr/i)
  })

  it('writes a NOT NULL column that the rows have no value for, and migrate changes nothing until it is refined', async () => {
    const url = await env.createUrl()
    const more = `@column() nick!: string | null; @column() age!: number; @column() luck = Math.random()
      @belongsTo({ className: 'Person', required: true }) boss!: unknown`
    const { generate, joinery, succeed } = app(person(more), { url, files: PEOPLE })
    await succeed('migrate')
    await query(url, "insert into people (name) values ('Nate')")
    const { body, stderr } = await generate()
    expect(body).toContain("m.addColumn('people', 'luck', 'float', { null: false })")
    for (const column of ['age', 'luck', 'boss_id'])
      expect(stderr).toMatch(
        new RegExp(`will fail wherever people has rows.*changeColumnNull\\('people', '${column}', false`),
      )
    expect(await joinery('migrate')).toMatchObject({ code: 1, stderr: expect.stringMatching(/"age".*default/) })
    const db = await env.open({ url })
    expect(await db.query('select * from people')).toEqual([{ id: 1, name: 'Nate' }])
  })

  it('gives the rows that exist the value of a constant initialiser', async () => {
    const options = { url: await env.createUrl(), files: PEOPLE }
    await project(PEOPLE, options.url).succeed('migrate')
    await query(options.url, "insert into people (name) values ('Nate')")
    const { generate, migrateAndCheck, connected } = app(
      person(`@column() age = 18; @column() nick!: string | null; @column() lockVersion!: number
        @column() tags: string[] = []; @column() createdAt!: Date | null; @column() updatedAt!: Date | null
        @column({ values: { guest: 0, member: 1 } }) role: 'guest' | 'member' = 'member'
        @belongsTo({ className: 'Person' }) boss!: unknown`),
      options,
    )
    expect((await generate()).body).toBe(
      lines(`
      m.addColumn('people', 'age', 'integer', { null: false, default: 18 })
      m.addColumn('people', 'nick', 'string')
      m.addColumn('people', 'lock_version', 'integer', { null: false, default: 0 })
      m.addColumn('people', 'tags', 'json', { null: false, default: [] })
      m.addColumn('people', 'role', 'integer', { null: false, default: 1 })
      m.addReference('people', 'boss', { foreignKey: { toTable: 'people' } })
      m.addTimestamps('people', { null: true })`),
    )
    await migrateAndCheck()
    const { Person } = await connected()
    expect(await Person.first()).toMatchObject({ name: 'Nate', age: 18, nick: null, tags: [], role: 'member' })
  })

  it('gives a join table that becomes a model a key, and keeps its links', async () => {
    const url = await env.createUrl()
    const { generate, migrateAndCheck, succeed } = app(
      `${person('')}
      @model() export class Visit extends Model { @column() id!: number; @column() count = 1; @belongsTo() person!: unknown }`,
      {
        url,
        files: {
          ...PEOPLE,
          'db/migrate/002_visits.ts': migration(
            "change(m) { m.createJoinTable('people', 'places', { tableName: 'visits' }) }",
          ),
        },
      },
    )
    await succeed('migrate')
    await query(url, 'insert into visits values (7, 8), (7, 9)')
    expect((await generate()).body).toMatch(/^m\.addColumn\('visits', 'id', 'primaryKey'\)\n/)
    await migrateAndCheck()
    expect((await query(url, 'select id from visits order by id')).map(Number)).toEqual([1, 2])
  })

  it('leaves it to the database to give the rows that exist a uuid key', async () => {
    const url = await env.createUrl()
    const { generate, succeed } = app('@model() export class Visit extends Model { @column() id!: UUID }', {
      url,
      files: earlier("m.createTable('visits', { id: false }, (t) => t.integer('n'))"),
    })
    await succeed('migrate')
    await query(url, 'insert into visits values (1), (2)')
    expect((await generate()).stderr).not.toContain('will fail')
    await succeed('migrate')
    expect(await query(url, 'select distinct id from visits')).toHaveLength(2)
  })

  it('leaves alone views, ignored tables and other databases, and points no foreign key at them', async () => {
    const url = await env.createUrl()
    const { generate, succeed } = app(
      `${person('@belongsTo() job!: unknown; @belongsTo() alias!: unknown; @hasAndBelongsToMany() jobs!: unknown')}
      @model({ table: 'aliases' }) export class Alias extends Model { @column() id!: number; @column() extra!: string }
      @model({ table: 'queue_jobs' }) export class Job extends Model { @column() id!: string }
      @model() export class Event extends Model { @column() id!: number }
      Event.use(await connect('sqlite:events.sqlite3'))`,
      {
        url,
        files: {
          'joinery.config.js': "export default { ignore: ['queue_*'] }",
          ...earlier(`m.createTable('people', (t) => t.string('name', { null: false }))
            m.execute('create view aliases as select id, name from people', { down: 'drop view aliases' })`),
        },
      },
    )
    await query(url, 'create table queue_jobs (id varchar(20) primary key)')
    const { body, stderr, stdout } = await generate()
    expect(body).toBe(
      lines(`
      m.addReference('people', 'job', { type: 'string' })
      m.addReference('people', 'alias')

      m.createTable('people_queue_jobs', { id: false }, (t) => {
        t.bigint('person_id', { null: false })
        t.string('job_id', { null: false })
        t.index(['person_id', 'job_id'], { unique: true })
        t.index(['job_id', 'person_id'])
        t.foreignKey('people', { onDelete: 'cascade' })
      })`),
    )
    expect(stdout + stderr).toContain('another database: Event')
    expect(stderr).toMatch(/^warning: Alias\.extra needs the column "extra", which aliases lacks/m)
    expect(stderr).not.toContain('queue_jobs')
    await succeed('migrate')
  })
})

it('starts with no database, and keeps a module that connects and writes away from it', async () => {
  const { generate, has } = app(
    `${person('')}
    const db = await connect(process.env.DATABASE_URL)
    Model.use(db)
    await db.query('create table if not exists visits (n integer)')`,
  )
  expect((await generate()).body).toContain("m.createTable('people'")
  expect(has('db/development.sqlite3')).toBe(false)
})

it('needs no compiler when nothing is missing, or only what has no property', async () => {
  const options = { files: PEOPLE, compiler: false }
  const { succeed, list } = app(person(''), options)
  expect((await succeed(GENERATE)).stdout).toBe(
    'The migrations have all that the models need, so nothing was written.\n',
  )
  expect(list('db/migrate')).toEqual(['.gitkeep', '001_earlier.ts'])
  const { generate } = app(person("@belongsTo({ className: 'Person' }) boss!: unknown"), options)
  expect((await generate()).body).toContain('addReference')
})

it('lets the columns of subclasses hold NULL, and writes a column that two of them share once', async () => {
  const { generate, migrateAndCheck } = app(`${person('')}
    @model({ inheritance: 'type' }) export class Vehicle extends Model { @column() id!: number; @column() type!: string | null }
    @model() export class Car extends Vehicle { @column() seats!: number; @belongsTo({ required: true }) person!: unknown }
    @model() export class Bus extends Vehicle { @column() seats!: number }`)
  expect((await generate()).body).toMatch(
    /'vehicles', \(t\) => \{\n {2}t\.string\('type'\)\n {2}t\.integer\('seats'\)\n {2}t\.references\('person', \{ foreignKey: true \}\)\n\}\)/,
  )
  await migrateAndCheck()
})

it('writes the migration, and warns of what the models still lack', async () => {
  const { generate } = app(
    `${person("@hasMany() books!: unknown; @hasOne({ as: 'owner' }) note!: unknown; @column() views!: bigint")}
    @model() export class Book extends Model { @column() id!: string }
    @model({ softDelete: 'goneAt' }) export class Note extends Model { @column() id!: number; @column() goneAt!: Date }`,
    {
      files: {
        'src/models/plain.js': `import { column, Model, model } from 'joinery'
          export class Plain extends Model {}
          for (const name of ['id', 'title', 'createdAt', 'updatedAt']) column()(Plain.prototype, name)
          model()(Plain)`,
      },
    },
  )
  const { body, stderr } = await generate()
  for (const line of [
    "t.references('person', { foreignKey: true })",
    "t.references('owner', { polymorphic: true })",
    "t.datetime('gone_at')",
    "m.createTable('plains', (t) => {\n  t.string('title')\n  t.timestamps()\n})",
  ])
    expect(body).toContain(line)
  for (const warning of [
    'Add `@column() personId` or a @belongsTo to Book',
    "Person.views is a bigint, but will be read as a number. Give it @column({ type: 'bigint' })",
    'Book.id is a string, so each new record must be given one',
    'Note.goneAt is null until a record is deleted',
    'Plain.title is written in JavaScript',
  ])
    expect(stderr).toContain(warning)
})

it('never takes a new property for a renamed one, and says how to keep the values', async () => {
  const { generate } = app(person('').replace('name!', 'fullName!'), { files: PEOPLE })
  const { body, stderr } = await generate()
  expect(body).toBe("m.addColumn('people', 'full_name', 'string', { null: false })")
  expect(stderr).toMatch(/people\.name is NOT NULL, and no model declares it.*renameColumn/)
})

const TAG = '@model() export class Tag extends Model { @column() id!: number'

it('warns where two associations that look like the ends of one would keep their links apart', async () => {
  const { generate } = app(
    `${person("@hasAndBelongsToMany({ joinTable: 'labels' }) tags!: unknown; @hasMany() books!: unknown")}
    ${TAG}; @hasAndBelongsToMany() people!: unknown; @hasAndBelongsToMany() books!: unknown; @hasOne() book!: unknown }
    @model() export class Book extends Model {
      @column() id!: number
      @belongsTo({ className: 'Person' }) author!: unknown
      @belongsTo({ polymorphic: true }) subject!: unknown
      @hasAndBelongsToMany() tags!: unknown
    }`,
  )
  expect((await generate()).stderr.split('\n').filter((line) => line.includes('two ends'))).toEqual([
    expect.stringMatching(/Person\.tags keeps its links in labels, and Tag\.people in people_tags/),
    expect.stringMatching(/books\.person_id, and Book\.author .* give Person\.books foreignKey: 'author_id'/),
    expect.stringMatching(/give Person\.books as: 'subject'/),
    expect.stringMatching(/give Tag\.book as: 'subject'/),
  ])
})

it('leaves the table of applied migrations to the migrator', async () => {
  const { generate } = app(`${person('')}
    @model({ primaryKey: 'version' }) export class SchemaMigration extends Model { @column() version!: string }`)
  expect((await generate()).body).not.toContain('schema_migrations')
})

it('sees the global types of a project whose tsconfig.json has no include', async () => {
  const { generate } = app(person('@column() status!: Status | null'), {
    files: { ...PEOPLE, 'src/types.d.ts': "type Status = 'open' | 'done'" },
  })
  expect((await generate()).body).toBe("m.addColumn('people', 'status', 'string')")
})

it('indexes a polymorphic reference whose usual index name would be too long', async () => {
  const { generate } = app(
    `@model() export class SubscriptionInvoiceLineItem extends Model {
      @column() id!: number; @belongsTo({ polymorphic: true }) originatingBusinessDocument!: unknown }`,
    { url: await postgres.createUrl() },
  )
  expect((await generate()).body).toContain(
    "['originating_business_document_type', 'originating_business_document_id'])",
  )
})

it.each([
  ['no model', 'export {}', 'No module in src/models exports a class with @model()'],
  ['no key', '@model() export class Tag extends Model { @column() name!: string }', 'Tag has no key'],
  ['an unknown class', person('@belongsTo() unicorn!: unknown'), 'Person.unicorn needs the model "Unicorn"'],
  [
    'a class that is not exported',
    `${person('@belongsTo() tag!: unknown')}\n${TAG.replace('export ', '')} }`,
    "lack columns of Tag, and no module in the models' folder exports it",
  ],
  [
    'two lists in one join table',
    `${person("@hasAndBelongsToMany() tags!: unknown; @hasAndBelongsToMany({ className: 'Tag' }) more!: unknown")}\n${TAG} }`,
    'Give each its own joinTable',
  ],
  [
    'a self-join with one column',
    person("@hasAndBelongsToMany({ className: 'Person' }) friends!: unknown"),
    'both of its ends in the column "person_id"',
  ],
  [
    'two ends that disagree',
    `${person('@hasAndBelongsToMany() tags!: unknown')}\n${TAG}; @hasAndBelongsToMany({ associationForeignKey: 'user_id' }) people!: unknown }`,
    'Tag.people needs the column "user_id" in the join table people_tags',
  ],
  [
    'a join table between two schemas that has no name',
    `${person('@hasAndBelongsToMany() tags!: unknown')}\n${TAG.replace('()', "({ table: 'shop.tags' })")} }`,
    'Person.tags joins tables of two schemas',
  ],
  [
    'a reference to a composite key',
    `${person('@belongsTo() seat!: unknown')}
    @model({ primaryKey: ['a', 'b'] }) export class Seat extends Model { @column() a!: number; @column() b!: number }`,
    'Person.seat needs Seat to have a key of one column',
  ],
  [
    'two types for one column',
    `${person('')}\n@model({ table: 'people' }) export class Staff extends Model { @column() id!: number; @column() name!: Date }`,
    'Person.name and Staff.name share the column people.name',
  ],
  [
    'a vector on SQLite',
    person("@column({ type: 'vector' }) v!: number[]"),
    'Person.v is a vector, which needs PostgreSQL',
  ],
])('writes nothing for %s', async (_, models, message) => {
  expect(await app(models).refusal()).toContain(message)
})

it('warns that the database has a table which no migration creates', async () => {
  const url = await postgres.createUrl()
  await query(url, 'create table people (id bigint primary key)')
  expect((await app(person(''), { url }).generate()).stderr).toMatch(/has people already.*joinery baseline/)
})

it('enables pgvector for a vector, and asks for its length', async () => {
  await withPgvector(await postgres.open())
  const options = { url: await postgres.createUrl(), files: PEOPLE }
  const { generate, migrateAndCheck } = app(person("@column({ type: 'vector' }) taste!: number[] | null"), options)
  const { body, stderr } = await generate()
  expect(body).toBe("m.enableExtension('vector')\nm.addColumn('people', 'taste', 'vector')")
  expect(stderr).toContain('Person.taste is a vector of any length')
  await migrateAndCheck()
})

it('creates the schema that a table is in, and knows a table by its full name', async () => {
  const { generate, migrateAndCheck } = app(
    `@model({ table: 'public.people' }) export class Person extends Model { @column() id!: number; @column() age!: number | null }
    @model({ table: 'shop.items' }) export class Item extends Model {
      @column() id!: number
      @belongsTo() person!: unknown
      @belongsTo({ polymorphic: true }) owner!: Reference<Tag>
      @hasAndBelongsToMany() tags!: unknown
    }
    @model({ table: 'shop.tags' }) export class Tag extends Model { @column() id!: UUID }`,
    { url: await postgres.createUrl(), files: PEOPLE },
  )
  const { body } = await generate()
  expect(body).toMatch(/^m\.createSchema\('shop'\)\nm\.addColumn\('public\.people', 'age', 'integer'\)\n/)
  expect(body).toContain("t.references('owner', { type: 'string', polymorphic: true })")
  await migrateAndCheck()
})
