import {
  type CatalogScope,
  isExtensionSchema,
  isProjectSchema,
  isUserObject,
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
  /** The names of the foreign keys with a PERIOD, which only a statement can add. */
  periodKeys: string[] | null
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
    (select json_agg(conname) from pg_constraint c
      where conrelid = r.oid and contype = 'f' and to_jsonb(c) ->> 'conperiod' = 'true') as "periodKeys",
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
    and ${isUserSchema('d.refobjid')} and ${notFromExtension('d.classid', 'd.objid')}
    and not exists (select from pg_depend i where (i.classid, i.objid, i.objsubid, i.deptype) = (d.classid, d.objid, 0, 'i'))`

export interface Omission {
  /** Set when a whole object is omitted, since other objects may depend on it. */
  key: string | null
  what: string
}

const columnNames = (table: string): string =>
  `array(select attname from pg_attribute where attrelid = ${table} and attnum > 0 and not attisdropped order by attnum)`

// The server does not count an index, trigger, policy or the like among an extension's members. So one is taken for the
// user's unless the transaction that made it also made the extension, or one of its members.
const ADDED_TO_EXTENSIONS = `select null, format('%s %s, which is on a table of the extension %s', o.type, o.identity, x.extname)
  from pg_extension x join pg_depend m on (m.refclassid, m.refobjid, m.classid, m.deptype) = (x.tableoid, x.oid, 'pg_class'::regclass, 'e')
  join pg_class r on r.oid = m.objid, lateral (
    select d.classid, d.objid, min(d.xmin::text) as made from pg_depend d
    where (d.refclassid, d.refobjid, d.deptype) = (r.tableoid, r.oid, 'a') and ${notFromExtension('d.classid', 'd.objid')} group by 1, 2) added,
    pg_identify_object(added.classid, added.objid, 0) o
  where ${isProjectSchema('r.relnamespace')} and added.made not in (
    select xmin::text from pg_depend where (refclassid, refobjid, deptype) = (x.tableoid, x.oid, 'e'))
  union all select null, format('row level security of %s, which is a table of the extension %s', r.oid::regclass, x.extname)
  from pg_extension x join pg_depend m on (m.refclassid, m.refobjid, m.classid, m.deptype) = (x.tableoid, x.oid, 'pg_class'::regclass, 'e')
  join pg_class r on r.oid = m.objid where r.relrowsecurity and not r.xmin = m.xmin and ${isProjectSchema('r.relnamespace')}`

const rest = `
  select m.classid::regclass || ':' || m.objid as key, m.type || ' ' || m.identity as what from (${SCHEMA_MEMBERS} and ${isProjectSchema('d.refobjid')}) m
  where m.type not in ('table', 'view', 'materialized view', 'sequence', 'function', 'procedure', 'composite type',
      'aggregate', 'operator', 'collation', 'text search dictionary', 'text search configuration')
    and not (m.type = 'type' and exists (select from pg_type where oid = m.objid and typtype not in ('b', 'p')))
  union all select null, 'event trigger ' || evtname from pg_event_trigger where ${notFromExtension("'pg_event_trigger'", 'pg_event_trigger.oid')}
  union all ${ADDED_TO_EXTENSIONS}
  union all select null, 'comment on the extension ' || x.extname from pg_extension x
    where x.oid >= 16384 and (x.extnamespace = 'pg_catalog'::regnamespace or ${isProjectSchema('x.extnamespace')}) and exists (
      select from pg_available_extensions() a where a.name = x.extname and a.comment is distinct from obj_description(x.oid, 'pg_extension'))
  union all select null, 'comment on the schema public'
    where obj_description(to_regnamespace('public'), 'pg_namespace') <> 'standard public schema'
  union all select null, format('tie of %s %s to the extension %s', o.type, o.identity, x.extname)
    from pg_extension x join pg_depend d on (d.refclassid, d.refobjid, d.deptype) = (x.tableoid, x.oid, 'x'),
    pg_identify_object(d.classid, d.objid, 0) o where o.schema is null or ${isProjectSchema('to_regnamespace(o.schema)')}
  union all select null, 'publication ' || pubname from pg_publication
  union all select null, format('name of NOT NULL constraint %s on domain %s', c.conname, c.contypid::regtype)
    from pg_constraint c join pg_type t on t.oid = c.contypid
    where c.contype = 'n' and c.conname !~ '_not_null[0-9]*$' and ${isUserObject('pg_type', 't', 'typnamespace')}
  union all select null, 'subscription ' || subname from pg_subscription where subdbid = (select oid from pg_database where datname = current_database())
  union all select null, 'foreign server ' || srvname from pg_foreign_server s where ${notFromExtension("'pg_foreign_server'", 's.oid')}
  union all select null, (pg_identify_object(m.tableoid, m.oid, 0)).type || ' ' || (pg_identify_object(m.tableoid, m.oid, 0)).identity
    from (${['language', 'foreign_data_wrapper', 'am', 'transform'].map((each) => `select tableoid, oid from pg_${each}`).join(' union all ')}) m
    where m.oid >= 16384 and ${notFromExtension('m.tableoid', 'm.oid')}`

const relations = `
  select 'pg_class:' || oid, 'table ' || quoted || ', whose name has a dot' from relations where dotted and relkind in ('r', 'p')
  union all select null, format('inheritance of %s from %s', r.name, i.inhparent::regclass)
    from usable r join pg_inherits i on i.inhrelid = r.oid where not r.relispartition
  union all select null, format('invalid index %s on %s', i.indexrelid::regclass, r.name)
    from usable r join pg_index i on i.indrelid = r.oid where not i.indisvalid
  union all select null, format('name or settings of index %s on %s', x.relname, r.name)
    from usable r join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid
    where x.relispartition and (not starts_with(x.relname, left(r.relname, 12)) or x.relname !~ '_(idx|key|pkey|excl)[0-9]*$'
      or i.indisclustered or i.indisreplident or obj_description(x.oid, 'pg_class') is not null
      or x.reloptions is distinct from (select reloptions from pg_inherits join pg_class on oid = inhparent where inhrelid = x.oid))
  union all select null, format('form of NOT NULL constraint %s on %s', c.conname, r.name)
    from usable r join pg_constraint c on c.conrelid = r.oid
    where c.contype = 'n' and c.conislocal and (c.conname !~ '_not_null[0-9]*$' or not c.convalidated or c.connoinherit
      or obj_description(c.oid, 'pg_constraint') is not null)
  union all select null, format('disabled foreign key triggers of %s', r.name)
    from usable r where r.oid in (select tgrelid from pg_trigger where tgisinternal and tgconstraint <> 0 and tgenabled <> 'O')
  union all select null, format('collation of attribute %s.%s', r.name, a.attname)
    from usable r join pg_attribute a on a.attrelid = r.oid join pg_type t on t.oid = a.atttypid
    where r.relkind = 'c' and a.attcollation <> t.typcollation and ${notFromExtension("'pg_type'", 'r.reltype')}
  union all select null, 'order of the columns of ' || r.name from usable r join pg_inherits i on i.inhrelid = r.oid
    where r.relispartition and r.relkind in ('r', 'p') and ${columnNames('r.oid')} <> ${columnNames('i.inhparent')}
  union all select null, format('tie of %s to the type %s', name, reloftype::regtype) from usable where reloftype <> 0
  union all select null, format('access method %s of %s', m.amname, r.name)
    from usable r join pg_am m on m.oid = r.relam where r.relkind in ('r', 'p', 'm') and m.amname <> 'heap'
  union all select null, 'tablespace of ' || name from usable where reltablespace <> 0`

/** Lists what exists in the database, but is covered by neither `tablesQuery` nor `objectsQuery`. */
export const omissionsQuery = (scope: CatalogScope): string => `with ${relationsIn(scope)}
  select * from (${unionFor(scope, { rest, relations })}) omissions (key, what) order by what`

/** The objects with privileges of their own. Roles belong to the server, so a schema is compared without them. */
export const GRANTED = `with ${relationsIn('all')} select name from (
  select 1, name from usable where relacl is not null or oid in (select attrelid from pg_attribute where attacl is not null and not attisdropped)
  union all select 2, 'function ' || p.oid::regprocedure from pg_proc p where proacl is not null and ${isUserObject('pg_proc', 'p', 'pronamespace')}
  union all select 3, 'type ' || format_type(t.oid, null) from pg_type t where typacl is not null and ${isUserObject('pg_type', 't', 'typnamespace')}
  union all select 4, 'schema ' || nspname from pg_namespace n
    where nspacl is not null and ${isProjectSchema('n.oid')} and ${notFromExtension("'pg_namespace'", 'n.oid')}
      and not ${isExtensionSchema('n.oid')} and (nspname <> 'public'
      or exists (select from aclexplode(nspacl) where grantee not in (0, nspowner)) or not exists (select from aclexplode(nspacl) where grantee = 0)
      or exists (select from pg_init_privs where (classoid, objoid) = (n.tableoid, n.oid) and not (initprivs @> nspacl and initprivs <@ nspacl)))
  union all select distinct 5, 'future objects' || coalesce(' in ' || nullif(defaclnamespace, 0)::regnamespace, '') from pg_default_acl
    where defaclnamespace = 0 or ${isProjectSchema('defaclnamespace')}
  union all select distinct 6, 'objects of the extension ' || x.extname
    from (select tableoid, oid, relnamespace, relacl from pg_class union all select tableoid, oid, pronamespace, proacl from pg_proc) o (classid, objid, schema, acl)
    join pg_depend m on (m.classid, m.objid, m.deptype) = (o.classid, o.objid, 'e') join pg_extension x on x.oid = m.refobjid
    where o.objid >= 16384 and acl is not null and ${isProjectSchema('o.schema')} and not exists (
      select from pg_init_privs where (classoid, objoid, objsubid) = (o.classid, o.objid, 0) and initprivs @> acl and initprivs <@ acl)
) granted (rank, name) order by rank, name collate "C"`
