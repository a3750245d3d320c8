import { labelOf, type Verdict, verifyMigrations } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { counted, type Output, shortPaths } from '../output.ts'
import { withScratch } from '../project/databases.ts'
import { migrationsOf } from '../project/migrations.ts'

const hasFailed = ({ failure, afterRollback = [], afterRerun = [] }: Verdict): boolean =>
  failure !== undefined || afterRollback.length + afterRerun.length > 0

export async function verify(context: Context, { strict }: { strict?: boolean }): Outcome {
  const { project, output } = context
  const sources = await migrationsOf(project)
  const verdicts: Verdict[] = []
  const announce = (): void =>
    output.status(sources[verdicts.length] ? `verifying     ${labelOf(sources[verdicts.length])}` : '')
  await withScratch(context, async (scratch) => {
    announce()
    for await (const verdict of verifyMigrations(scratch, sources)) {
      verdicts.push(verdict)
      print(output, verdict)
      announce()
    }
  })
  const failed = verdicts.filter(hasFailed).length
  const irreversible = verdicts.filter((verdict) => verdict.irreversible).length
  const warnings = verdicts.flatMap((verdict) => verdict.warnings).length
  const unreached = sources.length - verdicts.length
  const counts = [
    `${verdicts.length - failed - irreversible} of ${counted(sources.length, 'migration')} proved reversible`,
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
