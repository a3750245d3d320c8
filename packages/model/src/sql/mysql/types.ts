import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'

// MySQL never refuses to compare two types: it converts one of them, often to a double. So every value that comes from
// a parameter or from JSON is first given the type of the column that it will meet.

export const charsetOf = (collation: string): string => collation.split('_')[0]

/** Text in this collation, which then also decides any comparison that the text is in. */
export const inCollation = (text: Sql, collation: string): Sql =>
  sql`(convert(${text} using ${sql.raw(charsetOf(collation))}) collate ${sql.raw(collation)})`

/** The driver gives the column's values as Buffers. */
export const holdsBytes = ({ info }: Column): boolean =>
  info.kind === 'binary' || /^(?:geom|(?:multi)?(?:point|linestring|polygon))/.test(info.sqlType)

export const isSinglePrecision = ({ info }: Column): boolean => /^float\b/.test(info.sqlType)

/** The widest decimal type that holds the column's values, so that a value with more places is not rounded to one. */
function decimalType({ info: { precision = 0, scale = 0 } }: Column): string {
  return `decimal(65, ${Math.max(scale, Math.min(30, 65 - (precision - scale)))})`
}

export function typedParameter(parameter: Sql, column: Column): Sql {
  if (column.info.kind === 'decimal') return sql`cast(${parameter} as ${sql.raw(decimalType(column))})`
  // MySQL 9.6 loses midnight in a parameter that is cast to a time directly.
  if (column.info.kind === 'time') return sql`cast(concat(${parameter}) as time(6))`
  return isSinglePrecision(column) ? sql`cast(${parameter} as float)` : parameter
}

const PLAIN_TYPES: Partial<Record<string, string>> = {
  boolean: 'bigint',
  datetime: 'datetime(6)',
  date: 'date',
  time: 'time(6)',
}

/** The type that json_table declares for values of the column. */
export function itemType(column: Column): string {
  const { kind, sqlType, collation, limit, isUnsigned } = column.info
  if (kind === 'integer') return isUnsigned && /^bi/.test(sqlType) ? 'decimal(20, 0)' : 'bigint'
  if (kind === 'float') return isSinglePrecision(column) ? 'float' : 'double'
  if (kind === 'decimal') return decimalType(column)
  if (!collation || kind === 'json') return PLAIN_TYPES[kind] ?? 'longtext character set utf8mb4 collate utf8mb4_bin'
  // The servers can index and hash a varchar, and not a text.
  const type = /text$/.test(sqlType) ? 'longtext' : `varchar(${Math.max(limit ?? 0, 255)})`
  return `${type} character set ${charsetOf(collation)} collate ${collation}`
}

/** A column of json_table that has `itemType`, as a value of the column. */
export function fromItem(item: Sql, column: Column): Sql {
  if (holdsBytes(column)) return sql`unhex(${item})`
  return column.info.sqlType === 'uuid' ? sql`cast(${item} as uuid)` : item
}

/** A table of the items of a JSON array, with these definitions of columns. */
export const jsonTable = (array: Sql, columns: readonly string[]): Sql =>
  sql`json_table(${array}, '$[*]' columns (${sql.raw(columns.join(', '))}))`

const OUTSIDE_CHARSET: Partial<Record<string, RegExp>> = {
  latin1: /[^\p{ASCII}\x81\x8d\x8f\x90\x9d\xa0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/u,
  utf8mb3: /[\u{10000}-\u{10ffff}]/u,
}

/** The servers refuse to compare a column with a text that its character set cannot hold. */
export function mayBeOutsideCharset({ info: { collation } }: Column, value: unknown): boolean {
  if (!collation || typeof value !== 'string' || collation.startsWith('utf8mb4')) return false
  return (OUTSIDE_CHARSET[charsetOf(collation)] ?? /\P{ASCII}/u).test(value)
}
