import { ConnectionError, type Database, engineOf } from '@joinery/database'
import type { Migration } from '../api/migration.ts'
import { Schema } from '../api/schema.ts'
import { type Command, describeCommand } from '../commands/command.ts'
import { stepsOf } from '../commands/read-command.ts'
import { flattenCommands, replay } from '../commands/replay.ts'
import type { MigrationLock } from '../ddl/adapter.ts'
import { type BlockingChange, MAY_BE_PARTIAL, type OpenJournal } from '../ddl/journal.ts'
import { adapterFor } from '../dialects/adapters.ts'
import { type CommandWatcher, Runner, type StepSelector } from '../running/runner.ts'
import { migrationFailure } from './failure.ts'
import { History, normalizeVersion } from './history.ts'
import type { Direction } from './plan.ts'
import type { MigrationSource } from './sources.ts'

/** A migration that has run. */
export interface MigrationResult {
  readonly version: string
  readonly name: string
  readonly direction: 'up' | 'down'
  readonly durationMs: number
}

interface MigrationRun {
  readonly source: MigrationSource
  readonly direction: Direction
}

/** A progress event. Commands inside a `transaction` or `executeBlock` are reported between its start and its end. */
export type Progress =
  /** With `holder`, a command waits for tables that other sessions use. Without it, another migrator holds the lock. */
  | { readonly type: 'waiting'; readonly lock: string; readonly holder?: string }
  | (MigrationRun & { readonly type: 'migrationStart' })
  | (MigrationRun & { readonly type: 'migrationEnd'; readonly durationMs: number })
  | (MigrationRun & { readonly type: 'commandStart'; readonly command: Command })
  | (MigrationRun & {
      readonly type: 'commandEnd'
      readonly command: Command
      readonly durationMs: number
      /** An earlier run of the migration had done the command, so this one passed over it. */
      readonly wasDone?: true
    })

export interface MigrationPlan extends MigrationRun {
  readonly migration: Migration
  readonly commands: readonly Command[]
}

export interface ApplyOptions {
  readonly lock: MigrationLock
  readonly report: (progress: Progress) => void
  readonly history?: History
  /** Runs before each command, and stops the migration by throwing. */
  readonly before?: ((command: Command) => Promise<void>) | undefined
  readonly selectSteps?: StepSelector | undefined
  /** Runs just before the commit, and stops the migration by throwing. */
  readonly beforeCommit?: (() => Promise<void>) | undefined
  /** Is told of each statement that blocks writes, on a database whose server can say so. */
  readonly onBlocking?: ((change: BlockingChange) => void) | undefined
}

/**
 * Runs one migration and writes its history row, in one transaction unless the migration has `transaction: false`. On a
 * database with a journal, it goes on from where an earlier run stopped.
 */
export async function applyMigration(
  db: Database,
  { source, direction, migration, commands }: MigrationPlan,
  { lock, report, history = new History(db), before, selectSteps, beforeCommit, onBlocking }: ApplyOptions,
): Promise<MigrationResult> {
  const failedIn = new Map<unknown, Command>()
  const finished: Command[] = []
  let ranCode = false
  // A restarted transaction runs the same commands again, and each must be reported only once.
  let [events, reported] = [0, 0]
  const reportOnce = (progress: Progress): void => {
    if (++events > reported) report(progress)
    reported = Math.max(reported, events)
  }
  const watch: CommandWatcher = async (command, run) => {
    await before?.(command)
    const [start, earlier] = [performance.now(), finished.length]
    ranCode ||= command.name === 'executeBlock'
    reportOnce({ type: 'commandStart', source, direction, command })
    const wasPassed = journal?.watchPassing()
    try {
      await run()
    } catch (error) {
      // The innermost command is the first to see the error.
      if (!failedIn.has(error)) failedIn.set(error, command)
      if (command.name === 'transaction') finished.length = earlier
      throw error
    }
    finished.push(command)
    const durationMs = performance.now() - start
    reportOnce({ type: 'commandEnd', source, direction, command, durationMs, ...(wasPassed?.() && { wasDone: true }) })
  }
  const runner = new Runner(db, watch, { onWait: (wait) => report({ type: 'waiting', ...wait }), selectSteps })

  const start = performance.now()
  let stage: Stage = 'running'
  let journal: OpenJournal | undefined
  const work = async (restoreSettings: () => Promise<void>): Promise<void> => {
    events = 0
    if (engineOf(db).inTransaction) engineOf(db).afterCommit(() => (stage = 'committed'))
    await runner.runBlock(() => replay(commands, new Schema(db, runner)))
    await restoreSettings()
    if (migration.transaction !== false) await lock.confirm()
    const versions = [source.version, ...((await source.coveredVersions()) ?? [])]
    const record = async (): Promise<void> => {
      await (direction === 'up' ? history.add(versions) : history.remove(versions))
      await beforeCommit?.()
      await journal?.finish()
    }
    await (journal && migration.transaction === false ? runner.executor.transaction(record) : record())
    stage = 'committing'
  }
  const run = async (): Promise<void> => {
    const maySet = flattenCommands(commands).some(({ name }) => name === 'execute' || name === 'executeBlock')
    const restore = maySet ? await runner.saveSettings() : async () => {}
    try {
      if (migration.transaction === false) await work(restore)
      else
        await runner.executor.transaction(
          () => work(restore),
          () => !ranCode && events > 1,
        )
    } catch (error) {
      // A rollback does not undo every setting. An error from restoring is ignored, since the first error matters more.
      await restore().catch(() => {})
      throw error
    }
  }

  const runWithJournal = async (): Promise<void> => {
    const key = { version: normalizeVersion(source.version), direction }
    journal = await runner.executor.journal?.open(history.table, key, onBlocking)
    try {
      await journal?.resume()
      await run()
    } finally {
      await journal?.close()
    }
  }

  const keepsJournal = runner.executor.journal !== undefined
  if (keepsJournal) await refuseImpossible(db, { source, direction, migration, commands })
  report({ type: 'migrationStart', source, direction })
  try {
    await lock.confirm()
    // Even without a transaction the migration keeps one connection, so that a SET or a temporary table lasts to its
    // end.
    const holdsConnection = migration.transaction === false || keepsJournal
    await (holdsConnection ? engineOf(db).withConnection(runWithJournal) : run())
  } catch (error) {
    const outcome = describeOutcome(migration, { stage, error, finished, journal, keepsJournal })
    throw migrationFailure(error, { source, direction, command: failedIn.get(error), outcome })
  }
  const durationMs = performance.now() - start
  report({ type: 'migrationEnd', source, direction, durationMs })
  return { version: source.version, name: source.name, direction, durationMs }
}

/** Where no rollback can take back the first steps, a later one that cannot work is refused before any of them. */
async function refuseImpossible(db: Database, { source, direction, commands }: MigrationPlan): Promise<void> {
  const adapter = adapterFor(db)
  for (const command of flattenCommands(commands)) {
    await adapter.checkSteps(stepsOf(command)).catch((error) => {
      throw migrationFailure(error, { source, direction, command, outcome: 'Nothing was changed.' })
    })
  }
}

type Stage = 'running' | 'committing' | 'committed'

interface Ending {
  readonly stage: Stage
  readonly error: unknown
  readonly finished: readonly Command[]
  readonly keepsJournal: boolean
  /** Undefined if the failure came before it was open. */
  readonly journal: OpenJournal | undefined
}

/** What a failed migration left in the database, in words. */
function describeOutcome(migration: Migration, { stage, error, finished, journal, keepsJournal }: Ending): string {
  if (stage === 'committed') return 'That was after its commit, so its changes are kept and recorded.'
  if (stage === 'committing' && error instanceof ConnectionError)
    return 'Its status will tell whether it was committed.'
  if (keepsJournal && error instanceof ConnectionError) return MAY_BE_PARTIAL
  const inTransaction = migration.transaction !== false
  if (inTransaction || journal) return journal?.describeRemains({ inTransaction }) ?? 'Its changes were undone.'
  const last = finished.findLast((command) => command.name !== 'executeBlock')
  return (
    `It has transaction: false, so what it did before that is kept${last ? `, up to ${describeCommand(last)}` : ''}. ` +
    'Undo that, or make those steps safe to repeat, before you run it again.'
  )
}
