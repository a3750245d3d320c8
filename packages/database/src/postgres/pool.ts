import type { BoundStatement, Connection, Pool, PoolHost, Result, Statement } from '../driver/driver.ts'
import { ServerPool } from '../driver/server-pool.ts'
import type { PostgresConnection, Server } from './connection.ts'
import { type ConnectionOwner, HeldConnection } from './held-connection.ts'
import { openConnection } from './opening.ts'
import { resultsOf, toRequests } from './request.ts'
import { type ConnectionTarget, readUrl } from './url.ts'

export class PostgresPool extends ServerPool<PostgresConnection> implements Pool, ConnectionOwner {
  readonly location: string
  readonly pipelines: boolean
  protected readonly shared: Server

  /** `fixed` is for a database that has no server's URL to read. */
  constructor(url: string, host: PoolHost, fixed?: { target: ConnectionTarget; maxConnections: number }) {
    super('PostgreSQL', url, {
      ...host.settings,
      maxConnections: fixed?.maxConnections ?? host.settings.maxConnections,
    })
    const target = fixed?.target ?? readUrl(url, host.settings.login)
    this.shared = { host, target }
    this.location = target.location
    this.pipelines = target.queryTimeoutMs === 0
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  async batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    if (steps.length === 0) return []
    const taken = this.checkOut()
    let connection = taken instanceof Promise ? await taken : taken
    try {
      for (let attempt = 0; ; attempt++) {
        const requests = toRequests(steps, connection.channel.wire)
        await connection.run(requests)
        try {
          return resultsOf(requests)
        } catch (error) {
          const replacement = connection.safeToResend && (await this.replaceDead(connection, attempt))
          if (!replacement) throw error
          connection = replacement
        }
      }
    } finally {
      this.checkIn(connection, { busy: false })
    }
  }

  async acquire(): Promise<Connection> {
    return new HeldConnection(await this.checkOut(), this)
  }

  protected openConnection(): Promise<PostgresConnection> {
    return openConnection(this.shared)
  }
}
