import { type Database, IrreversibleMigration, MigrationError } from '@joinery/database'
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
  /** Why it cannot be rolled back. */
  readonly irreversible?: IrreversibleMigration
  readonly failure?: { readonly stage: 'up' | 'down' | 'up again'; readonly error: MigrationError }
  /** How the schema after the rollback differs from the schema before the migration. */
  readonly afterRollback?: readonly string[]
  /** How the schema after the second run differs from that after the first. */
  readonly afterRerun?: readonly string[]
  /** The foreign keys that cannot work, which it brings in and no later migration mends. */
  readonly brokenForeignKeys?: readonly string[]
}

/** Gives a verdict on each migration in turn. It ends early at one that cannot be applied. */
export async function* verifyMigrations(
  scratch: ScratchDatabase,
  sources: readonly MigrationSource[],
): AsyncGenerator<VerifyResult> {
  // A foreign key may point at a table that a later migration creates, so until then the verdicts are held back.
  const held: { result: VerifyResult; brokenForeignKeys: readonly string[] }[] = []
  for await (const outcome of verifyEach(scratch, sources)) {
    held.push(outcome)
    if (outcome.brokenForeignKeys.length === 0) yield* held.splice(0).map(({ result }) => result)
  }
  const unattributed = new Set(held.at(-1)?.brokenForeignKeys)
  for (const { result, brokenForeignKeys } of held)
    yield { ...result, brokenForeignKeys: brokenForeignKeys.filter((brokenKey) => unattributed.delete(brokenKey)) }
}

/** Each verdict, with the faults of the whole schema after that migration. */
async function* verifyEach(
  scratch: ScratchDatabase,
  sources: readonly MigrationSource[],
): AsyncGenerator<{ result: VerifyResult; brokenForeignKeys: readonly string[] }> {
  const { db } = scratch
  const read = adapterFor(db).watchStructure()
  await rebuildScratch(scratch, [])
  let before = await read()
  for (const [at, source] of sources.entries()) {
    const lintedUp = async (): Promise<Warning[]> => {
      const linter = new Linter(await source.load(), before)
      await runMigration(db, source, 'up', { report: (progress) => linter.observe(progress) })
      return linter.warnings
    }
    let warnings: Warning[]
    try {
      warnings = await lintedUp().catch(async (error) => {
        if (at === 0) throw error
        // Earlier migrations have run twice, so rows that they insert may be there twice. That is not this one's fault.
        await rebuildScratch(scratch, sources.slice(0, at))
        return lintedUp()
      })
    } catch (error) {
      if (!(error instanceof MigrationError)) throw error
      yield { result: { source, warnings: [], failure: { stage: 'up', error } }, brokenForeignKeys: [] }
      return
    }
    const after = await read()
    const findings = await downAndUp(db, source, { before, after, read })
    yield { result: { source, warnings, ...findings }, brokenForeignKeys: after.brokenForeignKeys }
    // The next migration starts from what this one really builds. A rollback that went wrong has mostly been undone.
    const isProved = findings.afterRerun?.length === 0
    if (!isProved && at < sources.length - 1 && differences(after, await read()).length > 0) {
      await rebuildScratch(scratch, sources.slice(0, at + 1))
    }
    before = after
  }
}

async function downAndUp(
  db: Database,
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
    await runMigration(db, source, 'down', { beforeCommit })
    stage = 'up again'
    await runMigration(db, source, 'up')
    return { afterRollback, afterRerun: differences(after, await read()) }
  } catch (error) {
    if (error instanceof IrreversibleMigration) return { irreversible: error }
    if (!(error instanceof MigrationError)) throw error
    return afterRollback.length > 0 ? { afterRollback } : { afterRollback, failure: { stage, error } }
  }
}
