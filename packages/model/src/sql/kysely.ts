import type { AnyTables } from '@joinery/database'
import {
  type Compilable,
  type Expression,
  expressionBuilder,
  isOperationNodeSource,
  type Kysely,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from 'kysely'
import type { Table } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'

export type Predicate = Expression<SqlBool>
export type Select = SelectQueryBuilder<AnyTables, string, Record<string, unknown>>

export const eb = expressionBuilder<AnyTables, string>()
export const FALSE = sql<SqlBool>`1 = 0`
export const TRUE = sql<SqlBool>`1 = 1`

/** The one column of a subquery. A plainer name could clash with raw SQL, and ORDER BY would then pick this column. */
export const VALUE = sql.id('joinery_value')
export const asValue = (value: Sql): Sql => sql`${value} as ${VALUE}`

/** An SQL expression must have a method, so request data cannot pass for one. */
export const isSql = (value: unknown): value is Sql => typeof value === 'object' && isOperationNodeSource(value)

/** A table, as `selectFrom`, `updateTable` and their kin take it. */
export function source({ sqlName: name, alias: own }: Table, alias: string = own): string {
  return alias === own && !name.includes(' as ') ? name : (sql.table(name).as(alias) as unknown as string)
}

/** Joins predicates. A long chain is split in halves, since SQLite limits the depth of an expression. */
export function combine(operator: 'and' | 'or', parts: readonly Predicate[]): Predicate {
  if (parts.length === 0) return operator === 'and' ? TRUE : FALSE
  if (parts.length <= 16) return eb[operator](parts)
  const half = parts.length >> 1
  return eb[operator]([combine(operator, parts.slice(0, half)), combine(operator, parts.slice(half))])
}

/** One column, or several as a row value. */
export const tuple = (values: readonly Sql[]): Sql => (values.length === 1 ? values[0] : sql`(${sql.join(values)})`)

/** Selects expressions that need no names, since rows are read by position. */
export const selecting = (builder: Select, values: readonly Sql[]): Select => builder.select(values as never[])

export const sorted = (builder: Select, terms: readonly Sql[]): Select =>
  terms.reduce<Select>((select, term) => select.orderBy(term), builder)

/** A whole statement that is written with the `sql` tag. */
export const compilable = (db: Kysely<AnyTables>, statement: RawBuilder<unknown>): Compilable => ({
  compile: () => statement.compile(db),
})
