import { isDeepStrictEqual } from 'node:util'
import { isDate } from 'node:util/types'
import {
  type Codec,
  type ColumnInfo,
  ConfigurationError,
  InvalidArgument,
  isPlainObject,
  type Storage,
  show,
} from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { isBuiltIn } from '../query/operators.ts'
import { CustomCodec } from './table.ts'

/**
 * The codec of a column whose values the program sees as another type. `read` and `write` convert between those and the
 * column's plain values, which are what statements compare and snapshots keep.
 */
export abstract class TypeCodec extends CustomCodec {
  /** Neither conversion is given null. */
  protected abstract read(plain: unknown): unknown
  protected abstract write(value: unknown): unknown

  constructor(storage: Storage, info: ColumnInfo, subject: string, field: Field) {
    super(storage, info, subject, field)
    Object.assign(this, { decode: (stored: unknown) => this.#decode(stored) })
  }

  override cast(value: unknown): unknown {
    return this.#converted(value, 'cast').value
  }

  override fit(value: unknown): unknown {
    return this.#converted(this.normalize(value), 'fit').value
  }

  /** The plain value that a condition compares the column with. */
  toPlain(value: unknown): unknown {
    return this.#converted(value, 'cast').plain
  }

  override encode(value: unknown): unknown {
    return this.plain.encode(this.#written(value, 'fit'))
  }

  override encodeList(values: readonly unknown[]): string {
    return this.plain.encodeList(values.map((value) => this.toPlain(value)))
  }

  /** Whether saving the value would store what `stored` stands for. */
  isStoredAs(value: unknown, stored: unknown): boolean {
    try {
      const plain = this.#written(value, 'cast')
      // Another program may have spelled the value otherwise than `write` does.
      return (
        isDeepStrictEqual(plain, this.plain.decode(stored)) ||
        isDeepStrictEqual(this.encode(value), this.encode(this.decode(stored)))
      )
    } catch (error) {
      if (error instanceof InvalidArgument) return false
      throw error
    }
  }

  /** Whether an array in a condition lists values. It is one value if the type reads it back as such an array. */
  isList(array: readonly unknown[]): boolean {
    if (!isBuiltIn(array)) return false
    // The commonest list, of the class's own instances, is told without giving `write` an array.
    if (array.length > 0 && array.every((item) => item === null || (isInstance(item) && this.#takes(item)))) return true
    return !this.#takes(array)
  }

  protected override beforeNormalize(value: unknown): unknown {
    if (value === '' && !this.#takes(value)) return null
    return this.#isOwnTime(value) ? this.cast(value) : value
  }

  #takes(value: unknown): boolean {
    try {
      return this.#roundTrip(value, 'cast').plain !== null
    } catch (error) {
      if (error instanceof InvalidArgument) return false
      throw error
    }
  }

  #converted(value: unknown, how: 'cast' | 'fit'): { value: unknown; plain: unknown } {
    // A form's blank field is NULL, unless the type has a value for it.
    return value === '' && !this.#takes(value) ? { value: null, plain: null } : this.#roundTrip(value, how)
  }

  /** Writes a value and reads it back, so that nothing is stored that could not be loaded. */
  #roundTrip(given: unknown, how: 'cast' | 'fit'): { value: unknown; plain: unknown } {
    const plain = this.#written(given, how)
    if (plain === null) return { value: null, plain }
    let value: unknown
    try {
      // `read` gets a copy, which it may keep or edit.
      value = this.read(this.plain.decode(this.plain.encode(plain))) ?? null
    } catch (cause) {
      throw this.refusal(given, this.threw("type's read", cause), { cause })
    }
    if (value === null) return { value: given, plain }
    // JavaScript makes something of text in most expressions, so `write` need not have thrown.
    if (!isAlike(given, value) && !this.#isOwnTime(given))
      throw this.refusal(given, 'it is not a value of its type. Convert it first')
    // The program's own object stays in the record, where a later edit of it is saved.
    const isOwn = typeof given === 'object' && Object.getPrototypeOf(given) === Object.getPrototypeOf(value)
    return { value: isOwn ? given : value, plain }
  }

  #written(value: unknown, how: 'cast' | 'fit'): unknown {
    if (value === null || value === undefined || this.#isOwnTime(value)) return this.plain[how](value)
    let plain: unknown
    try {
      plain = this.write(value)
    } catch (cause) {
      if (cause instanceof InvalidArgument && cause.property === this.field.name) throw cause
      throw this.refusal(value, this.threw("type's write", cause), { cause })
    }
    if (plain !== undefined && !Number.isNaN(plain)) return this.plain[how](plain)
    throw this.refusal(value, `its type's write returned ${plain}. Pass a value of that type`)
  }

  /** Timestamps and soft deletion give a Date to a datetime column, whatever type the program sees there. */
  #isOwnTime(value: unknown): boolean {
    if (this.kind !== 'datetime' || this.array || !isDate(value) || !isBuiltIn(value)) return false
    try {
      const read = this.read(new Date(value))
      return !isDate(read) || !isBuiltIn(read)
    } catch {
      return true
    }
  }

  #decode(stored: unknown): unknown {
    const plain = this.plain.decode(stored)
    if (plain === null) return null
    try {
      return this.read(plain) ?? null
    } catch (cause) {
      const { hidden } = this.field
      throw new ConfigurationError(
        `${this.subject} cannot be read, because ${this.threw("type's read", cause)} for ${hidden ? 'a value' : show(plain)}. Correct the row, or the type.`,
        hidden ? {} : { cause },
      )
    }
  }
}

const isInstance = (value: unknown): boolean =>
  typeof value === 'object' && !Array.isArray(value) && !isPlainObject(value)

/** Whether two values are of one JavaScript type, and arrays to the same depth. */
function isAlike(given: unknown, read: unknown): boolean {
  if (!Array.isArray(given) || !Array.isArray(read))
    return typeof given === typeof read && Array.isArray(given) === Array.isArray(read)
  return given.length === 0 || read.length === 0 || given.some(Array.isArray) === read.some(Array.isArray)
}

/** The codec of the values that a column's conditions compare. */
export const plainCodecOf = (codec: Codec): Codec => (codec instanceof TypeCodec ? codec.plain : codec)
