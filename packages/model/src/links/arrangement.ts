import type { BoundStatement } from '@joinery/database'
import { type RawBuilder, sql } from 'kysely'
import type { Path } from '../mapping/path.ts'
import type { MemberQuery, Sql } from '../query/query.ts'
import { isAmong } from '../sql/comparisons.ts'
import { linksOf } from '../sql/conditions.ts'
import { TRUE } from '../sql/kysely.ts'
import { linkIdentity } from '../sql/members.ts'
import { buildAll } from '../sql/operand.ts'
import { keyOperands } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { inLists, inTable, type List } from './positions.ts'

/** How to put the links of one list in a new order. Members are given as the links' own column has them. */
export type Arrangement =
  /** These take, in this order, the places that they have between them. With `last` they follow all others. */
  | { readonly members: readonly unknown[]; readonly last: boolean }
  /** The first link that `moved` reads goes where the one of that index is, among those that `shown` reads. */
  | { readonly moved: MemberQuery; readonly shown: MemberQuery | undefined; readonly index: number }

// Past every position in use, and within 32 bits.
const OUT_OF_THE_WAY = 1_000_000_000

/** Numbers all the links of a list from 0 in their new order, and writes those that differ. Gaps and ties end with it. */
export function arrange(
  builder: StatementBuilder,
  path: Path,
  list: List,
  ownerKey: unknown,
  how: Arrangement,
): BoundStatement[] {
  const { view, dialect } = builder
  const { table, position } = list
  const { target, hops } = path
  const isMembers = hops.length === 1
  const link = path.association.throughAssociations
    ? view.mapping(path.association.throughAssociations.through.target)
    : isMembers
      ? target
      : undefined
  const identity = link ? keyOperands(link) : linkIdentity(builder, path)
  const member = isMembers ? identity[0] : inTable(list, hops[1].from)
  const [own, place] = [inLists(builder, list, [ownerKey]), inTable(list, position)]
  const ids = sql.join(identity.map((_, at) => sql.id(`c${at}`)))
  // The order in which a read gives them.
  const before = (): Sql =>
    sql`${place.build()} nulls first, ${sql.join(buildAll(link ? identity : [member, ...identity]))}`
  const numbered = (more: Sql, join: Sql = sql``, order = before()): Sql =>
    sql`(select ${sql.join(identity.map((value, at) => sql`${value.build()} as ${sql.id(`c${at}`)}`))}, ${place.build()} as stored,
      row_number() over (order by ${order}) - 1 as old, ${more} from ${sql.table(table.name)} as ${sql.id(table.alias)} ${join} where ${own.build()})`

  let order: SqlFragment<Sql>
  if ('moved' in how) {
    const [isMoved, isShown] = [how.moved, how.shown].map((query) =>
      query ? isAmong(identity, linksOf(builder, query)) : { key: '', build: () => TRUE },
    )
    const index = builder.bind(how.index)
    order = {
      key: `move ${isMoved.key} ${isShown.key}`,
      build:
        () => sql`select ${ids}, stored, case when old = start then goal when old > start and old <= goal then old - 1
        when old < start and old >= goal then old + 1 else old end as new
        from (select *, min(case when moved then old end) over () as start,
          max(case when shown and shown_before <= ${dialect.rowCount(builder.slot(index))} then old end) over () as goal
          from (select *, count(case when shown then 1 end) over (order by old) - 1 as shown_before
            from ${numbered(sql`${isMoved.build()} as moved, ${isShown.build()} as shown`)} as numbered) as counted) as bounded
        where start is not null`,
    }
  } else {
    const key = isMembers ? target.key[0] : hops[1].key
    const given = builder.bindList(
      member.column,
      key.info.kind === 'uuid' ? how.members.map((each) => `${each}`.toLowerCase()) : how.members,
    )
    const build = (): Sql => {
      // Grouped, so that SQLite makes a table of the list, which it can index.
      const join = sql`left join (select joinery_item, min(joinery_at) as joinery_at from ${dialect.numberedList(builder.slot(given), member.column)} as items
        group by joinery_item) as joinery_given on ${dialect.asKey(member.build(), member.column, key)} = joinery_given.joinery_item`
      if (how.last)
        return sql`select ${ids}, stored, old as new from ${numbered(sql`1 as one`, join, sql`joinery_at nulls first, ${before()}`)} as numbered`
      return sql`with joinery_ranked as (select *, row_number() over (partition by given is null order by old) as slot,
          row_number() over (partition by given is null order by given, old) as turn from ${numbered(sql`joinery_at as given`, join)} as numbered)
        select ${sql.join(identity.map((_, at) => sql.id('link', `c${at}`)))}, link.stored, slot.old as new
        from joinery_ranked as link join joinery_ranked as slot on slot.slot = link.turn and (slot.given is null) = (link.given is null)`
    }
    order = { key: `sort ${how.last}`, build }
  }

  // A unique index is checked row by row, so under one the new numbers are first written out of the way.
  const isUnique = table.info.uniqueKeys.some((names) => names.includes(position.info.name))
  const column = sql.id(position.info.name)
  const named = sql`${sql.table(table.name)} as ${sql.id(table.alias)}`
  const step = (key: string, make: () => RawBuilder<unknown>): BoundStatement =>
    builder.build(path.statements, `${key} ${own.key}`, { kind: 'write', exact: isMembers && target.exact }, () => ({
      compile: () => make().compile(view.db.kysely),
    }))
  const told = isMembers ? sql`returning ${sql.id(target.key[0].column)}, ${column}` : sql``
  const write = step(
    order.key,
    () => sql`update ${named} set ${column} = joinery_order.new + ${sql.lit(isUnique ? OUT_OF_THE_WAY : 0)}
    from (${order.build()}) as joinery_order
    where ${sql.join(
      identity.map((value, at) => sql`${value.build()} = ${sql.id('joinery_order', `c${at}`)}`),
      sql` and `,
    )} and ${own.build()}
      and (joinery_order.stored is null or joinery_order.stored <> joinery_order.new) ${told}`,
  )
  const far = sql.lit(OUT_OF_THE_WAY)
  if (!isUnique) return [write]
  return [
    write,
    step(
      'back',
      () =>
        sql`update ${named} set ${column} = ${column} - ${far} where ${own.build()} and ${column} >= ${far} ${told}`,
    ),
  ]
}
