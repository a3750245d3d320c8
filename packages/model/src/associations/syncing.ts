import type { Session } from '@joinery/database'
import { modelOf } from '../declare/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import { identityOf, isNew, peekExtra } from '../record/state.ts'
import type { Association } from './association.ts'
import {
  BLANK,
  type Entry,
  isRecord,
  type Members,
  membersOf,
  originOf,
  type Revert,
  setMembers,
  tick,
  withoutLast,
} from './members.ts'
import type { Path } from './path.ts'
import { currentState } from './pointers.ts'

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
}

export const NO_KEYS: ReadonlySet<unknown> = new Set()

/** Whether JavaScript sorts the target's keys as the database does. */
const sortsAlike = ({ key }: Mapping): boolean =>
  key.length === 1 && (key[0].info.kind === 'integer' || key[0].info.kind === 'uuid')

function inKeyOrder(target: Mapping, records: Model[]): Model[] {
  return records.sort((a, b) => {
    const [left, right] = [identityOf(target, a) as number, identityOf(target, b) as number]
    return left < right ? -1 : left > right ? 1 : 0
  })
}

/** Sorted records and some more, sorted. One is put in by bisection, so that pushing in a loop stays cheap. */
function withAdded(target: Mapping, sorted: readonly Model[], added: readonly Model[]): readonly Model[] {
  if (added.length === 0) return sorted
  if (added.length !== 1) return inKeyOrder(target, sorted.concat(added))
  const key = identityOf(target, added[0]) as number
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((identityOf(target, sorted[middle]) as number) <= key) low = middle + 1
    else high = middle
  }
  return sorted.toSpliced(low, 0, added[0])
}

/** Brings what the records at both ends remember into line with a write that began at `startedAt`. */
export function remember(path: Path, owner: Model, edit: Edit, startedAt: number): void {
  const { session } = path.owner.view.engine
  const dropped = new Set<Model>()
  // The owner's own association comes first, and is edited even if it has remembered nothing so far.
  const own = membersOf(owner, path.association)
  if (own !== BLANK || edit.exact) apply(owner, path.association, path, edit, startedAt, session, dropped)
  spread(path, owner, path.signature, () => edit, startedAt, session, dropped, path.association)

  const isRemoved = removal(path.target, edit)
  const mirrored = (members: Iterable<Model>, make: () => Edit): void => {
    for (const member of members)
      if (peekExtra(member)?.members) spread(path, member, path.mirror, make, startedAt, session)
  }
  const gone = [...new Set([...(edit.passed ?? []).filter(isRemoved), ...dropped])]
  mirrored(gone, () => ({ added: [], once: false, removed: new Set([identityOf(path.owner, owner)]) }))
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
function spread(
  written: Path,
  record: Model,
  signature: string,
  edit: () => Edit,
  startedAt: number,
  session?: Session,
  dropped?: Set<Model>,
  skip?: Association,
): void {
  if (!peekExtra(record)?.members) return
  const { table } = written.hops[0]
  for (const association of modelOf(record).associations.values()) {
    const { path } = membersOf(record, association)
    if (!path || association === skip || association.kind === 'belongsTo') continue
    if (path.signature === signature) apply(record, association, path, edit(), startedAt, session, dropped)
    else if (path.signature !== written.signature && path.signature !== written.mirror)
      unloadIfOver(record, association, table.name, session)
  }
}

function unloadIfOver(record: Model, association: Association, table: string, session: Session | undefined): void {
  if (membersOf(record, association).path?.hops.some((hop) => hop.table.name === table)) {
    setMembers(record, association, { complete: false, writtenAt: tick() }, session)
  }
}

function apply(
  record: Model,
  association: Association,
  path: Path,
  edit: Edit,
  startedAt: number,
  session?: Session,
  dropped?: Set<Model>,
): void {
  const { target } = path
  const before = membersOf(record, association)
  const isRemoved = removal(target, edit)
  const split = (members: readonly Model[] = []): [kept: readonly Model[], gone: Model[]] => {
    const gone = edit.removed === NO_KEYS ? [] : members.filter(isRemoved)
    for (const member of gone) dropped?.add(member)
    return [gone.length > 0 ? members.filter((member) => !isRemoved(member)) : members, gone]
  }
  // A read that ended during the write may or may not have seen it.
  const raced = before.readAt > startedAt
  const plain = !path.isScoped && association.isCollection
  const sorted = plain && sortsAlike(target)
  const [kept, gone] = split(before.records)
  let { records, complete, origin } = before
  let revert: Revert | undefined
  if (edit.exact && !path.isScoped) {
    records = inKeyOrder(target, [...edit.added])
    complete = before.writtenAt <= startedAt && (sortsAlike(target) || records.length < 2)
    origin = originOf(session)
  } else {
    if (records) {
      const present = edit.once || raced ? new Set(kept.map((member) => identityOf(target, member))) : NO_KEYS
      const added =
        plain || showsEveryLink(path) ? edit.added.filter((member) => !present.has(identityOf(target, member))) : []
      records = sorted ? withAdded(target, kept, added) : kept.concat(added)
      if (sorted || gone.length === 0) revert = reverting(target, added, gone)
    }
    complete &&= plain && !raced && (edit.added.length === 0 || sortsAlike(target))
  }
  const narrowed = before.narrowed && split(before.narrowed)[0]
  const pending = pendingAfter(before, target, edit, isRemoved)
  setMembers(
    record,
    association,
    { path, records, complete, origin, narrowed, pending, writtenAt: tick() },
    session,
    revert,
  )
}

function reverting(target: Mapping, added: readonly Model[], gone: readonly Model[]): Revert {
  return (records) => withAdded(target, withoutLast(records, added), gone)
}

/** A scope that only sorts hides no new member. */
function showsEveryLink({ association, hops }: Path): boolean {
  const scope = association.scoped()
  return (
    association.isCollection &&
    !scope?.conditions.length &&
    scope?.limit === undefined &&
    !scope?.distinct &&
    !hops.some((hop) => hop.via?.options.scope)
  )
}

// A list that waits to replace the members must learn of the write, or the owner's next save would undo it.
function pendingAfter(
  { pending, replacing }: Members,
  target: Mapping,
  edit: Edit,
  isRemoved: (member: Model) => boolean,
): readonly Entry[] {
  if (pending.length === 0 && !replacing) return pending
  const added = new Set<Entry>(edit.added)
  const removedIds = new Set([...(edit.removed === 'others' ? [] : edit.removed)].map(String))
  const isGone = (entry: Entry): boolean =>
    isRecord(entry) ? !isNew(entry) && isRemoved(entry) : removedIds.has(`${entry}`)
  const kept = pending.filter((entry) => !added.has(entry) && !(replacing && isGone(entry)))
  return replacing ? [...kept, ...edit.added.filter((member) => identityOf(target, member) !== undefined)] : kept
}

/** After a write to a record's row: the records it is known to point at must read their links again. */
export function touchParents({ model, table, view }: Mapping, record: Model, changed: readonly Attribute[]): void {
  const pointers = [...model.associations.values()].filter(({ foreignKey }) => foreignKey)
  if (!pointers.some(({ foreignKey }) => changed.some(({ index }) => index === foreignKey?.index))) return
  for (const pointer of pointers) {
    const [parent] = currentState(record, pointer).records ?? []
    if (!parent) continue
    for (const association of modelOf(parent).associations.values()) {
      if (association.kind !== 'belongsTo') unloadIfOver(parent, association, table.name, view.engine.session)
    }
  }
}
