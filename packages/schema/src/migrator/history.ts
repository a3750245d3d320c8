import { type Database, engineOf, sql } from '@joinery/database'
import { Schema } from '../schema.ts'

const HISTORY_TABLE = 'schema_migrations'

/** A version as Rails stores it: a number, with no zeros in front. */
export const storedForm = (version: string): string => version.replace(/^0+(?=\d+$)/, '')

/** The versions that have been applied, in Rails' own table. */
export class History {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  /** It creates nothing, and reads from the primary. */
  versions(): Promise<Set<string>> {
    return engineOf(this.#db).withConnection(async () => {
      if (!(await new Schema(this.#db).tableExists(HISTORY_TABLE))) return new Set()
      const rows = await this.#db.query(sql<{ version: unknown }>`select version from ${sql.table(HISTORY_TABLE)}`)
      return new Set(rows.map((row) => storedForm(`${row.version}`)))
    })
  }

  create(): Promise<void> {
    return new Schema(this.#db).createTable(HISTORY_TABLE, { id: 'string', primaryKey: 'version', ifNotExists: true })
  }

  async add(version: string): Promise<void> {
    await this.#db.query(sql`insert into ${sql.table(HISTORY_TABLE)} (version) values (${storedForm(version)})`)
  }

  async remove(version: string): Promise<void> {
    await this.#db.query(
      sql`delete from ${sql.table(HISTORY_TABLE)} where ltrim(version, '0') = ltrim(${version}, '0')`,
    )
  }
}
