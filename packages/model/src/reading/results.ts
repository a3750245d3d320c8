import { type Awaitable, andThen, BoundedCache, type BoundStatement, type Row, type Statement } from '@joinery/database'
import type { Mapping } from '../mapping/mapping.ts'
import type { Selected } from '../query/computed.ts'
import { extended } from '../query/extended.ts'
import type { Query } from '../query/query.ts'
import { setInverseInstance } from '../records/belongs-to.ts'
import { operandsOf } from '../sql/operand.ts'
import { needsItsTables, selectionOf } from '../sql/outputs.ts'
import type { RowSet } from '../sql/row-set.ts'
import type { Shape } from '../sql/select.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import { applyLimitInSubquery } from '../sql/subquery.ts'
import type { Model } from '../types/forward.ts'
import { inlinePreloads } from './inline-preloads.ts'
import { preloadAll } from './preloads.ts'
import { hydrated, selectStatement } from './statement.ts'

/** A statement whose rows become what a query gives: records, or what it selects. */
export interface Results {
  readonly step: BoundStatement
  /** How many columns of each row make the result. The columns of `shape.more` follow them. */
  readonly width: number
  /** Converts the rows in place, so that each can be collected as soon as it is read. */
  finish(rows: Row[]): Awaitable<unknown[]>
}

export function recordsOf({ source }: Query, mapping: Mapping, rows: Row[]): Model[] {
  const records = hydrated(mapping, rows)
  if (source?.owner) setInverseInstance(source.membership.association, source.owner, records)
  return records
}

export function resultsOf(builder: StatementBuilder, query: Query, rows: RowSet, shape: Shape = {}): Results {
  if (query.selected) return selectedResults(builder, query, rows, query.selected, shape)
  const { mapping } = rows
  const { preloads } = query
  const inline = preloads.length > 0 ? inlinePreloads(builder, query, rows) : undefined
  const values = inline?.outputs.length ? [...operandsOf(mapping), ...inline.outputs] : undefined
  return {
    step: values
      ? selectStatement(builder, query, applyLimitFirst(builder, query, rows), extended(shape, { values }))
      : selectStatement(builder, query, rows, shape),
    width: values?.length ?? mapping.selected.length,
    finish(found) {
      const nested = values && found.map((row) => row.slice(mapping.selected.length))
      const records = recordsOf(query, mapping, found)
      if (preloads.length === 0) return records
      return andThen(inline ? inline.finish(records, nested ?? []) : preloadAll(records, preloads), () => records)
    },
  }
}

/**
 * Applies the limit in a subquery, so that nested values are computed only for the page, not for dropped or skipped
 * rows.
 */
const applyLimitFirst = (builder: StatementBuilder, { lock, selected }: Query, rows: RowSet): RowSet =>
  lock || needsItsTables(rows, selected) || (builder.dialect.selectsAfterSorting && !rows.limitOffset?.offset)
    ? rows
    : applyLimitInSubquery(builder, rows)

const decoders = new WeakMap<Statement, BoundedCache<(row: Row) => unknown>>()

/** The decoder of a statement's rows, made once for each set of `names`. */
export function decoderFor(
  { statement }: BoundStatement,
  names: string,
  make: () => (row: Row) => unknown,
): (row: Row) => unknown {
  let known = decoders.get(statement)
  if (!known) {
    known = new BoundedCache(20)
    decoders.set(statement, known)
  }
  return known.get(names) ?? known.set(names, make())
}

function selectedResults(
  builder: StatementBuilder,
  query: Query,
  rows: RowSet,
  selected: Selected,
  shape: Shape,
): Results {
  const { outputs, names, decoder } = selectionOf(builder, rows.mapping, selected)
  const isFlat = selected.expressions.every(({ is }) => is === 'column')
  const exact = shape.exact || outputs.some((output) => output.exact)
  const paged = isFlat ? rows : applyLimitFirst(builder, query, rows)
  const step = selectStatement(builder, query, paged, extended(shape, { values: outputs, exact }))
  const decode = decoderFor(step, names, decoder)
  return {
    step,
    width: outputs.length,
    finish(found) {
      const results: unknown[] = found
      for (let at = 0; at < found.length; at++) results[at] = decode(found[at])
      return results
    },
  }
}
