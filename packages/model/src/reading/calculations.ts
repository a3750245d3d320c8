import type { Awaitable, Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { hasLimitOrOffset, type Query, type Sql } from '../query/query.ts'
import { averageOf, checkNumeric, checkSortable } from '../sql/expressions.ts'
import { eb, type Select, selecting, VALUE } from '../sql/kysely.ts'
import { sortable } from '../sql/order.ts'
import { fromWhere } from '../sql/row-set.ts'
import { selectOf } from '../sql/select.ts'
import type { StatementBuilder } from '../sql/statement-builder.ts'
import { applyLimitInSubquery } from '../sql/subquery.ts'
import { kindOf, readRows } from './statement.ts'
import { checkDistinctOrder } from './values.ts'

const COUNT_ALL = eb.fn.countAll()

interface Calculation<T> {
  readonly name: string
  /** `distinct` drops repeated values, not repeated records. */
  readonly distinctValues: boolean
  /** Selects from a table whose one column is `VALUE`. */
  build(values: Select, attribute: Attribute, builder: StatementBuilder): Select
  finish(rows: Row[], attribute: Attribute): T
  check?(attribute: Attribute, mapping: Mapping): void
}

/** Runs a calculation over exactly the rows that the query would read. */
function calculate<T>(query: Query, field: Field | undefined, calculation: Calculation<T>): Awaitable<T> {
  const { name, distinctValues } = calculation
  return readRows(query, (builder, rows) => {
    const { mapping } = rows
    const attribute = field ? mapping.attributes[field.index] : mapping.key[0]
    calculation.check?.(attribute, mapping)
    if (query.distinct && distinctValues && hasLimitOrOffset(query)) checkDistinctOrder(mapping, query, [attribute])
    const values = selectOf(builder, rows, {
      columns: [attribute],
      named: true,
      unordered: true,
      distinctValues,
      lock: query.lock,
    })
    const kind = kindOf(query)
    const from = (): Select => builder.view.db.kysely.selectFrom(values.build().as('rows')) as unknown as Select
    return {
      step: builder.build(mapping.statements, `${name} ${kind}${values.key}`, { kind, exact: true }, () =>
        calculation.build(from(), attribute, builder),
      ),
      finish: (found) => calculation.finish(found, attribute),
    }
  })
}

const counting = (name: string, count: Sql, { distinctValues = false } = {}): Calculation<number> => ({
  name,
  distinctValues,
  build: (values) => selecting(values, [count]),
  finish: (rows) => Number(rows[0]?.[0] ?? 0),
})

export function count(query: Query, field?: Field): Awaitable<number> {
  if (field) return calculate(query, field, counting('count values', eb.fn.count(VALUE), { distinctValues: true }))
  if (query.lock) return calculate(query, undefined, counting('count rows', COUNT_ALL))
  return readRows(query, (builder, rows) => {
    const from = fromWhere(builder, applyLimitInSubquery(builder, rows))
    const kind = kindOf(query)
    return {
      step: builder.build(rows.mapping.statements, `count ${kind}${from.key}`, { kind }, () =>
        selecting(from.build(), [COUNT_ALL]),
      ),
      finish: (found) => Number(found[0]?.[0] ?? 0),
    }
  })
}

export function countBy(query: Query, field: Field): Awaitable<Map<unknown, number>> {
  return calculate(query, field, {
    name: 'countBy',
    distinctValues: false,
    build(values, attribute, { dialect }) {
      const value = dialect.comparable(VALUE, attribute)
      return selecting(values, [value, COUNT_ALL]).groupBy(value).orderBy(value)
    },
    finish(rows, { codec }) {
      const counts = new Map<unknown, number>()
      // Two storage formats can spell one value, as 't' and 1 do.
      for (const [stored, number] of rows) {
        const value = codec.decode(stored)
        counts.set(value, (counts.get(value) ?? 0) + Number(number))
      }
      return counts
    },
  })
}

// Finds the value by sorting, since PostgreSQL has no min or max of booleans and uuids.
export function extreme(query: Query, field: Field, name: 'minimum' | 'maximum'): Awaitable<unknown> {
  return calculate(query, field, {
    name,
    distinctValues: false,
    check: (attribute, { model }) => checkSortable(`${model.name}.${attribute.name}`, attribute, name),
    build: (values, attribute, builder) =>
      selecting(values, [VALUE])
        .where(VALUE, 'is not', null)
        .orderBy(sortable(builder, VALUE, attribute), name === 'minimum' ? 'asc' : 'desc')
        .limit(sql.lit(1)),
    finish: (rows, { codec }) => (rows.length > 0 ? codec.decode(rows[0][0]) : null),
  })
}

function adding<T>(name: string, finish: (total: unknown, count: number, attribute: Attribute) => T): Calculation<T> {
  return {
    name: 'aggregate',
    distinctValues: true,
    check: (attribute, { model }) => checkNumeric(`${model.name}.${attribute.name}`, attribute, name),
    build: (values, attribute, { dialect }) => selecting(values, [dialect.sum(VALUE, attribute), eb.fn.count(VALUE)]),
    finish: ([[total, number] = [0, 0]], attribute) => finish(total ?? 0, Number(number), attribute),
  }
}

export const sum = (query: Query, field: Field): Awaitable<unknown> =>
  calculate(
    query,
    field,
    adding('sum', (total, _, { codec }) => codec.decode(total)),
  )

export const average = (query: Query, field: Field): Awaitable<unknown> =>
  calculate(query, field, adding('average', averageOf))
