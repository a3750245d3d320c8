import { isDeepStrictEqual } from 'node:util'
import { InvalidArgument } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { Increment } from '../query/increment.ts'
import { isSql } from '../sql/kysely.ts'

/** The value that a row gets where the model's scope fixes a column: that one, and no other. */
export function fixedValue({ model, attributes }: Mapping, field: Field, fixed: unknown, given: unknown): unknown {
  const { codec } = attributes[field.index]
  const value = codec.fit(fixed)
  const isPlain = !isSql(given) && !(given instanceof Increment)
  if (given === undefined || (isPlain && isDeepStrictEqual(codec.fit(given), value))) return value
  throw new InvalidArgument(
    `${model.name}.${field.name} is fixed by the model's scope, so another value cannot be written. Leave it out, or write where the scope allows it.`,
    { property: field.name },
  )
}
