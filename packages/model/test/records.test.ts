import { inspect } from 'node:util'
import { eachDatabase, postgres, statementsOf } from '@joinery/testkit'
import { column, gt, hasAndBelongsToMany, Model, model, Schema, sql, validates } from 'joinery'
import { expect, it } from 'vitest'
import { collect, declareModel, openPeople, openWith, peopleTable, refuses, rolledBack } from './support.ts'

const LONG_AGO = new Date('2000-01-01Z')

eachDatabase((env) => {
  it('builds, saves, changes, reloads and destroys a record', async () => {
    const { db, Person } = await openPeople(env)
    const li = Person.build({ name: 'Li' })
    expect([li.isNew, li.changes]).toEqual([true, { name: [null, 'Li'] }])
    await refuses(() => li.reload(), 'RecordNotFound', 'Save it first')
    expect(await li.save()).toBe(li)
    expect([li.isNew, li.id, li.age, li.changes]).toEqual([false, 1, null, {}])
    expect(li.assign({ age: 30, city: undefined }).changes).toEqual({ age: [null, 30] })
    expect((await li.reload()).age).toBe(null)
    expect(await statementsOf(db, () => li.update({ name: 'Li' }))).toEqual([])
    expect(await statementsOf(db, () => Person.create({ name: 'Nate' }))).toHaveLength(1)
    expect((await li.destroy()).isDestroyed).toBe(true)
    expect(await statementsOf(db, () => li.destroy())).toEqual([])
    await refuses(() => li.save(), 'RecordNotSaved', 'Person 1 is destroyed')
    expect(await Person.pluck('name')).toEqual(['Nate'])
  })

  it('writes only the changed columns, and says so when the row is gone', async () => {
    const { Person } = await openPeople(env)
    const one = await Person.create({ name: 'Li', age: 1 })
    await (await Person.find(one.id)).update({ age: 2 })
    await one.update({ name: 'Lee' })
    expect(await Person.pick('name', 'age')).toEqual(['Lee', 2])
    await Person.deleteAll()
    await refuses(() => one.update({ age: 3 }), 'RecordNotFound', 'its row is gone')
    await refuses(() => one.reload(), 'RecordNotFound', 'its row is gone')
  })

  it('keeps up timestamps, declared or not, unless they are given', async () => {
    const { Person } = await openPeople(env)
    const Bare = declareModel({ name: 'Bare', table: 'people' }, 'id', 'name')
    const old = await Person.create({ createdAt: LONG_AGO, updatedAt: LONG_AGO })
    await Person.updateAll({ age: 1 })
    expect(await Person.pick('createdAt', 'updatedAt')).toEqual([LONG_AGO, LONG_AGO])
    await (await Bare.find(old.id)).update({ name: 'Li' })
    await Bare.create()
    await Bare.insertAll([{}])
    expect(await Person.where({ updatedAt: gt(LONG_AGO) }).count()).toBe(3)
    expect(await Person.where({ createdAt: LONG_AGO }).ids()).toEqual([old.id])
    expect((await old.update({ age: 2 })).updatedAt).toEqual(await Person.where({ id: old.id }).pick('updatedAt'))
  })

  it('gets defaults and generated columns from the database', async () => {
    await openWith(env, {
      boxes: (t) => {
        t.integer('side', { default: 2 })
        t.json('labels', { default: ['new'] })
        t.virtual('area', { type: 'integer', as: 'side * side', stored: true })
      },
    })
    const Box = declareModel('Box', 'id', 'side', 'labels', 'area')
    const box = await Box.create()
    expect(box.toJSON()).toEqual({ id: 1, side: 2, labels: ['new'], area: 4 })
    expect([(await box.update({ side: 3 })).area, box.changes]).toEqual([9, {}])
    await Box.create({ side: null })
    await Box.insertAll([{}, { side: null }, { side: 5 }])
    expect(await Box.order('id').pluck('area')).toEqual([9, null, 4, null, 25])
    for (const write of [
      () => Box.create({ area: 1 }),
      () => box.update({ area: 1 }),
      () => Box.updateAll({ area: 1 }),
      () => Box.insertAll([{ area: 1 }]),
    ]) {
      await refuses(write, 'InvalidArgument', 'Box.area is a generated column')
    }
  })

  it('shows the columns and nothing else, and keeps its own fields', async () => {
    await openWith(env, { people: peopleTable })
    @model()
    class Person extends Model {
      @column() id
      @column() name = 'Unnamed'
      @column({ name: 'city' }) town
      cache = []
      #secret = 'kept'
      get secret() {
        return this.#secret
      }
    }
    await Person.create({ name: 'Li', town: 'Oslo' })
    const li = await Person.first()
    await li.isValid()
    expect(inspect([li])).toBe("[ Person { id: 1, name: 'Li', town: 'Oslo' } ]")
    expect(JSON.stringify(li)).toBe('{"id":1,"name":"Li","town":"Oslo"}')
    expect([li.secret, li.cache, (await Person.create()).name]).toEqual(['kept', [], 'Unnamed'])
  })

  it('inserts a new record once when it is saved twice at the same time', async () => {
    const { Person } = await openPeople(env)
    const li = Person.build({ name: 'Li' })
    await Promise.all([li.save(), li.save(), li.update({ age: 3 })])
    expect(await Person.pluck('name', 'age')).toEqual([['Li', 3]])
  })

  it.each([
    ['declared', ['lockVersion']],
    ['undeclared', []],
  ])('refuses a stale write, with lock_version %s', async (_, extra) => {
    const db = await openWith(env, { pages: (t) => t.string('title').integer('lock_version') })
    const Page = declareModel('Page', 'id', 'title', ...extra)
    const page = await Page.create({ title: 'a' })
    for (const write of [
      async () => (await Page.first()).update({ title: 'b' }),
      () => Page.updateAll({ title: 'c' }),
      () => Page.upsertAll([{ id: 1, title: 'd' }]),
    ]) {
      await page.reload()
      await write()
      await refuses(() => page.update({ title: 'lost' }), 'StaleObjectError', /Page 1 .*Reload/)
      await refuses(() => page.destroy(), 'StaleObjectError')
    }
    const [partial] = await Page.findBySql('select id, title from pages')
    await refuses(() => partial.update({ title: 'lost' }), 'RecordNotSaved', 'without its lock_version')
    await page.reload()
    await rolledBack(db, () => page.update({ title: 'e' }))
    await page.save()
    expect(await db.query('select title, lock_version from pages')).toEqual([{ title: 'e', lock_version: 4 }])
    if (extra.length > 0) await refuses(() => page.update({ title: 'form', lockVersion: '3' }), 'StaleObjectError')
    await (await page.reload()).destroy()
    expect(await Page.count()).toBe(0)
  })

  it('writes everything when the same objects are retried after a rollback, on a pool of one', async () => {
    const db = await openWith(env, { people: peopleTable, tags: () => {} }, { pool: { max: 1 } })
    await new Schema(db).createJoinTable('people', 'tags')
    const Tag = declareModel('Tag', 'id')
    @model()
    class Person extends Model {
      @column() id
      @validates({ uniqueness: true }) @column() name
      @column() createdAt
      @hasAndBelongsToMany() tags
    }
    const [old, doomed] = await db.transaction(async () => [
      await Person.create({ name: 'Old' }),
      await Person.create(),
    ])
    const [fresh, tag] = [Person.build({ name: 'New' }), Tag.build()]
    const work = async () => {
      await fresh.save()
      await db.transaction(() => old.update({ name: 'Renamed' }))
      await old.tags.push(tag)
      await doomed.destroy()
    }
    await rolledBack(db, work)
    expect([fresh.isNew, fresh.id, fresh.createdAt, tag.isNew, doomed.isDestroyed]).toEqual([
      true,
      undefined,
      undefined,
      true,
      false,
    ])
    expect(old.changes).toEqual({ name: ['Old', 'Renamed'] })
    await db.transaction(work)
    expect(await Person.order('id').pluck('name')).toEqual(['Renamed', 'New'])
    expect(await (await Person.find(old.id)).tags.ids()).toEqual([tag.id])
  })

  it('gives racing calls of findOrCreateBy one record, in and out of transactions', async () => {
    const { db, Person } = await openPeople(env)
    await new Schema(db).addIndex('people', 'name', { unique: true })
    const call = () => Person.findOrCreateBy({ name: 'Li' })
    const found = await Promise.all(
      Array.from({ length: 12 }, (_, index) => (index % 2 ? call() : db.transaction(call))),
    )
    expect(found.map(({ id }) => id)).toEqual(Array(12).fill((await Person.first()).id))
    expect(await Person.count()).toBe(1)
    await refuses(() => Person.findOrCreateBy({ name: 'Li', age: 3 }), 'RecordNotUnique')
    await refuses(() => Person.findOrCreateBy({ name: ['Li'] }), 'InvalidArgument', 'Person.name')
  })

  it('inserts many rows or none, and upserts only the given columns', async () => {
    const { db, Person } = await openPeople(env)
    await new Schema(db).addIndex('people', 'name', { unique: true })
    const many = Array.from({ length: 900 }, (_, age) => ({ name: `p${age}`, age }))
    await refuses(() => Person.insertAll([...many, many[0]]), 'RecordNotUnique')
    expect([await Person.count(), await Person.insertAll([]), await Person.insertAll(many)]).toEqual([0, 0, 900])
    await Person.updateAll({ createdAt: LONG_AGO, updatedAt: LONG_AGO })
    const rows = [{ name: 'p1', city: 'Rome' }, { name: 'p1', city: 'Oslo' }, { name: 'p2', age: null }, { name: 'q' }]
    expect(await Person.upsertAll(rows, { uniqueBy: 'name' })).toBe(4)
    expect(
      await Person.where({ updatedAt: gt(LONG_AGO) })
        .order('name')
        .pluck('name', 'city', 'age'),
    ).toEqual([
      ['p1', 'Oslo', 1],
      ['p2', null, null],
      ['q', null, null],
    ])
    expect(await Person.where({ createdAt: LONG_AGO }).count()).toBe(900)
    await refuses(() => Person.upsertAll(rows, { uniqueBy: 'city' }), 'InvalidArgument', 'needs a unique index')
  })

  it('makes records from SQL, and leaves the columns that it did not select', async () => {
    const { Person } = await openPeople(env)
    await Person.create({ name: 'Li', age: 3 })
    const [li] = await Person.findBySql(sql`select name, id from people where age = ${3}`)
    expect(li.toJSON()).toEqual({ id: 1, name: 'Li' })
    await li.update({ name: 'Lee' })
    expect((await Person.findBySql(Person.where({ age: 3 }).toKysely()))[0]).toMatchObject({ name: 'Lee', age: 3 })
    await refuses(() => Person.findBySql('select name from people'), 'InvalidArgument', '"id" nowhere')
    await refuses(() => Person.findBySql('select * from people a, people b'), 'InvalidArgument', 'more than once')
  })

  const KEYS = {
    text: ['code text primary key', ['code'], [['007'], ['7'], ["a'b"]]],
    uuid: ['id uuid primary key', ['id'], [1, 2, 3].map((n) => [`0000000${n}-0000-4000-8000-00000000000a`])],
    binary: ['id bytea primary key', ['id'], [253, 254, 255].map((n) => [Buffer.from([n])])],
    composite: [
      'shop integer, code text, primary key (shop, code)',
      ['shop', 'code'],
      [
        [1, 'a'],
        [1, 'b'],
        [2, 'a'],
      ],
    ],
  }
  it.each(Object.keys(KEYS))('reaches one row by a %s key', async (kind) => {
    const [definition, names, keys] = KEYS[kind]
    const db = await openWith(env)
    const types = {
      text: 'varchar(9)',
      uuid: env.server === 'mysql' ? 'char(36) character set ascii' : 'uuid',
      bytea: 'varbinary(9)',
    }
    const respell = (type) => (env.dialect === 'mysql' ? types[type] : type)
    await db.query(`create table items (n integer, ${definition.replace(/text|uuid|bytea/, respell)})`)
    const Item = declareModel('Item', 'n', ...names)
    const ids = keys.map((key) => (key.length > 1 ? key : key[0]))
    const rows = keys.map((key) => Object.fromEntries(names.map((name, index) => [name, key[index]])))
    for (const row of rows.toReversed()) await Item.create({ ...row, n: 0 })
    await (await (await Item.find(ids[1])).update({ n: 1 })).reload()
    await Item.upsertAll([{ ...rows[2], n: 2 }])
    expect((await collect(Item.all())).map(({ n }) => n)).toEqual([0, 1, 2])
    expect([await Item.limit(3).ids(), await Item.exists(ids[0]), (await Item.last()).n]).toEqual([ids, true, 2])
    await refuses(() => Item.find([1, 2, 3]), 'InvalidArgument', `primary key is ${names.join(', ')}`)
    const keyless = env.dialect === 'sqlite' ? 'InvalidArgument' : 'NotNullViolation'
    for (const write of [
      () => Item.create({ n: 9 }),
      () => Item.insertAll([{ n: 9 }]),
      () => Item.upsertAll([{ [names[0]]: null }]),
    ])
      await refuses(write, keyless)
    expect(await Item.offset(1).limit(1).updateAll({ n: 5 })).toBe(1)
    expect(await Item.order('n').pluck('n')).toEqual([0, 2, 5])
    await Item.destroyAll()
    expect(await Item.count()).toBe(0)
  })

  it('lets the database make a UUID key, when it is left out or null', async () => {
    await openWith(env, { tokens: [{ id: 'uuid' }, (t) => t.string('name')] })
    const Token = declareModel('Token', 'id', 'name')
    const { id } = await Token.create({ id: null, name: 'a' })
    await Token.insertAll([{ id: null }, {}])
    expect([(await Token.find(id.toUpperCase())).name, await Token.count('id')]).toEqual(['a', 3])
  })

  it('tells apart keys that differ in microseconds alone', async () => {
    const db = await openWith(env)
    await db.query(
      `create table readings (taken ${env.dialect === 'mysql' ? 'datetime(6)' : 'timestamp'} primary key, n integer)`,
    )
    await db.query(`insert into readings values ${[1, 2, 3, 4].map((n) => `('2026-12-21 09:30:00.00000${n}', ${n})`)}`)
    const Reading = declareModel('Reading', 'taken', 'n')
    const [first, second, third] = await Reading.order('n')
    await first.destroy()
    await second.update({ n: 20 })
    expect([(await third.reload()).n, await Reading.order('taken').pluck('n')]).toEqual([3, [20, 3, 4]])
    await (await Reading.create({ taken: new Date('2026-12-21T09:30Z') })).update({ n: 5 })
    expect(await Reading.order('taken').pluck('n')).toEqual([5, 20, 3, 4])
    await Reading.destroyAll()
    expect(await Reading.count()).toBe(0)
  })

  it('writes to no row through a record whose key is NULL', async () => {
    const db = await openWith(env)
    await db.query('create table logs (id integer, line text)')
    await db.query("insert into logs (line) values ('a'), ('b')")
    const Log = declareModel('Log', 'id', 'line')
    const log = await Log.findBy({ line: 'b' })
    for (const use of [() => log.reload(), () => log.update({ line: 'c' }), () => log.destroy()])
      await refuses(use, 'RecordNotFound', 'NULL for its key')
    expect(await Log.order('line').pluck('line')).toEqual(['a', 'b'])
  })

  it.each(['order', 'a "b" ?; $1 --', 'x as y', 'rows'])(
    'works with the table %s and columns of odd names',
    async (table) => {
      const db = await openWith(env)
      const names = ['select', 'value', 'a.b as c', 'it\'s "?" $1;', '*']
      await db.query(
        sql`create table ${sql.id(table)} (${sql.id('the key')} integer primary key, lock_version integer, ${sql.join(names.map((name) => sql`${sql.id(name)} integer default 1`))})`,
      )
      const Odd = declareModel(
        { name: 'Odd', table },
        ['id', { name: 'the key' }],
        ...names.map((name, index) => [`c${index}`, { name }]),
      )
      const all = (value) => Object.fromEntries(names.map((_, index) => [`c${index}`, value]))
      await (await Odd.create({ id: 1 })).update(all(2))
      await Odd.insertAll([{ id: 2, ...all(0) }])
      await Odd.upsertAll([{ id: 2, ...all(3) }])
      await Odd.where(all([3, 9]))
        .order('c2')
        .limit(1)
        .updateAll(all(4))
      for (const name of Object.keys(all(0))) {
        expect([
          await Odd.order({ [name]: 'desc' }).pluck(name),
          await Odd.sum(name),
          await Odd.limit(1).maximum(name),
        ]).toEqual([[4, 2], 6, 2])
      }
      await (await Odd.lock().find(1)).destroy()
      expect([await Odd.limit(5).deleteAll(), await Odd.exists()]).toEqual([1, false])
    },
  )
})

it('works with a table in another PostgreSQL schema', async () => {
  const db = await openWith(postgres)
  await db.query('create schema shop; create table shop.items (id serial primary key, n integer, lock_version integer)')
  const Item = declareModel({ name: 'Item', table: 'shop.items' }, 'id', 'n')
  await (await Item.create({ n: 1 })).update({ n: 2 })
  await Item.upsertAll([{ id: 1, n: 3 }])
  expect([await Item.lock().pluck('n'), await Item.limit(1).deleteAll()]).toEqual([[3], 1])
})
