import { eachDatabase } from '@joinery/testkit'
import { beforeSave, belongsTo, column, hasMany, increment, not, Schema, startsWith, validates } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, statements } from '../associations/support.ts'
import { refuses } from '../support.ts'

/** It differs from every collation, so no database can match such texts by itself. */
const undashed = (text) => text.replaceAll('-', '')

async function phones(env, { phone = { normalize: undashed }, members = {}, options = {}, more = [] } = {}) {
  const db = await env.open()
  await new Schema(db).createTable('users', (t) =>
    t
      .string('phone', { index: { unique: true } })
      .string('name')
      .integer('age')
      .json('tags'),
  )
  const User = define(db, 'User', ['id', 'name', ['phone', phone], ...more], members, options)
  return { db, User, stored: () => rowsIn(db, 'select phone from users order by id') }
}

it('refuses a normalize that is no function', () => {
  expect(() => column({ normalize: 'trim' })).toThrow('for its option normalize')
})

eachDatabase((env) => {
  it('applies to every write', async () => {
    const { User, stored } = await phones(env)
    await User.create({ phone: '1-1' })
    await Object.assign(User.build(), { phone: '2-2' }).save()
    await User.createAll([{ phone: '3-3' }, { phone: 'x' }])
    await (await User.find(4)).update({ phone: '4-4' })
    await User.insertAll([{ phone: '5-5' }, { phone: 'y' }])
    await User.where({ id: 6 }).updateAll({ phone: '6-6' })
    await User.upsertAll([{ phone: '1--1' }, { phone: '7-7' }], { uniqueBy: 'phone' })
    expect(await stored()).toEqual(['11', '22', '33', '44', '55', '66', '77'])
    expect(User.build({ phone: '8-8' }).phone).toBe('88')
  })

  it('applies to what a hook sets', async () => {
    const { User, stored } = await phones(env, {
      members: {
        dial: (prototype, name) => {
          prototype[name] = function () {
            this.phone = '1-2'
          }
          beforeSave()(prototype, name, Object.getOwnPropertyDescriptor(prototype, name))
        },
      },
    })
    expect([(await User.create()).phone, await stored()]).toEqual(['12', ['12']])
  })

  it('applies to equality and lists, and not to patterns', async () => {
    const { User } = await phones(env)
    const early = User.where({ phone: '1-1' }).toSql()
    await User.insertAll([{ phone: '11' }, { phone: '22' }, { phone: null }])
    const ids = (phone) => User.where({ phone }).order('id').ids()
    expect([await ids('1-1'), await ids(['2-2', null]), await ids(not('1-1'))]).toEqual([[1], [2, 3], [2]])
    expect(await User.where((user) => user.phone, '2-2').ids()).toEqual([2])
    const chain = Array.from({ length: 20 }, (_, at) => User.where({ phone: `${at}-${at}` }))
    expect(
      await chain
        .reduce((all, each) => all.or(each))
        .order('id')
        .ids(),
    ).toEqual([1, 2])
    expect([await ids(startsWith('1-')), early.parameters]).toEqual([[], ['11']])
  })

  it('is given a cast value, and never null', async () => {
    const seen = new Set()
    const more = [['age', { normalize: (age) => seen.add(age) && Math.abs(age) }]]
    const { User } = await phones(env, { more })
    const users = await User.createAll([{ age: '-5' }, { age: '' }, { age: null }, {}])
    await User.where({ age: [null, ''] }).count()
    expect([users.map(({ age }) => age), seen]).toEqual([[5, null, null, null], new Set([-5, 5])])
  })

  it('may give null, which a condition then looks for', async () => {
    const { User } = await phones(env, { phone: { normalize: (phone) => phone.trim() || null } })
    expect((await User.create({ phone: ' ' })).phone).toBeNull()
    expect([await User.where({ phone: ' ' }).count(), await User.where({ phone: not(' ') }).count()]).toEqual([1, 0])
  })

  it('comes before uniqueness and findOrCreateBy', async () => {
    const { User, stored } = await phones(env, { members: { phone: validates({ uniqueness: true }) } })
    await User.create({ phone: '11' })
    await refuses(() => User.create({ phone: '1-1' }), 'RecordInvalid', 'has already been taken')
    await User.findOrCreateBy({ phone: '1-1' })
    await User.findOrCreateAll([{ phone: '1-1' }, { phone: '2-2' }, { phone: '-22' }])
    expect(await stored()).toEqual(['11', '22'])
  })

  it('leaves an older row as it is until its value is assigned', async () => {
    const { db, User, stored } = await phones(env)
    await db.query("insert into users (phone) values ('1-1')")
    const user = await (await User.find(1)).update({ name: 'a' })
    expect([user.phone, await stored()]).toEqual(['1-1', ['1-1']])
    await user.update({ phone: user.phone })
    expect(await stored()).toEqual(['11'])
    expect(await statements(db, () => user.update({ phone: '-11' }))).toEqual([])
  })

  it("applies to a model's scope", async () => {
    const { User, stored } = await phones(env, { options: { scope: (q) => q.where({ phone: '1-1' }) } })
    await User.create()
    expect([await stored(), await User.count()]).toEqual([['11'], 1])
    await refuses(() => User.create({ phone: '2-2' }), 'InvalidArgument', "fixed by the model's scope")
  })

  it("comes before an enum's check", async () => {
    const { User, stored } = await phones(env, { phone: { values: { home: 'h' }, normalize: undashed } })
    await User.create({ phone: 'ho-me' })
    expect([await stored(), await User.where({ phone: ['h-ome'] }).pluck('phone')]).toEqual([['h'], ['home']])
    await refuses(() => User.create({ phone: 'wo-rk' }), 'RecordInvalid', 'is not included in the list')
  })

  it('applies to an edit in place', async () => {
    const { User } = await phones(env, { more: [['tags', { normalize: (tags) => tags.toSorted() }]] })
    const user = await User.create({ tags: ['b'] })
    const { tags } = user
    tags.push('c')
    await user.save()
    tags.push('a')
    await user.save()
    expect(await User.pluck('tags')).toEqual([['a', 'b', 'c']])
  })

  it.each([
    ['throws', (phone) => phone.missing(), 'its normalize threw'],
    ['returns nothing', () => {}, 'returned undefined'],
    ['changes its own result', (phone) => `+${phone}`, 'changes its own result'],
    ['gives what the column cannot take', () => ({}), 'cannot take'],
  ])('names the property when it %s', async (_, normalize, message) => {
    const { User, stored } = await phones(env, { phone: { normalize } })
    const given = { phone: '1' }
    for (const use of [() => User.create(given), () => User.insertAll([given]), () => User.findBy(given)]) {
      await expect((async () => use())()).rejects.toMatchObject({
        name: 'InvalidArgument',
        property: 'phone',
        message: expect.stringContaining(message),
      })
    }
    expect(await stored()).toEqual([])
  })

  it('allows totals, and refuses an increment', async () => {
    const { User } = await phones(env, { more: [['age', { normalize: (age) => Math.max(age, 0) }]] })
    const user = await User.create({ age: 3 })
    expect([await User.sum('age'), await User.average('age')]).toEqual([3, 3])
    await refuses(() => user.update({ age: increment(-5) }), 'InvalidArgument', 'cannot normalize User.age')
  })

  async function countries(env) {
    const db = await env.open()
    const schema = new Schema(db)
    await schema.createTable('countries', { id: 'string' }, (t) => t.string('name'))
    await schema.createTable('cities', { id: 'string' }, (t) => t.string('country_id'))
    const key = (name) => [name, { normalize: undashed }]
    const Country = define(db, 'Country', [key('id'), 'name'], { cities: hasMany() })
    return { db, Country, City: define(db, 'City', [key('id'), key('countryId')], { country: belongsTo() }) }
  }

  it('applies to keys that a caller gives', async () => {
    const { Country, City } = await countries(env)
    await Country.create({ id: 'n-z' })
    const city = await City.create({ id: 'a', countryId: '-nz' })
    expect([(await city.country).id, (await Country.find('nz-')).id]).toEqual(['nz', 'nz'])
  })

  it('never takes an older row for the one whose key is its normal form', async () => {
    const { db, Country, City } = await countries(env)
    await db.query("insert into countries (id) values ('n-z'), ('nz')")
    await db.query("insert into cities values ('a-b', 'nz'), ('ab', 'nz')")
    const [older, country] = [await Country.findBy({ id: not('nz') }), await Country.find('nz')]
    await older.update({ name: 'older' })
    await country.cities.delete(await City.findBy({ id: not('ab') }))
    await refuses(() => City.create({ id: 'c', country: older }), 'InvalidArgument', 'cannot link the key "n-z"')
    expect(await rowsIn(db, 'select id from countries where name is not null')).toEqual(['n-z'])
    expect(await rowsIn(db, 'select id from cities where country_id is not null')).toEqual(['ab'])
  })
})
