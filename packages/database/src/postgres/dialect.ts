import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely'
import type { Dialect } from '../driver.ts'
import { loadDriver } from '../load-driver.ts'
import { readTable } from './catalog.ts'
import { isTransient } from './errors.ts'
import { PostgresPool } from './pool.ts'
import { createStorage } from './storage.ts'

export async function loadPostgres(): Promise<Dialect> {
  const driver = await loadDriver('pg', 8, 'PostgreSQL', async () => (await import('pg')).default)
  return {
    name: 'postgres',
    storage: createStorage(driver.types),
    errorsAbortTransactions: true,
    createPool: (url, host) => new PostgresPool(driver, url, host),
    beginSql: (isolation) => (isolation ? `begin isolation level ${isolation}` : 'begin'),
    isTransient,
    readTable,
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (kysely) => new PostgresIntrospector(kysely),
  }
}
