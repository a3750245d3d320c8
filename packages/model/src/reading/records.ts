import { type Awaitable, andThen, InvalidArgument, RecordNotFound, show } from '@joinery/database'
import { type Attribute, read } from '../mapping/attribute.ts'
import { hasInexactEquality } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { atMost, columnIs, hasLimitOrOffset, narrowed, type Query, queryWith } from '../query/query.ts'
import { tail } from '../records/lists.ts'
import { joinedTo, keyList } from '../sql/keys.ts'
import { operandOf } from '../sql/operand.ts'
import type { Shape } from '../sql/select.ts'
import { applyLimitInSubquery } from '../sql/subquery.ts'
import type { Model } from '../types/forward.ts'
import { readShaped } from './lookups.ts'
import { recordsOf, resultsOf } from './results.ts'
import { readRows, selectStatement } from './statement.ts'

const IN_ORDER: Shape = {}
const ANY_ORDER: Shape = { anyOrder: true }

/** The records, or with `selected` the plain values. */
export function readRecords(query: Query, shape = IN_ORDER): Awaitable<Model[]> {
  if (query.selected || query.preloads.length > 0)
    return readRows(query, (builder, rows) => resultsOf(builder, query, rows, shape)) as Awaitable<Model[]>
  return readShaped(
    query,
    shape,
    () => shape,
    (mapping, rows) => recordsOf(query, mapping, rows),
  )
}

export function checkKeyLength({ key, model }: Mapping, id: unknown): void {
  if (Array.isArray(id) ? key.length > 1 && id.length === key.length : key.length === 1) return
  const remedy =
    key.length === 1
      ? `Pass one value, or use where({ ${key[0].name}: […] }) for several.`
      : 'Pass an array with a value for each.'
  throw new InvalidArgument(
    `${model.name}'s primary key is ${key.map(({ name }) => name).join(', ')}, and it got ${show(id)}. ${remedy}`,
  )
}

export function findRecord(query: Query, id: unknown, values: readonly unknown[]): Awaitable<Model> {
  const byKey = narrowed(query, { is: 'key', values })
  return andThen(mappingOf(query.model), (mapping) => {
    checkKeyLength(mapping, id)
    return andThen(readRecords(byKey, ANY_ORDER), (records) => {
      if (records.length > 0) return records[0]
      throw notFound(query, mapping, values)
    })
  })
}

export function notFound(
  { source, conditions, model }: Query,
  mapping: Mapping,
  values: readonly unknown[],
): RecordNotFound {
  const key = mapping.key.map(({ name }, at) => `${name} ${show(values[at])}`).join(' and ')
  const where = source
    ? ` in ${source.membership.association.label}`
    : conditions.length > 0
      ? ' that meets the conditions'
      : ''
  return new RecordNotFound(
    `There is no ${model.name} with ${key}${where}. Check the id, or use findBy, which gives null.`,
  )
}

export const readAny = (query: Query): Awaitable<Model | null> =>
  andThen(readRecords(atMost(query, 1), query.source ? undefined : ANY_ORDER), (records) => records[0] ?? null)

export async function readLast(query: Query, count: number): Promise<Model[]> {
  // A limit and an offset count from the front, so the order cannot be reversed.
  if (hasLimitOrOffset(query)) return tail(await readRecords(query), count)
  return (await readRecords(queryWith(query, { reversed: true, limit: count }))).reverse()
}

/** Maps each value to the query's first record whose `key` equals it, by the database's equality. */
export function recordsBy(among: Query, key: Attribute, values: readonly unknown[]): Awaitable<Map<unknown, Model>> {
  const query = queryWith(among, { usePrimary: true })
  if (!hasInexactEquality(key)) {
    const byKey = (records: Model[]): Map<unknown, Model> =>
      new Map(records.reverse().map((record) => [read(record, key), record]))
    return andThen(readRecords(narrowed(query, columnIs(key, values))), byKey)
  }
  return readRows(query, (builder, all) => {
    // A limit and `distinct` pick the rows first, and the values are sought among those.
    const limited = applyLimitInSubquery(builder, all)
    const { hydrate } = all.mapping
    const list = keyList(builder, operandOf(all.mapping, key), key, values)
    return {
      step: selectStatement(builder, query, joinedTo(limited, list), { more: () => [list.place] }),
      finish: (rows) => new Map(rows.reverse().map((row) => [values[Number(row.at(-1))], hydrate(row)])),
    }
  })
}
