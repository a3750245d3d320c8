import { type Database, type DialectName, engineOf } from '@joinery/database'
import type { Adapter } from './adapter.ts'
import { PostgresAdapter } from './postgres/adapter.ts'
import { SqliteAdapter } from './sqlite/adapter.ts'

const ADAPTERS: Record<DialectName, new (db: Database) => Adapter> = {
  postgres: PostgresAdapter,
  sqlite: SqliteAdapter,
}

export function adapterFor(db: Database): Adapter {
  return new ADAPTERS[engineOf(db).dialect.name](db)
}
