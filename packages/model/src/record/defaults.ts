import { isDeepStrictEqual } from 'node:util'
import { JoineryError } from '@joinery/database'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import { isNew } from './state.ts'

function constantDefault({ view }: Mapping, { info, codec }: Attribute): unknown {
  // A Date would cut the microseconds off a default.
  if (info.defaultSql === null || info.generated || info.kind === 'datetime') return undefined
  const stored = view.dialect.constantOf(info.defaultSql)
  if (stored === undefined) return undefined
  try {
    const value = codec.decode(stored)
    // What a save could not write back as it is, such as JSON's null or a date of 'infinity', is left to the database.
    return value !== null && isDeepStrictEqual(codec.fit(value), value) ? value : undefined
  } catch (error) {
    if (error instanceof JoineryError) return undefined
    throw error
  }
}

/**
 * Gives a new record the constant defaults of the columns that it has no value for, so that hooks and validations see
 * what will be stored. Otherwise a default of '' would pass for present.
 */
export function fillDefaults(mapping: Mapping, record: Model): void {
  if (!isNew(record)) return
  for (const attribute of mapping.attributes) {
    const value = read(record, attribute) === undefined ? constantDefault(mapping, attribute) : undefined
    if (value !== undefined) write(record, attribute, value)
  }
}
