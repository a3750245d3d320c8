import { ConnectionError, JoineryError } from '../basics/errors.ts'
import { isError, reasonOf } from '../basics/thrown.ts'
import { statementError, type Violation } from '../driver/statement-errors.ts'

const VIOLATIONS: Record<string, Violation> = {
  SQLITE_CONSTRAINT_UNIQUE: 'unique',
  SQLITE_CONSTRAINT_PRIMARYKEY: 'unique',
  SQLITE_CONSTRAINT_ROWID: 'unique',
  SQLITE_CONSTRAINT_FOREIGNKEY: 'foreignKey',
  SQLITE_CONSTRAINT_NOTNULL: 'notNull',
  SQLITE_CONSTRAINT_CHECK: 'check',
  SQLITE_READONLY: 'readonly',
}

export function codeOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'code' in error ? `${error.code}` : ''
}

export const isBusy = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_BUSY')

export function translateError(thrown: unknown, sql: string): JoineryError {
  // One of Joinery's own SQL functions threw this error.
  if (thrown instanceof JoineryError) return thrown
  const error = isError(thrown) ? thrown : new Error(`${thrown}`)
  // ON DELETE RESTRICT fails with the code of a trigger.
  if (error.message === 'FOREIGN KEY constraint failed') return statementError('foreignKey', error, sql)
  if (/^UNIQUE constraint failed: .*, /.test(error.message)) return statementError('uniquePair', error, sql)
  return statementError(
    /^no such (table|column)/.test(error.message) ? 'missing' : VIOLATIONS[codeOf(error)],
    error,
    sql,
  )
}

export function openError(cause: unknown, file: string): ConnectionError {
  const message =
    codeOf(cause) === 'SQLITE_NOTADB'
      ? `The file "${file}" is not a SQLite database. Check the path in the URL; the file was left as it is.`
      : `Cannot open the SQLite database "${file}": ${reasonOf(cause)}. Check that the path names a file that you may use.`
  return new ConnectionError(message, { cause })
}
