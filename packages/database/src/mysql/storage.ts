import { isDate } from 'node:util/types'
import { refuse } from '../values/casts.ts'
import { type Storage, same, unreadable } from '../values/codec.ts'
import { decodeJson, encodeJson } from '../values/json.ts'
import { formatInstant, readInstant } from '../values/time.ts'

// An old database may hold zero dates. They stand for "no date", and are read as null, as Rails reads them.
const isZeroDate = (stored: string): boolean => stored.startsWith('0000-00-00')

/** Lax modes also store days such as 2026-00-15 and 2026-02-31. */
const isDay = (stored: string): boolean => {
  const day = stored.slice(8, 10)
  if (day === '00' || stored.startsWith('00', 5)) return false
  return day < '29' || new Date(stored.slice(0, 10)).getUTCDate() === Number(day)
}

export function decodeDatetime(stored: unknown): Date | null {
  const text = `${stored}`
  if (isDay(text)) {
    const time = readInstant(text)
    if (!Number.isNaN(time)) return new Date(time)
  }
  return isZeroDate(text) ? null : unreadable(stored, 'a date and time')
}

export function decodeDate(stored: unknown): string | null {
  const text = `${stored}`
  return isDay(text) ? text : isZeroDate(text) ? null : unreadable(stored, 'a day of the calendar')
}

/** The server pads a fraction with zeros to the column's precision. */
export const decodeTime = (stored: unknown): string => `${stored}`.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1')

function decodeCheckedJson(stored: unknown): unknown {
  try {
    return decodeJson(stored)
  } catch {
    // MariaDB keeps JSON as text, and its check can be switched off.
    return unreadable(stored, 'JSON')
  }
}

export type Parameter = string | number | bigint | Buffer | null

/** Converts what a user may bind in raw SQL. A codec's values need nothing more than the booleans do. */
export function toParameter(value: unknown): Parameter {
  if (typeof value === 'boolean') return Number(value)
  if (typeof value !== 'object' || value === null) return value as Parameter
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength)
  return isDate(value) ? formatInstant(value.getTime()) : JSON.stringify(value)
}

/** An item of the JSON array that JSON_TABLE reads a list from. */
function listItem(value: unknown): unknown {
  // MySQL's JSON parser may miss a double by its last digit, and its conversion from text does not.
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isSafeInteger(value))) return `${value}`
  if (typeof value === 'boolean') return Number(value)
  return Buffer.isBuffer(value) ? value.toString('hex') : Array.isArray(value) ? value.map(listItem) : value
}

/** The servers take a number that is no label for a place among the labels, so '1' would store the first. */
function writeCheckFor(sqlType: string): ((value: string) => void) | undefined {
  if (!/^(?:enum|set)\(/.test(sqlType)) return undefined
  const labels = Array.from(sqlType.matchAll(/'((?:[^']|'')*)'/g), ([, label]) => label)
  return (value) => {
    if (/^\s*[+-]?\d+\s*$/.test(value) && !labels.includes(value)) refuse(`pass a label of ${sqlType}`)
  }
}

const text = { encode: same, decode: (stored: unknown) => (typeof stored === 'string' ? stored : `${stored}`) }

export const storage: Storage = {
  formats: {
    integer: { encode: same, decode: same },
    float: {
      encode: (value: number) =>
        Number.isFinite(value) ? value : refuse('MySQL has no infinity. Pass a finite number'),
      decode: Number,
    },
    decimal: text,
    boolean: { encode: Number, decode: (stored) => Number(stored) !== 0 },
    string: text,
    uuid: { encode: same, decode: (stored) => `${stored}`.toLowerCase() },
    datetime: { encode: (value: Date) => formatInstant(value.getTime()), decode: decodeDatetime },
    date: { encode: same, decode: decodeDate },
    time: { encode: same, decode: decodeTime },
    json: { encode: encodeJson, decode: decodeCheckedJson },
    // Both directions copy the buffer, so that dirty tracking notices an edit in place.
    binary: { encode: (value: Buffer) => Buffer.from(value), decode: (stored) => Buffer.from(stored as Buffer) },
    other: { encode: same, decode: same },
  },
  writeCheckFor,
  joinList: (encoded) => JSON.stringify(encoded.every(Number.isSafeInteger) ? encoded : encoded.map(listItem)),
  splitList: (stored) => JSON.parse(stored as string),
}
