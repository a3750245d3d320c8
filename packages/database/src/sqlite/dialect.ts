import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely'
import { andThen } from '../basics/awaitable.ts'
import { quote } from '../basics/sql-text.ts'
import type { Dialect, Executor } from '../driver/driver.ts'
import { readTable } from './catalog.ts'
import { codeOf, isBusy } from './errors.ts'
import { BEGIN } from './handle.ts'
import { normalizeStatements } from './normalize.ts'
import { SqlitePool } from './pool.ts'
import { storage } from './storage.ts'

export const sqlite: Dialect = {
  name: 'sqlite',
  storage,
  errorsAbortTransactions: false,
  transactionalDdl: true,
  quote,
  createPool: (url, host) => new SqlitePool(url, host),
  // BEGIN IMMEDIATE: a transaction that reads first and locks later fails at once if another process wrote in between.
  beginSql: () => BEGIN.sql,
  isTransient: isBusy,
  // SQLite has one code for every error in an expression.
  isAboutValue: (error) => codeOf(error) === 'SQLITE_ERROR',
  normalizeStatements,
  // The catalog's statements are sent as reads, so that they do not wait for another caller's transaction.
  readTables(name, _others, executor) {
    const execute: Executor['execute'] = (statement, parameters) =>
      executor.execute({ ...statement, kind: 'read' }, parameters)
    return andThen(readTable(name, { execute }), (table) => (table ? [table] : []))
  },
  // Kysely 0.29 would let one caller in at a time, and a query inside its own transaction would then wait for ever.
  createAdapter: () => Object.defineProperty(new SqliteAdapter(), 'supportsMultipleConnections', { value: true }),
  createQueryCompiler: () => new SqliteQueryCompiler(),
  createIntrospector: (kysely) => new SqliteIntrospector(kysely),
}
