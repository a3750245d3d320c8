import { quoteText } from '../ddl/sql-text.ts'
import { TENANT_HISTORY_COMMENT } from '../structure/structure.ts'

// Pieces of the catalog queries that read a `Structure`. Each object has a key, `catalog:oid`, which is used to sort it
// after its dependencies. Oids below 16384 are the server's own, and excluding them spares each query thousands of
// rows.

/** An SQL condition that holds for a user's schema, and not for the server's own. */
export const isUserSchema = (oid: string): string =>
  `${oid} in (select oid from pg_namespace where nspname !~ '^(pg_|information_schema$)')`

/** Settings of the transaction that list the oids to pass over. `passOverIgnored` sets them. */
export const IGNORED_SCHEMAS = 'joinery.ignored_schemas'
export const IGNORED_RELATIONS = 'joinery.ignored_relations'

const notIn = (setting: string, oid: string): string =>
  `${oid} not in (select unnest(nullif(current_setting('${setting}', true), '')::oid[]))`

/**
 * Like `isUserSchema`, less the ignored schemas and those that hold a tenant's history. A tenant's tables are copies of
 * the project's, and no part of it.
 */
export const isProjectSchema = (
  oid: string,
): string => `${isUserSchema(oid)} and ${notIn(IGNORED_SCHEMAS, oid)} and ${oid} not in (
  select h.relnamespace from pg_description m join pg_class h on h.oid = m.objoid
  where m.classoid = 'pg_class'::regclass and m.objoid >= 16384 and m.description = ${quoteText(TENANT_HISTORY_COMMENT)}
    and h.relnamespace is distinct from (select oid from pg_namespace where nspname = current_schema()))`

/** An SQL condition that holds unless an extension created the object. */
export const notFromExtension = (catalog: string, oid: string): string =>
  `not exists (select from pg_depend e where e.classid = ${catalog}::regclass and e.objid = ${oid} and e.deptype = 'e')`

/** An SQL condition that holds for a schema that an extension insists on, and so sets up, as postgis_topology does. */
export const isExtensionSchema = (oid: string): string => `case
  when ${oid} in (select extnamespace from pg_extension where not extrelocatable and extnamespace >= 16384)
  then ${oid} in (select to_regnamespace(quote_ident(schema)) from pg_available_extension_versions where installed and schema is not null)
  else false end`

export const isUserObject = (catalog: string, row: string, schema: string): string =>
  `${row}.oid >= 16384 and ${isProjectSchema(`${row}.${schema}`)} and ${notFromExtension(`'${catalog}'`, `${row}.oid`)}`

/** What a query reads: everything, the relations whose oids are its parameter, or what belongs to no relation. */
export type CatalogScope = 'all' | 'relations' | 'rest'

/** Returns the selects that the scope calls for, as one UNION. */
export const unionFor = (scope: CatalogScope, selects: { relations: string; rest: string }): string =>
  scope === 'all' ? `${selects.rest} union all ${selects.relations}` : selects[scope]

export const relationsIn = (scope: CatalogScope): string => `relations as (
  select c.*, c.oid::regclass::text as quoted,
    case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as name,
    c.relname || n.nspname ~ '[.]' as dotted
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where ${scope === 'relations' ? 'c.oid = any ($1::oid[])' : 'c.oid >= 16384'} and ${isProjectSchema('n.oid')} and ${notFromExtension("'pg_class'", 'c.oid')}
    and ${notIn(IGNORED_RELATIONS, 'c.oid')} and c.relname not in ('schema_migrations', 'ar_internal_metadata')
), usable as (select * from relations where not (dotted and relkind in ('r', 'p')))`
