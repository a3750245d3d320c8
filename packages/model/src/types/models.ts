import type { AnyTables } from '@joinery/database'
import type { Expression, ExpressionBuilder } from 'kysely'
import type { Increment, Model, Operator } from './forward.ts'

/** Marks `Collection` and `Reference` for the types below. It has no value at run time. */
export declare const ASSOCIATION: unique symbol

export interface Many<T> {
  readonly [ASSOCIATION]: { many: T }
}
export interface One<T> {
  readonly [ASSOCIATION]: { one: T }
}
export interface Always {
  readonly [ASSOCIATION]: { required: true }
}
export interface Associated {
  readonly [ASSOCIATION]: unknown
}

/** A model class. Its constructor is protected, so it is known by its prototype. */
export interface ModelClass<T extends Model = Model> {
  readonly prototype: T
}

/** A model whose columns the compiler does not know, as in the `scope` of an association named by text. */
export interface UnknownModel extends Model {
  readonly [property: string]: unknown
}

/**
 * As the type of `this`, it makes the compiler infer `T` member by member. Inside a model's own methods that gives a
 * type whose columns are known, which the type `this` is not.
 */
export type MemberTypes<T> = { [K in keyof T]: T[K] }

/** The value of a primary key that has one column. */
export type Id = number | bigint | string

/** The names of a model's data properties. */
export type ColumnName<T> = string extends keyof T
  ? string
  : {
      [K in Exclude<keyof T, keyof Model>]: 0 extends 1 & T[K]
        ? K
        : T[K] extends Associated | ((...args: never[]) => void)
          ? never
          : K
    }[Exclude<keyof T, keyof Model>] &
      string

/** The names of a model's associations. */
export type AssociationName<T> = string extends keyof T
  ? string
  : { [K in Exclude<keyof T, keyof Model>]: 0 extends 1 & T[K] ? never : T[K] extends Associated ? K : never }[Exclude<
      keyof T,
      keyof Model
    >] &
      string

/** The type of the property `K`. */
export type ValueOf<T, K> = T[K & keyof T]

/** The model at the far end of an association. */
export type TargetOf<A> =
  A extends Many<infer T extends Model> ? T : A extends One<infer T extends Model> ? T : UnknownModel

/** Values for some of a model's columns. */
export type ColumnValues<T> = { [K in ColumnName<T>]?: ValueOf<T, K> }

/** What `build`, `create`, `assign` and `update` take: columns, and records or ids for associations. */
export type Attributes<T> = ColumnValues<T> & {
  [K in AssociationName<T>]?: ValueOf<T, K> extends Many<infer U>
    ? readonly (U | Id)[]
    : ValueOf<T, K> extends One<infer U>
      ? U | null
      : unknown
}

/** Marks what `nested` gives. It has no value at run time. */
export declare const NESTED: unique symbol

/** Nested rows for a collection of `T`. */
export interface NestedMany<T> {
  readonly [NESTED]: { many: T }
}
/** The nested row for a reference to a `T`. */
export interface NestedOne<T> {
  readonly [NESTED]: { one: T }
}

/** `Attributes`, and for an association also `nested(…)`. */
export type NestedAttributes<T> = ColumnValues<T> & {
  [K in AssociationName<T>]?: ValueOf<T, K> extends Many<infer U>
    ? readonly (U | Id)[] | NestedMany<U>
    : ValueOf<T, K> extends One<infer U>
      ? U | null | NestedOne<U>
      : unknown
}

/** One row of `nested`. Outside the attributes of a model, its class is not known. */
export type NestedRow<T> = [T] extends [never]
  ? Readonly<Record<string, unknown>>
  : NestedAttributes<T> & { _destroy?: boolean | string | number }

export type Test<V> = V | null | readonly (V | null)[] | Operator<NonNullable<V>>

/** What `where` takes: for each column a value, a list or an operator, and for a `belongsTo` a record. */
export type Conditions<T> = { [K in ColumnName<T>]?: Test<ValueOf<T, K>> } & {
  [K in AssociationName<T>]?: ValueOf<T, K> extends One<infer U>
    ? U | null | readonly U[]
    : ValueOf<T, K> extends Associated
      ? never
      : unknown
}

/** A Kysely expression, or a callback that builds one. It names columns as the database does. */
export type SqlCondition = Expression<unknown> | ((eb: ExpressionBuilder<AnyTables, string>) => Expression<unknown>)

export type Direction = 'asc' | 'desc'
export type SortDirection = Direction | `${Direction} nulls ${'first' | 'last'}`
export type Ordering<T> = ColumnName<T> | { [K in ColumnName<T>]?: SortDirection } | Expression<unknown>

/** What `updateAll` takes: for each column a value, or a Kysely expression. */
export type Updates<T> = { [K in ColumnName<T>]?: ValueOf<T, K> | Expression<unknown> | Increment }

/** What `update` takes: `NestedAttributes`, and for a number also `increment()`. */
export type Changing<T> =
  | NestedAttributes<T>
  | {
      [K in keyof NestedAttributes<T>]?:
        | NestedAttributes<T>[K]
        | (NonNullable<NestedAttributes<T>[K]> extends Id ? Increment : never)
    }

/** What `pluck` gives for each row: the value of one column, or a tuple of several. */
export type Plucked<T, Names extends readonly unknown[]> = Names extends readonly [infer Only]
  ? ValueOf<T, Only>
  : { -readonly [I in keyof Names]: ValueOf<T, Names[I]> }

export type SomeColumns<T> = readonly [ColumnName<T>, ...ColumnName<T>[]]

export type IdOf<T> = T extends { id: infer V } ? V : Id | Id[]
export type Sum<V> =
  NonNullable<V> extends string
    ? string
    : NonNullable<V> extends bigint
      ? bigint
      : unknown extends V
        ? number
        : NonNullable<V> extends number
          ? number
          : NonNullable<V> extends object
            ? Plain<NonNullable<V>>
            : number
export type Average<V> = (NonNullable<V> extends string ? string : number) | null

type Loaded<A, Row> =
  A extends Many<unknown> ? { readonly records: Row[] } : { readonly record: A extends Always ? Row : Row | null }

/** What a preload adds to a record's type: `records` on each collection, `record` on each reference. */
export type Preloaded<T, Names extends string> = {
  readonly [K in Names]: Loaded<ValueOf<T, K>, TargetOf<ValueOf<T, K>>>
}

/** Like `Preloaded`, where the members have preloads of their own. */
export type PreloadedAs<T, Name extends string, Row> = { readonly [K in Name]: Loaded<ValueOf<T, K>, Row> }

/** A record's validation messages by property. `add` is for use in `validate()`. */
export type Errors = { readonly [property: string]: readonly string[] | undefined } & {
  add(property: string, message: string, options?: { code?: string }): void
}

// Keyed by `keyof T`, because inside a model's methods the compiler cannot work out `ColumnName<this>`.
export type Changes<T> = {
  [K in keyof T as K extends keyof Model ? never : K]?: [before: T[K] | null, after: T[K]]
}

type SavedChange<V> = 0 extends 1 & V
  ? [before: V, after: V]
  : [V] extends [Many<infer U>]
    ? { added: IdOf<U>[]; removed: IdOf<U>[] }
    : IsHidden<V> extends true
      ? [before: '[hidden]', after: '[hidden]']
      : [V] extends [Associated | ((...args: never[]) => void)]
        ? never
        : [before: V | null, after: V]

/** What `savedChanges` gives. */
export type SavedChanges<T> = Spelled<{
  [K in keyof T as K extends keyof Model | PrivateName ? never : K]?: SavedChange<T[K]>
}>

/** What the compiler calls a `#private` field of a type that it has inferred member by member. */
type PrivateName = `__#${string}`

/** A declaration file then lists the members. It cannot name a type that was inferred through `MemberTypes`. */
type Spelled<T> = T extends infer U ? { [K in keyof U]: U[K] } : never

type Json<V> = V extends bigint ? string : V extends readonly bigint[] ? string[] : V
export type RecordJson<T> = { [K in ShownName<T>]: Json<ValueOf<T, K>> }

export declare const HIDDEN: unique symbol

interface HiddenMark {
  readonly [HIDDEN]?: true
}

/** The type of a property with `@column({ hidden: true })`. It takes and gives a plain `V`. */
export type Hidden<V> = V extends null | undefined ? V : V & HiddenMark

type IsHidden<V> = 0 extends 1 & V
  ? false
  : string extends keyof NonNullable<V>
    ? false
    : typeof HIDDEN extends keyof NonNullable<V>
      ? true
      : false

/** A property's type, without the brand of `Hidden`. */
export type Plain<V> = IsHidden<V> extends true ? (V extends infer U & HiddenMark ? U : V) : V

/** The names of the columns that are not hidden. */
export type ShownName<T> = string extends keyof T
  ? string
  : { [K in ColumnName<T>]: IsHidden<ValueOf<T, K>> extends true ? never : K }[ColumnName<T>]
