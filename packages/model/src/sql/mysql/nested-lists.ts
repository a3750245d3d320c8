import { sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { asValue, eb, type Select, selecting, sorted, VALUE } from '../kysely.ts'
import { orderBy } from '../order.ts'
import { fromWhere, fullOrder, type LimitOffset, limitOf } from '../row-set.ts'
import type { SqlFragment, StatementBuilder } from '../statement-builder.ts'
import { applyDistinct, applyLimitInSubquery } from '../subquery.ts'
import { aggregatedArray } from './json-text.ts'

/** Aggregates the items of the rows within a limit, while all of the rows' tables are still in reach. */
type LimitedList = (
  builder: StatementBuilder,
  limitOffset: LimitOffset,
) => { readonly key: string; build(rows: Select, item: Sql, order: Sql[]): Select }

export const limitInSubquery: LimitedList = (builder, limitOffset) => {
  const limit = limitOf(builder, limitOffset)
  return {
    key: limit.key,
    build(rows, item, order) {
      const place = sql`row_number() over (order by ${sql.join(order)}) as joinery_place`
      const items = limit.apply(sorted(selecting(rows, [asValue(item), place]), order))
      const from = eb.selectFrom(items.as('joinery_items')) as unknown as Select
      return selecting(from, [aggregatedArray(VALUE, [sql`joinery_place`])])
    },
  }
}

export const limitInAggregate: LimitedList = (_builder, limitOffset) => ({
  key: `:${limitOffset.limit}:${limitOffset.offset}`,
  build: (rows, item, order) => selecting(rows, [aggregatedArray(item, order, limitOffset)]),
})

/** Neither server lets an aggregate rely on the order of a subquery, so the aggregate sorts for itself. */
export const nestedList =
  (limitedList: LimitedList): QueryDialect['nestedList'] =>
  (builder, all, item, { needsItsTables }): SqlFragment<Sql> => {
    const rows = needsItsTables ? applyDistinct(builder, all) : applyLimitInSubquery(builder, all)
    const order = orderBy(builder, fullOrder(rows))
    const from = fromWhere(builder, rows)
    const limited = rows.limitOffset && limitedList(builder, rows.limitOffset)
    return {
      key: `list(${item.key}:${from.key}:${order.key}${limited?.key})`,
      build() {
        const [select, value, terms] = [from.build(), item.build(), order.build()]
        return sql`${limited?.build(select, value, terms) ?? selecting(select, [aggregatedArray(value, terms)])}`
      },
    }
  }
