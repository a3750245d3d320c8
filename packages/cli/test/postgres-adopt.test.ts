import { connect } from '@joinery/database'
import { eachDatabase, withPostgis } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { migration, project, query } from './support.ts'

eachDatabase((env) => {
  const run = async (url, text) => {
    const db = await connect(url)
    await db.query(text).finally(() => db.close())
  }
  async function create(text) {
    const url = await env.createUrl()
    await run(url, text.replaceAll('THIS', new URL(url).pathname.slice(1)))
    return url
  }

  it('finds no difference after baseline, and finds a view that has changed since', async () => {
    const url = await env.createUrl()
    const view = (n) =>
      `create view mixed as select 1 as a, null as b union all select * from (select ${n}, null union select 3, null) x`
    await run(url, `create table t (n integer); ${view(2)}`)
    if (env.dialect === 'postgres') {
      await run(
        url,
        `create publication everything for all tables;
        create view nested as select n, 'a' as b from t union (select n, null from t union select n, null from t);
        create view unnamed as select n from t where exists (select 'a', null union select null, 'b');
        create table u (a integer, kind varchar check (lower(kind)::varchar in ('a', 'b')), check (a between 1 and 5 and (a <> 2 and a <> 3)))`,
      )
    }
    const app = project({}, url)
    await app.succeed('baseline')
    await app.succeed('check')
    await run(url, `drop view mixed; ${view(9)}`)
    const { code, stdout, stderr } = await app.joinery('check')
    expect([code, (stdout + stderr).match(/(view|check) \w+( on u)?: definition/g)]).toEqual([
      1,
      ['view mixed: definition'],
    ])
  })

  if (env.dialect !== 'postgres') return

  it('finds no difference after schema load in a view that prints differently once loaded', async () => {
    const view =
      "create view v as select 1 as n, 'a'::name::text as b union all select 2, 'PUBLIC' where 1 between 0 and 2 and exists (select null union select 'a')"
    const [url, other] = [await env.createUrl(), await env.createUrl()]
    const app = project({ 'db/migrate/1_view.ts': migration(`change(m) { m.execute(${JSON.stringify(view)}) }`) }, url)
    for (const command of ['migrate', 'schema dump', `schema load --database ${other}`]) await app.succeed(command)
    const printed = (url) => query(url, "select pg_get_viewdef('v'::regclass, true)")
    expect(await printed(other)).not.toEqual(await printed(url))
    await app.succeed(`check --database ${other}`)
    expect(await app.joinery('generate migration x --from schema')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('nothing was written'),
    })
  })

  it('empties a scratch database whose index gives options to the operator class of an extension', async () => {
    const scratchDatabase = await env.createUrl()
    const url =
      await create(`create extension pg_trgm; create table t (name text); create index on t using gist (name gist_trgm_ops (siglen = 32));
      create function f(t) returns integer language sql as 'select 1'; create type e as enum (); create function g(e) returns e language sql as 'select $1';
      create operator ! (function = g, rightarg = e); create domain d as e; create sequence s`)
    await project({ 'joinery.config.ts': `export default ${JSON.stringify({ scratchDatabase })}` }, url).succeed(
      'baseline',
    )
    expect(await query(scratchDatabase, 'select objid from pg_depend where refobjid = 2200')).toEqual([])
  })

  it('passes with an old baseline that lacks a detail, and finds one that differs from a new baseline', async () => {
    const url = await create('create table t (body text); alter table t alter body set storage external')
    const old = migration(
      "change(m) { m.createTable('t', { id: false }, (t) => t.text('body')) }",
      'export const versions = []',
    )
    const [app, earlier] = [project({}, url), project({ 'db/migrate/1_baseline.ts': old }, url)]
    await app.succeed('baseline')
    await earlier.succeed('check')
    await run(url, 'alter table t alter body set storage main')
    expect(await app.joinery('check')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('storage of body on t'),
    })
    await run(url, 'alter table t alter body set storage external, alter body set statistics 5')
    await earlier.succeed('check')
    expect(await app.joinery('check')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('statistics of body on t should not be there'),
    })
  })

  it.each(['public, addons', 'addons, public', 'app, addons'])(
    "adopts and migrates under the database's search path %s",
    async (path) => {
      const url =
        await create(`create schema addons; create schema app; alter database THIS set search_path = ${path}; set search_path = ${path};
      create function addons.code() returns text language sql as $$ select 'x' $$; create table people (id serial primary key, code text default code())`)
      const app = project({}, url)
      await app.succeed('pull')
      await app.succeed('baseline')
      app.write({ 'db/migrate/2_pets.ts': migration("change(m) { m.createTable('pets', (t) => t.string('name')) }") })
      await app.succeed('migrate')
      await app.succeed('check')
      app.write({ 'joinery.config.ts': `export default ${JSON.stringify({ scratchDatabase: await env.createUrl() })}` })
      await app.succeed('check')
      expect(
        await query(url, "select distinct schemaname from pg_tables where tablename in ('people', 'pets')"),
      ).toEqual([path.split(',')[0]])
    },
  )

  it("adopts a database with PostGIS, on a scratch database that has PostGIS's tables", {
    timeout: 120_000,
  }, async () => {
    await withPostgis(await env.open())
    const postgis = 'create extension postgis; create extension postgis_topology;'
    const url = await create(`${postgis} create table places (id serial primary key, at geometry(Point, 4326))`)
    const scratchDatabase = await create(postgis)
    const app = project({ 'joinery.config.ts': `export default ${JSON.stringify({ scratchDatabase })}` }, url)
    for (const command of ['pull', 'diagram', 'baseline', 'check', 'schema dump']) {
      const { code, stdout, stderr } = await app.joinery(command)
      expect([code, stdout + stderr]).toEqual([
        0,
        expect.not.stringMatching(/spatial_ref_sys|layer|geometry_|leaves out/),
      ])
    }
    await app.succeed(`schema load --database ${scratchDatabase}`)
  })
})
