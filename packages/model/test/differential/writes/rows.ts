// The tables and their rows, written and read by plain SQL, so that no check rests on the code under test.
import { ASSOCIATIONS, columnsOf, MODELS, STATES, subclassName } from './models.ts'
import { countersOf, countOf } from './parents.ts'

export const TABLES = [...Object.keys(MODELS), 'clubs_tags']

const LONG_AGO = '2020-01-01 00:00:00'

export const isTime = (column) => column.endsWith('_at')

const SPELLINGS = {
  sqlite: {
    time: 'datetime',
    id: 'integer primary key autoincrement',
    text: 'text',
    toList: 'json_group_array',
    toObject: 'json_object',
  },
  postgres: {
    time: 'timestamptz',
    id: 'serial primary key',
    text: 'text',
    toList: 'json_agg',
    toObject: 'json_build_object',
  },
  mysql: {
    time: 'datetime(6)',
    id: 'integer primary key auto_increment',
    text: 'varchar(99)',
    toList: 'json_arrayagg',
    toObject: 'json_object',
  },
}

function definitionOf(db, options, table, column) {
  const { time, id, text } = SPELLINGS[db.dialect]
  const parent = { club_id: 'clubs', tag_id: 'tags' }[column]
  // MySQL ignores REFERENCES on a column.
  const key = db.dialect === 'mysql' ? `, foreign key (${column})` : ''
  if (parent) return `integer${key} references ${parent} (id) ${options[table].cascade ? 'on delete cascade' : ''}`
  if (isTime(column)) return time
  if (column === 'id') return id
  if (column === 'name') return `${text} unique`
  if (column.endsWith('type')) return text
  return ['count', 'state', 'lock_version'].includes(column) ? 'integer not null default 0' : 'integer'
}

export async function createTables(db, options) {
  const statements = TABLES.flatMap((table) => {
    const columns = Object.values(columnsOf(options, table))
    const unique = (name, rest) => `create unique index ${table}_${name} on ${table} (club_id, ${rest})`
    return [
      `create table ${table} (${columns.map((column) => `${column} ${definitionOf(db, options, table, column)}`)})`,
      ...(options[table].uniquePairs ? [unique('pairs', 'tag_id')] : []),
      ...(options[table].uniquePositions ? [unique('positions', 'position')] : []),
    ]
  })
  await db.query(statements.join(';'))
}

const SIZES = { clubs: 4, tags: 6, players: 8, badges: 4, seats: 9, notes: 6, clubs_tags: 9 }

/** Replaces all rows by random ones. No pair is linked twice, no position repeats, and each counter is right. */
export async function fillTables(db, options, random) {
  const rows = {}
  for (const table of TABLES) {
    const columns = Object.values(columnsOf(options, table))
    const rowAt = (at) => {
      const values = {
        id: at + 1,
        name: `${table}${at + 1}`,
        count: random.below(3),
        state: random.pick(Object.values(STATES)),
        club_id: table === 'players' && random.chance(0.25) ? null : 1 + (at % 3),
        tag_id: 1 + ((Math.floor(at / 3) + 2 * (at % 3)) % 6),
        position: random.below(3) * 10 + at,
        tenant: at % 4 === 3 || random.chance(0.15) ? 2 : 1,
        lock_version: random.below(2),
        deleted_at: random.chance(0.15) ? LONG_AGO : null,
        created_at: LONG_AGO,
        updated_at: LONG_AGO,
        type: random.chance(0.5) ? subclassName(table) : null,
        price: random.pick([null, 0, 250]),
        // A club may be its own parent, or on a longer cycle.
        parent_id: random.pick([null, null, 1, 1, 2, 3, 4]),
        subject_type: at === 0 ? null : random.pick(['Club', 'Club', 'Tag']),
        subject_id: at === 0 ? null : 1 + random.below(3),
        ...(table === 'badges' && { club_id: at < 3 ? at + 1 : null }),
      }
      return Object.fromEntries(columns.map((column) => [column, values[column]]))
    }
    rows[table] = Array.from({ length: SIZES[table] }, (_, at) => rowAt(at))
  }
  const statements = TABLES.toReversed().map((table) => `delete from ${table}`)
  const spelled = (value) => (typeof value === 'string' ? `'${value}'` : `${value}`)
  for (const table of TABLES) {
    for (const counter of countersOf(options, table))
      for (const row of rows[table]) row[counter.column] = countOf(counter, rows, row.id) || random.pick([0, null])
    const values = rows[table].map((row) => `(${Object.values(row).map(spelled)})`)
    statements.push(`insert into ${table} (${Object.keys(rows[table][0])}) values ${values}`)
    if (db.dialect === 'mysql' && table in MODELS) statements.push(`alter table ${table} auto_increment = 1`)
  }
  await db.query(statements.join(';'))
}

/** Makes new ids start after `last`. How many ids a failed write has used up is no part of its outcome. */
export function numberAfter(db, last) {
  if (db.dialect === 'sqlite') return db.query(`update sqlite_sequence set seq = ${last}`)
  // ALTER TABLE would do it too, but Joinery would then forget its compiled statements at every step.
  const passBy = (table) => `insert into ${table} (id) values (${last}); delete from ${table} where id = ${last}`
  if (db.dialect === 'mysql') return db.query(Object.keys(MODELS).map(passBy).join(';'))
  return db.query(`select ${Object.keys(MODELS).map((table) => `setval('${table}_id_seq', ${last}) as ${table}`)}`)
}

/** Every table's rows, in a fixed order, with times in milliseconds. */
export async function readTables(db, options) {
  const { toList, toObject } = SPELLINGS[db.dialect]
  const text = db.dialect === 'mysql' ? 'char' : 'text'
  const lists = TABLES.map((table) => {
    const pairs = Object.values(columnsOf(options, table)).map((column) => `'${column}', ${column}`)
    return `(select cast(${toList}(${toObject}(${pairs})) as ${text}) from ${table}) as ${table}`
  })
  const [texts] = await db.query(`select ${lists}`)
  const inMilliseconds = (column, value) =>
    isTime(column) && value ? Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(value) ? value : `${value}Z`) : value
  const byKey = (a, b) =>
    a.id - b.id ||
    a.club_id - b.club_id ||
    a.tag_id - b.tag_id ||
    a.position - b.position ||
    a.created_at - b.created_at
  return Object.fromEntries(
    TABLES.map((table) => [table, JSON.parse(texts[table] ?? '[]', inMilliseconds).sort(byKey)]),
  )
}

export const rowOf = (rows, table, id) => rows[table].find((row) => row.id === id)

export const isOwn = (row, tenant) => (row.tenant ?? tenant) === tenant

export const isShown = (row, tenant) => Boolean(row) && isOwn(row, tenant) && !row.deleted_at

/** The club that a row belongs to. */
export const clubOf = (row) => row.club_id ?? row.parent_id ?? (row.subject_type === 'Club' ? row.subject_id : null)

/** The links of a club that a read uses, in the list's order. */
export function linksOf(rows, name, clubId, tenant) {
  const { target, links, key } = ASSOCIATIONS[name]
  return rows[links]
    .filter(
      (link) => clubOf(link) === clubId && isShown(link, tenant) && isShown(rowOf(rows, target, link[key]), tenant),
    )
    .sort((a, b) => (a.position ?? -1) - (b.position ?? -1))
}

export const membersOf = (rows, name, clubId, tenant) =>
  linksOf(rows, name, clubId, tenant).map((link) => link[ASSOCIATIONS[name].key])

/** Properties and their values, as the columns would hold them. Only a name that is to be normalized has spaces around it. */
export function asRow(options, table, values) {
  const stored = (value) =>
    value instanceof Date ? value.getTime() : (value?.cents ?? STATES[value] ?? value?.trim?.() ?? value)
  const given = Object.entries(columnsOf(options, table)).filter(([property]) => property in values)
  return Object.fromEntries(given.map(([property, column]) => [column, stored(values[property])]))
}

/** Whether a row has a later version than its record, or has left the record's class. */
export const isAhead = (row, record) =>
  Boolean(row) && (record.lockVersion < row.lock_version || record.type !== row.type)
