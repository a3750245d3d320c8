import { sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import type { QueryDialect } from '../dialect.ts'
import { asValue, type Predicate, type Select, selecting, sorted, VALUE } from '../kysely.ts'
import type { Operand } from '../operand.ts'
import { isValueTerm, orderBy, type Term, type ValueTerm } from '../order.ts'
import { applyWhere, fromWhere, keyOperands, limitOf, type RowSet, rowsWith } from '../row-set.ts'
import type { SqlFragment, StatementBuilder } from '../statement-builder.ts'
import { aggregatedArray, JSON_TEXT } from './json-text.ts'
import { fromItem, itemType, jsonTable } from './types.ts'

// A limit ends a scan early only if one index gives the whole order. `order by created_at desc, id` has two directions,
// so the servers would read and sort every row. The first values of `created_at` are therefore read by themselves, and
// only the rows that have one of them are sorted:
//
//   select … from (select distinct … from (select created_at … order by created_at desc limit 20) …) as firsts
//   straight_join posts where posts.created_at <=> firsts.created_at order by created_at desc, id limit 20

// For one outer row's members, MariaDB needs a subquery for each of the first values. Each reads those before it again,
// so beyond a few they are used only for an owner who has more members than they would read.
const [FEW_SUBQUERIES, MOST_SUBQUERIES] = [5, 100]

/** How much of an order an index gives, once the columns that the conditions fix are passed over. */
function indexedPart(rows: RowSet, terms: readonly Term[]): 'none' | 'first' | 'whole' {
  const [first] = terms
  if (!first || !isValueTerm(first) || rows.depth > 0) return 'none'
  const { table } = first.value.column
  const nameOf = (term: Term): string | undefined => {
    if (!isValueTerm(term) || term.descending !== first.descending) return undefined
    const { table: own, info } = term.value.column
    const movesNulls = term.nulls === (term.descending ? 'first' : 'last')
    return own === table && !movesNulls && !/^(?:enum|set)\(/.test(info.sqlType) ? info.name : undefined
  }
  const fixed = rows.where.flatMap(({ equalityColumn: column }) => (column?.table === table && column?.info.name) || [])
  if (!table || table.uniqueKeys.some((key) => key.every((name) => fixed.includes(name)))) return 'none'
  const names = terms.map(nameOf)
  const orders = table.indexes
    // Where conditions fix a column of another index, that index may well be the better one.
    .filter((index) => fixed.includes(index[0]) || !table.indexes.some(([name]) => fixed.includes(name)))
    .map((index) => [...new Set([...index, ...table.primaryKey])].filter((name) => !fixed.includes(name)))
    .filter(([name]) => name !== undefined && name === names[0])
  if (orders.length === 0) return 'none'
  return orders.some((order) => names.every((name, at) => name && name === order[at])) ? 'whole' : 'first'
}

/** MySQL does not see that an outer row fixes the owner's column, and uses its index only if the order starts with it. */
function withOwnerFirst({ owner }: RowSet, terms: readonly Term[]): readonly Term[] {
  if (!owner || owner.many) return terms
  const [own, key] = [owner.value.column.info, owner.key.info]
  const isFixed = own.kind === key.kind && own.collation === key.collation
  return isFixed ? [{ value: owner.value, descending: terms[0].descending }, ...terms] : terms
}

/** Reads the first `count` values of some rows. */
interface Firsts {
  readonly value: Operand
  readonly count: number
  rows(): Select
  /** Selects the value as `VALUE`, in order. */
  sorted(): Select
}

/** Gives a table of the first values, each once, and the column that holds them under the alias `joinery_firsts`. */
type FirstsTable = (
  builder: StatementBuilder,
  firsts: Firsts,
) => (SqlFragment<Sql> & { readonly column: Sql }) | undefined

const FIRST_VALUE = sql`joinery_firsts.${VALUE}`

const inOneSubquery: FirstsTable = (builder, { count, sorted }) => {
  const limit = limitOf(builder, { limit: count, offset: undefined })
  return {
    key: limit.key,
    column: FIRST_VALUE,
    build: () => sql`(select distinct ${VALUE} from ${limit.apply(sorted())} as joinery_values)`,
  }
}

const inScalarSubqueries: FirstsTable = (_builder, { value, count, rows, sorted }) => {
  const { column } = value
  // JSON would keep two spellings of one text apart, and each would then be joined to the same rows.
  const isKey = column.table?.uniqueKeys.some((key) => key.length === 1 && key[0] === column.info.name)
  if (count > MOST_SUBQUERIES || (column.info.inexactCollation && !isKey)) return undefined
  const table = (array: Sql): Sql => jsonTable(array, [`joinery_value ${itemType(column)} path '$'`])
  const distinct = (each: Sql): Sql => aggregatedArray(sql`distinct ${JSON_TEXT.toJson(each, column)}`)
  const rowAt = (select: Select, offset: number): Select => select.limit(sql.lit(1)).offset(sql.lit(offset))
  return {
    key: `each${count}`,
    column: fromItem(FIRST_VALUE, column),
    build() {
      const select = sorted()
      const values = Array.from({ length: count }, (_, at) => JSON_TEXT.toJson(rowAt(select, at), column))
      const withRepeats = table(JSON_TEXT.jsonArray(values))
      if (count === 1) return withRepeats
      const firsts = sql`(select ${distinct(fromItem(VALUE, column))} from ${withRepeats} as joinery_values)`
      if (count <= FEW_SUBQUERIES) return table(firsts)
      const hasMany = rowAt(selecting(rows(), [sql`1`]), Math.ceil(count ** 2 / 2))
      return table(sql`if(${hasMany}, ${firsts}, ${selecting(rows(), [distinct(value.build())])})`)
    },
  }
}

/** Keeps the rows whose `value` is among those of the first rows in the order of `terms`. */
function joinedToFirsts(
  builder: StatementBuilder,
  rows: RowSet,
  value: Operand,
  terms: readonly Term[],
  tableOfFirsts: FirstsTable,
): RowSet {
  const { limit, offset = 0 } = rows.limitOffset ?? {}
  // The conditions run twice, and must pick the same rows both times.
  if (!limit || rows.where.some(({ key }) => /\brand\s*\(/i.test(key))) return rows
  const [from, order] = [fromWhere(builder, rows), orderBy(builder, withOwnerFirst(rows, terms))]
  const firsts = tableOfFirsts(builder, {
    value,
    count: Math.min(limit + offset, Number.MAX_SAFE_INTEGER),
    rows: from.build,
    sorted: () => sorted(selecting(from.build(), [asValue(value.build())]), order.build()),
  })
  if (!firsts) return rows
  const { table } = rows.mapping
  const both = (): Sql => sql`${firsts.build()} as joinery_firsts straight_join ${sql.table(table.name)}`
  const equals = sql.raw(value.column.info.nullable ? '<=>' : '=')
  return rowsWith(
    applyWhere(rows, [{ key: 'first', build: (): Predicate => sql`${value.build()} ${equals} ${firsts.column}` }]),
    {
      from: `${rows.from}firsts(${value.key}${order.key}${firsts.key})`,
      tables: [{ alias: table.alias, source: () => sql`${both()}`.as(table.alias) }, ...rows.tables.slice(1)],
    },
  )
}

export const sortByIndex: QueryDialect['sortByIndex'] = (builder, rows, terms) => {
  const part = rows.limitOffset?.limit && !rows.distinct ? indexedPart(rows, terms) : 'none'
  if (part === 'none') return undefined
  const { isCorrelated } = builder.outer
  if (part === 'whole') return isCorrelated ? { rows, terms: withOwnerFirst(rows, terms) } : undefined
  // A write or a locking read sees later rows than the subquery for the first values would, and a user may change the
  // limit of a query that is handed over.
  if (!builder.canRunAgain || builder.locked) return undefined
  const first = terms[0] as ValueTerm
  const tableOfFirsts = isCorrelated && builder.dialect.withoutLateral ? inScalarSubqueries : inOneSubquery
  return { rows: joinedToFirsts(builder, rows, first.value, [first], tableOfFirsts) }
}

/** Narrows the rows for an aggregate with a limit, which would read all of them even if an index gave their order. */
export function narrowedToFirsts(builder: StatementBuilder, rows: RowSet, terms: readonly Term[]): RowSet {
  const part = indexedPart(rows, terms)
  if (part === 'none') return rows
  const first = terms[0] as ValueTerm
  return part === 'whole'
    ? joinedToFirsts(builder, rows, keyOperands(rows.mapping)[0], terms, inScalarSubqueries)
    : joinedToFirsts(builder, rows, first.value, [first], inScalarSubqueries)
}
