import { eachDatabase } from '@joinery/testkit'
import { hasMany, InvalidArgument, inputSchema, submit } from 'joinery'
import { expect, it } from 'vitest'
import { define, named, rowsIn, withTables } from '../associations/support.ts'
import { brief, shop } from './shop.ts'

const NAMES = ['number', { items: ['sku', 'quantity', '_destroy', { taxes: ['rate'] }], receipt: ['wording'] }]

const FIELDS = [
  ['number', 'n1'],
  ['items[7][sku]', 'new'],
  ['items[7][taxes][0][rate]', '19'],
  ['items[0][id]', '1'],
  ['items[0][quantity]', '4'],
  ['items[0][_destroy]', '0'],
  ['items[1][id]', '2'],
  ['items[1][_destroy]', '0'],
  ['items[1][_destroy]', '1'],
  ['receipt[wording]', 'thanks'],
]
const formData = (fields) => fields.reduce((form, [name, value]) => form.append(name, value) ?? form, new FormData())
const ROWS = [
  { id: '1', quantity: '4' },
  { id: 2, _destroy: ['0', '1'] },
  { sku: 'new', taxes: [{ rate: '19' }] },
]

eachDatabase((env) => {
  it.each([
    ['JSON', { number: 'n1', items: ROWS, receipt: { wording: 'thanks' } }],
    [
      'an object with indexes',
      { number: 'n1', items: { 0: ROWS[0], 1: ROWS[1], 25: ROWS[2] }, receipt: { wording: 'thanks' } },
    ],
    ['FormData', formData(FIELDS)],
    ['URLSearchParams', new URLSearchParams(FIELDS)],
    ['flat names in an object', Object.fromEntries(FIELDS)],
    ['names with dots', new URLSearchParams(FIELDS.map(([name, value]) => [name.replace(/\[(\w+)\]/g, '.$1'), value]))],
  ])('makes nested rows from %s', async (_, body) => {
    const { db, Order, items, orderOf } = await shop(env)
    const order = await orderOf('a', 'b', 'c')
    await order.update(Order.permit(body, ...NAMES))
    expect([order.number, await items(), (await order.receipt).wording]).toEqual([
      'n1',
      ['1 1 a 4', '3 1 c 1', '4 1 new 1'],
      'thanks',
    ])
    expect(await rowsIn(db, 'select item_id, rate from taxes')).toEqual(['4 19'])
  })

  it('lets a row set only what is listed, and always has its key', async () => {
    const { Order, Item, Product, items, orderOf } = await shop(env)
    const order = await orderOf('a')
    await (await Item.find(1)).update({ product: await Product.create({ name: 'pen', price: 5 }) })
    const row = { id: 1, quantity: 2, sku: 'z', orderId: 9, _destroy: true, product: { price: 0 } }
    await order.update(Order.permit({ items: [row], tags: [1] }, { items: ['quantity'] }))
    expect([await items(), await Product.pluck('price')]).toEqual([['1 1 a 2'], [5]])
    expect(Order.permit({ items: '', receipt: null }, ...NAMES)).toEqual({})
  })

  it('finds a key that only the catalog knows, before the first query', async () => {
    const db = await withTables(
      env,
      'create table lists ($id)',
      'create table words (code text primary key, list_id integer, wording text)',
      'insert into lists (id) values (1)',
      "insert into words values ('w', 1, 'a')",
    )
    const List = define(db, 'List', ['id'], { words: hasMany() })
    const Word = define(db, 'Word', ['code', 'listId', 'wording'])
    const input = List.permit(new URLSearchParams('words[0][code]=w&words[0][wording]=b'), { words: ['wording'] })
    await (await List.find(1)).update(input)
    expect(await Word.pluck('code', 'wording')).toEqual([['w', 'b']])
  })

  it("puts an issue at the index in the field's name", async () => {
    const { Order } = await shop(env)
    const body = new URLSearchParams('items[5][sku]=&items[2][sku]=a')
    expect(brief(await submit(Order.build(), Order.permit(body, ...NAMES)))).toEqual(['items.5.sku blank'])
  })

  it('refuses rows that are malformed, too many or too far, without a write', async () => {
    const { Order } = await shop(env)
    const bodies = [
      ...['items[999999999][sku]=a', 'items[][sku]=a', 'items[__proto__][sku]=a', 'items[0]=a', 'items=a'],
      'items[0][taxes][10000][rate]=1',
    ].map((text) => new URLSearchParams(text))
    const many = Array.from({ length: 101 }, () => ({ taxes: Array.from({ length: 100 }, () => ({})) }))
    for (const items of [1, [1], [null], { sku: 'a' }, new Array(2 ** 31), many]) bodies.push({ items })
    for (const body of bodies) {
      expect(brief(await submit(Order.build(), Order.permit(body, ...NAMES)))).toEqual(['items invalid'])
      await expect(Order.create(Order.permit(body, ...NAMES))).rejects.toThrow(InvalidArgument)
    }
    expect(await Order.count()).toBe(0)
  })

  it('takes a tree to ten levels, and no deeper', async () => {
    const db = await withTables(env, 'create table nodes ($id, name text, node_id integer)')
    const Node = define(db, 'Node', ['id', 'name', 'nodeId'], { nodes: hasMany() })
    const names = ['name']
    names.push({ nodes: names })
    const tree = (levels) => Array.from({ length: levels }).reduce((inner) => ({ nodes: [inner] }), { nodes: [] })
    const { issues } = await submit(Node.build(), Node.permit(tree(100_000), ...names))
    expect(issues).toEqual([{ path: ['nodes'], code: 'invalid', message: 'is nested more than 10 deep' }])
    await Node.create(Node.permit(tree(10), ...names))
    expect(await Node.count()).toBe(11)
  })

  it('refuses a wrong name, although the request has no such row', async () => {
    const { Order } = await shop(env)
    expect(() => Order.permit({}, { items: [{ taxes: ['rat'] }] })).toThrow('Did you mean "rate"?')
    expect(() => Order.permit({}, { number: ['x'] })).toThrow('not an association')
    expect(() => Order.permit({}, { items: 'sku' })).toThrow('List the names')
    expect(() => Order.permit({}, '_destroy')).toThrow(InvalidArgument)
    expect(() => inputSchema(Order, 'nmber')).toThrow('Did you mean "number"?')
  })

  it('picks and casts as a Standard Schema, and runs no rule', async () => {
    const { Order, Item, Tag, items, orderOf } = await shop(env)
    const { validate, version } = inputSchema(Item, 'sku', 'quantity', 'deletedAt')['~standard']
    const body = { sku: '', quantity: '2', deletedAt: '2027-01-02T03:04:05Z', orderId: 1 }
    const value = { sku: '', quantity: 2, deletedAt: new Date(body.deletedAt) }
    expect([version, await validate(body)]).toEqual([1, { value }])
    expect(validate(body)).toEqual({ value })
    expect([brief(validate({ quantity: 'x', deletedAt: 'y' })), brief(validate(null))]).toEqual([
      ['quantity invalid', 'deletedAt invalid'],
      ['invalid'],
    ])

    const form = inputSchema(Order, 'tags', ...NAMES)['~standard']
    const wrong = { tags: ['1', 'x'], items: [{ id: 'x', _destroy: '?' }, { taxes: [{ rate: 'x' }] }], receipt: 1 }
    expect(brief(await form.validate(wrong))).toEqual([
      'tags.1 invalid',
      'items.0._destroy invalid',
      'items.0.id invalid',
      'items.1.taxes.0.rate invalid',
      'receipt invalid',
    ])
    await named(Tag, 'a')
    const order = await orderOf('a', 'b', 'c')
    const { value: input } = await form.validate(formData([...FIELDS, ['tags', ''], ['tags', '1']]))
    expect(input.tags).toEqual([1])
    await order.update(input)
    expect(await items()).toEqual(['1 1 a 4', '3 1 c 1', '4 1 new 1'])
  })
})
