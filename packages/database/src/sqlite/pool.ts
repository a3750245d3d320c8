import { mkdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import type BetterSqlite from 'better-sqlite3'
import type { Awaitable } from '../awaitable.ts'
import type { Connection, Pool, PoolHost, Result, Statement, Step } from '../driver.ts'
import { ConfigurationError, ConnectionError } from '../errors.ts'
import { Turns } from '../turns.ts'
import { isBusy, openError } from './errors.ts'
import { Handle } from './handle.ts'

export const MEMORY = ':memory:'
// SQLite's own wait stops the event loop, so it is kept short, and the rest of the wait is spent in timers.
const BLOCKING_WAIT_MS = 3
const COUNT_PRIVATE =
  'select (select count(*) from temp.sqlite_master) + (select count(*) from pragma_database_list where seq > 1)'

/** The file that a SQLite URL names, or `:memory:`. */
export function sqliteFile(url: string): string {
  const path =
    /^file:\/\//i.test(url) && URL.canParse(url) && !new URL(url).host
      ? fileURLToPath(url)
      : url.replace(/^\w+:(?:\/\/)?/, '')
  if (path === '') throw new ConfigurationError('The SQLite URL names no file. Use "sqlite:PATH" or "sqlite::memory:".')
  if (/\?\w+=/.test(path)) {
    throw new ConfigurationError('A SQLite URL takes no "?" options. Remove them, and pass options to connect.')
  }
  return path === MEMORY ? path : resolve(path)
}

const wasBusy = (error: unknown): boolean => isBusy(error) || (error instanceof Error && isBusy(error.cause))

/**
 * SQLite has one writer at a time, so one connection does the work and transactions take turns on it. While one is
 * open, outside reads of a file use a second connection, and see the last commit.
 */
export class SqlitePool implements Pool {
  readonly #Driver: typeof BetterSqlite
  readonly #file: string
  readonly #host: PoolHost
  readonly #turns: Turns
  #main: Handle | undefined
  #reader: Handle | undefined
  #countPrivate: BetterSqlite.Statement | undefined

  constructor(Driver: typeof BetterSqlite, url: string, host: PoolHost) {
    if (host.settings.replicas.length > 0) {
      throw new ConfigurationError('SQLite has no replicas. Remove the replicas option; withReplica works without it.')
    }
    this.#Driver = Driver
    this.#file = sqliteFile(url)
    this.#host = host
    this.#turns = new Turns({
      ms: host.settings.waitTimeoutMs,
      error: () => this.#timeout('the SQLite connection, which an open transaction holds'),
    })
  }

  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    if (!this.#turns.free && statement.kind === 'read') {
      if (this.#isShared()) return this.#patiently(() => this.#sideReader().execute(statement, parameters))
    }
    return this.#whenFree((main) => main.execute(statement, parameters))
  }

  batch(steps: readonly Step[]): Awaitable<Result[]> {
    return this.#whenFree((main) => main.batch(steps))
  }

  async acquire(): Promise<Connection> {
    await this.#turns.take()
    let main: Handle
    try {
      main = this.#main ??= await this.#patiently(() => this.#open(false))
    } catch (error) {
      this.#turns.give()
      throw error
    }
    let released = false
    const run = <T>(work: () => T): Awaitable<T> => {
      const checked = (): T => {
        if (released) throw new ConnectionError('The connection was handed back before this statement ran. Await it.')
        return work()
      }
      // Inside a transaction the write lock is held, and there is nobody to wait for.
      return main.native.inTransaction ? checked() : this.#patiently(checked)
    }
    return {
      busy: false,
      get inTransaction() {
        return main.native.inTransaction
      },
      execute: (statement, parameters) => run(() => main.execute(statement, parameters)),
      batch: (steps) => run(() => main.batch(steps)),
      release: () => {
        released = true
        try {
          if (main.native.inTransaction) main.native.exec('rollback')
        } finally {
          this.#turns.give()
        }
      },
    }
  }

  forgetStatements(): void {
    this.#main?.statements.clear()
    this.#reader?.statements.clear()
  }

  async close(): Promise<void> {
    try {
      await this.#turns.inTurn(() => {})
    } finally {
      this.#reader?.native.close()
      this.#main?.native.close()
    }
  }

  #whenFree<T>(work: (main: Handle) => T): Awaitable<T> {
    const main = this.#main as Handle
    if (this.#turns.free) {
      try {
        return work(main)
      } catch (error) {
        if (!wasBusy(error)) throw error
      }
    }
    return this.#turns.inTurn(() => this.#patiently(() => work(main)))
  }

  /** Runs `work` again for as long as another connection holds the lock. */
  #patiently<T>(work: () => T, deadline?: number): Awaitable<T> {
    try {
      return work()
    } catch (error) {
      if (!wasBusy(error)) throw error
      const until = deadline ?? performance.now() + this.#host.settings.waitTimeoutMs - BLOCKING_WAIT_MS
      if (performance.now() >= until)
        throw this.#timeout(`the lock on "${this.#file}", which another connection holds`, error)
      return sleep(1 + Math.random() * 4).then(() => this.#patiently(work, until))
    }
  }

  /** A second connection sees neither a database in memory, nor temporary tables, nor attached files. */
  #isShared(): boolean {
    if (this.#file === MEMORY) return false
    this.#countPrivate ??= this.#main?.native.prepare(COUNT_PRIVATE).pluck()
    return this.#countPrivate?.get() === 0
  }

  #sideReader(): Handle {
    this.#reader ??= this.#open(true)
    return this.#reader
  }

  #open(readonly: boolean): Handle {
    let native: BetterSqlite.Database | undefined
    try {
      if (this.#file !== MEMORY) mkdirSync(dirname(this.#file), { recursive: true })
      native = new this.#Driver(this.#file, { readonly, timeout: BLOCKING_WAIT_MS })
      if (!readonly) native.pragma('journal_mode = wal')
      native.exec(
        `pragma synchronous = normal; pragma foreign_keys = ${this.#host.settings.foreignKeys ? 'on' : 'off'}`,
      )
      return new Handle(native, this.#host)
    } catch (error) {
      native?.close()
      throw openError(error, this.#file)
    }
  }

  #timeout(what: string, cause?: unknown): ConnectionError {
    return new ConnectionError(
      `Waited ${this.#host.settings.waitTimeoutMs} ms for ${what}. Keep transactions short, do not await an outside ` +
        'write from within one, or raise pool.waitTimeoutMs.',
      { cause },
    )
  }
}
