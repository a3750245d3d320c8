import { type Database, type DialectName, engineOf } from '@joinery/database'
import type { Adapter, LockWait } from '../ddl/adapter.ts'
import { MysqlAdapter } from '../mysql/adapter.ts'
import { PostgresAdapter } from '../postgres/adapter.ts'
import { SqliteAdapter } from '../sqlite/adapter.ts'

const ADAPTERS: Record<DialectName, new (db: Database, onWait: (wait: LockWait) => void) => Adapter> = {
  mysql: MysqlAdapter,
  postgres: PostgresAdapter,
  sqlite: SqliteAdapter,
}

export function adapterFor(db: Database, onWait: (wait: LockWait) => void = () => {}): Adapter {
  return new ADAPTERS[engineOf(db).dialect.name](db, onWait)
}
