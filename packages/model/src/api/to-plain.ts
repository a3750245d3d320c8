import { isDate, isUint8Array } from 'node:util/types'
import { InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { isRecordOfAnyModel, modelOf } from '../declarations/registry.ts'
import { read } from '../mapping/attribute.ts'
import { isBuiltIn } from '../query/operators.ts'
import { allOf, MAX_PRELOAD_DEPTH, type Preload } from '../query/query.ts'
import { membersAtHand } from '../reading/current-members.ts'
import { byAssociation } from '../reading/preloads.ts'
import { describe, stateIfAny } from '../records/state.ts'
import type { PlainRecord } from '../types/plain.ts'
import type { Model } from './model.ts'
import { recordOf } from './reference.ts'
import { shownFields } from './select-arguments.ts'

/**
 * Plain objects with the shown columns and the preloaded associations, at any depth. Values are as in JSON, but a `Date`
 * or a `Buffer` stays one.
 *
 *     toPlain(await Person.preload('properties').find(1)) // { id: 1, name: 'Nate', properties: [{ id: 7, … }] }
 */
export function toPlain<T extends Model | null | undefined>(records: readonly T[]): PlainRecord<T>[]
export function toPlain<T extends Model | null | undefined>(record: T): PlainRecord<T>
export function toPlain(given: unknown): unknown {
  return Array.isArray(given) ? given.map(plainRoot) : plainRoot(given)
}

function plainRoot(record: unknown): unknown {
  if (record === null || record === undefined) return record
  if (isRecordOfAnyModel(record))
    return plainRecord(record, stateIfAny(record)?.preloads?.filter((each) => !each.isOfScope) ?? [], 0)
  const isPending = typeof (record as PromiseLike<unknown>).then === 'function'
  throw new InvalidArgument(
    isPending
      ? 'toPlain got a query or a promise. Await it first.'
      : `toPlain got ${show(record)}, which is not a record. Pass a record or a list of them, such as a page's items.`,
  )
}

/**
 * It follows the preloads that were asked for, and not whatever is in memory. So it gives what the type says, and a member
 * that knows its parent makes no cycle.
 */
function plainRecord(record: Model, preloads: readonly Preload[], depth: number): object {
  const plain: Record<string, unknown> = {}
  for (const field of shownFields(modelOf(record), 'toPlain')) {
    const value = read(record, field)
    if (value !== undefined) plain[field.name] = plainValue(value, record, field)
  }
  if (preloads.length === 0) return plain
  if (depth > MAX_PRELOAD_DEPTH) {
    throw new InvalidArgument(
      `toPlain found preloads more than ${MAX_PRELOAD_DEPTH} deep at ${describe(record)}. Look for records that lead back to each other.`,
    )
  }
  for (const [association, refine] of byAssociation(preloads)) {
    const { name, label, isCollection } = association
    const members = membersAtHand(record, association)
    if (!members) {
      throw new InvalidArgument(
        `toPlain needs ${label} of ${describe(record)}, which has been added, changed or reloaded since the preload. Load it with preload('${name}').onto(record).`,
      )
    }
    const deeper = refine && members.length > 0 ? refine(allOf(modelOf(members[0]))).preloads : []
    const plainMember = (member: Model | null): object | null => member && plainRecord(member, deeper, depth + 1)
    plain[name] = isCollection ? members.map(plainMember) : plainMember(recordOf(record, association, members))
  }
  return plain
}

/** It is a copy, since an edit of a value that the record shared would be written by the record's next save. */
function plainValue(value: unknown, record: Model, field: Field): unknown {
  if (typeof value === 'bigint') return `${value}`
  if (typeof value !== 'object' || value === null) return value
  if (isDate(value)) return isBuiltIn(value) ? new Date(value) : value
  if (isUint8Array(value)) return Buffer.from(value)
  const plain = (item: unknown): unknown => plainValue(item, record, field)
  const json = 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value
  if (json !== value) return plain(json)
  if (Array.isArray(value)) return Array.from(value, plain)
  const entries = Object.entries(value).filter(([, item]) => typeof item !== 'function')
  if (entries.length > 0 || isPlainObject(value))
    return Object.fromEntries(entries.map(([key, item]) => [key, plain(item)]))
  throw new InvalidArgument(
    `toPlain would lose ${modelOf(record).name}.${field.name}: a ${value.constructor.name} has no public properties. Give its class a toJSON method.`,
  )
}
