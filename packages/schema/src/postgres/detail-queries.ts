import { isExtensionSchema, isProjectSchema, notFromExtension } from './catalog-sql.ts'

// What is set on an object after it is created. A row's key ends in the key of its subject, and so follows it in a dump.

export const DETAIL_RANK = 10

/** The selects give a kind, a name, a table, the subject's key, and a statement that is null if there is nothing to set. */
const asObjects = (selects: string): string => `
  select concat_ws(' ', kind, name, "table", 'of', subject), kind, name, "table", ${DETAIL_RANK}, array[statement collate "default"]
  from (${selects}) details (kind, name, "table", subject, statement) where statement is not null`

const comment = (target: string, text: string): string =>
  `'COMMENT ON ' || ${target} || ' IS ' || quote_literal(${text})`

export const OTHER_DETAILS = asObjects(`
  select 'comment of ' || o.type, o.identity collate "default", null::text collate "default", d.classoid::regclass || ':' || d.objoid,
    ${comment("upper(o.type) || ' ' || o.identity", 'd.description')}
  from pg_description d, pg_identify_object(d.classoid, d.objoid, 0) o
  where d.objoid >= 16384 and d.classoid = any ('{pg_namespace,pg_collation,pg_operator,pg_cast,pg_ts_dict,pg_ts_config}'::regclass[])
    and ${notFromExtension('d.classoid', 'd.objoid')} and o.identity <> 'public' and not ${isExtensionSchema('d.objoid')}
    and not exists (select from pg_depend where (classid, objid, deptype) = (d.classoid, d.objoid, 'i'))
    and (o.type = 'cast' or ${isProjectSchema('to_regnamespace(coalesce(o.schema, o.identity))')})

  union all select 'comment of check', c.conname || ' on domain ' || t.name, null, 'pg_constraint:' || c.oid,
    ${comment("format('CONSTRAINT %I ON DOMAIN %s', c.conname, t.name)", "obj_description(c.oid, 'pg_constraint')")}
  from types t join pg_constraint c on c.contypid = t.oid and c.contype = 'c'`)

const ALTER_COLUMN = "format('ALTER TABLE ONLY %s ALTER COLUMN %I ', r.quoted, a.attname)"

// PGlite keeps an option of its own on every column, which is not the user's.
export const RELATION_DETAILS = asObjects(`
  select s.kind, a.attname::text collate "default", r.name collate "default", format('pg_class:%s.%s', r.oid, a.attnum), s.statement
  from usable r join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped join pg_type t on t.oid = a.atttypid, lateral (values
    ('storage of', case when r.relkind in ('r', 'p', 'm') and a.attstorage <> t.typstorage then ${ALTER_COLUMN} || 'SET STORAGE '
      || case a.attstorage when 'p' then 'PLAIN' when 'e' then 'EXTERNAL' when 'm' then 'MAIN' else 'EXTENDED' end end),
    ('compression of', case when a.attcompression in ('p', 'l') and r.relkind in ('r', 'p', 'm') then ${ALTER_COLUMN} || 'SET COMPRESSION '
      || case a.attcompression when 'p' then 'pglz' else 'lz4' end end),
    ('statistics of', case when a.attstattarget >= 0 and r.relkind in ('r', 'p', 'm') then ${ALTER_COLUMN} || 'SET STATISTICS ' || a.attstattarget end),
    ('options of', case when a.attoptions::text ~ 'n_distinct' and r.relkind in ('r', 'p', 'm')
      then ${ALTER_COLUMN} || 'SET (' || (select string_agg(o, ', ' order by o) from unnest(a.attoptions) o where o ~ '^n_distinct') || ')' end),
    ('comment of column', case when r.relkind = 'c' or r.relispartition and r.relkind in ('r', 'p')
      then ${comment("format('COLUMN %s.%I', r.quoted, a.attname)", 'col_description(r.oid, a.attnum)')} end)) s (kind, statement)

  union all select s.kind, a.attname, r.name, s.subject, ${ALTER_COLUMN} || s.change
  from usable r join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped
  left join pg_attrdef f on (f.adrelid, f.adnum) = (r.oid, a.attnum)
  left join pg_inherits i on i.inhrelid = r.oid left join pg_attribute p on (p.attrelid, p.attname) = (i.inhparent, a.attname)
  left join pg_attrdef g on (g.adrelid, g.adnum) = (p.attrelid, p.attnum), lateral (values
    ('own default of', coalesce('pg_attrdef:' || f.oid, 'pg_class:' || r.oid),
      case when a.attgenerated = '' and pg_get_expr(f.adbin, r.oid) is distinct from pg_get_expr(g.adbin, g.adrelid)
      then coalesce('SET DEFAULT ' || pg_get_expr(f.adbin, r.oid), 'DROP DEFAULT') end),
    ('NOT NULL of', 'pg_class:' || r.oid, case when a.attnotnull and not p.attnotnull and r.relkind = 'r' then 'SET NOT NULL' end)) s (kind, subject, change)
  where r.relkind = 'v' or r.relispartition and r.relkind in ('r', 'p')

  union all select 'setting', s.name, r.name, 'pg_class:' || r.oid, s.statement
  from usable r, lateral (values
    ('REPLICA IDENTITY', case when r.relkind in ('r', 'p') and r.relreplident = 'n' then format('ALTER TABLE %s REPLICA IDENTITY NOTHING', r.quoted) end),
    ('UNLOGGED', case when r.relkind = 'S' and r.relpersistence = 'u' then format('ALTER SEQUENCE %s SET UNLOGGED', r.quoted) end),
    ('COMMENT', case when r.relkind = 'S' and r.oid in (select objid from pg_depend where classid = 'pg_class'::regclass and deptype in ('a', 'i'))
      then ${comment("'SEQUENCE ' || r.quoted", "obj_description(r.oid, 'pg_class')")} end),
    ('MAXVALUE', (select format('ALTER SEQUENCE %s MAXVALUE %s', r.quoted, seqmax) from pg_sequence where seqrelid = r.oid
      and (seqmax = 32767 and seqtypid <> 'int2'::regtype or seqmax = 2147483647 and seqtypid = 'int8'::regtype)
      and exists (select from pg_depend where (classid, objid, deptype) = ('pg_class'::regclass, r.oid, 'a')))),
    ('WITH', case when r.relispartition and r.relkind = 'r' then format('ALTER TABLE %s SET (', r.quoted) || array_to_string(r.reloptions, ', ') || ')' end),
    ('TOAST', (select format('ALTER TABLE %s SET (toast.', r.quoted) || array_to_string(reloptions, ', toast.') || ')' from pg_class where oid = r.reltoastrelid))
  ) s (name, statement)

  union all select s.kind, x.relname, r.name, 'pg_class:' || x.oid, s.statement
  from usable r join pg_index i on i.indrelid = r.oid and i.indisvalid join pg_class x on x.oid = i.indexrelid
  left join pg_constraint c on (c.conrelid, c.conindid) = (r.oid, x.oid) and c.contype in ('p', 'u', 'x'), lateral (values
    ('clustering by', case when i.indisclustered then format('ALTER TABLE %s CLUSTER ON %I', r.quoted, x.relname) end),
    ('replica identity by', case when i.indisreplident then format('ALTER TABLE %s REPLICA IDENTITY USING INDEX %I', r.quoted, x.relname) end),
    ('parameters of', case when c.contype in ('p', 'u') and x.relkind = 'i'
      then format('ALTER INDEX %s SET (', x.oid::regclass) || array_to_string(x.reloptions, ', ') || ')' end),
    ('statistics of', (select format('ALTER INDEX %s ', x.oid::regclass) || string_agg(format('ALTER COLUMN %s SET STATISTICS %s', attnum, attstattarget), ', ' order by attnum)
      from pg_attribute where attrelid = x.oid and attstattarget >= 0)),
    ('comment on', case when c.oid is not null or r.relkind = 'm' or r.relispartition or pg_get_indexdef(x.oid) ~ ' COLLATE |_ops [(]'
      then ${comment("'INDEX ' || x.oid::regclass", "obj_description(x.oid, 'pg_class')")} end)) s (kind, statement)
  where not x.relispartition

  union all select 'form of', c.conname, r.name, 'pg_constraint:' || c.oid,
    format('ALTER TABLE %s DROP CONSTRAINT %I, ADD CONSTRAINT %2$I %s', r.quoted, c.conname, pg_get_constraintdef(c.oid, true))
  from usable r join pg_constraint c on c.conrelid = r.oid
  where not r.relispartition and c.conparentid = 0 and case c.contype
    when 'f' then pg_get_constraintdef(c.oid) ~ 'MATCH FULL|SET (NULL|DEFAULT) [(]|NOT ENFORCED' and to_jsonb(c) ->> 'conperiod' is distinct from 'true'
    when 'c' then pg_get_constraintdef(c.oid) ~ '(NO INHERIT|NOT ENFORCED)( NOT VALID)?$' end

  union all select s.kind, w.rulename, r.name, 'pg_rewrite:' || w.oid, s.statement
  from usable r join pg_rewrite w on w.ev_class = r.oid and w.rulename <> '_RETURN', lateral (values
    ('state of rule', 'ALTER TABLE ' || r.quoted || case w.ev_enabled when 'D' then ' DISABLE' when 'A' then ' ENABLE ALWAYS' when 'R' then ' ENABLE REPLICA' end
      || ' RULE ' || quote_ident(w.rulename)),
    ('comment of rule', ${comment("format('RULE %I ON %s', w.rulename, r.quoted)", "obj_description(w.oid, 'pg_rewrite')")})) s (kind, statement)

  union all select 'comment of policy', p.polname, r.name, 'pg_policy:' || p.oid,
    ${comment("format('POLICY %I ON %s', p.polname, r.quoted)", "obj_description(p.oid, 'pg_policy')")}
  from usable r join pg_policy p on p.polrelid = r.oid

  union all select 'state of trigger', g.tgname, r.name, 'pg_trigger:' || p.oid, format('ALTER TABLE ONLY %s %s TRIGGER %I', r.quoted,
    case g.tgenabled when 'D' then 'DISABLE' when 'A' then 'ENABLE ALWAYS' when 'R' then 'ENABLE REPLICA' else 'ENABLE' end, g.tgname)
  from usable r join pg_trigger g on g.tgrelid = r.oid join pg_trigger p on p.oid = g.tgparentid
  where g.tgenabled <> p.tgenabled and not p.tgisinternal`)
