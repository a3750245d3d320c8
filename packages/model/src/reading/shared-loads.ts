import { type Awaitable, afterThisTurn, andThen } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { columnIs, narrowed, type Query, queryWith } from '../query/query.ts'
import { adopt } from '../records/pointers.ts'
import { identityOf, storedKey } from '../records/state.ts'
import { ownerKey, ownerKeys } from '../sql/members.ts'
import type { Model } from '../types/forward.ts'
import { count } from './calculations.ts'
import { countByOwner, keysByOwner } from './counts-by-owner.ts'
import type { Fetched } from './members-by-owner.ts'
import { fetchAll, type Load, loadFor } from './preloads.ts'
import { readRecords } from './records.ts'
import { readExists } from './values.ts'

/** Settles once the promise jobs of this turn have run, so that resolvers which await first still join. */
function endOfTurn(): Promise<unknown> {
  const tick = process.nextTick
  // A test's fake timers would never run the tick.
  if ('clock' in tick || '_isMockFunction' in tick) return new Promise<void>((resolve) => afterThisTurn(resolve))
  return new Promise((resolve) => Promise.resolve().then(() => tick(resolve)))
}

interface Batch {
  readonly items: unknown[]
  readonly done: Promise<unknown>
}

/** The reads that have begun and not been sent: by where their statements would go, then by path and scopes. */
const batches = new WeakMap<object, Map<Path | string, Batch>>()

/** Joins the reads of one kind that begin in this turn, where the scopes gave the same. The first one's `send` serves all. */
function share<Item, Answer>(
  kind: string,
  { path, scopes }: Load,
  item: Item,
  send: (items: Item[]) => Awaitable<Answer>,
): Promise<Answer> {
  const { route } = path.owner.view.engine
  const open = batches.get(route) ?? new Map<Path | string, Batch>()
  batches.set(route, open)
  const key = kind === '' && scopes === undefined ? path : `${kind} ${path.id} ${scopes}`
  let batch = open.get(key)
  if (!batch) {
    const items: Item[] = []
    const done = endOfTurn().then(() => {
      open.delete(key)
      return send(items)
    })
    batch = { items, done }
    open.set(key, batch)
  }
  batch.items.push(item)
  return batch.done as Promise<Answer>
}

const ofOwner = ({ query }: Load, owner: Model): Query => queryWith(query, { source: { ...query.source, owner } })

/** Reads the members of a load's one owner. */
export function shareLoad(first: Load): Promise<(owner: Model) => readonly Model[]> {
  return share('', first, first.owners[0], (all) => {
    const owners = all.length === 1 ? all : [...new Set(all)]
    if (owners.length > 1) return loadTogether(first, owners)
    return andThen(readRecords(ofOwner(first, owners[0])), (members) => (): readonly Model[] => members)
  })
}

async function loadTogether(first: Load, owners: readonly Model[]): Promise<(owner: Model) => readonly Model[]> {
  const { path } = first
  const keys = new Map(owners.map((owner) => [owner, ownerKey(path, owner)]))
  const load = { ...first, owners, keys: ownerKeys(path, owners) }
  const { byOwner } = (await fetchAll([load])).get(load) as Fetched
  const membersOf = (owner: Model): readonly Model[] => byOwner.get(keys.get(owner)) ?? []
  const { inverse } = path.association
  if (inverse) for (const owner of owners) adopt(path.association, owner, membersOf(owner), inverse)
  return membersOf
}

/** Counts an owner's stored members. With `most`, it need not count further. */
export async function shareCount(owner: Model, association: Association, most?: 1): Promise<number> {
  const load = await loadFor(association, association.target, [owner])
  const counts = await share('count', load, { owner, most }, async (all) => {
    const keys = ownerKeys(
      load.path,
      all.map((each) => each.owner),
    )
    if (keys.length > 1) return countByOwner({ ...load, keys })
    const query = ofOwner(load, all.find((each) => ownerKey(load.path, each.owner) !== null)?.owner ?? owner)
    return new Map([[keys[0], all.every((each) => each.most) ? Number(await readExists(query)) : await count(query)]])
  })
  return counts.get(load.keys[0]) ?? 0
}

/** Whether a saved record is among an owner's stored members. */
export async function shareIncludes(owner: Model, association: Association, member: Model): Promise<boolean> {
  const load = await loadFor(association, association.target, [owner])
  const { path } = load
  const { target } = path
  if (target.key.length > 1 || target.key[0].keeping !== 'value') {
    return readExists(narrowed(ofOwner(load, owner), { is: 'row', values: storedKey(target, member) }))
  }
  const id = identityOf(target, member)
  const linked = await share('includes', load, { owner, id }, (all) => {
    const query = narrowed(load.query, columnIs(target.key[0], [...new Set(all.map((each) => each.id))]))
    return keysByOwner({
      path,
      query,
      keys: ownerKeys(
        path,
        all.map((each) => each.owner),
      ),
    })
  })
  return linked.get(load.keys[0])?.has(id) ?? false
}
