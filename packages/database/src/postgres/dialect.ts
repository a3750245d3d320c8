import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely'
import { quote } from '../basics/sql-text.ts'
import type { Dialect } from '../driver/driver.ts'
import { readTables } from './catalog.ts'
import { isAboutValue, isTransient, whyReplicaFailed } from './errors.ts'
import { joinTransaction } from './joining.ts'
import { normalizeStatements } from './normalize.ts'
import { PostgresPool } from './pool.ts'
import { problemWithSchemaName } from './schema-path.ts'
import { storage } from './storage.ts'

export const postgres: Dialect = {
  name: 'postgres',
  storage,
  errorsAbortTransactions: true,
  transactionalDdl: true,
  quote,
  createPool: (url, host) => new PostgresPool(url, host),
  beginSql: (isolation) => (isolation ? `begin isolation level ${isolation}` : 'begin'),
  isTransient,
  isAboutValue,
  whyReplicaFailed,
  normalizeStatements,
  readTables: (name, others, reader) => readTables([...new Set([name, ...others()])], reader),
  problemWithSchemaName,
  joinTransaction,
  createAdapter: () => new PostgresAdapter(),
  createQueryCompiler: () => new PostgresQueryCompiler(),
  createIntrospector: (kysely) => new PostgresIntrospector(kysely),
}
