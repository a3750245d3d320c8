import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { eachDatabase, sqlite } from '@joinery/testkit'
import { beforeSave, column, hasAndBelongsToMany, Model, model, Schema, validates } from 'joinery'
import { expect, it } from 'vitest'
import { declareModel, openWith, peopleTable, refuses } from './support.ts'

// First in the file: the tests below give every model a database.
it('says how to give a model a database, and builds records without one', async () => {
  const Person = declareModel('Person', 'id', 'name')
  await refuses(() => Person.build({ name: 'Li' }).save(), 'ConfigurationError', /Person has no database.*Model.use/)
})

it('refuses a wrong decorator where it is written', async () => {
  const cases = [
    [() => column({ nmae: 'x' }), 'Did you mean "name"?'],
    [() => column({ type: 'string' }), '"bigint" or "json"'],
    [() => model(class extends Model {}), 'Write @model()'],
    [() => model()(class Loose {}), 'Add `extends Model`'],
    [() => column()(class extends Model {}, 'id'), 'public instance member'],
    [() => beforeSave(() => {}), 'Write @beforeSave()'],
    [() => validates({ schema: {} }), 'Standard Schema'],
  ]
  for (const [work, message] of cases) await refuses(work, 'ConfigurationError', message)
})

it('lets a class and its subclasses use a database of their own', async () => {
  const other = await openWith(sqlite, { people: peopleTable })
  await openWith(sqlite, { people: peopleTable })
  const Person = declareModel('Person', 'id')
  class Archived extends Person {}
  @model({ table: 'people' })
  class OldPerson extends Archived {}
  Archived.use(other)
  await OldPerson.create()
  expect([await Person.count(), await OldPerson.count()]).toEqual([0, 1])
})

eachDatabase((env) => {
  it('catches a wrong declaration at first use, with the remedy', async () => {
    const db = await openWith(env, { people: peopleTable, lines: [{ id: false }, (t) => t.string('body')] })
    class Unmarked extends declareModel('Person', 'id') {}
    const cases = [
      [Unmarked, 'Put @model() above `class Unmarked`'],
      [declareModel('Pet', 'id'), /Pet needs the table "pets".*Are migrations pending\?/],
      [declareModel('Person', 'id', 'nmae'), /Person.nmae.*"people".*Did you mean "name"\?/],
      [declareModel('Person', 'name'), /"people"."id". Add `@column\(\) id`/],
      [declareModel('Line', 'body'), /"lines" has no primary key.*primaryKey/],
      [declareModel({ name: 'Person', primaryKey: 'di' }, 'id'), /primaryKey.*"di"/],
      [
        declareModel('Person', 'id', ['name', { type: 'bigint' }]),
        /Person.name is declared as bigint.*"people"."name"/,
      ],
      [declareModel('Person', 'id', 'name', ['title', { name: 'name' }]), 'both map'],
      ...['save', 'errors', 'changes', 'then', 'constructor'].map((name) => [
        declareModel('Person', 'id', name),
        `@column({ name: '${name}' })`,
      ]),
    ]
    for (const [Class, message] of cases) {
      for (const use of [() => Class.first(), () => Class.create(), () => Class.deleteAll()])
        await refuses(use, 'ConfigurationError', message)
    }
    await new Schema(db).createTable('pets')
    expect((await cases[1][0].create()).id).toBe(1)
  })

  it('finds the newest class of a name after modules are evaluated again, and lets go of the others', async () => {
    const db = await openWith(env, { people: peopleTable, tags: () => {} })
    await new Schema(db).createJoinTable('people', 'tags')
    @model()
    class Person extends Model {
      @column() id
      @hasAndBelongsToMany({ className: 'Tag' }) tags
    }
    await Person.create({ tags: [await declareModel('Tag', 'id').create()] })
    const classes = []
    for (let round = 0; round < 50; round++) {
      const Tag = declareModel('Tag', 'id')
      // Not `toBe(Tag)`, since the test runner might keep the class alive.
      expect((await (await Person.first()).tags.first()).constructor === Tag).toBe(true)
      classes.push(new WeakRef(Tag))
    }
    setFlagsFromString('--expose-gc')
    await setImmediate()
    runInNewContext('gc')()
    expect(classes.filter((Tag) => Tag.deref()).length).toBeLessThan(10)
  })
})
