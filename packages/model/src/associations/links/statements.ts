import type { Step } from '@joinery/database'
import { type AliasedExpression, sql } from 'kysely'
import type { Mapping } from '../../mapping/mapping.ts'
import { equality, membership, type Place } from '../../sql/comparisons.ts'
import { placeOf } from '../../sql/filters.ts'
import { eb, ref, type Select, selecting, source, tuple } from '../../sql/kysely.ts'
import { Planner } from '../../sql/planner.ts'
import type { Path } from '../path.ts'

const VALUE = sql`value`
const WRITE = { kind: 'write' } as const

/** Locks rows until the transaction ends, in key order. Nothing, where a transaction locks everything anyway. */
export function lockRows(mapping: Mapping, keys: readonly unknown[]): Step[] {
  const { view, table } = mapping
  if (!view.dialect.locksRows || keys.length === 0) return []
  const planner = new Planner(view)
  const [key] = mapping.key
  const place = placeOf(mapping, key)
  const where = keys.length === 1 ? equality(planner, place, keys[0]) : membership(planner, place, keys)
  // A transaction that keeps one snapshot would wait for a lock and then read the links as they were. A write makes
  // it fail as unserializable instead, so that it can be retried.
  const writes =
    view.engine.session?.isolation === 'repeatable read' || view.engine.session?.isolation === 'serializable'
  const step = planner.step(mapping.plans, `lock ${writes}${where.key}`, WRITE, () => {
    const { kysely } = view.db
    if (!writes)
      return selecting(kysely.selectFrom(source(table)) as Select, [sql`1`])
        .where(where.build())
        .orderBy(ref(table.alias, key))
        .forNoKeyUpdate()
    const { name } = table.info.columns.find((column) => !column.autoIncrement && !column.generated) ?? key.info
    return kysely
      .updateTable(source(table))
      .set({ [name]: sql.id(name) })
      .where(where.build())
  })
  return [step]
}

/** The statements on one owner's rows of a join table. */
export class JoinStatements {
  readonly #path: Path
  readonly #owner: Place
  readonly #member: Place
  readonly #ownerKey: unknown

  constructor(path: Path, ownerKey: unknown) {
    const [{ table, to }, { from }] = path.hops
    this.#path = path
    this.#owner = { alias: table.alias, column: to, subject: path.association.label }
    this.#member = { alias: table.alias, column: from, subject: path.association.label }
    this.#ownerKey = to.codec.cast(ownerKey)
  }

  /** A unique index allows each pair once. */
  get isUnique(): boolean {
    return this.#table.isUniqueBy([this.#owner.column.info.name, this.#member.column.info.name])
  }

  /** Links each key; with `onlyMissing`, each that is not linked. */
  insert(keys: readonly unknown[], onlyMissing: boolean): Step {
    const planner = this.#planner()
    const table = this.#table
    const [owner, member] = [this.#owner.column, this.#member.column]
    const single = keys.length === 1 && !onlyMissing
    // The columns that every new row shares, each bound at its own position.
    const shared = [owner]
    const now = Date.now()
    planner.bind(owner.codec.encode(this.#ownerKey))
    for (const stamp of [table.createdAt, table.updatedAt]) {
      if (!stamp) continue
      shared.push(stamp)
      planner.bind(stamp.codec.encode(stamp.codec.fit(new Date(now))))
    }
    const values = this.#cast(keys)
    const memberAt = planner.bind(single ? member.codec.encode(values[0]) : member.codec.encodeList(values))
    return this.#step(planner, single ? 'link' : onlyMissing ? 'link missing' : 'link many', () => {
      const names = [...shared, member].map(({ info }) => info.name)
      const slots = names.map((_, position) => planner.slot(position))
      const into = planner.view.db.kysely.insertInto(table.name)
      if (single) return into.values(Object.fromEntries(names.map((name, at) => [name, slots[at]])))
      const list = sql`${planner.dialect.listTable(slots[memberAt], member)}`.as('value')
      const rowsFrom = (from: AliasedExpression<unknown, string>): Select =>
        selecting(eb.selectFrom(from) as unknown as Select, [...slots.slice(0, -1), VALUE])
      if (!onlyMissing) return into.columns(names).expression(rowsFrom(list))
      // EXCEPT takes linear time whatever the indexes and statistics. A table that is just a unique pair needs none:
      // there a row that is skipped uses up no id, and breaks no NOT NULL.
      const linked = selecting(this.#rows(), [ref(table.alias, member)]).where(ref(table.alias, owner), '=', slots[0])
      const missing = selecting(eb.selectFrom(list) as unknown as Select, [VALUE]).except(linked)
      const isBare = this.isUnique && table.info.columns.length === names.length
      // The order keeps two such inserts from deadlocking.
      const insert = into.columns(names).expression(rowsFrom(isBare ? list : missing.as('missing')).orderBy(VALUE))
      // Only the pair: a conflict with any other unique index must stay an error, or its link would be lost unseen.
      return this.isUnique
        ? insert.onConflict((conflict) => conflict.columns([names[0], member.info.name]).doNothing())
        : insert
    })
  }

  /** Unlinks the keys, or with `allBut` every other. */
  delete(keys: readonly unknown[], allBut: boolean): Step {
    const planner = this.#planner()
    const own = equality(planner, this.#owner, this.#ownerKey)
    const which = allBut && keys.length === 0 ? undefined : membership(planner, this.#member, this.#cast(keys), allBut)
    return this.#step(planner, `unlink ${own.key} ${which?.key}`, () => {
      const removal = planner.view.db.kysely.deleteFrom(source(this.#table)).where(own.build())
      return which ? removal.where(which.build()) : removal
    })
  }

  /** Whether two rows of one pair say the same, so that one of them can go with nothing lost. */
  get repeatsAreAlike(): boolean {
    const table = this.#table
    const known = [this.#owner.column, this.#member.column, table.createdAt, table.updatedAt].map(
      (column) => column?.info.name,
    )
    const { columns, primaryKey } = table.info
    return columns.every(({ name }) => known.includes(name) || (primaryKey.length === 1 && primaryKey[0] === name))
  }

  /** Keeps the first row of each pair. */
  deleteRepeats(): Step {
    const planner = this.#planner()
    const own = equality(planner, this.#owner, this.#ownerKey)
    return this.#step(planner, `unrepeat ${own.key}`, () => {
      const { alias, info } = this.#table
      const identity = planner.dialect.rowIdentity(info).map((name) => sql.id(alias, name))
      const rank = sql`row_number() over (partition by ${ref(alias, this.#member.column)} order by ${sql.join(identity)})`
      const ranked = this.#rows()
        .select([...identity.map((value, at) => value.as(`c${at}`)), rank.as('rank')])
        .where(own.build())
      const repeats = sql`(select ${sql.join(identity.map((_, at) => sql.id(`c${at}`)))} from ${ranked} as ranked where rank > 1)`
      return planner.view.db.kysely.deleteFrom(source(this.#table)).where(tuple(identity), 'in', repeats)
    })
  }

  get #table(): Path['hops'][number]['table'] {
    return this.#path.hops[0].table
  }

  #planner(): Planner {
    return new Planner(this.#path.owner.view)
  }

  #rows(): Select {
    return this.#path.owner.view.db.kysely.selectFrom(source(this.#table)) as Select
  }

  #cast(keys: readonly unknown[]): readonly unknown[] {
    const { codec } = this.#member.column
    const target = this.#path.targetKey.codec
    return codec.kind === target.kind && codec.bigint === target.bigint ? keys : keys.map((key) => codec.cast(key))
  }

  #step(planner: Planner, key: string, build: Parameters<Planner['step']>[3]): Step {
    return planner.step(this.#path.owner.plans, `${key} ${this.#path.id}`, WRITE, build)
  }
}
