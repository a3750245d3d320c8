import { randomUUID } from 'node:crypto'
import type { PoolHost } from '../driver/driver.ts'
import type { PostgresConnection } from '../postgres/connection.ts'
import { openConnection } from '../postgres/opening.ts'
import { PostgresPool } from '../postgres/pool.ts'
import type { ConnectionTarget } from '../postgres/url.ts'
import { Instance, type InstanceUser } from './instance.ts'
import { pgliteFolder } from './url.ts'

// pg would take what is missing here from the PG… variables, which are meant for a server.
const LOGIN = {
  host: 'pglite',
  user: 'postgres',
  database: 'postgres',
  ssl: false,
  sslnegotiation: 'postgres',
} as const

const targetOf = (folder: string | undefined): ConnectionTarget => ({
  location: folder ?? `memory ${randomUUID()}`,
  address: '',
  database: undefined,
  startup: {},
  tls: {},
  revocationFile: undefined,
  channelBinding: 'disable',
  sessionKind: 'any',
  queryTimeoutMs: 0,
  connectTimeoutMs: 0,
  pooler: false,
})

/** A PostgreSQL pool of one connection, which may be used only during this pool's turn at the instance. */
export class PglitePool extends PostgresPool implements InstanceUser {
  readonly waitTimeoutMs: number
  readonly #folder: string | undefined
  readonly #checkOuts = new Set<Promise<unknown>>()
  #knownInstance: Instance | undefined

  constructor(url: string, host: PoolHost) {
    const folder = pgliteFolder(url)
    super(url, host, { target: targetOf(folder), maxConnections: 1 })
    this.#folder = folder
    this.waitTimeoutMs = host.settings.waitTimeoutMs
  }

  dropConnection(): void {
    void super.close()
  }

  override checkIn(connection: PostgresConnection, state: { busy: boolean }): void {
    super.checkIn(connection, state)
    this.#instance.endTurn()
  }

  override async idle(): Promise<void> {
    do {
      await Promise.allSettled(this.#checkOuts)
      await super.idle()
    } while (this.#checkOuts.size > 0)
  }

  override async close(): Promise<void> {
    await super.close()
    await this.#knownInstance?.leave(this)
  }

  protected override checkOut(): Promise<PostgresConnection> {
    const checkOut = this.#checkOutInTurn().finally(() => this.#checkOuts.delete(checkOut))
    this.#checkOuts.add(checkOut)
    return checkOut
  }

  protected override async openConnection(): Promise<PostgresConnection> {
    const socket = await this.#instance.newSocket()
    return openConnection(this.shared, { ...LOGIN, stream: () => socket })
  }

  get #instance(): Instance {
    this.#knownInstance ??= Instance.of(this.#folder)
    return this.#knownInstance
  }

  async #checkOutInTurn(): Promise<PostgresConnection> {
    await this.#instance.takeTurn(this)
    try {
      return await super.checkOut()
    } catch (error) {
      this.#instance.endTurn()
      throw error
    }
  }
}
