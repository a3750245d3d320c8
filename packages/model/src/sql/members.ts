import { ConfigurationError, currentRun, InvalidArgument, isRunUsed, MAX_DEPTH } from '@joinery/database'
import { sql } from 'kysely'
import type { ScopeKind } from '../declarations/plugin.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Hop } from '../mapping/hops.ts'
import { keyIn } from '../mapping/key-values.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import type { Column } from '../mapping/table.ts'
import type { Selected } from '../query/computed.ts'
import { scopesOf } from '../query/membership.ts'
import {
  type Condition,
  hasLimitOrOffset,
  hasRawSql,
  type MemberQuery,
  type Membership,
  type Query,
  queryWith,
} from '../query/query.ts'
import type { Model } from '../types/forward.ts'
import { comparison, equalsStored, NOTHING } from './comparisons.ts'
import { comparableKeys, hasKey, joinedTo, keyList, sameKey } from './keys.ts'
import { eb, type Predicate, type Select, selecting } from './kysely.ts'
import { columnIn, computed, type Operand, operandOf } from './operand.ts'
import { ascending, operandIn, type Term, termsOf } from './order.ts'
import { cannotCorrelate, reachableRows, reachingOwners } from './recursive.ts'
import {
  applyWhere,
  fromWhere,
  fullOrder,
  hasSqlOrder,
  keyOperands,
  type Ownership,
  type RowSet,
  rowsWith,
  tableOf,
  tableRows,
} from './row-set.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'
import { applyDistinct, applyLimitInSubquery, asSubquery, firstOfEach } from './subquery.ts'

// The one definition of which rows a relation or an association holds. Every statement starts from `rowsOf`.

/** The owners whose members are wanted. Where it is absent, the members of every owner are. */
export type Owners =
  /**
   * The owners' keys, cast for the path's first column. Where only the database can match them, each row names its
   * owner by an index into this list.
   */
  | { readonly keys: readonly unknown[] }
  /** One owner, whose key an outer query has. */
  | { readonly outer: Operand }
  /** The owners that some link rows reference. Those rows are joined later. */
  | { readonly among: SqlFragment<Select>; readonly value: Operand }

/** A subquery of another database would be answered from this one's table of the same name. */
function checkDatabase({ view }: StatementBuilder, { model, source, run: builtIn }: Query): void {
  // An owner is checked by itself, when its key is taken.
  const run = (source?.owner ? undefined : builtIn) ?? currentRun()
  if (!run || model.databaseIn(run) === view.db) return
  throw new InvalidArgument(
    `This query holds a relation of ${model.name} from another database, and one statement cannot read both. Await its ids first.`,
  )
}

/** The rows that a query reads. `owners` is for a query whose source has no owner. */
export function rowsOf(builder: StatementBuilder, query: Query, owners?: Owners): RowSet {
  const { source } = query
  if (isRunUsed) checkDatabase(builder, query)
  if (query.lock && !builder.dialect.locksInSubqueries)
    builder.locked ??= { mapping: builder.view.mapping(query.model), mode: query.lock }
  if (!source)
    return applyQuery(
      builder,
      applyDefaultScopes(builder, tableRows(builder.view.mapping(query.model)), query.skippedScopes),
      query,
    )
  const { membership, owner } = source
  const path = builder.view.path(membership.association, query.model)
  return applyQuery(
    builder,
    memberRows(builder, membership, owner ? { keys: ownerKeys(path, [owner]) } : owners, query.skippedScopes),
    query,
  )
}

/** The keys that these owners' members are found by, without repeats or null. */
export function ownerKeys(path: Path, owners: readonly Model[]): unknown[] {
  const keys = owners.map((owner) => ownerKey(path, owner))
  if (keys.length === 1) return keys[0] === null ? [] : keys
  const distinct = new Set(keys)
  distinct.delete(null)
  return [...distinct]
}

export function ownerKey(path: Path, owner: Model): unknown {
  const { to, from, key } = path.hops[0]
  return keyIn(to, from, key, path.keyOf(owner))
}

/**
 * Applies the model's default scopes, apart from the skipped ones. Every use of a model's table passes through here.
 */
function applyDefaultScopes(
  builder: StatementBuilder,
  rows: RowSet,
  skippedScopes: readonly ScopeKind[],
  { isJoined = false } = {},
): RowSet {
  const { mapping } = rows
  const { model } = mapping
  if (model.defaultScopes.length === 0) return rows
  if (builder.outer.depth > MAX_DEPTH) {
    throw new ConfigurationError(
      `The scope of ${model.name} leads back to itself. Use unscoped() where it goes through an association.`,
    )
  }
  const conditions = model.defaultScopes.flatMap((scope) =>
    skippedScopes.includes(scope.kind) ? [] : scope.conditions(),
  )
  const where = builder.filters(mapping, conditions)
  if (!isJoined || !hasRawSql(conditions)) return applyWhere(rows, where)
  // Raw SQL must see no other table's columns.
  const own = asSubquery(builder, applyWhere(tableRows(mapping), where), { isUncorrelated: true })
  return rowsWith(rows, {
    from: rows.from + own.from,
    tables: [...own.tables, ...rows.tables.slice(1)],
    depth: own.depth,
  })
}

/** Applies a query or a scope to some rows. If the rows already have a limit, that limit is applied first. */
function applyQuery(builder: StatementBuilder, given: RowSet, query: Query): RowSet {
  const { conditions, orders, reordered, distinct, reversed, limit, offset, selected } = query
  let rows = given
  if (conditions.length > 0 || orders.length > 0 || reordered || distinct || reversed) {
    if (rows.limitOffset) rows = applyLimitInSubquery(builder, rows)
    if (reordered) rows = rowsWith(rows, { order: [], tieBreakers: [] })
    if (conditions.length > 0) rows = applyWhere(rows, filtersOn(builder, rows, conditions))
    if (orders.length > 0) rows = rowsWith(rows, { order: [...rows.order, ...termsOf(builder, rows.mapping, orders)] })
    if (distinct) rows = (selected && distinctValues(builder, rows, selected)) ?? rowsWith(rows, { distinct })
    if (reversed) rows = reverseOrder(builder, applyDistinct(builder, rows))
  }
  if (limit === undefined && offset === undefined) return rows
  if (rows.cardinality === 'single' && !offset && limit !== 0) return rows
  if (!rows.limitOffset) return rowsWith(rows, { limitOffset: { limit, offset } })
  const left = Math.min(Math.max((rows.limitOffset.limit ?? Infinity) - (offset ?? 0), 0), limit ?? Infinity)
  const skipped = (rows.limitOffset.offset ?? 0) + (offset ?? 0)
  return rowsWith(rows, { limitOffset: { limit: left === Infinity ? undefined : left, offset: skipped || undefined } })
}

/**
 * Compares a long list of primary keys with the link's foreign key instead. A database that expects few links would
 * look each member up by its key and the list together, and so scan the whole list for each member.
 */
function filtersOn(
  builder: StatementBuilder,
  { mapping, keyCopy }: RowSet,
  conditions: readonly Condition[],
): SqlFragment<Predicate>[] {
  const [key] = mapping.key
  const isLongKeyList = (each: Condition): each is Condition & { is: 'column' } =>
    each.is === 'column' && each.field.index === key.index && Array.isArray(each.test) && each.test.length > 100
  if (!keyCopy || keyCopy.column.codec.bigint !== key.codec.bigint || !conditions.some(isLongKeyList))
    return builder.filters(mapping, conditions)
  return conditions.flatMap((each) =>
    isLongKeyList(each) ? comparison(builder, keyCopy, each.test) : builder.filters(mapping, [each]),
  )
}

/**
 * Applies `distinct` to the selected values, as `pluck` does. Returns nothing if they include the primary key or nested
 * rows, which tell records apart anyway.
 */
function distinctValues(builder: StatementBuilder, rows: RowSet, { row, expressions }: Selected): RowSet | undefined {
  const { mapping } = rows
  const hasKey = mapping.key.every(({ index }) =>
    expressions.some((each) => each.is === 'column' && each.field.index === index),
  )
  if (
    hasKey ||
    expressions.some((each) => each.is === 'list' || (each.is === 'first' && each.over.query.selected?.names))
  )
    return undefined
  const values = expressions.map((expression) => operandIn(builder, mapping, { row, expression }))
  const order = rows.order.length + rows.tieBreakers.length > 0 ? rows.order : values.map(ascending)
  return rowsWith(firstOfEach(builder, rowsWith(rows, { order }), values), { distinct: false })
}

function reverseOrder(builder: StatementBuilder, given: RowSet): RowSet {
  const rows = hasSqlOrder(given) ? asSubquery(builder, given) : given
  const order = fullOrder(rowsWith(rows, { keyCopy: undefined })).map((term) => ({
    ...term,
    descending: !term.descending,
    nulls: term.nulls && (term.nulls === 'first' ? ('last' as const) : ('first' as const)),
  }))
  return rowsWith(rows, { order, tieBreakers: [] })
}

function memberRows(
  builder: StatementBuilder,
  membership: Membership,
  owners: Owners | undefined,
  outer: readonly ScopeKind[] = [],
): RowSet {
  const { association, scope, throughAssociations } = membership
  const skippedScopes = scope.skippedScopes.length > 0 ? [...outer, ...scope.skippedScopes] : outer
  if (association.options.recursive) {
    const path = builder.view.path(association, scope.model)
    if (owners && !('keys' in owners) && builder.dialect.withoutLateral) {
      if ('outer' in owners || builder.outer.isCorrelated) throw cannotCorrelate(path)
    }
    const step = (of?: Owners): RowSet => stepRows(builder, membership, of, skippedScopes)
    return applyQuery(builder, reachableRows(builder, path, step(owners), step), queryWith(scope, { conditions: [] }))
  }
  if (throughAssociations) return applyQuery(builder, throughRows(builder, membership, owners, skippedScopes), scope)
  const path = builder.view.path(association, scope.model)
  const rows = applyDefaultScopes(builder, linkedRows(builder, path), skippedScopes, { isJoined: true })
  return applyQuery(builder, ownedBy(builder, rows, path.hops[0], owners), scope)
}

/** One step of a recursive association. The conditions of its own scope hold at every step, as the repeated one's do. */
function stepRows(
  builder: StatementBuilder,
  { scope, throughAssociations }: Membership,
  owners: Owners | undefined,
  skippedScopes: readonly ScopeKind[],
): RowSet {
  const { through } = throughAssociations as NonNullable<Membership['throughAssociations']>
  const all = memberRows(builder, through, owners, skippedScopes)
  const rows = all.limitOffset ? applyLimitInSubquery(builder, all) : all
  return applyWhere(rows, builder.filters(rows.mapping, scope.conditions))
}

/** Like `rowsOf`, for a statement that asks only which owners have a member. It may read nothing but their `owner`. */
export function ownersWithMembers(builder: StatementBuilder, query: MemberQuery): RowSet {
  const { membership } = query.source
  const { association, scope } = membership
  if (!association.options.recursive || hasLimitOrOffset(scope) || query.offset || query.limit === 0)
    return rowsOf(builder, query)
  const skippedScopes = [...query.skippedScopes, ...scope.skippedScopes]
  const step = (): RowSet => stepRows(builder, membership, undefined, skippedScopes)
  const first = applyWhere(step(), builder.filters(builder.view.mapping(query.model), query.conditions))
  // Without LATERAL, conditions that read an outer row must stay outside the recursive query.
  if (builder.dialect.withoutLateral && builder.outer.isCorrelated) return rowsOf(builder, query)
  return reachingOwners(builder, builder.view.path(association, query.model), first, step)
}

const linked = new WeakMap<Path, RowSet>()

/** The rows at the end of an association that has no `through`, of every owner. */
function linkedRows(builder: StatementBuilder, path: Path): RowSet {
  const [first] = path.hops
  const { id, association } = path
  let rows = linked.get(path)
  if (!rows) {
    rows = joinedRows(builder, path)
    linked.set(path, rows)
  }
  const typeOf = ({ column, value }: Hop['types'][number]): SqlFragment<Predicate> =>
    equalsStored(builder, columnIn(first.table.alias, column, `${id}type`, association.label), value)
  return first.types.length === 0 ? rows : applyWhere(rows, first.types.map(typeOf))
}

function joinedRows(builder: StatementBuilder, path: Path): RowSet {
  const { id, target, association } = path
  const [hop, last] = path.hops
  const { table, to, key, types } = hop
  const inFirst = (column: Column, name: string): Operand =>
    columnIn(table.alias, column, `${id}${name}`, association.label)
  const tieBreakers = path.linkOrder ? [linkOrderTerm(inFirst(path.linkOrder, 'order'))] : []
  const rows = rowsWith(tableRows(target), {
    from: `p${id}`,
    tieBreakers,
    owner: { value: inFirst(to, 'owner'), key, many: true },
  })
  if (!last) {
    const names = [to, ...types.map(({ column }) => column)].map(({ info }) => info.name)
    const isUnique = table.isUniqueBy(names) && to.info.inexactCollation === key.info.inexactCollation
    // A number may equal two keys that are text.
    const isSingle =
      to === key ? !hop.hasInexactEquality || hop.from.info.kind === key.info.kind : isUnique && !hop.hasInexactEquality
    return rowsWith(rows, {
      link: keyOperands(target),
      cardinality: isSingle ? 'single' : 'once',
    })
  }
  const { dialect } = builder
  const member = inFirst(last.from, 'member')
  const link = linkIdentity(builder, path)
  const sought = operandOf(target, last.to as Attribute)
  return rowsWith(rows, {
    tables: [...rows.tables, { ...tableOf(table), on: () => sameKey({ dialect }, sought, member, last.key) }],
    link,
    joinRowKeys: link,
    keyCopy: copiesKey(target, last) ? member : undefined,
    cardinality: !path.hasInexactKeys && table.isUniqueBy([to.info.name, last.from.info.name]) ? 'once' : 'repeats',
  })
}

/** Links that are older than the order column have NULL in it. They sort first, so that new links still come last. */
export const linkOrderTerm = (value: Operand): Term => ({
  value,
  descending: false,
  nulls: value.column.info.nullable ? 'first' : undefined,
})

/** The values that identify a row of a join table. */
export function linkIdentity({ dialect, view }: StatementBuilder, { id, hops: [first, last] }: Path): Operand[] {
  const { table } = first
  const ends = [first.to.info.name, last.from.info.name]
  const values = table.info.isView ? ends.map((name) => sql.id(table.alias, name)) : dialect.rowIdentity(table, ends)
  return values.map((value, at) => ({ key: `${id}link${at}`, column: computed(view), subject: '', build: () => value }))
}

export const copiesKey = ({ key }: Mapping, { from, to, hasInexactEquality, isRepeated }: Hop): boolean =>
  !isRepeated && key.length === 1 && to === key[0] && from.info.kind === to.info.kind && !hasInexactEquality

function ownedBy(builder: StatementBuilder, rows: RowSet, hop: Hop, owners: Owners | undefined): RowSet {
  if (!owners) return rows
  const { value, key } = rows.owner as Ownership
  if ('among' in owners) {
    const build = (): Predicate => {
      const [own, theirs] = comparableKeys(builder, value, owners.value, key)
      return eb(own, 'in', selecting(owners.among.build(), [theirs]))
    }
    return rowsWith(rows, { owner: { value, key, many: true, relevant: { key: `among(${owners.among.key})`, build } } })
  }
  if ('outer' in owners) {
    builder.outer.correlate()
    const own = {
      key: `of(${owners.outer.key})`,
      equalityColumn: value.column,
      build: () => sameKey(builder, value, owners.outer, key),
    }
    return rowsWith(rows, { where: [own, ...rows.where], owner: { value, key, many: false } })
  }
  const { keys } = owners
  if (keys.length > 1 && hop.hasInexactEquality) {
    const list = keyList(builder, value, key, keys, hop.from)
    return rowsWith(joinedTo(rows, list), { owner: { value: list.place, key: list.place.column, many: true } })
  }
  const own = keys.length === 0 ? NOTHING : hasKey(builder, value, key, keys, { from: hop.from })
  return rowsWith(rows, { where: [own, ...rows.where], owner: { value, key, many: keys.length > 1 } })
}

/** For each row of `through`, in its order, the rows of `source`. */
function throughRows(
  builder: StatementBuilder,
  { association, scope, throughAssociations }: Membership,
  owners: Owners | undefined,
  skippedScopes: readonly ScopeKind[],
): RowSet {
  const { through, source } = throughAssociations as NonNullable<Membership['throughAssociations']>
  const onward = builder.view.path(source.association, source.scope.model)
  const { owner: mapping, target } = onward
  const [hop] = onward.hops
  let links = applyLimitInSubquery(builder, memberRows(builder, through, owners))
  const { foreignType } = source.association
  if (foreignType)
    links = applyWhere(links, [equalsStored(builder, operandOf(mapping, foreignType), target.model.baseName)])

  // The members keep their table's name, since that is what raw SQL calls it. Raw SQL in the links' scopes must not
  // see the members' columns.
  const taken = onward.aliases
  const { alias: own } = mapping.table
  // A `source` that has its own `through` has numbered aliases too, all below the length of the whole path.
  const before = builder.view.path(through.association).hops.length
  // PostgreSQL would cut the number off a long name.
  const stem = Buffer.byteLength(own) > 56 ? 'joinery_links' : own
  const alias = taken.includes(own)
    ? `${stem}_${source.throughAssociations ? before + onward.hops.length : before - 1}`
    : own
  const hasSql = scopesOf(through).some(({ conditions }) => hasRawSql(conditions)) || hasSqlOrder(links)
  const mayClash =
    (through.throughAssociations && source.throughAssociations) ||
    links.tables.some((table) => taken.includes(table.alias))
  if (hasSql || mayClash) links = asSubquery(builder, links, { alias })
  const inLinks = (column: Attribute): Operand => columnIn(alias, column, `${alias}${operandOf(mapping, column).key}`)
  const sourceKey = inLinks(onward.ownerKey)
  const link = mapping.key.map(inLinks)

  const among = {
    among: fromWhere(builder, links.owner?.relevant ? applyWhere(links, [links.owner.relevant]) : links),
    value: sourceKey,
  }
  const members = applyLimitInSubquery(builder, memberRows(builder, source, owners && among, skippedScopes))
  const { value: sought, key } = members.owner as Ownership
  const on = (): Predicate => sameKey(builder, sought, sourceKey, key)
  const linkOrder = association.linkOrder && builder.view.path(association, scope.model).linkOrder
  const order = linkOrder
    ? [linkOrderTerm(columnIn(alias, linkOrder, `${alias}order`))]
    : [...links.order, ...links.tieBreakers]
  const isSorted = order.length > 0
  // A row that is linked twice brings all its members the first time, and all again the second.
  const linkKeys = links.cardinality === 'repeats' ? [...link, ...links.joinRowKeys] : link
  return rowsWith(members, {
    from: `${members.from}<${links.from}`,
    tables: [...members.tables, { ...links.tables[0], on }, ...links.tables.slice(1)],
    where: [...links.where, ...members.where],
    order: isSorted ? [] : members.order,
    tieBreakers: isSorted
      ? [...order, ...linkKeys.map(ascending), ...members.order, ...members.tieBreakers]
      : members.tieBreakers,
    owner: links.owner,
    link,
    joinRowKeys: [...link, ...links.joinRowKeys, ...members.joinRowKeys],
    keyCopy: onward.hops.length === 1 && members.depth === 0 && copiesKey(target, hop) ? sourceKey : members.keyCopy,
    cardinality: links.cardinality === 'single' ? members.cardinality : 'repeats',
    depth: Math.max(members.depth, links.depth),
  })
}
