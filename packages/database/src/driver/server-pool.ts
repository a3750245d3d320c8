import type { Awaitable } from '../basics/awaitable.ts'
import { startTimer, stopTimer } from '../basics/clock.ts'
import { ConfigurationError, ConnectionError } from '../basics/errors.ts'
import { DEFAULT_STATE, type SessionState } from './driver.ts'
import { ON_WORKERS, REQUEST_IDLE_MS } from './request-pools.ts'
import type { Settings } from './settings.ts'

const IDLE_MS = ON_WORKERS ? REQUEST_IDLE_MS : 300_000

/** What a pool needs of one session with a server. */
export interface PooledConnection {
  readonly state: SessionState
  readonly isLost: boolean
  /** Another caller can be given the session as it is: for one thing, it has no open transaction. */
  readonly isReusable: boolean
  /** The session has refused a write as read-only. */
  readonly refusedWrite: boolean
  keepProcessAlive(keep: boolean): void
  forgetStatements(schema?: string): void
  /** Asks the server to stop the statement that is running, if one is. */
  cancel(): Promise<void>
  close(): Promise<void>
}

/**
 * The connections to one server. The drivers' own pools are not used: they hand out a connection on `process.nextTick`,
 * which Jest's fake timers stop, and pg's never answers a waiter when a certificate file cannot be read.
 */
export abstract class ServerPool<C extends PooledConnection> {
  abstract readonly location: string
  readonly #settings: Settings
  readonly #expectsWrites: boolean
  /** Each open connection, with the timer that closes it after `IDLE_MS` of idleness. */
  readonly #open = new Map<C, NodeJS.Timeout>()
  /** The connections that were open when one refused a write, which suggests a failover. */
  readonly #mayBeOnOldPrimary = new WeakSet<C>()
  readonly #closing = new Set<Promise<void>>()
  readonly #waiting = new Set<() => void>()
  /** A stack: the most recently used connection is reused first, so that a quiet pool shrinks. */
  readonly #idle: C[] = []
  /** The number of callers that hold a connection, or are opening one. */
  #slotsInUse = 0
  #lastState = DEFAULT_STATE
  #onIdle: (() => void) | undefined

  constructor(product: string, url: string, settings: Settings) {
    if (!settings.foreignKeys) {
      throw new ConfigurationError(
        `${product} always enforces foreign keys. Remove foreignKeys: false, which is for SQLite.`,
      )
    }
    this.#settings = settings
    this.#expectsWrites = !settings.readonly && url === settings.url
  }

  protected abstract openConnection(): Promise<C>

  get state(): SessionState {
    return this.#idle.at(-1)?.state ?? (this.#full ? this.#lastState : DEFAULT_STATE)
  }

  /** Replaces a dead connection with another. Returns undefined once too many have been tried. */
  replaceDead(dead: C, attempt: number): Promise<C> | undefined {
    this.discard(dead)
    // After a server restart every idle connection is dead, so each may have to be tried.
    return attempt < this.#settings.maxConnections ? Promise.resolve(this.#reuseOrOpen()) : undefined
  }

  checkIn(connection: C, { busy }: { busy: boolean }): void {
    if (connection.refusedWrite && this.#expectsWrites && !this.#mayBeOnOldPrimary.has(connection)) {
      // After a failover, the host name resolves to the new primary, but the open sessions are all on the old one.
      for (const each of this.#open.keys()) this.#mayBeOnOldPrimary.add(each)
      for (const each of [...this.#idle]) this.discard(each)
    }
    if (busy || connection.isLost || !connection.isReusable || this.#mayBeOnOldPrimary.has(connection))
      this.discard(connection)
    else {
      connection.keepProcessAlive(false)
      this.#open.get(connection)?.refresh()
      this.#idle.push(connection)
      this.#lastState = connection.state
    }
    this.#releaseSlot()
  }

  discard(connection: C): void {
    stopTimer(this.#open.get(connection))
    if (!this.#open.delete(connection)) return
    if (this.#idle.includes(connection)) this.#idle.splice(this.#idle.indexOf(connection), 1)
    const closed: Promise<void> = connection.close().finally(() => this.#closing.delete(closed))
    this.#closing.add(closed)
  }

  forgetStatements(schema?: string): void {
    for (const connection of this.#open.keys()) connection.forgetStatements(schema)
  }

  async cancel(): Promise<void> {
    await Promise.all([...this.#open.keys()].map((connection) => connection.cancel()))
  }

  async idle(): Promise<void> {
    if (this.#slotsInUse > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve))
  }

  async close(): Promise<void> {
    for (const connection of this.#open.keys()) this.discard(connection)
    await Promise.all(this.#closing)
  }

  protected checkOut(): Awaitable<C> {
    if (this.#full) return this.#waitForSlot().then(() => this.#connectOrReleaseSlot())
    this.#slotsInUse++
    return this.#connectOrReleaseSlot()
  }

  get #full(): boolean {
    return this.#slotsInUse >= this.#settings.maxConnections
  }

  #connectOrReleaseSlot(): Awaitable<C> {
    const connection = this.#reuseOrOpen()
    if (!(connection instanceof Promise)) return connection
    return connection.catch((error) => {
      this.#releaseSlot()
      throw error
    })
  }

  #reuseOrOpen(): Awaitable<C> {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (idle.isLost) this.discard(idle)
      else {
        idle.keepProcessAlive(true)
        return idle
      }
    }
    return this.openConnection().then((opened) => {
      const expire = (): void => void (this.#idle.includes(opened) && this.discard(opened))
      this.#open.set(opened, startTimer(expire, IDLE_MS).unref())
      return opened
    })
  }

  #waitForSlot(): Promise<void> {
    const { waitTimeoutMs } = this.#settings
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
}
