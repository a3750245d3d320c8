import { type Database, forbidDatabase } from '@joinery/database'
import { CommandRecorder, databaseInChangeError } from '../api/command-recorder.ts'
import type { Migration } from '../api/migration.ts'
import { type Command, makeCommand } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import { flattenCommands } from '../commands/replay.ts'
import { quote } from '../ddl/sql-text.ts'
import { adapterFor } from '../dialects/adapters.ts'

export type Direction = 'up' | 'down'

/**
 * Records and checks a migration's commands in one direction, and runs no SQL. An `up` or `down` function becomes
 * one `executeBlock`. Throws `IrreversibleMigration` if the migration cannot be rolled back.
 */
export async function commandsOf(migration: Migration, direction: Direction, db: Database): Promise<Command[]> {
  const recorder = new CommandRecorder()
  await forbidDatabase(async () => {
    await recorder.recordMigration(migration, direction)
    // This calls the tables' blocks, so that a mistake in one shows before the first command runs.
    for (const command of flattenCommands(recorder.commands)) stepsOf(command)
  }, databaseInChangeError)
  const { searchPath } = migration
  if (!searchPath || !adapterFor(db).hasSearchPath) return recorder.commands
  return [makeCommand('execute', [`SET LOCAL search_path = ${searchPath.map(quote).join(', ')}`]), ...recorder.commands]
}
