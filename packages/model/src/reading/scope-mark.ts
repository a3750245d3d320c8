import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { membershipOf, membersOf, refinedMembers } from '../query/membership.ts'
import type { MemberQuery } from '../query/query.ts'
import { rowsOf } from '../sql/members.ts'
import { plannerFor } from '../sql/planner-for.ts'
import { selectOf } from '../sql/select.ts'

let unshared = 0

/**
 * What the scopes of some members come to for the caller, preloads included. A scope may read the tenant from the
 * async context, so two callers may share members only where their marks are equal.
 */
export function scopeMark(view: SchemaView, query: MemberQuery, seen: readonly Association[] = []): string {
  const planner = plannerFor(view)
  const { key } = selectOf(planner, rowsOf(planner, query))
  const values = planner.values.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : `${value}`))
  const preloads = query.preloads.map(({ association, refine }) => {
    if (seen.includes(association)) return association.label
    // The classes at its far end, and so their scopes, are not known yet.
    if (association.foreignType) return ++unshared
    return scopeMark(view, refinedMembers(membersOf(membershipOf(association)), refine), [...seen, association])
  })
  return JSON.stringify([key, values, preloads])
}

/** Whether the scopes on a path still come to what they did when its members were read. */
export function hasMark({ association, target }: Path, mark: string): boolean {
  const members = membersOf(membershipOf(association, target.model))
  const current = withSchema(association.owner, (view) => scopeMark(view, members))
  // Whatever is wrong shows again when the members are read.
  if (current instanceof Promise) current.catch(() => {})
  return current === mark
}
