import type { LockMode } from '../query/query.ts'
import type { Select } from './kysely.ts'

/** Adds SKIP LOCKED or NOWAIT to a query that ends in FOR UPDATE. */
export const withLockMode = (select: Select, mode: LockMode | undefined): Select =>
  mode === 'skipLocked' ? select.skipLocked() : mode === 'noWait' ? select.noWait() : select
