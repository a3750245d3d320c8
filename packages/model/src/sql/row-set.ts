import { type AliasedExpression, sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { joined } from './comparisons.ts'
import { type Predicate, type Select, source } from './kysely.ts'
import { buildAll, keyOfAll, type Operand, operandOf, operandsOf } from './operand.ts'
import { ascending, isValueTerm, orderBy, type Term } from './order.ts'
import type { Filter, SqlFragment, StatementBuilder } from './statement-builder.ts'

export interface JoinedTable {
  readonly alias: string
  source(): string | AliasedExpression<unknown, string>
  /** Absent for the first table. */
  readonly on?: () => Predicate
}

export interface LimitOffset {
  readonly limit: number | undefined
  readonly offset: number | undefined
}

/** Whose members some rows are. */
export interface Ownership {
  readonly value: Operand
  /** The column whose equality `value` has. */
  readonly key: Column
  /** The rows are those of several owners, so a window counts for each. */
  readonly many: boolean
  /** Keeps the owners that matter. It is implied by a later join, so only a subquery needs it. */
  readonly relevant?: SqlFragment<Predicate> | undefined
}

/**
 * Some rows of one model, in order, as the parts of a SELECT. `distinct` and `limitOffset` are still to be applied: a
 * statement does that at its end, and `applyLimitInSubquery` before anything else narrows the rows.
 */
export interface RowSet {
  readonly mapping: Mapping
  /** Stands for `tables` in the keys of plans. */
  readonly from: string
  /** The first is the model's own, or a subquery that has its columns and its name. */
  readonly tables: readonly JoinedTable[]
  readonly where: readonly Filter[]
  readonly order: readonly Term[]
  /** The order of the path to the rows. It settles ties, before the primary key does. */
  readonly tieBreakers: readonly Term[]
  readonly distinct: boolean
  readonly limitOffset: LimitOffset | undefined
  readonly owner: Ownership | undefined
  /** What tells apart the last links on the way to the rows. */
  readonly link: readonly Operand[]
  /** The same for every link on the way, where a row can be reached by several. */
  readonly joinRowKeys: readonly Operand[]
  /** The last link's copy of the primary key, where it has an exact one. */
  readonly keyCopy: Operand | undefined
  /** How often a row can come for one owner, or whether it can only be the one row. */
  readonly cardinality: 'single' | 'once' | 'repeats'
  /** How many subqueries deep the model's table lies, and whether one of them ranks its rows. */
  readonly depth: number
  readonly ranked: boolean
}

const NONE: readonly never[] = []

export const tableOf = (table: Table): JoinedTable => ({ alias: table.alias, source: () => source(table) })

const wholeTables = new WeakMap<Mapping, RowSet>()

export function tableRows(mapping: Mapping): RowSet {
  let rows = wholeTables.get(mapping)
  if (rows) return rows
  rows = {
    mapping,
    from: `m${mapping.id}`,
    tables: [tableOf(mapping.table)],
    where: NONE,
    order: NONE,
    tieBreakers: NONE,
    distinct: false,
    limitOffset: undefined,
    owner: undefined,
    link: NONE,
    joinRowKeys: NONE,
    keyCopy: undefined,
    cardinality: 'once',
    depth: 0,
    ranked: false,
  }
  wholeTables.set(mapping, rows)
  return rows
}

/** `{ ...rows, ...change }`, for the reason that `queryWith` gives. */
export function rowsWith(rows: RowSet, change: Partial<RowSet>): RowSet {
  const copy: RowSet = {
    mapping: rows.mapping,
    from: rows.from,
    tables: rows.tables,
    where: rows.where,
    order: rows.order,
    tieBreakers: rows.tieBreakers,
    distinct: rows.distinct,
    limitOffset: rows.limitOffset,
    owner: rows.owner,
    link: rows.link,
    joinRowKeys: rows.joinRowKeys,
    keyCopy: rows.keyCopy,
    cardinality: rows.cardinality,
    depth: rows.depth,
    ranked: rows.ranked,
  }
  return Object.assign(copy, change)
}

export const applyWhere = (rows: RowSet, parts: readonly SqlFragment<Predicate>[]): RowSet =>
  parts.length === 0 ? rows : rowsWith(rows, { where: rows.where.length === 0 ? parts : [...rows.where, ...parts] })

export const keyOperands = (mapping: Mapping): Operand[] => mapping.key.map((part) => operandOf(mapping, part))

/** The whole order: the primary key comes last, so that every run and every database picks the same rows. */
export function fullOrder({ mapping, order, tieBreakers, keyCopy }: RowSet, last = keyOperands(mapping)): Term[] {
  const terms = [...order, ...tieBreakers]
  for (const value of last) if (!terms.some((term) => term.value === value)) terms.push(ascending(value))
  if (keyCopy?.column.info.kind !== 'integer') return terms
  // SQLite does not work out by itself that the link's index gives the members in key order.
  return terms.map((term) => (term.value === operandOf(mapping, mapping.key[0]) ? { ...term, value: keyCopy } : term))
}

/** Whether a user's SQL has a part in the order. It can be neither turned round nor handed on, but its ranks can. */
export const hasSqlOrder = ({ order, tieBreakers }: RowSet): boolean =>
  !order.every(isValueTerm) || !tieBreakers.every(isValueTerm)

/** Whether an index has one owner's members in their order, so that a limit stops at the last that it takes. */
export function isInIndexOrder({ mapping, tables, depth, owner, order: [first], limitOffset }: RowSet): boolean {
  if (tables.length > 1 || depth > 0 || !owner || owner.many || limitOffset?.offset || !first || !isValueTerm(first))
    return false
  const { table, info } = first.value.column
  const { name } = owner.value.column.info
  return table === mapping.table.info && table.indexes.some((index) => index[0] === name && index[1] === info.name)
}

/** FROM and WHERE. */
export function fromWhere(
  builder: StatementBuilder,
  { mapping, from, tables, depth, where }: RowSet,
): SqlFragment<Select> {
  return {
    key: `${from}?${keyOfAll(where)}`,
    build() {
      let select = builder.view.db.kysely.selectFrom(tables[0].source()) as Select
      for (const { source, on } of tables.slice(1)) {
        select = select.innerJoin(source(), (join) => join.on((on as () => Predicate)())) as Select
      }
      const { currentTable } = builder
      const isOwnTable = tables.length === 1 && depth === 0
      builder.currentTable = isOwnTable
        ? { operands: operandsOf(mapping), equalities: where.filter(({ equalityColumn }) => equalityColumn) }
        : undefined
      const tests = buildAll(where.length > 16 ? [joined('and', where)] : where)
      builder.currentTable = currentTable
      return tests.reduce((rows, test) => rows.where(test), select)
    },
  }
}

/** ORDER BY, and the rows with any test that this order needs. */
export function sortRows(
  builder: StatementBuilder,
  rows: RowSet,
  terms: readonly Term[],
): { rows: RowSet; order: SqlFragment<Sql[]> } {
  const byIndex = builder.dialect.sortByIndex?.(builder, rows, terms)
  return { rows: byIndex?.rows ?? rows, order: orderBy(builder, terms, byIndex?.checked) }
}

/** Makes a subquery that runs for each row of an outer query. In its WHERE, a check would run for each of its own rows. */
export function forEachRow<P extends SqlFragment<Sql>>(builder: StatementBuilder, make: () => P): P {
  const { rowChecks } = builder
  const tests: SqlFragment<Predicate>[] = []
  builder.rowChecks = { depth: builder.outer.depth, tests }
  const fragment = make()
  builder.rowChecks = rowChecks
  if (tests.length === 0) return fragment
  const checks = joined('and', tests)
  return {
    ...fragment,
    key: `${fragment.key}if${checks.key}`,
    build: () => sql`(case when ${checks.build()} then ${fragment.build()} end)`,
  }
}

// With a limit that it cannot see, PostgreSQL plans the statement anew each time. Page sizes are few, so they are shapes.
const SHORT_LIMIT = 100

/** LIMIT and OFFSET. */
export function limitOf(
  builder: StatementBuilder,
  { limit, offset }: LimitOffset,
): { key: string; apply(select: Select): Select } {
  const { dialect } = builder
  const limitAt = limit === undefined || limit <= SHORT_LIMIT ? -1 : builder.bind(limit)
  const offsetAt = offset === undefined ? -1 : builder.bind(offset)
  const count = (at: number): never => dialect.rowCount(builder.slot(at)) as never
  return {
    key: `:${limitAt >= 0 ? 'n' : limit}${offsetAt >= 0 ? 'o' : ''}`,
    apply(select) {
      const most = limit ?? dialect.noLimit
      const limited =
        limitAt >= 0 ? select.limit(count(limitAt)) : most === undefined ? select : select.limit(sql.lit(most))
      return offsetAt >= 0 ? limited.offset(count(offsetAt)) : limited
    },
  }
}
