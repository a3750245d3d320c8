import { type Awaitable, andThen, type BoundStatement, type Engine } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Path } from '../mapping/path.ts'
import { withSchema } from '../mapping/schema-view.ts'
import type { Table } from '../mapping/table.ts'
import type { MemberQuery, Sql } from '../query/query.ts'
import { builderFor } from '../sql/builder-for.ts'
import { isAmong } from '../sql/comparisons.ts'
import { linksOf } from '../sql/conditions.ts'
import { hasKey } from '../sql/keys.ts'
import { eb, type Predicate, type Select, selecting, source } from '../sql/kysely.ts'
import { linkIdentity } from '../sql/members.ts'
import { buildAll, columnIn, keyOfAll, type Operand } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { inTable, type List } from './positions.ts'

const WRITE = { kind: 'write' } as const
const ITEM = sql`value`

/** Binds the time for each of a new link's timestamps, and gives their positions. */
export const bindStamps = (builder: StatementBuilder, { linkStamps }: Path): number[] =>
  linkStamps.map(({ codec }) => builder.bind(codec.encode(codec.fit(new Date()))))

/** The statements on one owner's rows of a join table. Keys are given as the table's columns are to hold them. */
export class JoinStatements {
  readonly #path: Path
  readonly #table: Table
  readonly #ownerKey: unknown

  constructor(path: Path, ownerKey: unknown) {
    this.#path = path
    this.#table = path.hops[0].table
    this.#ownerKey = path.foreignKeyValue(0, ownerKey)
  }

  /** A unique index allows each pair once, however its keys are spelled. */
  get isUnique(): boolean {
    return !this.#path.hasInexactKeys && this.#hasUniquePair
  }

  /** Links each key; with `onlyMissing`, each that is not linked. */
  insert(keys: readonly unknown[], onlyMissing: boolean): BoundStatement {
    const builder = this.#builder()
    const { hops, linkStamps } = this.#path
    const { table, to: owner } = hops[0]
    const member = hops[1].from
    const single = keys.length === 1 && !onlyMissing
    builder.bind(owner.codec.encode(this.#ownerKey))
    bindStamps(builder, this.#path)
    const memberAt = builder.bind(single ? member.codec.encode(keys[0]) : member.codec.encodeList(keys))
    return this.#step(builder, single ? 'link' : onlyMissing ? 'link missing' : 'link many', () => {
      const names = [owner, ...linkStamps, member].map(({ info }) => info.name)
      const slots = names.map((_, position) => builder.slot(position))
      const into = builder.view.db.kysely.insertInto(table.name)
      if (single) return into.values(Object.fromEntries(names.map((name, at) => [name, slots[at]])))
      const list = eb.selectFrom(
        sql`${builder.dialect.listTable(slots[memberAt], member)}`.as('value'),
      ) as unknown as Select
      const inserting = (rows: Select) => into.columns(names).expression(selecting(rows, [...slots.slice(0, -1), ITEM]))
      if (!onlyMissing) return inserting(list)
      // A table that is just a unique pair needs no look at the links: there a row that is skipped uses up no id, and
      // breaks no NOT NULL.
      const isBare = this.isUnique && table.info.columns.length === names.length
      const rows = isBare ? list : this.#missing(builder, list, slots[0])
      // The order keeps two such inserts from deadlocking. Where they cannot, some clause must still end the FROM.
      const insert = inserting(
        isBare && !builder.dialect.locksRows ? rows.where(sql<boolean>`true`) : rows.orderBy(ITEM),
      )
      // Only the pair: a conflict with any other unique index must stay an error, or its link would be lost unseen.
      return this.#hasUniquePair
        ? insert.onConflict((conflict) => conflict.columns([names[0], member.info.name]).doNothing())
        : insert
    })
  }

  /** Links each key at the end of its list, in turn. The lists must be locked. */
  append(keys: readonly unknown[], list: List): BoundStatement {
    const builder = this.#builder()
    const { dialect } = builder
    const { linkStamps } = this.#path
    const [owner, member] = [this.#owner.column, this.#member.column]
    builder.bind(owner.codec.encode(this.#ownerKey))
    bindStamps(builder, this.#path)
    const membersAt = builder.bind(member.codec.encodeList(keys))
    return this.#step(builder, 'append', () => {
      const item = sql.id('joinery_items', 'joinery_item')
      const whose = list.isOwn
        ? dialect.sameKey(this.#owner.build(), owner, builder.slot(0), undefined, list.end.key)
        : dialect.sameKey(this.#member.build(), member, item, member, list.end.key)
      const last = selecting(this.#rows(), [sql`max(${inTable(list, list.position).build()})`]).where(whose)
      const position = sql`coalesce(${last}, -1) + row_number() over (${list.isOwn ? sql`` : sql`partition by ${item} `}order by joinery_at)`
      const shared = [owner, ...linkStamps]
      const items = eb.selectFrom(
        sql`${dialect.numberedList(builder.slot(membersAt), member)}`.as('joinery_items'),
      ) as unknown as Select
      return builder.view.db.kysely
        .insertInto(this.#table.name)
        .columns([...shared, member, list.position].map(({ info }) => info.name))
        .expression(selecting(items, [...shared.map((_, at) => builder.slot(at)), item, position]))
    })
  }

  /** Unlinks the keys, or with `allBut` every other. */
  delete(keys: readonly unknown[], allBut: boolean): BoundStatement {
    const builder = this.#builder()
    const which =
      allBut && keys.length === 0 ? [] : [hasKey(builder, this.#member, this.#path.hops[1].key, keys, { not: allBut })]
    return this.#removal(builder, which)
  }

  /** Removes the links that a query reads its members through. */
  deleteRead(query: MemberQuery): Awaitable<BoundStatement> {
    return withSchema(query.model, () => {
      const builder = this.#builder()
      return this.#removal(builder, [isAmong(linkIdentity(builder, this.#path), linksOf(builder, query))])
    })
  }

  /** Whether two rows of one pair say the same, so that one of them can go with nothing lost. */
  get repeatsAreAlike(): boolean {
    const known = [this.#owner.column, this.#member.column, ...this.#path.linkStamps].map(({ info }) => info.name)
    const { columns, primaryKey, isView } = this.#table.info
    return (
      !isView &&
      columns.every(({ name }) => known.includes(name) || (primaryKey.length === 1 && primaryKey[0] === name))
    )
  }

  /** Keeps the first row of each pair. */
  deleteRepeats(): BoundStatement {
    const builder = this.#builder()
    const own = this.#own(builder)
    const identity = linkIdentity(builder, this.#path)
    const repeats = (): Select => {
      const values = buildAll(identity)
      const member = builder.dialect.asKey(this.#member.build(), this.#member.column, this.#path.hops[1].key)
      const rank = sql`row_number() over (partition by ${member} order by ${sql.join(values)})`
      const ranked = this.#rows()
        .select([...values.map((value, at) => sql`${value}`.as(`c${at}`)), rank.as('rank')])
        .where(own.build())
      const outer = eb.selectFrom(ranked.as('ranked')) as unknown as Select
      return selecting(
        outer,
        values.map((_, at) => sql.id(`c${at}`)),
      ).where('rank', '>', sql.lit(1))
    }
    return this.#removal(builder, [isAmong(identity, { key: 'repeats', build: repeats })])
  }

  get #owner(): Operand {
    return columnIn(this.#table.alias, this.#path.hops[0].to, 'owner')
  }

  get #member(): Operand {
    return columnIn(this.#table.alias, this.#path.hops[1].from, 'member')
  }

  get #hasUniquePair(): boolean {
    const { hops } = this.#path
    return this.#table.isUniqueBy([hops[0].to.info.name, hops[1].from.info.name])
  }

  /** The items of `list` that are not linked. */
  #missing({ dialect }: StatementBuilder, list: Select, ownerKey: Sql): Select {
    const [first, last] = this.#path.hops
    const linked = this.#rows().where(dialect.sameKey(this.#owner.build(), first.to, ownerKey, undefined, first.key))
    if (last.hasInexactEquality) {
      const match = dialect.sameKey(this.#member.build(), last.from, sql`value.value`, last.from, last.key)
      return list.where(eb.not(eb.exists(selecting(linked, [sql`1`]).where(match))))
    }
    // EXCEPT takes linear time whatever the indexes and statistics.
    const missing = selecting(list, [ITEM]).except(selecting(linked, [this.#member.build()]))
    return eb.selectFrom(missing.as('missing')) as unknown as Select
  }

  #own(builder: StatementBuilder): SqlFragment<Predicate> {
    return hasKey(builder, this.#owner, this.#path.hops[0].key, [this.#ownerKey])
  }

  #removal(builder: StatementBuilder, which: readonly SqlFragment<Predicate>[]): BoundStatement {
    const where = [this.#own(builder), ...which]
    return this.#step(builder, `unlink ${keyOfAll(where)}`, () => {
      return builder.dialect.writes.delete(builder.view.db.kysely, {
        table: this.#table,
        where: buildAll(where),
        returning: [],
      })
    })
  }

  #builder(): StatementBuilder {
    return builderFor(this.#path.owner.view)
  }

  #rows(): Select {
    return this.#path.owner.view.db.kysely.selectFrom(source(this.#table)) as Select
  }

  #step(builder: StatementBuilder, key: string, build: () => Compilable): BoundStatement {
    return builder.build(this.#path.statements, key, WRITE, build)
  }
}

export function sendTogether(engine: Engine, steps: readonly BoundStatement[]): Awaitable<number> {
  if (steps.length === 1)
    return andThen(engine.execute(steps[0].statement, steps[0].parameters), ({ changes }) => changes)
  return andThen(engine.batch(steps), (results) => results.reduce((total, { changes }) => total + changes, 0))
}
