import { eachDatabase } from '@joinery/testkit'
import {
  afterDestroy,
  afterSave,
  beforeSave,
  beforeValidation,
  belongsTo,
  hasMany,
  nested,
  savedChanges,
  submit,
  validates,
} from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from '../associations/support.ts'
import { brief, shop } from './shop.ts'

// Forms, where they meet hooks, overrides, keys and the other features.

eachDatabase((env) => {
  it('does not leave a refused parent for the next save to store', async () => {
    const { db, Order } = await shop(env, { options: { product: { scope: (q) => q.where({ tenant: 1 }) } } })
    await db.query("insert into products (name, tenant) values ('ours', 1), ('theirs', 2)")
    const order = await Order.create({ productId: 1 })
    expect(brief(await submit(order, { productId: 2, note: 'kept' }))).toEqual(['productId not_found'])
    await order.save()
    expect(await Order.pluck('productId', 'note')).toEqual([[1, 'kept']])
  })

  it.each([
    { uniqueness: { scope: 'orderId' }, if: (item) => 'sku' in item.changes },
    { uniqueness: { where: (q) => q.whereHas('order') }, if: (item) => 'sku' in item.changes },
  ])('counts a sibling that changes something else against a conditional rule (%#)', async (rule) => {
    const { orderOf } = await shop(env, { item: { sku: validates(rule) }, unique: false })
    const items = nested([
      { id: 2, sku: 'a' },
      { id: 1, quantity: 5 },
    ])
    expect(brief(await submit(await orderOf('a', 'b'), { items }))).toEqual(['items.0.sku taken'])
  })

  it('checks the version of a row that is to be destroyed', async () => {
    const db = await withTables(
      env,
      'create table lists ($id)',
      'create table words ($id, list_id integer, lock_version integer)',
    )
    const List = define(db, 'List', ['id'], { words: hasMany() })
    const Word = define(db, 'Word', ['id', 'listId', 'lockVersion'])
    await List.create({ words: nested([{ lockVersion: 1 }]) })
    const remove = async (lockVersion) =>
      brief(await submit(await List.find(1), { words: nested([{ id: 1, lockVersion, _destroy: true }]) }))
    expect([await remove('0'), await remove('x'), await Word.count()]).toEqual([
      ['words.0 stale'],
      ['words.0.lockVersion invalid'],
      1,
    ])
    expect([await remove('1'), await Word.count()]).toEqual([undefined, 0])
  })

  it("lets a member's hook save its owner", async () => {
    const { Item, Receipt, items, orderOf } = await shop(env, { item: { total: [afterSave(), afterDestroy()] } })
    Item.prototype.total = async function () {
      const order = await this.order
      await order.update({ note: `${await order.items.sum('quantity')}` })
    }
    const order = await orderOf('a', 'b', 'c')
    const rows = nested([{ id: 2, _destroy: true }, { sku: 'a' }, { id: 1, sku: 'z', quantity: 3 }])
    await order.update({ items: rows, receipt: nested({ copies: 1 }) })
    expect([await items(), order.note, await Receipt.count()]).toEqual([['1 1 z 3', '3 1 c 1', '4 1 a 1'], '5', 1])
    expect(savedChanges(order).items).toEqual({ added: [4], removed: [2] })
    const wrong = nested([{ sku: 'x' }, { sku: 'y', quantity: 5000 }])
    expect(brief(await submit(order, { items: wrong }))).toEqual(['items.1.quantity invalid'])
  })

  it('edits a hasOne that has come since its row was read', async () => {
    const { db, Receipt, orderOf } = await shop(env)
    const order = (await orderOf()).assign({ receipt: nested({ wording: 'ours' }) })
    await order.receipt
    await Receipt.create({ orderId: 1, copies: 2 })
    await order.save()
    expect(await rowsIn(db, 'select order_id, wording, copies from receipts')).toEqual(['1 ours 2'])
  })

  it("leaves a value to the member's own save, or to its owner's hook", async () => {
    const { Order, Item, Tax } = await shop(env, { item: { tax: beforeSave() } })
    Item.prototype.tax = async function () {
      for (const tax of await this.taxes) tax.rate ??= 19
    }
    const { save } = Item.prototype
    Item.prototype.save = function () {
      this.sku ??= 'auto'
      return save.call(this)
    }
    expect(brief(await submit(Order.build(), { items: nested([{}, { sku: '' }]) }))).toEqual(['items.1.sku blank'])
    expect(brief(await submit(Order.build(), { items: nested([{ taxes: nested([{}]) }]) }))).toBeUndefined()
    expect([await Item.pluck('sku'), await Tax.pluck('rate')]).toEqual([['auto'], [19]])
  })

  it('frees the unique value of a dependent of a row that goes', async () => {
    const { db, Tax, orderOf } = await shop(env, { item: { taxes: hasMany({ dependent: 'destroy' }) } })
    await db.query('create unique index one_rate on taxes (rate)')
    const order = await orderOf('a')
    await Tax.create({ itemId: 1, rate: 7 })
    const items = nested([
      { id: 1, _destroy: true },
      { sku: 'b', taxes: nested([{ rate: 7 }]) },
    ])
    expect(brief(await submit(order, { items }))).toBeUndefined()
  })

  it('lets two rows make the same edit of one parent', async () => {
    const { Item, Product, orderOf } = await shop(env, { product: { name: validates({ uniqueness: true }) } })
    const order = await orderOf('a', 'b')
    await Item.all().updateAll({ productId: (await Product.create({ name: 'pen' })).id })
    await order.update({ items: nested([1, 2].map((id) => ({ id, product: nested({ name: 'ink' }) }))) })
    expect(await Product.pluck('name')).toEqual(['ink'])
  })

  it('takes a key that a person chooses, and an empty choice of a parent', async () => {
    const db = await withTables(env, 'create table lands (code text primary key, name text, land_id text)')
    const Land = define(db, 'Land', ['code', 'name', 'landId'], { land: belongsTo() })
    expect(brief(await submit(Land.build(), {}))).toEqual(['code blank'])
    const { value: land } = await submit(Land.build(), { code: 'de', landId: '' })
    expect(brief(await submit(land, { code: 'de', name: 'x' }))).toBeUndefined()
    expect(brief(await submit(land, { code: 'fr' }))).toEqual(['code invalid'])
    expect(await Land.pluck('code', 'name', 'landId')).toEqual([['de', 'x', null]])
  })

  it('finds no row for a polymorphic type that cannot be pointed at', async () => {
    const db = await withTables(env, 'create table notes ($id, subject_id integer, subject_type text)')
    const Note = define(db, 'Note', ['id', 'subjectId', 'subjectType'], { subject: belongsTo({ polymorphic: true }) })
    define(db, 'Tableless', ['id'])
    expect(brief(await submit(Note.build(), { subjectId: 1, subjectType: 'Tableless' }))).toEqual([
      'subjectId not_found',
    ])
  })

  it('refuses rows that would take the place of those that an update is saving', async () => {
    const { Item, orderOf } = await shop(env)
    const order = await orderOf()
    const [first, second] = await Promise.allSettled(
      ['x', 'y'].map((sku) => order.update({ items: nested([{ sku }]) })),
    )
    expect([first.status, second.reason.name, await Item.pluck('sku')]).toEqual(['fulfilled', 'RecordNotSaved', ['x']])
  })

  it('takes back what a hook has made of a row that is dropped', async () => {
    const { Item, orderOf } = await shop(env, { item: { derive: beforeValidation() } })
    Item.prototype.derive = function () {
      this.place = this.quantity * 10
    }
    const order = await orderOf('a')
    const [item] = await order.items
    await submit(order, { lockVersion: 'x', items: nested([{ id: 1, quantity: 7 }]) })
    expect(item.changes).toEqual({})
  })

  it('does not report a member as removed that its own destroy has kept', async () => {
    const { Item, orderOf } = await shop(env)
    Item.prototype.destroy = async function () {
      return this
    }
    const order = await (await orderOf('a')).update({ items: nested([{ id: 1, _destroy: true }]) })
    expect([savedChanges(order), await Item.count()]).toEqual([{}, 1])
  })

  it('reports a blank column that members point at, and a member that cannot be unlinked', async () => {
    const db = await withTables(
      env,
      'create table lists ($id, code text unique)',
      'create table words ($id, list_id text not null, weight float)',
    )
    const List = define(db, 'List', ['id', 'code'], { words: hasMany({ primaryKey: 'code' }) })
    define(db, 'Word', ['id', 'listId', 'weight'])
    expect(brief(await submit(List.build(), { words: nested([{}]) }))).toEqual(['code blank'])
    const { value: list } = await submit(List.build(), { code: 'a', words: nested([{ id: ' ' }]) })
    expect(brief(await submit(list, List.permit({ 'words[]': [] }, 'words')))).toEqual(['words invalid'])
    const huge = brief(await submit(list, { words: nested([{ weight: Infinity }]) }))
    expect(huge).toEqual(env.dialect === 'mysql' ? ['words.0.weight invalid'] : undefined)
  })

  if (env.dialect === 'postgres') {
    it('traces text that the database cannot parse to its row, also where it is looked up first', async () => {
      const db = await withTables(
        env,
        'create table sites ($id)',
        'create table hosts ($id, site_id integer, ip inet unique)',
      )
      const Site = define(db, 'Site', ['id'], { hosts: hasMany() })
      define(db, 'Host', ['id', 'siteId', 'ip'])
      expect(brief(await submit(Site.build(), { hosts: nested([{ ip: 'junk' }]) }))).toEqual(['hosts.0.ip invalid'])
    })
  }
})
