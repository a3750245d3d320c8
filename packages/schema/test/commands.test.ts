import { CheckViolation, engineOf, InvalidArgument, InvalidForeignKey, RecordNotUnique, sql } from '@joinery/database'
import { eachDatabase, postgres } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { Schema } from '../src/index.ts'
import { catalogOf, column, failureOf, insertDefaults, migratorOf, quickDatabases } from './support.ts'

const names = (items) => items.map((item) => item.name)

eachDatabase((env) => {
  const onMysql = env.dialect === 'mysql'
  const quick = quickDatabases(env)
  async function open() {
    const db = await quick()
    const schema = new Schema(db)
    await schema.createTable('teams', (t) => t.string('name'))
    await schema.createTable('people', (t) => t.string('name').integer('age').bigint('team_id'))
    return { db, schema }
  }

  describe('Schema', () => {
    it('runs commands in call order when no await is written', async () => {
      const { schema } = await open()
      schema.createTable('pets')
      schema.addColumn('pets', 'name', 'string')
      schema.transaction(() => {
        schema.renameColumn('pets', 'name', 'nick')
        schema.addIndex('pets', 'nick')
      })
      expect(names(await schema.indexes('pets'))).toEqual(['index_pets_on_nick'])
    })

    it('hands a failure that nobody awaited to the next call, which it stops', async () => {
      const { schema } = await open()
      schema.addColumn('pepole', 'a', 'string')
      await expect(schema.dropTable('teams')).rejects.toThrow(
        'The table "pepole" does not exist. Did you mean "people"?',
      )
      expect(await schema.tables()).toEqual(['people', 'teams'])
    })

    it('makes each command all or nothing', async () => {
      const { db, schema } = await open()
      const before = await catalogOf(db)
      await expect(schema.addReference('people', 'club', { foreignKey: true })).rejects.toThrow(
        /"clubs" does not exist/,
      )
      await expect(schema.createTable('pets', (t) => t.index('nope'))).rejects.toThrow(/no column "nope"/)
      await expect(schema.changeTable('people', (t) => t.string('a').remove('b'))).rejects.toThrow(/no column "b"/)
      expect(await catalogOf(db)).toEqual(before)
    })

    it('describes columns, indexes and constraints alike on each database', async () => {
      const { schema } = await open()
      // MySQL has no arrays, defers nothing, and prints each column's name in backticks.
      const [array, deferrable] = onMysql ? [false, false] : [true, 'deferred']
      const [where, expression] = onMysql ? ['`at` is null', '`price` > 0'] : ['at IS NULL', 'id > 0']
      await schema.createTable('orders', (t) => {
        t.string('code', { limit: 8, null: false }).decimal('price', { precision: 8, scale: 2 }).datetime('at')
        t.string('tags', { array, limit: 5 }).virtual('twice', { type: 'decimal', as: 'price * 2', stored: true })
        t.references('team', {
          index: false,
          foreignKey: { name: 'fk', onDelete: 'cascade', onUpdate: 'nullify', deferrable },
        })
        t.index(['code', 'at'], { name: 'ix', unique: true, order: { at: 'desc' }, where: 'at IS NULL' })
        t.checkConstraint(expression, { name: 'ck' })
      })
      expect((await schema.columns('orders')).slice(0, 6)).toMatchObject([
        { name: 'id', primaryKey: true, autoIncrement: true, null: false },
        { name: 'code', type: 'string', limit: 8, null: false, default: null },
        { name: 'price', type: 'decimal', precision: 8, scale: 2, null: true },
        { name: 'at', type: 'datetime', precision: 6 },
        { name: 'tags', type: 'string', array, limit: 5 },
        { name: 'twice', as: expect.stringMatching(/price`? \* /), stored: true, default: null },
      ])
      expect(await schema.indexes('orders')).toMatchObject([
        { name: 'ix', columns: ['code', 'at'], unique: true, order: { at: 'desc' }, where, valid: true },
      ])
      expect(await schema.foreignKeys('orders')).toEqual([
        {
          name: 'fk',
          columns: ['team_id'],
          toTable: 'teams',
          toColumns: ['id'],
          onDelete: 'cascade',
          onUpdate: 'nullify',
          deferrable,
          validated: true,
        },
      ])
      expect(await schema.checkConstraints('orders')).toEqual([{ name: 'ck', expression, validated: true }])
      const answers = [
        schema.columnExists('orders', 'code', 'string', { limit: 8 }),
        schema.indexExists('orders', ['code', 'at'], { unique: true }),
        schema.indexExists('orders', { name: 'ix' }),
        schema.columnExists('orders', 'code', 'text'),
        schema.columnExists('nowhere', 'code'),
        schema.indexExists('orders', 'code'),
        schema.tableExists('nowhere'),
      ]
      expect(await Promise.all(answers)).toEqual([true, true, true, false, false, false, false])
    })

    it('sees what another connection changed', async () => {
      const { db, schema } = await open()
      expect(await schema.columnExists('people', 'city')).toBe(false)
      await new Schema(await env.open({ url: engineOf(db).settings.url })).addColumn('people', 'city', 'string')
      expect(await schema.columnExists('people', 'city')).toBe(true)
    })
  })

  describe('options', () => {
    it('force replaces a table, and ifNotExists keeps it', async () => {
      const { schema } = await open()
      await schema.createTable('teams', { ifNotExists: true }, (t) => t.string('name', { index: true }).string('other'))
      expect(names(await schema.columns('teams'))).toEqual(['id', 'name'])
      await schema.addForeignKey('people', 'teams')
      await schema.createTable('teams', { force: 'cascade' }, (t) => t.string('city'))
      expect(names(await schema.columns('teams'))).toEqual(['id', 'city'])
      expect(await schema.foreignKeys('people')).toEqual([])
      await schema.dropTable('teams', 'people', 'absent', { ifExists: true })
      expect(await schema.tables()).toEqual([])
    })

    it('a temporary table lasts for a migration, with or without a transaction', async () => {
      const db = await env.open()
      const up = (name) => async (schema) => {
        await schema.createTable(name, { temporary: true }, (t) => t.integer('n', { index: true }))
        await schema.execute(`insert into ${name} (n) values (1)`)
        await schema.createTable(`from_${name}`, { as: sql`select n + ${1} as n from ${sql.table(name)}` })
      }
      await migratorOf(db, { up: up('a') }, { up: up('b'), transaction: false }).migrate()
      expect(await new Schema(db).tables()).toEqual(['from_a', 'from_b', 'schema_migrations'])
      expect(await column(db, 'select n from from_b')).toEqual([2])
    })

    it('ifNotExists and ifExists make every command safe to repeat', async () => {
      const { db, schema } = await open()
      const empty = await catalogOf(db)
      const add = () =>
        schema.changeTable('people', (t) => {
          const options = { ifNotExists: true }
          t.string('city', { index: true, ...options }).references('boss', {
            foreignKey: { toTable: 'people' },
            ...options,
          })
          t.foreignKey('teams', options).checkConstraint('age > 0', options).timestamps(options)
        })
      const remove = () =>
        schema.changeTable('people', (t) => {
          const options = { ifExists: true }
          t.removeIndex('city', options).remove('city', options).removeReferences('boss', options)
          t.removeForeignKey('teams', options).removeCheckConstraint('age > 0', options).removeTimestamps(options)
        })
      await add()
      const full = await catalogOf(db)
      await add()
      expect(await catalogOf(db)).toEqual(full)
      await remove()
      await remove()
      expect(await catalogOf(db)).toEqual(empty)
    })

    it('validate: false spares old rows until they are validated, and binds new ones', async () => {
      env.skipOnMysql('a check cannot spare old rows')
      const { db, schema } = await open()
      await db.query('insert into people (age, team_id) values (-1, 9)')
      await migratorOf(db, (m) => {
        m.addCheckConstraint('people', 'age >= 0', { name: 'born', validate: false })
        m.addForeignKey('people', 'teams', { validate: false })
        m.changeColumnDefault('people', 'name', 'x')
      }).migrate()
      await expect(db.query('insert into people (age) values (-2)')).rejects.toThrow(CheckViolation)
      await expect(db.query('insert into people (team_id) values (8)')).rejects.toThrow(InvalidForeignKey)
      await expect(schema.validateCheckConstraint('people', { name: 'born' })).rejects.toThrow(CheckViolation)
      await expect(schema.validateForeignKey('people', 'teams')).rejects.toThrow(InvalidForeignKey)
      await db.query('delete from people')
      await schema.validateCheckConstraint('people', { expression: 'age >= 0' })
      await schema.validateForeignKey('people', { column: 'team_id' })
      expect(await schema.foreignKeys('people')).toMatchObject([{ validated: true }])
    })

    it('a deferred key waits for the commit', async () => {
      env.skipOnMysql('no constraint can be deferred')
      const { db, schema } = await open()
      await schema.addForeignKey('people', 'teams', { deferrable: 'deferred' })
      await db.transaction(() => db.query('insert into people (team_id) values (1); insert into teams (id) values (1)'))
      expect(await column(db, 'select team_id from people')).toEqual([1])
    })

    it('a foreign key can be composite', async () => {
      const { db, schema } = await open()
      await schema.createTable('carts', { primaryKey: ['shop', 'no'] }, (t) => t.integer('shop', 'no'))
      await schema.createTable('items', (t) => t.integer('cart_shop', 'cart_no'))
      await db.query('insert into items (cart_shop, cart_no) values (1, 2)')
      const add = () => schema.addForeignKey('items', 'carts', { primaryKey: ['shop', 'no'] })
      await expect(add()).rejects.toThrow(InvalidForeignKey)
      await db.query('insert into carts values (1, 2)')
      await add()
      expect(await schema.foreignKeys('items')).toMatchObject([
        { columns: ['cart_shop', 'cart_no'], toColumns: ['shop', 'no'] },
      ])
    })

    it('a default is stored as a model would store the value', async () => {
      const { db, schema } = await open()
      await schema.createTable('things', { id: 'uuid' }, (t) => {
        t.datetime('at', { default: '2026-12-21T10:30:00+01:00' }).boolean('on', { default: 'true' })
        t.bigint('big', { default: 9007199254740993n }).binary('bytes', { default: Buffer.from([0, 39]) })
        t.json('doc', { default: { from: 1, to: "it's" } }).integer('less', { default: sql`1 -${-2}` })
      })
      await insertDefaults(db, 'things')
      const [row] = await db.query(
        onMysql
          ? "select id, cast(at as char) as at, `on` + 0 as `on`, big, bytes, replace(doc, ' ', '') as doc, less from things"
          : 'select id, cast(at as text) as at, cast("on" as integer) as "on", big, bytes, cast(doc as text) as doc, less from things',
      )
      const version = onMysql ? 1 : 4
      expect(row).toEqual({
        id: expect.stringMatching(`^[\\da-f]{8}-[\\da-f]{4}-${version}[\\da-f]{3}-[89ab][\\da-f]{3}-[\\da-f]{12}$`),
        at: onMysql ? '2026-12-21 09:30:00.000000' : '2026-12-21 09:30:00',
        on: 1,
        big: 9007199254740993n,
        bytes: Buffer.from([0, 39]),
        doc: env.server === 'mysql' ? `{"to":"it's","from":1}` : `{"from":1,"to":"it's"}`,
        less: 3,
      })
      await expect(schema.addColumn('things', 'x', 'datetime', { default: 'now()' })).rejects.toThrow(/"x".*sql tag/)
    })

    it('changeColumn converts with using', async () => {
      const { db, schema } = await open()
      await db.query("insert into people (name) values ('four')")
      await schema.changeColumn('people', 'name', 'integer', { using: 'length(name)' })
      expect(await column(db, 'select name from people')).toEqual([4])
    })
  })

  it("takes MySQL's options, which change nothing on the other databases", async () => {
    const { db, schema } = await open()
    const build = async (table, own) => {
      await schema.createTable(table, own({ charset: 'latin1', collation: 'latin1_bin' }), (t) => {
        t.integer('n', own({ unsigned: true })).text('body', own({ size: 'long', charset: 'ascii' }))
      })
      await schema.addColumn(table, 'title', 'string', own({ first: true }))
      await schema.addIndex(table, 'title', { name: `${table}_a`, ...own({ length: 4, algorithm: 'inplace' }) })
      await schema.addIndex(table, 'title', { name: `${table}_b`, ...own({ type: 'fulltext', algorithm: 'copy' }) })
    }
    await build('plain', () => ({}))
    await build('tuned', (options) => options)
    await migratorOf(db, (m) => m.disableIndex('tuned', 'tuned_a')).migrate()
    const { plain, tuned } = (await catalogOf(db)).tables
    expect(JSON.stringify(tuned).replaceAll('tuned', 'plain') === JSON.stringify(plain)).toBe(!onMysql)
    await expect(schema.enableIndex('tuned', 'tuned_c')).rejects.toThrow(/no index named "tuned_c"/)
  })

  describe('join tables', () => {
    it('constrained gives a unique pair, the reverse index, and keys that cascade', async () => {
      const { db, schema } = await open()
      await schema.createJoinTable('teams', 'people', { constrained: true })
      await db.query(
        'insert into teams (id) values (1); insert into people (id) values (2); insert into people_teams values (1, 2)',
      )
      await expect(db.query('insert into people_teams values (1, 2)')).rejects.toThrow(RecordNotUnique)
      await expect(db.query('insert into people_teams values (1, 3)')).rejects.toThrow(InvalidForeignKey)
      expect(await schema.indexExists('people_teams', ['person_id', 'team_id'], { unique: false })).toBe(true)
      await db.query('delete from people')
      expect(await db.query('select * from people_teams')).toEqual([])
    })

    it('name their own columns, and take the type and name of a key that is no integer', async () => {
      const { schema } = await open()
      await schema.createTable('tags', { id: { type: 'string', limit: 9 }, primaryKey: 'slug' }, (t) => t.integer('id'))
      await schema.createTable('posts', { id: 'uuid' })
      await schema.createJoinTable('posts', 'tags', { constrained: true })
      await schema.createJoinTable('people', 'people', {
        tableName: 'friends',
        columns: ['person_id', 'friend_id'],
        constrained: true,
      })
      expect(await schema.columns('posts_tags')).toMatchObject([
        { type: 'uuid' },
        { type: 'string', limit: 9, null: false },
      ])
      expect((await schema.foreignKeys('posts_tags')).flatMap((key) => key.toColumns).sort()).toEqual(['id', 'slug'])
      expect((await schema.foreignKeys('friends')).map((key) => `${key.columns} ${key.toTable}`).sort()).toEqual([
        'friend_id people',
        'person_id people',
      ])
    })
  })

  describe('names', () => {
    it('are shortened as Rails shortens them, and follow a rename both ways', async () => {
      const { schema } = await open()
      const columns = ['organization_id', 'subscription_plan_id', 'created_at']
      await schema.createTable('account_memberships', (t) =>
        t
          .integer(...columns)
          .index(columns)
          .index(columns.slice(0, 2)),
      )
      const original = names(await schema.indexes('account_memberships'))
      expect(original).toContain('idx_on_organization_id_subscription_plan_id_created_a03ca6d6a2')
      await schema.renameTable('account_memberships', 'm')
      expect(names(await schema.indexes('m'))).toContain('index_m_on_organization_id_and_subscription_plan_id')
      await schema.renameTable('m', 'account_memberships')
      expect(names(await schema.indexes('account_memberships'))).toEqual(original)
    })

    it('of expression indexes are those of Rails', async () => {
      env.skipOnMysql('there are no expression indexes', 'mariadb')
      const { schema } = await open()
      await schema.addIndex('people', 'lower(name)')
      await schema.renameTable('people', 'folk')
      expect(names(await schema.indexes('folk'))).toEqual(['index_people_on_lower_name'])
      await schema.removeIndex('folk', 'lower(name)')
      expect(await schema.indexes('folk')).toEqual([])
    })

    it('of constraints are those of Rails', async () => {
      const { schema } = await open()
      await schema.createTable('orders')
      await schema.createTable('users', (t) => t.references('order', { foreignKey: true }))
      await schema.createTable('products', (t) => t.integer('price').checkConstraint('price > 0'))
      expect(names(await schema.foreignKeys('users'))).toEqual(['fk_rails_c1e9b98e31'])
      expect(names(await schema.checkConstraints('products'))).toEqual(['chk_rails_50b1a1153c'])
    })

    it('that are given and too long are refused', async () => {
      const { schema } = await open()
      await expect(schema.addIndex('people', 'name', { name: 'x'.repeat(65) })).rejects.toThrow(
        /index name .* too long/,
      )
      await expect(schema.renameTable('people', 'x'.repeat(65))).rejects.toThrow(InvalidArgument)
    })

    it('decide between two indexes on one column only in a rollback', async () => {
      const { db, schema } = await open()
      await schema.addIndex('people', 'name', { name: 'by_name' })
      const migrator = migratorOf(db, (m) => m.addIndex('people', 'name'))
      await migrator.migrate()
      await expect(schema.removeIndex('people', 'name')).rejects.toThrow(/by_name, index_people_on_name/)
      await migrator.rollback()
      expect(names(await schema.indexes('people'))).toEqual(['by_name'])
    })

    it.each([
      `it's "q"`,
      'a?b $1 $$',
      'x; drop table teams; --',
      'select',
      'back\\slash /*',
      'a `tick` #',
      'end */ x',
      onMysql ? "$& $' é" : "$& $' é😀",
    ])('defaults and comments stay text: %s', async (text) => {
      const { db, schema } = await open()
      const before = await catalogOf(db)
      const migrator = migratorOf(db, (m) => {
        m.createTable(text, { comment: text }, (t) =>
          t.string(text, { default: text, comment: text, index: true }).bigint('team_id'),
        )
        m.addForeignKey(text, 'teams', { name: text })
        m.addCheckConstraint(text, 'team_id > 0', { name: `${text}!` })
        m.addColumn(text, `${text}2`, 'text', { default: sql`${text}` })
        m.changeColumnNull(text, text, false, text)
        m.addIndex(text, [text, `${text}2`], { name: `${text}i`, comment: text, length: 20 })
        m.renameIndex(text, `${text}i`, `${text}j`)
        m.renameColumn(text, `${text}2`, `${text}3`)
      })
      await migrator.migrate()
      await insertDefaults(db, text)
      const [row] = await db.query(sql`select * from ${sql.id(text)}`)
      expect(row).toEqual({ id: 1, [text]: text, team_id: null, [`${text}3`]: text })
      expect((await schema.columns(text))[1].comment).toBe(env.dialect === 'sqlite' ? undefined : text)
      await migrator.rollback()
      expect(await catalogOf(db)).toEqual(before)
    })
  })
})

describe('postgres only', () => {
  it('builds an index with a method, an operator class, included columns and equal nulls', async () => {
    const schema = new Schema(await postgres.open())
    await schema.createTable('t', (t) => t.string('a', 'b').jsonb('c'))
    await schema.addIndex('t', 'a', {
      unique: true,
      include: 'b',
      nullsNotDistinct: true,
      opclass: 'text_pattern_ops',
      order: 'desc nulls last',
    })
    await schema.addIndex('t', 'c', {
      using: 'gin',
      opclass: { c: 'jsonb_path_ops' },
      comment: 'Search',
      algorithm: 'concurrently',
    })
    expect(await schema.indexes('t')).toMatchObject([
      {
        columns: ['a'],
        include: ['b'],
        nullsNotDistinct: true,
        opclass: { a: 'text_pattern_ops' },
        order: { a: 'desc nulls last' },
      },
      { using: 'gin', opclass: { c: 'jsonb_path_ops' }, comment: 'Search' },
    ])
  })

  it('makes a generated column that is not stored, from version 18 on', async () => {
    const db = await postgres.open()
    const schema = new Schema(db)
    const [{ server_version: version }] = await db.query('show server_version')
    const made = schema.createTable('t', (t) => t.string('a').virtual('b', { type: 'text', as: 'upper(a)' }))
    if (Number.parseInt(version, 10) < 18) return expect(made).rejects.toThrow('VIRTUAL')
    await made
    expect((await schema.columns('t'))[2]).toMatchObject({ as: expect.stringContaining('upper'), stored: false })
  })

  it('reaches a table in another schema, and leaves the schema out of names', async () => {
    const db = await postgres.open()
    const schema = new Schema(db)
    await db.query('create schema shop')
    await schema.createTable('shop.items', (t) => t.string('name', { index: true }))
    await schema.createTable('lines', (t) => t.references('item', { foreignKey: { toTable: 'shop.items' } }))
    await schema.renameTable('shop.items', 'shop.goods')
    expect(
      await column(db, "select relname from pg_class where relnamespace = 'shop'::regnamespace order by 1"),
    ).toEqual(['goods', 'goods_id_seq', 'goods_pkey', 'index_goods_on_name'])
    await schema.removeForeignKey('lines', 'shop.goods')
    expect(await schema.foreignKeys('lines')).toEqual([])
  })

  it('never takes a failed concurrent index for done', async () => {
    const db = await postgres.open()
    const schema = new Schema(db)
    await db.query('create table t (a int); insert into t values (1), (1)')
    const change = (m) => m.addIndex('t', 'a', { unique: true, algorithm: 'concurrently', ifNotExists: true })
    expect((await failureOf(migratorOf(db, change).migrate())).message).toMatch(/transaction: false/)
    const migrator = migratorOf(db, { transaction: false, change })
    expect((await failureOf(migrator.migrate())).cause).toBeInstanceOf(RecordNotUnique)
    expect(await schema.indexes('t')).toEqual([])

    // As a build that was cancelled, or another tool's, leaves it.
    await failureOf(db.query('create unique index concurrently index_t_on_a on t (a)'))
    expect(await schema.indexExists('t', 'a')).toBe(false)
    await db.query('delete from t')
    await migrator.migrate()
    expect(await schema.indexes('t')).toMatchObject([{ name: 'index_t_on_a', unique: true, valid: true }])
  })

  it('lets one migration use the enum value that the one before added', async () => {
    const db = await postgres.open()
    await migratorOf(
      db,
      (m) => m.execute("create type mood as enum ('ok')"),
      (m) => m.execute("alter type mood add value 'glad'"),
      (m) => m.createTable('days', (t) => t.column('mood', 'mood', { default: 'glad' })),
    ).migrate()
    expect(await column(db, 'insert into days default values returning mood')).toEqual(['glad'])
  })
})
