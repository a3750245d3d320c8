import { engineOf, MigrationError, sql, TransactionError } from '@joinery/database'
import { onMysql, statementsOf } from '@joinery/testkit'
import { describe, expect, it, onTestFinished } from 'vitest'
import { loadSchema, Migrator, Schema } from '../src/index.ts'
import { catalogOf, column, failureOf, migratorOf } from './support.ts'

const statesOf = async (migrator) => (await migrator.status()).map(({ state }) => state).join()
const ran = (results) => results.map(({ version, direction }) => `${version} ${direction}`)
const bad = (m) => m.addColumn('nowhere', 'x', 'integer')

/** Each table's and view's definition, with its lines sorted, since an index that comes back comes last. */
async function definitionsOf(db) {
  const texts = {}
  for (const name of await column(db, 'show tables')) {
    const [, text] = Object.values((await db.query(sql`show create table ${sql.id(name)}`))[0])
    texts[name] = text
      .replace(/ AUTO_INCREMENT=\d+|,$/gm, '')
      .split('\n')
      .sort()
  }
  return texts
}

onMysql((env) => {
  async function open(options) {
    const db = await env.open(options)
    await db.query(`create table schema_migrations (version varchar(255) primary key);
      create table teams (id bigint auto_increment primary key);
      create table people (id bigint auto_increment primary key, name varchar(9) not null default 'x' comment 'c',
        nick varchar(9), age int, team_id bigint, boss_id bigint, key index_people_on_name (name desc, age),
        key index_people_on_age (age), constraint is_born check (age >= 0),
        constraint led foreign key (boss_id) references people (id) on delete cascade);
      insert into teams () values (); insert into people (name, nick, age) values ('Ana', 'an', 30)`)
    return db
  }
  const agesOf = (db) => column(db, 'select age from people order by id')

  describe('a migration that fails', () => {
    it('leaves no first half, and runs once it is mended', async () => {
      const db = await env.open()
      const first = (m) => m.createTable('pets', (t) => t.string('name', { index: true }))
      await expect(migratorOf(db, (m) => [first(m), bad(m)]).migrate()).rejects.toThrow(/nowhere.*were undone\.$/)
      expect(await column(db, 'show tables')).toEqual(['schema_migrations'])
      expect(ran(await migratorOf(db, (m) => [first(m), m.createTable('vets')]).migrate())).toEqual(['1 up'])
      expect(await column(db, 'show tables')).toEqual(['pets', 'schema_migrations', 'vets'])
    })

    it.each([
      [
        'new columns',
        (m) => [m.addColumn('people', 'a', 'text'), m.addColumn('people', 'b', 'integer', { default: 1 })],
      ],
      ['a reference', (m) => m.addReference('people', 'club', { foreignKey: { toTable: 'teams' } })],
      ['a join table', (m) => m.createJoinTable('people', 'teams', { constrained: true })],
      ['an index that a foreign key then leans on', (m) => m.addIndex('people', ['boss_id', 'age'])],
      ['a foreign key and its index', (m) => [m.addForeignKey('people', 'teams'), m.addIndex('people', 'team_id')]],
      ['a removed index', (m) => m.removeIndex('people', { name: 'index_people_on_name' })],
      ['a removed foreign key', (m) => m.removeForeignKey('people', { name: 'led' })],
      [
        'checks',
        (m) => [m.removeCheckConstraint('people', { name: 'is_born' }), m.addCheckConstraint('people', 'age < 200')],
      ],
      ['a default', (m) => [m.changeColumnDefault('people', 'name', 'y'), m.changeColumnDefault('people', 'age', 1)]],
      ['NOT NULL', (m) => [m.changeColumnNull('people', 'nick', false), m.changeColumnNull('people', 'name', true)]],
      ['comments', (m) => [m.changeColumnComment('people', 'name', null), m.changeTableComment('people', "it's")]],
      ['a renamed column that has an index and a check', (m) => m.renameColumn('people', 'age', 'years')],
      [
        'a renamed table',
        (m) => [m.renameTable('people', 'members'), m.renameIndex('members', 'index_people_on_name', 'by_name')],
      ],
      ['an enum', (m) => [m.createEnum('mood', ['sad']), m.addColumn('people', 'mood', 'enum', { enumType: 'mood' })]],
      [
        'a bulk change',
        (m) => m.changeTable('people', { bulk: true }, (t) => t.string('a', { index: true }).changeDefault('age', 2)),
      ],
      [
        'what it found there already',
        (m) => [
          m.createTable('teams', { ifNotExists: true }),
          m.addColumn('people', 'age', 'integer', { ifNotExists: true }),
        ],
      ],
      [
        'a script',
        (m) =>
          m.execute(
            'create view v as select 1 as n; alter table people add a int, add unique (nick); create index i on teams (id)',
          ),
      ],
      [
        'a trigger',
        (m) => m.execute('create trigger t before insert on people for each row begin set new.age = 1; end'),
      ],
      ['rows that it changed last', (m) => [m.createTable('pets'), m.execute('update people set age = 1')]],
      ['an UPDATE of no rows', (m) => [m.execute('update people set age = 1 where id = 0'), m.createTable('pets')]],
    ])('takes back %s', async (_, change) => {
      const db = await open()
      const before = await definitionsOf(db)
      const migrator = migratorOf(db, (m) => [change(m), bad(m)])
      await expect(migrator.migrate()).rejects.toThrow(/failed at addColumn\("nowhere".* Its changes were undone\.$/)
      expect(await definitionsOf(db)).toEqual(before)
      expect([await statesOf(migrator), await agesOf(db), await db.query('show triggers')]).toEqual(['down', [30], []])
    })

    it.each([
      ['a default', (m) => m.changeColumnDefault('t', 'a', 'y')],
      ['the comment of a generated column', (m) => m.changeColumnComment('t', 'g', 'Twice')],
      ['the new name of a column that a generated one reads', (m) => m.renameColumn('t', 'a', 'b')],
    ])('takes back %s, in a table with a collation of its own', async (_, change) => {
      const db = await env.open()
      await db.query(`create table t (a varchar(9) default 'x', g varchar(19) as (concat(a, a)) stored)
        collate utf8mb4_unicode_ci; insert into t () values ()`)
      const before = (await catalogOf(db)).tables.t
      await expect(migratorOf(db, (m) => [change(m), bad(m)]).migrate()).rejects.toThrow(/nowhere.*were undone\.$/)
      expect((await catalogOf(db)).tables.t).toEqual(before)
      expect(await db.query('select * from t')).toEqual([{ a: 'x', g: 'xx' }])
    })

    it.each([
      ['a removed column', (m) => m.removeColumn('people', 'nick', 'string'), 30],
      ['a changed character set', (m) => m.execute('alter table people modify nick varchar(9) charset latin1'), 30],
      ['a dropped table', (m) => m.dropTable('teams'), 30],
      [
        'a type so short that an index lost its length',
        (m) => [m.addIndex('people', 'nick', { length: 5 }), m.changeColumn('people', 'nick', 'string', { limit: 3 })],
        30,
      ],
      ['a changed type', (m) => m.changeColumn('people', 'age', 'float'), 30],
      ['an UPDATE', (m) => m.execute(sql`update people set age = age + 1 where ${new Date()} is not null`), 31],
      [
        'a column that SQL dropped and added',
        (m) => m.execute('alter table people drop nick, add nick varchar(9) after name'),
        30,
      ],
      [
        'an index that SQL hid',
        (m) =>
          m.execute(
            `alter table people alter index index_people_on_age ${env.server === 'mysql' ? 'invisible' : 'ignored'}`,
          ),
        30,
      ],
      ['a TRUNCATE', (m) => m.execute('truncate teams'), 30],
      ['code that wrote rows', (m, db) => m.upOnly(() => db.query('update people set age = age + 1')), 31],
    ])('keeps %s, says so, and goes on from there once mended', async (_, lossy, age) => {
      const db = await open()
      const withLast = (last) =>
        migratorOf(db, (m) => [m.createTable('pets'), lossy(m, db), m.addColumn('pets', 'a', 'text'), last(m)])
      const { message } = await failureOf(withLast(bad).migrate())
      expect(message).toMatch(
        /partly done, because MySQL cannot take back .* Done: createTable\("pets"\); .*migrate again/,
      )
      expect(await statesOf(withLast(bad))).toBe('partial')
      await expect(withLast(bad).rollback()).rejects.toThrow(/Cannot take back the migration 1_step/)

      const mended = withLast((m) => m.addColumn('pets', 'b', 'text'))
      const statements = await statementsOf(db, () => mended.migrate())
      expect(statements.filter((each) => /^(alter|create|drop|update|truncate)/i.test(each))).toHaveLength(1)
      expect([await statesOf(mended), await agesOf(db)]).toEqual(['up', [age]])
      expect(await column(db, 'show tables')).not.toContain('joinery_journal')
    })

    it('does not go on if the steps that are done have changed, and says how to start afresh', async () => {
      const db = await open()
      const remove = (name, options) => (m) => m.removeColumn('people', name, 'string', options)
      await failureOf(migratorOf(db, (m) => [remove('nick')(m), bad(m)]).migrate())
      for (const other of [remove('name'), () => {}]) {
        await expect(migratorOf(db, other).migrate()).rejects.toThrow(
          /removeColumn\("people", "nick".* is changed or gone/,
        )
      }
      const repeatable = migratorOf(db, remove('nick', { ifExists: true }))
      const { message } = await failureOf(repeatable.migrate())
      expect(await column(db, 'select name from people')).toEqual(['Ana'])
      await db.query(/`(delete .*?)`/.exec(message)[1])
      expect(ran(await repeatable.migrate())).toEqual(['1 up'])
    })

    it('lets no other migration run before it, and is listed when its file is gone', async () => {
      const db = await open()
      const migrations = { '2_b': { change: (m) => [m.dropTable('teams'), bad(m)] } }
      await failureOf(new Migrator(db, { migrations }).migrate())
      const early = { '1_a': { change: (m) => m.createTable('a') } }
      const both = new Migrator(db, { migrations: { ...early, ...migrations } })
      await expect(both.migrate({ only: 1 })).rejects.toThrow(/2_b is partly done, and must be dealt with first/)
      await expect(both.migrate()).rejects.toThrow(/2_b failed/)
      const without = new Migrator(db, { migrations: early })
      await expect(without.migrate()).rejects.toThrow(/002 is partly done.*restore its file/)
      expect(await statesOf(without)).toBe('down,partial')
    })

    it.each([
      ['a table', (s) => s.createTable('pets'), 'insert into pets () values ()', 'select id from pets'],
      [
        'a column',
        (s) => s.addColumn('people', 'n', 'integer', { default: 0 }),
        'update people set n = 1',
        'select n from people',
      ],
    ])('keeps %s that the app has written to meanwhile', async (_, add, write, read) => {
      const db = await open()
      const up = async (schema) => {
        await add(schema)
        await db.outsideTransaction(() => db.query(write))
        await bad(schema)
      }
      await expect(migratorOf(db, { up }).migrate()).rejects.toThrow(/would drop values that have been stored since/)
      await migratorOf(db, { up: add }).migrate()
      expect(await column(db, read)).toEqual([1])
    })

    it('goes on in the middle of a script, with its settings made again', async () => {
      const db = await open()
      const script = (table) => (m) =>
        m.execute(`set foreign_key_checks = 0; update people set age = age + 1; alter table teams add a int;
          alter table ${table} add b int; insert into people (boss_id, age) values (99, 1)`)
      await expect(migratorOf(db, script('nowhere')).migrate()).rejects.toThrow(/partly done/)
      await migratorOf(db, script('teams')).migrate()
      expect(await agesOf(db)).toEqual([31, 1])
    })

    it('does not go on without a variable that the earlier run had set', async () => {
      const db = await open()
      const script = (table) => (m) =>
        m.execute(
          `set @n = 5; alter table people drop nick; alter table ${table} add b int; update people set age = @n`,
        )
      await failureOf(migratorOf(db, script('nowhere')).migrate())
      await expect(migratorOf(db, script('teams')).migrate()).rejects.toThrow(/needs the variable @n/)
      expect(await agesOf(db)).toEqual([30])
    })

    it('resumes up after the commands that it had run, but not after rows that it wrote by itself', async () => {
      const db = await open()
      const up = (name, write, table) => async (schema) => {
        await schema.removeColumn('people', name)
        if (write) await db.query('update people set age = age + 1')
        await schema.createTable(`${name}s`)
        await schema.addColumn(table, name, 'text')
      }
      await failureOf(migratorOf(db, { up: up('nick', false, 'nowhere') }).migrate())
      const first = { up: up('nick', false, 'teams') }
      await expect(migratorOf(db, first, { up: up('team_id', true, 'nowhere') }).migrate()).rejects.toThrow(
        /2_step.*rows written by its code.*To start it afresh/,
      )
      const mended = migratorOf(db, first, { up: up('team_id', true, 'teams') })
      await expect(mended.migrate()).rejects.toThrow(/code cannot be resumed midway/)
      expect([await statesOf(mended), await agesOf(db)]).toEqual(['up,partial', [31]])
    })

    it('does not go on after a transaction that it could not undo, even if its code catches the error', async () => {
      const db = await open()
      const up = (schema) => schema.transaction((s) => s.dropTable('teams').then(() => bad(s))).catch(() => {})
      const migrator = migratorOf(db, { up })
      await expect(migrator.migrate()).rejects.toThrow(/nowhere.*partly done/)
      expect(await statesOf(migrator)).toBe('partial')
    })

    it('goes on from the failed step with transaction: false, or is taken back by a rollback', async () => {
      const db = await open()
      const withLast = (last) => migratorOf(db, { transaction: false, change: (m) => [m.createTable('a'), last(m)] })
      await expect(withLast(bad).migrate()).rejects.toThrow(/transaction: false.* Done: createTable\("a"\)/)
      expect(ran(await withLast(bad).rollback())).toEqual(['1 down'])
      expect(await column(db, 'show tables')).toEqual(['people', 'schema_migrations', 'teams'])
      await failureOf(withLast(bad).migrate())
      expect(ran(await withLast((m) => m.createTable('b')).migrate())).toEqual(['1 up'])
    })

    it.each([
      ['SQL', (m) => m.execute('insert into logs values (1), (1)')],
      ['code', (m, db) => m.upOnly(() => db.query('insert into logs values (1), (1)'))],
    ])('does not claim to have undone what %s wrote to a MyISAM table', async (_, write) => {
      const db = await open()
      await db.query('create table logs (n int primary key) engine MyISAM')
      const elsewhere = { up: () => db.query('update people set age = 1').then(() => db.query('nonsense')) }
      await expect(migratorOf(db, elsewhere).migrate()).rejects.toThrow(/Its changes were undone/)
      const migrator = migratorOf(db, (m) => write(m, db))
      await expect(migrator.migrate()).rejects.toThrow(/partly done/)
      expect([await statesOf(migrator), await agesOf(db)]).toEqual(['partial', [30]])
    })

    it('goes on after the combined statement of a bulk change, but not from between its conversions', async () => {
      const db = await open()
      const bulk = (block) => migratorOf(db, (m) => m.changeTable('people', { bulk: true }, block))
      await expect(bulk((t) => t.remove('nick').string('a').index('b')).migrate()).rejects.toThrow(/partly done/)
      await bulk((t) => t.remove('nick').string('a').index('a')).migrate()
      await db.query('delete from schema_migrations')
      const converting = bulk((t) => t.change('age', 'bigint', { using: 'age * 2' }).string('name'))
      await expect(converting.migrate()).rejects.toThrow(/partly done.*To start it afresh/)
      await expect(converting.migrate()).rejects.toThrow(/stopped between two statements/)
      expect(await agesOf(db)).toEqual([60])
    })

    it("runs a script's own transaction with transaction: false, and refuses it otherwise", async () => {
      const db = await open()
      const change = (m) => m.execute('begin; update people set age = age + 1; commit')
      await expect(migratorOf(db, change).migrate()).rejects.toThrow(/cannot begin or end a transaction.*undone/)
      await migratorOf(db, { transaction: false, change }).migrate()
      expect(await agesOf(db)).toEqual([31])
    })

    it('is refused before its first step if the server cannot do a later one', async () => {
      const db = await open()
      const migrator = migratorOf(db, (m) => [
        m.dropTable('teams'),
        m.addColumn('people', 'tags', 'text', { array: true }),
      ])
      await expect(migrator.migrate()).rejects.toThrow(/failed at addColumn\("people", "tags".*Nothing was changed/)
      expect(await column(db, 'show tables')).toEqual(['people', 'schema_migrations', 'teams'])
    })
  })

  describe('a rollback that fails', () => {
    it('is undone where that loses nothing', async () => {
      const db = await open()
      const migrator = migratorOf(db, (m) => [m.reversible({ down: bad }), m.addIndex('people', 'nick')])
      await migrator.migrate()
      const before = await definitionsOf(db)
      await expect(migrator.rollback()).rejects.toThrow(/rollback of 1_step failed.*Its changes were undone/)
      expect([await definitionsOf(db), await statesOf(migrator)]).toEqual([before, 'up'])
    })

    it('is partial otherwise, stops migrate, and goes on from there', async () => {
      const db = await open()
      const withDown = (down) => migratorOf(db, (m) => [m.reversible({ down }), m.createTable('pets')])
      await withDown(bad).migrate()
      await expect(withDown(bad).rollback()).rejects.toThrow(/partly done.*roll back again/)
      expect(await statesOf(withDown(bad))).toBe('partial')
      await expect(withDown(bad).migrate()).rejects.toThrow(/Cannot take back the rollback of 1_step/)
      expect(ran(await withDown(() => {}).redo())).toEqual(['1 down', '1 up'])
    })
  })

  it('rolls back an index that a foreign key has come to lean on', async () => {
    const db = await open()
    const before = await definitionsOf(db)
    const migrator = migratorOf(db, (m) => m.addIndex('people', 'boss_id'))
    await migrator.migrate()
    await migrator.rollback()
    expect(await definitionsOf(db)).toEqual(before)
  })

  it('takes back a lone command, and says what is left where it cannot', async () => {
    const db = await open()
    const before = await definitionsOf(db)
    const schema = new Schema(db)
    await failureOf(schema.changeTable('people', (t) => t.string('a').index('a').index('b')))
    expect(await definitionsOf(db)).toEqual(before)
    await expect(schema.changeTable('people', (t) => t.remove('nick').index('b'))).rejects.toThrow(/partly done/)
    const writing = (s) => db.query('update people set age = 1').then(() => s.createTable('a').then(() => bad(s)))
    await expect(schema.transaction(writing)).rejects.toThrow(/partly done.*rows written by its code/)
  })

  it('leaves nothing of a schema that fails to load', async () => {
    const db = await env.open()
    const change = (m) => [
      m.createTable('a'),
      m.createTable('b', (t) => t.references('a', { foreignKey: { toTable: 'a' } })),
      bad(m),
    ]
    await expect(loadSchema(db, { migration: { change }, versions: ['1'] })).rejects.toThrow(/Nothing was changed/)
    expect(await column(db, 'show tables')).toEqual([])
  })

  it("never commits a user's own transaction, around a migration or inside one", async () => {
    const db = await open()
    const write = () => db.query('update people set age = 1')
    const around = db.transaction(() => write().then(() => migratorOf(db, (m) => m.createTable('a')).migrate()))
    await expect(around).rejects.toThrow(TransactionError)
    const up = (schema) => db.transaction(() => write().then(() => schema.createTable('a')))
    const error = await failureOf(migratorOf(db, { up }).migrate())
    expect([error, error.cause]).toEqual([expect.any(MigrationError), expect.any(TransactionError)])
    expect(await agesOf(db)).toEqual([30])
  })

  describe('behind an open reader', () => {
    async function blocked(migration) {
      const db = await open()
      const reader = await engineOf(db).begin({})
      onTestFinished(() => reader.rollback())
      const [id] = await engineOf(db).within(reader.session, () => column(db, 'select connection_id() from people'))
      let done
      const wait = await new Promise((resolve) => {
        const onProgress = (event) => event.type === 'waiting' && resolve(event)
        done = new Migrator(db, { migrations: { '1_step': migration }, onProgress }).migrate()
        done.catch(resolve)
      })
      return { db, reader, id, done, wait }
    }

    it.each([
      ['a command', { change: (m) => m.addColumn('people', 'a', 'string') }],
      ['SQL', { up: (s) => s.execute('alter table people add a text') }],
    ])('%s lets other readers through, and says for whom it waits', async (_, migration) => {
      const { db, reader, id, done, wait } = await blocked(migration)
      expect(wait).toMatchObject({ lock: 'a lock on people', holder: expect.stringContaining(`connection ${id} (`) })
      expect(await agesOf(db)).toEqual([30])
      await reader.rollback()
      await done
      expect(await column(db, 'select a from people')).toEqual([null])
    })

    it("a migration gives up at the user's own lock_wait_timeout", async () => {
      const change = (m) => [m.execute('set lock_wait_timeout = 1'), m.addColumn('people', 'a', 'string')]
      const { wait, id } = await blocked({ change })
      expect(wait.message).toMatch(new RegExp(`Waited 1 s for a lock on people, in use by connection ${id} .*undone`))
    })
  })
})
