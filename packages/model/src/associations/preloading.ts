import { InvalidArgument } from '@joinery/database'
import type { Definition } from '../declare/definition.ts'
import { pathOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { merged } from '../relation/combining.ts'
import { MAX_PRELOAD_DEPTH, refinedMembers } from '../relation/nesting.ts'
import { allOf, isNarrowed, type Preload, type Query } from '../relation/query.ts'
import type { Association } from './association.ts'
import { canSplit, type Fetched, fetchJoined, fetchSplit, type Request } from './fetching.ts'
import { BLANK, membersOf, originOf, putMembers, tick } from './members.ts'
import type { Path } from './path.ts'
import { pointerOf, targetModel } from './pointers.ts'

/** A request, with the records that it is for. */
export interface Load extends Request {
  readonly owners: readonly Model[]
  /** A callback changed which members are read, or their order. */
  readonly narrowed: boolean
}

const NONE: readonly Model[] = []

function ownerKeyOf(path: Path, owner: Model): unknown {
  const key = path.keyOf(owner)
  return key === null ? null : path.hops[0].to.codec.cast(key)
}

/** One load for each class that the owners point at: a single one, unless the association is polymorphic. */
export async function loadsOf(
  association: Association,
  owners: readonly Model[],
  refine?: Preload['refine'],
): Promise<Load[]> {
  const groups = new Map<Definition | undefined, readonly Model[]>()
  if (!association.foreignType) groups.set(association.target, owners)
  else {
    for (const owner of owners) {
      const target = targetModel(owner, association)
      if (!groups.has(target)) groups.set(target, [])
      ;(groups.get(target) as Model[]).push(owner)
    }
  }
  const loads: Load[] = []
  for (const [target, members] of groups) {
    if (!target) continue
    const path = await pathOf(association, target)
    const scope = association.scoped(target) ?? allOf(target)
    const query = refine ? refinedMembers(scope, refine) : scope
    const keys = new Set(members.map((owner) => ownerKeyOf(path, owner)))
    keys.delete(null)
    loads.push({
      path,
      query,
      keys: [...keys],
      owners: members,
      narrowed: refine !== undefined && differs(query, scope),
    })
  }
  return loads
}

const differs = (query: Query, scope: Query): boolean =>
  query.conditions.length !== scope.conditions.length ||
  query.orders.length !== scope.orders.length ||
  query.limit !== scope.limit ||
  query.offset !== scope.offset ||
  query.distinct !== scope.distinct

const isPlain = ({ query }: Load): boolean => !isNarrowed(query) && query.preloads.length === 0 && !query.lock

/** Reads the members of each load, and their own preloads. */
export async function fetchAll(loads: readonly Load[], depth = 0): Promise<Map<Load, Fetched>> {
  const results = new Map<Load, Fetched>()
  for (const load of loads) {
    if (results.has(load)) continue
    if (load.keys.length === 0) results.set(load, { byOwner: new Map(), records: [] })
    else if (!canSplit(load)) results.set(load, await fetchJoined(load))
    else {
      // Plain loads of one model read their members together, and share them.
      const alike = (other: Load): boolean =>
        isPlain(other) && other.path.target === load.path.target && canSplit(other) && other.keys.length > 0
      const together = isPlain(load) ? loads.filter(alike) : [load]
      for (const [at, fetched] of (await fetchSplit(together)).entries()) results.set(together[at], fetched)
    }
    if (load.query.preloads.length > 0)
      await preloadAll((results.get(load) as Fetched).records, load.query.preloads, depth + 1)
  }
  return results
}

export function membersFor({ path }: Load, { byOwner }: Fetched, owner: Model): readonly Model[] {
  const members = byOwner.get(ownerKeyOf(path, owner)) ?? NONE
  return path.association.isCollection || members.length < 2 ? members : [members[0]]
}

/** An association that is named twice gets both refinements. */
function withoutRepeats(preloads: readonly Preload[]): Map<Association, Preload['refine']> {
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

/** Fills associations of records that have just been read. */
export async function preloadAll(records: readonly Model[], preloads: readonly Preload[], depth = 0): Promise<void> {
  if (records.length === 0) return
  if (depth > MAX_PRELOAD_DEPTH) {
    throw new InvalidArgument(
      `Preloads are nested more than ${MAX_PRELOAD_DEPTH} deep at ${preloads[0].association.label}. Look for scopes that preload each other.`,
    )
  }
  const loads: Load[] = []
  for (const [association, refine] of withoutRepeats(preloads))
    loads.push(...(await loadsOf(association, records, refine)))
  for (const [load, fetched] of await fetchAll(loads, depth)) {
    const { path, narrowed } = load
    const { association } = path
    const template = {
      ...BLANK,
      path,
      complete: !narrowed,
      origin: originOf(path.owner.view.engine.session),
      readAt: tick(),
    }
    for (const owner of load.owners) {
      const members = membersFor(load, fetched, owner)
      const state = narrowed ? { ...template, narrowed: members } : { ...template, records: members }
      if (association.kind === 'belongsTo') state.pointer = pointerOf(owner, association)
      if (membersOf(owner, association) === BLANK) putMembers(owner, association, state)
    }
  }
}
