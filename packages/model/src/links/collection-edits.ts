import { type Awaitable, andThen, RecordNotSaved } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { hasInexactEquality } from '../mapping/hops.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { allOf } from '../query/query.ts'
import { keyOfMember, resolveMembers, resolvePending } from '../reading/member-ids.ts'
import { recordsBy } from '../reading/records.ts'
import { addPendingMembers, checkEditable, replacePendingMembers } from '../records/given-members.ts'
import { isRecord, type PendingMembers, pendingOf, type RecordOrId } from '../records/pending-members.ts'
import { identityOf, isDeleted, isNew, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { whenUnlocked } from '../writing/insert-lock.ts'
import { ForeignKeyLinks } from './foreign-key.ts'
import { JoinTableLinks } from './join-table.ts'
import { LinkRecords } from './link-records.ts'
import type { EditOptions, Links } from './links.ts'

export function linkEditor(path: Path, owner: Model, options: EditOptions = {}): Links {
  if (path.association.kind === 'hasAndBelongsToMany') return new JoinTableLinks(path, owner, options)
  return path.association.foreignKeyOnTarget
    ? new ForeignKeyLinks(path, owner, options)
    : new LinkRecords(path, owner, options)
}

/** Calls `edit` once the path is known and the owner is not in the middle of being inserted by another call. */
export function withPath(
  owner: Model,
  association: Association,
  edit: (path: Path) => Awaitable<void>,
): Awaitable<void> {
  checkEditable(association)
  return andThen(pathOf(association), (path) => whenReady(path, owner, () => edit(path)))
}

function whenReady(path: Path, owner: Model, next: () => Awaitable<void>): Awaitable<void> {
  if (!stateIfAny(owner)) return next()
  return whenUnlocked(path.owner.view.engine, [owner], () => {
    if (!isDeleted(owner)) return next()
    throw new RecordNotSaved(
      `${path.association.label} cannot change, because this ${modelOf(owner).name} is destroyed. Use a record that exists.`,
    )
  })
}

/** Like `withPath`, and looks up the ids first. The owner may have been saved in the meantime. */
function withMembers(
  owner: Model,
  association: Association,
  entries: readonly RecordOrId[],
  options: { verify: boolean },
  edit: (path: Path, members: Model[]) => Awaitable<void>,
): Awaitable<void> {
  return withPath(owner, association, (path) =>
    andThen(resolveMembers(path, entries, options), (members) => whenReady(path, owner, () => edit(path, members))),
  )
}

export function push(owner: Model, association: Association, members: readonly Model[]): Awaitable<void> {
  // The members become pending at once, so that a save which follows has them even if this call was not awaited.
  if (isNew(owner) && !stateIfAny(owner)?.insertLock && !isDeleted(owner)) {
    checkEditable(association)
    return addPendingMembers(owner, association, members)
  }
  return withPath(owner, association, (path) => {
    if (isNew(owner)) return addPendingMembers(owner, association, members)
    return members.length > 0 ? linkEditor(path, owner).push(members) : undefined
  })
}

export function create(owner: Model, association: Association, member: Model): Awaitable<void> {
  return withPath(owner, association, (path) => {
    if (!isNew(owner)) return linkEditor(path, owner).push([member])
    throw new RecordNotSaved(
      `${association.label}.create needs a saved ${modelOf(owner).name}. Save it first, or use build.`,
    )
  })
}

export async function add(owner: Model, association: Association, entries: readonly RecordOrId[]): Promise<void> {
  if (pendingOf(owner, association).hasIds) await resolvePending(owner, association)
  await withMembers(owner, association, entries, { verify: true }, (path, members) => {
    if (!isNew(owner)) return members.length > 0 ? linkEditor(path, owner).add(members) : undefined
    const waiting = pendingOf(owner, association)
    return addPendingMembers(
      owner,
      association,
      members.filter((member) => !waiting.has(member, { orCopy: true })),
    )
  })
}

export function replace(owner: Model, association: Association, entries: readonly RecordOrId[]): Awaitable<void> {
  return withMembers(owner, association, entries, { verify: false }, (path, members) => {
    if (isNew(owner)) return replacePendingMembers(owner, association, members, { replacing: true })
    const waiting = pendingOf(owner, association)
    return andThen(linkEditor(path, owner).replace(members), () => dropPending(path, owner, waiting, () => true))
  })
}

/** Removes the members that `entries` names, or all. */
export async function remove(
  owner: Model,
  association: Association,
  entries: readonly RecordOrId[] | undefined,
  { destroy }: { destroy: boolean },
): Promise<void> {
  await withPath(owner, association, (path) => {
    const keyOf = (entry: RecordOrId): unknown => keyOfMember(path, entry)
    const given = entries?.map(keyOf).filter((key) => key !== undefined && key !== null)
    const waiting = pendingOf(owner, association)
    return andThen(given && inStoredSpelling(path, given), (keys) => {
      const named = new Set<unknown>(waiting.length > 0 ? [...(given ?? []), ...(keys ?? []), ...(entries ?? [])] : [])
      const passed = entries?.filter(isRecord) ?? []
      const removed =
        isNew(owner) || keys?.length === 0 ? undefined : linkEditor(path, owner).remove({ keys, passed, destroy })
      const isNamed = (entry: RecordOrId): boolean => !entries || named.has(entry) || named.has(keyOf(entry))
      return andThen(removed, () =>
        dropPending(path, owner, waiting, isNamed, { keepReplacing: entries !== undefined }),
      )
    })
  })
}

/** Respells keys as their rows have them, so that they can be compared with the keys of records. */
export function inStoredSpelling({ target, targetKey }: Path, keys: unknown[]): Awaitable<unknown[]> {
  if (keys.length === 0 || keys[0] === undefined || !hasInexactEquality(targetKey)) return keys
  return andThen(recordsBy(allOf(target.model), targetKey, keys), (found) =>
    keys.map((key) => (found.has(key) ? identityOf(target, found.get(key) as Model) : key)),
  )
}

/** Drops pending members. One that became pending after `before` stays, unless it is part of a replacing list. */
function dropPending(
  path: Path,
  owner: Model,
  before: PendingMembers,
  isDropped: (entry: RecordOrId) => boolean,
  { keepReplacing = false } = {},
): void {
  if (before.isEmpty) return
  const { association } = path
  const { entries, replacing } = pendingOf(owner, association)
  const earlier = new Set(before.entries)
  const kept = entries.filter((entry) => !((earlier.has(entry) || (replacing && !keepReplacing)) && isDropped(entry)))
  replacePendingMembers(owner, association, kept, { replacing: replacing && keepReplacing })
}
