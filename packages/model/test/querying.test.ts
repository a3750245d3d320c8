import { eachDatabase, statementsOf } from '@joinery/testkit'
import { between, contains, endsWith, gt, like, lt, not, sql, startsWith } from 'joinery'
import { expect, it } from 'vitest'
import { collect, declareModel, idsOf, openPeople, refuses } from './support.ts'

async function openFive(env) {
  const opened = await openPeople(env)
  await opened.Person.insertAll([
    { name: 'Nate', city: 'Oslo', age: 30 },
    { name: 'Li', city: 'Oslo', age: 20 },
    { name: 'Ana', city: null, age: 30 },
    { name: 'Bo', city: 'Rome', age: null },
    { name: 'Émile', city: 'Lyon', age: 40 },
  ])
  return opened
}

const ids = async (relation) => (await relation.ids()).sort()

eachDatabase((env) => {
  it('runs nothing until it is awaited, and never changes', async () => {
    const { db, Person } = await openFive(env)
    const cities = ['Oslo']
    const oslo = Person.where({ city: cities })
    cities.push('Rome')
    expect(await statementsOf(db, () => void oslo.where({ age: 30 }).order('name').limit(1))).toEqual([])
    expect([idsOf(await oslo.order('id')), await oslo.toArray(), await Person.toArray()]).toMatchObject([
      [1, 2],
      { length: 2 },
      { length: 5 },
    ])
  })

  it('treats NULL and empty lists as Rails does', async () => {
    const { Person } = await openFive(env)
    const cases = [
      [Person.where({ city: null }), [3]],
      [Person.where({ city: ['Rome', null] }), [3, 4]],
      [Person.where({ city: not('Oslo') }), [4, 5]],
      [Person.where({ city: not(null) }), [1, 2, 4, 5]],
      [Person.whereNot({ city: ['Oslo', null] }), [4, 5]],
      [Person.whereNot({ city: 'Oslo', age: 30 }), [2, 4, 5]],
      [Person.where({ id: [] }), []],
      [Person.whereNot({ city: [] }), [1, 2, 3, 4, 5]],
      [Person.where({ id: [] }).or(Person.where({ id: 2 })), [2]],
      [Person.where({ id: 2 }).or(Person.where({ city: not([]) })), [1, 2, 3, 4, 5]],
      [Person.or(Person.where({ id: 2 })), [1, 2, 3, 4, 5]],
      [Person.where({ age: [3e9, 20] }).where({ age: lt(3e9) }), [2]],
    ]
    for (const [relation, expected] of cases) expect(await ids(relation), relation.toSql().sql).toEqual(expected)
  })

  it('finds one record, the first or the last', async () => {
    const { Person } = await openFive(env)
    expect([
      (await Person.find('2')).name,
      (await Person.findBy({ age: 40 })).id,
      await Person.findBy({ age: 1 }),
    ]).toEqual(['Li', 5, null])
    await refuses(() => Person.find(9), 'RecordNotFound', 'no Person with id 9')
    await refuses(() => Person.where({ city: 'Rome' }).find(1), 'RecordNotFound', 'meets the conditions')
    expect(
      idsOf([
        await Person.first(),
        await Person.last(),
        await Person.limit(3).last(),
        await Person.order(sql`name desc`).last(),
      ]),
    ).toEqual([1, 5, 3, 3])
    expect(
      [await Person.first(2), await Person.last(2), await Person.last(0), await Person.limit(1).first(3)].map(idsOf),
    ).toEqual([[1, 2], [4, 5], [], [1]])
    expect([
      await Person.limit(0).first(),
      await Person.where({ id: 9 }).last(),
      await Person.where({ id: 9 }).pick('id'),
    ]).toEqual([null, null, null])
    const asked = [[], [2], [9], [null], [{ city: 'Rome' }], [{ city: 'Bern' }], [sql`age > 39`]]
    expect(await Promise.all(asked.map((args) => Person.exists(...args)))).toEqual([
      true,
      true,
      false,
      false,
      true,
      false,
      true,
    ])
  })

  it('counts and adds within a limit, and distinct values', async () => {
    const { Person } = await openFive(env)
    const counts = [
      Person.limit(2).count(),
      Person.offset(4).count(),
      Person.count('age'),
      Person.distinct().count(),
      Person.distinct().count('age'),
      Person.lock().count(),
    ]
    expect(await Promise.all(counts)).toEqual([2, 1, 4, 5, 3, 5])
    expect([
      await Person.limit(2).sum('age'),
      await Person.distinct().sum('age'),
      await Person.average('age'),
      await Person.limit(2).limit(null).count(),
    ]).toEqual([50, 90, 30, 5])
    expect(await Person.limit(3).countBy('city')).toEqual(
      new Map([
        ['Oslo', 2],
        [null, 1],
      ]),
    )
    expect(await Person.whereNot({ city: null }).distinct().order({ city: 'desc' }).limit(2).pluck('city')).toEqual([
      'Rome',
      'Oslo',
    ])
    await refuses(() => Person.distinct().order('age').pluck('city'), 'InvalidArgument', 'cannot be ordered by age')
  })

  it('merges relations, the later winning on one column', async () => {
    const { Person } = await openFive(env)
    expect(await ids(Person.where({ city: 'Rome', age: 30 }).merge(Person.where({ city: 'Oslo' })))).toEqual([1])
    expect(
      await Person.merge(
        Person.where({ age: between(20, 30) })
          .order('age')
          .limit(1),
      )
        .merge(Person.order('name').limit(2))
        .ids(),
    ).toEqual([2, 3])
    await refuses(() => Person.limit(1).or(Person.all()), 'InvalidArgument', 'differ in limit')
    await refuses(() => Person.merge(declareModel('Pet', 'id').all()), 'InvalidArgument', 'relation of Pet')
    await refuses(async () => Person.merge(await Person.all()), 'InvalidArgument', 'Do not await it')
  })

  it('matches text as it is, and minds case unless told not to', async () => {
    const { Person } = await openPeople(env)
    const names = ['50%', '5_0', '500', 'a\\b', 'a*b', 'a?b', '[ab]', 'Émile', 'line\nbreak']
    await Person.insertAll(names.map((name) => ({ name })))
    const match = (name) => Person.where({ name }).order('id').pluck('name')
    for (const text of ['%', '_', '\\', '*', '?', '[', ']', '[ab]', '0', 'É', 'é', '\n', '']) {
      expect(await match(contains(text))).toEqual(names.filter((name) => name.includes(text)))
      expect(await match(startsWith(text))).toEqual(names.filter((name) => name.startsWith(text)))
      expect(await match(endsWith(text))).toEqual(names.filter((name) => name.endsWith(text)))
    }
    expect(await match(contains('éMI', { ignoreCase: true }))).toEqual(['Émile'])
    expect([
      await match(like('5_0')),
      await match(like('%\\%')),
      await match(like('A%')),
      await match(like('a\\')),
    ]).toEqual([['5_0', '500'], ['50%'], [], []])
    await refuses(() => Person.where({ age: contains('1') }), 'InvalidArgument', 'works on text')
  })

  it('takes SQL expressions, and never mistakes one for another', async () => {
    const { Person } = await openFive(env)
    const oslo = Person.where({ city: 'Oslo' })
    expect(await ids(oslo.where(sql`age = ${20} or age = ${40}`))).toEqual([2])
    expect(await ids(oslo.where(sql`age = ${30}`))).toEqual([1])
    expect(await ids(oslo.whereNot((eb) => eb('age', '>', 25)))).toEqual([2])
    expect([await oslo.order(sql`age`).ids(), await oslo.order(sql`-age`).ids()]).toEqual([
      [2, 1],
      [1, 2],
    ])
    for (const age of [sql`age + 1`, 7, sql`age * 2`]) await oslo.updateAll({ age })
    expect(await oslo.pluck('age')).toEqual([14, 14])
  })

  it('hands over its SQL and its Kysely builder', async () => {
    const { db, Person } = await openFive(env)
    const relation = Person.where({ name: "Li'; --" })
    expect(relation.toSql().parameters).toEqual(["Li'; --"])
    expect(await statementsOf(db, () => relation.toArray())).toEqual([relation.toSql().sql])
    const builder = Person.where({ age: [20, 30] })
      .order('name')
      .limit(2)
      .toKysely()
    expect(await builder.clearSelect().select('name').execute()).toEqual([{ name: 'Ana' }, { name: 'Li' }])
    const Unused = declareModel({ name: 'Unused', table: 'people' }, 'id', 'age')
    await db.query('create table other (id integer)')
    expect(
      await Unused.where({ age: gt(30) })
        .toKysely()
        .execute(),
    ).toEqual([{ id: 5, age: 40 }])
  })

  it('destroys the records that it would read, and takes no conditions of its own', async () => {
    const { Person } = await openFive(env)
    for (const call of ['deleteAll', 'destroyAll'])
      await refuses(() => Person[call]({ id: 1 }), 'InvalidArgument', 'takes no arguments')
    await refuses(() => Person.updateAll({ age: undefined }), 'InvalidArgument', 'sets nothing')
    expect(await Person.order('name').limit(2).destroyAll()).toMatchObject([
      { id: 3, isDestroyed: true },
      { id: 4, isDestroyed: true },
    ])
    expect(await ids(Person)).toEqual([1, 2, 5])
  })

  it('walks rows in batches in any order, through NULLs and ties', async () => {
    const { db, Person } = await openPeople(env)
    await Person.insertAll(
      Array.from({ length: 2300 }, (_, n) => ({ age: n % 2 ? null : n % 3, city: ['a', null, 'B'][n % 7] })),
    )
    const relations = [
      Person.order('age'),
      Person.order({ age: 'desc' }, 'city'),
      Person.order('city', { age: 'desc', id: 'desc' }),
      Person.order({ createdAt: 'desc' }).offset(7).limit(2100),
    ]
    for (const relation of relations) expect(idsOf(await collect(relation))).toEqual(await relation.ids())
    expect(await statementsOf(db, () => collect(Person.all()))).toHaveLength(3)
    let seen = 0
    for await (const { id } of Person.all()) if (++seen % 500 === 0) await Person.where({ id: lt(id) }).deleteAll()
    expect(seen).toBe(2300)
    await refuses(() => collect(Person.order(sql`age`)), 'InvalidArgument', 'Order by columns')
  })

  it('loses no update to a row that is locked', async () => {
    const { db, Person } = await openFive(env)
    const raise = () =>
      db.transaction(async () => {
        const li = await Person.lock().find(2)
        await li.update({ age: li.age + 1 })
      })
    await Promise.all(Array.from({ length: 6 }, raise))
    expect((await Person.find(2)).age).toBe(26)
  })

  it('lets racing calls of updateAll with a limit claim a row once', async () => {
    const { Person } = await openFive(env)
    const claims = Array.from({ length: 8 }, () => Person.where({ city: 'Rome' }).limit(1).updateAll({ city: 'Bern' }))
    expect((await Promise.all(claims)).filter(Boolean)).toEqual([1])
  })
})
