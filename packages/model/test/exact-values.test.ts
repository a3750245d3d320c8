// A value stays the same wherever a statement carries it, and compares as it sorts.
import { eachDatabase } from '@joinery/testkit'
import { belongsTo, gt, hasMany, not, Schema, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { idsOf, openWith } from './support.ts'

/** One box, with an item for each value. The ids of the items count from 1. */
async function boxOf(env, addColumn, values) {
  const db = await openWith(env, { boxes: (t) => t.string('name'), items: (t) => addColumn(t.references('box')) })
  const Item = define(db, 'Item', ['id', 'boxId', 'held'], { box: belongsTo() })
  const Box = define(db, 'Box', ['id'], { items: hasMany() })
  const { id } = await Box.create({})
  await Item.insertAll(values.map((held) => ({ boxId: id, held })))
  const inBox = async (read) => (await Box.select(({ items }) => ({ value: read(items) })).find(id)).value
  return { db, Item, Box, inBox }
}

async function walked(relation, after) {
  const { items, next } = await relation.paginate({ size: 2, after })
  return [...idsOf(items), ...(next ? await walked(relation, next) : [])]
}

// JavaScript needs 16 or 17 digits for each of these.
const DOUBLES = [
  -1.2345678901234566e-7, -1.2345678901234568e-15, -1.2345678901234568e-300, 0.9999999999999999, 123456789.12345679,
]

eachDatabase((env) => {
  it('averages decimals inside a nested row', async () => {
    const { Item } = await boxOf(env, (t) => t.decimal('held', { precision: 5, scale: 2 }), ['1', '-0.5'])
    const found = await Item.select((item) => ({
      box: item.box.select(({ items }) => ({
        all: items.average('held'),
        none: items.where({ id: 0 }).average('held'),
      })),
    })).find(1)
    expect(found).toEqual({ box: { all: '0.25', none: null } })
  })

  it('keeps every digit of a float in nested rows', async () => {
    const values = [...DOUBLES, 0, null]
    const { Box, inBox } = await boxOf(env, (t) => t.float('held'), values)
    expect(await inBox((items) => items.pluck('held'))).toEqual(values)
    expect(await inBox((items) => items.limit(9).pluck('held'))).toEqual(values)
    expect(await inBox((items) => items.order('id').distinct().pluck('held'))).toEqual(values)
    const [box] = await Box.limit(1).preload('items')
    expect(box.items.records.map(({ held }) => held)).toEqual(values)
  })

  it('finds floats by a long list', async () => {
    const { Item } = await boxOf(env, (t) => t.float('held'), [...DOUBLES, 1])
    const list = [...DOUBLES, ...Array(600).fill(2)]
    expect(await Item.where({ held: list }).order('id').ids()).toEqual([1, 2, 3, 4, 5])
    expect(await Item.where({ held: not(list) }).ids()).toEqual([6])
  })

  it('compares two parts of JSON by their size', async () => {
    const pairs = [
      [10, 2],
      [2, 10],
      [-1, -1.5],
      [-1.5, -1],
      ['b', 'a'],
    ]
    const { Item } = await boxOf(env, (t) => t.json('held'), pairs)
    const found = await Item.order('id').select((item) => ({
      isGreater: item.box.pick(({ items }) =>
        items
          .where({ id: item.id })
          .where((same) => same.held.at(0), gt(item.held.at(1)))
          .exists(),
      ),
    }))
    expect(found.map(({ isGreater }) => isGreater)).toEqual([true, false, true, false, true])
  })

  it('pages by a column of JSON, and drops its repeats', async () => {
    const values = [[2], [1], { a: 2 }, [2], { a: 1 }, [1], { a: 2 }, 'a ', 'a', 'a ']
    const { Item, inBox } = await boxOf(env, (t) => t.jsonb('held'), values)
    const ids = await walked(Item.order('held'))
    expect(ids.toSorted((a, b) => a - b)).toEqual(values.map((_, at) => at + 1))
    expect(await Item.distinct().select('held')).toHaveLength(6)
    expect(await inBox((items) => items.distinct().pluck('held'))).toHaveLength(6)
  })

  // SQLite sorts a whole column of JSON as text.
  if (env.dialect !== 'sqlite')
    it('sorts the numbers in a column of JSON by their size', async () => {
      const { db, Item, inBox } = await boxOf(env, (t) => t.jsonb('held'), [10, 2, -1, 'a', -1.5, 3])
      if (env.server === 'mariadb') await new Schema(db).addIndex('items', ['box_id', 'held'], { length: { held: 9 } })
      expect(await walked(Item.order('held'))).toEqual([4, 5, 3, 2, 6, 1])
      expect(await inBox((items) => items.order({ held: 'desc' }).limit(2).pluck('held'))).toEqual([10, 3])
    })

  it('finds a text in JSON that another program wrote with escapes', async () => {
    const { db, Item } = await boxOf(env, (t) => t.jsonb('held'), [['é/<'], ['É/<'], [null]])
    await db.query(sql`insert into items (held) values (${'["\\u00e9\\/\\u003c"]'})`)
    const items = Item.order('id')
    expect(await items.where(({ held }) => held.at(0), 'é/<').ids()).toEqual([1, 4])
    expect(await items.where(({ held }) => held.includes('é/<'), true).ids()).toEqual([1, 4])
    expect(await items.where(({ held }) => held.includes(null), true).ids()).toEqual([3])
  })

  it.each([
    ['text', 'old', 'a longer new text'],
    ['json', [], { name: 'a longer new value' }],
    ['binary', Buffer.from('old'), Buffer.from('longer new bytes')],
  ])('upserts a column of %s that comes before the unique one', async (type, old, held) => {
    const db = await openWith(env, { notes: (t) => t[type]('held').integer('code', { index: { unique: true } }) })
    const Note = define(db, 'Note', ['id', 'held', 'code'])
    await Note.insertAll([1, 2].map((code) => ({ held: old, code })))
    await Note.upsertAll(
      [1, 3].map((code) => ({ held, code })),
      { uniqueBy: 'code' },
    )
    expect(await Note.order('code').pluck('held')).toEqual([held, old, held])
  })

  it('keeps NULL under not() of a relation just when it has no rows, each time it runs', async () => {
    const { db, Item } = await boxOf(env, (t) => t.integer('held'), [null, 1, 2])
    const notWith = (held) => Item.whereNot({ held: Item.where({ held }).select('id') }).order('id')
    await db.transaction(async () => {
      expect([await notWith(1).ids(), await notWith(9).ids()]).toEqual([[2], [1, 2, 3]])
      expect([await notWith(9).count(), await notWith(1).count()]).toEqual([3, 1])
    })
  })

  it('tells close numbers apart in an array of JSON', async () => {
    const { Item } = await boxOf(env, (t) => t.jsonb('held'), [[0], [1e-13]])
    expect(await Item.where(({ held }) => held.includes(0), true).ids()).toEqual([1])
  })
})
