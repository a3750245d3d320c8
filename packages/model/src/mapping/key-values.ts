import { formatDecimal, InvalidArgument, parseDecimal } from '@joinery/database'
import { normalized } from './codecs.ts'
import type { Column } from './table.ts'

// The two ends of a link may have different types. A key then has another value at each end, or none at one of them.

export const isNumeric = ({ info: { kind } }: Column): boolean =>
  kind === 'integer' || kind === 'float' || kind === 'decimal'

/** A column with no declared type holds numbers and text side by side. So does one that a SQLite view computes. */
export const isUntyped = ({ info }: Column): boolean => info.kind === 'other' && info.sqlType === ''

/** The texts in which programs write a number of this column: 1, 1.0, and with a decimal's places. */
export function numberTexts(value: unknown, { info }: Column): string[] {
  const decimal = parseDecimal(`${value}`)
  return [...new Set([`${value}`, ...(decimal ? [formatDecimal(decimal, 1), formatDecimal(decimal, info.scale)] : [])])]
}

/**
 * Converts a value of the column `from` for the column `to`, or returns null if no value there equals it. `key` is the
 * referenced one of the two. With `'to store'`, the result must also convert back to this value and to no other.
 */
export function keyIn(to: Column, from: Column, key: Column, given: unknown, purpose?: 'to store'): unknown {
  const toStore = purpose === 'to store'
  const value = convertedKey(to, from, key, given, toStore)
  // A foreign key that its `normalize` would rewrite would point at another row.
  return toStore && normalized(to.codec, value) !== value ? null : value
}

function convertedKey(to: Column, from: Column, key: Column, given: unknown, toStore: boolean): unknown {
  const [kind, wanted] = [from.info.kind, to.info.kind]
  if (given === null || (kind === 'integer' && wanted === 'integer')) return to.codec.cast(given)
  // Casting would respell a UUID that another program wrote.
  if (kind === 'uuid' && wanted === 'uuid' && from === key && !toStore) return given
  // SQLite converts neither side where a table's untyped column meets a text column.
  if (isUntyped(from) && !from.table?.isView && wanted === 'string' && typeof given !== 'string') return null
  try {
    if (isNumeric(from) && !isNumeric(to)) {
      const text = `${from.codec.cast(given)}`
      return to.codec.cast(isUntyped(to) && `${Number(text)}` === text ? Number(text) : text)
    }
    const value = from.info.isPadded ? `${given}`.replace(/ +$/, '') : given
    const cast = to.codec.cast(value)
    if (toStore && wanted === 'decimal') to.codec.fit(cast)
    return isRounded(cast, to) || (kind === 'string' && isRespelled(`${value}`, cast, to, key, toStore)) ? null : cast
  } catch (error) {
    if (error instanceof InvalidArgument) return null
    throw error
  }
}

/** Whether PostgreSQL's `real` would round this whole number to a different one. */
const isRounded = (value: unknown, { info }: Column): boolean =>
  info.kind === 'float' &&
  info.mayAlterValue === true &&
  Number.isInteger(value) &&
  Math.fround(Number(value)) !== value

/** Whether the cast has turned a text into a different key, as it does with '01' or a UUID in capitals. */
function isRespelled(text: string, cast: unknown, to: Column, key: Column, toStore: boolean): boolean {
  if (to.info.kind === 'uuid')
    return to !== key && cast !== text && (!key.info.inexactCollation || key.info.isPadded === true)
  // SQLite, whose columns have `formats`, reads any text as a number when it compares the two.
  if (!isNumeric(to) || (to.info.formats && !toStore)) return false
  return to.info.kind === 'decimal' ? !numberTexts(cast, to).includes(text) : `${cast}` !== text
}

/** For sorting keys of one type: numbers by their size, and text by its code units. */
export const compareKeys = (a: unknown, b: unknown): number =>
  Number((a as string) > (b as string)) - Number((a as string) < (b as string))
