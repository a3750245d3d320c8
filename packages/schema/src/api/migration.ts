import { InvalidArgument, isPlainObject, show } from '@joinery/database'
import * as rules from '../vocabulary/option-rules.ts'
import type { CommandRecorder } from './command-recorder.ts'
import type { Schema } from './schema.ts'

interface MigrationSettings {
  /** `false` runs the migration outside a transaction, as a concurrent index needs. */
  readonly transaction?: boolean
  /** `true` silences the warnings of `joinery verify` about steps that block writes. */
  readonly safetyAssured?: boolean
  /** PostgreSQL's search path for the migration and its rollback, as in `['app', 'public']`. Other databases ignore it. */
  readonly searchPath?: readonly string[]
}

interface ChangeMigration extends MigrationSettings {
  /** Records the commands. A rollback runs their inverses, last to first. */
  readonly change: (m: CommandRecorder) => unknown
  readonly up?: never
  readonly down?: never
}

interface UpDownMigration extends MigrationSettings {
  readonly change?: never
  /** Makes the change, on the live schema. */
  readonly up: (schema: Schema) => unknown
  /** Undoes it. Without this, the migration cannot be rolled back. */
  readonly down?: (schema: Schema) => unknown
}

/** What a migration file exports by default. */
export type Migration = ChangeMigration | UpDownMigration

/**
 * Defines a migration, either by a `change` that reverses itself or by `up` and `down`.
 *
 * ```ts
 * export default defineMigration({
 *   change(m) {
 *     m.createJoinTable('people', 'buildings', { constrained: true })
 *   },
 * })
 * ```
 */
export function defineMigration(migration: Migration): Migration {
  checkMigration('defineMigration', migration)
  return migration
}

export function checkMigration(subject: string, value: unknown): asserts value is Migration {
  if (!isPlainObject(value)) {
    throw new InvalidArgument(`${subject} needs { change } or { up, down }, but got ${show(value)}.`)
  }
  const { change, up, down, transaction, searchPath } = rules.readOptions<Record<keyof Migration, unknown>>(
    subject,
    value,
    {
      change: rules.callback,
      up: rules.callback,
      down: rules.callback,
      transaction: rules.flag,
      safetyAssured: rules.flag,
      searchPath: rules.names,
    },
  )
  if (typeof searchPath === 'string') {
    throw new InvalidArgument(
      `${subject} needs a list as searchPath, such as ['app', 'public'], but got ${show(searchPath)}.`,
    )
  }
  // Behind a pooler, a path set for the session would miss the later statements, and reach other clients instead.
  if (searchPath && transaction === false) {
    throw new InvalidArgument(
      `${subject} has searchPath beside transaction: false, but the path lasts for a transaction. Remove searchPath, ` +
        "and name each table with its schema, as in 'app.people'.",
    )
  }
  if (change && (up || down)) {
    throw new InvalidArgument(`${subject} has change beside up or down. Keep one form; change can call m.reversible.`)
  }
  if (!change && !up) throw new InvalidArgument(`${subject} has neither change nor up. Add one of them.`)
}
