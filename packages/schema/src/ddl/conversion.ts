import { StatementInvalid, show, type ValueKind } from '@joinery/database'
import { kindOf, type TargetColumn } from './literals.ts'

// What both databases need to know about a change of type.

const NUMBERS: readonly ValueKind[] = ['integer', 'float', 'decimal']
const IMPLICIT_CASTS: Partial<Record<ValueKind, readonly ValueKind[]>> = {
  integer: NUMBERS,
  float: NUMBERS,
  decimal: NUMBERS,
  datetime: ['date', 'time'],
  date: ['datetime'],
}

/**
 * Whether PostgreSQL converts between the types without USING. If so, it also converts the default, and ignores `using`
 * for that.
 */
export function hasImplicitCast(from: TargetColumn, to: TargetColumn): boolean {
  const [before, after] = [kindOf(from.type), kindOf(to.type)]
  if (after === 'string' && !to.array) return true
  if (Boolean(from.array) !== Boolean(to.array)) return false
  if (after === 'other') return from.type === to.type
  return after === 'string' || before === after || (IMPLICIT_CASTS[before]?.includes(after) ?? false)
}

/** Whether a default, as either database prints it, is one value and not an expression. */
export const isConstant = (sql: string): boolean =>
  /^\(?(x?'([^']|'')*'|"[^"]*"|[-+]?[\d.]+(e[-+]?\d+)?|true|false|null)\)?(::[^']+)?$/i.test(sql)

export const unconvertibleDefaultError = (column: string, sql: string, cause?: unknown): StatementInvalid =>
  new StatementInvalid(
    `The default of ${show(column)}, ${sql}, cannot be converted to the new type. Pass the new default as { default }, or null for none.`,
    { cause },
  )
