import { sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { planSchemaChange } from '../src/diff/plan.ts'
import { resolveRenames } from '../src/diff/renames.ts'
import { codeOfCalls } from '../src/dump/call-code.ts'
import { differences, readStructure, Schema, tablesOf } from '../src/index.ts'
import { define, insertRows, randomSchemas, renameFlags, valuesByKey } from './random-schemas.ts'
import { column, dumpOf, migratorOf, quickDatabases, unorderedCatalogOf } from './support.ts'

// JOINERY_TEST_SEEDS=100-600 tries other pairs of schemas, and more of them.
const [FIRST, LAST = FIRST] = (process.env.JOINERY_TEST_SEEDS ?? '1-8').split('-').map(Number)
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, at) => FIRST + at)

eachDatabase((env) => {
  const open = quickDatabases(env)

  /**
   * Builds `first`, and writes the migration to `second`. The returned function runs it up and down, and checks the
   * schema each time: by Joinery's own comparison, and by the tests' separate reading of the catalog.
   */
  async function prepare(first, second, { rename = [], connect = open } = {}) {
    const snapshot = async (db) => ({ structure: await readStructure(db), catalog: await unorderedCatalogOf(db) })
    const other = await connect()
    await new Schema(other).createTable('plain')
    const [plainTable] = tablesOf(await readStructure(other))
    await new Schema(other).dropTable('plain')
    await migratorOf(other, second).migrate()
    const wanted = await snapshot(other)
    const db = await connect()
    await migratorOf(db, first).migrate()
    const before = await snapshot(db)
    const renames = await resolveRenames(before.structure, wanted.structure, { rename, drop: true })
    const plan = planSchemaChange(before.structure, wanted.structure, { renames, plainTable })
    const { imports, code } = codeOfCalls(plan.groups)
    const { migration } = await dumpOf(`${imports}\nexport const versions = []\n${code}`)
    const migrator = migratorOf(db, first, migration)
    const run = async (direction: 'migrate' | 'rollback') => {
      await migrator[direction]().catch((error) => expect.fail(`${error.message}\n${code}`))
      const [expected, actual] = [direction === 'migrate' ? wanted : before, await snapshot(db)]
      expect(differences(expected.structure, actual.structure), `${direction}\n${code}`).toEqual([])
      expect(actual.catalog, `${direction}\n${code}`).toEqual(expected.catalog)
    }
    return { db, plan, code, run, before: before.structure }
  }

  it.each(SEEDS)('turns one random schema into another and back, and keeps the rows (seed %i)', async (seed) => {
    const [first, second] = randomSchemas(seed, env.dialect)
    const [build, edited] = [first, second].map((model) => (m) => define(m, model, env.dialect))
    const { db, code, run } = await prepare(build, edited, { rename: renameFlags(first, second) })
    await insertRows(db, first)
    const stored = await valuesByKey(db, first)
    await run('migrate')
    const kept = [...(await valuesByKey(db, second))].filter(([key]) => stored.has(key))
    expect(kept, code).toEqual(kept.map(([key]) => [key, stored.get(key)]))
    await run('rollback')
    const restored = await valuesByKey(db, first)
    expect(kept, code).toEqual(kept.map(([key]) => [key, restored.get(key)]))
  })

  /** The lines of `change` that are not empty. */
  const linesOf = (code: string) =>
    code
      .split('\n')
      .slice(2, -3)
      .flatMap((line) => line.slice(4) || [])

  async function roundTrip(first, second, answers = {}) {
    const { run, code, plan } = await prepare(first, second, answers)
    await run('migrate')
    await run('rollback')
    return { lines: linesOf(code), warnings: plan.warnings }
  }

  const people =
    (more = (_t) => {}) =>
    (m) =>
      m.createTable('people', (t) => more(t.string('name')))

  it('writes references, timestamps and join tables as a person would, and the same to remove them', async () => {
    const more = (m) => {
      m.createTable('buildings', (t) => {
        t.references('architect', { null: false, foreignKey: { toTable: 'people' } })
        t.references('site', { polymorphic: true })
        t.timestamps()
      })
      m.createJoinTable('buildings', 'people', { constrained: true, position: true })
      m.addReference('people', 'building', { foreignKey: { onDelete: 'nullify' } })
      m.addTimestamps('people', { null: true })
    }
    const both = (m) => void [people()(m), more(m)]
    const created = [
      "m.createTable('buildings', (t) => {",
      "  t.references('architect', { null: false, foreignKey: { toTable: 'people' } })",
      "  t.references('site', { polymorphic: true })",
      '  t.timestamps()',
      '})',
    ]
    const added = [
      "m.createJoinTable('buildings', 'people', { constrained: true, position: true })",
      "m.addReference('people', 'building', { foreignKey: { onDelete: 'nullify' } })",
      "m.addTimestamps('people', { null: true })",
    ]
    expect((await roundTrip(people(), both)).lines).toEqual([...created, ...added])
    const { lines, warnings } = await roundTrip(both, people())
    const opposite = (line) => line.replace('m.add', 'm.remove').replace('m.create', 'm.drop')
    expect(lines).toEqual([...added.toReversed(), ...created].map(opposite))
    expect(warnings).toContain('This drops the table buildings and its rows. A rollback brings it back empty.')
    expect(warnings).toContain(
      'This drops the column people.building_id and its values. A rollback brings it back without them.',
    )
  })

  it('changes columns in place, and warns only where values may not fit', async () => {
    const { lines, warnings } = await roundTrip(
      people((t) =>
        t.string('nick', { limit: 20 }).string('age').integer('rank', { default: 1 }).string('city', { limit: 9 }),
      ),
      people((t) =>
        t
          .text('nick')
          .integer('age', { null: false })
          .integer('rank')
          .string('city', { limit: 5 })
          .date('born', { null: false }),
      ),
    )
    expect(lines).toEqual([
      "m.changeColumn('people', 'nick', 'text', { from: { type: 'string', limit: 20 } })",
      "m.changeColumn('people', 'age', 'integer', { castAs: 'integer', from: { type: 'string' } })",
      "m.changeColumnNull('people', 'age', false)",
      "m.changeColumnDefault('people', 'rank', { from: 1, to: null })",
      "m.changeColumn('people', 'city', 'string', { limit: 5, from: { type: 'string', limit: 9 } })",
      "m.addColumn('people', 'born', 'date', { null: false })",
    ])
    expect(warnings.map((warning) => warning.split(' ', 2).join(' '))).toEqual([
      'people.born is',
      'people.age changes',
      'people.age becomes',
      'people.city changes',
    ])
  })

  it('only renames a column whose index and check can follow it', async () => {
    const table = (name, key) => (m) =>
      m.createTable(name, (t) => t.integer(key, { index: true }).checkConstraint(`${key} > 0`, { name: 'positive' }))
    const { lines } = await roundTrip(table('people', 'age'), table('persons', 'years'), {
      rename: ['people=persons', 'persons.age=years'],
    })
    expect(lines).toEqual(["m.renameTable('people', 'persons')", "m.renameColumn('persons', 'age', 'years')"])
  })

  const moods =
    (values, options = {}) =>
    (m) => {
      m.createEnum('mood', values)
      people((t) => t.enum('mood', { enumType: 'mood', ...options }))(m)
    }

  it('adds a value to an enum in place, and refuses a rollback while a row holds it', async () => {
    const { db, code, run } = await prepare(moods(['sad', 'glad']), moods(['sad', 'ok', 'glad']))
    expect(code).toContain(
      "async up(schema) {\n        await schema.addEnumValue('mood', 'ok', { before: 'glad' })\n      },",
    )
    await run('migrate')
    await db.query("insert into people (mood) values ('ok')")
    await expect(run('rollback')).rejects.toThrow(/"ok"/)
    await db.query("update people set mood = 'glad'")
    await run('rollback')
    expect(await column(db, 'select mood from people')).toEqual(['glad'])
  })

  it('replaces an enum whose new value is needed at once, or that loses one', async () => {
    const { warnings } = await roundTrip(
      moods(['sad', 'glad'], { default: 'sad' }),
      moods(['glad', 'ok'], { default: 'ok' }),
    )
    expect(warnings).toEqual(['people.mood loses the value sad. The migration is refused while a row holds it.'])
    await roundTrip(moods(['sad']), moods(['sad', 'ok'], { default: 'ok' }))
  })

  it('gives a table its first primary key, and makes anew one that keeps no column', async () => {
    const tables = (id, name) => (m) => {
      m.createTable('logs', { id }, (t) => t.string('line'))
      m.createTable('pairs', { id: false }, (t) => t.string(name))
      if (id) m.createTable('bare')
    }
    await roundTrip(tables(false, 'a'), tables(true, 'b'))
  })

  it('adds a generated column again when a column after it changes type', async () => {
    const table = (type) =>
      people((t) =>
        t.virtual('twice', { type: 'bigint', as: 'age * 2', stored: true, index: true }).column('age', type),
      )
    const { lines, warnings } = await roundTrip(table('integer'), table('bigint'))
    expect([lines.map((line) => line.split('(')[0]), warnings]).toEqual([
      ['m.removeIndex', 'm.removeColumn', 'm.changeColumn', 'm.addColumn', 'm.addIndex'],
      [],
    ])
  })

  it('converts between all the portable types that have a cast', async () => {
    const types = ['integer', 'float', 'decimal', 'boolean', 'date', 'datetime', 'time', 'json', 'uuid']
    const table = (typeOf) => people((t) => void types.map((type) => t.column(`a_${type}`, typeOf(type))))
    await roundTrip(
      table(() => 'text'),
      table((type) => type),
    )
  })

  it('handles what only its own database has', async () => {
    const [first, second] = OWN_FEATURES[env.dialect]
    await roundTrip(first, second, {
      connect: () => env.open(),
      rename: env.dialect === 'postgres' ? ['shop.items=shop.goods', 'shop.items.a=b', 'mood.sad=blue'] : [],
    })
  })

  if (env.dialect === 'postgres')
    it('takes a policy out of the way, and adds a value for good where a function has the enum', async () => {
      const guarded =
        (values, type, ...statements) =>
        (m) => {
          moods(values)(m)
          m.addColumn('people', 'age', type)
          for (const statement of [
            `CREATE POLICY "grown up" ON people USING (age > 17 AND mood = 'glad')`,
            ...statements,
          ])
            m.execute(statement)
        }
      await roundTrip(guarded(['glad'], 'integer'), guarded(['glad', 'ok'], 'bigint'))

      const usesIt = 'CREATE FUNCTION label(mood) RETURNS text LANGUAGE sql AS $$ SELECT $1::text $$'
      const { code, plan, run } = await prepare(
        guarded(['glad'], 'integer', usesIt),
        guarded(['glad', 'ok'], 'integer', usesIt),
      )
      expect([linesOf(code), plan.warnings]).toEqual([
        ["m.addEnumValue('mood', 'ok')"],
        [expect.stringContaining('cannot be rolled back')],
      ])
      await run('migrate')
    })

  it('leaves alone what it could change only by dropping values, and does the rest', async () => {
    const tables = (id, primaryKey, more) => (m) => {
      m.createTable('teams', { id })
      m.createTable('people', (t) => more(t.references('team', { type: id, foreignKey: true })))
      m.createTable('pairs', { primaryKey }, (t) => t.integer('a', 'b', 'c', { null: false }))
    }
    const { plan, code, before } = await prepare(
      tables('bigint', ['a', 'b'], (t) => t.integer('a', 'twice')),
      tables('uuid', ['a', 'c'], (t) =>
        t.integer('a').virtual('twice', { type: 'integer', as: 'a * 2', stored: true }).date('born'),
      ),
    )
    expect(linesOf(code)).toEqual(["m.addColumn('people', 'born', 'date')"])
    const { unmet, withoutCommand } = plan.compare(before)
    expect(unmet).toEqual(['column people.born is missing'])
    expect(new Set(withoutCommand.map((line) => line.split(':')[0]))).toEqual(
      new Set(['table pairs', 'column people.team_id', 'column people.twice', 'column teams.id']),
    )
  })
})

const OWN_FEATURES = {
  sqlite: [
    (m) => {
      m.execute('CREATE TABLE legacy (id INTEGER PRIMARY KEY, a TEXT UNIQUE, b CHECK (b > 0))')
      m.execute('CREATE TABLE kept (id INTEGER PRIMARY KEY, a TEXT UNIQUE, gone TEXT)')
      m.execute('CREATE TRIGGER quiet AFTER INSERT ON legacy BEGIN SELECT 1; END')
      m.createVirtualTable('search', 'fts5', ['title'])
      m.createTable('notes', (t) => t.string('title').index('lower(title)'))
    },
    (m) => {
      m.execute('CREATE TABLE kept (id INTEGER PRIMARY KEY, a TEXT UNIQUE, added integer)')
      m.createVirtualTable('lookup', 'fts5', ['body'])
      m.createTable('notes', (t) => t.string('title', { collation: 'NOCASE' }).index('upper(title)'))
    },
  ],
  postgres: [
    (m) => {
      m.createSchema('shop')
      m.createSchema('old')
      m.createEnum('mood', ['sad', 'glad'])
      m.createTable('old.things', { id: false }, (t) => t.integer('no', { null: false }))
      m.execute('ALTER TABLE old.things ALTER no ADD GENERATED ALWAYS AS IDENTITY')
      m.createTable('shop.items', { id: 'integer' }, (t) => {
        t.integer('a', { index: true }).json('data').string('code').tsrange('during')
        t.enum('moods', { enumType: 'mood', array: true, default: ['sad'] })
        t.index('lower(code)')
      })
      m.addCheckConstraint('shop.items', 'a > 0', { name: 'positive', validate: false })
      m.createView('totals', 'SELECT count(data) AS n FROM shop.items', { materialized: true })
      m.addIndex('totals', 'n')
      m.execute("COMMENT ON MATERIALIZED VIEW totals IS 'Sums'")
    },
    (m) => {
      m.createSchema('shop')
      m.createSchema('fresh')
      m.enableExtension('citext')
      m.execute('CREATE FUNCTION fresh."is Fit"(integer) RETURNS boolean IMMUTABLE LANGUAGE sql AS $$ SELECT $1 > 0 $$')
      m.execute('CREATE DOMAIN amount AS integer CHECK (fresh."is Fit"(VALUE))')
      m.createEnum('mood', ['glad', 'blue'])
      m.createTable('fresh.things', (t) =>
        t.column('stock', 'amount').citext('name').uniqueConstraint('name', { deferrable: 'deferred' }),
      )
      m.createTable('shop.goods', (t) => {
        t.integer('b', { index: true })
          .jsonb('data', { default: {} })
          .string('code', { collation: 'C' })
          .tsrange('during')
        t.enum('moods', { enumType: 'mood', array: true, default: ['blue'] })
        t.index('lower(code)').exclusionConstraint('during WITH &&', { using: 'gist' })
      })
      m.addColumn('shop.goods', 'no', 'integer', { null: false })
      m.execute('ALTER TABLE shop.goods ALTER no ADD GENERATED BY DEFAULT AS IDENTITY')
      m.createTable('keyed', { id: false }, (t) => t.integer('id', { null: false }))
      m.execute('ALTER TABLE keyed ADD CONSTRAINT own_key PRIMARY KEY (id)')
      m.addForeignKey('shop.goods', 'keyed', { column: 'b' })
      m.addCheckConstraint('shop.goods', 'b > 1', { name: 'positive', validate: false })
      m.execute('CREATE INDEX sorted ON shop.goods (code COLLATE "POSIX")')
      m.createView('totals', 'SELECT count(data) AS n FROM shop.goods', { materialized: true })
      m.addIndex('totals', 'n')
      m.execute("COMMENT ON MATERIALIZED VIEW totals IS 'Sums'")
    },
  ],
  mysql: [
    (m) => {
      m.createTable('teams', { id: { type: 'integer', unsigned: true } })
      m.createTable('people', (t) => {
        t.references('team', { foreignKey: true }).integer('age', { unsigned: true })
        t.string('name', { index: true }).string('code', { collation: 'utf8mb4_bin', index: true })
      })
    },
    (m) => {
      m.createTable('teams')
      m.createTable('people', (t) => {
        t.references('team', { foreignKey: true, index: false }).integer('age', { default: sql`(1 + 1)` })
        t.text('name', { size: 'medium', index: { length: 20 } }).string('code', { index: true })
      })
      m.disableIndex('people', 'index_people_on_code')
    },
  ],
}
