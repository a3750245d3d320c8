import { eachDatabase, statementsOf } from '@joinery/testkit'
import * as joinery from 'joinery'
import * as v from 'valibot'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { declareModel, openPeople, openWith, refuses, rolledBack } from './support.ts'

const { afterCommit, afterCreate, afterDestroy, afterSave, beforeSave, beforeValidation, Model, model, validates } =
  joinery

async function openUsers(env, rules = {}) {
  const db = await openWith(env, {
    users: (t) => {
      t.string('name').integer('age').json('settings').boolean('agreed', { default: false })
      t.string('email', { default: '' }).string('role', { default: "it's" }).integer('team', { default: -1 })
      t.decimal('credit', { precision: 5, scale: 2, default: '1.5' })
      if (env.dialect === 'mysql') t.json('tags', { default: ['a'] })
      else t.string('tags', { array: true, default: ['a'] })
      t.datetime('joined', { default: joinery.sql`current_timestamp` })
    },
  })
  const User = declareModel(
    'User',
    'id',
    'name',
    'age',
    'settings',
    'agreed',
    'email',
    'role',
    'team',
    'credit',
    'tags',
    'joined',
  )
  for (const [property, options] of Object.entries(rules)) validates(options)(User.prototype, property)
  return { db, User }
}

async function errorsOf(record) {
  const valid = await record.isValid()
  expect(valid).toBe(Object.keys(record.errors).length === 0)
  return { ...record.errors }
}

eachDatabase((env) => {
  it('refuses blank values, says why, and saves once they are mended', async () => {
    const { User } = await openUsers(env, {
      name: { presence: true },
      age: { presence: true },
      settings: { presence: true },
    })
    for (const [name, settings] of [
      [undefined, {}],
      [null, []],
      [' \n', false],
    ]) {
      expect(await errorsOf(User.build({ name, age: 0, settings }))).toEqual({
        name: ["can't be blank"],
        settings: ["can't be blank"],
      })
    }
    const user = User.build({ age: 1, settings: 1 })
    await expect(user.save()).rejects.toMatchObject({
      name: 'RecordInvalid',
      record: user,
      errors: { name: ["can't be blank"] },
      message: expect.stringContaining("User is invalid: name can't be blank"),
    })
    expect([JSON.stringify(user.errors), await User.count()]).toEqual(['{"name":["can\'t be blank"]}', 0])
    await user.update({ name: 'Li' })
    expect([{ ...user.errors }, await User.count()]).toEqual([{}, 1])
  })

  it('validates the constant defaults that would be stored, and trusts computed ones', async () => {
    const present = { presence: true }
    const { User } = await openUsers(env, {
      id: present,
      email: present,
      agreed: present,
      role: present,
      joined: present,
      name: { uniqueness: { scope: 'team' } },
    })
    const user = User.build({ name: 'Li' })
    expect(Object.keys(await errorsOf(user))).toEqual(['email', 'agreed'])
    expect(user.toJSON()).toEqual({
      name: 'Li',
      agreed: false,
      email: '',
      role: "it's",
      team: -1,
      credit: '1.50',
      tags: ['a'],
    })
    await user.update({ email: 'a', agreed: true })
    await refuses(
      () => User.create({ name: 'Li', email: 'b', agreed: true }),
      'RecordInvalid',
      'name has already been taken',
    )
  })

  it('leaves to the database a default that a record could not write', async () => {
    const ends = env.dialect === 'mysql' ? null : 'infinity'
    const db = await openWith(env)
    await db.query(
      `create table terms (id integer primary key, data json not null default ('null'), ends date default ${ends && `'${ends}'`})`,
    )
    const Term = declareModel('Term', 'id', 'data', 'ends')
    validates({ presence: true })(Term.prototype, 'id')
    expect((await Term.create({ id: 1 })).toJSON()).toEqual({ id: 1, data: null, ends })
  })

  it('checks uniqueness within a scope, skipping NULL, its own row and unchanged values', async () => {
    const { db, User } = await openUsers(env, { name: { uniqueness: { scope: ['age'] } } })
    const li = await User.create({ name: 'Li', age: 1 })
    for (const row of [{ name: 'Li', age: 2 }, { name: 'Li' }, { age: 1 }, { age: 1 }]) await User.create(row)
    for (const row of [{ name: 'Li', age: '1' }, { name: 'Li' }])
      await refuses(() => User.create(row), 'RecordInvalid', 'taken')
    expect(await statementsOf(db, () => li.update({ email: 'x' }))).toHaveLength(1)
    await refuses(() => li.update({ age: 2 }), 'RecordInvalid', 'taken')
  })

  it.each([
    [
      'Zod',
      z.string().refine(async (name) => name.length > 1, 'is short'),
      z.number().min(18, 'is low').optional(),
      z.object({ theme: z.string('is no text') }).nullable(),
    ],
    [
      'Valibot',
      v.pipeAsync(
        v.string(),
        v.checkAsync(async (name) => name.length > 1, 'is short'),
      ),
      v.optional(v.pipe(v.number(), v.minValue(18, 'is low'))),
      v.nullable(v.object({ theme: v.string('is no text') })),
    ],
  ])('checks cast values with %s', async (_, name, age, settings) => {
    const { User } = await openUsers(env, {
      name: { schema: name },
      age: { schema: age },
      settings: { schema: settings },
    })
    expect(await errorsOf(User.build({ name: 'L', age: '17', settings: { theme: 1 } }))).toEqual({
      name: ['is short'],
      age: ['is low'],
      settings: ['theme: is no text'],
    })
    await refuses(() => User.create(), 'RecordInvalid', 'name')
    await (await User.create({ name: 'Li', age: '18' })).update({ age: null })
    expect(await User.pluck('name', 'age')).toEqual([['Li', null]])
  })

  it('heeds errors from validate(), be it a method or a field, and from a hook before it', async () => {
    const { Person } = await openPeople(env)
    @model({ table: 'people' })
    class ByMethod extends Person {
      async validate() {
        if (await Person.exists({ id: 0 })) return
        if (this.age < 0) this.errors.add('age', 'is negative')
      }
    }
    @model({ table: 'people' })
    class ByField extends Person {
      validate = () => this.age < 0 && this.errors.add('age', 'is negative')
    }
    @model({ table: 'people' })
    class ByHook extends Person {
      @beforeValidation() check() {
        if (this.age < 0) this.errors.add('age', 'is negative')
      }
    }
    for (const Class of [ByMethod, ByField, ByHook]) {
      const record = Class.build({ age: -1 })
      await refuses(() => record.save(), 'RecordInvalid', 'age is negative')
      expect(await errorsOf(record)).toEqual({ age: ['is negative'] })
      await record.update({ age: 1 })
    }
    expect(await Person.pluck('age')).toEqual([1, 1, 1])
  })

  it('runs hooks in the order of Rails, and none for bulk writes', async () => {
    const { Person } = await openPeople(env)
    const calls = []
    for (const [hook, decorator] of Object.entries(joinery).filter(([name]) => /^(before|after)/.test(name))) {
      Person.prototype[hook] = async () => calls.push(hook)
      decorator()(Person.prototype, hook)
    }
    const during = async (work) => (await work()) && calls.splice(0).join(' ')
    const li = Person.build()
    expect(await during(() => li.save())).toBe(
      'beforeValidation beforeSave beforeCreate afterCreate afterSave afterCommit',
    )
    expect(await during(() => li.update({ age: 1 }))).toBe(
      'beforeValidation beforeSave beforeUpdate afterUpdate afterSave afterCommit',
    )
    expect(await during(() => Person.destroyAll())).toBe('beforeDestroy afterDestroy afterCommit')
    expect(
      await during(
        async () => (await Person.insertAll([{}])) + (await Person.updateAll({ age: 1 })) + (await Person.deleteAll()),
      ),
    ).toBe('')
  })

  it('saves what hooks set, and undoes everything when one throws, on a pool of one', async () => {
    const { Person } = await openPeople(env, { pool: { max: 1 } })
    @model({ table: 'people' })
    class Member extends Person {
      @beforeSave() tidy() {
        if (this.changes.name) this.name = this.name.trim()
      }
      @afterCreate() async number() {
        await Person.create({ name: 'log' })
        await this.update({ city: `No. ${this.id}` })
      }
      @afterSave() @afterDestroy() check() {
        if (this.age === 13) throw new RangeError('unlucky')
      }
    }
    const member = Member.build({ name: ' Li ', age: 13 })
    await refuses(() => member.save(), 'RangeError')
    expect([member.isNew, member.id, await Person.count()]).toEqual([true, undefined, 0])
    await member.update({ age: 14 })
    await refuses(() => member.assign({ age: 13 }).destroy(), 'RangeError')
    expect(member.isDestroyed).toBe(false)
    expect(await Person.order('id').pluck('name', 'city')).toEqual([
      ['Li', `No. ${member.id}`],
      ['log', null],
    ])
  })

  it('runs afterCommit once after the commit, and never after a rollback', async () => {
    const { db, Person } = await openPeople(env)
    const told = []
    @model({ table: 'people' })
    class Member extends Person {
      @afterCommit() tell() {
        told.push(this.name)
      }
    }
    await rolledBack(db, () => Member.create({ name: 'lost' }))
    await db.transaction(async () => {
      await (await Member.create({ name: 'a' })).update({ name: 'b' })
      await rolledBack(db, () => Member.create({ name: 'lost' }))
      expect(told).toEqual([])
    })
    await (await Member.create({ name: 'c' })).destroy()
    expect(told).toEqual(['b', 'c', 'c'])
  })

  it('inherits columns, rules and hooks, and gives a subclass its own table', async () => {
    const named = (t) => t.string('name').integer('lives')
    await openWith(env, { pets: named, cats: named })
    class Named extends Model {
      @joinery.column() id
      @validates({ presence: true }) @joinery.column() name
      @beforeSave() mark() {
        this.name += '!'
      }
    }
    @model()
    class Pet extends Named {}
    @model()
    class Cat extends Pet {
      @joinery.column() lives
      @beforeSave() mark() {
        this.name += '?'
      }
    }
    await refuses(() => Cat.create(), 'RecordInvalid', 'Cat is invalid')
    await Cat.create({ name: 'Tom', lives: 9 })
    await Pet.create({ name: 'Rex' })
    expect(JSON.stringify([await Pet.all(), await Cat.all()])).toBe(
      '[[{"id":1,"name":"Rex!"}],[{"id":1,"name":"Tom?","lives":9}]]',
    )
  })
})
