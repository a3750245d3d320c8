import { type Database, engineOf } from '@joinery/database'
import type { LockWait, MigrationLock } from '../ddl/adapter.ts'
import { PostgresAdapter } from '../postgres/adapter.ts'
import { lockOf } from '../postgres/tenant.ts'
import { pgliteProvisioner } from './provisioner.ts'

const locked = new Set<string>()

/** PGlite has no second session to hold an advisory lock. One process has the database, so a lock in memory will do. */
export class PgliteAdapter extends PostgresAdapter {
  readonly #db: Database

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    super(db, onWait)
    this.#db = db
  }

  override async createLock(): Promise<MigrationLock> {
    const { id } = await lockOf(this.#db)
    const key = `${id} ${pgliteProvisioner.locationOf(engineOf(this.#db).settings.url)}`
    let isHeld = false
    return {
      description: "this process's lock on the PGlite database",
      async tryAcquire() {
        isHeld = !locked.has(key)
        locked.add(key)
        return isHeld
      },
      confirm: async () => {},
      close: async () => void (isHeld && locked.delete(key)),
    }
  }
}
