// On SQLite, a range of times is compared as it is stored only while no row can have another form.
import { sqlite } from '@joinery/testkit'
import { between, gt, lt, Model, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { declareModel } from './support.ts'

// As text it sorts a day after the bound, and as a time before it.
const ZONED = "'2026-12-22 00:30:00+14:00'"
const EVENTS = 'create table events (id integer primary key, at datetime); create index by_at on events (at)'
const before = { at: lt(new Date('2026-12-21T12:00:00Z')) }

async function looked({ definition = 'datetime', first = '', options = {} } = {}) {
  const url = await sqlite.createUrl()
  const db = await sqlite.open({ url, ...options })
  Model.use(db)
  await db.query(EVENTS.replace('datetime', definition))
  await db.query(`create table notes (id integer primary key); ${first}`)
  await db.query("insert into events values (1, '2026-12-21 09:00:00'), (2, '2026-12-21 13:00:00')")
  const Event = declareModel('Event', 'id', 'at')
  const sent = []
  db.on('query', ({ sql }) => sent.push(sql))
  const found = async () => (await Event.where(before).order({ at: 'desc' })).map(({ id }) => id)
  expect(await found()).toEqual([1])
  return { db, url, Event, sent, found }
}

it('is a plain comparison in one statement, for as long as only models write', async () => {
  const { db, Event, sent, found } = await looked({ definition: 'datetime default current_timestamp' })
  await Event.create({ at: new Date('2026-12-21T11:59:59.999Z') })
  await Event.insertAll(Array.from({ length: 12 }, () => ({ at: new Date('2026-12-21T12:00:00Z') })))
  await db.transaction(() => Event.where({ id: 2 }).updateAll({ at: new Date('2026-12-21T10:00:00Z') }))
  await (await Event.create()).destroy()
  sent.length = 0
  expect(await found()).toEqual([3, 2, 1])
  expect(sent).toEqual([expect.stringContaining('where "events"."at" < ? order by')])
  // This text may be run at any later time.
  expect(Event.where(before).toSql().sql).toContain('joinery_usual')
})

const INSERT = `insert into events values (3, ${ZONED})`
const natives = []
it.each([
  ['another connection', {}, async ({ url }) => (await sqlite.open({ url })).query(INSERT)],
  ['raw SQL', {}, ({ db }) => db.query(INSERT)],
  ['raw SQL in a transaction', {}, ({ db }) => db.transaction(() => db.query(INSERT))],
  [
    "the driver's own connection",
    { options: { onConnect: (own) => natives.push(own) } },
    () => natives[0].exec(INSERT),
  ],
  [
    'SQL in updateAll',
    {},
    async ({ Event }) => Event.where({ id: (await Event.create()).id }).updateAll({ at: sql.raw(ZONED) }),
  ],
  ["the column's default", { definition: `datetime default ${ZONED}` }, ({ Event }) => Event.insertAll([{}])],
  [
    "another table's trigger",
    { first: `create trigger noted after insert on notes begin ${INSERT}; end` },
    () => declareModel('Note', 'id').create(),
  ],
  [
    "a view's trigger",
    {
      first: `create view memos as select id from notes; create trigger memo instead of insert on memos begin ${INSERT}; end`,
    },
    ({ db }) => define(db, 'Memo', ['id'], {}, { primaryKey: 'id' }).insertAll([{ id: 1 }]),
  ],
])('finds a time with a zone that %s writes afterwards', async (_, setting, write) => {
  const opened = await looked(setting)
  await write(opened)
  expect([await opened.found(), await opened.found()]).toEqual([
    [3, 1],
    [3, 1],
  ])
})

it('finds one in the transaction that writes it', async () => {
  const { db, found } = await looked()
  expect(await db.transaction(() => db.query(INSERT).then(found))).toEqual([3, 1])
})

it('finds one that was gone only in the transaction that looked', async () => {
  const db = await sqlite.open()
  await db.query(`${EVENTS}; insert into events values (1, '2026-12-21 09:00:00'), (2, ${ZONED})`)
  const Event = define(db, 'Event', ['id', 'at'])
  await db.sandbox(async () => {
    await Event.where({ id: 2 }).deleteAll()
    await Event.order('at')
  })
  expect(await Event.where(before).count()).toBe(2)
})

it('finds one in an attached file', async () => {
  const [db, url] = [await sqlite.open(), await sqlite.createUrl()]
  const other = await sqlite.open({ url })
  await other.query(EVENTS)
  await db.query(`attach '${url.replace('sqlite:', '')}' as other`)
  const Event = define(db, 'Event', ['id', 'at'])
  expect(await Event.where(before).order('at').ids()).toEqual([])
  await other.query(INSERT)
  expect(await Event.where(before).order('at').ids()).toEqual([3])
})

it.each([
  ['a number among text', "'2026-12-21 09:00:00'", Date.UTC(2026, 0), lt(new Date('2027-01-01'))],
  ['text among numbers', Date.UTC(2026, 0), "'2026-12-21 09:00:00'", gt(new Date('2025-01-01'))],
])('finds %s that is written later, where the time is not first in its index', async (_, usual, later, open) => {
  const db = await sqlite.open()
  await db.query(`create table events (id integer primary key, kind text, at datetime);
    create index by_kind on events (kind, at); insert into events values (1, 'a', ${usual})`)
  const events = define(db, 'Event', ['id', 'kind', 'at']).where({ kind: 'a' })
  const closed = between(new Date('2025-01-01'), new Date('2027-01-01'))
  const counts = async () => [
    await events.where({ at: closed }).count(),
    await events.where({ at: open }).count(),
    (await events.where({ at: open }).order('at').ids()).length,
  ]
  expect(await counts()).toEqual([1, 1, 1])
  await db.query(`insert into events values (2, 'a', ${later})`)
  expect(await counts()).toEqual([2, 2, 2])
})
