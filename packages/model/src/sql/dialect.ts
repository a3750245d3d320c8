import type { DialectName } from '@joinery/database'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { TimeUnit } from '../query/computed.ts'
import type { LockMode, Sql } from '../query/query.ts'
import type { Predicate, Select } from './kysely.ts'
import { mariadb, mysql } from './mysql/dialect.ts'
import type { Operand } from './operand.ts'
import type { Term } from './order.ts'
import { postgres } from './postgres/dialect.ts'
import type { RowSet } from './row-set.ts'
import { sqlite } from './sqlite/dialect.ts'
import type { Filter, SqlFragment, StatementBuilder } from './statement-builder.ts'
import type { SubqueryOptions } from './subquery.ts'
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
  /** Turns an item from `toJson` into what the driver would have returned, where the two differ. */
  fromJson(column: Column): ((item: never) => unknown) | undefined
  jsonArray(items: readonly Sql[]): Sql
  /** The JSON that a subquery gave, as an item of an array. */
  asJson(value: Sql): Sql
  /** The texts to bind for `jsonAt`. The first is the path itself. */
  jsonPaths(keys: readonly (string | number)[]): string[]
  /** The JSON at a bound path. It is NULL where there is none, or null. */
  jsonAt(value: Sql, paths: readonly Sql[]): Sql
  /** JSON as a value of this kind, or NULL where it holds another. */
  jsonAs(value: Sql, kind: 'float' | 'string' | 'boolean'): Sql
  sortableJson(value: Sql): Sql
  /** For a type whose values do not compare in the order that they sort in, a value that does both alike. */
  ranked?(value: Sql, column: Column): Sql
  /** A value as the result of a subquery, for a database that would garble some types there. */
  asSubqueryResult?(value: Sql, column: Column): Sql
  /** Whether the array `value` has the one item of `list`, which is bound as the column's type. */
  includes(value: Sql, column: Column, list: Sql, isScalar: boolean): Sql
  startOf(value: Sql, column: Column, unit: TimeUnit): Sql
  extreme(value: Sql, column: Column, which: 'minimum' | 'maximum'): Sql
  /** Converts a value so that it can be compared with the values of all these columns. */
  commonForm(value: Sql, column: Column, columns: readonly Column[]): Sql
  /** The same value, made to depend on a column, so that an aggregate of it needs no subquery to run over that table. */
  tiedToRow?(value: Sql, column: Sql): Sql
  /** Only for a database that has vectors: how far a value is from the vector whose text is bound at `position`. */
  distance?(builder: StatementBuilder, value: Operand, position: number, metric: 'cosine' | 'euclidean'): Operand
}

export interface NestedItem {
  /** The item has raw SQL that may name a joined table, which a subquery would put out of reach. */
  readonly needsItsTables: boolean
  /** The item has only plain columns, so it costs next to nothing to compute. */
  readonly isStored: boolean
  /** The item is from `jsonArray`, not from `toJson`. */
  readonly areJson: boolean
}

/** What takes the place of a subquery in FROM, for a database where one cannot read the rows of an outer query. */
export interface WithoutLateral {
  /** Does the work of `asSubquery`. */
  subquery(builder: StatementBuilder, rows: RowSet, options: SubqueryOptions): RowSet
  /** A table of one row with these values, in the columns `joinery_1` and so on, which `copiedValue` reads. */
  copiedRow(values: readonly Operand[]): Sql
  copiedValue(copy: Sql, column: Column): Sql
}

/** All that model queries need to know about one kind of database. */
export interface QueryDialect {
  readonly values: ValueDialect
  /** A round trip costs more than packing rows into JSON does, so preloads may share their owners' statement. */
  readonly inlinesPreloads: boolean
  /** Whether the error says that some JSON grew longer than the database allows, and left the transaction usable. */
  isJsonTooLong?(error: unknown): boolean
  /** The database computes costly selected values after it sorts, and so never for the rows beyond a LIMIT. */
  readonly selectsAfterSorting: boolean
  readonly writes: WriteDialect
  /** A subquery that gives each row's `item` in a JSON array, in the rows' order. No rows may give NULL. */
  nestedList(builder: StatementBuilder, rows: RowSet, item: SqlFragment<Sql>, about: NestedItem): SqlFragment<Sql>
  readonly withoutLateral?: WithoutLateral
  /** One term of an ORDER BY. Without `nulls`, NULL goes where `nullsFirst` says. */
  orderTerm(value: Sql, order: Pick<Term, 'descending' | 'nulls'>): Sql
  /** NULL sorts before every value in ascending order. */
  readonly nullsFirst: boolean
  /** UUIDs sort as their text does. */
  readonly sortsUuidsAsText: boolean
  /** One scan of an index can find the values in a range along with the NULLs. */
  readonly indexesRangeOrNull: boolean
  /** The query, locking the rows that it reads of the table with this alias. */
  forUpdate(select: Select, alias: string, mode?: LockMode): Select
  /** `forUpdate` reaches the rows that a subquery in FROM reads. Otherwise that subquery must lock them itself. */
  readonly locksInSubqueries: boolean

  /** The LIMIT that stands for none, where an OFFSET needs one. */
  readonly noLimit: number | undefined
  /** Whether the column's type refuses to be compared with this value, so that the parameter needs a wider one. */
  isTooWide(column: Column, value: unknown): boolean
  widen(parameter: Sql, column: Column): Sql
  widenList(list: Sql): Sql
  /** Gives a parameter the column's type, where the database would not infer it. */
  typedParameter?(parameter: Sql, column: Column): Sql
  /** A list of up to this many values has a parameter for each. */
  readonly longestSpelledList: number
  /** A list of the column's values is bound as one parameter, however short it is. */
  neverSpellsList?(column: Column): boolean
  /** `value` is, or is not, in a list that is bound as one parameter. */
  inList(value: Sql, list: Sql, column: Column, negated?: boolean): Predicate
  /** Binds rows of integers and texts, and gives the function that builds a query of them. */
  bindTuples(builder: StatementBuilder, columns: readonly Column[], rows: readonly (readonly unknown[])[]): () => Sql
  /** A table of the items of a bound list. Under the alias `value`, it has them in the column `value`. */
  listTable(list: Sql, column: Column): Sql
  /** Like `listTable`, but with names that raw SQL cannot mean: `joinery_item`, and its index from 0, `joinery_at`. */
  numberedList(list: Sql, column: Column): Sql
  /** `value` is not among the rows of `rows`, which has one column, `VALUE`, and no NULL. */
  notAmong(value: Sql, rows: Select): Predicate
  /** For a database whose IN may be wrong about NULL, which matters only under a NOT: `value in rows`, as SQL defines it. */
  amongUnderNot?(value: Sql, rows: Select): Predicate
  /**
   * In `x in (select … from t where …)`, a database may ignore the WHERE if `t` is a derived table or a view. This rewrites
   * such a subquery so that its WHERE is applied.
   */
  keepConditions?(rows: Select): Select
  /** Adds the server's settings that one statement needs if it has a correlated subquery or a recursive query. */
  withSettings?(statement: string, features: { readonly isCorrelated: boolean; readonly isRecursive: boolean }): string
  /** Without `withSettings`, a deep recursive query would give only some of its rows, and no error. */
  readonly truncatesRecursion?: boolean
  /** Makes a recursive query run `step` for each row of the table `found`, where a join might scan a table at each level. */
  forEachFound?(found: Sql, step: Select): Sql
  /** A count of rows, as LIMIT and OFFSET take it. */
  rowCount(parameter: Sql): Sql
  /** A LIKE pattern, with `\` as its escape, in the form that `matches` takes. */
  pattern(like: string, ignoreCase: boolean): string
  matches(value: Sql, pattern: Sql, column: Column, ignoreCase: boolean): Predicate
  /** Converts a value of the column so that it can be compared and sorted, whatever its storage format. */
  comparable(value: Sql, column: Column): Sql
  /** Like `comparable`, for a parameter that `value` is compared with. */
  comparableParameter(parameter: Sql, column: Column, value: Sql): Sql
  /**
   * Restates a sort, with the same result, so that an index can give its order. The `checked` terms are sorted as they
   * are stored, since the returned rows have the checks that make this safe.
   */
  sortByIndex?(
    builder: StatementBuilder,
    rows: RowSet,
    terms: readonly Term[],
  ): { rows: RowSet; terms?: readonly Term[]; checked?: Term[] } | undefined
  /**
   * For a column with several formats, a range that an index can use, and that has every value from `low` to `high`.
   */
  limits?(column: Column, low: unknown, high: unknown): Limits | undefined
  /** For a column with several formats, every way in which these values may be stored, if the ways are few. */
  spellings?(column: Column, values: readonly unknown[]): readonly unknown[] | undefined
  /** If `sought` may spell a key from the column `from` in several ways, a function that lists them, four at most. */
  keySpellings(sought: Column, from: Column, key: Column): ((value: unknown) => unknown[]) | undefined
  /**
   * Converts a value of `column` to compare as `key` does. `column` is `key` or references it, and `other` is the
   * column that it will be compared with.
   */
  asKey(value: Sql, column: Column, key: Column, other?: Column): Sql
  /** Tests whether two values are the same key, in a way that can use an index on `sought`. */
  sameKey(sought: Sql, soughtColumn: Column, given: Sql, givenColumn: Column | undefined, key: Column): Predicate
  /** An instant as a bound of a comparison. It must not sort after any storage format of that instant. */
  instantBound(time: number, column: Column): unknown
  /** Truncates a datetime to milliseconds. `millisecondValue` gives an instant in the same format. */
  toMilliseconds(value: Sql, column: Column): Sql
  millisecondValue(time: number, column: Column): unknown
  sum(value: Sql, column: Column): Sql
  /** An aggregate of values, as the text of a JSON array. */
  jsonList(value: Sql, column: Column): Sql
  /** What the database would hold for a column's default, or nothing unless that is a constant. */
  constantOf(defaultSql: string): unknown
  /** Values, never NULL in a link, that tell apart the rows of a join table. `ends` name its two foreign keys. */
  rowIdentity(table: Table, ends: readonly string[]): Sql[]
  /** Rows that are equal in every column have the same `rowIdentity`. */
  readonly hasTwinRows: boolean
}

const DIALECTS: Record<DialectName | 'mariadb', QueryDialect> = { postgres, sqlite, mysql, mariadb }

export const dialectOf = ({ engine }: Pick<SchemaView, 'engine'>): QueryDialect =>
  DIALECTS[engine.server?.product ?? engine.dialect.name]
