import { ConnectionError, StatementInvalid, TransactionError } from '../basics/errors.ts'
import type { ReplicaFailure, ServerInfo } from '../driver/driver.ts'
import { statementError, type Violation } from '../driver/statement-errors.ts'
import { namesIn } from './error-names.ts'

/** The error's number is what tells it. mysql2 takes `code` from MySQL's list, and so misnames MariaDB's own errors. */
export type MysqlError = Error & { errno?: number; code?: string; sqlState?: string; syscall?: string; fatal?: boolean }

const DEADLOCK = 1213
const LOCK_WAIT_TIMEOUT = 1205

const NUMBERS: Partial<Record<Violation, readonly number[]>> = {
  unique: [1062, 1586],
  foreignKey: [1216, 1217, 1451, 1452],
  notNull: [1048, 1364],
  check: [3819, 4025],
  missing: [1049, 1054, 1146],
  readonly: [1290, 1792, 1836],
  // A deadlock of rows, one of named locks, and a row that changed after MariaDB's snapshot.
  transient: [DEADLOCK, 3058, 1020],
}

export const violationOf = ({ errno = 0 }: MysqlError): Violation | undefined =>
  (Object.keys(NUMBERS) as Violation[]).find((violation) => NUMBERS[violation]?.includes(errno))

export const isTransient = (error: unknown): boolean => violationOf(error as MysqlError) === 'transient'

/** Matches data exceptions (22), a subquery with several rows (21), and errors that a routine signals (45). */
export const isAboutValue = (error: unknown): boolean => /^(?:21|22|45)/.test((error as MysqlError).sqlState ?? '')

// These lack the SQLSTATE of a data exception: a bad enum label or number, a value that is not of the column's type or
// character set, and a row that is too large.
const BAD_VALUES = [1265, 1300, 1366, 1525, 3854, 3988, 1118]

const refusesValue = ({ errno = 0, sqlState = '', message }: MysqlError): boolean =>
  sqlState.startsWith('22') ||
  BAD_VALUES.includes(errno) ||
  // A column was compared with a text that its character set cannot hold.
  ([1267, 1270].includes(errno) && message.includes(',COERCIBLE)'))

// A new database, table, column, function or grant may not have reached the replica yet.
const PRIMARY_MAY_ANSWER = [1044, 1049, 1054, 1142, 1143, 1146, 1305, 1356, 1370, DEADLOCK]

export function whyReplicaFailed(code: string): ReplicaFailure | undefined {
  if (NUMBERS.readonly?.includes(Number(code))) return 'readonly'
  return PRIMARY_MAY_ANSWER.includes(Number(code)) ? 'needs primary' : undefined
}

/** The server is shutting down, has killed the session, or has found it idle for too long. */
export const endsSession = (error: MysqlError): boolean =>
  error.fatal === true || [1053, 1153, 1927, 3169].includes(error.errno ?? 0) || wasIdle(error)

export const wasIdle = (error: MysqlError): boolean => error.errno === 4031 && /inactivity/.test(error.message)

/** The server takes no more prepared statements, from any client, or cannot prepare this kind. */
export const cannotPrepare = ({ errno }: MysqlError): boolean => errno === 1461 || errno === 1295

export function translateError(error: MysqlError, sql: string, { product }: ServerInfo): StatementInvalid {
  // The server joins the values of a key with dashes.
  const violation = /^Duplicate entry '\d+-\d+'/.test(error.message) ? 'uniquePair' : violationOf(error)
  // As on the other databases, the message leaves out the value, which may be a secret. `cause` has it.
  const message = error.message.replace(/^Duplicate entry '.*' for key/s, 'Duplicate entry for key')
  return statementError(violation, error, sql, {
    code: `${error.errno}`,
    message,
    refusesValue: refusesValue(error),
    ...namesIn(error.errno, error.message, product),
  })
}

export const lockTimeoutError = (sql: string): StatementInvalid =>
  new StatementInvalid(
    'Lock wait timeout exceeded: another transaction is changing the same links or values. Keep transactions short, ' +
      'and try again.',
    { sql, code: `${LOCK_WAIT_TIMEOUT}` },
  )

export function implicitCommitError(statement: string): TransactionError {
  const command = /^\w+/.exec(statement)?.[0].toUpperCase()
  return new TransactionError(
    `${command} was not run, because MySQL would commit the surrounding transaction or sandbox first, and could never ` +
      `roll it back. Run it outside db.transaction and db.sandbox${command === 'TRUNCATE' ? ', or use DELETE' : ''}.`,
  )
}

function connectAdvice({ errno, code, message, syscall }: MysqlError): string {
  if (code === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED' || /CLEAR_PASSWORD/.test(code ?? '') || errno === 3159)
    return 'This login needs TLS: add ?ssl-mode=verify-identity to the URL, with ssl-ca if the authority is your own.'
  if (errno === 1045 || errno === 1698) return 'Check the user and the password.'
  if (errno === 1044) return "Check the database's name in the URL, and that the user has been granted rights in it."
  if (errno === 1049) return 'Create it with `joinery db create`, or check its name in the URL.'
  if (errno === 1040 || errno === 1203) return "Lower pool.max, or raise the server's max_connections."
  if (/plugin/i.test(message)) return 'Give the user a password of the usual kind: mysql2 does not have that plugin.'
  if (/ssl|tls|certificate/i.test(`${message} ${code}`) || syscall === 'open')
    return 'Check the ssl-mode and the certificate files in the URL.'
  return 'Check that the server is running, and the host and port in the URL.'
}

/** `location` is the host, port and database, with no credentials. */
export function connectError(cause: MysqlError, location: string): ConnectionError {
  // mysql2's own advice is about its options, which a user of Joinery does not pass.
  const reason = (cause.message || `${cause.code}`).replace(/\.(?: .*)?$/s, '')
  return new ConnectionError(`Cannot connect to MySQL at ${location}: ${reason}. ${connectAdvice(cause)}`, { cause })
}
