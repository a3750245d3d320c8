import { isDate } from 'node:util/types'
import { isPlainObject } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { membershipOf, membersOf, refinedMembers } from '../query/membership.ts'
import { MAX_PRELOAD_DEPTH, type MemberQuery } from '../query/query.ts'
import { builderFor } from '../sql/builder-for.ts'
import { rowsOf } from '../sql/members.ts'
import { selectOf } from '../sql/select.ts'

let unshared = 0

/** Stands for something that cannot be compared, and so equals no other fingerprint. */
const unique = (): number => ++unshared

const DEEPEST_VALUE = 20

/** A bound value as JSON that is equal only for values that are sent alike. */
function valueFingerprint(value: unknown, depth = 0): unknown {
  if (value === null) return null
  if (typeof value === 'function' || typeof value === 'symbol' || depth > DEEPEST_VALUE) return unique()
  if (typeof value !== 'object') return `${typeof value} ${value}`
  if (Buffer.isBuffer(value)) return `bytes ${value.toString('hex')}`
  if (isDate(value)) return `time ${value.getTime()}`
  // An instance may keep its state where nothing but its own methods can read it.
  if (!Array.isArray(value) && !isPlainObject(value)) return unique()
  if ('toJSON' in value || 'toPostgres' in value) return unique()
  const entries = Object.entries(value).map(([key, item]) => [key, valueFingerprint(item, depth + 1)])
  return [Array.isArray(value) ? value.length : 'object', entries]
}

/**
 * Describes what an association's scopes evaluate to for the caller, preloads included. A scope may read the async
 * context, so two callers may share members only if their fingerprints are equal.
 */
export function scopeFingerprint(view: SchemaView, query: MemberQuery, seen: readonly Association[] = []): string {
  const builder = builderFor(view)
  const { key } = selectOf(builder, rowsOf(builder, query))
  const values = builder.values.map((value) => valueFingerprint(value))
  const preloads = query.preloads.map(({ association, refine }) => {
    if (seen.includes(association) && !refine) return association.label
    // A polymorphic association's target classes, and so their scopes, are not known yet.
    if (association.foreignType || seen.length > MAX_PRELOAD_DEPTH) return unique()
    return scopeFingerprint(view, refinedMembers(membersOf(membershipOf(association)), refine), [...seen, association])
  })
  return `${JSON.stringify([key, values, query.lock])}[${preloads}]`
}

/** Whether the scopes on a path still evaluate as they did when its members were read. */
export function hasFingerprint({ association, target }: Path, fingerprint: string): boolean {
  const members = membersOf(membershipOf(association, target.model))
  const current = withSchema(association.owner, (view) => scopeFingerprint(view, members))
  // Whatever is wrong shows again when the members are read.
  if (current instanceof Promise) current.catch(() => {})
  return current === fingerprint
}
