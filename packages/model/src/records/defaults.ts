import { isDeepStrictEqual } from 'node:util'
import { JoineryError } from '@joinery/database'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Model } from '../types/forward.ts'
import { isNew, stateIfAny, stateOf } from './state.ts'

export function constantDefault({ view }: Mapping, { info, codec }: Attribute): unknown {
  // A Date would cut the microseconds off a default.
  if (info.defaultSql === null || info.generated || info.kind === 'datetime') return undefined
  const stored = dialectOf(view).constantOf(info.defaultSql)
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
    if (value === undefined) continue
    write(record, attribute, value)
    const state = stateOf(record)
    state.defaulted = (state.defaulted ?? new Set()).add(attribute)
  }
}

/** Whether `fillDefaults` gave the value. It is then left to the database, where a trigger may have the last word. */
export function holdsDefault(mapping: Mapping, record: Model, { index }: Attribute): boolean {
  const defaulted = stateIfAny(record)?.defaulted
  const filled = defaulted && [...defaulted].find((each) => each.index === index)
  return filled?.isSame(read(record, filled), constantDefault(mapping, filled)) ?? false
}
