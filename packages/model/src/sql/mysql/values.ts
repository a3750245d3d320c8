import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { TimeUnit } from '../../query/computed.ts'
import type { Sql } from '../../query/query.ts'
import type { ValueDialect } from '../dialect.ts'
import { JSON_PART } from '../operand.ts'
import { JSON_TEXT } from './json-text.ts'
import { inCollation, isSinglePrecision, jsonTable } from './types.ts'

const NUMBERS = sql`('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')`

const jsonAs: ValueDialect['jsonAs'] = (value, kind) => {
  const [type, text] = [sql`json_type(${value})`, sql`json_unquote(${value})`]
  if (kind === 'float') return sql`(case when ${type} in ${NUMBERS} then cast(${text} as double) end)`
  if (kind === 'boolean') return sql`(case when ${type} = 'BOOLEAN' then ${text} = 'true' end)`
  return sql`(case when ${type} = 'STRING' then ${inCollation(text, 'utf8mb4_bin')} end)`
}

/** A text that sorts as JSON does on PostgreSQL: texts, then numbers by their size, then booleans, arrays and objects. */
function sortableJson(value: Sql): Sql {
  const text = sql`json_unquote(${value})`
  const digits = sql`lpad(cast(${text} as decimal(64, 25)) + ${sql.raw(`1${'0'.repeat(39)}.0`)}, 66, '0')`
  const rank = sql`case json_type(${value}) when 'NULL' then '0' when 'STRING' then '1' when 'BOOLEAN' then '3' when 'ARRAY' then '4' else '5' end`
  return inCollation(
    sql`if(json_type(${value}) in ${NUMBERS}, concat('2', ${digits}), concat(${rank}, ${text}))`,
    'utf8mb4_bin',
  )
}

function labelsOf({ info }: Column): Sql | undefined {
  const labels = /^enum\((.*)\)$/s.exec(info.sqlType)?.[1]
  return labels === undefined ? undefined : sql.raw(labels)
}

/** A label in the enum's collation. A parameter or a constant would otherwise take 'A' for 'a' in any enum. */
const asLabel = (text: Sql, { info }: Column): Sql => (info.collation ? inCollation(text, info.collation) : text)

/**
 * A cursor needs sorting and comparing to agree. The servers sort an ENUM or a SET by its number, but compare it as text.
 * MySQL sorts JSON's arrays and objects by their length alone, and MariaDB sorts its numbers as text.
 */
function ranked(value: Sql, column: Column): Sql {
  if (column.info.kind === 'json') return sortableJson(value)
  const labels = labelsOf(column)
  if (labels) return sql`if(${value} is null, null, field(${asLabel(value, column)}, ${labels}))`
  return column.info.sqlType.startsWith('set(') ? sql`concat(${value})` : value
}

function extreme(value: Sql, column: Column, which: 'minimum' | 'maximum'): Sql {
  const aggregate = sql.raw(which.slice(0, 3))
  const labels = labelsOf(column)
  if (labels) return asLabel(sql`elt(${aggregate}(${ranked(value, column)}), ${labels})`, column)
  if (column.info.sqlType.startsWith('bit')) return sql`${aggregate}(${value} + 0)`
  if (isSinglePrecision(column)) return sql`cast(${aggregate}(${value}) as float)`
  if (column.info.sqlType !== JSON_PART) return sql`${aggregate}(${value})`
  // The text of JSON never holds a bare tab.
  const order = sql`${sortableJson(value)} ${sql.raw(which === 'minimum' ? 'asc' : 'desc')}`
  return sql`substring_index(group_concat(replace(${value}, '\\t', ' ') order by ${order} separator '\\t'), '\\t', 1)`
}

const STARTS: Record<TimeUnit, (time: Sql) => Sql> = {
  day: (time) => sql`date(${time})`,
  week: (time) => sql`(date(${time}) - interval weekday(${time}) day)`,
  month: (time) => sql`(date(${time}) - interval (dayofmonth(${time}) - 1) day)`,
  year: (time) => sql`(date(${time}) - interval (dayofyear(${time}) - 1) day)`,
}

const stepTo = (key: string | number): string =>
  typeof key === 'string' ? `.${JSON.stringify(key)}` : key < 0 ? `[last-${-key - 1}]` : `[${key}]`

const pathTo = (keys: readonly (string | number)[]): string => `$${keys.map(stepTo).join('')}`

export interface JsonEquality {
  /** Converts JSON, or its text, so that equal values compare as equal. */
  comparableJson(json: Sql): Sql
  /** json_overlaps finds just the scalars that are equal. */
  readonly overlapsExactly: boolean
}

export const mysqlValues = ({ comparableJson, overlapsExactly }: JsonEquality): ValueDialect => ({
  ...JSON_TEXT,
  castToText: (value) => sql`cast(${value} as char)`,
  castToFloat: (value) => sql`cast(${value} as double)`,
  concat: (texts) => sql`concat(${sql.join(texts)})`,
  divideIntegers: (dividend, divisor) => sql`(${dividend} div ${divisor})`,
  // The servers take any value for an array of one item, so the paths that must lead to real arrays follow.
  jsonPaths: (keys) => [
    pathTo(keys),
    ...keys.flatMap((key, at) => (key === 0 || key === -1 ? pathTo(keys.slice(0, at)) : [])),
  ],
  jsonAt(value, paths) {
    // With a constant path, MariaDB counts `last` on from the row before.
    const [part, ...arrays] = paths.map(
      (path) => sql`json_extract(${value}, if(${value} is null, null, cast(${path} as char)))`,
    )
    const tests = [sql`json_type(${part}) <> 'NULL'`, ...arrays.map((array) => sql`json_type(${array}) = 'ARRAY'`)]
    return sql`(case when ${sql.join(tests, sql` and `)} then ${part} end)`
  },
  jsonAs,
  sortableJson,
  ranked,
  // MariaDB sends the BIT of a subquery as digits, and says that they are bits.
  asSubqueryResult: (value, { info }) => (info.sqlType.startsWith('bit') ? sql`${value} + 0` : value),
  includes(value, _column, list, isScalar) {
    const isArray = sql`json_type(${value}) <=> 'ARRAY'`
    if (isScalar && overlapsExactly) return sql`${isArray} and json_overlaps(${value}, ${list})`
    const same = sql`${comparableJson(sql`joinery_each.item`)} = ${comparableJson(sql`json_extract(${list}, '$[0]')`)}`
    const items = jsonTable(value, ["item json path '$'"])
    return sql`${isArray} and (select count(*) from ${items} as joinery_each where ${same}) > 0`
  },
  startOf: (value, _column, unit) => STARTS[unit](value),
  extreme,
  commonForm(value, { info }, columns) {
    if (info.kind === 'json') return comparableJson(value)
    const texts = columns.filter((column) => column.info.kind === 'string')
    const collations = texts.flatMap((column) => column.info.collation ?? [])
    const collation = collations.find((name) => name.startsWith('utf8mb4')) ?? collations[0] ?? 'utf8mb4_bin'
    const isNumber = ['integer', 'float', 'decimal'].includes(info.kind)
    const differs = info.kind === 'string' ? texts.length > 1 && info.collation !== collation : isNumber
    return texts.length > 0 && differs ? inCollation(value, collation) : value
  },
  // An aggregate belongs to the innermost query whose columns it reads.
  tiedToRow: (value, column) => sql`if(${column} <=> ${column}, ${value}, null)`,
})
