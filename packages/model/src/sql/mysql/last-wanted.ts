import { sql } from 'kysely'
import type { Sql } from '../../query/query.ts'
import { joined } from '../comparisons.ts'
import { combine, type Predicate, type Select, selecting, sorted } from '../kysely.ts'
import { keyOfAll, type Operand } from '../operand.ts'
import { orderBy, type Term, type ValueTerm } from '../order.ts'
import { fromWhere, keyOperands, limitOf, type RowSet, rowsWith } from '../row-set.ts'
import type { StatementBuilder } from '../statement-builder.ts'
import { hasFixedOwner, indexOrder, rowsWanted, withOwnerFirst } from './index-order.ts'
import { jsonRow, tableOfRows, valueIn } from './json-rows.ts'
import { JSON_TEXT } from './json-text.ts'

// On MariaDB, a list of one outer row's members is limited only after all of them have been read. So a subquery first
// finds the last member that is wanted, and the list reads the index only as far as that one:
//
//   from json_table((select … where post_id = posts.id order by score desc limit 1 offset 19), …) as last
//   straight_join comments
//   where if(post_id = posts.id, 1, 0)
//     and ((post_id = last.post_id and score >= last.score) or post_id = nullif(last.post_id, last.post_id))
//
// The server must work out that range anew for each outer row, which EXPLAIN calls "Range checked for each record". It
// does so only if it sees no other use for an index. The `if` therefore hides the members' own conditions, and the last
// test, which no row passes, rules out a lookup by `post_id` alone. Nothing may be compared with a constant, not even
// by IS NULL: the server would then scan the whole table for each outer row.

const LAST = 'joinery_last'

/** NULL, in the type of `value`, and not a constant to the optimizer. */
const nullLike = (value: Sql): Sql => sql`nullif(${value}, ${value})`

const equals = (value: Operand, other: Sql): Predicate =>
  sql`${value.build()} ${sql.raw(value.column.info.nullable ? '<=>' : '=')} ${other}`

/**
 * The ranges of an index that hold the rows up to the last one. Each has a test for every column from the first on, since
 * the server cannot join ranges that start at different columns.
 */
function rangesUpToLast(
  { owner, prefix, terms }: { owner: Operand; prefix: readonly Operand[]; terms: readonly ValueTerm[] },
  inLast: (value: Operand) => Sql,
): Predicate[] {
  const same = prefix.map((value) => equals(value, inLast(value)))
  const rangeOf = (...tests: Predicate[]): Predicate => combine('and', [...same, ...tests])
  // A range can depend on the last row only through a comparison with one of the index's columns.
  const onlyIf = (test: Sql): Predicate => sql`${owner.build()} = if(${test}, ${inLast(owner)}, null)`
  const ranges: Predicate[] = []
  for (const { value, descending } of terms) {
    const last = inLast(value)
    ranges.push(rangeOf(sql`${value.build()} ${sql.raw(descending ? '>' : '<')} ${last}`))
    // NULL sorts before every value, and after every value in descending order.
    if (value.column.info.nullable && descending) ranges.push(rangeOf(onlyIf(sql`${last} is null`)))
    if (value.column.info.nullable && !descending)
      ranges.push(rangeOf(equals(value, nullLike(last)), onlyIf(sql`${last} is not null`)))
    same.push(equals(value, last))
  }
  return [...ranges, rangeOf()]
}

/** Drops most members that come after those within the limit, if an index gives their order. The limit still applies. */
export function upToLastWanted(builder: StatementBuilder, rows: RowSet, allTerms: readonly Term[]): RowSet {
  const [count, indexed] = [rowsWanted(rows), indexOrder(rows, allTerms)]
  if (!count || !indexed || !hasFixedOwner(rows)) return rows
  const { terms } = indexed
  const { mapping, keyCopy } = rows
  const owner = rows.owner.value
  const [own, link, ...further] = rows.tables
  const { table } = terms[0].value.column
  const fixedValues = [owner, ...rows.where.flatMap(({ fixedValue }) => fixedValue ?? [])]
  const prefix = indexed.prefix.flatMap(
    (name) => fixedValues.find(({ column }) => column.table === table && column.info.name === name) ?? [],
  )
  // One index must have both the owner and the order. It is on the join table, if there is one.
  if (prefix.length < indexed.prefix.length || !prefix.includes(owner)) return rows
  if (link && (!keyCopy || further.length > 0 || table === mapping.table.info)) return rows

  const from = fromWhere(builder, rows)
  const forwards = withOwnerFirst(rows, terms)
  const backwards = forwards.map(({ value, descending }) => ({ value, descending: !descending }))
  const [order, reverseOrder] = [orderBy(builder, forwards), orderBy(builder, backwards)]
  const limit = limitOf(builder, { limit: 1, offset: count - 1 || undefined })
  const copied = [...prefix, ...terms.map(({ value }) => value)]
  const inLast = (value: Operand): Sql => valueIn(LAST, copied.indexOf(value) + 1, value.column)

  const tables = (): Sql => {
    const rowsIn = (by: Sql[]): Select => sorted(selecting(from.build(), [jsonRow(copied)]), by)
    const wanted = sql`${limit.apply(rowsIn(order.build()))}`
    // Of an owner with fewer members than the limit, all are wanted.
    const last = count > 1 ? sql`ifnull(${wanted}, ${rowsIn(reverseOrder.build()).limit(sql.lit(1))})` : wanted
    const columns = copied.map(({ column }) => column)
    const others = (link ? [link.source(), mapping.table.sqlName] : [mapping.table.sqlName]).map((each) =>
      typeof each === 'string' ? sql.table(each) : each,
    )
    const lastRow = sql`${tableOfRows(JSON_TEXT.jsonArray([last]), columns)} as ${sql.id(LAST)}`
    return sql.join([lastRow, ...others], sql` straight_join `)
  }
  const where = joined('and', rows.where)
  const isWanted = (): Predicate => {
    const noRow: Predicate = sql`${prefix[0].build()} = ${nullLike(inLast(prefix[0]))}`
    const ranges = combine('or', [...rangesUpToLast({ owner, prefix, terms }, inLast), noRow])
    const tests: Predicate[] = [sql`if(${where.build()}, 1, 0)`, ranges]
    // From a plain `=`, the server would derive an IS NOT NULL for the join table.
    if (link && keyCopy) tests.push(sql`${keyOperands(mapping)[0].build()} <=> ${keyCopy.build()}`)
    return combine('and', tests)
  }
  return rowsWith(rows, {
    from: `${rows.from}upTo(${keyOfAll(prefix)}${order.key}${limit.key})`,
    tables: [{ alias: own.alias, source: () => sql`${tables()}`.as(own.alias) }],
    where: [{ key: where.key, build: isWanted }],
  })
}
