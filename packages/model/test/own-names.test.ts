import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { idsOf, openWith } from './support.ts'

// A program's tables and columns may have any name that a statement could want for a part of its own.

const HIGHEST = sql`value desc`

async function meters(env) {
  const db = await openWith(env, {
    meters: (t) => t.integer('count', 'value'),
    readings: (t) => t.string('name').integer('value').references('meter'),
    meters_readings: [{ id: false }, (t) => t.references('meter', 'reading')],
  })
  const Meter = define(db, 'Meter', ['id', 'count', 'value'], {
    readings: hasMany(),
    marks: hasAndBelongsToMany({ className: 'Reading' }),
    peaks: hasMany({ className: 'Reading', scope: (q) => q.order(HIGHEST) }),
  })
  const Reading = define(db, 'Reading', ['id', 'name', 'value', 'meterId'], { meter: belongsTo() })
  await Meter.insertAll([{ count: 1 }, { count: 2 }])
  await Reading.insertAll([
    { meterId: 1, name: 'b', value: 5 },
    { meterId: 1, name: 'a', value: 30 },
    { meterId: 1, name: 'd', value: 10 },
    { meterId: 2, name: 'c', value: 7 },
  ])
  await (await Meter.find(1)).marks.add(1, 2, 3)
  return { Meter, Reading }
}

eachDatabase((env) => {
  it('totals the rows that SQL has ordered by a column called value', async () => {
    const { Reading } = await meters(env)
    const top = Reading.order(HIGHEST).limit(2)
    expect([await top.sum('id'), await top.minimum('name'), [...(await top.countBy('name')).keys()]]).toEqual([
      5,
      'a',
      ['a', 'd'],
    ])
  })

  it('nests and preloads members in that order', async () => {
    const { Meter } = await meters(env)
    const selected = Meter.select((m) => ({
      ids: m.readings.order(HIGHEST).pluck('id'),
      rows: m.marks.order(HIGHEST).select('id'),
    }))
    expect(await selected.find(1)).toEqual({ ids: [2, 3, 1], rows: [{ id: 2 }, { id: 3 }, { id: 1 }] })
    expect(idsOf((await Meter.preload('peaks').find(1)).peaks.records)).toEqual([2, 3, 1])
  })

  it('orders by the column, whatever name the database gives to a selected value', async () => {
    const { Meter, Reading } = await meters(env)
    const counted = Meter.order(sql`count desc`).select('id', (m) => ({ size: m.readings.count() }))
    const spelled = Reading.order(HIGHEST).select('id', () => ({
      text: sql`cast(value as ${sql.raw(env.dialect === 'mysql' ? 'char' : 'text')})`,
    }))
    expect([idsOf(await counted), idsOf(await spelled)]).toEqual([
      [2, 1],
      [2, 3, 4, 1],
    ])
  })

  it('lets selected SQL name the join table, under a limit too', async () => {
    const { Meter } = await meters(env)
    const link = () => ({ link: sql`meters_readings.reading_id` })
    const second = (marks) => marks.order('name').offset(1).limit(1).select(link)
    expect(await second((await Meter.find(1)).marks)).toEqual([{ link: 1 }])
    expect(await Meter.select((m) => ({ marks: second(m.marks) })).find(1)).toEqual({ marks: [{ link: 1 }] })
  })

  it.each(['items', 'given', 'ranked'])('keeps an ordered list in a join table called %s', async (joinTable) => {
    const db = await openWith(env, {
      linked: (t) => t.string('name'),
      songs: (t) => t.string('name'),
      [joinTable]: [{ id: false }, (t) => t.references('album', 'song').integer('position')],
    })
    const Song = define(db, 'Song', ['id'])
    const songs = hasAndBelongsToMany({ joinTable, position: 'position' })
    const Album = define(db, 'Album', ['id'], { songs }, { table: 'linked' })
    const [album, empty] = await Album.createAll([{}, {}])
    await album.songs.push(await Song.createAll([{}, {}, {}]))
    await album.songs.replace([3, 1, 2])
    expect([await (await Album.find(1)).songs.ids(), await Album.whereMissing('songs').ids()]).toEqual([
      [3, 1, 2],
      [empty.id],
    ])
  })
})
