import { type Awaitable, InvalidArgument, RecordNotFound, show } from '@joinery/database'
import type { Definition } from '../declare/definition.ts'
import { pathOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { identityOf, isNew } from '../record/state.ts'
import { allOf, atMost, columnIs, narrowed } from '../relation/query.ts'
import { readRecords } from '../relation/reading.ts'
import type { Association } from './association.ts'
import { memberQuery } from './fetching.ts'
import {
  BLANK,
  combined,
  type Entry,
  isComplete,
  isRecord,
  type Members,
  membersOf,
  now,
  originOf,
  setMembers,
  tick,
} from './members.ts'
import type { Path } from './path.ts'
import { currentState, pointerOf, targetModel } from './pointers.ts'
import { fetchAll, loadsOf, membersFor } from './preloading.ts'
import { stage } from './staging.ts'

interface Batch {
  readonly owners: Set<Model>
  readonly done: Promise<Map<Model, readonly Model[]>>
}

/** The loads that have begun and not been sent, by where their statements would go. */
const batches = new WeakMap<object, Map<Association, Batch>>()

/** Reads an owner's members, together with the other loads of that association begun in the same turn. */
function enqueue(owner: Model, association: Association): Batch['done'] {
  const { route } = association.owner.engine
  const open = batches.get(route) ?? new Map<Association, Batch>()
  batches.set(route, open)
  let batch = open.get(association)
  if (!batch) {
    const owners = new Set<Model>()
    // A tick queued from a promise job runs once all promise jobs have, so resolvers that await first still join.
    const turn = new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)))
    const done = turn.then(() => {
      open.delete(association)
      return send(association, [...owners])
    })
    batch = { owners, done }
    open.set(association, batch)
  }
  batch.owners.add(owner)
  return batch.done
}

async function send(association: Association, owners: readonly Model[]): Batch['done'] {
  const found = new Map<Model, readonly Model[]>()
  if (owners.length === 1) {
    const query = memberQuery(association, owners[0], targetModel(owners[0], association))
    return found.set(owners[0], await readRecords(association.isCollection ? query : atMost(query, 1)))
  }
  for (const [load, fetched] of await fetchAll(await loadsOf(association, owners))) {
    for (const owner of load.owners) found.set(owner, membersFor(load, fetched, owner))
  }
  return found
}

async function load(owner: Model, association: Association, target: Definition): Promise<readonly Model[]> {
  const pointer = association.kind === 'belongsTo' ? pointerOf(owner, association) : undefined
  const planned = pathOf(association, target)
  const path = planned instanceof Promise ? await planned : planned
  // From here on a write finds this association, and leaves its mark.
  if (!pointer && membersOf(owner, association).path !== path) setMembers(owner, association, { path })
  const startedAt = now()
  const records = (await enqueue(owner, association)).get(owner) ?? []
  const state = currentState(owner, association)
  const moved = pointer?.some((value, at) => value !== pointerOf(owner, association)[at])
  if (state.writtenAt <= startedAt && !moved && !(pointer && state.pending.length > 0)) {
    const origin = originOf(path.owner.view.engine.session)
    setMembers(owner, association, { ...state, path, records, complete: true, origin, readAt: tick(), pointer })
  }
  return records
}

/** Nothing is stored for a new owner, or behind a `belongsTo` whose key is null. */
function hasNothingStored(owner: Model, association: Association): boolean {
  if (association.kind === 'belongsTo') return pointerOf(owner, association).includes(null)
  let first = association
  while (first.legs) first = first.legs.through
  return first.kind !== 'belongsTo' && isNew(owner)
}

const seen = (owner: Model, association: Association, state: Members, stored: readonly Model[]): Model[] =>
  association.kind === 'belongsTo' && state.pending.length > 0
    ? combined(owner, state, [])
    : combined(owner, state, stored)

/** The members, if no statement is needed to know them. */
export function knownMembers(owner: Model, association: Association): Model[] | undefined {
  const state = currentState(owner, association)
  if (!state.pending.every(isRecord)) return undefined
  if (state.replacing || hasNothingStored(owner, association)) return combined(owner, state, [])
  return isComplete(state) ? seen(owner, association, state, state.records ?? []) : undefined
}

/** The members, those that wait for a save included. It reads them unless they are known. */
export async function currentMembers(owner: Model, association: Association): Promise<Model[]> {
  if (!membersOf(owner, association).pending.every(isRecord)) await resolvePending(owner, association)
  const known = knownMembers(owner, association)
  if (known) return known
  const stored = await load(owner, association, targetModel(owner, association) as Definition)
  return seen(owner, association, currentState(owner, association), stored)
}

const shown = new WeakMap<Members, { at: number; records: Model[] }>()

/** The members as last read, if they have been. The array is the caller's, and stays the same until something changes. */
export function membersAtHand(owner: Model, association: Association): Model[] | undefined {
  const state = currentState(owner, association)
  const earlier = state === BLANK ? undefined : shown.get(state)
  if (earlier?.at === now()) return earlier.records
  const stored =
    state.narrowed ?? state.records ?? (state.replacing || hasNothingStored(owner, association) ? [] : undefined)
  const records = stored && seen(owner, association, state, stored)
  if (records && state !== BLANK) shown.set(state, { at: now(), records })
  return records
}

/** What `.records` and `.record` show. */
export function preloadedMembers(owner: Model, association: Association): Model[] {
  const records = membersAtHand(owner, association)
  if (records) return records
  const { label, name } = association
  throw new InvalidArgument(`${label} is not loaded. Add preload('${name}') to the query, or await ${name}.`)
}

/** Turns ids into records, and keeps each saved member once. An unknown id is an error. */
export function resolveEntries(path: Path, entries: readonly Entry[], verify = false): Awaitable<Model[]> {
  const { target } = path
  const keyOf = (entry: Entry): unknown =>
    isRecord(entry) ? (identityOf(target, entry) ?? entry) : path.targetKey.codec.cast(entry)
  const members = new Map<unknown, Model | undefined>()
  for (const entry of entries) {
    const key = keyOf(entry)
    members.set(key, members.get(key) ?? (isRecord(entry) ? entry : undefined))
  }
  const keys: unknown[] = []
  for (const [key, member] of members) if (!member || (verify && member !== key)) keys.push(key)
  if (keys.length === 0) return [...members.values()] as Model[]
  return (async () => {
    const records = await readRecords({ ...narrowed(allOf(target.model), columnIs(path.targetKey, keys)), fresh: true })
    const found = new Map(records.map((record) => [identityOf(target, record), record]))
    const missing = keys.filter((key) => !found.has(key))
    if (missing.length === 0) return [...members].map(([key, member]) => member ?? (found.get(key) as Model))
    const ids = `${missing.slice(0, 10).map(show).join(', ')}${missing.length > 10 ? ', …' : ''}`
    throw new RecordNotFound(
      `There is no ${target.model.name} with ${path.targetKey.name} ${ids}, so ${path.association.label} is unchanged. Check the ids.`,
    )
  })()
}

/** Looks up the ids that `assign` staged. */
export async function resolvePending(owner: Model, association: Association): Promise<void> {
  const path = await pathOf(association)
  for (
    let state = membersOf(owner, association);
    !state.pending.every(isRecord);
    state = membersOf(owner, association)
  ) {
    const members = await resolveEntries(path, state.pending)
    if (membersOf(owner, association).pending === state.pending) stage(owner, association, members, state.replacing)
  }
}
