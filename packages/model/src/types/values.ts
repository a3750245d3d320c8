import type { Expression } from 'kysely'
import type { Operator, Relation } from './forward.ts'
import type {
  Always,
  Associated,
  AssociationName,
  Average,
  ColumnName,
  Conditions,
  Many,
  One,
  Ordering,
  Plain,
  Plucked,
  ShownName,
  SomeColumns,
  SortDirection,
  SqlCondition,
  Sum,
  TargetOf,
  ValueOf,
} from './models.ts'

/** These symbols brand the types below. They have no value at run time. */
export declare const MODEL: unique symbol
export declare const VALUE_OF: unique symbol
export declare const SELECTS: unique symbol

/** A relation or a collection of `T`. A method that takes its own `T` from this keeps `Relation<Sub>` a `Relation<Base>`. */
export interface Of<T> {
  readonly [MODEL]: T
}

interface AnyValue<V> {
  readonly [VALUE_OF]: V
}

type JsonKey<V> = unknown extends V
  ? string | number
  : V extends readonly unknown[]
    ? number
    : V extends Date | Uint8Array
      ? never
      : V extends object
        ? keyof V & string
        : never
type JsonAt<V, K> = unknown extends V
  ? unknown
  : V extends readonly (infer Item)[]
    ? Item | null
    : V extends object
      ? K extends keyof V
        ? Exclude<V[K], undefined> | (undefined extends V[K] ? null : string extends keyof V ? null : never)
        : null
      : null

/** Something that the database works out for each row. It is a Kysely expression, so it goes into the `sql` tag. */
export interface Value<V> extends Expression<V>, AnyValue<V> {
  /** A part of JSON. An index may count from the end. It is null where there is none. */
  at<const K extends JsonKey<V>>(key: K): Value<JsonAt<V, K>>
  /** Whether an array, in JSON or not, has the item. */
  includes(item: unknown extends V ? unknown : V extends readonly (infer Item)[] ? Item : never): Value<boolean>
  /** The first day of that period, as `'2026-12-01'`: in UTC, with weeks from Monday. */
  startOf(unit: V extends Date | string ? 'day' | 'week' | 'month' | 'year' : never): Value<string | (V & null)>
  /** How far a column of type `'vector'` is from this one. Cosine distance is 1 minus the cosine similarity. */
  distanceTo(
    vector: V extends readonly number[] ? readonly number[] : never,
    metric: 'cosine' | 'euclidean',
  ): Value<number | (V & null)>
}

type Other<V> = AnyValue<V | null> | { readonly [SELECTS]: Record<string, V | null> } | Of<unknown>

/** What a column or a value can be tested with: also another value, or a relation that stands for a list. */
export type ValueTest<V> = V | null | readonly (V | null)[] | Other<V> | Operator<NonNullable<V> | Other<V>>

/** `Conditions`, in which a test may be a value or a relation too. */
export type ValueConditions<T> = { [K in ColumnName<T>]?: ValueTest<ValueOf<T, K>> } & {
  [K in AssociationName<T>]?: ValueOf<T, K> extends One<infer U>
    ? U | null | readonly U[] | Of<U>
    : ValueOf<T, K> extends Associated
      ? never
      : unknown
}

/** What `where` takes as its one argument. */
export type Where<T> = ValueConditions<T> | Conditions<T> | SqlCondition

/** What a callback is given in place of a row: the model's columns as values, and its associations. */
export type RowOf<T> = {
  readonly [K in ColumnName<T> | AssociationName<T>]: 0 extends 1 & ValueOf<T, K>
    ? Value<ValueOf<T, K>>
    : ValueOf<T, K> extends Many<infer U>
      ? CollectionOf<U>
      : ValueOf<T, K> extends One<infer U>
        ? ReferenceOf<U, ValueOf<T, K> extends Always ? never : null>
        : Value<Plain<ValueOf<T, K>>>
}

export type Computing<T, V> = (row: RowOf<T>) => Expression<V>
export type Values = Record<string, Expression<unknown>>
export type ResultOf<E> = E extends AnyValue<infer V> ? V : E extends Expression<infer V> ? V : never

// When two signatures refuse a call, the compiler says "No overload matches". It names the mistyped column only if one
// signature is left, and it passes over those that take another number of arguments. So each of the next two types
// becomes an empty list for a call that was meant for the other signature.

type Callback = (...args: never[]) => unknown

/** The arguments of `order` with a callback. `First` is inferred from the first argument. */
export type OrderByValue<T, First> = [First] extends [Callback]
  ? [value: Computing<T, unknown> | Exclude<First, Callback>, direction?: SortDirection]
  : []

/**
 * Columns, and then a callback. `Last` is inferred from the last argument, and `Names` from the others, right or wrong. The
 * inner test is only a place to infer them from. The objects let the compiler decide the outer one in generic code too.
 */
export type ColumnsAndValues<T, K, M, Names, Last> = { names: Names; last: Last } extends { names: K; last: Callback }
  ? [...K[], (row: RowOf<T>) => M]
  : [] | (Last extends never ? [...Names[], Last] : never)

export type NameOrCallback = string | Callback

/** The object of the columns `K` and the values `M`. */
export type Chosen<T, K, M = unknown> = {
  -readonly [P in ((K extends '*' ? ShownName<T> : K) | keyof M) & string]: P extends keyof M
    ? ResultOf<M[P]>
    : Plain<ValueOf<T, P>>
} & {}

export type Selectable<T> = ColumnName<T> | '*'

/** A callback that narrows the members of the association `K`. */
export type Refine<T, K, Row = unknown> = (
  members: Relation<TargetOf<ValueOf<T, K>>>,
) => Relation<TargetOf<ValueOf<T, K>>, Row>

/** The ways to narrow and sort rows, as on a relation. */
export interface Narrows<T, Self> {
  where<V>(value: Computing<T, V>, test: NoInfer<ValueTest<V>>): Self
  where(conditions: ValueConditions<T> | SqlCondition): Self
  whereNot<V>(value: Computing<T, V>, test: NoInfer<ValueTest<V>>): Self
  whereNot(conditions: ValueConditions<T> | SqlCondition): Self
  whereHas<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Self
  whereMissing<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Self
  and(...relations: Of<T>[]): Self
  order<First = never>(...args: OrderByValue<T, First>): Self
  order(...orderings: Ordering<T>[]): Self
  reorder<First = never>(...args: OrderByValue<T, First>): Self
  reorder(...orderings: Ordering<T>[]): Self
  limit(count: number | null): Self
  offset(count: number | null): Self
  distinct(): Self
  unscoped(): Self
  withDeleted(): Self
}

interface TotalOptions {
  /** Takes each value once. */
  distinct?: boolean
}

/** The aggregates of many rows: an association's members, or a group. */
export interface Totals<T> {
  count(value?: ColumnName<T> | Computing<T, unknown>, options?: TotalOptions): Value<number>
  sum<V>(value: Computing<T, V>, options?: TotalOptions): Value<Sum<V>>
  sum<K extends ColumnName<T>>(column: K, options?: TotalOptions): Value<Sum<ValueOf<T, K>>>
  average<V>(value: Computing<T, V>, options?: TotalOptions): Value<Average<V>>
  average<K extends ColumnName<T>>(column: K, options?: TotalOptions): Value<Average<ValueOf<T, K>>>
  minimum<V>(value: Computing<T, V>, options?: TotalOptions): Value<V | null>
  minimum<K extends ColumnName<T>>(column: K, options?: TotalOptions): Value<Plain<ValueOf<T, K>> | null>
  maximum<V>(value: Computing<T, V>, options?: TotalOptions): Value<V | null>
  maximum<K extends ColumnName<T>>(column: K, options?: TotalOptions): Value<Plain<ValueOf<T, K>> | null>
}

/** What the callback of `aggregate` is given. Its conditions pick the rows that one total is of, and drop no group. */
export interface GroupTotals<T>
  extends Totals<T>,
    Pick<Narrows<T, GroupTotals<T>>, 'where' | 'whereNot' | 'whereHas' | 'whereMissing'> {}

interface Members<T, Missing> extends Totals<T> {
  exists(): Value<boolean>
  /** A value of the first member, or a tuple of several. */
  pick<V>(value: Computing<T, V>): Value<V | Missing>
  pick<const Names extends SomeColumns<T>>(...columns: Names): Value<Plain<Plucked<T, Names>> | Missing>
  pluck<V>(value: Computing<T, V>): Value<V[]>
  pluck<const Names extends SomeColumns<T>>(...columns: Names): Value<Plain<Plucked<T, Names>>[]>
}

/** A row's collection, inside a callback. */
export interface CollectionOf<T> extends Members<T, null>, Narrows<T, CollectionOf<T>> {
  select<
    K extends Selectable<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(...args: ColumnsAndValues<T, K, M, Names, Last>): Value<Chosen<T, K, M>[]>
  select<K extends Selectable<T>>(...columns: K[]): Value<Chosen<T, K>[]>
  omit<
    K extends ColumnName<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(...args: ColumnsAndValues<T, K, M, Names, Last>): Value<Chosen<T, Exclude<ShownName<T>, K>, M>[]>
  omit<K extends ColumnName<T> = never>(...columns: K[]): Value<Chosen<T, Exclude<ShownName<T>, K>>[]>
}

/** A row's reference, inside a callback. `Missing` is null, unless it is required. */
export interface ReferenceOf<T, Missing> extends Members<T, Missing>, Narrows<T, ReferenceOf<T, null>> {
  select<
    K extends Selectable<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(...args: ColumnsAndValues<T, K, M, Names, Last>): Value<Chosen<T, K, M> | Missing>
  select<K extends Selectable<T>>(...columns: K[]): Value<Chosen<T, K> | Missing>
  omit<
    K extends ColumnName<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(...args: ColumnsAndValues<T, K, M, Names, Last>): Value<Chosen<T, Exclude<ShownName<T>, K>, M> | Missing>
  omit<K extends ColumnName<T> = never>(...columns: K[]): Value<Chosen<T, Exclude<ShownName<T>, K>> | Missing>
}

/** A number, or its digits from a query string. */
type Count = number | string

export interface CursorOptions {
  size: Count
  /** The `next` of the page before. Blank for the first. */
  after?: string | null | undefined
  /** The largest `size` that is taken. Default: 1,000. */
  maxSize?: number
}

export interface PageOptions {
  size: Count
  /** Counted from 1. Blank for the first. */
  page: Count | null | undefined
  maxSize?: number
}

export interface CursorPage<Row> {
  items: Row[]
  /** The cursor of the next page, or null at the end. */
  next: string | null
}

export interface NumberedPage<Row> {
  items: Row[]
  total: number
}
