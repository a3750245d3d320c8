import type { Awaitable, Row } from '@joinery/database'
import type { Query, Sql } from '../query/query.ts'
import { nullTest } from '../sql/comparisons.ts'
import { isAmong, selectMore } from '../sql/conditions.ts'
import { eb, type Predicate, type Select } from '../sql/kysely.ts'
import { keyOfAll } from '../sql/operand.ts'
import { comesAfter, hasNullsAhead, type Term, type ValueTerm } from '../sql/order.ts'
import type { Piece, Planner } from '../sql/planner.ts'
import { filtered, fullOrder, keyOperands, type RowSet, rowsWith, type Window } from '../sql/row-set.ts'
import { resultsOf } from './results.ts'
import type { Reading } from './statement.ts'

/** Rows that a later statement can go on from. */
export interface Stretch {
  readonly rows: Row[]
  /** The stored values that a row is sorted by. Decoded, a time would lose its microseconds. */
  position(row: Row): Row
  finish(rows: Row[]): Awaitable<unknown[]>
}

/** An order in which no two rows tie, not even two links to one member. */
export const strictOrder = (rows: RowSet): Term[] =>
  fullOrder(rows, [...keyOperands(rows.mapping), ...(rows.fanOut === 'repeats' && !rows.distinct ? rows.trail : [])])

/** Plans the read of a window of the rows that follow a position in `strictOrder`. */
export function stretchOf(
  planner: Planner,
  query: Query,
  all: RowSet,
  after: Row | undefined,
  window: Window,
): Reading<Stretch> {
  const terms = strictOrder(all) as ValueTerm[]
  const sorted = rowsWith(all, { order: terms, ties: [], window })
  const rows = after ? filtered(sorted, [following(planner, sorted, terms, after)]) : sorted
  const more = ({ order }: RowSet): Piece<Sql>[] => order.map(({ value }) => value)
  const { step, width, finish } = resultsOf(planner, query, rows, {
    more,
    exact: terms.some(({ value }) => value.column.codec.exact),
  })
  return { step, finish: (found) => ({ rows: found, position: (row) => row.slice(width), finish }) }
}

function following(planner: Planner, rows: RowSet, terms: readonly ValueTerm[], after: Row): Piece<Predicate> {
  const [{ value }] = terms
  const isIndexed = value.column.table?.indexes.some((index) => index.includes(value.column.info.name))
  if (after[0] === null || !isIndexed || !hasNullsAhead(planner, terms[0]) || rows.fanOut === 'repeats')
    return comesAfter(planner, terms, after)
  // An index serves the rest of the values, and the NULLs, but not the two joined by OR.
  const key = keyOperands(rows.mapping)
  const halves = [comesAfter(planner, terms, after, false), nullTest(value, 'is')].map((half) =>
    selectMore(planner, filtered(rows, [half]), () => key),
  )
  const build = (): Select => {
    const [values, nulls] = halves.map(
      (half) => eb.selectFrom(half.build().as('half')).selectAll() as unknown as Select,
    )
    return values.unionAll(nulls)
  }
  return isAmong(key, { key: keyOfAll(halves), build })
}
