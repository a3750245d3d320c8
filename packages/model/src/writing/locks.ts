import { type Awaitable, andThen, type BoundStatement } from '@joinery/database'
import type { Mapping } from '../mapping/mapping.ts'
import type { Query } from '../query/query.ts'
import { allSettled } from '../reading/preloads.ts'
import { builderFor } from '../sql/builder-for.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { LinkEnd, Lock } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'

/** False where a transaction has the database to itself, so that nothing need be worked out or read for a lock. */
export const needsLocks = ({ view }: Mapping): boolean => dialectOf(view).writes.locks !== undefined

export const lockStatements = (mapping: Mapping, locks: readonly Lock[]): BoundStatement[] =>
  (locks.length > 0 &&
    dialectOf(mapping.view).writes.locks?.statements(() => builderFor(mapping.view), mapping, locks)) ||
  []

/** Takes locks ahead of the reads that a write depends on. A write that reads nothing first carries its own. */
export function acquireLocks(mapping: Mapping, locks: readonly Lock[]): Awaitable<void> {
  const { view } = mapping
  const taken = allSettled(
    lockStatements(mapping, locks).map(({ statement, parameters }) => view.engine.execute(statement, parameters)),
  )
  const checkReads = dialectOf(view).writes.locks?.checkReads
  return checkReads ? andThen(taken, () => checkReads(() => builderFor(view), mapping, locks)) : taken
}

/** Makes a transaction whose snapshot is older than this one's commit fail when it locks the records at this end. */
export async function forceWriteConflict({ view, statements }: Mapping, end: LinkEnd): Promise<void> {
  const force = end.key.table?.canLockRows ? dialectOf(view).writes.locks?.forceWriteConflict : undefined
  for (const { statement, parameters } of force?.(builderFor(view), statements, end) ?? [])
    await view.engine.execute(statement, parameters)
}

/** For a call that is about to save these records, or to write these rows, in several steps. It must have its own transaction. */
export const beforeWrites = ({ plugins }: Mapping, rows: readonly Model[] | Query): Promise<void> | undefined =>
  plugins.find((plugin) => plugin.beforeWrites)?.beforeWrites?.(rows)
