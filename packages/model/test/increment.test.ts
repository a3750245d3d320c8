import { setImmediate, setTimeout } from 'node:timers/promises'
import { eachDatabase } from '@joinery/testkit'
import { afterSave, beforeSave, beforeUpdate, beforeValidation, increment } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, rowsIn, withTables } from './associations/support.ts'
import { office } from './office.ts'
import { refuses, refusesSomehow, rolledBack } from './support.ts'

eachDatabase((env) => {
  it('loses no increment, and gives the record the new number', async () => {
    const db = await office(env)
    const File = define(db, 'File', ['id', 'name', 'views', 'fee'])
    const [file, copy] = [await File.create({ fee: '0.1' }), await File.find(1)]
    await Promise.all([
      ...Array.from({ length: 10 }, (_, at) => (at % 2 ? file : copy).update({ views: increment() })),
      File.updateAll({ views: increment(5) }),
    ])
    await rolledBack(db, () => file.update({ views: increment(100) }))
    await refuses(() => file.update({ views: increment(100), name: {} }), 'InvalidArgument')
    await file.update({ views: increment(-3), fee: increment('0.2') })
    expect([file.views, file.fee, file.changes, await File.pluck('views')]).toEqual([12, '0.30', {}, [12]])
    for (const use of [
      () => File.create({ views: increment() }),
      () => file.update({ name: increment() }),
      () => file.update({ views: increment(0.5) }),
    ])
      await refuses(use, 'InvalidArgument')
  })

  /** A counter that stands at 5. `methods` are its model's own, and `hooks` says which of them are hooks. */
  async function counters({ methods = {}, hooks = {}, check = '' } = {}) {
    const db = await withTables(env, `create table counters ($id, name text, count integer ${check})`)
    await db.query('insert into counters (count) values (5)')
    const Counter = define(db, 'Counter', ['id', 'name', 'count'], hooks)
    Object.assign(Counter.prototype, methods)
    return { db, Counter, counter: await Counter.find(1) }
  }

  it.each([5, null])('shows hooks and rules the change from %s, and adds to what is stored', async (old) => {
    const seen = []
    function look() {
      seen.push([this.count, this.changes])
    }
    const { Counter, counter } = await counters({
      methods: { look, validate: look },
      hooks: { look: [beforeValidation(), beforeSave(), beforeUpdate(), afterSave()] },
    })
    await Counter.updateAll({ count: old })
    await counter.reload()
    await Counter.updateAll({ count: 20 })
    await counter.update({ count: increment(2) })
    expect(seen).toEqual([...Array(4).fill([old + 2, { count: [old, old + 2] }]), [22, {}]])
    expect(await Counter.pluck('count')).toEqual([22])
  })

  describe.each([
    [
      'a rule',
      'RecordInvalid',
      {
        methods: {
          validate() {
            if (this.count > 100) this.errors.add('count', 'is too high')
          },
        },
      },
    ],
    [
      'an async hook',
      'RangeError',
      {
        hooks: { limit: beforeSave() },
        methods: {
          async limit() {
            await setImmediate()
            if (this.count > 100) throw new RangeError('too high')
          },
        },
      },
    ],
    ['a constraint', 'CheckViolation', { check: 'check (count <= 100)' }],
  ])('an increment that %s refuses', (_, error, options) => {
    it('leaves the record as it was, and nothing for a later save', async () => {
      const { Counter, counter } = await counters(options)
      await refuses(() => counter.update({ count: increment(100) }), error)
      expect([counter.count, counter.changes]).toEqual([5, {}])
      await counter.update({ name: 'later' })
      expect(await Counter.pluck('count')).toEqual([5])
    })

    it.each([[[100, 1, 2]], [[1, 100, 2]], [[1, 2, 100]]])(
      'is no part of those that overlap it: %j',
      async (amounts) => {
        const { Counter, counter } = await counters(options)
        const outcomes = await Promise.allSettled(amounts.map((by) => counter.update({ count: increment(by) })))
        expect(outcomes.map(({ reason }) => reason?.name)).toEqual(
          amounts.map((by) => (by === 100 ? error : undefined)),
        )
        expect([await Counter.pluck('count'), counter.changes]).toEqual([[8], {}])
        expect(counter.count).toBe(8)
      },
    )
  })

  it.each([
    ['a plain save', { name: 'x' }, 5],
    ['another increment', { count: increment(2) }, 7],
  ])('does not let %s store the amount of a call that fails beside it', async (_, attributes, count) => {
    let calls = 0
    const { Counter, counter } = await counters({
      hooks: { failFirst: beforeSave() },
      methods: {
        async failFirst() {
          if (calls++ > 0) return
          // This gives the other call the time to be written, if it does not wait its turn.
          await setTimeout(30)
          throw new RangeError('not now')
        },
      },
    })
    const outcomes = await Promise.allSettled([counter.update({ count: increment(100) }), counter.update(attributes)])
    expect([outcomes.map(({ status }) => status), await Counter.pluck('count'), counter.count]).toEqual([
      ['rejected', 'fulfilled'],
      [count],
      count,
    ])
  })

  it('leaves the old number and no change after a rollback', async () => {
    const { db, counter } = await counters()
    await rolledBack(db, () => counter.update({ count: increment(3) }))
    expect([counter.count, counter.changes]).toEqual([5, {}])
  })

  describe.each([
    ['update', (_, record, attributes) => record.update(attributes)],
    ['updateAll', (Class, _, attributes) => Class.updateAll(attributes)],
  ])('by %s', (_, write) => {
    async function sums(type, start) {
      const db = await withTables(env, `create table sums ($id, total ${type})`)
      const Sum = define(db, 'Sum', ['id', ['total', type === 'bigint' ? { type } : {}]])
      const [, sum] = await Sum.createAll([{ total: 0 }, { total: start }])
      return { db, Sum, sum }
    }

    it.each([
      ['decimal', '0.1', '0.2', '0.3'],
      ['decimal', '1.1', '-0.9', '0.2'],
      ['decimal', '0.7', '0.105', '0.805'],
      ['decimal(4, 2)', '99.98', '0.01', '99.99'],
    ])('adds exactly in a %s: %s and %s', async (type, start, amount, total) => {
      // On MySQL, a decimal with no scale is a whole number.
      const scaled = env.dialect === 'mysql' && type === 'decimal' ? `decimal(9, ${total.length - 2})` : type
      const { Sum, sum } = await sums(scaled, start)
      await write(Sum, sum, { total: increment(amount) })
      expect([(await sum.reload()).total, await Sum.where({ total }).ids()]).toEqual([total, [2]])
    })

    it.each([
      ['decimal(4, 2)', '99.00', 1],
      ['decimal(4, 2)', '-99.99', '-0.01'],
      ['decimal(3)', '999', 1],
      ['bigint', 2n ** 63n - 1n, 1],
    ])('refuses a sum that a %s cannot hold: %s and %s', async (type, start, amount) => {
      const { db, Sum, sum } = await sums(type, start)
      const stored = () =>
        rowsIn(db, `select cast(total as ${env.dialect === 'mysql' ? 'char' : 'text'}) from sums order by id`)
      const before = await stored()
      await refusesSomehow(() => write(Sum, sum, { total: increment(amount) }))
      expect([await stored(), sum.total, sum.changes]).toEqual([before, start, {}])
    })

    it('adds to the stored decimal where the sum has fewer places than the column', async () => {
      const { Sum, sum } = await sums('decimal(4, 2)', '1')
      await Sum.where({ id: 2 }).updateAll({ total: '50' })
      await write(Sum, sum, { total: increment() })
      expect((await sum.reload()).total).toBe('51.00')
    })

    it('judges an overflow by the stored number', async () => {
      const { Sum, sum } = await sums('decimal(4, 2)', '1')
      await Sum.where({ id: 2 }).updateAll({ total: '99' })
      await refusesSomehow(() => write(Sum, sum, { total: increment() }))
      expect(await Sum.order('id').pluck('total')).toEqual(['0.00', '99.00'])
    })
  })
})

eachDatabase((env) => {
  async function meter(stored, clamp = (n) => n) {
    const db = await withTables(
      env,
      'create table meters ($id, name text, n decimal(4, 2))',
      `insert into meters (n) values (${stored})`,
    )
    const Meter = define(db, 'Meter', ['id', 'name', 'n'], { clamp: beforeSave() })
    Meter.prototype.clamp = function () {
      if (this.name === 'bad') throw new Error('bad')
      this.n = clamp(Number(this.n))
    }
    return { Meter, record: await Meter.find(1) }
  }

  it('lets a hook cap an increment, even at the number that is stored', async () => {
    const { Meter, record } = await meter(4, (n) => Math.min(n, 5))
    for (const _ of [1, 2]) await record.update({ n: increment(3) })
    expect([record.n, await Meter.pick('n')]).toEqual(['5.00', '5.00'])
  })

  it('keeps what others have added where a hook changes the sum of a stale record', async () => {
    const { Meter, record } = await meter(5, (n) => Math.max(n, 0))
    await Meter.updateAll({ n: 50 })
    await record.update({ n: increment(-10) })
    expect(await Meter.pick('n')).toBe('45.00')
  })

  it('lets the database judge a sum that only a stale record finds too large', async () => {
    const { Meter, record } = await meter(99)
    await Meter.updateAll({ n: 0 })
    await record.update({ n: increment() })
    expect(record.n).toBe('1.00')
  })

  it('gives back an unsaved number when the increment fails', async () => {
    const { record } = await meter(5)
    record.n = '10.00'
    await expect(record.update({ n: increment(), name: 'bad' })).rejects.toThrow('bad')
    expect(record.n).toBe('10.00')
  })

  it('assigns the other attributes at once, though an earlier increment is under way', async () => {
    const { record } = await meter(5)
    const calls = [record.update({ n: increment() }), record.update({ n: increment(), name: 'a' })]
    expect(record.name).toBe('a')
    await Promise.all(calls)
  })
})
