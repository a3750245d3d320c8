import { ConnectionError, type Database, engineOf } from '@joinery/database'
import type { MigrationLock } from '../adapter.ts'
import { adapterFor } from '../adapters.ts'
import { type Command, describeCommand } from '../commands/command.ts'
import { replay } from '../commands/replay.ts'
import type { Migration } from '../migration.ts'
import { Runner } from '../running/runner.ts'
import { Schema } from '../schema.ts'
import { failure } from './failure.ts'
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

interface About {
  readonly source: MigrationSource
  readonly direction: Direction
}

/** Commands in a `transaction` or an `executeBlock` are reported between the start and the end of that one. */
export type Progress =
  | { readonly type: 'waiting'; readonly lock: string }
  | (About & { readonly type: 'migrationStart' })
  | (About & { readonly type: 'migrationEnd'; readonly durationMs: number })
  | (About & { readonly type: 'commandStart'; readonly command: Command })
  | (About & { readonly type: 'commandEnd'; readonly command: Command; readonly durationMs: number })

export interface Plan extends About {
  readonly migration: Migration
  readonly commands: readonly Command[]
}

/** Runs one migration and writes its history row: together, unless it has `transaction: false`. */
export async function apply(
  db: Database,
  { source, direction, migration, commands }: Plan,
  { lock, report }: { lock: MigrationLock; report: (progress: Progress) => void },
): Promise<MigrationResult> {
  const failedIn = new Map<unknown, Command>()
  const finished: Command[] = []
  const runner = new Runner(db, async (command, run) => {
    const [start, before] = [performance.now(), finished.length]
    report({ type: 'commandStart', source, direction, command })
    try {
      await run()
    } catch (error) {
      // The innermost command is the first to see the error.
      if (!failedIn.has(error)) failedIn.set(error, command)
      if (command.name === 'transaction') finished.length = before
      throw error
    }
    finished.push(command)
    report({ type: 'commandEnd', source, direction, command, durationMs: performance.now() - start })
  })

  const start = performance.now()
  let stage: Stage = 'running'
  const work = async (): Promise<void> => {
    if (engineOf(db).inTransaction) await db.afterCommit(() => (stage = 'committed'))
    await runner.block(() => replay(commands, new Schema(db, runner)))
    if (migration.transaction !== false) await lock.confirm()
    const history = new History(db)
    await (direction === 'up' ? history.add(source.version) : history.remove(source.version))
    stage = 'committing'
  }

  report({ type: 'migrationStart', source, direction })
  try {
    await lock.confirm()
    // One connection either way, so that a SET or a temporary table lasts for the whole migration.
    await (migration.transaction === false ? engineOf(db).withConnection(work) : adapterFor(db).transaction(work))
  } catch (error) {
    const outcome = outcomeOf(migration, { stage, error, finished })
    throw failure(error, { source, direction, command: failedIn.get(error), outcome })
  }
  const durationMs = performance.now() - start
  report({ type: 'migrationEnd', source, direction, durationMs })
  return { version: source.version, name: source.name, direction, durationMs }
}

type Stage = 'running' | 'committing' | 'committed'

/** What a failed migration left in the database, in words. */
function outcomeOf(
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
