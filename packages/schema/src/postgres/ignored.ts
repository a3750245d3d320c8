import { type Database, sql } from '@joinery/database'
import { IgnoreList, type TableName } from '../structure/ignore.ts'
import type { StoredObject, Unreadable } from '../structure/structure.ts'
import {
  IGNORED_RELATIONS,
  IGNORED_SCHEMAS,
  isUserObject,
  isUserSchema,
  notFromExtension,
  relationsIn,
} from './catalog-sql.ts'

/** What a reading of the catalog passes over. */
export interface Outside {
  /** Each object, by its `catalog:oid` key, for finding what depends on it. */
  readonly objects: readonly { key: string }[]
  /** The schemas of the extensions that the project's own tables need, by key. Nothing else in them is read. */
  readonly schemas: readonly (readonly [string, StoredObject])[]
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

// A host may keep extensions in a schema of its own, as Supabase does. Without them, a column of the type citext or
// vector would be left out. A key to an extension's table is no such need, since that table is the host's.
const NEEDED_EXTENSIONS = `with recursive ${relationsIn('all')}, own (classid, objid) as (
    select 'pg_class'::regclass::oid, oid from relations where relkind in ('r', 'p')
    union select d.classid, d.objid from relations r join pg_depend d on (d.refclassid, d.refobjid) = ('pg_class'::regclass, r.oid)
      where r.relkind in ('r', 'p') and d.deptype in ('a', 'i')
        and d.classid in ('pg_class'::regclass, 'pg_attrdef'::regclass, 'pg_constraint'::regclass)
    union select 'pg_type'::regclass, t.oid from pg_type t where t.typtype = 'd' and ${isUserObject('pg_type', 't', 'typnamespace')}
  ), needed (oid) as (
    select e.refobjid from own join pg_depend d using (classid, objid)
      left join pg_type t on (d.refclassid, d.refobjid) = (t.tableoid, t.oid) and t.typcategory = 'A'
      join pg_depend e on (e.classid, e.objid) = (d.refclassid, coalesce(nullif(t.typelem, 0), d.refobjid)) and e.deptype = 'e'
      where d.refclassid <> 'pg_class'::regclass
    union select d.refobjid from needed n join pg_depend d on (d.classid, d.objid) = ('pg_extension'::regclass, n.oid)
      where d.refclassid = d.classid
  )
  select x.oid::text, n.oid::text as "schemaOid", n.nspname as schema, format('CREATE SCHEMA IF NOT EXISTS %I', n.nspname) as statement
  from needed join pg_extension x using (oid) join pg_namespace n on n.oid = x.extnamespace
  where n.oid = any (current_setting('${IGNORED_SCHEMAS}')::oid[]) and n.nspname <> 'public'
    and ${notFromExtension("'pg_namespace'", 'n.oid')} order by 3`

/** Names the tables and columns that the role may not select from. Call it after `passOverIgnored`. */
export async function findDenied(db: Database): Promise<Unreadable[]> {
  const names = (await db.query<{ name: string }>(DENIED)).map(({ name }) => name)
  return names.length > 0 ? [{ what: `values of ${names.join(', ')}, which this role may not select` }] : []
}

/**
 * Makes the catalog queries of this transaction pass over what is ignored, and over the schemas that the role may not
 * enter. The partitions and sequences of a table go with it, and so does an extension with its schema, unless the
 * project's own tables need it.
 */
export async function passOverIgnored(db: Database, ignore: readonly string[] = []): Promise<Outside> {
  const list = new IgnoreList(ignore)
  const schemas = await db.query<SchemaRow>(SCHEMAS)
  const ignored = schemas.filter((schema) => list.hasSchema(schema.name, schema))
  const closed = schemas.filter((schema) => !schema.isOpen && !ignored.includes(schema))
  const relations = ignore.length > 0 ? await db.query<TableName & { oid: string }>(RELATIONS) : []
  const oids = (rows: readonly { oid: string }[]): string => `{${rows.map(({ oid }) => oid).join(',')}}`
  const schemaOids = oids([...ignored, ...closed])
  const objects = await db.query<{ key: string; relation: string | null }>(sql`
    with recursive members (classid, objid) as (
      select 'pg_namespace'::regclass::oid, unnest(${schemaOids}::oid[])
      union select 'pg_class'::regclass::oid, unnest(${oids(relations.filter((each) => list.hasTable(each)))}::oid[])
      union select refclassid, refobjid from pg_depend
        where classid = 'pg_namespace'::regclass and objid = any (${oids(ignored)}::oid[]) and deptype = 'e'
      union select d.classid, d.objid from members m join pg_depend d on (d.refclassid, d.refobjid) = (m.classid, m.objid)
      where m.classid = 'pg_namespace'::regclass or d.deptype in ('a', 'i')
        and d.classid in ('pg_class'::regclass, 'pg_statistic_ext'::regclass)
    )
    select classid::regclass || ':' || objid as key, case classid when 'pg_class'::regclass then objid::text end as relation
    from members`)
  const relationOids = oids(objects.flatMap(({ relation }) => (relation ? { oid: relation } : [])))
  await db.query(
    sql`select set_config(${IGNORED_SCHEMAS}, ${schemaOids}, true), set_config(${IGNORED_RELATIONS}, ${relationOids}, true)`,
  )
  const extensions =
    ignored.length + closed.length > 0
      ? await db.query<Record<'oid' | 'schemaOid' | 'schema' | 'statement', string>>(NEEDED_EXTENSIONS)
      : []
  const kept = new Set(extensions.flatMap(({ oid, schemaOid }) => [`pg_extension:${oid}`, `pg_namespace:${schemaOid}`]))
  return {
    objects: objects.filter(({ key }) => !kept.has(key)),
    schemas: extensions.map(({ schemaOid, schema, statement }) => [
      `pg_namespace:${schemaOid}`,
      {
        is: 'object',
        kind: 'schema',
        name: schema,
        statements: [statement],
        command: ['createSchema', schema, { ifNotExists: true }],
      },
    ]),
    unreadable: closed.map(({ name }) => ({ what: `schema ${name}, which this role may not enter`, schema: name })),
  }
}
