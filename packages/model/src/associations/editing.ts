import { type Awaitable, andThen, InvalidForeignKey, RecordNotSaved } from '@joinery/database'
import { modelOf } from '../declare/definition.ts'
import { pathOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { whenUnclaimed } from '../record/claims.ts'
import { describe } from '../record/rows.ts'
import type { Run } from '../record/run.ts'
import { needsSave } from '../record/saving.ts'
import { identityOf, isDestroyed, isNew, peekExtra } from '../record/state.ts'
import { readExists } from '../relation/reading.ts'
import type { Association } from './association.ts'
import { memberQuery } from './fetching.ts'
import { ForeignKeyLinks } from './links/foreign-key.ts'
import { JoinTableLinks } from './links/join-table.ts'
import { LinkRecords } from './links/link-records.ts'
import type { Links } from './links/links.ts'
import { resolveEntries, resolvePending } from './loading.ts'
import {
  type Entry,
  hasPending,
  isRecord,
  type Members,
  membersOf,
  pendingRecords,
  pointsAtOwner,
  setMembers,
} from './members.ts'
import type { Path } from './path.ts'
import { checkWritable, restage, stageMore } from './staging.ts'

function linksOf(path: Path, owner: Model, run?: Run): Links {
  if (path.association.kind === 'hasAndBelongsToMany') return new JoinTableLinks(path, owner, run)
  return path.association.keepsKeyInMembers ? new ForeignKeyLinks(path, owner, run) : new LinkRecords(path, owner, run)
}

/** Calls `edit` once the path is known and the owner is not in the middle of being inserted by another call. */
function editing(owner: Model, association: Association, edit: (path: Path) => Awaitable<void>): Awaitable<void> {
  checkWritable(association)
  return andThen(pathOf(association), (path) => whenReady(path, owner, () => edit(path)))
}

function whenReady(path: Path, owner: Model, next: () => Awaitable<void>): Awaitable<void> {
  if (!peekExtra(owner)) return next()
  return whenUnclaimed(path.owner.view.engine, [owner], () => {
    if (!isDestroyed(owner)) return next()
    throw new RecordNotSaved(
      `${path.association.label} cannot change, because this ${modelOf(owner).name} is destroyed. Use a record that exists.`,
    )
  })
}

/** The same, with ids looked up. The owner may have been saved in the meantime. */
function editingWith(
  owner: Model,
  association: Association,
  entries: readonly Entry[],
  verify: boolean,
  edit: (path: Path, members: Model[]) => Awaitable<void>,
): Awaitable<void> {
  return editing(owner, association, (path) =>
    andThen(resolveEntries(path, entries, verify), (members) => whenReady(path, owner, () => edit(path, members))),
  )
}

export function push(owner: Model, association: Association, members: readonly Model[]): Awaitable<void> {
  // Staged at once, so that a save which follows has the members even if this call was not awaited.
  if (isNew(owner) && !peekExtra(owner)?.claim && !isDestroyed(owner)) {
    checkWritable(association)
    return stageMore(owner, association, members)
  }
  return editing(owner, association, (path) => {
    if (isNew(owner)) return stageMore(owner, association, members)
    return members.length > 0 ? linksOf(path, owner).push(members) : undefined
  })
}

export function create(owner: Model, association: Association, member: Model): Awaitable<void> {
  return editing(owner, association, (path) => {
    if (!isNew(owner)) return linksOf(path, owner).push([member])
    throw new RecordNotSaved(
      `${association.label}.create needs a saved ${modelOf(owner).name}. Save it first, or use build.`,
    )
  })
}

export async function add(owner: Model, association: Association, entries: readonly Entry[]): Promise<void> {
  if (hasPending(owner, association)) await resolvePending(owner, association)
  await editingWith(owner, association, entries, true, (path, members) => {
    if (!isNew(owner)) return members.length > 0 ? linksOf(path, owner).add(members) : undefined
    const identity = (member: Model): unknown => identityOf(path.target, member) ?? member
    const waiting = new Set(pendingRecords(owner, association).map(identity))
    return stageMore(
      owner,
      association,
      members.filter((member) => !waiting.has(identity(member))),
    )
  })
}

export function replace(owner: Model, association: Association, entries: readonly Entry[]): Awaitable<void> {
  return editingWith(owner, association, entries, false, (path, members) => {
    if (isNew(owner)) return restage(owner, association, members, true)
    const waiting = membersOf(owner, association)
    return andThen(linksOf(path, owner).replace(members), () => dropPending(path, owner, waiting, () => true))
  })
}

/** Removes the members that `entries` names, or all. */
export async function remove(
  owner: Model,
  association: Association,
  entries: readonly Entry[] | undefined,
  destroy: boolean,
): Promise<void> {
  await editing(owner, association, (path) => {
    const keyOf = (entry: Entry): unknown =>
      isRecord(entry) ? identityOf(path.target, entry) : path.targetKey.codec.cast(entry)
    const keys = entries?.map(keyOf).filter((key) => key !== undefined && key !== null)
    const waiting = membersOf(owner, association)
    const named = new Set<unknown>(waiting.pending.length > 0 ? [...(keys ?? []), ...(entries ?? [])] : [])
    const passed = entries?.filter(isRecord) ?? []
    const removed =
      isNew(owner) || keys?.length === 0 ? undefined : linksOf(path, owner).remove({ keys, passed, destroy })
    return andThen(removed, () =>
      dropPending(
        path,
        owner,
        waiting,
        (entry) => !entries || named.has(entry) || named.has(keyOf(entry)),
        entries !== undefined,
      ),
    )
  })
}

/** Takes entries off the list that waits for a save, of those that were on it in `before`. */
function dropPending(
  path: Path,
  owner: Model,
  before: Members,
  isDropped: (entry: Entry) => boolean,
  keepReplacing = false,
): void {
  if (before.pending.length === 0 && !before.replacing) return
  const { association } = path
  const { pending, replacing } = membersOf(owner, association)
  const earlier = new Set(before.pending)
  const kept = pending.filter((entry) => !((earlier.has(entry) || (replacing && !keepReplacing)) && isDropped(entry)))
  restage(owner, association, kept, replacing && keepReplacing)
}

/** Stores what waited for the owner's save. */
export async function flushPending(owner: Model, association: Association, run: Run): Promise<void> {
  const path = await pathOf(association)
  if (pendingRecords(owner, association).some((member) => isNew(member) && run.saving.has(member))) {
    run.deferred.push(() => flushPending(owner, association, run))
    return
  }
  const { session } = path.owner.view.engine
  const { pending, replacing, stagedWhileNew } = membersOf(owner, association)
  setMembers(owner, association, { pending: [], replacing: false }, session)
  const entries = pending.filter((entry) => !isRecord(entry) || !isDestroyed(entry))
  const links = linksOf(path, owner, run)
  if (replacing && !stagedWhileNew) return links.replace(await resolveEntries(path, entries))
  // A member that holds the key may have been saved by itself.
  const isStored = (member: Model): boolean =>
    association.keepsKeyInMembers && !needsSave(path.target, member) && pointsAtOwner(path, owner, member)
  const members = (replacing ? await resolveEntries(path, entries) : entries.filter(isRecord)).filter(
    (member) => !isStored(member),
  )
  if (members.length === 0) return
  for (const member of members) if (isNew(member) && hasPending(member)) await dropMirrored(path, member, owner)
  // Saving the members may link some of them from their side.
  await (replacing ? links.add(members) : links.push(members))
}

/** Two new records that were each given the other want one link between them, not two. */
async function dropMirrored(path: Path, member: Model, owner: Model): Promise<void> {
  for (const association of modelOf(member).associations.values()) {
    const { pending } = membersOf(member, association)
    if (association.foreignKey || !pending.includes(owner)) continue
    if ((await pathOf(association)).signature !== path.mirror) continue
    const rest = pending.filter((entry) => entry !== owner)
    setMembers(member, association, { pending: rest }, path.owner.view.engine.session)
  }
}

/** Deals with the members of an owner that is being destroyed. */
export async function releaseMembers(owner: Model, association: Association, run: Run): Promise<void> {
  const path = await pathOf(association)
  if (association.options.dependent !== 'restrict') {
    checkWritable(association)
    return linksOf(path, owner, run).release()
  }
  if (await readExists(memberQuery(association, owner))) {
    throw new InvalidForeignKey(
      `${describe(path.owner, owner)} cannot be destroyed while it has ${association.name}. Remove them first.`,
    )
  }
}
