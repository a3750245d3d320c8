import { type Awaitable, andThen, RecordNotFound, RecordNotSaved, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { checkSameTable } from '../mapping/snapshot.ts'
import { allOf, type Query, unscope } from '../query/query.ts'
import { setPendingMembers } from '../records/given-members.ts'
import { isRecord, pendingOf, type RecordOrId } from '../records/pending-members.ts'
import { identityOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { recordsBy } from './records.ts'

/** The primary key of a record, or an id after casting. A new record has none. */
export function keyOfMember(path: Path, recordOrId: RecordOrId): unknown {
  if (!isRecord(recordOrId)) return path.targetKey.codec.cast(recordOrId)
  checkSameTable(path.target.table.info, recordOrId, RecordNotSaved)
  return identityOf(path.target, recordOrId)
}

/** Turns ids into records, and keeps each saved member once. An unknown id is an error. With `verify`, so is a record that has no row. */
export function resolveMembers(
  path: Path,
  recordsOrIds: readonly RecordOrId[],
  { verify = false } = {},
): Awaitable<Model[]> {
  const { target } = path
  const members = new Map<unknown, Model | undefined>()
  for (const recordOrId of recordsOrIds) {
    const member = isRecord(recordOrId) ? recordOrId : undefined
    const key = member ? (keyOfMember(path, member) ?? member) : keyOfMember(path, recordOrId)
    if (!members.get(key)) members.set(key, member)
  }
  const [ids, held]: unknown[][] = [[], []]
  members.forEach((member, key) => {
    if (!member) ids.push(key)
    else if (verify && member !== key) held.push(key)
  })
  if (ids.length + held.length === 0) return [...members.values()] as Model[]
  const all = allOf(target.model)
  const find = (among: Query, keys: unknown[]): Awaitable<Map<unknown, Model>> =>
    keys.length === 0 ? new Map() : recordsBy(among, path.targetKey, keys)
  // A record that a `visibility` scope hides may be linked if it is passed itself, but not by its id.
  const hidesRows = target.model.defaultScopes.some(({ kind }) => kind === 'visibility')
  return andThen(find(all, hidesRows ? ids : [...ids, ...held]), (found) =>
    andThen(hidesRows ? find(unscope(all, 'visibility'), held) : found, (stored) => {
      const missing = [...ids.filter((key) => !found.has(key)), ...held.filter((key) => !stored.has(key))]
      if (missing.length > 0) throw noSuchMembers(path, missing)
      // Two ids may have turned out to be one row.
      return resolveMembers(
        path,
        [...members].map(([key, member]) => member ?? (found.get(key) as Model)),
      )
    }),
  )
}

export function noSuchMembers({ target, targetKey, association }: Path, keys: readonly unknown[]): RecordNotFound {
  const ids = `${keys.slice(0, 10).map(show).join(', ')}${keys.length > 10 ? ', …' : ''}`
  return new RecordNotFound(
    `There is no ${target.model.name} with ${targetKey.name} ${ids}, so ${association.label} is unchanged. Check the ids.`,
  )
}

/** Replaces the pending ids that `assign` was given with their records. */
export async function resolvePending(owner: Model, association: Association): Promise<void> {
  const path = await pathOf(association)
  for (let pending = pendingOf(owner, association); pending.hasIds; pending = pendingOf(owner, association)) {
    const members = await resolveMembers(path, pending.entries)
    if (pendingOf(owner, association) === pending) setPendingMembers(owner, association, members, pending)
  }
}
