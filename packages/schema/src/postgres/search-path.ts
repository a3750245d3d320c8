import { type Database, sql } from '@joinery/database'
import { quote } from '../ddl/sql-text.ts'
import { isProjectSchema, relationsIn } from './catalog-sql.ts'

// The project's own schema is the first on the path that has a table.
const OWN_SCHEMA = `with ${relationsIn('all')}
  select current_setting('search_path') as path, coalesce((
    select name from unnest(current_schemas(false)) with ordinality searched (name, at) join pg_namespace n on n.nspname = name
    where n.oid in (select relnamespace from relations where relkind in ('r', 'p')) order by at limit 1), 'public') as own`

// The server prints no schema in a function's body, nor for the operator of IS DISTINCT FROM or NULLIF, so the schemas
// that hold functions or collations follow the project's on the path. A schema is left off the path if it has a function
// of the same name as one of the project's, since calls could then resolve to the wrong one.
const OTHER_SCHEMAS = `select nspname as name from pg_namespace n
  where ${isProjectSchema('n.oid')} and nspname is distinct from current_schema()
    and n.oid in (select pronamespace from pg_proc where oid >= 16384 union select collnamespace from pg_collation where oid >= 16384)
    and n.oid not in (select pronamespace from pg_proc where oid >= 16384 and proname in (
      select proname from pg_proc p where oid >= 16384 and pronamespace = to_regnamespace(quote_ident(current_schema()))
        and not exists (select from pg_depend where (classid, objid, deptype) = (p.tableoid, p.oid, 'e'))))
  order by nspname collate "C"`

/**
 * Reads with only the project's own schema on the search path, so that the server prints every other name with its
 * schema. Adds the path on which the result is to be built. Call it in a transaction.
 */
export async function readOnOwnPath<T>(db: Database, read: () => Promise<T>): Promise<T & { searchPath: string[] }> {
  const [{ path, own }] = await db.query<{ path: string; own: string }>(OWN_SCHEMA)
  await db.query(sql`select set_config('search_path', ${quote(own)}, true)`)
  const others = await db.query<{ name: string }>(OTHER_SCHEMAS)
  const result = await read()
  await db.query(sql`select set_config('search_path', ${path}, true)`)
  return { ...result, searchPath: [own, ...others.map(({ name }) => name)] }
}
