import { type Compilable, type RawBuilder, sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import { combine, compilable, type Predicate } from '../kysely.ts'
import { columnNames } from '../standard-writes.ts'
import type { Builder, InsertParts, InsertWithMembers, NewJoinRows } from '../write-dialect.ts'
import { listItems } from './values.ts'

// A new owner and its members in one round trip. The join rows are part of the owner's statement:
//
//     with joinery_found as (select array(select … from tags where id = any($1)) as rows_0),
//       joinery_new as (insert into posts (title) select $2 from joinery_found where cardinality(rows_0) = $3 returning …),
//       joinery_links_0 as (insert into posts_tags (post_id, tag_id) select joinery_key, unnest($4) from joinery_new)
//     select joinery_new.*, to_json(rows_0) from joinery_found left join joinery_new on true
//
// Later statements get the owner's key from a setting that is local to the transaction. Unlike `currval`, that needs no
// right, and works behind a pooler.

const SETTING = sql.lit('joinery.new_key')
const NEW_KEY = 'joinery_key'

const ownerKey = ({ info }: Column): Sql =>
  sql`nullif(current_setting(${SETTING}), '')::${sql.raw(info.kind === 'uuid' ? 'uuid' : 'bigint')}`

function joinRowsInsert(db: Builder, rows: NewJoinRows, key: Sql, rest: Sql): Compilable {
  const { table, ownerColumn, memberColumn, members, values } = rows
  // In the select list, the items cost the server less than as a table to join.
  const selected = [key, ...values.map(([, value]) => value), listItems(members, memberColumn)]
  return db
    .insertInto(table.sqlName)
    .columns([ownerColumn.info.name, ...values.map(([name]) => name), memberColumn.info.name])
    .expression(sql`select ${sql.join(selected)} ${rest}`)
}

/** An INSERT of the rows that a SELECT gives, which may have no columns. */
function insertFrom({ table, columns }: InsertParts, select: Sql, returned: readonly Sql[]): RawBuilder<unknown> {
  const names = columns.length > 0 ? sql`(${sql.join(columnNames(columns).map((name) => sql.id(name)))}) ` : sql``
  const returning = returned.length > 0 ? sql` returning ${sql.join(returned)}` : sql``
  return sql`insert into ${sql.table(table.sqlName)} ${names}${select}${returning}`
}

const returnedBy = ({ returning }: InsertParts): Sql[] => columnNames(returning).map((name) => sql.id(name))

export const POSTGRES_INSERT_WITH_MEMBERS: InsertWithMembers = {
  insertOwner(db, owner, { key, keepsKey, joinRows, lookups }) {
    const found = lookups.map((_, at) => sql.id(`rows_${at}`))
    const allFound = lookups.map(({ count }, at): Predicate => sql`cardinality(${found[at]}) = ${count}`)
    const source = lookups.length > 0 ? sql`from joinery_found where ${combine('and', allFound)}` : sql``
    const [values] = owner.rows as readonly Sql[][]
    const returned = [...returnedBy(owner), sql`${sql.id(key.info.name)} as ${sql.id(NEW_KEY)}`]
    // Aggregates take the server longer to set up than an array does.
    const arrays = lookups.map(({ rows }, at) => sql`array${rows} as ${found[at]}`)
    const tables = [
      ...(lookups.length > 0 ? [sql`joinery_found as (select ${sql.join(arrays)})`] : []),
      sql`joinery_new as (${insertFrom(owner, sql`select ${sql.join(values)} ${source}`, returned)})`,
      ...joinRows.map(
        (rows, at) =>
          sql`${sql.id(`joinery_links_${at}`)} as (${joinRowsInsert(db, rows, sql.id(NEW_KEY), sql`from joinery_new`)})`,
      ),
    ]
    const selected = [
      sql`joinery_new.*`,
      ...(keepsKey ? [sql`set_config(${SETTING}, coalesce(${sql.id(NEW_KEY)}::text, ''), true)`] : []),
      ...found.map((rows) => sql`to_json(joinery_found.${rows})`),
    ]
    const from = lookups.length > 0 ? sql`joinery_found left join joinery_new on true` : sql`joinery_new`
    return compilable(db, sql`with ${sql.join(tables)} select ${sql.join(selected)} from ${from}`)
  },

  ownerKey,

  insertMembers(db, members, ownerColumn) {
    const { table, columns } = members
    const rowType = sql`${sql.raw(`${table.info.schema}`)}.${sql.id(table.alias)}`
    // In a subquery, parameters would be taken for text. A first row of NULLs gives them the types of their columns.
    const types = columnNames(columns).map((name) => sql`(null::${rowType}).${sql.id(name)}`)
    const rows = [types, ...(members.rows as readonly Sql[][])].map((row) => sql`(${sql.join(row)})`)
    const select = sql`select * from (values ${sql.join(rows)}) as joinery_rows where ${ownerKey(ownerColumn)} is not null offset 1`
    return compilable(db, insertFrom(members, select, returnedBy(members)))
  },

  insertJoinRows(db, rows) {
    const key = ownerKey(rows.ownerColumn)
    return joinRowsInsert(db, rows, key, sql`where ${key} is not null`)
  },
}
