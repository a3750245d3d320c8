// biome-ignore-all lint/complexity/noThisInStatic: `this` is the user's subclass

import { definitionOf } from '../declarations/registry.ts'
import { allOf } from '../query/query.ts'
import type {
  AssociationName,
  Average,
  ColumnName,
  Conditions,
  Id,
  IdOf,
  ModelClass,
  Ordering,
  Plucked,
  Preloaded,
  PreloadedAs,
  SomeColumns,
  SqlCondition,
  Sum,
  Updates,
  ValueOf,
} from '../types/models.ts'
import type { Computing, OrderByValue, Refine, ValueTest, Where } from '../types/values.ts'
import { all } from './all.ts'
import { attempt } from './attempt.ts'
import type { Model } from './model.ts'
import { type Loose, OverridableStatics } from './overridable-statics.ts'
import { Relation } from './relation.ts'

/** With `T` in both places, a call inside `merge(…)` would take `T` for unknown, and lose the types of its conditions. */
type Start<T extends Model> = Relation<T, NoInfer<T>>

/** The callback is `Loose`, so that an override which takes only conditions or columns still compiles. */
type Callback<T, V> = Loose<T, Computing<T, V>>

/** Lets a model's class stand for all of its records: each method here is that of `all()`. */
export class Queryable extends OverridableStatics {
  /** A relation over every record. */
  static all<T extends Model>(this: ModelClass<T>): Relation<T> {
    return new Relation(allOf(definitionOf(this)))
  }

  /** Keeps the rows where a value that the callback computes meets the test. */
  static where<T extends Model, V>(this: ModelClass<T>, value: Callback<T, V>, test: NoInfer<ValueTest<V>>): Start<T>
  /** Keeps the rows that meet every condition. */
  static where<T extends Model>(this: ModelClass<T>, conditions: Where<T>): Start<T>
  static where(this: ModelClass, ...args: unknown[]): unknown {
    return all(this).where(...(args as [never]))
  }

  static whereNot<T extends Model, V>(this: ModelClass<T>, value: Callback<T, V>, test: NoInfer<ValueTest<V>>): Start<T>
  /** Keeps the rows that do not meet all of the conditions. */
  static whereNot<T extends Model>(this: ModelClass<T>, conditions: Where<T>): Start<T>
  static whereNot(this: ModelClass, ...args: unknown[]): unknown {
    return all(this).whereNot(...(args as [never]))
  }

  /** Starts from another relation. */
  static merge<T extends Model, Row>(this: ModelClass<T>, other: Relation<T, Row>): Relation<T, T & Row> {
    return all(this).merge(other)
  }

  /** All rows, as `all().or(other)` gives. */
  static or<T extends Model>(this: ModelClass<T>, other: Relation<T, unknown>): Relation<T> {
    return all(this).or(other)
  }

  /** Keeps the records that have a member in the association. */
  static whereHas<T extends Model, K extends AssociationName<T>>(
    this: ModelClass<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T> {
    return all(this).whereHas(association, refine)
  }

  /** Keeps the records that have no member in the association. */
  static whereMissing<T extends Model, K extends AssociationName<T>>(
    this: ModelClass<T>,
    association: K,
    refine?: Refine<T, K>,
  ): Relation<T> {
    return all(this).whereMissing(association, refine)
  }

  /** Sorts by a value that the callback computes. */
  static order<T extends Model, First = never>(
    this: ModelClass<T>,
    ...args: Loose<T, OrderByValue<T, First>>
  ): Relation<T>
  /** Sorts by `'name'` or `{ name: 'desc' }`. */
  static order<T extends Model>(this: ModelClass<T>, ...orderings: Ordering<T>[]): Relation<T>
  static order(this: ModelClass, ...args: unknown[]): unknown {
    return all(this).order(...(args as never[]))
  }

  /** Reads this many rows at most. */
  static limit<T extends Model>(this: ModelClass<T>, count: number | null): Relation<T> {
    return all(this).limit(count)
  }

  /** Skips this many rows. */
  static offset<T extends Model>(this: ModelClass<T>, count: number | null): Relation<T> {
    return all(this).offset(count)
  }

  /** Drops repeated values in `pluck`. */
  static distinct<T extends Model>(this: ModelClass<T>): Relation<T> {
    return all(this).distinct()
  }

  /** Locks the rows that are read until the transaction ends. For options, say `all().lock(…)`. */
  static lock<T extends Model>(this: ModelClass<T>, ...options: never[]): Relation<T> {
    // Typed options would break a released override, and JavaScript that passes some must not be ignored.
    return all(this).lock(...options)
  }

  /** Loads an association with the records, narrowed by `refine`. */
  static preload<T extends Model, K extends AssociationName<T>, Member>(
    this: ModelClass<T>,
    association: K,
    refine: Refine<T, K, Member>,
  ): Relation<T, T & PreloadedAs<T, K, Member>>
  /** Loads associations with the records. */
  static preload<T extends Model, K extends AssociationName<T>>(
    this: ModelClass<T>,
    ...associations: K[]
  ): Relation<T, T & Preloaded<T, K>>
  static preload(this: ModelClass, ...args: unknown[]): Relation<Model, unknown> {
    return all(this).preload(...(args as never[]))
  }

  /** The first record by primary key, or null. */
  static first<T extends Model>(this: ModelClass<T>): Promise<T | null>
  /** The first `count` records. */
  static first<T extends Model>(this: ModelClass<T>, count: number): Promise<T[]>
  static first(this: ModelClass, count?: number): Promise<unknown> {
    return attempt(() => all(this).first(count as number))
  }

  /** The last record by primary key, or null. */
  static last<T extends Model>(this: ModelClass<T>): Promise<T | null>
  /** The last `count` records. */
  static last<T extends Model>(this: ModelClass<T>, count: number): Promise<T[]>
  static last(this: ModelClass, count?: number): Promise<unknown> {
    return attempt(() => all(this).last(count as number))
  }

  /** Reads every record. */
  static toArray<T extends Model>(this: ModelClass<T>): Promise<T[]> {
    return attempt(() => all(this).toArray())
  }

  /** The record with this primary key, or `RecordNotFound`. */
  static find<T extends Model>(this: ModelClass<T>, id: Id | readonly Id[]): Promise<T> {
    return attempt(() => all(this).find(id))
  }

  /** A record that meets the conditions, or null. */
  static findBy<T extends Model>(this: ModelClass<T>, conditions: Conditions<T> | SqlCondition): Promise<T | null> {
    return attempt(() => all(this).findBy(conditions))
  }

  /** The values of one column, or tuples of several. */
  static pluck<T extends Model, const Names extends SomeColumns<T>>(
    this: ModelClass<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names>[]> {
    return attempt(() => all(this).pluck(...columns))
  }

  /** `pluck` for the first row, or null. */
  static pick<T extends Model, const Names extends SomeColumns<T>>(
    this: ModelClass<T>,
    ...columns: Names
  ): Promise<Plucked<T, Names> | null> {
    return attempt(() => all(this).pick(...columns))
  }

  /** The primary keys. */
  static ids<T extends Model>(this: ModelClass<T>): Promise<IdOf<T>[]> {
    return attempt(() => all(this).ids())
  }

  /** The number of rows, or of those where `column` is not NULL. */
  static count<T extends Model>(this: ModelClass<T>, column?: ColumnName<T>): Promise<number> {
    return attempt(() => all(this).count(column))
  }

  /** The number of rows for each value of a column. */
  static countBy<T extends Model, K extends ColumnName<T>>(
    this: ModelClass<T>,
    column: K,
  ): Promise<Map<ValueOf<T, K>, number>> {
    return attempt(() => all(this).countBy(column))
  }

  /** The sum of a column. */
  static sum<T extends Model, K extends ColumnName<T>>(this: ModelClass<T>, column: K): Promise<Sum<ValueOf<T, K>>> {
    return attempt(() => all(this).sum(column))
  }

  /** The mean of a column, or null. */
  static average<T extends Model, K extends ColumnName<T>>(
    this: ModelClass<T>,
    column: K,
  ): Promise<Average<ValueOf<T, K>>> {
    return attempt(() => all(this).average(column))
  }

  /** The least value of a column, or null. */
  static minimum<T extends Model, K extends ColumnName<T>>(
    this: ModelClass<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null> {
    return attempt(() => all(this).minimum(column))
  }

  /** The greatest value of a column, or null. */
  static maximum<T extends Model, K extends ColumnName<T>>(
    this: ModelClass<T>,
    column: K,
  ): Promise<ValueOf<T, K> | null> {
    return attempt(() => all(this).maximum(column))
  }

  /** Whether there is any row, one with this key, or one that meets these conditions. */
  static exists<T extends Model>(
    this: ModelClass<T>,
    ...which: [] | [idOrConditions: Id | readonly Id[] | Conditions<T> | SqlCondition]
  ): Promise<boolean> {
    return attempt(() => all(this).exists(...which))
  }

  /** Sets columns in every row, with no validation, hook or timestamp. */
  static updateAll<T extends Model>(this: ModelClass<T>, values: Updates<T>): Promise<number> {
    return attempt(() => all(this).updateAll(values))
  }

  /** Deletes every row, with no hook. */
  static deleteAll<T extends Model>(this: ModelClass<T>, ...none: never[]): Promise<number> {
    return attempt(() => all(this).deleteAll(...none))
  }

  /** Destroys every record. */
  static destroyAll<T extends Model>(this: ModelClass<T>, ...none: never[]): Promise<T[]> {
    return attempt(() => all(this).destroyAll(...none))
  }

  /** The statement that reads every record. */
  static toSql<T extends Model>(this: ModelClass<T>): ReturnType<Relation<T>['toSql']> {
    return all(this).toSql()
  }

  /** The query for every record, as a Kysely builder. */
  static toKysely<T extends Model>(this: ModelClass<T>): ReturnType<Relation<T>['toKysely']> {
    return all(this).toKysely()
  }
}
