import { AsyncLocalStorage } from 'node:async_hooks'
import { belongsTo, column, gte, hasAndBelongsToMany, hasMany, hasOne, not, sql } from 'joinery'
import { define } from '../associations/support.ts'
import { defineSubclass } from './subclass.ts'
import { TABLES } from './tables.ts'

export const tenant = new AsyncLocalStorage()

/**
 * Whether hands belong to tenants, whether some are officers, which tables keep deleted rows, which are ordered lists
 * of a ship, and which have their rows counted.
 */
export const randomOptions = (random) => ({
  tenants: random.chance(0.5),
  inheritance: random.chance(0.5),
  counted: ['hands', 'kits', 'berths', 'musters'].filter(() => random.chance(0.6)),
  soft: ['hands', 'berths'].filter(() => random.chance(0.4)),
  ordered: ['hands', 'berths', 'musters'].filter(() => random.chance(0.4)),
})

export const CLASSES = { ships: 'Ship', hands: 'Hand', kits: 'Kit', berths: 'Berth' }
const DECORATORS = { belongsTo, hasAndBelongsToMany, hasMany, hasOne }

// Which table points at which, and by what column.
const POINTERS = [
  ['hands', 'ships', 'ship_id'],
  ['hands', 'hands', 'hand_id'],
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

export const isRecursive = ({ repeats, through, source }) =>
  Boolean(repeats || (through && (isRecursive(through) || isRecursive(source))))

/** Associations of every kind, as data: plain ones, and then ones that go through or repeat those. */
export function randomAssociations(random, { soft, ordered, inheritance, counted }) {
  const all = []
  const add = (association, scope) => all.push({ name: `a${all.length}`, ...association, scope })
  const scope = (options) => (random.chance(0.6) ? randomNarrowing(random, options) : undefined)
  const officersOnly = (target) => inheritance && target === 'hands' && random.chance(0.3)
  const counter = (table) => (counted.includes(table) ? `${table}_count` : undefined)
  for (const [child, parent, column] of POINTERS) {
    const dependent = () => (random.chance(0.3) && !soft.includes(child) ? 'deleteAll' : undefined)
    const parentOptions = { counterCache: counter(child), officersOnly: !counter(child) && officersOnly(parent) }
    add(
      { kind: 'belongsTo', owner: child, target: parent, column, ...parentOptions },
      random.chance(0.2) ? scope() : undefined,
    )
    for (const kind of ['hasMany', 'hasOne'])
      add(
        { kind, owner: parent, target: child, column, dependent: dependent(), officersOnly: officersOnly(child) },
        scope(),
      )
  }
  for (const [owner, target] of [
    ['ships', 'hands'],
    ['hands', 'ships'],
  ]) {
    const [column, memberColumn] = [owner, target].map((table) => table.replace(/s$/, '_id'))
    const joined = { kind: 'hasAndBelongsToMany', owner, target, column, memberColumn }
    add({ ...joined, counterCache: counter('musters') }, scope({ onLink: true }))
    // It shows some of a member's links, and not others.
    add({ ...joined, officersOnly: officersOnly(target) }, { duty: random.below(3) })
  }
  const mentors = { owner: 'hands', target: 'hands', column: 'hand_id', memberColumn: 'mentor_id', isReadOnly: true }
  add({ kind: 'hasAndBelongsToMany', ...mentors }, scope({ onLink: true }))
  const repeat = () => {
    const repeats = random.pick(all.filter((each) => each.owner === each.target && !isRecursive(each)))
    const { owner, target, officersOnly } = repeats
    add({ kind: 'hasMany', owner, target, repeats, officersOnly, isReadOnly: true }, scope())
  }
  for (const each of all) {
    const table = each.memberColumn ? 'musters' : each.target
    if (each.owner === 'ships' && each.kind !== 'hasOne' && ordered.includes(table)) each.position = 'place'
  }
  for (let count = 0; count < 8; count++) {
    if (count === 4) repeat()
    // The first few can be edited: they lead through berths to the other end.
    const isLink = (each) => each.target === 'berths' && !each.through
    const through = random.pick(count < 3 ? all.filter(isLink) : all)
    const onward = all.filter(
      ({ owner, target }) => owner === through.target && (count >= 3 || target !== through.owner),
    )
    const source = random.pick(count < 3 ? onward.filter(({ kind }) => kind === 'belongsTo') : onward)
    const kind = random.chance(0.25) ? 'hasOne' : 'hasMany'
    add(
      { kind, owner: through.owner, target: source.target, through, source, officersOnly: source.officersOnly },
      scope(),
    )
  }
  repeat()
  return all
}

/** A model for each table, and one for `officers`. */
export function declare(db, associations, { tenants, soft, inheritance }, keys) {
  const decorate = ({
    kind,
    target,
    column,
    memberColumn,
    through,
    source,
    repeats,
    scope,
    dependent,
    position,
    officersOnly,
    counterCache,
  }) =>
    DECORATORS[kind]({
      className: () => models[officersOnly ? 'officers' : target],
      ...(scope && { scope: (q) => narrow(q, scope, target) }),
      ...(column && { foreignKey: column }),
      ...(through && { through: through.name, source: source.name }),
      ...(repeats && { through: repeats.name, recursive: true }),
      ...(counterCache && { counterCache }),
      ...(memberColumn && { joinTable: 'musters', associationForeignKey: memberColumn }),
      ...(dependent && { dependent }),
      ...(position && { position }),
    })
  const keyOptions = keys.key === 'bigint' ? { type: 'bigint' } : {}
  const keyColumns = (table) => [
    ['id', table === 'berths' ? {} : keyOptions],
    ...POINTERS.filter(([child]) => child === table).map(([, , name]) => [name, keyOptions]),
  ]
  const models = {}
  for (const [table, name] of Object.entries(CLASSES)) {
    const own = associations.filter(({ owner }) => owner === table)
    const columns = Object.keys(TABLES[table]).filter((column) => !column.endsWith('_id') && column !== 'stripes')
    models[table] = define(
      db,
      name,
      [...keyColumns(table), ...columns],
      Object.fromEntries(own.map((each) => [each.name, decorate(each)])),
      {
        ...(tenants && table === 'hands' && { scope: (q) => q.where({ tenant: tenant.getStore() }) }),
        ...(soft.includes(table) && { softDelete: 'gone' }),
        ...(inheritance && table === 'hands' && { inheritance: 'type' }),
      },
    )
  }
  if (inheritance) models.officers = defineSubclass(models.hands, 'Officer', { stripes: column() })
  return models
}
