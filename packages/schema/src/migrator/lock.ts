import { type Database, engineOf } from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'
import { adapterFor } from '../dialects/adapters.ts'

/**
 * Runs `fn` on one connection if the database keeps a journal, whose lock and undoing belong to that connection. On the
 * others, each transaction takes a connection for itself.
 */
export function withJournalConnection<T>(db: Database, fn: () => Promise<T>): Promise<T> {
  return adapterFor(db).executor.journal ? engineOf(db).withConnection(fn) : fn()
}

/** Gives `fn` the migration lock to acquire, and frees it afterwards. */
export function withMigrationLock<T>(db: Database, fn: (lock: MigrationLock) => Promise<T>): Promise<T> {
  return withJournalConnection(db, async () => {
    const lock = await adapterFor(db).createLock()
    try {
      return await fn(lock)
    } finally {
      await lock.close()
    }
  })
}
