import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import { extended } from '../../query/extended.ts'
import type { Sql } from '../../query/query.ts'
import type { WithoutLateral } from '../dialect.ts'
import { combine, eb, type Predicate, selecting, source, TRUE } from '../kysely.ts'
import { computed, derivedFrom, keyOfAll, type Operand, operandsOf } from '../operand.ts'
import { ascending, isValueTerm, type Term, type ValueTerm } from '../order.ts'
import { fromWhere, fullOrder, type JoinedTable, keyOperands, type RowSet, rowsWith } from '../row-set.ts'
import { IN_SQL, type SubqueryOptions, within } from '../subquery.ts'
import { jsonRow, tableOfRows, valueIn } from './json-rows.ts'
import { aggregatedArray, isOfUnknownType, JSON_TEXT } from './json-text.ts'
import { upToLastWanted } from './last-wanted.ts'
import { sortedAggregate } from './nested-lists.ts'
import { fromItem, jsonTable } from './types.ts'

// On MariaDB a subquery in FROM cannot read the rows of an outer query, but the argument of json_table can. So the keys
// of the wanted rows are gathered into JSON, in their order, and joined to the table again:
//
//   from comments join json_table((select … group_concat(id order by … limit 3) … where post_id = posts.id), …) as keys

const columnsOf = (values: readonly Operand[]): Column[] => values.map(({ column }) => column)

const canBeCopied = (term: Term): term is ValueTerm => isValueTerm(term) && !isOfUnknownType(term.value.column)

/** Whether the rows are numbered only to drop repeats, and all that is copied of a record is the same in each repeat. */
function repeatsAreAlike(
  { mapping, owner, order, tieBreakers }: RowSet,
  { numbered, alias }: SubqueryOptions,
): boolean {
  const key = keyOperands(mapping)
  if (!numbered || !owner || alias !== undefined || tieBreakers.length > 0) return false
  const { by, limitOffset } = numbered
  const isByKey = by.length === key.length && key.every((part) => by.includes(part))
  return (
    isByKey &&
    limitOffset.limit === 1 &&
    [owner.value.column, owner.key].every(({ info }) => info.kind === 'integer') &&
    order.every((term) => isValueTerm(term) && operandsOf(mapping).includes(term.value))
  )
}

const subquery: WithoutLateral['subquery'] = (builder, rows, options) => {
  const { numbered, limitOffset, alias } = options
  const { mapping, owner } = rows
  const name = alias ?? mapping.table.alias
  const depth = rows.depth + 1
  const keysAlias = `joinery_keys_${builder.outer.uniqueNumber()}`
  const key = keyOperands(mapping)
  const copied = [...key]
  const copy = (value: Operand): Operand => {
    const place = copied.push(value)
    const build = (): Sql => valueIn(keysAlias, place, value.column)
    return extended(value, { key: `${keysAlias}.${place}`, column: derivedFrom(value.column), isTest: false, build })
  }
  const outer = (value: Operand): Operand =>
    name === mapping.table.alias && operandsOf(mapping).includes(value) ? value : copy(value)
  const outerTerms = (terms: readonly ValueTerm[]): Term[] =>
    terms.map((term) => ({ ...term, value: outer(term.value) }))
  const place: Operand = {
    key: `${keysAlias}.place`,
    column: computed(builder.view, 'integer', { nullable: false }),
    subject: 'The order',
    whyNoCursor: IN_SQL,
    build: () => sql.id(keysAlias, 'joinery_place'),
  }
  const exposed = {
    order: rows.order.every(canBeCopied) ? outerTerms(rows.order) : [ascending(place)],
    tieBreakers: rows.tieBreakers.every(canBeCopied) ? outerTerms(rows.tieBreakers) : [ascending(place)],
    owner: owner && { value: outer(owner.value), key: owner.key, many: owner.many },
    // Links are named only by writes, which have no outer row.
    link: [],
    joinRowKeys: rows.joinRowKeys.length > 0 ? [place] : [],
  }

  const terms = fullOrder(rows, [...key, ...(rows.cardinality === 'repeats' ? rows.joinRowKeys : [])])
  const inOrder = sortedAggregate(builder, terms, limitOffset)
  const inner = fromWhere(builder, limitOffset ? upToLastWanted(builder, rows, terms) : rows)
  const isDistinct = repeatsAreAlike(rows, options)
  const aggregate = (): Sql =>
    isDistinct ? aggregatedArray(sql`distinct ${jsonRow(copied)}`) : inOrder.of(jsonRow(copied))
  const list = (): Sql => sql`${selecting(inner.build(), [aggregate()])}`
  const on = (): Predicate =>
    combine(
      'and',
      key.map(({ column }, at) => eb(sql.id(name, column.info.name), '=', valueIn(keysAlias, at + 1, column))),
    )
  const own: JoinedTable = { alias: name, source: () => source(mapping.table, name) }
  const keysIn = (array: () => Sql): JoinedTable => ({
    alias: keysAlias,
    source: () => sql`${tableOfRows(array(), columnsOf(copied))}`.as(keysAlias),
    on,
  })
  const finished = (tables: JoinedTable[], where: RowSet['where']): RowSet =>
    rowsWith(rowsWith(rows, exposed), {
      from: `json(${inner.key}:${keyOfAll(copied)}${inOrder.key}:${tables.length}${isDistinct})${name}${keysAlias}`,
      tables: [own, ...tables],
      where,
      keyCopy: undefined,
      depth,
    })
  if (!numbered || isDistinct) return finished([keysIn(list)], [])

  // An aggregate cannot take a window function, so a row's number is the count of its like up to its own place.
  const { dialect } = builder
  const byOwner = owner?.many
    ? [{ value: owner.value, as: (each: Sql) => dialect.asKey(each, owner.value.column, owner.key) }]
    : []
  const parts = [
    ...byOwner,
    ...numbered.by.map((value) => ({ value, as: (each: Sql) => dialect.comparable(each, value.column) })),
  ].map(({ value, as }) => {
    const at = copied.push(value)
    return (table: string): Sql => as(valueIn(table, at, value.column))
  })
  const listAlias = `${keysAlias}_list`
  const stored = (): Sql => sql.id(listAlias, 'joinery_list')
  const count = (): Sql => {
    const alike = parts.map((part): Predicate => sql`${part('joinery_earlier')} <=> ${part(keysAlias)}`)
    return sql`(select count(*) from ${tableOfRows(stored(), columnsOf(copied))} as joinery_earlier where joinery_earlier.joinery_place <= ${place.build()} and ${combine('and', alike)})`
  }
  const listTable: JoinedTable = {
    alias: listAlias,
    source: () => sql`${jsonTable(sql`concat('[', ${list()}, ']')`, ["joinery_list json path '$'"])}`.as(listAlias),
    on: () => TRUE,
  }
  const number = { ...place, key: `number${keysAlias}${parts.length}`, build: count }
  return finished([listTable, keysIn(stored)], [within(builder, number, numbered.limitOffset)])
}

export const WITHOUT_LATERAL: WithoutLateral = {
  subquery,
  copiedRow: (values) => tableOfRows(JSON_TEXT.jsonArray([jsonRow(values)]), columnsOf(values)),
  copiedValue: fromItem,
}
