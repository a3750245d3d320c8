import { readFileSync } from 'node:fs'
import { connect } from '@joinery/database'
import { eachDatabase, withPgvector, withPostgis } from '@joinery/testkit'
import { expect, it, onTestFinished } from 'vitest'
import { differences, dumpSchema, loadSchema, Migrator, readStructure, tablesOf } from '../src/index.ts'
import { column, dumpOf } from './support.ts'

eachDatabase((env) => {
  if (env.dialect !== 'postgres')
    return it('leaves search paths to PostgreSQL', async () => {
      expect((await dumpSchema(await env.open())).source).not.toContain('searchPath')
    })

  /** Dumps a database, loads the dump into another, and expects the same schema there. */
  async function copy(db, settings = {}, other = undefined) {
    other ??= await env.open()
    const { source, omissions } = await dumpSchema(db, settings)
    await loadSchema(other, await dumpOf(source))
    const read = (each) => readStructure(each, { ...settings, portable: true })
    expect(differences(await read(db), await read(other), { skipOmissions: true })).toEqual([])
    return { other, omissions, source }
  }
  async function create(text) {
    const db = await env.open()
    await db.query(text)
    return db
  }
  async function withPath(path, text) {
    const url = new URL(await env.createUrl())
    url.searchParams.set('options', `-csearch_path=${path}`)
    const db = await connect(url.href)
    onTestFinished(() => db.close())
    await db.query(text)
    return db
  }
  const tablesIn = (db) =>
    column(
      db,
      "select schemaname || '.' || tablename from pg_tables where schemaname !~ '^(pg_|inf)' and tablename <> 'schema_migrations' order by 1",
    )

  it('leaves out only the piece of a table that needs an ignored schema', async () => {
    const db =
      await create(`create schema auth; create table auth.users (id serial primary key); create type auth.level as enum ('a');
      create function auth.uid() returns integer language sql immutable as 'select 1';
      create table posts (id integer primary key, user_id integer default auth.uid() references auth.users, level auth.level,
        constraint known check (user_id <> auth.uid()));
      create index by_level on posts (level); create policy mine on posts using (user_id = auth.uid());
      create view levels as select level from posts; create view ids as select id from posts`)
    const { other, omissions } = await copy(db, { ignore: ['auth'] })
    expect(omissions).toEqual([
      'column level on posts, which needs the type auth.level',
      'constraint known on posts, which needs the function auth.uid()',
      'default of user_id on posts, which needs the function auth.uid()',
      'foreign key posts_user_id_fkey on posts, which needs the table auth.users',
      'index by_level on posts, which needs the column level on posts',
      'policy mine on posts, which needs the function auth.uid()',
      expect.stringMatching(/^view levels, which needs the/),
    ])
    await other.query('insert into posts values (1, 7)')
    expect(await column(other, 'select id from ids')).toEqual([1])
  })

  it('leaves out a view over the history, and what no order can build', async () => {
    const db =
      await create(`create table schema_migrations (version text); create view versions as select * from schema_migrations;
      create view a as select 1 as n; create function f() returns setof a language sql as 'select 1';
      create or replace view a as select n from f()`)
    expect((await copy(db)).omissions).toEqual([
      'function f(), which needs itself',
      'view a, which needs itself',
      'view versions, which needs the table public.schema_migrations',
    ])
  })

  it('adds afterwards what closes a cycle with its own table or domain', async () => {
    const db = await create(`create table tickets (n integer, m integer);
      create function next_n() returns integer language sql begin atomic select coalesce(max(n), 0) + 1 from tickets; end;
      create function is_small(t tickets) returns boolean language sql immutable as 'select t.n < 3';
      alter table tickets alter n set default next_n(), add constraint small check (is_small(tickets));
      create index smalls on tickets (m) where is_small(tickets);
      create domain code as text; create function first_code() returns code language sql as $$ select 'a'::code $$;
      create table codes (code code); create function is_free(text) returns boolean language sql begin atomic select $1 not in (select code from codes); end;
      alter domain code set default first_code(); alter domain code add constraint free check (is_free(value));
      create function twice(integer) returns integer language sql immutable as 'select $1 * 2';
      create table sizes (n integer, doubled integer generated always as (twice(n)) stored);
      create function all_sizes() returns setof sizes language sql as 'select * from sizes';
      create table self (n integer); create function peek() returns integer language sql immutable begin atomic select max(n) from self; end;
      alter table self add later integer generated always as (n + peek()) stored; create index on self (later)`)
    const { other, omissions } = await copy(db)
    expect(omissions).toEqual([])
    const insert = () => column(other, 'insert into tickets default values returning n')
    expect([await insert(), await insert()]).toEqual([[1], [2]])
    await expect(insert()).rejects.toThrow(/small/)
    expect(await column(other, "select typdefault from pg_type where typname = 'code'")).toEqual(['first_code()'])
  })

  it('creates materialized views with no data', async () => {
    const db = await create(`create table t (n integer); insert into t values (1);
      create materialized view share as select 1 / count(*) as n from t;
      create materialized view tuned with (fillfactor = 50) as select 1 / count(*) as n from t`)
    expect(await column((await copy(db)).other, 'select ispopulated from pg_matviews')).toEqual([false, false])
  })

  it('keeps the constraints and columns of PostgreSQL 18', async ({ skip }) => {
    const db = await env.open()
    skip(Number(await column(db, 'show server_version_num')) < 180000, 'needs PostgreSQL 18')
    await db.query(`create table rooms (id int4range, during daterange, primary key (id, during without overlaps), n integer unique, m integer, unique (n, m));
      create table stays (room int4range, during daterange, foreign key (room, period during) references rooms (id, period during),
        n integer references rooms (n) not enforced, m integer check (m > 0) not enforced, twice integer generated always as (m * 2) virtual,
        foreign key (n, m) references rooms (n, m) on delete set null (m))`)
    const { other, omissions } = await copy(db)
    const constraints = (each) =>
      column(
        each,
        "select pg_get_constraintdef(oid) from pg_constraint where conrelid = 'stays'::regclass order by conname",
      )
    expect([omissions, await constraints(other)]).toEqual([[], await constraints(db)])
  })

  it('keeps what is set on columns, indexes, partitions and rules', async () => {
    const db = await create(readFileSync(new URL('fixtures/postgres-details.sql', import.meta.url), 'utf8'))
    const { other, omissions } = await copy(db)
    expect(omissions).toEqual([])
    const facts = (each) =>
      column(
        each,
        `select description from pg_description where objoid >= 16384
        union all select concat_ws(' ', attrelid::regclass, attname, attstorage, attcompression, attstattarget, attoptions, attnotnull, atthasdef)
          from pg_attribute join pg_class c on c.oid = attrelid where attrelid >= 16384 and attnum > 0 and relname !~ 'toast|schema_migrations'
        union all select concat_ws(' ', relname, relpersistence, relreplident, reloptions) from pg_class where oid >= 16384 and relname !~ 'toast|schema_migrations'
        union all select concat(seqrelid::regclass, seqmax) from pg_sequence
        union all select indexrelid::regclass::text from pg_index where indisclustered or indisreplident
        union all select concat(tgname, tgenabled) from pg_trigger where not tgisinternal
        union all select concat(rulename, ev_enabled) from pg_rewrite where oid >= 16384 order by 1`,
      )
    expect(await facts(other)).toEqual(await facts(db))
    expect(await column(other, "insert into events_old (at, size) values ('2019-01-01', 1) returning what")).toEqual([
      'old',
    ])
  })

  it('names privileges of every kind, and other things that it does not write', async () => {
    const db =
      await create(`create schema s; grant usage on schema s to public; create table t (n integer) partition by list (n);
      grant select (n) on t to public; create function f() returns integer language sql as 'select 1'; revoke execute on function f from public;
      create type e as enum (); revoke usage on type e from public; alter default privileges in schema s grant select on tables to public;
      create table p partition of t default; create index on t (n); alter index p_n_idx rename to mine;
      create extension citext; revoke execute on function citext_eq from public; alter function f depends on extension citext;
      comment on schema public is 'Ours'`)
    expect((await copy(db)).omissions).toEqual([
      'comment on the schema public',
      'name or settings of index mine on p',
      'tie of function public.f() to the extension citext',
      'privileges on t, function f(), type e, schema s, future objects in s, objects of the extension citext',
    ])
  })

  it('leaves out what any contrib extension owns', async () => {
    const db = await create('create schema addons')
    const names = await column(
      db,
      `select name from pg_available_extensions
      where name in ('tablefunc', 'dblink', 'hstore', 'citext', 'cube', 'isn', 'ltree', 'pg_trgm', 'bloom', 'postgres_fdw', 'pg_buffercache', 'dict_int')`,
    )
    for (const name of names) await db.query(`create extension ${name} schema addons`)
    await db.query(`create table t (name text, tags addons.hstore); create index on t using gin (name addons.gin_trgm_ops);
      create view changed as select tags is distinct from tags as changed from (select null::text as tags) t`)
    const { omissions, source } = await copy(db)
    expect([omissions, source]).toEqual([[], expect.not.stringContaining('execute')])
  })

  it('leaves out what PostGIS and pgvector own, and keeps the columns of their types', {
    timeout: 120_000,
  }, async () => {
    const db = await withPgvector(await withPostgis(await env.open()))
    await db.query(`create extension vector; create extension postgis_raster cascade; create extension postgis_topology; create extension postgis_tiger_geocoder cascade;
      create table places (at geometry(Point, 4326), area geography(Polygon), tile raster, shape topology.topogeometry, v vector(3));
      create index on places using gist (at); create view near as select st_astext(at) from places`)
    const { other, omissions, source } = await copy(db)
    expect([omissions, source]).toEqual([[], expect.not.stringContaining('execute')])
    expect(tablesOf(await readStructure(other)).map(({ name }) => name)).toEqual(['places'])
    expect(await column(other, "select srid from geometry_columns where f_table_name = 'places'")).toEqual([4326])

    await db.query(`create index by_name on spatial_ref_sys (auth_name); alter table spatial_ref_sys add constraint known check (srid <> 7);
      alter table spatial_ref_sys enable row level security; create policy anyone on spatial_ref_sys using (true);
      create trigger same before update on spatial_ref_sys for each row execute function suppress_redundant_updates_trigger();
      comment on extension vector is 'For search'`)
    expect((await dumpSchema(db)).omissions.map((each) => each.replace(/, which .* extension postgis$/, ''))).toEqual([
      'comment on the extension vector',
      'index public.by_name',
      'policy anyone on public.spatial_ref_sys',
      'row level security of spatial_ref_sys',
      'table constraint known on public.spatial_ref_sys',
      'trigger same on public.spatial_ref_sys',
    ])
  })

  const WITH_ADDONS = `create schema addons; create function addons.code() returns text language sql as $$ select 'x' $$;
    create table addons.codes (code text primary key); create table people (code text default addons.code() references addons.codes)`

  it('writes one dump under any path, and builds it alike under any path', async () => {
    const db = await withPath('public,addons', WITH_ADDONS)
    const { other, source } = await copy(db, {}, await withPath('app,public', 'create schema app; drop schema app'))
    expect(source).toBe((await dumpSchema(await create(WITH_ADDONS))).source)
    expect(await tablesIn(other)).toEqual(['addons.codes', 'public.people'])
    const third = await withPath('app,public', 'create schema app')
    await loadSchema(third, await dumpOf(source))
    expect([await tablesIn(third), await column(third, 'show search_path')]).toEqual([
      await tablesIn(other),
      ['app,public'],
    ])
    expect(tablesOf(await readStructure(db)).map(({ name }) => name)).toEqual(['codes', 'people'])
  })

  it("builds a project's own schema where the path lacks it, or a tenant in its place", async () => {
    const db = await withPath(
      'app,public',
      `create schema app; create table people (n integer); create function one() returns integer language sql as 'select 1'`,
    )
    const [other, dump] = [await env.open(), await dumpOf((await dumpSchema(db)).source)]
    await loadSchema(other, dump)
    const migrations = { '1_baseline': { default: dump.migration, versions: [] } }
    await new Migrator(other.withSchema('acme'), { migrations }).migrate()
    expect([await tablesIn(other), await column(other, 'select acme.one()')]).toEqual([
      ['acme.people', 'app.people'],
      [1],
    ])
  })
})
