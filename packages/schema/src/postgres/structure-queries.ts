import {
  type CatalogScope,
  isProjectSchema,
  isUserSchema,
  notFromExtension,
  relationsIn,
  unionFor,
} from './catalog-sql.ts'

export interface TableRow {
  key: string
  name: string
  bare: string
  comment: string | null
  options: string | null
  fingerprint: string
  keyName: string | null
  /** The primary key is a plain list of columns, with no options. */
  plainKey: boolean | null
  indexes: Record<string, string> | null
  /** The keys of the unique and exclusion constraints that a command can create, by constraint name. */
  plainConstraints: Record<string, string> | null
  /** The sequences that the table owns and that have only default options, by column. */
  sequences: Record<string, { key: string; name: string }> | null
}

export const tablesQuery = (scope: CatalogScope): string => `with ${relationsIn(scope)}
  select 'pg_class:' || r.oid as key, r.name, r.relname as bare, obj_description(r.oid, 'pg_class') as comment,
    nullif(concat_ws(' ', 'PARTITION BY ' || pg_get_partkeydef(r.oid), 'WITH (' || array_to_string(r.reloptions, ', ') || ')'), '') as options,
    k.conname as "keyName", pg_get_constraintdef(k.oid) ~ '^PRIMARY KEY [(][^()]*[)]$' and pg_get_constraintdef(k.oid) !~ 'WITHOUT OVERLAPS' as "plainKey",
    (select json_object_agg(x.relname, pg_get_indexdef(x.oid, 0, true)) from pg_index i join pg_class x on x.oid = i.indexrelid
      where i.indrelid = r.oid) as indexes,
    (select json_object_agg(c.conname, 'pg_constraint:' || c.oid)
      from pg_constraint c join pg_index i on i.indexrelid = c.conindid join pg_class x on x.oid = c.conindid
      where c.conrelid = r.oid and c.contype in ('u', 'x') and i.indnatts = i.indnkeyatts and x.reloptions is null
        and pg_get_constraintdef(c.oid) !~ 'WITHOUT OVERLAPS') as "plainConstraints",
    (select json_object_agg(a.attname, json_build_object('key', 'pg_class:' || q.oid, 'name', q.relname))
      from pg_depend d join pg_sequence s on s.seqrelid = d.objid join pg_class q on q.oid = s.seqrelid
      join pg_attribute a on a.attrelid = r.oid and a.attnum = d.refobjsubid
      join pg_attrdef f on f.adrelid = r.oid and f.adnum = a.attnum
      where d.classid = 'pg_class'::regclass and d.refobjid = r.oid and d.deptype = 'a' and s.seqtypid = a.atttypid and a.attnotnull
        and pg_get_expr(f.adbin, r.oid) = format('nextval(%L::regclass)', q.oid::regclass)
        and (s.seqstart, s.seqincrement, s.seqmin, s.seqcache, s.seqcycle) = (1, 1, 1, 1, false)
        and s.seqmax in (32767, 2147483647, 9223372036854775807)) as sequences,
    md5(concat(
      (select array_agg(row(a.attname, format_type(a.atttypid, a.atttypmod), a.attnotnull, a.attcollation, a.attidentity, a.attgenerated,
          pg_get_expr(f.adbin, r.oid), col_description(r.oid, a.attnum),
          (select array_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid in (t.oid, t.typelem))) order by a.attnum)
        from pg_attribute a join pg_type t on t.oid = a.atttypid left join pg_attrdef f on f.adrelid = r.oid and f.adnum = a.attnum
        where a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped),
      (select array_agg(row(c.conname, pg_get_constraintdef(c.oid)) order by c.conname) from pg_constraint c where c.conrelid = r.oid),
      (select array_agg(row(pg_get_indexdef(i.indexrelid), i.indisvalid, obj_description(i.indexrelid, 'pg_class')) order by i.indexrelid)
        from pg_index i where i.indrelid = r.oid))) as fingerprint
  from usable r left join pg_constraint k on k.conrelid = r.oid and k.contype = 'p'
  where r.relkind in ('r', 'p') and not r.relispartition order by r.name collate "C"`

/** All that a user has put directly in a schema, as DROP names it. */
export const SCHEMA_MEMBERS = `select o.type, o.identity, d.classid, d.objid
  from pg_depend d, pg_identify_object(d.classid, d.objid, 0) o
  where d.refclassid = 'pg_namespace'::regclass and d.deptype = 'n' and d.classid <> 'pg_extension'::regclass
    and ${isUserSchema('d.refobjid')} and ${notFromExtension('d.classid', 'd.objid')}`

export interface Omission {
  /** Set when a whole object is omitted, since other objects may depend on it. */
  key: string | null
  what: string
}

const rest = `
  select m.classid::regclass || ':' || m.objid as key, m.type || ' ' || m.identity as what from (${SCHEMA_MEMBERS} and ${isProjectSchema('d.refobjid')}) m
  where m.type not in ('table', 'view', 'materialized view', 'sequence', 'function', 'procedure', 'composite type',
      'aggregate', 'operator', 'collation', 'text search dictionary', 'text search configuration')
    and not (m.type = 'type' and exists (select from pg_type where oid = m.objid and typtype not in ('b', 'p')))
  union all select null, 'event trigger ' || evtname from pg_event_trigger where ${notFromExtension("'pg_event_trigger'", 'pg_event_trigger.oid')}
  union all select null, 'publication ' || pubname from pg_publication
  union all select null, 'foreign server ' || srvname from pg_foreign_server`

const relations = `
  select 'pg_class:' || oid, 'table ' || quoted || ', whose name has a dot' from relations where dotted and relkind in ('r', 'p')
  union all select null, format('inheritance of %s from %s', r.name, i.inhparent::regclass)
    from usable r join pg_inherits i on i.inhrelid = r.oid where not r.relispartition
  union all select null, format('invalid index %s on %s', i.indexrelid::regclass, r.name)
    from usable r join pg_index i on i.indrelid = r.oid where not i.indisvalid
  union all select null, format('special form of foreign key %s on %s', c.conname, r.name)
    from usable r join pg_constraint c on c.conrelid = r.oid
    where c.contype = 'f' and pg_get_constraintdef(c.oid) ~ 'MATCH FULL|SET (NULL|DEFAULT) [(]|NOT ENFORCED|PERIOD '
  union all select null, format('special form of check %s on %s', c.conname, r.name)
    from usable r join pg_constraint c on c.conrelid = r.oid where c.contype = 'c' and pg_get_constraintdef(c.oid) ~ '(NO INHERIT|NOT ENFORCED)( NOT VALID)?$'
  union all select null, format('storage settings of column %s.%s', r.name, a.attname)
    from usable r join pg_attribute a on a.attrelid = r.oid join pg_type t on t.oid = a.atttypid
    where r.relkind in ('r', 'p') and a.attnum > 0 and (a.attstorage <> t.typstorage or a.attoptions::text ~ 'n_distinct' or a.attstattarget >= 0)
  union all select null, 'replica identity of ' || name from usable where relkind in ('r', 'p') and relreplident in ('i', 'n')
  union all select null, 'tablespace of ' || name from usable where reltablespace <> 0`

/** Lists what exists in the database, but is covered by neither `tablesQuery` nor `objectsQuery`. */
export const omissionsQuery = (scope: CatalogScope): string => `with ${relationsIn(scope)}
  select * from (${unionFor(scope, { rest, relations })}) omissions (key, what) order by what`

/** The relations with privileges of their own. Roles belong to the server, so a schema is compared without them. */
export const GRANTED = `with ${relationsIn('all')} select name from usable where relacl is not null order by 1`
