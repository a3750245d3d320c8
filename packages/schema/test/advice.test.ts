import { sql } from '@joinery/database'
import { eachDatabase } from '@joinery/testkit'
import { beforeAll, describe, expect, it } from 'vitest'
import { Schema, verifyMigrations } from '../src/index.ts'
import { sourcesOfObject } from '../src/migrator/sources.ts'
import { column, createScratch, migratorOf } from './support.ts'

const LONG = 'n'.repeat(63)

function defineEvents(t) {
  t.integer('year', { null: false }).integer('seats', LONG)
  t.string('name', 'city', 'host', 'room', { limit: 20 })
  t.references('team', { foreignKey: { onDelete: 'cascade' } }).bigint('club_id')
  t.virtual('twice', { type: 'integer', as: 'year * 2', stored: true, comment: 'doubled' })
  t.checkConstraint("room <> ''", { name: 'has_room' })
}

const plain = (m) => {
  m.createTable('teams')
  m.createTable('clubs')
  m.createTable('events', defineEvents)
}

const partitioned = (m) => {
  m.createTable('teams')
  m.createTable('clubs')
  m.createTable('events', { id: false, options: 'PARTITION BY RANGE (year)' }, defineEvents)
  m.createSchema('Past')
  const partitions = `create table "Past"."Old one" partition of events for values from (0) to (2000);
    create table recent partition of events default partition by hash (year);
    create table ${LONG} partition of recent for values with (modulus 1, remainder 0)`
  m.execute(partitions, { down: 'drop table "Past"."Old one", recent' })
}

eachDatabase((env) => {
  let scratch
  beforeAll(async () => {
    scratch = await createScratch(env)
    return () => scratch.release()
  })

  /** The verdicts on all migrations but the first. */
  async function verdictsOn(...migrations) {
    const entries = migrations.map((each, at) => [
      `${at + 1}_step`,
      typeof each === 'function' ? { change: each } : each,
    ])
    const verdicts = []
    for await (const verdict of verifyMigrations(scratch, sourcesOfObject(Object.fromEntries(entries))))
      verdicts.push(verdict)
    expect(verdicts[0].failure).toBeUndefined()
    return verdicts.slice(1)
  }

  async function warningsOn(start, change) {
    const [{ warnings, failure }] = await verdictsOn(start, change)
    expect(failure).toBeUndefined()
    return warnings
  }

  /** Follows the last warning's advice, with a migration for each step that has code. */
  async function expectAdviceToRun(start, change) {
    const steps = (await warningsOn(start, change)).at(-1).advice.filter(({ code }) => code.length > 0)
    const migrations = steps.map(({ text, code }) => ({
      transaction: !text.includes('transaction: false:'),
      safetyAssured: text.includes('safetyAssured: true:'),
      change: (m) => new Function('m', 'sql', code.join('\n'))(m, sql),
    }))
    const verdicts = await verdictsOn(start, ...migrations)
    expect(verdicts.length).toBeGreaterThan(0)
    for (const { failure, warnings, afterRollback = [] } of verdicts)
      expect([failure, warnings, afterRollback]).toEqual([undefined, [], []])
  }

  const WIDE = ['name', 'city', 'host', 'room']
  const AWKWARD = [
    (m) => m.addIndex('events', WIDE, { order: { name: 'desc', room: 'desc' }, length: { name: 5, room: 5 } }),
    (m) => m.changeColumn('events', LONG, 'bigint'),
    (m) => m.renameColumn('events', 'team_id', 'squad_id'),
    (m) => m.removeColumn('events', 'twice'),
  ]
  it.each(AWKWARD)('gives advice that runs for %s', (change) => expectAdviceToRun(plain, change))

  const entangled = (m) => {
    m.createTable('teams', (t) => t.integer('code').uniqueConstraint('code'))
    m.createTable('events', (t) => {
      t.integer('team_code', 'seats', 'abs', 'Odd "one').string('room')
      t.virtual('twice', { type: 'integer', as: 'seats * 2', stored: true, index: true })
      t.foreignKey('teams', { column: 'team_code', primaryKey: 'code' })
      t.checkConstraint("abs(seats) > 0 or room = 'abs'", { name: 'has_seats' })
      if (env.dialect !== 'mysql') t.index('abs(seats)', { name: 'by_size' }).index('room', { where: 'seats > 9' })
      if (env.dialect === 'postgres') t.exclusionConstraint('seats with =', { name: 'apart' })
    })
  }
  it.each([
    (m) => m.renameColumn('teams', 'code', 'number'),
    (m) => m.renameTable('teams', 'clubs'),
    (m) => m.renameColumn('events', 'room', 'hall'),
  ])('gives advice that deals with what depends on the old name, for %s', (change) =>
    expectAdviceToRun(entangled, change),
  )

  it('advises no second column in the place of a primary key', async () => {
    const [{ advice }] = await warningsOn(plain, (m) => m.renameColumn('events', 'id', 'number'))
    expect(advice).toEqual([{ text: expect.stringMatching(/no safe form/), code: [] }])
  })

  it('has no warning for a plain view, or for SQL about a new one', async () => {
    const change = (m) => {
      m.createView('names', 'select name from events')
      m.replaceView('names', 'select name, city from events', { from: 'select name from events' })
      m.execute('select * from names', { down: 'select * from names' })
    }
    expect(await warningsOn(plain, change)).toEqual([])
  })

  it('warns of a view that loses a column, and not of one that gains some', async () => {
    const create = (m) => m.createView('v', 'select 1 as a, 2 as b -- two')
    const replaceWith = (query) => warningsOn(create, (m) => m.replaceView('v', query))
    expect(await replaceWith('select 1 as a')).toMatchObject([{ problem: expect.stringMatching(/view loses b,/) }])
    expect(await replaceWith('select 0 as c, 1 as b, 2 as a')).toEqual([])
  })

  it('advises to remove only what uses the column', async () => {
    const [{ advice }] = await warningsOn(entangled, (m) => m.removeColumn('events', 'abs'))
    expect(advice[0].code).toEqual(["m.removeColumn('events', 'abs', 'integer')"])
  })

  if (env.dialect !== 'postgres') return

  it.each([(m) => m.renameColumn('events', 'seats', 'places'), (m) => m.changeColumnNull('events', 'Odd "one', false)])(
    'gives advice that runs for %s',
    (change) => expectAdviceToRun(entangled, change),
  )

  it('warns that the readers of a materialized view wait while it is replaced', async () => {
    const create = (m) => m.createView('v', 'select 1 as n', { materialized: true })
    const replace = (m) => m.replaceView('v', 'select 2 as n', { materialized: true })
    expect(await warningsOn(create, replace)).toMatchObject([{ problem: expect.stringMatching(/blocks its readers/) }])
    await expectAdviceToRun(create, replace)
  })

  describe('for a partitioned table', () => {
    it.each([
      (m) => m.addIndex('events', 'name', { where: 'seats > 0', comment: 'busy' }),
      (m) => m.addReference('events', 'boss', { foreignKey: { toTable: 'teams' } }),
      (m) => m.addForeignKey('public.events', 'clubs'),
      (m) => m.addUniqueConstraint('events', ['year', 'name']),
      (m) => m.execute('alter table Events add unique (Year, "name")'),
      (m) => m.addCheckConstraint('events', 'seats > 0'),
      (m) => m.changeColumnNull('events', 'name', false),
      (m) => m.changeColumn('events', 'room', 'text'),
      (m) => m.addColumn('events', 'luck', 'float', { default: sql`random() * ${6}` }),
      ...AWKWARD,
    ])('gives advice that runs for %s', (change) => expectAdviceToRun(partitioned, change))

    it.each([(m) => m.removeIndex('events', 'team_id'), (m) => m.renameColumn('events', 'year', 'season')])(
      'says that there is no safe form of %s',
      async (change) => {
        const [{ advice }] = await warningsOn(partitioned, change)
        expect(advice).toEqual([{ text: expect.stringMatching(/no safe form/), code: [] }])
      },
    )

    it('builds an index on each partition concurrently, and leaves none behind if one fails', async () => {
      const db = await env.open()
      await migratorOf(db, partitioned).migrate()
      await db.query("insert into events (year, name) values (1990, 'a'), (2020, 'b'), (2020, 'b')")
      const schema = new Schema(db)
      const add = () =>
        schema.addIndex('events', ['year', 'name'], { name: 'once', unique: true, algorithm: 'concurrently' })
      const valid = () =>
        column(
          db,
          "select indisvalid from pg_index where indisunique and indnatts = 2 and indrelid > 16384 and indrelid in (select relid from pg_partition_tree('events'))",
        )
      await expect(add()).rejects.toThrow()
      expect(await valid()).toEqual([])

      await db.query('delete from events where year = 2020')
      const statements = []
      db.on('query', (event) => statements.push(event.sql))
      await add()
      expect(statements.filter((each) => each.startsWith('CREATE UNIQUE INDEX CONCURRENTLY'))).toHaveLength(2)
      expect(await valid()).toEqual(Array(4).fill(true))
      await schema.renameIndex('events', 'once', 'earlier')
      await add()
      await schema.removeIndex('events', { name: 'once', algorithm: 'concurrently' })
      expect(await valid()).toEqual(Array(4).fill(true))
    })
  })
})
