import { CheckViolation, InvalidArgument, RecordNotUnique } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { differences, readStructure, Schema } from '../src/index.ts'
import { POSTGRES_TYPES } from '../src/vocabulary/type-names.ts'
import { column, insertDefaults, migratorOf } from './support.ts'

eachDatabase((env) => {
  const onPostgres = env.dialect === 'postgres'
  const onMysql = env.dialect === 'mysql'
  async function open() {
    const db = await env.open()
    return { db, schema: new Schema(db) }
  }

  describe('an enum', () => {
    async function withMoods() {
      const { db, schema } = await open()
      await schema.createEnum('Mood', ['sad', "it's ok"])
      await schema.createTable('people', (t) => t.enum('mood', { enumType: 'Mood', default: 'sad' }))
      // MySQL has no arrays, so there the second column holds one value too.
      const several = onMysql ? { default: 'sad' } : { array: true, default: ['sad'] }
      await schema.addColumn('people', 'moods', 'enum', { enumType: 'Mood', ...several })
      await db.query("insert into people (mood) values ('sad'), ('it''s ok'), (null)")
      return { db, schema }
    }
    const list = (text) => (onMysql ? `'${text}'` : onPostgres ? `'{${text}}'` : `'["${text}"]'`)

    it('takes its own values only, in a list too', async () => {
      const { db, schema } = await withMoods()
      await expect(db.query("insert into people (mood) values ('livid')")).rejects.toThrow(onMysql ? /'mood'/ : /Mood/)
      await expect(db.query("insert into people (mood) values ('SAD')")).rejects.toThrow(/mood/i)
      await expect(db.query(`insert into people (moods) values (${list('livid')})`)).rejects.toThrow(
        onMysql ? /'moods'/ : /Mood/,
      )
      await expect(schema.changeColumnDefault('people', 'mood', 'livid')).rejects.toThrow(/no value "livid"/)
      await expect(schema.addColumn('people', 'x', 'enum', { enumType: 'Moods' })).rejects.toThrow(
        /Did you mean "Mood"/,
      )
      const type = { name: 'Mood', values: ['sad', "it's ok"] }
      expect((await schema.columns('people')).map((each) => each.enum)).toEqual([undefined, type, type])
      expect(await schema.columnExists('people', 'mood', 'enum', { enumType: 'Mood' })).toBe(true)
      expect([await schema.enums(), await schema.tables()]).toEqual([[type], ['people']])
      expect(await schema.checkConstraints('people')).toEqual([])
    })

    it('gains values in their places', async () => {
      const { db, schema } = await withMoods()
      await schema.addEnumValue('Mood', 'glad')
      await schema.addEnumValue('Mood', 'low', { before: 'sad' })
      await schema.addEnumValue('Mood', 'meh', { after: 'sad' })
      await schema.addEnumValue('Mood', 'meh', { ifNotExists: true })
      await expect(schema.addEnumValue('Mood', 'meh')).rejects.toThrow(/already has/)
      expect((await schema.enums())[0].values).toEqual(['low', 'sad', 'meh', "it's ok", 'glad'])
      await db.query(`insert into people (mood, moods) values ('glad', ${list('low')})`)
      expect(await column(db, 'select mood from people order by id')).toEqual(['sad', "it's ok", null, 'glad'])
    })

    it('has a value renamed in rows, lists and defaults, and back', async () => {
      const { db } = await withMoods()
      const before = await readStructure(db)
      const migrator = migratorOf(db, (m) => {
        m.renameEnum('Mood', { to: 'feeling' })
        m.renameEnumValue('feeling', { from: 'sad', to: 'blue' })
      })
      await migrator.migrate()
      await insertDefaults(db, 'people')
      expect(await column(db, 'select mood from people order by id')).toEqual(['blue', "it's ok", null, 'blue'])
      expect(await column(db, `select count(*) from people where moods = ${list('blue')}`)).toEqual([4])
      await migrator.rollback()
      expect(differences(before, await readStructure(db))).toEqual([])
    })

    it('never leaves an index on a value that was renamed', async () => {
      const { schema } = await withMoods()
      await schema.addIndex('people', 'id', { where: "mood = 'sad'", unique: onMysql })
      const renaming = schema.renameEnumValue('Mood', { from: 'sad', to: 'blue' })
      await (onPostgres ? renaming : expect(renaming).rejects.toThrow(/index "index_people_on_id" names the value/))
      const [[{ where }], [{ values }]] = [await schema.indexes('people'), await schema.enums()]
      expect(where).toContain(values[0])
    })

    it('is dropped only when no column uses it, and not made twice with other values', async () => {
      const { schema } = await withMoods()
      await schema.createEnum('Mood', ['sad', "it's ok"])
      await expect(schema.createEnum('Mood', ['sad'])).rejects.toThrow(/already exists/)
      await expect(schema.dropEnum('Mood')).rejects.toThrow(/mood.*people.*Drop or change/)
      await schema.removeColumns('people', 'mood', 'moods')
      await schema.dropEnum('Mood')
      await schema.dropEnum('Mood', { ifExists: true })
      expect(await schema.enums()).toEqual([])
    })

    it('is what a column of text can become, if its values fit', async () => {
      const { db, schema } = await open()
      await schema.createEnum('interval', ['weekly', 'monthly'])
      await schema.createTable('plans', (t) => t.string('every', { default: 'weekly' }))
      await db.query("insert into plans (every) values ('daily')")
      const change = () => schema.changeColumn('plans', 'every', 'enum', { enumType: 'interval' })
      await expect(change()).rejects.toThrow(/"daily"/)
      await db.query("update plans set every = 'monthly'")
      await change()
      await expect(db.query("insert into plans (every) values ('daily')")).rejects.toThrow(
        onMysql ? /'every'/ : /interval/,
      )
      await schema.changeColumn('plans', 'every', 'string')
      await db.query("insert into plans (every) values ('daily')")
      await insertDefaults(db, 'plans')
      expect(await column(db, 'select every from plans order by id')).toEqual(['monthly', 'daily', 'weekly'])
      await schema.dropEnum('interval')
    })
  })

  describe('a unique constraint', () => {
    it('has the name that Rails gives, and is found by its columns', async () => {
      const { db, schema } = await open()
      await schema.createTable('sections', (t) => t.integer('position', 'book').uniqueConstraint('position'))
      expect(await schema.uniqueConstraints('sections')).toEqual([
        { name: 'uniq_rails_1e07660b77', columns: ['position'], deferrable: false, nullsNotDistinct: false },
      ])
      const twice = () => db.query('insert into sections (position) values (1), (1)')
      await expect(twice()).rejects.toThrow(RecordNotUnique)
      await schema.addUniqueConstraint('sections', 'position', { ifNotExists: true })
      await expect(schema.removeUniqueConstraint('sections', 'book')).rejects.toThrow(/It has: uniq_rails_1e/)
      await schema.renameTable('sections', 'parts')
      await schema.changeTable('parts', (t) => t.removeUniqueConstraint('position'))
      await schema.renameTable('parts', 'sections')
      await twice()
      await expect(schema.addUniqueConstraint('sections', 'position')).rejects.toThrow(RecordNotUnique)
    })

    it('takes over a unique index', async () => {
      const { schema } = await open()
      await schema.createTable('sections', (t) => t.integer('a', { index: { unique: true, name: 'one' } }).index('id'))
      const attach = (usingIndex) => schema.addUniqueConstraint('sections', { usingIndex, name: 'own' })
      await expect(attach('index_sections_on_id')).rejects.toThrow(/cannot become a constraint/)
      await attach('one')
      expect(await schema.uniqueConstraints('sections')).toMatchObject([{ name: 'own', columns: ['a'] }])
      expect(await schema.indexExists('sections', { name: 'one' })).toBe(false)
    })
  })

  it('validateConstraint checks the old rows against a key or a check', async () => {
    const { db, schema } = await open()
    await schema.createTable('people', (t) => t.bigint('boss_id'))
    await db.query('insert into people (boss_id) values (-1)')
    await schema.addForeignKey('people', 'people', { column: 'boss_id', name: 'boss', validate: false })
    const addCheck = (expression) =>
      schema.addCheckConstraint('people', expression, { name: 'positive', validate: false })
    await expect(schema.validateConstraint('people', 'boss')).rejects.toMatchObject({ name: 'InvalidForeignKey' })
    if (onMysql) {
      await expect(addCheck('boss_id > 0')).rejects.toThrow(/cannot spare them/)
      await addCheck('boss_id <> 0')
      await schema.validateConstraint('people', 'positive')
    } else {
      await addCheck('boss_id > 0')
      await expect(schema.validateConstraint('people', 'positive')).rejects.toThrow(CheckViolation)
    }
    await expect(schema.validateConstraint('people', 'nope')).rejects.toThrow(/It has: boss \(boss_id\); positive/)
    await db.query('update people set boss_id = 1')
    await schema.validateConstraint('people', 'boss')
    expect(await schema.foreignKeys('people')).toMatchObject([{ validated: true }])
  })

  it('gives a join table a position, and a key its options with no type', async () => {
    const { schema } = await open()
    await schema.createTable('songs', { id: false }, (t) => t.primaryKey('no', { comment: 'Counts up' }).blob('audio'))
    await schema.createJoinTable('lists', 'songs', { position: true })
    expect(await schema.columns('songs')).toMatchObject([
      { name: 'no', autoIncrement: true, comment: env.dialect === 'sqlite' ? undefined : 'Counts up' },
      { type: 'binary' },
    ])
    expect((await schema.columns('lists_songs'))[2]).toMatchObject({ name: 'position', type: 'integer' })
  })

  if (onPostgres) {
    it('has a shorthand for each type of PostgreSQL', async () => {
      const { schema } = await open()
      for (const name of ['citext', 'hstore', 'ltree']) await schema.enableExtension(name)
      await schema.createTable('every', (t) => {
        for (const type of POSTGRES_TYPES) t[type](type)
      })
      await schema.changeTable('every', (t) => t.bitVarying('a', 'b', { limit: 4 }))
      const renamed = (await schema.columns('every')).slice(1).filter(({ name, sqlType }) => name !== sqlType)
      expect(renamed.map(({ sqlType }) => sqlType).join(', ')).toBe(
        'bigint, bit(1), bit varying, integer, timestamp with time zone, bit varying(4), bit varying(4)',
      )
    })

    it('an exclusion constraint has the name that Rails gives, and refuses rows that overlap', async () => {
      const { db, schema } = await open()
      const expression = 'daterange(start_date, end_date) WITH &&'
      const options = { using: 'gist', where: 'start_date IS NOT NULL', deferrable: 'immediate' }
      await schema.createTable('invoices', (t) =>
        t.date('start_date', 'end_date').exclusionConstraint(expression, options),
      )
      expect(await schema.exclusionConstraints('invoices')).toEqual([
        { name: 'excl_rails_74c9160f55', expression, ...options },
      ])
      const overlap = () => db.query("insert into invoices (start_date) values ('2026-01-01'), ('2026-02-01')")
      await expect(overlap()).rejects.toThrow(/exclusion constraint/)
      await schema.removeExclusionConstraint('invoices', expression)
      await overlap()
    })

    it('dropSchema takes rows, or what is outside, only by force', async () => {
      const { db, schema } = await open()
      await schema.createSchema('De pot')
      await schema.createEnum('De pot.size', ['big'])
      await schema.createTable('De pot.crates', (t) =>
        t.text('note', { index: true, default: 'x' }).checkConstraint('id > 0'),
      )
      await schema.createTable('orders', (t) => t.enum('size', { enumType: 'De pot.size' }))
      await db.query('create view "De pot".all_crates as select * from "De pot".crates')
      await expect(schema.dropSchema('De pot')).rejects.toThrow(/column size of table orders needs/)
      await schema.dropTable('orders')
      await db.query('insert into "De pot".crates default values')
      await expect(schema.dropSchema('De pot')).rejects.toThrow(/crates holds rows.*force/)
      await db.sandbox(async () => {
        await schema.createSchema('De pot', { force: true })
        expect(await schema.tableExists('De pot.crates')).toBe(false)
      })
      await db.query('delete from "De pot".crates')
      await schema.dropSchema('De pot')
      await schema.dropSchema('De pot', { ifExists: true })
      expect((await readStructure(db)).parts).toEqual([])
    })

    it('rolls back renames within a schema, and leaves namesakes in others alone', async () => {
      const { db, schema } = await open()
      await db.query("create schema depot; create table boxes (); create type depot.size as enum ('big')")
      await schema.createTable('depot.crates', (t) => t.string('label', { index: true }))
      const before = await readStructure(db)
      const migrator = migratorOf(db, (m) => {
        m.renameTable('depot.crates', 'boxes')
        m.renameEnum('depot.size', 'format')
      })
      await migrator.migrate()
      expect(await schema.indexExists('depot.boxes', { name: 'index_boxes_on_label' })).toBe(true)
      await migrator.rollback()
      expect(differences(before, await readStructure(db))).toEqual([])
    })
  }

  it.each(
    env.dialect !== 'sqlite'
      ? [[(s) => s.createVirtualTable('search', 'fts5', ['body']), /only SQLite/]]
      : [
          [(s) => s.addExclusionConstraint('people', 'id WITH ='), /SQLite has no exclusion/],
          [(s) => s.addUniqueConstraint('people', 'id', { deferrable: 'deferred' }), /SQLite cannot defer/],
          [(s) => s.createTable('a', (t) => t.uniqueConstraint('id', { nullsNotDistinct: true })), /nulls as equal/],
        ],
  )('refuses what only the other database can do: %s', async (change, message) => {
    const { schema } = await open()
    await schema.createTable('people')
    await expect(change(schema)).rejects.toThrow(InvalidArgument)
    await expect(change(schema)).rejects.toThrow(message)
  })
})
