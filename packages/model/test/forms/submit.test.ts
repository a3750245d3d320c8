import { eachDatabase } from '@joinery/testkit'
import fc from 'fast-check'
import {
  afterCommit,
  afterSave,
  beforeSave,
  belongsTo,
  hasMany,
  InvalidArgument,
  increment,
  NotNullViolation,
  nested,
  submit,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { define, named, withTables } from '../associations/support.ts'
import { brief, failure, shop } from './shop.ts'

const TENANT = { product: { scope: (q) => q.where({ tenant: 1 }), softDelete: 'deletedAt' } }

async function products(db) {
  await db.query("insert into products (name, tenant) values ('ours', 1), ('theirs', 2), ('gone', 1)")
}

eachDatabase((env) => {
  it('gives the saved record', async () => {
    const { Order, Product, items } = await shop(env)
    const order = Order.build()
    expect(await submit(order, { number: 'n1', items: nested([{ sku: 'a', quantity: '2' }]) })).toEqual({
      value: order,
    })
    expect([order.id, await items()]).toEqual([1, ['1 1 a 2']])
    const { value } = await submit(await Product.create({ name: 'pen', price: 1 }), { price: increment(2) })
    expect(value.price).toBe(3)
  })

  it('gives all the issues at once, and stores nothing', async () => {
    const { Order, Item, Tag, items, orderOf } = await shop(env)
    await Order.create({ number: 'taken' })
    await named(Tag, 'a')
    const order = await orderOf('a')
    const result = await submit(order, {
      number: 'taken',
      note: 'nul \0',
      productId: '7',
      tags: ['1', '9'],
      items: nested([
        { id: 1, quantity: 'many' },
        { sku: '', quantity: '' },
        { id: 9 },
        { sku: 'x'.repeat(21), productId: 'abc' },
        { sku: 'a', taxes: nested([{}]) },
      ]),
      receipt: nested({ copies: '1.5' }),
    })
    expect(brief(result).sort()).toEqual([
      'items.0.quantity invalid',
      'items.1.quantity blank',
      'items.1.sku blank',
      'items.2.id not_found',
      'items.3.productId invalid',
      'items.3.sku invalid',
      'items.4.sku taken',
      'items.4.taxes.0.rate blank',
      'note invalid',
      'number taken',
      'productId not_found',
      'receipt.copies invalid',
      'tags not_found',
    ])
    expect(order.errors['items.3.sku']).toEqual(['is too long (at most 20 characters)'])
    expect([await items(), await Order.order('id').pluck('number')]).toEqual([['1 2 a 1'], ['taken', null]])
    const mended = { number: 'free', productId: '', items: nested([{ sku: 'b' }]) }
    expect((await submit(order, mended)).issues).toBeUndefined()
    expect([await Item.order('id').pluck('sku'), await order.tags.count()]).toEqual([['a', 'b'], 0])
  })

  it.each([false, true])('traces what only the database refuses to its row (hooks: %s)', async (hasHooks) => {
    const hook = hasHooks ? { pass: beforeSave() } : {}
    const { db, Order, Item, Product, items } = await shop(env, { item: hook, order: hook, product: hook })
    for (const Class of [Order, Item, Product]) Class.prototype.pass = () => {}
    await db.transaction(async () => {
      const rows = (row) => ({ items: nested([{ sku: 'a' }, { sku: 'b', ...row }, { sku: 'c' }]) })
      const issues = async (attributes, record = Order.build()) => brief(await submit(record, attributes))
      expect(await issues(rows({ quantity: 1000 }))).toEqual(['items.1.quantity invalid'])
      expect(await issues(rows({ quantity: null }))).toEqual(['items.1.quantity blank'])
      expect(await issues(rows({ sku: 'a' }))).toEqual(['items.1.sku taken'])
      expect(await issues({}, Product.build())).toEqual(['name blank'])
      if (env.dialect !== 'sqlite') {
        expect(await issues(rows({ sku: 'x'.repeat(21) }))).toEqual(['items.1.sku invalid'])
        expect(await issues(rows({ place: 2 ** 40 }))).toEqual(['items.1.place invalid'])
      }
      expect(await issues({ number: 'n' })).toBeUndefined()
      expect(await issues({ number: 'n' })).toEqual(['number taken'])
    })
    expect([await Order.order('id').pluck('number'), await items()]).toEqual([['n'], []])
  })

  it('reports a foreign key that has no association, and a member that cannot go', async () => {
    const { Tax, orderOf } = await shop(env)
    expect(brief(await submit(Tax.build(), { itemId: 9, rate: 1 }))).toEqual(['itemId not_found'])
    const order = await orderOf('a', 'b')
    await Tax.create({ itemId: 2, rate: 1 })
    const rows = nested([
      { id: 1, _destroy: true },
      { id: 2, _destroy: true },
    ])
    expect(brief(await submit(order, { items: rows }))).toEqual(['items.1 invalid'])
    expect(await order.items.pluck('sku')).toEqual(['a', 'b'])
  })

  it('reports a missing parent on the field that the form has for it', async () => {
    const { Item } = await shop(env)
    expect(brief(await submit(Item.build(), { sku: 'a', orderId: '' }))).toEqual(['orderId blank'])
    expect(brief(await submit(Item.build(), { sku: 'a', orderId: 'x' }))).toEqual(['orderId invalid'])
    expect(brief(await submit(Item.build(), { sku: 'a', order: '1' }))).toEqual(['order invalid'])
    expect(brief(await submit(Item.build(), { sku: 'a' }))).toEqual(['order blank'])
  })

  it('reports a stale version with an empty path, and a row that is gone', async () => {
    const { Order, Product, orderOf } = await shop(env)
    const order = await orderOf()
    await (await Order.find(1)).update({ note: 'theirs' })
    const { issues } = await submit(order, { note: 'ours', lockVersion: '0' })
    expect(issues).toEqual([{ path: [], code: 'stale', message: 'was changed by someone else' }])
    const pen = await Product.create({ name: 'pen' })
    await Product.all().deleteAll()
    expect(brief(await submit(pen, { price: 1 }))).toEqual(['not_found'])
  })

  it('keeps each given parent inside its scope, at any depth', async () => {
    const { db, Order, Product } = await shop(env, { options: TENANT })
    await products(db)
    const kept = await Order.create({ productId: 3 })
    await (await Product.find(3)).destroy()
    const theirs = await Product.unscoped().find(2)
    for (const productId of [2, 3, 9])
      expect(brief(await submit(Order.build(), { productId }))).toEqual(['productId not_found'])
    expect(brief(await submit(Order.build(), { product: theirs }))).toEqual(['product not_found'])
    const items = nested([
      { sku: 'a', productId: 1 },
      { sku: 'b', productId: 2 },
    ])
    expect(brief(await submit(Order.build(), { items }))).toEqual(['items.1.productId not_found'])
    expect(brief(await submit(Product.build(), { name: 'pen', tenant: '2' }))).toEqual(['tenant invalid'])
    expect((await submit(kept, { productId: '3', note: 'a parent that was deleted since' })).issues).toBeUndefined()
  })

  it('checks a checked belongsTo in every save', async () => {
    const order = { product: belongsTo({ checked: true }) }
    const { db, Order } = await shop(env, { order, product: { orders: hasMany() }, options: TENANT })
    await products(db)
    const ours = await Order.create({ productId: 1 })
    const theirs = await (await ours.product).constructor.unscoped().find(2)
    const saves = [
      () => Order.create({ productId: 2 }),
      () => Order.createAll([{ productId: 1 }, { product: theirs }]),
      () => theirs.orders.push(ours),
      () => ours.update({ productId: 9 }),
    ]
    for (const save of saves) expect(brief(await failure(save()))).toEqual(['product not_found'])
    await db.query('update orders set product_id = 2')
    await (await Order.find(1)).update({ note: 'the key is unchanged' })
    await Order.create({ product: nested({ name: 'new' }) })
    expect(await Order.order('id').pluck('productId')).toEqual([2, 4])
  })

  it('finds no row for a polymorphic type that names no model', async () => {
    const db = await withTables(env, 'create table notes ($id, subject_id integer, subject_type text)')
    const Note = define(db, 'Note', ['id', 'subjectId', 'subjectType'], { subject: belongsTo({ polymorphic: true }) })
    await Note.create({})
    const issues = async (subjectType) => brief(await submit(Note.build(), { subjectId: 1, subjectType }))
    expect([await issues('Nothing'), await issues(null), await issues('Note')]).toEqual([
      ['subjectId not_found'],
      ['subjectId not_found'],
      undefined,
    ])
  })

  it('has the paths of a schema, the messages of an enum, and codes of your own', async () => {
    const db = await withTables(env, 'create table posts ($id, state text, settings text)')
    const columns = ['id', ['state', { values: ['draft'] }], ['settings', { type: 'json' }]]
    const Post = define(db, 'Post', columns, {
      settings: validates({ schema: z.object({ sizes: z.array(z.number()) }) }),
    })
    Post.prototype.validate = function () {
      this.errors.add('base', 'is closed', { code: 'closed' })
    }
    const result = await submit(Post.build(), { state: 'done', settings: { sizes: [1, 'x'] } })
    expect(brief(result)).toEqual(['state invalid', 'settings.sizes.1 invalid', 'closed'])
  })

  it('reports the wrong value where a rule fails for the lack of it', async () => {
    const { Order, Product } = await shop(env)
    Order.prototype.validate = async function () {
      if ((await this.product).price > 9) this.errors.add('product', 'is too dear')
    }
    expect(brief(await submit(Order.build(), { productId: 9 }))).toEqual(['productId not_found'])
    await expect(submit(Order.build(), {})).rejects.toThrow(TypeError)
    await Product.create({ name: 'pen', price: 10 })
    expect(brief(await submit(Order.build(), { productId: 1 }))).toEqual(['productId invalid'])
  })

  it("throws for the program's own mistakes, and for a failure after the commit", async () => {
    const { Order, Product, Tag } = await shop(env, { order: { log: afterSave() }, product: { log: afterCommit() } })
    await expect(submit(Tag.build(), { nmae: 'a' })).rejects.toThrow(InvalidArgument)
    await expect(submit({}, {})).rejects.toThrow('Pass a record')
    Order.prototype.log = () => Product.create({})
    await expect(submit(Order.build(), {})).rejects.toThrow(NotNullViolation)
    Product.prototype.log = function () {
      return this.update({ name: null })
    }
    await expect(submit(Product.build(), { name: 'pen' })).rejects.toThrow('has committed')
    expect([await Order.count(), await Product.count()]).toEqual([0, 1])
  })

  it("goes through the class's own save, and undoes all of it", async () => {
    const { Order, Tag } = await shop(env)
    const { save } = Order.prototype
    Order.prototype.save = async function () {
      await Tag.create({ name: 'first' })
      return save.call(this)
    }
    expect(brief(await submit(Order.build(), { items: nested([{ id: 1 }]) }))).toEqual(['items.0.id not_found'])
    expect(await Tag.count()).toBe(0)
  })

  it('gives one of two racing forms the value, and the other an issue', async () => {
    const { Order } = await shop(env)
    await Order.count()
    const results = await Promise.all([1, 2, 3].map(() => submit(Order.build(), { number: 'n' })))
    expect(results.flatMap((result) => brief(result) ?? 'saved').sort()).toEqual([
      'number taken',
      'number taken',
      'saved',
    ])
  })

  it('never throws, and never stores half, whatever the request holds', async () => {
    const { db, Order, Tag, orderOf } = await shop(env, {
      order: { items: hasMany({ dependent: 'destroy' }) },
      options: TENANT,
    })
    await products(db)
    await named(Tag, 'a', 'b')
    await orderOf('a', 'b', 'c')
    const odd = fc.oneof(
      { weight: 8, arbitrary: fc.constantFrom('1', '2', 1, 3, '') },
      fc.constantFrom(
        null,
        true,
        -1,
        1.5,
        1000,
        2 ** 40,
        '9'.repeat(30),
        ' ',
        'a\0',
        '\ud800',
        '😀'.repeat(15),
        'x'.repeat(70_000),
      ),
      fc.jsonValue({ maxDepth: 1 }),
    )
    // With few fields to a body, some bodies are valid, and the others get as far as the database.
    const some = (fields) =>
      fc
        .subarray(Object.keys(fields), { maxLength: 2 })
        .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, fields[name]]))))
    const rows = (row) => fc.oneof({ weight: 9, arbitrary: fc.array(row, { maxLength: 3 }) }, odd)
    const item = some({
      id: odd,
      sku: odd,
      quantity: odd,
      productId: odd,
      _destroy: odd,
      taxes: rows(some({ id: odd, rate: odd })),
    })
    const bodies = some({
      number: odd,
      note: odd,
      productId: odd,
      lockVersion: odd,
      tags: fc.oneof(fc.array(odd, { maxLength: 2 }), odd),
      items: rows(item),
      receipt: fc.oneof(some({ id: odd, copies: odd, _destroy: odd }), odd),
    })
    const names = ['number', 'note', 'productId', 'lockVersion', 'tags']
    const inner = {
      items: ['sku', 'quantity', 'productId', '_destroy', { taxes: ['rate'] }],
      receipt: ['copies', '_destroy'],
    }
    const tables = ['orders', 'items', 'taxes', 'receipts', 'orders_tags']
    const everything = () => Promise.all(tables.map((table) => db.query(`select * from ${table} order by 1, 2`)))
    let saved = 0
    const property = fc.asyncProperty(bodies, fc.boolean(), async (body, isNew) => {
      const before = await everything()
      const { issues } = await submit(isNew ? Order.build() : await Order.find(1), Order.permit(body, ...names, inner))
      if (!issues) return void saved++
      expect(issues.length).toBeGreaterThan(0)
      expect(await everything()).toEqual(before)
    })
    await fc.assert(property, { seed: Number(process.env.DIFFERENTIAL_SEED ?? 1), numRuns: 150, endOnFailure: true })
    expect(saved).toBeGreaterThan(5)
  })
})
