import { NotNullViolation, sql } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { changesDuring, definitionOf, openSchema } from './mysql-support.ts'
import { catalogOf, column, insertDefaults, migratorOf } from './support.ts'

onMysql((env) => {
  const columnsOf = async (db, table) => (await catalogOf(db)).tables[table].columns
  const namesOf = async (db, table) => (await columnsOf(db, table)).map(({ name }) => name)

  describe('types', () => {
    const CASES = [
      ['binary', { limit: 2097152 }, { type: 'mediumblob' }],
      ['string', { limit: 20, default: 'new', null: false }, { type: 'varchar(20)', default: 'new', nullable: false }],
      ['decimal', { precision: 15, scale: 2 }, { type: 'decimal(15,2)' }],
      ['decimal', { precision: 30, scale: 20 }, { type: 'decimal(30,20)' }],
      ['decimal', { precision: 30 }, { type: 'decimal(30,0)' }],
      ['boolean', {}, { type: 'tinyint(1)' }],
      ['polygon', {}, { type: 'polygon' }],
      ['string', {}, { type: 'varchar(255)' }],
      ['integer', { limit: 1 }, { type: 'tinyint' }],
      ['integer', { limit: 2 }, { type: 'smallint' }],
      ['integer', { limit: 3, unsigned: true }, { type: 'mediumint unsigned' }],
      ['integer', { limit: 5 }, { type: 'bigint' }],
      ['text', { limit: 255 }, { type: 'tinytext' }],
      ['text', { limit: 65536 }, { type: 'mediumtext' }],
      ['text', { size: 'long', charset: 'latin1' }, { type: 'longtext', collation: 'latin1_swedish_ci' }],
      ['binary', { limit: 4095 }, { type: 'varbinary(4095)' }],
      ['binary', { limit: 4096 }, { type: 'blob' }],
      ['binary', { limit: 16777216 }, { type: 'longblob' }],
      ['binary', { size: 'tiny' }, { type: 'tinyblob' }],
      ['float', {}, { type: 'double' }],
      ['float', { limit: 24 }, { type: 'float' }],
      ['jsonb', {}, { type: 'json' }],
      ['timestamptz', {}, { type: 'datetime(6)' }],
      ['datetime', { precision: null }, { type: 'datetime' }],
      ['timestamp', {}, { type: 'timestamp' }],
    ]
    const expected = CASES.map(([, , result], at) => ({ name: `c${at}`, nullable: true, ...result }))

    it('are those of Rails in a new table', async () => {
      const { db, schema } = await openSchema(env)
      await schema.createTable('t', { id: false }, (t) => {
        for (const [at, [type, options]] of CASES.entries()) t.column(`c${at}`, type, options)
      })
      expect(await columnsOf(db, 't')).toEqual(expected)
    })

    it('are those of Rails in an added column', async () => {
      const { db, schema } = await openSchema(env, 'create table t (id int)')
      for (const [at, [type, options]] of CASES.slice(0, 7).entries())
        await schema.addColumn('t', `c${at}`, type, options)
      expect((await columnsOf(db, 't')).slice(1)).toEqual(expected.slice(0, 7))
    })

    it('are described as a migration names them', async () => {
      const { schema } = await openSchema(
        env,
        "create table t (a mediumint unsigned, b longtext charset latin1, c varbinary(9), d set('x'), e tinyint(1) default 1)",
      )
      expect(await schema.columns('t')).toMatchObject([
        { type: 'integer', limit: 3, unsigned: true, sqlType: 'mediumint unsigned' },
        { type: 'text', size: 'long', charset: 'latin1', collation: 'latin1_swedish_ci' },
        { type: 'binary', limit: 9 },
        { type: "set('x')", charset: undefined, collation: undefined },
        { type: 'boolean', default: '1' },
      ])
    })
  })

  describe('first and after', () => {
    it('place an added column, a changed one, and both columns of a pair', async () => {
      const { db, schema } = await openSchema(env, 'create table t (id int, name text, age int)')
      await schema.addColumn('t', 'code', 'string', { first: true })
      await schema.addColumn('t', 'nick', 'string', { after: 'name' })
      expect(await namesOf(db, 't')).toEqual(['code', 'id', 'name', 'nick', 'age'])
      await schema.changeColumn('t', 'age', 'bigint', { after: 'id' })
      await schema.addReference('t', 'home', { polymorphic: true, first: true })
      await schema.addTimestamps('t', { after: 'name' })
      expect((await namesOf(db, 't')).join(' ')).toBe('home_type home_id code id age name created_at updated_at nick')
    })

    it('place a column of a new table', async () => {
      const { db, schema } = await openSchema(env)
      await schema.createTable('t', (t) =>
        t.string('name', 'city').string('a', { first: true }).string('b', { after: 'name' }),
      )
      expect(await namesOf(db, 't')).toEqual(['a', 'id', 'name', 'b', 'city'])
    })
  })

  describe('a command', () => {
    it('creates a table with its indexes, keys and comments in one statement', async () => {
      const { db, schema } = await openSchema(env, 'create table teams (id bigint primary key)')
      const create = () =>
        schema.createTable('people', { comment: 'All' }, (t) => {
          t.string('name', { index: true, comment: 'Full' }).references('team', { foreignKey: true })
          t.checkConstraint("name <> ''").uniqueConstraint(['name', 'team_id'])
        })
      expect(await changesDuring(db, create)).toHaveLength(1)
      expect((await catalogOf(db)).tables.people).toMatchObject({ comment: 'All', indexes: { length: 3 } })
    })

    it('makes bulk changes in one statement, two of them to one column', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a int, b int, c varchar(5), key (b))')
      const change = () =>
        schema.changeTable('t', { bulk: true }, (t) => {
          t.changeDefault('a', 3).changeNull('a', false).remove('b').change('c', 'string', { limit: 9 }).date('d')
        })
      expect(await changesDuring(db, change)).toHaveLength(1)
      expect(await columnsOf(db, 't')).toEqual([
        { name: 'a', type: 'int', nullable: false, default: '3' },
        { name: 'c', type: 'varchar(9)', nullable: true },
        { name: 'd', type: 'date', nullable: true },
      ])
    })
  })

  describe('defaults', () => {
    it('can be set and removed for text, JSON and the current time', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a text, b json, c datetime(3))')
      const migrator = migratorOf(db, (m) => {
        m.changeColumnDefault('t', 'a', { from: null, to: "it's 😀 \\" })
        m.changeColumnDefault('t', 'b', { from: null, to: ['é'] })
        m.changeColumnDefault('t', 'c', { from: null, to: sql`now()` })
        m.changeColumnComment('t', 'a', { from: null, to: 'Restated' })
      })
      await migrator.migrate()
      await insertDefaults(db, 't')
      expect((await schema.columns('t')).map((each) => each.default)).toEqual([
        "'it''s 😀 \\\\'",
        `'["é"]'`,
        'CURRENT_TIMESTAMP(3)',
      ])
      await migrator.rollback()
      await insertDefaults(db, 't')
      expect(await db.query("select a, json_unquote(json_extract(b, '$[0]')) as b, c is null as c from t")).toEqual([
        { a: "it's 😀 \\", b: 'é', c: 0 },
        { a: null, b: null, c: 1 },
      ])
    })

    it('give each row that is there a uuid of its own, and leave its time of update alone', async () => {
      const { db, schema } = await openSchema(
        env,
        "create table t (at datetime on update current_timestamp); insert into t values ('2020-01-01'), ('2020-01-01')",
      )
      await schema.addColumn('t', 'token', 'uuid', { default: sql`uuid()`, null: false })
      await insertDefaults(db, 't')
      expect(await db.query('select count(distinct token) as tokens, max(year(at)) as year from t')).toEqual([
        { tokens: 3, year: 2020 },
      ])
      expect((await schema.columns('t'))[1]).toMatchObject({ null: false, default: 'uuid()' })
    })
  })

  describe('NOT NULL', () => {
    it('is refused for a new column that would give the rows 0', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a int); insert into t values (1)')
      await expect(schema.addColumn('t', 'b', 'integer', { null: false })).rejects.toThrow(NotNullViolation)
      expect(await namesOf(db, 't')).toEqual(['a'])
    })

    it('is refused for a timestamp whose nulls would become the current time', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a timestamp null); insert into t values (null)')
      await expect(schema.changeColumnNull('t', 'a', false)).rejects.toThrow(NotNullViolation)
      await expect(schema.changeColumn('t', 'a', 'timestamp', { null: false })).rejects.toThrow(NotNullViolation)
      expect(await column(db, 'select a from t')).toEqual([null])
    })
  })

  it('removes the indexes and constraints of a column with it, and narrows none', async () => {
    const { db, schema } = await openSchema(env, 'create table teams (id bigint primary key)')
    await schema.createTable('t', (t) => {
      t.references('team', { foreignKey: true, index: false }).integer('a', 'b').checkConstraint('a < b')
      t.index(['team_id', 'a'], { unique: true }).index('b', { unique: true, where: 'a > 0' })
    })
    await schema.removeColumn('t', 'a')
    expect([await schema.indexes('t'), await schema.checkConstraints('t')]).toEqual([[], []])
    expect(await schema.foreignKeys('t')).toHaveLength(1)
    await schema.removeColumn('t', 'team_id')
    expect((await catalogOf(db)).tables.t).toMatchObject({ columns: { length: 2 }, indexes: [], foreignKeys: [] })
  })

  it('renames a column in the checks, conditions and generated columns that use it', async () => {
    const { db, schema } = await openSchema(env)
    await schema.createTable('t', (t) => {
      t.integer('a', 'b').checkConstraint('a > 0').index('b', { unique: true, where: 'a > 1' })
      t.virtual('twice', { type: 'integer', as: 'a * 2' }).virtual('next', {
        type: 'integer',
        as: 'a + 1',
        stored: true,
      })
    })
    const before = await catalogOf(db)
    const migrator = migratorOf(db, (m) => m.renameColumn('t', 'a', 'z'))
    await migrator.migrate()
    await db.query('insert into t (z, b) values (4, 1)')
    expect(await db.query('select twice, next from t')).toEqual([{ twice: 8, next: 5 }])
    expect(await schema.indexes('t')).toMatchObject([{ where: '`z` > 1' }])
    expect(await schema.checkConstraints('t')).toMatchObject([{ expression: '`z` > 0' }])
    await migrator.rollback()
    expect(await catalogOf(db)).toEqual(before)
  })

  describe('a view', () => {
    const SET_UP =
      'create table t (a int, b int); create view v as select x.a from t x; create view w as select * from v'

    it('keeps what it reads from being dropped or renamed', async () => {
      const { db, schema } = await openSchema(env, SET_UP)
      await expect(schema.removeColumn('t', 'a')).rejects.toThrow(/view "v" reads the column "a"/)
      await expect(schema.renameColumn('t', 'a', 'c')).rejects.toThrow(/view "v"/)
      await expect(schema.renameTable('t', 'u')).rejects.toThrow(/view "v"/)
      await expect(schema.dropTable('t')).rejects.toThrow(/view "v"/)
      await schema.removeColumn('t', 'b')
      expect(await db.query('select * from w')).toEqual([])
    })

    it('goes with its table in a cascade', async () => {
      const { db, schema } = await openSchema(env, SET_UP)
      await schema.dropTable('t', { force: 'cascade' })
      expect(await db.query('show tables')).toEqual([])
    })
  })

  it('alters an old table that holds zero dates, and keeps them', async () => {
    const { db, schema } = await openSchema(env)
    await migratorOf(db, (m) => {
      m.execute("set sql_mode = ''")
      m.execute("create table t (a int, at datetime not null default '0000-00-00 00:00:00')")
      m.execute('insert into t (a) values (1)')
    }).migrate()
    await schema.changeColumn('t', 'a', 'bigint')
    await schema.changeColumnComment('t', 'at', 'When')
    expect(await definitionOf(db, 't')).toContain("DEFAULT '0000-00-00 00:00:00' COMMENT 'When'")
    expect(await column(db, 'select cast(at as char) from t')).toEqual(['0000-00-00 00:00:00'])
  })
})
