import { checkSize, show } from '../basics/arguments.ts'
import { ConfigurationError, InvalidArgument } from '../basics/errors.ts'
import { BEYOND_SAFE, CASTS, type Cast, CastError, castBigint, refuse } from './casts.ts'
import type { ColumnInfo, ValueKind } from './catalog-types.ts'
import { type Decimal, divideDecimal, formatDecimal, parseDecimal } from './decimal.ts'
import type { StoredFormats } from './stored-formats.ts'

/** How one database holds one kind of value. Neither direction ever sees null. */
export interface Format {
  encode(value: never): unknown
  decode(stored: unknown): unknown
  /** Converts an encoded value to an item of a list, if the two differ. */
  inList?(encoded: unknown): unknown
  /** Decoding needs exact integers from the driver. */
  readonly exact?: boolean
}

/** How one database holds values. */
export interface Storage {
  readonly formats: Readonly<Record<ValueKind, Format>>
  /** Returns the format of one column, in a database where columns may hold other programs' storage formats. */
  formatForColumn?(kind: ValueKind, formats: StoredFormats): Format
  /** For a type that would silently store some values as others, returns a function that refuses those. */
  writeCheckFor?(sqlType: string): ((value: never) => void) | undefined
  /** Joins encoded values, which may be null or nested, into one parameter for an array column or a list. */
  joinList(encoded: readonly unknown[]): string
  /** The stored elements of an array column. */
  splitList(stored: unknown, kind: ValueKind): unknown[]
}

export type ColumnType = Pick<ColumnInfo, 'kind' | 'array' | 'precision' | 'scale' | 'formats' | 'isUnsigned'> &
  Partial<Pick<ColumnInfo, 'sqlType'>>

interface CodecOptions {
  /** Integers are read as `bigint`. */
  readonly bigint?: boolean
  /** The model's property for the column, which is reported in `InvalidArgument.property`. */
  readonly property?: string | undefined
  /** Errors must not show the value. */
  readonly hidden?: boolean | undefined
}

export const same = (value: unknown): unknown => value

const mapDeep = (list: readonly unknown[], fn: (value: never) => unknown, depth = 1): unknown[] =>
  Array.from(list, (item) => {
    if (!Array.isArray(item)) return item === null ? null : fn(item as never)
    return depth < 6 ? mapDeep(item, fn, depth + 1) : refuse('an array has six dimensions at most')
  })

/** Converts the values of one column between user input, their JavaScript type, and what the database holds. */
export class Codec {
  readonly kind: ValueKind
  readonly array: boolean
  readonly bigint: boolean
  readonly exact: boolean
  readonly scale: number | undefined
  /**
   * Converts a stored value to its JavaScript value. It is a closure, so that loading a row does not branch on kind.
   */
  readonly decode: (stored: unknown) => unknown
  readonly #subject: string
  readonly #property: string | undefined
  readonly #hidden: boolean
  readonly #storage: Storage
  readonly #format: Format
  readonly #cast: Cast
  readonly #precision: number | undefined
  readonly #checkWrite: ((value: never) => void) | undefined

  /** `subject` names the column in errors. */
  constructor(
    storage: Storage,
    type: ColumnType,
    subject: string,
    { bigint = false, property, hidden = false }: CodecOptions = {},
  ) {
    this.kind = type.kind
    this.array = type.array
    this.bigint = bigint
    this.scale = type.scale
    const formats = type.array ? undefined : type.formats
    this.#precision = formats?.defaultFormat === 'seconds' ? 0 : type.precision
    this.#subject = subject
    this.#property = property
    this.#hidden = hidden
    this.#storage = storage
    this.#checkWrite = storage.writeCheckFor?.(type.sqlType ?? '')
    this.#format = (formats && storage.formatForColumn?.(type.kind, formats)) ?? storage.formats[type.kind]
    if (bigint) this.#cast = (value) => castBigint(value, type.isUnsigned)
    else this.#cast = formats && type.kind === 'uuid' ? uuidCast(formats) : CASTS[type.kind]
    this.exact = bigint || this.#format.exact === true
    const element = this.#elementDecoder()
    const decode = type.array ? (stored: unknown) => mapDeep(storage.splitList(stored, type.kind), element) : element
    const checked = (stored: unknown): unknown => {
      try {
        return stored === null ? null : decode(stored)
      } catch (error) {
        if (!(error instanceof CastError)) throw error
        const reason = hidden ? error.message.replace(show(stored), 'a value') : error.message
        throw new ConfigurationError(`${subject} cannot be read, because ${reason}.`)
      }
    }
    // Most values are text or integers that need no conversion, and a call for each is measurably slower.
    if (type.array || bigint) this.decode = checked
    else if (type.kind === 'string') this.decode = (stored) => (typeof stored === 'string' ? stored : checked(stored))
    else if (type.kind === 'integer')
      this.decode = (stored) => (Number.isSafeInteger(stored) ? stored : checked(stored))
    else this.decode = checked
  }

  /** Converts a value, or text from a web form, to the column's JavaScript type. This is enough for a comparison. */
  cast(value: unknown): unknown {
    if (value === null) return null
    try {
      if (value === undefined) refuse('pass a value, or null for NULL')
      if (value === '' && this.#blankIsNull) return null
      if (!this.array) return this.#cast(value)
      if (!Array.isArray(value)) refuse('pass an array')
      checkSize(this.#subject, value.length)
      return mapDeep(value, this.#cast)
    } catch (error) {
      throw this.#toInvalidArgument(error, value)
    }
  }

  /** Casts a value and fits it to the column's scale or precision. The result is what a write stores. */
  fit(value: unknown): unknown {
    const cast = this.cast(value)
    if (cast === null || (this.kind !== 'decimal' && this.#precision === undefined && !this.#checkWrite)) return cast
    try {
      this.#checkWrite?.(cast as never)
      return this.array ? mapDeep(cast as unknown[], (item) => this.#fit(item)) : this.#fit(cast)
    } catch (error) {
      throw this.#toInvalidArgument(error, value)
    }
  }

  /** Converts a cast value to a parameter. `decode` is the reverse. */
  encode(value: unknown): unknown {
    if (value === null) return null
    try {
      if (!this.array) return this.#format.encode(value as never)
      return this.#storage.joinList(mapDeep(value as unknown[], this.#format.encode))
    } catch (error) {
      throw this.#toInvalidArgument(error, value)
    }
  }

  /** Encodes a list of cast values as one parameter. */
  encodeList(values: readonly unknown[]): string {
    const { encode, inList } = this.#format
    const encoded = encode === same ? values : values.map((value) => this.encode(value))
    return this.#storage.joinList(inList ? encoded.map(inList) : encoded)
  }

  get #blankIsNull(): boolean {
    return this.array || (this.kind !== 'string' && this.kind !== 'json')
  }

  #fit(value: unknown): unknown {
    const precision = this.#precision
    if (this.kind === 'decimal') {
      const decimal = parseDecimal(value as string) as Decimal
      if (this.scale === undefined) return value
      if (decimal.scale > Math.max(this.scale, 0))
        refuse(`the column keeps ${this.scale} decimal places. Round it first`)
      const units = decimal.units < 0n ? -decimal.units : decimal.units
      if (precision !== undefined && units >= 10n ** BigInt(Math.max(precision - this.scale + decimal.scale, 0))) {
        refuse(`the column keeps ${precision - this.scale} digits before the point. Widen it in a migration`)
      }
      return formatDecimal(decimal, this.scale)
    }
    // Truncating here keeps the record equal to its row: PostgreSQL would round, and SQLite would keep every digit.
    if (this.kind === 'datetime' && precision !== undefined && precision < 3) {
      const unit = 10 ** (3 - precision)
      return new Date(Math.floor((value as Date).getTime() / unit) * unit)
    }
    if (this.kind === 'time' && precision !== undefined) {
      return CASTS.time((value as string).slice(0, precision === 0 ? 8 : 9 + precision))
    }
    return value
  }

  #elementDecoder(): (stored: unknown) => unknown {
    const { decode } = this.#format
    if (this.kind === 'integer') return this.bigint ? readBigint : readInteger
    if (this.kind !== 'decimal') return decode
    const scale = this.scale
    return (stored) => {
      const text = decode(stored) as string
      const decimal = parseDecimal(text)
      // PostgreSQL's NaN and Infinity pass as text.
      if (!decimal) return text
      const places = Math.max(scale ?? decimal.scale, 0)
      return formatDecimal(decimal.scale > places ? divideDecimal(decimal, 1n, places) : decimal, scale)
    }
  }

  #toInvalidArgument(error: unknown, value: unknown): unknown {
    if (!(error instanceof CastError)) return error
    return new InvalidArgument(
      `${this.#subject} cannot take ${this.#hidden ? 'the given value' : show(value)}: ${error.message}.`,
      {
        property: this.#property,
      },
    )
  }
}

/** In a column with mixed UUID spellings, each value keeps its own, since a normalized one could fail a foreign key. */
const uuidCast =
  (formats: StoredFormats): Cast =>
  (value) => {
    const plain = CASTS.uuid(value)
    return formats.mixed ? (value as string).trim() : plain
  }

export function unreadable(stored: unknown, wanted: string): never {
  return refuse(
    `the database holds ${show(stored)} there, which is not ${wanted}. Correct the row, or the column's type`,
  )
}

function readBigint(stored: unknown): bigint {
  const whole =
    typeof stored === 'bigint' || Number.isSafeInteger(stored) || (typeof stored === 'string' && /^-?\d+$/.test(stored))
  return whole ? BigInt(stored as string) : unreadable(stored, 'an integer')
}

function readInteger(stored: unknown): unknown {
  if (Number.isSafeInteger(stored)) return stored
  const whole = Number.isInteger(stored) ? stored : Number(readBigint(stored))
  return Number.isSafeInteger(whole) ? whole : refuse(BEYOND_SAFE)
}

/** An integer as a number where that is exact, and as a bigint beyond. */
export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : value
}
