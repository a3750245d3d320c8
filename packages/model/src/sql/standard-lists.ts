import type { Sql } from '../query/query.ts'
import type { QueryDialect } from './dialect.ts'
import type { Select } from './kysely.ts'
import { isInIndexOrder } from './row-set.ts'
import { selectOf } from './select.ts'
import { applyLimitInSubquery } from './subquery.ts'

/**
 * Nested lists for a database whose aggregates get the rows of a lone subquery in that subquery's order. `aggregate`
 * gives the `VALUE` column of `items` as a JSON array.
 */
export const listOfSubquery =
  (aggregate: (items: Select, options: { areJson: boolean }) => Sql): QueryDialect['nestedList'] =>
  (builder, all, item, { needsItsTables, isStored, areJson }) => {
    // The limit is applied first, so that no JSON is made for rows that it drops.
    const rows = needsItsTables || (isStored && isInIndexOrder(all)) ? all : applyLimitInSubquery(builder, all)
    // Rows that a subquery has sorted for its limit keep that order, so a second ORDER BY would only sort them again.
    const unordered = all.limitOffset !== undefined && !all.owner?.many
    const items = selectOf(builder, rows, { values: [item], named: true, unordered })
    return { key: `list(${items.key})`, build: () => aggregate(items.build(), { areJson }) }
  }
