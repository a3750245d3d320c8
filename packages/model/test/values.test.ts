import { eachDatabase, postgres, skipOnPglite, sqlite } from '@joinery/testkit'
import fc from 'fast-check'
import { between, gt, gte, lt, lte, not, Schema, sql } from 'joinery'
import { expect, it, onTestFinished } from 'vitest'
import { collect, declareModel, idsOf, openWith, refuses } from './support.ts'

const UUID = '0a1b2c3d-0000-4000-8000-00000000000a'
const at = (text: string) => new Date(`${text}Z`)

// For each column: its type, its options, and values in ascending order where the type has one.
const COLUMNS = {
  whole: ['integer', {}, [-2147483648, 0, 2147483647]],
  large: ['bigint', {}, [Number.MIN_SAFE_INTEGER, 1, Number.MAX_SAFE_INTEGER]],
  huge: ['bigint', {}, [-(2n ** 63n), 9007199254740992n, 9007199254740993n, 2n ** 63n - 1n]],
  ratio: ['float', {}, [-Infinity, -1e-300, 0.1 + 0.2, 3, 1e300, Infinity]],
  price: ['decimal', { precision: 12, scale: 2 }, ['-0.01', '0.00', '9.50', '10.25', '9999999999.99']],
  amount: ['decimal', {}, ['0.0000001', '7', '9007199254740993']],
  flag: ['boolean', {}, [false, true]],
  word: ['string', {}, ['', '007', '1e3', 'NULL', `a'"\\{,}?$1;--`, 'é😀']],
  body: ['text', {}, [' ', 'a\nb']],
  token: ['uuid', {}, ['00000000-0000-0000-0000-000000000000', UUID]],
  moment: [
    'datetime',
    {},
    [
      '0001-01-01T00:00',
      '1969-12-31T23:59:59.999',
      '2026-12-21T09:30',
      '2026-12-21T09:30:00.120',
      '9999-12-31T23:59:59.999',
    ].map(at),
  ],
  day: ['date', {}, ['0001-01-01', '2024-02-29', '9999-12-31']],
  clock: ['time', {}, ['00:00:00', '09:30:00', '09:30:00.25', '23:59:59.999999']],
  bytes: ['binary', {}, [[], [0], [0, 92, 34], [255, 254]].map((bytes) => Buffer.from(bytes))],
  doc: ['json', {}, [[], [1, 2], 'a', '', '1', '{"a":1}', 0, 1.5, false, {}, { a: { b: [null, 'é'] } }]],
  docb: ['jsonb', {}, [[], 'a', 2 ** 60, true, { b: 1, a: 2 }]],
  numbers: ['integer', { array: true }, [[], [1, null, -3], [[1], [2]]]],
  huges: ['bigint', { array: true }, [[9007199254740993n, 1n]]],
  words: ['string', { array: true }, [[''], ['NULL', null, 'a,b', '"\\{']]],
  prices: ['decimal', { array: true, precision: 5, scale: 2 }, [['1.50', '0.00']]],
  flags: ['boolean', { array: true }, [[true, false]]],
  moments: ['datetime', { array: true }, [[at('2026-12-21T09:30:00.120')]]],
  blobs: ['binary', { array: true }, [[Buffer.from([0, 255])]]],
}

// MySQL has no infinity and no arrays, and its decimals and times have no places unless they are asked for.
const MYSQL_COLUMNS = {
  ...Object.fromEntries(Object.entries(COLUMNS).map(([name, column]) => [name, column[1].array ? undefined : column])),
  ratio: ['float', {}, COLUMNS.ratio[2].filter(Number.isFinite)],
  amount: ['decimal', { precision: 30, scale: 3 }, ['0.001', '7.000', '9007199254740992.000', '9007199254740993.000']],
  word: ['string', { collation: 'utf8mb4_bin' }, COLUMNS.word[2]],
  clock: ['time', { precision: 6 }, COLUMNS.clock[2]],
}

const columnsOf = ({ dialect }) => (dialect === 'mysql' ? MYSQL_COLUMNS : COLUMNS)
const namesOf = (env) => Object.keys(COLUMNS).filter((name) => columnsOf(env)[name])

async function openSamples(env, names = namesOf(env)) {
  const db = await openWith(env, {
    samples: (t) => names.map((name) => t.column(name, ...columnsOf(env)[name].slice(0, 2))),
  })
  const columns = names.map((name) => (name.startsWith('huge') ? [name, { type: 'bigint' }] : name))
  return { db, Sample: declareModel('Sample', 'id', ...columns) }
}

eachDatabase((env) => {
  it.each(Object.keys(COLUMNS))('keeps the values of the column %s on every path', async (name) => {
    if (COLUMNS[name][1].array) env.skipOnMysql('It has no array columns.')
    const { Sample } = await openSamples(env, [name])
    const [type, { array }, values] = columnsOf(env)[name]
    const all = [...values, null]
    const rows = all.map((value, index) => ({ id: index + 1, [name]: value }))
    const writers = {
      create: async () => {
        for (const row of rows) expect((await Sample.create(row)).changes).toEqual({})
      },
      update: async () => {
        for (const { id, ...row } of rows) await (await Sample.create({ id })).update(row)
      },
      updateAll: async () => {
        await Sample.insertAll(rows.map(({ id }) => ({ id })))
        for (const { id, ...row } of rows) await Sample.where({ id }).updateAll(row)
      },
      upsertAll: async () => {
        await Sample.insertAll(rows.slice(1).map(({ id }) => ({ id, [name]: values[0] })))
        await Sample.upsertAll(rows)
      },
      insertAll: () => Sample.insertAll(rows),
    }
    for (const [path, write] of Object.entries(writers)) {
      await Sample.deleteAll()
      await write()
      expect(await Sample.order('id').pluck(name), path).toEqual(all)
    }
    const byId = Sample.order('id')
    const raw = await Sample.findBySql('select * from samples order by id')
    for (const records of [await byId, await collect(byId), raw]) {
      expect(records.map((record) => ({ id: record.id, [name]: record[name] }))).toEqual(rows)
      expect(records.flatMap((record) => Object.keys(record.changes))).toEqual([])
      const json = JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? `${value}` : value))
      expect(JSON.parse(JSON.stringify(records))).toEqual(JSON.parse(json))
    }
    expect(await byId.pluck('id', name)).toEqual(rows.map(Object.values))
    for (const { id, ...row } of rows) expect(await Sample.where(row).ids()).toEqual([id])
    expect(await Sample.countBy(name)).toEqual(new Map(all.map((value) => [value, 1])))
    expect(await Sample.distinct().pluck(name)).toHaveLength(all.length)
    expect(await Sample.count(name)).toBe(values.length)
    if (array || type.startsWith('json')) return

    const ids = idsOf(rows).slice(0, -1)
    const where = (test) => byId.where({ [name]: test }).ids()
    expect(await where(values)).toEqual(ids)
    expect(await where([values[0], null])).toEqual([1, all.length])
    expect(await where(not(values.slice(1)))).toEqual([1])
    for (const [index, value] of values.entries()) {
      expect(await where(gt(value))).toEqual(ids.slice(index + 1))
      expect(await where(lte(value))).toEqual(ids.slice(0, index + 1))
    }
    expect([await Sample.minimum(name), await Sample.maximum(name)]).toEqual([values[0], values.at(-1)])
  })

  it('finds any float that it stored, alone and in a list', async () => {
    const { Sample } = await openSamples(env, ['ratio'])
    const values = [
      ...new Set(
        fc.sample(fc.double({ noNaN: true, noDefaultInfinity: env.dialect === 'mysql' }), { seed: 4, numRuns: 500 }),
      ),
    ]
    await Sample.insertAll(values.map((ratio) => ({ ratio })))
    expect(await Sample.order('id').pluck('ratio')).toEqual(values)
    expect(await Sample.where({ ratio: values }).count()).toBe(values.length)
  })

  it('adds numbers exactly, in the type of their column', async () => {
    const { Sample } = await openSamples(env, ['whole', 'large', 'huge', 'price', 'ratio', 'word'])
    const sums = () => Promise.all(['whole', 'huge', 'price', 'ratio'].map((name) => Sample.sum(name)))
    expect(await sums()).toEqual([0, 0n, '0.00', 0])
    expect([await Sample.average('price'), await Sample.maximum('whole')]).toEqual([null, null])
    await Sample.insertAll([
      { whole: 2147483647, large: Number.MAX_SAFE_INTEGER, huge: 9007199254740993n, price: '0.10', ratio: 0.5 },
      { whole: 2147483646, large: 2, huge: 2n, price: '0.20', ratio: 1 },
      { price: '0.70' },
    ])
    expect(await sums()).toEqual([4294967293, 9007199254740995n, '1.00', 1.5])
    expect([await Sample.average('whole'), await Sample.average('price')]).toEqual([
      2147483646.5,
      '0.333333333333333333',
    ])
    await refuses(() => Sample.sum('large'), 'ConfigurationError', "@column({ type: 'bigint' })")
    await refuses(() => Sample.sum('word'), 'InvalidArgument', 'Sample.word')
  })

  it('casts form text by the type of the column, in writes and conditions', async () => {
    const { Sample } = await openSamples(env)
    const cases = [
      ['whole', '42', 42],
      ['huge', '9007199254740993', 9007199254740993n],
      ['ratio', '1.5', 1.5],
      ['price', '9.5', '9.50'],
      ['price', 3, '3.00'],
      ['flag', 'true', true],
      ['flag', '0', false],
      ['word', 42, '42'],
      ['token', UUID.toUpperCase(), UUID],
      ['moment', '2026-12-21T10:30:00+01:00', at('2026-12-21T09:30')],
      ['moment', '2026-12-22', at('2026-12-22T00:00')],
      ['clock', '09:30', '09:30:00'],
      ['numbers', ['1'], [1]],
    ]
    for (const [name, text, value] of cases.filter(([name]) => columnsOf(env)[name])) {
      const record = await Sample.create({ [name]: text })
      expect(record[name]).toEqual(value)
      expect(await Sample.where({ [name]: text }).pluck('id', name)).toEqual([[record.id, value]])
    }
    const blank = await Sample.create({ whole: '', price: '', flag: '', moment: '', day: '', token: '', word: '' })
    expect((await blank.reload()).toJSON()).toMatchObject({
      whole: null,
      price: null,
      flag: null,
      moment: null,
      day: null,
      token: null,
      word: '',
    })
  })

  it('refuses an ambiguous or lossy value on every write, naming the column', async () => {
    const { Sample } = await openSamples(env)
    const saved = await Sample.create()
    const circular = { a: {} }
    circular.a = circular
    const bad = {
      whole: ['12abc', 1.5, NaN, true, '1,000'],
      large: [2 ** 53, 9007199254740993n],
      huge: [2 ** 53, 2n ** 63n],
      ratio: [NaN, '1,5'],
      price: ['1.005', '10000000000', '$5'],
      flag: ['maybe', 2],
      word: ['a\0', '\ud800', {}, true],
      token: ['abc'],
      moment: ['03/04/2026', '2026-02-30', new Date(NaN), 0],
      day: ['2026-02-29', at('2026-12-21T09:30')],
      clock: ['25:00'],
      bytes: ['text'],
      docb: [{ a: NaN }, { a: 1n }, new Map(), [undefined], circular, { 'a\0': 1 }],
      numbers: [1, ['x']],
    }
    for (const [name, values] of Object.entries(bad).filter(([name]) => columnsOf(env)[name])) {
      for (const row of values.map((value) => ({ [name]: value }))) {
        const writes = [
          () => Sample.create(row),
          () => saved.update(row),
          () => Sample.insertAll([{}, row]),
          () => Sample.upsertAll([row]),
          () => Sample.updateAll(row),
          async () => Object.assign(await Sample.first(), row).save(),
        ]
        for (const write of writes) await refuses(write, 'InvalidArgument', `Sample.${name}`)
      }
    }
    expect([await Sample.count(), saved.changes]).toEqual([1, {}])
  })

  it('keeps a key beyond 2^53 exact, and never rounds it into a number', async () => {
    await openWith(env, { events: (t) => t.string('name') })
    const Event = declareModel('Event', ['id', { type: 'bigint' }], 'name')
    const id = 9007199254740993n
    await Event.insertAll([
      { id: id - 1n, name: 'near' },
      { id, name: 'far' },
    ])
    const far = await (await Event.find(`${id}`)).update({ name: 'found' })
    expect(JSON.stringify(far)).toBe('{"id":"9007199254740993","name":"found"}')
    expect(await Event.order('id').pluck('id', 'name')).toEqual([
      [id - 1n, 'near'],
      [id, 'found'],
    ])
    expect(await Event.count()).toBe(2)
    const Rounding = declareModel({ name: 'Rounding', table: 'events' }, 'id')
    for (const read of [() => Rounding.last(), () => Rounding.ids(), () => Rounding.maximum('id')]) {
      await refuses(read, 'ConfigurationError', /Rounding.id.*type: 'bigint'/)
    }
  })

  it('stores a decimal of 25 digits exactly, or refuses it where it cannot', async () => {
    const { Sample } = await openSamples(env, ['amount'])
    const amount = '1234567890123456789012.345'
    if (env.dialect === 'sqlite')
      await refuses(() => Sample.create({ amount }), 'InvalidArgument', /Sample.amount.*15 digits/)
    else await Sample.create({ amount })
    expect(await Sample.pluck('amount')).toEqual(env.dialect === 'sqlite' ? [] : [amount])
  })

  it('reads the same day and instant in another time zone', async () => {
    const { TZ } = process.env
    onTestFinished(() => void (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ })))
    const { Sample } = await openSamples(env, ['day', 'moment'])
    const row = { day: '2026-12-21', moment: at('2026-12-21T23:30') }
    process.env.TZ = 'Pacific/Kiritimati'
    expect(row.moment.getDate()).toBe(22)
    await Sample.create(row)
    process.env.TZ = 'America/Los_Angeles'
    expect((await Sample.findBy(row)).toJSON()).toEqual({ id: 1, ...row })
  })

  it('leaves microseconds alone, and finds their row by its Date', async () => {
    const { db, Sample } = await openSamples(env, ['moment', 'word'])
    await db.query("insert into samples (moment) values ('2026-12-21 09:30:00.123456')")
    const { moment } = await (await Sample.first()).update({ word: 'changed' })
    expect(
      await db.query(`select cast(moment as ${env.dialect === 'mysql' ? 'char' : 'text'}) as moment from samples`),
    ).toEqual([{ moment: '2026-12-21 09:30:00.123456' }])
    const counts = [moment, [moment], lte(moment), gte(moment), between(moment, moment), gt(moment), lt(moment)]
    expect(await Promise.all(counts.map((test) => Sample.where({ moment: test }).count()))).toEqual([
      1, 1, 1, 1, 1, 0, 0,
    ])
  })

  it('cuts a time to the precision of its column, in the record too', async () => {
    await openWith(env, { ticks: (t) => t.datetime('moment', { precision: 0 }) })
    const Tick = declareModel('Tick', 'id', 'moment')
    const given = { moment: at('2026-12-21T09:30:00.999') }
    expect((await Tick.findOrCreateBy(given)).moment).toEqual(at('2026-12-21T09:30'))
    await Tick.findOrCreateBy(given)
    expect(await Tick.pluck('moment')).toEqual([at('2026-12-21T09:30')])
  })

  it('saves edits made in place, again and again', async () => {
    await openWith(env, {
      samples: (t) => {
        t.json('doc').binary('bytes').datetime('moment')
        t.column('numbers', ...(columnsOf(env).numbers?.slice(0, 2) ?? ['json']))
      },
    })
    const Sample = declareModel('Sample', 'id', 'doc', 'numbers', 'bytes', 'moment')
    const created = await Sample.create({
      doc: { a: { n: 0 } },
      numbers: [],
      bytes: Buffer.from([0]),
      moment: new Date(0),
    })
    for (const [index, record] of [created, created, undefined].entries()) {
      const sample = record ?? (await Sample.first())
      sample.doc.a.n++
      sample.numbers.push(index)
      sample.bytes[0]++
      sample.moment.setTime(index + 1)
      await sample.save()
    }
    expect(await Sample.pick('doc', 'numbers', 'bytes', 'moment')).toEqual([
      { a: { n: 3 } },
      [0, 1, 2],
      Buffer.from([3]),
      new Date(3),
    ])
  })

  it('takes JSON for changed only where it would be stored otherwise', async () => {
    const { Sample } = await openSamples(env)
    const doc = { list: [1, 'a', true], when: '1970-01-01T00:00:00.000Z' }
    const sample = await Sample.find((await Sample.create({ doc })).id)
    const isChanged = (value) => {
      sample.doc = value
      return 'doc' in sample.changes
    }
    const alike = [
      { when: doc.when, list: [1, 'a', true] },
      { ...sample.doc, when: new Date(0) },
    ]
    const lists = [[1, 'a'], [1, 'a', false], ['1', 'a', true], [1, 'a', true, null], { ...doc.list }]
    expect([...alike, { when: 1, toJSON: () => JSON.parse(JSON.stringify(alike[1])) }].map(isChanged)).toEqual([
      false,
      false,
      false,
    ])
    expect(lists.map((list) => isChanged({ ...doc, list }))).toEqual(lists.map(() => true))
  })

  it('reads a text column as JSON when told to', async () => {
    const db = await openWith(env, { notes: (t) => t.text('data') })
    const Note = declareModel('Note', 'id', ['data', { type: 'json' }])
    await Note.create({ data: { b: 1, a: [2] } })
    expect((await Note.findBy({ data: { a: [2], b: 1 } })).data).toEqual({ b: 1, a: [2] })
    expect(await db.query('select data from notes')).toEqual([{ data: '{"b":1,"a":[2]}' }])
  })

  it('follows a change to the schema', async () => {
    const { db, Sample } = await openSamples(env, ['whole'])
    await Sample.create({ whole: 1 })
    await new Schema(db).addColumn('samples', 'extra', 'string')
    expect((await Sample.find(1)).whole).toBe(1)
    await new Schema(db).changeColumn('samples', 'whole', 'string')
    await Sample.create({ whole: 'two' })
    expect(await Sample.order('id').pluck('whole')).toEqual(['1', 'two'])
  })
})

it('stores values on SQLite as Rails does', async () => {
  const { db, Sample } = await openSamples(sqlite)
  await Sample.create({
    flag: true,
    price: '9.50',
    word: 42,
    moment: at('2024-03-09T14:05:07.120'),
    day: '2024-03-09',
    clock: '09:30',
    doc: 'a',
  })
  await Sample.create({ flag: false, moment: at('2024-03-09T14:05:07'), doc: null })
  expect(await db.query('select flag, price, word, moment, day, clock, doc from samples')).toEqual([
    {
      flag: 1,
      price: 9.5,
      word: '42',
      moment: '2024-03-09 14:05:07.120000',
      day: '2024-03-09',
      clock: '2000-01-01 09:30:00',
      doc: '"a"',
    },
    { flag: 0, price: null, word: null, moment: '2024-03-09 14:05:07', day: null, clock: null, doc: null },
  ])
})

it("sorts and finds SQLite's own times beside those of Rails and Joinery", async () => {
  const db = await openWith(sqlite, {
    ticks: (t) => t.datetime('moment', { default: sql`(datetime('2026-12-21T12:00'))` }),
  })
  const Tick = declareModel('Tick', 'id', 'moment')
  await Tick.create()
  await Tick.create({ moment: at('2026-12-21T09:00') })
  await db.query("insert into ticks (moment) values ('2026-12-21 12:00:00.000001'), ('2026-12-21 10:00:00.250')")
  expect(await Tick.order('moment').ids()).toEqual([2, 4, 1, 3])
  expect(
    await Tick.where({ moment: gt(at('2026-12-21T09:00')) })
      .order('id')
      .ids(),
  ).toEqual([1, 3, 4])
  for (const { id, moment } of await Tick.all()) expect(await Tick.where({ moment }).ids()).toContain(id)
})

it('names the column when SQLite holds something else than its type says', async () => {
  const { db, Sample } = await openSamples(sqlite)
  await db.query("insert into samples (whole, flag, moment, doc) values ('x', 'x', 'x', 'x')")
  for (const name of ['whole', 'flag', 'moment', 'doc'])
    await refuses(() => Sample.pluck(name), 'ConfigurationError', `Sample.${name}`)
})

it("reads PostgreSQL's own types, and keeps the defaults of domains and views", async () => {
  const db = await openWith(postgres)
  await db.query(`create type mood as enum ('sad', 'glad'); create domain score as integer default 7;
    create table moods (id serial primary key, mood mood default 'sad', score score, zoned timestamptz, span interval);
    create view shown as select * from moods`)
  const columns = ['id', 'mood', 'score', 'zoned', 'span']
  const Mood = declareModel('Mood', ...columns)
  const row = { mood: 'glad', zoned: at('2026-12-21T09:30'), span: '1 day' }
  await Mood.insertAll([row])
  await declareModel({ name: 'Shown', table: 'shown' }, ...columns).insertAll([{ span: '2 days' }])
  await db.transaction(async () => {
    await db.query("set local time zone 'Asia/Kolkata'")
    expect((await Mood.findBy({ ...row, mood: ['glad'] })).toJSON()).toEqual({ id: 1, score: 7, ...row })
  })
  expect(await Mood.where({ id: 2 }).pick('mood', 'score')).toEqual(['sad', 7])
})

it('reads on after another connection to PostgreSQL changes the type of a column', async () => {
  skipOnPglite('reaches the database by its name on a server')
  const { db, Sample } = await openSamples({ open: () => postgres.open({ pool: { max: 1 } }) }, ['whole'])
  await Sample.create({ whole: 1 })
  expect((await Sample.find(1)).whole).toBe(1)
  const [{ name }] = await db.query('select current_database() as name')
  const other = await postgres.open({ url: new URL(`/${name}`, process.env.POSTGRES_URL).href })
  await other.query('alter table samples add extra text, alter whole type numeric(5, 2)')
  expect((await Sample.find(1)).whole).toBe('1.00')
})
