import { Codec, engineOf, JoineryError, sql } from '@joinery/database'
import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { differences, readStructure, Schema } from '../src/index.ts'
import { column, failureOf, insertDefaults, migratorOf } from './support.ts'

const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'
const TEXTS = {
  boolean: ['true', 'yes', 'F', ' no ', '1', 'off', 'y'],
  integer: ['12', ' -7 ', '+0', '2000000000'],
  float: ['1.5', '-2e3', '0.1'],
  decimal: ['1.555', '-0.005', '12', '1e2'],
  datetime: ['2026-12-21 09:30:00.123456', '1999-12-31T23:59:59.5Z', '2026-02-03'],
  date: ['2026-12-21', '2026-12-21 23:30:00'],
  time: ['09:30', '23:59:58.5', '00:00:00.000125'],
  binary: ['plain é', '\\x00ff'],
  json: ['{"b": 1, "a": [true, null]}', '"text"', '12.5'],
  uuid: [UUID.toUpperCase(), UUID.replaceAll('-', '')],
  string: ['short', 'é😀', ''],
}
const INSTANTS = ['2026-12-21T09:30:00.5Z', '1999-12-31T23:59:59.5Z', '2026-01-01T00:00:00Z', '1969-07-20T20:17:40.12Z']
const DOCUMENTS = [{ bb: 1.5, a: ['é', null], 10: {} }, 'text', 7, true, []]
/** Each type, with the values that its rows and its default are drawn from. Text is drawn to suit the new type. */
const TYPES = [
  ['string', { limit: 40 }],
  ['text', {}],
  ['integer', {}, [0, 1, 1, -7, 2_000_000_000]],
  ['bigint', {}, [0, 1, 9_007_199_254_740_993n]],
  ['float', {}, [0, 1, 2.5, -3.5, 0.1 + 0.2, 0.00001234, 1e15]],
  ['decimal', { precision: 12, scale: 2 }, ['1.25', '2.5', '-2.5', '0', '1']],
  ['decimal', {}, ['1.555', '-0.005', '100']],
  ['boolean', {}, [true, false]],
  ['datetime', {}, INSTANTS],
  ['timestamp', { precision: 0 }, ['2026-12-21T09:30:10Z', '1969-07-20T00:00:00Z']],
  ['timestamptz', {}, INSTANTS],
  ['date', {}, ['2026-12-21', '1969-07-20']],
  ['time', {}, ['09:30:00', '23:59:58.5', '00:00:00.000125']],
  ['binary', {}, [Buffer.from('bytes'), Buffer.from([0, 255])]],
  ['json', {}, DOCUMENTS],
  ['jsonb', {}, DOCUMENTS],
  ['uuid', {}, [UUID]],
  ['integer', { array: true }, [[1, null, 0], []]],
  ['string', { array: true }, [['1', '20'], []]],
]
const KINDS = { text: 'string', bigint: 'integer', timestamp: 'datetime', timestamptz: 'datetime', jsonb: 'json' }

async function codecOf(db) {
  const type = (await engineOf(db).table('t')).columns[1]
  return new Codec(engineOf(db).dialect.storage, type, 'v', { bigint: type.kind === 'integer' })
}

/** The values as a model reads them, and last that of a row which takes the default. */
async function valuesOf(db) {
  const codec = await codecOf(db)
  return db.sandbox(async () => {
    await db.query('insert into t (id) values (99)')
    const { rows } = await engineOf(db).execute({ sql: 'select v from t order by id', kind: 'other', exact: true }, [])
    return rows.map(([stored]) => codec.decode(stored))
  })
}

/** For each new type, the values after the change, or nothing if it was refused. */
function outcomesOf(db, [type, options], [fallback, ...rows], targets) {
  return db.sandbox(async () => {
    const schema = new Schema(db)
    await schema.createTable('t', { id: false }, (t) => {
      t.integer('id').column('v', type, { ...options, default: fallback })
    })
    const codec = await codecOf(db)
    const values = [...rows, null].map((_, at) => `(${at}, ${db.dialect === 'sqlite' ? '?' : `$${at + 1}`})`)
    const stored = [...rows, null].map((value) => codec.encode(codec.fit(value)))
    await engineOf(db).execute({ sql: `insert into t values ${values}`, kind: 'other' }, stored)
    const before = await valuesOf(db)
    const outcomes = []
    for (const [newType, sizes] of targets) {
      await db.sandbox(async () => {
        const error = await schema
          .changeColumn('t', 'v', newType, { ...sizes, castAs: newType })
          .catch((error) => error)
        const after = await valuesOf(db)
        if (error) expect([error, after]).toEqual([expect.any(JoineryError), before])
        outcomes.push(error ? undefined : after)
      })
    }
    return outcomes
  })
}

it('changeColumn gives the same values on both databases, or changes nothing, for every pair of types', async () => {
  const databases = [await postgres.open(), await sqlite.open()]
  let seed = Number(process.env.PROPERTY_SEED ?? 20261221)
  const nameOf = ([type, { array }]) => `${type}${array ? '[]' : ''}`
  const refusedBySqlite = []
  let agreed = 0
  for (const source of TYPES) {
    const tables = source[2] ? [[source[2], TYPES]] : TYPES.map((to) => [TEXTS[KINDS[to[0]] ?? to[0]], [to]])
    for (const [pool, targets] of tables) {
      const [values] = fc.sample(fc.array(fc.constantFrom(...pool), { minLength: 4, maxLength: 6 }), {
        seed: seed++,
        numRuns: 1,
      })
      const [expected, actual] = await Promise.all(databases.map((db) => outcomesOf(db, source, values, targets)))
      targets.forEach((target, at) => {
        const pair = `${nameOf(source)} to ${nameOf(target)}`
        if (expected[at] && !actual[at]) refusedBySqlite.push(pair)
        if (!expected[at] || !actual[at]) return
        expect(actual[at], pair).toEqual(expected[at])
        agreed++
      })
    }
  }
  // What only PostgreSQL can say: an array as text, and an integer's bytes.
  expect(
    refusedBySqlite.filter(
      (pair) => !/\[\] to (string|text)$|(integer|bigint) to binary|binary to (integer|bigint)/.test(pair),
    ),
  ).toEqual([])
  expect(agreed).toBeGreaterThan(100)
})

eachDatabase((env) => {
  async function tableOf(type, options, ...values) {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createTable('t', (t) => t.column('v', type, options))
    for (const value of values) await db.query(sql`insert into t (v) values (${value})`)
    return { db, schema }
  }

  it.each([
    ['string', { limit: 6, castAs: 'string' }],
    ['string', { limit: 6 }],
    ...(env.dialect === 'postgres'
      ? [
          ['char(6)', { castAs: 'char(6)' }],
          ['short', { castAs: 'short' }],
          ['string', { limit: 6, castAs: 'varchar(6)' }],
        ]
      : []),
  ])('refuses to cut a value to fit %s %j', async (type, options) => {
    const { db, schema } = await tableOf('integer', {}, 1234567890)
    if (type === 'short') await db.query('create domain short as varchar(6)')
    await expect(schema.changeColumn('t', 'v', type, options)).rejects.toThrow(/too long|cannot hold/)
    expect(await column(db, 'select v from t')).toEqual([1234567890])
  })

  it.each([
    [{ castAs: 'boolean' }],
    ...(env.dialect === 'mysql' ? [] : [[{ using: 'v::boolean' }], [{ using: 'CAST(v AS boolean)' }]]),
    [{ using: "v <> 'no'" }],
  ])('lets conditions find text that became a boolean by %j, in the rows and the default', async (options) => {
    const { db, schema } = await tableOf('string', { default: 'yes' }, 'true', 'no')
    await schema.changeColumn('t', 'v', 'boolean', options)
    await insertDefaults(db, 't')
    expect(await column(db, 'select id from t where v = true order by id')).toEqual([1, 3])
  })

  it('converts more rows than it reads at once', async () => {
    const { db, schema } = await tableOf('string', {})
    await db.query(`insert into t (v) values ${Array(2000).fill("('yes')")}`)
    await schema.changeColumn('t', 'v', 'boolean', { castAs: 'boolean' })
    expect(await column(db, 'select count(*) from t where v = true')).toEqual([2000])
  })

  it('takes an integer with a default to a boolean and back', async () => {
    const { db } = await tableOf('integer', { default: 1 }, 0, 5)
    const before = await readStructure(db)
    const from = { type: 'integer', castAs: 'integer' }
    const migrator = migratorOf(db, (m) => m.changeColumn('t', 'v', 'boolean', { castAs: 'boolean', from }))
    await migrator.migrate()
    await insertDefaults(db, 't')
    expect(await column(db, 'select id from t where v = true order by id')).toEqual([2, 3])
    await migrator.rollback()
    expect(differences(before, await readStructure(db))).toEqual([])
  })

  it('asks for a new default where the old one cannot be converted', async () => {
    const { schema } = await tableOf('string', { default: 'none' }, '1')
    const change = (options) => schema.changeColumn('t', 'v', 'integer', { castAs: 'integer', ...options })
    await expect(change()).rejects.toThrow(/default of "v", 'none'.*\{ default \}/)
    await change({ default: 0 })
    expect((await schema.columns('t'))[1]).toMatchObject({ type: 'integer', default: '0' })
  })

  if (env.dialect === 'postgres') {
    it('says how to convert what does not convert by itself', async () => {
      const { schema } = await tableOf('bigint', { default: sql`floor(random())` })
      const advice = async (options) => (await failureOf(schema.changeColumn('t', 'v', 'boolean', options))).message
      expect(await advice()).toMatch(/\{ castAs \}/)
      expect(await advice({ castAs: 'boolean' })).toMatch(/\{ using \}/)
      expect(await advice({ using: 'v <> 0' })).toMatch(/\{ default \}/)
    })

    it('widens a sequence with its column, and narrows it in the rollback', async () => {
      const db = await env.open()
      await new Schema(db).createTable('t', { id: 'integer' })
      const before = await readStructure(db)
      const migrator = migratorOf(db, (m) => m.changeColumn('t', 'id', 'bigint', { from: { type: 'integer' } }))
      await migrator.migrate()
      await migrator.rollback()
      expect(differences(before, await readStructure(db))).toEqual([])
      await migrator.migrate()
      await db.query("select setval('t_id_seq', 2147483647)")
      expect(await column(db, 'insert into t default values returning id')).toEqual([2147483648])
    })
  }
})
