import { inspect } from 'node:util'
import { belongsTo, column, hasAndBelongsToMany, hasMany, Model, model, Schema } from 'joinery'
import { define } from '../associations/support.ts'

/** Like `define`, for a class that extends another model. */
export function subclass(Parent, name, columns = [], members = {}, options = {}) {
  const Class = class extends Parent {}
  for (const [property, columnOptions] of columns.map((each) => [each].flat()))
    column(columnOptions)(Class.prototype, property)
  for (const [property, decorators] of Object.entries(members))
    for (const decorate of [decorators].flat()) decorate(Class.prototype, property)
  model({ name, ...options })(Class)
  return Class
}

/** Cars and buses are vehicles, and taxis are cars. Each option adds to one class or to the table. */
export async function fleet(
  env,
  { table = (_) => {}, columns = [], options = {}, vehicle = {}, car = {}, bus = {}, garage = {}, tag = {} } = {},
) {
  const db = await env.open()
  const schema = new Schema(db)
  await schema.createTable('vehicles', (t) => {
    t.string('type', 'name', 'route', 'pin').integer('doors', 'fuel').bigint('mileage').text('stops')
    t.references('garage', 'driver', 'parent')
    table(t)
  })
  await schema.createTable('garages', (t) => t.string('name').integer('total', { null: false, default: 0 }))
  await schema.createTable('drivers', (t) => t.string('name').integer('total', { null: false, default: 0 }))
  await schema.createTable('tags', (t) => t.string('name'))
  await schema.createTable('notes', (t) => t.string('name').references('subject', { polymorphic: true }))
  await schema.createTable('garages_vehicles', { id: false }, (t) =>
    t.references('garage', 'vehicle').integer('position'),
  )
  await schema.createJoinTable('tags', 'vehicles')

  const Vehicle = subclass(
    Model,
    'Vehicle',
    ['id', 'type', 'name', ...columns],
    {
      garage: belongsTo(),
      tags: hasAndBelongsToMany(),
      notes: hasMany({ as: 'subject', dependent: 'destroy' }),
      ...vehicle,
    },
    { inheritance: 'type', ...options },
  )
  Vehicle.use(db)
  const Car = subclass(Vehicle, 'Car', ['doors', ['fuel', { values: { petrol: 0, electric: 1 } }]], car)
  const Bus = subclass(
    Vehicle,
    'Bus',
    ['route', ['mileage', { type: 'bigint' }], ['stops', { type: 'json' }], ['pin', { hidden: true }]],
    bus,
  )
  const Garage = define(db, 'Garage', ['id', 'name', 'total'], {
    vehicles: hasAndBelongsToMany(),
    cars: hasAndBelongsToMany({ associationForeignKey: 'vehicle_id' }),
    parked: hasMany({ className: 'Vehicle' }),
    parkedCars: hasMany({ className: 'Car' }),
    ...garage,
  })
  return {
    db,
    Vehicle,
    Car,
    Bus,
    Garage,
    Driver: define(db, 'Driver', ['id', 'name', 'total']),
    Tag: define(db, 'Tag', ['id', 'name'], { vehicles: hasAndBelongsToMany(), ...tag }),
    Note: define(db, 'Note', ['id', 'name'], { subject: belongsTo({ polymorphic: true }) }),
    /** Loads the class, so a test can query before it exists. */
    loadTaxi: (members = { driver: belongsTo() }) => subclass(Car, 'Taxi', [], members),
  }
}

/** Each record as its class and id, such as `Car 1`. */
export const kinds = (records) => records.map((record) => `${nameOf(record)} ${record.id}`)

const nameOf = (record) => /^\w+/.exec(inspect(record))[0]

export const storedTypes = async (db) =>
  (await db.query('select type from vehicles order by id')).map(({ type }) => type)
