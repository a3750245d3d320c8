import { type Awaitable, andThen, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { Increment } from '../query/increment.ts'
import type { Query } from '../query/query.ts'
import { checkWritable } from '../records/attributes.ts'
import { isSql } from '../sql/kysely.ts'
import { execute } from './execute.ts'
import { castIncrement } from './increments.ts'
import { type Assignments, deleteOf, updateOf, type WriteOptions } from './write.ts'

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
    return andThen(execute(updateOf(mapping, query, values)), ({ count }) => count)
  })
}

export const deleteAll = (query: Query, options?: WriteOptions): Awaitable<number> =>
  andThen(mappingOf(query.model), (mapping) =>
    andThen(execute(deleteOf(mapping, query, options)), ({ count }) => count),
  )
