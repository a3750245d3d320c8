import { isDate, isUint8Array } from 'node:util/types'
import { refuse } from '../values/casts.ts'
import { type Format, type Storage, same, unreadable } from '../values/codec.ts'
import { type Decimal, formatDecimal, parseDecimal } from '../values/decimal.ts'
import { BOOLEAN_SPELLINGS } from '../values/spellings.ts'
import { markMixedFormats, type StoredFormats } from '../values/stored-formats.ts'
import { formatInstant, formatIso, LAST_DATE, normalizeTime, readInstant } from '../values/time.ts'

function encodeDecimal(text: string): number | bigint {
  const wanted = formatDecimal(parseDecimal(text) as Decimal)
  const number = Number(wanted)
  if (!wanted.includes('.') && !Number.isSafeInteger(number) && BigInt.asIntN(64, BigInt(wanted)) === BigInt(wanted)) {
    return BigInt(wanted)
  }
  const kept = parseDecimal(`${number}`)
  if (kept && formatDecimal(kept) === wanted) return number
  return refuse('SQLite holds a decimal as a float, which keeps about 15 digits. Round it, or use a text column')
}

/** As milliseconds this is in 1973, and as seconds in 5138. A smaller number could be in either unit. */
export const SMALLEST_MILLISECONDS = 1e11

export const isPlainUuid = (stored: unknown): boolean =>
  typeof stored === 'string' && stored.length === 36 && stored === stored.toLowerCase()

function timeOfNumber(stored: number, defaultFormat: StoredFormats['defaultFormat']): number {
  if (defaultFormat === 'milliseconds' || Math.abs(stored) >= SMALLEST_MILLISECONDS) return Math.floor(stored)
  if (defaultFormat === 'seconds') return Math.round(stored * 1000)
  return refuse(
    `the database holds ${stored} there, which could be seconds, milliseconds or days. Rewrite the column's values ` +
      "as text, for seconds with datetime(column, 'unixepoch')",
  )
}

function datetimeFormat(formats: StoredFormats | undefined): Format {
  const defaultFormat = formats?.defaultFormat
  const encode = {
    iso: (value: Date) => formatIso(value.getTime()),
    milliseconds: (value: Date) => value.getTime(),
    seconds: (value: Date) => Math.floor(value.getTime() / 1000),
    rails: (value: Date) => formatInstant(value.getTime()),
  }[defaultFormat === undefined || defaultFormat === 'letters' ? 'rails' : defaultFormat]
  return {
    encode,
    decode(stored) {
      const time =
        typeof stored === 'string'
          ? readInstant(stored)
          : typeof stored === 'number'
            ? timeOfNumber(stored, defaultFormat)
            : NaN
      if (!(Math.abs(time) <= LAST_DATE)) unreadable(stored, 'a date and time')
      return new Date(time)
    },
  }
}

function dateFormat(formats: StoredFormats | undefined): Format {
  const inNumbers = formats?.defaultFormat === 'milliseconds'
  return {
    encode: inNumbers ? Date.parse : same,
    decode(stored) {
      if (typeof stored !== 'number') return decodeText(stored).replace(/[ T]00:00:00(?:\.0+)?(?:Z|\+00:00)?$/, '')
      const time = timeOfNumber(stored, formats?.defaultFormat)
      // Only midnight UTC is accepted, because the day of any other instant depends on the time zone.
      return time % 86_400_000 === 0 ? formatInstant(time).slice(0, 10) : unreadable(stored, 'a day')
    },
  }
}

function booleanFormat(formats: StoredFormats | undefined): Format {
  const [yes, no] = formats?.defaultFormat === 'letters' ? ['t', 'f'] : [1, 0]
  return {
    encode: (value: boolean) => (value ? yes : no),
    decode(stored) {
      if (stored === yes || stored === no) return stored === yes
      return BOOLEAN_SPELLINGS.get(stored) ?? unreadable(stored, 'a boolean')
    },
  }
}

/** Wraps a format, to mark the column as mixed when a stored value fails `isDefaultFormat`. */
const detectingMixed = (
  format: Format,
  formats: StoredFormats,
  isDefaultFormat: (stored: unknown) => boolean,
): Format => ({
  ...format,
  decode(stored) {
    if (!isDefaultFormat(stored)) markMixedFormats(formats)
    return format.decode(stored)
  },
})

function encodeTime(time: string): string {
  return `2000-01-01 ${time.length > 8 ? time.padEnd(15, '0') : time}`
}

function decodeTime(stored: unknown): string {
  return normalizeTime(`${stored}`.replace(/^\d{4}-\d\d-\d\d[ T]/, '')) ?? unreadable(stored, 'a time')
}

function decodeJson(stored: unknown): unknown {
  // A column declared `json` has numeric affinity, so a JSON number comes back as a number.
  if (typeof stored === 'number') return stored
  try {
    return JSON.parse(decodeText(stored))
  } catch {
    return unreadable(stored, 'JSON')
  }
}

const decodeText = (stored: unknown): string =>
  typeof stored === 'string' ? stored : `${isUint8Array(stored) ? Buffer.from(stored) : stored}`

const text = { encode: same, decode: decodeText }

const isSmall = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER

function listItem(value: unknown): string {
  if (Array.isArray(value)) return joinList(value)
  if (typeof value === 'bigint') return `${value}`
  if (value === Infinity || value === -Infinity) return value > 0 ? '9e999' : '-9e999'
  // In plain digits, SQLite would read a float this large as a nearby integer.
  if (typeof value === 'number' && !isSmall(value)) return value.toExponential()
  return JSON.stringify(Buffer.isBuffer(value) ? value.toString('hex') : value)
}

function joinList(values: readonly unknown[]): string {
  const plain = values.every((value) => isSmall(value) || typeof value === 'string')
  return plain ? JSON.stringify(values) : `[${values.map(listItem).join(',')}]`
}

// Some versions of SQLite parse a float's digits as the neighbouring float, so `joinery_float` parses them instead.
const floatAsText = (value: unknown): unknown =>
  typeof value === 'number' && !Number.isSafeInteger(value) ? `${value}` : value

const fromHex = (item: unknown): unknown =>
  Array.isArray(item) ? item.map(fromHex) : typeof item === 'string' ? Buffer.from(item, 'hex') : item

/**
 * Values are stored in Rails' formats, so that one file can serve both. Arrays, which Rails lacks here, are JSON text.
 */
export const storage: Storage = {
  formats: {
    integer: { encode: same, decode: same },
    float: {
      encode: same,
      inList: floatAsText,
      decode: (stored) =>
        typeof stored === 'string' || isUint8Array(stored) ? unreadable(stored, 'a number') : Number(stored),
    },
    decimal: { encode: encodeDecimal, inList: floatAsText, decode: text.decode, exact: true },
    boolean: booleanFormat(undefined),
    string: text,
    uuid: { encode: same, decode: (stored) => (isUint8Array(stored) ? unreadable(stored, 'text') : `${stored}`) },
    datetime: datetimeFormat(undefined),
    date: dateFormat(undefined),
    time: { encode: encodeTime, decode: decodeTime },
    json: { encode: (value) => JSON.stringify(value), decode: decodeJson },
    // Both directions copy the buffer, so that dirty tracking notices an edit in place.
    binary: {
      encode: (value: Buffer) => Buffer.from(value),
      decode: (stored) =>
        typeof stored === 'string' || isUint8Array(stored)
          ? Buffer.from(stored as Buffer)
          : unreadable(stored, 'binary'),
    },
    other: {
      encode: toParameter,
      decode: (stored) =>
        typeof stored === 'bigint' && Number.isSafeInteger(Number(stored)) ? Number(stored) : stored,
      exact: true,
    },
  },
  formatForColumn(kind, formats) {
    const format = storage.formats[kind]
    if (kind === 'datetime') return datetimeFormat(formats)
    if (kind === 'date') return dateFormat(formats)
    if (kind === 'boolean') return booleanFormat(formats)
    if (kind === 'uuid') return detectingMixed(format, formats, isPlainUuid)
    if (kind === 'string') return detectingMixed(format, formats, (stored) => !isUint8Array(stored))
    return kind === 'binary' ? detectingMixed(format, formats, isUint8Array) : format
  },
  joinList,
  splitList(stored, kind) {
    // Quoting long integers first keeps JSON.parse from rounding them.
    const numeric = kind === 'integer' || kind === 'decimal'
    const list = decodeJson(numeric ? `${stored}`.replace(/(?<=[[,]\s*)-?\d{16,}(?=\s*[,\]])/g, '"$&"') : stored)
    if (!Array.isArray(list)) return unreadable(stored, 'an array')
    return kind === 'binary' ? list.map(fromHex) : list
  },
}

/** Converts a value to a parameter by its own type, where there is no column to go by. */
export function toParameter(value: unknown): unknown {
  // The driver binds every number as a float, and a text column would then hold "42.0".
  if (Number.isSafeInteger(value)) return BigInt(value as number)
  if (typeof value === 'boolean') return value ? 1n : 0n
  if (typeof value !== 'object' || value === null || isUint8Array(value)) return value
  return isDate(value) ? formatInstant(value.getTime()) : JSON.stringify(value)
}
