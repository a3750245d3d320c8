// Queries for the graph of what needs what. An object's key is `catalog:oid`, and a column's is `pg_class:oid.number`.

export interface Edge {
  key: string
  needs: string
  /** As in pg_depend: `i` and `e` say that the object is a piece of the other, and `a` that it is dropped with it. */
  type: string
}

const keyOf = (side: '' | 'ref'): string =>
  `concat(d.${side}classid::regclass, ':', d.${side}objid, '.' || nullif(d.${side}objsubid, 0))`

// A domain's default has no catalog row of its own, and a sequence's tie to its column is given the type `owned`.
// The schema `public` is in every database, even where it has been dropped and created again.
export const EDGES = `select
    case when d.classid = 'pg_type'::regclass and d.refclassid in ('pg_proc'::regclass, 'pg_operator'::regclass, 'pg_class'::regclass)
      and d.objid in (select oid from pg_type where typdefaultbin is not null) then 'domain default:' || d.objid else ${keyOf('')} end as key,
    ${keyOf('ref')} as needs,
    case when d.classid = 'pg_class'::regclass and d.deptype = 'a' and d.objid in (select seqrelid from pg_sequence)
      then 'owned' else d.deptype::text end as type
  from pg_depend d where d.objid >= 16384 and d.refobjid >= 16384
    and not (d.refclassid = 'pg_namespace'::regclass and d.refobjid is not distinct from to_regnamespace('public')::oid)`

/** A piece of a table or domain, which can be left out by itself, or added later. */
export interface Member {
  key: string
  /** The key of the table or domain. */
  whole: string
  kind: 'column' | 'generated column' | 'default of' | 'index' | 'primary key' | 'foreign key' | 'constraint'
  name: string
  /** It is a copy that the server makes for a partition. */
  isCopy: boolean
}

const MEMBERS = `(
  select format('pg_class:%s.%s', r.oid, a.attnum), 'pg_class:' || r.oid, case a.attgenerated when '' then 'column' else 'generated column' end,
    a.attname, r.relispartition, array[
      concat_ws(' ', format('ALTER TABLE %s ADD COLUMN %I %s', r.oid::regclass, a.attname, format_type(a.atttypid, a.atttypmod)),
        (select 'COLLATE ' || nullif(a.attcollation, typcollation)::regcollation from pg_type where oid = a.atttypid),
        (select format('GENERATED ALWAYS AS (%s)', pg_get_expr(adbin, adrelid)) from pg_attrdef where (adrelid, adnum) = (r.oid, a.attnum)),
        case a.attgenerated when 's' then 'STORED' end, case when a.attnotnull then 'NOT NULL' end),
      format('COMMENT ON COLUMN %s.%I IS ', r.oid::regclass, a.attname) || quote_literal(col_description(r.oid, a.attnum))]
  from pg_class r join pg_attribute a on a.attrelid = r.oid
  where r.oid >= 16384 and r.relkind in ('r', 'p') and a.attnum > 0 and not a.attisdropped
    and not exists (select from pg_partitioned_table where partrelid = r.oid and a.attnum = any (partattrs))

  union all select 'pg_attrdef:' || f.oid, 'pg_class:' || r.oid, 'default of', a.attname, r.relispartition,
    array[format('ALTER TABLE %s ALTER COLUMN %I SET DEFAULT %s', r.oid::regclass, a.attname, pg_get_expr(f.adbin, r.oid))]
  from pg_attrdef f join pg_class r on r.oid = f.adrelid join pg_attribute a on (a.attrelid, a.attnum) = (f.adrelid, f.adnum)
  where a.attgenerated = ''

  union all select 'pg_class:' || x.oid, 'pg_class:' || i.indrelid, 'index', x.relname, x.relispartition, array[
    replace(pg_get_indexdef(x.oid, 0, true), ' ON ONLY ', ' ON '),
    format('COMMENT ON INDEX %s IS ', x.oid::regclass) || quote_literal(obj_description(x.oid, 'pg_class'))]
  from pg_index i join pg_class x on x.oid = i.indexrelid
  where x.oid >= 16384 and (x.oid, i.indrelid) not in (select conindid, conrelid from pg_constraint where contype in ('p', 'u', 'x'))

  union all select 'pg_constraint:' || oid, case conrelid when 0 then 'pg_type:' || contypid else 'pg_class:' || conrelid end,
    case contype when 'p' then 'primary key' when 'f' then 'foreign key' else 'constraint' end, conname,
    conparentid <> 0 or conrelid in (select oid from pg_class where relispartition),
    array[format('ALTER %s ADD CONSTRAINT %I %s', case conrelid when 0 then 'DOMAIN ' || format_type(contypid, null) else 'TABLE ' || conrelid::regclass end,
      conname, pg_get_constraintdef(oid, true))]
  from pg_constraint where oid >= 16384 and contype in ('p', 'u', 'x', 'c', 'f')

  union all select 'domain default:' || oid, 'pg_type:' || oid, 'default of', 'values', false,
    array[format('ALTER DOMAIN %s SET DEFAULT %s', format_type(oid, null), pg_get_expr(typdefaultbin, 0))]
  from pg_type where oid >= 16384 and typdefaultbin is not null
) members (key, whole, kind, name, "isCopy", statements)`

export const ALL_MEMBERS = `select key, whole, kind, name, "isCopy" from ${MEMBERS}`

/** The statements that add the members with the given keys. */
export const MEMBER_STATEMENTS = `select key, to_json(array_remove(statements, null)) as statements from ${MEMBERS} where key = any ($1::text[])`

/** Describes the objects with the given keys, as in `table auth.users`. */
export const DESCRIPTIONS = `select key, o.type || ' ' || o.identity as what
  from unnest($1::text[]) key, pg_identify_object(split_part(key, ':', 1)::regclass, split_part(key, ':', 2)::oid, 0) o`
