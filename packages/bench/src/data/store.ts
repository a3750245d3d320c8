import type { Address } from './dialects.ts'

/** The harness's own access to a database: never timed, and never in a measured process. */
export interface Access {
  readonly address: Address
  sql(text: string): Promise<Record<string, unknown>[]>
  /** Clears away what writes to the table left behind, so that the next slice does not pay for it. */
  tidy(table: string): Promise<void>
}

/** A seeded scratch database. */
export interface Store {
  open(): Access
  drop(): Promise<void>
}
