import type { Database } from '@joinery/database'
import type { Scratch } from '../ddl/provisioner.ts'
import { readStructure } from '../dump/write-dump.ts'
import { History, storedForm } from '../migrator/history.ts'
import { isApplied, readLedger, sourcesToBuild } from '../migrator/ledger.ts'
import type { MigrationSource } from '../migrator/sources.ts'
import { differences } from '../structure/differences.ts'
import type { Structure } from '../structure/structure.ts'
import { rebuild } from './build.ts'

/** What a database holds, read before any of the user's code runs. */
export interface LiveState {
  readonly structure: Structure
  readonly versions: ReadonlySet<string>
}

export async function readLiveState(db: Database, migrationsTable?: string): Promise<LiveState> {
  const versions = await new History(db, migrationsTable).versions()
  return { versions, structure: await readStructure(db, migrationsTable) }
}

export interface Drift {
  /** How the live schema differs from what the applied migrations build. */
  readonly differences: readonly string[]
  /** The live schema's foreign keys that cannot work. */
  readonly faults: readonly string[]
  /** Versions that are applied, but have no file. */
  readonly missing: readonly string[]
  readonly pending: readonly MigrationSource[]
}

/** Builds the applied migrations on the scratch database, and compares. */
export async function findDrift(
  scratch: Scratch,
  sources: readonly MigrationSource[],
  live: LiveState,
): Promise<Drift> {
  const entries = await readLedger(sources, live.versions)
  await rebuild(scratch, sourcesToBuild(entries.filter(isApplied)))
  return {
    differences: differences(await readStructure(scratch.db), live.structure),
    faults: live.structure.faults,
    missing: entries.filter(({ source }) => !source).map(({ version }) => storedForm(version)),
    pending: entries.flatMap((entry) => (isApplied(entry) ? [] : (entry.source ?? []))),
  }
}
