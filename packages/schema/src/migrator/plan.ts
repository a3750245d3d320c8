import { forbidDatabase } from '@joinery/database'
import { CommandRecorder, databaseInChangeError } from '../api/command-recorder.ts'
import type { Migration } from '../api/migration.ts'
import type { Command } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import { flattenCommands } from '../commands/replay.ts'

export type Direction = 'up' | 'down'

/**
 * The commands of a migration in one direction, all checked, with no database involved. An `up` or `down` function is
 * one `executeBlock`. It throws `IrreversibleMigration` for a way down that does not exist.
 */
export async function commandsOf(migration: Migration, direction: Direction): Promise<Command[]> {
  const recorder = new CommandRecorder()
  await forbidDatabase(async () => {
    await recorder.recordMigration(migration, direction)
    // This calls the tables' blocks, so that a mistake in one shows before the first command runs.
    for (const command of flattenCommands(recorder.commands)) stepsOf(command)
  }, databaseInChangeError)
  return recorder.commands
}
