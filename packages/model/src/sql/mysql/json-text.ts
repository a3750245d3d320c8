import { shortestFloat } from '@joinery/database'
import { sql } from 'kysely'
import type { Column } from '../../mapping/table.ts'
import type { Sql } from '../../query/query.ts'
import type { ValueDialect } from '../dialect.ts'
import { holdsBytes, isSinglePrecision } from './types.ts'

// Nested rows are written as JSON by joining texts. The servers' own functions will not do: MySQL's json_arrayagg has no
// order, and MariaDB forgets that a text is JSON once it has left a subquery.

/** Raw SQL has no column to tell its type. */
export const isOfUnknownType = ({ info, table }: Column): boolean => info.kind === 'other' && !info.sqlType && !table

const quoted = (value: Sql): Sql => sql`json_quote(convert(${value} using utf8mb4))`
const orNull = (json: Sql): Sql => sql`ifnull(${json}, 'null')`

/** As text, a double gets about 22 characters: MySQL rounds it to fit, and MariaDB cuts it in a temporary table. */
const withEveryDigit = (double: Sql): Sql => sql`cast(json_extract(json_array(${double}), '$[0]') as char(40))`

function jsonOf(value: Sql, column: Column): Sql {
  const { info, codec } = column
  // json_array spells a value by its type. The sum has that type without computing the value again, and shows whether
  // the type is a decimal, since only then does it have a fraction.
  if (isOfUnknownType(column))
    return quoted(sql`json_array(concat(ifnull(1, ${value}) + 1000000000000000000000), ${value})`)
  if (holdsBytes(column)) return quoted(sql`hex(${value})`)
  // Adding zero makes a number of a BIT, drops the padding of ZEROFILL, and shows every digit of a FLOAT.
  if (info.kind === 'float') return withEveryDigit(sql`${value} + 0e0`)
  if (codec.bigint || info.kind === 'decimal') return quoted(sql`${value} + 0`)
  return info.kind === 'integer' || info.kind === 'boolean' ? sql`${value} + 0` : quoted(value)
}

/** A value of unknown type, as the driver would have returned it. */
function fromUnknownType(array: string): unknown {
  const text = array.slice(array.indexOf(',') + 1, -1).trim()
  if (/^[[{]/.test(text) || (/^\["10+1\./.test(array) && text !== 'null')) return text
  const item = JSON.parse(text)
  if (typeof item === 'boolean') return Number(item)
  if (/^-?\d+$/.test(text) && !Number.isSafeInteger(item)) return BigInt(text)
  const bytes = /^"base64:type\d+:/.exec(text)
  return bytes ? Buffer.from(item.slice(bytes[0].length - 1), 'base64') : item
}

const fromSingle = (value: number | null): number | null => (value === null ? null : shortestFloat(value))
const fromHex = (hex: string | null): Buffer | null => (hex === null ? null : Buffer.from(hex, 'hex'))

/** An aggregate of JSON texts, as an array. It is NULL for no rows. `clauses` may have an ORDER BY and a LIMIT. */
export const aggregatedArray = (item: Sql, clauses: Sql = sql``): Sql =>
  sql`concat('[', group_concat(${item}${clauses}), ']')`

export const JSON_TEXT: Pick<ValueDialect, 'toJson' | 'fromJson' | 'jsonArray' | 'asJson'> = {
  toJson: (value, column) => orNull(jsonOf(value, column)),
  fromJson(column) {
    if (isOfUnknownType(column)) return fromUnknownType
    return holdsBytes(column) ? fromHex : isSinglePrecision(column) ? fromSingle : undefined
  },
  jsonArray: (items) => sql`concat('[', ${sql.join(items, sql`, ',', `)}, ']')`,
  asJson: orNull,
}
