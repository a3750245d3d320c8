import type pg from 'pg'
import {
  type Connection,
  NO_PARAMETERS,
  type Pool,
  type PoolHost,
  type Result,
  type Statement,
  type Step,
} from '../driver.ts'
import { ConfigurationError, ConnectionError } from '../errors.ts'
import { PostgresConnection } from './connection.ts'
import { connectError, type PostgresError } from './errors.ts'
import { type Parsers, rawParsers } from './storage.ts'

const GOODBYE_MS = 1000

// Defaults such as now() must be UTC, and values must come in the forms that are parsed here. PgBouncer carries
// these three settings from session to session.
const SET_UP: Statement = {
  sql: "set time zone 'UTC'; set datestyle = 'ISO'; set standard_conforming_strings = on",
  kind: 'other',
  raw: true,
  silent: true,
}

/** The host, port and database of a URL, for messages. */
function placeOf(url: string): string {
  // A URL may leave out the host, for a Unix socket.
  const whole = url.replace('@/', '@localhost/')
  const parsed = /^\w+:\/\//.test(url) && URL.canParse(whole) ? new URL(whole) : undefined
  // An "@" after the host means that a "/", "?" or "#" in the password has cut it in two.
  if (
    !parsed ||
    `${parsed.pathname}${parsed.hash}`.includes('@') ||
    (!parsed.username && parsed.pathname === '' && parsed.search.includes('@'))
  ) {
    throw new ConfigurationError(
      'The PostgreSQL URL is malformed. Write it as "postgres://USER:PASSWORD@HOST:PORT/DATABASE", and percent-encode ' +
        'characters such as / ? # and @ in the password.',
    )
  }
  return `${parsed.searchParams.get('host') ?? (parsed.hostname || 'localhost')}:${parsed.port || 5432}${parsed.pathname}`
}

/** When pg itself gives up a login, as for a missing password, it leaves the socket open and the process alive. */
function tidyClient(driver: typeof pg): typeof pg.Client {
  return class extends driver.Client {
    constructor(config?: string | pg.ClientConfig) {
      super(config)
      const abandon = (): void => void this.connection.stream.destroy()
      this.connection.once('error', abandon)
      this.once('connect', () => this.connection.off('error', abandon))
    }
  }
}

export class PostgresPool implements Pool {
  readonly #pool: pg.Pool
  readonly #host: PoolHost
  readonly #place: string
  readonly #rawParsers: Parsers
  readonly #connections = new WeakMap<pg.PoolClient, PostgresConnection>()
  readonly #open = new Set<pg.PoolClient>()
  #schemaVersion = 0
  #users = 0
  #onIdle: (() => void) | undefined

  constructor(driver: typeof pg, url: string, host: PoolHost) {
    if (!host.settings.foreignKeys) {
      throw new ConfigurationError(
        'PostgreSQL always enforces foreign keys. Remove foreignKeys: false, which is for SQLite.',
      )
    }
    this.#host = host
    this.#place = placeOf(url)
    this.#rawParsers = rawParsers(driver.types)
    this.#pool = new driver.Pool({
      Client: tidyClient(driver),
      connectionString: url,
      max: host.settings.maxConnections,
      connectionTimeoutMillis: host.settings.waitTimeoutMs,
      idleTimeoutMillis: 300_000,
      allowExitOnIdle: true,
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
    })
    // The pool drops an idle connection that the server ends. Without a listener, it would end the process too.
    this.#pool.on('error', () => {})
    this.#pool.on('connect', (client) => this.#open.add(client))
    this.#pool.on('remove', (client) => this.#open.delete(client))
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  async batch(steps: readonly Step[]): Promise<Result[]> {
    for (let attempt = 0; ; attempt++) {
      const connection = await this.#checkOut()
      try {
        return await connection.batch(steps)
      } catch (error) {
        if (!this.#worthAnotherConnection(connection, attempt)) throw error
      } finally {
        this.#checkIn(connection)
      }
    }
  }

  async acquire(): Promise<Connection> {
    let connection: PostgresConnection | undefined = await this.#checkOut()
    let released = false
    let first: Promise<Result[]> | undefined
    const held = (): PostgresConnection => {
      if (connection) return this.#current(connection)
      throw new ConnectionError('The connection was handed back before this statement ran. Await it.')
    }
    // Nothing depends on the session before its first statement, so a dead one can still be swapped for another.
    const open = async (steps: readonly Step[]): Promise<Result[]> => {
      for (let attempt = 0; ; attempt++) {
        const tried = held()
        try {
          return await tried.batch(steps)
        } catch (error) {
          if (connection !== tried || tried.busy || !this.#worthAnotherConnection(tried, attempt)) throw error
          connection = undefined
          this.#checkIn(tried)
          const next = await this.#checkOut()
          if (released) this.#checkIn(next)
          else connection = next
        }
      }
    }
    const batch = (steps: readonly Step[]): Promise<Result[]> => {
      if (first) return held().batch(steps)
      first = open(steps)
      return first
    }
    return {
      get inTransaction() {
        return connection?.inTransaction ?? false
      },
      get busy() {
        return connection?.busy ?? false
      },
      batch,
      execute: (statement, parameters) => batch([{ statement, parameters }]).then((results) => results[0]),
      release: () => {
        released = true
        if (connection) this.#checkIn(connection)
        connection = undefined
      },
    }
  }

  forgetStatements(): void {
    this.#schemaVersion++
  }

  async close(): Promise<void> {
    // pg's pool would leave those who wait for a connection without an answer.
    if (this.#users > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve))
    await this.#pool.end()
    if (this.#open.size === 0) return
    // Its `end` comes before the server has let go of the sessions, and with them of their locks.
    await new Promise<void>((resolve) => {
      const unanswered = setTimeout(resolve, GOODBYE_MS)
      this.#pool.on('remove', () => {
        if (this.#open.size > 0) return
        clearTimeout(unanswered)
        resolve()
      })
    })
  }

  // After a restart every idle connection is dead, so each may have to be tried.
  #worthAnotherConnection(connection: PostgresConnection, attempt: number): boolean {
    return connection.neverBegan && attempt < this.#host.settings.maxConnections
  }

  async #checkOut(): Promise<PostgresConnection> {
    let client: pg.PoolClient
    this.#users++
    try {
      client = await this.#pool.connect()
    } catch (error) {
      this.#leave()
      throw connectError(error as PostgresError, this.#place, this.#host.settings.waitTimeoutMs)
    }
    const known = this.#connections.get(client)
    if (known) return this.#current(known)
    const connection = new PostgresConnection(client, this.#host, this.#rawParsers)
    try {
      await connection.batch([{ statement: SET_UP, parameters: NO_PARAMETERS }])
    } catch (error) {
      client.release(true)
      this.#leave()
      throw error
    }
    this.#connections.set(client, connection)
    return this.#current(connection)
  }

  #current(connection: PostgresConnection): PostgresConnection {
    if (connection.schemaVersion !== this.#schemaVersion) connection.forgetStatements()
    connection.schemaVersion = this.#schemaVersion
    return connection
  }

  #checkIn(connection: PostgresConnection): void {
    connection.client.release(connection.lost !== undefined || connection.inTransaction || connection.busy)
    this.#leave()
  }

  #leave(): void {
    if (--this.#users === 0) this.#onIdle?.()
  }
}
