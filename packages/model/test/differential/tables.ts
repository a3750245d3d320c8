// Ships, their crews and the crews' kit. In the plain model a row is an object, and each key is a small number.
import { sql } from 'joinery'

export const TABLES = {
  ships: { n: 'small', hands_count: 'small', berths_count: 'small', musters_count: 'small' },
  hands: {
    n: 'small',
    ship_id: 'key',
    hand_id: 'key',
    tenant: 'small',
    gone: 'mark',
    place: 'place',
    type: 'type',
    stripes: 'small',
    hands_count: 'small',
    kits_count: 'small',
    berths_count: 'small',
    musters_count: 'small',
  },
  kits: { n: 'small', hand_id: 'key' },
  berths: { n: 'small', ship_id: 'key', hand_id: 'key', gone: 'mark', place: 'place' },
  musters: { duty: 'small', ship_id: 'key', hand_id: 'key', mentor_id: 'key', place: 'place' },
}

/** The two tables of links number their rows themselves. */
export const isLinkTable = (table) => table === 'berths' || table === 'musters'

const two = (id) => `${id}`.padStart(2, '0')
const uuid = (id) => `000000${two(id)}-0000-4000-8000-abcdefabcdef`

// How a key can be written. With `loud`, each takes another spelling that the database calls equal.
const number = (id) => id
const digits = (id) => `${id}`
// A float cannot tell these apart.
const huge = (id) => 2n ** 60n - (2n ** 60n % 1000n) + BigInt(id)
const word = (id) => `k${two(id)}`
const anyCase = (id, loud) => (loud ? word(id).toUpperCase() : word(id))
const anyUuid = (id, loud) => (loud ? uuid(id).toUpperCase() : uuid(id))
const numberOrDigits = (id, loud) => (loud ? digits(id) : id)

const CASE_BLIND = {
  sqlite: 'text collate nocase',
  postgres: 'citext',
  mysql: 'varchar(20) collate utf8mb4_unicode_520_ci',
}
const TEXT = { sqlite: 'text', postgres: 'text', mysql: 'varchar(40) collate utf8mb4_bin' }
const UUID = { sqlite: 'uuid', postgres: 'uuid', mysql: 'char(36) character set ascii', mariadb: 'uuid' }
const UNTYPED = { sqlite: '' }

const pair = (key, pointer, spell, spellPointer = spell) => ({ key, pointer, spell, spellPointer })

/** The type of each key, the type of the columns that point at one, and how each of the two is written. */
const PAIRS = [
  pair('integer', 'integer', number),
  pair(TEXT, TEXT, word),
  pair(CASE_BLIND, CASE_BLIND, anyCase),
  pair(UUID, UUID, anyUuid),
  pair('integer', 'numeric(10)', number),
  pair('numeric(10, 2)', 'integer', number),
  pair('integer', 'float', number),
  pair('float', 'numeric(10, 2)', number),
  pair('integer', TEXT, number, digits),
  pair(TEXT, 'integer', digits, number),
  pair(CASE_BLIND, TEXT, anyCase),
  pair(TEXT, CASE_BLIND, word),
  pair('char(6)', TEXT, word),
  pair(TEXT, 'char(6)', word),
  pair(UUID, TEXT, uuid, anyUuid),
  pair('integer', UNTYPED, number, numberOrDigits),
  pair(UNTYPED, 'integer', number),
  pair({ mysql: 'varchar(20) character set latin1' }, 'varchar(20)', anyCase),
  pair({ mysql: 'bigint unsigned' }, 'smallint zerofill', number),
  pair('bigint', 'bigint', huge),
]

/** The pairs that a database has. */
export function keysOf({ dialect, server }) {
  const typeOf = (type) => (typeof type === 'string' ? type : (type[server] ?? type[dialect]))
  return PAIRS.map((each, at) => ({ ...each, at, key: typeOf(each.key), pointer: typeOf(each.pointer) })).filter(
    ({ key, pointer }) => key !== undefined && pointer !== undefined,
  )
}

export const numberOf = (key) => (key === null ? null : Number(/\d+/.exec(`${key}`)[0].slice(-3)))

export async function createTables(db, keys) {
  if (db.dialect === 'postgres') await db.query('create extension if not exists citext')
  const types = {
    key: keys.pointer,
    small: 'integer default 0',
    mark: db.dialect === 'mysql' ? 'datetime(6)' : 'timestamp',
    place: 'integer',
    type: 'varchar(20)',
  }
  const serial = db.dialect === 'sqlite' ? 'integer primary key autoincrement' : 'serial primary key'
  for (const [table, columns] of Object.entries(TABLES)) {
    const others = Object.entries(columns).map(([name, type]) => `${name} ${types[type]}`)
    await db.query(`create table ${table} (id ${isLinkTable(table) ? serial : `${keys.key} primary key`}, ${others})`)
  }
  // Some paths have an index all the way, and some have none. One index gives an order too.
  await db.query(
    'create index a on hands (ship_id, n); create index b on berths (ship_id); create index c on musters (hand_id); create index d on hands (hand_id)',
  )
}

export function randomRows(random, { inheritance }) {
  const sizes = { ships: 3, hands: 6, kits: 6, berths: 9, musters: 14 }
  const values = {
    small: (_table, name) => random.below(name === 'tenant' ? 2 : 3),
    key: (table, name) =>
      table !== 'musters' && random.chance(0.1)
        ? null
        : 1 + random.below(sizes[name === 'ship_id' ? 'ships' : 'hands']),
    mark: () => (random.chance(0.25) ? 1 : null),
    type: () => (inheritance ? random.pick([null, 'Officer']) : null),
    place: (_table, _name, at) => random.below(5) * 100 + at,
  }
  const rowOf = (table, at) => ({
    id: at + 1,
    ...Object.fromEntries(Object.entries(TABLES[table]).map(([name, type]) => [name, values[type](table, name, at)])),
  })
  return Object.fromEntries(
    Object.entries(sizes).map(([table, length]) => [table, Array.from({ length }, (_, at) => rowOf(table, at))]),
  )
}

export async function store(db, keys, world, random) {
  for (const [table, rows] of Object.entries(world)) {
    const names = [...(isLinkTable(table) ? [] : ['id']), ...Object.keys(TABLES[table])]
    const spelled = (name, value) => {
      if (!name.endsWith('id')) return name === 'gone' ? '2026-01-01 00:00:00' : value
      return (name === 'id' ? keys.spell : keys.spellPointer)(value, random.chance(0.4))
    }
    const valuesOf = (row) => names.map((name) => (row[name] === null ? null : spelled(name, row[name])))
    const values = sql.join(rows.map((row) => sql`(${sql.join(valuesOf(row))})`))
    await sql`delete from ${sql.raw(table)}`.execute(db.kysely)
    await sql`insert into ${sql.raw(table)} (${sql.raw(`${names}`)}) values ${values}`.execute(db.kysely)
  }
  return stored(db)
}

/** Every table, as the plain model has it. */
export async function stored(db) {
  const world = {}
  const plain = ([name, value]) => [name, name === 'gone' ? value && 1 : name === 'type' ? value : numberOf(value)]
  for (const table of Object.keys(TABLES)) {
    const rows = await db.query(`select * from ${table} order by id`)
    world[table] = rows.map((row) => Object.fromEntries(Object.entries(row).map(plain)))
  }
  return world
}
