// The package's entry exports this file, so it must import nothing else from the command line.

import type { Database } from '@joinery/database'

/** A tenant's name on the command line, and where its tables are: in a schema of the project's database, or at a URL. */
export type Tenant =
  | { name: string; schema: string; url?: undefined }
  | { name: string; url: string; schema?: undefined }

/** The settings of the `joinery` command. Paths are taken from the folder of `joinery.config.ts`. */
export interface Config {
  /** The database's URL. `--database` and `DATABASE_URL` come first. Default: `sqlite:db/development.sqlite3`. */
  database?: string | undefined
  /**
   * Schemas and tables that are not the project's, such as `['pgboss', 'auth.users', 'solid_queue_*']`. The commands
   * that read the schema leave them out.
   */
  ignore?: readonly string[] | undefined
  /** The folder of the migrations. Default: `db/migrate`. */
  migrations?: string | undefined
  /** The table that lists the applied migrations. Default: `schema_migrations`. */
  migrationsTable?: string | undefined
  /** The folder of the models. Default: `src/models`. */
  models?: string | undefined
  /** An empty PostgreSQL or MySQL database for `verify`, `check` and `--dry-run`, where the user may not create one. */
  scratchDatabase?: string | undefined
  /** Lists the tenants that `--tenants` works through. It is given the project's database. */
  tenants?: ((db: Database) => readonly Tenant[] | PromiseLike<readonly Tenant[]>) | undefined
}

/**
 * Gives the default export of `joinery.config.ts` its type.
 *
 * ```ts
 * export default defineConfig({ database: 'postgres://localhost/app_development' })
 * ```
 */
export function defineConfig(config: Config): Config {
  return config
}
