import { AsyncResource } from 'node:async_hooks'
import { currentRun, sql } from '@joinery/database'
import { eachDatabase, sqlite } from '@joinery/testkit'
import pg from 'pg'
import { expect, it, onTestFinished } from 'vitest'
import { dumpSchema, Migrator, Schema } from '../src/index.ts'
import { column, dumpOf, failureOf, migratorOf } from './support.ts'
import { schemaNames } from './tenant-support.ts'

const people = (m) => m.createTable('people', (t) => t.string('name', { index: true }))
const statesOf = async (migrator) => (await migrator.status()).map(({ state }) => state)

/** A function whose promises resolve once it has been called `count` times. */
function meetingOf(count) {
  const waiting = []
  return () => new Promise((resolve) => waiting.push(resolve) >= count && waiting.map((each) => each(undefined)))
}

it("gives models the migrator's database inside another's run, and otherwise leaves them alone", async () => {
  const [db, other] = [await sqlite.open(), await sqlite.open()]
  const runs = []
  const step = { up: () => void runs.push(currentRun()) }
  await migratorOf(db, step).migrate()
  await other.run(() => migratorOf(db, step, step).migrate())
  expect(runs.map((run) => run && run === db)).toEqual([undefined, true])
})

eachDatabase((env) => {
  if (env.dialect === 'sqlite')
    return void it('has no schemas', async () => {
      const db = await env.open()
      expect(() => migratorOf(db.withSchema('a'), people)).toThrow(/SQLite/)
    })

  async function open(endings, options = {}) {
    const url = await env.lendUrl()
    const names = schemaNames(url, ...endings)
    const db = await env.open({ url, ...options })
    const shared = env.dialect === 'mysql' ? new URL(url).pathname.slice(1) : 'public'
    return { db, url, names, shared, tenants: names.map((name) => db.withSchema(name)) }
  }

  it('creates a schema of any name, and migrates it with a history of its own', async () => {
    const { db, tenants } = await open(['a"b`c\'; é\\ $1?'])
    const steps = [people, (m) => m.renameTable('people', 'users')]
    await migratorOf(db, people).migrate()
    const migrator = migratorOf(tenants[0], ...steps)
    expect([await statesOf(migrator), await migrator.rollback()]).toEqual([['down', 'down'], []])
    await expect(tenants[0].query('select 1')).rejects.toThrow()

    expect(await migrator.migrate()).toHaveLength(2)
    expect(await migrator.migrate()).toEqual([])
    expect(await new Schema(tenants[0]).tables()).toEqual(['schema_migrations', 'users'])
    await migrator.migrate({ to: 0 })
    expect(await new Schema(tenants[0]).tables()).toEqual(['schema_migrations'])
    expect(await statesOf(migratorOf(db, ...steps))).toEqual(['up', 'down'])
    expect(await new Schema(db).indexExists('people', 'name')).toBe(true)
  })

  it('keeps a history whose name has a schema in the tenant all the same', async () => {
    const { tenants, shared } = await open(['a', 'b'])
    const options = { migrations: { '1_people': { change: people } }, migrationsTable: `${shared}.history` }
    for (const tenant of tenants) expect(await new Migrator(tenant, options).migrate()).toHaveLength(1)
  })

  it('never takes a shared table, index or enum for one that the tenant lacks', async () => {
    const { db, tenants } = await open(['a'])
    await migratorOf(db, people, (m) => m.createEnum('mood', ['calm'])).migrate()
    await migratorOf(tenants[0], (m) => m.createTable('posts', (t) => t.bigint('person_id'))).migrate()
    const before = await dumpSchema(db)
    const schema = new Schema(tenants[0])
    const commands = [
      () => schema.dropTable('people'),
      () => schema.renameTable('people', 'users'),
      () => schema.addColumn('people', 'age', 'integer'),
      () => schema.removeColumn('people', 'name', 'string', { ifExists: true }),
      () => schema.changeColumnNull('people', 'name', false),
      () => schema.changeTableComment('people', 'x'),
      () => schema.addIndex('people', 'id'),
      () => schema.removeIndex('people', 'name'),
      () => schema.addCheckConstraint('people', 'id > 0'),
      () => schema.addForeignKey('posts', 'people'),
      () => schema.createTable('notes', (t) => t.references('person', { foreignKey: true })),
      () => schema.columns('people'),
      () => schema.addColumn('posts', 'mood', 'enum', { enumType: 'mood' }),
      () => schema.addColumn('posts', 'mood', 'mood'),
      () => schema.addEnumValue('mood', 'sad'),
      () => schema.dropEnum('mood'),
    ]
    for (const command of commands) await expect(command(), `${command}`).rejects.toThrow(/people|mood/)
    await schema.dropTable('people', { ifExists: true })
    await schema.dropEnum('mood', { ifExists: true })
    expect([await schema.tableExists('people'), await schema.columnExists('people', 'name')]).toEqual([false, false])
    expect([await schema.tables(), await schema.enums()]).toEqual([['posts', 'schema_migrations'], []])

    await schema.createEnum('mood', ['sad'])
    await schema.createTable('people', { force: true }, (t) => t.enum('mood', { enumType: 'mood', default: 'sad' }))
    await schema.renameEnumValue('mood', { from: 'sad', to: 'glad' })
    expect(await schema.enums()).toEqual([{ name: 'mood', values: ['glad'] }])
    expect(await dumpSchema(db)).toEqual(before)
  })

  it('refers to a shared table that is named with its schema', async () => {
    const { db, tenants, shared } = await open(['a'])
    await new Schema(db).createTable('plans')
    const migrator = migratorOf(
      tenants[0],
      (m) => m.createTable('people', (t) => t.bigint('plan_id')),
      (m) => m.addForeignKey('people', `${shared}.plans`, { column: 'plan_id' }),
    )
    await migrator.migrate()
    const schema = new Schema(tenants[0])
    expect(await schema.foreignKeys('people')).toMatchObject([{ toTable: `${shared}.plans` }])
    await migrator.rollback()
    expect(await schema.foreignKeys('people')).toEqual([])
  })

  it("migrates four at once, and leads the app's own database to each", async () => {
    const { db, url, tenants, names } = await open(['a', 'b', 'c', 'd'])
    await migratorOf(db, people).migrate()
    const { kysely } = await env.open({ url })
    const meet = meetingOf(4)
    const seed = (name) => ({
      async up() {
        await meet()
        await db.transaction(() => db.query(sql`insert into people (name) values (${name})`))
        await kysely.transaction().execute((inner) => inner.insertInto('people').values({ name }).execute())
        await expect(new Schema(db).dropTable('people')).rejects.toThrow(/Use the one that the migration is given/)
      },
    })
    await Promise.all(tenants.map((tenant, at) => migratorOf(tenant, people, seed(names[at])).migrate()))
    for (const [at, tenant] of tenants.entries())
      expect(await column(tenant, 'select name from people')).toEqual([names[at], names[at]])
    expect(await column(db, 'select name from people')).toEqual([])
  })

  it.each([1, 10])('runs each migration once when sign-ups race on a pool of %i', async (max) => {
    const { tenants } = await open(['a', 'b'], { pool: { max } })
    const index = { transaction: false, change: (m) => m.addIndex('people', 'id', { algorithm: 'concurrently' }) }
    const race = (each) => Promise.all([each, each].map((tenant) => migratorOf(tenant, people, index).migrate()))
    // A concurrent index may wait for another tenant's whole migration, which then needs a connection of its own.
    const results = max > 1 ? await Promise.all(tenants.map(race)) : [await race(tenants[0]), await race(tenants[1])]
    expect(results.flat(2)).toHaveLength(4)
    expect(await migratorOf(tenants[0], people, index).rollback()).toHaveLength(1)
    expect(await Promise.all(tenants.map((each) => new Schema(each).indexExists('people', 'id')))).toEqual([
      false,
      true,
    ])
  })

  it("keeps the app's sandboxes, bound functions and after-commit work in the tenant", async () => {
    const { db, url, tenants } = await open(['a'])
    await migratorOf(db, people).migrate()
    const app = await env.open({ url })
    const insert = (name) => () => app.query(sql`insert into people (name) values (${name})`)
    const outside = AsyncResource.bind((fn) => fn())
    const up = async () => {
      await app.sandbox(insert('sandbox'))
      await outside(app.bind(insert('bound')))
      await app.afterCommit(insert('committed'))
    }
    const migrate = () => migratorOf(tenants[0], people, { up }).migrate()
    await (env.dialect === 'mysql' ? migrate() : db.transaction(migrate))
    expect(await column(tenants[0], 'select name from people order by id')).toEqual(['bound', 'committed'])
    expect(await column(db, 'select name from people')).toEqual([])
  })

  it('finds a temporary table by its bare name', async () => {
    const { tenants } = await open(['a'])
    const up = async (schema) => {
      await schema.createTable('notes', { temporary: true }, (t) => t.string('name'))
      await schema.addColumn('notes', 'age', 'integer')
      await schema.dropTable('notes')
      await schema.createTable('notes')
    }
    await migratorOf(tenants[0], { up }).migrate()
    expect(await new Schema(tenants[0]).tables()).toEqual(['notes', 'schema_migrations'])
  })

  if (env.dialect === 'mysql') {
    it('keeps the journal of a migration that is partly done in its own database', async () => {
      const { db, tenants } = await open(['a', 'b'])
      const steps = [
        people,
        (m) => {
          m.removeColumn('people', 'name', 'string')
          m.addColumn('later', 'age', 'integer')
        },
      ]
      await migratorOf(tenants[0], people).migrate()
      await tenants[0].query("insert into people (name) values ('Ada')")
      await failureOf(migratorOf(tenants[0], ...steps).migrate())
      await migratorOf(tenants[1], people).migrate()
      const states = await Promise.all([...tenants, db].map((each) => statesOf(migratorOf(each, ...steps))))
      expect(states.map((each) => each[1])).toEqual(['partial', 'down', 'down'])
      await new Schema(tenants[0]).createTable('later')
      expect(await migratorOf(tenants[0], ...steps).migrate()).toHaveLength(1)
    })
    return
  }

  it('enables an extension for four at once, and keeps it when one rolls back', async () => {
    const { db, tenants } = await open(['a', 'b', 'c', 'd'])
    const meet = meetingOf(4)
    const change = (m) => {
      m.upOnly(meet)
      m.enableExtension('citext')
      m.createTable('people', (t) => t.column('name', 'citext'))
    }
    await Promise.all(tenants.map((tenant) => migratorOf(tenant, change).migrate()))
    await migratorOf(tenants[0], change).rollback()
    expect(
      await column(db, "select extnamespace::regnamespace::text from pg_extension where extname = 'citext'"),
    ).toEqual(['public'])
    await tenants[1].query("insert into people (name) values ('Ada')")
    expect(await column(tenants[1], "select name from people where name = 'ADA'")).toEqual(['Ada'])
  })

  it("leaves a shared table to the project's own migrator, both ways", async () => {
    const { db, tenants } = await open(['a'])
    const steps = [
      (m) => {
        m.createTable('public.tiers', (t) => t.string('name', { index: true }))
        m.createTable('people')
      },
      (m) => m.renameTable('public.tiers', 'plans'),
    ]
    const migrator = migratorOf(tenants[0], ...steps)
    await expect(migrator.migrate()).rejects.toThrow(/all tenants share. Apply the migration to the project's own/)
    await migratorOf(db, ...steps).migrate()
    await db.query("insert into plans (name) values ('Free')")
    expect(await migrator.migrate()).toHaveLength(2)
    expect(await new Schema(tenants[0]).tables()).toEqual(['people', 'schema_migrations'])
    expect(await (await migrator.previewRollback('migrate', { to: 0 })).findLosses()).toEqual([])
    await migrator.migrate({ to: 0 })
    expect(await new Schema(tenants[0]).tables()).toEqual(['schema_migrations'])
    expect(await column(db, 'select name from plans')).toEqual(['Free'])
  })

  it("refuses to drop another's schema", async () => {
    const { tenants, names } = await open(['a', 'b'])
    for (const tenant of tenants) await migratorOf(tenant).migrate()
    const error = await failureOf(new Schema(tenants[0]).dropSchema(names[1], { force: 'cascade' }))
    expect(error.message).toMatch(/cannot drop the schema/)
  })

  it('leaves no schema behind a sign-up that rolls back', async () => {
    const { db, tenants, names } = await open(['a'])
    await db.sandbox(async () => expect(await migratorOf(tenants[0], people).migrate()).toHaveLength(1))
    expect(await column(db, 'select nspname from pg_namespace')).not.toContain(names[0])
  })

  it("keeps raw DROP, ALTER and TRUNCATE from what is not the tenant's", async () => {
    const { db, tenants } = await open(['a'])
    const view = 'drop view if exists names; create view names as select name from people'
    const steps = [people, { up: (schema) => schema.execute(view) }]
    await migratorOf(
      db,
      ...steps,
      (m) => m.createTable('Plans'),
      (m) => m.createEnum('mood', ['calm']),
    ).migrate()
    const before = await dumpSchema(db)
    await migratorOf(tenants[0], ...steps).migrate()
    const schema = new Schema(tenants[0])
    await schema.execute('/* drop; */ DROP TABLE IF EXISTS nothing, "Plans" CASCADE; drop type if exists MOOD')
    for (const text of ['truncate people, only "Plans"', 'alter table "Plans" add n int', 'drop index "Plans_pkey"'])
      await expect(schema.execute(text), text).rejects.toThrow(/does not exist/)
    await schema.execute('truncate public."Plans"; create temp table mine (); drop table mine')
    expect(await dumpSchema(db)).toEqual(before)
  })

  it("keeps raw writes, indexes, triggers and dropped functions from what is not the tenant's", async () => {
    const { db, tenants } = await open(['a'])
    await migratorOf(db, people).migrate()
    await db.query(`insert into people (name) values ('Ada');
      create function touch() returns trigger language plpgsql as 'begin return new; end';
      create trigger touch before update on people for each row execute function touch()`)
    const state = async () => [await dumpSchema(db), await db.query('select * from people')]
    const before = await state()
    const run = (up) => migratorOf(tenants[0], { up }).migrate()
    for (const text of [
      "update only people set name = 'x'",
      'INSERT /* ; */ INTO"people"(name) values (\'x\')',
      'with gone as (delete from People returning id) select 1',
      'create unique index on people (name)',
      'create trigger again after update of name on people for each row execute function touch()',
      'create table notes (person_id bigint references people (id), people text)',
      "comment on table people is 'x'",
    ]) {
      await expect(
        run((schema) => schema.execute(text)),
        text,
      ).rejects.toThrow(/_a.people" does not exist/)
      await expect(
        run(() => db.query(text)),
        text,
      ).rejects.toThrow(/_a.people" does not exist/)
    }
    await expect(run(() => db.kysely.deleteFrom('people').execute())).rejects.toThrow(/does not exist/)
    await run(async (schema) => {
      await schema.execute('drop function if exists other(numeric(9, 2), int), touch() cascade')
      await db.query('drop trigger if exists touch on people; drop table if exists people')
      await schema.execute(`create table notes (type int, people text); alter table notes drop type;
        insert into notes select name || ' update people' || $$; drop table people$$ from people`)
    })
    expect(await column(tenants[0], 'select people from notes')).toEqual(['Ada update people; drop table people'])
    expect(await state()).toEqual(before)
  })

  it("builds a baseline's functions in the tenant, and leaves the project's and the shared ones as they are", async () => {
    const { db, tenants, names } = await open(['a'])
    const functions = (value) => `create or replace function answer() returns int return ${value};
      create or replace function audit.touch() returns trigger language plpgsql as 'begin return new; end -- ${value}'`
    await db.query(`create schema audit; create table audit.log (); ${functions(1)};
      create trigger touch before update on audit.log for each row execute function audit.touch();
      create aggregate total(int) (sfunc = int4pl, stype = int);
      create view answers as select answer(); comment on column answers.answer is 'Based ON a.b'`)
    const { migration } = await dumpOf((await dumpSchema(db)).source)
    const baseline = (change) => ({ migrations: { '1_baseline': { default: change, versions: [] } } })
    await new Migrator(db, baseline({ change() {} })).migrate()
    await db.query(functions(2))
    const before = await dumpSchema(db)
    await new Migrator(tenants[0], baseline(migration)).migrate()
    expect(await dumpSchema(db)).toEqual(before)
    expect(await column(tenants[0], `select ${names[0]}.total(answer) from answers`)).toEqual([1])
    expect(await column(tenants[0], "select col_description('answers'::regclass, 1)")).toEqual(['Based ON a.b'])
  })

  it("hands no temporary table to the next tenant, and keeps a caller's", async () => {
    const { db, tenants, names } = await open(['a', 'b', 'c'], { pool: { max: 1 } })
    const up = (schema) =>
      schema.execute(`create temp table if not exists copy as select current_schema()::text as name;
        create table notes as select * from copy`)
    for (const tenant of tenants.slice(0, 2)) await migratorOf(tenant, { up }).migrate()
    expect(await column(tenants[1], 'select name from notes')).toEqual([names[1]])
    await db.sandbox(async () => {
      await db.query('create temp table mine ()')
      await migratorOf(tenants[2], { up }).migrate()
      expect(await db.query('select * from mine')).toEqual([])
    })
  })

  it("migrates a new tenant inside the app's own transaction", async () => {
    const { db, url, tenants, names } = await open(['a'])
    const client = new pg.Client(url)
    await client.connect()
    onTestFinished(() => client.end())
    await client.query('begin')
    expect(await db.joining(client, () => migratorOf(tenants[0], people).migrate())).toHaveLength(1)
    expect(await column(db, 'select nspname from pg_namespace')).not.toContain(names[0])
    await client.query('commit')
    expect(await statesOf(migratorOf(tenants[0], people))).toEqual(['up'])
  })

  it('leaves tenants out of a dump, also one whose history another tool began', async () => {
    const { db, tenants, names } = await open(['a', 'b'])
    await db.query(
      'create schema audit; create table audit.schema_migrations (version text); create table audit.log ()',
    )
    const before = await dumpSchema(db)
    await db.query(`create schema ${names[1]}; create table ${names[1]}.schema_migrations (version text primary key)`)
    const objects = 'create function one() returns int return 1; create statistics both_of on id, name from people'
    for (const tenant of tenants)
      await migratorOf(tenant, people, (m) => m.createEnum('mood', ['calm']), {
        up: (s) => s.execute(objects),
      }).migrate()
    expect(before.source).toContain('audit.log')
    expect(await dumpSchema(db)).toEqual(before)
  })
})
