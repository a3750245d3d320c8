import { sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { asValue, type Predicate, selecting, sorted, VALUE } from '../kysely.ts'
import { orderBy, type ValueTerm } from '../order.ts'
import { applyWhere, fromWhere, limitOf, type RowSet, rowsWith } from '../row-set.ts'
import type { StatementBuilder } from '../statement-builder.ts'
import { indexOrder, rowsWanted, withOwnerFirst } from './index-order.ts'
import { upToLastWanted } from './last-wanted.ts'

// A limit ends a scan early only if one index gives the whole order. `order by created_at desc, id` has two directions,
// so the servers would read and sort every row. The first values of `created_at` are therefore read by themselves, and
// only the rows that have one of them are sorted:
//
//   select … from (select distinct … from (select created_at … order by created_at desc limit 20) …) as firsts
//   straight_join posts where posts.created_at <=> firsts.created_at order by created_at desc, id limit 20

/** Keeps the rows whose value for `term` is among those of the first rows in its order. */
function joinedToFirsts(builder: StatementBuilder, rows: RowSet, term: ValueTerm): RowSet {
  const count = rowsWanted(rows)
  if (!count) return rows
  const { value } = term
  const [from, order] = [fromWhere(builder, rows), orderBy(builder, withOwnerFirst(rows, [term]))]
  const limit = limitOf(builder, { limit: count, offset: undefined })
  const { table } = rows.mapping
  const both = (): Sql => {
    const values = limit.apply(sorted(selecting(from.build(), [asValue(value.build())]), order.build()))
    return sql`(select distinct ${VALUE} from ${values} as joinery_values) as joinery_firsts straight_join ${sql.table(table.sqlName)}`
  }
  const equals = sql.raw(value.column.info.nullable ? '<=>' : '=')
  const isFirst = (): Predicate => sql`${value.build()} ${equals} joinery_firsts.${VALUE}`
  return rowsWith(applyWhere(rows, [{ key: 'first', build: isFirst }]), {
    from: `${rows.from}firsts(${value.key}${order.key}${limit.key})`,
    tables: [{ alias: table.alias, source: () => sql`${both()}`.as(table.alias) }, ...rows.tables.slice(1)],
  })
}

export const sortByIndex: QueryDialect['sortByIndex'] = (builder, rows, terms) => {
  const indexed = rows.limitOffset?.limit && !rows.distinct ? indexOrder(rows, terms) : undefined
  if (!indexed) return undefined
  const { isCorrelated } = builder.outer
  if (indexed.terms.length === terms.length)
    return isCorrelated ? { rows, terms: withOwnerFirst(rows, terms) } : undefined
  // A write or a locking read sees later rows than the subquery for the first values would, and a user may change the
  // limit of a query that is handed over.
  if (!builder.canRunAgain || builder.locked) return undefined
  if (isCorrelated && builder.dialect.withoutLateral) return { rows: upToLastWanted(builder, rows, terms) }
  return { rows: joinedToFirsts(builder, rows, indexed.terms[0]) }
}
