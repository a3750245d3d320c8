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
  readonly isSubquery?: boolean
  /** Absent for the first table. */
  readonly on?: () => Predicate
}

export interface LimitOffset {
  readonly limit: number | undefined
  readonly offset: number | undefined
}

/** Tells which owner each of an association's rows belongs to. */
export interface Ownership {
  readonly value: Operand
  /** The referenced column, whose equality decides how `value` is compared. */
  readonly key: Column
  /** The rows belong to several owners, so a limit and an offset apply to each owner separately. */
  readonly many: boolean
  /** Keeps only the wanted owners. A later join implies this condition, so only a subquery needs it. */
  readonly relevant?: SqlFragment<Predicate> | undefined
}

/**
 * Ordered rows of one model, as the parts of a SELECT. `distinct` and `limitOffset` are not applied yet: a statement
 * applies them last, and `applyLimitInSubquery` does so before anything else narrows the rows.
 */
export interface RowSet {
  readonly mapping: Mapping
  /** Stands for `tables` in the cache keys of compiled statements. */
  readonly from: string
  /** The first is the model's table, or a subquery with that table's columns and name. */
  readonly tables: readonly JoinedTable[]
  readonly where: readonly Filter[]
  readonly order: readonly Term[]
  /** The order of the associations that lead to the rows. It breaks ties before the primary key does. */
  readonly tieBreakers: readonly Term[]
  readonly distinct: boolean
  readonly limitOffset: LimitOffset | undefined
  readonly owner: Ownership | undefined
  /** The columns that identify the last link on the way to each row. */
  readonly link: readonly Operand[]
  /** The columns that identify every link on the way, where several links can reach one row. */
  readonly joinRowKeys: readonly Operand[]
  /** The last link's foreign key, if it equals the row's primary key exactly. */
  readonly keyCopy: Operand | undefined
  /** Whether each owner has a single row, has each row once, or may have a row several times. */
  readonly cardinality: 'single' | 'once' | 'repeats'
  /** How many subqueries enclose the model's table. `ranked` says whether one of them numbers its rows. */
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

/** Whether the order has raw SQL. Such a term cannot be reversed or leave a subquery, but the rows' ranks can. */
export const hasSqlOrder = ({ order, tieBreakers }: RowSet): boolean =>
  !order.every(isValueTerm) || !tieBreakers.every(isValueTerm)

/** Whether an index has one owner's members in their order, so that a limit ends the scan early. */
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

/** Like `fromWhere`, for the subquery in `x in (select …)`, whose WHERE may need the dialect's `keepConditions`. */
export function fromWhereInsideIn(builder: StatementBuilder, rows: RowSet): SqlFragment<Select> {
  const from = fromWhere(builder, rows)
  const { keepConditions } = builder.dialect
  const isDerived = rows.tables.length === 1 && (rows.tables[0].isSubquery || rows.mapping.table.info.isView)
  return keepConditions && isDerived ? { key: from.key, build: () => keepConditions(from.build()) } : from
}

/** Returns the ORDER BY, and the rows with any check that sorting by an index needs. */
export function sortRows(
  builder: StatementBuilder,
  rows: RowSet,
  terms: readonly Term[],
): { rows: RowSet; order: SqlFragment<Sql[]> } {
  const byIndex = builder.dialect.sortByIndex?.(builder, rows, terms)
  return {
    rows: byIndex?.rows ?? rows,
    order: orderBy(builder, byIndex?.terms ?? terms, { checked: byIndex?.checked }),
  }
}

/**
 * Makes a correlated subquery, with its checks in a CASE around it. In its WHERE, they would run for every inner row.
 */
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

// PostgreSQL plans a statement anew each time if its limit is a parameter. Page sizes are few, so short limits are
// written into the SQL.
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
