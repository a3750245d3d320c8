import { InvalidArgument } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { read } from '../mapping/attribute.ts'
import {
  assignedParent,
  checkForeignKeyWasRead,
  currentlyLoaded,
  currentlyPending,
  foreignKeyValues,
  targetModel,
} from '../records/belongs-to.ts'
import { now } from '../records/clock.ts'
import { type Loaded, loadedOf, pointsAtOwner, readNow, setLoaded, UNLOADED } from '../records/loaded-members.ts'
import { pendingRowsOf } from '../records/nested-rows.ts'
import { isRecord, NONE_PENDING, pendingOf, setPending } from '../records/pending-members.ts'
import { inDatabaseOf } from '../records/record-database.ts'
import { isDestroyed, isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { resolvePending } from './member-ids.ts'
import { takeRows, withRowsApplied } from './nested-members.ts'
import { asLoaded, loadFor } from './preloads.ts'
import { hasFingerprint } from './scope-fingerprint.ts'
import { shareLoad } from './shared-loads.ts'

async function load(owner: Model, association: Association, target: Definition): Promise<readonly Model[]> {
  const foreignKey = association.kind === 'belongsTo' ? foreignKeyValues(owner, association) : undefined
  const prepared = loadFor(association, target, [owner])
  const request = prepared instanceof Promise ? await prepared : prepared
  const { path } = request
  // Once the path is set, a concurrent write finds the association and updates its `writtenAt`.
  if (!foreignKey && loadedOf(owner, association).path !== path) setLoaded(owner, association, { path })
  const startedAt = now()
  const records = (await shareLoad(request))(owner)
  const { writtenAt, narrowed } = currentlyLoaded(owner, association)
  const moved = foreignKey?.some((value, at) => value !== foreignKeyValues(owner, association)[at])
  if (writtenAt <= startedAt && !moved && !assignedParent(owner, association)) {
    if (foreignKey) setPending(owner, association, NONE_PENDING)
    const loaded = asLoaded(request, owner, records, readNow(path.owner.view.engine.session, request.scopes))
    setLoaded(owner, association, { ...loaded, writtenAt, narrowed })
  }
  return records
}

/** Nothing is stored for a new owner, or behind a `belongsTo` whose key is null. */
function hasNothingStored(owner: Model, association: Association): boolean {
  if (association.kind === 'belongsTo') {
    checkForeignKeyWasRead(owner, association)
    return foreignKeyValues(owner, association).includes(null)
  }
  if (!isNew(owner)) return false
  let first = association
  while (first.throughAssociations) first = first.throughAssociations.through
  return first.kind !== 'belongsTo'
}

/** The members as the owner sees them: the stored ones that are still there, then the pending ones. */
export function combined(owner: Model, association: Association, stored: readonly Model[]): Model[] {
  const { entries, replacing } = currentlyPending(owner, association)
  const pending = entries.filter((member): member is Model => isRecord(member) && !isDestroyed(member))
  if (replacing || (association.kind === 'belongsTo' && entries.length > 0)) return pending
  const present = withRowsApplied(owner, association, stored).filter((member) => !isDestroyed(member))
  const { path } = loadedOf(owner, association)
  if (!path || !association.foreignKeyOnTarget) return pending.length > 0 ? [...present, ...pending] : present
  // A member that holds the foreign key can join or leave by its own save.
  const isLinked = (member: Model): boolean => pointsAtOwner(path, owner, member)
  return [...present.filter(isLinked), ...pending.filter((member) => !isLinked(member))]
}

/** Whether the loaded members still match what the database would give this caller. */
function isStillValid(owner: Model, { complete, read, path, records }: Loaded): boolean {
  if (!complete || read?.origin?.rolledBack) return false
  if (!path) return true
  // Only the database can tell whether a changed foreign key still equals the owner's key.
  if (read?.spellings && !records?.every((member) => pointsAtOwner(path, owner, member))) return false
  return read?.scopes === undefined || hasFingerprint(path, read.scopes)
}

function hasUntakenRows(owner: Model, association: Association): boolean {
  const rows = pendingRowsOf(owner, association)
  return rows !== undefined && !rows.taken
}

/** The stored members that a pending replacement does not drop, if they are known without a statement. */
function knownStored(owner: Model, association: Association): readonly Model[] | undefined {
  const { hasIds, replacing } = pendingOf(owner, association)
  if (hasIds || hasUntakenRows(owner, association)) return undefined
  if (replacing || hasNothingStored(owner, association)) return []
  const loaded = currentlyLoaded(owner, association)
  return isStillValid(owner, loaded) ? (loaded.records ?? []) : undefined
}

export const isLoaded = (owner: Model, association: Association): boolean =>
  knownStored(owner, association) !== undefined

/** The members, if no statement is needed to know them. */
export function knownMembers(owner: Model, association: Association): Model[] | undefined {
  const stored = knownStored(owner, association)
  return stored && combined(owner, association, stored)
}

/** The members, including pending ones. They are read unless they are already known. */
export async function currentMembers(owner: Model, association: Association): Promise<Model[]> {
  if (pendingOf(owner, association).hasIds) await resolvePending(owner, association)
  if (hasUntakenRows(owner, association)) await takeRows(owner, association)
  const known = knownMembers(owner, association)
  if (known) return known
  const members = await load(owner, association, targetModel(owner, association) as Definition)
  // Fresh rows need no check of their foreign keys, and the owner's state may by now reflect another caller's scopes.
  return pendingOf(owner, association).isEmpty && !pendingRowsOf(owner, association)
    ? members.filter((member) => !isDestroyed(member))
    : combined(owner, association, members)
}

const lastReturned = new WeakMap<Loaded, { at: number; records: Model[] }>()

/** The members as last read, if they have been. The array is the caller's, and stays the same until something changes. */
export function membersAtHand(owner: Model, association: Association): Model[] | undefined {
  if (hasUntakenRows(owner, association)) return undefined
  const loaded = currentlyLoaded(owner, association)
  // Records with the same parent share one `Loaded` for their `belongsTo`, so only a collection's array is cached.
  const isOwn = loaded !== UNLOADED && association.isCollection
  const earlier = isOwn ? lastReturned.get(loaded) : undefined
  if (earlier?.at === now()) return earlier.records
  const isUnread = association.foreignKey && !isNew(owner) && read(owner, association.foreignKey) === undefined
  const isEmpty = (): boolean =>
    pendingOf(owner, association).replacing || (!isUnread && hasNothingStored(owner, association))
  const stored = loaded.narrowed ?? loaded.records ?? (isEmpty() ? [] : undefined)
  const records = stored && inDatabaseOf(owner, () => combined(owner, association, stored))
  if (records && isOwn) lastReturned.set(loaded, { at: now(), records })
  return records
}

/** What `.records` and `.record` show. */
export function preloadedMembers(owner: Model, association: Association): Model[] {
  const records = membersAtHand(owner, association)
  if (records) return records
  const { label, name } = association
  throw new InvalidArgument(`${label} is not loaded. Add preload('${name}') to the query, or await ${name}.`)
}
