import type BetterSqlite from 'better-sqlite3'
import { isPlainObject } from '../arguments.ts'
import { addDecimals, type Decimal, formatDecimal, parseDecimal } from '../values/decimal.ts'
import { formatInstant, readInstant } from '../values/time.ts'

const ZERO: Decimal = { units: 0n, scale: 0 }

const sortKeys = (_key: string, value: unknown): unknown =>
  isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** A stored instant in Rails' form, with its microseconds. Anything else stays as it is. */
function regularDatetime(stored: unknown): unknown {
  const time = typeof stored === 'string' ? readInstant(stored) : Number.NaN
  if (Number.isNaN(time)) return stored
  const fraction = (/\.(\d{1,6})/.exec(stored as string)?.[1] ?? '').padEnd(6, '0')
  return `${formatInstant(time).slice(0, 19)}${fraction === '000000' ? '' : `.${fraction}`}`
}

const regularTime = (stored: unknown): unknown =>
  typeof stored === 'string' ? regularDatetime(`2000-01-01 ${stored.replace(/^\d{4}-\d\d-\d\d[ T]/, '')}`) : stored

/** What model queries need to give the answers that PostgreSQL gives. */
export function addFunctions(native: BetterSqlite.Database): void {
  const pure = { deterministic: true }
  // SQLite's lower() knows ASCII only.
  native.function('joinery_lower', pure, (text) => (text === null ? null : `${text}`.toLowerCase()))
  // Equal JSON may be stored with other spacing, or its keys in another order.
  native.function('joinery_json', pure, (text) =>
    text === null ? null : JSON.stringify(JSON.parse(`${text}`), sortKeys),
  )
  native.function('joinery_datetime', pure, regularDatetime)
  native.function('joinery_time', pure, regularTime)
  // Its sum() adds decimals as floats.
  native.aggregate('joinery_sum', {
    safeIntegers: true,
    start: (): unknown => ZERO,
    step: (total, value) => addDecimals(total as Decimal, parseDecimal(`${value}`) ?? ZERO),
    result: (total) => formatDecimal(total as Decimal),
  })
}
