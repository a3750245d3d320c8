import { IrreversibleMigration, MigrationError } from '@joinery/database'
import { Linter, type Warning } from '../lint/linter.ts'
import type { MigrationSource } from '../migrator/sources.ts'
import type { Scratch } from '../provisioner.ts'
import { differences } from '../structure/differences.ts'
import { readStructure } from '../structure/dump.ts'
import type { Structure } from '../structure/structure.ts'
import { rebuild, runOne } from './run.ts'

/** What running one migration up, down and up again has shown. */
export interface Verdict {
  readonly source: MigrationSource
  readonly warnings: readonly Warning[]
  /** Why it cannot be rolled back. */
  readonly irreversible?: IrreversibleMigration
  readonly failure?: { readonly stage: 'up' | 'down' | 'up again'; readonly error: MigrationError }
  /** How the schema after the rollback differs from the schema before the migration. */
  readonly afterRollback?: readonly string[]
  /** How the schema after the second run differs from that after the first. */
  readonly afterRerun?: readonly string[]
}

/** Gives a verdict on each migration in turn. It ends early at one that cannot be applied. */
export async function* verifyMigrations(
  scratch: Scratch,
  sources: readonly MigrationSource[],
): AsyncGenerator<Verdict> {
  const { db } = scratch
  await rebuild(scratch, [])
  let before = await readStructure(db)
  for (const [at, source] of sources.entries()) {
    const lintedUp = async (): Promise<Warning[]> => {
      const linter = new Linter(await source.load(), before)
      await runOne(db, source, 'up', (progress) => linter.observe(progress))
      return linter.warnings
    }
    let warnings: Warning[]
    try {
      warnings = await lintedUp().catch(async (error) => {
        if (at === 0) throw error
        // Earlier migrations have run twice, so rows that they insert may be there twice. That is not this one's fault.
        await rebuild(scratch, sources.slice(0, at))
        return lintedUp()
      })
    } catch (error) {
      if (!(error instanceof MigrationError)) throw error
      yield { source, warnings: [], failure: { stage: 'up', error } }
      return
    }
    const after = await readStructure(db)
    const findings = await downAndUp(scratch, source, { before, after })
    yield { source, warnings, ...findings }
    // The next migration starts from what this one really builds.
    const isSpoiled = findings.failure || findings.afterRollback?.length || findings.afterRerun?.length
    const isMidway = findings.irreversible && differences(after, await readStructure(db)).length > 0
    if ((isSpoiled || isMidway) && at < sources.length - 1) await rebuild(scratch, sources.slice(0, at + 1))
    before = after
  }
}

async function downAndUp(
  { db }: Scratch,
  source: MigrationSource,
  { before, after }: { before: Structure; after: Structure },
): Promise<Omit<Verdict, 'source' | 'warnings'>> {
  let afterRollback: string[] | undefined
  try {
    await runOne(db, source, 'down')
    afterRollback = differences(before, await readStructure(db), { rolledBack: true })
    // A second run on the wrong schema would only show the same fault again.
    if (afterRollback.length > 0) return { afterRollback }
    await runOne(db, source, 'up')
    return { afterRollback, afterRerun: differences(after, await readStructure(db)) }
  } catch (error) {
    if (error instanceof IrreversibleMigration) return { irreversible: error }
    if (!(error instanceof MigrationError)) throw error
    return { afterRollback, failure: { stage: afterRollback ? 'up again' : 'down', error } }
  }
}
