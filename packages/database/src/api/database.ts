import type { Kysely, RawBuilder } from 'kysely'
import { checkOptions, didYouMean, show } from '../basics/arguments.ts'
import { sleep } from '../basics/clock.ts'
import { ConfigurationError, InvalidArgument } from '../basics/errors.ts'
import { isError } from '../basics/thrown.ts'
import type { Isolation } from '../driver/driver.ts'
import type { QueryListener } from '../driver/events.ts'
import type { Engine } from '../engine/engine.ts'
import { joining } from '../engine/joining.ts'
import { toObjects } from '../engine/raw-query.ts'
import { captureWithRedirect, keepRedirect, redirected, runConfined } from '../engine/redirect.ts'
import type { IfMysql } from '../mysql/if-installed.ts'
import { type Bound, bind } from './bind.ts'
import { createKysely } from './kysely.ts'
import { runIn } from './run.ts'

/** Any table, with any column. `db.kysely.withTables<…>()` adds exact types. */
export type AnyTables = Record<string, Record<string, unknown>>

export interface TransactionOptions {
  /** SQLite transactions are always serializable, which satisfies every level. */
  isolation?: Isolation
  /** How many more times to run `fn` after a serialization failure or a deadlock. Default: 0. */
  retries?: number
}

export interface SandboxOptions {
  /**
   * Run after-commit callbacks when the tested code's own outermost transaction ends, or at once outside any. What they
   * write is undone with the sandbox. Default: false, and they never run.
   */
  afterCommit?: boolean
}

/** A sandbox that `db.beginSandbox()` has opened. */
export interface Sandbox {
  /** Undoes everything since the sandbox began. A second call does nothing. */
  rollback(): Promise<void>
  [Symbol.asyncDispose](): Promise<void>
}

const ISOLATIONS = ['read uncommitted', 'read committed', 'repeatable read', 'serializable']
const engines = new WeakMap<object, Engine>()
const schemas = new WeakMap<Engine, Database>()

/** The connections to one database. `connect` or `sharedDatabase` makes it. */
export class Database {
  /** It is 'mysql' for MariaDB too. */
  readonly dialect: 'postgres' | 'sqlite' | IfMysql<'mysql'>
  /** A Kysely instance whose queries join the surrounding transaction. */
  readonly kysely: Kysely<AnyTables>
  readonly #engine: Engine

  private constructor(engine: Engine) {
    this.#engine = engine
    this.dialect = engine.dialect.name
    this.kysely = createKysely(engine)
    engines.set(this, engine)
  }

  /** @internal */
  static fromEngine(engine: Engine): Database {
    return new Database(engine)
  }

  /**
   * Runs SQL and gives its rows. Values belong in the `sql` tag, which binds them as parameters.
   *
   *     await db.query(sql`select name from people where age > ${age}`)
   */
  async query<Row = Record<string, unknown>>(query: string | RawBuilder<Row>, ...extra: never[]): Promise<Row[]> {
    if (extra.length > 0 || (typeof query !== 'string' && typeof query?.compile !== 'function')) {
      throw new InvalidArgument('db.query takes one argument: SQL text, or the sql`…` tag for a query with values.')
    }
    const { sql, parameters } = typeof query === 'string' ? { sql: query, parameters: [] } : query.compile(this.kysely)
    return toObjects(await runConfined(redirected(this.#engine), sql, parameters)) as Row[]
  }

  /**
   * Commits when `fn` returns and rolls back when it throws. Everything awaited inside `fn` joins the transaction.
   * Inside another transaction it makes a savepoint.
   */
  transaction<T>(fn: () => T | PromiseLike<T>, options: TransactionOptions = {}): Promise<T> {
    return this.#transaction(fn, options, { isRedirected: true })
  }

  /** @internal A model's transaction must be where its writes go, also while a tenant's migration takes the raw queries. */
  static transactionOfModel<T>(
    db: Database,
    fn: () => T | PromiseLike<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    return db.#transaction(fn, options, { isRedirected: false })
  }

  async #transaction<T>(
    fn: () => T | PromiseLike<T>,
    options: TransactionOptions,
    { isRedirected }: { isRedirected: boolean },
  ): Promise<T> {
    checkCallback('db.transaction', fn)
    checkOptions('db.transaction', options, ['isolation', 'retries'])
    const { isolation, retries = 0 } = options
    if (isolation !== undefined && !ISOLATIONS.includes(isolation)) {
      throw new InvalidArgument(
        `${show(isolation)} is not an isolation level.${didYouMean(`${isolation}`, ISOLATIONS)}`,
      )
    }
    if (!Number.isInteger(retries) || retries < 0) {
      throw new InvalidArgument(`db.transaction's retries is ${show(retries)}. Pass a whole number, 0 or more.`)
    }
    const engine = isRedirected ? redirected(this.#engine) : this.#engine
    // A savepoint keeps its transaction's snapshot and locks, so a retry of a nested transaction would fail again.
    const attempts = engine.inTransaction ? 0 : retries
    for (let attempt = 0; ; attempt++) {
      let committed = false
      const work = (): T | PromiseLike<T> => {
        if (attempts > 0) engine.afterCommit(() => (committed = true))
        return fn()
      }
      try {
        return await engine.transaction(work, { isolation })
      } catch (error) {
        if (committed || attempt >= attempts || !this.#isTransient(error)) throw error
        await sleep(Math.random() * Math.min(5 * 2 ** attempt, 200))
      }
    }
  }

  /**
   * Runs `fn` after the outermost transaction commits, and never after a rollback. Outside a transaction it runs at
   * once, and the promise is that of `fn`.
   */
  async afterCommit(fn: () => unknown): Promise<void> {
    checkCallback('db.afterCommit', fn)
    this.#engine.checkSeesCommit('db.afterCommit')
    await redirected(this.#engine).afterCommit(keepRedirect(this.#engine, async () => await fn()))
  }

  /**
   * Runs `fn` inside the transaction that the app began on its own pg client. If `fn` throws, its work is undone, and the
   * app's transaction can go on. The app commits. `afterCommit` is refused inside.
   *
   *     await client.query('begin')
   *     await db.joining(client, () => Person.create({ name }))
   *     await client.query('commit')
   */
  async joining<T>(client: { query(...args: never[]): unknown }, fn: () => T | PromiseLike<T>): Promise<T> {
    checkCallback('db.joining', fn)
    return joining(this.#engine, client, fn)
  }

  /** Runs `fn` as if no transaction were open, for background work that starts inside one. */
  async outsideTransaction<T>(fn: () => T | PromiseLike<T>): Promise<T> {
    checkCallback('db.outsideTransaction', fn)
    return redirected(this.#engine).within(undefined, async () => await fn())
  }

  /** Runs `fn` in a transaction that is always rolled back. It is meant for tests. */
  async sandbox<T>(fn: () => T | PromiseLike<T>, options: SandboxOptions = {}): Promise<T> {
    checkCallback('db.sandbox', fn)
    return redirected(this.#engine).transaction(fn, { sandbox: true, ...readSandboxOptions('db.sandbox', options) })
  }

  /**
   * Opens a sandbox from a test hook. Until its `rollback`, everything on this database is inside it, whatever its
   * async context.
   *
   *     beforeEach(async () => { sandbox = await db.beginSandbox() })
   *     afterEach(() => sandbox.rollback())
   */
  async beginSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
    const rollback = await this.#engine.beginSandbox(readSandboxOptions('db.beginSandbox', options))
    return { rollback, [Symbol.asyncDispose]: rollback }
  }

  /**
   * Ties `fn` to the present transaction and `run`, or to none, wherever it is later called. Streams, emitters and queues
   * call their callbacks from an async context of their own.
   *
   *     await queue.add(db.bind(() => Person.create({ name })))
   */
  bind<This, Args extends unknown[], Result>(
    fn: (this: This, ...args: Args) => Result,
  ): (this: This, ...args: Args) => Bound<Result>
  bind(fn: (...args: never[]) => unknown): (...args: never[]) => unknown {
    checkCallback('db.bind', fn)
    return bind(fn, captureWithRedirect(this.#engine))
  }

  /**
   * Inside `fn`, models use this database in place of the one from `Model.use`. A class with a `use` of its own keeps it.
   * A record that is read or saved inside belongs to this database for good.
   *
   *     await databaseOf(request).run(() => handle(request))
   */
  async run<T>(fn: () => T | PromiseLike<T>): Promise<T> {
    checkCallback('db.run', fn)
    return runIn(this, fn)
  }

  /**
   * A `Database` on the same pool whose tables are in that PostgreSQL schema, or that MySQL database. It shares this one's
   * transactions and listeners, and needs no closing. It is cheap: call it for each request.
   *
   *     await db.withSchema('tenant_7').run(() => handle(request))
   */
  withSchema(name: string): Database {
    const engine = this.#engine.withSchema(name)
    const db = schemas.get(engine) ?? new Database(engine)
    schemas.set(engine, db)
    return db
  }

  /** Reads inside `fn` go to a replica. After its first write, and in transactions, they go to the primary. */
  async withReplica<T>(fn: () => T | PromiseLike<T>): Promise<T> {
    checkCallback('db.withReplica', fn)
    return this.#engine.withReplica(async () => await fn())
  }

  /** Calls `listener` after every statement. Returns a function that unsubscribes. */
  on(event: 'query', listener: QueryListener): () => void {
    if (event !== 'query') throw new InvalidArgument(`There is no ${show(event)} event. Use db.on('query', listener).`)
    checkCallback("db.on('query', …)", listener)
    return this.#engine.events.subscribe(listener)
  }

  /** Waits for the work under way, then closes every connection. For a `withSchema` database it does nothing. */
  close(): Promise<void> {
    return this.#engine.close()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  #isTransient(error: unknown): boolean {
    for (let link = error, depth = 0; isError(link) && depth < 10; link = link.cause, depth++) {
      if (this.#engine.dialect.isTransient(link)) return true
    }
    return false
  }
}

function checkCallback(subject: string, fn: unknown): void {
  if (typeof fn !== 'function') throw new InvalidArgument(`${subject} takes a function, but got ${show(fn)}.`)
}

function readSandboxOptions(subject: string, options: SandboxOptions): SandboxOptions {
  checkOptions(subject, options, ['afterCommit'])
  const { afterCommit = false } = options
  if (typeof afterCommit === 'boolean') return { afterCommit }
  throw new InvalidArgument(`${subject}'s afterCommit is ${show(afterCommit)}. Pass true or false.`)
}

export function engineOf(db: Database): Engine {
  const engine = engines.get(db)
  if (engine) return engine
  // A string or an object may hold a URL with its password, so the message shows neither.
  const kind = typeof db === 'string' ? 'text' : db instanceof Object ? 'another object' : show(db)
  const got = db instanceof Promise ? 'a promise' : kind
  throw new ConfigurationError(`Expected a Database, but got ${got}. Pass the result of \`await connect(url)\`.`)
}
