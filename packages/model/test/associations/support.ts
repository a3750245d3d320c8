import { statementsOf } from '@joinery/testkit'
import { belongsTo, column, hasAndBelongsToMany, hasMany, hasOne, Model, model, Schema, validates } from 'joinery'

/** Declares a model without decorator syntax, so that each test can have classes of its own. */
export function define(db, name, columns, members = {}, options = {}) {
  const Class = class extends Model {}
  for (const entry of columns) {
    const [property, columnOptions] = [entry].flat()
    column(columnOptions)(Class.prototype, property)
  }
  for (const [property, decorators] of Object.entries(members)) {
    for (const decorate of [decorators].flat()) decorate(Class.prototype, property)
  }
  model({ name, ...options })(Class)
  if (db) Class.use(db)
  return Class
}

/** Posts and tags. `unique` gives the join tables a unique index and foreign keys. */
export async function blog(env, { unique = true, ...options } = {}) {
  const db = await env.open(options)
  const schema = new Schema(db)
  await schema.createTable('posts', (t) => t.string('name'))
  await schema.createTable('tags', (t) => t.string('name'))
  await schema.createJoinTable('posts', 'tags', { constrained: unique })
  await schema.createJoinTable('posts', 'tags', { tableName: 'pins', constrained: unique })
  return { db, schema, ...blogModels(db) }
}

export function blogModels(db) {
  const Post = define(db, 'Post', ['id', 'name'], {
    name: validates({ presence: true }),
    tags: hasAndBelongsToMany(),
    pinned: hasAndBelongsToMany({ className: 'Tag', joinTable: 'pins' }),
  })
  const Tag = define(db, 'Tag', ['id', 'name'], {
    name: validates({ presence: true }),
    posts: hasAndBelongsToMany(),
    pinners: hasAndBelongsToMany({ className: 'Post', joinTable: 'pins' }),
  })
  return { Post, Tag }
}

/** People, buildings, visits between them, a profile for each person, and notes on anything. */
export async function town(env, { person = {}, visit = {} } = {}) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('people', (t) => t.string('name'))
  await schema.createTable('buildings', (t) =>
    t
      .string('name')
      .references('keeper', { foreignKey: { toTable: 'people' } })
      .timestamps(),
  )
  await schema.createTable('visits', (t) =>
    t
      .references('person', 'building', { null: false, foreignKey: true })
      .integer('count', { null: false, default: 1 })
      .date('day')
      .timestamps(),
  )
  await schema.createTable('profiles', (t) =>
    t.string('name').references('person', { index: { unique: true }, foreignKey: true }),
  )
  await schema.createTable('notes', (t) => t.string('name').references('subject', { polymorphic: true }))
  const Person = define(db, 'Person', ['id', 'name'], {
    visits: hasMany({ dependent: 'destroy' }),
    buildings: hasMany({ through: 'visits' }),
    kept: hasMany({ className: 'Building', foreignKey: 'keeper_id' }),
    profile: hasOne(),
    notes: hasMany({ as: 'subject' }),
    ...person,
  })
  const Building = define(db, 'Building', ['id', 'name', 'keeperId', 'updatedAt'], {
    keeper: belongsTo({ className: 'Person' }),
    visits: hasMany(),
    visitors: hasMany({ through: 'visits', source: 'person' }),
    notes: hasMany({ as: 'subject', dependent: 'deleteAll' }),
  })
  const Visit = define(db, 'Visit', ['id', 'personId', 'buildingId', 'count', 'day', 'createdAt'], {
    person: belongsTo(),
    building: belongsTo(),
    ...visit,
  })
  const Profile = define(db, 'Profile', ['id', 'name', 'personId'], { name: validates({ presence: true }) })
  const Note = define(db, 'Note', ['id', 'name'], { subject: belongsTo({ polymorphic: true }) })
  return { db, schema, Person, Building, Visit, Profile, Note }
}

export const names = (records) => records.map((record) => record.name)

export async function named(Class, ...list) {
  const records = []
  for (const name of list) records.push(await Class.create({ name }))
  return records
}

export async function many(Class, count) {
  await Class.insertAll(Array.from({ length: count }, (_, at) => ({ name: `n${String(at).padStart(6, '0')}` })))
  return Class.order('id').toArray()
}

/** The rows of a join table, as sorted `post-tag` pairs. */
export async function links(db, table = 'posts_tags', left = 'post_id', right = 'tag_id') {
  const rows = await db.query(`select ${left} as a, ${right} as b from ${table} order by 1, 2`)
  return rows.map(({ a, b }) => `${a}-${b}`)
}

/** The statements of `fn`, apart from the reads of the catalog that a first use makes. */
export async function statements(db, fn) {
  return (await statementsOf(db, fn)).filter(
    (sql) => !/pragma_table_xinfo|pg_attribute|information_schema|^show (?:full columns|index|create|grants)/.test(sql),
  )
}

const NUMBERED = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mysql: 'integer primary key auto_increment',
}

/** MySQL cannot index a `text`, means other things by `float` and `timestamp`, and ignores REFERENCES on a column. */
const forMysql = (statement, server) =>
  statement.replace(/create table [^;]*/g, (table) =>
    table
      .replace(/ text\b/g, ' varchar(255)')
      .replace(/ float\b/g, ' double')
      .replace(/ timestamp\b(?!\()/g, ' datetime(6)')
      .replace(
        /(?<=[(,]\s*)(?!foreign |constraint )(\w+)( \w+(?:\(\d+\))?[\w ]*) references /g,
        '$1$2, foreign key ($1) references ',
      )
      .replace(/ references (\w+)\b(?! ?\()/g, ' references $1 (id)')
      .replace(/ uuid\b(?!\()/g, server === 'mysql' ? ' char(36) character set ascii' : ' uuid'),
  )

/** A database with these statements run. `$id` stands for a key that numbers itself. */
export async function withTables(env, ...statements) {
  const db = await env.open()
  for (const statement of statements) {
    const text = statement.replaceAll('$id', `id ${NUMBERED[env.dialect]}`)
    await db.query(env.dialect === 'mysql' ? forMysql(text, env.server) : text)
  }
  return db
}

export const rowsIn = async (db, select) => (await db.query(select)).map((row) => Object.values(row).join(' '))

export { rolledBack } from '../support.ts'
