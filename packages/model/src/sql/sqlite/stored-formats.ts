import { BOOLEAN_SPELLINGS, formatInstant, LAST_INSTANT, parseDecimal } from '@joinery/database'
import { sql } from 'kysely'
import { isUntyped } from '../../mapping/key-values.ts'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { Limits } from '../dialect.ts'
import { combine, eb, type Predicate } from '../kysely.ts'
import { buildAll } from '../operand.ts'
import type { Filter } from '../statement-builder.ts'

// Other programs may have written one value in many storage formats. A condition therefore converts each value to the
// column's default format, and adds a second, rougher test that can use an index.

const DAY = 86_400_000
const FIRST_DAY = Date.parse('0001-01-02')
const AFTER_TEXT = Buffer.from([0xff])
const DIGIT = '[0-9]'
const RAILS_TIME = '????-??-?? ??:??:??'

export function isInOtherFormat(value: Sql, { info }: Column): Predicate | undefined {
  if (!info.formats || info.array) return undefined
  const { defaultFormat } = info.formats
  const unlike = (...patterns: string[]): Predicate =>
    sql`(${sql.join(
      patterns.map((pattern) => sql`${value} not glob ${sql.lit(pattern)}`),
      sql` and `,
    )})`
  if (defaultFormat === 'milliseconds') return sql`typeof(${value}) not in ('integer', 'null')`
  if (defaultFormat === 'seconds') return sql`(typeof(${value}) not in ('integer', 'null') or abs(${value}) >= 1e11)`
  if (defaultFormat === 'iso') return unlike(`????-??-??T??:??:??.??${DIGIT}Z`)
  switch (info.kind) {
    case 'datetime':
      return unlike(`${RAILS_TIME}.${DIGIT.repeat(6)}`, RAILS_TIME)
    case 'date':
      return unlike('????-??-??')
    case 'time':
      return unlike('2000-01-01 ??:??:??')
    case 'boolean':
      return defaultFormat === 'letters' ? sql`${value} not in ('t', 'f')` : sql`${value} not in (0, 1)`
    case 'decimal':
      return info.scale === undefined ? undefined : sql`${value} <> round(${value}, ${sql.lit(info.scale)})`
    default:
      return undefined
  }
}

/** Describes a column to the SQL functions that need its codec. */
export function typeDescription({ info, table }: Column): Sql {
  const { kind, array, scale, formats, name } = info
  const precision = kind === 'decimal' ? info.precision : undefined
  const defaultFormat = formats?.defaultFormat
  return sql.lit(JSON.stringify({ kind, array, precision, scale, defaultFormat, subject: `${table?.name}.${name}` }))
}

const inDefaultFormat = (value: Sql, column: Column): Sql => sql`joinery_usual(${value}, ${typeDescription(column)})`

export function comparable(value: Sql, column: Column): Sql {
  const { kind, array, formats, castType, inexactCollation } = column.info
  // An exact sum of decimals is text.
  if (castType === 'numeric') return sql`cast(${value} as numeric)`
  if (array) return inDefaultFormat(value, column)
  if (kind === 'json') return sql`joinery_json(${value})`
  if (kind === 'uuid') return sql`lower(${value})`
  // What comes out of a subquery or an aggregate has lost its column's collation.
  if (inexactCollation && kind === 'string' && !column.table)
    return sql`(cast(${value} as text) collate ${sql.raw(inexactCollation)})`
  if (formats?.mixed && (kind === 'string' || kind === 'binary'))
    return eb.cast(value, kind === 'string' ? 'text' : 'blob')
  const isOther = isInOtherFormat(value, column)
  return isOther ? sql`case when ${isOther} then ${inDefaultFormat(value, column)} else ${value} end` : value
}

/** A view's computed column has no affinity, so SQLite does not convert '1' to 1 when it compares the two. */
export const isComputed = (column: Column): boolean => isUntyped(column) && column.table?.isView === true

/** Converts text to a number only if it spells one. A cast alone would make 0 of any other text. */
export const asNumberIfOne = (value: Sql): Sql =>
  sql`iif(cast(${value} as numeric) = ${value}, cast(${value} as numeric), ${value})`

export function comparableParameter(parameter: Sql, column: Column, value: Sql): Sql {
  const { kind, array } = column.info
  if (isComputed(column))
    return sql`iif(typeof(${value}) = 'text', cast(${parameter} as text), ${asNumberIfOne(parameter)})`
  if (array) return parameter
  return kind === 'json' || kind === 'uuid' ? comparable(parameter, column) : parameter
}

export function instantBound(time: number, { info }: Column): unknown {
  const defaultFormat = info.formats?.defaultFormat
  if (defaultFormat === 'milliseconds' || defaultFormat === 'seconds')
    return defaultFormat === 'seconds' ? time / 1000 : time
  // A year of five digits would sort first as text.
  if (time > LAST_INSTANT) return '9999-13'
  if (defaultFormat === 'iso') return new Date(time).toISOString()
  // Stored text has no fraction, or six digits. With no trailing zeros, a bound sorts first among its equals.
  return formatInstant(time).slice(0, time % 10 ? 23 : time % 100 ? 22 : time % 1000 ? 21 : 19)
}

export const caseSpellings = (value: unknown): unknown[] => [
  ...new Set([`${value}`, `${value}`.toLowerCase(), `${value}`.toUpperCase()]),
]

/** A value both as text and as a number, where it can be both. */
export function typeSpellings(value: unknown): unknown[] {
  if (typeof value !== 'string') return [typeof value === 'boolean' ? Number(value) : value, `${value}`]
  return parseDecimal(value) ? [value, /^-?\d+$/.test(value) ? BigInt(value) : Number(value)] : [value]
}

export function spellings(column: Column, values: readonly unknown[]): readonly unknown[] | undefined {
  const { info } = column
  if (!info.formats || info.array) return undefined
  if (info.kind === 'boolean')
    return [...BOOLEAN_SPELLINGS].flatMap(([stored, value]) => (values.includes(value) ? [stored] : []))
  if (isComputed(column)) return values.some(Buffer.isBuffer) ? undefined : values.flatMap(typeSpellings)
  return info.kind === 'uuid' ? values.flatMap(caseSpellings) : undefined
}

type Test = (value: Sql) => Predicate

/**
 * Tests for the values that an index sorts below or above all those in the default format. Numbers sort before text.
 */
export function outliers({ info: { kind, formats } }: Column): { below?: Test; above?: Test } {
  if (kind === 'time')
    return { below: (value) => sql`${value} < '2000-01-01 '`, above: (value) => sql`${value} > '2000-01-01!'` }
  if (formats?.defaultFormat === 'seconds')
    return { below: (value) => sql`${value} <= -1e11`, above: (value) => sql`${value} >= 1e11` }
  const inNumbers = formats?.defaultFormat === 'milliseconds' || (kind === 'boolean' && !formats?.defaultFormat)
  return inNumbers ? { above: (value) => sql`${value} >= ''` } : { below: (value) => sql`${value} < ''` }
}

/** Whether any row meets both `equalities` and `tests`. The table gets no alias, since `equalities` use its name. */
export const anyRow = ({ table }: Column, equalities: readonly Filter[], ...tests: Predicate[]): Predicate =>
  sql`exists (select 1 from ${sql.id(table?.name ?? '')} where ${combine('and', [...tests, ...buildAll(equalities)])})`

export const hasEqualityOn = (equalities: readonly Filter[], name: string): boolean =>
  equalities.some((each) => each.equalityColumn?.info.name === name)

/** A rough range that an index can use. `low` and `high` are cast values, or undefined for an open end. */
export function limits(column: Column, low: unknown, high: unknown): Limits | undefined {
  const { kind, array, formats, scale, name } = column.info
  const indexes = column.table?.indexes.filter((index) => index.includes(name)) ?? []
  if (!formats || array || indexes.length === 0) return undefined
  if (kind === 'decimal' && scale !== undefined) {
    const slack = (value: unknown): number => 10 ** -scale + Math.abs(Number(value)) * 1e-15
    const values = [
      low === undefined ? -Infinity : Number(low) - slack(low),
      high === undefined ? Infinity : Number(high) + slack(high),
    ]
    return { values, test: (value, [from, to]) => sql`${value} between ${from} and ${to}` }
  }
  if (kind !== 'datetime' && kind !== 'date') return undefined
  const [first, last] = [low, high].map((end) => (end === undefined ? undefined : new Date(end as Date).getTime()))
  // Text that is no day of the calendar has no place in the range.
  if (Number.isNaN(first) || Number.isNaN(last)) return undefined
  const unit = formats.defaultFormat === 'milliseconds' ? 1 : formats.defaultFormat === 'seconds' ? 1000 : undefined
  // A zone moves a time's text by less than a day.
  const text = (time: number, length: number): string =>
    time > LAST_INSTANT ? '9999-13' : formatInstant(Math.max(time, FIRST_DAY - DAY)).slice(0, length)
  const values = [
    first === undefined ? -Infinity : unit ? first / unit - 1 : text(first - DAY, 16),
    last === undefined ? AFTER_TEXT : unit ? last / unit + 1 : text(last + 2 * DAY, 10),
  ]
  // An open end already includes the outliers on its side.
  const { below, above } = outliers(column)
  const [lower, upper] = [first !== undefined && below, last !== undefined && above]
  return {
    values,
    test(value, [from, to], given) {
      const equalities = given.filter((each) => each.equalityColumn !== column)
      const isReached = indexes.some((index) => index.find((each) => !hasEqualityOn(equalities, each)) === name)
      if (!isReached) {
        const inRange = sql<boolean>`${value} >= ${from} and ${value} < ${to}`
        return combine('or', [inRange, ...[lower, upper].flatMap((test) => (test ? [test(value)] : []))])
      }
      // Without an OR, the index gives the order too. One index lookup tells whether the range must be widened.
      const end = (test: Test | false | undefined, widest: string, defaultFormat: Sql): Sql =>
        test
          ? sql`iif(${anyRow(column, equalities, test(sql.id(name)))}, ${sql.raw(widest)}, ${defaultFormat})`
          : defaultFormat
      return sql`${value} >= ${end(lower, '-9e999', from)} and ${value} < ${end(upper, "x'ff'", to)}`
    },
  }
}
