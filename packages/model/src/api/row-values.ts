import { checkOptions, InvalidArgument, show } from '@joinery/database'
import { type OperationNode, ValueNode } from 'kysely'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import {
  type AggregateFunction,
  Computed,
  type Metric,
  type Nested,
  type RowExpression,
  type RowName,
  type Selected,
  selectedColumns,
  type TimeUnit,
} from '../query/computed.ts'
import { membershipOf, membersOf } from '../query/membership.ts'
import { detached } from '../query/operators.ts'
import { allOf, atMost, type Condition, isNarrowed, type MemberQuery, type Query, queryWith } from '../query/query.ts'
import { isSql } from '../sql/kysely.ts'
import { fieldsOf } from './arguments.ts'
import { withAssociation } from './callbacks.ts'
import type { Model } from './model.ts'
import { type Makers, Narrowing, readValue, withConditions, withoutMatches } from './narrowing.ts'
import { readSelected } from './select-arguments.ts'

const TIME_UNITS: readonly unknown[] = ['day', 'week', 'month', 'year']

/** What the type `Value` is at run time. */
class RowValue extends Computed {
  get expressionType(): undefined {
    return undefined
  }

  // The `sql` tag asks for this at once, before the catalog is known. The statement builder finds the value in it
  // later.
  toOperationNode(): OperationNode {
    return ValueNode.create(this)
  }

  at(key: unknown): RowValue {
    const isKey =
      typeof key === 'string'
        ? !key.includes('\0') && key.isWellFormed()
        : Number.isInteger(key) && Math.abs(key as number) < 2 ** 31
    if (!isKey) throw new InvalidArgument(`at() got ${show(key)}. Pass a key as text, or an index as a whole number.`)
    const { expression } = this
    const keys = [...(expression.is === 'at' ? expression.keys : []), key as string]
    return new RowValue({ is: 'at', of: expression.is === 'at' ? expression.of : expression, keys })
  }

  includes(item: unknown): RowValue {
    if (item !== undefined && !isSql(item))
      return new RowValue({ is: 'includes', of: this.expression, item: detached(item) })
    throw new InvalidArgument('includes() got no plain value. Pass the item to look for.')
  }

  startOf(unit: TimeUnit): RowValue {
    if (TIME_UNITS.includes(unit)) return new RowValue({ is: 'startOf', of: this.expression, unit })
    throw new InvalidArgument(`startOf() got ${show(unit)}. Pass 'day', 'week', 'month' or 'year'.`)
  }

  distanceTo(vector: unknown, metric: Metric): RowValue {
    if (!Array.isArray(vector)) throw new InvalidArgument(`distanceTo() got ${show(vector)}. Pass an array of numbers.`)
    if (metric !== 'cosine' && metric !== 'euclidean')
      throw new InvalidArgument(`distanceTo() got ${show(metric)} for its metric. Pass 'cosine' or 'euclidean'.`)
    return new RowValue({ is: 'distance', of: this.expression, to: [...vector], metric })
  }

  [Symbol.toPrimitive](): never {
    throw new InvalidArgument(
      'A row in a callback has no values yet, so JavaScript cannot compute with them. Use the sql tag.',
    )
  }
}

const AGGREGATES = ['count', 'sum', 'minimum', 'maximum', 'average'] as const

/** The rows that an aggregate is of: an association's members, or those of a group that meet the filter. */
interface AggregatedRows {
  readonly model: Definition
  readonly over: Nested | undefined
  readonly filter: readonly Condition[]
}

function aggregateValue(
  name: AggregateFunction,
  { model, over, filter }: AggregatedRows,
  [value, options]: readonly unknown[],
  makers: Makers,
): RowValue {
  checkOptions(`${name}()`, options, ['distinct'])
  const { distinct } = (options ?? {}) as { distinct?: unknown }
  if (distinct !== undefined && typeof distinct !== 'boolean')
    throw new InvalidArgument(`${name}()'s distinct is ${show(distinct)}. Pass true or false.`)
  const countsRows = name === 'count' && value === undefined && !distinct
  const each = countsRows ? undefined : readValue(model, value, name, makers)
  const row = each?.row ?? { model }
  const of: RowExpression | undefined =
    filter.length > 0 ? { row, expression: { is: 'when', row, conditions: filter, of: each?.expression } } : each
  // With a filter, a count of rows counts one constant, which the relation's `distinct()` must not fold into a single value.
  return new RowValue({ is: 'aggregate', function: name, over, of, distinct: countsRows ? false : distinct })
}

/** What the type `GroupTotals` is at run time. The conditions of `rows` pick the rows of a group that count. */
function totalsOf(rows: Query, makers: Makers): object {
  const aggregated = { model: rows.model, over: undefined, filter: rows.conditions }
  const byAssociation = (call: 'whereHas' | 'whereMissing') => (association: unknown, refine: unknown) =>
    totalsOf(withAssociation(rows, association, refine, call, makers.relation), makers)
  return {
    ...Object.fromEntries(
      AGGREGATES.map((name) => [name, (...args: unknown[]) => aggregateValue(name, aggregated, args, makers)]),
    ),
    where: (...args: unknown[]) => totalsOf(withConditions(rows, args, makers), makers),
    whereNot: (...args: unknown[]) => totalsOf(withoutMatches(rows, args, makers), makers),
    whereHas: byAssociation('whereHas'),
    whereMissing: byAssociation('whereMissing'),
  }
}

/** What the callback of `aggregate` is given. */
export const groupAggregates = (model: Definition, makers: Makers): object => totalsOf(allOf(model), makers)

/** What the types `CollectionOf` and `ReferenceOf` are at run time. */
class RowMembers extends Narrowing<Model, RowMembers> {
  readonly #row: RowName

  constructor(row: RowName, query: Query, makers: Makers) {
    super(query, makers)
    this.#row = row
  }

  static {
    for (const name of AGGREGATES) {
      Reflect.set(RowMembers.prototype, name, function (this: RowMembers, ...args: unknown[]) {
        const { query, makers } = this
        return aggregateValue(name, { model: query.model, over: this.#over(query), filter: [] }, args, makers)
      })
    }
  }

  exists(): RowValue {
    return new RowValue({ is: 'exists', over: this.#over(this.query) })
  }

  pick(...values: unknown[]): RowValue {
    return this.#ending('first', this.#values(values, 'pick'))
  }

  pluck(...values: unknown[]): RowValue {
    return this.#ending('list', this.#values(values, 'pluck'))
  }

  select(...args: unknown[]): RowValue {
    return this.#objects(readSelected(this.query.model, args, 'select', this.makers))
  }

  omit(...args: unknown[]): RowValue {
    return this.#objects(readSelected(this.query.model, args, 'omit', this.makers))
  }

  protected override with(query: Query): RowMembers {
    return new RowMembers(this.#row, query, this.makers)
  }

  #values(values: readonly unknown[], call: string): Selected {
    const { query, makers } = this
    if (values.length !== 1) return selectedColumns(query.model, fieldsOf(query, values, call))
    const { row, expression } = readValue(query.model, values[0], call, makers)
    return { row, expressions: [expression], names: undefined }
  }

  #objects(selected: Selected): RowValue {
    return this.#ending(this.query.source?.membership.association.isCollection ? 'list' : 'first', selected)
  }

  #ending(is: 'list' | 'first', selected: Selected): RowValue {
    const { query } = this
    const required = query.source?.membership.association.options.required === true && !isNarrowed(query)
    return new RowValue({
      is,
      over: this.#over(queryWith(is === 'first' ? atMost(query, 1) : query, { selected })),
      required,
    })
  }

  #over(query: Query): Nested {
    return { row: this.#row, query: query as MemberQuery }
  }
}

const ROW = Symbol('row')
const prototypes = new WeakMap<Definition, object>()

/** What the type `RowOf` is at run time. */
export function rowValues(row: RowName, makers: Makers): object {
  const { model } = row
  let prototype = prototypes.get(model)
  if (!prototype) {
    prototype = Object.create(null) as object
    const define = (name: string, get: (own: RowName) => unknown): unknown =>
      Reflect.defineProperty(prototype as object, name, {
        get(this: { [ROW]: RowName }) {
          return get(this[ROW])
        },
      })
    for (const field of model.columns.values())
      define(field.name, (own) => new RowValue({ is: 'column', row: own, field }))
    for (const association of model.allAssociations)
      define(association.name, (own) => new RowMembers(own, membersIn(association), makers))
    prototypes.set(model, prototype)
  }
  return Object.assign(Object.create(prototype), { [ROW]: row })
}

function membersIn(association: Association): MemberQuery {
  if (!association.foreignType) return queryWith(membersOf(membershipOf(association)), { preloads: [], lock: false })
  throw new InvalidArgument(
    `${association.label} is polymorphic, so one statement cannot follow it. Preload it, or declare its two columns and select those.`,
  )
}
