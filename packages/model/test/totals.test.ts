import { eachDatabase } from '@joinery/testkit'
import { belongsTo, gt, hasMany, not, Schema, sql } from 'joinery'
import { expect, it } from 'vitest'
import { define, statements } from './associations/support.ts'
import { refuses } from './support.ts'

const SALES = [
  ['north', 'ann', 10, true],
  ['north', 'ann', 10, false],
  ['north', 'bob', 40, true],
  ['north', null, null, null],
  ['south', 'cy', 5, false],
  ['west', 'ann', 7, true],
]

async function sales(env, options = {}) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('sales', (t) =>
    t.string('region', 'buyer').integer('amount').boolean('paid').datetime('deleted_at'),
  )
  await schema.createTable('refunds', (t) => t.references('sale').integer('amount'))
  const columns = ['id', 'region', 'buyer', 'amount', 'paid', 'deletedAt']
  const Sale = define(db, 'Sale', columns, { refunds: hasMany() }, options)
  const Refund = define(db, 'Refund', ['id', 'saleId', 'amount'], { sale: belongsTo() })
  await Sale.insertAll(SALES.map(([region, buyer, amount, paid]) => ({ region, buyer, amount, paid })))
  await Refund.insertAll([2, 2, 3].map((amount) => ({ saleId: 1, amount })))
  return { db, Sale, Refund, regions: Sale.all().group('region') }
}

const lines = (rows) => rows.map((row) => Object.values(row).map(String).join(' '))

eachDatabase((env) => {
  it('takes each total of the rows that meet its conditions, in one statement, and drops no group', async () => {
    const { db, regions } = await sales(env)
    const totals = regions.aggregate((g) => {
      const paid = g.where({ paid: true })
      return {
        all: g.count(),
        paid: paid.count(),
        sum: paid.sum('amount'),
        average: paid.average('amount'),
        least: paid.minimum('amount'),
        last: paid.maximum('buyer'),
      }
    })
    expect(lines(await totals)).toEqual(['north 4 2 50 25 10 bob', 'south 1 0 0 null null null', 'west 1 1 7 7 7 ann'])
    expect(await statements(db, () => totals)).toHaveLength(1)
  })

  it('counts every row that meets its conditions after distinct(), which folds only the values of a column', async () => {
    const { Sale } = await sales(env)
    const totals = Sale.distinct().aggregate((g) => {
      const north = g.where({ region: 'north' })
      return { rows: north.count(), buyers: north.count('buyer') }
    })
    expect(await totals).toEqual([{ rows: 4, buyers: 2 }])
  })

  it('takes the conditions that a relation takes', async () => {
    const { Sale } = await sales(env)
    await Sale.where({ id: 3 }).updateAll({ buyer: "o'neil" })
    for (const narrow of [
      (q) => q.where({}),
      (q) => q.where({ buyer: [] }),
      (q) => q.where({ buyer: ["o'neil", null] }),
      (q) => q.where({ amount: gt(5) }).where({ buyer: not('ann') }),
      (q) => q.whereNot({ paid: true }),
      (q) => q.where(sql`amount = 5 or amount = ${7}`).where({ paid: true }),
      (q) => q.where((sale) => sale.refunds.sum('amount'), 7),
      (q) => q.where({ id: Sale.where({ region: 'north' }) }),
      (q) => q.whereHas('refunds', (refunds) => refunds.where({ amount: 2 })),
      (q) => q.whereMissing('refunds'),
    ]) {
      const [totals] = await Sale.all().aggregate((g) => ({ count: narrow(g).count(), sum: narrow(g).sum('amount') }))
      expect(totals).toEqual({ count: await narrow(Sale.all()).count(), sum: await narrow(Sale.all()).sum('amount') })
    }
  })

  it('binds the values of a condition anew each time', async () => {
    const { Sale } = await sales(env)
    const above = (amount) =>
      Sale.all()
        .aggregate((g) => ({ rows: g.where({ amount: gt(amount) }).count() }))
        .first()
    expect([await above(5), await above(10)]).toEqual([{ rows: 4 }, { rows: 1 }])
  })

  it('takes each value once, for the totals that ask', async () => {
    const { Sale, regions } = await sales(env)
    const distinct = true
    const totals = regions.aggregate((g) => ({
      buyers: g.count('buyer', { distinct }),
      named: g.count('buyer'),
      sum: g.sum('amount', { distinct }),
      average: g.average((sale) => sale.amount, { distinct }),
      small: g.whereNot({ amount: 40 }).count('buyer', { distinct }),
    }))
    expect(lines(await totals.limit(1))).toEqual(['north 2 3 50 25 1'])
    const refunded = (sale) => ({ once: sale.refunds.sum('amount', { distinct }), all: sale.refunds.sum('amount') })
    expect(await Sale.where({ id: 1 }).select(refunded)).toEqual([{ once: 5, all: 7 }])
  })

  it('filters and sorts groups by a conditional total', async () => {
    const { regions } = await sales(env)
    const paid = regions.aggregate((g) => ({ paid: g.where({ paid: true }).sum('amount') }))
    expect(lines(await paid.where({ paid: gt(0) }).order('paid'))).toEqual(['west 7', 'north 50'])
  })

  it("keeps to the relation's scopes, limit and owner", async () => {
    const options = { scope: (q) => q.whereNot({ region: 'west' }), softDelete: 'deletedAt' }
    const { Sale } = await sales(env, options)
    await (await Sale.find(3)).destroy()
    const paid = (rows) => rows.aggregate((g) => ({ rows: g.where({ paid: true }).count() }))
    const counts = [await paid(Sale.all()), await paid(Sale.withDeleted()), await paid(Sale.order('id').offset(1))]
    expect(lines(counts.flat())).toEqual(['1', '2', '0'])
    const { refunds } = await Sale.find(1)
    expect(await refunds.aggregate((g) => ({ rows: g.where({ amount: 2 }).count() }))).toEqual([{ rows: 2 }])
  })

  it("keeps each column's type, order and collation under a condition", async () => {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createEnum('mood', ['sad', 'ok', 'glad'])
    await schema.createTable('samples', (t) => {
      t.decimal('price', { precision: 20, scale: 2 }).bigint('big').float('ratio').boolean('flag').uuid('token')
      t.datetime('at').date('day').time('hour').binary('bytes').enum('mood', { enumType: 'mood' })
      t.string('word', env.dialect === 'sqlite' ? { collation: 'nocase' } : {})
    })
    const values = {
      price: ['9.10', '10.20', '10.20'],
      big: [2n ** 60n, 9n, 10n],
      ratio: [0.5, -1.25, 2],
      flag: [true, false, true],
      token: [3, 1, 2].map((each) => `0000000${each}-0000-4000-8000-00000000000a`),
      at: [2, 1, 3].map((each) => new Date(Date.UTC(2026, 0, each, 1, 2, 3, 456))),
      day: ['2026-01-02', '2025-12-31', '2026-01-02'],
      hour: ['09:00:00', '10:00:00', '08:30:00'],
      bytes: [2, 255, 1].map((each) => Buffer.from([each])),
      mood: ['ok', 'glad', 'sad'],
      word: ['a', 'B', 'A'],
    }
    const names = Object.keys(values)
    const Sample = define(db, 'Sample', [
      'id',
      ...names.map((name) => [name, name === 'big' ? { type: 'bigint' } : {}]),
    ])
    await Sample.insertAll([0, 1, 2, 0].map((at) => Object.fromEntries(names.map((name) => [name, values[name][at]]))))
    for (const name of names) {
      const totals = (g) => ({
        distinct: g.count(name, { distinct: true }),
        most: g.maximum(name),
        ...(name !== 'word' && { least: g.minimum(name) }),
        ...(['price', 'big', 'ratio'].includes(name) && { sum: g.sum(name), average: g.average(name) }),
      })
      const conditional = await Sample.all().aggregate((g) => totals(g.where({ id: gt(1) })))
      expect(conditional, name).toEqual(await Sample.where({ id: gt(1) }).aggregate(totals))
    }
  })

  it('refuses a wrong option or condition', async () => {
    const { Sale } = await sales(env)
    for (const [total, message] of [
      [(g) => g.count('buyer', { distnct: true }), 'Did you mean "distinct"'],
      [(g) => g.count('buyer', { distinct: 'yes' }), 'Pass true or false'],
      [(g) => g.count(undefined, { distinct: true }), 'not a column of Sale'],
      [(g) => g.where({ payed: true }).count(), 'not a column of Sale'],
      [(g) => g.where({ paid: undefined }).count(), 'leave the key out'],
      [(g) => g.where({ amount: gt(g.average('amount')) }).count(), 'average() of a group'],
      [(g) => g.where({ paid: true }), "aggregate's callback"],
    ])
      await refuses(() => Sale.all().aggregate((g) => ({ total: total(g) })), 'InvalidArgument', message)
  })

  it('gives a page of groups, and how many groups there are', async () => {
    const { db, Sale, regions } = await sales(env)
    const counts = regions.aggregate((g) => ({ rows: g.count() })).order('rows')
    const page = async (groups, options) => {
      const { items, total } = await groups.paginate(options)
      return [lines(items), total]
    }
    expect(await page(counts, { size: 2, page: '' })).toEqual([['south 1', 'west 1'], 3])
    expect(await page(counts, { size: '2', page: '2' })).toEqual([['north 4'], 3])
    expect(await page(counts, { size: 2, page: 9 })).toEqual([[], 3])
    expect(await page(counts.where({ rows: 1 }), { size: 1, page: 2 })).toEqual([['west 1'], 2])
    const buyers = (rows) => rows.group('buyer').aggregate((g) => ({ paid: g.where({ paid: true }).count() }))
    expect((await page(buyers(Sale.all()), { size: 1, page: 1 }))[1]).toBe(4)
    expect(await page(buyers(Sale.where({ id: [] })), { size: 1, page: 1 })).toEqual([[], 0])
    expect(await statements(db, () => counts.paginate({ size: 1, page: 1 }))).toHaveLength(2)
  })

  it('refuses a wrong page of groups', async () => {
    const { regions } = await sales(env)
    const counts = regions.aggregate((g) => ({ rows: g.count() }))
    for (const [options, property] of [
      [{ size: 0, page: 1 }, 'size'],
      [{ size: 1001, page: 1 }, 'size'],
      [{ size: 1, page: 'x' }, 'page'],
    ])
      await expect(counts.paginate(options)).rejects.toMatchObject({ name: 'InvalidArgument', property })
    await refuses(() => counts.paginate({ size: 1, after: 'x' }), 'InvalidArgument', 'has no option "after"')
    await refuses(() => counts.limit(1).paginate({ size: 1, page: 1 }), 'InvalidArgument', 'sets the limit')
  })
})
