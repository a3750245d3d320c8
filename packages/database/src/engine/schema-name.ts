import { show } from '../basics/arguments.ts'
import { ConfigurationError, InvalidArgument } from '../basics/errors.ts'
import type { Dialect } from '../driver/driver.ts'

function problemWith(name: string): string | undefined {
  if (name === '') return 'it is empty'
  // Half of a surrogate pair is sent as U+FFFD, so two such names would mean one schema.
  if (/[\p{Cc}\p{Cs}]/u.test(name)) return 'it has a control character, or is not valid Unicode'
  // In "schema.table", Kysely splits at a dot and at " as ", and trims each part.
  if (name.includes('.')) return 'it has a dot, which separates a schema from its table'
  if (name.includes(' as ')) return 'it has " as ", which separates a table from its alias'
  return name === name.trim() ? undefined : 'it begins or ends with white space'
}

/** Refuses a name that could lead anywhere but to the one schema of exactly that name. */
export function checkSchemaName(name: unknown, { problemWithSchemaName }: Dialect): void {
  if (!problemWithSchemaName) {
    throw new ConfigurationError(
      'db.withSchema needs PostgreSQL or MySQL, since SQLite has no schemas. Connect to a file for each tenant, and use db.run.',
    )
  }
  if (typeof name !== 'string') throw new InvalidArgument(`db.withSchema takes a name as text, but got ${show(name)}.`)
  const problem = problemWith(name) ?? problemWithSchemaName(name)
  if (problem) throw new InvalidArgument(`db.withSchema cannot use ${show(name)}: ${problem}. Choose another name.`)
}
