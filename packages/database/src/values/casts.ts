import { isDate, isUint8Array } from 'node:util/types'
import { isPlainObject, MAX_DEPTH } from '../basics/arguments.ts'
import type { ValueKind } from './catalog-types.ts'
import { formatDecimal, parseDecimal } from './decimal.ts'
import { LAST_INSTANT, normalizeTime, parseInstant } from './time.ts'

/** Why a value does not suit a column. The codec adds which column and which value. */
export class CastError extends Error {}

export function refuse(reason: string): never {
  throw new CastError(reason)
}

/** Converts a value, or text from a web form, to the JavaScript type of a kind of column. It is never given null. */
export type Cast = (value: unknown) => unknown

export const BEYOND_SAFE =
  "it is beyond 2^53, where a number loses digits. Declare the column with @column({ type: 'bigint' })"
const BOOLEANS = new Map<unknown, boolean>([
  ...[1, '1', 'true', 't', 'on', 'yes'].map((text) => [text, true] as const),
  ...[0, '0', 'false', 'f', 'off', 'no'].map((text) => [text, false] as const),
])
const FIRST_INSTANT = parseInstant('0001-01-01')

export function castBigint(value: unknown, isUnsigned = false): bigint {
  if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value)) {
    refuse("it is beyond 2^53 and may have lost digits. Pass a bigint or text, to a @column({ type: 'bigint' })")
  }
  const text = typeof value === 'string' ? /^([+-]?\d{1,40})(?:\.0*)?$/.exec(value.trim())?.[1] : undefined
  if (text === undefined && typeof value !== 'bigint' && !Number.isInteger(value)) refuse('pass a whole number')
  const whole = BigInt(text ?? (value as bigint | number))
  const fits = BigInt.asIntN(64, whole) === whole || (isUnsigned && BigInt.asUintN(64, whole) === whole)
  return fits ? whole : refuse('it does not fit in 64 bits. Use a decimal column')
}

function castInteger(value: unknown): number {
  // Adding zero turns -0 into 0.
  if (Number.isSafeInteger(value)) return (value as number) + 0
  const whole = Number(castBigint(value))
  return Number.isSafeInteger(whole) ? whole : refuse(BEYOND_SAFE)
}

function castFloat(value: unknown): number {
  if (typeof value === 'number' && !Number.isNaN(value)) return value
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value)
  if (typeof value === 'string' && parseDecimal(value.trim()) && Number.isFinite(Number(value))) return Number(value)
  return refuse('pass a number, with a point for decimals and no separators')
}

function castDecimal(value: unknown): string {
  const numeric = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint'
  const decimal = numeric ? parseDecimal(`${value}`.trim()) : undefined
  return decimal ? formatDecimal(decimal) : refuse("pass digits such as '12.50', with no separators")
}

/** True or false as a program or a form spells it, or nothing for any other value. */
export const parseBoolean = (value: unknown): boolean | undefined =>
  typeof value === 'boolean' ? value : BOOLEANS.get(typeof value === 'string' ? value.trim().toLowerCase() : value)

const castBoolean = (value: unknown): boolean => parseBoolean(value) ?? refuse('pass true or false')

function castString(value: unknown): string {
  if (typeof value === 'bigint' || Number.isFinite(value)) return `${value}`
  if (typeof value !== 'string') refuse('pass text')
  if (value.includes('\0')) refuse('text cannot hold the character U+0000. Remove it, or use a binary column')
  return value.isWellFormed() ? value : refuse('it holds half of a surrogate pair. Mend it with toWellFormed()')
}

function castUuid(value: unknown): string {
  const pattern = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/
  const match = typeof value === 'string' ? pattern.exec(value.trim().toLowerCase()) : null
  return match ? match.slice(1).join('-') : refuse('pass a UUID')
}

function castDatetime(value: unknown): Date {
  const time = isDate(value) ? value.getTime() : typeof value === 'string' ? parseInstant(value.trim()) : NaN
  if (Number.isNaN(time)) refuse("pass a Date, or ISO 8601 text such as '2026-12-21T09:30:00Z'")
  if (time < FIRST_INSTANT || time > LAST_INSTANT) refuse('pass a time in the years 1 to 9999')
  return value instanceof Date ? value : new Date(time)
}

function castDate(value: unknown): string {
  // Only midnight UTC is accepted, because the day of any other instant depends on the time zone.
  const text = isDate(value) && value.getTime() % 86_400_000 === 0 ? value.toISOString() : value
  const day =
    typeof text === 'string' ? /^(\d{4}-\d\d-\d\d)(?:T00:00:00(?:\.0+)?Z)?$/.exec(text.trim())?.[1] : undefined
  return day && parseInstant(day) >= FIRST_INSTANT ? day : refuse("pass a day of the calendar, such as '2026-12-21'")
}

function castTime(value: unknown): string {
  return (typeof value === 'string' && normalizeTime(value.trim())) || refuse("pass a time such as '09:30:00'")
}

function castBinary(value: unknown): Buffer {
  if (Buffer.isBuffer(value)) return value
  return isUint8Array(value) ? Buffer.from(value) : refuse('pass a Buffer, such as Buffer.from(text, encoding)')
}

// Refuses the values that JSON.stringify would silently turn into null or {}.
function checkJson(value: unknown, depth: number): void {
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return
  if (typeof value === 'string') return void castString(value)
  if (typeof value !== 'object')
    refuse(`JSON cannot hold ${typeof value === 'number' ? value : `a value of type ${typeof value}`}`)
  if (depth >= MAX_DEPTH) refuse(`it is circular, or nested more than ${MAX_DEPTH} deep. Flatten it`)
  if ('toJSON' in value && typeof value.toJSON === 'function') checkJson(value.toJSON(), depth + 1)
  else if (Array.isArray(value)) for (const item of value) checkJson(item, depth + 1)
  else if (!isPlainObject(value) && (Object.keys(value).length === 0 || ArrayBuffer.isView(value))) {
    refuse(`JSON cannot hold a ${value.constructor?.name}. Convert it to an array or a plain object`)
  } else {
    for (const key of Object.keys(value)) {
      const item = Reflect.get(value, castString(key))
      if (item !== undefined) checkJson(item, depth + 1)
    }
  }
}

function castJson(value: unknown): unknown {
  checkJson(value, 0)
  return value
}

function castOther(value: unknown): unknown {
  if (typeof value === 'string') return castString(value)
  if (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value)) return value
  return Buffer.isBuffer(value) ? value : refuse("pass the database's own text for this type")
}

export const CASTS: Record<ValueKind, Cast> = {
  integer: castInteger,
  float: castFloat,
  decimal: castDecimal,
  boolean: castBoolean,
  string: castString,
  uuid: castUuid,
  datetime: castDatetime,
  date: castDate,
  time: castTime,
  json: castJson,
  binary: castBinary,
  other: castOther,
}
