import { eachDatabase } from '@joinery/testkit'
import { becomes, belongsTo, defineType, hasAndBelongsToMany, hasMany, nested, savedChanges, submit } from 'joinery'
import { describe, expect, it } from 'vitest'
import { rowsIn, statements } from '../associations/support.ts'
import { refuses } from '../support.ts'
import { fleet, kinds, storedTypes, subclass } from './support.ts'

const totalOf = async (Class) => (await Class.find(1)).total

eachDatabase((env) => {
  describe('counters and touch under inheritance', () => {
    it("count a child in a parent of a sibling's class", async () => {
      const { Car, Bus } = await fleet(env, {
        table: (t) => t.integer('children_count', { null: false, default: 0 }),
        columns: ['childrenCount'],
        vehicle: { parent: belongsTo({ className: 'Vehicle', counterCache: 'childrenCount' }) },
      })
      const car = await Car.create()
      const bus = await Bus.create({ parent: car })
      expect([car.childrenCount, (await Car.find(1)).childrenCount]).toEqual([1, 1])
      expect((await becomes(car, Bus)).childrenCount).toBe(1)
      await bus.destroy()
      expect((await Bus.find(1)).childrenCount).toBe(0)
    })

    it('count only the rows of the subclass that declares the counter, whichever class writes', async () => {
      const { Vehicle, Car, Bus, Driver, loadTaxi } = await fleet(env, {
        car: { driver: belongsTo({ counterCache: 'total' }) },
      })
      const Taxi = loadTaxi({})
      const driver = await Driver.create()
      const [car, taxi] = [await Car.create({ driver }), await Taxi.create({ driver })]
      const totals = [await totalOf(Driver)]
      for (const step of [
        () => becomes(car, Bus),
        () => becomes(taxi, Car),
        () => Vehicle.all().updateAll({ type: 'Taxi' }),
        () => Vehicle.upsertAll([{ id: 1, type: 'Bus' }, { id: 2 }]),
        () => Vehicle.all().deleteAll(),
      ]) {
        await step()
        totals.push(await totalOf(Driver))
      }
      expect(totals).toEqual([2, 1, 1, 2, 1, 0])
    })

    it("count only a subclass's links in a join table that the base shares", async () => {
      const { Garage, Car, Bus } = await fleet(env, {
        garage: { cars: hasAndBelongsToMany({ associationForeignKey: 'vehicle_id', counterCache: 'total' }) },
      })
      const [garage, car, bus] = [await Garage.create(), await Car.create(), await Bus.create()]
      await garage.vehicles.push([car, bus])
      expect(await totalOf(Garage)).toBe(1)
      await becomes(bus, Car)
      expect(await totalOf(Garage)).toBe(2)
      await garage.vehicles.clear()
      expect(await totalOf(Garage)).toBe(0)
    })

    it("keep a count in a column that only the parent's subclass has", async () => {
      const { db, Vehicle } = await fleet(env, { table: (t) => t.integer('trailers_count') })
      const Lorry = subclass(Vehicle, 'Lorry', ['trailersCount'])
      const Trailer = subclass(Vehicle, 'Trailer', [], {
        parent: belongsTo({ className: 'Lorry', counterCache: 'trailersCount' }),
      })
      await Vehicle.insertAll([{ type: 'Lorry' }])
      await Trailer.createAll([{ parent: await Lorry.find(1) }, { parent: await Lorry.find(1) }])
      await Vehicle.where({ id: 2 }).deleteAll()
      expect(await rowsIn(db, 'select trailers_count from vehicles where id = 1')).toEqual(['1'])
    })

    it("are recounted from the subclass's rows only", async () => {
      const { db, Garage } = await fleet(env, {
        garage: { cars: hasAndBelongsToMany({ associationForeignKey: 'vehicle_id', counterCache: 'total' }) },
      })
      await Garage.create()
      await db.query("insert into vehicles (type) values ('Car'), ('Bus')")
      await db.query('insert into garages_vehicles (garage_id, vehicle_id) values (1, 1), (1, 2)')
      expect([await Garage.all().recount('cars'), await totalOf(Garage)]).toEqual([1, 1])
    })

    it('touch a parent of any class', async () => {
      const { Vehicle, Car, Bus } = await fleet(env, {
        table: (t) => t.timestamps(),
        columns: ['updatedAt'],
        bus: { parent: belongsTo({ className: 'Vehicle', touch: true }) },
      })
      const parent = await Car.create({ updatedAt: new Date(0) })
      await Bus.create({ parent })
      expect((await Vehicle.find(1)).updatedAt.getTime()).toBeGreaterThan(0)
    })
  })

  it('gives a recursive association each class, and keeps one of a subclass to it at every step', async () => {
    const { db, Vehicle, Car } = await fleet(env, {
      vehicle: {
        parent: belongsTo({ className: 'Vehicle' }),
        children: hasMany({ className: 'Vehicle', foreignKey: 'parent_id' }),
        descendants: hasMany({ through: 'children', recursive: true }),
        cars: hasMany({ className: 'Car', foreignKey: 'parent_id' }),
        convoy: hasMany({ through: 'cars', recursive: true }),
      },
      car: { ancestors: hasMany({ through: 'parent', recursive: true }) },
    })
    await db.query(
      "insert into vehicles (type, parent_id, route) values ('Car', null, null), ('Car', 1, null), ('Bus', 2, '7'), ('Car', 3, null)",
    )
    const first = await Vehicle.order('id').preload('descendants', 'convoy').first()
    for (const descendants of [first.descendants.records, await (await Car.find(1)).descendants])
      expect([kinds(descendants), descendants[1].route]).toEqual([['Car 2', 'Bus 3', 'Car 4'], '7'])
    expect([kinds(first.convoy.records), await first.convoy.pluck('id')]).toEqual([['Car 2'], [2]])
    expect(kinds(await (await Car.find(4)).ancestors.order('id'))).toEqual(['Car 1', 'Car 2', 'Bus 3'])
  })

  it("reads a subclass's own value type through the base, also inside JSON", async () => {
    const { Vehicle, Garage } = await fleet(env)
    const type = defineType({ read: (text) => new Set(text.split(',')), write: (stops) => [...stops].join(',') })
    const Tram = subclass(Vehicle, 'Tram', [['route', { type }]])
    await Tram.create({ route: new Set(['a', 'b']), garage: await Garage.create() })
    for (const tram of [await Vehicle.find(1), (await Garage.preload('parked').find(1)).parked.records[0]])
      expect([tram.route, tram.changes]).toEqual([new Set(['a', 'b']), {}])
  })

  it('reads a hierarchy with more columns than one JSON function takes', async () => {
    const extras = Array.from({ length: 70 }, (_, at) => `extra${at}`)
    const { Vehicle, Garage } = await fleet(env, { table: (t) => t.integer(...extras) })
    await subclass(Vehicle, 'Tram', extras).create({ extra0: 1, extra69: 2 })
    const created = await Garage.create({ vehicles: [1] })
    for (const garage of [created, await Garage.preload('vehicles').find(1)])
      expect((await garage.vehicles)[0]).toMatchObject({ extra0: 1, extra69: 2 })
  })

  it("creates from a relation the class that the relation's type names", async () => {
    const { db, Vehicle, Car } = await fleet(env)
    const records = [
      await Vehicle.where({ type: 'Bus' }).create({ route: '1' }),
      await Vehicle.where({ type: 'Bus' }).create({ type: 'Car' }),
      await Vehicle.where({ type: 'Car' }).findOrCreateBy({ name: 'x' }),
      await Car.where({ type: null }).create(),
    ]
    expect(kinds(records)).toEqual(['Bus 1', 'Car 2', 'Car 3', 'Car 4'])
    expect(await storedTypes(db)).toEqual(['Bus', 'Car', 'Car', 'Car'])
    await refuses(() => Car.where({ type: 'Bus' }).create(), 'InvalidArgument')
  })

  it("restores through the base the dependents that only a record's subclass has", async () => {
    const { Vehicle, Car, Bus } = await fleet(env, {
      table: (t) => t.datetime('deleted_at'),
      columns: ['deletedAt'],
      options: { softDelete: 'deletedAt' },
      vehicle: { parent: belongsTo({ className: 'Vehicle' }) },
      bus: { towed: hasMany({ className: 'Car', foreignKey: 'parent_id', dependent: 'destroy' }) },
    })
    const bus = await Bus.create()
    await Car.create({ parent: bus })
    await bus.destroy()
    expect([await Vehicle.count(), await Car.where({ id: 1 }).restore()]).toEqual([0, []])
    expect(kinds(await Vehicle.where({ id: 1 }).restore())).toEqual(['Bus 1'])
    expect(kinds(await Vehicle.order('id'))).toEqual(['Bus 1', 'Car 2'])
  })

  it('creates and edits nested rows as their own classes, and keeps a sibling out of reach', async () => {
    const { db, Garage } = await fleet(env)
    const garage = await Garage.create({ parked: nested([{ type: 'Bus', route: '1' }, { type: 'Car' }]) })
    await garage.update({ parked: nested([{ id: 1, type: 'Bus', route: '2' }]) })
    await refuses(() => garage.update({ parked: nested([{ id: 1, type: 'Car' }]) }), 'InvalidArgument', 'becomes')
    const fresh = await Garage.find(1)
    await refuses(() => fresh.update({ parkedCars: nested([{ id: 1, name: 'x' }]) }), 'RecordNotFound')
    expect(await rowsIn(db, 'select type, route from vehicles order by id')).toEqual(['Bus 2', 'Car '])
  })

  it('gives an issue for a submitted type that the record or row cannot have', async () => {
    const { db, Car, Garage } = await fleet(env)
    const issuesOf = async (...input) => (await submit(...input)).issues.map(({ path, code }) => `${path} ${code}`)
    expect(await issuesOf(await Car.create(), { type: 'Bus' })).toEqual(['type invalid'])
    const input = Garage.permit({ parkedCars: [{ type: 'Car' }, { type: 'Bus' }] }, { parkedCars: ['type'] })
    expect(await issuesOf(Garage.build(), input)).toEqual(['parkedCars,1,type invalid'])
    expect(await storedTypes(db)).toEqual(['Car'])
  })

  it('shows the change of type in savedChanges', async () => {
    const { Car, Bus } = await fleet(env)
    const bus = await becomes(await Car.create(), Bus, { route: '1' })
    expect(savedChanges(bus)).toEqual({ type: ['Car', 'Bus'], route: [null, '1'] })
  })

  it("saves a subclass with inherited members in as many statements as the base's", async () => {
    const { db, Vehicle, Car, Tag } = await fleet(env)
    const tag = await Tag.create()
    const count = async (Class) => (await statements(db, () => Class.create({ tags: [tag.id] }))).length
    expect(await count(Car)).toBe(await count(Vehicle))
    expect(await tag.vehicles.count()).toBe(2)
  })
})
