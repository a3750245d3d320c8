import { randomBytes } from 'node:crypto'
import { engineOf, InvalidArgument, IrreversibleMigration, sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import {
  CommandRecorder,
  describeCommand,
  differences,
  dumpSchema,
  loadSchema,
  readStructure,
  Schema,
} from '../src/index.ts'
import { column, dumpOf, failureOf, migratorOf, quickDatabases } from './support.ts'
import { schemaNames } from './tenant-support.ts'

const NAMES = 'select id, name from people'
const AGES = 'select id, name, age from people'

const columnsOf = async (db, view) => Object.keys((await db.query(sql`select * from ${sql.id(view)}`))[0])

async function addPeople(db) {
  const schema = new Schema(db)
  await schema.createTable('people', (t) => t.string('name').integer('age'))
  await db.query("insert into people (name, age) values ('Ann', 30), ('Bob', 12)")
  return schema
}

it.each([
  [(m) => m.dropView('v'), /its query is unknown/],
  [(m) => m.dropView('v', { materialized: true }), /its query is unknown/],
  [(m) => m.replaceView('v', NAMES), /former query is unknown. Pass it as { from }/],
])('says what a rollback lacks: %s', (change, message) => {
  const revert = () => {
    const recorder = new CommandRecorder()
    recorder.revert(() => change(recorder))
  }
  expect(revert).toThrow(IrreversibleMigration)
  expect(revert).toThrow(message)
})

eachDatabase((env) => {
  const open = quickDatabases(env)
  async function start() {
    const db = await open()
    return { db, schema: await addPeople(db) }
  }

  it('creates and drops a view of any name, and rolls both back', async () => {
    const { db } = await start()
    const name = 'Or"der`s; é'
    const migrator = migratorOf(
      db,
      (m) => m.createView(name, NAMES),
      (m) => m.dropView(name, NAMES),
    )
    await migrator.migrate()
    await expect(columnsOf(db, name)).rejects.toThrow()
    await migrator.rollback()
    expect(await columnsOf(db, name)).toEqual(['id', 'name'])
    await migrator.rollback()
    await expect(columnsOf(db, name)).rejects.toThrow()
  })

  it.each([
    ['added', AGES, ['id', 'name', 'age']],
    ['removed', 'select name from people', ['name']],
    ['retyped and moved', 'select age as name, id from people', ['name', 'id']],
  ])('replaces a view both ways when a column is %s', async (_, query, columns) => {
    const { db, schema } = await start()
    await schema.createView('v', NAMES)
    const cached = async () => (await engineOf(db).catalog.table('v', () => [], db))?.columns.map(({ name }) => name)
    expect(await cached()).toEqual(['id', 'name'])
    const migrator = migratorOf(db, (m) => m.replaceView('v', query, { from: NAMES }))
    await migrator.migrate()
    expect([await columnsOf(db, 'v'), await cached()]).toEqual([columns, columns])
    await migrator.rollback()
    expect(await column(db, 'select name from v order by id')).toEqual(['Ann', 'Bob'])
    expect(await cached()).toEqual(['id', 'name'])
  })

  it('keeps the values of the sql tag and of a Kysely select as values', async () => {
    const { db, schema } = await start()
    const name = "'); drop table people; -- \\ $1 ? é 😀"
    await db.query(sql`insert into people (name, age) values (${name}, -1)`)
    const select = db.kysely.selectFrom('people').select('id').where('name', 'in', [name, 'Bob']).orderBy('id').limit(5)
    await schema.createView('tagged', sql`select id from people where name = ${name} and age = 0 -${1};`)
    await migratorOf(db, (m) => m.createView('built', select)).migrate()
    await schema.createView('nested', sql`${select}`)
    const ids = (view) => column(db, `select id from ${view} order by id`)
    expect([await ids('tagged'), await ids('built'), await ids('nested')]).toEqual([[3], [2, 3], [2, 3]])
    expect(describeCommand({ name: 'createView', args: ['built', select] })).toBe('createView("built", selectFrom(…))')
  })

  it('takes a closing semicolon, comments and parentheses, and refuses a second statement', async () => {
    const { db, schema } = await start()
    await schema.createView('v', "select id, ';' as name /* ; */ from people; -- the end; really")
    await schema.replaceView('v', `(${AGES})`)
    await schema.replaceView('v', `${NAMES} -- all of them`)
    const two = `${NAMES}; delete from people`
    for (const call of [
      () => schema.createView('w', two),
      () => schema.createView('w', sql.raw(two)),
      () => schema.replaceView('v', two),
      () => schema.replaceView('v', AGES, { from: two }),
    ])
      await expect(call()).rejects.toThrow(/more than one statement/)
    expect(await db.query('select * from v')).toHaveLength(2)
  })

  it('refuses a query that does not work, and leaves things as they were', async () => {
    const { db, schema } = await start()
    await schema.createView('v', NAMES)
    await schema.createView('reader', 'select id, name from v')
    for (const query of ['select id from nobody', 'select nope from people', 'delete from people']) {
      await expect(schema.createView('w', query)).rejects.toThrow()
      await expect(schema.replaceView('v', query)).rejects.toThrow()
    }
    for (const source of ['v', 'reader'])
      await expect(schema.replaceView('v', `select id, name from ${source}`)).rejects.toThrow()
    await expect(schema.dropView('w')).rejects.toThrow(/does not exist/)
    expect(await db.query('select * from reader')).toHaveLength(2)
  })

  it('names what is wrong with a call', async () => {
    const { db, schema } = await start()
    await schema.createView('names', NAMES)
    await expect(schema.createView('names', AGES)).rejects.toThrow(/already exists. Change it with replaceView/)
    await expect(schema.createView('people', AGES, { ifNotExists: true })).rejects.toThrow(/A table is named/)
    await expect(schema.replaceView('name', AGES)).rejects.toThrow(/does not exist. Did you mean "names"/)
    for (const ifExists of [false, true])
      await expect(schema.dropView('people', { ifExists })).rejects.toThrow(/is a table/)
    await expect(schema.dropTable('names')).rejects.toThrow(/Use dropView/)
    await expect(schema.createView('v', AGES, { withData: false })).rejects.toThrow(/only a materialized view/)
    await expect(schema.createView('v', db.kysely.deleteFrom('people') as never)).rejects.toThrow(InvalidArgument)
    await schema.createView('names', AGES, { ifNotExists: true })
    await schema.dropView('v', { ifExists: true })
    expect(await columnsOf(db, 'names')).toEqual(['id', 'name'])
  })

  it('keeps the views that read a replaced one, and refuses to break them', async () => {
    const { db, schema } = await start()
    await schema.createView('v', NAMES)
    await schema.createView('reader', 'select name from v')
    await schema.createView('second', 'select name from reader')
    const migrator = migratorOf(db, (m) => m.replaceView('v', `${AGES} where age > 17`, { from: NAMES }))
    await migrator.migrate()
    expect(await column(db, 'select name from second')).toEqual(['Ann'])
    await migrator.rollback()
    await expect(schema.replaceView('v', 'select id from people')).rejects.toThrow(/Cannot replace.*reader/)
    await expect(schema.dropView('v')).rejects.toThrow(/reader/)
    expect(await column(db, 'select name from second order by name')).toEqual(['Ann', 'Bob'])
  })

  it('takes back the views of a migration that fails', async () => {
    const { db, schema } = await start()
    await schema.createView('replaced', NAMES)
    await schema.createView('dropped', "select id, 'é 😀' as face from people")
    const migrator = migratorOf(db, (m) => {
      m.createView('created', NAMES)
      m.replaceView('replaced', AGES)
      m.dropView('dropped')
      m.addColumn('nobody', 'age', 'integer')
    })
    expect((await failureOf(migrator.migrate())).message).toMatch(/nobody/)
    expect((await migrator.status())[0].state).toBe('down')
    expect(await columnsOf(db, 'replaced')).toEqual(['id', 'name'])
    expect(await column(db, 'select face from dropped')).toEqual(['é 😀', 'é 😀'])
    await expect(columnsOf(db, 'created')).rejects.toThrow()
  })

  it('dumps a view as createView, after the views that it reads', async () => {
    const [db, copy] = [await env.open(), await env.open()]
    const schema = await addPeople(db)
    await schema.createView('z', NAMES)
    await schema.createView('Reader', sql`select name, ${"it's; `$x` \\ é"} as note from z`)
    await schema.replaceView('z', 'select name from people')
    const { source } = await dumpSchema(db)
    expect(source.match(/m\.(createView\('\w+'|execute)/g)).toEqual(["m.createView('z'", "m.createView('Reader'"])
    await loadSchema(copy, await dumpOf(source))
    expect(differences(await readStructure(db), await readStructure(copy))).toEqual([])
  })

  if (env.dialect !== 'postgres') {
    it('refuses a materialized view, and the name of an enum', async () => {
      const { schema } = await start()
      for (const command of ['createView', 'replaceView', 'dropView'])
        await expect(schema[command]('v', NAMES, { materialized: true })).rejects.toThrow(/no materialized views/)
      await expect(schema.createView('joinery_enum_a', NAMES)).rejects.toThrow(/keeps enums/)
    })
  }

  if (env.dialect === 'sqlite') {
    it("keeps a view's triggers, and refuses to break one", async () => {
      const { db, schema } = await start()
      await schema.createView('v', NAMES)
      await db.query('create trigger t instead of insert on v begin insert into people (name) values (new.name); end')
      await schema.replaceView('V', AGES)
      await expect(schema.replaceView('v', 'select id from people')).rejects.toThrow(/trigger "t" would stop working/)
      await db.query("insert into v (name) values ('Cy')")
      expect(await db.query('select * from v')).toHaveLength(3)
    })
    return
  }

  it('keeps a check option, unless one of the two queries has its own', async () => {
    const { db, schema } = await start()
    const adults = `${AGES} where age > 17`
    const addChild = () => db.query("insert into v (name, age) values ('Cy', 3)")
    await schema.createView('v', adults)
    const migrator = migratorOf(db, (m) => m.replaceView('v', `${adults} with check option`, { from: adults }))
    await migrator.migrate()
    await schema.replaceView('v', 'select name, age from people where age > 17 -- adults')
    await expect(addChild()).rejects.toThrow(/check option/i)
    await migrator.rollback()
    await addChild()
  })

  it("changes a tenant's view, and never a namesake outside it", async () => {
    const url = await env.lendUrl()
    const db = await env.open({ url })
    const tenant = db.withSchema(schemaNames(url, 'a')[0])
    await (await addPeople(db)).createView('v', NAMES)
    await migratorOf(tenant, () => {}).migrate()
    const schema = await addPeople(tenant)
    await tenant.query("delete from people where name = 'Ann'")
    await schema.dropView('v', { ifExists: true })
    await expect(schema.replaceView('v', AGES)).rejects.toThrow(/does not exist/)
    await schema.createView('v', NAMES)
    await schema.createView('reader', 'select name from v')
    await schema.replaceView('v', 'select name from people')
    const shared = env.dialect === 'mysql' ? new URL(url).pathname.slice(1) : 'public'
    const dropShared = migratorOf(
      tenant,
      () => {},
      (m) => m.dropView(`${shared}.v`),
    )
    await expect(dropShared.migrate()).rejects.toThrow(/which all tenants share|of another database/)
    expect(await tenant.query('select * from reader')).toEqual([{ name: 'Bob' }])
    expect(await columnsOf(db, 'v')).toEqual(['id', 'name'])
  })

  if (env.dialect === 'mysql') {
    it("keeps a view's algorithm and SQL SECURITY", async () => {
      const { db, schema } = await start()
      await db.query(`create algorithm = temptable sql security invoker view v as ${NAMES}`)
      await schema.replaceView('v', AGES)
      expect((await db.query('show create view v'))[0]['Create View']).toMatch(/TEMPTABLE .* INVOKER VIEW .*`age`/)
    })
    return
  }

  describe('on PostgreSQL', () => {
    it('refuses a view that reads itself without naming a column', async () => {
      const { db, schema } = await start()
      await schema.createView('v', 'select count(*) as n from people')
      await expect(schema.replaceView('v', 'select count(*) as n from v')).rejects.toThrow(/would read itself/)
      expect(await column(db, 'select n from v')).toEqual([2])
    })

    it('takes a list as an array', async () => {
      const { db, schema } = await start()
      await schema.createView('v', sql`${sql.raw(NAMES)} where id = any(${[2, 5]}) or name = any(${['A"n,n']})`)
      expect(await column(db, 'select name from v')).toEqual(['Bob'])
    })

    it('keeps the owner, grants, comments, options, defaults, triggers and rules of a view in any schema', async () => {
      const db = await env.open()
      const schema = await addPeople(db)
      const [owner, reader] = ['owner', 'Reader'].map((role) => `"${role}_${randomBytes(4).toString('hex')}"`)
      await db.query(`create role ${owner}; create role ${reader}`)
      try {
        await db.query(`create schema "My shop"; create view "My shop".v with (security_barrier) as ${AGES};
          create view outside with (security_barrier) as select name from "My shop".v;
          alter view "My shop".v owner to ${owner}; revoke delete on "My shop".v from ${owner};
          grant select on "My shop".v to ${reader} with grant option; grant update (name, age) on "My shop".v to public;
          alter default privileges grant insert on tables to ${reader};
          comment on view "My shop".v is 'it''s'; comment on column "My shop".v.name is 'kept'; comment on column "My shop".v.age is 'goes';
          alter view "My shop".v alter name set default 'Anon';
          create function nothing() returns trigger language plpgsql as 'begin return new; end';
          create trigger t instead of insert on "My shop".v for each row execute function nothing();
          comment on trigger t on "My shop".v is 'a trigger';
          create rule r as on delete to "My shop".v do instead delete from people where id = old.id`)
        const facts = () =>
          db.query(`select relname, relowner, relacl::text, reloptions::text, obj_description(c.oid), attacl::text, col_description(c.oid, attnum),
            (select pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = c.oid) as default,
            (select pg_get_triggerdef(oid) || obj_description(oid) from pg_trigger where tgrelid = c.oid) as trigger,
            (select pg_get_ruledef(oid) from pg_rewrite where ev_class = c.oid and rulename = 'r') as rule
            from pg_class c join pg_attribute on attrelid = c.oid and attname = 'name' where relkind = 'v' and c.oid > 16384 order by 1`)
        const before = await facts()
        for (const query of ['select name, id from people', 'select name, id, 1 as one from people']) {
          await schema.replaceView('My shop.v', query)
          expect(await facts()).toEqual(before)
        }
        await expect(schema.replaceView('My shop.v', 'select name from people')).rejects.toThrow(
          /rule r cannot be kept/,
        )
      } finally {
        await db.query(`drop owned by ${owner}, ${reader} cascade; drop role ${owner}, ${reader}`)
      }
    })

    it('refuses to drop what else depends on a view whose columns change', async () => {
      const { db, schema } = await start()
      await schema.createView('v', NAMES)
      for (const [create, drop, named] of [
        [
          'create materialized view stored as select id from v',
          'drop materialized view stored',
          /materialized view stored/,
        ],
        ["create function f() returns setof v language sql as 'table v'", 'drop function f', /function f\(\)/],
        ['create sequence s owned by v.id', 'drop sequence s', /sequence s/],
      ] as const) {
        await db.query(create)
        await expect(schema.replaceView('v', 'select id from people')).rejects.toThrow(named)
        await db.query(drop)
      }
    })

    it('fills a materialized view, unless withData is false', async () => {
      const { db, schema } = await start()
      await schema.createView('filled', NAMES, { materialized: true })
      await schema.createView('empty', 'select 1 / 0 as n; -- never run', { materialized: true, withData: false })
      await db.query('delete from people')
      expect(await db.query('select * from filled')).toHaveLength(2)
      await expect(db.query('select * from empty')).rejects.toThrow(/not been populated/)
      expect((await dumpSchema(db)).source).toMatch(/createView\('filled', .*{ materialized: true, withData: false }/s)
      await expect(schema.dropView('filled')).rejects.toThrow(/Pass materialized: true/)
      await schema.dropView('filled', { materialized: true })
    })

    it("keeps a materialized view's indexes, options and readers, or refuses", async () => {
      const { db, schema } = await start()
      await schema.createView('v', NAMES, { materialized: true })
      await schema.addIndex('v', 'name', { unique: true, comment: 'kept', with: { fillfactor: 70 } })
      await schema.createView('reader', 'select name from v')
      await db.query('alter materialized view v set (fillfactor = 50); create statistics s on id, name from v')
      const facts = async () => [
        await schema.indexes('v'),
        await db.query(
          "select reloptions::text, stxname from pg_class c, pg_statistic_ext where relname = 'v' and stxrelid = c.oid",
        ),
        await column(db, 'select name from reader order by 1'),
      ]
      const before = await facts()
      const migrator = migratorOf(db, (m) => m.replaceView('v', AGES, { materialized: true, from: NAMES }))
      await migrator.migrate()
      expect([await facts(), await columnsOf(db, 'v')]).toEqual([before, ['id', 'name', 'age']])
      await migrator.rollback()
      await expect(schema.replaceView('v', `${NAMES} union all ${NAMES}`, { materialized: true })).rejects.toThrow(
        /index index_v_on_name cannot be kept/,
      )
      expect([await facts(), await columnsOf(db, 'v')]).toEqual([before, ['id', 'name']])
    })
  })
})
