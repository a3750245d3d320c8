import { type AnyTables, type Awaitable, andThen, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { SelectQueryBuilder } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { mappingOf, withSchemaNow } from '../mapping/schema-view.ts'
import { recount } from '../plugins/parents/recount.ts'
import { purge, restore } from '../plugins/soft-delete.ts'
import { either, merged } from '../query/combining.ts'
import { selectedColumns } from '../query/computed.ts'
import { atMost, narrowed, type Query, queryWith, unscope } from '../query/query.ts'
import { average, count, countBy, extreme, sum } from '../reading/calculations.ts'
import { preloadOnto } from '../reading/preloads.ts'
import { checkKeyLength, readAny, readRecords } from '../reading/records.ts'
import { readExists, readValues } from '../reading/values.ts'
import { unload, unloadIfOver } from '../records/loaded-members.ts'
import { inDatabaseOfAll } from '../records/record-database.ts'
import { builderFor } from '../sql/builder-for.ts'
import { rowsOf } from '../sql/members.ts'
import { selectOf } from '../sql/select.ts'
import type {
  AssociationName,
  Attributes,
  Average,
  ColumnName,
  Conditions,
  Id,
  IdOf,
  NestedAttributes,
  Ordering,
  Plucked,
  Preloaded,
  PreloadedAs,
  ShownName,
  SomeColumns,
  SqlCondition,
  Sum,
  Updates,
  ValueOf,
} from '../types/models.ts'
import type {
  Chosen,
  ColumnsAndValues,
  Computing,
  CursorOptions,
  CursorPage,
  MODEL,
  NameOrCallback,
  NumberedPage,
  Of,
  OrderByValue,
  PageOptions,
  Refine,
  Selectable,
  Totals,
  Values,
  ValueTest,
  Where,
} from '../types/values.ts'
import { deleteAll, updateAll } from '../writing/bulk-change.ts'
import { destroyAll } from '../writing/destroy.ts'
import { type Aggregated, type Aggregation, Grouping } from './aggregation.ts'
import { fieldsOf, readKey } from './arguments.ts'
import { readPreloads, withAssociation } from './callbacks.ts'
import { buildFrom, createFrom, findOrCreateFrom } from './creating.ts'
import { attemptQuery, inDatabaseOfQuery, iterate, withCurrentRun } from './in-database.ts'
import type { Model } from './model.ts'
import {
  countOrNone,
  type Makers,
  queryOf,
  withAll,
  withConditions,
  withLock,
  withNewOrder,
  withOrder,
  withoutMatches,
} from './narrowing.ts'
import { rowValues } from './row-values.ts'
import { paginate, readSelected } from './select-arguments.ts'
import { Selection } from './selection.ts'
import { filteredBy, findByOrFail, findIn, firstIn, lastIn, sqlOf } from './terminals.ts'

/**
 * A query for records of `T`. It never changes: each method gives a new relation. Nothing runs until it is awaited, or
 * a method that gives a promise is called. `Row` is `T` with what has been preloaded.
 *
 *     const adults = await Person.where({ age: gte(18) }).order('name').limit(10)
 */
export class Relation<T extends Model, out Row = T> implements PromiseLike<Row[]>, AsyncIterable<Row> {
  declare readonly [MODEL]: T
  readonly #query: Query | undefined

  /** @internal */
  constructor(query: Query | undefined) {
    this.#query = query && withCurrentRun(query)
  }

  /** @internal */
  get query(): Query {
    return this.#query as Query
  }

  /** Keeps the rows where a value that the callback computes meets the test. */
  where<U, V>(this: Of<U>, value: Computing<U, V>, test: NoInfer<ValueTest<V>>): Relation<T, Row>
  /** Keeps the rows that meet every condition: a value, a list, an operator, a relation, or a Kysely expression. */
  where(conditions: Where<T>): Relation<T, Row>
  where(...args: unknown[]): Relation<T, Row> {
    return new Relation(withConditions(this.query, args, MAKERS))
  }

  whereNot<U, V>(this: Of<U>, value: Computing<U, V>, test: NoInfer<ValueTest<V>>): Relation<T, Row>
  /** Keeps the rows that do not meet all of the conditions. As in SQL, a comparison with NULL meets neither. */
  whereNot(conditions: Where<T>): Relation<T, Row>
  whereNot(...args: unknown[]): Relation<T, Row> {
    return new Relation(withoutMatches(this.query, args, MAKERS))
  }

  /** Like `merge`, but every condition of each holds. It is how scopes combine. */
  and(...relations: Of<T>[]): Relation<T, Row> {
    return new Relation(withAll(this.query, relations))
  }

  /** The rows that meet this relation's conditions or the other's. */
  or(other: Relation<T, unknown>): Relation<T, Row> {
    return inDatabaseOfQuery(this.query, (query) => new Relation(either(query, queryOf(other, 'or'))))
  }

  /** Adds all that the other relation says. Where both have a condition on one column, the other's wins. */
  merge<Other>(other: Relation<T, Other>): Relation<T, Row & Other> {
    return new Relation(merged(this.query, queryOf(other, 'merge')))
  }

  /** Keeps the records that have a member in the association, or one that `refine` keeps. No record repeats. */
  whereHas<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Relation<T, Row> {
    return new Relation(withAssociation(this.query, association, refine, 'whereHas', relationOf))
  }

  /** Keeps the records that have no member in the association, or none that `refine` keeps. */
  whereMissing<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Relation<T, Row> {
    return new Relation(withAssociation(this.query, association, refine, 'whereMissing', relationOf))
  }

  /** Sorts by a value that the callback computes, after any earlier order. */
  order<U, First = never>(this: Of<U>, ...args: OrderByValue<U, First>): Relation<T, Row>
  /** Sorts by `'name'` or `{ name: 'desc' }`, after any earlier order. The primary key breaks ties. */
  order(...orderings: Ordering<T>[]): Relation<T, Row>
  order(...args: unknown[]): Relation<T, Row> {
    return new Relation(withOrder(this.query, args, MAKERS))
  }

  reorder<U, First = never>(this: Of<U>, ...args: OrderByValue<U, First>): Relation<T, Row>
  /** Replaces the order, an association's included. */
  reorder(...orderings: Ordering<T>[]): Relation<T, Row>
  reorder(...args: unknown[]): Relation<T, Row> {
    return new Relation(withNewOrder(this.query, args, MAKERS))
  }

  /** Reads this many rows at most. `null` removes the limit. */
  limit(count: number | null): Relation<T, Row> {
    return new Relation(queryWith(this.query, { limit: countOrNone(count, 'limit') }))
  }

  /** Skips this many rows. */
  offset(count: number | null): Relation<T, Row> {
    return new Relation(queryWith(this.query, { offset: countOrNone(count, 'offset') }))
  }

  /** Drops repeated records, and in `pluck` repeated values. */
  distinct(): Relation<T, Row> {
    return new Relation(queryWith(this.query, { distinct: true }))
  }

  /** Skips this model's `scope`, and nothing else. */
  unscoped(): Relation<T, Row> {
    return new Relation(unscope(this.query, 'access'))
  }

  /** Shows this model's soft-deleted rows too. */
  withDeleted(): Relation<T, Row> {
    return new Relation(unscope(this.query, 'visibility'))
  }

  /**
   * Locks the rows that are read until the transaction ends. A row that another transaction has locked is waited for,
   * left out with `skipLocked`, or an error with `noWait`. On SQLite a transaction has locked all rows already.
   */
  lock(options?: { skipLocked?: boolean; noWait?: boolean }): Relation<T, Row> {
    return new Relation(withLock(this.query, options))
  }

  /** Loads an association with the records, narrowed by `refine`. A limit there counts for each record. */
  preload<K extends AssociationName<T>, Member>(
    association: K,
    refine: Refine<T, K, Member>,
  ): Relation<T, Row & PreloadedAs<T, K, Member>>
  /** Loads associations with the records, in a fixed number of statements, and gives them `.records` or `.record`. */
  preload<K extends AssociationName<T>>(...associations: K[]): Relation<T, Row & Preloaded<T, K>>
  preload(...args: unknown[]): Relation<T, unknown> {
    const { query } = this
    return new Relation(
      queryWith(query, { preloads: [...query.preloads, ...readPreloads(query.model, args, relationOf)] }),
    )
  }

  /** Does the preloads for records in hand, and gives them. */
  onto<R extends T>(records: readonly R[]): Promise<(R & Row)[]>
  onto<R extends T>(record: R): Promise<R & Row>
  async onto(given: unknown): Promise<unknown> {
    const { query } = this
    const records = [given].flat()
    const stranger = records.findIndex((record) => !query.model.owns(record))
    if (stranger >= 0)
      throw new InvalidArgument(
        `onto got ${show(records[stranger])}, which is not a ${query.model.name}. Pass its records.`,
      )
    await inDatabaseOfQuery(query, () =>
      inDatabaseOfAll('onto', records as Model[], () => preloadOnto(records as Model[], query.preloads)),
    )
    return given
  }

  /** Plain objects of these columns, and of the values that a last callback computes. `'*'` is all but hidden ones. */
  select<
    U,
    K extends Selectable<U> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(this: Of<U>, ...args: ColumnsAndValues<U, K, M, Names, Last>): Selection<U, Chosen<U, K, M>>
  select<U, K extends Selectable<U>>(this: Of<U>, ...columns: K[]): Selection<U, Chosen<U, K>>
  select(...args: unknown[]): unknown {
    return selectionIn(this.query, args, 'select')
  }

  /** `select('*')`, less these columns. */
  omit<
    U,
    K extends ColumnName<U> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(this: Of<U>, ...args: ColumnsAndValues<U, K, M, Names, Last>): Selection<U, Chosen<U, Exclude<ShownName<U>, K>, M>>
  omit<U, K extends ColumnName<U> = never>(
    this: Of<U>,
    ...columns: K[]
  ): Selection<U, Chosen<U, Exclude<ShownName<U>, K>>>
  omit(...args: unknown[]): unknown {
    return selectionIn(this.query, args, 'omit')
  }

  /** Groups the rows by these columns, and by the values that a last callback computes. */
  group<
    U,
    K extends ColumnName<U> = never,
    M extends Values = never,
    Names extends string = never,
    Last extends NameOrCallback = never,
  >(this: Of<U>, ...args: ColumnsAndValues<U, K, M, Names, Last>): Grouping<U, Chosen<U, K, M>>
  group<U, K extends ColumnName<U>>(this: Of<U>, ...columns: K[]): Grouping<U, Chosen<U, K>>
  group(...args: unknown[]): unknown {
    const { query } = this
    return new Grouping(query, readSelected(query.model, args, 'group', MAKERS), MAKERS)
  }

  /** Aggregates of all the rows, as a list of one row. */
  aggregate<U, M extends Values>(this: Of<U>, totals: (group: Totals<U>) => M): Aggregation<Aggregated<unknown, M>>
  aggregate(totals: (group: Totals<unknown>) => Values): unknown {
    const { query } = this
    return new Grouping(query, selectedColumns(query.model, []), MAKERS).aggregate(totals)
  }

  /** Reads the records. Awaiting the relation does the same. */
  toArray(): Promise<Row[]> {
    return attemptQuery(this, (query) => readRecords(query))
  }

  // biome-ignore lint/suspicious/noThenProperty: awaiting a relation is how it is read
  then<A = Row[], B = never>(
    onRead?: ((records: Row[]) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.toArray().then(onRead, onError)
  }

  /** Reads the records in batches, so that memory stays flat however many there are. */
  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return iterate(this.query) as AsyncIterator<Row>
  }

  /** The record with this primary key, or `RecordNotFound`. A composite key is an array. */
  find(id: Id | readonly Id[]): Promise<Row> {
    return attemptQuery(this, (query) => findIn(query, id))
  }

  /** A record that meets the conditions, or null. */
  findBy(conditions: Conditions<T> | SqlCondition): Promise<Row | null> {
    return attemptQuery(this, (query) => readAny(filteredBy(query, conditions, 'findBy')))
  }

  /** A record that meets the conditions, or `RecordNotFound`. */
  findByOrFail(conditions: Conditions<T> | SqlCondition): Promise<Row> {
    return attemptQuery(this, (query) => findByOrFail(query, conditions))
  }

  /** One page by its number, and how many rows there are in all. */
  paginate(options: PageOptions): Promise<NumberedPage<Row>>
  /** The page after a cursor, and the cursor of the next. It is exact under ties, and as rows come and go. */
  paginate(options: CursorOptions): Promise<CursorPage<Row>>
  paginate(options: unknown): Promise<unknown> {
    return attemptQuery(this, (query) => paginate(query, options))
  }

  /** The first record, by primary key unless ordered, or null. */
  first(): Promise<Row | null>
  /** The first `count` records. */
  first(count: number): Promise<Row[]>
  first(count?: number): Promise<Row | Row[] | null> {
    return attemptQuery(this, (query) => firstIn(query, count))
  }

  /** The last record, by primary key unless ordered, or null. */
  last(): Promise<Row | null>
  /** The last `count` records, in the relation's order. */
  last(count: number): Promise<Row[]>
  last(count?: number): Promise<Row | Row[] | null> {
    return attemptQuery(this, (query) => lastIn(query, count))
  }

  /** The values of one column, or tuples of several, with no records made. */
  pluck<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names>[]> {
    return attemptQuery(this, (query) => readValues(query, fieldsOf(query, columns, 'pluck')))
  }

  /** `pluck` for the first row, or null. */
  pick<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names> | null> {
    return attemptQuery(this, (query) =>
      andThen(readValues(atMost(query, 1), fieldsOf(query, columns, 'pick')), (values) => values[0] ?? null),
    )
  }

  /** The primary keys. */
  ids(): Promise<IdOf<T>[]> {
    return attemptQuery(this, (query) => readValues(query))
  }

  /** The number of rows that would be read, or of those where `column` is not NULL. */
  count(column?: ColumnName<T>): Promise<number> {
    return attemptQuery(this, (query) =>
      count(query, column === undefined ? undefined : query.model.field(column, 'count')),
    )
  }

  /** The number of rows for each value of a column. */
  countBy<K extends ColumnName<T>>(column: K): Promise<Map<ValueOf<T, K>, number>> {
    return over(this, column, 'countBy', countBy)
  }

  /** The sum of a column, in the column's type. It is zero when there are no rows. */
  sum<K extends ColumnName<T>>(column: K): Promise<Sum<ValueOf<T, K>>> {
    return over(this, column, 'sum', sum)
  }

  /** The mean of a column: a number, or text for a decimal. It is null when there are no rows. */
  average<K extends ColumnName<T>>(column: K): Promise<Average<ValueOf<T, K>>> {
    return over(this, column, 'average', average)
  }

  /** The least value of a column, or null. */
  minimum<K extends ColumnName<T>>(column: K): Promise<ValueOf<T, K> | null> {
    return over(this, column, 'minimum', (query, field) => extreme(query, field, 'minimum'))
  }

  /** The greatest value of a column, or null. */
  maximum<K extends ColumnName<T>>(column: K): Promise<ValueOf<T, K> | null> {
    return over(this, column, 'maximum', (query, field) => extreme(query, field, 'maximum'))
  }

  /** Whether there is any row, one with this primary key, or one that meets these conditions. */
  exists(...which: [] | [idOrConditions: Id | readonly Id[] | Conditions<T> | SqlCondition]): Promise<boolean> {
    return attemptQuery(this, (query) => {
      if (which.length === 0) return readExists(query)
      const [given] = which
      if (
        isPlainObject(given) ||
        typeof given === 'function' ||
        (typeof given === 'object' && given && 'toOperationNode' in given)
      ) {
        return readExists(filteredBy(query, given, 'exists'))
      }
      const values = readKey(query.model, given, 'exists')
      return andThen(mappingOf(query.model), (mapping) => {
        checkKeyLength(mapping, given)
        return readExists(narrowed(query, { is: 'key', values }))
      })
    })
  }

  /**
   * A new record, not saved, with the relation's equalities as defaults. From a collection, it is saved and linked by the
   * owner's next `save()`.
   */
  build(attributes?: NestedAttributes<T>): T {
    return inDatabaseOfQuery(this.query, (query) => buildFrom(query, attributes)) as T
  }

  /** A new record, saved, with the relation's equalities as defaults. From a collection, it is linked too. */
  create(attributes?: NestedAttributes<T>): Promise<T> {
    return attemptQuery(this, (query) => createFrom(query, attributes))
  }

  /** The relation's record with these values. If there is none, it does what `create` does. */
  findOrCreateBy(attributes: Attributes<T>): Promise<T> {
    return attemptQuery(this, (query) => findOrCreateFrom(query, attributes))
  }

  /** Sets columns in exactly the rows that would be read, with no validation, hook or timestamp. Gives their number. */
  updateAll(values: Updates<T>): Promise<number> {
    return attemptQuery(this, (query) => unloading(query, updateAll(query, values)))
  }

  /** Deletes exactly the rows that would be read, with no hook, and leaves their links. Gives their number. */
  deleteAll(...none: never[]): Promise<number> {
    return attemptQuery(this, (query) => unloading(query, deleteAll(unconditional(query, none, 'deleteAll'))))
  }

  /** Destroys each record that would be read, all or nothing, and gives them. */
  destroyAll(...none: never[]): Promise<Row[]> {
    return attemptQuery(this, (query) => unloading(query, destroyAll(unconditional(query, none, 'destroyAll'))))
  }

  /** Destroys for good those of the rows that are soft-deleted, all or nothing, and gives them. Live ones stay. */
  purge(...none: never[]): Promise<T[]> {
    return attemptQuery(this, (query) => purge(unconditional(query, none, 'purge')))
  }

  /** Undoes the soft deletion of its rows, and of the dependents that went with each, all or nothing. Gives the records. */
  restore(...none: never[]): Promise<T[]> {
    return attemptQuery(this, (query) => unloading(query, restore(unconditional(query, none, 'restore'))))
  }

  /** Sets the `counterCache` of an association from its rows, as is needed after raw SQL. Gives how many counts were wrong. */
  recount(association: AssociationName<T>): Promise<number> {
    return attemptQuery(this, (query) => unloading(query, recount(query, association)))
  }

  /** The statement that reads the records. */
  toSql(): { sql: string; parameters: unknown[] } {
    return inDatabaseOfQuery(this.query, sqlOf)
  }

  /** The query as a Kysely builder, to build on. It gives plain rows, as `db.kysely` does. */
  toKysely(): SelectQueryBuilder<AnyTables, string, Record<string, unknown>> {
    return inDatabaseOfQuery(this.query, (query) =>
      withSchemaNow(query.model, (view) => {
        const builder = builderFor(view, { inline: true })
        const select = selectOf(builder, rowsOf(builder, query), { lock: query.lock })
        if (!builder.isRecursive || !builder.dialect.truncatesRecursion) return select.build()
        throw new InvalidArgument(
          `toKysely cannot give this query of ${query.model.name}: it reads a recursive association, which MariaDB would cut short without an error. Use toSql, or read the ids first.`,
        )
      }),
    )
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Relation<${this.query.model.name}> (await it to read the records)`
  }
}

export const relationOf = (query: Query): Relation<Model> => new Relation(query)

const MAKERS: Makers = { relation: relationOf, row: (row) => rowValues(row, MAKERS) }

function selectionIn(query: Query, args: readonly unknown[], call: 'select' | 'omit'): Selection<Model, unknown> {
  return new Selection(
    queryWith(withCurrentRun(query), { preloads: [], selected: readSelected(query.model, args, call, MAKERS) }),
    MAKERS,
  )
}

/** After a bulk write through a collection, what its owner has loaded from that table may be wrong. */
const unloading = <R>({ source, model }: Query, write: Awaitable<R>): Awaitable<R> =>
  andThen(write, (result) => {
    if (!source?.owner) return result
    unload(source.owner, source.membership.association)
    for (const association of modelOf(source.owner).allAssociations) {
      if (association.kind !== 'belongsTo') unloadIfOver(source.owner, association, model.table)
    }
    return result
  })

function over<R>(
  relation: { query: Query },
  name: unknown,
  call: string,
  calculate: (query: Query, field: Field) => unknown,
): Promise<R> {
  return attemptQuery(relation, (query) => calculate(query, query.model.field(name, call)))
}

// Other ORMs take conditions here. Ignoring them would delete every row.
function unconditional(query: Query, args: readonly unknown[], call: string): Query {
  if (args.length === 0) return query
  throw new InvalidArgument(
    `${query.model.name}.${call} takes no arguments. Narrow the rows first: where(…).${call}().`,
  )
}
