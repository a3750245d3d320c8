import { InvalidArgument } from '../basics/errors.ts'
import type { Statement } from '../driver/driver.ts'
import { normalizeStatements, quote } from './sql-text.ts'

/** A session cannot go back to having no database. This one stands in, since it has none of a user's tables. */
const NONE = 'information_schema'

/** These may have to run while the schema does not exist. */
const isAboutDatabases = (sql: string): boolean =>
  normalizeStatements(sql).every((text) => /^(?:create|drop)\s+(?:database|schema)\b/.test(text))

/**
 * The database that a session's unqualified names mean. A statement that needs another is sent behind a USE, in the same
 * text, so that the change costs no round trip.
 */
export class CurrentDatabase {
  /** The database of statements that have no schema: the URL's, or the one that a user's USE has chosen. */
  own: string
  /** Undefined if a statement may have dropped it, or a USE has failed. */
  #current: string | undefined
  readonly #foldsCase: boolean

  constructor(own: string, foldsCase: boolean) {
    this.own = this.#current = own
    this.#foldsCase = foldsCase
  }

  get isOwn(): boolean {
    return this.#current === this.own
  }

  /** The database that the session must change to before this statement, if any. */
  neededBy({ schema, control, kind, sql }: Statement): string | undefined {
    if (control || (schema ?? this.own) === this.#current || (kind === 'other' && isAboutDatabases(sql)))
      return undefined
    if (this.#foldsCase && schema !== schema?.toLowerCase()) {
      throw new InvalidArgument(
        `db.withSchema cannot use "${schema}": this server ignores the case of names, so two tenants could get one ` +
          'database. Write the name in lower case.',
      )
    }
    return schema ?? this.own
  }

  changedTo(database: string | undefined): void {
    this.#current = database
  }

  /** Takes the statements of a script. A session that drops its current database is left without one. */
  ran(script: readonly string[]): void {
    if (!this.isOwn && script.some((text) => /^drop\s+(?:database|schema)\b/.test(text))) this.#current = undefined
  }

  /** Takes the session's database after a user's SQL may have changed it. Only SQL without a schema changes `own`. */
  found(database: string, { byOwnStatement }: { byOwnStatement: boolean }): void {
    if (!byOwnStatement) this.#current = database
    else this.own = this.#current = this.own === '' && database === NONE ? '' : database
  }
}

export const useSql = (database: string): string => `use ${quote(database || NONE)}; `

export function problemWithSchemaName(name: string): string | undefined {
  if (name.length > 64 || /[\u{10000}-\u{10ffff}]/u.test(name)) return 'MySQL takes 64 characters at most, and no emoji'
  if (name.startsWith('#mysql50#')) return 'MariaDB reads that prefix as the name of a folder'
  return /^(?:mysql|sys|(?:information|performance)_schema)$/i.test(name)
    ? "that database is the server's own"
    : undefined
}
