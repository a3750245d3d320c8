import { type Compilable, sql } from 'kysely'
import type { Table } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import { combine, compilable, type Predicate, tuple } from '../kysely.ts'
import { buildAll, keyOfAll } from '../operand.ts'
import type { Builder, DeleteParts, UpdateParts, WriteDialect } from '../write-dialect.ts'

// UPDATE and DELETE. Neither may read its own table in a subquery, so a write whose SQL reads any table first picks its
// rows in a derived table:
//
//     update (select id as joinery_key0 from orgs where exists (select … from orgs …) limit … for update) as joinery_rows
//       straight_join orgs on orgs.id = joinery_key0 set …

type Product = 'mysql' | 'mariadb'

/** A limit keeps the server from merging a derived table into the statement around it. */
const NO_LIMIT = sql.raw('18446744073709551615')

const textOf = (db: Builder, parts: readonly Sql[]): string => sql`${sql.join(parts)}`.compile(db).sql

// Raw SQL can be judged only by its text. To take a word in a string for a subquery costs time, and changes no result.
const hasSubquery = (text: string): boolean => /\bselect\b/i.test(text)
const readsTable = (text: string): boolean => hasSubquery(text) && /\b(from|join)\b(?! json_table\()/i.test(text)

const whereClause = (where: readonly Predicate[]): Sql =>
  where.length > 0 ? sql` where ${combine('and', where)}` : sql``

const picked = (name: string, at: number): Sql => sql.id('joinery_rows', `joinery_${name}${at}`)

/** The identity of each row that is to be written, and some values of it. The rows are locked as they are tested. */
function pickRows({ table, identity, where }: DeleteParts | UpdateParts, values: readonly Sql[] = []): Sql {
  const selected = [
    ...identity.map((value, at) => sql`${value} as ${sql.id(`joinery_key${at}`)}`),
    ...values.map((value, at) => sql`${value} as ${sql.id(`joinery_value${at}`)}`),
  ]
  return sql`(select ${sql.join(selected)} from ${sql.table(table.sqlName)}${whereClause(where)} limit ${NO_LIMIT} for update) as joinery_rows`
}

/** The picked rows come first, since a scan of the table would wait for the locks on rows that are not written. */
function joinPicked(parts: DeleteParts | UpdateParts, values?: readonly Sql[]): Sql {
  const matches = parts.identity.map((value, at): Predicate => sql`${value} = ${picked('key', at)}`)
  const { sqlName, alias } = parts.table
  // In a DELETE that has a recursive query, MariaDB finds its target only by an alias or with its database's name.
  const target = sqlName === alias ? sql`${sql.table(sqlName)} as ${sql.id(alias)}` : sql.table(sqlName)
  return sql`${pickRows(parts, values)} straight_join ${target} on ${combine('and', matches)}`
}

/** MariaDB uses an index for `in (subquery)` only in the form of a write that has several tables. */
const needsJoin = (product: Product, text: string): boolean => product === 'mariadb' && hasSubquery(text)

export function updateStatement(db: Builder, parts: UpdateParts, product: Product): Compilable {
  const { table, from, values, where, userSql = [] } = parts
  const update = (tables: Sql, assigned: readonly [string, Sql][], conditions: readonly Predicate[]): Compilable => {
    const assignments = assigned.map(([name, value]) => sql`${sql.id(table.alias, name)} = ${value}`)
    return compilable(db, sql`update ${tables} set ${sql.join(assignments)}${whereClause(conditions)}`)
  }
  const target = sql.table(table.sqlName)
  const text = textOf(db, where)
  if (from) {
    const own = readsTable(text) ? pickedInSubquery(parts, (test) => readsTable(textOf(db, [test]))) : where
    if (!readsTable(textOf(db, [from.rows.expression])))
      return update(sql`${from.rows} straight_join ${target}`, values, [...own, ...from.on])
    // With a join, the statement would lock every row that it reads. Subqueries of an UPDATE of one table lock none.
    const lookUp = (value: Sql): Sql => sql`(select ${value} from ${from.rows}${whereClause(from.on)} limit 1)`
    const assigned = values.map(([name, value]): [string, Sql] => [name, lookUp(value)])
    return update(target, assigned, [...own, sql`${lookUp(sql`1`)} is not null`])
  }

  // An assignment sees the values of those before it. A user's SQL may read any column, so one such value comes first,
  // and several are computed beforehand. Every other value reads its own column at most.
  const free = values.filter(([name]) => userSql.includes(name))
  const others = values.filter((each) => !free.includes(each))
  const expressions = free.map(([, value]) => value)
  const valueText = textOf(db, expressions)
  const computesFirst = free.length > 1 || readsTable(valueText)
  if (!computesFirst && !readsTable(text)) {
    const tables = needsJoin(product, text) ? sql`(select 1) as joinery_one join ${target}` : target
    return update(tables, [...free, ...others], where)
  }
  // DEFAULT is no expression, and may stand only in an assignment.
  const isDefault = (value: Sql): boolean => /^\s*default\s*$/i.test(textOf(db, [value]))
  const computed = expressions.filter((value) => !isDefault(value))
  const assigned = free.map(([name, value]): [string, Sql] => [
    name,
    computed.includes(value) ? picked('value', computed.indexOf(value)) : value,
  ])
  return update(joinPicked(parts, computed), [...assigned, ...others], [])
}

/** The conditions, with those that `isMoved` names put in a subquery that the server will accept. */
function pickedInSubquery(parts: DeleteParts | UpdateParts, isMoved: (test: Predicate) => boolean): Predicate[] {
  const rows = pickRows({ ...parts, where: parts.where.filter(isMoved) })
  return [...parts.where.filter((test) => !isMoved(test)), sql`${tuple(parts.identity)} in (select * from ${rows})`]
}

const refersToItself = ({ info }: Table): boolean => info.foreignKeys.some(({ table }) => table === info.id)

export function deleteStatement(db: Builder, parts: DeleteParts, product: Product): Compilable {
  const { table, identity, where, locking } = parts
  const target = sql.table(table.sqlName)
  const text = textOf(db, where)
  const isPicking = readsTable(text)
  if (refersToItself(table) && !locking) {
    // Foreign keys are checked after each row, and a row is nearly always newer than the one that it points at.
    const newestFirst = sql.join(identity.map((value) => sql`${value} desc`))
    const conditions = whereClause(isPicking ? pickedInSubquery(parts, () => true) : where)
    return compilable(db, sql`delete from ${target}${conditions} order by ${newestFirst}`)
  }
  if (!isPicking && !locking && !needsJoin(product, text))
    return compilable(db, sql`delete from ${target}${whereClause(where)}`)
  // As the first table of a join, the locks are taken before any row of the target is read.
  const first = locking ? sql`(select ${locking} as joinery_locked limit 1) as joinery_locks straight_join ` : sql``
  const conditions = [...(locking ? [sql<boolean>`joinery_locked`] : []), ...(isPicking ? [] : where)]
  const tables = isPicking ? joinPicked(parts) : target
  return compilable(db, sql`delete ${target} from ${first}${tables}${whereClause(conditions)}`)
}

/** IN cannot take a query with a limit, unless that is a derived table. */
export const isAmongOwnRows: WriteDialect['isAmongOwnRows'] = (values, rows) => ({
  key: `${keyOfAll(values)}in(${rows.key})`,
  build() {
    const select = rows.build()
    // A write shares the locks of the rows that it reads. Two writes that pick one row would then wait for each other.
    const locked = select.toOperationNode().joins ? select : select.forUpdate()
    return sql`${tuple(buildAll(values))} in (select * from ${locked} as joinery_own)`
  },
})
