import { MysqlAdapter, MysqlIntrospector, MysqlQueryCompiler } from 'kysely'
import type { Dialect } from '../driver/driver.ts'
import { readTables } from './catalog.ts'
import { problemWithSchemaName } from './current-database.ts'
import { isAboutValue, isTransient, whyReplicaFailed } from './errors.ts'
import { MysqlPool } from './pool.ts'
import { beginSql, normalizeStatements, quote } from './sql-text.ts'
import { storage } from './storage.ts'

/** MySQL and MariaDB. */
export const mysql: Dialect = {
  name: 'mysql',
  storage,
  // Some errors do end a transaction, such as a deadlock. The connection then reports that it is in none.
  errorsAbortTransactions: false,
  transactionalDdl: false,
  quote,
  createPool: (url, host) => new MysqlPool(url, host),
  beginSql,
  isTransient,
  isAboutValue,
  whyReplicaFailed,
  normalizeStatements,
  readTables,
  problemWithSchemaName,
  createAdapter: () => new MysqlAdapter(),
  createQueryCompiler: () => new MysqlQueryCompiler(),
  createIntrospector: (kysely) => new MysqlIntrospector(kysely),
}
