import { type Database, MigrationError } from '@joinery/database'
import { checkMigration, type Migration } from '../api/migration.ts'
import { Schema } from '../api/schema.ts'
import { type Command, describeCommand, originOf } from '../commands/command.ts'
import { replay } from '../commands/replay.ts'
import { History } from '../migrator/history.ts'
import { failureLocation, importFile, lineIn } from '../migrator/import-file.ts'
import { withMigrationLock } from '../migrator/lock.ts'
import { commandsOf } from '../migrator/plan.ts'
import { messageOf } from '../migrator/sources.ts'
import { Runner } from '../running/runner.ts'
import { tablesOf } from '../structure/structure.ts'
import { readStructure, type StructureSettings } from './project-structure.ts'

export interface Dump {
  readonly migration: Migration
  readonly versions: readonly string[]
  readonly file?: string
}

export async function readDump(file: string): Promise<Dump> {
  const { default: migration, versions } = await importFile(file, { reloadIfEdited: true }).catch((cause) => {
    throw new MigrationError(`Cannot load "${failureLocation(file, cause)}": ${messageOf(cause)}`, { cause })
  })
  if (migration === undefined || !Array.isArray(versions) || versions.some((each) => typeof each !== 'string')) {
    throw new MigrationError(
      `"${file}" is not a schema dump: it must export a migration and its versions. Write it with \`joinery schema dump\`.`,
    )
  }
  checkMigration(`The default export of "${file}"`, migration)
  return { migration, versions, file }
}

/** Builds a dumped schema in a database that has no tables, and records its versions as applied: all or nothing. */
export async function loadSchema(
  db: Database,
  { migration, versions, file }: Dump,
  settings: StructureSettings = {},
): Promise<void> {
  const history = new History(db, settings.migrationsTable)
  let failed: Command | undefined
  const runner = new Runner(db, (command, run) =>
    run().catch((error) => {
      failed ??= command
      throw error
    }),
  )
  await withMigrationLock(db, async (lock) => {
    if (!(await lock.tryAcquire())) {
      throw new MigrationError(`A migrator holds ${lock.description}. Try again when it has finished.`)
    }
    await refuseTables(db, history, settings)
    try {
      const commands = await commandsOf(migration, 'up', db)
      const restoreSettings = await runner.saveSettings()
      await runner.executor.transaction(async () => {
        await runner.runBlock(() => replay(commands, new Schema(db, runner)))
        await restoreSettings()
        await history.create()
        await history.add(versions)
      })
    } catch (cause) {
      const stacks = `${Object(cause).stack}\n${failed && originOf(failed)?.site.stack}`
      const line = file && lineIn(file, stacks)
      const place = `${line ? ` (${file}:${line})` : ''} failed${failed ? ` at ${describeCommand(failed)}` : ''}`
      const outcome = runner.executor.journal ? await describeRemains(db, history, settings) : 'Nothing was changed.'
      throw new MigrationError(`Loading the schema${place}: ${messageOf(cause)} ${outcome}`, { cause })
    }
  })
}

/** Where a load is undone step by step, the undoing may fail, or be cut short. */
async function describeRemains(db: Database, history: History, settings: StructureSettings): Promise<string> {
  const isEmpty = await refuseTables(db, history, settings).then(
    () => true,
    () => false,
  )
  return isEmpty ? 'Nothing was changed.' : 'Part of it may be loaded. Drop the database, and create it again.'
}

async function refuseTables(db: Database, history: History, settings: StructureSettings): Promise<void> {
  const names = tablesOf(await readStructure(db, settings)).map((table) => table.name)
  if ((await history.versions()).size > 0) names.push(history.table)
  if (names.length === 0) return
  throw new MigrationError(
    `The database already has tables (${names.slice(0, 5).join(', ')}${names.length > 5 ? ', …' : ''}), so nothing was ` +
      'loaded. A schema loads into an empty database only. To bring this one up to date, run `joinery migrate`.',
  )
}
