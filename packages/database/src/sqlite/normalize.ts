import { splitStatements } from '../basics/sql-text.ts'

// Unlike in PostgreSQL, a block comment does not nest, and may be left open.
const QUOTED = /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/g
const TRIGGER = /^(?:explain\s+(?:query\s+plan\s+)?)?create\s+(?:temp(?:orary)?\s+)?trigger\b/

export function normalizeStatements(sql: string): string[] {
  let parameters = 0
  const blanked = sql.replace(QUOTED, ' ').replace(/\?\d*|(?<![\w$\u0080-\uffff])[:@$]\w+/g, () => `$${++parameters}`)
  return splitStatements(blanked, TRIGGER)
}

const QUOTED_OR_PARAMETER = new RegExp(`${QUOTED.source}|\\?`, 'g')

/** Hides the parameters' values from the query planner, by a unary plus, which changes no value. */
export const hideParametersFromPlanner = (sql: string): string =>
  sql.replace(QUOTED_OR_PARAMETER, (part) => (part === '?' ? '+?' : part))
