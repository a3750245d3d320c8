import type { Awaitable } from '../basics/awaitable.ts'
import { startTimer, stopTimer } from '../basics/clock.ts'
import { ConfigurationError, ConnectionError } from '../basics/errors.ts'
import {
  type BoundStatement,
  type Connection,
  DEFAULT_STATE,
  type Pool,
  type PoolHost,
  type Result,
  type SessionState,
  type Statement,
} from '../driver/driver.ts'
import type { PostgresConnection, Server } from './connection.ts'
import { type ConnectionOwner, HeldConnection } from './held-connection.ts'
import { openConnection } from './opening.ts'
import { resultsOf, toRequests } from './request.ts'
import { readUrl } from './url.ts'

const IDLE_MS = 300_000

/**
 * The connections to one server. pg's own pool is not used: it hands out a connection on `process.nextTick`, which
 * Jest's fake timers stop, and it never answers a waiter when a certificate file cannot be read.
 */
export class PostgresPool implements Pool, ConnectionOwner {
  readonly location: string
  readonly pipelines: boolean
  readonly #server: Server
  readonly #expectsWrites: boolean
  /** Each open connection, with the timer that closes it after `IDLE_MS` of idleness. */
  readonly #open = new Map<PostgresConnection, NodeJS.Timeout>()
  readonly #closing = new Set<Promise<void>>()
  readonly #waiting = new Set<() => void>()
  /** A stack: the most recently used connection is reused first, so that a quiet pool shrinks. */
  readonly #idle: PostgresConnection[] = []
  /** The number of callers that hold a connection, or are opening one. */
  #slotsInUse = 0
  #lastState = DEFAULT_STATE
  #onIdle: (() => void) | undefined

  constructor(url: string, host: PoolHost) {
    const { foreignKeys, login, readonly } = host.settings
    if (!foreignKeys) {
      throw new ConfigurationError(
        'PostgreSQL always enforces foreign keys. Remove foreignKeys: false, which is for SQLite.',
      )
    }
    const target = readUrl(url, login)
    this.#server = { host, target }
    this.#expectsWrites = !readonly && url === host.settings.url
    this.location = target.location
    this.pipelines = target.queryTimeoutMs === 0
  }

  get state(): SessionState {
    return this.#idle.at(-1)?.state ?? (this.#full ? this.#lastState : DEFAULT_STATE)
  }

  async execute(statement: Statement, parameters: readonly unknown[]): Promise<Result> {
    return (await this.batch([{ statement, parameters }]))[0]
  }

  async batch(steps: readonly BoundStatement[]): Promise<Result[]> {
    if (steps.length === 0) return []
    const taken = this.#checkOut()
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
    return new HeldConnection(await this.#checkOut(), this)
  }

  replaceDead(dead: PostgresConnection, attempt: number): Promise<PostgresConnection> | undefined {
    this.discard(dead)
    // After a server restart every idle connection is dead, so each may have to be tried.
    return attempt < this.#server.host.settings.maxConnections ? Promise.resolve(this.#reuseOrOpen()) : undefined
  }

  checkIn(connection: PostgresConnection, { busy }: { busy: boolean }): void {
    if (connection.refusedWrite && this.#expectsWrites && !connection.mayBeOnOldPrimary) {
      // After a failover, the host name resolves to the new primary, but the open sessions are all on the old one.
      for (const each of this.#open.keys()) each.mayBeOnOldPrimary = true
      for (const each of [...this.#idle]) this.discard(each)
    }
    if (busy || connection.mayBeOnOldPrimary || connection.inTransaction || connection.channel.lost)
      this.discard(connection)
    else {
      connection.channel.wire.keepProcessAlive(false)
      this.#open.get(connection)?.refresh()
      this.#idle.push(connection)
      this.#lastState = connection.state
    }
    this.#releaseSlot()
  }

  forgetStatements(): void {
    for (const { channel } of this.#open.keys()) channel.statements.forgetAll()
  }

  async cancel(): Promise<void> {
    await Promise.all([...this.#open.keys()].map(({ channel }) => channel.cancel()))
  }

  async idle(): Promise<void> {
    if (this.#slotsInUse > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve))
  }

  async close(): Promise<void> {
    for (const connection of this.#open.keys()) this.discard(connection)
    await Promise.all(this.#closing)
  }

  get #full(): boolean {
    return this.#slotsInUse >= this.#server.host.settings.maxConnections
  }

  #checkOut(): Awaitable<PostgresConnection> {
    if (this.#full) return this.#waitForSlot().then(() => this.#connectOrReleaseSlot())
    this.#slotsInUse++
    return this.#connectOrReleaseSlot()
  }

  #connectOrReleaseSlot(): Awaitable<PostgresConnection> {
    const connection = this.#reuseOrOpen()
    if (!(connection instanceof Promise)) return connection
    return connection.catch((error) => {
      this.#releaseSlot()
      throw error
    })
  }

  #reuseOrOpen(): Awaitable<PostgresConnection> {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (idle.channel.lost) this.discard(idle)
      else {
        idle.channel.wire.keepProcessAlive(true)
        return idle
      }
    }
    return openConnection(this.#server).then((opened) => {
      const expire = (): void => void (this.#idle.includes(opened) && this.discard(opened))
      this.#open.set(opened, startTimer(expire, IDLE_MS).unref())
      return opened
    })
  }

  #waitForSlot(): Promise<void> {
    const { waitTimeoutMs } = this.#server.host.settings
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        stopTimer(timer)
        resolve()
      }
      const timer = startTimer(() => {
        this.#waiting.delete(admit)
        reject(
          new ConnectionError(
            `Waited ${waitTimeoutMs} ms for a free connection to ${this.location}, but the whole pool stayed in use. ` +
              'Keep transactions short, or raise pool.max or pool.waitTimeoutMs.',
          ),
        )
      }, waitTimeoutMs)
      this.#waiting.add(admit)
    })
  }

  /** Hands the caller's slot to the first waiter, or frees the slot if nobody waits. */
  #releaseSlot(): void {
    const [admit] = this.#waiting
    if (this.#waiting.delete(admit)) admit()
    else if (--this.#slotsInUse === 0) this.#onIdle?.()
  }

  discard(connection: PostgresConnection): void {
    stopTimer(this.#open.get(connection))
    if (!this.#open.delete(connection)) return
    if (this.#idle.includes(connection)) this.#idle.splice(this.#idle.indexOf(connection), 1)
    const closed: Promise<void> = connection.channel.close().finally(() => this.#closing.delete(closed))
    this.#closing.add(closed)
  }
}
