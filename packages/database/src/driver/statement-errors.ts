import {
  CheckViolation,
  ConnectionError,
  InvalidForeignKey,
  NotNullViolation,
  RecordNotUnique,
  StatementInvalid,
  TransactionError,
} from '../basics/errors.ts'

export const RUN_AGAIN = 'Run the transaction again; db.transaction(fn, { retries: 3 }) does so by itself.'

const VIOLATIONS = {
  unique: [RecordNotUnique, 'Use a value that is not taken.'],
  uniquePair: [RecordNotUnique, 'Use a value that is not taken. To link a record only once, use add in place of push.'],
  foreignKey: [InvalidForeignKey, 'Point at a row that exists, or first remove the rows that point at this one.'],
  notNull: [NotNullViolation, 'Give the column a value, or a default in a migration.'],
  check: [CheckViolation, 'Change the values so that the constraint holds.'],
  missing: [StatementInvalid, 'Check the name, and whether migrations are pending (joinery status).'],
  readonly: [StatementInvalid, 'Check that the database can be written, and was not opened with readonly: true.'],
  transient: [StatementInvalid, RUN_AGAIN],
} as const

export type Violation = keyof typeof VIOLATIONS

/** Wraps a driver's error in the class that fits, with the next step. */
export function statementError(
  violation: Violation | undefined,
  cause: Error & { code?: string },
  sql: string,
  { code = cause.code, message = cause.message }: { code?: string; message?: string } = {},
): StatementInvalid {
  const excerpt = sql.length > 300 ? `${sql.slice(0, 300)}…` : sql
  const [Class, advice] = violation ? VIOLATIONS[violation] : [StatementInvalid, `Check the statement: ${excerpt}`]
  return new Class(`${message.replace(/\.$/, '')}. ${advice}`, { cause, sql, code })
}

export const endedEarlyError = (cause?: unknown): TransactionError =>
  new TransactionError(
    'The database ended this transaction early, after an error or a raw COMMIT or ROLLBACK, so it cannot go on. ' +
      'Let the first error leave the transaction, and run it again.',
    cause === undefined ? undefined : { cause },
  )

export function lostError(product: string, cause: Error, mayHaveCommitted: boolean): ConnectionError {
  const outcome = mayHaveCommitted
    ? 'The write may or may not have committed: check before you repeat it.'
    : 'An open transaction is rolled back, and the next query gets a new connection.'
  return new ConnectionError(`The connection to ${product} was lost: ${cause.message.replace(/\.$/, '')}. ${outcome}`, {
    cause,
    mayHaveCommitted,
  })
}

export const handedBackError = (): ConnectionError =>
  new ConnectionError('The connection was handed back before this statement ran. Await it.')
