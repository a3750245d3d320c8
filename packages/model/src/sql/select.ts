import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Hop, Path } from '../associations/path.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import type { Query } from '../relation/query.ts'
import { joined, stored } from './comparisons.ts'
import { filters, ownersFilter } from './filters.ts'
import { eb, type Predicate, ref, type Select, type Sql, selecting, source } from './kysely.ts'
import type { Piece, Planner } from './planner.ts'

/** Two key columns in forms that can be compared: as text, where their kinds differ. */
export function agreeing([one, oneColumn]: [Sql, Column], [other, otherColumn]: [Sql, Column]): [Sql, Sql] {
  return oneColumn.info.kind === otherColumn.info.kind ? [one, other] : [eb.cast(one, 'text'), eb.cast(other, 'text')]
}

/** Where the rows along a path say whose they are. */
export const ownerColumn = ({ hops: [first] }: Path): Sql => ref(first.alias, first.to)

function where(key: string, from: () => Select, parts: readonly Piece<Predicate>[]): Piece<Select> {
  if (parts.length === 0) return { key, build: from }
  const all = joined('and', parts)
  return {
    key: `${key}?${all.key}`,
    build: () =>
      parts.length > 16 ? from().where(all.build()) : parts.reduce((rows, part) => rows.where(part.build()), from()),
  }
}

/** The table of a hop, narrowed by the scope of the association that it comes from. */
function hopSource(planner: Planner, hop: Hop): Piece<string> {
  const scope = hop.via?.scoped()
  if (!scope?.conditions.length) return { key: '', build: () => source(hop.table, hop.alias) }
  const rows = rowsOf(planner, planner.view.mapping(scope.model), scope)
  return { key: `(${rows.key})`, build: () => rows.build().selectAll().as(hop.alias) as unknown as string }
}

/** The tables of a path up to the hop `last`, joined, and narrowed by `parts`. */
export function fromPath(
  planner: Planner,
  path: Path,
  parts: readonly Piece<Predicate>[],
  last = path.hops.length - 1,
): Piece<Select> {
  const { hops } = path
  const sources: Piece<string>[] = []
  const all = [...parts]
  let key = `p${path.id}.${last}`
  for (let at = 0; at <= last; at++) {
    const hop = hops[at]
    sources.push(hopSource(planner, hop))
    key += `${sources[at].key};`
    for (const { column, value } of hop.types)
      all.push(stored(planner, { alias: hop.alias, column, subject: '' }, '=', value))
  }
  const from = (): Select => {
    let rows = planner.view.db.kysely.selectFrom(sources[last].build()) as Select
    for (let at = last; at > 0; at--) {
      const [far, near] = [hops[at], hops[at - 1]]
      const [left, right] = agreeing([ref(near.alias, far.from), far.from], [ref(far.alias, far.to), far.to])
      rows = rows.innerJoin(sources[at - 1].build(), (join) => join.on(left, '=', right)) as Select
    }
    return rows
  }
  return where(key, from, all)
}

/** FROM and WHERE. */
export function rowsOf(planner: Planner, mapping: Mapping, query: Pick<Query, 'source' | 'conditions'>): Piece<Select> {
  const { source: from } = query
  if (!from) {
    const table = (): Select => planner.view.db.kysely.selectFrom(source(mapping.table)) as Select
    return where(`m${mapping.id}`, table, filters(planner, mapping, query.conditions))
  }
  const path = planner.view.path(from.association, mapping.model)
  const parts = [ownersFilter(planner, path, [path.keyOf(from.owner)])]
  for (const conditions of [from.conditions, query.conditions]) parts.push(...filters(planner, mapping, conditions))
  return fromPath(planner, path, parts)
}

export interface SortKey {
  readonly attribute: Attribute
  readonly descending: boolean
}

/** The columns of a query's order, then `ties`, so that every run and every database picks the same rows. */
export function sortKeys(mapping: Mapping, query: Query, ties: readonly Attribute[] = mapping.key): SortKey[] {
  const keys: SortKey[] = []
  for (const { field, descending } of query.orders) {
    if (field) keys.push({ attribute: mapping.attributes[field.index], descending: descending !== query.reversed })
  }
  for (const attribute of ties) {
    if (!keys.some((key) => key.attribute === attribute)) keys.push({ attribute, descending: query.reversed })
  }
  return keys
}

/** The terms of ORDER BY. `column` gives the expression to sort by for an attribute. */
function orderTerms(
  planner: Planner,
  mapping: Mapping,
  query: Query,
  column: (attribute: Attribute) => Sql,
  ties?: readonly Attribute[],
): Piece<Sql[]> {
  const keys = sortKeys(mapping, query, ties)
  let key = ''
  for (const { attribute, descending } of keys) key += descending ? `-${attribute.index}` : `+${attribute.index}`
  if (query.orders.some((order) => order.expression)) planner.cacheable = false
  return {
    key,
    build() {
      const terms = keys.map(({ attribute, descending }) =>
        descending ? sql`${column(attribute)} desc` : column(attribute),
      )
      for (const [at, { expression }] of query.orders.entries()) if (expression) terms.splice(at, 0, expression)
      return terms
    },
  }
}

/** Whether to lock the rows. A database cannot lock rows that it has `merged` or ranked. */
function locks({ dialect }: Planner, { lock, model }: Query, merged: boolean): boolean {
  if (!lock || !merged) return lock && dialect.locksRows
  throw new InvalidArgument(
    `lock() on ${model.name} cannot go with distinct(), or with a limit in a preload. Read the ids first, and lock those.`,
  )
}

export interface Shape {
  /** What is selected. Default: whole records. */
  readonly columns?: readonly Attribute[]
  /** Any order will do, where the query has none of its own and no offset. */
  readonly anyOrder?: boolean
  /** `distinct` compares the selected columns, not the records. */
  readonly distinctValues?: boolean
  /** Names the one selected column `value`, for an outer query. */
  readonly named?: boolean
}

// With a limit that it cannot see, PostgreSQL plans the statement anew each time. Page sizes are few, so they are shapes.
const SHORT_LIMIT = 100

/** The whole SELECT of a query. */
export function selectOf(planner: Planner, mapping: Mapping, query: Query, shape: Shape = {}): Piece<Select> {
  const { dialect } = planner
  const { alias } = mapping.table
  const { limit, offset } = query
  const columns = shape.columns ?? mapping.attributes
  const rows = rowsOf(planner, mapping, query)
  const path = query.source && planner.view.path(query.source.association, mapping.model)
  const byValues =
    query.distinct && shape.distinctValues === true && !mapping.key.every((part) => columns.includes(part))
  // Grouping by the key, unlike DISTINCT, works with any order and with columns that have no equality.
  const byKey = query.distinct && !byValues && path !== undefined && path.hops.length > 1
  const sorted =
    query.orders.length > 0 || offset !== undefined || (!shape.anyOrder && (limit !== undefined || path !== undefined))
  const column = (attribute: Attribute): Sql =>
    byValues ? dialect.comparable(ref(alias, attribute), attribute) : ref(alias, attribute)
  // The link's copy of the key comes in order from its index, which SQLite does not work out by itself.
  const sortColumn = (attribute: Attribute): Sql =>
    (path && !query.distinct && path.linkedKey(attribute)) || dialect.comparable(ref(alias, attribute), attribute)
  const order = sorted ? orderTerms(planner, mapping, query, sortColumn, byValues ? columns : undefined) : undefined
  const limitAt = limit === undefined || limit <= SHORT_LIMIT ? -1 : planner.bind(limit)
  const offsetAt = offset === undefined ? -1 : planner.bind(offset)
  const locked = locks(planner, query, byValues || byKey)

  let key = shape.named ? 'v' : 's'
  if (shape.columns) for (const { index } of columns) key += `${index},`
  key += `:${rows.key}:${order?.key ?? ''}:${limitAt >= 0 ? 'n' : (limit ?? '')}`
  if (offset !== undefined || query.distinct || locked)
    key += `:${offset !== undefined}${query.distinct}${byValues}${locked}`
  return {
    key,
    build() {
      let select = shape.named
        ? rows.build().select(sql`${column(columns[0])}`.as('value'))
        : selecting(rows.build(), columns.map(column))
      if (byValues) select = select.distinct()
      if (byKey) select = select.groupBy(mapping.key.map(column))
      for (const term of order?.build() ?? []) select = select.orderBy(term)
      if (limitAt >= 0) select = select.limit(dialect.rowCount(planner.slot(limitAt)) as never)
      else if (limit !== undefined || (offsetAt >= 0 && dialect.noLimit))
        select = select.limit(sql.lit(limit ?? (dialect.noLimit as number)))
      if (offsetAt >= 0) select = select.offset(dialect.rowCount(planner.slot(offsetAt)) as never)
      return locked ? select.forUpdate(alias) : select
    },
  }
}

/**
 * The members of many owners, in order, with the query's limit and offset counted for each owner. Each row is
 * `columns`, then the owner's key.
 */
export function windowed(
  planner: Planner,
  path: Path,
  query: Query,
  rows: Piece<Select>,
  columns: () => Sql[],
): Piece<Select> {
  const { target } = path
  const column = (attribute: Attribute): Sql => ref(target.table.alias, attribute)
  const order = orderTerms(planner, target, query, (attribute) =>
    planner.dialect.comparable(column(attribute), attribute),
  )
  const { limit, offset } = query
  const ranked = limit !== undefined || offset !== undefined
  const [firstAt, lastAt] = ranked
    ? [planner.bind(offset ?? 0), planner.bind(Math.min((offset ?? 0) + (limit ?? Infinity), Number.MAX_SAFE_INTEGER))]
    : []
  const locked = locks(planner, query, query.distinct || ranked)
  return {
    key: `w${rows.key}:${order.key}:${ranked}${query.distinct}${locked}`,
    build() {
      const owner = ownerColumn(path)
      const members = query.distinct ? rows.build().groupBy([owner, ...target.key.map(column)]) : rows.build()
      if (firstAt === undefined || lastAt === undefined) {
        const select = order
          .build()
          .reduce<Select>((all, term) => all.orderBy(term), selecting(members, [...columns(), owner]))
        return locked ? select.forUpdate(target.table.alias) : select
      }
      const named = columns().map((value, at) => sql`${value}`.as(`c${at}`))
      const rank = sql`row_number() over (partition by ${owner} order by ${sql.join(order.build())})`
      const inner = members.select([...named, sql`${owner}`.as('owner'), rank.as('rank')])
      const outer = planner.view.db.kysely.selectFrom(inner.as('ranked')) as unknown as Select
      return selecting(outer, [...named.map((_, at) => sql.id(`c${at}`)), sql.id('owner')])
        .where('rank', '>', planner.slot(firstAt))
        .where('rank', '<=', planner.slot(lastAt))
        .orderBy('rank')
    },
  }
}
