import { sql } from 'kysely'
import type { Hop } from '../mapping/hops.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { MemberQuery, Sql } from '../query/query.ts'
import { allSettled } from '../reading/preloads.ts'
import { builderFor } from '../sql/builder-for.ts'
import { equalsStored, joined } from '../sql/comparisons.ts'
import { linksOf } from '../sql/conditions.ts'
import { hasKey } from '../sql/keys.ts'
import { type Predicate, type Select, selecting, source, TRUE } from '../sql/kysely.ts'
import { linkIdentity, linkOrderTerm } from '../sql/members.ts'
import { buildAll, columnIn, type Operand } from '../sql/operand.ts'
import { keyOperands } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { PerRow, type Renumbering } from '../writing/write.ts'

// The statements that find positions for `ordered-list.ts`.

/** An ordered list, seen from a path over its links. */
export interface List {
  readonly table: Table
  readonly position: Column
  /** The link's column that says whose list it is in, and the key that this points at. */
  readonly column: Column
  readonly key: Column
  readonly types: Hop['types']
  /** The list is that of the path's owner. Otherwise each member has one, with the owner in it. */
  readonly isOwn: boolean
}

const inTable = ({ table }: List, column: Column): Operand =>
  columnIn(table.alias, column, JSON.stringify([table.name, column.info.name]))

function inList(builder: StatementBuilder, list: List, owner: unknown): SqlFragment<Predicate> {
  const types = list.types.map(({ column, value }) => equalsStored(builder, inTable(list, column), value))
  return joined('and', [hasKey(builder, inTable(list, list.column), list.key, [owner]), ...types])
}

const linksIn = ({ view }: StatementBuilder, { table }: List): Select =>
  view.db.kysely.selectFrom(source(table)) as Select

const highest = (builder: StatementBuilder, list: List, where: Predicate): Select =>
  selecting(linksIn(builder, list), [sql`max(${inTable(list, list.position).build()})`]).where(where)

/** The position after the last in each of these owners' lists, which must be locked. */
export async function nextPositions(
  { view, statements }: Mapping,
  list: List,
  owners: readonly unknown[],
): Promise<Map<unknown, number>> {
  const next = new Map<unknown, number>()
  const readNext = async (owner: unknown): Promise<void> => {
    const builder = builderFor(view)
    const where = inList(builder, list, owner)
    const key = `highest ${inTable(list, list.position).key}${where.key}`
    const { statement, parameters } = builder.build(statements, key, { kind: 'write' }, () =>
      highest(builder, list, where.build()),
    )
    next.set(owner, Number((await view.engine.execute(statement, parameters)).rows[0][0] ?? -1) + 1)
  }
  await allSettled(owners.map(readNext))
  return next
}

/** Consecutive positions for the records of an update. */
export const positionsFrom = (first: number): PerRow =>
  new PerRow((builder) => {
    const at = builder.bind(first)
    return { key: 'from', build: (_, index) => sql`${builder.slot(at)} + ${index}` }
  })

/** For new rows of a join table: the positions at the end of their lists, which must be locked. */
export const positionAtEnd = (list: List, ownerKey: unknown): PerRow =>
  new PerRow((builder) => {
    const own = list.isOwn ? inList(builder, list, ownerKey) : undefined
    const build = (member: Sql, index: Sql): Sql => {
      const where =
        own?.build() ??
        builder.dialect.sameKey(inTable(list, list.column).build(), list.column, member, list.column, list.key)
      const partition = own ? sql`` : sql`partition by ${member} `
      return sql`coalesce(${highest(builder, list, where)}, -1) + row_number() over (${partition}order by ${index})`
    }
    return { key: `end ${own?.key}`, build }
  })

/** How to put the links of one list in a new order. */
export type Reordering =
  /** Those of `links` that lead to these members take, in this order, the places that they have between them. */
  | { readonly order: readonly unknown[]; readonly links: MemberQuery }
  /** The first link that `moved` reads goes where the one of that index is, among those that `shown` reads. */
  | { readonly moved: MemberQuery; readonly shown: MemberQuery | undefined; readonly index: number }

/** Numbers the links of a list from 0 in their new order, which ends gaps and ties. */
export function newPositions(
  builder: StatementBuilder,
  path: Path,
  list: List,
  ownerKey: unknown,
  change: Reordering,
): ReturnType<Renumbering['bind']> {
  const { view, dialect } = builder
  const { table } = list
  const { target, hops, association } = path
  const through = association.throughAssociations?.through
  const linkMapping = through ? view.mapping(through.target) : hops.length === 1 ? target : undefined
  const identity = linkMapping ? keyOperands(linkMapping) : linkIdentity(builder, path)
  const member = hops.length === 1 ? identity[0] : inTable(list, hops[1].from)
  const position = inTable(list, list.position)
  // Rows that the caller has no access to are another list of the same owner, which this one must leave as it is.
  // Members that hold their own position are moved past those of other lists, as past any hidden member.
  const isShared = linkMapping?.model.restrictsAccess === true && (through !== undefined || 'order' in change)
  const whole = inList(builder, list, ownerKey)
  const where = isShared
    ? joined('and', [whole, ...builder.filters(linkMapping, [{ is: 'inScope', kind: 'access' }])])
    : whole
  const isLinkOf = (query: MemberQuery | undefined): SqlFragment<Predicate> =>
    query ? dialect.writes.isAmongOwnRows(identity, linksOf(builder, query)) : { key: '', build: () => TRUE }

  const ids = sql.join(identity.map((_, at) => sql.id(`joinery_${at}`)))
  /** Each link with its `held` position, and its `old` place in the order in which a read gives the links. */
  const numbered = (more: Sql): Sql => {
    const order = [
      dialect.orderTerm(position.build(), linkOrderTerm(position)),
      ...buildAll(linkMapping ? identity : [member, ...identity]),
    ]
    const columns = identity.map((value, at) => sql`${value.build()} as ${sql.id(`joinery_${at}`)}`)
    return sql`(select ${sql.join(columns)}, ${position.build()} as held, row_number() over (order by ${sql.join(order)}) - 1 as old, ${more}
      from ${sql.table(table.sqlName)} as ${sql.id(table.alias)} where ${where.build()})`
  }

  /** Each link with `held`, `old` and its `new` place. */
  let places: SqlFragment<Sql>
  if ('moved' in change) {
    const [isMoved, isShown, index] = [isLinkOf(change.moved), isLinkOf(change.shown), builder.bind(change.index)]
    const wanted = (): Sql => dialect.rowCount(builder.slot(index))
    const goal = (): Sql => sql`case when last_shown < ${wanted()} then last_shown else ${wanted()} end`
    // Each sum is of one value. MariaDB would compute a minimum over the whole list anew for every row.
    const build =
      (): Sql => sql`select ${ids}, held, old, case when old = start then goal when old > start and old <= goal then old - 1
        when old < start and old >= goal then old + 1 else old end as new
      from (select *, sum(case when moved and moved_before = 0 then old end) over () as start,
          sum(case when shown and shown_before = ${goal()} then old end) over () as goal
        from (select *, count(case when moved then 1 end) over (order by old) - 1 as moved_before,
            count(case when shown then 1 end) over (order by old) - 1 as shown_before,
            count(case when shown then 1 end) over () - 1 as last_shown
          from ${numbered(sql`${isMoved.build()} as moved, ${isShown.build()} as shown`)} as numbered) as counted) as bounded
      where start is not null`
    places = { key: `move ${isMoved.key} ${isShown.key}`, build }
  } else {
    const key = hops.length === 1 ? target.key[0] : hops[1].key
    const isUsed = isLinkOf(through && change.links)
    const given = builder.bindList(
      member.column,
      key.info.kind === 'uuid' ? change.order.map((each) => `${each}`.toLowerCase()) : change.order,
    )
    const build = (): Sql => {
      const memberKey = sql`case when ${isUsed.build()} then ${dialect.asKey(member.build(), member.column, key)} end as member_key`
      const items = dialect.numberedList(builder.slot(given), member.column)
      const nulls = sql.join(identity.map(() => sql`null`))
      // The links and the given members meet by sorting. A join could take quadratic time, since a planner expects this
      // list to be as short as the others.
      const withTurns = sql`select * from (select *, min(given) over (partition by member_key) as turn
        from (select *, null as given from ${numbered(memberKey)} as numbered
          union all select ${nulls}, null, null, ${dialect.asKey(sql`joinery_item`, member.column, key)}, joinery_at from ${items} as items) as mixed) as matched
        where old is not null`
      const ranked = sql`select *, row_number() over (partition by turn is null order by old) as old_rank,
        row_number() over (partition by turn is null order by turn, old) as new_rank from (${withTurns}) as links`
      return sql`select ${ids}, held, old, new from (${lookUp(ranked, { value: 'old', from: 'old_rank', to: 'new_rank', within: sql`turn is null`, as: 'new' })}) as placed`
    }
    places = { key: `sort ${isUsed.key}`, build }
  }

  const build = (): Sql => {
    const rows = isShared
      ? besideOtherLists(builder, list, places.build(), whole)
      : sql`select *, new as number from (${places.build()}) as places`
    return sql`select ${ids}, number as joinery_number from (${rows}) as numbers where held is null or held <> number`
  }
  return { where, identity, numbers: { key: places.key, build } }
}

/**
 * Where the owner has links of other lists too, those may hold the numbers from 0. The links then trade the numbers that
 * they have, or if some have none or the same, they follow all the others.
 */
function besideOtherLists(builder: StatementBuilder, list: List, places: Sql, whole: SqlFragment<Predicate>): Sql {
  const counted = sql`select *, count(held) over (partition by held) as holders from (${places}) as places`
  const all = selecting(linksIn(builder, list), [sql`count(*)`]).where(whole.build())
  return sql`select *, case when count(*) over () = ${all} then new when count(case when holders <> 1 then 1 end) over () = 0 then traded
    else coalesce(${highest(builder, list, whole.build())}, -1) + 1 + new end as number
    from (${lookUp(counted, { value: 'held', from: 'old', to: 'new', as: 'traded' })}) as trades`
}

/**
 * Gives each row one more column: the `value` of the row whose `from` is this row's `to`. It does the work of a join of
 * the rows with themselves, by sorting.
 */
function lookUp(rows: Sql, names: { value: string; from: string; to: string; as: string; within?: Sql }): Sql {
  const [value, from, to, as] = [names.value, names.from, names.to, names.as].map((name) => sql.id(name))
  const partition = [...(names.within ? [names.within] : []), sql`case when is_source = 1 then ${from} else ${to} end`]
  return sql`select * from (select *, max(case when is_source = 1 then ${value} end) over (partition by ${sql.join(partition)}) as ${as}
    from (${rows}) as originals cross join (select 0 as is_source union all select 1) as copies) as doubled where is_source = 0`
}
