import { checkOptions, InvalidArgument, show } from '@joinery/database'
import type { Definition } from '../declarations/definition.ts'
import { both } from '../query/combining.ts'
import { Computed, type Expression, type RowExpression, type RowName } from '../query/computed.ts'
import {
  type Condition,
  group,
  narrowed,
  negation,
  type Order,
  type Query,
  queryWith,
  unscope,
} from '../query/query.ts'
import { isSql } from '../sql/kysely.ts'
import type { AssociationName, Ordering, SqlCondition } from '../types/models.ts'
import type { Computing, Narrows, Of, OrderByValue, Refine, ValueConditions, ValueTest } from '../types/values.ts'
import { heldQuery, readConditions, readCount, readDirection, readOrders, readTest } from './arguments.ts'
import { type Wrap, withAssociation } from './callbacks.ts'

/** Makes the relations and rows that callbacks are given. They are passed in, since their classes import this file. */
export interface Makers {
  readonly relation: Wrap
  row(row: RowName): object
}

/** What a callback computes for a row. */
export function readValue(model: Definition, callback: unknown, call: string, makers: Makers): RowExpression {
  const row = { model }
  if (typeof callback !== 'function')
    return { row, expression: { is: 'column', row, field: model.field(callback, call) } }
  return { row, expression: expressionOf(callback(makers.row(row)), call) }
}

export function expressionOf(value: unknown, call: string, name?: string): Expression {
  if (value instanceof Computed) return value.expression
  if (isSql(value)) return { is: 'sql', sql: value }
  const subject = `${call}'s callback${name === undefined ? '' : `, for ${show(name)},`}`
  const remedy =
    value instanceof Narrowing
      ? 'End the association in select, pluck, pick, count or exists.'
      : "Give a value of the row, or sql`…`. An association's column is pick('…')."
  throw new InvalidArgument(`${subject} gave ${value instanceof Narrowing ? 'rows' : show(value)}. ${remedy}`)
}

function conditionsOf(
  model: Definition,
  [first, ...rest]: readonly unknown[],
  call: string,
  makers: Makers,
): Condition[] {
  if (rest.length === 0 || typeof first !== 'function') return readConditions(model, first, call)
  const test = readTest(rest[0], { call, model, field: { name: '(a value)', hidden: false } })
  return [{ is: 'value', value: readValue(model, first, call, makers), test }]
}

export const withConditions = (query: Query, args: readonly unknown[], makers: Makers): Query =>
  narrowed(query, ...conditionsOf(query.model, args, 'where', makers))

export function withoutMatches(query: Query, args: readonly unknown[], makers: Makers): Query {
  const parts = conditionsOf(query.model, args, 'whereNot', makers)
  return parts.length > 0 ? narrowed(query, negation(group('and', parts))) : query
}

function ordersOf(model: Definition, args: readonly unknown[], makers: Makers): Order[] {
  const [first, direction = 'asc'] = args
  if (typeof first !== 'function' || args.length > 2) return readOrders(model, args)
  return [{ value: readValue(model, first, 'order', makers), ...readDirection(direction, model, '(a value)') }]
}

export const withOrder = (query: Query, args: readonly unknown[], makers: Makers): Query =>
  queryWith(query, { orders: [...query.orders, ...ordersOf(query.model, args, makers)] })

export const withNewOrder = (query: Query, args: readonly unknown[], makers: Makers): Query =>
  withOrder(queryWith(query, { orders: [], reordered: true }), args, makers)

export const countOrNone = (count: unknown, call: string): number | undefined =>
  count === null ? undefined : readCount(count, call)

export function queryOf(relation: unknown, call: string): Query {
  const query = heldQuery(relation)
  if (query && !query.selected) return query
  throw new InvalidArgument(
    `${call} needs a relation, such as Person.where(…), but got ${show(relation)}. Do not await it first.`,
  )
}

export const withAll = (query: Query, relations: readonly unknown[]): Query =>
  relations.reduce<Query>((left, right) => both(left, queryOf(right, 'and')), query)

/** A relation's ways to narrow and sort, for a selection and for an association inside a callback. */
export abstract class Narrowing<T, Self> implements Narrows<T, Self> {
  /** @internal */
  readonly query: Query
  /** @internal */
  protected readonly makers: Makers

  /** @internal */
  constructor(query: Query, makers: Makers) {
    this.query = query
    this.makers = makers
  }

  /** @internal */
  protected abstract with(query: Query): Self

  where<V>(value: Computing<T, V>, test: NoInfer<ValueTest<V>>): Self
  where(conditions: ValueConditions<T> | SqlCondition): Self
  where(...args: unknown[]): Self {
    return this.with(withConditions(this.query, args, this.makers))
  }

  whereNot<V>(value: Computing<T, V>, test: NoInfer<ValueTest<V>>): Self
  whereNot(conditions: ValueConditions<T> | SqlCondition): Self
  whereNot(...args: unknown[]): Self {
    return this.with(withoutMatches(this.query, args, this.makers))
  }

  whereHas<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Self {
    return this.with(withAssociation(this.query, association, refine, 'whereHas', this.makers.relation))
  }

  whereMissing<K extends AssociationName<T>>(association: K, refine?: Refine<T, K>): Self {
    return this.with(withAssociation(this.query, association, refine, 'whereMissing', this.makers.relation))
  }

  and(...relations: Of<T>[]): Self {
    return this.with(withAll(this.query, relations))
  }

  order<First = never>(...args: OrderByValue<T, First>): Self
  order(...orderings: Ordering<T>[]): Self
  order(...args: unknown[]): Self {
    return this.with(withOrder(this.query, args, this.makers))
  }

  reorder<First = never>(...args: OrderByValue<T, First>): Self
  reorder(...orderings: Ordering<T>[]): Self
  reorder(...args: unknown[]): Self {
    return this.with(withNewOrder(this.query, args, this.makers))
  }

  limit(count: number | null): Self {
    return this.with(queryWith(this.query, { limit: countOrNone(count, 'limit') }))
  }

  offset(count: number | null): Self {
    return this.with(queryWith(this.query, { offset: countOrNone(count, 'offset') }))
  }

  unscoped(): Self {
    return this.with(unscope(this.query, 'access'))
  }

  withDeleted(): Self {
    return this.with(unscope(this.query, 'visibility'))
  }

  distinct(): Self {
    return this.with(queryWith(this.query, { distinct: true }))
  }
}

export function withLock(query: Query, options: { skipLocked?: unknown; noWait?: unknown } = {}): Query {
  const call = `${query.model.name}.lock`
  checkOptions(call, options, ['skipLocked', 'noWait'])
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && typeof value !== 'boolean')
      throw new InvalidArgument(`${call} got ${show(value)} for ${name}. Pass true or false.`)
  }
  const { skipLocked, noWait } = options
  if (skipLocked && noWait)
    throw new InvalidArgument(`${call} cannot both skip a locked row and fail on it. Pass skipLocked or noWait.`)
  return queryWith(query, { lock: skipLocked ? 'skipLocked' : noWait ? 'noWait' : true })
}
