import { sql } from '@joinery/database'
import { eachDatabase, statementsOf } from '@joinery/testkit'
import { beforeAll, describe, expect, it } from 'vitest'
import { adapterFor } from '../src/dialects/adapters.ts'
import { differences, findDrift, readLiveState, readStructure, verifyMigrations } from '../src/index.ts'
import { sourcesOfObject } from '../src/migrator/sources.ts'
import { createScratch } from './support.ts'

const people = (m) => {
  m.createEnum('mood', ['sad'])
  m.createTable('teams')
  m.createTable('people', (t) => {
    t.string('name', { null: false, default: 'guest', limit: 40, index: true })
    t.string('nick').enum('mood', { enumType: 'mood' })
    t.integer('age', 'score').bigint('team_id')
    t.decimal('price', { precision: 8, scale: 2 })
    t.datetime('seen_at')
    t.string('code', { limit: 5 })
    t.checkConstraint("code <> ''", { name: 'has_code' })
  })
}

eachDatabase((env) => {
  let scratch
  beforeAll(async () => {
    scratch = await createScratch(env)
    return () => scratch.release()
  })

  /** The verdicts on migrations that follow the one that creates `people`. */
  async function verdictsOn(...migrations) {
    const entries = [people, ...migrations].map((each, at) => [
      `${at + 1}_step`,
      typeof each === 'function' ? { change: each } : each,
    ])
    const verdicts = []
    for await (const verdict of verifyMigrations(scratch, sourcesOfObject(Object.fromEntries(entries))))
      verdicts.push(verdict)
    expect(verdicts[0]).toMatchObject({ warnings: [], afterRollback: [], afterRerun: [] })
    return verdicts.slice(1)
  }

  it.each([
    [
      'a down that forgets a default',
      {
        up: (s) => s.changeColumnDefault('people', 'name', 'x'),
        down: (s) => s.changeColumnDefault('people', 'name', null),
      },
      ["column people.name: default is none, but should be 'guest'"],
    ],
    [
      'a down that forgets an index',
      {
        up: (s) => s.removeColumn('people', 'name'),
        down: (s) => s.addColumn('people', 'name', 'string', { null: false, default: 'guest', limit: 40 }),
      },
      ['index index_people_on_name on people is missing'],
    ],
    [
      'a changeColumnNull that changed nothing',
      (m) => m.changeColumnNull('people', 'name', false),
      ['column people.name: null is allowed, but should be not allowed'],
    ],
    [
      'an ifNotExists that found its column',
      (m) => m.addColumn('people', 'age', 'integer', { ifNotExists: true }),
      ['column people.age is missing'],
    ],
    [
      'an ifNotExists that found its table',
      (m) => m.createTable('people', { ifNotExists: true }),
      ['table people is missing'],
    ],
    [
      'a removeIndex that forgets its options',
      { up: (s) => s.removeIndex('people', 'name'), down: (s) => s.addIndex('people', 'name', { unique: true }) },
      ['index index_people_on_name on people: definition is UNIQUE (name), but should be (name)'],
    ],
    [
      'a down that leaves a key and a view',
      {
        up: (s) => s.addForeignKey('people', 'teams').then(() => s.execute('create view v as select 1 as n')),
        down() {},
      },
      ['foreign key from people (team_id) to teams should not be there', 'view v should not be there'],
    ],
  ])('names the difference after %s, and goes on from the right schema', async (_, migration, expected) => {
    const [verdict, next] = await verdictsOn(migration, (m) => m.renameColumn('people', 'age', 'years'))
    expect(verdict.afterRollback.map((line) => line.replaceAll('`', ''))).toEqual(expected)
    expect(next).toMatchObject({ afterRollback: [], afterRerun: [] })
  })

  it('does not count the place of a column that comes back', async () => {
    expect(await verdictsOn((m) => m.removeColumn('people', 'nick', 'string'))).toMatchObject([
      { afterRollback: [], afterRerun: [] },
    ])
  })

  it('tells an irreversible migration from a broken rollback, and stops only where it cannot go on', async () => {
    const verdicts = await verdictsOn(
      (m) => m.removeColumn('people', 'nick'),
      { up: (s) => s.createTable('a'), down: (s) => s.dropTable('b') },
      (m) => m.addColumn('nowhere', 'n', 'integer'),
      (m) => m.createTable('unreached'),
    )
    expect(verdicts.map(({ irreversible, failure }) => irreversible?.name ?? failure.stage)).toEqual([
      'IrreversibleMigration',
      'down',
      'up',
    ])
  })

  it('reports rows that a rollback leaves in the way of the second run', async () => {
    const [verdict] = await verdictsOn((m) => m.upOnly((s) => s.execute('insert into teams (id) values (1)')))
    expect(verdict.failure.stage).toBe('up again')
  })

  it('does not blame a migration for rows that an earlier one inserted twice', async () => {
    const verdicts = await verdictsOn(
      (m) => m.upOnly((s) => s.execute("insert into people (name) values ('root')")),
      (m) => m.addIndex('people', 'name', { unique: true, name: 'one_each' }),
    )
    expect(verdicts.map((verdict) => verdict.failure)).toEqual([undefined, undefined])
  })

  it('does not take the quotes or the case that a rename leaves in other definitions for a difference', async () => {
    env.skipOnMysql('a view does not follow a rename, which is therefore refused')
    const quoted = env.dialect === 'sqlite' ? ['LidSize', '[lidsize]', 'JARS'] : ['"LidSize"', '"LidSize"', 'jars']
    const [name, otherwise, table] = quoted
    const verdicts = await verdictsOn(
      {
        up: (s) =>
          s.execute(`create table jars (id integer primary key, ${name} integer check (${otherwise} > 0), unique (${otherwise}));
            create table lids (jar_id integer references ${table}); create index by_size on jars ((${name} + 1));
            create view sizes as select ${name} as size from ${table} where ${otherwise} > 1`),
      },
      (m) => m.renameColumn('jars', 'LidSize', 'lid_size'),
      (m) => m.renameTable('jars', 'pots'),
      (m) => m.renameColumn('pots', 'id', 'no'),
    )
    expect(verdicts.slice(1)).toMatchObject(Array(3).fill({ afterRollback: [], afterRerun: [] }))
  })

  it('runs each migration three times at most, however many rollbacks are wrong', async () => {
    const forgetful = (name) => ({ up: (s) => s.addColumn('teams', name, 'text'), down() {} })
    const broken = { up() {}, down: (s) => s.dropTable('nowhere') }
    const statements = await statementsOf(scratch.db, () =>
      verdictsOn(forgetful('a'), broken, forgetful('b'), () => {}),
    )
    expect(statements.filter((each) => /^CREATE TABLE .people. /.test(each))).toHaveLength(2)
  })

  if (env.dialect === 'sqlite') {
    it('names a foreign key whose table never comes, or whose column is not unique', async () => {
      const [owner, nick] = [
        /from pets \(owner_id\) .* owners, which does not exist/,
        /people \(nick\), which is neither/,
      ]
      const verdicts = await verdictsOn(
        (m) => m.createTable('pets', (t) => t.references('owner', 'vet', { foreignKey: true })),
        {
          up: (s) => s.execute('create table vets (id integer primary key, nick references people (nick))'),
          transaction: false,
        },
      )
      expect(verdicts.map(({ brokenForeignKeys }) => brokenForeignKeys)).toEqual([
        [expect.stringMatching(owner)],
        [expect.stringMatching(nick)],
      ])
      expect((await findDrift(scratch, [], await readLiveState(scratch.db))).brokenForeignKeys).toHaveLength(2)
    })
  } else if (env.dialect === 'postgres') {
    it('reads again all that a change touches, and no other table', async () => {
      const db = await env.open()
      await db.query('create table bystanders (id serial primary key)')
      const read = adapterFor(db).watchStructure()
      await read()
      const changes = `create type mood as enum ('sad'); create domain code as text; create sequence tickets
        create function f(integer) returns integer language sql immutable as 'select 1'
        create table a (id serial primary key, m mood[] default '{sad}', c code, n integer default nextval('tickets') check (f(n) > 0))
        create table b (a_id integer references a, k integer generated always as identity); create view v as select id from a
        create function g(a) returns integer language sql return $1.id; create policy p on b using (a_id in (select id from a))
        create trigger t before update on b for each row execute function suppress_redundant_updates_trigger()
        create table parts (n integer) partition by list (n); create table part partition of parts default; create type pair as (x mood)
        alter table a rename id to no; alter table a rename to c; alter table parts rename to whole; alter sequence a_id_seq cache 5
        alter type mood rename value 'sad' to 'low'; alter type mood rename to feeling; alter domain code rename to label
        alter function f rename to h; alter sequence tickets rename to numbers; alter sequence numbers owned by b.a_id
        create index i on b (k); comment on index i is 'x'; comment on column b.k is 'y'; comment on type pair is 'z'; comment on index i is null
        alter table b disable trigger t; alter table b enable row level security; alter table b alter k set statistics 5; drop policy p on b
        alter table b alter k drop identity; alter table c drop constraint a_n_check; alter domain label add check (value <> '')
        alter table c set (toast.autovacuum_enabled = false); alter table only whole alter n set default 1; alter table whole alter n set default 2
        alter table part alter n set default 3; alter table only whole alter n set default 3; alter table c alter c set storage main
        create foreign data wrapper w; comment on index a_pkey is 'k'; alter table c cluster on a_pkey; alter index a_pkey set (fillfactor = 50)
        create schema s; alter table c set schema s; alter schema s rename to z; drop table z.c cascade; drop table whole`
      for (const change of changes.split(/[;\n]\s*/)) {
        await db.query(change)
        let watched
        const statements = await statementsOf(db, async () => (watched = await read()))
        expect(differences(await readStructure(db), watched), change).toEqual([])
        const [oid] = (await db.query("select 'bystanders'::regclass::oid::text as oid")).map((row) => row.oid)
        expect(
          statements.filter((each) => each.includes(oid)),
          change,
        ).toEqual([])
      }
    })
  }

  describe('warnings', () => {
    const onPostgres = (rows) => (env.dialect === 'postgres' ? rows : [])
    const volatile = env.dialect === 'postgres' ? sql`random()` : sql`abs(random())`
    const isMysql = env.dialect === 'mysql'
    const onMysql = (rows) => (isMysql ? rows : [])
    const offMysql = (rows) => (isMysql ? [] : rows)
    const HAS_SAFE_FORM = [
      ...offMysql([
        [/Building an index/, (m) => m.addIndex('people', 'age', { unique: true })],
        [/Building an index/, { up: (s) => s.changeTable('people', (t) => t.index('age')) }],
        [/Removing an index/, (m) => m.removeIndex('people', 'name')],
        [
          /more than three/,
          {
            transaction: false,
            change: (m) => m.addIndex('people', ['name', 'nick', 'age', 'score'], { algorithm: 'concurrently' }),
          },
        ],
        [/foreign key blocks/, (m) => m.addForeignKey('people', 'teams', { onDelete: 'cascade' })],
        [/Adding a check/, (m) => m.addCheckConstraint('people', "nick <> 'it''s'")],
        [
          /reference.*index.*foreign key/,
          (m) => m.addReference('people', 'boss', { foreignKey: { toTable: 'people' } }),
        ],
        [/Setting NOT NULL/, (m) => m.changeColumnNull('people', 'nick', false)],
        [/default that may differ/, (m) => m.addColumn('people', 'luck', 'float', { default: volatile })],
        [/json column/, (m) => m.addColumn('people', 'data', 'json', { default: {} })],
        [
          /stored generated/,
          (m) => m.addColumn('people', 'twice', 'virtual', { type: 'integer', as: 'age * 2', stored: true }),
        ],
        [/Changing the type rewrites/, (m) => m.changeColumn('people', 'age', 'bigint')],
        [/Changing the type rewrites/, (m) => m.changeColumn('people', 'name', 'string', { limit: 10 })],
        [/column's checks/, (m) => m.changeColumn('people', 'code', 'text')],
        [/unique constraint/, (m) => m.addUniqueConstraint('people', ['nick', 'age'])],
      ]),
      ...onMysql([
        [/more than three/, (m) => m.addIndex('people', ['name', 'nick', 'age', 'score'])],
        [/blocks writes to people.*foreign key/, (m) => m.addForeignKey('people', 'teams')],
        [
          /blocks writes to people/,
          (m) => m.addColumn('people', 'twice', 'virtual', { type: 'integer', as: 'age * 2', stored: true }),
        ],
        ...(env.server === 'mysql'
          ? [[/blocks writes/, (m) => m.addColumn('people', 'bio', 'text', { default: 'x' })]]
          : []),
        [/blocks writes to people.*column type/, (m) => m.changeColumn('people', 'age', 'bigint')],
        [/blocks writes to people/, (m) => m.changeColumn('people', 'name', 'string', { limit: 10 })],
      ]),
      [/Renaming a column/, (m) => m.renameColumn('people', 'nick', 'alias')],
      [/value of an enum/, (m) => m.renameEnumValue('mood', { from: 'sad', to: 'low' })],
      [/Removing a column/, (m) => m.removeColumns('people', 'nick', 'age')],
      ...onPostgres([
        [/unique constraint/, (m) => m.execute('alter table people add constraint one_nick unique (nick)')],
      ]),
    ]

    it.each(HAS_SAFE_FORM)('%s comes with a safe form that runs without a warning', async (problem, migration) => {
      const [{ warnings }] = await verdictsOn(migration)
      // MySQL also copies a table to give its enum other values.
      const copies = isMysql && problem.test('value of an enum') ? [/blocks writes to people/] : []
      expect(warnings.map((warning) => warning.problem)).toEqual(
        [...copies, problem].map((each) => expect.stringMatching(each)),
      )
      const safe = warnings
        .at(-1)
        .advice.filter(({ code }) => code.length > 0)
        .map(({ text, code }) => ({
          transaction: !/transaction: false:$/.test(text),
          safetyAssured: /safetyAssured: true:$/.test(text),
          change: (m) => new Function('m', 'sql', code.join('\n'))(m, sql),
        }))
      expect(safe).not.toEqual([])
      for (const verdict of await verdictsOn(...safe)) {
        expect([verdict.failure, verdict.warnings, verdict.afterRollback ?? []]).toEqual([undefined, [], []])
      }
    })

    it.each([
      [/Renaming a table/, (m) => m.renameTable('teams', 'squads')],
      [/force drops/, (m) => m.createTable('teams', { force: true })],
      [/fill value/, (m) => m.changeColumnNull('people', 'name', false, 'x')],
      [/cannot tell/, (m) => m.execute('create view v as select * from people')],
      [/changes many rows/, (m) => m.upOnly((s) => s.execute('update people set age = 0'))],
      ...onMysql([
        [/blocks writes to people/, (m) => m.addCheckConstraint('people', 'age > 0')],
        [/blocks writes to people.*Fulltext/, (m) => m.addIndex('people', 'nick', { type: 'fulltext' })],
        [/blocks writes to people/, (m) => m.addIndex('people', 'nick', { algorithm: 'copy' })],
      ]),
      ...offMysql([
        [
          /earlier step blocks writes to people/,
          (m) => {
            m.addForeignKey('people', 'teams', { validate: false })
            m.validateForeignKey('people', 'teams')
          },
        ],
      ]),
      ...onPostgres([
        [/numbers its rows/, (m) => m.addColumn('people', 'rank', 'bigserial')],
        [/exclusion/, (m) => m.execute('alter table people add constraint x exclude (age with =)')],
        [/exclusion/, (m) => m.addExclusionConstraint('people', 'age WITH =')],
        [/Renaming a schema/, (m) => m.execute('create schema a; alter schema a rename to b')],
      ]),
    ])('%s is a warning, unless safety is assured', async (problem, change) => {
      const [{ warnings }] = await verdictsOn(change)
      expect(warnings.map((warning) => warning.problem)).toEqual([expect.stringMatching(problem)])
      expect(await verdictsOn({ change, safetyAssured: true })).toMatchObject([{ warnings: [] }])
    })

    it('spares a table made in the same migration, and changes that touch no rows', async () => {
      const verdicts = await verdictsOn(
        (m) => {
          m.createTable('pets', (t) => t.string('name', 'kind'))
          m.renameTable('pets', 'animals')
          m.addIndex('animals', 'name')
          m.addReference('animals', 'person', { foreignKey: true })
          m.addCheckConstraint('animals', "name <> ''")
          m.changeColumnNull('animals', 'name', false)
          m.renameColumn('animals', 'kind', 'species')
          m.execute('create view tame as select name from animals', { down: 'drop view tame' })
          m.createJoinTable('people', 'teams', { constrained: true })
        },
        (m) => {
          m.addColumn('people', 'since', 'datetime', { default: sql`current_timestamp` })
          m.addColumn('people', 'level', 'integer', { default: 1, null: false })
          m.changeColumnDefault('people', 'age', 0)
          if (isMysql) {
            m.changeColumn('people', 'name', 'string', { limit: 60 })
            m.changeColumnNull('people', 'nick', false)
            m.addIndex('people', 'age', { unique: true })
            m.removeIndex('people', 'name')
            m.addEnumValue('mood', 'glad')
            return
          }
          m.changeColumn('people', 'name', 'string', { limit: 80 })
          m.changeColumn('people', 'nick', 'text')
          m.changeColumn('people', 'price', 'decimal', { precision: 10, scale: 2 })
          m.changeColumn('people', 'seen_at', 'timestamptz')
        },
      )
      expect(verdicts.map(({ failure, warnings }) => failure ?? warnings)).toEqual([[], []])
    })
  })
})
