import { type IfMysql, MigrationError } from '@joinery/database'
import type { PartialMigration } from '../ddl/journal.ts'
import { normalizeVersion } from './history.ts'
import { byVersion, labelOf, type MigrationSource, versionNumber } from './sources.ts'

/**
 * One line of `status()`. A `missing` migration has been applied, but its file is gone. On MySQL and MariaDB, a
 * migration is `partial` while it or its rollback has begun and not ended.
 */
export interface MigrationStatus {
  readonly version: string
  readonly name: string
  readonly state: 'up' | 'down' | 'missing' | IfMysql<'partial'>
}

export interface MigrationEntry extends MigrationStatus {
  readonly source: MigrationSource | undefined
  /** For a baseline: the other versions that it covers, normalized as in the history. */
  readonly coveredVersions?: ReadonlySet<string> | undefined
}

// A partial migration is both, since there is something to roll back, and something left to apply.
export const isApplied = ({ state }: MigrationEntry): boolean => state !== 'down'
export const isPending = ({ state }: MigrationEntry): boolean => state === 'down' || state === 'partial'

/**
 * Joins the migration files with the history, in order of version. The versions that a baseline covers need no file,
 * and the baseline counts as applied once all of them are.
 */
export async function readMigrationEntries(
  sources: readonly MigrationSource[],
  applied: ReadonlySet<string>,
  partial?: PartialMigration,
): Promise<MigrationEntry[]> {
  const entries: MigrationEntry[] = []
  const withoutFile = new Set(partial ? [...applied, partial.version] : applied)
  for (const source of sources) {
    const own = normalizeVersion(source.version)
    const listed = (await source.coveredVersions())?.map(normalizeVersion).filter((version) => version !== own)
    const isUp = applied.has(own) || (listed?.length && listed.every((version) => applied.has(version)))
    for (const version of [own, ...(listed ?? [])]) withoutFile.delete(version)
    const { version, name } = source
    entries.push({ version, name, state: isUp ? 'up' : 'down', source, coveredVersions: listed && new Set(listed) })
  }
  for (const version of withoutFile) {
    // Rails pads a version to at least three digits.
    const shown = versionNumber(version) < 0 ? version : version.padStart(3, '0')
    entries.push({ version: shown, name: '(no file)', state: 'missing', source: undefined })
  }
  return entries
    .map(
      (entry): MigrationEntry =>
        normalizeVersion(entry.version) === partial?.version ? { ...entry, state: 'partial' } : entry,
    )
    .sort(byVersion)
}

/** Drops the entries that a baseline in the list covers, since they must not run as well as the baseline. */
export function withoutCovered(entries: readonly MigrationEntry[]): MigrationEntry[] {
  const covered = new Set(entries.flatMap((entry) => [...(entry.coveredVersions ?? [])]))
  return entries.filter((entry) => !covered.has(normalizeVersion(entry.version)))
}

/** The migrations that build these entries' schema from nothing. */
export const sourcesToBuild = (entries: readonly MigrationEntry[]): MigrationSource[] =>
  withoutCovered(entries).flatMap((entry) => entry.source ?? [])

/**
 * Picks the pending entries to run. A database that has some of a baseline's versions skips the baseline, and runs the
 * rest.
 */
export function entriesToApply(pending: readonly MigrationEntry[], applied: ReadonlySet<string>): MigrationEntry[] {
  const files = new Set(pending.map((entry) => normalizeVersion(entry.version)))
  const isSkipped = (entry: MigrationEntry): boolean => {
    const versions = [...(entry.coveredVersions ?? [])]
    if (entry.state !== 'down' || !versions.some((version) => applied.has(version))) return false
    const lacking = versions.filter((version) => !applied.has(version) && !files.has(version))
    if (lacking.length === 0) return true
    throw new MigrationError(
      `The database has some of the versions that ${labelOf(entry)} stands for, but not ${lacking.slice(0, 5).join(', ')}` +
        `${lacking.length > 5 ? ', …' : ''}. Apply those with the tool that they were written for. If the schema is ` +
        'complete without them, run `joinery baseline`. Nothing was changed.',
    )
  }
  return withoutCovered(pending.filter((entry) => !isSkipped(entry)))
}
