import { StatementInvalid } from '@joinery/database'
import type { BlockingChange } from '../ddl/journal.ts'
import { headOf } from './sql-tokens.ts'
import type { ParsedStatement } from './statement-effect.ts'

const NOT_SUPPORTED = /^(1845|1846)$/

/**
 * Runs a statement, and reports it if it keeps others from writing to its table. Which changes do depends on the
 * server's version and on the table, so the server is asked: it refuses LOCK=NONE for those, and says why.
 */
export async function runReportingLocks<T>(
  { sql, head, clauses, targets }: ParsedStatement,
  run: (sql: string) => Promise<T>,
  report: (change: BlockingChange) => void,
): Promise<T> {
  // A rename needs the table to itself, but only for an instant.
  const altersRows = clauses.some((clause) => !/^rename (?!column |index |key )/.test(headOf(clause)))
  if (!altersRows && !/^create (\w+ )?index /.test(head)) return run(sql)
  try {
    return await run(`${sql}\n${altersRows ? ',' : ''} LOCK=NONE`)
  } catch (error) {
    if (!(error instanceof StatementInvalid)) throw error
    if (NOT_SUPPORTED.test(`${error.code}`)) {
      const reason = /Reason: (.*)\. Try /.exec(Object(error.cause).message)?.[1]
      report({ table: targets[0].name.slice(1, -1).replaceAll('``', '`'), reason })
    }
    return run(sql)
  }
}
