import { type AnyTables, andThen, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { SelectQueryBuilder } from 'kysely'
import { attempt } from '../attempt.ts'
import type { Field } from '../declare/definition.ts'
import { withSchemaNow } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { destroyAll } from '../record/destroying.ts'
import { Planner } from '../sql/planner.ts'
import { selectOf } from '../sql/select.ts'
import type {
  AssociationName,
  Average,
  ColumnName,
  Conditions,
  Id,
  IdOf,
  Ordering,
  Plucked,
  Preloaded,
  PreloadedAs,
  SomeColumns,
  SqlCondition,
  Sum,
  TargetOf,
  Updates,
  ValueOf,
} from '../types.ts'
import { readConditions, readCount, readKey, readOrders } from './arguments.ts'
import { inBatches } from './batches.ts'
import { average, count, countBy, extreme, sum } from './calculations.ts'
import { either, merged } from './combining.ts'
import { readPreloads, withAssociation } from './nesting.ts'
import { atMost, group, narrowed, negation, type Query } from './query.ts'
import { findRecord, readAny, readExists, readLast, readRecords, readValues, selectStep } from './reading.ts'
import { deleteAll, readAssignments, updateAll } from './writing.ts'

/** A callback that narrows the members of the association `K`. */
export type Refine<T, K, Row = unknown> = (
  members: Relation<TargetOf<ValueOf<T, K>>>,
) => Relation<TargetOf<ValueOf<T, K>>, Row>

/**
 * A query for records of `T`. It never changes: each method gives a new relation. Nothing runs until it is awaited, or
 * a method that gives a promise is called. `Row` is `T` with what has been preloaded.
 *
 *     const adults = await Person.where({ age: gte(18) }).order('name').limit(10)
 */
export class Relation<T extends Model, out Row = T> implements PromiseLike<Row[]>, AsyncIterable<Row> {
  readonly #query: Query | undefined

  /** @internal */
  constructor(query: Query | undefined) {
    this.#query = query
  }

  /** @internal */
  get query(): Query {
    return this.#query as Query
  }

  /** Keeps the rows that meet every condition: a value, a list, an operator, or a Kysely expression. */
  where(conditions: Conditions<T> | SqlCondition): Relation<T, Row> {
    return new Relation(filtered(this.query, conditions, 'where'))
  }

  /** Keeps the rows that do not meet all of the conditions. As in SQL, a comparison with NULL meets neither. */
  whereNot(conditions: Conditions<T> | SqlCondition): Relation<T, Row> {
    const { query } = this
    const parts = readConditions(query.model, conditions, 'whereNot')
    return new Relation(parts.length > 0 ? narrowed(query, negation(group('and', parts))) : query)
  }

  /** The rows that meet this relation's conditions or the other's. */
  or(other: Relation<T, unknown>): Relation<T, Row> {
    return new Relation(either(this.query, queryOf(other, 'or')))
  }

  /** Adds all that the other relation says. Where both have a condition on one column, the other's wins. */
  merge<Other>(other: Relation<T, Other>): Relation<T, Row & Other> {
    return new Relation(merged(this.query, queryOf(other, 'merge')))
  }

  /** Keeps the records that have a member in the association, or one that `refine` keeps. No record repeats. */
  whereHas<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Relation<T, Row> {
    return new Relation(withAssociation(this.query, association, refine, true))
  }

  /** Keeps the records that have no member in the association, or none that `refine` keeps. */
  whereMissing<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Relation<T, Row> {
    return new Relation(withAssociation(this.query, association, refine, false))
  }

  /** Sorts by `'name'` or `{ name: 'desc' }`, after any earlier order. The primary key settles ties. */
  order(...orderings: Ordering<T>[]): Relation<T, Row> {
    const { query } = this
    return new Relation({ ...query, orders: [...query.orders, ...readOrders(query.model, orderings)] })
  }

  /** Reads this many rows at most. `null` lifts the limit. */
  limit(count: number | null): Relation<T, Row> {
    return new Relation({ ...this.query, limit: count === null ? undefined : readCount(count, 'limit') })
  }

  /** Skips this many rows. */
  offset(count: number | null): Relation<T, Row> {
    return new Relation({ ...this.query, offset: count === null ? undefined : readCount(count, 'offset') })
  }

  /** Drops repeated records, and in `pluck` repeated values. */
  distinct(): Relation<T, Row> {
    return new Relation({ ...this.query, distinct: true })
  }

  /** Locks the rows that are read until the transaction ends. On SQLite a transaction has locked them already. */
  lock(): Relation<T, Row> {
    return new Relation({ ...this.query, lock: true })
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
    return new Relation({ ...query, preloads: [...query.preloads, ...readPreloads(query.model, args)] })
  }

  /** Reads the records. Awaiting the relation does the same. */
  toArray(): Promise<Row[]> {
    return run(() => readRecords(this.query))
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
    return inBatches(this.query) as AsyncIterator<Row>
  }

  /** The record with this primary key, or `RecordNotFound`. A composite key is an array. */
  find(id: Id | readonly Id[]): Promise<Row> {
    return run(() => {
      const { query } = this
      return findRecord(query, id, readKey(query.model, id, 'find'))
    })
  }

  /** A record that meets the conditions, or null. */
  findBy(conditions: Conditions<T> | SqlCondition): Promise<Row | null> {
    return run(() => readAny(filtered(this.query, conditions, 'findBy')))
  }

  /** The first record, by primary key unless ordered, or null. */
  first(): Promise<Row | null>
  /** The first `count` records. */
  first(count: number): Promise<Row[]>
  first(count?: number): Promise<Row | Row[] | null> {
    return run(() =>
      andThen(readRecords(atMost(this.query, countOf(count, 'first'))), (records) => oneOrAll(records, count)),
    )
  }

  /** The last record, by primary key unless ordered, or null. */
  last(): Promise<Row | null>
  /** The last `count` records, in the relation's order. */
  last(count: number): Promise<Row[]>
  last(count?: number): Promise<Row | Row[] | null> {
    return run(async () => oneOrAll(await readLast(this.query, countOf(count, 'last')), count))
  }

  /** The values of one column, or tuples of several, with no records made. */
  pluck<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names>[]> {
    return run(() => {
      const { query } = this
      return readValues(query, fieldsOf(query, columns, 'pluck'))
    })
  }

  /** `pluck` for the first row, or null. */
  pick<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names> | null> {
    return run(() => {
      const { query } = this
      return andThen(readValues(atMost(query, 1), fieldsOf(query, columns, 'pick')), (values) => values[0] ?? null)
    })
  }

  /** The primary keys. */
  ids(): Promise<IdOf<T>[]> {
    return run(() => readValues(this.query))
  }

  /** The number of rows that would be read, or of those where `column` is not NULL. */
  count(column?: ColumnName<T>): Promise<number> {
    return run(() => count(this.query, column === undefined ? undefined : this.query.model.field(column, 'count')))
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
    return run(() => {
      const { query } = this
      if (which.length === 0) return readExists(query)
      const [given] = which
      if (
        isPlainObject(given) ||
        typeof given === 'function' ||
        (typeof given === 'object' && given && 'toOperationNode' in given)
      ) {
        return readExists(filtered(query, given, 'exists'))
      }
      return readExists(narrowed(query, { is: 'key', values: readKey(query.model, given, 'exists') }), { given })
    })
  }

  /** Sets columns in exactly the rows that would be read, with no validation, hook or timestamp. Gives their number. */
  updateAll(values: Updates<T>): Promise<number> {
    return run(() => {
      const { query } = this
      return updateAll(query, readAssignments(query, values))
    })
  }

  /** Deletes exactly the rows that would be read, with no hook, and leaves their links. Gives their number. */
  deleteAll(...none: never[]): Promise<number> {
    return run(() => deleteAll(unconditional(this.query, none, 'deleteAll')))
  }

  /** Destroys each record that would be read, all or nothing, and gives them. */
  destroyAll(...none: never[]): Promise<Row[]> {
    return run(() => destroyAll(unconditional(this.query, none, 'destroyAll')))
  }

  /** The statement that reads the records. */
  toSql(): { sql: string; parameters: unknown[] } {
    const { query } = this
    const { statement, parameters } = withSchemaNow(query.model, (view) =>
      selectStep(new Planner(view), view.mapping(query.model), query),
    )
    return { sql: statement.sql, parameters: [...parameters] }
  }

  /** The same as a Kysely builder, to go on from. It gives plain rows, as `db.kysely` does. */
  toKysely(): SelectQueryBuilder<AnyTables, string, Record<string, unknown>> {
    const { query } = this
    return withSchemaNow(query.model, (view) =>
      selectOf(new Planner(view, true), view.mapping(query.model), query).build(),
    )
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Relation<${this.query.model.name}> (await it to read the records)`
  }
}

/** The catalog decides what a query gives, so its result takes the type that the declarations promise. */
export const run = <R>(work: () => unknown): Promise<R> => attempt(work) as Promise<R>

const filtered = (query: Query, conditions: unknown, call: string): Query =>
  narrowed(query, ...readConditions(query.model, conditions, call))

export const countOf = (count: unknown, call: string): number => (count === undefined ? 1 : readCount(count, call))
export const oneOrAll = (records: Model[], count: unknown): unknown =>
  count === undefined ? (records[0] ?? null) : records

function queryOf(relation: unknown, call: string): Query {
  if (relation instanceof Relation) return relation.query
  throw new InvalidArgument(
    `${call} needs a relation, such as Person.where(…), but got ${show(relation)}. Do not await it first.`,
  )
}

export function fieldsOf({ model }: Query, names: readonly unknown[], call: string): Field[] {
  if (names.length === 0) throw new InvalidArgument(`${model.name}.${call} got no column. Name one or more.`)
  return names.map((name) => model.field(name, call))
}

function over<R>(
  relation: { query: Query },
  name: unknown,
  call: string,
  calculate: (query: Query, field: Field) => unknown,
): Promise<R> {
  return run(() => calculate(relation.query, relation.query.model.field(name, call)))
}

// Other ORMs take conditions here. To ignore them would delete every row.
function unconditional(query: Query, args: readonly unknown[], call: string): Query {
  if (args.length === 0) return query
  throw new InvalidArgument(
    `${query.model.name}.${call} takes no arguments. Narrow the rows first: where(…).${call}().`,
  )
}
