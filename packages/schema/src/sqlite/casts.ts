import {
  Codec,
  ConfigurationError,
  type Database,
  divideDecimal,
  engineOf,
  formatDecimal,
  formatInstant,
  InvalidArgument,
  parseDecimal,
  type ValueKind,
} from '@joinery/database'
import { kindOf } from '../ddl/literals.ts'
import type { ColumnAttributes } from '../vocabulary/options.ts'

export interface SizedType extends Pick<ColumnAttributes, 'limit' | 'precision' | 'scale' | 'array'> {
  readonly type: string
  /** For an enum, the only values that the type accepts. */
  readonly labels?: readonly string[] | undefined
}

/** A value as PostgreSQL prints it, which is how most of its casts get from one type to another. */
interface PrintedValue {
  readonly kind: ValueKind
  readonly text: string
}

function refuseValue(): never {
  throw new InvalidArgument('The value does not suit the type.')
}

/** Converts stored values as PostgreSQL's casts do. SQLite would keep 'true' as text in a boolean column. */
export class Casts {
  readonly #storage
  readonly #explicit: boolean
  readonly #codecs = new Map<SizedType | ValueKind, Codec>()

  /** Only an `explicit` cast rounds a number to an integer, or takes 2 for true. */
  constructor(db: Database, { explicit }: { explicit: boolean }) {
    this.#storage = engineOf(db).dialect.storage
    this.#explicit = explicit
  }

  /**
   * Converts a stored value, or throws `InvalidArgument` if the new type cannot hold it. Without `from`, the value's
   * own type is used.
   */
  convert(stored: unknown, from: SizedType | undefined, to: SizedType): unknown {
    if (stored === null) return null
    if (!to.array)
      return from?.array && kindOf(to.type) !== 'json' ? refuseValue() : this.#convertScalar(stored, from, to)
    const each = (item: unknown): unknown =>
      Array.isArray(item)
        ? item.map(each)
        : item === null
          ? null
          : this.#convertScalar(item, from?.array ? from : undefined, to)
    const text = typeof stored === 'string' && Array.isArray(parseJson(stored)) ? stored : refuseValue()
    return this.#storage.joinList(this.#storage.splitList(text, kindOf(from?.array ? from.type : to.type)).map(each))
  }

  #convertScalar(stored: unknown, from: SizedType | undefined, to: SizedType): unknown {
    if (kindOf(to.type) === 'other') return stored
    // When an array is converted to a type that is no array, it is read as JSON text.
    return this.#read(this.#print(stored, from?.array && !to.array ? undefined : from), to)
  }

  #print(stored: unknown, from: SizedType | undefined): PrintedValue {
    const own: ValueKind = Buffer.isBuffer(stored)
      ? 'binary'
      : typeof stored === 'bigint' || Number.isSafeInteger(stored)
        ? 'integer'
        : typeof stored === 'number'
          ? 'float'
          : 'string'
    const kind = from && kindOf(from.type) !== 'other' ? kindOf(from.type) : own
    let value: unknown
    try {
      value = this.#codec(from && kind === 'decimal' ? from : kind).decode(stored)
    } catch (error) {
      // SQLite lets any column hold any value, so one that does not suit its column is printed by its own type.
      if (from && error instanceof ConfigurationError) return this.#print(stored, undefined)
      throw error
    }
    if (Buffer.isBuffer(value)) return { kind, text: `\\x${value.toString('hex')}` }
    if (kind === 'float') return { kind, text: printFloat(Number(value)) }
    if (kind === 'json') return { kind, text: from?.type === 'jsonb' ? printJsonb(`${stored}`) : `${stored}` }
    if (!(value instanceof Date)) return { kind, text: `${value}` }
    const text = printInstant(microseconds(value, stored)).replace(/\.?0*$/, '')
    return { kind, text: from?.type === 'timestamptz' ? `${text}+00` : text }
  }

  #read({ kind: source, text }: PrintedValue, to: SizedType): unknown {
    const kind = kindOf(to.type)
    const codec = this.#codec(to)
    const store = (value: unknown): unknown => codec.encode(codec.fit(value) ?? refuseValue())
    const isNumber = source === 'float' || source === 'decimal'
    switch (kind) {
      case 'string':
        return [...text].length > (to.limit ?? Infinity) || to.labels?.includes(text) === false ? refuseValue() : text
      case 'integer': {
        if (source === 'boolean') return text === 'true' ? 1 : 0
        const exact = parseDecimal(text.trim()) ?? refuseValue()
        const whole = divideDecimal(exact, 1n, 0).units
        if (!isNumber || !this.#explicit) return store(formatDecimal(exact))
        // As in PostgreSQL, a float's half rounds to even, and a decimal's rounds away from zero.
        return store(source === 'float' && /\.5$/.test(text) ? whole - (whole % 2n) : whole)
      }
      case 'decimal': {
        // PostgreSQL takes 15 digits of a float.
        const exact = parseDecimal(source === 'float' ? Number(text).toPrecision(15) : text.trim()) ?? refuseValue()
        return store(formatDecimal(to.precision == null ? exact : divideDecimal(exact, 1n, to.scale ?? 0)))
      }
      case 'boolean':
        if (source === 'integer' && this.#explicit) return store(text !== '0')
        return store(text.replace(/^\s*y\s*$/i, 'yes').replace(/^\s*n\s*$/i, 'no'))
      case 'datetime': {
        // A time with a non-UTC offset is refused, because PostgreSQL would drop the offset and so change the instant.
        if (to.type !== 'timestamptz' && /:.*[+-](?!00:?0*\s*$)/.test(text)) refuseValue()
        return printInstant(rounded(microseconds(this.#instant(text), text), to)).replace(/\.0+$/, '')
      }
      case 'date':
        return this.#instant(text) && store(text.trim().slice(0, 10))
      case 'time': {
        const clock = this.#codec('time').cast(source === 'datetime' ? text.slice(11).replace('+00', '') : text)
        const time = rounded(microseconds(this.#instant(`2000-01-01 ${clock}`), clock), to)
        return time < Y2K + 86_400_000_000n ? store(printInstant(time).slice(11)) : refuseValue()
      }
      case 'json':
        // SQLite stores a bare JSON number as a number, so `encode` refuses one that would lose digits.
        if (typeof parseJson(text) === 'number') this.#codec('decimal').encode(text.trim())
        return text
      case 'binary':
        if (source !== 'string' && source !== 'binary') refuseValue()
        if (/^\\x([\da-f]{2})*$/i.test(text)) return Buffer.from(text.slice(2), 'hex')
        return text.includes('\\') ? refuseValue() : Buffer.from(text)
      default:
        return store(text)
    }
  }

  #instant(text: string): Date {
    const date = this.#codec('datetime').cast(text)
    return date instanceof Date ? date : refuseValue()
  }

  #codec(of: SizedType | ValueKind): Codec {
    let codec = this.#codecs.get(of)
    if (codec) return codec
    const [kind, precision] = typeof of === 'string' ? [of] : [kindOf(of.type), of.precision ?? undefined]
    const scale = typeof of === 'string' || precision === undefined ? undefined : (of.scale ?? 0)
    const type = { kind, array: false, precision, scale }
    codec = new Codec(this.#storage, type, 'The column', { bigint: kind === 'integer' })
    this.#codecs.set(of, codec)
    return codec
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return refuseValue()
  }
}

function printFloat(value: number): string {
  const size = Math.abs(value)
  return size === 0 || (size >= 1e-4 && size < 1e15) ? `${value}` : value.toExponential().replace(/[+-](?=\d$)/, '$&0')
}

/** Prints JSON as PostgreSQL prints jsonb: with spaces, and with shorter keys first. */
function printJsonb(text: string): string {
  // Marking every string and number as text keeps long numbers whole, and keys such as "1" in their place.
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (piece) =>
    piece.startsWith('"') ? `"s${piece.slice(1)}` : `"n${piece}"`,
  )
  const print = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(print).join(', ')}]`
    if (typeof value === 'string') {
      const number = value.startsWith('n') && parseDecimal(value.slice(1))
      return number ? formatDecimal(number, number.scale) : JSON.stringify(value.slice(1))
    }
    if (typeof value !== 'object' || value === null) return `${value}`
    const entries = Object.entries(value).sort(
      ([a], [b]) => Buffer.byteLength(a) - Buffer.byteLength(b) || Buffer.compare(Buffer.from(a), Buffer.from(b)),
    )
    return `{${entries.map(([key, item]) => `${print(key)}: ${print(item)}`).join(', ')}}`
  }
  return print(parseJson(marked))
}

const Y2K = 946_684_800_000_000n

/** The time in microseconds. A `Date` lacks the last three digits, so they are taken from the text in `source`. */
const microseconds = (date: Date, source: unknown): bigint =>
  BigInt(date.getTime()) * 1000n + BigInt((/:\d\d\.\d{3}(\d{1,3})/.exec(`${source}`)?.[1] ?? '').padEnd(3, '0'))

/** Rounds as PostgreSQL does, which counts time from the year 2000 and rounds a half away from that epoch. */
function rounded(time: bigint, { precision }: SizedType): bigint {
  const unit = 10n ** BigInt(6 - (precision ?? 6))
  return Y2K + divideDecimal({ units: time - Y2K, scale: 0 }, unit, 0).units * unit
}

function printInstant(time: bigint): string {
  const fraction = ((time % 1_000_000n) + 1_000_000n) % 1_000_000n
  return `${formatInstant(Number((time - fraction) / 1000n))}.${`${fraction}`.padStart(6, '0')}`
}
