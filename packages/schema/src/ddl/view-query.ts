import { type Database, engineOf, InvalidArgument, show } from '@joinery/database'
import type { SqlText } from '../vocabulary/options.ts'
import { Literals } from './literals.ts'

export interface ViewText {
  /** One statement, with its values written into it, and no semicolon. */
  readonly query: string
  readonly hasCheckOption: boolean
}

/** `write` turns a stored value into an SQL literal. */
export function readViewQuery(
  db: Database,
  write: (stored: unknown) => string,
  { view, query }: { view: string; query: SqlText },
): ViewText {
  const text = new Literals(db, write).query(query)
  // The first word keeps the text from being read as a routine, whose body may have semicolons.
  const statementsOf = (sql: string): string[] => engineOf(db).dialect.normalizeStatements(`select ${sql}`)
  const [statement, ...others] = statementsOf(text)
  if (others.length > 0) {
    throw new InvalidArgument(
      `The query of the view ${show(view)} holds more than one statement. Keep the select, and run the rest with execute.`,
    )
  }
  // A semicolon inside a string or a comment ends no statement, so each is tried with the others blanked out.
  const isEnded = (sql: string): boolean => statementsOf(`${sql}\nselect`).length > 1
  const semicolons = isEnded(text) ? [...text.matchAll(/;/g)].map(({ index }) => index) : []
  const end = semicolons.find((index) => isEnded(text.replace(/;/g, (_, at) => (at === index ? ';' : ' '))))
  return { query: text.slice(0, end).trim(), hasCheckOption: /\bcheck\s+option$/.test(statement) }
}
