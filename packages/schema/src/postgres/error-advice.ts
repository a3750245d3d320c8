import { isError, StatementInvalid } from '@joinery/database'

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
  '55P04': 'Use the new value in the next migration.',
}

/** Rewrites a PostgreSQL error to include the server's detail, and advice in the terms of a migration. */
export function addMigrationAdvice(error: unknown): unknown {
  if (!(error instanceof StatementInvalid) || !isError(error.cause)) return error
  const { cause, sql, code } = error
  const { message, detail, routine }: ServerError = cause
  const advice = ADVICE[`${code} ${routine}`] ?? ADVICE[`${code}`]
  if (advice === undefined) return error
  const reason = detail ? `: ${detail.replace(/\.$/, '').replaceAll('\n', '; ')}` : ''
  return new StatementInvalid(`${message}${reason}. ${advice}`, { cause, sql, code })
}
