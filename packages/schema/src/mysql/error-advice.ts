import { StatementInvalid } from '@joinery/database'

const ADVICE: readonly [codes: RegExp, advice: string][] = [
  [/^(1071|1170|1709)$/, 'Index only the start of a long column, with { length }, or make it a shorter string.'],
  [
    /^(1005|1215|1822|3780|6125)$/,
    'A foreign key needs the size, sign and collation of the key that it points at, and that key needs an index.',
  ],
  [/^(1828|1829|1832|1833)$/, 'Remove the foreign key first, and add it again afterwards.'],
  [/^1553$/, "Another table's foreign key needs it. Remove that key first."],
  [/^(3108|3837)$/, 'Drop that first, and create it again afterwards.'],
  [/^1406$/, 'Shorten such values first, or allow a higher limit.'],
  [/^1264$/, 'Correct such values first, or choose a larger type.'],
  [/^(1265|1292|1366|3140)$/, 'Correct such values first, or convert them with { using }.'],
  [/^1118$/, 'Make some of the strings text, which is kept outside the row.'],
  [/^(1173|3750)$/, 'Give the table a key. A join table takes its two columns in { primaryKey }.'],
  [/^(1845|1846)$/, 'Leave algorithm out.'],
  [
    /^(1901|3102|3109|3763|3814|3818)$/,
    'Here an expression can use neither a function whose result varies nor an auto-incrementing key.',
  ],
]

/** Adds advice, in the terms of a migration, to an error of the server. */
export function addMigrationAdvice(error: unknown): unknown {
  if (!(error instanceof StatementInvalid) || error.constructor !== StatementInvalid) return error
  const { message, cause, sql, code } = error
  const advice = ADVICE.find(([codes]) => codes.test(`${code}`))?.[1]
  return advice ? new StatementInvalid(`${message.replace(/\.$/, '')}. ${advice}`, { cause, sql, code }) : error
}
