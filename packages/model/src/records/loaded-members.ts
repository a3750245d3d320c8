import type { Session } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { keyIn } from '../mapping/key-values.ts'
import type { Path } from '../mapping/path.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Column } from '../mapping/table.ts'
import type { Model } from '../types/forward.ts'
import { tick } from './clock.ts'
import { isNew, stateIfAny, stateOf } from './state.ts'

/** When and where some members were read. Many owners may share one. */
export interface Read {
  readonly at: number
  /** The transaction that the read ran in. */
  readonly origin: Origin | undefined
  /** The fingerprint of the path's scopes. For a caller with another fingerprint, the members count as not loaded. */
  readonly scopes: string | undefined
  /** Where the database has looser equality than JavaScript: the values of the members' key column. */
  readonly spellings?: ReadonlySet<unknown>
}

/** What one record knows of one association's stored members. It is immutable, so that a rollback can put it back. */
export interface Loaded {
  /** Tells a rollback whether anything has followed the change that it takes back. */
  readonly version: number
  readonly path: Path | undefined
  readonly records: readonly Model[] | undefined
  /** `records` is all of them, in order, so it can answer for the database. */
  readonly complete: boolean
  /** What a narrowed preload read. */
  readonly narrowed: readonly Model[] | undefined
  readonly read: Read | undefined
  /** When a write last changed the links. */
  readonly writtenAt: number
  /** For a `belongsTo`: the foreign key values for which this state is valid. */
  readonly foreignKey: readonly unknown[] | undefined
}

export const UNLOADED: Loaded = {
  version: 0,
  path: undefined,
  records: undefined,
  complete: false,
  narrowed: undefined,
  read: undefined,
  writtenAt: 0,
  foreignKey: undefined,
}

/** A state with a change, and a new version. It avoids a spread, for the reason that `queryWith` gives. */
function loadedWith(before: Loaded, change: Partial<Loaded>): Loaded {
  const { path, records, complete, narrowed, read, writtenAt, foreignKey } = before
  const loaded = Object.assign({ version: 0, path, records, complete, narrowed, read, writtenAt, foreignKey }, change)
  loaded.version = tick()
  return loaded
}

interface Origin {
  rolledBack: boolean
}

const origins = new WeakMap<Session, Origin>()

/** One flag for all that a transaction reads. An undo step for each record would keep them all in memory. */
function originOf(session: Session): Origin {
  const known = origins.get(session)
  if (known) return known
  const origin = { rolledBack: false }
  origins.set(session, origin)
  session.onRollback(() => {
    origin.rolledBack = true
  })
  return origin
}

export const readNow = (session: Session | undefined, scopes?: string): Read => ({
  at: tick(),
  origin: session && originOf(session),
  scopes,
})

export const loadedOf = (record: Model, { index }: Association): Loaded =>
  stateIfAny(record)?.loaded?.[index] ?? UNLOADED

export function putLoaded(record: Model, { index, owner }: Association, loaded: Loaded): void {
  const state = stateOf(record)
  state.loaded ??= new Array(owner.associations.size)
  state.loaded[index] = loaded
}

/** Computes the stored members from before a change, given those after it. */
export type Revert = (records: readonly Model[]) => readonly Model[]

/**
 * Changes the loaded state. A rollback of `session` undoes the change. With `revert`, it does so without keeping the
 * old list: a transaction that changes a large collection member by member would otherwise hold a copy for each change.
 */
export function setLoaded(
  record: Model,
  association: Association,
  change: Partial<Loaded>,
  session?: Session,
  revert?: Revert,
): void {
  replaceLoaded(record, association, loadedWith(loadedOf(record, association), change), session, revert)
}

/** Like `setLoaded`, for a whole new state that already has a new version. */
export function replaceLoaded(
  record: Model,
  association: Association,
  loaded: Loaded,
  session?: Session,
  revert?: Revert,
): void {
  const before = loadedOf(record, association)
  putLoaded(record, association, loaded)
  session?.onRollback(
    undoing(record, association, revert ? { ...before, records: undefined } : before, loaded.version, revert),
  )
}

function undoing(record: Model, association: Association, kept: Loaded, version: number, revert?: Revert): () => void {
  return () => {
    const current = loadedOf(record, association)
    const before = revert && current.records ? { ...kept, records: revert(current.records) } : kept
    if (current.version === version) putLoaded(record, association, before)
    else setLoaded(record, association, { ...before, complete: false, writtenAt: tick() })
  }
}

/** Makes the members be read again, after a write whose effect cannot be applied in memory. */
export const unload = (record: Model, association: Association): void =>
  setLoaded(record, association, { complete: false, writtenAt: tick() }, association.owner.engine.session)

/** Unloads the association if its members are read through this table. */
export function unloadIfOver(record: Model, association: Association, table: string): void {
  if (loadedOf(record, association).path?.hops.some((hop) => hop.table.name === table)) unload(record, association)
}

/**
 * A member's value for a link's column, as its row was last read or written. A subclass may keep it at another index.
 */
export const storedIn = (member: Model, { info }: Column): unknown =>
  snapshotOf(member)?.[modelOf(member).fieldOfColumn(info.name)?.index ?? -1]

const isSameKey = (one: unknown, other: unknown, { codec }: Column): boolean =>
  other !== null && codec.cast(one) === codec.cast(other)

/** For a member that holds the key itself: whether its row is known to point at the owner. */
export function pointsAtOwner(path: Path, owner: Model, member: Model): boolean {
  const [{ from, to, key, types }] = path.hops
  const stored = storedIn(member, to) ?? null
  if (isNew(owner) || stored === null) return false
  const own = path.keyOf(owner)
  const isSame =
    `${stored}` === `${own}` ||
    loadedOf(owner, path.association).read?.spellings?.has(stored) ||
    (path.hasInexactKeys && isSameKey(keyIn(to, to, key, stored), keyIn(to, from, key, own), to))
  return isSame === true && types.every(({ column, value }) => storedIn(member, column) === value)
}

/** The members that an association has in memory, and then those that a caller has passed, each once. */
export function recordsInHand(owner: Model, association: Association, passed: readonly Model[] = []): Model[] {
  const { narrowed = [], records = [] } = loadedOf(owner, association)
  return [...new Set([...narrowed, ...records, ...passed])].filter((record) => !isNew(record))
}
