import { pathToFileURL } from 'node:url'
import { ConnectionError, connectDirectly, type Database, engineOf, isError } from '@joinery/database'
import type { MigrationLock } from '../ddl/adapter.ts'

const lockedInMemory = new WeakSet<Database>()

/**
 * The write lock of an empty database beside the real one. The real one's cannot serve, because it ends with each
 * commit. The operating system frees this one when its process dies, so it is never stale.
 */
export async function createLock(db: Database): Promise<MigrationLock> {
  const engine = engineOf(db)
  // An open transaction already has the only write lock, and to wait here could deadlock with a migrator that wants it.
  if (engine.inTransaction) return lock('the open transaction', async () => async () => {})

  const [{ file }] = await db.query<{ file: string }>("select file from pragma_database_list where name = 'main'")
  if (file === '') {
    return lock('the migration lock of the database in memory', async () => {
      if (lockedInMemory.has(db)) return undefined
      lockedInMemory.add(db)
      return async () => void lockedInMemory.delete(db)
    })
  }

  // The file stays: if it were deleted, a waiter that had opened it and a newcomer would lock different files.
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

/** `take` gives the function that releases the lock, or nothing if the lock is held by another. */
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
