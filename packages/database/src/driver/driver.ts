import type { DatabaseIntrospector, DialectAdapter, Kysely, QueryCompiler } from 'kysely'
import type { Awaitable } from '../basics/awaitable.ts'
import type { TableFacts } from '../values/catalog-types.ts'
import type { Storage } from '../values/codec.ts'
import type { QueryEvents } from './events.ts'
import type { Settings } from './settings.ts'

export type DialectName = 'postgres' | 'sqlite' | 'mysql'
export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable'

/** A statement's text, and what a driver needs to know to run it well. */
export interface Statement {
  readonly sql: string
  /** A `read` may go to a replica. An `other`, such as DDL, is not worth keeping prepared. */
  readonly kind: 'read' | 'write' | 'other'
  /** A user wrote the SQL. Its parameters and results have no codec, so the driver converts each by its own type. */
  readonly raw?: boolean
  /** For a raw statement: return values as they are stored, because codecs will decode the result. */
  readonly stored?: boolean
  /** Parse and plan at each run, because the statement holds a user's SQL, or its best plan depends on its values. */
  readonly unprepared?: boolean
  /** Return each row as its single value, instead of as an array. */
  readonly flat?: boolean
  /** Integers beyond 2^53 must come back as `bigint`. Without this they may come back as unsafe numbers. */
  readonly exact?: boolean
  /** The statement is Joinery's own bookkeeping, and is left out of query events. */
  readonly silent?: boolean
  /** The statement begins or ends a transaction or a savepoint. */
  readonly control?: boolean
  /**
   * For MySQL, whose named locks outlast a transaction. Each row is a lock's name and the result of its GET_LOCK. The
   * driver releases these locks when the transaction ends.
   */
  readonly takesLocks?: boolean
  /** The PostgreSQL schema or MySQL database in which the statement's unqualified names are looked up first. */
  readonly schema?: string | undefined
}

export interface BoundStatement {
  readonly statement: Statement
  readonly parameters: readonly unknown[]
  /** If this step's batch fails, the caller rolls back the transaction, so the batch needs no savepoint of its own. */
  readonly needsNoSavepoint?: boolean
}

export type Row = unknown[]

export interface Result<R = Row> {
  readonly rows: R[]
  /** The number of rows written. */
  readonly changes: number
  /** The names of the result's columns, for a raw statement. */
  readonly columns?: readonly string[]
  /** The key of an inserted row, where the database tells it unasked: on SQLite the last, and on MySQL the first. */
  readonly insertId?: number | bigint
  /** On MySQL, the distance from each generated key to the next. */
  readonly insertIdStep?: number
}

export interface Executor {
  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result>
  /** Runs the steps in order, all or nothing, with no other statement of this connection between them. */
  batch(steps: readonly BoundStatement[]): Awaitable<Result[]>
}

/** Runs the statements that read the catalog. With a `schema`, an unqualified name means that schema's table only. */
export type CatalogReader = Pick<Executor, 'execute'> & Pick<Statement, 'schema'>

/** The settings of a session that change what its statements mean. */
export interface SessionState {
  /**
   * A key for all settings that decide which table a name means: search path and role. Empty for a new connection's.
   */
  readonly searchPath: string
  /** The default isolation level, if the database has levels. */
  readonly isolation: Isolation | undefined
}

export const DEFAULT_STATE: SessionState = { searchPath: '', isolation: undefined }

/** Cancels a deferred statement and any deferred after it. Returns false if the statement was already sent. */
export type CancelDeferred = () => boolean

export const ALREADY_SENT: CancelDeferred = () => false

/** One connection, held until `release`. Statements run in the order they were given. */
export interface Connection extends Executor {
  readonly inTransaction: boolean
  /** The error with which the database ended the last transaction, if the driver knows it. */
  readonly endedBy?: unknown
  /** Set where this is the app's own client, in a transaction that the app began and that may have run DDL. */
  readonly joined?: { readonly client: object; readonly hasChangedSchema: boolean }
  /** A statement is under way. */
  readonly busy: boolean
  readonly state: SessionState
  /** Runs a BEGIN, SAVEPOINT or RELEASE, now or together with the next statement. */
  defer(statement: Statement): Awaitable<CancelDeferred>
  release(): void
}

/** Which server answers, where one dialect serves several. */
export interface ServerInfo {
  readonly product: 'mysql' | 'mariadb'
  readonly version: readonly number[]
  /** The most that a statement and its values may take. */
  readonly maxStatementBytes: number
}

/** Why a read failed on a replica and may succeed on the primary. With `readonly`, the statement was really a write. */
export type ReplicaFailure = 'readonly' | 'needs primary'

/** The connections to one server or file. A statement run on the pool itself is outside any transaction. */
export interface Pool extends Executor {
  /** The server and database, or the file, with no credentials. */
  readonly location: string
  /** The state of the connection that the next statement would get. */
  readonly state: SessionState
  /** Known once a connection has been opened. */
  readonly server?: ServerInfo | undefined
  /** Where callers cannot all share connections, this identifies those that share the present caller's. */
  readonly route?: object | undefined
  acquire(): Promise<Connection>
  /** Drops prepared statements that a schema change may have outdated: all of them, or those of one `schema`. */
  forgetStatements(schema?: string): void
  /** Stops the statements that are running. */
  cancel(): Promise<void>
  /** Resolves once no connection is in use or waited for. */
  idle(): Promise<void>
  close(): Promise<void>
}

export interface PoolHost {
  readonly settings: Settings
  readonly events: QueryEvents
  /** Called by the pool when it finds that another client has changed tables. `schema` is that of the statement. */
  schemaChanged(schema?: string): void
}

export type JoiningHost = PoolHost & Executor & Pick<Pool, 'location'>

/** All that this package needs to know about one kind of database. */
export interface Dialect {
  readonly name: DialectName
  readonly storage: Storage
  /** After a failed statement, the transaction refuses all others. */
  readonly errorsAbortTransactions: boolean
  /** A rollback undoes changes of the schema too. */
  readonly transactionalDdl: boolean
  /** Checks the URL and the settings. The driver is loaded with the first connection. */
  createPool(url: string, host: PoolHost): Pool
  beginSql(isolation: Isolation | undefined): string
  /** A name as a quoted identifier. */
  quote(name: string): string
  /** Whether a transaction that failed with this driver's error may succeed when it is run again. */
  isTransient(error: unknown): boolean
  /** Whether this driver's error is about a value that a statement met, such as a text that is no number. */
  isAboutValue(error: unknown): boolean
  /** Takes the `code` of a StatementInvalid. */
  whyReplicaFailed?(code: string): ReplicaFailure | undefined
  /**
   * Splits SQL into lower-case statements, without comments or quoted text, and with parameters as `$1`. The result
   * serves to tell what kind each statement is, and is never sent to a database.
   */
  normalizeStatements(sql: string): string[]
  /** Reads the table `name`, if it exists. Where a read costs a round trip, the tables in `others` are read too. */
  readTables(name: string, others: () => readonly string[], reader: CatalogReader): Awaitable<TableFacts[]>
  /** Why `db.withSchema` cannot take a name, if it cannot. A database without schemas lacks this function. */
  readonly problemWithSchemaName?: (name: string) => string | undefined
  /** For `db.joining`. On the connection, a transaction is really a savepoint in the one that `client` is in. */
  readonly joinTransaction?: (client: unknown, host: JoiningHost) => Promise<Connection>
  createAdapter(): DialectAdapter
  createQueryCompiler(): QueryCompiler
  createIntrospector(kysely: Kysely<unknown>): DatabaseIntrospector
}

export const NO_PARAMETERS: readonly unknown[] = []
export const controlStatement = (sql: string): Statement => ({ sql, kind: 'write', control: true })

/** What the keys of a cache begin with for one schema, or for none. No schema's name is empty or has a NUL. */
export const keyOfSchema = (schema = ''): string => `${schema}\0`
