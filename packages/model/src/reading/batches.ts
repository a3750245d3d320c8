import { type Database, InvalidArgument, type Row, withRun } from '@joinery/database'
import type { Query } from '../query/query.ts'
import { hasSqlOrder } from '../sql/row-set.ts'
import { type KeysetPage, keysetPageOf } from './keyset.ts'
import { resultsOf } from './results.ts'
import { type Reading, readRows } from './statement.ts'

const BATCH = 1000

/**
 * Each batch starts after the last row of the one before, so rows that the loop deletes shift nothing. All are read inside
 * `run`, wherever the next one is asked for.
 */
export async function* inBatches(query: Query, run: Database | undefined): AsyncGenerator<unknown, void> {
  if (query.orders.some((order) => order.sql)) {
    throw new InvalidArgument('for await cannot resume an order given as SQL. Order by columns, or await the relation.')
  }
  let after: Row | undefined
  for (let done = 0, room = Infinity; done < room; ) {
    const { rows, position, finish } = await withRun(run, () =>
      readRows(query, (builder, all): Reading<KeysetPage> => {
        // Where a scope has picked or ranked the rows, or they are reached through each other, a later statement would pick
        // others. Such rows are read in one batch.
        if (all.depth > 0 || builder.isRecursive || (all.distinct && all.tieBreakers.length > 0) || hasSqlOrder(all)) {
          const whole = resultsOf(builder, query, all)
          room = 0
          return { step: whole.step, finish: (found) => ({ rows: found, position: () => [], finish: whole.finish }) }
        }
        room = all.limitOffset?.limit ?? Infinity
        return keysetPageOf(builder, query, all, after, {
          limit: Math.min(BATCH, room - done),
          offset: after ? undefined : all.limitOffset?.offset,
        })
      }),
    )
    if (rows.length < BATCH) room = 0
    else after = position(rows.length - 1)
    done += rows.length
    for (const item of await withRun(run, () => finish(rows))) yield item
  }
}
