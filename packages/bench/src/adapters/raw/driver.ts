import type { Awaitable } from '../adapter.ts'
import type { PersonTuple } from './rows.ts'

export type Prepared<Result> = (...values: unknown[]) => Awaitable<Result>
export type Replace = (id: number, list: string) => Awaitable<unknown>

/** What the baseline does differently on each database. Statements mark their parameters with `?`. */
export interface Driver {
  /** Prepares a statement, whose rows come as arrays. */
  prepare<Row>(text: string): Prepared<Row[]>
  /** A list as one parameter. */
  list(ids: number[]): string
  /** SQL that tests for membership of such a list, that selects its values, and the function that makes a JSON list. */
  readonly among: string
  readonly listValues: string
  readonly aggregate: string
  /** A time as a parameter, if the database does not take ISO 8601. */
  time?(date: Date): string
  one(text: string): Prepared<PersonTuple>
  column(text: string): Prepared<string[]>
  /** Prepares an insert that gives the new id. */
  insert(text: string): Prepared<number>
  prepareReplace(): Replace
  close(): Awaitable<unknown>
}
