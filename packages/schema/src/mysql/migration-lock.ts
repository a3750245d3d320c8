import { type Database, engineOf, MigrationError, TransactionError } from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'
import { lockId } from '../ddl/rails-lock-id.ts'
import { silentQuery } from '../ddl/silent-query.ts'

/**
 * Creates a named lock on the connection that the caller holds, and must run the migrations on. An ALTER goes on after
 * its client has gone, and only its own connection's lock lasts for as long as it does.
 */
export async function createLock(db: Database): Promise<MigrationLock> {
  if (engineOf(db).inTransaction) {
    throw new TransactionError(
      'Migrations cannot run inside a transaction or sandbox on MySQL or MariaDB, because a change of the schema ' +
        'would commit it. Migrate before it begins. Nothing was changed.',
    )
  }
  const ask = async <T>(expression: string): Promise<T> =>
    (await silentQuery<{ answer: T }>(db, `select ${expression} as answer`))[0].answer
  const database = await ask<string>('database()')
  const name = `'${lockId(database)}'`
  const description = `the named lock ${name} of the database "${database}"`
  return {
    description,
    tryAcquire: async () => (await ask(`get_lock(${name}, 0)`)) === 1,
    async confirm() {
      if ((await ask(`is_used_lock(${name}) = connection_id()`)) === 1) return
      throw new MigrationError(`This connection no longer holds ${description}. Migrate again.`)
    },
    async close() {
      // If the connection is lost, so is the lock.
      await ask(`release_lock(${name})`).catch(() => {})
    },
  }
}
