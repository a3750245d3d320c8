import { AsyncLocalStorage } from 'node:async_hooks'
import { belongsTo, gte, hasAndBelongsToMany, hasMany, hasOne, not, sql } from 'joinery'
import { define } from '../associations/support.ts'
import { TABLES } from './tables.ts'

export const tenant = new AsyncLocalStorage()

/** Whether hands belong to tenants, which tables keep deleted rows, and which are ordered lists of a ship. */
export const randomOptions = (random) => ({
  tenants: random.chance(0.5),
  soft: ['hands', 'berths'].filter(() => random.chance(0.4)),
  ordered: ['hands', 'berths', 'musters'].filter(() => random.chance(0.4)),
})

export const CLASSES = { ships: 'Ship', hands: 'Hand', kits: 'Kit', berths: 'Berth' }
const DECORATORS = { belongsTo, hasAndBelongsToMany, hasMany, hasOne }

// Which table points at which, and by what column.
const POINTERS = [
  ['hands', 'ships', 'ship_id'],
  ['kits', 'hands', 'hand_id'],
  ['berths', 'ships', 'ship_id'],
  ['berths', 'hands', 'hand_id'],
]

/** A scope or a query, as data. `duty` is a condition in SQL on the link. */
export function randomNarrowing(random, { onLink = false, rate = 0.35 } = {}) {
  const maybe = (share, make) => (random.chance(share) ? make() : undefined)
  return {
    test: maybe(rate, () => ({ is: random.pick(['=', '>=', 'not', 'sql']), value: random.below(3) })),
    duty: maybe(onLink ? rate : 0, () => random.below(3)),
    order: maybe(rate + 0.1, () => ({ descending: random.chance(0.5), inSql: random.chance(0.2) })),
    limit: maybe(rate, () => 1 + random.below(3)),
    offset: maybe(rate / 3, () => 1),
    distinct: maybe(rate / 2, () => true),
  }
}

export function narrow(relation, { test, duty, order, limit, offset, distinct }, table) {
  let q = relation
  if (test?.is === 'sql') q = q.where(sql`${sql.id(table, 'n')} <> ${test.value}`)
  else if (test) q = q.where({ n: { '=': test.value, '>=': gte(test.value), not: not(test.value) }[test.is] })
  if (duty !== undefined) q = q.where(sql`musters.duty = ${duty}`)
  const direction = order?.descending ? 'desc' : 'asc'
  if (order) q = q.order(order.inSql ? sql`${sql.id(table, 'n')} ${sql.raw(direction)}` : { n: direction })
  if (limit !== undefined) q = q.limit(limit)
  if (offset !== undefined) q = q.offset(offset)
  return distinct ? q.distinct() : q
}

/** Associations of every kind, as data: plain ones, and then ones that go through those. */
export function randomAssociations(random, { soft, ordered }) {
  const all = []
  const add = (association, scope) => all.push({ name: `a${all.length}`, ...association, scope })
  const scope = (options) => (random.chance(0.6) ? randomNarrowing(random, options) : undefined)
  for (const [child, parent, column] of POINTERS) {
    const dependent = () => (random.chance(0.3) && !soft.includes(child) ? 'deleteAll' : undefined)
    add({ kind: 'belongsTo', owner: child, target: parent, column }, random.chance(0.2) ? scope() : undefined)
    for (const kind of ['hasMany', 'hasOne'])
      add({ kind, owner: parent, target: child, column, dependent: dependent() }, scope())
  }
  for (const [owner, target] of [
    ['ships', 'hands'],
    ['hands', 'ships'],
  ]) {
    const [column, memberColumn] = [owner, target].map((table) => table.replace(/s$/, '_id'))
    add({ kind: 'hasAndBelongsToMany', owner, target, column, memberColumn }, scope({ onLink: true }))
    // It shows some of a member's links, and not others.
    add({ kind: 'hasAndBelongsToMany', owner, target, column, memberColumn }, { duty: random.below(3) })
  }
  for (const each of all) {
    const table = each.memberColumn ? 'musters' : each.target
    if (each.owner === 'ships' && each.kind !== 'hasOne' && ordered.includes(table)) each.position = 'place'
  }
  for (let count = 0; count < 8; count++) {
    // The first few can be edited: they lead through berths to the other end.
    const isLink = (each) => each.target === 'berths' && !each.through
    const through = random.pick(count < 3 ? all.filter(isLink) : all)
    const onward = all.filter(
      ({ owner, target }) => owner === through.target && (count >= 3 || target !== through.owner),
    )
    const source = random.pick(count < 3 ? onward.filter(({ kind }) => kind === 'belongsTo') : onward)
    const kind = random.chance(0.25) ? 'hasOne' : 'hasMany'
    add({ kind, owner: through.owner, target: source.target, through, source }, scope())
  }
  return all
}

/** A model for each table. */
export function declare(db, associations, { tenants, soft }) {
  const decorate = ({ kind, target, column, memberColumn, through, source, scope, dependent, position }) =>
    DECORATORS[kind]({
      className: () => models[target],
      ...(scope && { scope: (q) => narrow(q, scope, target) }),
      ...(through ? { through: through.name, source: source.name } : { foreignKey: column }),
      ...(memberColumn && { joinTable: 'musters', associationForeignKey: memberColumn }),
      ...(dependent && { dependent }),
      ...(position && { position }),
    })
  const models = {}
  for (const [table, name] of Object.entries(CLASSES)) {
    const own = associations.filter(({ owner }) => owner === table)
    const columns = Object.keys(TABLES[table]).filter((column) => !column.endsWith('_id'))
    models[table] = define(
      db,
      name,
      ['id', ...columns],
      Object.fromEntries(own.map((each) => [each.name, decorate(each)])),
      {
        ...(tenants && table === 'hands' && { scope: (q) => q.where({ tenant: tenant.getStore() }) }),
        ...(soft.includes(table) && { softDelete: 'gone' }),
      },
    )
  }
  return models
}
