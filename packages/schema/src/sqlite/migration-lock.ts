import { pathToFileURL } from 'node:url'
import { ConnectionError, connectDirectly, type Database, engineOf, isError } from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'

const lockedInMemory = new WeakSet<Database>()

/**
 * Uses the write lock of an empty database file beside the real one. The real database's lock cannot serve, because
 * each commit releases it. The operating system frees a file lock when its process dies, so the lock is never stale.
 */
export async function createLock(db: Database): Promise<MigrationLock> {
  const engine = engineOf(db)
  // An open transaction already has the only write lock, and waiting here could deadlock with a migrator that wants it.
  if (engine.inTransaction) return lock('the open transaction', async () => async () => {})

  const [{ file }] = await db.query<{ file: string }>("select file from pragma_database_list where name = 'main'")
  if (file === '') {
    return lock('the migration lock of the database in memory', async () => {
      if (lockedInMemory.has(db)) return undefined
      lockedInMemory.add(db)
      return async () => void lockedInMemory.delete(db)
    })
  }

  // The lock file is never deleted: a waiter that had opened it and a newcomer would then lock different files.
  const path = `${file}-migration-lock`
  return lock(`the lock on "${path}"`, async () => {
    let holder: Database | undefined
    try {
      const opened = await connectDirectly({
        url: pathToFileURL(path).href,
        driver: engineOf(db).settings.login.driver,
        pool: { waitTimeoutMs: 1 },
      })
      holder = opened
      const held = await engineOf(opened).begin({})
      return () => held.rollback().then(() => opened.close())
    } catch (error) {
      await holder?.close()
      if (error instanceof ConnectionError && isBusy(db, error)) return undefined
      throw error
    }
  })
}

function isBusy(db: Database, error: unknown): boolean {
  return isError(error) && (engineOf(db).dialect.isTransient(error) || isBusy(db, error.cause))
}

/** `take` returns the function that releases the lock, or undefined if another migrator holds it. */
function lock(description: string, take: () => Promise<(() => Promise<void>) | undefined>): MigrationLock {
  let release: (() => Promise<void>) | undefined
  return {
    description,
    async tryAcquire() {
      release = await take()
      return release !== undefined
    },
    confirm: async () => {},
    close: async () => release?.(),
  }
}
