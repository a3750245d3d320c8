import type BetterSqlite from 'better-sqlite3'
import { controlsTransaction, outline } from '../sql-text.ts'
import { isBusy } from './errors.ts'

const NEEDS_NO_TRANSACTION = /^(?:pragma|vacuum|attach|detach|savepoint|release|rollback)\b/

/** Runs a text of several statements: all or nothing, as PostgreSQL does, unless it manages transactions itself. */
export function runScript(native: BetterSqlite.Database, sql: string, waitTimeoutMs: number): void {
  if (outline(sql).some((text) => controlsTransaction(text) || NEEDS_NO_TRANSACTION.test(text))) {
    runAsWritten(native, sql, waitTimeoutMs)
  } else {
    native.transaction(() => native.exec(sql)).immediate()
  }
}

// Such a script cannot be started again once part of it has run, so here SQLite itself does the waiting.
function runAsWritten(native: BetterSqlite.Database, sql: string, waitTimeoutMs: number): void {
  const usual = native.pragma('busy_timeout', { simple: true })
  native.pragma(`busy_timeout = ${waitTimeoutMs}`)
  try {
    native.exec(sql)
  } catch (error) {
    // Without its code, the pool does not take the error for a wait.
    throw isBusy(error) ? new Error((error as Error).message, { cause: error }) : error
  } finally {
    native.pragma(`busy_timeout = ${usual}`)
  }
}
