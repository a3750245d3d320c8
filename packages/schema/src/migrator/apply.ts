import { ConnectionError, type Database, engineOf } from '@joinery/database'
import type { Migration } from '../api/migration.ts'
import { Schema } from '../api/schema.ts'
import { type Command, describeCommand } from '../commands/command.ts'
import { flattenCommands, replay } from '../commands/replay.ts'
import type { MigrationLock } from '../ddl/adapter.ts'
import { type CommandWatcher, Runner } from '../running/runner.ts'
import { migrationFailure } from './failure.ts'
import { History } from './history.ts'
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
  | (MigrationRun & { readonly type: 'commandEnd'; readonly command: Command; readonly durationMs: number })

export interface MigrationPlan extends MigrationRun {
  readonly migration: Migration
  readonly commands: readonly Command[]
}

interface ApplyOptions {
  readonly lock: MigrationLock
  readonly report: (progress: Progress) => void
  readonly history?: History
  /** Runs before each command, and stops the migration by throwing. */
  readonly before?: ((command: Command) => Promise<void>) | undefined
  /** Runs just before the commit, and stops the migration by throwing. */
  readonly beforeCommit?: (() => Promise<void>) | undefined
}

/** Runs one migration and writes its history row, in one transaction unless the migration has `transaction: false`. */
export async function applyMigration(
  db: Database,
  { source, direction, migration, commands }: MigrationPlan,
  { lock, report, history = new History(db), before, beforeCommit }: ApplyOptions,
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
    try {
      await run()
    } catch (error) {
      // The innermost command is the first to see the error.
      if (!failedIn.has(error)) failedIn.set(error, command)
      if (command.name === 'transaction') finished.length = earlier
      throw error
    }
    finished.push(command)
    reportOnce({ type: 'commandEnd', source, direction, command, durationMs: performance.now() - start })
  }
  const runner = new Runner(db, watch, (wait) => report({ type: 'waiting', ...wait }))

  const start = performance.now()
  let stage: Stage = 'running'
  const work = async (restoreSettings: () => Promise<void>): Promise<void> => {
    events = 0
    if (engineOf(db).inTransaction) await db.afterCommit(() => (stage = 'committed'))
    await runner.runBlock(() => replay(commands, new Schema(db, runner)))
    await restoreSettings()
    if (migration.transaction !== false) await lock.confirm()
    const versions = [source.version, ...((await source.coveredVersions()) ?? [])]
    await (direction === 'up' ? history.add(versions) : history.remove(versions))
    await beforeCommit?.()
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

  report({ type: 'migrationStart', source, direction })
  try {
    await lock.confirm()
    // Even without a transaction the migration keeps one connection, so that a SET or a temporary table lasts to its
    // end.
    await (migration.transaction === false ? engineOf(db).withConnection(run) : run())
  } catch (error) {
    const outcome = describeOutcome(migration, { stage, error, finished })
    throw migrationFailure(error, { source, direction, command: failedIn.get(error), outcome })
  }
  const durationMs = performance.now() - start
  report({ type: 'migrationEnd', source, direction, durationMs })
  return { version: source.version, name: source.name, direction, durationMs }
}

type Stage = 'running' | 'committing' | 'committed'

/** What a failed migration left in the database, in words. */
function describeOutcome(
  migration: Migration,
  { stage, error, finished }: { stage: Stage; error: unknown; finished: readonly Command[] },
): string {
  if (stage === 'committed') return 'That was after its commit, so its changes are kept and recorded.'
  if (stage === 'committing' && error instanceof ConnectionError)
    return 'Its status will tell whether it was committed.'
  if (migration.transaction !== false) return 'Its changes were undone.'
  const last = finished.findLast((command) => command.name !== 'executeBlock')
  return (
    `It has transaction: false, so what it did before that is kept${last ? `, up to ${describeCommand(last)}` : ''}. ` +
    'Undo that, or make those steps safe to repeat, before you run it again.'
  )
}
