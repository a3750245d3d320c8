import { eachDatabase, statementsOf } from '@joinery/testkit'
import { between, contains, gt, not, sql } from 'joinery'
import { expect, it } from 'vitest'
import { declareModel, openPeople, openWith, refuses } from './support.ts'

const nested = (depth, wrap, start) => Array.from({ length: depth }).reduce(wrap, start)

eachDatabase((env) => {
  async function refusesUnsent(db, cases) {
    const statements = await statementsOf(db, async () => {
      for (const [work, message] of cases) await refuses(work, 'InvalidArgument', message)
    })
    expect(statements.filter((statement) => statement.includes('"people"'))).toEqual([])
  }

  it('refuses undefined wherever a value belongs', async () => {
    const { db, Person } = await openPeople(env)
    const tests = [
      undefined,
      [1, undefined],
      Array(1),
      gt(undefined),
      not(undefined),
      not([undefined]),
      between(1, undefined),
    ]
    await refusesUnsent(db, [
      ...tests.flatMap((id) => [
        [() => Person.where({ id }).deleteAll(), 'Person.id'],
        [() => Person.whereNot({ id }).deleteAll(), 'Person.id'],
      ]),
      [() => Person.find(undefined), 'for id'],
      [() => Person.exists(undefined), 'for id'],
      [() => Person.findBy({ name: contains(undefined) }), 'Person.name'],
      [() => Person.findOrCreateBy({ name: undefined }), 'Person.name'],
      [() => Person.where(undefined).deleteAll(), 'where on Person'],
      [() => Person.findBy(), 'findBy on Person'],
      [() => Person.limit(undefined), 'limit'],
      [() => Person.where(sql`id = ${undefined}`).deleteAll(), 'undefined'],
    ])
  })

  it('never takes parsed JSON for query syntax, before or after the catalog is read', async () => {
    const { db, Person } = await openPeople(env)
    const objects = [{}, { gt: '' }, { $ne: null }, { toOperationNode: 'x', kind: 'RawNode' }, gt(''), [{}], [['a']]]
    for (const name of JSON.parse(JSON.stringify(objects))) {
      await refusesUnsent(db, [
        [() => Person.findBy({ name }), 'Person.name'],
        [() => Person.where({ name: not(name) }), 'Person.name'],
        [() => Person.create({ name }), 'Person.name'],
        [() => Person.updateAll({ name }), 'Person.name'],
        [() => Person.find(name), 'Person'],
      ])
    }
    const names = [
      'nmae',
      'name desc',
      'name; drop table people',
      'people.name',
      'created_at',
      '__proto__',
      'constructor',
      'save',
    ]
    for (const name of names) {
      const body = JSON.parse(`{${JSON.stringify(name)}: "asc"}`)
      const calls = [
        ['where', body],
        ['order', body],
        ['order', name],
        ['pluck', name],
        ['sum', name],
        ['create', body],
        ['updateAll', body],
        ['insertAll', [body]],
      ]
      await refusesUnsent(
        db,
        calls.map(([call, given]) => [() => Person[call](given), `"${name}", which is not a column`]),
      )
    }
    await refusesUnsent(db, [
      [() => Person.order('nmae'), 'Did you mean "name"?'],
      [() => Person.where('1 = 1'), 'Pass conditions'],
      ...['up', 'asc, id', 1, null, ['asc']].map((name) => [() => Person.order({ name }), "Use 'asc' or 'desc'"]),
      ...[-1, 1.5, '1; --', NaN, {}].flatMap((count) => [
        [() => Person.limit(count), 'limit'],
        [() => Person.offset(count), 'offset'],
      ]),
    ])
  })

  it('assigns neither the key of a saved record nor any member but a column, and then nothing at all', async () => {
    const { Person } = await openPeople(env)
    const li = await Person.create({ name: 'Li' })
    await refuses(() => li.update({ name: 'x', id: 9 }), 'InvalidArgument', 'the key of a saved record')
    for (const key of ['save', 'isNew', '__proto__'])
      await refuses(() => li.update({ name: 'x', [key]: 1 }), 'InvalidArgument', 'Person.permit')
    expect([li.changes, await Person.pluck('id', 'name')]).toEqual([{}, [[1, 'Li']]])
  })

  it('picks the permitted keys from an object or a form', async () => {
    const { Person } = await openPeople(env)
    const query = new URLSearchParams('name=a&name=Li&age=3&city=Oslo')
    const form = new FormData()
    for (const [key, value] of query) form.append(key, value)
    for (const body of [{ name: 'Li', age: '3', city: 'Oslo' }, query, form]) {
      expect((await Person.create(Person.permit(body, 'name', 'age', 'id'))).toJSON()).toMatchObject({
        name: 'Li',
        age: 3,
        city: null,
      })
    }
    await refuses(() => Person.permit({}, 'nmae'), 'InvalidArgument', 'Did you mean "name"?')
    await refuses(() => Person.permit(undefined, 'name'), 'InvalidArgument', 'parsed body')
  })

  it('takes long lists and chains, up to the limits', async () => {
    const { db, Person } = await openPeople(env)
    await Person.insertAll([{ age: 1 }, { age: 2 }])
    const list = Array.from({ length: 70_000 }, (_, index) => index + 1)
    expect(await Person.where({ id: list, age: list }).order({ id: 'desc' }).limit(5).ids()).toEqual([2, 1])
    expect(
      await nested(1200, (all, _, index) => all.or(Person.where({ id: index + 2 })), Person.where({ id: 0 })).ids(),
    ).toEqual([2])
    const deepen = (all) => all.where({ age: gt(0) }).or(Person.where({ id: 0 }))
    expect(await nested(100, deepen, Person.where({ id: 1 })).ids()).toEqual([1])
    expect(await Person.where({ id: nested(200, (inner) => not(inner), 1) }).ids()).toEqual([1])
    const tooMany = Array(1_000_001).fill(1)
    await refusesUnsent(db, [
      [() => Person.where({ id: tooMany }), '1,000,000'],
      [() => Person.where({ id: not(tooMany) }), '1,000,000'],
      [() => Person.insertAll(tooMany), '1,000,000'],
      [() => Person.upsertAll(tooMany), '1,000,000'],
      [() => nested(101, deepen, Person.where({ id: 1 })), '200 deep'],
      [() => nested(201, (inner) => not(inner), 1), '200 deep'],
      [() => Person.where({ id: nested(50_000, (inner) => [inner], 1) }), '200 deep'],
    ])
  })

  it('takes JSON up to the limit of its depth', async () => {
    await openWith(env, { notes: (t) => t.json('data') })
    const Note = declareModel('Note', 'id', 'data')
    const deep = (depth) => nested(depth, (inner) => ({ inner }), 1)
    // MySQL and MariaDB have lower limits of their own.
    const deepest = { mysql: 99, mariadb: 31 }[env.server] ?? 200
    await Note.create({ data: deep(deepest) })
    expect((await Note.findBy({ data: deep(deepest) })).data).toEqual(deep(deepest))
    await refuses(() => Note.create({ data: deep(201) }), 'InvalidArgument', '200 deep')
    await refuses(() => Note.findBy({ data: deep(50_000) }), 'InvalidArgument', '200 deep')
  })

  it('refuses an array beyond the limit of its length', async () => {
    env.skipOnMysql('It has no array columns.')
    await openWith(env, { notes: (t) => t.integer('list', { array: true }) })
    const Note = declareModel('Note', 'id', 'list')
    await refuses(() => Note.create({ list: Array(1_000_001).fill(1) }), 'InvalidArgument', '1,000,000')
  })
})
