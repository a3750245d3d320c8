import type { MigrationLock } from '../ddl/adapter.ts'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { type ApplyOptions, applyMigration } from '../migrator/apply.ts'
import { History } from '../migrator/history.ts'
import { planMigration } from '../migrator/migrator.ts'
import type { Direction } from '../migrator/plan.ts'
import type { MigrationSource } from '../migrator/sources.ts'

/** A scratch database that may carry a listener for the progress of every migration that runs on it. */
export interface WatchedScratch extends ScratchDatabase {
  readonly report?: ApplyOptions['report']
}

// A scratch database needs no lock, because no other migrator knows of it.
const NO_LOCK: MigrationLock = {
  description: 'no lock',
  tryAcquire: async () => true,
  confirm: async () => {},
  close: async () => {},
}

/** Runs one migration on a scratch database, just as the migrator would. */
export async function runMigration(
  scratch: WatchedScratch,
  source: MigrationSource,
  direction: Direction,
  options: Partial<Pick<ApplyOptions, 'report' | 'beforeCommit' | 'onBlocking'>> = {},
): Promise<void> {
  await applyMigration(
    scratch.db,
    await planMigration({ source, migration: await source.load() }, direction, scratch.db),
    {
      lock: NO_LOCK,
      ...options,
      report(progress) {
        scratch.report?.(progress)
        options.report?.(progress)
      },
    },
  )
}

/** Empties a scratch database, and runs these migrations on it. */
export async function rebuildScratch(scratch: WatchedScratch, sources: readonly MigrationSource[]): Promise<void> {
  await scratch.clear()
  await new History(scratch.db).create()
  for (const source of sources) await runMigration(scratch, source, 'up')
}
