import type { Awaitable, Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Association } from '../declarations/association.ts'
import type { Path } from '../mapping/path.ts'
import { memberScopes, membersOf, scopesOf, unscopedMembership } from '../query/membership.ts'
import {
  columnIs,
  hasLimitOrOffset,
  hasRawSql,
  isNarrowed,
  type MemberQuery,
  type Query,
  queryWith,
  unscope,
} from '../query/query.ts'
import { identityOf } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import { type Select, selecting } from '../sql/kysely.ts'
import { copiesKey } from '../sql/members.ts'
import { columnIn, computed, derivedFrom, type Operand } from '../sql/operand.ts'
import { forEachRow, fromWhere, type Ownership, type RowSet, rowsWith } from '../sql/row-set.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { isIndexed, membersAsJson } from './members-as-json.ts'
import { hydrated, kindOf, type Reading, readRows, selectStatement, unlessJsonIsTooLong } from './statement.ts'

/** Members by the key of their owner, as the path's first column has it. */
export type ByOwner<T> = Map<unknown, T[]>

export interface Request {
  readonly path: Path
  /** The owners' keys, cast for the path's first column, without repeats or null. */
  readonly keys: readonly unknown[]
  /** Which members are wanted, and in what order. */
  readonly query: MemberQuery
}

export interface Fetched {
  readonly byOwner: ByOwner<Model>
  /** Each member once. */
  readonly records: Model[]
}

/** The query, and those of its scopes that apply to the members' own table. */
const partsOf = ({ query }: Request): Query[] => [...memberScopes(query.source.membership), query]

/** Whether the request wants every linked row of the members' table, in key order, and nothing more. */
export const isPlain = (request: Request): boolean =>
  partsOf(request).every((part) => !isNarrowed(part) && part.preloads.length === 0 && !part.lock)

const isOrdered = ({ linkOrder, throughAssociations }: Association): boolean =>
  linkOrder !== undefined ||
  (throughAssociations !== undefined &&
    (isOrdered(throughAssociations.through) || isOrdered(throughAssociations.source)))

/**
 * Whether links and members can be read separately. Raw SQL may name both, and a limit or an order of links needs both.
 */
export function canSplit(request: Request): boolean {
  const { hops, target, hasInexactKeys } = request.path
  if (
    hops.length === 1 ||
    hasInexactKeys ||
    isOrdered(request.path.association) ||
    !copiesKey(target, hops[hops.length - 1])
  )
    return false
  const { throughAssociations } = request.query.source.membership
  if (
    throughAssociations &&
    (throughAssociations.source.throughAssociations ||
      throughAssociations.source.scope.distinct ||
      scopesOf(throughAssociations.through).some(({ orders }) => orders.length > 0))
  )
    return false
  return partsOf(request).every(
    (part) => !hasLimitOrOffset(part) && !hasRawSql(part.conditions) && part.orders.every(({ field }) => field),
  )
}

/**
 * Whether to use a subquery for each owner. With a limit, its index scan ends early, while ranking reads every member.
 */
export const canWalk = (request: Request): boolean =>
  request.keys.length > 1 &&
  !request.query.lock &&
  request.path.hops.every(({ hasInexactEquality, to }) => !hasInexactEquality || to.info.kind === 'string') &&
  isIndexed(request.path) &&
  partsOf(request).some(({ limit }) => limit !== undefined)

/** One statement, with a subquery for each owner. */
export function fetchEach({ path, keys, query }: Request): Awaitable<Fetched> {
  const column = path.hops[0].to
  const alias = 'joinery_owners'
  const outer = columnIn(alias, derivedFrom(column), 'item', '', 'joinery_item')
  const prepare = (builder: StatementBuilder, rows: RowSet): Reading<Fetched> => {
    const members = forEachRow(builder, () => membersAsJson(builder, path, rows))
    const position = builder.bindList(column, keys)
    const build = (): Select => {
      const owners = sql`${builder.dialect.numberedList(builder.slot(position), column)}`.as(alias)
      return selecting(builder.view.db.kysely.selectFrom(owners) as unknown as Select, [
        members.build(),
        sql.id(alias, 'joinery_at'),
      ])
    }
    return {
      step: builder.build(rows.mapping.statements, `each ${members.key}`, { kind: kindOf(query) }, build),
      finish(found) {
        const [lists] = members.finish(found.map(([json]) => json))
        return {
          byOwner: new Map(lists.map((list, at) => [keys[Number(found[at][1])], list])),
          records: [...new Set(lists.flat())],
        }
      },
    }
  }
  const answer = readRows(query, prepare, { outer })
  return unlessJsonIsTooLong(dialectOf(path.target.view), answer, () => fetchJoined({ path, keys, query }))
}

/** Returns a function that gives a row's owner key. With several owners, it reads the row's last column. */
export function ownerReader({ path, keys }: Request, { owner }: RowSet): (row: Row) => unknown {
  if (keys.length < 2) return () => keys[0]
  const { decode } = (owner as Ownership).value.column.codec
  return path.hops[0].hasInexactEquality ? (row) => keys[Number(row.at(-1))] : (row) => decode(row.at(-1))
}

/** One statement that joins links and members. */
export function fetchJoined({ path, keys, query }: Request): Awaitable<Fetched> {
  return readRows(
    query,
    (builder, rows) => {
      const { mapping } = rows
      const { codec } = (rows.owner as Ownership).value.column
      const ownerOf = ownerReader({ path, keys, query }, rows)
      const more = ({ owner }: RowSet): Operand[] => (owner?.many ? [owner.value] : [])
      return {
        step: selectStatement(builder, query, rows, { more, exact: codec.exact }),
        finish(found) {
          const byOwner: ByOwner<Model> = new Map()
          const shared = new Map<unknown, Model>()
          for (const row of found) {
            const owner = ownerOf(row)
            const fresh = mapping.hydrate(row)
            const identity = identityOf(mapping, fresh)
            const member = shared.get(identity) ?? fresh
            if (member === fresh) shared.set(identity, fresh)
            if (!byOwner.get(owner)?.push(member)) byOwner.set(owner, [member])
          }
          return { byOwner, records: [...shared.values()] }
        },
      }
    },
    { keys },
  )
}

/** The keys of each owner's members. One row for each owner costs far less than one for each link. */
function fetchLinks({ keys, query }: Request): Awaitable<ByOwner<unknown>> {
  return readRows(
    unscope(membersOf(unscopedMembership(query.source.membership)), 'access', 'visibility', 'type'),
    (builder, rows) => {
      const { mapping } = rows
      const { dialect, view } = builder
      const links = fromWhere(builder, rowsWith(rows, { tables: rows.tables.slice(1) }))
      const [owner, key] = [(rows.owner as Ownership).value, rows.keyCopy as Operand]
      const { codec } = owner.column
      const target = mapping.key[0].codec
      const plain = target.kind === 'integer' && !target.bigint
      const build = (): Select => {
        // As JSON numbers, long integers would be rounded.
        const list = plain
          ? dialect.jsonList(key.build(), key.column)
          : dialect.jsonList(dialect.values.castToText(key.build()), computed(view, 'string'))
        return selecting(links.build(), [owner.build(), list]).where(key.build(), 'is not', null).groupBy(owner.build())
      }
      return {
        step: builder.build(mapping.statements, `links ${links.key}`, { kind: 'read', exact: codec.exact }, build),
        finish(found) {
          const byOwner: ByOwner<unknown> = new Map()
          for (const [owner, list] of found) {
            const members: unknown[] = JSON.parse(list as string)
            byOwner.set(codec.decode(owner), plain ? members : members.map((key) => target.cast(key)))
          }
          return byOwner
        },
      }
    },
    { keys },
  )
}

/**
 * Reads each request's links, then all their members in one statement. The requests must agree in their conditions and
 * order.
 */
export async function fetchSplit(requests: readonly Request[]): Promise<Fetched[]> {
  const [{ query, path }] = requests
  const links = await Promise.all(requests.map(async (request) => fetchLinks(request)))
  // For each wanted key, the index of its record in the database's order.
  const ranks = new Map<unknown, number>()
  for (const byOwner of links) for (const keys of byOwner.values()) for (const key of keys) ranks.set(key, NO_ROW)
  const [key] = path.target.key
  const parts = partsOf(requests[0])
  const members: Query = queryWith(query, {
    source: undefined,
    conditions: [...parts.flatMap(({ conditions }) => conditions), columnIs(key, [...ranks.keys()])],
    orders: [...(query.reordered ? [query] : parts).flatMap(({ orders }) => orders), { field: key, descending: false }],
    distinct: false,
    skippedScopes: parts.flatMap(({ skippedScopes }) => skippedScopes),
  })
  const records = await readRows(members, (builder, rows) => ({
    step: selectStatement(builder, members, rows),
    finish: (found) => hydrated(rows.mapping, found),
  }))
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

/**
 * Replaces keys with their records, in the database's order. It works in place, since garbage collection dominates a
 * large preload.
 */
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
