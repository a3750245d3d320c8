import type { StoredObject } from '../structure/structure.ts'
import {
  type CatalogScope,
  isProjectSchema,
  isUserObject,
  notFromExtension,
  relationsIn,
  unionFor,
} from './catalog-sql.ts'
import { OTHER_DETAILS, RELATION_DETAILS } from './detail-queries.ts'
import { enumOf } from './enums.ts'

// Queries that return the CREATE statements of every object other than a table.

const commentOn = (target: string, oid: string, catalog: string): string =>
  `'COMMENT ON ' || ${target} || ' IS ' || quote_literal(obj_description(${oid}, '${catalog}'))`

// Each of these gives one option of a CREATE statement, or null if the catalog has no value for it.
const routine = (option: string, oid: string): string => `'${option} = ' || nullif(${oid}::oid, 0)::regproc`
const operator = (option: string, oid: string): string => `'${option} = OPERATOR(' || nullif(${oid}, 0)::regoper || ')'`
const finalFunction = (mode: '' | 'm'): string => {
  const [option, column] = [`${mode.toUpperCase()}FINALFUNC`, `a.agg${mode}final`]
  return `${routine(option, `${column}fn`)} || case when ${column}extra then ', ${option}_EXTRA' else '' end
    || ', ${option}_MODIFY = ' || case ${column}modify when 'r' then 'READ_ONLY' when 's' then 'SHAREABLE' else 'READ_WRITE' end`
}

const SEQUENCE_OPTIONS = `format('INCREMENT BY %s MINVALUE %s MAXVALUE %s START WITH %s CACHE %s%s',
  s.seqincrement, s.seqmin, s.seqmax, s.seqstart, s.seqcache, case when s.seqcycle then ' CYCLE' end)`

export interface ObjectRow {
  key: string
  kind: string
  name: string
  table: string | null
  /** The sort order. An object with a negative rank comes before the tables, unless it depends on one. */
  rank: number
  statements: (string | null)[]
  command: StoredObject['command'] | null
}

const rest = `
  select 'pg_namespace:' || n.oid, 'schema', n.nspname::text collate "default", null::text collate "default", -6,
    array[format('CREATE SCHEMA IF NOT EXISTS %I', n.nspname) collate "default"]
  from pg_namespace n where ${isProjectSchema('n.oid')} and n.nspname <> 'public' and ${notFromExtension("'pg_namespace'", 'n.oid')}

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
      'DEFAULT ' || pg_get_expr(t.typdefaultbin, 0), case when t.typnotnull then 'NOT NULL' end)]
    || array(select format('ALTER DOMAIN %s ADD CONSTRAINT %I %s', t.name, conname, pg_get_constraintdef(oid, true))
      from pg_constraint where contypid = t.oid and contype = 'c' order by conname)
    || array[${commentOn("'DOMAIN ' || t.name", 't.oid', 'pg_type')}]
  from types t where t.typtype = 'd'

  union all select 'pg_type:' || t.oid, 'range', t.name, null, -4, array[
    format('CREATE TYPE %s AS RANGE (%s)', t.name, concat_ws(', ', 'SUBTYPE = ' || g.rngsubtype::regtype,
      (select format('SUBTYPE_OPCLASS = %s.%I', opcnamespace::regnamespace, opcname) from pg_opclass where oid = g.rngsubopc and not opcdefault),
      'COLLATION = ' || nullif(g.rngcollation, 0)::regcollation, ${routine('SUBTYPE_DIFF', 'g.rngsubdiff')},
      'MULTIRANGE_TYPE_NAME = ' || (to_jsonb(g) ->> 'rngmultitypid')::oid::regtype)),
    ${commentOn("'TYPE ' || t.name", 't.oid', 'pg_type')}]
  from types t join pg_range g on g.rngtypid = t.oid

  union all select 'pg_collation:' || c.oid, 'collation', c.oid::regcollation::text, null, -5, array[
    format('CREATE COLLATION %s (%s)', c.oid::regcollation, concat_ws(', ',
      'PROVIDER = ' || case c.collprovider when 'i' then 'icu' when 'b' then 'builtin' else 'libc' end,
      case c.collprovider when 'c' then format('LC_COLLATE = %L, LC_CTYPE = %L', c.collcollate, c.collctype)
        else format('LOCALE = %L', coalesce(j ->> 'colllocale', j ->> 'colliculocale', j ->> 'collcollate')) end,
      'RULES = ' || quote_literal(j ->> 'collicurules'), case when not c.collisdeterministic then 'DETERMINISTIC = false' end))]
  from pg_collation c, to_jsonb(c) j where ${isUserObject('pg_collation', 'c', 'collnamespace')}

  union all select 'pg_ts_dict:' || d.oid, 'text search dictionary', d.oid::regdictionary::text, null, -4, array[
    format('CREATE TEXT SEARCH DICTIONARY %s (TEMPLATE = %s.%I%s)', d.oid::regdictionary, m.tmplnamespace::regnamespace, m.tmplname, ', ' || d.dictinitoption)]
  from pg_ts_dict d join pg_ts_template m on m.oid = d.dicttemplate where ${isUserObject('pg_ts_dict', 'd', 'dictnamespace')}

  union all select 'pg_ts_config:' || c.oid, 'text search configuration', c.oid::regconfig::text, null, -4,
    array[format('CREATE TEXT SEARCH CONFIGURATION %s (PARSER = %s.%I)', c.oid::regconfig, p.prsnamespace::regnamespace, p.prsname)]
    || array(select format('ALTER TEXT SEARCH CONFIGURATION %s ADD MAPPING FOR %I WITH %s', c.oid::regconfig, k.alias,
        string_agg(m.mapdict::regdictionary::text, ', ' order by m.mapseqno))
      from pg_ts_config_map m join ts_token_type(p.oid) k on k.tokid = m.maptokentype where m.mapcfg = c.oid group by k.alias order by k.alias)
  from pg_ts_config c join pg_ts_parser p on p.oid = c.cfgparser where ${isUserObject('pg_ts_config', 'c', 'cfgnamespace')}

  union all select 'pg_proc:' || p.oid, 'function', p.oid::regprocedure::text, null, -2, array[
    rtrim(pg_get_functiondef(p.oid), E'\\n'), ${commentOn("'ROUTINE ' || p.oid::regprocedure", 'p.oid', 'pg_proc')}]
  from pg_proc p where p.prokind <> 'a' and ${isUserObject('pg_proc', 'p', 'pronamespace')}
    and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = p.oid and deptype = 'i')

  union all select 'pg_proc:' || p.oid, 'aggregate', p.oid::regprocedure::text, null, -1, array[
    format('CREATE AGGREGATE %s (%s)', signature, concat_ws(', ',
      ${routine('SFUNC', 'a.aggtransfn')}, 'STYPE = ' || a.aggtranstype::regtype, 'SSPACE = ' || nullif(a.aggtransspace, 0),
      'INITCOND = ' || quote_literal(a.agginitval), ${finalFunction('')},
      ${routine('COMBINEFUNC', 'a.aggcombinefn')}, ${routine('SERIALFUNC', 'a.aggserialfn')}, ${routine('DESERIALFUNC', 'a.aggdeserialfn')},
      ${routine('MSFUNC', 'a.aggmtransfn')}, ${routine('MINVFUNC', 'a.aggminvtransfn')}, 'MSTYPE = ' || nullif(a.aggmtranstype, 0)::regtype,
      'MSSPACE = ' || nullif(a.aggmtransspace, 0), 'MINITCOND = ' || quote_literal(a.aggminitval), ${finalFunction('m')},
      ${operator('SORTOP', 'a.aggsortop')}, case a.aggkind when 'h' then 'HYPOTHETICAL' end,
      'PARALLEL = ' || case p.proparallel when 's' then 'SAFE' when 'r' then 'RESTRICTED' end)),
    ${commentOn("'AGGREGATE ' || signature", 'p.oid', 'pg_proc')}]
  from pg_proc p join pg_aggregate a on a.aggfnoid = p.oid,
    format('%s.%I(%s)', p.pronamespace::regnamespace, p.proname, coalesce(nullif(pg_get_function_arguments(p.oid), ''), '*')) signature
  where ${isUserObject('pg_proc', 'p', 'pronamespace')}

  union all select 'pg_operator:' || o.oid, 'operator', o.oid::regoperator::text, null, -1, array[
    format('CREATE OPERATOR %s.%s (%s)', o.oprnamespace::regnamespace, o.oprname, concat_ws(', ', ${routine('FUNCTION', 'o.oprcode')},
      'LEFTARG = ' || nullif(o.oprleft, 0)::regtype, 'RIGHTARG = ' || nullif(o.oprright, 0)::regtype,
      ${operator('COMMUTATOR', 'o.oprcom')}, ${operator('NEGATOR', 'o.oprnegate')},
      ${routine('RESTRICT', 'o.oprrest')}, ${routine('JOIN', 'o.oprjoin')},
      case when o.oprcanhash then 'HASHES' end, case when o.oprcanmerge then 'MERGES' end))]
  from pg_operator o where o.oprcode::oid <> 0 and ${isUserObject('pg_operator', 'o', 'oprnamespace')}

  union all select 'pg_cast:' || c.oid, 'cast', format('from %s to %s', c.castsource::regtype, c.casttarget::regtype), null, -1, array[
    concat_ws(' ', format('CREATE CAST (%s AS %s)', c.castsource::regtype, c.casttarget::regtype),
      case c.castmethod when 'i' then 'WITH INOUT' when 'b' then 'WITHOUT FUNCTION' else 'WITH FUNCTION ' || c.castfunc::regprocedure end,
      case c.castcontext when 'a' then 'AS ASSIGNMENT' when 'i' then 'AS IMPLICIT' end)]
  from pg_cast c where c.oid >= 16384
    and not exists (select from pg_depend where classid = 'pg_cast'::regclass and objid = c.oid and deptype in ('e', 'i'))

  union all ${OTHER_DETAILS}`

const relations = `
  select 'pg_type:' || t.oid, 'type', t.name collate "default", null::text collate "default", -4, array[
    format('CREATE TYPE %s AS (%s)', t.name collate "default", (select string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', ' order by attnum)
      from pg_attribute where attrelid = r.oid and not attisdropped)),
    ${commentOn("'TYPE ' || t.name", 't.oid', 'pg_type')}]
  from usable r, lateral (select r.reltype as oid, format_type(r.reltype, null) as name) t
  where r.relkind = 'c' and ${notFromExtension("'pg_type'", 't.oid')}

  union all select 'pg_class:' || r.oid, 'sequence', r.name, null, -3, array[
    format('CREATE SEQUENCE %s AS %s %s', r.quoted, format_type(s.seqtypid, null), ${SEQUENCE_OPTIONS}),
    ${commentOn("'SEQUENCE ' || r.quoted", 'r.oid', 'pg_class')}]
  from usable r join pg_sequence s on s.seqrelid = r.oid
  where not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = r.oid and deptype = 'i')

  union all select case d.deptype when 'a' then 'owner of ' else '' end || 'pg_class:' || q.oid, case d.deptype when 'i' then 'identity' else 'sequence of' end, a.attname, r.name, 1, array[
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
  where c.conislocal and c.conparentid = 0 and (c.contype in ('p', 'u', 'x') or (r.relispartition and c.contype in ('c', 'f'))
    or (c.contype = 'f' and to_jsonb(c) ->> 'conperiod' = 'true'))

  union all select 'pg_class:' || r.oid, 'partition', r.name, null, 3, array[
    concat_ws(' ', 'CREATE TABLE', r.quoted, 'PARTITION OF', i.inhparent::regclass, pg_get_expr(r.relpartbound, r.oid),
      'PARTITION BY ' || pg_get_partkeydef(r.oid)),
    ${commentOn("'TABLE ' || r.quoted", 'r.oid', 'pg_class')}]
  from usable r join pg_inherits i on i.inhrelid = r.oid where r.relispartition and r.relkind in ('r', 'p')

  union all select 'pg_class:' || r.oid, v.kind, r.name, null, 5, array[
    concat('CREATE ', upper(v.kind), ' ', r.quoted, ' WITH (' || array_to_string(r.reloptions, ', ') || ')', E' AS\\n',
      rtrim(pg_get_viewdef(r.oid, true), ';'), case r.relkind when 'm' then ' WITH NO DATA' end),
    ${commentOn("upper(v.kind) || ' ' || r.quoted", 'r.oid', 'pg_class')}]
    || array(select format('COMMENT ON COLUMN %s.%I IS %L', r.quoted, attname, col_description(r.oid, attnum))
      from pg_attribute where attrelid = r.oid and col_description(r.oid, attnum) is not null order by attnum)
  from usable r join (values ('v', 'view'), ('m', 'materialized view')) v (code, kind) on v.code = r.relkind::text

  union all select 'pg_class:' || x.oid, 'index', x.relname, r.name, 6, array[replace(pg_get_indexdef(x.oid, 0, true), ' ON ONLY ', ' ON ')]
  from usable r join pg_index i on i.indrelid = r.oid join pg_class x on x.oid = i.indexrelid
  where (r.relkind = 'm' or r.relispartition) and not x.relispartition and i.indisvalid
    and not exists (select from pg_constraint where conindid = x.oid and conrelid = r.oid and contype <> 'f')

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

  union all select s.setting || ' of pg_class:' || r.oid, 'setting', s.setting, r.name, 8, array[format('ALTER TABLE %s %s', r.quoted, s.setting)]
  from usable r, lateral (values
    ('ENABLE ROW LEVEL SECURITY', r.relrowsecurity), ('FORCE ROW LEVEL SECURITY', r.relforcerowsecurity),
    ('SET UNLOGGED', r.relpersistence = 'u'), ('REPLICA IDENTITY FULL', r.relreplident = 'f')) s (setting, holds)
  where r.relkind in ('r', 'p') and s.holds

  union all select 'comment of pg_constraint:' || c.oid, 'comment of', c.conname, r.name, 11,
    array[${commentOn("format('CONSTRAINT %I ON %s', c.conname, r.quoted)", 'c.oid', 'pg_constraint')}]
  from pg_constraint c join usable r on r.oid = c.conrelid
  where c.contype in ('p', 'u', 'x', 'c', 'f') and obj_description(c.oid, 'pg_constraint') is not null

  union all ${RELATION_DETAILS}`

// The current schema gets no `createSchema` command, because its rollback would drop the history table too.
export const objectsQuery = (scope: CatalogScope): string => `with ${relationsIn(scope)}, types as (
  select t.*, format_type(t.oid, null) as name from pg_type t where ${isUserObject('pg_type', 't', 'typnamespace')}
), objects (key, kind, name, "table", rank, statements) as (${unionFor(scope, { rest, relations })}
)
select key, kind, name, "table", rank, to_json(statements) as statements, case kind
  when 'schema' then case when name <> current_schema() then json_build_array('createSchema', name, json_build_object('ifNotExists', true)) end
  when 'extension' then json_build_array('enableExtension', name)
  when 'enum' then (select json_build_array('createEnum', e -> 'name', e -> 'values')
    from types t, lateral ${enumOf('t')} d (e) where 'pg_type:' || t.oid = key) end as command
from objects
order by rank, "table" collate "C", name collate "C"`
