import { engineOf, MigrationError, type QueryEvent } from '@joinery/database'
import type { CommandName } from '../commands/command.ts'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { loadSchema } from '../dump/load-dump.ts'
import { migrationFor } from '../dump/write-dump.ts'
import type { Progress } from '../migrator/apply.ts'
import { History } from '../migrator/history.ts'
import { Migrator } from '../migrator/migrator.ts'
import { sourcesOfDirectory } from '../migrator/sources.ts'
import { findDrift, type LiveState } from './drift.ts'

export interface DryRunOptions {
  readonly directory: string
  readonly migrationsTable?: string | undefined
  readonly to?: string | undefined
  readonly only?: string | undefined
  /** Undefined if the database does not exist yet. */
  readonly live: LiveState | undefined
  onProgress(progress: Progress): void
  onStatement(statement: QueryEvent): void
}

/** Whether a statement is one of Joinery's own savepoints or catalog look-ups, which would tell a user nothing. */
export const isHousekeeping = (sql: string): boolean =>
  /^\s*(savepoint|release|rollback to|explain|show|pragma [\w.]+$)/i.test(sql) ||
  (/^\s*(select|with)\b/i.test(sql) &&
    /\b(pg_(attribute|class|index|constraint|namespace)|pragma_\w+|sqlite_\w*master|to_regclass|information_schema)\b/.test(
      sql,
    ))

/**
 * Brings the scratch database to the live one's state, migrates it, and reports each statement. Returns how many
 * migrations ran.
 */
export async function dryRun(
  scratch: ScratchDatabase,
  { directory, migrationsTable, to, only, live, onProgress, onStatement }: DryRunOptions,
): Promise<number> {
  if (live) {
    await reproduceLiveSchema(scratch, directory, live)
    const history = new History(scratch.db, migrationsTable)
    await history.create()
    await history.remove([...(await history.versions())])
    await history.add([...live.versions])
  }
  let migrating = false
  let previous = ''
  const commands: CommandName[] = []
  const unsubscribe = scratch.db.on('query', (event) => {
    const within = commands.at(-1)
    const isUsers = within === 'executeBlock' || within === 'transaction'
    const isLookUp = isHousekeeping(event.sql) || (!isUsers && /^\s*select\b/i.test(event.sql))
    const isRepeat = event.sql.startsWith('pragma') && event.sql === previous
    previous = event.sql
    const isGiven = within === 'execute' && !/savepoint joinery_\d+$/.test(event.sql)
    // Where each change of the schema commits by itself, a BEGIN around it would promise too much.
    if (!engineOf(scratch.db).dialect.transactionalDdl && /^(begin|commit)$/.test(event.sql)) return
    if (migrating && (isGiven || !(isLookUp || isRepeat))) onStatement(event)
  })
  const follow = (progress: Progress): void => {
    if (progress.type === 'migrationStart' || progress.type === 'migrationEnd')
      migrating = progress.type === 'migrationStart'
    else if (progress.type === 'commandStart') commands.push(progress.command.name)
    else if (progress.type === 'commandEnd') commands.pop()
    onProgress(progress)
  }
  try {
    return (await new Migrator(scratch.db, { directory, migrationsTable, onProgress: follow }).migrate({ to, only }))
      .length
  } finally {
    unsubscribe()
  }
}

/**
 * Builds the live schema on the scratch database. Running the applied migrations is preferred, since later ones may
 * need the rows that they insert. If they build another schema, as for a database older than its migrations, the live
 * schema is copied.
 */
async function reproduceLiveSchema(scratch: ScratchDatabase, directory: string, live: LiveState): Promise<void> {
  const sources = await sourcesOfDirectory(directory)
  try {
    const { differences, missing } = await findDrift(scratch, sources, live)
    if (differences.length + missing.length === 0) return
  } catch (error) {
    if (!(error instanceof MigrationError)) throw error
  }
  await scratch.clear()
  await loadSchema(scratch.db, { migration: migrationFor(live.structure), versions: [] })
}
