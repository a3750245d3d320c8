import { eachDatabase } from '@joinery/testkit'
import {
  afterSave,
  beforeValidation,
  hasMany,
  InvalidArgument,
  nested,
  RecordInvalid,
  RecordNotFound,
  StaleObjectError,
  savedChanges,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { define, named, rolledBack, rowsIn, statements, withTables } from '../associations/support.ts'
import { brief, failure, shop } from './shop.ts'

const UNIQUE_SKU = { sku: validates({ presence: true, uniqueness: { scope: 'order' } }) }

eachDatabase((env) => {
  it('updates, creates and destroys members in one save, and leaves the others', async () => {
    const { items, orderOf } = await shop(env)
    const order = await orderOf('a', 'b', 'c')
    await order.update({ items: nested([{ id: '1', quantity: '2' }, { sku: 'new' }, { id: 2, _destroy: true }]) })
    expect(await items()).toEqual(['1 1 a 2', '3 1 c 1', '4 1 new 1'])
    expect(savedChanges(order)).toEqual({ items: { added: [4], removed: [2] } })
    expect(await order.items.pluck('sku')).toEqual(['a', 'c', 'new'])
    await order.save()
    expect(await items()).toHaveLength(3)
  })

  it('creates a whole graph, also as the first query', async () => {
    const { db, Order, items } = await shop(env)
    const order = await Order.create({
      items: nested([{ sku: 'a', taxes: nested([{ rate: '7' }]), product: nested({ name: 'pen' }) }, { sku: 'b' }]),
      receipt: nested({ wording: 'thanks' }),
      tags: nested([{ name: 'rush' }]),
    })
    expect(await items()).toEqual(['1 1 a 1', '2 1 b 1'])
    expect(await rowsIn(db, 'select item_id, rate from taxes')).toEqual(['1 7'])
    expect((await (await order.items.find(1)).product).name).toBe('pen')
    expect([(await order.receipt).wording, await order.tags.pluck('name')]).toEqual(['thanks', ['rush']])
  })

  it("cannot reach another owner's member, nor give one away", async () => {
    const { Order, items, orderOf } = await shop(env)
    const [order, other] = [await orderOf('a'), await orderOf('b')]
    for (const row of [{ id: 2, quantity: 0 }, { id: 2, _destroy: true }, { id: 99 }, { id: 'x' }, { id: 2 ** 40 }]) {
      const update = order.update({ note: 'changed', items: nested([{ id: 1, quantity: 5 }, row]) })
      await expect(update).rejects.toThrow(RecordNotFound)
    }
    await expect(Order.create({ items: nested([{ id: 1 }]) })).rejects.toThrow(RecordNotFound)
    for (const row of [
      { id: 1, orderId: 2 },
      { sku: 'c', orderId: 2 },
      { id: 1, order: other },
    ])
      await expect(order.update({ items: nested([row]) })).rejects.toThrow('which says whose it is')
    await expect(order.update({ items: nested([{ id: 1 }, { id: '1' }]) })).rejects.toThrow('Give each member one row')
    expect(await items()).toEqual(['1 1 a 1', '2 2 b 1'])
    expect(await Order.pluck('note')).toEqual([null, null])
  })

  it('checks at the save that a member which was read earlier is still one', async () => {
    const { Item, items, orderOf } = await shop(env)
    const [order] = [await orderOf('a'), await orderOf('b')]
    order.assign({ items: nested([{ id: 1, quantity: 5 }]) })
    expect((await order.items)[0].quantity).toBe(5)
    await Item.where({ id: 1 }).updateAll({ orderId: 2 })
    await expect(order.save()).rejects.toThrow(RecordNotFound)
    expect(await items()).toEqual(['1 2 a 1', '2 2 b 1'])
  })

  it.each([
    ['a rule', { item: UNIQUE_SKU, unique: false }],
    ['an index', {}],
    ['both', { item: UNIQUE_SKU }],
  ])('checks siblings against each other by %s, and frees the value of one that goes', async (_, options) => {
    const { Order, items, orderOf } = await shop(env, options)
    const twins = () => ({ items: nested([{ sku: 'x' }, { sku: 'x' }]) })
    const order = await orderOf('a', 'b')
    for (const save of [() => Order.create(twins()), () => order.update(twins())]) {
      const error = await failure(save())
      expect(error).toBeInstanceOf(RecordInvalid)
      expect([brief(error), error.errors]).toEqual([
        ['items.1.sku taken'],
        { 'items.1.sku': ['has already been taken'] },
      ])
    }
    expect([await Order.count(), await items()]).toEqual([1, ['1 1 a 1', '2 1 b 1']])
    await order.update({ items: nested([{ sku: 'a' }, { sku: 'b' }, { id: 1, _destroy: true }, { id: 2, sku: 'c' }]) })
    expect(await order.items.order('sku').pluck('sku')).toEqual(['a', 'b', 'c'])
  })

  it('lets two members swap a value where no index forbids it, and not take that of one which stays', async () => {
    const { items, orderOf } = await shop(env, { item: UNIQUE_SKU, unique: false })
    const order = await orderOf('a', 'b')
    await order.update({
      items: nested([
        { id: 1, sku: 'b' },
        { id: 2, sku: 'a' },
      ]),
    })
    const error = await failure(
      order.update({
        items: nested([
          { id: 1, sku: 'a' },
          { id: 2, quantity: 3 },
        ]),
      }),
    )
    expect([brief(error), await items()]).toEqual([['items.0.sku taken'], ['1 1 b 1', '2 1 a 1']])
  })

  it('leaves it to the database to say that two spellings are one value', async () => {
    const text = { sqlite: 'text collate nocase', postgres: 'citext', mysql: 'varchar(9) collate utf8mb4_general_ci' }
    const db = await withTables(env, 'create table lists ($id)')
    if (env.dialect === 'postgres') await db.query('create extension citext')
    await db.query(
      `create table words (id ${env.dialect === 'sqlite' ? 'integer' : 'serial'} primary key, list_id integer, wording ${text[env.dialect]})`,
    )
    const List = define(db, 'List', ['id'], { words: hasMany() })
    define(db, 'Word', ['id', 'listId', 'wording'], { wording: validates({ uniqueness: { scope: 'listId' } }) })
    const error = await failure(List.create({ words: nested([{ wording: 'a' }, { wording: 'b' }, { wording: 'A' }]) }))
    expect([brief(error), await List.count()]).toEqual([['words.2.wording taken'], 0])
  })

  it("gives every row's errors at its place in the input, at any depth", async () => {
    const { Tax, orderOf } = await shop(env, { order: { number: validates({ presence: true, on: 'update' }) } })
    Tax.prototype.validate = function () {
      if (this.rate > 100) this.errors.add('rate', 'is too high', { code: 'too_high' })
    }
    const order = await orderOf('a', 'b', 'c')
    const rows = [{ id: 3 }, { id: 1, sku: '' }, { sku: 'd', taxes: nested([{ rate: 1 }, { rate: 101 }]) }]
    order.assign({ items: nested(rows) })
    const expected = ['number blank', 'items.1.sku blank', 'items.2.taxes.1.rate too_high']
    expect(await order.isValid()).toBe(false)
    expect(Object.keys(order.errors)).toEqual(expected.map((text) => text.split(' ')[0]))
    const error = await failure(order.save())
    expect(brief(error)).toEqual(expected)
    expect(error.issues[2]).toEqual({
      path: ['items', 2, 'taxes', 1, 'rate'],
      code: 'too_high',
      message: 'is too high',
    })
  })

  it("shows the owner's rules the members as they will be, also two levels down", async () => {
    const { Order, Item, Tax, orderOf } = await shop(env, {
      order: { items: [hasMany(), validates({ presence: true })] },
      item: { taxes: [hasMany({ dependent: 'destroy' }), validates({ presence: true, on: 'update' })] },
    })
    Order.prototype.validate = async function () {
      if ((await this.items.size()) > 2) this.errors.add('items', 'are too many')
      if ((await this.items).some(({ quantity }) => quantity > 9)) this.errors.add('base', 'is too large')
    }
    const order = await orderOf('a', 'b')
    await Tax.create({ itemId: 1, rate: 7 })
    const refusal = async (...rows) => brief(await failure(order.update({ items: nested(rows) })))
    const gone = (id) => ({ id, _destroy: true })
    expect(await refusal(gone(1), gone(2))).toEqual(['items blank'])
    expect(await refusal({ sku: 'c' })).toEqual(['items invalid'])
    expect(await refusal({ id: 1, quantity: 10 })).toEqual(['invalid'])
    expect(await refusal({ id: 1, taxes: nested([gone(1)]) })).toEqual(['items.0.taxes blank'])
    await order.update({ items: nested([{ sku: 'c' }, { sku: 'd' }, gone(1), gone(2)]) })
    expect([await Item.order('id').pluck('sku'), await Tax.count()]).toEqual([['c', 'd'], 0])
  })

  it('removes an invalid member, and only where _destroy says so', async () => {
    const { items, orderOf } = await shop(env)
    const order = await orderOf('a', 'b', 'c')
    const rows = [
      { id: 1, sku: '', _destroy: '1' },
      { id: 2, _destroy: '0' },
      { id: 3, _destroy: 'false' },
    ]
    await order.update({ items: nested([...rows, { id: '', sku: '', _destroy: 'true' }]) })
    await expect(order.update({ items: nested([{ id: 2, _destroy: 'maybe' }]) })).rejects.toThrow(InvalidArgument)
    expect(await items()).toEqual(['2 1 b 1', '3 1 c 1'])
  })

  it('edits the present record of a hasOne, creates one, and forgets one that is removed', async () => {
    const { db, Order, orderOf } = await shop(env)
    const order = await orderOf()
    const receipts = () => rowsIn(db, 'select id, order_id, wording, copies from receipts')
    await order.update({ receipt: nested({ wording: 'a', copies: 2 }) })
    await (await Order.find(1)).update({ receipt: nested({ wording: 'b' }) })
    expect(await receipts()).toEqual(['1 1 b 2'])
    await expect(order.update({ receipt: nested({ id: 2, wording: 'c' }) })).rejects.toThrow(RecordNotFound)
    await order.update({ receipt: nested({ id: 1, copies: 3 }) })
    expect((await order.receipt).copies).toBe(3)
    await order.update({ receipt: nested({ _destroy: true }) })
    expect([await order.receipt, await receipts()]).toEqual([null, []])
  })

  it('does the same for a belongsTo, which a form cannot both pick and edit', async () => {
    const { Order, Product, orderOf } = await shop(env)
    const order = await orderOf()
    await order.update({ product: nested({ name: 'pen', price: 2 }) })
    await Product.create({ name: 'ink' })
    await (await Order.find(1)).update({ product: nested({ price: 3 }) })
    await expect(order.update({ product: nested({ id: 2, price: 0 }) })).rejects.toThrow(RecordNotFound)
    await expect(order.update({ productId: 2, product: nested({ price: 0 }) })).rejects.toThrow('Pass one of the two')
    expect(await Product.order('id').pluck('name', 'price')).toEqual([
      ['pen', 3],
      ['ink', null],
    ])
    await order.update({ product: nested({ _destroy: true }) })
    expect([await order.product, await Order.pluck('productId'), await Product.pluck('name')]).toEqual([
      null,
      [null],
      ['ink'],
    ])
  })

  it('unlinks a many-to-many member that it is to destroy, and keeps its row', async () => {
    const { Tag, orderOf } = await shop(env)
    const order = await orderOf()
    await order.tags.push((await named(Tag, 'a', 'b', 'c')).slice(0, 2))
    await expect(order.update({ tags: nested([{ id: 3, name: 'x' }]) })).rejects.toThrow(RecordNotFound)
    await order.update({ tags: nested([{ id: 1, _destroy: 1 }, { id: 2, name: 'B' }, { name: 'd' }]) })
    expect([await order.tags.pluck('name'), await Tag.order('id').pluck('name')]).toEqual([
      ['B', 'd'],
      ['a', 'B', 'c', 'd'],
    ])
  })

  it('replaces the members, and puts an ordered list in the order of the rows', async () => {
    const { Item, orderOf } = await shop(env, {
      order: { items: hasMany({ dependent: 'destroy', position: 'place' }) },
    })
    const order = await orderOf('a', 'b', 'c')
    await order.update({ items: nested([{ id: 3, sku: 'b' }, { sku: 'c' }, { id: 1 }], { replace: true }) })
    expect(await Item.order('place').pluck('id', 'sku')).toEqual([
      [3, 'b'],
      [4, 'c'],
      [1, 'a'],
    ])
    expect(savedChanges(order).items).toEqual({ added: [4], removed: [2] })
    await order.update({ items: nested([{ sku: 'x' }, { sku: 'y' }]) })
    expect(await order.items.pluck('sku')).toEqual(['b', 'c', 'a', 'x', 'y'])
    await order.update({ items: nested([], { replace: true }) })
    expect(await Item.count()).toBe(0)
  })

  it('assigns to the members in hand, and gives them back their values after a failure or a rollback', async () => {
    const { db, Order, Tax, items, orderOf } = await shop(env)
    await orderOf('a', 'b')
    const order = await Order.preload('items').find(1)
    const [a] = order.items.records
    const rows = (sku) =>
      nested([{ id: 1, quantity: 5, taxes: nested([{ rate: 7 }]) }, { id: 2, _destroy: true }, { sku }])
    await expect(order.update({ items: rows('') })).rejects.toThrow(RecordInvalid)
    await rolledBack(db, () => order.update({ items: rows('c') }))
    expect([a.changes, order.items.records.map(({ sku }) => sku)]).toEqual([{}, ['a', 'b']])
    await Promise.all([order.save(), a.save()])
    expect([await items(), await Tax.count()]).toEqual([['1 1 a 1', '2 1 b 1'], 0])
    await order.update({ items: rows('c') })
    expect([a.quantity, order.items.records.map(({ sku }) => sku), await Tax.count()]).toEqual([5, ['a', 'c'], 1])
  })

  it('takes the last value that an association was given', async () => {
    const { Order, Item } = await shop(env)
    const order = Order.build({ items: nested([{ sku: 'a' }]) })
    expect((await order.items).map(({ sku }) => sku)).toEqual(['a'])
    await order.update({ items: nested([{ sku: 'b' }]) })
    order.assign({ items: nested([{ sku: 'c' }]) })
    await (await order.reload()).save()
    expect(await Item.order('id').pluck('sku')).toEqual(['b'])
  })

  it("runs each member's hooks once, before the owner's rules", async () => {
    const seen = []
    const { Order, Item } = await shop(env, { item: { tidy: beforeValidation(), note: afterSave() } })
    Item.prototype.tidy = function () {
      this.sku += '!'
    }
    Item.prototype.note = function () {
      seen.push(`saved ${this.sku}`)
    }
    Order.prototype.validate = async function () {
      seen.push(`rule ${(await this.items).map(({ sku }) => sku)}`)
    }
    await Order.create({ items: nested([{ sku: 'a' }, { sku: 'b' }]) })
    expect(seen).toEqual(['rule a!,b!', 'saved a!', 'saved b!'])
  })

  it('checks the version of a form that changes only its rows', async () => {
    const { items, orderOf } = await shop(env)
    const order = await orderOf('a')
    await order.update({ lockVersion: '0', items: nested([{ id: 1, quantity: 2 }]) })
    const again = order.update({ lockVersion: '0', items: nested([{ id: 1, quantity: 3 }]) })
    await expect(again).rejects.toThrow(StaleObjectError)
    expect(await items()).toEqual(['1 1 a 2'])
  })

  it('does not take a soft-deleted row for a member, nor its unique value for free', async () => {
    const options = { item: { softDelete: 'deletedAt' } }
    const { orderOf } = await shop(env, { item: UNIQUE_SKU, unique: false, options })
    const order = await orderOf('a')
    const error = await failure(order.update({ items: nested([{ id: 1, _destroy: true }, { sku: 'a' }]) }))
    expect(error.errors).toEqual({ 'items.1.sku': ['has already been taken by a deleted record'] })
    await order.update({ items: nested([{ id: 1, _destroy: true }]) })
    await expect(order.update({ items: nested([{ id: 1, quantity: 2 }]) })).rejects.toThrow(RecordNotFound)
  })

  it('keeps a rule about the members when two forms race', async () => {
    const { Order, Item, orderOf } = await shop(env, { order: { items: [hasMany(), validates({ presence: true })] } })
    await orderOf('a', 'b')
    const remove = async (id) => (await Order.find(1)).update({ items: nested([{ id, _destroy: true }]) })
    const outcomes = await Promise.allSettled([remove(1), remove(2)])
    expect([outcomes.map(({ status }) => status).sort(), await Item.count()]).toEqual([['fulfilled', 'rejected'], 1])
  })

  it('reads the members of 1,000 rows with one statement', async () => {
    const { db, Order, Item } = await shop(env)
    const all = Array.from({ length: 1000 }, (_, at) => at + 1)
    const order = await Order.create({ items: nested(all.map((id) => ({ sku: `s${id}` }))) })
    const update = () => order.update({ items: nested(all.map((id) => ({ id, quantity: id === 7 ? 2 : 1 }))) })
    expect((await statements(db, update)).length).toBeLessThan(8)
    expect(await Item.sum('quantity')).toBe(1001)
  })

  it('refuses what is no list of rows, too many, and too deep', async () => {
    const { Order } = await shop(env)
    const forged = JSON.parse(JSON.stringify(nested([{ sku: 'a' }])))
    for (const items of [forged, [{ sku: 'a' }], nested({ sku: 'a' })]) expect(() => Order.build({ items })).toThrow()
    expect(() => Order.build({ receipt: nested([{}]) })).toThrow('takes one row')
    await expect(Order.create({ items: nested([{ skew: 'a' }]) })).rejects.toThrow('Did you mean "sku"?')
    expect(() => nested([1])).toThrow('Pass an object')
    expect(() => nested(new Array(2 ** 31))).toThrow('more than 10,000 rows')
    const rows = (count, row = {}) => nested(Array.from({ length: count }, () => row))
    expect(() => rows(101, { taxes: rows(100) })).toThrow('more than 10,000 rows')
    expect(() => Array.from({ length: 11 }).reduce((inner) => rows(1, { inner }), 0)).toThrow('more than 10 deep')
  })
})
