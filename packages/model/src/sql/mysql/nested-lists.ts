import { sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { asValue, eb, type Select, selecting, sorted, VALUE } from '../kysely.ts'
import { isValueTerm, orderBy, type Term } from '../order.ts'
import { fromWhere, fullOrder, type LimitOffset, limitOf } from '../row-set.ts'
import type { SqlFragment, StatementBuilder } from '../statement-builder.ts'
import { applyDistinct, applyLimitInSubquery } from '../subquery.ts'
import { aggregatedArray } from './json-text.ts'

// Neither server lets an aggregate rely on the order of a subquery, so the aggregate sorts for itself. But group_concat
// sorts NULL as if it were 0 or ''. A value that may be NULL is therefore sorted first by whether it is. That cannot be
// done to raw SQL, which includes its direction, so each server has another way for it.

function termInAggregate(value: Sql, term: Term): Sql {
  const direction = sql.raw(term.descending ? ' desc' : '')
  if (!isValueTerm(term) || !term.value.column.info.nullable) return sql`${value}${direction}`
  const nullsFirst = term.nulls ? term.nulls === 'first' : !term.descending
  // MySQL makes a constant of IS NULL on a NOT NULL column. It drops that term, and gives its direction to a later one.
  return sql`(${value}) <=> null${sql.raw(nullsFirst ? ' desc' : '')}, ${value}${direction}`
}

/** An aggregate of JSON texts, as an array in the order of `terms`. Only MariaDB takes a limit, or a term in raw SQL. */
export function sortedAggregate(
  builder: StatementBuilder,
  terms: readonly Term[],
  limitOffset: LimitOffset | undefined,
): { readonly key: string; of(item: Sql): Sql } {
  const order = orderBy(builder, terms, { orderTerm: termInAggregate })
  // This limit cannot be a parameter.
  const limit = limitOffset ? ` limit ${limitOffset.offset ?? 0}, ${limitOffset.limit ?? 2 ** 32 - 1}` : ''
  return {
    key: order.key + limit,
    of(item) {
      const clauses = sql` order by ${sql.join(order.build())}${sql.raw(limit)}`
      // json_arrayagg knows NULL from 0, but has to parse every item.
      return terms.every(isValueTerm)
        ? aggregatedArray(item, clauses)
        : sql`concat(json_arrayagg(json_compact(${item})${clauses}))`
    },
  }
}

/** Aggregates the items of the rows within a limit, while all of the rows' tables are still in reach. */
type List = (
  builder: StatementBuilder,
  terms: readonly Term[],
  limitOffset: LimitOffset | undefined,
) => { readonly key: string; build(rows: Select, item: Sql): Select }

const inOneAggregate: List = (builder, terms, limitOffset) => {
  const { key, of } = sortedAggregate(builder, terms, limitOffset)
  return { key, build: (rows, item) => selecting(rows, [of(item)]) }
}

export const mariadbList = inOneAggregate

export const mysqlList: List = (builder, terms, limitOffset) => {
  if (!limitOffset && terms.every(isValueTerm)) return inOneAggregate(builder, terms, undefined)
  const order = orderBy(builder, terms)
  const limit = limitOffset && limitOf(builder, limitOffset)
  return {
    key: `${order.key}${limit?.key}`,
    build(rows, item) {
      const place = sql`row_number() over (order by ${sql.join(order.build())}) as joinery_place`
      const all = selecting(rows, [asValue(item), place])
      const items = limit ? limit.apply(sorted(all, order.build())) : all
      const from = eb.selectFrom(items.as('joinery_items')) as unknown as Select
      return selecting(from, [aggregatedArray(VALUE, sql` order by joinery_place`)])
    },
  }
}

export const nestedList =
  (listOf: List): QueryDialect['nestedList'] =>
  (builder, all, item, { needsItsTables }): SqlFragment<Sql> => {
    const rows = needsItsTables ? applyDistinct(builder, all) : applyLimitInSubquery(builder, all)
    const list = listOf(builder, fullOrder(rows), rows.limitOffset)
    const from = fromWhere(builder, rows)
    return {
      key: `list(${item.key}:${from.key}:${list.key})`,
      build: () => sql`${list.build(from.build(), item.build())}`,
    }
  }
