import { ConfigurationError, sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { describeDataLoss, Migrator, Schema } from '../src/index.ts'
import { column, failureOf } from './support.ts'

const creating = (table) => ({ change: (m) => m.createTable(table, (t) => t.text('note')) })
const ran = (results) => results.map(({ version, direction }) => `${version} ${direction}`)
const statesOf = async (migrator) => (await migrator.status()).map(({ version, state }) => `${version} ${state}`)
const historyOf = (db) => column(db, 'select version from schema_migrations order by 1')
const tablesOf = (db) => new Schema(db).tables()

eachDatabase((env) => {
  describe('a baseline', () => {
    const BASELINE = { '1_baseline': { default: creating('a'), versions: ['20', '30'] } }
    async function adopted(...versions) {
      const db = await env.open()
      await new Schema(db).createTable('a', (t) => t.text('note'))
      await db.query('create table schema_migrations (version varchar(255) primary key)')
      for (const version of versions) await db.query(sql`insert into schema_migrations values (${version})`)
      return db
    }

    it('is not rolled back while its tables hold rows, and nor is anything with it', async () => {
      const db = await env.open()
      const rename = { change: (m) => m.renameTable('a', 'b') }
      const migrator = new Migrator(db, { migrations: { ...BASELINE, '40_rename': rename, '50_c': creating('c') } })
      await migrator.migrate()
      expect(await historyOf(db)).toEqual(['1', '20', '30', '40', '50'])
      await db.query("insert into b (note) values ('kept'); insert into c (note) values ('later')")
      const attempts = [
        () => migrator.migrate({ to: 0 }),
        () => migrator.redo({ steps: 3 }),
        () => migrator.rollback({ only: 1 }),
      ]
      for (const attempt of attempts) await expect(attempt()).rejects.toThrow(/baseline.* hold rows: b \(1 row\)/)
      expect(await tablesOf(db)).toEqual(['b', 'c', 'schema_migrations'])
      await db.query('delete from b')
      expect(ran(await migrator.migrate({ to: 0 }))).toEqual(['50 down', '40 down', '1 down'])
      expect([await tablesOf(db), await historyOf(db)]).toEqual([['schema_migrations'], []])
    })

    it('is applied wherever all its versions are, which need no files', async () => {
      const migrator = new Migrator(await adopted('20', '30', '35'), {
        migrations: { ...BASELINE, '40_b': creating('b') },
      })
      expect(await statesOf(migrator)).toEqual(['1 up', '035 missing', '40 down'])
      expect(ran(await migrator.migrate())).toEqual(['40 up'])
    })

    it('runs in place of the migrations that it stands for, unless some of them have run', async () => {
      const migrations = { ...BASELINE, '20_a': creating('a'), '30_rest': { change() {} } }
      const fresh = new Migrator(await env.open(), { migrations })
      expect(ran(await fresh.migrate())).toEqual(['1 up'])
      expect(await statesOf(fresh)).toEqual(['1 up', '20 up', '30 up'])
      expect(ran(await fresh.migrate({ to: 0 }))).toEqual(['1 down'])

      const db = await adopted('20')
      await expect(new Migrator(db, { migrations: BASELINE }).migrate()).rejects.toThrow(/stands for, but not 30\./)
      expect(ran(await new Migrator(db, { migrations }).migrate())).toEqual(['30 up'])
    })

    it('points to the command when its tables are there already', async () => {
      const migrator = new Migrator(await adopted(), { migrations: BASELINE })
      await expect(migrator.migrate()).rejects.toThrow(/`joinery baseline` marks/)
    })
  })

  describe("another tool's history", () => {
    const migrations = { '20261221120000_a': creating('a') }

    it('is shared when its versions are numbers', async () => {
      const db = await env.open()
      await db.query('create table schema_migrations (version bigint primary key, inserted_at timestamp)')
      const migrator = new Migrator(db, { migrations })
      await migrator.migrate()
      expect(ran(await migrator.redo())).toEqual(['20261221120000 down', '20261221120000 up'])
      await migrator.rollback()
      expect([await tablesOf(db), await historyOf(db)]).toEqual([['schema_migrations'], []])
    })

    it.each([
      ['version bigint primary key, dirty boolean', /latest version only/],
      ['filename varchar(255) primary key', /no column "version"/],
      ['version varchar(255) primary key, checksum text not null', /needs a value for "checksum"/],
      ['version varchar(8)', /does not fit/],
    ])('is refused at the start when it is (%s), and left alone under migrationsTable', async (columns, problem) => {
      const db = await env.open()
      await db.query(`create table schema_migrations (${columns})`)
      const error = await failureOf(new Migrator(db, { migrations }).migrate())
      expect(error).toBeInstanceOf(ConfigurationError)
      expect(error.message).toMatch(problem)
      expect(error.message).toContain('migrationsTable')
      expect(await tablesOf(db)).toEqual(['schema_migrations'])
      const migrator = new Migrator(db, { migrations, migrationsTable: 'Our "own"' })
      await migrator.migrate()
      await migrator.redo()
      expect(await column(db, sql`select version from ${sql.id('Our "own"')}`)).toEqual(['20261221120000'])
      expect(await db.query('select * from schema_migrations')).toEqual([])
    })
  })

  describe('a rollback', () => {
    it('takes only the migration that is named', async () => {
      const db = await env.open()
      const migrator = new Migrator(db, { migrations: { '020_a': creating('a'), '30_b': creating('b') } })
      expect(ran(await migrator.migrate({ only: 30 }))).toEqual(['30 up'])
      await db.query("insert into b (note) values ('kept')")
      expect([await migrator.migrate({ only: '30' }), await migrator.rollback({ only: 20 })]).toEqual([[], []])
      await migrator.migrate()
      expect(ran(await migrator.redo({ only: 20n }))).toEqual(['020 down', '020 up'])
      expect(ran(await migrator.rollback({ only: '020' }))).toEqual(['020 down'])
      await expect(migrator.rollback({ only: 25 })).rejects.toThrow(/No migration has the version 25/)
      await expect(migrator.rollback({ only: 30, steps: 1 })).rejects.toThrow(/both only and steps/)
      await expect(migrator.migrate({ only: 30, to: 0 })).rejects.toThrow(/both only and to/)
      expect(await column(db, 'select note from b')).toEqual(['kept'])
    })

    const BY_SQL = 'a (2 rows, named in SQL that drops or deletes)'
    it.each([
      ['a column', (m) => m.addColumn('a', 'extra', 'text', { default: 'x' }), ['a.extra (2 values)']],
      ['an empty column and table', (m) => [m.addColumn('a', 'extra', 'text'), m.createTable('b')], []],
      [
        'what has been renamed since',
        (m) => {
          m.addColumn('a', 'extra', 'text', { default: 'x' })
          m.renameColumn('a', 'extra', 'more')
          m.transaction(() => m.renameTable('a', 'b'))
        },
        ['b.more (2 values)'],
      ],
      ['a column, in code', { up() {}, down: (schema) => schema.removeColumn('a', 'note') }, ['a.note (1 value)']],
      ['a table, in SQL', (m) => m.execute('select 1', { down: sql`DROP TABLE ${sql.id('a')}` }), [BY_SQL]],
      ['a column, in SQL', { up() {}, down: (schema) => schema.execute(sql`alter table a drop note`) }, [BY_SQL]],
      ['a view', (m) => m.execute('create view v as select * from a', { down: 'drop view v' }), []],
    ])('asks once about the values that it drops with %s, and a no keeps them', async (_, second, expected) => {
      const db = await env.open()
      const asked = []
      let refusal = new Error('No')
      const confirm = async (losses) => {
        asked.push(losses.map(describeDataLoss))
        if (refusal) throw refusal
      }
      const migrations = { '1_a': creating('a'), '2_b': typeof second === 'function' ? { change: second } : second }
      const migrator = new Migrator(db, { migrations, confirm })
      await migrator.migrate({ to: 1 })
      await db.query("insert into a (note) values ('x'), (null)")
      await migrator.migrate()
      if (expected.length > 0) await expect(migrator.rollback()).rejects.toThrow('No')
      expect(await statesOf(migrator)).toEqual(['1 up', '2 up'])
      refusal = undefined
      expect(ran(await migrator.rollback())).toEqual(['2 down'])
      expect(asked).toEqual(expected.length > 0 ? [expected, expected] : [])
    })
  })
})
