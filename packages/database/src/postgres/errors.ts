import {
  ConnectionError,
  type JoineryError,
  RecordNotSaved,
  RecordNotUnique,
  StatementInvalid,
  TransactionError,
} from '../basics/errors.ts'
import { quote } from '../basics/sql-text.ts'
import type { ReplicaFailure, Statement } from '../driver/driver.ts'
import { statementError, type Violation } from '../driver/statement-errors.ts'
import { type ErrorFields, namesIn } from './error-names.ts'

export type PostgresError = Error &
  ErrorFields & { routine?: string; syscall?: string; schema?: string; dataType?: string }

// Errors that a prepared statement gave only because a column has changed since.
const outdated = new WeakSet<Error>()

const VIOLATIONS: Record<string, Violation> = {
  '23503': 'foreignKey',
  // PostgreSQL 18 gives ON DELETE RESTRICT a code of its own.
  '23001': 'foreignKey',
  '23502': 'notNull',
  '23514': 'check',
  '42P01': 'missing',
  '42703': 'missing',
  '3F000': 'missing',
  '25006': 'readonly',
}

// The SQLSTATE classes that come from the session's state, from waiting, or from the server's resources.
const NOT_THE_STATEMENTS_FAULT = /^(?:08|25|26|40|53|55|57|58)/

/**
 * Tells whether an error in binding a prepared statement means that the schema has changed since it was prepared. A
 * prepared statement keeps the types of its result and its parameters, even types that have been dropped. The answer is
 * `maybe` for a value that does not fit its parameter, since the value may simply be wrong.
 */
export function classifyOutdated(error: PostgresError): 'yes' | 'maybe' | 'no' {
  const { code = '', routine } = error
  const resultChanged = code === '0A000' && routine === 'RevalidateCachedQuery'
  if (!resultChanged && !['42883', '42804', 'XX000'].includes(code))
    return NOT_THE_STATEMENTS_FAULT.test(code) ? 'no' : 'maybe'
  outdated.add(error)
  return 'yes'
}

export const needsOwnTransaction = (error: PostgresError | undefined): boolean =>
  error?.code === '25001' || error?.code === '2D000'

export const isUnknownStatement = (error: PostgresError): boolean => error.code === '26000' || error.code === '42P05'

export function isTransient(error: unknown): boolean {
  const failure = error as PostgresError
  return failure.code === '40001' || failure.code === '40P01' || outdated.has(failure)
}

/** Matches data exceptions (22), a subquery with several rows (21), and errors that a function raises (P0). */
export const isAboutValue = (error: unknown): boolean => /^(?:21|22|P0)/.test((error as PostgresError).code ?? '')

/**
 * Matches data exceptions (22) other than an exhausted sequence, a row or an index entry that is too large (54000), an
 * exclusion constraint, and the constraints of a domain.
 */
const refusesValue = ({ code = '', dataType }: PostgresError): boolean =>
  /^(?:22(?!00H)|54000|23P01)/.test(code) || (code.startsWith('23') && dataType !== undefined)

// A standby cancels a read that holds up replay (40), and has neither unlogged tables nor the functions that need a
// primary (0A, 55). A new table, column, function, type, grant (42), schema (3F) or enum label (22P02) may not have
// reached the standby yet.
const PRIMARY_MAY_ANSWER = /^(?:40|0A|55000|42|3F|22P02)/

export const whyReplicaFailed = (code: string): ReplicaFailure | undefined =>
  code === '25006' ? 'readonly' : PRIMARY_MAY_ANSWER.test(code) ? 'needs primary' : undefined

export function abortedError(cause: unknown): TransactionError {
  const first = cause instanceof Error ? ` (${cause.message})` : ''
  return new TransactionError(
    `A statement in this transaction failed${first}, so PostgreSQL keeps none of its work. To go on after an error, ` +
      'run the statement in a nested db.transaction(…), and catch the error outside that.',
    { cause },
  )
}

export function translateError(error: PostgresError, { sql, raw }: Statement): JoineryError {
  if (!raw && error.code === '42501' && error.routine === 'ExecWithCheckOptions') {
    return new RecordNotSaved(`${error.message}, so nothing was stored. Check the row against the policy.`, {
      cause: error,
    })
  }
  if (isUnknownStatement(error)) {
    return new StatementInvalid(
      `${error.message}. A pooler that Joinery has not noticed may be moving it between sessions, where prepared ` +
        'statements do not follow. Add ?pgbouncer=true to the URL, or connect with { url, prepare: false }.',
      { cause: error, sql, code: error.code },
    )
  }
  if (error.code === '23505') return uniqueError(error, sql)
  const violation = isTransient(error) ? 'transient' : VIOLATIONS[error.code ?? '']
  return statementError(violation, error, sql, { ...namesIn(error), refusesValue: refusesValue(error) })
}

function uniqueError(error: PostgresError, sql: string): JoineryError {
  const [, columns = '', values = ''] = /\((.*?)\)=\((.*)\)/s.exec(error.detail ?? '') ?? []
  const column = columns.replace(/^"(.*)"$/s, '$1').replaceAll('""', '"')
  const given = /^\s*insert\s+into\s+(?:"[^"]*"|[^("])*?(?:\(([^)]*)\)|default\s+values)/i.exec(sql)
  const omitted = given && !(given[1] ?? '').split(',').some((name) => [quote(column), column].includes(name.trim()))
  if (!omitted || !error.constraint?.endsWith('_pkey') || !/^\d+$/.test(values)) {
    return statementError(columns.includes(', ') ? 'uniquePair' : 'unique', error, sql, namesIn(error))
  }
  const plain = (name = ''): string => (/^[a-z_]\w*$/.test(name) && name === name.toLowerCase() ? name : quote(name))
  const text = (name: string): string => `'${name.replaceAll("'", "''")}'`
  const table = error.schema === 'public' ? plain(error.table) : `${plain(error.schema)}.${plain(error.table)}`
  return new RecordNotUnique(
    `${error.message}. The sequence of ${table}.${columns} (as a rule ${error.table}_${column}_seq) is behind the ids in ` +
      'the table, as it is after rows were inserted with ids of their own. Move it on: ' +
      `select setval(pg_get_serial_sequence(${text(table)}, ${text(column)}), max(${columns})) from ${table}`,
    { cause: error, sql, code: error.code, ...namesIn(error) },
  )
}

/** `location` is the host, port and database, with no credentials. */
export function connectError(cause: PostgresError, location: string): ConnectionError {
  const code = cause.code ?? ''
  const advice =
    code.startsWith('28') || /password/i.test(cause.message)
      ? 'Check the user and the password.'
      : code === '3D000'
        ? 'Create it with `joinery db create`, or check its name in the URL.'
        : /ssl|tls|certificate|channel_binding/i.test(`${cause.message} ${code}`) || cause.syscall === 'open'
          ? 'Check the sslmode and the certificate files in the URL.'
          : 'Check that the server is running, and the host and port in the URL.'
  return new ConnectionError(`Cannot connect to PostgreSQL at ${location}: ${cause.message || code}. ${advice}`, {
    cause,
  })
}
