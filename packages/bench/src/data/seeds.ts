import type { Dialect } from './dialects.ts'
import { BUILDINGS, building, owned, PEOPLE, person, range, visited } from './rows.ts'

export const OWNED = 'person_building_owned'
export const VISITED = 'person_building_visited'

/** Gives a function that writes a value as SQL. No text of a seed has an apostrophe. */
export const literalWith =
  (time: (date: Date) => string) =>
  (value: unknown): string => {
    if (value instanceof Date) return `'${time(value)}'`
    if (typeof value === 'string') return `'${value}'`
    return value !== null && typeof value === 'object' ? `'${JSON.stringify(value)}'` : String(value)
  }

// One text form that every contender's stock SQLite date reader accepts.
const literal = literalWith((date) => date.toISOString().replace('Z', '+00:00'))

const insert = (table: string, rows: readonly object[]): string =>
  `insert into ${table} values ${rows.map((row) => `(${Object.values(row).map(literal)})`)}`

/** Inserts `count` rows that the database makes itself, from expressions over `i`, which counts from 1. */
export const generate = (table: string, count: number, expressions: string): string =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})
   insert into ${table} select ${expressions} from n`

const STAMPS = [person(1).created_at, person(1).updated_at].map(literal).join()

export const generatePeople = (count: number): string =>
  generate('people', count, `i, 'Person ' || i, 'person' || i || '@example.com', 18 + i % 60, ${STAMPS}`)

export const generateBuildings = (count: number): string =>
  generate('buildings', count, `i, 'Building ' || i, 1 + i % 50, ${STAMPS}`)

/** MySQL can index only text of a limited length, and ignores a REFERENCES that is part of a column. */
const forMysql = (columns: string): string =>
  columns
    .replace(/(?<!body|bio|summary) text\b/g, ' varchar(255)')
    .replace(/(\w+) (integer not null) references/g, '$1 $2, foreign key ($1) references')

/** The harness vacuums between slices, so that no vacuum starts during one. */
export const createTable = (dialect: Dialect, name: string, columns: string): string =>
  `create table ${name} (${dialect === 'mysql' ? forMysql(columns) : columns}) ${dialect === 'postgres' ? 'with (autovacuum_enabled = off)' : ''}`

export const TYPES: Record<Dialect, { serial: string; time: string; json: string }> = {
  sqlite: { serial: 'integer', time: 'datetime', json: 'json' },
  postgres: { serial: 'serial', time: 'timestamptz', json: 'jsonb' },
  mysql: { serial: 'integer auto_increment', time: 'datetime(6)', json: 'json' },
}

/** The four tables, empty, and with no index but the primary keys. */
export function tables(dialect: Dialect): string[] {
  const { serial: id, time } = TYPES[dialect]
  const table = (name: string, columns: string): string => createTable(dialect, name, columns)
  const stamped = (columns: string): string =>
    `id ${id} primary key, name text not null, ${columns}, created_at ${time} not null, updated_at ${time} not null`
  const pair =
    'person_id integer not null references people (id), building_id integer not null references buildings (id)'
  return [
    table('people', stamped('email text not null, age integer not null')),
    table('buildings', stamped('floors integer not null')),
    table(OWNED, pair),
    table(VISITED, pair),
  ]
}

export const JOIN_INDEXES: readonly string[] = [OWNED, VISITED].flatMap((table) => [
  `create unique index ${table}_pair on ${table} (person_id, building_id)`,
  `create index ${table}_reverse on ${table} (building_id, person_id)`,
])

/** MySQL has no statement for all tables, so its store analyzes each. */
export const analyze = (dialect: Dialect): string =>
  ({ sqlite: 'analyze', postgres: 'vacuum analyze', mysql: 'do 0' })[dialect]

/** The database of the workloads: exactly the rows of `rows.ts`. */
export function standardSeed(dialect: Dialect): string[] {
  const people = range(PEOPLE)
  const links = (of: (id: number) => number[]): number[][] => people.flatMap((id) => of(id).map((to) => [id, to]))
  return [
    ...tables(dialect),
    insert('people', people.map(person)),
    insert('buildings', range(BUILDINGS).map(building)),
    insert(OWNED, links(owned)),
    insert(VISITED, links(visited)),
    ...JOIN_INDEXES,
    ...(dialect === 'postgres' ? [`select setval('people_id_seq', ${PEOPLE})`] : []),
    analyze(dialect),
  ]
}
