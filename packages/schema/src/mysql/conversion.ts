import type { ValueKind } from '@joinery/database'
import type { ColumnSource } from './column-source.ts'
import { literal, quote } from './sql-text.ts'
import { kindOfType, labelsOf, sizesOf } from './types.ts'

// Even in strict mode, MODIFY changes values in silence: it rounds, reads an enum as its position, and takes 5 for the
// year 2005. This file says, for each pair of types, how to get PostgreSQL's result, and which rows stand in the way.

export interface Conversion {
  /** The new value, where the server's own conversion would give another. */
  readonly value?: string | undefined
  /** The condition of a row that cannot be converted. */
  readonly invalid?: string | undefined
  /** The condition of a row that would be rounded or cut, which happens only if the migration asks for a cast. */
  readonly lossy?: string | undefined
}

const TRUE = "'t', 'tr', 'tru', 'true', 'y', 'ye', 'yes', 'on', '1'"
const FALSE = "'f', 'fa', 'fal', 'fals', 'false', 'n', 'no', 'of', 'off', '0'"
const NUMBER = '[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?'
const DAY = '[0-9]{4}-(0?[1-9]|1[0-2])-(0?[1-9]|[12][0-9]|3[01])'
const TIME = '([01]?[0-9]|2[0-3]):[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?'
const PATTERNS: Partial<Record<ValueKind, string>> = {
  integer: '[-+]?[0-9]+',
  float: NUMBER,
  decimal: NUMBER,
  date: `${DAY}([ T]${TIME}Z?)?`,
  datetime: `${DAY}([ T]${TIME}Z?)?`,
  time: TIME,
  uuid: '[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}',
}

const isNumber = (kind: ValueKind): boolean => /^(integer|float|decimal|boolean)$/.test(kind)
const asText = (sql: string): string => `convert(${sql} using utf8mb4)`

/** How the values of `from` become those of `to`. Undefined if only an expression of the user's can say. */
export function conversionOf(from: ColumnSource, to: ColumnSource): Conversion | undefined {
  const [before, after] = [kindOfType(from), kindOfType(to)]
  const column = quote(from.name)
  if (from.type === to.type && before === after) return {}
  if (after === 'string') return toText(from, to)
  if (after === 'binary' && /^(string|binary|json)$/.test(before)) {
    return { lossy: /^binary\b/i.test(to.type) ? `length(${column}) < ${sizesOf(to.type)[0] ?? 1}` : undefined }
  }
  if (/^year\b/i.test(to.type)) return { invalid: `${asText(column)} not regexp '^[0-9]{4}$'` }
  if (before === 'string' || (before === 'json' && after !== 'json')) return fromText(from, to)
  if (/^bit\b/.test(from.type) && after === 'boolean') return toNumber(column, 'integer', to)
  if (before === 'other' || after === 'other' || (before === after && /^(json|uuid)$/.test(after))) return {}
  if (isNumber(before) && isNumber(after)) return toNumber(column, before, to)
  if (before === 'datetime' || before === after || (before === 'date' && after === 'datetime'))
    return toTime(column, before, to)
  return undefined
}

function toText(from: ColumnSource, to: ColumnSource): Conversion {
  const [column, before] = [quote(from.name), kindOfType(from)]
  const isListed = /^(enum|set)\(/i.test(to.type)
  const value =
    before === 'boolean'
      ? `case when ${column} <> 0 then 'true' when ${column} = 0 then 'false' end`
      : /^bit\b/.test(from.type)
        ? `bin(${column})`
        : isListed && before !== 'string'
          ? asText(column)
          : undefined
  const text = asText(value ?? column)
  if (isListed) {
    const labels = labelsOf(to.type)
    if (/^enum\(/.test(from.type) && labelsOf(from.type).every((label) => labels.includes(label))) return {}
    // The server would take 'A' for 'a', and '1' for the first label.
    const label = `(${labels.map((each) => each.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')).join('|')})`
    const pattern = /^set/i.test(to.type) ? `^(${label}(,${label})*)?$` : `^${label}$`
    return { value, invalid: `${text} collate utf8mb4_bin not regexp ${literal(pattern)}` }
  }
  if (before === 'boolean') return { value, lossy: `${column} not in (0, 1)` }
  // The server prints only six digits of a single-precision number.
  if (/^float\b/.test(from.type)) return { lossy: `cast(${text} as float) <> ${column}` }
  // The server drops spaces at the end that do not fit, and all of them from a char.
  const [limit] = sizesOf(to.type)
  const isShorter = (before === 'string' || before === 'binary') && limit < (sizesOf(from.type)[0] ?? Infinity)
  const isPadded = /^char\b/i.test(to.type) && !/^char\b/.test(from.type)
  return {
    value,
    invalid: isShorter ? `char_length(${text}) > ${limit}` : undefined,
    lossy: isPadded ? `${text} like '% '` : undefined,
  }
}

function fromText(from: ColumnSource, to: ColumnSource): Conversion | undefined {
  const after = kindOfType(to)
  const column = quote(from.name)
  const text = `trim(${asText(column)})`
  const isListed = /^(enum|set)\(/.test(from.type)
  if (after === 'json' || after === 'other') return { value: isListed ? asText(column) : undefined }
  if (after === 'boolean') {
    return {
      value: `case when lower(${text}) in (${TRUE}) then 1 when lower(${text}) in (${FALSE}) then 0 else ${text} end`,
      invalid: `lower(${text}) not in (${TRUE}, ${FALSE})`,
    }
  }
  const invalid = `${text} not regexp '^${PATTERNS[after]}$'`
  if (after === 'uuid') {
    const value = [9, 14, 19, 24].reduce(
      (sql, at) => `insert(${sql}, ${at}, 0, '-')`,
      `lower(replace(${text}, '-', ''))`,
    )
    return { value, invalid }
  }
  if (after === 'integer') return { value: text, invalid }
  if (after === 'decimal' || after === 'float')
    return { value: text, invalid, lossy: toNumber(`cast(${text} as decimal(65,30))`, 'decimal', to).lossy }
  const kind = after === 'time' ? after : 'datetime'
  const exact = `cast(replace(${text}, 'Z', '') as ${kind}(6))`
  return { value: exact, ...toTime(exact, kind, to), invalid }
}

function toNumber(sql: string, before: ValueKind, to: ColumnSource): Conversion {
  const after = kindOfType(to)
  if (after === 'boolean') return { value: `${sql} <> 0`, lossy: `${sql} not in (0, 1)` }
  const [precision, scale] = sizesOf(to.type)
  if (after === 'float' && scale === undefined) {
    const converted = `cast(${sql} as ${/^float/i.test(to.type) ? 'float' : 'double'})`
    return { lossy: `${before === 'float' ? converted : `cast(${converted} as decimal(65,30))`} <> ${sql}` }
  }
  if (before === 'integer' || before === 'boolean') return {}
  return { lossy: `round(${sql}, ${after === 'integer' || precision === undefined ? 0 : (scale ?? 0)}) <> ${sql}` }
}

function toTime(sql: string, before: ValueKind, to: ColumnSource): Conversion | undefined {
  const after = kindOfType(to)
  if (before === 'date') return {}
  if (after === 'date') return { value: `date(${sql})`, lossy: `${sql} <> date(${sql})` }
  if (after !== 'datetime' && after !== 'time') return undefined
  const unit = 10 ** (6 - (sizesOf(to.type)[0] ?? 0))
  const time = before === after ? sql : `time(${sql})`
  const isCut = `microsecond(${sql}) % ${unit} <> 0`
  if (unit === 1) return before === after ? {} : { value: time, lossy: `${sql} is not null` }
  // MariaDB would cut the fraction, where MySQL and PostgreSQL round it.
  const value = `${time} + interval (${unit / 2} - (microsecond(${sql}) + ${unit / 2}) % ${unit}) microsecond`
  return { value, lossy: before === after ? isCut : `${sql} is not null` }
}
