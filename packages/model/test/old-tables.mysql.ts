// Tables that other programs made, with MySQL's own types and character sets.
import { onMysql } from '@joinery/testkit'
import { belongsTo, contains, gt, hasMany, lte, not, startsWith } from 'joinery'
import { expect, it } from 'vitest'
import { define } from './associations/support.ts'
import { collect, idsOf, refuses } from './support.ts'

// Longer than the lists that have a parameter for each value.
const padded = (values) => [...values, ...Array(600).fill(values[0])]

onMysql((env) => {
  /** One box, with an item for each of these SQL values. They are stored as a lax server would store them. */
  async function itemsOf(type, values, options = {}) {
    const db = await env.open()
    await db.query(`set @mode = @@sql_mode, sql_mode = '';
      create table boxes (id int unsigned primary key);
      create table items (id int unsigned primary key auto_increment, box_id int unsigned default 1, held ${type});
      insert into boxes values (1), (2); insert into items (held) values ${values.map((value) => `(${value})`)};
      set sql_mode = @mode`)
    const Item = define(db, 'Item', ['id', ['held', options]], { box: belongsTo() })
    return { db, Item, Box: define(db, 'Box', ['id'], { items: hasMany() }) }
  }

  async function walked(relation, after) {
    const { items, next } = await relation.paginate({ size: 1, after })
    return [...idsOf(items), ...(next ? await walked(relation, next) : [])]
  }

  const bigint = { type: 'bigint' }

  // The values are in ascending order.
  it.each([
    ['varchar(9) character set latin1', ["'a'", "'Émile'", "'z'"], ['a', 'Émile', 'z']],
    ['text character set utf8mb3', [`'a"é'`, "'b\\\\'", "'c\\n'"], ['a"é', 'b\\', 'c\n']],
    ['int unsigned', [0, 4294967295], [0, 4294967295]],
    ['int(5) zerofill', [7, 12], [7, 12]],
    ['decimal(6, 2) zerofill', [7, 12.5], ['7.00', '12.50']],
    ['bigint', ['9007199254740992', '9007199254740993'], [2n ** 53n, 2n ** 53n + 1n], bigint],
    ['bigint unsigned', ['18446744073709551614', '18446744073709551615'], [2n ** 64n - 2n, 2n ** 64n - 1n], bigint],
    [
      'decimal(40, 20)',
      ['1.00000000000000000001', '1.00000000000000000002'],
      ['1.00000000000000000001', '1.00000000000000000002'],
    ],
    ['float', [0.1, 0.7, 16777216], [0.1, 0.7, 16777216]],
    ['tinyint(1)', [0, 1], [false, true]],
    ['tinyint(1)', [0, 1, 2], [0, 1, 2], { type: 'integer' }],
    ['bit(1)', [0, 1], [false, true]],
    ['bit(12)', [2, 10, 4095], [2, 10, 4095]],
    ['year', [1901, 2026], [1901, 2026]],
    ["enum('small', 'it''s', 'large')", ["'small'", "'it''s'", "'large'"], ['small', "it's", 'large']],
    ["enum('b', 'a', 'A') collate utf8mb4_bin", ["'b'", "'a'", "'A'"], ['b', 'a', 'A']],
    ["enum('z', 'é') character set latin1", ["'z'", "'é'"], ['z', 'é']],
    ["set('z', 'a')", ["'a'", "'z'", "'z,a'"], ['a', 'z', 'z,a']],
    [
      'timestamp null',
      ["'1999-12-31 23:59:59'", "'2026-01-01'"],
      [new Date('1999-12-31T23:59:59Z'), new Date('2026-01-01')],
    ],
    ['time', ["'00:00:00'", "'10:00:00'"], ['00:00:00', '10:00:00']],
    ['time(3)', ["'10:00:00'", "'10:00:00.5'"], ['10:00:00', '10:00:00.5']],
    [
      'datetime(2)',
      ["'2026-01-01'", "'2026-01-01 00:00:00.5'"],
      [new Date('2026-01-01'), new Date('2026-01-01T00:00:00.5Z')],
    ],
    ['binary(2)', ["x'0001'", "x'ff00'"], [Buffer.from([0, 1]), Buffer.from([255, 0])]],
  ])('reads, finds and sorts a column of %s (%#)', async (type, stored, values, options) => {
    const { Item, Box } = await itemsOf(type, stored.toReversed(), options)
    const ids = values.map((_, at) => values.length - at)
    const sorted = Item.order('held')
    expect(await sorted.pluck('held')).toEqual(values)
    expect([await walked(sorted), idsOf(await collect(sorted))]).toEqual([ids, ids])
    for (const [at, held] of values.entries()) {
      for (const test of [held, [held], [held, held], padded([held])])
        expect(await sorted.where({ held: test }).ids()).toEqual([ids[at]])
      expect(await sorted.where({ held: gt(held) }).ids()).toEqual(ids.slice(at + 1))
    }
    const ends = [values[0], values.at(-1)]
    expect([await Item.minimum('held'), await Item.maximum('held')]).toEqual(ends)
    expect(await Item.countBy('held')).toEqual(new Map(values.map((value) => [value, 1])))
    const nested = await Box.select(({ items }) => ({
      all: items.order('held').pluck('held'),
      distinct: items.order('held').distinct().select('held'),
      first: items.order('held').limit(1).pluck('held'),
      least: items.minimum('held'),
      most: items.maximum('held'),
    })).find(1)
    const distinct = values.map((held) => ({ held }))
    expect(nested).toEqual({ all: values, distinct, first: [ends[0]], least: ends[0], most: ends[1] })
    const peers = await sorted.select((item) => ({
      upTo: item.box.pick((box) => box.items.where({ held: item.held }).limit(5).count()),
      later: item.box.pick((box) => box.items.where({ held: gt(item.held) }).count()),
    }))
    expect(peers).toEqual(values.map((_, at) => ({ upTo: 1, later: values.length - at - 1 })))
    const withMost = (held) => Box.where(({ items }) => items.maximum('held'), held).ids()
    expect([await withMost(values.at(-2)), await withMost(values.at(-1))]).toEqual([[], [1]])
    const [box] = await Box.order('id').preload('items', (q) => q.order('held').limit(5))
    expect(box.items.records.map(({ held, changes }) => [held, changes])).toEqual(values.map((value) => [value, {}]))
    await Item.upsertAll(values.map((held, at) => ({ id: at + 1, held })))
    expect(await Item.order('id').pluck('held')).toEqual(values)
  })

  it.each(['enum', 'set'])('takes no number for a place among the labels of %s', async (type) => {
    const { Item } = await itemsOf(`${type}('a', '7')`, ["'7'"])
    const writes = [
      () => Item.create({ held: '1' }),
      () => Item.updateAll({ held: '1' }),
      () => Item.insertAll([{ held: ' 2' }]),
    ]
    for (const write of writes) await refuses(write, 'InvalidArgument', 'pass a label of')
    await Item.create({ held: '7' })
    expect(await Item.pluck('held')).toEqual(['7', '7'])
  })

  it.each(['datetime', 'date'])('reads a zero %s as null, and saves the rest of its row', async (type) => {
    const { db, Item, Box } = await itemsOf(`${type} not null`, ["'0000-00-00'"])
    const item = await Item.find(1)
    expect([item.held, item.changes]).toEqual([null, {}])
    expect(await Box.select(({ items }) => ({ all: items.pluck('held') })).find(1)).toEqual({ all: [null] })
    await item.update({ box: await Box.find(2) })
    expect(await db.query('select box_id from items')).toEqual([{ box_id: 2 }])
  })

  it.each(['datetime', 'datetime not null', 'date'])('walks past the zero dates in a column of %s', async (type) => {
    const { Item } = await itemsOf(type, ["'2026-01-01'", "'0000-00-00'", "'0000-00-00'", "'2025-01-01'"])
    expect([await walked(Item.order('held')), await walked(Item.order({ held: 'desc' }))]).toEqual([
      [2, 3, 4, 1],
      [1, 4, 2, 3],
    ])
  })

  it('names the column of a date that no calendar has', async () => {
    const { Item } = await itemsOf('date', ["'2026-00-15'"])
    await refuses(() => Item.find(1), 'ConfigurationError', 'Item.held')
  })

  it('gives a new record every digit of the default of a float', async () => {
    const { Item } = await itemsOf('float default 1.2345678', [0])
    expect((await Item.create({})).held).toBe(1.2345678)
  })

  it('reads any number but zero in a tinyint(1) as true', async () => {
    const { Item } = await itemsOf('tinyint(1)', [0, 1, 2])
    expect(await Item.order('id').pluck('held')).toEqual([false, true, true])
    expect(
      await Item.where({ held: not(false) })
        .order('id')
        .ids(),
    ).toEqual([2, 3])
  })

  it.each(['bit(1)', 'bit(12)'])('pages by a %s of another table', async (type) => {
    const { db } = await itemsOf(type, [1, 0, 1])
    await db.query('create table tags (id int primary key, item_id int unsigned)')
    await db.query('insert into tags values (1, 1), (2, 2), (3, 3)')
    const Tag = define(db, 'Tag', ['id', 'itemId'], { item: belongsTo() })
    expect(await walked(Tag.order((tag) => tag.item.pick('held')))).toEqual([2, 1, 3])
  })

  it('gives geometry as bytes at every depth', async () => {
    const { Item, Box } = await itemsOf('point', ['point(1, 2)', 'null'])
    const values = await Item.order('id').pluck('held')
    expect(values).toEqual([expect.any(Buffer), null])
    expect(await Box.select(({ items }) => ({ values: items.pluck('held') })).find(1)).toEqual({ values })
  })

  it.each(['latin1', 'utf8mb3', 'ascii', 'koi8r'])('finds no row by a text that %s cannot hold', async (charset) => {
    const { Item } = await itemsOf(`varchar(3) character set ${charset}`, ["'?'", "'abc'", 'null'])
    const ids = (held) => Item.where({ held }).order('id').ids()
    for (const test of ['😀', ['😀'], padded(['😀']), contains('😀'), padded([`abc${' '.repeat(300)}d`])])
      expect(await ids(test)).toEqual([])
    expect([await ids(['😀', 'ABC']), await ids(not('😀')), await ids(not(['😀', 'abc']))]).toEqual([[2], [1, 2], [1]])
    expect([await ids(startsWith('ab')), await ids(lte('abb'))]).toEqual([[2], [1]])
  })

  it('finds and compares texts in a character set of one byte by its own collation', async () => {
    const { Item } = await itemsOf('varchar(9) character set cp1251', ["'Мир'", "'яр'"])
    const ids = (held) => Item.where({ held }).order('id').ids()
    expect(await Promise.all(['мир', ['мир', 'ЯР'], gt('МИР'), startsWith('Ми')].map(ids))).toEqual([
      [1],
      [1, 2],
      [2],
      [1],
    ])
  })

  it('finds rows by a list under any collation', async () => {
    const { Item } = await itemsOf('varchar(9) collate utf8mb4_unicode_520_ci', ["'a'", "'B'", "'c'"])
    for (const held of [['a', 'b'], padded(['a', 'b'])])
      expect(await Item.where({ held }).order('id').ids()).toEqual([1, 2])
  })

  it('never compares text as a number', async () => {
    const { Item } = await itemsOf('varchar(9)', ["'secret'", "'1abc'"])
    for (const held of [0, 1, [0, 1], padded([0, 1]), 'other', Item.select('id')])
      expect(await Item.findBy({ held })).toBe(null)
    expect(await Item.where((item) => item.held, gt('z')).ids()).toEqual([])
    await refuses(() => Item.find('1abc'), 'InvalidArgument', 'Item.id')
  })

  it('refuses to read a column that is no integer as one', async () => {
    const { Item } = await itemsOf('varchar(9)', ["'2'"], { type: 'integer' })
    await refuses(() => Item.find(1), 'ConfigurationError', 'Item.held is declared as integer')
  })

  it('reads an invisible column, within a limit too', async () => {
    const { Box } = await itemsOf('int invisible', [5, 6])
    const box = await Box.select(({ items }) => ({ sum: items.limit(1).sum('held') })).find(1)
    expect([
      box.sum,
      await (await Box.find(1)).items
        .limit(1)
        .group('held')
        .aggregate((g) => ({ n: g.count() })),
    ]).toEqual([5, [{ held: 5, n: 1 }]])
  })
})
