import {
  type Awaitable,
  divideDecimal,
  formatDecimal,
  InvalidArgument,
  parseDecimal,
  type Row,
} from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declare/definition.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { eb, type Select, type Sql, selecting } from '../sql/kysely.ts'
import type { Planner } from '../sql/planner.ts'
import { rowsOf, selectOf } from '../sql/select.ts'
import { isWindowed, type Query } from './query.ts'
import { checkDistinctOrder, kindOf, read } from './reading.ts'

const VALUE = sql.id('value')
const COUNT_ALL = eb.fn.countAll()

interface Calculation<T> {
  readonly name: string
  /** `distinct` drops repeated values, not repeated records. */
  readonly distinctValues: boolean
  /** Selects from a table whose one column is `VALUE`. */
  build(values: Select, attribute: Attribute, planner: Planner): Select
  finish(rows: Row[], attribute: Attribute): T
  check?(attribute: Attribute, mapping: Mapping): void
}

/** Runs a calculation over exactly the rows that the query would read. */
function calculate<T>(query: Query, field: Field | undefined, calculation: Calculation<T>): Awaitable<T> {
  const windowed = isWindowed(query)
  const inner = windowed ? query : { ...query, orders: [] }
  const { name, distinctValues } = calculation
  return read(query, (planner, mapping) => {
    const attribute = field ? mapping.attributes[field.index] : mapping.key[0]
    calculation.check?.(attribute, mapping)
    if (query.distinct && distinctValues) checkDistinctOrder(mapping, inner, [attribute])
    const values = selectOf(planner, mapping, inner, {
      columns: [attribute],
      named: true,
      anyOrder: !windowed,
      distinctValues,
    })
    const kind = kindOf(query)
    const build = (): Select =>
      calculation.build(
        planner.view.db.kysely.selectFrom(values.build().as('rows')) as unknown as Select,
        attribute,
        planner,
      )
    return {
      step: planner.step(mapping.plans, `${name} ${kind}${values.key}`, { kind, exact: true }, build),
      finish: ({ rows }) => calculation.finish(rows, attribute),
    }
  })
}

const counting = (name: string, count: Sql, distinctValues: boolean): Calculation<number> => ({
  name,
  distinctValues,
  build: (values) => selecting(values, [count]),
  finish: (rows) => Number(rows[0][0]),
})

export function count(query: Query, field?: Field): Awaitable<number> {
  if (field) return calculate(query, field, counting('count values', eb.fn.count(VALUE), true))
  if (isWindowed(query) || query.distinct || query.lock)
    return calculate(query, undefined, counting('count rows', COUNT_ALL, false))
  return read(query, (planner, mapping) => {
    const rows = rowsOf(planner, mapping, query)
    const kind = kindOf(query)
    return {
      step: planner.step(mapping.plans, `count ${kind}${rows.key}`, { kind }, () =>
        selecting(rows.build(), [COUNT_ALL]),
      ),
      finish: (result) => Number(result.rows[0][0]),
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
      // Two stored forms can be one value, as 't' and 1 are.
      for (const [stored, number] of rows) {
        const value = codec.decode(stored)
        counts.set(value, (counts.get(value) ?? 0) + Number(number))
      }
      return counts
    },
  })
}

// By sorting, since PostgreSQL has no min or max of booleans and uuids.
export function extreme(query: Query, field: Field, name: 'minimum' | 'maximum'): Awaitable<unknown> {
  return calculate(query, field, {
    name,
    distinctValues: false,
    check({ codec, name: property }, { model }) {
      if (codec.kind === 'json')
        throw new InvalidArgument(`${model.name}.${property} is JSON, which has no ${name}. Name another column.`)
    },
    build: (values, attribute, { dialect }) =>
      selecting(values, [VALUE])
        .where(VALUE, 'is not', null)
        .orderBy(dialect.comparable(VALUE, attribute), name === 'minimum' ? 'asc' : 'desc')
        .limit(sql.lit(1)),
    finish: (rows, { codec }) => (rows.length > 0 ? codec.decode(rows[0][0]) : null),
  })
}

function adding<T>(name: string, finish: (total: unknown, count: number, attribute: Attribute) => T): Calculation<T> {
  return {
    name: 'total',
    distinctValues: true,
    check({ codec, info, name: property }, { model }) {
      if (codec.array || !['integer', 'float', 'decimal'].includes(codec.kind)) {
        throw new InvalidArgument(
          `${name} needs numbers, and ${model.name}.${property} is of type ${info.sqlType}. Name a numeric column.`,
        )
      }
    },
    build: (values, attribute, { dialect }) => selecting(values, [dialect.sum(VALUE, attribute), eb.fn.count(VALUE)]),
    finish: ([[total, number]], attribute) => finish(total ?? 0, Number(number), attribute),
  }
}

export const sum = (query: Query, field: Field): Awaitable<unknown> =>
  calculate(
    query,
    field,
    adding('sum', (total, _, { codec }) => codec.decode(total)),
  )

// Divided here, so that both databases give the same digits.
const EXTRA_PLACES = 16

export function average(query: Query, field: Field): Awaitable<unknown> {
  const divide = (total: unknown, number: number, { codec }: Attribute): unknown => {
    if (number === 0) return null
    if (codec.kind !== 'decimal') return Number(total) / number
    const text = codec.decode(total) as string
    const decimal = parseDecimal(text)
    return decimal
      ? formatDecimal(divideDecimal(decimal, BigInt(number), decimal.scale + EXTRA_PLACES), codec.scale)
      : text
  }
  return calculate(query, field, adding('average', divide))
}
