import { isDate, isUint8Array } from 'node:util/types'
import { refuse } from '../values/casts.ts'
import { type Storage, same, unreadable } from '../values/codec.ts'
import { type Decimal, formatDecimal, parseDecimal } from '../values/decimal.ts'
import { formatInstant, normalizeTime, readInstant } from '../values/time.ts'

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

function decodeBoolean(stored: unknown): boolean {
  if (stored === 1 || stored === 0) return stored === 1
  // Rails wrote 't' and 'f' before version 6.
  if (stored === 't' || stored === 'f') return stored === 't'
  return unreadable(stored, 'a boolean')
}

function decodeDatetime(stored: unknown): Date {
  const time = typeof stored === 'string' ? readInstant(stored) : NaN
  return Number.isNaN(time) ? unreadable(stored, 'a date and time') : new Date(time)
}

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
    return JSON.parse(`${stored}`)
  } catch {
    return unreadable(stored, 'JSON')
  }
}

const text = { encode: same, decode: (stored: unknown) => (typeof stored === 'string' ? stored : `${stored}`) }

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

const fromHex = (item: unknown): unknown =>
  Array.isArray(item) ? item.map(fromHex) : typeof item === 'string' ? Buffer.from(item, 'hex') : item

/** Rails' formats, so that one file can serve both. An array, which Rails has not here, is JSON text. */
export const storage: Storage = {
  formats: {
    integer: { encode: same, decode: same },
    float: {
      encode: same,
      decode: (stored) => (typeof stored === 'string' ? unreadable(stored, 'a number') : Number(stored)),
    },
    decimal: { encode: encodeDecimal, decode: text.decode, exact: true },
    boolean: { encode: (value: boolean) => (value ? 1 : 0), decode: decodeBoolean },
    string: text,
    uuid: text,
    datetime: { encode: (value: Date) => formatInstant(value.getTime()), decode: decodeDatetime },
    date: { encode: same, decode: (stored) => `${stored}`.replace(/[ T]00:00:00(?:\.0+)?Z?$/, '') },
    time: { encode: encodeTime, decode: decodeTime },
    json: { encode: (value) => JSON.stringify(value), decode: decodeJson },
    // Copies, so that an edit in place differs from the stored value that the record remembers.
    binary: { encode: (value: Buffer) => Buffer.from(value), decode: (stored) => Buffer.from(stored as Buffer) },
    other: {
      encode: toParameter,
      decode: (stored) =>
        typeof stored === 'bigint' && Number.isSafeInteger(Number(stored)) ? Number(stored) : stored,
      exact: true,
    },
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

/** A value with no column to go by, as a parameter. */
export function toParameter(value: unknown): unknown {
  // The driver binds every number as a float, and a text column would then hold "42.0".
  if (Number.isSafeInteger(value)) return BigInt(value as number)
  if (typeof value === 'boolean') return value ? 1n : 0n
  if (typeof value !== 'object' || value === null || isUint8Array(value)) return value
  return isDate(value) ? formatInstant(value.getTime()) : JSON.stringify(value)
}
