import { ConfigurationError, Database, type TransactionOptions } from '@joinery/database'
import { currentDatabaseOf, definitionOf } from '../declarations/registry.ts'
import { Stateful } from '../mapping/snapshot.ts'
import type {
  AssociationName,
  Attributes,
  ColumnName,
  Conditions,
  ModelClass,
  NestedAttributes,
  ShownName,
  SqlCondition,
} from '../types/models.ts'
import type {
  Chosen,
  ColumnsAndValues,
  CursorOptions,
  CursorPage,
  NameOrCallback,
  NumberedPage,
  Of,
  PageOptions,
  Selectable,
  Values,
} from '../types/values.ts'
import { createAll } from '../writing/create-all.ts'
import { findOrCreateAll } from '../writing/find-or-create.ts'
import { all } from './all.ts'
import { attempt } from './attempt.ts'
import type { Model } from './model.ts'
import { Relation } from './relation.ts'
import type { Selection } from './selection.ts'

// A program may have static methods of these names, with any signature, and must go on compiling. To compare the two,
// the compiler takes each `T` here for `any`, so `Loose` lets any signature pass. It does that only for a method
// with several signatures, so each has two. Inherited from a mapped type, they also need no `override`.

// biome-ignore lint/suspicious/noExplicitAny: only `any` is assignable both ways, and no call ever sees it
export type Loose<T, X> = 0 extends 1 & T ? any : X

interface Statics {
  /** Plain objects of these columns, and of the values that a last callback computes. `'*'` is all but hidden ones. */
  select<
    T extends Model,
    K extends Selectable<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(this: Own<T>, ...args: Loose<T, ColumnsAndValues<T, K, M, Names, Last>>): Loose<T, Selection<T, Chosen<T, K, M>>>
  select<T extends Model, K extends Selectable<T>>(
    this: Own<T>,
    ...columns: Loose<T, K[]>
  ): Loose<T, Selection<T, Chosen<T, K>>>
  /** `select('*')`, less these columns. */
  omit<
    T extends Model,
    K extends ColumnName<T> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(
    this: Own<T>,
    ...args: Loose<T, ColumnsAndValues<T, K, M, Names, Last>>
  ): Loose<T, Selection<T, Chosen<T, Exclude<ShownName<T>, K>, M>>>
  omit<T extends Model, K extends ColumnName<T> = never>(
    this: Own<T>,
    ...columns: Loose<T, K[]>
  ): Loose<T, Selection<T, Chosen<T, Exclude<ShownName<T>, K>>>>
  /** One page by its number, and how many rows there are in all. */
  paginate<T extends Model>(this: Own<T>, ...args: Loose<T, [options: PageOptions]>): Loose<T, Promise<NumberedPage<T>>>
  /** The page after a cursor, and the cursor of the next. */
  paginate<T extends Model>(this: Own<T>, ...args: Loose<T, [options: CursorOptions]>): Loose<T, Promise<CursorPage<T>>>
  and<T extends Model>(this: Own<T>, ...args: Loose<T, [relation: Of<NoInfer<T>>]>): Loose<T, Relation<T>>
  /** The rows that every one of the relations keeps. */
  and<T extends Model>(this: Own<T>, ...relations: Loose<T, Of<NoInfer<T>>[]>): Loose<T, Relation<T>>
  findByOrFail<T extends Model>(this: Own<T>, ...args: Loose<T, [condition: SqlCondition]>): Loose<T, Promise<T>>
  /** A record that meets the conditions, or `RecordNotFound`. */
  findByOrFail<T extends Model>(this: Own<T>, ...args: Loose<T, [conditions: Conditions<T>]>): Loose<T, Promise<T>>
  unscoped<T extends Model>(this: Own<T>, ...args: Loose<T, []>): Loose<T, Relation<T>>
  /** Skips this model's `scope`, and nothing else. */
  unscoped<T extends Model>(this: Own<T>, ...args: Loose<T, [none?: never]>): Loose<T, Relation<T>>
  withDeleted<T extends Model>(this: Own<T>, ...args: Loose<T, []>): Loose<T, Relation<T>>
  /** Shows soft-deleted rows too. */
  withDeleted<T extends Model>(this: Own<T>, ...args: Loose<T, [none?: never]>): Loose<T, Relation<T>>
  createAll<T extends Model>(this: Own<T>, ...args: Loose<T, [rows: Attributes<T>[]]>): Loose<T, Promise<T[]>>
  /** New records, validated and with hooks, all or nothing. They are inserted together where no hook is in the way. */
  createAll<T extends Model>(
    this: Own<T>,
    ...args: Loose<T, [rows: readonly NestedAttributes<T>[]]>
  ): Loose<T, Promise<T[]>>
  findOrCreateAll<T extends Model>(
    this: Own<T>,
    ...args: Loose<T, [rows: readonly Attributes<T>[]]>
  ): Loose<T, Promise<T[]>>
  /** A record for each row, in order: found by the properties `by`, or by all that are given, or else created. */
  findOrCreateAll<T extends Model>(
    this: Own<T>,
    ...args: Loose<T, [rows: readonly Attributes<T>[], options?: { by?: By<T> | readonly By<T>[] }]>
  ): Loose<T, Promise<T[]>>
  transaction<T extends Model, R>(
    this: Own<T>,
    ...args: Loose<T, [work: () => R | PromiseLike<R>]>
  ): Loose<T, Promise<R>>
  /** `transaction` of the model's database. */
  transaction<T extends Model, R>(
    this: Own<T>,
    ...args: Loose<T, [work: () => R | PromiseLike<R>, options?: TransactionOptions]>
  ): Loose<T, Promise<R>>
}

type By<T> = ColumnName<T> | AssociationName<T>
type Name = (typeof NARROWING | typeof READING)[number] | 'createAll' | 'findOrCreateAll' | 'transaction'
type Own<T extends Model> = Loose<T, ModelClass<T>>

class Base extends Stateful {}

const NARROWING = ['select', 'omit', 'and', 'unscoped', 'withDeleted'] as const
const READING = ['paginate', 'findByOrFail'] as const

function define(name: string, value: (this: ModelClass, ...args: never[]) => unknown): void {
  Object.defineProperty(Base, name, { value, writable: true, configurable: true })
}

for (const name of NARROWING) {
  define(name, function (...args) {
    return Reflect.apply(Relation.prototype[name], all(this), args)
  })
}
for (const name of READING) {
  define(name, function (...args) {
    return attempt(() => Reflect.apply(Relation.prototype[name], all(this), args))
  })
}

define('createAll', function (rows) {
  return attempt(() => createAll(definitionOf(this), rows))
})
define('findOrCreateAll', function (rows, options) {
  return attempt(() => findOrCreateAll(all(this).query, rows, options))
})
define('transaction', function (work, options) {
  // An abstract base class has a database too.
  const db = currentDatabaseOf(this)
  if (db) return Database.transactionOfModel(db, work, options)
  return Promise.reject(
    new ConfigurationError(
      `${Reflect.get(this, 'name')} has no database. Call Model.use(await connect(url)) first, or begin the transaction inside db.run(…).`,
    ),
  )
})

/** The static methods that give way to a model's own. */
export const OverridableStatics = Base as unknown as (new () => Stateful) & { [K in Name]: Statics[K] }
