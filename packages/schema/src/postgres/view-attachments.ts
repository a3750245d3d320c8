import type { Database } from '@joinery/database'
import { silentQuery } from '../ddl/silent-query.ts'

// What DROP VIEW takes with it, as the statements that put it on a new view of the same name.

export interface Attachment {
  /** What it is, for a message: `index by_name`. */
  readonly what: string
  /** The column that it belongs to, and goes with. */
  readonly column: string | null
  readonly statement: string
}

const GRANTEE = "case g.grantee when 0 then 'PUBLIC' else g.grantee::regrole::text end"
const GRANT_OPTION = "case when g.is_grantable then ' WITH GRANT OPTION' end"

const comment = (target: string, oid: string, catalog: string): string =>
  `'COMMENT ON ' || ${target} || ' IS ' || quote_literal(obj_description(${oid}, '${catalog}'))`

// Of a column's options, only n_distinct is the user's. PGlite's server keeps one of its own there.
const ATTACHMENTS = `with v as (
  select oid, relowner, relacl, oid::regclass::text as name, case relkind when 'm' then 'MATERIALIZED VIEW' else 'VIEW' end as kind
  from pg_class where oid = to_regclass($1)
)
select what, "column", statement from (
  select 1, 'comment', null::text collate "default", ${comment("kind || ' ' || name", 'oid', 'pg_class')} collate "default" from v

  union all select 2, 'settings of the column ' || attname, attname, statement
  from v join pg_attribute a on a.attrelid = v.oid and a.attnum > 0 join pg_type t on t.oid = a.atttypid
  left join pg_attrdef d on d.adrelid = v.oid and d.adnum = a.attnum,
  format('ALTER %s %s ALTER COLUMN %I SET ', kind, name, attname) alter_column, unnest(array[
    format('COMMENT ON COLUMN %s.%I IS ', name, attname) || quote_literal(col_description(v.oid, attnum)),
    alter_column || 'DEFAULT ' || pg_get_expr(adbin, adrelid),
    alter_column || 'STATISTICS ' || nullif(attstattarget, -1),
    alter_column || '(' || (select string_agg(o, ', ') from unnest(attoptions) o where o ~ '^n_distinct') || ')',
    alter_column || 'COMPRESSION ' || case attcompression when 'p' then 'pglz' when 'l' then 'lz4' end,
    alter_column || 'STORAGE ' || case nullif(attstorage, typstorage)
      when 'p' then 'PLAIN' when 'e' then 'EXTERNAL' when 'm' then 'MAIN' when 'x' then 'EXTENDED' end]) statement

  union all select 3 + n, 'index ' || x.relname, null, statement
  from v join pg_index i on i.indrelid = v.oid and i.indisvalid join pg_class x on x.oid = i.indexrelid, unnest(array[
    pg_get_indexdef(x.oid),
    (select format('ALTER INDEX %s SET TABLESPACE %I', x.oid::regclass, spcname) from pg_tablespace where oid = x.reltablespace),
    case when i.indisclustered then format('ALTER %s %s CLUSTER ON %I', kind, name, x.relname) end,
    ${comment("'INDEX ' || x.oid::regclass", 'x.oid', 'pg_class')}]) with ordinality s (statement, n)

  union all select 3 + n, 'statistics ' || stxname, null, statement
  from v join pg_statistic_ext x on x.stxrelid = v.oid, unnest(array[pg_get_statisticsobjdef(x.oid),
    ${comment("format('STATISTICS %s.%I', stxnamespace::regnamespace, stxname)", 'x.oid', 'pg_statistic_ext')}]) with ordinality s (statement, n)

  union all select 3 + n, 'trigger ' || tgname, null, statement
  from v join pg_trigger g on g.tgrelid = v.oid, unnest(array[pg_get_triggerdef(g.oid),
    ${comment("format('TRIGGER %I ON %s', tgname, name)", 'g.oid', 'pg_trigger')}]) with ordinality s (statement, n)

  union all select 3 + n, 'rule ' || rulename, null, statement
  from v join pg_rewrite w on w.ev_class = v.oid and rulename <> '_RETURN', unnest(array[pg_get_ruledef(w.oid),
    ${comment("format('RULE %I ON %s', rulename, name)", 'w.oid', 'pg_rewrite')}]) with ordinality s (statement, n)

  union all select 8, 'security label', attname, format('SECURITY LABEL FOR %I ON %s IS %L', provider,
    coalesce('COLUMN ' || name || '.' || quote_ident(attname), kind || ' ' || name), label)
  from v join pg_seclabel l on l.classoid = 'pg_class'::regclass and l.objoid = v.oid
  left join pg_attribute on attrelid = v.oid and attnum = objsubid

  union all select 9, 'owner', null, format('ALTER %s %s OWNER TO %s', kind, name, relowner::regrole)
  from v where pg_get_userbyid(relowner) <> current_user

  union all select 10, 'grants', null, format('REVOKE ALL ON %s FROM %s', name, relowner::regrole) from v where relacl is not null

  union all select 10 + min(n), 'grants', null, format('GRANT %s ON %s TO %s%s', string_agg(privilege_type, ', '), name, ${GRANTEE}, ${GRANT_OPTION})
  from v, aclexplode(relacl) with ordinality g (grantor, grantee, privilege_type, is_grantable, n)
  group by name, g.grantee, g.is_grantable

  union all select null, 'grants', attname, format('GRANT %s (%I) ON %s TO %s%s', privilege_type, attname, name, ${GRANTEE}, ${GRANT_OPTION})
  from v join pg_attribute on attrelid = v.oid, aclexplode(attacl) g
) attachments (position, what, "column", statement) where statement is not null order by position`

/** `view` is a name in SQL. */
export const readAttachments = (db: Database, view: string): Promise<Attachment[]> =>
  silentQuery(db, ATTACHMENTS, [view])

/** The roles that the database's default privileges have given rights on a new view. */
export async function readGrantees(db: Database, view: string): Promise<string[]> {
  const rows = await silentQuery<{ name: string }>(
    db,
    `select distinct ${GRANTEE} as name from pg_class, aclexplode(relacl) g where oid = to_regclass($1) and g.grantee <> relowner`,
    [view],
  )
  return rows.map(({ name }) => name)
}
