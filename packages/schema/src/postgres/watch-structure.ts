import { createHash } from 'node:crypto'
import type { Database } from '@joinery/database'
import type { Structure } from '../structure/structure.ts'
import { type Contents, inSnapshot, readContents } from './read-structure.ts'

/** Each catalog, and the column that names the relation which a row is part of. */
const OWNERS = { attrdef: 'adrelid', rewrite: 'ev_class', policy: 'polrelid' }
const UNOWNED =
  `namespace extension enum proc operator opclass opfamily cast collation conversion ts_config ts_dict ts_parser
  ts_template statistic_ext event_trigger publication foreign_server language foreign_data_wrapper am transform`.split(
    /\s+/,
  )

const rowsOf = (catalog: string, owner: string, condition = 'true'): string =>
  `select tableoid, oid, ${owner}, xmin from pg_${catalog} where oid >= 16384 and ${condition}`

/**
 * Computes a stamp for each relation and its sequences, which changes whenever the relation's structure may have. The
 * stamp covers the transaction id of each of its catalog rows, and the names of the objects that those rows refer to.
 * A partition is described by how it differs from its parent, so its stamp covers the parent's rows too.
 * Oid 0 stands for all that belongs to no relation.
 */
const STAMPS = `with parts (classid, objid, owner, xmin) as (
  select c.tableoid, c.oid, coalesce(i.indrelid, case c.relkind when 'S' then (select refobjid from pg_depend
      where (classid, objid, refclassid) = (c.tableoid, c.oid, c.tableoid) and deptype in ('a', 'i')) end, c.oid), c.xmin from pg_class c
    left join pg_index i on i.indexrelid = c.oid
    where c.oid >= 16384 and c.relnamespace <> 'pg_toast'::regnamespace
  union all ${[
    rowsOf('class', '0', "relkind = 'f'"),
    rowsOf('type', 'typrelid', "(typcategory <> 'A' or typelem = 0)"),
    rowsOf('constraint', 'conrelid', "contype <> 'n'"),
    rowsOf('trigger', 'tgrelid', 'not tgisinternal'),
    ...Object.entries(OWNERS).map(([catalog, owner]) => rowsOf(catalog, owner)),
    ...UNOWNED.map((catalog) => rowsOf(catalog, '0')),
  ].join(' union all ')}
), facts (owner, fact) as (
  select owner, xmin::text from parts
  union all select attrelid, xmin::text from pg_attribute where attrelid >= 16384 and attnum > 0
  union all select indrelid, xmin::text from pg_index where indrelid >= 16384
  union all select inhrelid, inhparent::regclass::text from pg_inherits
  union all select c.oid, t.xmin::text from pg_class c join pg_class t on t.oid = c.reltoastrelid where c.oid >= 16384
  union all select inhrelid, p.xmin::text from pg_inherits join (select attrelid, xmin from pg_attribute where attrelid >= 16384
    union all select adrelid, xmin from pg_attrdef union all select tgrelid, xmin from pg_trigger where not tgisinternal) p on p.attrelid = inhparent
  union all select 0, xmin::text from pg_ts_config_map where mapcfg >= 16384
  union all select p.owner, s.xmin::text from parts p join pg_sequence s on s.seqrelid = p.objid
  union all select p.owner, d.xmin::text from parts p join pg_description d on (d.classoid, d.objoid) = (p.classid, p.objid) where d.objoid >= 16384
  union all select p.owner, concat(pg_describe_object(d.refclassid, d.refobjid, d.refobjsubid), case when d.refclassid = 'pg_type'::regclass then
      array(select xmin from pg_enum where enumtypid in (d.refobjid, (select typelem from pg_type where oid = d.refobjid)) order by oid) end)
    from parts p join pg_depend d on (d.classid, d.objid) = (p.classid, p.objid) where d.deptype = 'n' and d.refobjid >= 16384
)
select owner::text, concat_ws(' ', owner::regclass, stamp) as stamp, members::text
from (select owner, sum(hashtext(fact)) as stamp from facts group by owner) f
left join (select owner, array_agg(objid) as members from parts where classid = 'pg_class'::regclass group by owner) m using (owner)
where owner = 0 or members is not null order by owner`

/**
 * Returns a function that reads the schema, and on later calls reads only the relations that have changed. The result
 * is only for comparing, since its parts are not sorted by dependency.
 */
export function watchStructure(db: Database): () => Promise<Structure> {
  let known = new Map<string, { stamp: string; contents: Contents }>()
  return () =>
    inSnapshot(db, async () => {
      const query = await preparedQueries(db)
      const now: typeof known = new Map()
      // A plan that is made while the catalog is small must still be good when it is large.
      await db.query(
        'set local plan_cache_mode = force_generic_plan; set local enable_seqscan = off; set local enable_nestloop = off',
      )
      const stamps = await query<Record<'owner' | 'stamp' | 'members', string>>(STAMPS)
      await db.query('set local enable_nestloop = on')
      for (const { owner, stamp, members } of stamps) {
        const last = known.get(owner)
        const read = (): Promise<Contents> =>
          owner === '0'
            ? readContents(db, 'rest', query)
            : readContents(db, 'relations', (text) => query(text, members))
        now.set(owner, last?.stamp === stamp ? last : { stamp, contents: await read() })
      }
      known = now
      const all = [...now.values()].map((each) => each.contents)
      const parts = all.flatMap((each) => [...each.parts.values()])
      const omissions = all.flatMap((each) => each.omissions.map((row) => row.what))
      return { parts, omissions, preamble: [], granted: [], brokenForeignKeys: [], ignoresCase: false }
    })
}

/**
 * Returns a function that runs catalog queries by PREPARE and EXECUTE. They take longer to plan than to run, and the
 * driver drops its own prepared statements at each schema change. Call this in a transaction, where even a pooler keeps
 * one session.
 */
async function preparedQueries(db: Database): Promise<<Row>(text: string, oids?: string) => Promise<Row[]>> {
  const prepared = new Set((await db.query('select name from pg_prepared_statements')).map((row) => row.name))
  return async <Row>(text: string, oids?: string) => {
    const name = `joinery_${createHash('sha256').update(text).digest('hex').slice(0, 16)}`
    if (!prepared.has(name)) await db.query(`prepare ${name} as ${text}`)
    prepared.add(name)
    return db.query<Row>(`execute ${name}${oids ? `('${oids}')` : ''}`)
  }
}
