import { PostgresServer } from '../../../testkit/src/postgres-server.ts'
import type { Dialect } from './dialects.ts'
import { postgresStore } from './postgres-store.ts'
import { sqliteStore } from './sqlite-store.ts'
import type { Store } from './store.ts'

/** Makes scratch databases. PostgreSQL starts when the first one needs it. */
export class Databases {
  #server: PostgresServer | undefined

  async with<T>(dialect: Dialect, seed: readonly string[], use: (store: Store) => Promise<T>): Promise<T> {
    const store = dialect === 'sqlite' ? sqliteStore(seed) : await postgresStore(await this.#url(), seed)
    try {
      return await use(store)
    } finally {
      await store.drop()
    }
  }

  async stop(): Promise<void> {
    await this.#server?.stop()
  }

  async #url(): Promise<string> {
    this.#server ??= await PostgresServer.start()
    return this.#server.url
  }
}
