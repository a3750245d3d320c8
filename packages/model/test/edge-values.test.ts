// Values and names at the edges of what the databases and their drivers take.
import { eachDatabase, postgres, sqlite } from '@joinery/testkit'
import { belongsTo, contains, gt, hasMany, not, sql } from 'joinery'
import pg from 'pg'
import { expect, it, onTestFinished } from 'vitest'
import { hashOf } from '../src/query/hash.ts'
import { define, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

async function shop(env, ...statements) {
  const db = await withTables(
    env,
    'create table shops ($id); insert into shops values (1)',
    'create table sales ($id, shop_id integer, buyer integer, serial bigint, weight float, at timestamp, note text)',
    ...statements,
  )
  const Sale = define(db, 'Sale', ['id', 'shopId', 'buyer', 'weight', 'at', 'note'])
  return { db, Sale, Shop: define(db, 'Shop', ['id'], { sales: hasMany() }) }
}

/** A cursor of these values, with the checksum of an ascending order by these terms. */
function forged(table, terms, values) {
  const body = Buffer.from(JSON.stringify(values)).toString('base64url')
  const order = JSON.stringify([table, terms.map((subject) => [subject, false, undefined])])
  return (
    hashOf(order + body)
      .toString(36)
      .padStart(7, '0') + body
  )
}

eachDatabase((env) => {
  it('gives the value of raw SQL in the same form at every depth', async () => {
    const { db, Sale, Shop } = await shop(env)
    await db.query(sql`insert into sales (shop_id, serial, note) values (1, 9007199254740993, ${"it's a \\"})`)
    const postgresOnly = [
      '\'{"a": 1}\'::jsonb',
      "timestamp '2026-01-02 03:04:05'",
      'array[1, 2]',
      "'1.2.3.4'::inet",
      "'a'::char(3)",
    ]
    const texts = [
      'coalesce(serial, 0)',
      'serial - serial',
      '0.5 * 3',
      'serial > 0',
      'note',
      'nullif(note, note)',
      "'NULL'",
    ]
    for (const text of [...texts, ...(env.dialect === 'postgres' ? postgresOnly : [])]) {
      const value = () => ({ value: sql.raw(text) })
      const [top] = await Sale.select(value)
      const [nested] = await Shop.select(({ sales }) => ({ sales: sales.select(value) }))
      expect(nested.sales, text).toEqual([top])
    }
    expect(await Sale.select(() => ({ value: sql`coalesce(serial, 0)` }))).toEqual([{ value: 9007199254740993n }])
  })

  it('totals distinct values in a group as it does outside one', async () => {
    const { Sale } = await shop(env, 'insert into sales (shop_id, buyer) values (1, 7), (1, 7), (1, 8)')
    const sales = Sale.distinct()
    const totals = (g) => ({ buyers: g.count('buyer'), sum: g.sum('buyer'), mean: g.average('buyer'), rows: g.count() })
    const expected = {
      buyers: await sales.count('buyer'),
      sum: await sales.sum('buyer'),
      mean: await sales.average('buyer'),
      rows: 3,
    }
    expect(expected).toEqual({ buyers: 2, sum: 15, mean: 7.5, rows: 3 })
    expect([await sales.aggregate(totals)].flat()).toEqual([expected])
    expect(await sales.group('shopId').aggregate(totals)).toEqual([{ shopId: 1, ...expected }])
  })

  it.each([
    ['at', '2026-01-01 00:00:00', ['soon', 5, '2026-13-45 00:00:00', true]],
    ['buyer', 0, ['seven', 1.5, ['bytes', 'AA==']]],
    ['weight', 0.5, ['heavy']],
    ['note', 'a', ['a\0']],
  ])('refuses a cursor whose checksum is right, and whose value cannot be one of %s', async (name, good, wrong) => {
    const { Sale } = await shop(
      env,
      "insert into sales (buyer, weight, at, note) values (7, 1, '2026-02-01 00:00:00', 'b')",
    )
    const after = (...values) =>
      Sale.order(name).paginate({ size: 5, after: forged('sales', [`Sale.${name}`, 'Sale.id'], values) })
    expect((await after(good, 0)).items).toHaveLength(1)
    for (const values of [...wrong.map((value) => [value, 0]), [good, 'first']])
      await refuses(() => after(...values), 'InvalidArgument', 'cursor')
  })

  it('finds floats of any size by a list', async () => {
    const { Sale } = await shop(env)
    const largest = env.dialect === 'mysql' ? Number.MAX_VALUE : Infinity
    const weights = [1e-300, 7.099940067714793e-168, 8.75870067734581e165, 669679047830449800, 0.1, 3, largest]
    await Sale.insertAll(weights.map((weight) => ({ weight })))
    expect([await Sale.where({ weight: weights }).count(), await Sale.where({ weight: not(weights) }).count()]).toEqual(
      [7, 0],
    )
  })

  it('joins a table to itself, though its name is as long as PostgreSQL allows', async () => {
    const table = 'n'.repeat(63)
    const db = await withTables(
      env,
      `create table ${table} ($id, parent_id integer); insert into ${table} values (1, null), (2, 1), (3, 2), (4, 3)`,
    )
    const members = {
      parent: belongsTo({ className: 'Twig' }),
      children: hasMany({ className: 'Twig', foreignKey: 'parent_id' }),
      grandchildren: hasMany({ through: 'children', source: 'children' }),
      further: hasMany({ through: 'grandchildren', source: 'children' }),
    }
    const Twig = define(db, 'Twig', ['id'], members, { table })
    const root = await Twig.preload('further').find(1)
    expect([await root.grandchildren.ids(), root.further.records.map(({ id }) => id)]).toEqual([[3], [4]])
  })

  it("compares a view's computed column as a table's", async () => {
    const code = env.dialect === 'mysql' ? "concat('0', shop_id)" : "'0' || shop_id"
    const { db } = await shop(
      env,
      'insert into sales (shop_id) values (1), (2), (2)',
      `create view tallies as select shop_id as id, count(*) as n, ${code} as code from sales group by shop_id`,
    )
    const Tally = define(db, 'Tally', ['id', 'n', 'code'])
    const found = (conditions) => Tally.where(conditions).order('id').ids()
    expect(
      await Promise.all([{ n: '1' }, { n: ['1', 5] }, { n: gt('1') }, { n: not('1') }, { n: not(['1']) }].map(found)),
    ).toEqual([[1], [1], [2], [2], [2]])
    expect(await Promise.all([{ code: '02' }, { code: '2' }, { code: gt('01') }].map(found))).toEqual([[2], [], [2]])
  })
})

it('refuses a pattern that is too long for SQLite, and matches it on PostgreSQL', async () => {
  const note = 'a'.repeat(50_000)
  const count = async (env) => {
    const { Sale } = await shop(env)
    await Sale.create({ note })
    return Sale.where({ note: contains(note) }).count()
  }
  expect(await count(postgres)).toBe(1)
  await refuses(() => count(sqlite), 'InvalidArgument', 'SQLite takes 50,000')
})

it('refuses a cursor with a value that only PostgreSQL knows to be wrong', async () => {
  const db = await withTables(
    postgres,
    "create type size as enum ('small'); create table boxes ($id, size size, at timestamp)",
  )
  const Box = define(db, 'Box', ['id', 'size', 'at'])
  for (const [name, ...values] of [
    ['size', 'huge', 1],
    ['size', 'small', 2 ** 40],
    ['at', '2026-02-31 25:61:00', 1],
  ]) {
    const after = forged('boxes', [`Box.${name}`, 'Box.id'], values)
    await refuses(() => Box.order(name).paginate({ size: 5, after }), 'InvalidArgument', 'cursor')
  }
})

it("reads a model's arrays and bytes, whatever parsers the application has given pg", async () => {
  const db = await withTables(postgres, 'create table boxes ($id, labels text[], seal bytea)')
  for (const typeId of [1009, 17]) {
    const stock = pg.types.getTypeParser(typeId)
    pg.types.setTypeParser(typeId, () => 'own')
    onTestFinished(() => pg.types.setTypeParser(typeId, stock))
  }
  const Box = define(db, 'Box', ['id', 'labels', 'seal'])
  const values = { labels: ['a', 'b,c'], seal: Buffer.from([0, 92, 65, 255]) }
  await Box.create(values)
  const escaped = db.transaction(() => db.query("set local bytea_output = 'escape'").then(() => Box.find(1)))
  for (const box of [await Box.find(1), await escaped]) expect({ labels: box.labels, seal: box.seal }).toEqual(values)
  expect(await db.query('select labels, array[1::bigint] as numbers from boxes')).toEqual([
    { labels: 'own', numbers: [1] },
  ])
})

it("parses a model's statement at each run where it holds a user's SQL, so that 'now' moves", async () => {
  const db = await postgres.open({ pool: { max: 1 } })
  await db.query(
    'create table queues (id serial primary key); create table jobs (id serial primary key, queue_id integer, at timestamptz)',
  )
  const isDue = sql`at <= 'now'`
  const Job = define(db, 'Job', ['id', 'queueId', 'at'])
  const queue = await define(db, 'Queue', ['id'], {
    due: hasMany({ className: 'Job', scope: (q) => q.where(isDue) }),
  }).create()
  for (let due = 1; due <= 8; due++) {
    await db.query('insert into jobs (queue_id, at) values (1, now())')
    const counts = [
      await Job.where(isDue).count(),
      await queue.due.count(),
      await Job.where(isDue).updateAll({ queueId: 1 }),
    ]
    expect([...counts, await Job.count()]).toEqual([due, due, due, due])
  }
  const prepared = (await db.query('select statement from pg_prepared_statements')).map(({ statement }) => statement)
  expect(prepared.filter((text) => text.includes('"jobs"'))).toEqual(
    process.env.JOINERY_TEST_PGBOUNCER_URL ? [] : ['select count(*) from "jobs"'],
  )
})
