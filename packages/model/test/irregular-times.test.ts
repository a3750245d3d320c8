import { sqlite } from '@joinery/testkit'
import { gt, lte, Model } from 'joinery'
import { expect, it } from 'vitest'
import { declareModel } from './support.ts'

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
  const plan = await db.query(`explain query plan ${sql.replace('?', `'${parameters[0]}'`)}`)
  expect(plan.map(({ detail }) => detail)).toEqual([expect.stringMatching(/^SEARCH events USING .*INDEX by_at/)])
})
