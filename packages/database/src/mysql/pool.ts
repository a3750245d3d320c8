import type { BoundStatement, Connection, Pool, PoolHost, Result, ServerInfo, Statement } from '../driver/driver.ts'
import { ServerPool } from '../driver/server-pool.ts'
import type { MysqlConnection, Server } from './connection.ts'
import { checkTlsOptions } from './driver.ts'
import { HeldConnection } from './held-connection.ts'
import { openConnection } from './opening.ts'
import { readUrl } from './url.ts'

export class MysqlPool extends ServerPool<MysqlConnection> implements Pool {
  readonly location: string
  readonly #server: Server

  constructor(url: string, host: PoolHost) {
    super('MySQL', url, host.settings)
    checkTlsOptions(host.settings.login)
    this.#server = { host, target: readUrl(url, host.settings.login) }
    this.location = this.#server.target.location
  }

  get server(): ServerInfo | undefined {
    return this.#server.info
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  async batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    const taken = this.checkOut()
    const held = new HeldConnection(taken instanceof Promise ? await taken : taken, this)
    try {
      return await held.batch(steps)
    } finally {
      held.release()
    }
  }

  async acquire(): Promise<Connection> {
    return new HeldConnection(await this.checkOut(), this)
  }

  protected openConnection(): Promise<MysqlConnection> {
    return openConnection(this.#server)
  }
}
