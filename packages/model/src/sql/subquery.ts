import { type AliasedExpression, sql } from 'kysely'
import type { Column } from '../mapping/table.ts'
import { extended } from '../query/extended.ts'
import type { Sql } from '../query/query.ts'
import { eb, type Predicate, selecting, sorted } from './kysely.ts'
import { buildAll, columnIn, computed, keyOfAll, type Operand, operandsOf } from './operand.ts'
import { ascending, isValueTerm, orderBy, type Term } from './order.ts'
import type { Piece, Planner } from './planner.ts'
import {
  filtered,
  fromWhere,
  fullOrder,
  hasSqlOrder,
  keyOperands,
  limitOf,
  type RowSet,
  rowsWith,
  sortRows,
  type Window,
} from './row-set.ts'

export const IN_SQL = 'is given as SQL'

interface Sealing {
  /** Numbers the rows in order, apart for each owner and each value of these, and keeps those in the window. */
  readonly numbered?: { readonly by: readonly Operand[]; readonly window: Window }
  readonly window?: Window
  /** Default: the model's table's own. */
  readonly alias?: string
  /** Nothing but the model's attributes will be read from it. */
  readonly isLast?: boolean
}

/**
 * The same rows as a subquery that stands in for the model's table. It hands on their owner, their link and their
 * order. An order in SQL may name tables that are now out of sight, so it is handed on as a rank.
 */
export function sealed(planner: Planner, given: RowSet, { numbered, window, alias, isLast }: Sealing = {}): RowSet {
  const { mapping, owner } = given
  const rows = owner?.relevant ? filtered(given, [owner.relevant]) : given
  const own = mapping.table.alias
  const name = alias ?? own
  const depth = rows.depth + 1
  const attributes = operandsOf(mapping)
  const exported: Piece<Sql>[] = []
  const handOn = (value: Piece<Sql>, column: Column): Operand => {
    const at = exported.push(value)
    return columnIn(name, column, `${name}${depth}x${at}`, '', `joinery_${depth}_${at}`)
  }
  const outer = (value: Operand): Operand =>
    name === own && attributes.includes(value)
      ? value
      : extended(handOn(value, value.column), { subject: value.subject, unfit: value.unfit })
  const outerTerms = (terms: readonly Term[]): Term[] =>
    terms.filter(isValueTerm).map((term) => ({ ...term, value: outer(term.value) }))

  // Of two links to one member, a removal must take the one that a read counts.
  const last = [...keyOperands(mapping), ...(rows.fanOut === 'repeats' && !isLast ? rows.trail : [])]
  const isRaw = hasSqlOrder(rows)
  const page = window && sortRows(planner, rows, fullOrder(rows, last))
  const order = page?.order ?? (numbered || isRaw ? orderBy(planner, fullOrder(rows, last)) : undefined)
  const number = (by: readonly Operand[], byOwner: boolean): Operand => {
    const build = (): Sql => {
      const parts = by.map((value) => planner.dialect.comparable(value.build(), value.column))
      if (owner?.many && byOwner)
        parts.unshift(planner.dialect.asKey(owner.value.build(), owner.value.column, owner.key))
      const partition = parts.length > 0 ? sql`partition by ${sql.join(parts)} ` : sql``
      return sql`row_number() over (${partition}order by ${sql.join(order?.build() ?? [])})`
    }
    return handOn(
      { key: `rank ${byOwner}${keyOfAll(by)}`, build },
      computed(planner.view, 'integer', { nullable: false }),
    )
  }
  const place = numbered && number(numbered.by, true)
  // Ranks run on from owner to owner, since a path may go through several of them.
  const rank = isRaw ? (numbered?.by.length === 0 && !owner?.many ? place : number([], false)) : undefined
  const ranks = rank ? [ascending({ ...rank, subject: 'The order', unfit: IN_SQL })] : undefined
  const isRanked = ranks && !rows.order.every(isValueTerm)
  const handedOn = {
    order: isRanked ? ranks : outerTerms(rows.order),
    ties: isRanked ? [] : (ranks ?? outerTerms(rows.ties)),
    owner: owner && { value: outer(owner.value), key: owner.key, many: owner.many },
    link: rows.link.map(outer),
    trail: rows.trail.map(outer),
    where: place && numbered ? [within(planner, place, numbered.window)] : [],
  }
  const inner = fromWhere(planner, page?.rows ?? rows)
  const limit = window && limitOf(planner, window)
  const source = (): AliasedExpression<unknown, string> => {
    const columns = isLast ? buildAll(attributes) : [sql`${sql.id(own)}.*`]
    const more = exported.map((value, at) => sql`${value.build()} as ${sql.id(`joinery_${depth}_${at + 1}`)}`)
    const select = selecting(inner.build(), [...columns, ...more])
    return (limit ? limit.apply(sorted(select, order?.build() ?? [])) : select).as(name)
  }
  return rowsWith(rowsWith(rows, handedOn), {
    from: `(${inner.key}:${keyOfAll(exported)}${order?.key}${limit?.key}${isLast})${name}`,
    tables: [{ alias: name, source }],
    keyCopy: undefined,
    depth,
    ranked: rows.ranked || place !== undefined || rank !== undefined,
  })
}

function within(planner: Planner, place: Operand, { limit, offset = 0 }: Window): Piece<Predicate> {
  const [first, last] = [offset, Math.min(offset + (limit ?? Infinity), Number.MAX_SAFE_INTEGER)].map((end) =>
    planner.bind(end),
  )
  return {
    key: `${place.key}within`,
    build: () => eb.and([eb(place.build(), '>', planner.slot(first)), eb(place.build(), '<=', planner.slot(last))]),
  }
}

const FIRST: Window = { limit: 1, offset: undefined }

/** The first row for each value of `by`, which unlike DISTINCT goes with any order. */
export const firstOfEach = (planner: Planner, rows: RowSet, by: readonly Operand[]): RowSet =>
  rowsWith(sealed(planner, rows, { numbered: { by, window: FIRST } }), { fanOut: 'once', trail: [] })

/** The rows, each record once if they are `distinct`. */
export function withoutRepeats(planner: Planner, rows: RowSet): RowSet {
  if (!rows.distinct) return rows
  return rowsWith(rows.fanOut === 'repeats' ? firstOfEach(planner, rows, keyOperands(rows.mapping)) : rows, {
    distinct: false,
  })
}

/** The rows with `distinct` and their window applied. */
export function settled(planner: Planner, given: RowSet, isLast = false): RowSet {
  const rows = withoutRepeats(planner, given)
  const { window } = rows
  if (!window) return rows
  const sealing = rows.owner?.many ? { numbered: { by: [], window }, isLast } : { window, isLast }
  return rowsWith(sealed(planner, rows, sealing), {
    window: undefined,
    fanOut: window.limit === 1 ? 'single' : rows.fanOut,
  })
}
