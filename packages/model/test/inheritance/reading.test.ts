import { eachDatabase } from '@joinery/testkit'
import { belongsTo, sql } from 'joinery'
import { describe, expect, it } from 'vitest'
import { definitionOf } from '../../src/declarations/registry.ts'
import { typesWithoutClass } from '../../src/plugins/inheritance.ts'
import { define, statements } from '../associations/support.ts'
import { collect, refuses } from '../support.ts'
import { fleet, kinds, storedTypes, subclass } from './support.ts'

const BUS = { name: 'b', route: '42', mileage: 2n ** 60n + 1n, stops: [{ at: 'Zoo' }] }

eachDatabase((env) => {
  async function filled(options = {}) {
    const all = await fleet(env, options)
    const garage = await all.Garage.create()
    const car = await all.Car.create({ name: 'c', doors: 3, fuel: 'electric', garage })
    const bus = await all.Bus.create({ ...BUS, pin: '1234', garage })
    const plain = await all.Vehicle.create({ name: 'v', garage })
    await garage.vehicles.push([car, bus, plain])
    return { ...all, garage, car, bus, plain }
  }

  function expectWhole([car, bus, plain]) {
    expect(kinds([car, bus, plain])).toEqual(['Car 1', 'Bus 2', 'Vehicle 3'])
    expect({ ...car.toJSON() }).toEqual({ id: 1, type: 'Car', name: 'c', doors: 3, fuel: 'electric' })
    expect(bus).toMatchObject(BUS)
    expect([bus.pin, Object.keys(bus).includes('pin'), 'pin' in car]).toEqual(['1234', false, false])
    expect(plain.toJSON()).toEqual({ id: 3, type: null, name: 'v' })
    expect([car.changes, bus.changes, plain.changes]).toEqual([{}, {}, {}])
  }

  describe('reading a base class', () => {
    it("gives each row its own class and that class's columns, in one statement", async () => {
      const { db, Vehicle, Car } = await filled()
      expect(await storedTypes(db)).toEqual(['Car', 'Bus', null])
      expect(await statements(db, async () => expectWhole(await Vehicle.order('id')))).toHaveLength(1)
      expect(await Vehicle.find(1)).toBeInstanceOf(Car)
    })

    it('does so however the rows are read', async () => {
      const { Vehicle, Garage, db } = await filled()
      expectWhole(await Promise.all([1, 2, 3].map((id) => Vehicle.find(id))))
      expectWhole(await collect(Vehicle.all()))
      expectWhole(await Vehicle.order('id').limit(5).preload('garage', 'tags'))
      expectWhole((await Vehicle.order('id').paginate({ size: 5 })).items)
      expectWhole(await Vehicle.findBySql('select * from vehicles order by id'))
      expectWhole(await db.transaction(() => Vehicle.order('id').lock().toArray()))
      await Garage.create()
      for (const name of ['vehicles', 'parked']) {
        expectWhole(await (await Garage.find(1))[name])
        expectWhole(
          await (await Garage.find(1))[name]
            .distinct()
            .limit(3)
            .where({ id: [1, 2, 3] }),
        )
        expectWhole((await Garage.preload(name).find(1))[name].records)
        expectWhole((await Garage.order('id').preload(name))[0][name].records)
        expectWhole((await Garage.order('id').preload(name, (q) => q.limit(5)))[0][name].records)
        expectWhole((await Garage.order('id').preload(name, (q) => q.limit(500).preload('tags')))[0][name].records)
      }
    })

    it('gives loads that begin together copies of the right class', async () => {
      const { Garage } = await filled()
      const [one, other] = [await Garage.find(1), await Garage.find(1)]
      const lists = await Promise.all([one.vehicles, other.vehicles])
      lists.forEach(expectWhole)
      expect(lists[0][1].stops).not.toBe(lists[1][1].stops)
    })

    it("saves a subclass's column on a record that the base class read", async () => {
      const { Vehicle, Bus } = await filled({ table: (t) => t.integer('lock_version', { null: false, default: 0 }) })
      const [bus, stale] = [await Vehicle.find(2), await Vehicle.find(2)]
      bus.stops.push('Pier')
      await bus.save()
      expect((await Bus.find(2)).stops).toEqual([{ at: 'Zoo' }, 'Pier'])
      await refuses(() => stale.update({ route: '1' }), 'StaleObjectError')
    })

    it('leaves out what findBySql did not select, and needs the type', async () => {
      const { Vehicle, Car } = await filled()
      const [car, bus] = await Vehicle.findBySql('select id, type, route from vehicles order by id')
      expect([car.doors, car.name, bus.route, bus.mileage]).toEqual([undefined, undefined, '42', undefined])
      await refuses(() => Vehicle.findBySql('select id from vehicles'), 'InvalidArgument', '"type" nowhere')
      await refuses(() => Car.findBySql('select * from vehicles'), 'ConfigurationError', 'neither Car nor')
    })

    it("takes an empty type and the base's own name for the base", async () => {
      const { db, Vehicle } = await fleet(env)
      await db.query("insert into vehicles (type) values (''), ('Vehicle')")
      const records = await Vehicle.order('id')
      expect(kinds(records)).toEqual(['Vehicle 1', 'Vehicle 2'])
      for (const record of records) await record.update({ name: 'x' })
      expect(await Vehicle.where({ name: 'x' }).count()).toBe(2)
    })
  })

  describe('reading a subclass', () => {
    it("sees its own rows and its subclasses', whatever is unscoped or joined by or", async () => {
      const { Car, Bus, loadTaxi } = await filled()
      const Taxi = loadTaxi()
      await Taxi.create({ name: 'b' })
      expect(kinds(await Car.order('id'))).toEqual(['Car 1', 'Taxi 4'])
      expect(kinds(await Taxi.all())).toEqual(['Taxi 4'])
      expect(await Car.unscoped().order('id').pluck('id')).toEqual([1, 4])
      expect(await Car.where({ name: 'b' }).or(Car.unscoped()).count()).toBe(2)
      expect(await Car.where(sql`name = 'b' or name = 'v'`).pluck('id')).toEqual([4])
      expect(await Bus.where({ type: 'Car' }).exists()).toBe(false)
      await refuses(() => Bus.find(1), 'RecordNotFound')
    })

    it('includes a subclass that is loaded after the first query', async () => {
      const { db, Vehicle, Car, Garage, garage, loadTaxi } = await filled()
      await Promise.all([
        Vehicle.find(1),
        Car.find(1),
        garage.parkedCars,
        garage.parked,
        Garage.preload('parked').find(1),
      ])
      await db.query("insert into drivers (name) values ('Li')")
      await db.query("insert into vehicles (type, garage_id, driver_id) values ('Taxi', 1, 1)")
      expect(await Car.count()).toBe(1)
      loadTaxi()
      expect(await Car.count()).toBe(2)
      expect(kinds(await garage.parkedCars)).toEqual(['Car 1', 'Taxi 4'])
      const taxis = [
        await Vehicle.find(4),
        await Car.find(4),
        (await (await Garage.find(1)).parked)[3],
        (await Garage.preload('parked').find(1)).parked.records[3],
      ]
      for (const taxi of taxis) expect((await taxi.driver).name).toBe('Li')
    })
  })

  describe('a stored type that has no class', () => {
    it('fails only the reads that make a record of its row, and can be repaired', async () => {
      const { db, Vehicle, Garage, Car } = await filled()
      const other = await Garage.create()
      await db.query("insert into vehicles (type, garage_id) values ('Tram', 2), ('Tram', 2), ('Cart', 2)")
      await refuses(() => Vehicle.find(4), 'ConfigurationError', '"vehicles" with id 4 has the type "Tram"')
      expect([await Vehicle.count(), await Vehicle.where({ id: 4 }).pluck('type')]).toEqual([6, ['Tram']])
      const loads = await Promise.allSettled([(await Garage.find(1)).parked, other.parked])
      expect(loads.map(({ status }) => status)).toEqual(['fulfilled', 'rejected'])
      expect(await typesWithoutClass(definitionOf(Vehicle))).toEqual(['Cart', 'Tram'])
      expect(await typesWithoutClass(definitionOf(Car))).toEqual([])
      expect(await Vehicle.where({ type: ['Tram', 'Cart'] }).updateAll({ type: 'Bus' })).toBe(3)
      expect(kinds(await other.parked)).toEqual(['Bus 4', 'Bus 5', 'Bus 6'])
      expect(await typesWithoutClass(definitionOf(Vehicle))).toEqual([])
    })

    it('is found where it differs from a known one only by case', async () => {
      const { db, Vehicle } = await fleet(env)
      subclass(Vehicle, 'Van', [], {}, { typeName: 'V_n%' })
      await db.query("insert into vehicles (type) values ('Car'), ('car'), ('V_n%'), ('Vans'), (null), ('')")
      expect((await typesWithoutClass(definitionOf(Vehicle))).sort()).toEqual(['Vans', 'car'])
    })

    it('gets a class by typeName', async () => {
      const { db, Vehicle } = await fleet(env)
      const Streetcar = subclass(Vehicle, 'Streetcar', [], {}, { typeName: "Old::Tram's" })
      await Streetcar.create()
      await Vehicle.create({ type: "Old::Tram's" })
      expect(await storedTypes(db)).toEqual(["Old::Tram's", "Old::Tram's"])
      expect(kinds(await Vehicle.order('id'))).toEqual(['Streetcar 1', 'Streetcar 2'])
      await refuses(() => Vehicle.create({ type: 'Streetcar' }), 'InvalidArgument')
    })
  })

  it('treats a column called type as any other, unless the model asks for inheritance', async () => {
    const { db } = await fleet(env)
    const Plain = define(db, 'Plain', ['id', 'type'], { garage: belongsTo() }, { table: 'vehicles' })
    const Special = subclass(Plain, 'Special', ['name'], {}, { table: 'vehicles' })
    await Plain.create({ type: 'local' })
    await (await Special.create({ type: 'Special' })).update({ type: 'Car' })
    expect(kinds(await Plain.order('id'))).toEqual(['Plain 1', 'Plain 2'])
    expect(await Special.order('id').pluck('type')).toEqual(['local', 'Car'])
  })

  it('keeps the type in an integer column that has values', async () => {
    const { db } = await fleet(env)
    const kind = ['kind', { name: 'fuel', values: { Sloop: 1, Ketch: 2 } }]
    const Boat = define(db, 'Boat', ['id', kind], {}, { table: 'vehicles', inheritance: 'kind' })
    const [Sloop] = [subclass(Boat, 'Sloop'), subclass(Boat, 'Ketch')]
    await Boat.createAll([{ kind: 'Ketch' }, { kind: 'Sloop' }, {}])
    expect(await db.query('select fuel from vehicles order by id')).toEqual([{ fuel: 2 }, { fuel: 1 }, { fuel: null }])
    expect(kinds([...(await Boat.order('id')), ...(await Sloop.all())])).toEqual([
      'Ketch 1',
      'Sloop 2',
      'Boat 3',
      'Sloop 2',
    ])
  })
})
