import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely'
import type { Dialect } from '../driver.ts'
import { loadDriver } from '../load-driver.ts'
import { readTable } from './catalog.ts'
import { isBusy } from './errors.ts'
import { BEGIN } from './handle.ts'
import { SqlitePool } from './pool.ts'
import { storage } from './storage.ts'

export async function loadSqlite(): Promise<Dialect> {
  const Driver = await loadDriver('better-sqlite3', 12, 'SQLite', async () => {
    const { default: loaded } = await import('better-sqlite3')
    // The compiled part loads with the first database, and an install that skipped its scripts lacks it.
    new loaded(':memory:').close()
    return loaded
  })
  return {
    name: 'sqlite',
    storage,
    errorsAbortTransactions: false,
    createPool: (url, host) => new SqlitePool(Driver, url, host),
    // A transaction that reads first and locks later fails at once when another process wrote in between.
    beginSql: () => BEGIN.sql,
    isTransient: isBusy,
    readTable,
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
  }
}
