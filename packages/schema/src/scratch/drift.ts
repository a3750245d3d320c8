import type { Database } from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { readStructure, type StructureSettings } from '../dump/project-structure.ts'
import { History, normalizeVersion } from '../migrator/history.ts'
import { refusePartial } from '../migrator/partial.ts'
import type { MigrationSource } from '../migrator/sources.ts'
import { isApplied, readMigrationEntries, sourcesToBuild } from '../migrator/status.ts'
import { differences } from '../structure/differences.ts'
import { type Structure, tablesOf } from '../structure/structure.ts'
import { rebuildScratch } from './build.ts'
import { confirmedDifferences } from './reprint.ts'

/** What a database holds, read before any of the user's code runs. */
export interface LiveState {
  readonly structure: Structure
  readonly versions: ReadonlySet<string>
  /** The patterns that were left out of `structure`, and so must be left out of whatever it is compared with. */
  readonly ignore?: readonly string[] | undefined
  readonly portable?: boolean | undefined
}

export async function readLiveState(db: Database, settings: StructureSettings = {}): Promise<LiveState> {
  const { migrationsTable, ignore, portable } = settings
  await refusePartial(db, migrationsTable)
  const versions = await new History(db, migrationsTable).versions()
  return { versions, ignore, portable, structure: await readStructure(db, settings) }
}

export interface Drift {
  /** How the live schema differs from what the applied migrations build. */
  readonly differences: readonly string[]
  /** The live schema's foreign keys that cannot work. */
  readonly brokenForeignKeys: readonly string[]
  /** The migrations build tables, and `ignore` matches every one, so that none was compared. */
  readonly isAllIgnored: boolean
  /** Versions that are applied, but have no file. */
  readonly missing: readonly string[]
  readonly pending: readonly MigrationSource[]
}

/** Builds the applied migrations on the scratch database, and compares. */
export async function findDrift(
  scratch: ScratchDatabase,
  sources: readonly MigrationSource[],
  live: LiveState,
): Promise<Drift> {
  const entries = await readMigrationEntries(sources, live.versions)
  const build = (): Promise<void> => rebuildScratch(scratch, sourcesToBuild(entries.filter(isApplied)))
  await build()
  const closed = live.structure.unreadable?.flatMap(({ schema }) => (schema ? `${schema}.*` : [])) ?? []
  const read = (): Promise<Structure> =>
    readStructure(scratch.db, { ignore: [...(live.ignore ?? []), ...closed], portable: live.portable })
  // A baseline without a searchPath is from a release whose dumps lacked details such as a column's storage.
  const baseline = entries.findLast((entry) => isApplied(entry) && entry.coveredVersions)?.source
  const fromOldDump = baseline !== undefined && (await baseline.load()).searchPath === undefined
  const built = await read()
  const isAllIgnored =
    Boolean(live.ignore?.length) && tablesOf(built).length === 0 && tablesOf(await readStructure(scratch.db)).length > 0
  return {
    isAllIgnored,
    differences: await confirmedDifferences(scratch, {
      built,
      live: live.structure,
      read,
      restore: build,
      compare: (expected, actual) => differences(expected, actual, { skipOmissions: true, fromOldDump }),
    }),
    brokenForeignKeys: live.structure.brokenForeignKeys,
    missing: entries.filter(({ source }) => !source).map(({ version }) => normalizeVersion(version)),
    pending: entries.flatMap((entry) => (isApplied(entry) ? [] : (entry.source ?? []))),
  }
}
