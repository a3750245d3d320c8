// On SQLite any program may store a time in another form at any moment, so no range and no order may assume one form.
import { engineOf } from '@joinery/database'
import { sqlite } from '@joinery/testkit'
import fc from 'fast-check'
import { between, gt, gte, hasMany, lt, Model, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { declareModel, idsOf, refuses } from './support.ts'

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
  const found = async () => (await Event.where(before).order({ at: 'desc' })).map(({ id }) => id)
  expect(await found()).toEqual([1])
  return { db, url, Event, found }
}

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
  await db.query(`${EVENTS}; insert into events values (1, '2026-12-21 09:00:00'), (2, '2026-12-21 05:00:00-05:00')`)
  const Event = define(db, 'Event', ['id', 'at'])
  await db.sandbox(async () => {
    await Event.where({ id: 2 }).deleteAll()
    await Event.order('at')
  })
  expect([await Event.where(before).count(), await Event.order({ at: 'desc' }).limit(1).ids()]).toEqual([2, [2]])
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
    (await events.where({ at: closed }).order({ at: 'desc' }).limit(5).ids()).length,
  ]
  expect(await counts()).toEqual([1, 1, 1, 1])
  await db.query(`insert into events values (2, 'a', ${later})`)
  expect(await counts()).toEqual([2, 2, 2, 2])
})

it('takes a zone after a short fraction for what it is', async () => {
  const { db, Event } = await looked()
  await db.query("insert into events values (3, '2026-12-21 12:30:00.5+0200')")
  expect([await Event.where(before).order('at').ids(), await Event.where(before).count()]).toEqual([[1, 3], 2])
})

it('refuses to run the text of toSql over forms that it would sort wrongly', async () => {
  const { db, Event } = await looked()
  const run = () => db.query(Event.order('at').toSql().sql)
  await db.query(INSERT)
  await refuses(run, 'InvalidArgument', 'Call toSql again')
  expect(idsOf(await run())).toEqual([1, 3, 2])
})

const HOUR = 3_600_000
const START = Date.UTC(2026, 11, 20)
const iso = (time) => new Date(time).toISOString()
const zoned = (hours, between) => (time) =>
  `${iso(time + hours * HOUR)
    .slice(0, 19)
    .replace('T', between)}${hours < 0 ? '-' : '+'}${`${Math.abs(hours)}`.padStart(2, '0')}:00`
const FORMS = {
  rails: (time) => iso(time).slice(0, 19).replace('T', ' '),
  iso,
  milliseconds: (time) => time,
  east: zoned(14, ' '),
  west: zoned(-12, ' '),
  eastWithT: zoned(9, 'T'),
  westWithT: zoned(-8, 'T'),
}
const USUAL = { rails: FORMS.rails, iso, milliseconds: FORMS.milliseconds, seconds: (time) => time / 1000 }

async function openLog(usual, index, rows) {
  const db = await sqlite.open({ url: 'sqlite::memory:' })
  await db.query(`create table topics (id integer primary key); insert into topics values (1), (2);
    create table events (id integer primary key, topic_id integer, pinned boolean,
      at datetime ${usual === 'seconds' ? 'default (unixepoch())' : ''});
    create index by_at on events (${index})`)
  const insert = ({ id, topicId, pinned, at }, form, flag = Number(pinned)) =>
    db.query(sql`insert into events values (${id}, ${topicId}, ${flag}, ${form(at)})`)
  for (const row of rows) await insert(row, USUAL[usual])
  const Event = define(db, 'Event', ['id', 'topicId', 'pinned', 'at'])
  return { db, insert, Event, Topic: define(db, 'Topic', ['id'], { events: hasMany() }) }
}

it('sorts every page rightly when a row in another form is written after the first read', async () => {
  const row = fc.record({
    topicId: fc.constantFrom(1, 2),
    pinned: fc.boolean(),
    at: fc.integer({ min: 0, max: 40 }).map((step) => START + 2 * step * HOUR),
  })
  const cases = fc.record({
    usual: fc.constantFrom(...Object.keys(USUAL)),
    index: fc.constantFrom('at', 'topic_id, at', 'pinned, at', 'topic_id, pinned, at'),
    rows: fc.array(row, { minLength: 8, maxLength: 16 }),
    stray: row,
    form: fc.constantFrom(...Object.keys(FORMS), 'letters'),
    way: fc.constantFrom('asc', 'desc'),
    read: fc.constantFrom('page', 'offset', 'range', 'cursor', 'nested', 'preloaded', 'subquery'),
  })
  for (const given of fc.sample(cases, { seed: 1, numRuns: 400 })) {
    const { usual, index, form, way, read } = given
    const rows = [...given.rows, given.stray].map((each, at) => ({ ...each, id: at + 1 }))
    const { db, insert, Event, Topic } = await openLog(usual, index, rows.slice(0, -1))
    const byFlag = index.includes('pinned')
    const inOrder = (events) => events.order(byFlag ? { pinned: 'desc', at: way } : { at: way })
    const isOfTopic = index.includes('topic') || read === 'nested' || read === 'preloaded'
    const events = inOrder(isOfTopic ? Event.where({ topicId: 1 }) : Event.all())
    const middle = START + 30 * HOUR
    const pages = async (after) => {
      const { items, next } = await events.paginate({ size: 3, after })
      return [...idsOf(items), ...(next ? await pages(next) : [])]
    }
    const [run, pick] = {
      page: [() => events.limit(2).ids(), (all) => all.slice(0, 2)],
      offset: [() => events.offset(2).limit(1).ids(), (all) => all.slice(2, 3)],
      range: [
        () =>
          events
            .where({ at: gte(new Date(middle)) })
            .limit(2)
            .ids(),
        (all) => all.filter(({ at }) => at >= middle).slice(0, 2),
      ],
      cursor: [() => pages(), (all) => all],
      nested: [
        async () => (await Topic.select((topic) => ({ ids: inOrder(topic.events).limit(2).pluck('id') })).find(1)).ids,
        (all) => all.slice(0, 2),
      ],
      preloaded: [
        async () => idsOf((await Topic.preload('events', (all) => inOrder(all).limit(2)))[0].events.records),
        (all) => all.slice(0, 2),
      ],
      subquery: [
        () =>
          Event.where({ id: events.limit(2).select('id') })
            .order('id')
            .ids(),
        (all) => all.slice(0, 2).sort((a, b) => a.id - b.id),
      ],
    }[read]
    const sorted = rows
      .filter(({ topicId }) => !isOfTopic || topicId === 1)
      .sort((a, b) => (byFlag && b.pinned - a.pinned) || (a.at - b.at) * (way === 'asc' ? 1 : -1) || a.id - b.id)
    await run()
    const stray = rows.at(-1)
    await (form === 'letters' ? insert(stray, USUAL[usual], stray.pinned ? 't' : 'f') : insert(stray, FORMS[form]))
    expect(await run(), JSON.stringify(given)).toEqual(idsOf(pick(sorted)))
    await db.close()
  }
})

it.each(Object.keys(USUAL))('takes a sorted page of times as %s from the index, in one statement', async (usual) => {
  const rows = Array.from({ length: 600 }, (_, at) => ({
    id: at + 1,
    topicId: 1,
    pinned: at % 2 === 0,
    at: START + at * 12 * HOUR,
  }))
  for (const index of ['at', 'topic_id, at']) {
    const { db, Event, Topic } = await openLog(usual, index, rows)
    const events = index === 'at' ? Event.all() : Event.where({ topicId: 1 })
    const middle = new Date(rows[300].at)
    const { next } = await events.order('at').paginate({ size: 300 })
    const sent = []
    const stop = db.on('query', (event) => sent.push(event))
    const reads = [
      () => events.order({ at: 'desc' }).limit(20),
      () =>
        events
          .where({ at: gt(middle) })
          .order('at')
          .limit(20),
      () =>
        events
          .where({ at: lt(middle) })
          .order({ at: 'desc' })
          .limit(20),
      () => events.order('at').paginate({ size: 20, after: next }),
      ...(index === 'at'
        ? []
        : [() => Topic.select((topic) => ({ at: topic.events.order({ at: 'desc' }).limit(20).pluck('at') }))]),
    ]
    await Topic.count()
    sent.length = 0
    for (const read of reads) await read()
    stop()
    expect(sent).toHaveLength(reads.length)
    for (const [at, { sql: text, parameters }] of sent.entries()) {
      const { rows: plan } = await engineOf(db).execute({ sql: `explain query plan ${text}`, kind: 'read' }, parameters)
      const steps = plan.map((step) => step.at(-1))
      expect(steps, text).not.toContain('USE TEMP B-TREE FOR ORDER BY')
      const ofEvents = steps.filter((step) => /^\w+ events/.test(step))
      expect(
        ofEvents.filter((step) => !step.includes('INDEX by_at')),
        text,
      ).toEqual([])
      // Only the first page may begin at the end of the index.
      if (at > 0 && at < 4)
        expect(
          ofEvents.filter((step) => !/\bat[<>]/.test(step)),
          text,
        ).toEqual([])
    }
  }
})
