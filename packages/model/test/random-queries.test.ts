// All runs share one model, and so its cache of SQL: two queries that wrongly share a key give wrong rows here.
import { eachDatabase } from '@joinery/testkit'
import fc from 'fast-check'
import { between, contains, gt, gte, lt, lte, not } from 'joinery'
import { expect, it } from 'vitest'
import { checkStatementCaches } from './differential/self-checks.ts'
import { collect, declareModel, idsOf, openWith } from './support.ts'

const VALUES = {
  size: [-1, 0, 2, 10],
  word: ['', 'A', 'a%', 'ab', 'b'],
  flag: [false, true],
  price: ['-1.00', '9.50', '10.25'],
  moment: [0, 1, 120, 1000].map((time) => new Date(time)),
}
const NAMES = Object.keys(VALUES)
const cell = (name) => fc.constantFrom(null, ...VALUES[name])
const ROWS = fc
  .sample(fc.record(Object.fromEntries(NAMES.map((name) => [name, cell(name)]))), { seed: 1, numRuns: 40 })
  .map((row, index) => ({ ...row, id: index + 1, mark: 0 }))
const rank = (name, value) => VALUES[name].indexOf(value)

// SQL's logic of three values, with null for unknown.
const negate = (truth) => (truth === null ? null : !truth)
const every = (truths) => (truths.includes(false) ? false : truths.includes(null) ? null : true)
const some = (truths) => negate(every(truths.map(negate)))

function testOf(name) {
  const value = fc.constantFrom(...VALUES[name])
  const known = (test, holds) => ({ test, holds: (held) => (held === null ? null : holds(held)) })
  const equal = (given) =>
    given === null ? { test: null, holds: (held) => held === null } : known(given, (held) => held === given)
  const signs = [
    [gt, [1]],
    [gte, [0, 1]],
    [lt, [-1]],
    [lte, [-1, 0]],
  ]
  const sign = (held, given) => Math.sign(rank(name, held) - rank(name, given))
  const plain = fc.oneof(
    cell(name).map(equal),
    fc
      .array(cell(name), { maxLength: 3 })
      .map((list) => ({ test: list, holds: (held) => some(list.map((item) => equal(item).holds(held))) })),
    fc
      .tuple(fc.constantFrom(...signs), value)
      .map(([[make, wanted], given]) => known(make(given), (held) => wanted.includes(sign(held, given)))),
    fc
      .tuple(value, value)
      .map(([low, high]) => known(between(low, high), (held) => sign(held, low) >= 0 && sign(held, high) <= 0)),
    ...(name === 'word'
      ? [
          fc
            .tuple(value, fc.boolean())
            .map(([text, ignoreCase]) =>
              known(contains(text, { ignoreCase }), (held) =>
                ignoreCase ? held.toLowerCase().includes(text.toLowerCase()) : held.includes(text),
              ),
            ),
        ]
      : []),
  )
  return fc.oneof(
    plain,
    plain.map(({ test, holds }) => ({ test: not(test), holds: (held) => negate(holds(held)) })),
  )
}

const conditions = fc
  .uniqueArray(fc.oneof(...NAMES.map((name) => testOf(name).map((test) => ({ name, ...test })))), {
    minLength: 1,
    maxLength: 2,
    selector: ({ name }) => name,
  })
  .map((parts) => ({
    given: Object.fromEntries(parts.map(({ name, test }) => [name, test])),
    holds: (row) => every(parts.map(({ name, holds }) => holds(row[name]))),
  }))

const { filter } = fc.letrec((tie) => {
  const start = fc.constant({ build: (Item) => Item.all(), holds: () => true })
  const earlier = fc.oneof({ maxDepth: 3 }, start, tie('filter'))
  return {
    filter: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(earlier, conditions, fc.boolean()).map(([base, { given, holds }, negated]) => ({
        build: (Item) => base.build(Item)[negated ? 'whereNot' : 'where'](given),
        holds: (row) => every([base.holds(row), negated ? negate(holds(row)) : holds(row)]),
      })),
      fc.tuple(tie('filter'), tie('filter')).map(([left, right]) => ({
        build: (Item) => left.build(Item).or(right.build(Item)),
        holds: (row) => some([left.holds(row), right.holds(row)]),
      })),
    ),
  }
})

const count = fc.option(fc.nat(6), { freq: 2 })
const query = fc.record({
  filter,
  orders: fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom('asc', 'desc')), { maxLength: 2 }),
  limit: count,
  offset: count,
  name: fc.constantFrom(...NAMES),
})

checkStatementCaches()

eachDatabase((env) => {
  async function check(numRuns, verify) {
    const db = await openWith(env, {
      items: (t) =>
        t
          .integer('size', 'mark')
          .string('word', env.dialect === 'mysql' ? { collation: 'utf8mb4_bin' } : {})
          .boolean('flag')
          .decimal('price', { precision: 6, scale: 2 })
          .datetime('moment'),
    })
    const Item = declareModel('Item', 'id', 'mark', ...NAMES)
    await Item.insertAll(ROWS.toReversed())
    const place = (name, row) => (row[name] === null ? (env.dialect === 'postgres' ? 99 : -1) : rank(name, row[name]))
    let partial = 0
    const property = fc.asyncProperty(query, async ({ filter, orders, limit, offset, name }) => {
      const relation = filter
        .build(Item)
        .order(...orders.map(([by, direction]) => ({ [by]: direction })))
        .limit(limit)
        .offset(offset)
      const compare = (a, b) =>
        orders.map(([by, direction]) => (place(by, a) - place(by, b)) * (direction === 'asc' ? 1 : -1)).find(Boolean) ??
        0
      const rows = ROWS.filter(filter.holds)
        .sort(compare)
        .slice(offset ?? 0)
        .slice(0, limit ?? Infinity)
      if (rows.length > 0 && rows.length < ROWS.length) partial++
      await verify({ db, Item, relation, rows, name, sorted: orders.length > 0 || limit !== null || offset !== null })
    })
    await fc.assert(property, { seed: 20261221, numRuns, endOnFailure: true })
    expect(partial).toBeGreaterThan(numRuns / 3)
  }

  it('reads the rows that a filter in memory gives', () =>
    check(250, async ({ relation, rows, name, sorted }) => {
      const inOrder = sorted ? relation : relation.order('id')
      const present = rows.map((row) => row[name]).filter((value) => value !== null)
      expect((await inOrder).map((record) => record.toJSON())).toEqual(rows)
      expect(await inOrder.pluck(name)).toEqual(rows.map((row) => row[name]))
      expect(idsOf(await collect(relation))).toEqual(idsOf(rows))
      expect([idsOf(await relation.first(2)), idsOf(await relation.last(2))]).toEqual([
        idsOf(rows.slice(0, 2)),
        idsOf(rows.slice(-2)),
      ])
      expect([await relation.count(), await relation.count(name), await relation.exists()]).toEqual([
        rows.length,
        present.length,
        rows.length > 0,
      ])
      expect(await relation.sum('size')).toBe(rows.reduce((total, { size }) => total + size, 0))
      expect(await relation.maximum(name)).toEqual(VALUES[name].findLast((value) => present.includes(value)) ?? null)
    }))

  it('updates and deletes exactly those rows', () =>
    check(150, ({ db, Item, relation, rows }) =>
      db.sandbox(async () => {
        expect(await relation.updateAll({ mark: 1 })).toBe(rows.length)
        expect(await Item.where({ mark: 1 }).order('id').ids()).toEqual(idsOf(ROWS.filter((row) => rows.includes(row))))
        expect(await relation.deleteAll()).toBe(rows.length)
        expect(await Item.order('id').ids()).toEqual(idsOf(ROWS.filter((row) => !rows.includes(row))))
      }),
    ))
})
