import { IrreversibleMigration, MigrationError } from '@joinery/database'
import { type Command, describeCommand, originOf } from '../commands/command.ts'
import { lineIn } from './import-file.ts'
import type { Direction } from './plan.ts'
import { labelOf, type MigrationSource, messageOf } from './sources.ts'

export interface Circumstances {
  readonly source: MigrationSource
  readonly direction: Direction
  /** The command that failed, if it was one. */
  readonly command?: Command | undefined
  /** What became of the database. */
  readonly outcome: string
}

/** The error for a migration that failed. The first error is its `cause`. */
export function failure(cause: unknown, { source, direction, command, outcome }: Circumstances): Error {
  const stacks = [cause instanceof Error ? cause.stack : undefined, command && originOf(command)?.site.stack]
  const line = source.file && lineIn(source.file, stacks.join('\n'))
  const label = `${labelOf(source)}${line ? ` (${source.file}:${line})` : ''}`
  const reason = messageOf(cause).replace(/(?<![.?!])$/, '.')
  if (direction === 'down' && cause instanceof IrreversibleMigration) {
    return new IrreversibleMigration(`The migration ${label} is irreversible. ${reason} ${outcome}`, { cause })
  }
  const subject = direction === 'up' ? 'The migration' : 'The rollback of'
  const place = command && command.name !== 'executeBlock' ? ` at ${describeCommand(command)}` : ''
  return new MigrationError(`${subject} ${label} failed${place}: ${reason} ${outcome}`, { cause })
}
