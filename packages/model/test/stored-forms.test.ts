import { postgres, sqlite } from '@joinery/testkit'
import { gt, hasAndBelongsToMany, hasMany, lt, lte, Model, not } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from './associations/support.ts'
import { collect, declareModel, refuses } from './support.ts'

async function openEvents(definition, values) {
  const db = await sqlite.open()
  Model.use(db)
  await db.query(`create table events (id integer primary key, at ${definition}); create index by_at on events (at)`)
  if (values) await db.query(`insert into events (at) values ${values.map((value) => `('${value}')`)}`)
  return { db, Event: declareModel('Event', 'id', 'at') }
}

it('sorts and filters ISO text that another program wrote among its own', async () => {
  const { Event } = await openEvents('datetime', [
    '2026-12-21T09:00:00.000Z',
    '2026-12-22T00:30:00+02:00',
    '2026-12-21 08:00:00.123456',
  ])
  await Event.create({ at: new Date('2026-12-21T10:00:00Z') })
  expect(await Event.order('at').ids()).toEqual([3, 1, 4, 2])
  expect(
    await Event.where({ at: gt(new Date('2026-12-21T09:00:00Z')) })
      .order('id')
      .ids(),
  ).toEqual([2, 4])
  expect(await Event.where({ at: lte(new Date('2026-12-21T22:30:00Z')) }).count()).toBe(4)
  for (const { id, at } of await Event.all()) {
    expect([await Event.where({ at }).ids(), await Event.where({ at: [at] }).ids()]).toEqual([[id], [id]])
  }
  expect(await Event.maximum('at')).toEqual(new Date('2026-12-21T22:30:00Z'))
  expect(await Event.whereNot({ id: 2 }).maximum('at')).toEqual(new Date('2026-12-21T10:00:00Z'))
})

it.each([
  ["datetime default (strftime('%Y-%m-%dT%H:%M:%fZ'))", (at) => new Date(at.getTime() + 1)],
  ['time default current_time', (at) => `${at}.5`],
])('knows from the default of an empty table: %s', async (definition, justAfter) => {
  const { Event } = await openEvents(definition)
  const first = await Event.create()
  await Event.create({ at: justAfter(first.at) })
  expect([await Event.order({ at: 'desc' }).ids(), await Event.where({ at: first.at }).ids()]).toEqual([[2, 1], [1]])
})

it("lets an index serve a table in Rails' form", async () => {
  const { db, Event } = await openEvents('datetime default current_timestamp', [
    '2026-12-21 08:00:00.123456',
    '2026-12-21 09:00:00',
  ])
  const { sql, parameters } = Event.where({ at: gt(new Date(0)) })
    .order('at')
    .toSql()
  const inline = sql.replace(/'[^']*'|\?/g, (part) => (part === '?' ? `'${parameters.shift()}'` : part))
  const plan = await db.query(`explain query plan ${inline}`)
  const steps = plan.map(({ detail }) => detail).filter((detail) => !detail.includes('SUBQUERY'))
  expect(steps).toEqual(steps.map(() => expect.stringMatching(/^SEARCH events USING .*INDEX by_at/)))
})

const year = (number) => new Date(Date.UTC(number, 0))

it('reads, compares, sorts and writes times that are kept as milliseconds', async () => {
  const { db, Event } = await openEvents('datetime default current_timestamp', [
    +year(2030),
    +year(2023),
    +year(2024),
    0,
  ])
  expect([
    await Event.where({ at: lt(year(1970)) }).deleteAll(),
    await Event.where({ at: gt(year(2023)) }).count(),
  ]).toEqual([0, 2])
  await Event.create({ at: year(2025) })
  await Event.create()
  expect(await rowsIn(db, 'select typeof(at) from events where id > 4')).toEqual(['integer', 'text'])
  expect((await collect(Event.where({ at: not(gt(year(2025))) }).order('at'))).map(({ at }) => at)).toEqual(
    [1970, 2023, 2024, 2025].map(year),
  )
  expect([await Event.minimum('at'), await Event.where({ at: [year(2024), year(2030)] }).count()]).toEqual([
    year(1970),
    2,
  ])
})

it('refuses to guess the unit of a small number, in reads and in bulk writes', async () => {
  const { db, Event } = await openEvents('datetime', [+year(2023) / 1000])
  for (const use of [
    () => Event.all(),
    () => Event.where({ at: lt(year(2001)) }).deleteAll(),
    () => Event.whereNot({ at: gt(year(2001)) }).deleteAll(),
  ])
    await refuses(use, 'ConfigurationError', 'unixepoch')
  expect(await rowsIn(db, 'select count(*) from events')).toEqual(['1'])
})

it.each([
  ['ISO text', year(2030).toISOString()],
  ['a zone', '2029-12-31 19:00:00-05:00'],
  ['milliseconds', +year(2030)],
])('misses no row whose time is %s, in the middle of a table or written later', async (_, odd) => {
  const usual = Array(300).fill('2029-12-31 23:00:00')
  const { db, Event } = await openEvents('datetime', [...usual, odd, ...usual])
  expect(await Event.order({ at: 'desc' }).limit(1).ids()).toEqual([301])
  await db.query(`update events set at = '${odd}' where id = 302`)
  expect(
    await Event.where({ at: gt(new Date('2029-12-31T23:30:00Z')) })
      .order('id')
      .ids(),
  ).toEqual([301, 302])
  expect([await Event.where({ at: lt(year(2030)) }).deleteAll(), await Event.ids()]).toEqual([
    599,
    expect.arrayContaining([301, 302]),
  ])
})

it('sorts again when it meets a form that was not there before', async () => {
  const { db, Event } = await openEvents('datetime', ['2026-12-21 10:00:00'])
  await Event.order('at')
  await db.query("insert into events values (2, '2026-12-21T09:00:00Z')")
  expect((await Event.order('at')).map(({ id }) => id)).toEqual([2, 1])
})

it("writes booleans as 't' and 'f' where the rows have them", async () => {
  const { db, Event } = await openEvents('boolean', ['t', 'f', 't'])
  await Event.create({ at: false })
  expect([await Event.where({ at: true }).count(), await rowsIn(db, 'select at from events where id = 4')]).toEqual([
    2,
    ['f'],
  ])
  await db.query("insert into events (at) values (1), ('Y')")
  expect(await Event.where({ at: true }).count()).toBe(3)
  await refuses(() => Event.whereNot({ at: true }).deleteAll(), 'ConfigurationError', '"Y"')
})

it('finds, links and destroys by UUIDs in capitals', async () => {
  const [a, b] = ['AAAAAAAA-0000-4000-8000-00000000000A', 'BBBBBBBB-0000-4000-8000-00000000000B']
  const db = await withTables(
    sqlite,
    'create table pots (id uuid primary key); create table herbs (id uuid primary key)',
    'create table lids ($id, pot_id uuid references pots); create table herbs_pots (pot_id uuid, herb_id uuid)',
    `insert into pots values ('${a}'); insert into herbs values ('${b}')`,
  )
  const Lid = define(db, 'Lid', ['id', 'potId'])
  define(db, 'Herb', ['id'])
  const Pot = define(db, 'Pot', ['id'], { lids: hasMany({ dependent: 'destroy' }), herbs: hasAndBelongsToMany() })
  const pot = await Pot.find(a.toLowerCase())
  await Lid.create({ potId: pot.id })
  await pot.lids.create()
  await pot.herbs.add(b.toLowerCase())
  expect([await rowsIn(db, 'select * from herbs_pots'), await Lid.pluck('potId')]).toEqual([[`${a} ${b}`], [a, a]])
  await (await Pot.find(pot.id)).destroy()
  expect([await rowsIn(db, 'select * from herbs_pots'), await Lid.count(), await Pot.count()]).toEqual([[], 0, 0])
})

// Each type, the SQL of values that must be found, and of those that may be refused instead.
const FORMS = [
  [
    sqlite,
    'datetime',
    [
      "'2026-01-02'",
      "'2026-01-03 04:05'",
      "'2026-01-04T04:05:06.7Z'",
      "'2026-01-05 04:05:06.789123'",
      "'2026-01-06 23:00:00 -0500'",
      '1767225600123',
    ],
    ['1767225600', '2461041.5', "'soon'"],
  ],
  [sqlite, 'datetime default (unixepoch())', ['1767225600', '5'], []],
  [
    sqlite,
    'date',
    ["'2026-01-02'", "'2026-01-03 00:00:00'", "'2026-01-04T00:00:00.000Z'", '1767225600000'],
    ["'01/02/2026'", "'2026-01-05 10:00:00'"],
  ],
  [sqlite, 'time', ["'04:05'", "'04:05:06.5'", "'2000-01-01 04:05:07.000000'", "'1970-01-01T04:05:08'"], ['5']],
  [sqlite, 'boolean', ["'t'", '0'], ["'yes'", '2']],
  [sqlite, 'boolean', ["'false'", '1'], []],
  [sqlite, 'decimal(8, 2)', ['0.1 + 0.2', '1.005', '7', '-2.675'], ["'n/a'"]],
  [sqlite, 'decimal', ['0.1 + 0.2', '9007199254740993'], []],
  [sqlite, 'float', ['0.1 + 0.2', '1e300', '9e999'], ["x'00'"]],
  [sqlite, 'integer', ['5', "'6'"], ["''", '1.5']],
  [sqlite, 'text', ["'a'", "cast('b' as blob)", '5'], []],
  [sqlite, 'string', ["'007'", "'x'"], []],
  [sqlite, 'blob', ["x'00ff'", "'text'"], ['5']],
  [
    sqlite,
    'uuid',
    [
      "'AAAAAAAA-0000-4000-8000-00000000000A'",
      "'BbBBBBBB-0000-4000-8000-00000000000B'",
      "'cccccccc00004000800000000000000c'",
    ],
    ["x'00'"],
  ],
  [sqlite, 'json', [`'{ "b": 1.0, "a": "\\u0041" }'`, "'null'", '5', `'"text"'`], []],
  [sqlite, 'integer[]', ["'[1, 2]'", "'[ ]'"], []],
  [sqlite, '', ['5', "'5'", '1.5'], []],
  [postgres, 'real', ['0.1', '52.123456789'], ["'NaN'"]],
  [postgres, 'char(5)', ["'a'"], []],
  [postgres, 'jsonb', ["'null'", `'{"id": 12345678901234567891}'`], []],
  [postgres, 'json', [`'{"b": 1,  "a": 2}'`], []],
  [postgres, 'timestamptz[]', ["'{2026-01-02 03:04:05.678912Z}'", "'{}'"], []],
  [postgres, 'timestamp', ["'2026-01-02 03:04:05.678912'"], ["'infinity'"]],
  [postgres, 'point', ["'(1,2)'", "'(1,3)'"], []],
  [postgres, 'box', ["'(1,2),(0,0)'", "'(2,1),(0,0)'"], []],
  [postgres, 'xml', ["'<a/>'"], []],
  [postgres, 'interval', ["'1 day'", "'2 mons'"], []],
  [postgres, 'numeric', ['1.50', '1e-30'], ["'NaN'"]],
  [postgres, 'score[]', ["'{1,2}'"], []],
]

it.each([sqlite, postgres])('finds each record by the value that it read, or refuses ($dialect)', async (env) => {
  const db = await withTables(
    env,
    ...(env === postgres ? ['create domain points as integer; create domain score as points'] : []),
  )
  for (const [at, [, type, found, refusable]] of FORMS.filter(([each]) => each === env).entries()) {
    for (const table of [`plain_${at}`, `indexed_${at}`]) {
      await db.query(`create table ${table} (id integer primary key, value ${type})`)
      if (env === sqlite && table.startsWith('indexed')) await db.query(`create index by_${at} on ${table} (value)`)
      await db.query(`insert into ${table} values ${found.map((value, id) => `(${id}, ${value})`)}`)
      const Sample = define(db, 'Sample', ['id', 'value'], {}, { table })
      for (const { id, value } of await Sample.all()) {
        expect(await Sample.where({ value }).ids(), `${type} ${found[id]}`).toEqual([id])
        const takesList = !type.includes('json') && !type.includes('[]')
        if (takesList)
          expect(await Sample.where({ value: [value, value] }).ids(), `${type} [${found[id]}]`).toEqual([id])
        if (type === 'score[]') expect(value).toEqual([1, 2])
      }
      for (const value of refusable) {
        await db.query(`delete from ${table}; insert into ${table} values (1, ${value})`)
        const outcome = await Sample.find(1)
          .then((record) => Sample.where({ value: record.value }).count())
          .catch((error) => error.name)
        expect([1, 'ConfigurationError', 'InvalidArgument'], `${type} ${value}`).toContain(outcome)
      }
    }
  }
})
