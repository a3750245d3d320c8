// Pieces of the catalog queries behind a structure. Each thing has a key, `catalog:oid`, by which it is sorted after
// those it needs. Oids below 16384 are the server's own, and to say so spares each query a read of thousands of rows.

/** A condition: the schema is a user's, not the server's. */
export const isUserSchema = (oid: string): string =>
  `${oid} in (select oid from pg_namespace where nspname !~ '^(pg_|information_schema$)')`

/** A condition: no extension made the thing. */
export const notFromExtension = (catalog: string, oid: string): string =>
  `not exists (select from pg_depend e where e.classid = ${catalog}::regclass and e.objid = ${oid} and e.deptype = 'e')`

export const isUserObject = (catalog: string, row: string, schema: string): string =>
  `${row}.oid >= 16384 and ${isUserSchema(`${row}.${schema}`)} and ${notFromExtension(`'${catalog}'`, `${row}.oid`)}`

/** What a query reads: everything, the relations whose oids are its parameter, or what belongs to no relation. */
export type CatalogScope = 'all' | 'relations' | 'rest'

/** The selects that are in scope, as one. */
export const unionFor = (scope: CatalogScope, selects: { relations: string; rest: string }): string =>
  scope === 'all' ? `${selects.rest} union all ${selects.relations}` : selects[scope]

export const relationsIn = (scope: CatalogScope): string => `relations as (
  select c.*, c.oid::regclass::text as quoted,
    case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as name,
    c.relname || n.nspname ~ '[.]' as dotted
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where ${scope === 'relations' ? 'c.oid = any ($1::oid[])' : 'c.oid >= 16384'} and ${isUserSchema('n.oid')} and ${notFromExtension("'pg_class'", 'c.oid')}
    and c.relname not in ('schema_migrations', 'ar_internal_metadata')
), usable as (select * from relations where not (dotted and relkind in ('r', 'p')))`
