import { type Awaitable, andThen, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { Increment } from '../query/increment.ts'
import { skippedScopesOf } from '../query/membership.ts'
import { allOf, type Condition, columnIs, group, narrowed, type Query, queryWith } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { checkWritable } from '../records/attributes.ts'
import { storedKey } from '../records/state.ts'
import { isSql } from '../sql/kysely.ts'
import { execute } from './execute.ts'
import { castIncrement } from './increments.ts'
import { beforeWrites } from './locks.ts'
import { ownTransaction } from './own-transaction.ts'
import { type Assignments, deleteOf, updateOf, type Write, type WriteOptions } from './write.ts'

export function updateAll(query: Query, given: unknown): Awaitable<number> {
  const { model } = query
  const entries = (isPlainObject(given) ? Object.entries(given) : [])
    .map(([name, value]): [Field, unknown] => [model.field(name, 'updateAll'), value])
    .filter(([, value]) => value !== undefined)
  if (entries.length === 0) {
    throw new InvalidArgument(
      `${model.name}.updateAll got ${show(given)}, which sets nothing. Pass values such as { name: 'Li' }.`,
    )
  }
  return andThen(mappingOf(model), (mapping) => {
    const values: Assignments = new Map()
    for (const [{ index }, value] of entries) {
      const attribute = mapping.attributes[index]
      checkWritable(mapping, attribute)
      values.set(
        attribute,
        value instanceof Increment
          ? castIncrement(mapping, attribute, value)
          : isSql(value)
            ? value
            : attribute.codec.fit(value),
      )
    }
    return writeRows(mapping, query, (rows) => updateOf(mapping, rows, values))
  })
}

export const deleteAll = (query: Query, options?: WriteOptions): Awaitable<number> =>
  andThen(mappingOf(query.model), (mapping) => writeRows(mapping, query, (rows) => deleteOf(mapping, rows, options)))

/** Runs a write of the query's rows, and gives their number. */
function writeRows(mapping: Mapping, query: Query, writeOf: (rows: Query) => Write): Awaitable<number> {
  const run = (rows: Query): Awaitable<number> => andThen(execute(writeOf(rows)), ({ count }) => count)
  if (typeof query.lock !== 'string') return run(query)
  // UPDATE and DELETE have no SKIP LOCKED or NOWAIT, so a read picks the rows and locks them.
  return ownTransaction(query.model.engine, async () => {
    await beforeWrites(mapping, query)
    const keys = (await readRecords(queryWith(query, { preloads: [] }))).map((record) => storedKey(mapping, record))
    const [key, ...more] = mapping.key
    const picked =
      more.length === 0 && key.snapshotFormat === 'value'
        ? columnIs(key, keys.flat())
        : group(
            'or',
            keys.map((values): Condition => ({ is: 'row', values })),
          )
    return run(narrowed(queryWith(allOf(query.model), { skippedScopes: skippedScopesOf(query) }), picked))
  })
}
