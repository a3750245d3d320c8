import { CheckViolation, sql } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { changesDuring, definitionOf, openSchema } from './mysql-support.ts'
import { catalogOf, column, insertDefaults, migratorOf } from './support.ts'

onMysql((env) => {
  describe('restating a column', () => {
    it.each([
      ["varchar(9) not null default 'x' comment 'c'", 'string', { limit: 20 }, 'varchar(9)', 'varchar(20)'],
      ["varchar(9) character set latin1 collate latin1_bin default 'é'", 'string', {}, 'varchar(9)', 'varchar(255)'],
      ['int unsigned auto_increment primary key', 'bigint', {}, /int(\(10\))?/, /bigint(\(20\))?/],
      ['int invisible default -1 check (v < 9)', 'bigint', {}, /int(\(11\))?/, /bigint(\(20\))?/],
      ['int as (n * 2) stored', 'bigint', {}, /int(\(11\))?/, /bigint(\(20\))?/],
      [
        'datetime default now() on update now()',
        'datetime',
        {},
        /(datetime|current_timestamp)(\(\))?/gi,
        /(datetime|current_timestamp)\(6\)/gi,
      ],
    ])('changes only the type of %s', async (definition, type, options, from, to) => {
      const { db, schema } = await openSchema(env, `create table t (v ${definition}, n double)`)
      const before = await definitionOf(db, 't')
      expect(await changesDuring(db, () => schema.changeColumn('t', 'v', type, options))).toHaveLength(1)
      const after = await definitionOf(db, 't')
      expect(after).not.toBe(before)
      expect(after.replace(to, '…')).toBe(before.replace(from, '…'))
    })

    it('keeps the emoji and bytes that the server prints as question marks', async () => {
      const { db, schema } = await openSchema(
        env,
        `create table t (a varchar(9) default '😀?', b varbinary(4) not null default x'00ff27', c text default ('😀'),
          d enum('why?', '😀') collate utf8mb4_bin default '😀', e set('😀', 'b') collate utf8mb4_bin default '😀,b')`,
      )
      await insertDefaults(db, 't')
      for (const name of 'abcde') await schema.changeColumnComment('t', name, 'Restated')
      await insertDefaults(db, 't')
      const row = { a: '😀?', b: Buffer.from([0, 255, 39]), c: '😀', d: '😀', e: '😀,b' }
      expect(await db.query('select * from t')).toEqual([row, row])
    })

    it('keeps the text of expressions on columns of other character sets', async () => {
      const { db, schema } = await openSchema(
        env,
        `create table t (a varchar(9) charset latin1 default 'é', r varchar(9) charset cp1251, u varchar(9) charset utf16 default 'a',
          g varchar(19) as (concat(a, 'é''€\\n')) stored, h varchar(19) charset utf16 as (concat(u, 'b')) stored,
          constraint k check (r <> 'ж'), constraint l check (a <> _latin1'x' collate latin1_bin));
        insert into t () values (); alter table t force`,
      )
      await schema.changeColumnComment('t', 'g', 'Restated')
      for (const name of 'aru') await schema.renameColumn('t', name, `${name}2`)
      await db.query("insert into t (a2, r2) values ('é', '?')")
      const row = { g: "éé'€\n", h: 'ab' }
      expect(await db.query('select g, h from t')).toEqual([row, row])
      await expect(db.query("insert into t (r2) values ('ж')")).rejects.toThrow(CheckViolation)
    })

    it('keeps the default of an invisible column', async () => {
      const { db, schema } = await openSchema(env, "create table t (n int, v varbinary(2) default x'ff00' invisible)")
      await schema.changeColumnNull('t', 'v', false)
      await insertDefaults(db, 't')
      expect(await column(db, 'select hex(v) from t')).toEqual(['FF00'])
    })

    it('keeps it compressed, while its type can be', async () => {
      env.skipOnMysql('no column can be compressed', 'mysql')
      const { db, schema } = await openSchema(env, 'create table t (a text compressed, b varchar(9) compressed)')
      await schema.changeColumn('t', 'a', 'text', { size: 'long' })
      await schema.changeColumn('t', 'b', 'integer')
      expect(await definitionOf(db, 't')).toMatch(/`a` longtext .*COMPRESSED.*\n.*`b` int\(11\) DEFAULT/)
    })

    it('keeps what it had on a connection that quotes names in another way', async () => {
      const { db } = await openSchema(env, "create table t (a int not null default 1 comment 'c')")
      await migratorOf(db, (m) => {
        m.execute("set sql_mode = concat(@@sql_mode, ',ANSI')")
        m.changeColumn('t', 'a', 'bigint')
      }).migrate()
      expect((await catalogOf(db)).tables.t.columns).toEqual([
        { name: 'a', type: 'bigint', nullable: false, default: '1', comment: 'c' },
      ])
    })

    it('drops an attribute when told to', async () => {
      const { db, schema } = await openSchema(env, "create table t (a int unsigned comment 'c', b text charset latin1)")
      await schema.changeColumn('t', 'a', 'integer', { unsigned: false, comment: null })
      await schema.changeColumn('t', 'b', 'text', { charset: null })
      expect((await catalogOf(db)).tables.t.columns).toEqual([
        { name: 'a', type: 'int', nullable: true },
        { name: 'b', type: 'text', nullable: true },
      ])
    })
  })

  describe('changing a type', () => {
    const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'
    const tableOf = (type, value) =>
      openSchema(env, `create table t (v ${type}); insert into t values (${value}), (null)`)
    const valuesOf = (db) => column(db, 'select cast(v as char) from t order by v is null')

    it.each([
      ['decimal(5,2)', '2.00', 'integer', {}, '2'],
      ['decimal(5,2)', '0.1', 'float', {}, '0.1'],
      ['varchar(9)', "' -7 '", 'integer', {}, '-7'],
      ['varchar(9)', "'0.1'", 'float', {}, '0.1'],
      ['varchar(9)', "'1e300'", 'float', {}, '1e300'],
      ['bit(1)', '1', 'boolean', {}, '1'],
      ['varchar(9)', "'1e2'", 'decimal', { precision: 6, scale: 2 }, '100.00'],
      ['varchar(30)', "'1999-12-31T23:59:59.5Z'", 'datetime', {}, '1999-12-31 23:59:59.500000'],
      ['varchar(9)', "'09:30'", 'time', {}, '09:30:00'],
      ['varchar(40)', `'${UUID.replaceAll('-', '').toUpperCase()}'`, 'uuid', {}, UUID],
      ['varchar(9)', "'[1]'", 'json', {}, '[1]'],
      ['json', "'12'", 'integer', {}, '12'],
      ["enum('20', '10')", "'10'", 'integer', {}, '10'],
      ['int', '1', "enum('2', '1')", {}, '1'],
      ['char(3)', "'12'", 'integer', {}, '12'],
      ['boolean', '1', 'string', {}, 'true'],
      ['boolean', '2', 'integer', {}, '2'],
      ['date', "'2026-12-21'", 'datetime', { precision: 0 }, '2026-12-21 00:00:00'],
      ['varchar(9) charset latin1', "'é'", 'string', { charset: 'utf8mb4' }, 'é'],
    ])('keeps the value of %s %s as %s', async (from, value, type, options, expected) => {
      const { db, schema } = await tableOf(from, value)
      await schema.changeColumn('t', 'v', type, options)
      expect(await valuesOf(db)).toEqual([expected, null])
    })

    it.each([
      ['decimal(5,2)', '2.5', 'integer', {}, '3'],
      ['double', '2.5', 'integer', {}, '2'],
      ['decimal(6,3)', '1.555', 'decimal', { precision: 5, scale: 2 }, '1.56'],
      ['varchar(9)', "'1.555'", 'decimal', { precision: 5, scale: 2 }, '1.56'],
      ['bigint', '9007199254740993', 'float', {}, '9.007199254740992e15'],
      ['varchar(20)', "'9007199254740993'", 'float', {}, '9.007199254740992e15'],
      ['varchar(9)', "'1.239'", 'float(5,2)', {}, '1.24'],
      ['int', '5', 'boolean', {}, '1'],
      ['bit(8)', '65', 'boolean', {}, '1'],
      ['datetime(6)', "'1999-12-31 23:59:59.5'", 'datetime', { precision: 0 }, '2000-01-01 00:00:00'],
      ['datetime(6)', "'1999-12-31 23:59:59.5'", 'date', {}, '1999-12-31'],
      ['datetime', "'1999-12-31 09:30:00'", 'time', {}, '09:30:00'],
      ['time(3)', "'09:30:00.26'", 'time', { precision: 1 }, '09:30:00.3'],
      ['varchar(9)', "'a '", 'char(3)', {}, 'a'],
    ])('rounds %s %s to %s only when asked to cast', async (from, value, type, options, expected) => {
      const { db, schema } = await tableOf(from, value)
      const before = await valuesOf(db)
      await expect(schema.changeColumn('t', 'v', type, options)).rejects.toThrow(/would change.*\{ castAs \}/)
      expect(await valuesOf(db)).toEqual(before)
      await schema.changeColumn('t', 'v', type, { ...options, castAs: type })
      expect(await valuesOf(db)).toEqual([expected, null])
    })

    it.each([
      ['varchar(9)', "'1.5'", 'integer', {}],
      ['varchar(9)', "'maybe'", 'boolean', {}],
      ['varchar(9)', "'12'", 'time', {}],
      ['varchar(20)', "'2026-02-31'", 'date', {}],
      ['varchar(20)', "'0000-00-00'", 'date', {}],
      ['varchar(9)', "'A'", "enum('a')", {}],
      ['varchar(9)', "'1'", "enum('a')", {}],
      ["enum('a', 'b')", "'b'", "enum('a')", {}],
      ['varchar(9)', "'ab  '", 'string', { limit: 2 }],
      ['varbinary(9)', "'ab  '", 'string', { limit: 2 }],
      ['varchar(9)', "'😀'", 'string', { charset: 'latin1' }],
      ['varchar(9)', "'{'", 'json', {}],
      ['blob', "x'ff'", 'text', {}],
      ['text', "repeat('x', 300)", 'text', { size: 'tiny' }],
      ['int', '-1', 'integer', { unsigned: true }],
      ['int', '300', 'integer', { limit: 1 }],
      ['int', '5', 'year', {}],
      ['int', '20261221', 'date', {}],
      ['datetime', "'2040-01-01'", 'timestamp', {}],
    ])('refuses to turn %s %s into %s, and changes nothing', async (from, value, type, options) => {
      const { db, schema } = await tableOf(from, value)
      const before = [await definitionOf(db, 't'), await valuesOf(db)]
      await expect(schema.changeColumn('t', 'v', type, { ...options, castAs: type })).rejects.toThrow(/"v"|'v'|`v`|\.v/)
      expect([await definitionOf(db, 't'), await valuesOf(db)]).toEqual(before)
    })

    it('refuses a cast by way of another kind of value', async () => {
      const { schema } = await tableOf('decimal(5,2)', '1.5')
      await expect(schema.changeColumn('t', 'v', 'string', { castAs: 'integer' })).rejects.toThrow(
        /cast to integer.*using/,
      )
    })

    it('refuses to round a default', async () => {
      const { schema } = await openSchema(env, 'create table t (v decimal(4,1) default 1.5)')
      await expect(schema.changeColumn('t', 'v', 'integer')).rejects.toThrow(/default of "v"/)
    })
  })

  describe('new values', () => {
    const SET_UP = `
      create table t (a int, v varchar(9) not null comment 'c', at datetime on update now(), primary key (v, a), unique key by_v (v),
        constraint filled check (length(v) > 0));
      insert into t values (1, 'four', '2020-01-01');
      create trigger counted before update on t for each row set new.a = new.a + 1`

    it("keep the column's place, indexes and checks, and fire no trigger", async () => {
      const { db, schema } = await openSchema(env, SET_UP)
      const before = await catalogOf(db)
      await schema.changeColumn('t', 'v', 'integer', { using: 'length(v)' })
      before.tables.t.columns[1].type = 'int'
      expect(await catalogOf(db)).toEqual(before)
      expect(await db.query('select a, v, year(at) as at from t')).toEqual([{ a: 1, v: 4, at: 2020 }])
    })

    it('leave the table as it was if they break a constraint', async () => {
      const { db, schema } = await openSchema(env, `${SET_UP}; insert into t (a, v) values (2, 'five')`)
      const before = await definitionOf(db, 't')
      await expect(schema.changeColumn('t', 'v', 'integer', { using: 'length(v)' })).rejects.toThrow(/by_v/)
      expect(await definitionOf(db, 't')).toBe(before)
    })

    it('are refused for a column that a foreign key uses', async () => {
      const { schema } = await openSchema(
        env,
        `${SET_UP}; create table u (v varchar(9), constraint fk foreign key (v) references t (v))`,
      )
      for (const table of ['t', 'u'])
        await expect(schema.changeColumn(table, 'v', 'string', { using: 'upper(v)' })).rejects.toThrow(
          /foreign key "fk"/,
        )
    })
  })

  it('takes back a wider type, a renamed enum value and a disabled index when the migration fails', async () => {
    const { db, schema } = await openSchema(env)
    await schema.createEnum('mood', ['sad', 'ok'])
    await schema.createTable('t', (t) =>
      t.integer('n', { index: true }).enum('a', 'b', { enumType: 'mood', default: 'sad' }),
    )
    await db.query("insert into t (n, b) values (1, 'ok')")
    const state = async () => [await definitionOf(db, 't'), await schema.enums(), await db.query('select * from t')]
    const before = await state()
    const migrator = migratorOf(db, (m) => {
      m.changeColumn('t', 'n', 'bigint')
      m.renameEnumValue('mood', { from: 'sad', to: 'blue' })
      m.renameEnum('mood', 'feeling')
      m.addEnumValue('feeling', 'glad', { before: 'ok' })
      m.disableIndex('t', 'index_t_on_n')
      m.dropTable('absent')
    })
    await expect(migrator.migrate()).rejects.toThrow(/were undone/)
    expect(await state()).toEqual(before)
  })

  describe('an enum', () => {
    it("keeps its name beside the column's comment, through each change of the column", async () => {
      const { db, schema } = await openSchema(env)
      await schema.createEnum('mood', ['ok', 'OK', '😀', 'a\\b'])
      await schema.createTable('t', (t) =>
        t.enum('a', { enumType: 'mood', comment: 'How', default: '😀', index: true }),
      )
      await db.query(sql`insert into t (a) values ('OK'), (default), (${'a\\b'})`)
      const migrator = migratorOf(db, (m) => {
        m.renameColumn('t', 'a', 'b')
        m.renameTable('t', 'u')
        m.changeColumnNull('u', 'b', false)
        m.renameEnum('mood', 'feeling')
        m.renameEnumValue('feeling', { from: '😀', to: '1' })
      })
      await migrator.migrate()
      const type = { name: 'feeling', values: ['ok', 'OK', '1', 'a\\b'] }
      expect((await schema.columns('u'))[1]).toMatchObject({ comment: 'How', enum: type, default: "'1'" })
      expect(await column(db, 'select b from u order by id')).toEqual(['OK', '1', 'a\\b'])
      await migrator.rollback()
      expect(await column(db, 'select a from t order by id')).toEqual(['OK', '😀', 'a\\b'])
    })
  })
})
