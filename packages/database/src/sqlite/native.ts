import type { Result, Statement } from '../driver/driver.ts'
import { narrowInteger } from '../values/codec.ts'

/**
 * A `snapshot` reads a WAL-mode file without its -wal and -shm files, which cannot be created in a read-only folder.
 */
export type Access = 'write' | 'read' | 'snapshot'

export type Run = (parameters: readonly unknown[]) => Result

interface NativeAggregate {
  start(): unknown
  step(total: unknown, value: unknown): unknown
  result(total: unknown): unknown
}

/** One connection of either driver. An error of SQLite's has its name in `code`, such as `SQLITE_BUSY`. */
export interface Native {
  /** The driver's own object. */
  readonly connection: object
  readonly access: Access
  readonly inTransaction: boolean
  exec(sql: string): void
  prepare(statement: Statement): Run
  /** Functions and aggregates get integers as bigints. */
  addFunction(name: string, fn: (...values: unknown[]) => unknown): void
  addAggregate(name: string, aggregate: NativeAggregate): void
  close(): void
}

export type NativeDriver = (file: string, access: Access, busyTimeoutMs: number) => Native

export const narrow = (value: unknown): unknown => (typeof value === 'bigint' ? narrowInteger(value) : value)
