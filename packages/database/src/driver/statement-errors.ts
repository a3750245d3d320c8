import {
  CheckViolation,
  ConnectionError,
  InvalidForeignKey,
  NotNullViolation,
  RecordNotUnique,
  StatementInvalid,
  TransactionError,
} from '../basics/errors.ts'
import type { TableFacts } from '../values/catalog-types.ts'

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

/** What a database's error says of where it happened. */
export type ErrorNames = Partial<Pick<StatementInvalid, 'table' | 'constraint' | 'columns'>>

interface ErrorDetails extends ErrorNames {
  readonly code?: string
  readonly message?: string
  readonly refusesValue?: boolean
}

const valueErrors = new WeakSet<StatementInvalid>()

/** Wraps a driver's error in the class that fits, with the next step. */
export function statementError(
  violation: Violation | undefined,
  cause: Error & { code?: string },
  sql: string,
  { code = cause.code, message = cause.message, refusesValue, ...names }: ErrorDetails = {},
): StatementInvalid {
  const excerpt = sql.length > 300 ? `${sql.slice(0, 300)}…` : sql
  const [Class, advice] = violation ? VIOLATIONS[violation] : [StatementInvalid, `Check the statement: ${excerpt}`]
  const error = new Class(`${message.replace(/\.$/, '')}. ${advice}`, { cause, sql, code, ...names })
  if (refusesValue) valueErrors.add(error)
  return error
}

/**
 * Whether the database refused a value: one that is too long, out of range, not of the column's type or character set,
 * too large for an index, or against a domain or an exclusion constraint. A table's other constraints have classes.
 */
export const isValueError = (error: unknown): error is StatementInvalid => valueErrors.has(error as StatementInvalid)

/**
 * The columns of `table` that an error is about: those that it names, or else those of the constraint that it names.
 * Undefined if that is unknown, or if the error is about another table, such as one that a trigger writes.
 */
export function columnsOf(error: ErrorNames, table: TableFacts): readonly string[] | undefined {
  const name = error.table?.toLowerCase()
  const isSameTable = name === undefined || `.${table.name.toLowerCase()}`.endsWith(`.${name}`)
  // A write to a view or a partitioned table fails in the table that holds the row.
  if (!isSameTable && !table.isView && !table.isPartitioned) return undefined
  if (error.columns?.every((column) => table.columns.some((each) => each.name === column))) return error.columns
  const constraints = table.constraints?.filter((constraint) => constraint.name === error.constraint) ?? []
  const columns = new Set(constraints.flatMap((constraint) => constraint.columns))
  return columns.size > 0 ? [...columns] : undefined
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
