// The catalog queries behind a structure. Each thing has a key, `catalog:oid`, by which it is sorted after those it needs.
// Oids below 16384 are the server's own, and to say so spares each query a read of thousands of rows.

/** A condition: the schema is a user's, not the server's. */
export const isUserSchema = (oid: string): string =>
  `${oid} in (select oid from pg_namespace where nspname !~ '^(pg_|information_schema$)')`

/** A condition: no extension made the thing. */
export const isOwn = (catalog: string, oid: string): string =>
  `not exists (select from pg_depend e where e.classid = ${catalog}::regclass and e.objid = ${oid} and e.deptype = 'e')`

const RELATIONS = `relations as (
  select c.*, c.oid::regclass::text as quoted,
    case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as name,
    c.relname || n.nspname ~ '[.]' as dotted
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.oid >= 16384 and ${isUserSchema('n.oid')} and ${isOwn("'pg_class'", 'c.oid')}
    and c.relname not in ('schema_migrations', 'ar_internal_metadata')
), usable as (select * from relations where not (dotted and relkind in ('r', 'p')))`

const commentOn = (target: string, oid: string, catalog: string): string =>
  `'COMMENT ON ' || ${target} || ' IS ' || quote_literal(obj_description(${oid}, '${catalog}'))`

const SEQUENCE_OPTIONS = `format('INCREMENT BY %s MINVALUE %s MAXVALUE %s START WITH %s CACHE %s%s',
  s.seqincrement, s.seqmin, s.seqmax, s.seqstart, s.seqcache, case when s.seqcycle then ' CYCLE' end)`

export interface TableRow {
  key: string
  name: string
  bare: string
  comment: string | null
  options: string | null
  fingerprint: string
  keyName: string | null
  /** The key has nothing but its columns. */
  plainKey: boolean | null
  indexes: Record<string, string> | null
  /** By column, the sequences that it owns and that have nothing special about them. */
  sequences: Record<string, { key: string; name: string }> | null
}

export const TABLES = `with ${RELATIONS}
  select 'pg_class:' || r.oid as key, r.name, r.relname as bare, obj_description(r.oid, 'pg_class') as comment,
    nullif(concat_ws(' ', 'PARTITION BY ' || pg_get_partkeydef(r.oid), 'WITH (' || array_to_string(r.reloptions, ', ') || ')'), '') as options,
    k.conname as "keyName", pg_get_constraintdef(k.oid) ~ '^PRIMARY KEY [(][^()]*[)]$' and pg_get_constraintdef(k.oid) !~ 'WITHOUT OVERLAPS' as "plainKey",
    (select json_object_agg(x.relname, pg_get_indexdef(x.oid, 0, true)) from pg_index i join pg_class x on x.oid = i.indexrelid
      where i.indrelid = r.oid) as indexes,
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
          pg_get_expr(f.adbin, r.oid), col_description(r.oid, a.attnum)) order by a.attnum)
        from pg_attribute a left join pg_attrdef f on f.adrelid = r.oid and f.adnum = a.attnum
        where a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped),
      (select array_agg(row(c.conname, pg_get_constraintdef(c.oid)) order by c.conname) from pg_constraint c where c.conrelid = r.oid),
      (select array_agg(row(pg_get_indexdef(i.indexrelid), i.indisvalid, obj_description(i.indexrelid, 'pg_class')) order by i.indexrelid)
        from pg_index i where i.indrelid = r.oid))) as fingerprint
  from usable r left join pg_constraint k on k.conrelid = r.oid and k.contype = 'p'
  where r.relkind in ('r', 'p') and not r.relispartition order by r.name collate "C"`

export interface ObjectRow {
  key: string
  kind: string
  name: string
  table: string | null
  /** Below zero, it comes before the tables unless it needs one. */
  rank: number
  statements: (string | null)[]
}

export const OBJECTS = `with ${RELATIONS}, types as (
  select t.*, format_type(t.oid, null) as name from pg_type t where t.oid >= 16384 and ${isUserSchema('t.typnamespace')} and ${isOwn("'pg_type'", 't.oid')}
), objects (key, kind, name, "table", rank, statements) as (
  select 'pg_namespace:' || n.oid, 'schema', n.nspname::text collate "default", null::text collate "default", -6,
    array[format('CREATE SCHEMA IF NOT EXISTS %I', n.nspname) collate "default"]
  from pg_namespace n where ${isUserSchema('n.oid')} and n.nspname <> 'public' and ${isOwn("'pg_namespace'", 'n.oid')}

  union all select 'pg_extension:' || x.oid, 'extension',
    case when n.nspname in (current_schema(), 'pg_catalog') then x.extname::text else n.nspname || '.' || x.extname end, null, -5, '{}'
  from pg_extension x join pg_namespace n on n.oid = x.extnamespace where x.extname <> 'plpgsql'

  union all select 'pg_type:' || t.oid, 'enum', t.name, null, -4, array[
    format('CREATE TYPE %s AS ENUM (%s)', t.name,
      (select string_agg(quote_literal(enumlabel), ', ' order by enumsortorder) from pg_enum where enumtypid = t.oid)),
    ${commentOn("'TYPE ' || t.name", 't.oid', 'pg_type')}]
  from types t where t.typtype = 'e'

  union all select 'pg_type:' || t.oid, 'domain', t.name, null, -4, array[
    concat_ws(' ', 'CREATE DOMAIN', t.name, 'AS', format_type(t.typbasetype, t.typtypmod),
      (select 'COLLATE ' || t.typcollation::regcollation from pg_type b where b.oid = t.typbasetype and b.typcollation <> t.typcollation),
      'DEFAULT ' || t.typdefault, case when t.typnotnull then 'NOT NULL' end)]
    || array(select format('ALTER DOMAIN %s ADD CONSTRAINT %I %s', t.name, conname, pg_get_constraintdef(oid, true))
      from pg_constraint where contypid = t.oid and contype = 'c' order by conname)
    || array[${commentOn("'DOMAIN ' || t.name", 't.oid', 'pg_type')}]
  from types t where t.typtype = 'd'

  union all select 'pg_class:' || r.oid, 'type', t.name, null, -4, array[
    format('CREATE TYPE %s AS (%s)', t.name, (select string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', ' order by attnum)
      from pg_attribute where attrelid = r.oid and not attisdropped)),
    ${commentOn("'TYPE ' || t.name", 't.oid', 'pg_type')}]
  from usable r join types t on t.typrelid = r.oid where r.relkind = 'c'

  union all select 'pg_class:' || r.oid, 'sequence', r.name, null, -3, array[
    format('CREATE SEQUENCE %s AS %s %s', r.quoted, format_type(s.seqtypid, null), ${SEQUENCE_OPTIONS}),
    ${commentOn("'SEQUENCE ' || r.quoted", 'r.oid', 'pg_class')}]
  from usable r join pg_sequence s on s.seqrelid = r.oid
  where not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = r.oid and deptype = 'i')

  union all select 'pg_proc:' || p.oid, 'function', p.oid::regprocedure::text, null, -2, array[
    rtrim(pg_get_functiondef(p.oid), E'\\n'), ${commentOn("'ROUTINE ' || p.oid::regprocedure", 'p.oid', 'pg_proc')}]
  from pg_proc p where p.oid >= 16384 and p.prokind <> 'a' and ${isUserSchema('p.pronamespace')} and ${isOwn("'pg_proc'", 'p.oid')}
    and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = p.oid and deptype = 'i')

  union all select 'owner of pg_class:' || q.oid, case d.deptype when 'i' then 'identity' else 'sequence of' end, a.attname, r.name, 1, array[
    case d.deptype when 'a' then format('ALTER SEQUENCE %s OWNED BY %s.%I', q.quoted, r.quoted, a.attname)
    else format('ALTER TABLE %s ALTER COLUMN %I ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s %s)', r.quoted, a.attname,
      case a.attidentity when 'a' then 'ALWAYS' else 'BY DEFAULT' end, q.quoted, ${SEQUENCE_OPTIONS}) end]
  from usable q join pg_sequence s on s.seqrelid = q.oid
  join pg_depend d on d.classid = 'pg_class'::regclass and d.objid = q.oid and d.deptype in ('a', 'i')
  join usable r on r.oid = d.refobjid join pg_attribute a on a.attrelid = r.oid and a.attnum = d.refobjsubid

  union all select 'pg_constraint:' || c.oid, case c.contype when 'p' then 'primary key constraint' else 'constraint' end, c.conname, r.name,
    case when r.relispartition then 4 else 2 end,
    array[format('ALTER TABLE %s ADD CONSTRAINT %I %s', r.quoted, c.conname, pg_get_constraintdef(c.oid, true))]
  from pg_constraint c join usable r on r.oid = c.conrelid
  where c.conislocal and c.conparentid = 0 and (c.contype in ('p', 'u', 'x') or (r.relispartition and c.contype in ('c', 'f')))

  union all select 'pg_class:' || r.oid, 'partition', r.name, null, 3, array[
    concat_ws(' ', 'CREATE TABLE', r.quoted, 'PARTITION OF', i.inhparent::regclass, pg_get_expr(r.relpartbound, r.oid),
      'PARTITION BY ' || pg_get_partkeydef(r.oid)),
    ${commentOn("'TABLE ' || r.quoted", 'r.oid', 'pg_class')}]
  from usable r join pg_inherits i on i.inhrelid = r.oid where r.relispartition and r.relkind in ('r', 'p')

  union all select 'pg_class:' || r.oid, v.kind, r.name, null, 5, array[
    concat('CREATE ', upper(v.kind), ' ', r.quoted, ' WITH (' || array_to_string(r.reloptions, ', ') || ')', E' AS\\n',
      rtrim(pg_get_viewdef(r.oid, true), ';')),
    ${commentOn("upper(v.kind) || ' ' || r.quoted", 'r.oid', 'pg_class')}]
    || array(select format('COMMENT ON COLUMN %s.%I IS %L', r.quoted, attname, col_description(r.oid, attnum))
      from pg_attribute where attrelid = r.oid and col_description(r.oid, attnum) is not null order by attnum)
  from usable r join (values ('v', 'view'), ('m', 'materialized view')) v (code, kind) on v.code = r.relkind::text

  union all select 'index:' || x.oid, 'index', x.relname, r.name, 6, array[pg_get_indexdef(x.oid, 0, true)]
  from usable r join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid
  where (r.relkind = 'm' or r.relispartition) and not x.relispartition
    and not exists (select from pg_constraint where conindid = x.oid and conrelid = r.oid)

  union all select 'pg_trigger:' || g.oid, 'trigger', g.tgname, r.name, 7, array[pg_get_triggerdef(g.oid, true),
    'ALTER TABLE ' || r.quoted || case g.tgenabled when 'D' then ' DISABLE' when 'A' then ' ENABLE ALWAYS' when 'R' then ' ENABLE REPLICA' end
      || ' TRIGGER ' || quote_ident(g.tgname),
    ${commentOn("format('TRIGGER %I ON %s', g.tgname, r.quoted)", 'g.oid', 'pg_trigger')}]
  from pg_trigger g join usable r on r.oid = g.tgrelid where not g.tgisinternal and g.tgparentid = 0

  union all select 'pg_rewrite:' || w.oid, 'rule', w.rulename, r.name, 7, array[rtrim(pg_get_ruledef(w.oid, true), ';')]
  from pg_rewrite w join usable r on r.oid = w.ev_class where w.rulename <> '_RETURN'

  union all select 'pg_policy:' || p.oid, 'policy', p.polname, r.name, 7, array[concat_ws(' ',
    format('CREATE POLICY %I ON %s', p.polname, r.quoted), case when not p.polpermissive then 'AS RESTRICTIVE' end,
    'FOR ' || case p.polcmd when 'r' then 'SELECT' when 'a' then 'INSERT' when 'w' then 'UPDATE' when 'd' then 'DELETE' end,
    'TO ' || (select string_agg(role::regrole::text, ', ') from unnest(p.polroles) role where role <> 0),
    'USING (' || pg_get_expr(p.polqual, r.oid, true) || ')', 'WITH CHECK (' || pg_get_expr(p.polwithcheck, r.oid, true) || ')')]
  from pg_policy p join usable r on r.oid = p.polrelid

  union all select s.setting || r.oid, 'setting', s.setting, r.name, 8, array[format('ALTER TABLE %s %s', r.quoted, s.setting)]
  from usable r, lateral (values
    ('ENABLE ROW LEVEL SECURITY', r.relrowsecurity), ('FORCE ROW LEVEL SECURITY', r.relforcerowsecurity),
    ('SET UNLOGGED', r.relpersistence = 'u'), ('REPLICA IDENTITY FULL', r.relreplident = 'f')) s (setting, holds)
  where r.relkind in ('r', 'p') and s.holds

  union all select 'comment:' || c.oid, 'comment of', c.conname, r.name, 9,
    array[${commentOn("format('CONSTRAINT %I ON %s', c.conname, r.quoted)", 'c.oid', 'pg_constraint')}]
  from pg_constraint c join usable r on r.oid = c.conrelid
  where c.contype in ('p', 'u', 'x', 'c', 'f') and obj_description(c.oid, 'pg_constraint') is not null
)
select key, kind, name, "table", rank, to_json(statements) as statements from objects
order by rank, "table" collate "C", name collate "C"`

/** What each thing needs to exist first. A part, such as a default or an index, stands for its table. */
export const DEPENDENCIES = `with wholes (classid, objid, key) as (
  select 'pg_rewrite'::regclass, oid, 'pg_class:' || ev_class from pg_rewrite where rulename = '_RETURN' and oid >= 16384
  union all select 'pg_attrdef'::regclass, oid, 'pg_class:' || adrelid from pg_attrdef
  union all select 'pg_constraint'::regclass, oid, case conrelid when 0 then 'pg_type:' || contypid else 'pg_class:' || conrelid end
    from pg_constraint where contype = 'c' and oid >= 16384
  union all select 'pg_class'::regclass, indexrelid, 'pg_class:' || indrelid from pg_index where indexrelid >= 16384
  union all select 'pg_type'::regclass, t.oid, case e.typrelid when 0 then 'pg_type:' || e.oid else 'pg_class:' || e.typrelid end
    from pg_type t join pg_type e on e.oid = case when t.typcategory = 'A' and t.typelem <> 0 then t.typelem else t.oid end where t.oid >= 16384
)
select distinct coalesce(a.key, d.classid::regclass || ':' || d.objid) as key,
  coalesce(b.key, d.refclassid::regclass || ':' || d.refobjid) as needs
from pg_depend d
left join wholes a on (a.classid, a.objid) = (d.classid, d.objid)
left join wholes b on (b.classid, b.objid) = (d.refclassid, d.refobjid)
where d.deptype = 'n' and d.refobjid >= 16384
union select 'pg_class:' || inhrelid, 'pg_class:' || inhparent from pg_inherits`

/** All that a user has put directly in a schema, as DROP names it. */
export const SCHEMA_MEMBERS = `select o.type, o.identity, d.classid, d.objid
  from pg_depend d, pg_identify_object(d.classid, d.objid, 0) o
  where d.refclassid = 'pg_namespace'::regclass and d.deptype = 'n' and d.classid <> 'pg_extension'::regclass
    and ${isUserSchema('d.refobjid')} and ${isOwn('d.classid', 'd.objid')}`

/** What the queries above do not describe. */
export const OMISSIONS = `with ${RELATIONS}
  select m.type || ' ' || m.identity as what from (${SCHEMA_MEMBERS}) m
  where m.type not in ('table', 'view', 'materialized view', 'sequence', 'function', 'procedure', 'composite type')
    and not (m.type = 'type' and exists (select from pg_type where oid = m.objid and typtype in ('e', 'd', 'c')))
  union all select 'table ' || quoted || ', whose name has a dot' from relations where dotted and relkind in ('r', 'p')
  union all select format('inheritance of %s from %s', r.name, i.inhparent::regclass)
    from usable r join pg_inherits i on i.inhrelid = r.oid where not r.relispartition
  union all select format('invalid index %s on %s', i.indexrelid::regclass, r.name)
    from usable r join pg_index i on i.indrelid = r.oid where not i.indisvalid
  union all select format('special form of foreign key %s on %s', c.conname, r.name)
    from usable r join pg_constraint c on c.conrelid = r.oid
    where c.contype = 'f' and pg_get_constraintdef(c.oid) ~ 'MATCH FULL|SET (NULL|DEFAULT) [(]|NOT ENFORCED|PERIOD '
  union all select format('special form of check %s on %s', c.conname, r.name)
    from usable r join pg_constraint c on c.conrelid = r.oid where c.contype = 'c' and pg_get_constraintdef(c.oid) ~ '(NO INHERIT|NOT ENFORCED)( NOT VALID)?$'
  union all select format('storage settings of column %s.%s', r.name, a.attname)
    from usable r join pg_attribute a on a.attrelid = r.oid join pg_type t on t.oid = a.atttypid
    where r.relkind in ('r', 'p') and a.attnum > 0 and (a.attstorage <> t.typstorage or a.attoptions is not null or a.attstattarget >= 0)
  union all select 'replica identity of ' || name from usable where relkind in ('r', 'p') and relreplident in ('i', 'n')
  union all select 'tablespace of ' || name from usable where reltablespace <> 0
  union all select 'event trigger ' || evtname from pg_event_trigger where ${isOwn("'pg_event_trigger'", 'pg_event_trigger.oid')}
  union all select 'publication ' || pubname from pg_publication
  union all select 'foreign server ' || srvname from pg_foreign_server
  union all select format('cast from %s to %s', castsource::regtype, casttarget::regtype) from pg_cast
    where oid >= 16384 and not exists (select from pg_depend where classid = 'pg_cast'::regclass and objid = pg_cast.oid and deptype in ('e', 'i'))
  order by 1`

/** The relations with privileges of their own. Roles belong to the server, so a schema is compared without them. */
export const GRANTED = `with ${RELATIONS} select name from usable where relacl is not null order by 1`
