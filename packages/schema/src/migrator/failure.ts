import { ConfigurationError, IrreversibleMigration, isError, MigrationError } from '@joinery/database'
import { type Command, describeCommand, originOf } from '../commands/command.ts'
import { lineIn } from './import-file.ts'
import type { Direction } from './plan.ts'
import { labelOf, type MigrationSource, messageOf } from './sources.ts'

export interface FailureContext {
  readonly source: MigrationSource
  readonly direction: Direction
  /** The command that failed, if the error came from a command. */
  readonly command?: Command | undefined
  /** A sentence that says what state the database was left in. */
  readonly outcome: string
}

/** The error for a migration that failed. The first error is its `cause`. */
export function migrationFailure(cause: unknown, { source, direction, command, outcome }: FailureContext): Error {
  const stacks = [isError(cause) ? cause.stack : undefined, command && originOf(command)?.site.stack]
  const line = source.file && lineIn(source.file, stacks.join('\n'))
  const label = `${labelOf(source)}${line ? ` (${source.file}:${line})` : ''}`
  const reason = reasonOf(cause)
  if (direction === 'down' && cause instanceof IrreversibleMigration) {
    return new IrreversibleMigration(`The migration ${label} is irreversible. ${reason} ${outcome}`, { cause })
  }
  const subject = direction === 'up' ? 'The migration' : 'The rollback of'
  const place = command && command.name !== 'executeBlock' ? ` at ${describeCommand(command)}` : ''
  return new MigrationError(`${subject} ${label} failed${place}: ${reason} ${outcome}`, { cause })
}

/**
 * Returns the error's message, as a sentence. A model that misses a column advises to migrate, which is no help inside a migration, so
 * that advice is replaced.
 */
export function reasonOf(cause: unknown): string {
  const message = messageOf(cause)
  const lack =
    cause instanceof ConfigurationError &&
    /^.* needs the (column|table) ".*?\.(?= |$)( Did you mean .*?\?)?/.exec(message)
  if (!lack) return message.replace(/(?<![.?!])$/, '.')
  return (
    `${lack[0]} The model may be ahead of this migration, which sees the schema as it was then. Use SQL here, or ` +
    "declare a model in the migration's own file, with only the columns that it needs."
  )
}
