import { type AliasedExpression, sql } from 'kysely'
import type { Column } from '../mapping/table.ts'
import { extended } from '../query/extended.ts'
import type { Sql } from '../query/query.ts'
import { eb, type Predicate, selecting, sorted } from './kysely.ts'
import { buildAll, columnIn, computed, keyOfAll, type Operand, operandsOf } from './operand.ts'
import { ascending, isValueTerm, orderBy, type Term } from './order.ts'
import {
  applyWhere,
  fromWhere,
  fullOrder,
  hasSqlOrder,
  keyOperands,
  type LimitOffset,
  limitOf,
  type RowSet,
  rowsWith,
  sortRows,
} from './row-set.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'

export const IN_SQL = 'is given as SQL'

export interface SubqueryOptions {
  /**
   * Numbers the rows in order, separately for each owner and each value of `by`, and keeps those within `limitOffset`.
   */
  readonly numbered?: { readonly by: readonly Operand[]; readonly limitOffset: LimitOffset }
  readonly limitOffset?: LimitOffset
  /** Default: the alias of the model's table. */
  readonly alias?: string
  /** Only the model's attributes will be read from the subquery, so it need not select the table's other columns. */
  readonly attributesOnly?: boolean
  /** The rows depend on no outer row, even if the query around them does. */
  readonly isUncorrelated?: boolean
}

/**
 * Wraps the rows in a subquery that stands in for the model's table, and exposes their owner, their link and their
 * order. An order in raw SQL may name tables that the subquery hides, so it is exposed as a rank.
 */
export function asSubquery(builder: StatementBuilder, given: RowSet, options: SubqueryOptions = {}): RowSet {
  const { numbered, limitOffset, alias, attributesOnly, isUncorrelated } = options
  const { mapping, owner } = given
  const rows = owner?.relevant ? applyWhere(given, [owner.relevant]) : given
  const { withoutLateral } = builder.dialect
  if (withoutLateral && !isUncorrelated && builder.outer.isCorrelated)
    return withoutLateral.subquery(builder, rows, options)
  const own = mapping.table.alias
  const name = alias ?? own
  const depth = rows.depth + 1
  const attributes = operandsOf(mapping)
  const exported: SqlFragment<Sql>[] = []
  const expose = (value: SqlFragment<Sql>, column: Column): Operand => {
    const at = exported.push(value)
    return columnIn(name, column, `${name}${depth}x${at}`, '', `joinery_${depth}_${at}`)
  }
  const outer = (value: Operand): Operand =>
    name === own && attributes.includes(value)
      ? value
      : extended(expose(value, value.column), { subject: value.subject, whyNoCursor: value.whyNoCursor })
  const outerTerms = (terms: readonly Term[]): Term[] =>
    terms.filter(isValueTerm).map((term) => ({ ...term, value: outer(term.value) }))

  // Of two links to one member, a removal must take the one that a read counts.
  const last = [...keyOperands(mapping), ...(rows.cardinality === 'repeats' && !attributesOnly ? rows.joinRowKeys : [])]
  const isRaw = hasSqlOrder(rows)
  const page = limitOffset && sortRows(builder, rows, fullOrder(rows, last))
  const order = page?.order ?? (numbered || isRaw ? orderBy(builder, fullOrder(rows, last)) : undefined)
  const number = (by: readonly Operand[], { byOwner }: { byOwner: boolean }): Operand => {
    const build = (): Sql => {
      const parts = by.flatMap((value) => partitionBy(builder, value))
      if (owner?.many && byOwner)
        parts.unshift(builder.dialect.asKey(owner.value.build(), owner.value.column, owner.key))
      const partition = parts.length > 0 ? sql`partition by ${sql.join(parts)} ` : sql``
      return sql`row_number() over (${partition}order by ${sql.join(order?.build() ?? [])})`
    }
    return expose(
      { key: `rank ${byOwner}${keyOfAll(by)}`, build },
      computed(builder.view, 'integer', { nullable: false }),
    )
  }
  const rowNumber = numbered && number(numbered.by, { byOwner: true })
  // Ranks are not restarted for each owner, since a path may go through several owners.
  const rank = isRaw
    ? numbered?.by.length === 0 && !owner?.many
      ? rowNumber
      : number([], { byOwner: false })
    : undefined
  const ranks = rank ? [ascending({ ...rank, subject: 'The order', whyNoCursor: IN_SQL })] : undefined
  const isRanked = ranks && !rows.order.every(isValueTerm)
  const exposed = {
    order: isRanked ? ranks : outerTerms(rows.order),
    tieBreakers: isRanked ? [] : (ranks ?? outerTerms(rows.tieBreakers)),
    owner: owner && { value: outer(owner.value), key: owner.key, many: owner.many },
    link: rows.link.map(outer),
    joinRowKeys: rows.joinRowKeys.map(outer),
    where: rowNumber && numbered ? [within(builder, rowNumber, numbered.limitOffset)] : [],
  }
  const inner = fromWhere(builder, page?.rows ?? rows)
  const limit = limitOffset && limitOf(builder, limitOffset)
  const locks = builder.locked?.mapping === mapping && builder.outer.depth === 0 && builder.locked.mode
  const source = (): AliasedExpression<unknown, string> => {
    const columns = attributesOnly ? buildAll(attributes) : allColumns(rows)
    const more = exported.map((value, at) => sql`${value.build()} as ${sql.id(`joinery_${depth}_${at + 1}`)}`)
    const select = selecting(inner.build(), [...columns, ...more])
    const limited = limit ? limit.apply(sorted(select, order?.build() ?? [])) : select
    return (locks ? builder.dialect.forUpdate(limited, own, locks) : limited).as(name)
  }
  return rowsWith(rowsWith(rows, exposed), {
    from: `(${inner.key}:${keyOfAll(exported)}${order?.key}${limit?.key}${attributesOnly}${locks})${name}`,
    tables: [{ alias: name, source, isSubquery: true }],
    keyCopy: undefined,
    depth,
    ranked: rows.ranked || rowNumber !== undefined || rank !== undefined,
  })
}

/** A window finds equal values by sorting, so a type that sorts otherwise than it compares is sorted by its rank first. */
function partitionBy({ dialect }: StatementBuilder, { build, column }: Operand): Sql[] {
  const value = dialect.comparable(build(), column)
  const rank = dialect.values.ranked?.(value, column) ?? value
  return rank === value ? [value] : [rank, value]
}

function allColumns({ mapping: { table }, tables }: RowSet): Sql[] {
  const invisible = tables[0].isSubquery ? [] : table.info.columns.filter(({ isInvisible }) => isInvisible)
  return [sql`${sql.id(table.alias)}.*`, ...invisible.map(({ name }) => sql.id(table.alias, name))]
}

export function within(
  builder: StatementBuilder,
  rowNumber: Operand,
  { limit, offset = 0 }: LimitOffset,
): SqlFragment<Predicate> {
  const [first, last] = [offset, Math.min(offset + (limit ?? Infinity), Number.MAX_SAFE_INTEGER)].map((end) =>
    builder.bind(end),
  )
  return {
    key: `${rowNumber.key}within`,
    build: () =>
      eb.and([eb(rowNumber.build(), '>', builder.slot(first)), eb(rowNumber.build(), '<=', builder.slot(last))]),
  }
}

const FIRST: LimitOffset = { limit: 1, offset: undefined }

/** Keeps the first row for each value of `by`. Unlike DISTINCT, this works with any order. */
export const firstOfEach = (builder: StatementBuilder, rows: RowSet, by: readonly Operand[]): RowSet =>
  rowsWith(asSubquery(builder, rows, { numbered: { by, limitOffset: FIRST } }), {
    cardinality: 'once',
    joinRowKeys: [],
  })

/** The rows, each record once if they are `distinct`. */
export function applyDistinct(builder: StatementBuilder, rows: RowSet): RowSet {
  if (!rows.distinct) return rows
  return rowsWith(rows.cardinality === 'repeats' ? firstOfEach(builder, rows, keyOperands(rows.mapping)) : rows, {
    distinct: false,
  })
}

/**
 * Applies `distinct`, the limit and the offset in a subquery, so that later conditions cannot change which rows they
 * pick.
 */
export function applyLimitInSubquery(
  builder: StatementBuilder,
  given: RowSet,
  { attributesOnly = false } = {},
): RowSet {
  const rows = applyDistinct(builder, given)
  const { limitOffset } = rows
  if (!limitOffset) return rows
  const options = rows.owner?.many
    ? { numbered: { by: [], limitOffset }, attributesOnly }
    : { limitOffset, attributesOnly }
  return rowsWith(asSubquery(builder, rows, options), {
    limitOffset: undefined,
    cardinality: limitOffset.limit === 1 ? 'single' : rows.cardinality,
  })
}
