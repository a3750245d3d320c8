import type { Session } from '@joinery/database'
import { modelOf } from '../declare/definition.ts'
import type { Column } from '../mapping/table.ts'
import type { Model } from '../model.ts'
import { extraOf, isDestroyed, isNew, peekExtra, snapshotOf } from '../record/state.ts'
import type { Id } from '../types.ts'
import type { Association } from './association.ts'
import type { Path } from './path.ts'

/** A member that waits to be linked: a record, or an id that has not been looked up yet. */
export type Entry = Model | Id

/** What one record remembers of one association. It is replaced, never changed, so that a rollback can put it back. */
export interface Members {
  /** Tells a rollback whether anything has followed the change that it takes back. */
  readonly version: number
  readonly path: Path | undefined
  /** The stored members, as last known. */
  readonly records: readonly Model[] | undefined
  /** `records` is all of them, in order, so it can answer for the database. */
  readonly complete: boolean
  /** What a narrowed preload read. */
  readonly narrowed: readonly Model[] | undefined
  /** The transaction that `records` was read in. */
  readonly origin: Origin | undefined
  /** When `records` was read, and when a write last changed the links, by `tick`. */
  readonly readAt: number
  readonly writtenAt: number
  /** Waits for the owner's next save. */
  readonly pending: readonly Entry[]
  /** That save makes `pending` the only members. */
  readonly replacing: boolean
  /** The list was given before the owner had any link, so it asks for none to be removed. */
  readonly stagedWhileNew: boolean
  /** For a `belongsTo`: the values of the owner's columns that all this holds for. */
  readonly pointer: readonly unknown[] | undefined
}

export const BLANK: Members = {
  version: 0,
  path: undefined,
  records: undefined,
  complete: false,
  narrowed: undefined,
  origin: undefined,
  readAt: 0,
  writtenAt: 0,
  pending: [],
  replacing: false,
  stagedWhileNew: false,
  pointer: undefined,
}

let clock = 0

/** Orders reads and writes of links, so that each can tell whether the other came in between. */
export const tick = (): number => ++clock
export const now = (): number => clock

interface Origin {
  rolledBack: boolean
}

const origins = new WeakMap<Session, Origin>()

/** One flag for all that a transaction reads. An undo step for each record would keep them all in memory. */
export function originOf(session: Session | undefined): Origin | undefined {
  if (!session) return undefined
  const known = origins.get(session)
  if (known) return known
  const origin = { rolledBack: false }
  origins.set(session, origin)
  session.onRollback(() => {
    origin.rolledBack = true
  })
  return origin
}

export const membersOf = (record: Model, { index }: Association): Members =>
  peekExtra(record)?.members?.[index] ?? BLANK

export function putMembers(record: Model, { index, owner }: Association, members: Members): void {
  const extra = extraOf(record)
  extra.members ??= new Array(owner.associations.size)
  extra.members[index] = members
}

/** Makes the stored members as they were before a change, from what they are after it. */
export type Revert = (records: readonly Model[]) => readonly Model[]

/** `list`, less the last occurrence of each of `items`. */
export function withoutLast<T>(list: readonly T[], items: readonly T[]): readonly T[] {
  if (items.length === 1) return list.includes(items[0]) ? list.toSpliced(list.lastIndexOf(items[0]), 1) : list
  const counts = new Map<T, number>()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  const rest = list.toReversed().filter((item) => {
    const count = counts.get(item) ?? 0
    if (count > 0) counts.set(item, count - 1)
    return count === 0
  })
  return rest.reverse()
}

let versions = 0

/**
 * With a session, its rollback takes the change back. With `revert` too, it does so without keeping the old list: a
 * transaction that changes a large collection member by member would otherwise hold a copy for each.
 */
export function setMembers(
  record: Model,
  association: Association,
  change: Partial<Members>,
  session?: Session,
  revert?: Revert,
): void {
  const before = membersOf(record, association)
  const after = { ...before, ...change, version: ++versions }
  putMembers(record, association, after)
  session?.onRollback(undoing(record, association, revert ? { ...before, records: undefined } : before, after, revert))
}

function undoing(
  record: Model,
  association: Association,
  kept: Members,
  { version, pending }: Members,
  revert?: Revert,
): () => void {
  return () => {
    const current = membersOf(record, association)
    const before = revert && current.records ? { ...kept, records: revert(current.records) } : kept
    if (current.version === version) return putMembers(record, association, before)
    // Something else has changed it since. What that staged stays, and the stored members must be read again.
    const staged =
      before.pending === pending
        ? current
        : { ...before, pending: [...new Set([...before.pending, ...current.pending])] }
    setMembers(record, association, {
      ...before,
      complete: false,
      pending: staged.pending,
      replacing: staged.replacing,
      writtenAt: tick(),
    })
  }
}

export function forgetMembers(record: Model, association: Association, session: Session | undefined): void {
  if (membersOf(record, association) !== BLANK)
    setMembers(record, association, { ...BLANK, writtenAt: tick() }, session)
}

export const isComplete = ({ complete, origin }: Members): boolean => complete && !origin?.rolledBack
export const isRecord = (entry: unknown): entry is Model => typeof entry === 'object'

const isStaged = (members: Members | undefined): boolean =>
  members !== undefined && (members.pending.length > 0 || members.replacing)

export function hasPending(record: Model, association?: Association): boolean {
  return association ? isStaged(membersOf(record, association)) : (peekExtra(record)?.members?.some(isStaged) ?? false)
}

export function pendingRecords(record: Model, association?: Association): Model[] {
  const all = association ? [membersOf(record, association)] : (peekExtra(record)?.members ?? [])
  return all.flatMap((members) => members?.pending.filter(isRecord) ?? [])
}

/** For a member that holds the key itself: whether its row, as last read or written, points at the owner. */
export function pointsAtOwner(path: Path, owner: Model, member: Model): boolean {
  const [{ to, types }] = path.hops
  // A subclass may keep the column in another place.
  const stored = ({ info }: Column): unknown =>
    snapshotOf(member)?.[modelOf(member).fieldOfColumn(info.name)?.index ?? -1]
  if (isNew(owner) || `${stored(to)}` !== `${path.keyOf(owner)}`) return false
  return types.every(({ column, value }) => stored(column) === value)
}

/** The members as the owner sees them: the stored ones that are still there, then those that wait. */
export function combined(owner: Model, { path, pending, replacing }: Members, stored: readonly Model[]): Model[] {
  const waiting = pending.filter((entry): entry is Model => isRecord(entry) && !isDestroyed(entry))
  if (replacing) return waiting
  const present = stored.filter((member) => !isDestroyed(member))
  if (!path?.association.keepsKeyInMembers) return waiting.length > 0 ? [...present, ...waiting] : present
  // Such a member can move in or out by its own save.
  const isLinked = (member: Model): boolean => pointsAtOwner(path, owner, member)
  return [...present.filter(isLinked), ...waiting.filter((member) => !isLinked(member))]
}
