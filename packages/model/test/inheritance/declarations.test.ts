import { eachDatabase } from '@joinery/testkit'
import { transform } from 'esbuild'
import * as joinery from 'joinery'
import { column, hasAndBelongsToMany, model, validates } from 'joinery'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { define } from '../associations/support.ts'
import { refuses } from '../support.ts'
import { fleet, kinds, subclass } from './support.ts'

const SOURCE = `
  import { column, hasAndBelongsToMany, Model, model } from 'joinery'
  @model({ inheritance: 'type' }) export class Vehicle extends Model {
    @column() id!: number
    @column() type!: string | null
    @hasAndBelongsToMany() tags!: unknown
  }
  @model() export class Car extends Vehicle {
    @column() doors: number = 4
  }`

eachDatabase((env) => {
  it('works with either kind of decorator and of field', async () => {
    const { db, Tag } = await fleet(env)
    const tag = await Tag.create({ name: 't' })
    for (const experimentalDecorators of [true, false]) {
      for (const useDefineForClassFields of [true, false]) {
        const options = { experimentalDecorators, useDefineForClassFields, target: ts.ScriptTarget.ES2022 }
        const code = ts.transpile(SOURCE, { ...options, module: ts.ModuleKind.CommonJS })
        const { Vehicle, Car } = new Function('require', 'exports', `${code}; return exports`)(() => joinery, {})
        Vehicle.use(db)
        const { id } = await Vehicle.create({ type: 'Car', tags: [tag] })
        const car = await Vehicle.preload('tags').find(id)
        expect([car instanceof Car, car.doors, car.tags.records[0].name]).toEqual([true, 4, 't'])
      }
    }
  })

  it.each([
    ['a scope', [[], {}, { scope: (q) => q }], 'option scope, which a query of Vehicle would not apply'],
    ['softDelete', [[], {}, { softDelete: 'deletedAt' }], 'option softDelete'],
    ['a primaryKey', [[], {}, { primaryKey: 'name' }], 'option primaryKey'],
    ['inheritance of its own', [[], {}, { inheritance: 'name' }], 'option inheritance'],
    ['another table', [[], {}, { table: 'vans' }], 'is stored in "vehicles"'],
    ["a sibling's stored name", [[], {}, { typeName: 'Bus' }], 'Bus and Van are both stored as "Bus"'],
    ["the base's stored name", [[], {}, { typeName: 'Vehicle' }], 'Vehicle and Van are both stored'],
    ['an inherited association', [[], { tags: hasAndBelongsToMany() }], 'Van.tags is declared on Vehicle already'],
    ['an inherited column with other options', [[['name', { hidden: true }]]], 'Van.name is declared on Vehicle'],
    ["an inherited association's name as a column", [['tags']], 'as a column and as an association'],
    ['the column of an inherited belongsTo', [['garageId']], 'which an inherited belongsTo uses'],
    [
      "a sibling's column with another type",
      [['mileage']],
      'Bus and Van map "vehicles"."mileage" with different types',
    ],
  ])('refuses a subclass that declares %s', async (_, declarations, message) => {
    const { Vehicle } = await fleet(env)
    subclass(Vehicle, 'Van', ...declarations)
    await refuses(() => Vehicle.first(), 'ConfigurationError', message)
  })

  it('refuses to store a name that a bundler has changed', async () => {
    const { Vehicle } = await fleet(env)
    model()(class _Van extends Vehicle {})
    await refuses(() => Vehicle.first(), 'ConfigurationError', 'looks like the work of a bundler')
  })

  it('tells a minifier that shortens names from one that only removes white space', async () => {
    const { db } = await fleet(env)
    const load = async (options) => {
      const source = SOURCE.replace("'type' }", "'type', table: 'vehicles' }")
      const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } }
      const { code } = await transform(source, { loader: 'ts', format: 'cjs', tsconfigRaw, ...options })
      const module = { exports: {} }
      new Function('require', 'module', code)(() => joinery, module)
      module.exports.Vehicle.use(db)
      return module.exports
    }
    expect((await (await load({ minifyWhitespace: true, keepNames: true })).Car.create()).type).toBe('Car')
    await refuses(async () => (await load({ minify: true })).Car.create(), 'ConfigurationError', 'work of a bundler')
  })

  it('refuses inheritance by a property that is no column, and typeName with no base', async () => {
    const { db } = await fleet(env)
    const Boat = define(db, 'Boat', ['id'], {}, { table: 'vehicles', inheritance: 'type' })
    await refuses(() => Boat.first(), 'ConfigurationError', 'Add `@column() type`')
    const Ship = define(db, 'Ship', ['id'], {}, { table: 'vehicles', typeName: 'Ship' })
    await refuses(() => Ship.first(), 'ConfigurationError', 'Ship has a typeName')
  })

  it('refuses a subclass on another database', async () => {
    const { Vehicle, Car } = await fleet(env)
    Car.use((await fleet(env)).db)
    await refuses(() => Vehicle.first(), 'ConfigurationError', 'Car uses another database')
  })

  it("lets a subclass repeat the table and a column, add rules, and give a sibling's column other values", async () => {
    const { Vehicle, Car } = await fleet(env)
    const columns = ['name', ['fuel', { values: { diesel: 1 } }]]
    const Van = subclass(Vehicle, 'Van', columns, { name: validates({ presence: true }) }, { table: 'vehicles' })
    await refuses(() => Van.create(), 'RecordInvalid')
    await Van.create({ name: 'v', fuel: 'diesel' })
    await Car.create({ fuel: 'electric' })
    expect((await Vehicle.order('id')).map(({ fuel }) => fuel)).toEqual(['diesel', 'electric'])
  })

  it('inherits through a class that is no model', async () => {
    const { Vehicle } = await fleet(env)
    class Heavy extends Vehicle {}
    column()(Heavy.prototype, 'doors')
    await subclass(Heavy, 'Lorry').create({ doors: 2 })
    expect(await Vehicle.first()).toMatchObject({ type: 'Lorry', doors: 2 })
  })

  it('reads rows as the newest copy of a reloaded subclass', async () => {
    const { Vehicle, Car } = await fleet(env)
    await Car.create()
    const Reloaded = subclass(Vehicle, 'Car')
    expect(await Vehicle.first()).toBeInstanceOf(Reloaded)
    expect(kinds(await Car.all())).toEqual(['Car 1'])
  })
})
