import type { Awaitable } from '../basics/awaitable.ts'
import { ConfigurationError, ConnectionError, TransactionError } from '../basics/errors.ts'
import { WeakCache } from '../basics/weak-cache.ts'
import type {
  BoundStatement,
  Connection,
  Dialect,
  Executor,
  Pool,
  Result,
  ServerInfo,
  Statement,
} from '../driver/driver.ts'
import { QueryEvents } from '../driver/events.ts'
import type { Settings } from '../driver/settings.ts'
import type { TableFacts } from '../values/catalog-types.ts'
import { AfterCommit } from './after-commit.ts'
import { type Catalog, type CatalogSource, Catalogs } from './catalog.ts'
import { Replicas } from './replicas.ts'
import { Sandboxes } from './sandboxes.ts'
import { checkSchemaName } from './schema-name.ts'
import { currentScope, type Frame, withCallersContext, withFrame } from './scope.ts'
import { type BeginOptions, Session } from './session.ts'

/** A transaction that the caller must commit or roll back explicitly. */
export interface OpenTransaction {
  readonly session: Session
  commit(): Promise<void>
  rollback(): Promise<void>
}

/**
 * The inside of a `Database`. Routes each statement to a transaction, a replica or the pool, by the async scope. The engine
 * of a schema shares all of those with its `root`, and has only its catalog and its sandboxes to itself.
 */
export class Engine implements Executor {
  readonly dialect: Dialect
  readonly settings: Settings
  readonly events: QueryEvents
  /** The name that `withSchema` was given. */
  readonly schema: string | undefined
  /** The engine that owns the pools. Without a schema, it is this one. */
  readonly root: Engine
  readonly #pool: Pool
  readonly #replicas: Replicas | undefined
  readonly #afterCommits: Set<AfterCommit>
  readonly #sandboxes: Sandboxes
  readonly #catalogSource: CatalogSource
  /** Two schemas in one transaction must not share a read, so a schema has its own `route` for each of the root's. */
  #routes: WeakMap<object, object> | undefined

  // Only the root's values of the following fields count.
  /** Every engine for this same database that models have used, including this one. See `replaces`. */
  #duplicates: Set<Engine> | undefined
  #catalogs: Catalogs | undefined
  #schemas: WeakCache<Engine> | undefined
  #closing: Promise<void> | undefined

  constructor(dialect: Dialect, settings: Settings, root?: Engine, schema?: string) {
    this.dialect = dialect
    this.settings = settings
    this.schema = schema
    this.root = root ?? this
    this.events = root?.events ?? new QueryEvents()
    this.#afterCommits = root ? root.#afterCommits : new Set()
    this.#sandboxes = root ? root.#sandboxes : new Sandboxes()
    this.#pool = root ? root.#pool : dialect.createPool(settings.url, this)
    if (root) this.#replicas = root.#replicas
    else if (settings.replicas.length > 0) {
      const standbys = settings.replicas.map((url) => dialect.createPool(url, this))
      this.#replicas = new Replicas(dialect, standbys)
    }
    // The catalog is always read from the primary, because a replica may be behind.
    const execute: Executor['execute'] = (statement, parameters) =>
      currentScope()?.forbid?.() ?? this.#executor(this.session).execute(this.#inSchema(statement), parameters)
    this.#catalogSource = {
      schema,
      read: (name, others) => dialect.readTables(name, others, { execute, schema }),
      searchPath: () => (this.session ?? this.#pool).state.searchPath,
    }
  }

  /** Gives the same engine for a name for as long as anything holds it, so that engines can be compared. */
  withSchema(name: string): Engine {
    const { root } = this
    const known = root.#schemas?.get(name)
    if (known) return known
    checkSchemaName(name, this.dialect)
    root.#schemas ??= new WeakCache()
    return root.#schemas.set(name, new Engine(this.dialect, this.settings, root, name))
  }

  /** A table's name with this engine's schema, unless it names a schema itself. */
  qualify(table: string): string {
    return this.schema === undefined || table.includes('.') ? table : `${this.schema}.${table}`
  }

  get waitTimeoutMs(): number {
    return this.settings.waitTimeoutMs
  }

  get location(): string {
    return this.#pool.location
  }

  get server(): ServerInfo | undefined {
    return this.#pool.server
  }

  get closed(): boolean {
    return this.root.#closing !== undefined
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
    const shared = this.session ?? this.#frame?.replica ?? currentScope()?.forbid ?? this.#pool.route
    if (!shared || this.schema === undefined) return shared ?? this
    this.#routes ??= new WeakMap()
    const route = this.#routes.get(shared) ?? {}
    this.#routes.set(shared, route)
    return route
  }

  get catalog(): Catalog {
    const { session, root } = this
    root.#catalogs ??= new Catalogs()
    return (session?.root.catalogs ?? root.#catalogs).get(this.#catalogSource, (session ?? this.#pool).state.searchPath)
  }

  /**
   * Looks a table up in the catalog. `others` lists tables that will be needed next, to read in the same round trip.
   */
  table(name: string, others: () => readonly string[] = () => []): Awaitable<TableFacts | undefined> {
    return this.catalog.table(name, others, this.route)
  }

  /** Forgets the catalog and the prepared statements of one schema. Without one it forgets all, since tables may be shared. */
  schemaChanged(schema: string | undefined = this.schema): void {
    if (schema === undefined) this.root.#catalogs = undefined
    else this.root.#catalogs?.forget(schema)
    for (const pool of this.#pools) pool.forgetStatements(schema)
  }

  /** Like `schemaChanged`, for DDL run by `session`. Until it commits, only that transaction sees the new schema. */
  schemaChangedBy(session: Session | undefined): void {
    this.#forgetAfterDdl()
    session?.changedSchema(this.#forgetAfterDdl)
  }

  readonly #forgetAfterDdl = (): void => {
    this.schemaChanged()
    // A schema's DDL may have changed a shared table. Other schemas find that out as they do for another process's DDL.
    this.root.#catalogs?.forget(undefined)
  }

  /** Runs a statement where the async scope says. A failure may be thrown synchronously, or be a rejection. */
  execute(given: Statement, parameters: readonly unknown[]): Awaitable<Result> {
    const statement = this.#inSchema(given)
    const scope = currentScope()
    if (scope === undefined) return this.#executor(this.#sandbox).execute(statement, parameters)
    if (scope.forbid) return scope.forbid()
    const { session = this.#sandbox, replica } = scope.frames.get(this.root) ?? {}
    const primary = this.#executor(session)
    if (replica && statement.kind !== 'read') replica.wrote = true
    if (session || !replica || replica.wrote || !this.#replicas) return primary.execute(statement, parameters)
    return this.#replicas
      .read(statement, parameters, replica)
      .then((result) => result ?? primary.execute(statement, parameters))
  }

  batch(steps: readonly BoundStatement[]): Awaitable<Result[]> {
    const all =
      this.schema === undefined ? steps : steps.map((step) => ({ ...step, statement: this.#inSchema(step.statement) }))
    return this.#beforeWrite() ?? this.#executor(this.session).batch(all)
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

  async checkOutSession(acquire?: () => Promise<Connection>): Promise<Session> {
    // Nothing is awaited before the pool is asked, so that `close` waits for work that was started just before it.
    const forbidden = this.#beforeWrite()
    if (forbidden) await forbidden
    this.#checkPoolUse()
    return new Session(this, await (acquire ? acquire() : this.#pool.acquire()))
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
        options.onCommit?.()
        if (afterCommit) await withFrame(this.root, { session: parent, afterCommit }, () => afterCommit.run(callbacks))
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
    return this.#sandboxes.open(this.schema, () => this.begin({ sandbox: true, afterCommit }, this.#sandbox))
  }

  within<T>(session: Session | undefined, fn: () => T): T {
    return withFrame(this.root, { session }, fn)
  }

  /** Captures the current transaction and replica scope. The returned function runs work inside that scope. */
  capture(): <T>(work: () => T) => T {
    const { session, replica, afterCommit } = this.#frame ?? {}
    return (work) => withFrame(this.root, { session, replica, afterCommit }, work)
  }

  withReplica<T>(fn: () => T): T {
    return this.#frame?.replica ? fn() : withFrame(this.root, { replica: { wrote: false } }, fn)
  }

  /** Inside `db.joining` only the app knows when its transaction commits. `subject` names the user's callback. */
  checkSeesCommit(subject: string): void {
    const transaction = this.transactionToCommit
    if (!transaction?.joined || transaction.depth > 1) return
    throw new TransactionError(
      `${subject} cannot work inside db.joining, since Joinery does not see the app's COMMIT. Do this work after the ` +
        'COMMIT, or in db.transaction.',
    )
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
  replaces({ root: previous }: Engine): void {
    const { root } = this
    if (previous === root || previous.closed || previous.location !== this.location) return
    const duplicates = new Set([root, previous, ...(root.#duplicates ?? []), ...(previous.#duplicates ?? [])])
    for (const duplicate of duplicates) duplicate.#duplicates = duplicates
  }

  close(): Promise<void> {
    // Other requests may be using this same schema, and it has nothing of its own to close.
    if (this.schema !== undefined) return Promise.resolve()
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
    await this.#sandboxes.rollbackAll()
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
    return currentScope()?.frames.get(this.root)
  }

  get #sandbox(): Session | undefined {
    return this.#sandboxes.sessionFor(this.schema)
  }

  #inSchema(statement: Statement): Statement {
    const { schema } = this
    if (schema === undefined) return statement
    this.#sandboxes.checkReaches(schema, this.session)
    return { ...statement, schema }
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
    const duplicates = this.root.#duplicates
    if (this.closed && !this.#afterCommits.has(this.#frame?.afterCommit as AfterCommit)) {
      throw new ConnectionError('This database is closed. Call connect again for a new one.')
    }
    // A frame with a `session` key, even an undefined one, is deliberate: `outsideTransaction` sets one.
    if (!duplicates || 'session' in (this.#frame ?? {})) return
    for (const duplicate of duplicates) {
      if (!duplicate.inTransaction) continue
      throw new ConfigurationError(
        'This query was not run, because the surrounding transaction belongs to another Database for the same URL, and ' +
          'could not roll it back. The code that calls connect and Model.use has run twice: use sharedDatabase(url) there.',
      )
    }
  }
}
