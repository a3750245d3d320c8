import { controlsTransaction } from '../basics/sql-text.ts'
import { NO_PARAMETERS } from '../driver/driver.ts'
import { isBusy } from './errors.ts'
import type { Native } from './native.ts'

const NEEDS_NO_TRANSACTION = /^(?:pragma|vacuum|attach|detach|savepoint|release|rollback)\b/

/** Whether a script, as given by `normalizeStatements`, cannot be wrapped in a transaction. */
export const managesTransactions = (statements: readonly string[]): boolean =>
  statements.some((text) => controlsTransaction(text) || NEEDS_NO_TRANSACTION.test(text))

/**
 * Runs a script outside a transaction. A partly run script cannot be retried, so SQLite itself waits for locks here.
 */
export function runAsWritten(native: Native, sql: string, waitTimeoutMs: number): void {
  const [[previousTimeout]] = native.prepare({ sql: 'pragma busy_timeout', kind: 'read' })(NO_PARAMETERS).rows
  native.exec(`pragma busy_timeout = ${waitTimeoutMs}`)
  try {
    native.exec(sql)
  } catch (error) {
    // The busy code is removed, so that the pool does not retry the script.
    throw isBusy(error) ? new Error((error as Error).message, { cause: error }) : error
  } finally {
    native.exec(`pragma busy_timeout = ${previousTimeout}`)
  }
}
