import { isError, isStrayJoinTableName, joinTableName, StatementInvalid, show } from '@joinery/database'
import type { Step } from '../commands/steps.ts'

type ServerError = Error & { detail?: string; routine?: string }

/** Keyed by SQLSTATE, or by SQLSTATE and the server's routine, because the server's message may be in any language. */
const ADVICE: Partial<Record<string, string>> = {
  '2BP01': 'Drop or change that first.',
  '0A000 RememberAllDependentForRebuilding': 'Drop that first, and create it again afterwards.',
  '0A000 ATExecAlterColumnType': 'Drop that first, and create it again afterwards.',
  '42804 ATPrepAlterColumnType':
    'Say how to convert the values: with a type in { castAs }, or with an SQL expression in { using }.',
  '42804 ATExecAlterColumnType': 'Pass the new default as { default }, or null for none.',
  '42846': 'Say how to convert the values, with an SQL expression in { using }.',
  '22001': 'Shorten such values first, or allow a higher limit.',
  '22003': 'Correct such values first, or choose a larger type.',
  '22P02': 'Correct such values first, or convert them with { using }.',
  '42P07': 'Tables, indexes and unique constraints share their names. Give this one another; an index takes { name }.',
  '53200 LockAcquireExtended':
    'A transaction locks every table and index that it makes. Raise max_locks_per_transaction.',
  '55P04': 'Use the new value in the next migration.',
}

const NO_SUCH_SCHEMA = '3F000'

/** The advice for a join table whose default name reads as one in a schema of its own. */
function joinTableAdvice(step: Step): string[] {
  if (step.kind !== 'createTable') return []
  const [one, other] = step.definition.columns.flatMap(({ keyOf }) => (typeof keyOf === 'string' ? [keyOf] : []))
  if (!other || step.table !== joinTableName(one, other) || !isStrayJoinTableName(one, other)) return []
  return [
    `${show(one)} and ${show(other)} are in different schemas, so their join table has no default name. Name it with { tableName }, and with joinTable in the models.`,
  ]
}

/** Rewrites a PostgreSQL error to include the server's detail, and advice in the terms of a migration. */
export function addMigrationAdvice(error: unknown, steps: readonly Step[]): unknown {
  if (!(error instanceof StatementInvalid) || !isError(error.cause)) return error
  const { cause, sql, code } = error
  const { message, detail, routine }: ServerError = cause
  const advice =
    code === NO_SUCH_SCHEMA ? steps.flatMap(joinTableAdvice).at(0) : (ADVICE[`${code} ${routine}`] ?? ADVICE[`${code}`])
  if (advice === undefined) return error
  const reason = detail ? `: ${detail.replace(/\.$/, '').replaceAll('\n', '; ')}` : ''
  return new StatementInvalid(`${message}${reason}. ${advice}`, { cause, sql, code })
}
