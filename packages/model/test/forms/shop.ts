import { belongsTo, hasAndBelongsToMany, hasMany, hasOne, validates } from 'joinery'
import { define, rowsIn, withTables } from '../associations/support.ts'

/** Orders with items, which have taxes and a product. Each argument adds to, or replaces, that model's members. */
export async function shop(env, { order = {}, item = {}, product = {}, unique = true, options = {} } = {}) {
  const db = await withTables(
    env,
    'create table products ($id, name varchar(20) not null, price integer, tenant integer, deleted_at timestamp)',
    'create table orders ($id, number varchar(10) unique, note text, product_id integer references products, lock_version integer not null default 0)',
    `create table items ($id, order_id integer not null references orders, product_id integer references products,
      sku varchar(20), quantity integer not null default 1, place integer, deleted_at timestamp,
      constraint few check (quantity < 1000)${unique ? ', unique (order_id, sku)' : ''})`,
    'create table taxes ($id, item_id integer not null references items, rate integer not null)',
    'create table receipts ($id, order_id integer unique references orders, wording text, copies integer)',
    'create table tags ($id, name text)',
    'create table orders_tags (order_id integer, tag_id integer)',
  )
  const Product = define(db, 'Product', ['id', 'name', 'price', 'tenant', 'deletedAt'], product, options.product)
  const Order = define(db, 'Order', ['id', 'number', 'note', 'productId', 'lockVersion'], {
    items: hasMany(),
    receipt: hasOne(),
    product: belongsTo(),
    tags: hasAndBelongsToMany(),
    ...order,
  })
  const Item = define(
    db,
    'Item',
    ['id', 'orderId', 'productId', 'sku', 'quantity', 'place', 'deletedAt'],
    { order: belongsTo(), product: belongsTo(), taxes: hasMany(), sku: validates({ presence: true }), ...item },
    options.item,
  )
  const Tax = define(db, 'Tax', ['id', 'itemId', 'rate'])
  const Receipt = define(db, 'Receipt', ['id', 'orderId', 'wording', 'copies'])
  const Tag = define(db, 'Tag', ['id', 'name'], { name: validates({ presence: true }) })
  const items = () => rowsIn(db, 'select id, order_id, sku, quantity from items order by id')
  /** A saved order with an item of each sku. */
  const orderOf = async (...skus) => {
    const { id } = await Order.create({ items: skus.map((sku) => Item.build({ sku })) })
    return Order.find(id)
  }
  return { db, Order, Item, Product, Tax, Receipt, Tag, items, orderOf }
}

/** Each issue as `path code`. */
export const brief = ({ issues }) => issues?.map(({ path, code }) => `${path.join('.')} ${code}`.trim())

export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )
