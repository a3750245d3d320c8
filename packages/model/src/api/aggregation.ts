import { checkOptions, didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Selected } from '../query/computed.ts'
import type { Query } from '../query/query.ts'
import { type Groups, pageOfGroups, readGroups } from '../reading/groups.ts'
import type { SortDirection, Test } from '../types/models.ts'
import type { GroupTotals, NumberedPage, PageOptions, ResultOf, Values } from '../types/values.ts'
import { readDirection, readTest } from './arguments.ts'
import { attemptQuery, withCurrentRun } from './in-database.ts'
import { countOrNone, type Makers } from './narrowing.ts'
import { groupAggregates } from './row-values.ts'
import { readExpressions, readPage } from './select-arguments.ts'

/** Rows in groups, made by `group`. `aggregate` says what is wanted of each. */
export class Grouping<T, Keys> {
  readonly #query: Query
  readonly #keys: Selected
  readonly #makers: Makers

  /** @internal */
  constructor(query: Query, keys: Selected, makers: Makers) {
    this.#query = query
    this.#keys = keys
    this.#makers = makers
  }

  aggregate<M extends Values>(totals: (group: GroupTotals<T>) => M): Aggregation<Aggregated<Keys, M>> {
    if (typeof totals !== 'function')
      throw new InvalidArgument(`aggregate got ${show(totals)}. Pass a callback such as (g) => ({ rows: g.count() }).`)
    const [query, keys] = [this.#query, this.#keys]
    const expressions = readExpressions(
      totals(groupAggregates(query.model, this.#makers) as GroupTotals<T>),
      'aggregate',
    )
    const names = [...(keys.names ?? []), ...expressions.map(([name]) => name)]
    if (names.length === 0 || new Set(names).size < names.length) {
      throw new InvalidArgument(
        `aggregate on ${query.model.name} needs a name of its own for each total, and got ${show(names)}. Rename one.`,
      )
    }
    const limitOffset = { limit: undefined, offset: undefined }
    return new Aggregation({
      query,
      keys,
      aggregates: expressions.map(([, expression]) => expression),
      names,
      tests: [],
      orders: [],
      limitOffset,
    })
  }
}

export type Aggregated<Keys, M> = {
  -readonly [K in keyof Keys | keyof M]: K extends keyof M ? ResultOf<M[K]> : Keys[K & keyof Keys]
} & {}

type GroupConditions<Row> = { [K in keyof Row]?: Test<Row[K]> }

/** One row for each group, in the order of their keys unless ordered. Its methods apply to the groups. */
export class Aggregation<Row> implements PromiseLike<Row[]> {
  readonly #groups: Groups

  /** @internal */
  constructor(groups: Groups) {
    this.#groups = { ...groups, query: withCurrentRun(groups.query) }
  }

  where(conditions: GroupConditions<Row>): Aggregation<Row> {
    return this.#tested(conditions, 'where')
  }

  whereNot(conditions: GroupConditions<Row>): Aggregation<Row> {
    return this.#tested(conditions, 'whereNot')
  }

  order(...orderings: ((keyof Row & string) | { [K in keyof Row]?: SortDirection })[]): Aggregation<Row> {
    const { query, orders } = this.#groups
    const entries = orderings.flatMap((ordering): [unknown, unknown][] =>
      isPlainObject(ordering) ? Object.entries(ordering) : [[ordering, 'asc']],
    )
    const more = entries.map(([name, direction]) => ({
      index: this.#indexOf(name, 'order'),
      ...readDirection(direction, query.model, `${name}`),
    }))
    return this.#with({ orders: [...orders, ...more] })
  }

  limit(count: number | null): Aggregation<Row> {
    return this.#with({ limitOffset: { ...this.#groups.limitOffset, limit: countOrNone(count, 'limit') } })
  }

  offset(count: number | null): Aggregation<Row> {
    return this.#with({ limitOffset: { ...this.#groups.limitOffset, offset: countOrNone(count, 'offset') } })
  }

  async first(): Promise<Row | null> {
    const [first] = await this.limit(Math.min(this.#groups.limitOffset.limit ?? 1, 1))
    return first ?? null
  }

  /** One page of the groups, by its number, and how many groups there are in all. */
  paginate(options: PageOptions): Promise<NumberedPage<Row>> {
    return attemptQuery(this.#groups, (query) => {
      const { limitOffset } = this.#groups
      const subject = `paginate on groups of ${query.model.name}`
      checkOptions(subject, options ?? null, ['size', 'page', 'maxSize'])
      const isLimited = (limitOffset.limit ?? limitOffset.offset) !== undefined
      return pageOfGroups(this.#groups, ...readPage(subject, options, isLimited))
    })
  }

  toArray(): Promise<Row[]> {
    return attemptQuery(this.#groups, () => readGroups(this.#groups))
  }

  // biome-ignore lint/suspicious/noThenProperty: awaiting it is how it is read
  then<A = Row[], B = never>(
    onRead?: ((rows: Row[]) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.toArray().then(onRead, onError)
  }

  #tested(conditions: unknown, call: 'where' | 'whereNot'): Aggregation<Row> {
    const wanted = call === 'where'
    if (!isPlainObject(conditions))
      throw new InvalidArgument(`${call} on groups got ${show(conditions)}. Pass conditions such as { rows: gt(1) }.`)
    const { model } = this.#groups.query
    const tests = Object.entries(conditions).map(
      ([name, test]) =>
        [this.#indexOf(name, call), readTest(test, { call, model, field: { name, hidden: false } })] as const,
    )
    return tests.length === 0 ? this : this.#with({ tests: [...this.#groups.tests, { tests, wanted }] })
  }

  #indexOf(name: unknown, call: string): number {
    const { names } = this.#groups
    if (names.includes(name as string)) return names.indexOf(name as string)
    throw new InvalidArgument(`${call} got ${show(name)}, which the groups do not have.${didYouMean(`${name}`, names)}`)
  }

  #with(change: Partial<Groups>): Aggregation<Row> {
    return new Aggregation({ ...this.#groups, ...change })
  }
}
