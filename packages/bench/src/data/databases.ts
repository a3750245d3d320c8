import { MysqlServer } from '../../../testkit/src/mysql-server.ts'
import { PostgresServer } from '../../../testkit/src/postgres-server.ts'
import type { Dialect } from './dialects.ts'
import { mysqlStore } from './mysql-store.ts'
import { postgresStore } from './postgres-store.ts'
import { sqliteStore } from './sqlite-store.ts'
import type { Store } from './store.ts'

/** Makes scratch databases. A server starts when the first one needs it. */
export class Databases {
  #postgres: PostgresServer | undefined
  #mysql: MysqlServer | undefined

  async with<T>(dialect: Dialect, seed: readonly string[], use: (store: Store) => Promise<T>): Promise<T> {
    const store = await this.#create(dialect, seed)
    try {
      return await use(store)
    } finally {
      await store.drop()
    }
  }

  async stop(): Promise<void> {
    await this.#postgres?.stop()
    await this.#mysql?.stop()
  }

  async #create(dialect: Dialect, seed: readonly string[]): Promise<Store> {
    if (dialect === 'sqlite') return sqliteStore(seed)
    if (dialect === 'mysql') {
      // The default buffer would not hold the application's rows.
      this.#mysql ??= await MysqlServer.start('mysql', ['--innodb-buffer-pool-size=512M'])
      return mysqlStore(this.#mysql.url, seed)
    }
    this.#postgres ??= await PostgresServer.start()
    return postgresStore(this.#postgres.url, seed)
  }
}
