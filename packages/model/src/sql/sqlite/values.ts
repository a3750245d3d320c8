import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { ValueDialect } from '../dialect.ts'
import { eb } from '../kysely.ts'
import { JSON_PART } from '../operand.ts'
import { STANDARD_VALUES } from '../standard-values.ts'
import { comparable } from './stored-formats.ts'

// JSON has no blobs, and would round a float or a long integer. Such values travel as SQL literals.
const isQuoted = ({ info, codec }: Column): boolean =>
  !info.array && (codec.bigint || ['float', 'decimal', 'binary', 'json', 'other'].includes(info.kind))

function unquote(literal: string): unknown {
  if (literal === 'NULL') return null
  if (literal[0] === "'") return literal.slice(1, -1).replaceAll("''", "'")
  if (literal[0] === 'X') return Buffer.from(literal.slice(2, -1), 'hex')
  return /^-?\d+$/.test(literal) && !Number.isSafeInteger(Number(literal)) ? BigInt(literal) : Number(literal)
}

const JSON_TYPES = { float: ['integer', 'real'], string: ['text'], boolean: ['true', 'false'] }
const MODIFIERS = { day: [], week: ['-6 days', 'weekday 1'], month: ['start of month'], year: ['start of year'] }

/** A time or a date as text in UTC, whatever storage format its column has. */
function timeText(value: Sql, column: Column): Sql {
  const defaultFormat = column.info.formats?.defaultFormat
  const time = comparable(value, column)
  if (defaultFormat === 'iso') return sql`replace(replace(${time}, 'T', ' '), 'Z', '')`
  if (!defaultFormat) return time
  return sql`strftime('%Y-%m-%d %H:%M:%f', ${time} / ${sql.raw(defaultFormat === 'seconds' ? '1.0' : '1000.0')}, 'unixepoch')`
}

export const SQLITE_VALUES: ValueDialect = {
  ...STANDARD_VALUES,
  toJson: (value, column) =>
    isQuoted(column) ? sql`quote(${value})` : column.info.kind === 'string' ? eb.cast(value, 'text') : value,
  fromJson: (column) => (isQuoted(column) ? unquote : undefined),
  jsonArray: (items) => sql`json_array(${sql.join(items)})`,
  asJson: (value) => sql`json(${value})`,
  jsonPaths: (keys) => [
    `$${keys.map((key) => (typeof key === 'string' ? `.${JSON.stringify(key)}` : key < 0 ? `[#${key}]` : `[${key}]`)).join('')}`,
  ],
  jsonAt: (value, [path]) => sql`nullif(${value} -> ${path}, 'null')`,
  jsonAs: (value, kind) =>
    sql`(case when json_type(${value}) in (${sql.join(JSON_TYPES[kind].map((type) => sql.lit(type)))}) then ${value} ->> '$' end)`,
  sortableJson: (value) => sql`(${value} ->> '$')`,
  includes(value, _column, list, isScalar) {
    const isFlag = (type: Sql): Sql => sql`(${type} in ('true', 'false', 'null'))`
    const same = isScalar
      ? sql`joinery_each.atom is ${list} ->> 0 and ${isFlag(sql`joinery_each.type`)} = ${isFlag(sql`json_type(${list}, '$[0]')`)}`
      : sql`case when joinery_each.type in ('object', 'array') then joinery_json(joinery_each.value) = joinery_json(${list} -> 0) end`
    return sql`json_type(${value}) is 'array' and exists (select 1 from json_each(${value}) as joinery_each where ${same})`
  },
  startOf: (value, column, unit) =>
    sql`date(${sql.join([sql`substr(${timeText(value, column)}, 1, 10)`, ...MODIFIERS[unit].map((each) => sql.lit(each))])})`,
  extreme(value, column, which) {
    const isPart = column.info.sqlType === JSON_PART
    const extreme = sql`${sql.raw(which.slice(0, 3))}(${isPart ? sql`${value} ->> '$'` : comparable(value, column)})`
    return isPart ? sql`nullif(json_quote(${extreme}), 'null')` : extreme
  },
  commonForm(value, column, columns) {
    const formats = new Set(columns.map(({ info }) => info.formats?.defaultFormat))
    if (formats.size === 1) return comparable(value, column)
    if (column.info.kind === 'boolean') return sql`(${comparable(value, column)} in (1, 't'))`
    return column.info.kind.startsWith('date') ? sql`julianday(${timeText(value, column)})` : comparable(value, column)
  },
}
