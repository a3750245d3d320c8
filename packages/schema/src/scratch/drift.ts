import type { Database } from '@joinery/database'
import { History, storedForm } from '../migrator/history.ts'
import type { MigrationSource } from '../migrator/sources.ts'
import type { Scratch } from '../provisioner.ts'
import { differences } from '../structure/differences.ts'
import { readStructure } from '../structure/dump.ts'
import type { Structure } from '../structure/structure.ts'
import { rebuild } from './run.ts'

/** What a database holds, read before any of the user's code runs. */
export interface LiveState {
  readonly structure: Structure
  readonly versions: ReadonlySet<string>
}

export async function readLiveState(db: Database): Promise<LiveState> {
  return { versions: await new History(db).versions(), structure: await readStructure(db) }
}

export interface Drift {
  /** How the live schema differs from what the applied migrations build. */
  readonly differences: readonly string[]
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
  const isApplied = (source: MigrationSource): boolean => live.versions.has(storedForm(source.version))
  const known = new Set(sources.map((source) => storedForm(source.version)))
  await rebuild(scratch, sources.filter(isApplied))
  return {
    differences: differences(await readStructure(scratch.db), live.structure),
    missing: [...live.versions].filter((version) => !known.has(version)).sort(),
    pending: sources.filter((source) => !isApplied(source)),
  }
}
