import type { Dialect } from './dialects.ts'

/**
 * The SQL of an app that another tool has built. Each table has 12 columns, four indexes, a check and three foreign keys,
 * one of them to `users`. One table in ten is a join table, and one in twenty has a view.
 */
export function largeSchema(tables: number, dialect: Dialect): string[] {
  const id = { postgres: 'bigserial', sqlite: 'integer', mysql: 'bigint auto_increment' }[dialect]
  const name = (at: number): string => (at === 0 ? 'users' : `part${at}_items`)
  const key = (column: string, to: number): string => `foreign key (${column}) references ${name(to)} (id)`
  return Array.from({ length: tables }, (_, at) => {
    const table = name(at)
    const index = (columns: string): string =>
      `create index ${table}_${columns.replace(', ', '_')} on ${table} (${columns})`
    // Every tenth table is a join table, and so has no key to refer to.
    const [parent, other] = [Math.floor(at / 2), Math.max(at - 3, 0)].map((to) => (to % 10 === 9 ? to - 1 : to))
    if (at % 10 === 9) {
      return [
        `create table ${table} (user_id bigint not null, item_id bigint not null, primary key (user_id, item_id),
          ${key('user_id', 0)}, ${key('item_id', at - 1)})`,
        index('item_id'),
      ]
    }
    return [
      `create table ${table} (id ${id} primary key, user_id bigint, parent_id bigint, other_id bigint,
        title varchar(200) not null, slug varchar(80) not null, body text, position integer not null default 0,
        price decimal(10, 2), active boolean not null default true, created_at timestamp not null, updated_at timestamp not null,
        constraint ${table}_position check (position >= 0), ${key('user_id', 0)}, ${key('parent_id', parent)}, ${key('other_id', other)})`,
      ...['user_id, position', 'parent_id', 'other_id'].map(index),
      `create unique index ${table}_slug on ${table} (slug)`,
      ...(at % 20 === 0 ? [`create view active_${table} as select id, title from ${table} where active`] : []),
    ]
  }).flat()
}
