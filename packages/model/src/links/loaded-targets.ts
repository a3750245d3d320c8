import type { Session } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { membershipOf, scopesOf } from '../query/membership.ts'
import { hasLimitOrOffset } from '../query/query.ts'
import { tick } from '../records/clock.ts'
import { withoutLast } from '../records/lists.ts'
import { loadedOf, type Revert, readNow, setLoaded, UNLOADED, unloadIfOver } from '../records/loaded-members.ts'
import { isRecord, PendingMembers, pendingOf, type RecordOrId, setPending } from '../records/pending-members.ts'
import { identityOf, isNew, stateIfAny } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Model } from '../types/forward.ts'

/** What a write did to one owner's links. */
export interface Edit {
  readonly added: readonly Model[]
  /** Each of `added` is linked once only, whether or not it was before. */
  readonly once: boolean
  /** The keys that are no longer linked. With `others`, every key but those of `added`. */
  readonly removed: ReadonlySet<unknown> | 'others'
  /** Records that the caller passed for removal. */
  readonly passed?: readonly Model[]
  /** After the write, `added` is exactly the members. */
  readonly exact?: boolean
  /** A removed member may have links that stay, so this says nothing of other associations. */
  readonly partial?: boolean
}

export const NO_KEYS: ReadonlySet<unknown> = new Set()

/** Whether JavaScript sorts the target's keys as the database does. */
const sortsAlike = ({ key, view }: Mapping): boolean =>
  key.length === 1 &&
  (key[0].info.kind === 'integer' || (key[0].info.kind === 'uuid' && dialectOf(view).sortsUuidsAsText))

function inKeyOrder(target: Mapping, records: Model[]): Model[] {
  const keys = records.map((record) => identityOf(target, record) as number)
  if (keys.every((key, at) => at === 0 || keys[at - 1] <= key)) return records
  return keys
    .map((_, at) => at)
    .sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0))
    .map((at) => records[at])
}

/** Where a member belongs among sorted ones. Bisection keeps pushing in a loop cheap. */
function placeAmong(target: Mapping, sorted: readonly Model[], member: Model): number {
  const key = identityOf(target, member) as number
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((identityOf(target, sorted[middle]) as number) <= key) low = middle + 1
    else high = middle
  }
  return low
}

/** Merges `added` into records that are in key order. */
function withAdded(target: Mapping, sorted: readonly Model[], added: readonly Model[]): readonly Model[] {
  if (added.length === 0) return sorted
  if (added.length !== 1) return inKeyOrder(target, sorted.concat(added))
  return sorted.toSpliced(placeAmong(target, sorted, added[0]), 0, added[0])
}

function notAmong(
  target: Mapping,
  members: readonly Model[],
  others: readonly Model[],
  sorted: boolean,
): readonly Model[] {
  if (members.length === 0) return members
  const place = sorted && members.length === 1 ? placeAmong(target, others, members[0]) : undefined
  const near = place === undefined ? others : others.slice(Math.max(place - 1, 0), place)
  const present = new Set(near.map((member) => identityOf(target, member)))
  return members.filter((member) => !present.has(identityOf(target, member)))
}

/** Updates the loaded members at both ends of the links, after a write that began at `startedAt`. */
export function updateLoadedTargets(path: Path, owner: Model, edit: Edit, startedAt: number): void {
  if (!edit.exact && !edit.passed && !stateIfAny(owner) && !edit.added.some(stateIfAny)) return
  const { session } = path.owner.view.engine
  const dropped = new Set<Model>()
  // The owner's own association comes first, and is edited even if nothing of it is loaded so far.
  const own = loadedOf(owner, path.association)
  if (own !== UNLOADED || edit.exact)
    updateLoadedTarget(owner, path.association, path, edit, startedAt, session, dropped)
  updatePending(owner, path.association, path.target, edit)
  const follows = (make: () => Edit): (() => Edit) | undefined => (edit.partial ? undefined : make)
  updateSiblings(
    path,
    owner,
    path.signature,
    follows(() => edit),
    startedAt,
    session,
    dropped,
    path.association,
  )

  const mirrored = (members: Iterable<Model>, make: () => Edit): void => {
    for (const member of members)
      if (stateIfAny(member)) updateSiblings(path, member, path.inverseSignature, follows(make), startedAt, session)
  }
  for (const member of edit.passed?.filter(removal(path.target, edit)) ?? []) dropped.add(member)
  mirrored(dropped, () => ({ added: [], once: false, removed: new Set([identityOf(path.owner, owner)]) }))
  mirrored(edit.added, () => ({ added: [owner], once: edit.once, removed: NO_KEYS }))
}

function removal(target: Mapping, { added, removed }: Edit): (member: Model) => boolean {
  if (removed !== 'others') return (member) => removed.has(identityOf(target, member))
  let kept: Set<unknown> | undefined
  return (member) => {
    kept ??= new Set(added.map((each) => identityOf(target, each)))
    return !kept.has(identityOf(target, member))
  }
}

/** Edits each of a record's associations that has `signature`, and unloads the others that the write may concern. */
function updateSiblings(
  written: Path,
  record: Model,
  signature: string,
  edit: (() => Edit) | undefined,
  startedAt: number,
  session?: Session,
  dropped?: Set<Model>,
  skip?: Association,
): void {
  if (!stateIfAny(record)) return
  const { table } = written.hops[0]
  for (const association of modelOf(record).allAssociations) {
    const { path } = loadedOf(record, association)
    if (!path || association === skip || association.kind === 'belongsTo') continue
    if (edit && path.signature === signature) {
      updateLoadedTarget(record, association, path, edit(), startedAt, session, dropped)
      updatePending(record, association, path.target, edit())
    } else if (
      path.signature === signature ||
      (path.signature !== written.signature && path.signature !== written.inverseSignature)
    )
      unloadIfOver(record, association, table.name)
  }
}

function updateLoadedTarget(
  record: Model,
  association: Association,
  path: Path,
  edit: Edit,
  startedAt: number,
  session?: Session,
  dropped?: Set<Model>,
): void {
  const { target } = path
  const before = loadedOf(record, association)
  const isRemoved = removal(target, edit)
  const split = (members: readonly Model[] = []): [kept: readonly Model[], gone: Model[]] => {
    if (edit.removed === NO_KEYS) return [members, []]
    const [kept, gone]: Model[][] = [[], []]
    for (const member of members) (isRemoved(member) ? gone : kept).push(member)
    for (const member of gone) dropped?.add(member)
    return [gone.length > 0 ? kept : members, gone]
  }
  // A read that ended during the write may or may not have seen it.
  const raced = (before.read?.at ?? 0) > startedAt
  const plain = !path.isScoped && association.isCollection
  const sorted = plain && sortsAlike(target)
  const [kept, gone] = split(before.records)
  let { records, complete, read } = before
  let revert: Revert | undefined
  if (edit.exact && !path.isScoped) {
    records = inKeyOrder(target, [...edit.added])
    complete =
      before.writtenAt <= startedAt &&
      !(path.hasInexactKeys && association.foreignKeyOnTarget) &&
      (sortsAlike(target) || records.length < 2)
    read = { ...readNow(session), at: before.read?.at ?? 0 }
  } else {
    if (records) {
      const shown = plain
        ? edit.added
        : showsEveryLink(path)
          ? edit.added.filter((each) => isOfTarget(target, each))
          : []
      const added = edit.once || raced ? notAmong(target, shown, kept, sorted) : shown
      records = sorted ? withAdded(target, kept, added) : kept.concat(added)
      if (sorted || gone.length === 0) revert = reverting(target, added, gone)
    }
    complete &&= plain && !edit.partial && !raced && (edit.added.length === 0 || sortsAlike(target))
  }
  const narrowed = before.narrowed && split(before.narrowed)[0]
  setLoaded(record, association, { path, records, complete, read, narrowed, writtenAt: tick() }, session, revert)
}

function reverting(target: Mapping, added: readonly Model[], gone: readonly Model[]): Revert {
  return (records) => withAdded(target, withoutLast(records, added), gone)
}

/** Another association over the same links may have added a record of a sibling class. */
const isOfTarget = ({ model }: Mapping, member: Model): boolean => !model.inheritance || model.owns(member)

/** Scopes that only sort hide no new member. */
const showsEveryLink = ({ association }: Path): boolean =>
  scopesOf(membershipOf(association)).every(
    (scope) => scope.conditions.length === 0 && !hasLimitOrOffset(scope) && !scope.distinct,
  )

// A list that waits to replace the members must learn of the write, or the owner's next save would undo it.
function updatePending(record: Model, association: Association, target: Mapping, edit: Edit): void {
  const { entries, replacing, whileNew, isEmpty } = pendingOf(record, association)
  if (isEmpty) return
  const isRemoved = removal(target, edit)
  const added = new Set<RecordOrId>(edit.added)
  const removedIds = new Set([...(edit.removed === 'others' ? [] : edit.removed)].map(String))
  const isGone = (entry: RecordOrId): boolean =>
    isRecord(entry) ? !isNew(entry) && isRemoved(entry) : removedIds.has(`${entry}`)
  const kept = entries.filter((entry) => !added.has(entry) && !(replacing && isGone(entry)))
  const all = replacing
    ? [...kept, ...edit.added.filter((member) => !isNew(member) && isOfTarget(target, member))]
    : kept
  setPending(record, association, new PendingMembers(all, { replacing, whileNew }), target.view.engine.session)
}

/** Shows a new order of the members in `records`. The collection is read again when it is next awaited. */
export function reorderLoadedTarget(
  { association, owner: { view } }: Path,
  owner: Model,
  sort: (records: readonly Model[]) => readonly Model[],
): void {
  const { records } = loadedOf(owner, association)
  if (records) setLoaded(owner, association, { records: sort(records) }, view.engine.session)
}
