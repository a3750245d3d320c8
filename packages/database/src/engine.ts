import type { Awaitable } from './awaitable.ts'
import { Catalog } from './catalog.ts'
import type { TableInfo } from './catalog-types.ts'
import type { Dialect, Executor, Pool, Result, Statement, Step } from './driver.ts'
import { ConnectionError, TransactionError } from './errors.ts'
import { QueryEvents } from './events.ts'
import { Replicas } from './replicas.ts'
import { currentScope, type Frame, withFrame } from './scope.ts'
import { type BeginOptions, Session } from './session.ts'
import type { Settings } from './settings.ts'

/** A transaction that its opener ends by hand. */
export interface OpenTransaction {
  readonly session: Session
  commit(): Promise<void>
  rollback(): Promise<void>
}

/** The inside of a `Database`: it sends each statement where the surrounding calls say it belongs. */
export class Engine implements Executor {
  readonly dialect: Dialect
  readonly settings: Settings
  readonly events = new QueryEvents()
  readonly #pool: Pool
  readonly #replicas: Replicas | undefined
  #catalog: Catalog
  #closing: Promise<void> | undefined

  constructor(dialect: Dialect, settings: Settings) {
    this.dialect = dialect
    this.settings = settings
    this.#pool = dialect.createPool(settings.url, this)
    const standbys = settings.replicas.map((url) => dialect.createPool(url, this))
    this.#replicas = standbys.length > 0 ? new Replicas(standbys) : undefined
    // Always from the primary: a replica may be behind.
    const execute: Executor['execute'] = (statement, parameters) =>
      currentScope()?.forbid?.() ?? this.#executor(this.session).execute(statement, parameters)
    this.#catalog = new Catalog((name) => dialect.readTable(name, { execute }))
  }

  get waitTimeoutMs(): number {
    return this.settings.waitTimeoutMs
  }

  get session(): Session | undefined {
    return this.#frame?.session
  }

  get inTransaction(): boolean {
    return (this.session?.depth ?? 0) > 0
  }

  /** Two calls with the same `route` would send a read to the same place, so they may share it. */
  get route(): object {
    const frame = this.#frame
    return frame?.session ?? frame?.replica ?? currentScope()?.forbid ?? this
  }

  get catalog(): Catalog {
    return this.session?.root.catalog ?? this.#catalog
  }

  table(name: string): Awaitable<TableInfo | undefined> {
    return this.catalog.table(name, this.route)
  }

  /** Forgets the catalog and the prepared statements. */
  schemaChanged(): void {
    this.#catalog = this.#catalog.renewed()
    for (const pool of this.#pools) pool.forgetStatements()
  }

  /** The same, for a change made by `session`: until it commits, only that transaction sees the new schema. */
  schemaChangedBy(session: Session | undefined): void {
    this.schemaChanged()
    if (session && session.depth > 0) session.root.catalog = this.#catalog.renewed()
  }

  /** May throw at once, as well as reject. */
  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    const scope = currentScope()
    if (scope === undefined) return this.#executor(undefined).execute(statement, parameters)
    if (scope.forbid) return scope.forbid()
    const { session, replica } = scope.frames.get(this) ?? {}
    const primary = this.#executor(session)
    if (replica && statement.kind !== 'read') replica.wrote = true
    if (session || !replica || replica.wrote || !this.#replicas) return primary.execute(statement, parameters)
    return this.#replicas
      .read(statement, parameters, replica)
      .then((result) => result ?? primary.execute(statement, parameters))
  }

  batch(steps: readonly Step[]): Awaitable<Result[]> {
    return this.#aboutToWrite() ?? this.#executor(this.session).batch(steps)
  }

  /** Opens the first connection, so that a wrong URL shows at once. */
  async check(): Promise<void> {
    const connection = await this.#pool.acquire()
    connection.release()
  }

  /** Holds one connection for everything awaited inside `fn`, without opening a transaction. */
  async withConnection<T>(fn: () => Awaitable<T>): Promise<T> {
    if (this.session) return fn()
    const session = await this.hold()
    try {
      return await this.within(session, fn)
    } finally {
      session.release()
    }
  }

  async hold(): Promise<Session> {
    // Without a pause before the pool is asked, work that was begun before `close` counts as under way.
    const forbidden = this.#aboutToWrite()
    if (forbidden) await forbidden
    this.#checkOpen()
    return new Session(this, await this.#pool.acquire())
  }

  async begin(options: BeginOptions, parent: Session | undefined = this.session): Promise<OpenTransaction> {
    const forbidden = this.#aboutToWrite()
    if (forbidden) await forbidden
    // What the code under test takes for its outermost transaction is a savepoint of the sandbox.
    const nested = parent !== undefined && parent.depth > 0 && !parent.sandbox
    if (nested && options.isolation && options.isolation !== parent.isolation) {
      throw new TransactionError(
        `A nested transaction cannot have its own isolation ("${options.isolation}"). Set it on the outermost one.`,
      )
    }
    const held = parent ? undefined : await this.hold()
    try {
      const session = await (parent ?? (held as Session)).begin(options)
      return {
        session,
        rollback: () => session.rollback().finally(() => held?.release()),
        commit: async () => {
          const due = await session.commit().finally(() => held?.release())
          if (due.length > 0) await this.within(parent, () => runAll(due))
        },
      }
    } catch (error) {
      held?.release()
      throw error
    }
  }

  async transaction<T>(fn: () => T | PromiseLike<T>, options: BeginOptions = {}): Promise<T> {
    const { session, commit, rollback } = await this.begin(options)
    let value: T
    try {
      // A relation is lazy: awaited out here, it would run outside the transaction.
      value = await this.within(session, async () => await fn())
    } catch (error) {
      await rollback()
      throw error
    }
    await (options.sandbox ? rollback() : commit())
    return value
  }

  within<T>(session: Session | undefined, fn: () => T): T {
    return withFrame(this, { session }, fn)
  }

  withReplica<T>(fn: () => T): T {
    return this.#frame?.replica ? fn() : withFrame(this, { replica: { wrote: false } }, fn)
  }

  /** Runs `callback` after the surrounding transaction commits, or now when there is none. */
  afterCommit(callback: () => unknown): unknown {
    const session = this.session
    if (session?.afterCommit(callback)) return undefined
    return session && session.depth > 0 ? this.within(undefined, callback) : callback()
  }

  close(): Promise<void> {
    if (this.session?.isOpen) {
      return Promise.reject(
        new TransactionError('db.close() waits for open transactions, so it cannot be called in one. Call it after.'),
      )
    }
    this.#closing ??= Promise.all(this.#pools.map((pool) => pool.close())).then(() => {})
    return this.#closing
  }

  get #pools(): Pool[] {
    return [this.#pool, ...(this.#replicas?.pools ?? [])]
  }

  get #frame(): Frame | undefined {
    return currentScope()?.frames.get(this)
  }

  #executor(session: Session | undefined): Executor {
    if (session) return session
    this.#checkOpen()
    return this.#pool
  }

  #aboutToWrite(): Promise<never> | undefined {
    const replica = this.#frame?.replica
    if (replica) replica.wrote = true
    return currentScope()?.forbid?.()
  }

  #checkOpen(): void {
    if (this.#closing) throw new ConnectionError('This database is closed. Call connect again for a new one.')
  }
}

/** The data is committed, so one callback that fails must not keep the others from running. */
async function runAll(callbacks: readonly (() => unknown)[]): Promise<void> {
  const failures: unknown[] = []
  for (const callback of callbacks) {
    try {
      await callback()
    } catch (error) {
      failures.push(error)
    }
  }
  if (failures.length > 0) throw failures[0]
}
