// Ships, their crews and the crews' kit. In the plain model a row is an object, and each key is a small number.
import { sql } from 'joinery'

export const TABLES = {
  ships: { n: 'small' },
  hands: { n: 'small', ship_id: 'key', tenant: 'small', gone: 'mark', place: 'place' },
  kits: { n: 'small', hand_id: 'key' },
  berths: { n: 'small', ship_id: 'key', hand_id: 'key', gone: 'mark', place: 'place' },
  musters: { duty: 'small', ship_id: 'key', hand_id: 'key', place: 'place' },
}

/** The two tables of links number their rows themselves. */
export const isLinkTable = (table) => table === 'berths' || table === 'musters'

const two = (id) => `${id}`.padStart(2, '0')
const uuid = (id) => `000000${two(id)}-0000-4000-8000-abcdefabcdef`

/** `spell` gives a key, in capitals if the kind allows that and `loud` asks for it. */
export const KEYS = {
  integer: { type: () => 'integer', spell: (id) => id },
  text: { type: () => 'text', spell: (id) => `k${two(id)}` },
  'case-blind': {
    type: (dialect) => (dialect === 'sqlite' ? 'text collate nocase' : 'citext'),
    spell: (id, loud) => `${loud ? 'K' : 'k'}${two(id)}`,
  },
  uuid: { type: () => 'uuid', spell: (id, loud) => (loud ? uuid(id).toUpperCase() : uuid(id)) },
}

export const numberOf = (key) => (key === null ? null : Number(/\d+/.exec(`${key}`)[0]))

export async function createTables(db, keys) {
  if (db.dialect === 'postgres') await db.query('create extension if not exists citext')
  const types = { key: keys.type(db.dialect), small: 'integer default 0', mark: 'timestamp', place: 'integer' }
  const serial = db.dialect === 'sqlite' ? 'integer primary key autoincrement' : 'serial primary key'
  for (const [table, columns] of Object.entries(TABLES)) {
    const others = Object.entries(columns).map(([name, type]) => `${name} ${types[type]}`)
    await db.query(`create table ${table} (id ${isLinkTable(table) ? serial : `${types.key} primary key`}, ${others})`)
  }
  // Some paths have an index all the way, and some have none. One index gives an order too.
  await db.query(
    'create index a on hands (ship_id, n); create index b on berths (ship_id); create index c on musters (hand_id)',
  )
}

export function randomRows(random) {
  const sizes = { ships: 3, hands: 6, kits: 6, berths: 9, musters: 14 }
  const values = {
    small: (_table, name) => random.below(name === 'tenant' ? 2 : 3),
    key: (table, name) =>
      table !== 'musters' && random.chance(0.1) ? null : 1 + random.below(sizes[name.replace('_id', 's')]),
    mark: () => (random.chance(0.25) ? 1 : null),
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
    const spelled = (name, value) =>
      name === 'gone' ? '2026-01-01 00:00:00' : name.endsWith('id') ? keys.spell(value, random.chance(0.4)) : value
    const valuesOf = (row) => names.map((name) => (row[name] === null ? null : spelled(name, row[name])))
    const values = sql.join(rows.map((row) => sql`(${sql.join(valuesOf(row))})`))
    await sql`delete from ${sql.id(table)}`.execute(db.kysely)
    await sql`insert into ${sql.id(table)} (${sql.raw(`${names}`)}) values ${values}`.execute(db.kysely)
  }
  return stored(db)
}

/** Every table, as the plain model has it. */
export async function stored(db) {
  const world = {}
  const plain = ([name, value]) => [name, name === 'gone' ? value && 1 : numberOf(value)]
  for (const table of Object.keys(TABLES)) {
    const rows = await db.query(`select * from ${table} order by id`)
    world[table] = rows.map((row) => Object.fromEntries(Object.entries(row).map(plain)))
  }
  return world
}
