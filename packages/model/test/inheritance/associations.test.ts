import { eachDatabase } from '@joinery/testkit'
import { belongsTo, hasAndBelongsToMany, hasMany, hasOne } from 'joinery'
import { describe, expect, it } from 'vitest'
import { links, names, rowsIn, statements } from '../associations/support.ts'
import { refuses } from '../support.ts'
import { fleet, kinds } from './support.ts'

const linksIn = (db) => links(db, 'garages_vehicles', 'garage_id', 'vehicle_id')

eachDatabase((env) => {
  /** The first garage links and parks a car and a bus, and the second links the bus. */
  async function linked(options = {}) {
    const all = await fleet(env, options)
    const [garage, other] = await all.Garage.createAll([{}, {}])
    const car = await all.Car.create({ name: 'c', garage })
    const bus = await all.Bus.create({ name: 'b', garage })
    await garage.vehicles.push([car, bus])
    await other.vehicles.push(bus)
    return { ...all, garage, other, car, bus }
  }

  describe('an association that leads to a subclass', () => {
    it.each(['cars', 'parkedCars'])(
      '%s holds only its rows in reads, selections, counts and whereHas',
      async (name) => {
        const { Garage, garage, other } = await linked()
        expect(await Promise.all([garage[name].count(), other[name].count()])).toEqual([1, 0])
        expect(await garage[name].unscoped().pluck('id')).toEqual([1])
        expect(kinds(await garage[name])).toEqual(['Car 1'])
        expect(await Garage.whereHas(name).pluck('id')).toEqual([1])
        expect(await Garage.order('id').select((g) => ({ all: g[name].select('name'), n: g[name].count() }))).toEqual([
          { all: [{ name: 'c' }], n: 1 },
          { all: [], n: 0 },
        ])
      },
    )

    it("keeps a sibling's link through clear and replace, and refuses a sibling as a member", async () => {
      const { db, Car, garage, bus } = await linked()
      await garage.cars.replace([await Car.create()])
      expect(await linksIn(db)).toEqual(['1-2', '1-3', '2-2'])
      await garage.update({ cars: [1] })
      expect(await linksIn(db)).toEqual(['1-1', '1-2', '2-2'])
      await garage.cars.delete(bus.id)
      await garage.cars.clear()
      await garage.parkedCars.clear()
      expect(await linksIn(db)).toEqual(['1-2', '2-2'])
      expect(await garage.parked.pluck('id')).toEqual([2])
      await refuses(() => garage.cars.add(bus.id), 'RecordNotFound')
      await refuses(() => garage.parkedCars.add(bus.id), 'RecordNotFound')
      await refuses(() => garage.cars.add(bus), 'AssociationTypeMismatch')
    })

    it('gives a new owner members by id, each of its own class', async () => {
      const { db, Garage, bus } = await linked()
      await refuses(() => Garage.create({ cars: [bus.id] }), 'RecordNotFound')
      const garage = await Garage.create({ vehicles: [1, 2] })
      expect(kinds(await garage.vehicles)).toEqual(['Car 1', 'Bus 2'])
      expect(await linksIn(db)).toEqual(['1-1', '1-2', '2-2', `${garage.id}-1`, `${garage.id}-2`])
    })

    it('keeps siblings apart in preloads over one join table, and in loads that begin together', async () => {
      const { Garage } = await linked()
      const expected = [['Car 1', 'Bus 2'], ['Car 1'], ['Bus 2'], []]
      for (const order of [
        ['vehicles', 'cars'],
        ['cars', 'vehicles'],
      ]) {
        for (const relation of [Garage.order('id'), Garage.order('id').limit(2)]) {
          const garages = await relation.preload(...order)
          expect(garages.flatMap((each) => [kinds(each.vehicles.records), kinds(each.cars.records)])).toEqual(expected)
        }
      }
      const garages = await Garage.order('id')
      expect((await Promise.all(garages.flatMap((each) => [each.vehicles, each.cars]))).map(kinds)).toEqual(expected)
    })

    it("does not show a sibling that was linked through the base's association", async () => {
      const { Garage, Bus, Car } = await linked()
      const garage = await Garage.preload('vehicles', 'cars').find(1)
      await garage.vehicles.push([await Bus.create(), await Car.create()])
      expect(kinds(garage.cars.records)).toEqual(['Car 1', 'Car 4'])
      await garage.cars.clear()
      expect(kinds(garage.vehicles.records)).toEqual(['Bus 2', 'Bus 3'])
    })

    it('runs the callbacks of those associations that hold the two records', async () => {
      const heard = []
      const hear = (label) => ({ afterAdd: (owner, member) => void heard.push(`${label} ${kinds([owner, member])}`) })
      await linked({
        garage: { cars: hasAndBelongsToMany({ associationForeignKey: 'vehicle_id', ...hear('cars') }) },
        bus: { garages: hasAndBelongsToMany({ foreignKey: 'vehicle_id', ...hear('garages') }) },
      })
      expect(heard).toEqual(['cars Garage 1,Car 1', 'garages Bus 2,Garage 1', 'garages Bus 2,Garage 2'])
    })

    it('holds through other associations, at either step', async () => {
      const { Tag, Garage, garage, car, bus } = await linked({
        garage: { carTags: hasMany({ through: 'cars', source: 'tags' }), firstBus: hasOne({ className: 'Bus' }) },
        tag: { buses: hasAndBelongsToMany({ className: 'Bus', associationForeignKey: 'vehicle_id' }) },
      })
      await car.tags.create({ name: 'of car' })
      await bus.tags.create({ name: 'of bus' })
      expect(names(await garage.carTags)).toEqual(['of car'])
      expect((await Garage.order('id').preload('carTags')).map((each) => names(each.carTags.records))).toEqual([
        ['of car'],
        [],
      ])
      expect(await Tag.whereHas('buses').pluck('name')).toEqual(['of bus'])
      expect(kinds([await garage.firstBus])).toEqual(['Bus 2'])
    })

    it('destroys only its own rows as dependents, and leaves no join row', async () => {
      const { db, Vehicle, garage } = await linked({
        garage: { parkedCars: hasMany({ className: 'Car', dependent: 'deleteAll' }) },
      })
      await garage.destroy()
      expect(kinds(await Vehicle.all())).toEqual(['Bus 2'])
      expect(await linksIn(db)).toEqual(['2-2'])
    })

    it('moves a member among those of its class in an ordered list', async () => {
      const { Car, garage } = await linked({
        garage: {
          vehicles: hasAndBelongsToMany({ position: 'position' }),
          cars: hasAndBelongsToMany({ associationForeignKey: 'vehicle_id', position: 'position' }),
        },
      })
      await garage.cars.push(await Car.create())
      await garage.cars.move(1, 1)
      expect(await garage.vehicles.pluck('id')).toEqual([2, 3, 1])
      await garage.cars.replace([1, 3])
      expect(await garage.vehicles.pluck('id')).toEqual([2, 1, 3])
    })

    it('reads a belongsTo whose row is of a sibling class as null', async () => {
      const { db, Vehicle } = await linked({ vehicle: { parent: belongsTo({ className: 'Car' }) } })
      await db.query('update vehicles set parent_id = 3 - id')
      const [car, bus] = await Vehicle.order('id').preload('parent')
      expect([car.parent.record, bus.parent.record.name]).toEqual([null, 'c'])
    })
  })

  describe('inherited associations', () => {
    it("use the base's keys, and count as loaded after the base's preload", async () => {
      const { db, Vehicle, Car, car, bus } = await linked({ car: { parent: belongsTo({ className: 'Vehicle' }) } })
      await bus.tags.push(await car.tags.create({ name: 't' }))
      expect(await rowsIn(db, 'select vehicle_id from tags_vehicles order by 1')).toEqual(['1', '2'])
      const records = await Vehicle.order('id').preload('tags', 'garage')
      const read = async () => {
        for (const each of records) expect([names(await each.tags), (await each.garage).id]).toEqual([['t'], 1])
      }
      expect(await statements(db, read)).toEqual([])
      expect(await Car.whereHas('tags').pluck('id')).toEqual([1])
    })

    it('load for records of several classes in one batch', async () => {
      const { db, Vehicle } = await linked()
      const records = await Vehicle.all()
      expect(await statements(db, () => Promise.all(records.map((each) => each.notes)))).toHaveLength(1)
    })

    it("leave a subclass's own association to that subclass, whatever the rows", async () => {
      const { Vehicle, Driver, loadTaxi } = await fleet(env)
      const Taxi = loadTaxi()
      await refuses(() => Vehicle.preload('driver'), 'InvalidArgument', 'not an association of Vehicle')
      await Taxi.create({ driver: await Driver.create({ name: 'Li' }) })
      await refuses(() => Vehicle.preload('driver'), 'InvalidArgument', 'not an association of Vehicle')
      expect((await Taxi.preload('driver').first()).driver.record.name).toBe('Li')
    })
  })

  it("stores the base's name in a polymorphic column, and finds it by every path", async () => {
    const { db, Note, Car, Vehicle, car, bus } = await linked()
    await Note.create({ name: 'a', subject: car })
    await car.notes.create({ name: 'b' })
    await bus.notes.create({ name: 'c' })
    await Car.create({ notes: [Note.build({ name: 'd' })] })
    expect(await rowsIn(db, 'select distinct subject_type from notes')).toEqual(['Vehicle'])
    expect(names(await (await Car.find(1)).notes)).toEqual(['a', 'b'])
    expect(names((await Car.preload('notes').find(1)).notes.records)).toEqual(['a', 'b'])
    expect(await Note.where({ subject: car }).order('id').pluck('name')).toEqual(['a', 'b'])
    expect(await Note.where({ subject: [car, bus] }).count()).toBe(3)
    expect(await (await Note.find(1)).subject).toBeInstanceOf(Car)
    const notes = await Note.order('id').preload('subject')
    expect(kinds(notes.map(({ subject }) => subject.record))).toEqual(['Car 1', 'Car 1', 'Bus 2', 'Car 3'])
    await (await Vehicle.find(1)).destroy()
    expect(await Note.order('id').pluck('name')).toEqual(['c', 'd'])
  })
})
