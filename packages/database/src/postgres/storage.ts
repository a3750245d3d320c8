import { isDate } from 'node:util/types'
import { narrowInteger, type Storage, same, unreadable } from '../values/codec.ts'
import { decodeJson, encodeJson } from '../values/json.ts'
import { formatInstant, LAST_DATE, readInstant } from '../values/time.ts'
import { parseArray, pgParser } from './driver.ts'

export type Parser = (text: string) => unknown
/** Picks the parser for a result column by its type's oid. Undefined leaves the text as it is. */
export type Parsers = (typeId: number) => Parser | undefined

function decodeDatetime(stored: unknown): Date {
  const time = readInstant(`${stored}`)
  if (!Number.isNaN(time)) return new Date(time)
  if (stored === 'infinity' || stored === '-infinity') return new Date(stored === 'infinity' ? LAST_DATE : -LAST_DATE)
  return unreadable(stored, 'a date and time')
}

// A `timestamp` column ignores the offset, and a `timestamptz` column needs it, whatever the session's zone is.
const encodeDatetime = (value: Date): string => `${formatInstant(value.getTime())}+00`
const parseBigint: Parser = (text) => (text.length < 16 ? Number(text) : narrowInteger(BigInt(text)))

function parseBytes(text: string): Buffer {
  if (text.startsWith('\\x')) return Buffer.from(text.slice(2), 'hex')
  // This is the format that the server sends when `bytea_output` is `escape`.
  const byte = (_: string, octal: string): string => (octal === '\\' ? octal : String.fromCharCode(parseInt(octal, 8)))
  return Buffer.from(text.replace(/\\(\\|\d{3})/g, byte), 'latin1')
}

function listItem(value: unknown): string {
  if (value === null || value === undefined) return 'NULL'
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return `${value}`
  if (Array.isArray(value)) return joinList(value)
  const wire = toWire(value)
  if (wire === null) return 'NULL'
  return `"${(typeof wire === 'string' ? wire : `\\x${wire.toString('hex')}`).replace(/["\\]/g, '\\$&')}"`
}

function joinList(values: readonly unknown[]): string {
  return `{${(values.every(Number.isFinite) ? values : values.map(listItem)).join(',')}}`
}

/** A parameter as the protocol carries it. */
export function toWire(value: unknown): string | Buffer | null {
  if (typeof value === 'string' || value === null) return value
  if (typeof value !== 'object') return String(value)
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength)
  if (isDate(value)) return encodeDatetime(value)
  if (Array.isArray(value)) return joinList(value)
  // `toPostgres` is pg's convention for a value that serializes itself, as an interval from a raw query does.
  const { toPostgres } = value as { toPostgres?: unknown }
  return typeof toPostgres === 'function' ? toWire(toPostgres.call(value, toWire) ?? null) : JSON.stringify(value)
}

const SCALARS = new Map<number, Parser>([
  [16, (text) => text === 't'],
  [20, parseBigint],
  [21, Number],
  [23, Number],
  [700, Number],
  [701, Number],
])

/** The parsers for model queries. Only numbers and booleans are parsed; the column's codec reads all other text. */
export const storedParsers: Parsers = (typeId) => SCALARS.get(typeId)

const arrayOf =
  (parse: Parser): Parser =>
  (text) => {
    const deep = (item: unknown): unknown => (Array.isArray(item) ? item.map(deep) : item && parse(item as string))
    return deep(parseArray(text))
  }

const RAW_OVERRIDES = new Map<number, Parser>([
  ...SCALARS,
  [1016, arrayOf(parseBigint)],
  [1082, same],
  [1182, arrayOf(same)],
  [1114, decodeDatetime],
  [1115, arrayOf(decodeDatetime)],
  [1184, decodeDatetime],
  [1185, arrayOf(decodeDatetime)],
  [1700, same],
  [1231, arrayOf(same)],
])

/** The parsers for raw queries. They are pg's own, except where pg would round, or use the process's time zone. */
export const rawParsers: Parsers = (typeId) => RAW_OVERRIDES.get(typeId) ?? pgParser(typeId)

const text = { encode: same, decode: (stored: unknown) => (typeof stored === 'string' ? stored : `${stored}`) }

export const storage: Storage = {
  formats: {
    integer: { encode: same, decode: same },
    float: { encode: same, decode: Number },
    decimal: text,
    // In an array, the server writes 't' and `joinList` writes 'true'.
    boolean: { encode: same, decode: (stored) => stored === true || stored === 't' || stored === 'true' },
    string: text,
    uuid: text,
    datetime: { encode: encodeDatetime, decode: decodeDatetime },
    date: text,
    time: text,
    json: { encode: encodeJson, decode: decodeJson },
    // Both directions copy the buffer, so that dirty tracking notices an edit in place.
    binary: {
      encode: (value: Buffer) => Buffer.from(value),
      decode: (stored) => (typeof stored === 'string' ? parseBytes(stored) : Buffer.from(stored as Buffer)),
    },
    other: { encode: same, decode: same },
  },
  joinList,
  splitList: (stored) => parseArray(stored as string),
}
