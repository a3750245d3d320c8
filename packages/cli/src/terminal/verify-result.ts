import { labelOf, type VerifyResult } from '@joinery/schema'
import { type Output, shortPaths } from './output.ts'

export const hasFailed = ({
  failure,
  afterRollback = [],
  afterRerun = [],
  brokenForeignKeys = [],
}: VerifyResult): boolean =>
  failure !== undefined || afterRollback.length + afterRerun.length + brokenForeignKeys.length > 0

const STAGES = {
  up: 'It cannot be applied:',
  down: 'Its rollback fails:',
  'up again': 'After its rollback, it cannot be applied again:',
}

export function printVerifyResult(output: Output, result: VerifyResult): void {
  const { source, failure, irreversible, afterRollback = [], afterRerun = [], warnings } = result
  const { red, yellow, green, cyan } = output.colors
  const [word, paint] = hasFailed(result)
    ? ['failed', red]
    : irreversible
      ? ['irreversible', yellow]
      : [result.isBaseline ? 'baseline' : 'ok', green]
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
