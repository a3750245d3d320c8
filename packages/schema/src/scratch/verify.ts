import { IrreversibleMigration, MigrationError } from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { adapterFor } from '../dialects/adapters.ts'
import { Linter, type Warning } from '../lint/linter.ts'
import type { MigrationSource } from '../migrator/sources.ts'
import { differences } from '../structure/differences.ts'
import type { Structure } from '../structure/structure.ts'
import { rebuildScratch, runMigration } from './build.ts'

/** What running one migration up, down and up again has shown. */
export interface VerifyResult {
  readonly source: MigrationSource
  readonly warnings: readonly Warning[]
  /** A baseline is only built. It needs no warnings and no rollback, since it never runs on a database that is in use. */
  readonly isBaseline?: boolean
  /** Set if the migration cannot be rolled back. */
  readonly irreversible?: IrreversibleMigration
  readonly failure?: { readonly stage: 'up' | 'down' | 'up again'; readonly error: MigrationError }
  /** How the schema after the rollback differs from the schema before the migration. */
  readonly afterRollback?: readonly string[]
  /** How the schema after the second run differs from that after the first. */
  readonly afterRerun?: readonly string[]
  /** The unenforceable foreign keys that this migration adds and no later migration fixes. */
  readonly brokenForeignKeys?: readonly string[]
}

/**
 * Verifies each migration in turn, and stops early at one that cannot be applied. If `built` is given, the scratch
 * database holds that many of the migrations already, and only the rest are verified.
 */
export async function* verifyMigrations(
  scratch: ScratchDatabase,
  sources: readonly MigrationSource[],
  built?: number,
): AsyncGenerator<VerifyResult> {
  // A foreign key may reference a table that a later migration creates, so results are held back while any key is
  // broken.
  const held: { result: VerifyResult; brokenForeignKeys: readonly string[] }[] = []
  for await (const outcome of verifyEach(scratch, sources, built)) {
    held.push(outcome)
    if (outcome.brokenForeignKeys.length === 0) yield* held.splice(0).map(({ result }) => result)
  }
  const unattributed = new Set(held.at(-1)?.brokenForeignKeys)
  for (const { result, brokenForeignKeys } of held)
    yield { ...result, brokenForeignKeys: brokenForeignKeys.filter((brokenKey) => unattributed.delete(brokenKey)) }
}

/** Yields each migration's result, with the broken foreign keys of the whole schema after that migration. */
async function* verifyEach(
  scratch: ScratchDatabase,
  sources: readonly MigrationSource[],
  built?: number,
): AsyncGenerator<{ result: VerifyResult; brokenForeignKeys: readonly string[] }> {
  const { db } = scratch
  const read = adapterFor(db).watchStructure()
  if (built === undefined) await rebuildScratch(scratch, [])
  const first = built ?? 0
  let before = await read()
  for (const [at, source] of [...sources.entries()].slice(first)) {
    const lintedUp = async (): Promise<Warning[]> => {
      const linter = new Linter(await source.load(), before, db)
      await runMigration(scratch, source, 'up', {
        report: (progress) => linter.observe(progress),
        onBlocking: (change) => linter.observeBlocking(change),
      })
      return linter.finish()
    }
    let warnings: Warning[]
    try {
      warnings = await lintedUp().catch(async (error) => {
        if (at === first) throw error
        // Earlier migrations have run twice, and may have inserted their rows twice. So the migration is retried on a
        // clean build.
        await rebuildScratch(scratch, sources.slice(0, at))
        return lintedUp()
      })
    } catch (error) {
      if (!(error instanceof MigrationError)) throw error
      yield { result: { source, warnings: [], failure: { stage: 'up', error } }, brokenForeignKeys: [] }
      return
    }
    const after = await read()
    if (await source.coveredVersions()) {
      yield { result: { source, warnings: [], isBaseline: true }, brokenForeignKeys: after.brokenForeignKeys }
      before = after
      continue
    }
    const findings = await downAndUp(scratch, source, { before, after, read })
    yield { result: { source, warnings, ...findings }, brokenForeignKeys: after.brokenForeignKeys }
    // The next migration must start from what this one builds. A faulty rollback has usually been undone, so the schema
    // is compared before it is rebuilt.
    const isProved = findings.afterRerun?.length === 0
    if (!isProved && at < sources.length - 1 && differences(after, await read()).length > 0) {
      await rebuildScratch(scratch, sources.slice(0, at + 1))
    }
    before = after
  }
}

async function downAndUp(
  scratch: ScratchDatabase,
  source: MigrationSource,
  { before, after, read }: { before: Structure; after: Structure; read: () => Promise<Structure> },
): Promise<Omit<VerifyResult, 'source' | 'warnings'>> {
  let afterRollback: string[] = []
  let stage: 'down' | 'up again' = 'down'
  // A wrong rollback is not committed, which spares building all earlier migrations again.
  const beforeCommit = async (): Promise<void> => {
    afterRollback = differences(before, await read(), { rolledBack: true })
    if (afterRollback.length > 0) throw new MigrationError('The rollback does not restore the schema.')
  }
  try {
    await runMigration(scratch, source, 'down', { beforeCommit })
    stage = 'up again'
    await runMigration(scratch, source, 'up')
    return { afterRollback, afterRerun: differences(after, await read()) }
  } catch (error) {
    if (error instanceof IrreversibleMigration) return { irreversible: error }
    if (!(error instanceof MigrationError)) throw error
    return afterRollback.length > 0 ? { afterRollback } : { afterRollback, failure: { stage, error } }
  }
}
