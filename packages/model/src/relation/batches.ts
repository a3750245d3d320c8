import { isDeepStrictEqual } from 'node:util'
import { InvalidArgument, type Row } from '@joinery/database'
import { preloadAll } from '../associations/preloading.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import { sortKeys } from '../sql/select.ts'
import { narrowed, type Query } from './query.ts'
import { read, selectStep } from './reading.ts'

const BATCH = 1000

/** Each batch starts after the last row of the one before, so rows that the loop deletes shift nothing. */
export async function* inBatches(query: Query): AsyncGenerator<Model, void> {
  if (query.orders.some((order) => order.expression)) {
    throw new InvalidArgument('for await cannot resume an order given as SQL. Order by columns, or await the relation.')
  }
  let next = query
  let remaining = query.limit ?? Infinity
  for (let size = BATCH; remaining > 0; ) {
    const page = { ...next, limit: Math.min(size, remaining) }
    const [mapping, rows] = await read<[Mapping, Row[]]>(page, (planner, current) => ({
      step: selectStep(planner, current, page),
      finish: (result) => [current, result.rows],
    }))
    const keys = sortKeys(mapping, query)
    // Stored values, not decoded ones: a Date would lose the microseconds.
    const position = (row: Row): unknown[] => keys.map(({ attribute }) => row[attribute.index])
    const isLast = rows.length < page.limit || rows.length === remaining
    if (!isLast) {
      // A member that is linked twice fills two rows. Those at the end wait for the next batch, to stay together.
      const end = position(rows[rows.length - 1])
      while (rows.length > 0 && isDeepStrictEqual(position(rows[rows.length - 1]), end)) rows.pop()
      if (rows.length === 0) {
        size *= 2
        continue
      }
      next = narrowed({ ...query, offset: undefined }, { is: 'after', query, values: position(rows[rows.length - 1]) })
    }
    remaining = isLast ? 0 : remaining - rows.length
    const records = rows.map(mapping.hydrate)
    if (query.preloads.length > 0) await preloadAll(records, query.preloads)
    for (const record of records) yield record
  }
}
