import type { Awaitable, Row } from '@joinery/database'
import type { Query, Sql } from '../query/query.ts'
import { isAmong, nullTest } from '../sql/comparisons.ts'
import { selectMore } from '../sql/conditions.ts'
import { eb, type Predicate, type Select } from '../sql/kysely.ts'
import { keyOfAll } from '../sql/operand.ts'
import { comesAfter, hasNullsAhead, type Term, type ValueTerm } from '../sql/order.ts'
import { applyWhere, fullOrder, keyOperands, type LimitOffset, type RowSet, rowsWith } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { resultsOf } from './results.ts'
import type { Reading } from './statement.ts'

/** A page of rows, from whose last position a later statement can continue. */
export interface KeysetPage {
  readonly rows: Row[]
  /** The stored values that a row is sorted by. Decoded, a time would lose its microseconds. */
  position(row: Row): Row
  finish(rows: Row[]): Awaitable<unknown[]>
}

/** An order in which no two rows tie, not even two links to one member. */
export const strictOrder = (rows: RowSet): Term[] =>
  fullOrder(rows, [
    ...keyOperands(rows.mapping),
    ...(rows.cardinality === 'repeats' && !rows.distinct ? rows.joinRowKeys : []),
  ])

/** Builds the read of a page of the rows that follow the position `after` in `strictOrder`. */
export function keysetPageOf(
  builder: StatementBuilder,
  query: Query,
  all: RowSet,
  after: Row | undefined,
  limitOffset: LimitOffset,
): Reading<KeysetPage> {
  const terms = strictOrder(all) as ValueTerm[]
  const sorted = rowsWith(all, { order: terms, tieBreakers: [], limitOffset })
  const rows = after ? applyWhere(sorted, [following(builder, sorted, terms, after)]) : sorted
  const more = ({ order }: RowSet): SqlFragment<Sql>[] => order.map(({ value }) => value)
  const { step, width, finish } = resultsOf(builder, query, rows, {
    more,
    exact: terms.some(({ value }) => value.column.codec.exact),
  })
  return { step, finish: (found) => ({ rows: found, position: (row) => row.slice(width), finish }) }
}

function following(
  builder: StatementBuilder,
  rows: RowSet,
  terms: readonly ValueTerm[],
  after: Row,
): SqlFragment<Predicate> {
  const [{ value }] = terms
  const isIndexed = value.column.table?.indexes.some((index) => index.includes(value.column.info.name))
  const needsTwoScans = isIndexed && !builder.dialect.indexesRangeOrNull && hasNullsAhead(builder, terms[0])
  if (after[0] === null || !needsTwoScans || rows.cardinality === 'repeats') return comesAfter(builder, terms, after)
  // An index can find the later values, and the NULLs, but not both when they are joined by OR.
  const key = keyOperands(rows.mapping)
  const halves = [comesAfter(builder, terms, after, { withNulls: false }), nullTest(value, 'is')].map((half) =>
    selectMore(builder, applyWhere(rows, [half]), () => key),
  )
  const build = (): Select => {
    const [values, nulls] = halves.map(
      (half) => eb.selectFrom(half.build().as('half')).selectAll() as unknown as Select,
    )
    return values.unionAll(nulls)
  }
  return isAmong(key, { key: keyOfAll(halves), build })
}
