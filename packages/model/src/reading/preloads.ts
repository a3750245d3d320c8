import { type Awaitable, InvalidArgument } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { pathOf, type SchemaView, withSchema } from '../mapping/schema-view.ts'
import { merged } from '../query/combining.ts'
import { membershipOf, membersOf, refinedMembers } from '../query/membership.ts'
import { isNarrowed, MAX_PRELOAD_DEPTH, type Preload, queryWith } from '../query/query.ts'
import { currentlyLoaded, foreignKeyValues, setInverseInstance, targetModel } from '../records/belongs-to.ts'
import { now } from '../records/clock.ts'
import {
  type Loaded,
  loadedOf,
  putLoaded,
  type Read,
  readNow,
  setLoaded,
  storedIn,
  UNLOADED,
} from '../records/loaded-members.ts'
import { stateOf } from '../records/state.ts'
import { ownerKey, ownerKeys } from '../sql/members.ts'
import type { Model } from '../types/forward.ts'
import {
  canSplit,
  canWalk,
  type Fetched,
  fetchEach,
  fetchJoined,
  fetchSplit,
  isPlain,
  type Request,
} from './members-by-owner.ts'
import { scopeFingerprint } from './scope-fingerprint.ts'

/** A request, with the records that it is for. */
export interface Load extends Request {
  readonly owners: readonly Model[]
  /** A callback changed which members are read, or their order. */
  readonly narrowed: boolean
  /** The `scopeFingerprint`, if the path has scopes. */
  readonly scopes: string | undefined
}

const NONE: readonly Model[] = []

/** Prepares the load of an association, with its scopes evaluated for the current caller. */
export function loadIn(
  view: SchemaView,
  association: Association,
  target: Definition,
  owners: readonly Model[],
  refine?: Preload['refine'],
): Load {
  const path = view.path(association, target)
  const members = membersOf(membershipOf(association, target))
  const query = refinedMembers(members, refine)
  const narrowed = query !== members && isNarrowed(queryWith(query, { distinct: query.distinct !== members.distinct }))
  const scopes = path.isScoped ? scopeFingerprint(view, members) : undefined
  return { path, query, owners, keys: ownerKeys(path, owners), narrowed, scopes }
}

export const loadFor = (
  association: Association,
  target: Definition,
  owners: readonly Model[],
  refine?: Preload['refine'],
): Awaitable<Load> => withSchema(association.owner, (view) => loadIn(view, association, target, owners, refine))

/** The owners by the class that they point at: a single one, unless the association is polymorphic. */
function byTarget(association: Association, owners: readonly Model[]): Map<Definition, readonly Model[]> {
  if (!association.foreignType) return new Map([[association.target, owners]])
  const groups = new Map<Definition, Model[]>()
  for (const owner of owners) {
    const target = targetModel(owner, association)
    if (target && !groups.get(target)?.push(owner)) groups.set(target, [owner])
  }
  return groups
}

/** Reads the members of each load, and their own preloads. The statements of one level go out together. */
export async function fetchAll(loads: readonly Load[], depth = 0): Promise<Map<Load, Fetched>> {
  // Plain loads of one model read their members together, and share them.
  const groups = new Map<object, Load[]>()
  for (const load of loads) {
    const group = load.keys.length > 0 && isPlain(load) && canSplit(load) ? load.path.target : load
    if (!groups.get(group)?.push(load)) groups.set(group, [load])
  }
  const results = new Map<Load, Fetched>()
  const fetchGroup = async (group: Load[]): Promise<void> => {
    const [first] = group
    const fetched =
      first.keys.length === 0
        ? [{ byOwner: new Map(), records: [] }]
        : canSplit(first)
          ? await fetchSplit(group)
          : [await (canWalk(first) ? fetchEach(first) : fetchJoined(first))]
    for (const [at, load] of group.entries()) results.set(load, fetched[at])
    if (first.query.preloads.length > 0) await preloadAll(fetched[0].records, first.query.preloads, depth + 1)
  }
  await allSettled([...groups.values()].map(fetchGroup))
  return results
}

/** Waits for all the work before it throws, so that no statement outlives the transaction that a failure ends. */
export function allSettled(work: readonly unknown[]): Awaitable<void> {
  const waiting = work.filter((each) => each instanceof Promise)
  if (waiting.length < 2) return waiting[0]
  return Promise.allSettled(waiting).then((results) => {
    for (const result of results) if (result.status === 'rejected') throw result.reason
  })
}

const membersFor = ({ path }: Load, { byOwner }: Fetched, owner: Model): readonly Model[] =>
  byOwner.get(ownerKey(path, owner)) ?? NONE

/** The state that an owner keeps for members that have just been read. */
export function asLoaded({ path, narrowed }: Load, owner: Model, members: readonly Model[], given: Read): Loaded {
  const { association, hasInexactKeys, hops } = path
  const isRespelled = hasInexactKeys && association.foreignKeyOnTarget
  return {
    ...UNLOADED,
    path,
    records: narrowed ? undefined : members,
    complete: !narrowed,
    narrowed: narrowed ? members : undefined,
    read: isRespelled ? { ...given, spellings: new Set(members.map((member) => storedIn(member, hops[0].to))) } : given,
    foreignKey: association.kind === 'belongsTo' ? foreignKeyValues(owner, association) : undefined,
  }
}

/** An association that is named twice gets both refinements. */
export function byAssociation(preloads: readonly Preload[]): Map<Association, Preload['refine']> {
  const refines = new Map<Association, Preload['refine']>()
  for (const { association, refine } of preloads) {
    const earlier = refines.get(association)
    refines.set(
      association,
      earlier && refine ? (members) => merged(earlier(members), refine(members)) : (earlier ?? refine),
    )
  }
  return refines
}

/** Fills associations of records that have just been read. `asked` also has the preloads that were read with them. */
export async function preloadAll(
  records: readonly Model[],
  preloads: readonly Preload[],
  depth = 0,
  asked = preloads,
): Promise<void> {
  if (records.length === 0) return
  if (depth > MAX_PRELOAD_DEPTH) {
    throw new InvalidArgument(
      `Preloads are nested more than ${MAX_PRELOAD_DEPTH} deep at ${preloads[0].association.label}. Look for scopes that preload each other.`,
    )
  }
  const loads: Load[] = []
  for (const [association, refine] of byAssociation(preloads)) {
    for (const [target, owners] of byTarget(association, records))
      loads.push(await loadFor(association, target, owners, refine))
  }
  const startedAt = now()
  for (const [load, fetched] of await fetchAll(loads, depth))
    setLoadedTargets(load, (owner) => membersFor(load, fetched, owner), startedAt)
  notePreloads(records, asked)
}

/** Tells `toPlain` what the records were read with. A later preload of an association takes the place of an earlier one. */
export function notePreloads(records: readonly Model[], preloads: readonly Preload[]): void {
  if (preloads.length === 0) return
  let before: readonly Preload[] | undefined
  let after = preloads
  for (const record of records) {
    const state = stateOf(record)
    if (state.preloads !== before) {
      before = state.preloads
      const kept = before?.filter((earlier) => !preloads.some((each) => each.association === earlier.association))
      after = kept?.length ? [...kept, ...preloads] : preloads
    }
    state.preloads = after
  }
}

/** Gives each owner of a load its members, unless a write has come in between. */
export function setLoadedTargets(
  load: Load,
  membersOf: (owner: Model, place: number) => readonly Model[],
  startedAt = Infinity,
): void {
  const { association, owner: mapping } = load.path
  const read = readNow(mapping.view.engine.session, load.scopes)
  const { inverse } = association
  for (const [place, owner] of load.owners.entries()) {
    const members = membersOf(owner, place)
    const before = currentlyLoaded(owner, association)
    if (inverse) setInverseInstance(association, owner, members, inverse)
    // A parent that was assigned or set as an inverse stays, unless this load is narrowed or has preloads of its own.
    if (before.complete && !before.read && !load.narrowed && load.query.preloads.length === 0) continue
    const loaded = asLoaded(load, owner, members, read)
    putLoaded(owner, association, before.writtenAt > startedAt ? { ...loaded, complete: false } : loaded)
  }
}

/** Preloads records that the program has in hand. */
export async function preloadOnto(records: readonly Model[], preloads: readonly Preload[]): Promise<void> {
  for (const { association } of preloads) {
    if (association.kind === 'belongsTo') continue
    // Once the path is set, a concurrent write finds the association and updates its `writtenAt`.
    const path = await pathOf(association)
    for (const record of records) if (!loadedOf(record, association).path) setLoaded(record, association, { path })
  }
  await preloadAll(records, preloads)
}
