import { type Awaitable, andThen } from '../basics/awaitable.ts'
import { elapsedMs, sleep } from '../basics/clock.ts'
import { ConfigurationError, ConnectionError } from '../basics/errors.ts'
import { isError } from '../basics/thrown.ts'
import {
  type BoundStatement,
  type Connection,
  DEFAULT_STATE,
  NO_PARAMETERS,
  type Pool,
  type PoolHost,
  type Result,
  type Statement,
} from '../driver/driver.ts'
import { Mutex } from '../driver/mutex.ts'
import { runOnConnect } from '../driver/on-connect.ts'
import { isBusy } from './errors.ts'
import { Handle } from './handle.ts'
import { HeldConnection, type Retry } from './held-connection.ts'
import { BLOCKING_WAIT_MS, loadDriver, MEMORY, openFile, sqliteFile } from './opening.ts'

const COUNT_TEMP_AND_ATTACHED: Statement = {
  sql: 'select (select count(*) from temp.sqlite_master) + (select count(*) from pragma_database_list where seq > 1)',
  kind: 'read',
  silent: true,
}

const wasBusy = (error: unknown): boolean => isBusy(error) || (isError(error) && isBusy(error.cause))

/**
 * SQLite has one writer at a time, so one connection does the work and transactions queue for it. While a transaction
 * is open, other callers read a database file through a second connection, and see the last commit.
 */
export class SqlitePool implements Pool {
  readonly location: string
  readonly state = DEFAULT_STATE
  readonly #host: PoolHost
  readonly #mutex: Mutex
  readonly #retry: Retry = (work) => this.#retryWhileBusy(work)
  #main: Handle | undefined
  #reader: Awaitable<Handle> | undefined

  constructor(url: string, host: PoolHost) {
    const { replicas, readonly, login } = host.settings
    this.location = sqliteFile(url)
    if (replicas.length > 0) {
      throw new ConfigurationError('SQLite has no replicas. Remove the replicas option; withReplica works without it.')
    }
    if (login.password || login.ssl) {
      throw new ConfigurationError('SQLite has neither passwords nor TLS. Remove the password and ssl options.')
    }
    if (readonly && this.location === MEMORY) {
      throw new ConfigurationError('A read-only database in memory would stay empty. Name a file, or remove readonly.')
    }
    this.#host = host
    this.#mutex = new Mutex({
      ms: host.settings.waitTimeoutMs,
      error: () => this.#timeoutError('the SQLite connection, which an open transaction holds'),
    })
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    if (!this.#mutex.isFree && statement.kind === 'read' && this.#canUseSecondConnection()) {
      return andThen(this.#readConnection(), (reader) =>
        this.#retryWhileBusy(() => reader.execute(statement, parameters)),
      )
    }
    return this.#whenFree((main) => main.execute(statement, parameters))
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    return this.#whenFree((main) => main.batch(steps))
  }

  async acquire(): Promise<Connection> {
    await this.#mutex.lock()
    let main: Handle
    try {
      main = this.#main ??= await this.#open(this.#host.settings)
    } catch (error) {
      this.#mutex.unlock()
      throw error
    }
    return new HeldConnection(main, this.#mutex, this.#retry)
  }

  forgetStatements(): void {
    this.#main?.statements.clear()
    if (this.#reader instanceof Handle) this.#reader.statements.clear()
  }

  /** SQLite's statements block the process, so none can be running when this is called. */
  async cancel(): Promise<void> {}

  idle(): Promise<void> {
    return this.#mutex.runExclusive(() => {})
  }

  async close(): Promise<void> {
    const [reader] = await Promise.allSettled([this.#reader])
    if (reader.status === 'fulfilled') reader.value?.native.close()
    this.#main?.native.close()
  }

  #whenFree<T>(work: (main: Handle) => T): Awaitable<T> {
    if (this.#main && this.#mutex.isFree) {
      try {
        return work(this.#main)
      } catch (error) {
        if (!wasBusy(error)) throw error
      }
    }
    return this.#mutex.runExclusive(async () => {
      this.#main ??= await this.#open(this.#host.settings)
      return this.#retryWhileBusy(() => work(this.#main as Handle))
    })
  }

  /** Runs `work` again for as long as another connection holds the lock. */
  #retryWhileBusy<T>(work: () => T, deadline?: number): Awaitable<T> {
    try {
      return work()
    } catch (error) {
      if (!wasBusy(error)) throw error
      const until = deadline ?? elapsedMs() + this.#host.settings.waitTimeoutMs - BLOCKING_WAIT_MS
      if (elapsedMs() >= until)
        throw this.#timeoutError(`the lock on "${this.location}", which another connection holds`, error)
      return sleep(1 + Math.random() * 4).then(() => this.#retryWhileBusy(work, until))
    }
  }

  /** A second connection cannot see a database in memory, temporary tables or attached files. */
  #canUseSecondConnection(): boolean {
    return this.location !== MEMORY && this.#main?.execute(COUNT_TEMP_AND_ATTACHED, NO_PARAMETERS).rows[0][0] === 0
  }

  #readConnection(): Awaitable<Handle> {
    this.#reader ??= this.#open({ readonly: true }).then(
      (reader) => (this.#reader = reader),
      (error) => {
        this.#reader = undefined
        throw error
      },
    )
    return this.#reader
  }

  async #open({ readonly }: { readonly: boolean }): Promise<Handle> {
    const { settings } = this.#host
    const driver = await loadDriver(settings.login.driver)
    const native = await this.#retryWhileBusy(() => openFile(driver, this.location, readonly))
    try {
      const handle = await this.#retryWhileBusy(() => new Handle(native, this.#host))
      await runOnConnect(settings, native.connection)
      return handle
    } catch (error) {
      native.close()
      throw error
    }
  }

  #timeoutError(what: string, cause?: unknown): ConnectionError {
    return new ConnectionError(
      `Waited ${this.#host.settings.waitTimeoutMs} ms for ${what}. Keep transactions short, do not await an outside ` +
        'write from within one, or raise pool.waitTimeoutMs.',
      { cause },
    )
  }
}
