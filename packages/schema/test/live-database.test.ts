import { setTimeout as sleep } from 'node:timers/promises'
import { engineOf, sql } from '@joinery/database'
import { eachDatabase, statementsOf } from '@joinery/testkit'
import { Model, model, column as property } from 'joinery'
import { describe, expect, it, onTestFinished } from 'vitest'
import { differences, Migrator, readStructure, Schema } from '../src/index.ts'
import { column, failureOf, migratorOf } from './support.ts'

eachDatabase((env) => {
  const onPostgres = env.dialect === 'postgres'
  async function open(options) {
    const db = await env.open(options)
    const schema = new Schema(db)
    await schema.createTable('teams')
    await schema.createTable('people', (t) => t.string('name').integer('age').references('team', { foreignKey: true }))
    await db.query("insert into teams (id) values (1); insert into people (name, age) values ('Ana', 30)")
    return { db, schema }
  }

  it.each([true, false])("a migration's settings end with it, with transaction: %s", async (transaction) => {
    const { db, schema } = await open({ pool: { max: 1 } })
    const [set, read] = {
      postgres: [
        "create schema if not exists other; set search_path = other; set app.tenant = 'x'; set role pg_monitor",
        "select current_user, current_setting('search_path') as path, coalesce(current_setting('app.tenant', true), '') as tenant",
      ],
      sqlite: ['pragma legacy_alter_table = on; pragma query_only = on', 'pragma legacy_alter_table'],
      mysql: [
        "set foreign_key_checks = 0, sql_mode = '', lock_wait_timeout = 7; use information_schema",
        'select database(), @@foreign_key_checks, @@sql_mode, @@lock_wait_timeout',
      ],
    }[env.dialect]
    const before = await db.query(read)
    const setting = { transaction, up: (s) => s.execute(set) }
    const failing = { transaction, up: (s) => s.execute(set).then(() => s.dropTable('nowhere')) }
    const migrator = migratorOf(db, setting, (m) => m.createTable('pets'), failing)
    await expect(migrator.migrate()).rejects.toThrow(/nowhere/)
    expect(await db.query(read)).toEqual(before)
    expect(await schema.tables()).toContain('pets')
    expect(await column(db, 'select version from schema_migrations order by 1')).toEqual(['1', '2'])
  })

  it('names the view that keeps a column from being removed', async () => {
    const { db, schema } = await open()
    await db.query('create view ages as select age from people')
    await expect(schema.removeColumn('people', 'age')).rejects.toThrow(/view "?ages.*Drop (or change|the view)/)
    if (onPostgres)
      await expect(schema.changeColumn('people', 'age', 'text')).rejects.toThrow(/view ages.*create it again/)
  })

  it('adds a reference whose default names an earlier column has kept', async () => {
    const { db, schema } = await open()
    await schema.renameColumn('people', 'team_id', 'old_team_id')
    const before = await readStructure(db)
    const migrator = migratorOf(db, (m) => m.addReference('people', 'team', { foreignKey: true }))
    await migrator.migrate()
    expect((await schema.foreignKeys('people')).map((key) => key.columns)).toEqual([['old_team_id'], ['team_id']])
    await migrator.rollback()
    expect(differences(before, await readStructure(db))).toEqual([])

    await schema.addReference('people', 'home', { polymorphic: true })
    await schema.changeTable('people', (t) => t.rename('home_id', 'a').rename('home_type', 'b'))
    await expect(schema.addReference('people', 'home', { polymorphic: true })).rejects.toThrow(
      /\{ index: \{ name \} \}/,
    )
    await schema.addReference('people', 'home', { polymorphic: true, index: { name: 'new_home' } })
  })

  it('alters a table whose deferred key has rows to check, and leaves the key deferred', async () => {
    env.skipOnMysql('a foreign key cannot be deferred')
    const { db } = await open()
    await migratorOf(db, (m) => {
      m.addReference('people', 'club', { foreignKey: { toTable: 'teams', deferrable: 'deferred' } })
      m.changeColumnNull('people', 'club_id', false, 1)
      m.execute('insert into people (club_id) values (2); insert into teams (id) values (2)')
      m.addIndex('people', 'age')
    }).migrate()
    expect(await column(db, 'select club_id from people order by id')).toEqual([1, 2])
  })

  it('does not advise a migration to migrate when its model is ahead of it', async () => {
    const { db } = await open()
    @model()
    class Person extends Model {
      @property() id
      @property() nickname
    }
    Model.use(db)
    const { message } = await failureOf(migratorOf(db, { up: () => Person.first() }).migrate())
    expect(message).toMatch(/needs the column "nickname".* The model may be ahead of this migration/)
    expect(message).not.toContain('pending')
  })

  it('makes the changes of a bulk changeTable in one statement, both ways', async () => {
    const { db, schema } = await open()
    const before = await readStructure(db)
    const migrator = migratorOf(db, (m) =>
      m.changeTable('people', { bulk: true }, (t) => {
        t.string('nick', { index: true, comment: 'Short' }).timestamps({ null: true })
        t.change('age', 'bigint', { from: { type: 'integer' } })
        t.changeDefault('name', { from: null, to: 'x' }).changeNull('name', false)
      }),
    )
    for (const way of ['migrate', 'rollback']) {
      const statements = await statementsOf(db, () => migrator[way]())
      const onColumns = statements.filter((each) => each.startsWith('ALTER TABLE') && !/ INDEX /.test(each))
      if (env.dialect !== 'sqlite') expect(onColumns).toHaveLength(1)
      expect(await schema.indexExists('people', 'nick')).toBe(way === 'migrate')
    }
    expect(differences(before, await readStructure(db))).toEqual([])
  })

  it('keeps the order of bulk changes that depend on each other', async () => {
    const { db, schema } = await open()
    await schema.changeTable('people', { bulk: true }, (t) => {
      t.integer('twice', { default: 2 })
        .change('age', 'bigint', { using: 'age * twice' })
        .index('twice')
        .remove('twice')
      t.changeDefault('name', 'x').changeDefault('name', null).string('twice', { default: 'again' })
    })
    await db.query('insert into people (id) values (2)')
    expect(await db.query('select name, age, twice from people order by id')).toEqual([
      { name: 'Ana', age: 60, twice: 'again' },
      { name: null, age: null, twice: 'again' },
    ])
    expect(await schema.indexExists('people', 'twice')).toBe(false)
  })

  // What a migration does behind an open reader on MySQL is in failed-migrations.mysql.ts.
  if (env.dialect === 'mysql') return

  if (!onPostgres) {
    it.each([
      [(s) => s.renameTable('people', 'members')],
      [(s) => s.renameColumn('people', 'name', 'title')],
      [(s) => s.removeColumn('people', 'name')],
      [(s) => s.transaction(() => s.execute('alter table people rename to members'))],
    ])('refuses to take from a full-text index what it reads: %s', async (change) => {
      const { db, schema } = await open()
      const create = (s, content) =>
        s.createVirtualTable('search', 'fts5', ['name', `content=${content}`, 'content_rowid=id'])
      const fill = "INSERT INTO search (search) VALUES ('rebuild')"
      await create(schema, 'people').then(() => db.query(fill))
      await expect(change(schema)).rejects.toThrow(/virtual table "search" would stop working/)
      await migratorOf(db, (m) => {
        m.renameTable('people', 'members')
        m.dropVirtualTable('search')
        create(m, 'members')
        m.execute(fill)
      }).migrate()
      expect(await column(db, "select name from search where search match 'ana'")).toEqual(['Ana'])
    })
    return
  }

  describe('behind an open reader', () => {
    async function blocked(migration) {
      const { db, schema } = await open()
      const reader = await engineOf(db).begin({})
      onTestFinished(() => reader.rollback())
      const asReader = (text) => engineOf(db).within(reader.session, () => column(db, text))
      const [pid] = await asReader('select pg_backend_pid() from people')
      const events = []
      const waiting = new Promise((resolve) => {
        const onProgress = (event) => events.push(event) && event.type === 'waiting' && resolve(event)
        events.done = new Migrator(db, { migrations: { '1_step': migration }, onProgress }).migrate()
        events.done.catch(resolve)
      })
      return { db, schema, reader, asReader, pid, events, wait: await waiting }
    }

    it.each([
      ['a command', { change: (m) => m.addColumn('people', 'nick', 'string') }],
      ['SQL', { up: (s) => s.execute('alter table people add nick text') }],
      ['SQL outside a transaction', { transaction: false, up: (s) => s.execute('alter table people add nick text') }],
    ])('%s lets other readers through, and says for whom it waits', async (_, migration) => {
      const { db, schema, reader, pid, events, wait } = await blocked(migration)
      expect(wait).toMatchObject({ lock: 'a lock on people', holder: expect.stringContaining(`process ${pid} (`) })
      await sleep(250)
      expect(await column(db, 'select name from people')).toEqual(['Ana'])
      await reader.rollback()
      await events.done
      expect(await schema.columnExists('people', 'nick')).toBe(true)
    })

    it('a migration lets go of the tables that it has, and reports each command once', async () => {
      const change = (m) => ['teams', 'people'].map((table) => m.addColumn(table, 'nick', 'string'))
      const { asReader, reader, events } = await blocked({ change })
      expect(await asReader('select id from teams')).toEqual([1])
      await reader.rollback()
      await events.done
      expect(events.map(({ type }) => type.replace('command', '')).join(' ')).toBe(
        'migrationStart Start End Start waiting End migrationEnd',
      )
    })

    it('code runs once, and a deadlock with it is found', async () => {
      let runs = 0
      const up = (s) => ++runs && Promise.all(['teams', 'people'].map((table) => s.addColumn(table, 'nick', 'string')))
      const { asReader, reader, events } = await blocked({ up })
      const outcomes = await Promise.allSettled([
        asReader('select id from teams').finally(reader.rollback),
        events.done,
      ])
      expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual([expect.stringContaining('deadlock')])
      expect(runs).toBe(1)
    })

    it("a migration gives up at the user's own lock_timeout", async () => {
      const change = (m) => {
        m.execute(sql`set local lock_timeout = 50`)
        m.addColumn('people', 'nick', 'string')
      }
      const { wait, pid } = await blocked({ change })
      expect(wait.message).toMatch(new RegExp(`Waited 50 ms for a lock on people, in use by process ${pid} .*undone`))
    })
  })
})
