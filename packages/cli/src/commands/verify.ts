import { labelOf, readMigrationEntries, sourcesToBuild, type VerifyResult, verifyMigrations } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { countWithNoun } from '../terminal/output.ts'
import { hasFailed, printVerifyResult } from '../terminal/verify-result.ts'

export async function verify(context: Context, { strict }: { strict?: boolean }): Outcome {
  const { project, output } = context
  const sources = sourcesToBuild(await readMigrationEntries(await migrationsOf(project), new Set()))
  const results: VerifyResult[] = []
  const showStatus = (): void =>
    output.status(sources[results.length] ? `verifying     ${labelOf(sources[results.length])}` : '')
  await withScratch(context, async (scratch) => {
    showStatus()
    for await (const result of verifyMigrations(scratch, sources)) {
      results.push(result)
      printVerifyResult(output, result)
      showStatus()
    }
  })
  const failed = results.filter(hasFailed).length
  const baselines = results.filter((result) => result.isBaseline && !hasFailed(result)).length
  const irreversible = results.filter((result) => result.irreversible).length
  const warnings = results.flatMap((result) => result.warnings).length
  const unreached = sources.length - results.length
  const counts = [
    `${results.length - failed - irreversible - baselines} of ${countWithNoun(sources.length, 'migration')} proved reversible`,
    baselines > 0 && countWithNoun(baselines, 'baseline'),
    failed > 0 && `${failed} failed`,
    irreversible > 0 && `${irreversible} irreversible`,
    unreached > 0 && `${unreached} not reached`,
    warnings > 0 && countWithNoun(warnings, 'warning'),
  ]
  output.line(`\n${counts.filter(Boolean).join(', ')}.`)
  if (warnings > 0) output.line('To accept the warnings of a migration, add safetyAssured: true to it.')
  return failed === 0 && !(strict && irreversible + warnings > 0)
}
