import { eachDatabase } from '@joinery/testkit'
import {
  belongsTo,
  between,
  column,
  defineType,
  gt,
  hasMany,
  increment,
  inputSchema,
  lte,
  model,
  not,
  Schema,
  savedChanges,
  sql,
  submit,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, statements } from '../associations/support.ts'
import { collect, refuses, rolledBack } from '../support.ts'

/** Its state is private, so no comparison of objects can tell two amounts apart. */
class Money {
  #cents

  constructor(cents) {
    this.#cents = cents
  }

  get cents() {
    return this.#cents
  }

  add(cents) {
    this.#cents += cents
  }

  toJSON() {
    return `$${this.#cents / 100}`
  }
}

const cents = (amount) => new Money(amount)
const money = defineType({ read: cents, write: (price) => price.cents })
const words = defineType({ read: (text) => text.split(/ +/).filter(Boolean), write: (list) => list.join(' ') })

/** A result with each Money as text, such as `$5`. */
const shown = (result) => JSON.parse(JSON.stringify(result))

async function shop(env, { price = { type: money }, members = {}, options = {} } = {}) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('shops', (t) => t.string('name'))
  await schema.createTable('items', (t) => {
    t.string('name', 'tags').references('shop')
    t.integer('price', { index: { unique: true } })
    t.integer('fee', { default: 100 })
  })
  const Shop = define(db, 'Shop', ['id', 'name'], { items: hasMany() })
  const columns = ['id', 'name', 'shopId', ['price', price], ['fee', { type: money }], ['tags', { type: words }]]
  const Item = define(db, 'Item', columns, { shop: belongsTo(), ...members }, options)
  const stock = (...prices) => Item.insertAll(prices.map((each) => ({ price: each && cents(each) })))
  return { db, Shop, Item, stock, prices: () => rowsIn(db, 'select price from items order by id') }
}

/** A model of one column, `value`, that the block adds. */
async function oneColumn(env, block, options, modelOptions = {}) {
  const db = await env.open()
  await new Schema(db).createTable('things', block)
  return { db, Thing: define(db, 'Thing', ['id', ['value', options]], {}, modelOptions) }
}

it('refuses a type that is not two functions', () => {
  for (const given of [undefined, {}, { read: cents }, { read: cents, write: 5 }, { read: cents, wirte: cents }])
    expect(() => defineType(given)).toThrow(expect.objectContaining({ name: 'ConfigurationError' }))
  expect(() => column({ type: { read: cents, write: cents } })).toThrow('a type from defineType')
  expect(() => column({ type: money, values: ['a'] })).toThrow('both values and a type')
})

eachDatabase((env) => {
  it('stores what write gives, and loads what read gives', async () => {
    const { Item, prices } = await shop(env)
    const item = await Item.create({ price: cents(500) })
    item.price = cents(700)
    await item.save()
    await Item.createAll([{ price: cents(1) }, { price: cents(2) }])
    expect(await prices()).toEqual(['700', '1', '2'])
    expect((await Item.find(1)).price).toBeInstanceOf(Money)
    expect(shown(await Item.find(1))).toMatchObject({ price: '$7', fee: '$1', tags: null })
  })

  it('converts the values of operators and lists, and gives write nothing else', async () => {
    const seen = []
    const type = defineType({ read: cents, write: (price) => seen.push(price) && price.cents })
    const { Item, stock } = await shop(env, { price: { type } })
    await stock(400, 500, 600, null)
    const ids = (price) => Item.where({ price }).order('id').ids()
    expect(await ids(cents(500))).toEqual([2])
    expect(await ids(gt(cents(500)))).toEqual([3])
    expect(await ids([cents(500), cents(400), null])).toEqual([1, 2, 4])
    expect(await ids(between(cents(500), cents(600)))).toEqual([2, 3])
    expect(await ids(not(cents(500)))).toEqual([1, 3])
    expect(await ids(not([cents(500), cents(2 ** 40)]))).toEqual([1, 3])
    expect(await Item.where((item) => item.price, lte(cents(400))).ids()).toEqual([1])
    expect(seen.filter((each) => !(each instanceof Money))).toEqual([])
    expect(await ids([])).toEqual([])
  })

  it('leaves a condition as it was, so that it can be used again', async () => {
    const { Item, stock } = await shop(env)
    const condition = Object.freeze({ price: Object.freeze([cents(500)]), fee: gt(cents(5)) })
    // The first is built before the catalog has been read.
    const first = Item.where(condition).toSql()
    await stock(5, 500)
    expect([await Item.where(condition).ids(), await Item.where(condition).ids()]).toEqual([[2], [2]])
    expect(Item.where(condition).toSql()).toEqual(Item.where(condition).toSql())
    expect(JSON.stringify(first.parameters)).toMatch(/^[^$]*500[^$]*$/)
  })

  it('gives neither function NULL, nor a missing row', async () => {
    const fail = () => expect.unreachable()
    const { Shop, Item } = await shop(env, { price: { type: defineType({ read: fail, write: fail }) } })
    await Shop.create({ name: 'empty' })
    await (await Item.create({ price: null })).update({ price: null, name: 'a' })
    await Item.updateAll({ price: null })
    expect((await Item.findBy({ price: null })).price).toBeNull()
    expect([await Item.pluck('price'), await Item.maximum('price')]).toEqual([[null], null])
    expect(await Shop.select((each) => ({ price: each.items.pick('price') }))).toEqual([{ price: null }])
  })

  it('refuses a type on a primary key or a foreign key at the first use', async () => {
    const { db } = await shop(env)
    const Keyed = define(db, 'Keyed', [['id', { type: money }]], {}, { table: 'items' })
    await refuses(() => Keyed.count(), 'ConfigurationError', /Keyed.id .* a key cannot be: it is the primary key/)
    const columns = ['id', ['shopId', { type: money }]]
    const Child = define(db, 'Child', columns, { shop: belongsTo() }, { table: 'items' })
    await refuses(() => Child.count(), 'ConfigurationError', 'the foreignKey of Child.shop')
    define(db, 'Good', columns, {}, { table: 'items' })
    const Seller = define(db, 'Seller', ['id'], { goods: hasMany({ foreignKey: 'shop_id' }) }, { table: 'shops' })
    await refuses(() => Seller.whereHas('goods').count(), 'ConfigurationError', 'the foreignKey of Seller.goods')
  })

  it('saves each edit in place, and reports it in the class', async () => {
    const { Item, prices } = await shop(env)
    const price = cents(500)
    const item = await Item.create({ price })
    for (const [before, after] of [
      ['$5', '$6'],
      ['$6', '$7'],
    ]) {
      price.add(100)
      expect(shown(item.changes)).toEqual({ price: [before, after] })
      await item.save()
      expect(shown(savedChanges(item))).toEqual({ price: [before, after] })
    }
    expect([item.changes, await prices()]).toEqual([{}, ['700']])
  })

  it('writes nothing for another object that is stored alike', async () => {
    const { db, Item } = await shop(env)
    await db.query("insert into items (price, tags) values (5, 'a   b')")
    const item = await Item.find(1)
    expect(await statements(db, () => item.update({ price: cents(5), tags: ['a', 'b'] }))).toEqual([])
  })

  it('keeps an edit that a rollback undid as a change', async () => {
    const { db, Item, prices } = await shop(env)
    const item = await Item.create({ price: cents(500) })
    item.price.add(1)
    await rolledBack(db, () => item.save())
    await item.save()
    expect(await prices()).toEqual(['501'])
  })

  it('holds in bulk writes', async () => {
    const { db, Item, stock } = await shop(env)
    await stock(1, 2)
    await Item.upsertAll(
      [2, 3].map((each) => ({ price: cents(each), fee: cents(9) })),
      { uniqueBy: 'price' },
    )
    await Item.where({ price: cents(1) }).updateAll({ fee: cents(7) })
    await Item.where({ price: cents(3) }).updateAll({ fee: sql`fee + 1` })
    expect(await rowsIn(db, 'select price, fee from items order by price')).toEqual(['1 7', '2 9', '3 10'])
  })

  it('holds in pluck, nested selections and preloads', async () => {
    const { Shop, Item } = await shop(env)
    await Item.create({ price: cents(500), shop: await Shop.create({ name: 'a' }) })
    expect(shown(await Item.pluck('id', 'price'))).toEqual([[1, '$5']])
    const selected = await Item.select('price', (item) => ({
      shop: item.shop.select((each) => ({ all: each.items.pluck('price'), total: each.items.sum('price') })),
    }))
    expect(shown(selected)).toEqual([{ price: '$5', shop: { all: ['$5'], total: '$5' } }])
    const [loaded] = (await Shop.preload('items').first()).items.records
    expect(shown([loaded.price, loaded.changes])).toEqual(['$5', {}])
  })

  it('holds in groups and totals', async () => {
    const { Item, stock } = await shop(env)
    await stock(200, 300)
    expect(shown([await Item.minimum('price'), await Item.sum('price')])).toEqual(['$2', '$5'])
    const groups = Item.all()
      .group('fee')
      .aggregate((g) => ({ total: g.sum('price'), most: g.maximum('price') }))
    expect(shown(await groups.where({ total: gt(cents(499)) }))).toEqual([{ fee: '$1', total: '$5', most: '$3' }])
    expect(await groups.where({ total: gt(cents(500)) })).toEqual([])
    expect(shown([...(await Item.countBy('fee'))])).toEqual([['$1', 2]])
  })

  it('refuses to average or increment', async () => {
    const { Item } = await shop(env)
    const item = await Item.create({ price: cents(1) })
    for (const use of [
      () => Item.average('price'),
      () => Item.updateAll({ price: increment() }),
      () => item.update({ price: increment() }),
    ])
      await refuses(use, 'InvalidArgument', 'cannot compute with Item.price')
  })

  it('checks uniqueness, and finds before it creates', async () => {
    const members = { price: validates({ uniqueness: true }), tags: validates({ uniqueness: true }) }
    const { Item, prices } = await shop(env, { members })
    await Item.createAll([
      { price: cents(1), tags: ['a'] },
      { price: cents(2), tags: ['a', 'b'] },
    ])
    await expect(Item.create({ price: cents(1), tags: ['a', 'b'] })).rejects.toMatchObject({
      errors: { price: ['has already been taken'], tags: ['has already been taken'] },
    })
    expect((await Item.findOrCreateBy({ price: cents(2) })).id).toBe(2)
    expect((await Item.findOrCreateBy({ tags: ['a', 'b'] })).id).toBe(2)
    const found = await Item.findOrCreateAll([3, 1, 3].map((each) => ({ price: cents(each) })))
    expect([found.map(({ id }) => id), await prices()]).toEqual([
      [3, 1, 3],
      ['1', '2', '3'],
    ])
  })

  it("gives a new record the column's default", async () => {
    const { Item } = await shop(env, { members: { fee: validates({ presence: true }) } })
    expect((await Item.create()).fee.cents).toBe(100)
    const item = Item.build()
    await item.isValid()
    item.fee.add(1)
    await item.save()
    expect(shown(await Item.order('id').pluck('fee'))).toEqual(['$1', '$1.01'])
  })

  it("holds in a model's scope", async () => {
    const { db, Item } = await shop(env, { options: { scope: (q) => q.where({ fee: cents(7) }) } })
    await db.query('insert into items (fee) values (8)')
    const item = await Item.create()
    expect([item.fee.cents, await Item.ids()]).toEqual([7, [2]])
    for (const use of [() => Item.create({ fee: cents(8) }), () => item.update({ fee: cents(8) })])
      await refuses(use, 'InvalidArgument', "fixed by the model's scope")
  })

  it('tells an array that is a value from a list of values', async () => {
    const { Item } = await shop(env)
    await Item.insertAll([['a', 'b'], ['a'], ['b'], []].map((tags) => ({ tags })))
    const ids = (tags) => Item.where({ tags }).order('id').ids()
    expect([await ids(['a', 'b']), await ids([['a'], ['b']]), await ids([])]).toEqual([[1], [2, 3], [4]])
    expect(await ids(not(['a']))).toEqual([1, 3, 4])
  })

  it('takes a subclass of Array for one value', async () => {
    class Path extends Array {
      constructor(text) {
        super(...text.split('/'))
      }

      get text() {
        return this.join('/')
      }
    }
    const type = defineType({ read: (text) => new Path(text), write: (path) => path.text })
    const { Thing } = await oneColumn(env, (t) => t.string('value'), { type })
    await Thing.insertAll([{ value: new Path('a') }, { value: new Path('a/b') }])
    expect(await Thing.where({ value: new Path('a/b') }).ids()).toEqual([2])
    expect(await Thing.where({ value: [new Path('a'), new Path('c')] }).ids()).toEqual([1])
    expect(shown(await Thing.find(2))).toEqual({ id: 2, value: ['a', 'b'] })
  })

  it('takes a plain object that looks like an operator for a value', async () => {
    const type = defineType({ read: (value) => ({ is: 'order', sign: '>', value }), write: ({ value }) => value })
    const { Thing } = await oneColumn(env, (t) => t.integer('value'), { type })
    await Thing.insertAll([1, 2].map((each) => ({ value: type.read(each) })))
    expect(await Thing.where({ value: type.read(1) }).ids()).toEqual([1])
    expect(await Thing.where({ value: [type.read(2)] }).ids()).toEqual([2])
  })

  it('converts a number to another number once', async () => {
    const type = defineType({ read: (amount) => amount / 100, write: (dollars) => Math.round(dollars * 100) })
    const { db, Thing } = await oneColumn(env, (t) => t.integer('value'), { type })
    const thing = await Thing.create({ value: 12.504 })
    expect([thing.value, thing.changes, await rowsIn(db, 'select value from things')]).toEqual([12.5, {}, ['1250']])
    expect(await Thing.where({ value: [12.5, 1] }).count()).toBe(1)
    await refuses(() => thing.update({ value: 'abc' }), 'InvalidArgument', 'returned NaN')
  })

  class Box {
    constructor(plain) {
      this.plain = plain
    }
  }
  const boxed = defineType({ read: (plain) => new Box(plain), write: (box) => box.plain })
  const day = (number) => new Date(Date.UTC(2026, 0, number, 1, 2, 3, 456))

  it.each([
    ['string', ['', "a'b", 'c']],
    ['float', [-1.5, 0, 1e20]],
    ['decimal', ['-1.50', '2.00', '10.25'], { precision: 6, scale: 2 }],
    ['boolean', [false, true]],
    ['date', ['2026-01-01', '2026-01-02', '2026-02-01']],
    ['datetime', [day(1), day(2), day(3)]],
    ['uuid', [1, 2, 3].map((each) => `0000000${each}-0000-4000-8000-00000000000a`)],
    ['binary', [1, 2, 255].map((each) => Buffer.from([each])), { limit: 8 }],
  ])('works over a %s column, in conditions and cursors', async (kind, values, options = {}) => {
    const { Thing } = await oneColumn(env, (t) => t[kind]('value', { index: true, ...options }), { type: boxed })
    const boxes = values.map((plain) => new Box(plain))
    for (const value of boxes.toReversed()) expect((await Thing.create({ value })).changes).toEqual({})
    const sorted = Thing.order('value')
    expect((await collect(sorted)).map((thing) => [thing.value, thing.changes])).toEqual(boxes.map((box) => [box, {}]))
    expect(await sorted.where({ value: boxes[0] }).pluck('value')).toEqual([boxes[0]])
    expect(await sorted.where({ value: boxes.slice(1) }).pluck('value')).toEqual(boxes.slice(1))
    expect(await sorted.where({ value: gt(boxes[0]) }).pluck('value')).toEqual(boxes.slice(1))
    const { next } = await sorted.paginate({ size: 1 })
    expect((await sorted.select('value').paginate({ size: 1, after: next })).items).toEqual([{ value: boxes[1] }])
  })

  it('works over JSON', async () => {
    const { Thing } = await oneColumn(env, (t) => t.json('value'), { type: boxed })
    await Thing.insertAll([{ a: [1] }, [2], 'c'].map((plain) => ({ value: new Box(plain) })))
    const thing = await Thing.find(1)
    thing.value.plain.a.push(2)
    expect(thing.changes).toEqual({ value: [new Box({ a: [1] }), new Box({ a: [1, 2] })] })
    await thing.save()
    expect(
      await Thing.where({ value: [new Box({ a: [1, 2] }), new Box([2])] })
        .order('id')
        .ids(),
    ).toEqual([1, 2])
  })

  it.runIf(env.dialect !== 'mysql')('works over an array column', async () => {
    const { Thing } = await oneColumn(env, (t) => t.integer('value', { array: true }), { type: boxed })
    await Thing.insertAll([[1], [1, 2], []].map((plain) => ({ value: new Box(plain) })))
    expect(
      await Thing.where({ value: [new Box([1, 2]), new Box([])] })
        .order('id')
        .ids(),
    ).toEqual([2, 3])
  })

  it('works over timestamps and the time of a soft deletion', async () => {
    const db = await env.open()
    await new Schema(db).createTable('notes', (t) => t.string('name').timestamps().datetime('deleted_at'))
    const times = ['createdAt', 'updatedAt', 'deletedAt'].map((name) => [name, { type: boxed }])
    const Note = define(db, 'Note', ['id', 'name', ...times], {}, { softDelete: 'deletedAt' })
    const note = await Note.create({ updatedAt: new Box(day(1)) })
    await note.update({ name: 'a' })
    expect(note.updatedAt.plain.getTime()).toBeGreaterThanOrEqual(note.createdAt.plain.getTime())
    await note.destroy()
    expect([note.deletedAt, await Note.count()]).toEqual([(await Note.withDeleted().find(1)).deletedAt, 0])
    expect(note.deletedAt).toBeInstanceOf(Box)
  })

  it('works over the time of a touched parent', async () => {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createTable('pads', (t) => t.timestamps())
    await schema.createTable('sheets', (t) => t.references('pad'))
    const Pad = define(db, 'Pad', ['id', ['updatedAt', { type: boxed }]])
    const Sheet = define(db, 'Sheet', ['id'], { pad: belongsTo({ touch: true }) })
    const pad = await Pad.create({ updatedAt: new Box(day(1)) })
    await Sheet.create({ pad })
    const { updatedAt } = await Pad.find(1)
    expect(updatedAt.plain).not.toEqual(day(1))
    expect([pad.updatedAt, pad.changes]).toEqual([updatedAt, {}])
  })

  it('holds in a subclass that is read through its base', async () => {
    const db = await env.open()
    await new Schema(db).createTable('goods', (t) => t.string('type').integer('price'))
    const Good = define(db, 'Good', ['id', 'type'], {}, { inheritance: 'type' })
    class Ticket extends Good {}
    column({ type: money })(Ticket.prototype, 'price')
    model({ name: 'Ticket' })(Ticket)
    await Ticket.create({ price: cents(500) })
    const ticket = await Good.first()
    ticket.price.add(100)
    await ticket.save()
    expect(shown(await Ticket.where({ price: gt(cents(500)) }).pluck('price'))).toEqual(['$6'])
  })

  it('refuses text, and what write cannot take, by naming the property', async () => {
    const { Item, prices } = await shop(env)
    const item = await Item.create({ price: cents(1) })
    for (const [property, value] of [
      ['price', '12.50'],
      ['price', 12],
      ['price', {}],
      ['price', cents(Number.NaN)],
      ['price', cents(0.5)],
      ['tags', 'a b'],
    ]) {
      const given = { [property]: value }
      for (const use of [
        () => item.update(given),
        () => Object.assign(Item.build(), given).save(),
        () => Item.insertAll([given]),
        () => Item.updateAll(given),
        () => Item.where(given).count(),
      ])
        await expect((async () => use())()).rejects.toMatchObject({ name: 'InvalidArgument', property })
    }
    expect(await prices()).toEqual(['1'])
    expect((await item.update({ price: '', tags: '' })).toJSON()).toMatchObject({ price: null, tags: null })
  })

  it("reports a form's text as an issue", async () => {
    const { Item, prices } = await shop(env)
    const body = { price: '12.50', tags: 'a b' }
    const schema = inputSchema(Item, 'price', 'tags')
    for (const { issues } of [await submit(Item.build(), body), await schema['~standard'].validate(body)])
      expect(issues).toMatchObject([{ path: ['price'] }, { path: ['tags'] }])
    expect(await prices()).toEqual([])
  })

  it('refuses text that write happens to take', async () => {
    const type = defineType({ read: (text) => new Set(text.split(',')), write: (set) => [...set].join() })
    const { Thing } = await oneColumn(env, (t) => t.string('value'), { type })
    await refuses(() => Thing.create({ value: 'abc' }), 'InvalidArgument', 'not a value of its type')
  })

  it('stores nothing that read throws on, and names the column of such a row', async () => {
    const type = defineType({ read: (text) => new URL(text), write: (url) => url.href })
    const { db, Thing } = await oneColumn(env, (t) => t.string('value'), { type })
    await refuses(() => Thing.create({ value: { href: 'secret' } }), 'InvalidArgument', "its type's read threw")
    await db.query("insert into things (value) values ('secret')")
    await refuses(() => Thing.first(), 'ConfigurationError', /^Thing.value cannot be read.*"secret"/)
    const Hushed = define(db, 'Hushed', ['id', ['value', { type, hidden: true }]], {}, { table: 'things' })
    for (const use of [() => Hushed.first(), () => Hushed.create({ value: { href: 'secret' } })]) {
      const error = await use().catch((thrown) => thrown)
      expect([error.message.includes('secret'), error.cause]).toEqual([false, undefined])
    }
  })

  it('lets read and write give null', async () => {
    const type = defineType({
      read: (text) => (text === '-' ? null : [...text]),
      write: (list) => list.join('') || null,
    })
    const { db, Thing } = await oneColumn(env, (t) => t.string('value'), { type })
    await db.query("insert into things (value) values ('-')")
    const legacy = await Thing.find(1)
    expect([legacy.value, legacy.changes, (await Thing.create({ value: [] })).value]).toEqual([null, {}, null])
  })

  it('applies normalize before write, where it can parse text', async () => {
    const normalize = (price) => cents(Math.abs(typeof price === 'string' ? Number(price) * 100 : price.cents))
    const { Item, prices } = await shop(env, { price: { type: money, normalize } })
    await Item.create({ price: '12.50' })
    const { price } = await Item.create({ price: cents(-5) })
    expect([price.cents, await prices()]).toEqual([5, ['1250', '5']])
    expect(await Item.where({ price: [cents(-5)] }).ids()).toEqual([2])
    await expect(Item.create({ price: 'abc' })).rejects.toMatchObject({ name: 'InvalidArgument', property: 'price' })
  })
})
