import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { sqlite } from '@joinery/testkit'
import { belongsTo, column, hasAndBelongsToMany, hasMany, hasOne, Model, model } from 'joinery'
import { onTestFinished } from 'vitest'
import { rowsIn, withTables } from '../associations/support.ts'

const TABLES = {
  kanbans: '$id, name text, tickets_count integer not null default 1, lock_version integer not null default 0',
  tickets: '$id, name text, kanban_id integer, position integer, account_id integer default 1, deleted_at timestamp',
  stickers: '$id, name text',
  kanbans_stickers: 'kanban_id integer, sticker_id integer',
  handovers: '$id, ticket_id integer, sticker_id integer',
  banners: '$id, name text, kanban_id integer',
  remarks: '$id, name text, subject_type text, subject_id integer',
}

/** Every database gets rows with the same ids, so that a statement which goes astray finds a row. Their names differ. */
export async function furnish(env, db, name) {
  await withTables(
    { ...env, open: async () => db },
    [
      ...Object.entries(TABLES).map(([table, columns]) => `create table ${table} (${columns})`),
      `insert into kanbans (name) values ('${name}')`,
      `insert into tickets (name, kanban_id, position) values ('${name}', 1, 0)`,
      `insert into stickers (name) values ('${name}')`,
      `insert into banners (name, kanban_id) values ('${name}', 1)`,
      `insert into remarks (name, subject_type, subject_id) values ('${name}', 'Kanban', 1)`,
      'insert into kanbans_stickers values (1, 1)',
      'insert into handovers (ticket_id, sticker_id) values (1, 1)',
    ].join(';'),
  )
  return db
}

/** Tenant `a` is on the database under test, and the others are on SQLite, so that dialects meet too. */
export async function separateDatabases(env) {
  const [main, a, b] = [
    await furnish(sqlite, await sqlite.open(), 'main'),
    await furnish(env, await env.open(), 'a'),
    await furnish(sqlite, await sqlite.open(), 'b'),
  ]
  Model.use(main)
  return { main, a, b }
}

/** A new, empty schema beside `db`. On MySQL that is a database, whose name must be new to the whole server. */
export async function newSchema(env, db, name) {
  if (env.dialect === 'mysql') return db.withSchema(new URL(await env.createUrl()).pathname.slice(1))
  await db.query(`create schema "${name}"`)
  return db.withSchema(name)
}

/** The tables of `main` are on the usual search path, where a statement without its schema would find them. */
export async function separateSchemas(env) {
  const main = await furnish(env, await env.open(), 'main')
  Model.use(main)
  const [a, b] = [await newSchema(env, main, 'a'), await newSchema(env, main, 'Tenant b')]
  return { main, a: await furnish(env, a, 'a'), b: await furnish(env, b, 'b') }
}

/** A model that follows `db.run`. Afterwards it gets a `use`, so that its counters stay out of other tests' databases. */
export function following(db, name, columns, members = {}, options = {}, Parent = Model) {
  const Class = class extends Parent {}
  for (const property of columns) column()(Class.prototype, property)
  for (const [property, member] of Object.entries(members)) {
    const [decorate, method] = [member].flat()
    if (method) Class.prototype[property] = method
    decorate(Class.prototype, property, method && { value: method })
  }
  model({ name, ...options })(Class)
  onTestFinished(() => Class.use(db))
  return Class
}

/** `kanban` and `ticket` are more members. A hook is `[decorator, method]`. */
export const kanbanModels = (db, { kanban = {}, ticket = {}, ticketOptions = {} } = {}) => ({
  Kanban: following(db, 'Kanban', ['id', 'name', 'ticketsCount'], {
    tickets: hasMany({ position: 'position' }),
    stickers: hasAndBelongsToMany(),
    banner: hasOne(),
    remarks: hasMany({ as: 'subject' }),
    ...kanban,
  }),
  Ticket: following(
    db,
    'Ticket',
    ['id', 'name', 'kanbanId', 'position', 'accountId', 'deletedAt'],
    {
      kanban: belongsTo({ counterCache: 'ticketsCount' }),
      handovers: hasMany(),
      stickers: hasMany({ through: 'handovers' }),
      ...ticket,
    },
    { softDelete: 'deletedAt', ...ticketOptions },
  ),
  Sticker: following(db, 'Sticker', ['id', 'name']),
  Handover: following(db, 'Handover', ['id'], { ticket: belongsTo(), sticker: belongsTo() }),
  Banner: following(db, 'Banner', ['id', 'name', 'kanbanId']),
  Remark: following(db, 'Remark', ['id', 'name'], { subject: belongsTo({ polymorphic: true }) }),
})

/** Every row of these databases. */
export async function contents(...databases) {
  const all = []
  for (const db of databases)
    for (const table of Object.keys(TABLES)) all.push(await rowsIn(db, `select * from ${table} order by 1, 2`))
  return all
}

export async function collectGarbage() {
  setFlagsFromString('--expose-gc')
  await setImmediate()
  runInNewContext('gc')()
}

export const namesIn = (db, table) => rowsIn(db, `select name from ${table} order by id`)
