import type { DatabaseIntrospector, DialectAdapter, Kysely, QueryCompiler } from 'kysely'
import type { Awaitable } from './awaitable.ts'
import type { TableInfo } from './catalog-types.ts'
import type { QueryEvents } from './events.ts'
import type { Settings } from './settings.ts'
import type { Storage } from './values/codec.ts'

export type DialectName = 'postgres' | 'sqlite'
export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable'

/** A statement's text, and what a driver needs to know to run it well. */
export interface Statement {
  readonly sql: string
  /** A `read` may go to a replica. An `other` is not worth keeping prepared. */
  readonly kind: 'read' | 'write' | 'other'
  /** Written by a user: its parameters and results have no codec, so the driver converts them by their own types. */
  readonly raw?: boolean
  /** A raw statement whose result is for codecs after all. */
  readonly stored?: boolean
  /** The best plan depends on the parameters, so the database should plan it anew each time. */
  readonly replan?: boolean
  /** Each row is its one value, not an array. */
  readonly flat?: boolean
  /** Integers beyond 2^53 must come back as `bigint`. Without this they may come back as unsafe numbers. */
  readonly exact?: boolean
  /** Bookkeeping that is left out of query events. */
  readonly silent?: boolean
}

export interface Step {
  readonly statement: Statement
  readonly parameters: readonly unknown[]
}

export type Row = unknown[]

export interface Result<R = Row> {
  readonly rows: R[]
  /** The number of rows written. */
  readonly changes: number
  /** The names of the result's columns, for a raw statement. */
  readonly columns?: readonly string[]
  /** The key of the last inserted row, where the database tells it without being asked. */
  readonly insertId?: number | bigint
}

export interface Executor {
  execute(statement: Statement, parameters: readonly unknown[]): Awaitable<Result>
  /** Runs the steps in order, all or nothing, with no other statement of this connection between them. */
  batch(steps: readonly Step[]): Awaitable<Result[]>
}

/** One connection, held until `release`. Statements run in the order they were given. */
export interface Connection extends Executor {
  readonly inTransaction: boolean
  /** A statement is under way. */
  readonly busy: boolean
  release(): void
}

/** The connections to one server or file. Its own statements run outside any transaction. */
export interface Pool extends Executor {
  acquire(): Promise<Connection>
  /** Drops prepared statements that a schema change may have outdated. */
  forgetStatements(): void
  close(): Promise<void>
}

export interface PoolHost {
  readonly settings: Settings
  readonly events: QueryEvents
  /** Tells that someone else has changed the schema. */
  schemaChanged(): void
}

/** All that this package needs to know about one kind of database. */
export interface Dialect {
  readonly name: DialectName
  readonly storage: Storage
  /** After a failed statement, the transaction refuses all others. */
  readonly errorsAbortTransactions: boolean
  /** Makes a pool, and connects nothing yet. */
  createPool(url: string, host: PoolHost): Pool
  beginSql(isolation: Isolation | undefined): string
  /** Whether a transaction that failed with this driver's error may succeed when it is run again. */
  isTransient(error: unknown): boolean
  readTable(name: string, executor: Pick<Executor, 'execute'>): Awaitable<TableInfo | undefined>
  createAdapter(): DialectAdapter
  createQueryCompiler(): QueryCompiler
  createIntrospector(kysely: Kysely<unknown>): DatabaseIntrospector
}

export const NO_PARAMETERS: readonly unknown[] = []
export const control = (sql: string): Statement => ({ sql, kind: 'write' })
