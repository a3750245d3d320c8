import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import {
  dumpSchema,
  type Entry,
  findDrift,
  type LiveState,
  labelOf,
  type MigrationSource,
  Migrator,
  readLedger,
  readLiveState,
  sourcesOfDirectory,
  storedForm,
} from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withDatabaseToChange, withDatabaseToRead, withScratch } from '../project/databases.ts'
import { createFile, shown } from '../project/files.ts'
import { counted } from '../terminal/output.ts'

const HEADING = 'The schema as `joinery baseline` found it. To change the schema, write another migration.'

export async function baseline(context: Context): Outcome {
  const { project, output } = context
  const sources = existsSync(project.migrations) ? await sourcesOfDirectory(project.migrations) : []
  const live = await withDatabaseToRead(context, (db) => readLiveState(db, project.migrationsTable))
  const entries = await readLedger(sources, live.versions)
  const existing = entries.find((entry) => entry.standsFor)
  if (!existing?.source) await writeBaseline(context, entries, live)
  else if (existing.state === 'down') await adoptBaseline(context, existing.source, live)
  else output.line(`The baseline ${labelOf(existing)} is applied in ${project.databaseName} already.`)
  return true
}

async function writeBaseline(context: Context, entries: readonly Entry[], live: LiveState): Promise<void> {
  const { project, output } = context
  if (live.structure.parts.length === 0) {
    throw new ConfigurationError(
      `There is nothing to adopt in ${project.databaseName}, which has no tables. Name another with --database.`,
    )
  }
  const label = `${firstFreeVersion(entries)}_baseline`
  const path = join(project.migrations, `${label}.ts`)
  const { source, omissions } = await withDatabaseToRead(context, (db) =>
    dumpSchema(db, { migrationsTable: project.migrationsTable, heading: HEADING }),
  )
  createFile(path, source)
  await markApplied(context, label, []).catch((error) => {
    rmSync(path)
    throw error
  })
  output.file('create', shown(path))
  for (const omission of omissions) output.warning(`The baseline leaves out the ${omission}.`)
  const earlier = live.versions.size > 0 ? ` It stands for ${counted(live.versions.size, 'earlier migration')}.` : ''
  output.line(`Marked ${label} as applied in ${project.databaseName}.${earlier}`)
}

/** The lowest number, so that a migration from any branch comes after it. */
function firstFreeVersion(entries: readonly Entry[]): number {
  const taken = new Map(entries.map((entry) => [storedForm(entry.version), entry]))
  for (let version = 0; ; version++) {
    const entry = taken.get(`${version}`)
    if (!entry && version > 0) return version
    if (entry?.state !== 'down') continue
    throw new ConfigurationError(
      `The pending migration ${labelOf(entry)} would come before the baseline. Give it a later version, such as the time.`,
    )
  }
}

/** For the second database with this schema, such as production's. */
async function adoptBaseline(context: Context, source: MigrationSource, live: LiveState): Promise<void> {
  const { project, output } = context
  const versions = new Set([storedForm(source.version)])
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
  const lacking = ((await source.standsFor()) ?? []).filter((version) => !live.versions.has(storedForm(version)))
  await markApplied(context, labelOf(source), lacking)
  output.line(`Marked ${labelOf(source)} as applied in ${project.databaseName}, whose schema matches it.`)
}

/** By migrating with a stand-in that does nothing, which takes the lock and makes the history's table. */
async function markApplied(context: Context, label: string, versions: readonly string[]): Promise<void> {
  const migrations = { [label]: { default: { change() {} }, versions } }
  const { migrationsTable } = context.project
  await withDatabaseToChange(context, (db) => new Migrator(db, { migrations, migrationsTable }).migrate())
}
