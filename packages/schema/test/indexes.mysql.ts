import { InvalidForeignKey, RecordNotUnique } from '@joinery/database'
import { onMysql } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { changesDuring, definitionOf, openSchema } from './mysql-support.ts'
import { catalogOf, migratorOf } from './support.ts'

onMysql((env) => {
  const TABLES = 'create table teams (id bigint primary key); create table people (team_id bigint, age int)'

  describe('an index', () => {
    it('takes a length, a type and an algorithm', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a text, b varchar(20), c point not null)')
      const statements = await changesDuring(db, async () => {
        await schema.addIndex('t', ['a', 'b'], { length: { a: 10 }, order: { b: 'desc' }, algorithm: 'concurrently' })
        await schema.addIndex('t', 'a', { type: 'fulltext', algorithm: 'copy' })
        await schema.addIndex('t', 'c', { type: 'spatial' })
      })
      expect(statements).toEqual([
        expect.stringMatching(/LOCK = NONE$/),
        expect.stringMatching(/ALGORITHM = COPY$/),
        expect.stringContaining('SPATIAL'),
      ])
      expect(await schema.indexes('t')).toMatchObject([
        { columns: ['a'], type: 'fulltext' },
        { columns: ['a', 'b'], type: undefined, length: { a: 10 }, order: { b: 'desc' } },
        { columns: ['c'], type: 'spatial' },
      ])
      await expect(schema.addIndex('t', 'b', { length: { c: 1 } })).rejects.toThrow(/"length" names "c"/)
    })

    it('is hidden from queries by disableIndex, until the rollback', async () => {
      const { db, schema } = await openSchema(env, 'create table t (a int, key by_a (a))')
      const migrator = migratorOf(db, (m) => m.changeTable('t', (t) => t.disableIndex('by_a')))
      await migrator.migrate()
      await expect(db.query('select * from t force index (by_a)')).rejects.toThrow(/by_a/)
      expect(await schema.indexes('t')).toMatchObject([{ enabled: false }])
      await migrator.rollback()
      expect(await db.query('select * from t force index (by_a)')).toEqual([])
    })

    it('that is too long points to length, and is never cut to a prefix', async () => {
      const { db, schema } = await openSchema(
        env,
        'create table t (a varchar(769), b text, c varchar(768), d varchar(3000) charset latin1)',
      )
      await schema.addIndex('t', 'c')
      await schema.addIndex('t', 'd')
      const before = await catalogOf(db)
      for (const change of [
        () => schema.addIndex('t', 'a'),
        () => schema.addIndex('t', 'b', { unique: true }),
        () => schema.addUniqueConstraint('t', 'a'),
        () => schema.changeColumn('t', 'c', 'text'),
        () => schema.createTable('u', (t) => t.string('a', { limit: 769, index: true })),
      ])
        await expect(change()).rejects.toThrow(/too long.*\{ length \}/)
      expect(await catalogOf(db)).toEqual(before)
    })

    it('with a condition keeps only those rows unique', async () => {
      const { db, schema } = await openSchema(env, 'create table t (email varchar(20), gone date)')
      const before = await definitionOf(db, 't')
      await schema.addIndex('t', 'email', { unique: true, where: 'gone is null' })
      await db.query("insert into t values ('a', '2020-01-01'), ('a', '2020-01-01'), ('a', null)")
      await expect(db.query("insert into t values ('a', null)")).rejects.toThrow(RecordNotUnique)
      expect((await schema.columns('t')).map(({ name }) => name)).toEqual(['email', 'gone'])
      await schema.removeIndex('t', 'email')
      expect(await definitionOf(db, 't')).toBe(before)
    })
  })

  describe('the index that a foreign key needs', () => {
    it.each([
      ['a command', (schema) => schema.addForeignKey('people', 'teams')],
      [
        'SQL',
        (schema) => schema.execute('alter table people add constraint own foreign key (team_id) references teams (id)'),
      ],
      [
        'SQL, with no name',
        (schema) => schema.execute('alter table people add foreign key (team_id) references teams (id)'),
      ],
    ])('is back after another is rolled back, for a key made by %s', async (_, addKey) => {
      const { db, schema } = await openSchema(env, TABLES)
      await addKey(schema)
      const before = await definitionOf(db, 'people')
      const migrator = migratorOf(db, (m) => m.addIndex('people', 'team_id'))
      await migrator.migrate()
      await migrator.rollback()
      expect(await definitionOf(db, 'people')).toBe(before)
    })

    it('is not listed, and goes with the last key that needs it', async () => {
      const { db, schema } = await openSchema(env, TABLES)
      const before = await definitionOf(db, 'people')
      for (const name of ['a', 'b']) await schema.addForeignKey('people', 'teams', { name })
      await schema.removeForeignKey('people', { name: 'a' })
      expect(await schema.indexes('people')).toEqual([])
      await schema.removeForeignKey('people', { name: 'b' })
      expect(await definitionOf(db, 'people')).toBe(before)
    })

    it('is told from an index that was given the same name', async () => {
      const { db, schema } = await openSchema(env, TABLES)
      const before = await definitionOf(db, 'people')
      const migrator = migratorOf(db, (m) => {
        m.addIndex('people', 'team_id', { name: 'team' })
        m.addForeignKey('people', 'teams', { name: 'team' })
      })
      await migrator.migrate()
      expect(await schema.indexExists('people', 'team_id')).toBe(true)
      await migrator.rollback()
      expect(await definitionOf(db, 'people')).toBe(before)
    })
  })

  describe('a foreign key', () => {
    it("gives a reference its target's size, sign and collation", async () => {
      const { db, schema } = await openSchema(
        env,
        'create table users (id int unsigned primary key); create table tags (slug varchar(9) primary key, id int) charset latin1',
      )
      await schema.createTable('posts', { id: { type: 'integer', limit: 2 } }, (t) => {
        t.references('user', { foreignKey: true }).references('post', { foreignKey: true })
      })
      await schema.addReference('posts', 'editor', { foreignKey: { toTable: 'users' } })
      await schema.createJoinTable('users', 'tags', { constrained: true })
      const { posts, tags_users } = (await catalogOf(db)).tables
      expect(posts.columns.map(({ type }) => type)).toEqual(['smallint', 'int unsigned', 'smallint', 'int unsigned'])
      expect(tags_users.columns).toMatchObject([
        { type: 'int unsigned' },
        { type: 'varchar(9)', collation: 'latin1_swedish_ci' },
      ])
    })

    it('says what it needs of a column of another size', async () => {
      const { schema } = await openSchema(env, TABLES)
      await expect(schema.addForeignKey('people', 'teams', { column: 'age' })).rejects.toThrow(
        /size, sign and collation/,
      )
    })

    it('gets a short name on a table with the longest', async () => {
      const { schema } = await openSchema(env, TABLES)
      const table = 'x'.repeat(64)
      await schema.createTable(table, (t) => t.references('team', { foreignKey: true }).bigint('rival_id'))
      await schema.addForeignKey(table, 'teams', { column: 'rival_id' })
      const name = expect.stringMatching(/^fk_rails_\w{10}$/)
      expect(await schema.foreignKeys(table)).toMatchObject([{ name }, { name }])
    })

    it('and a check get other names where a renamed table has kept theirs', async () => {
      const { schema } = await openSchema(env, TABLES)
      const create = () =>
        schema.createTable('pets', (t) =>
          t.references('team', { foreignKey: true }).integer('n').checkConstraint('n > 0'),
        )
      await create()
      await schema.renameTable('pets', 'old_pets')
      await create()
      await schema.addCheckConstraint('pets', 'n > 0', { ifNotExists: true })
      await schema.removeForeignKey('pets', 'teams')
      await schema.removeCheckConstraint('pets', 'n > 0')
      expect([await schema.foreignKeys('pets'), await schema.checkConstraints('pets')]).toEqual([[], []])
      expect(await schema.foreignKeys('old_pets')).toHaveLength(1)
    })

    it('that is not validated spares old rows, and binds new ones', async () => {
      const { db, schema } = await openSchema(env, `${TABLES}; insert into people (team_id) values (9)`)
      await schema.addForeignKey('people', 'teams', { validate: false })
      await expect(db.query('insert into people (team_id) values (8)')).rejects.toThrow(InvalidForeignKey)
      await expect(schema.validateForeignKey('people', 'teams')).rejects.toThrow(InvalidForeignKey)
    })

    it('keeps its target from being dropped, except along with its own table', async () => {
      const { schema } = await openSchema(env, `${TABLES}; create table spare (a int)`)
      await schema.addForeignKey('people', 'teams')
      await expect(schema.dropTable('spare', 'teams')).rejects.toThrow(/foreign key "fk_rails_\w+" of "people"/)
      await schema.dropTable('teams', 'people')
      expect(await schema.tables()).toEqual(['spare'])
    })

    it('is refused in a table that would ignore it', async () => {
      const { schema } = await openSchema(env, `${TABLES} engine = MyISAM`)
      await expect(schema.addForeignKey('people', 'teams')).rejects.toThrow(/MyISAM, which ignores foreign keys/)
    })
  })
})
