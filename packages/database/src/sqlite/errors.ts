import { ConnectionError, JoineryError } from '../basics/errors.ts'
import { isError, reasonOf } from '../basics/thrown.ts'
import { statementError, type Violation } from '../driver/statement-errors.ts'
import { namesIn } from './error-names.ts'

const VIOLATIONS: Record<string, Violation> = {
  SQLITE_CONSTRAINT_UNIQUE: 'unique',
  SQLITE_CONSTRAINT_PRIMARYKEY: 'unique',
  SQLITE_CONSTRAINT_ROWID: 'unique',
  SQLITE_CONSTRAINT_FOREIGNKEY: 'foreignKey',
  SQLITE_CONSTRAINT_NOTNULL: 'notNull',
  SQLITE_CONSTRAINT_CHECK: 'check',
  SQLITE_READONLY: 'readonly',
}

// A value of the wrong type for a STRICT table or for a rowid, and one that is too long for any column.
const BAD_VALUES = ['SQLITE_CONSTRAINT_DATATYPE', 'SQLITE_MISMATCH', 'SQLITE_TOOBIG']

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
  const code = codeOf(error)
  const names = namesIn(code, error.message, sql)
  const violation = /^no such (table|column)/.test(error.message) ? 'missing' : VIOLATIONS[code]
  const isPair = violation === 'unique' && (names.columns?.length ?? 0) > 1
  const refusesValue = BAD_VALUES.includes(code) || error.message === 'malformed JSON'
  return statementError(isPair ? 'uniquePair' : violation, error, sql, { ...names, refusesValue })
}

export function openError(cause: unknown, file: string): ConnectionError {
  const message =
    codeOf(cause) === 'SQLITE_NOTADB'
      ? `The file "${file}" is not a SQLite database. Check the path in the URL; the file was left as it is.`
      : `Cannot open the SQLite database "${file}": ${reasonOf(cause)}. Check that the path names a file that you may use.`
  return new ConnectionError(message, { cause })
}
