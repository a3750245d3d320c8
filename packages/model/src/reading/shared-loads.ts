import {
  type Awaitable,
  afterThisTurn,
  andThen,
  ConfigurationError,
  type Engine,
  InvalidArgument,
  StatementInvalid,
} from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { checkSameTable } from '../mapping/snapshot.ts'
import { columnIs, narrowed, type Query, queryWith } from '../query/query.ts'
import { setInverseInstance } from '../records/belongs-to.ts'
import { copyOf } from '../records/copies.ts'
import { identityOf, stateIfAny, storedKey } from '../records/state.ts'
import { ownerKey, ownerKeys } from '../sql/members.ts'
import type { Model } from '../types/forward.ts'
import { count } from './calculations.ts'
import { countByOwner, keysByOwner } from './counts-by-owner.ts'
import type { Fetched } from './members-by-owner.ts'
import { fetchAll, type Load, loadFor } from './preloads.ts'
import { readRecords } from './records.ts'
import { readExists } from './values.ts'

// Loads that begin together share one statement. They may come from different requests, so they share no mutable
// object.

/** Resolves once the promise jobs of this turn have run, so that resolvers which await first still join. */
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

/** The reads that wait to be sent, keyed by the connection that they would use, then by path and scopes. */
const batches = new WeakMap<object, Map<Path | string, Batch>>()

/** Batches the reads of one kind that begin in this turn and have equal scopes. The first one's `send` serves all. */
function share<Item, Answer>(
  kind: string,
  { path, scopes }: Load,
  item: Item,
  send: (items: Item[]) => Awaitable<Answer>,
): Promise<Answer> {
  const { engine } = path.owner.view
  const { route } = engine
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
  const { items, done } = batch
  items.push(item)
  return (done as Promise<Answer>).catch((error) => {
    if (items.length > 1 && mayComeFromOneRow(error, engine)) return send([item])
    throw error
  })
}

/** An error that one row caused must reach only that row's caller, so each caller then reads alone. */
function mayComeFromOneRow(error: unknown, engine: Engine): boolean {
  if (!(error instanceof StatementInvalid))
    return error instanceof ConfigurationError || error instanceof InvalidArgument
  return engine.dialect.isAboutValue(error.cause) && !(engine.inTransaction && engine.dialect.errorsAbortTransactions)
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
  const taken = new Set<Model>()
  const members = new Map<Model, readonly Model[]>()
  for (const owner of owners) {
    const copies = new Map<Model, Model>()
    const read = byOwner.get(keys.get(owner)) ?? []
    // A record with preloads may lead to records that another owner's members lead to as well.
    const own = read.map((member) =>
      taken.has(member) || stateIfAny(member) ? copyOf(member, path.target, copies) : member,
    )
    for (const member of read) taken.add(member)
    members.set(owner, own)
  }
  for (const [owner, own] of members) setInverseInstance(path.association, owner, own)
  return (owner) => members.get(owner) ?? []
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
  checkSameTable(target.table.info, member)
  if (target.key.length > 1 || target.key[0].snapshotFormat !== 'value') {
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
