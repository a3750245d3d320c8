import { eachDatabase } from '@joinery/testkit'
import { expect, it } from 'vitest'
import { project } from './support.ts'

const changeOf = ({ read, list }) =>
  read(`db/migrate/${list('db/migrate').at(-1)}`)
    .split('\n')
    .slice(4, -3)
    .map((line) => line.trim())

const vehicle = (options, members = '') => ({
  'src/models/vehicle.ts': `import { column, Model, model } from 'joinery'
@model(${options})
export class Vehicle extends Model {
  @column() id!: number
  ${members}
}
`,
})

it('writes a subclass, its columns, and the option and column of its base', async () => {
  const folder = project()
  await folder.succeed('generate model Driver')
  await folder.succeed('generate model Vehicle name')
  const { stdout } = await folder.succeed('generate model Car doors:integer=4 driver:references --parent Vehicle')
  expect(stdout).toMatch(/create.*_add_car_to_vehicles\.ts\ncreate.*car\.ts\nupdate.*vehicle\.ts/)
  expect(changeOf(folder)).toEqual([
    "m.addColumn('vehicles', 'type', 'string')",
    "m.addColumn('vehicles', 'doors', 'integer', { default: 4 })",
    "m.addReference('vehicles', 'driver', { foreignKey: true })",
  ])
  expect(folder.read('src/models/car.ts')).toBe(
    `import { belongsTo, column, model, type RequiredReference } from 'joinery'
import { Driver } from './driver.js'
import { Vehicle } from './vehicle.js'

@model({ name: 'Car' })
export class Car extends Vehicle {
  @column() doors!: number | null
  @column() driverId!: number | null

  @belongsTo({ className: () => Driver, required: true })
  driver!: RequiredReference<Driver>
}
`,
  )
  expect(folder.read('src/models/vehicle.ts')).toMatch(
    /@model\(\{ name: 'Vehicle', inheritance: 'type' \}\).*\n {2}@column\(\) type!: string \| null\n\}/s,
  )
})

it('adds no column twice, and writes no migration where none is missing', async () => {
  const folder = project()
  await folder.succeed('generate model Vehicle type:string')
  await folder.succeed('generate model Car seats:integer --parent Vehicle')
  expect(changeOf(folder)).toEqual(["m.addColumn('vehicles', 'seats', 'integer')"])
  const { stderr } = await folder.succeed('generate model Bus seats:integer route --parent Vehicle')
  expect(changeOf(folder)).toEqual(["m.addColumn('vehicles', 'route', 'string')"])
  expect(stderr).toContain('vehicles.seats exists already')
  expect((await folder.succeed('generate model Taxi --parent Car')).stdout).toMatch(/^create +src\/models\/taxi\.ts\n$/)
  expect(folder.read('src/models/taxi.ts')).toContain('export class Taxi extends Car {}\n')
})

it('goes by a database that is up to date, for columns that the models do not tell of', async () => {
  const folder = project(vehicle("{ inheritance: 'kind' }", "@column({ name: 'class_name' }) kind!: string | null"))
  await folder.succeed('generate migration create_vehicles doors:integer')
  await folder.succeed('migrate')
  await folder.succeed('generate model Car doors:integer --parent Vehicle')
  expect(changeOf(folder)).toEqual(["m.addColumn('vehicles', 'class_name', 'string')"])
})

it.each([
  ['', "{ inheritance: 'type' }"],
  ['{}', "{ inheritance: 'type' }"],
  ["{ table: 'fleet', }", "{ table: 'fleet', inheritance: 'type', }"],
  ["{ // Ours.\n  table: 'fleet' // Old.\n}", "{ // Ours.\n  inheritance: 'type',\n  table: 'fleet' // Old.\n}"],
])('adds the option to @model(%j)', async (before, after) => {
  const { succeed, read } = project(vehicle(before))
  await succeed('generate model Car --parent Vehicle')
  expect(read('src/models/vehicle.ts')).toContain(`@model(${after})`)
})

const TRUCK = { 'src/models/truck.ts': "@model({ table: 'trucks' }) export class Truck extends Vehicle {}" }

it.each([
  ['Car --parent Vehicel', vehicle(''), /exports no class "Vehicel".*Did you mean "Vehicle"/],
  ['Car --parent Vehicle', vehicle('OPTIONS'), /Cannot tell the table of Vehicle/],
  ['Car doors:integer! --parent Vehicle', vehicle(''), /cannot be NOT NULL/],
  ['Car doors doors --parent Vehicle', vehicle(''), /given twice/],
  ['Car type --parent Vehicle', vehicle(''), /Car inherits type from Vehicle/],
  ['Car tag --parent Vehicle', vehicle('', "@validates({}) @column({ name: 'tag' }) readonly plate"), /inherits tag/],
  ['Car start --parent Vehicle', vehicle('', 'start() {}'), /Car inherits start/],
  ['Car --parent Vehicle', vehicle('', "@column({ values: ['new'] }) type!: 'new'"), /uses "type" for something else/],
  ['Car --parent Vehicle', { ...vehicle(''), ...TRUCK }, /Truck extends Vehicle, and would be stored as a subclass/],
  ['Car --parent Vehicle', { 'src/models/vehicle.js': '@model() export class Vehicle {}' }, /it is not TypeScript/],
  ['Vehicle --parent Vehicle', vehicle(''), /exists already/],
])('generate model %s is refused, and changes nothing (%#)', async (args, files, message) => {
  const { joinery, list, read } = project(files)
  const { code, stderr } = await joinery(`generate model ${args}`)
  expect([code > 0, stderr]).toEqual([true, expect.stringMatching(message)])
  expect(list('.')).toEqual(['package.json', 'src'])
  expect(
    list('src/models')
      .map((name) => read(`src/models/${name}`))
      .sort(),
  ).toEqual(Object.values(files).sort())
})

eachDatabase((env) => {
  it('generates a hierarchy that loads, migrates and stores each class', async () => {
    const url = await env.createUrl()
    const { succeed, models } = project({}, url)
    await succeed('generate model Base')
    await succeed('generate model Car twin:references{Car} fuel:enum{gas,power}=gas --parent Base')
    await succeed('generate model Taxi fare:decimal{8,2} --parent Car')
    await succeed('generate model Trip taxi:references')
    // The base now imports Trip, which must not import Taxi before the base has loaded.
    await succeed('generate join Base.favourites Trip.fans')
    await succeed('generate join Car.tours Trip.cars --table tours')
    await succeed('migrate')
    await succeed('verify')
    const { Base, Car, Taxi, Trip } = await models(await env.open({ url }))
    const car = await Car.create({})
    const trip = await Trip.create({ taxi: await Taxi.create({ twin: car, fare: '2.5' }), cars: [car] })
    const all = await Base.order('id')
    expect(all.map((each) => [each.constructor, each.fuel])).toEqual([
      [Car, 'gas'],
      [Taxi, 'gas'],
    ])
    expect([await car.tours.pluck('id'), (await trip.taxi).twinId]).toEqual([[trip.id], car.id])
  })
})
