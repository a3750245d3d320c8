import type { DialectName, TableFacts } from '@joinery/database'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { TimeUnit } from '../query/computed.ts'
import type { Sql } from '../query/query.ts'
import type { Predicate, Select } from './kysely.ts'
import type { Term } from './order.ts'
import { postgres } from './postgres/dialect.ts'
import type { RowSet } from './row-set.ts'
import { sqlite } from './sqlite/dialect.ts'
import type { Filter, StatementBuilder } from './statement-builder.ts'
import type { WriteDialect } from './write-dialect.ts'

export interface Limits {
  /** Stored values to bind. */
  readonly values: readonly unknown[]
  /** `equalities` are conditions that the same row must meet. */
  test(value: Sql, slots: readonly Sql[], equalities: readonly Filter[]): Predicate
}

/** How one database computes the values of `select`, `where` and `order`. */
export interface ValueDialect {
  castToText(value: Sql): Sql
  castToFloat(value: Sql): Sql
  concat(texts: readonly Sql[]): Sql
  /** The quotient, without its fraction. */
  divideIntegers(dividend: Sql, divisor: Sql): Sql
  /** A value as an item of a JSON array, with nothing lost. */
  toJson(value: Sql, column: Column): Sql
  /** Turns such an item into what the driver would have given, where the two differ. */
  fromJson(column: Column): ((item: never) => unknown) | undefined
  jsonArray(items: readonly Sql[]): Sql
  /** A subquery that gives the `VALUE` column of `items` as a JSON array, in their order. No rows may give NULL. */
  listSubquery(items: Select, options: { areJson: boolean }): Sql
  /** The JSON that a subquery gave, as an item of an array. */
  asJson(value: Sql): Sql
  jsonPath(keys: readonly (string | number)[]): string
  /** The JSON at a bound path. It is NULL where there is none, or null. */
  jsonAt(value: Sql, path: Sql): Sql
  /** JSON as a value of this kind, or NULL where it holds another. */
  jsonAs(value: Sql, kind: 'float' | 'string' | 'boolean'): Sql
  sortableJson(value: Sql): Sql
  /** `list` is bound as the column's type, and has the one item. */
  includes(value: Sql, column: Column, list: Sql, isScalar: boolean): Sql
  startOf(value: Sql, column: Column, unit: TimeUnit): Sql
  extreme(value: Sql, column: Column, which: 'minimum' | 'maximum'): Sql
  /** A value in a form that can be compared with those of all these columns. */
  commonForm(value: Sql, column: Column, columns: readonly Column[]): Sql
}

/** All that model queries need to know about one kind of database. */
export interface QueryDialect {
  readonly values: ValueDialect
  /** A round trip costs more than packing rows into JSON does, so preloads may share their owners' statement. */
  readonly inlinesPreloads: boolean
  /** The database computes costly selected values after it sorts, and so never for the rows beyond a LIMIT. */
  readonly selectsAfterSorting: boolean
  readonly writes: WriteDialect
  /** One term of an ORDER BY. Without `nulls`, NULL goes where `nullsFirst` says. */
  orderTerm(value: Sql, order: Pick<Term, 'descending' | 'nulls'>): Sql
  /** NULL sorts before every value in ascending order. */
  readonly nullsFirst: boolean
  /** The query, locking the rows that it reads of the table with this alias. */
  forUpdate(select: Select, alias: string): Select

  /** The LIMIT that stands for none, where an OFFSET needs one. */
  readonly noLimit: number | undefined
  /** Whether the column's type refuses to be compared with this value, so that the parameter needs a wider one. */
  isTooWide(column: Column, value: unknown): boolean
  widen(parameter: Sql): Sql
  widenList(list: Sql): Sql
  /** `value` is, or is not, in a list that is bound as one parameter. */
  inList(value: Sql, list: Sql, column: Column, negated: boolean): Predicate
  /** Binds rows of integers and texts, and gives the function that builds a query of them. */
  bindTuples(builder: StatementBuilder, columns: readonly Column[], rows: readonly (readonly unknown[])[]): () => Sql
  /** A table of the items of a bound list. Under the alias `value`, it has them in the column `value`. */
  listTable(list: Sql, column: Column): Sql
  /** The same with no name that a user's SQL could mean: each in `joinery_item`, and its place from 0 in `joinery_at`. */
  numberedList(list: Sql, column: Column): Sql
  /** `value` is not among the rows of `rows`, which has one column, `VALUE`, and no NULL. */
  notAmong(value: Sql, rows: Select): Predicate
  /** A count of rows, as LIMIT and OFFSET take it. */
  rowCount(parameter: Sql): Sql
  /** A LIKE pattern, with `\` as its escape, in the form that `matches` takes. */
  pattern(like: string, ignoreCase: boolean): string
  matches(value: Sql, pattern: Sql, column: Column, ignoreCase: boolean): Predicate
  /** A value of the column, in a form that can be compared and sorted, whatever form it is stored in. */
  comparable(value: Sql, column: Column): Sql
  /** The same for a parameter that `value` is compared with. */
  comparableParameter(parameter: Sql, column: Column, value: Sql): Sql
  /**
   * Where a column can hold a value in several forms, converting them would keep an index from giving the order. This
   * gives the terms that can be sorted as they are stored, and the rows with the checks that make it safe.
   */
  sortByIndex?(
    builder: StatementBuilder,
    rows: RowSet,
    terms: readonly Term[],
  ): { rows: RowSet; checked: Term[] } | undefined
  /** For such a column, limits that an index can use: a row with a value from `low` to `high` lies within them. */
  limits?(column: Column, low: unknown, high: unknown): Limits | undefined
  /** For such a column, every stored form of these values, where they are few. */
  spellings?(column: Column, values: readonly unknown[]): readonly unknown[] | undefined
  /** Where `sought` may hold a key of the column `from` in several ways, the function that gives them all, four at most. */
  keySpellings(sought: Column, from: Column, key: Column): ((value: unknown) => unknown[]) | undefined
  /** A value of `column` that compares as `key` does, which it is or points at. `other` is what it will be compared with. */
  asKey(value: Sql, column: Column, key: Column, other?: Column): Sql
  /** The two are the same key. An index on `sought` can serve. */
  sameKey(sought: Sql, soughtColumn: Column, given: Sql, givenColumn: Column | undefined, key: Column): Predicate
  /** An instant as a bound of a comparison. It must not sort after any stored form of that instant. */
  instantBound(time: number, column: Column): unknown
  /** A datetime cut to milliseconds, and an instant in the same form. */
  toMilliseconds(value: Sql, column: Column): Sql
  millisecondValue(time: number, column: Column): unknown
  sum(value: Sql, column: Column): Sql
  /** An aggregate of values, as the text of a JSON array. */
  jsonList(value: Sql): Sql
  /** What the database would hold for a column's default, or nothing unless that is a constant. */
  constantOf(defaultSql: string): unknown
  /** The columns that tell apart the rows of a table with no primary key. */
  rowIdentity(table: TableFacts): readonly string[]
}

const DIALECTS: Record<DialectName, QueryDialect> = { postgres, sqlite }

export const dialectOf = ({ engine }: SchemaView): QueryDialect => DIALECTS[engine.dialect.name]
