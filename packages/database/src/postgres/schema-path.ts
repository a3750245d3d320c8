import { StatementInvalid } from '../basics/errors.ts'
import { controlsTransaction, quote } from '../basics/sql-text.ts'
import type { Statement } from '../driver/driver.ts'
import { normalizeStatements } from './normalize.ts'

/*
 * A statement of `db.withSchema` travels between two others, in one round trip. The first puts the schema in front of the
 * search path with a local setting, and the second takes it off again. Outside a transaction the second is not needed.
 * So between round trips a session always has its own path, whatever was rolled back and whoever gets the session next.
 */

/** The space before the comma tells Joinery's entry from one that a user's SQL has set since. */
const SEPARATOR = "' , '"
const PATH = "current_setting('search_path')"

const prepend = (schema: string, isLocal: boolean): string =>
  `set_config('search_path', ${schema} || ${SEPARATOR} || coalesce(nullif(btrim(${PATH}), ''), '""'), ${isLocal})`

// The server skips an entry of the path that does not exist or that the role may not use, and would then find the tables
// of `public`. The cast fails for the former, and `to_regclass` for the latter. The first value is the schema's OID.
const enterSql = (schema: string, isLocal: boolean): string =>
  `select ${schema}::text::regnamespace::oid, to_regclass(${schema} || '.joinery'), ${prepend(schema, isLocal)}`

// A user's SQL may have put entries of its own in front since, or have chosen a path without the schema.
function leaveSql(schema: string, isLocal: boolean): string {
  const entry = `${schema} || ${SEPARATOR}`
  const start = `strpos(${PATH}, ${entry})`
  const rest = `overlay(${PATH} placing '' from ${start} for length(${entry}))`
  return `select set_config('search_path', ${rest}, ${isLocal}) where ${start} > 0`
}

const silent = (sql: string): Statement => ({ sql, kind: 'read', silent: true })

/** Each of these takes the schema's quoted name as its parameter. */
export const ENTER = silent(enterSql('$1', true))
export const LEAVE = silent(leaveSql('$1', true))
/** The transaction may have dropped the schema since it used it. */
export const ENTER_FOR_COMMIT = silent(`select ${prepend('$1', true)}`)
/** A prepared statement that fails may be sent again, and the session would then keep a path that nobody takes off. */
export const ENTER_FOR_SESSION = { ...silent(enterSql('$1', false)), unprepared: true }
export const LEAVE_FOR_SESSION = silent(leaveSql('$1', false))

/** A script between `ENTER` and `LEAVE`. It takes no parameters, and may end in a comment. */
export function scriptInSchema(sql: string, schema: string): string {
  const name = `E'${quote(schema).replace(/['\\]/g, '$&$&')}'`
  return `${enterSql(name, true)}; ${sql}\n; ${leaveSql(name, true)}`
}

// These name no table. Some must come first in their transaction, run in a failed one, or run before the schema exists,
// and a savepoint would keep the path that it was made under.
const NEEDS_NO_PATH =
  /^(?:set(?!\s+constraints)|reset|discard|savepoint|release|rollback|(?:create|drop|alter)\s+(?:schema|database|tablespace|system))\b(?![\s\S]*\bcreate\b)/
const MAY_COMMIT = /^(?:call|do|vacuum|cluster|reindex)\b|\bconcurrently\b/

/** How a statement runs in its schema. A local setting ends at a commit, and so is not enough for one that `mayCommit`. */
export type SchemaUse = 'none' | 'local' | 'may commit' | 'controls transactions'

export function schemaUseOf({ schema, kind, control, sql }: Statement): SchemaUse {
  if (schema === undefined || control) return 'none'
  if (kind !== 'other') return 'local'
  const statements = normalizeStatements(sql)
  if (statements.every((text) => NEEDS_NO_PATH.test(text))) return 'none'
  if (statements.some((text) => controlsTransaction(text) || /^(?:savepoint|rollback)\b/.test(text)))
    return 'controls transactions'
  return statements.some((text) => MAY_COMMIT.test(text)) ? 'may commit' : 'local'
}

export const behindPoolerError = ({ sql, schema }: Statement, cause?: Error): StatementInvalid =>
  new StatementInvalid(
    `Behind a pooler, SQL for the schema "${schema}" must run within one transaction, and this cannot. Connect to the ` +
      'server directly, or run it without withSchema and name each table with its schema.',
    { sql, cause, code: '25001' },
  )

export const savepointInScriptError = ({ sql, schema }: Statement): StatementInvalid =>
  new StatementInvalid(
    `A script for the schema "${schema}" cannot have savepoints inside a transaction, since a rollback to one would ` +
      'change the search path. Use a nested db.transaction(…).',
    { sql, code: '25001' },
  )

export function problemWithSchemaName(name: string): string | undefined {
  // The server would cut a longer name short, and two tenants could then get one schema.
  if (Buffer.byteLength(name) > 63) return 'PostgreSQL takes 63 bytes at most'
  if (name === '$user') return "on a search path it means the current role's schema"
  return name.startsWith('pg_') || name === 'information_schema' ? "such a schema is the server's own" : undefined
}
