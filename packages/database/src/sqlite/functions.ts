import { isPlainObject } from '../basics/arguments.ts'
import { BoundedCache } from '../basics/bounded-cache.ts'
import { Codec } from '../values/codec.ts'
import { addDecimals, type Decimal, formatDecimal, parseDecimal } from '../values/decimal.ts'
import { StoredFormats } from '../values/stored-formats.ts'
import { storage } from './storage.ts'

const ZERO: Decimal = { units: 0n, scale: 0 }

const sortKeys = (_key: string, value: unknown): unknown =>
  isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

const codecs = new BoundedCache<Codec>(500)

function codecFor(description: string): Codec {
  const known = codecs.get(description)
  if (known) return known
  const { subject, defaultFormat, ...type } = JSON.parse(description)
  const codec = new Codec(storage, { ...type, formats: new StoredFormats(defaultFormat) }, subject, {
    bigint: type.kind === 'integer',
  })
  return codecs.set(description, codec)
}

/**
 * Converts a stored value to its column's default format. `description` describes the column, as JSON. A value that a
 * record could not hold fails the statement, because a comparison with it would have an arbitrary result.
 */
function toDefaultFormat(stored: unknown, description: unknown): unknown {
  if (stored === null) return null
  const codec = codecFor(description as string)
  const value = codec.decode(stored)
  if (codec.array) return codec.encode(value)
  // In a date column, a time of day after the date is dropped.
  const converted = codec.encode(codec.cast(codec.kind === 'date' ? `${value}`.replace(/[ T]\d.*/, '') : value))
  if (codec.kind !== 'datetime' || typeof converted !== 'string' || converted.endsWith('Z')) return converted
  // Rails' format has microseconds, which a Date lacks, so they are copied from the stored text.
  const micro = /\.\d{3}(\d{1,3})/.exec(`${stored}`)?.[1].padEnd(3, '0') ?? '000'
  return micro === '000' || typeof stored !== 'string' ? converted : `${`${converted}.000`.slice(0, 23)}${micro}`
}

/** SQLite adds decimals as floats, and does not mind a column's precision. A sum that does not fit fails the statement. */
function addDecimal(stored: unknown, amount: unknown, description: unknown): unknown {
  const codec = codecFor(description as string)
  const [a, b] = [stored, amount].map((value) => parseDecimal(`${codec.decode(value)}`) ?? ZERO)
  return codec.encode(codec.fit(formatDecimal(addDecimals(a, b))))
}

/**
 * The SQL functions that let model queries give the same answers as on PostgreSQL. Each must be deterministic, and
 * takes as many arguments as it declares. An integer arrives as a number, or as a bigint beyond 2^53, and a blob as a
 * Uint8Array.
 */
export const FUNCTIONS: Record<string, (...values: unknown[]) => unknown> = {
  // SQLite's lower() knows ASCII only.
  joinery_lower: (text) => (text === null ? null : `${text}`.toLowerCase()),
  // Equal JSON may be stored with other spacing, or its keys in another order.
  joinery_json: (text) => (text === null ? null : JSON.stringify(storage.formats.json.decode(text), sortKeys)),
  joinery_usual: toDefaultFormat,
  joinery_add: addDecimal,
  joinery_float: (text) => Number(text),
}

/** An aggregate of one argument. The argument has the same types as in `FUNCTIONS`. */
export interface Aggregate<Total = unknown> {
  start(): Total
  step(total: Total, value: unknown): Total
  result(total: Total): unknown
}

// SQLite's sum() adds decimals as floats.
const sum: Aggregate<Decimal> = {
  start: () => ZERO,
  step: (total, value) => addDecimals(total, parseDecimal(`${value}`) ?? ZERO),
  result: formatDecimal,
}

export const AGGREGATES: Record<string, Aggregate> = { joinery_sum: sum }
