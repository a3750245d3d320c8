import { ConnectionError, type JoineryError, StatementInvalid, TransactionError } from '../errors.ts'
import { statementError, type Violation } from '../statement-errors.ts'

export type PostgresError = Error & { code?: string; routine?: string; syscall?: string }

// Errors that a prepared statement gave only because a column has changed since.
const outdated = new WeakSet<Error>()

const VIOLATIONS: Record<string, Violation> = {
  '23505': 'unique',
  '23503': 'foreignKey',
  // PostgreSQL 18 gives ON DELETE RESTRICT a code of its own.
  '23001': 'foreignKey',
  '23502': 'notNull',
  '23514': 'check',
  '42P01': 'missing',
  '42703': 'missing',
}

/**
 * Judges an error from binding a statement that the server had accepted before. Such a statement keeps the types of
 * its result and of its parameters. A value that does not fit its parameter may also be simply wrong.
 */
export function judgeOutdated(error: PostgresError): 'yes' | 'maybe' | 'no' {
  const resultChanged = error.code === '0A000' && error.routine === 'RevalidateCachedQuery'
  if (!resultChanged && error.code !== '42883' && error.code !== '42804') {
    return error.code === '22003' || error.code === '22P02' ? 'maybe' : 'no'
  }
  outdated.add(error)
  return 'yes'
}

export const isUnknownStatement = (error: PostgresError): boolean => error.code === '26000' || error.code === '42P05'

export function isTransient(error: unknown): boolean {
  const failure = error as PostgresError
  return failure.code === '40001' || failure.code === '40P01' || outdated.has(failure)
}

export function abortedError(cause: unknown): TransactionError {
  const first = cause instanceof Error ? ` (${cause.message})` : ''
  return new TransactionError(
    `A statement in this transaction failed${first}, so PostgreSQL keeps none of its work. To go on after an error, ` +
      'run the statement in a nested db.transaction(…), and catch the error outside that.',
    { cause },
  )
}

export function translate(error: PostgresError, sql: string): JoineryError {
  if (isUnknownStatement(error)) {
    return new StatementInvalid(
      `${error.message}. A pooler such as PgBouncer in transaction mode moves a client between sessions, and prepared ` +
        'statements do not follow. Connect with { url, prepare: false }.',
      { cause: error, sql, code: error.code },
    )
  }
  return statementError(isTransient(error) ? 'transient' : VIOLATIONS[error.code ?? ''], error, sql)
}

export function lostError(cause: PostgresError, mayHaveCommitted: boolean): ConnectionError {
  const outcome = mayHaveCommitted
    ? 'The write may or may not have committed: check before you repeat it.'
    : 'An open transaction is rolled back, and the next query gets a new connection.'
  return new ConnectionError(`The connection to PostgreSQL was lost: ${cause.message}. ${outcome}`, {
    cause,
    mayHaveCommitted,
  })
}

/** `place` is the host, port and database, with no credentials. */
export function connectError(cause: PostgresError, place: string, waitTimeoutMs: number): ConnectionError {
  if (cause.message === 'timeout exceeded when trying to connect') {
    return new ConnectionError(
      `Waited ${waitTimeoutMs} ms for a free connection to ${place}, but the whole pool stayed in use. ` +
        'Keep transactions short, or raise pool.max or pool.waitTimeoutMs.',
      { cause },
    )
  }
  const code = cause.code ?? ''
  const advice =
    code.startsWith('28') || /password/i.test(cause.message)
      ? 'Check the user and the password in the URL.'
      : code === '3D000'
        ? 'Create it with `joinery db create`, or check its name in the URL.'
        : /ssl|certificate/i.test(`${cause.message} ${code}`) || cause.syscall === 'open'
          ? 'Check the sslmode and the certificate files in the URL.'
          : 'Check that the server is running, and the host and port in the URL.'
  return new ConnectionError(`Cannot connect to PostgreSQL at ${place}: ${cause.message || code}. ${advice}`, { cause })
}
