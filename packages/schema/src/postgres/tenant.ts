import { type Database, engineOf, RecordNotUnique, type Result, runRaw, StatementInvalid } from '@joinery/database'
import type { TenantSchema } from '../ddl/adapter.ts'
import { lockId } from '../ddl/rails-lock-id.ts'
import { quote } from '../ddl/sql-text.ts'
import { confineToTenant } from './raw-targets.ts'

const DUPLICATE_SCHEMA_OR_OBJECT = /^(42P06|42710)$/
/** The start of a dumped statement whose object has a schema. In a dump, only keywords are in bare capitals. */
const DUMPED_WITH_SCHEMA =
  /^((?:CREATE|ALTER|COMMENT) (?!ON COLUMN )(?:[A-Z ]+ |[A-Z ]*(?:INDEX|TRIGGER|POLICY|CONSTRAINT) (?:(?! ON ).)+ ON (?:ONLY )?))([a-z_][a-z\d_$]*|(?:"[^"]*")+)\./

const unquote = (name: string): string => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name)

export function tenantSchemaOf(db: Database): TenantSchema | undefined {
  const { root, schema } = engineOf(db)
  if (schema === undefined) return undefined
  const exists = async (): Promise<boolean> => {
    const find = (): Promise<Result> => runRaw(root, 'select 1 from pg_namespace where nspname = $1', [schema])
    // A held connection is the primary's. A replica may not have the schema yet.
    return (await root.withConnection(find)).rows.length > 0
  }
  return {
    name: schema,
    exists,
    async create() {
      // Even with IF NOT EXISTS, the statement needs the right to create schemas.
      if (!(await exists())) await createShared(db, `CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`)
    },
    confine: (sql) => confineToTenant(db, sql),
    // The server always writes a function with its schema, as CREATE OR REPLACE. Run as it is, a baseline would put
    // back the old version of the project's function, and give the tenant none.
    async dumpAdopter() {
      let [[usual]] = (await runRaw(root, 'select current_schema()', [])).rows
      return (statement) => {
        // The tenant takes the place of the first schema on the dump's path.
        const [, first] = /^SET LOCAL search_path = ((?:"[^"]*")+)/.exec(statement) ?? []
        if (first) usual = unquote(first)
        const [start, words, named] = DUMPED_WITH_SCHEMA.exec(statement) ?? []
        if (!start) return statement
        return unquote(named) === usual ? words + statement.slice(start.length) : undefined
      }
    },
  }
}

/**
 * Runs a CREATE … IF NOT EXISTS outside the tenant's search path. Others may run the same statement at the same time,
 * and PostgreSQL then fails all but the first.
 */
export async function createShared(db: Database, statement: string): Promise<void> {
  try {
    await db.transaction(() => runRaw(engineOf(db).root, statement, []))
  } catch (error) {
    const isDuplicate = error instanceof StatementInvalid && DUPLICATE_SCHEMA_OR_OBJECT.test(`${error.code}`)
    if (!isDuplicate && !(error instanceof RecordNotUnique)) throw error
  }
}

/** Which advisory lock a migrator takes: Rails' own for the database, or one for a tenant's schema. */
export async function lockOf(db: Database): Promise<{ id: bigint; description: string }> {
  const { root, schema } = engineOf(db)
  const { rows } = await runRaw(root, 'select current_database(), current_schema()', [])
  const [database, usualSchema] = rows[0].map(String)
  const isTenant = schema !== undefined && schema !== usualSchema
  const id = lockId(isTenant ? `${database}\0${schema}` : database)
  const owner = isTenant ? `schema "${schema}"` : `database "${database}"`
  return { id, description: `the advisory lock ${id} of the ${owner}` }
}
