import { labelOf, readMigrationEntries, sourcesToBuild, type VerifyResult, verifyMigrations } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { countWithNoun, type Output, shortPaths } from '../terminal/output.ts'

const hasFailed = ({ failure, afterRollback = [], afterRerun = [], brokenForeignKeys = [] }: VerifyResult): boolean =>
  failure !== undefined || afterRollback.length + afterRerun.length + brokenForeignKeys.length > 0

export async function verify(context: Context, { strict }: { strict?: boolean }): Outcome {
  const { project, output } = context
  const sources = sourcesToBuild(await readMigrationEntries(await migrationsOf(project), new Set()))
  const results: VerifyResult[] = []
  let baselines = 0
  const showStatus = (): void =>
    output.status(sources[results.length] ? `verifying     ${labelOf(sources[results.length])}` : '')
  await withScratch(context, async (scratch) => {
    showStatus()
    for await (const found of verifyMigrations(scratch, sources)) {
      // A baseline needs no warnings and no rollback, since it never runs on a database that is in use.
      const isBaseline = (await found.source.coveredVersions()) !== undefined
      const result = isBaseline ? { ...found, warnings: [], irreversible: undefined } : found
      results.push(result)
      if (isBaseline && found.irreversible && !hasFailed(found)) {
        baselines++
        output.line(`${output.colors.green('baseline'.padEnd(12))}  ${labelOf(found.source)}`)
      } else print(output, result)
      showStatus()
    }
  })
  const failed = results.filter(hasFailed).length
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

const STAGES = {
  up: 'It cannot be applied:',
  down: 'Its rollback fails:',
  'up again': 'After its rollback, it cannot be applied again:',
}

function print(output: Output, result: VerifyResult): void {
  const { source, failure, irreversible, afterRollback = [], afterRerun = [], warnings } = result
  const { red, yellow, green, cyan } = output.colors
  const [word, paint] = hasFailed(result) ? ['failed', red] : irreversible ? ['irreversible', yellow] : ['ok', green]
  output.line(`${paint(word.padEnd(12))}  ${labelOf(source)}`)
  const section = (title: string, lines: readonly string[]): void => {
    if (lines.length > 0) output.line([`  ${title}`, ...lines.map((line) => `    ${shortPaths(line)}`)].join('\n'))
  }
  section('Its rollback does not restore the schema:', afterRollback)
  section('Applied a second time, it builds another schema:', afterRerun)
  section('These foreign keys cannot work:', result.brokenForeignKeys ?? [])
  if (failure) section(STAGES[failure.stage], [failure.error.message])
  if (failure && output.verbose) output.failure(failure.error)
  if (irreversible) output.line(`  ${shortPaths(irreversible.message)}`)
  for (const { server, command, line, problem, advice } of warnings) {
    section(`${yellow('warning')} for ${server}: ${command}${line ? shortPaths(` (${source.file}:${line})`) : ''}`, [
      problem,
      ...advice.flatMap(({ text, code }) => [text, ...code.map((each) => `  ${cyan(each)}`)]),
    ])
  }
}
