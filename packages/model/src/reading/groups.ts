import type { Awaitable } from '@joinery/database'
import { sql } from 'kysely'
import { objectMaker } from '../mapping/compiled-functions.ts'
import type { Expression, Selected } from '../query/computed.ts'
import type { Order, Query, Sql } from '../query/query.ts'
import { comparison, joined, negated } from '../sql/comparisons.ts'
import { eb, type Predicate, type Select, selecting, sorted } from '../sql/kysely.ts'
import { buildAll, derivedFrom, keyOfAll, type Operand } from '../sql/operand.ts'
import { ascending, operandIn, orderBy } from '../sql/order.ts'
import { outputOf, valueOutput } from '../sql/outputs.ts'
import { fromWhere, type LimitOffset, limitOf } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { applyLimitInSubquery } from '../sql/subquery.ts'
import type { NumberedPage } from '../types/values.ts'
import { offsetOf, withTotal } from './pages.ts'
import { decoderFor } from './results.ts'
import { kindOf, readRows } from './statement.ts'

/** Describes a GROUP BY over a query's rows, and its aggregates. */
export interface Groups {
  readonly query: Query
  readonly keys: Selected
  readonly aggregates: readonly Expression[]
  /** The names of the keys, then of the aggregates. `tests` and `orders` refer to them by index. */
  readonly names: readonly string[]
  readonly tests: readonly {
    readonly tests: readonly (readonly [index: number, test: unknown])[]
    readonly wanted: boolean
  }[]
  readonly orders: readonly (Pick<Order, 'descending' | 'nulls'> & { readonly index: number })[]
  readonly limitOffset: LimitOffset
}

const named = (values: readonly SqlFragment<Sql>[], prefix: string): Sql[] =>
  values.map((value, at) => sql`${value.build()} as ${sql.id(prefix + at)}`)

// Nests three queries: the values of each row, then the groups, then the wanted groups. No expression is written twice,
// because a database takes two copies for different expressions if they have parameters.
function readGroupsAs(
  result: 'rows' | 'count',
  { query, keys, aggregates, names, tests, orders, limitOffset }: Groups,
): Awaitable<unknown[]> {
  return readRows(query, (builder, all) => {
    const { dialect, view } = builder
    const rows = applyLimitInSubquery(builder, all)
    const { mapping } = rows
    const inputs: Operand[] = []
    const input = (value: Operand): Operand => ({
      ...value,
      isTest: false,
      key: `in${inputs.push(value)}`,
      ...idIn('joinery_rows', 'v', inputs.length - 1),
    })
    const by = keys.expressions.map((expression) => {
      const value = operandIn(builder, mapping, { row: keys.row, expression })
      const { kind, array } = value.column.info
      const key = (): Sql => dialect.comparable(value.build(), value.column)
      // JSON's null is read as NULL is, so the two are one group.
      const orNull = (): Sql => sql`nullif(${key()}, ${dialect.comparable(sql`'null'`, value.column)})`
      return input({ ...value, build: kind === 'json' && !array ? orNull : key })
    })
    const grouped: StatementBuilder['grouped'] = {
      distinct: query.distinct,
      input(of) {
        // A row's value cannot depend on an aggregate of its group.
        builder.grouped = undefined
        const value = operandIn(builder, mapping, of)
        builder.grouped = grouped
        return input(value)
      },
    }
    builder.grouped = grouped
    const values = [...by, ...aggregates.map((expression) => builder.operand(expression))]
    const outputs = [
      ...by.map((value) => valueOutput(builder, value, { inJson: false })),
      ...aggregates.map((expression) => outputOf(builder, expression)),
    ]
    builder.grouped = undefined

    const outer = values.map((value, at) => ({
      ...value,
      ...idIn('joinery_groups', 'v', at),
      key: `group${at}`,
      isTest: false,
      subject: names[at],
      column: derivedFrom(value.column),
    }))
    const where = tests.map(({ tests: parts, wanted }) => {
      const make = (): SqlFragment<Predicate> =>
        joined(
          'and',
          parts.map(([index, test]) => comparison(builder, outer[index], test)),
        )
      return wanted ? make() : negated(builder, make)
    })
    const order = orderBy(builder, [
      ...orders.map(({ index, ...term }) => ({ ...term, value: outer[index] })),
      ...outer.slice(0, by.length).map(ascending),
    ])
    const [from, limit] = [fromWhere(builder, rows), limitOf(builder, limitOffset)]
    const shape = `${keyOfAll(inputs)}:${keyOfAll(values)}:${keyOfAll(outputs)}`
    const build = (): Select => {
      const each = selecting(from.build(), [sql`1 as one`, ...named(inputs, 'v')])
      const aggregated = selecting(eb.selectFrom(each.as('joinery_rows')) as unknown as Select, [
        ...named(values, 'v'),
        ...named(outputs, 'o'),
      ])
      const groups = by.length > 0 ? aggregated.groupBy(buildAll(by)) : aggregated
      const wanted = where.reduce(
        (kept, part) => kept.where(part.build()),
        view.db.kysely.selectFrom(groups.as('joinery_groups')) as unknown as Select,
      )
      if (result === 'count') return selecting(wanted, [eb.fn.countAll()])
      return limit.apply(
        sorted(
          selecting(
            wanted,
            outputs.map((_, at) => sql.id(`o${at}`)),
          ),
          order.build(),
        ),
      )
    }
    const key = `aggregates ${result} ${by.length}:${shape}:${from.key}:${keyOfAll(where)}${order.key}${limit.key}`
    const kind = kindOf(query)
    const step = builder.build(mapping.statements, kind + key, { kind, exact: true }, build)
    if (result === 'count') return { step, finish: (found) => found.map(([count]) => Number(count)), needsAnswer: true }
    const decode = decoderFor(step, JSON.stringify(names), () =>
      objectMaker(
        names,
        outputs.map((output) => output.decoder()),
      ),
    )
    return {
      step,
      finish: (found) => found.map(decode),
      needsAnswer: by.length === 0,
    }
  })
}

export const readGroups = (groups: Groups): Awaitable<unknown[]> => readGroupsAs('rows', groups)

/** The page of that number, counted from 1, and how many groups there are in all. */
export const pageOfGroups = (groups: Groups, size: number, page: number): Promise<NumberedPage<unknown>> =>
  withTotal(
    () => readGroups({ ...groups, limitOffset: { limit: size, offset: offsetOf(size, page) } }),
    async () => (await readGroupsAs('count', groups))[0] as number,
  )

const idIn = (alias: string, prefix: string, at: number): Pick<Operand, 'build'> => ({
  build: () => sql.id(alias, prefix + at),
})
