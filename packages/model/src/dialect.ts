import type { DialectName, TableInfo } from '@joinery/database'
import type { Column } from './mapping/table.ts'
import { postgres } from './postgres/dialect.ts'
import type { Predicate, Select, Sql } from './sql/kysely.ts'
import { sqlite } from './sqlite/dialect.ts'

/** All that model queries need to know about one kind of database. */
export interface QueryDialect {
  /** NULL sorts before every value in ascending order. */
  readonly nullsFirst: boolean
  /** Rows can be locked. Otherwise a transaction locks the whole database. */
  readonly locksRows: boolean
  /** The driver tells a new row's key, and an insert fills no column but by its default. */
  readonly tellsInsertId: boolean
  /** The LIMIT that stands for none, where an OFFSET needs one. */
  readonly noLimit: number | undefined
  /** Whether the column's type refuses to be compared with this value, so that the parameter needs a wider one. */
  isTooWide(column: Column, value: unknown): boolean
  widen(parameter: Sql, list: boolean): Sql
  /** `value` is, or is not, in a list that is bound as one parameter. */
  inList(value: Sql, list: Sql, column: Column, negated: boolean): Predicate
  /** A table of the items of a bound list. Under the alias `value`, it has them in the column `value`. */
  listTable(list: Sql, column: Column): Sql
  /** `value` is not among the rows of `rows`, which has one column, `value`, and no NULL. */
  notAmong(value: Sql, rows: Select): Predicate
  /** A count of rows, as LIMIT and OFFSET take it. */
  rowCount(parameter: Sql): Sql
  /** A LIKE pattern, with `\` as its escape, in the form that `matches` takes. */
  pattern(like: string, ignoreCase: boolean): string
  matches(value: Sql, pattern: Sql, column: Column, ignoreCase: boolean): Predicate
  /** A value of the column, in a form that can be compared and sorted. */
  comparable(value: Sql, column: Column): Sql
  /** An instant as a bound of a comparison. It must not sort after any stored form of that instant. */
  instantBound(time: number): string
  /** A datetime cut to milliseconds, and an instant in the same form. */
  toMilliseconds(value: Sql): Sql
  millisecondText(time: number): string
  sum(value: Sql, column: Column): Sql
  /** An aggregate of values, as the text of a JSON array. */
  jsonList(value: Sql): Sql
  /** What the database would hold for a column's default, or nothing unless that is a constant. */
  constantOf(defaultSql: string): unknown
  /** The columns that tell apart the rows of a table with no primary key. */
  rowIdentity(table: TableInfo): readonly string[]
}

export const DIALECTS: Record<DialectName, QueryDialect> = { postgres, sqlite }
