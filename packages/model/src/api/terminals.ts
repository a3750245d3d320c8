import { type Awaitable, andThen, isPlainObject, RecordNotFound } from '@joinery/database'
import { withSchemaNow } from '../mapping/schema-view.ts'
import { atMost, narrowed, type Query, queryWith } from '../query/query.ts'
import { findRecord, readAny, readLast, readRecords } from '../reading/records.ts'
import { resultsOf } from '../reading/results.ts'
import { builderFor } from '../sql/builder-for.ts'
import { rowsOf } from '../sql/members.ts'
import { readConditions, readCount, readKey } from './arguments.ts'

// The reads that a relation and a selection have in common. A query with `selected` gives plain values, not records.

export const filteredBy = (query: Query, conditions: unknown, call: string): Query =>
  narrowed(query, ...readConditions(query.model, conditions, call))

export const countOf = (count: unknown, call: string): number => (count === undefined ? 1 : readCount(count, call))
export const oneOrAll = (records: unknown[], count: unknown): unknown =>
  count === undefined ? (records[0] ?? null) : records

export const findIn = (query: Query, id: unknown): Awaitable<unknown> =>
  findRecord(query, id, readKey(query.model, id, 'find'))

export function findByOrFail(query: Query, conditions: unknown): Awaitable<unknown> {
  return andThen(readAny(filteredBy(query, conditions, 'findByOrFail')), (found) => {
    if (found) return found
    // The values may be secrets, such as a token.
    const names = isPlainObject(conditions)
      ? `with that ${Object.keys(conditions).join(' and ')}`
      : 'that meets the conditions'
    throw new RecordNotFound(
      `There is no ${query.model.name} ${names}. Check the values, or use findBy, which gives null.`,
    )
  })
}

export const firstIn = (query: Query, count: unknown): Awaitable<unknown> =>
  andThen(readRecords(atMost(query, countOf(count, 'first'))), (records) => oneOrAll(records, count))

export const lastIn = async (query: Query, count: unknown): Promise<unknown> =>
  oneOrAll(await readLast(query, countOf(count, 'last')), count)

export function sqlOf(query: Query): { sql: string; parameters: unknown[] } {
  const { statement, parameters } = withSchemaNow(query.model, (view) => {
    const builder = builderFor(view)
    builder.canRunAgain = true
    return resultsOf(builder, queryWith(query, { preloads: [] }), rowsOf(builder, query)).step
  })
  return { sql: statement.sql, parameters: [...parameters] }
}
