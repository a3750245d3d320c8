import { isDeepStrictEqual } from 'node:util'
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
  /**
   * The stored values that the row at this index is sorted by. Decoded, a time would lose its microseconds. Where
   * `mayHaveTwins`, one more item counts the rows with those values that have been read by then.
   */
  position(index: number): Row
  finish(rows: Row[]): Awaitable<unknown[]>
}

/** An order in which no two rows tie, not even two links to one member. */
export const strictOrder = (rows: RowSet): Term[] =>
  fullOrder(rows, [
    ...keyOperands(rows.mapping),
    ...(rows.cardinality === 'repeats' && !rows.distinct ? rows.joinRowKeys : []),
  ])

/** Whether even `strictOrder` may have ties, between links that the database cannot tell apart. */
export const mayHaveTwins = ({ dialect }: StatementBuilder, { cardinality, distinct }: RowSet): boolean =>
  dialect.hasTwinRows && cardinality === 'repeats' && !distinct

/** Builds the read of a page of the rows that follow the position `after` in `strictOrder`. */
export function keysetPageOf(
  builder: StatementBuilder,
  query: Query,
  all: RowSet,
  after: Row | undefined,
  { limit, offset }: LimitOffset & { readonly limit: number },
): Reading<KeysetPage> {
  const terms = strictOrder(all) as ValueTerm[]
  const withTies = mayHaveTwins(builder, all)
  // The page starts again at the first twin, and drops those that were read. An offset would skip another row instead
  // if they have been deleted since.
  const seen = withTies && after ? (after[terms.length] as number) : 0
  const sorted = rowsWith(all, { order: terms, tieBreakers: [], limitOffset: { limit: limit + seen, offset } })
  const start =
    after && (withTies ? comesAfter(builder, terms, after, { withTies }) : following(builder, sorted, terms, after))
  const rows = start ? applyWhere(sorted, [start]) : sorted
  const more = ({ order }: RowSet): SqlFragment<Sql>[] => order.map(({ value }) => value)
  const { step, width, finish } = resultsOf(builder, query, rows, {
    more,
    exact: terms.some(({ value }) => value.column.codec.exact),
  })
  if (!withTies) return { step, finish: (found) => ({ rows: found, position: (at) => found[at].slice(width), finish }) }
  const countAt = (position: Row | undefined, some: Row[]): number =>
    some.filter((row) => isDeepStrictEqual(row.slice(width), position)).length
  return {
    step,
    finish(found) {
      const dropped = countAt(after?.slice(0, -1), found.slice(0, seen))
      const position = (at: number): Row => {
        const values = found[dropped + at].slice(width)
        return [...values, countAt(values, found.slice(0, dropped + at + 1))]
      }
      return { rows: found.slice(dropped, dropped + limit), position, finish }
    },
  }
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
