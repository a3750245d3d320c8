import type { Awaitable } from '../basics/awaitable.ts'
import { ConfigurationError, ConnectionError, TransactionError } from '../basics/errors.ts'
import type { BoundStatement, Dialect, Executor, Pool, Result, ServerInfo, Statement } from '../driver/driver.ts'
import { QueryEvents } from '../driver/events.ts'
import type { Settings } from '../driver/settings.ts'
import type { TableFacts } from '../values/catalog-types.ts'
import { AfterCommit } from './after-commit.ts'
import { type Catalog, Catalogs } from './catalog.ts'
import { Replicas } from './replicas.ts'
import { currentScope, type Frame, withCallersContext, withFrame } from './scope.ts'
import { type BeginOptions, Session } from './session.ts'

/** A transaction that the caller must commit or roll back explicitly. */
export interface OpenTransaction {
  readonly session: Session
  commit(): Promise<void>
  rollback(): Promise<void>
}

/** The inside of a `Database`. Routes each statement to a transaction, a replica or the pool, by the async scope. */
export class Engine implements Executor {
  readonly dialect: Dialect
  readonly settings: Settings
  readonly events = new QueryEvents()
  readonly #pool: Pool
  readonly #replicas: Replicas | undefined
  readonly #afterCommits = new Set<AfterCommit>()
  /** The sandboxes opened by `beginSandbox`, innermost first. */
  #sandboxes: OpenTransaction[] = []
  /** Every engine for this same database that models have used, including this one. See `replaces`. */
  #duplicates: Set<Engine> | undefined
  #catalogs: Catalogs
  #closing: Promise<void> | undefined

  constructor(dialect: Dialect, settings: Settings) {
    this.dialect = dialect
    this.settings = settings
    this.#pool = dialect.createPool(settings.url, this)
    const standbys = settings.replicas.map((url) => dialect.createPool(url, this))
    this.#replicas = standbys.length > 0 ? new Replicas(dialect, standbys) : undefined
    // The catalog is always read from the primary, because a replica may be behind.
    const execute: Executor['execute'] = (statement, parameters) =>
      currentScope()?.forbid?.() ?? this.#executor(this.session).execute(statement, parameters)
    this.#catalogs = new Catalogs({
      read: (name, others) => dialect.readTables(name, others, { execute }),
      searchPath: () => (this.session ?? this.#pool).state.searchPath,
    })
  }

  get waitTimeoutMs(): number {
    return this.settings.waitTimeoutMs
  }

  get server(): ServerInfo | undefined {
    return this.#pool.server
  }

  get closed(): boolean {
    return this.#closing !== undefined
  }

  get session(): Session | undefined {
    return this.#frame?.session ?? this.#sandbox
  }

  get inTransaction(): boolean {
    return (this.session?.depth ?? 0) > 0
  }

  /** The session at whose commit a callback queued now would run, or undefined if it would run at once. */
  get transactionToCommit(): Session | undefined {
    return this.session?.transactionToCommit
  }

  /** Identifies where a read would go now. Two callers with the same route may share one read. */
  get route(): object {
    return this.session ?? this.#frame?.replica ?? currentScope()?.forbid ?? this
  }

  get catalog(): Catalog {
    const { session } = this
    return (session?.root.catalogs ?? this.#catalogs).forSearchPath((session ?? this.#pool).state.searchPath)
  }

  /**
   * Looks a table up in the catalog. `others` lists tables that will be needed next, to read in the same round trip.
   */
  table(name: string, others: () => readonly string[] = () => []): Awaitable<TableFacts | undefined> {
    return this.catalog.table(name, others, this.route)
  }

  /** Forgets the catalog and the prepared statements. */
  schemaChanged(): void {
    this.#catalogs = this.#catalogs.emptyCopy()
    for (const pool of this.#pools) pool.forgetStatements()
  }

  /** Like `schemaChanged`, for DDL run by `session`. Until it commits, only that transaction sees the new schema. */
  schemaChangedBy(session: Session | undefined): void {
    this.schemaChanged()
    if (session && session.depth > 0) session.root.catalogs = this.#catalogs.emptyCopy()
  }

  /** Runs a statement where the async scope says. A failure may be thrown synchronously, or be a rejection. */
  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    const scope = currentScope()
    if (scope === undefined) return this.#executor(this.#sandbox).execute(statement, parameters)
    if (scope.forbid) return scope.forbid()
    const { session = this.#sandbox, replica } = scope.frames.get(this) ?? {}
    const primary = this.#executor(session)
    if (replica && statement.kind !== 'read') replica.wrote = true
    if (session || !replica || replica.wrote || !this.#replicas) return primary.execute(statement, parameters)
    return this.#replicas
      .read(statement, parameters, replica)
      .then((result) => result ?? primary.execute(statement, parameters))
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    return this.#beforeWrite() ?? this.#executor(this.session).batch(steps)
  }

  /** Asks the database to cancel the running statements. Those statements fail, and their connections stay open. */
  async cancel(): Promise<void> {
    await Promise.all(this.#pools.map((pool) => pool.cancel()))
  }

  /** Opens the first connection, so that a wrong URL shows at once. */
  async verifyConnection(): Promise<void> {
    const connection = await this.#pool.acquire()
    connection.release()
  }

  /** Holds one connection for everything awaited inside `fn`, without opening a transaction. */
  async withConnection<T>(fn: () => Awaitable<T>): Promise<T> {
    if (this.session) return fn()
    const session = await this.checkOutSession()
    try {
      return await this.within(session, fn)
    } finally {
      session.release()
    }
  }

  async checkOutSession(): Promise<Session> {
    // Nothing is awaited before the pool is asked, so that `close` waits for work that was started just before it.
    const forbidden = this.#beforeWrite()
    if (forbidden) await forbidden
    this.#checkPoolUse()
    return new Session(this, await this.#pool.acquire())
  }

  async begin(options: BeginOptions, parent: Session | undefined = this.session): Promise<OpenTransaction> {
    const forbidden = this.#beforeWrite()
    if (forbidden) await forbidden
    // In a sandbox, the tested code's outermost transaction is really a savepoint, and must not count as nested.
    const nested = parent !== undefined && parent.depth > 0 && !parent.sandbox
    if (nested && options.isolation && options.isolation !== parent.isolation) {
      throw new TransactionError(
        `A nested transaction cannot have its own isolation ("${options.isolation}"). Set it on the outermost one.`,
      )
    }
    const held = parent ? undefined : await this.checkOutSession()
    const releaseAndThrow = (error: unknown): never => {
      held?.release()
      throw error
    }
    const session = await (parent ?? (held as Session)).begin(options).catch(releaseAndThrow)
    return {
      session,
      rollback: () => session.rollback().finally(() => held?.release()),
      commit: async () => {
        const callbacks = await session.commit().catch(releaseAndThrow)
        // Registered before the connection is released, so that `close` never finds the engine idle in between.
        const afterCommit = callbacks.length > 0 && new AfterCommit(this.#afterCommits)
        held?.release()
        if (afterCommit) await withFrame(this, { session: parent, afterCommit }, () => afterCommit.run(callbacks))
      },
    }
  }

  async transaction<T>(fn: () => T | PromiseLike<T>, options: BeginOptions = {}): Promise<T> {
    const { session, commit, rollback } = await this.begin(options)
    let value: T
    try {
      // A relation is lazy, so it is awaited inside the scope. Awaited later, it would run outside the transaction.
      value = await this.within(session, async () => await fn())
    } catch (error) {
      await rollback()
      throw error
    }
    await (options.sandbox ? rollback() : commit())
    return value
  }

  /** Opens a sandbox for all work that has no transaction of its own. Returns the function that rolls it back. */
  async beginSandbox({ afterCommit }: Pick<BeginOptions, 'afterCommit'> = {}): Promise<() => Promise<void>> {
    if (this.#frame?.session?.isOpen) {
      throw new TransactionError(
        'db.beginSandbox() takes in all work on the database, so it cannot be called in a transaction. Use db.sandbox(fn).',
      )
    }
    const sandbox = await this.begin({ sandbox: true, afterCommit }, this.#sandbox)
    this.#sandboxes.unshift(sandbox)
    return () => {
      this.#sandboxes = this.#sandboxes.filter(({ session }) => !session.isWithin(sandbox.session))
      return sandbox.rollback()
    }
  }

  within<T>(session: Session | undefined, fn: () => T): T {
    return withFrame(this, { session }, fn)
  }

  /** Captures the current transaction and replica scope. The returned function runs work inside that scope. */
  capture(): <T>(work: () => T) => T {
    const { session, replica, afterCommit } = this.#frame ?? {}
    return (work) => withFrame(this, { session, replica, afterCommit }, work)
  }

  withReplica<T>(fn: () => T): T {
    return this.#frame?.replica ? fn() : withFrame(this, { replica: { wrote: false } }, fn)
  }

  /** Runs `callback` after the surrounding transaction commits, or now when there is none. */
  afterCommit(callback: () => unknown): unknown {
    const session = this.session
    if (session?.afterCommit(withCallersContext(callback))) return undefined
    // The callback leaves a transaction that has committed, but never a sandbox, which must undo what it writes.
    return session && session.depth > 0 ? this.within(session.nearestSandbox, callback) : callback()
  }

  /**
   * Records that models have moved to this engine from `previous`. If both point at the same database, set-up code has
   * run twice, and the program may treat the two engines as one. So each refuses queries inside a transaction of the
   * other.
   */
  replaces(previous: Engine): void {
    if (previous === this || previous.closed || previous.#pool.location !== this.#pool.location) return
    const duplicates = new Set([this, previous, ...(this.#duplicates ?? []), ...(previous.#duplicates ?? [])])
    for (const duplicate of duplicates) duplicate.#duplicates = duplicates
  }

  close(): Promise<void> {
    const { session, afterCommit } = this.#frame ?? {}
    if (session?.isOpen) {
      return Promise.reject(
        new TransactionError('db.close() waits for open transactions, so it cannot be called in one. Call it after.'),
      )
    }
    // If `close` is called from an after-commit callback, it must not wait for that callback.
    afterCommit?.end()
    this.#closing ??= this.#drain().finally(() => Promise.all(this.#pools.map((pool) => pool.close())))
    return this.#closing
  }

  async #drain(): Promise<void> {
    for (const sandbox of this.#sandboxes.splice(0)) await sandbox.rollback()
    do {
      await Promise.all([...this.#afterCommits].map(({ ended }) => ended))
      await Promise.all(this.#pools.map((pool) => pool.idle()))
    } while (this.#afterCommits.size > 0)
    this.#duplicates?.delete(this)
  }

  get #pools(): Pool[] {
    return [this.#pool, ...(this.#replicas?.pools ?? [])]
  }

  get #frame(): Frame | undefined {
    return currentScope()?.frames.get(this)
  }

  get #sandbox(): Session | undefined {
    return this.#sandboxes.length > 0 ? this.#sandboxes[0].session : undefined
  }

  #executor(session: Session | undefined): Executor {
    if (session) return session
    this.#checkPoolUse()
    return this.#pool
  }

  #beforeWrite(): Promise<never> | undefined {
    const replica = this.#frame?.replica
    if (replica) replica.wrote = true
    return currentScope()?.forbid?.()
  }

  #checkPoolUse(): void {
    if (this.#closing && !this.#afterCommits.has(this.#frame?.afterCommit as AfterCommit)) {
      throw new ConnectionError('This database is closed. Call connect again for a new one.')
    }
    // A frame with a `session` key, even an undefined one, is deliberate: `outsideTransaction` sets one.
    if (!this.#duplicates || 'session' in (this.#frame ?? {})) return
    for (const duplicate of this.#duplicates) {
      if (!duplicate.inTransaction) continue
      throw new ConfigurationError(
        'This query was not run, because the surrounding transaction belongs to another Database for the same URL, and ' +
          'could not roll it back. The code that calls connect and Model.use has run twice: use sharedDatabase(url) there.',
      )
    }
  }
}
