import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Attribute } from '../mapping/attribute.ts'
import type { LockMode, Sql } from '../query/query.ts'
import { asValue, type Select, selecting, sorted } from './kysely.ts'
import { buildAll, keyOfAll, type Operand, operandOf, operandsOf } from './operand.ts'
import {
  fromWhere,
  fromWhereInsideIn,
  fullOrder,
  hasSqlOrder,
  limitOf,
  type RowSet,
  rowsWith,
  sortRows,
} from './row-set.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'
import { applyDistinct, applyLimitInSubquery, firstOfEach } from './subquery.ts'

export interface Shape {
  /** What is selected. Default: whole records. */
  readonly columns?: readonly Attribute[]
  /** Expressions to select instead of `columns`. */
  readonly values?: readonly SqlFragment<Sql>[]
  /** Any order will do, unless the rows have one of their own or an offset. */
  readonly anyOrder?: boolean
  /** The caller does not see the order, so it matters only to a limit or an offset. */
  readonly unordered?: boolean
  /** `distinct` compares the selected columns, not the records. */
  readonly distinctValues?: boolean
  /** Names the one selected column `VALUE`, for an outer query. */
  readonly named?: boolean
  /** Further values to select. It is given the rows after any subquery has been put around them. */
  more?(rows: RowSet): readonly SqlFragment<Sql>[]
  /** Some selected values may be integers beyond 2^53. */
  readonly exact?: boolean
  readonly lock?: LockMode | false
  /** The SELECT is the subquery in `x in (select …)`. */
  readonly insideIn?: boolean
}

/** The whole SELECT of some rows. */
export function selectOf(builder: StatementBuilder, given: RowSet, shape: Shape = {}): SqlFragment<Select> {
  const { dialect } = builder
  const { mapping } = given
  const { columns } = shape
  const values = columns ? columns.map((column) => operandOf(mapping, column)) : operandsOf(mapping)
  const byValues =
    given.distinct && shape.distinctValues === true && !mapping.key.every((part) => columns?.includes(part))
  const isOrdered = given.limitOffset !== undefined || !shape.unordered
  const plainly =
    byValues &&
    (!isOrdered || [...given.order, ...given.tieBreakers].every(({ value }) => values.includes(value as Operand)))
  let rows = plainly
    ? rowsWith(given, { keyCopy: undefined })
    : byValues
      ? firstOfEach(builder, given, values)
      : applyDistinct(builder, given)
  if (rows.owner?.many && rows.limitOffset)
    rows = applyLimitInSubquery(builder, rowsWith(rows, { distinct: false }), { attributesOnly: true })

  const { limitOffset } = rows
  const isSorted =
    isOrdered &&
    (rows.order.length + rows.tieBreakers.length > 0 ||
      limitOffset?.offset !== undefined ||
      (!shape.anyOrder && (limitOffset ?? rows.owner) !== undefined))
  // DISTINCT can be sorted only by the very expressions that it selects.
  const selected = plainly ? values.map((value) => comparableOf(builder, value)) : (shape.values ?? values)
  const terms = isSorted ? fullOrder(rows, byValues ? [...values] : undefined) : []
  const { rows: checked, order } = sortRows(
    builder,
    rows,
    plainly ? terms.map((term) => ({ ...term, value: selected[values.indexOf(term.value as Operand)] })) : terms,
  )
  const more = shape.more?.(rows) ?? []
  const limit = limitOffset && limitOf(builder, limitOffset)
  const locked = shape.lock && locks(rows, byValues) ? shape.lock : false
  // MySQL computes a SELECT with a limit in full before IN looks at it, so that one needs no `keepConditions`.
  const from = shape.insideIn && !limit ? fromWhereInsideIn(builder, checked) : fromWhere(builder, checked)

  let key = `${shape.named ? 'v' : 's'}${columns || shape.values ? keyOfAll(selected) : ''}:${from.key}:${order.key}${limit?.key ?? ''}`
  if (plainly || locked || more.length > 0) key += `:${plainly}${locked}${keyOfAll(more)}`
  return {
    key,
    build() {
      const all = [...selected, ...more]
      const sortsBySql = isSorted && hasSqlOrder(rows)
      const list = shape.named ? [asValue(all[0].build())] : sortsBySql ? unnamed(all, rows) : buildAll(all)
      let select = selecting(from.build(), list)
      select = sorted(plainly ? select.distinct() : select, order.build())
      if (limit) select = limit.apply(select)
      return locked ? dialect.forUpdate(select, mapping.table.alias, locked) : select
    },
  }
}

/**
 * Gives computed values neutral aliases. PostgreSQL would name one after its function, such as `count`, and an ORDER BY
 * in raw SQL would take that for the column of the same name.
 */
function unnamed(values: readonly SqlFragment<Sql>[], { mapping }: RowSet): Sql[] {
  const own = new Set(operandsOf(mapping).map(({ key }) => key))
  return values.map(({ key, build }, at) => (own.has(key) ? build() : sql`${build()} as ${sql.id(`joinery_${at}`)}`))
}

const comparableOf = ({ dialect }: StatementBuilder, { key, column, build }: Operand): SqlFragment<Sql> => ({
  key,
  build: () => (column.info.kind === 'uuid' ? build() : dialect.comparable(build(), column)),
})

/** A database cannot lock rows that it has merged or ranked. */
function locks({ ranked, mapping }: RowSet, merged: boolean): boolean {
  if (!ranked && !merged) return true
  throw new InvalidArgument(
    `lock() on ${mapping.model.name} cannot go with distinct(), or with a limit in a preload. Read the ids first, and lock those.`,
  )
}
