import { type Database, sql } from '@joinery/database'
import { IgnoreList, type TableName } from '../structure/ignore.ts'
import type { Unreadable } from '../structure/structure.ts'
import { IGNORED_RELATIONS, IGNORED_SCHEMAS, isUserSchema, relationsIn } from './catalog-sql.ts'

/** What a reading of the catalog passes over. */
export interface Outside {
  /** Each object, by its `catalog:oid` key, for finding what depends on it. */
  readonly objects: readonly { key: string; what: string }[]
  readonly unreadable: readonly Unreadable[]
}

interface SchemaRow {
  oid: string
  name: string
  isDefault: boolean
  isOpen: boolean
}

const SCHEMAS = `select n.oid::text, nspname as name, nspname in ('public', current_schema()) is true as "isDefault",
    has_schema_privilege(n.oid, 'USAGE') as "isOpen"
  from pg_namespace n where ${isUserSchema('n.oid')} order by 2`

// A sequence that a table owns goes with that table, whatever its own name is.
const RELATIONS = `select c.oid::text, n.nspname as schema, c.relname as name, pg_table_is_visible(c.oid) as "isVisible"
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.oid >= 16384 and (c.relkind in ('r', 'p', 'v', 'm', 'f') or c.relkind = 'S' and not exists (
    select from pg_depend where (classid, objid, refclassid) = (c.tableoid, c.oid, c.tableoid) and deptype in ('a', 'i')))`

// Anyone may read the catalog, so such a table is adopted whole. Only its model will fail.
const DENIED = `with ${relationsIn('all')}
  select case when has_any_column_privilege(r.oid, 'SELECT') then r.name || '.' || a.attname else r.name end as name
  from usable r join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped
  where r.relkind in ('r', 'p') and not r.relispartition and not has_column_privilege(r.oid, a.attnum, 'SELECT')
  group by 1 order by 1`

/** Names the tables and columns that the role may not select from. Call it after `passOverIgnored`. */
export async function findDenied(db: Database): Promise<Unreadable[]> {
  const names = (await db.query<{ name: string }>(DENIED)).map(({ name }) => name)
  return names.length > 0 ? [{ what: `values of ${names.join(', ')}, which this role may not select` }] : []
}

/**
 * Makes the catalog queries of this transaction pass over what is ignored, and over the schemas that the role may not
 * enter. The partitions and sequences of a table go with it, and so does an extension with its schema.
 */
export async function passOverIgnored(db: Database, ignore: readonly string[] = []): Promise<Outside> {
  const list = new IgnoreList(ignore)
  const schemas = await db.query<SchemaRow>(SCHEMAS)
  const ignored = schemas.filter((schema) => list.hasSchema(schema.name, schema))
  const closed = schemas.filter((schema) => !schema.isOpen && !ignored.includes(schema))
  const relations = ignore.length > 0 ? await db.query<TableName & { oid: string }>(RELATIONS) : []
  const oids = (rows: readonly { oid: string }[]): string => `{${rows.map(({ oid }) => oid).join(',')}}`
  const schemaOids = oids([...ignored, ...closed])
  const objects = await db.query<{ key: string; what: string; relation: string | null }>(sql`
    with recursive members (classid, objid) as (
      select 'pg_namespace'::regclass::oid, unnest(${schemaOids}::oid[])
      union select 'pg_class'::regclass::oid, unnest(${oids(relations.filter((each) => list.hasTable(each)))}::oid[])
      union select refclassid, refobjid from pg_depend
        where classid = 'pg_namespace'::regclass and objid = any (${oids(ignored)}::oid[]) and deptype = 'e'
      union select d.classid, d.objid from members m join pg_depend d on (d.refclassid, d.refobjid) = (m.classid, m.objid)
      where m.classid = 'pg_namespace'::regclass or d.deptype in ('a', 'i')
        and d.classid in ('pg_class'::regclass, 'pg_statistic_ext'::regclass)
    )
    select classid::regclass || ':' || objid as key, o.type || ' ' || o.identity as what,
      case classid when 'pg_class'::regclass then objid::text end as relation
    from members, pg_identify_object(classid, objid, 0) o order by 2`)
  const relationOids = oids(objects.flatMap(({ relation }) => (relation ? { oid: relation } : [])))
  await db.query(
    sql`select set_config(${IGNORED_SCHEMAS}, ${schemaOids}, true), set_config(${IGNORED_RELATIONS}, ${relationOids}, true)`,
  )
  return {
    objects,
    unreadable: closed.map(({ name }) => ({ what: `schema ${name}, which this role may not enter`, schema: name })),
  }
}
