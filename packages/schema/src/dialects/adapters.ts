import { type Database, type DialectName, engineOf, isPgliteUrl } from '@joinery/database'
import type { Adapter, LockWait } from '../ddl/adapter.ts'
import { MysqlAdapter } from '../mysql/adapter.ts'
import { PgliteAdapter } from '../pglite/adapter.ts'
import { PostgresAdapter } from '../postgres/adapter.ts'
import { SqliteAdapter } from '../sqlite/adapter.ts'

const ADAPTERS: Record<DialectName, new (db: Database, onWait: (wait: LockWait) => void) => Adapter> = {
  mysql: MysqlAdapter,
  postgres: PostgresAdapter,
  sqlite: SqliteAdapter,
}

export function adapterFor(db: Database, onWait: (wait: LockWait) => void = () => {}): Adapter {
  const { dialect, settings } = engineOf(db)
  return new (isPgliteUrl(settings.url) ? PgliteAdapter : ADAPTERS[dialect.name])(db, onWait)
}
