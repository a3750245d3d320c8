import { labelOf, readLedger, sourcesToBuild, type Verdict, verifyMigrations } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'
import { counted, type Output, shortPaths } from '../terminal/output.ts'

const hasFailed = ({ failure, afterRollback = [], afterRerun = [], faults = [] }: Verdict): boolean =>
  failure !== undefined || afterRollback.length + afterRerun.length + faults.length > 0

export async function verify(context: Context, { strict }: { strict?: boolean }): Outcome {
  const { project, output } = context
  const sources = sourcesToBuild(await readLedger(await migrationsOf(project), new Set()))
  const verdicts: Verdict[] = []
  let baselines = 0
  const announce = (): void =>
    output.status(sources[verdicts.length] ? `verifying     ${labelOf(sources[verdicts.length])}` : '')
  await withScratch(context, async (scratch) => {
    announce()
    for await (const found of verifyMigrations(scratch, sources)) {
      // A baseline never runs on a database that is in use, in either direction.
      const isBaseline = (await found.source.standsFor()) !== undefined
      const verdict = isBaseline ? { ...found, warnings: [], irreversible: undefined } : found
      verdicts.push(verdict)
      if (isBaseline && found.irreversible && !hasFailed(found)) {
        baselines++
        output.line(`${output.colors.green('baseline'.padEnd(12))}  ${labelOf(found.source)}`)
      } else print(output, verdict)
      announce()
    }
  })
  const failed = verdicts.filter(hasFailed).length
  const irreversible = verdicts.filter((verdict) => verdict.irreversible).length
  const warnings = verdicts.flatMap((verdict) => verdict.warnings).length
  const unreached = sources.length - verdicts.length
  const counts = [
    `${verdicts.length - failed - irreversible - baselines} of ${counted(sources.length, 'migration')} proved reversible`,
    baselines > 0 && counted(baselines, 'baseline'),
    failed > 0 && `${failed} failed`,
    irreversible > 0 && `${irreversible} irreversible`,
    unreached > 0 && `${unreached} not reached`,
    warnings > 0 && counted(warnings, 'warning'),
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

function print(output: Output, verdict: Verdict): void {
  const { source, failure, irreversible, afterRollback = [], afterRerun = [], warnings } = verdict
  const { red, yellow, green, cyan } = output.colors
  const [word, paint] = hasFailed(verdict) ? ['failed', red] : irreversible ? ['irreversible', yellow] : ['ok', green]
  output.line(`${paint(word.padEnd(12))}  ${labelOf(source)}`)
  const section = (title: string, lines: readonly string[]): void => {
    if (lines.length > 0) output.line([`  ${title}`, ...lines.map((line) => `    ${shortPaths(line)}`)].join('\n'))
  }
  section('Its rollback does not restore the schema:', afterRollback)
  section('Applied a second time, it builds another schema:', afterRerun)
  section('These foreign keys cannot work:', verdict.faults ?? [])
  if (failure) section(STAGES[failure.stage], [failure.error.message])
  if (failure && output.verbose) output.failure(failure.error)
  if (irreversible) output.line(`  ${shortPaths(irreversible.message)}`)
  for (const { command, line, problem, advice } of warnings) {
    section(`${yellow('warning')} for PostgreSQL: ${command}${line ? shortPaths(` (${source.file}:${line})`) : ''}`, [
      problem,
      ...advice.flatMap(({ text, code }) => [text, ...code.map((each) => `  ${cyan(each)}`)]),
    ])
  }
}
