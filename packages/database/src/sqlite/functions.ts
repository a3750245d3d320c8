import type BetterSqlite from 'better-sqlite3'
import { isPlainObject } from '../arguments.ts'
import { addDecimals, type Decimal, formatDecimal, parseDecimal } from '../values/decimal.ts'

const ZERO: Decimal = { units: 0n, scale: 0 }

const sortKeys = (_key: string, value: unknown): unknown =>
  isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** What model queries need to give the answers that PostgreSQL gives. */
export function addFunctions(native: BetterSqlite.Database): void {
  const pure = { deterministic: true }
  // SQLite's lower() knows ASCII only.
  native.function('joinery_lower', pure, (text) => (text === null ? null : `${text}`.toLowerCase()))
  // Equal JSON may be stored with other spacing, or its keys in another order.
  native.function('joinery_json', pure, (text) =>
    text === null ? null : JSON.stringify(JSON.parse(`${text}`), sortKeys),
  )
  // Its sum() adds decimals as floats.
  native.aggregate('joinery_sum', {
    safeIntegers: true,
    start: (): unknown => ZERO,
    step: (total, value) => addDecimals(total as Decimal, parseDecimal(`${value}`) ?? ZERO),
    result: (total) => formatDecimal(total as Decimal),
  })
}
