import { type Database, MigrationError } from '@joinery/database'
import { type Command, originOf } from '../commands/command.ts'
import { flattenCommands } from '../commands/replay.ts'
import { allTables, type DataLoss, describeDataLoss, findDataLoss, findDropTargets } from './data-loss.ts'
import { labelOf, type MigrationSource } from './sources.ts'

const SETS_SEARCH_PATH = /^\s*set\s+(local\s+)?search_path\b/i

/** Asks whether stored values may be dropped, and throws if not. */
export type Confirm = (losses: readonly DataLoss[]) => Promise<void>

/**
 * Refuses to roll back a baseline whose tables hold rows. A baseline is the first migration, so its rollback counts as
 * dropping every table that the commands in `before` leave, whether or not its own commands are reversible.
 */
export async function refuseBaselineWithRows(
  db: Database,
  baseline: MigrationSource,
  { before, history }: { before: readonly Command[]; history: string },
): Promise<void> {
  const gone = (await findDropTargets(db, before))
    .filter(({ column, bySql }) => !column && !bySql)
    .map(({ table }) => table)
  const tables = (await allTables(db)).filter((table) => table !== history && !gone.includes(table))
  const losses = await findDataLoss(
    db,
    tables.map((table) => ({ table })),
  )
  if (losses.length === 0) return
  throw new MigrationError(
    `Cannot roll back ${labelOf(baseline)}: it is a baseline, and its tables hold rows: ` +
      `${losses.slice(0, 5).map(describeDataLoss).join(', ')}${losses.length > 5 ? ', …' : ''}. To start afresh, drop the ` +
      'database. Nothing was changed.',
  )
}

/**
 * Asks for confirmation of all that a rollback's commands drop. Code in a `down` reveals its commands only as it runs,
 * so the caller must pass each command to the returned function, which asks about the new ones.
 */
export async function confirmRollback(
  db: Database,
  commands: readonly Command[],
  confirm: Confirm,
): Promise<(command: Command) => Promise<void>> {
  const ask = async (about: readonly Command[]): Promise<void> => {
    const losses = await findDataLoss(db, await findDropTargets(db, about))
    if (losses.length > 0) await confirm(losses)
  }
  // Once the search path has changed, only the migration's own connection can tell which table a name means.
  const at = commands.findIndex(({ name, args }) => name === 'execute' && SETS_SEARCH_PATH.test(String(args[0])))
  const known = at < 0 ? commands : commands.slice(0, at)
  await ask(known)
  // A recorded command is replayed as a copy, which keeps its origin.
  const recorded = new Set(flattenCommands(known).map(originOf))
  return async (command) => {
    if (command.name !== 'transaction' && !recorded.has(originOf(command))) await ask([command])
  }
}
