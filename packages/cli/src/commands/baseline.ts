import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import {
  dumpOf,
  findDrift,
  type LiveState,
  labelOf,
  type MigrationEntry,
  type MigrationSource,
  Migrator,
  normalizeVersion,
  oneLine,
  readLiveState,
  readMigrationEntries,
  sourcesOfDirectory,
  tablesOf,
} from '@joinery/schema'
import { transactionWarnings, warnOfUnreadable } from '../models/tables.ts'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabaseToChange, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { createFile, displayPath } from '../project/files.ts'
import { countWithNoun } from '../terminal/output.ts'
import { proveBaseline } from './baseline-proof.ts'

const HEADING = 'The schema as `joinery baseline` found it. To change the schema, write another migration.'

export async function baseline(context: Context): Outcome {
  const { project, output } = context
  const sources = existsSync(project.migrations) ? await sourcesOfDirectory(project.migrations) : []
  // The file is written from this one reading, and compared with it.
  const settings = { ...project, portable: true }
  const live = await withDatabaseToRead(context, (db) => readLiveState(db, settings))
  const entries = await readMigrationEntries(sources, live.versions)
  const existing = entries.find((entry) => entry.coveredVersions)
  if (!existing?.source) await writeBaseline(context, entries, live)
  else if (existing.state === 'down') await adoptBaseline(context, existing.source, live)
  else output.line(`The baseline ${labelOf(existing)} is applied in ${project.databaseName} already.`)
  return true
}

async function writeBaseline(context: Context, entries: readonly MigrationEntry[], live: LiveState): Promise<void> {
  const { project, output } = context
  if (live.structure.parts.length === 0) {
    throw new ConfigurationError(
      `There is nothing to adopt in ${project.databaseName}, which has no tables${project.ignore?.length ? ' but ignored ones' : ''}. Name another with --database.`,
    )
  }
  const version = `${firstFreeVersion(entries)}`
  const label = `${version}_baseline`
  const path = join(project.migrations, `${label}.ts`)
  const { source, omissions } = dumpOf(live.structure, live.versions, HEADING)
  const doubt = await proveBaseline(context, { path, version, name: 'baseline', text: source }, live)
  createFile(path, source)
  await markApplied(context, label, []).catch((error) => {
    rmSync(path)
    throw error
  })
  output.file('create', displayPath(path))
  for (const omission of omissions) output.warning(`The baseline leaves out the ${omission}.`)
  for (const warning of transactionWarnings(tablesOf(live.structure))) output.warning(oneLine(warning))
  if (doubt) output.warning(doubt)
  const earlier =
    live.versions.size > 0 ? ` It stands for ${countWithNoun(live.versions.size, 'earlier migration')}.` : ''
  output.line(`Marked ${label} as applied in ${project.databaseName}.${earlier}`)
}

/** Picks the lowest free version for the baseline, so that a migration from any branch comes after it. */
function firstFreeVersion(entries: readonly MigrationEntry[]): number {
  const taken = new Map(entries.map((entry) => [normalizeVersion(entry.version), entry]))
  for (let version = 0; ; version++) {
    const entry = taken.get(`${version}`)
    if (!entry && version > 0) return version
    if (entry?.state !== 'down') continue
    throw new ConfigurationError(
      `The pending migration ${labelOf(entry)} would come before the baseline. Give it a later version, such as the time.`,
    )
  }
}

/** Marks an existing baseline as applied in another database that has the same schema, such as production's. */
async function adoptBaseline(context: Context, source: MigrationSource, live: LiveState): Promise<void> {
  const { project, output } = context
  const versions = new Set([normalizeVersion(source.version)])
  const { differences } = await withScratch(context, (scratch) => findDrift(scratch, [source], { ...live, versions }))
  if (differences.length > 0) {
    throw new ConfigurationError(
      [
        `The schema of ${project.databaseName} is not what ${labelOf(source)} builds, so nothing was marked:`,
        ...differences.map((line) => `  ${line}`),
        live.structure.parts.length === 0 ? 'To build it, run `joinery migrate`.' : 'Make the two agree first.',
      ].join('\n'),
    )
  }
  const lacking = ((await source.coveredVersions()) ?? []).filter(
    (version) => !live.versions.has(normalizeVersion(version)),
  )
  await markApplied(context, labelOf(source), lacking)
  warnOfUnreadable(output, live.structure)
  output.line(`Marked ${labelOf(source)} as applied in ${project.databaseName}, whose schema matches it.`)
}

/**
 * Records the versions by running an empty migration, so that the migrator takes the lock and creates the history
 * table.
 */
async function markApplied(context: Context, label: string, versions: readonly string[]): Promise<void> {
  const migrations = { [label]: { default: { change() {} }, versions } }
  const { migrationsTable } = context.project
  await withDatabaseToChange(context, (db) => new Migrator(db, { migrations, migrationsTable }).migrate())
}
