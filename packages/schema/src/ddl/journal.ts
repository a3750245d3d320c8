import type { Command } from '../commands/command.ts'
import type { Step } from '../commands/steps.ts'

/** A migration, or its rollback, that has begun and not ended. */
export interface PartialMigration {
  /** The version as the history stores it. */
  readonly version: string
  readonly direction: 'up' | 'down'
}

/** What can be said of a migration whose connection was lost, along with the answer to its last commit. */
export const MAY_BE_PARTIAL = 'It may be partly done. Run it again, and it goes on from where it stopped.'

/** A statement that keeps others from writing to a table for as long as it works on the table's rows. */
export interface BlockingChange {
  readonly table: string
  /** Why, in the server's words. */
  readonly reason: string | undefined
}

/** Keeps track of a migration's steps, on a database that cannot roll back a change of its schema. */
export interface Journal {
  /**
   * Runs a step, or steps that share an ALTER TABLE, unless an earlier run of the migration has done so. For several,
   * `run` calls `onGathered` when that ALTER is all that is left to send.
   */
  step(command: Command, steps: readonly Step[], run: (onGathered?: () => void) => Promise<void>): Promise<void>
  /** Runs a user's code, unless an earlier run of the migration has finished it. */
  code(callback: unknown, run: () => Promise<void>): Promise<void>
  /** `history` is the name of the table that holds the versions. */
  findPartial(history: string): Promise<PartialMigration | undefined>
  /**
   * Begins or resumes the record of a migration, on the connection that the caller holds. With `onBlocking`, each change
   * of a table is first tried in a way that finds out what it locks.
   */
  open(
    history: string,
    migration: PartialMigration,
    onBlocking?: (change: BlockingChange) => void,
  ): Promise<OpenJournal>
}

export interface OpenJournal {
  /** Gets ready to go on from where an earlier run stopped, if one did. */
  resume(): Promise<void>
  /** Call this before a command. The returned function tells whether an earlier run had done all of that command. */
  watchPassing(): () => boolean
  /** Undoes what an earlier run did, and throws if that would lose something. */
  takeBack(): Promise<void>
  /** Erases the record. Call this in the transaction that writes the history. */
  finish(): Promise<void>
  /** Says what is left done and how to go on, or nothing if nothing is left. */
  describeRemains(options: { inTransaction: boolean }): string | undefined
  close(): Promise<void>
}
