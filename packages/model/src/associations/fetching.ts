import type { Awaitable } from '@joinery/database'
import type { Definition } from '../declare/definition.ts'
import type { Model } from '../model.ts'
import { identityOf } from '../record/state.ts'
import { allOf, type Condition, columnIs, isWindowed, narrowed, type Query } from '../relation/query.ts'
import { kindOf, read, readRecords } from '../relation/reading.ts'
import { filters, ownersFilter } from '../sql/filters.ts'
import { eb, ref, selecting } from '../sql/kysely.ts'
import { fromPath, ownerColumn, windowed } from '../sql/select.ts'
import type { Association } from './association.ts'
import type { Path } from './path.ts'

/** Members by the key of their owner, as the path's first column has it. */
export type ByOwner<T> = Map<unknown, T[]>

export interface Request {
  readonly path: Path
  /** The owners' keys, cast for the path's first column, without repeats or null. */
  readonly keys: readonly unknown[]
  /** Which members are wanted, and in what order. */
  readonly query: Query
}

export interface Fetched {
  readonly byOwner: ByOwner<Model>
  /** Each member once. */
  readonly records: Model[]
}

/** The members of one owner, as a query. */
export function memberQuery(association: Association, owner: Model, target?: Definition): Query {
  const scope = association.scoped(target)
  const source = { association, owner, conditions: scope?.conditions ?? [] }
  return scope ? { ...scope, source, conditions: [] } : { ...allOf(target ?? association.target), source }
}

function hasRawSql(conditions: readonly Condition[]): boolean {
  return conditions.some((condition) =>
    condition.is === 'not'
      ? hasRawSql([condition.part])
      : 'parts' in condition
        ? hasRawSql(condition.parts)
        : condition.is === 'expression',
  )
}

/** Whether links and members can be read apart. Raw SQL may speak of both, and a limit needs both. */
export function canSplit({ path, query }: Request): boolean {
  const { hops, target } = path
  const byKey = hops.length > 1 && target.key.length === 1 && hops[hops.length - 1].to === target.key[0]
  return byKey && !isWindowed(query) && !hasRawSql(query.conditions) && !query.orders.some((order) => order.expression)
}

/** One statement that joins links and members. */
export function fetchJoined({ path: { association }, keys, query }: Request): Awaitable<Fetched> {
  return read(query, (planner, mapping) => {
    const path = planner.view.path(association, query.model)
    const rows = fromPath(planner, path, [
      ownersFilter(planner, path, keys),
      ...filters(planner, mapping, query.conditions),
    ])
    const select = windowed(planner, path, query, rows, () =>
      mapping.attributes.map((attribute) => ref(mapping.table.alias, attribute)),
    )
    const { codec } = path.hops[0].to
    const kind = kindOf(query)
    return {
      step: planner.step(
        mapping.plans,
        `members ${kind}${select.key}`,
        { kind, exact: mapping.exact || codec.exact },
        select.build,
      ),
      finish(result) {
        const byOwner: ByOwner<Model> = new Map()
        const shared = new Map<unknown, Model>()
        for (const row of result.rows) {
          const owner = codec.decode(row.pop())
          const fresh = mapping.hydrate(row)
          const identity = identityOf(mapping, fresh)
          const member = shared.get(identity) ?? fresh
          if (member === fresh) shared.set(identity, fresh)
          const members = byOwner.get(owner)
          if (members) members.push(member)
          else byOwner.set(owner, [member])
        }
        return { byOwner, records: [...shared.values()] }
      },
    }
  })
}

/** The keys of each owner's members. One row for each owner costs far less than one for each link. */
function fetchLinks({ path: { association }, keys, query }: Request): Awaitable<ByOwner<unknown>> {
  return read(query, (planner, mapping) => {
    const path = planner.view.path(association, query.model)
    const last = path.hops.length - 1
    const rows = fromPath(planner, path, [ownersFilter(planner, path, keys)], last - 1)
    const { codec } = path.hops[0].to
    const { from: column } = path.hops[last]
    const target = mapping.key[0].codec
    const plain = column.info.kind === 'integer' && target.kind === 'integer' && !target.bigint
    const build = () => {
      const key = ref(path.hops[last - 1].alias, column)
      // As JSON numbers, long integers would be rounded.
      const list = planner.dialect.jsonList(plain ? key : eb.cast(key, 'text'))
      return selecting(rows.build(), [ownerColumn(path), list])
        .where(key, 'is not', null)
        .groupBy(ownerColumn(path))
    }
    return {
      step: planner.step(mapping.plans, `links ${rows.key}`, { kind: 'read', exact: codec.exact }, build),
      finish(result) {
        const byOwner: ByOwner<unknown> = new Map()
        for (const [owner, list] of result.rows) {
          const members: unknown[] = JSON.parse(list as string)
          byOwner.set(codec.decode(owner), plain ? members : members.map((key) => target.cast(key)))
        }
        return byOwner
      },
    }
  })
}

/** The links of each request, then all their members in one statement. The requests must want the same of them. */
export async function fetchSplit(requests: readonly Request[]): Promise<Fetched[]> {
  const [{ query, path }] = requests
  const links: ByOwner<unknown>[] = []
  // For each wanted key, the place of its record in the database's order.
  const ranks = new Map<unknown, number>()
  for (const request of requests) {
    const byOwner = await fetchLinks(request)
    for (const keys of byOwner.values()) for (const key of keys) ranks.set(key, NO_ROW)
    links.push(byOwner)
  }
  const [key] = path.target.key
  const orders = [...query.orders, { field: key, descending: false }]
  const records = await readRecords({
    ...narrowed(query, columnIs(key, [...ranks.keys()])),
    orders,
    preloads: [],
    distinct: false,
  })
  for (let rank = 0; rank < records.length; rank++) ranks.set(identityOf(path.target, records[rank]), rank)
  return links.map((byOwner) => {
    for (const [owner, keys] of byOwner) {
      const members = query.distinct ? [...new Set(keys)] : keys
      if (query.distinct) byOwner.set(owner, members)
      swapForRecords(members, ranks, records)
    }
    return { byOwner: byOwner as ByOwner<Model>, records }
  })
}

const NO_ROW = -1

/** Turns keys into their records, in the database's order. In place, since a large preload's time goes to the collector. */
function swapForRecords(list: unknown[], ranks: Map<unknown, number>, records: readonly Model[]): void {
  const found = list as number[]
  let count = 0
  let sorted = true
  for (const key of list) {
    const rank = ranks.get(key) ?? NO_ROW
    if (rank === NO_ROW) continue
    sorted &&= count === 0 || found[count - 1] <= rank
    found[count++] = rank
  }
  list.length = count
  if (!sorted) found.sort((a, b) => a - b)
  for (let at = 0; at < count; at++) list[at] = records[found[at]]
}
