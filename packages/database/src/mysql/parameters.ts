import { BoundedCache } from '../basics/bounded-cache.ts'
import { InvalidArgument, StatementInvalid } from '../basics/errors.ts'
import type { ServerInfo } from '../driver/driver.ts'
import type { Driver } from './driver.ts'
import { quoteText, replaceParameters } from './sql-text.ts'
import { type Parameter, toParameter } from './storage.ts'

// The server has one quota of prepared statements for all its clients: 16,382 by default.
const PREPARED_PER_CONNECTION = 100

const fitsIn64Bits = (value: bigint): boolean => value >= -(2n ** 63n) && value < 2n ** 64n

export const toParameters = (values: readonly unknown[]): Parameter[] =>
  values.map((value, at) => {
    const parameter = toParameter(value)
    const type = typeof parameter
    if (
      type === 'number' ? Number.isFinite(parameter) : type !== 'function' && type !== 'symbol' && type !== 'undefined'
    )
      return type === 'bigint' && !fitsIn64Bits(parameter as bigint) ? `${parameter}` : parameter
    throw new InvalidArgument(
      `Parameter ${at + 1} of the query is ${type === 'number' ? parameter : `a ${type}`}, which MySQL cannot hold. ` +
        'Pass another value, or null for NULL.',
    )
  })

function literal(value: Parameter): string {
  if (typeof value === 'string') return quoteText(value)
  return Buffer.isBuffer(value) ? `x'${value.toString('hex')}'` : `${value}`
}

/** The statement as one text, with its values written into it. */
export function withLiterals(sql: string, parameters: readonly Parameter[]): string {
  if (parameters.length === 0) return sql
  let marks = 0
  const text = replaceParameters(sql, (at) => (++marks > parameters.length ? '?' : literal(parameters[at])))
  if (marks === parameters.length) return text
  throw new InvalidArgument(
    `The query has ${parameters.length} values for ${marks} parameters. Keep values out of quotes and comments in the ` +
      'sql tag, and write a question mark only inside quotes.',
  )
}

/** Refuses a statement that the server would answer by closing the connection. */
export function checkSize(sql: string, text: string, values: readonly Parameter[], maxBytes: number): void {
  const sum = (sizeOf: (part: string | Buffer) => number): number => {
    let bytes = sizeOf(text) + 16
    for (const value of values) bytes += 12 + (typeof value === 'string' || Buffer.isBuffer(value) ? sizeOf(value) : 0)
    return bytes
  }
  if (sum(({ length }) => length * 3) < maxBytes) return
  const bytes = sum((part) => Buffer.byteLength(part))
  if (bytes < maxBytes) return
  throw new StatementInvalid(
    `The statement takes ${bytes} bytes, and the server's max_allowed_packet is ${maxBytes}, so it was not sent. ` +
      'Send less at a time, or raise that setting.',
    { sql, code: '1153' },
  )
}

/** A safe integer and a double convert into each other without loss, so they count as one type. */
function typeOf(value: Parameter): string | undefined {
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return 'number'
  return value === null ? undefined : typeof value
}

/** Before MySQL 8.4, a window function or a COLLATE in a prepared statement may get the values of its last run. */
const MAY_KEEP_OLD_VALUES = /\bover\s*\(|\bcollate\b/i

/** The statements that one connection keeps prepared. */
export class PreparedStatements {
  readonly #driver: Driver
  readonly #keepsOldValues: boolean
  /** For each statement, the types that its parameters have had. */
  readonly #statements: BoundedCache<{ sql: string; types: (string | undefined)[] }>

  constructor(driver: Driver, { product, version }: ServerInfo, unprepare: (sql: string) => void) {
    this.#driver = driver
    this.#keepsOldValues = product === 'mysql' && version[0] === 8 && version[1] < 4
    this.#statements = new BoundedCache(PREPARED_PER_CONNECTION, ({ sql }) => unprepare(sql))
  }

  /**
   * Gives the values to run a statement with. Once MySQL has seen a number for a parameter, it compares later texts as
   * numbers too, and 'other' would match 'secret'. So a statement is prepared again when a parameter changes its type.
   */
  bind(sql: string, parameters: readonly Parameter[]): unknown[] {
    if (this.#keepsOldValues && MAY_KEEP_OLD_VALUES.test(sql)) this.#statements.delete(sql)
    const { types } = this.#statements.get(sql) ?? this.#statements.set(sql, { sql, types: [] })
    for (let at = 0; at < parameters.length; at++) {
      const type = typeOf(parameters[at])
      types[at] ??= type
      if (type === undefined || types[at] === type) continue
      this.#statements.delete(sql)
      return this.bind(sql, parameters)
    }
    // mysql2 would send every number as a double, and the server would then compute in doubles.
    const { BIGINT } = this.#driver.TypedParameter
    return parameters.map((value) => {
      if (typeof value === 'bigint') return value < 2n ** 63n ? BIGINT(value) : BIGINT.unsigned(value)
      return Number.isSafeInteger(value) ? BIGINT(value as number) : value
    })
  }

  forgetAll(): void {
    this.#statements.clear()
  }
}
