import { type ColumnInfo, ConfigurationError, type Database, engineOf, sql } from '@joinery/database'
import type { RawBuilder } from 'kysely'
import { Schema } from '../api/schema.ts'
import type { TenantSchema } from '../ddl/adapter.ts'
import type { PartialMigration } from '../ddl/journal.ts'
import { adapterFor } from '../dialects/adapters.ts'
import { TENANT_HISTORY_COMMENT } from '../structure/structure.ts'
import { unqualified } from '../vocabulary/names.ts'

/** A version as Rails stores it: a number, with no zeros in front. */
export const normalizeVersion = (version: string): string => version.replace(/^0+(?=\d+$)/, '')

/** The versions that have been applied: in Rails' own table, unless another is named. */
export class History {
  readonly table: string
  /** Set if the history is that of a database from `withSchema`. */
  readonly tenant: TenantSchema | undefined
  readonly #db: Database
  readonly #tableSql: RawBuilder<unknown>

  constructor(db: Database, table = 'schema_migrations') {
    this.#db = db
    this.tenant = adapterFor(db).tenant
    // Tenants that shared one history would each take another's migrations for their own.
    this.table = this.tenant ? unqualified(table) : table
    this.#tableSql = this.tenant ? sql.id(this.tenant.name, this.table) : sql.table(table)
  }

  /** Reads the applied versions from the primary, and creates nothing. Refuses a table in another tool's format. */
  async versions(): Promise<Set<string>> {
    if (await this.#lacksSchema()) return new Set()
    return engineOf(this.#db).withConnection(async () => {
      const info = await adapterFor(this.#db).inspector.table(this.table)
      if (!info) return new Set()
      const problem = findHistoryTableProblem(info.columns)
      if (problem) {
        throw new ConfigurationError(
          `The table ${this.table} cannot hold Joinery's history: ${problem}. If another tool keeps it, give Joinery ` +
            "a table of its own with the setting migrationsTable: 'joinery_migrations'.",
        )
      }
      return new Set((await this.#storedVersions()).map(normalizeVersion))
    })
  }

  async #storedVersions(): Promise<string[]> {
    const rows = await this.#db.query(
      sql<{ version: string }>`select ${this.#versionAsText()} as version from ${this.#tableSql}`,
    )
    return rows.map((row) => `${row.version}`)
  }

  /** The migration that has begun and not ended, on a database where that can be. */
  async partial(): Promise<PartialMigration | undefined> {
    const { journal } = adapterFor(this.#db).executor
    return !journal || (await this.#lacksSchema()) ? undefined : journal.findPartial(this.table)
  }

  /** Whether this is a tenant that `create` has not run for. */
  async isNewTenant(): Promise<boolean> {
    if (!this.tenant) return false
    const readComment = (): Promise<string | undefined> => adapterFor(this.#db).inspector.tableComment(this.table)
    return (
      (await this.#lacksSchema()) || (await engineOf(this.#db).withConnection(readComment)) !== TENANT_HISTORY_COMMENT
    )
  }

  async #lacksSchema(): Promise<boolean> {
    return this.tenant !== undefined && !(await this.tenant.exists())
  }

  async create(): Promise<void> {
    const schema = new Schema(this.#db)
    const comment = this.tenant && TENANT_HISTORY_COMMENT
    await schema.createTable(this.table, { id: 'string', primaryKey: 'version', ifNotExists: true, comment })
    // Another tool may have made the table.
    if (comment && (await this.isNewTenant())) await schema.changeTableComment(this.table, comment)
  }

  async add(versions: readonly string[]): Promise<void> {
    for (const batch of batchesOf(versions.map(normalizeVersion))) {
      const rows = sql.join(batch.map((version) => sql`(${version})`))
      await this.#db.query(sql`insert into ${this.#tableSql} (version) values ${rows}`)
    }
  }

  async remove(versions: readonly string[]): Promise<void> {
    // Another tool may have stored a version with zeros in front.
    const unwanted = new Set(versions.map(normalizeVersion))
    const stored = (await this.#storedVersions()).filter((version) => unwanted.has(normalizeVersion(version)))
    for (const batch of batchesOf(stored)) {
      await this.#db.query(sql`delete from ${this.#tableSql} where ${this.#versionAsText()} in (${sql.join(batch)})`)
    }
  }

  #versionAsText(): RawBuilder<string> {
    return sql.raw(adapterFor(this.#db).castToText('version'))
  }
}

// A baseline may cover thousands of versions, and the number of a statement's parameters is limited.
function* batchesOf(versions: readonly string[]): Generator<string[]> {
  const distinct = [...new Set(versions)]
  for (let at = 0; at < distinct.length; at += 1000) yield distinct.slice(at, at + 1000)
}

function findHistoryTableProblem(columns: readonly ColumnInfo[]): string | undefined {
  const version = columns.find(({ name }) => name.toLowerCase() === 'version')
  if (!version) return 'it has no column "version"'
  // A `dirty` column marks golang-migrate's table, whose one row stands for every version up to its own.
  if (columns.some(({ name }) => name === 'dirty')) return 'it keeps the latest version only'
  // The match is case-sensitive on purpose: SQLite reports INTEGER in capitals, and its integers have 64 bits.
  const isSmall = /^(smallint|integer|int( unsigned)?)$/.test(version.sqlType)
  const isNarrow = version.kind === 'string' ? Number(version.limit) < 14 : isSmall
  if (isNarrow) return `a version of 14 digits does not fit its type, ${version.sqlType}`
  const needed = columns.find(
    (column) => column !== version && !column.nullable && column.defaultSql === null && !column.autoIncrement,
  )
  return needed && `each row needs a value for "${needed.name}"`
}
