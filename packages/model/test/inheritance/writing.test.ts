import { eachDatabase } from '@joinery/testkit'
import { afterUpdate, becomes, beforeCreate, beforeDestroy, beforeSave, Schema, sql, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { names, rowsIn, statements } from '../associations/support.ts'
import { refuses, rolledBack } from '../support.ts'
import { fleet, kinds, storedTypes } from './support.ts'

const withVersion = (t) => t.integer('lock_version', { null: false, default: 0 })

eachDatabase((env) => {
  describe('a new record', () => {
    it('gets the class that its type names, by every way of creating', async () => {
      const { db, Vehicle, Garage, Car } = await fleet(env)
      const garage = await Garage.create()
      const records = [
        await Vehicle.create({ type: 'Bus', route: '1' }),
        await Vehicle.build({ type: 'Car' }).save(),
        await garage.vehicles.create({ type: 'Bus' }),
        await garage.parked.create({ type: 'Car' }),
        await garage.cars.create({}),
        await Vehicle.findOrCreateBy({ type: 'Bus', name: 'new' }),
        ...(await Vehicle.findOrCreateAll([{ type: 'Bus', name: 'newer' }])),
        await Car.create({ type: '' }),
        await Vehicle.create({ type: 'Vehicle' }),
      ]
      expect(kinds(records).join()).toBe('Bus 1,Car 2,Bus 3,Car 4,Car 5,Bus 6,Bus 7,Car 8,Vehicle 9')
      expect(await storedTypes(db)).toEqual(['Bus', 'Car', 'Bus', 'Car', 'Car', 'Bus', 'Bus', 'Car', null])
      expect((await Vehicle.findOrCreateBy({ type: 'Bus', name: 'new' })).id).toBe(6)
      expect(Car.build().type).toBe('Car')
    })

    it("is refused a type outside its class's branch", async () => {
      const { Vehicle, Car, Garage } = await fleet(env)
      await refuses(() => Car.create({ type: 'Bus' }), 'InvalidArgument', 'neither Car nor')
      for (const type of ['Garage', 'bus', 'constructor', 7, ['Bus']])
        await refuses(() => Vehicle.create({ type }), 'InvalidArgument', 'neither Vehicle nor')
      await refuses(() => Car.create({ type: 'Vehicle' }), 'InvalidArgument')
      await refuses(async () => (await Garage.create()).cars.create({ type: 'Bus' }), 'InvalidArgument')
      await refuses(() => Car.insertAll([{}, { type: 'Bus' }]), 'InvalidArgument', 'Car.insertAll')
      expect(await Vehicle.count()).toBe(0)
    })

    it("stores NULL for the base where the column's default names a subclass", async () => {
      const { db, Vehicle } = await fleet(env, { vehicle: { name: validates({ presence: true }) } })
      await db.query('drop table vehicles')
      await new Schema(db).createTable('vehicles', (t) => {
        t.string('type', { default: 'Car' }).string('name', 'route', 'pin').text('stops')
        t.integer('doors', 'fuel', 'garage_id').bigint('mileage')
      })
      await Vehicle.create({ name: 'a' })
      await Vehicle.insertAll([{}])
      expect(await storedTypes(db)).toEqual([null, null])
    })
  })

  describe('a record keeps its class', () => {
    it('through assign, update and =', async () => {
      const { db, Vehicle, Car } = await fleet(env)
      const car = await Car.create()
      for (const type of ['Bus', null]) await refuses(() => car.update({ type }), 'InvalidArgument', 'becomes')
      await car.update({ type: 'Car', name: 'same' })
      car.type = 'Bus'
      await refuses(() => car.save(), 'InvalidArgument', 'becomes')
      await refuses(() => Object.assign(Vehicle.build(), { type: 'Car' }).save(), 'InvalidArgument', 'Vehicle.build')
      expect(await storedTypes(db)).toEqual(['Car'])
    })

    it('through a hook', async () => {
      const { Vehicle, Car } = await fleet(env, { car: { retype: beforeCreate() } })
      Car.prototype.retype = function () {
        this.type = 'Bus'
      }
      await refuses(() => Car.create(), 'InvalidArgument', 'keeps its class')
      expect(await Vehicle.count()).toBe(0)
    })
  })

  describe('rules and hooks', () => {
    it("are those of the record's class, also when the base class began the call", async () => {
      const { Vehicle, Bus } = await fleet(env, {
        vehicle: { name: validates({ presence: true }) },
        bus: { route: validates({ presence: true }), note: [beforeSave(), beforeDestroy()] },
      })
      const calls = []
      Bus.prototype.note = function () {
        calls.push(this.route)
      }
      await refuses(() => Vehicle.create({ type: 'Bus' }), 'RecordInvalid', /name.*route/i)
      await Vehicle.createAll([
        { type: 'Car', name: 'c' },
        { type: 'Bus', name: 'b', route: '1' },
      ])
      await Vehicle.all().destroyAll()
      expect(calls).toEqual(['1', '1'])
    })

    it('look for a duplicate among the rows of the class that declares uniqueness', async () => {
      const { db, Car, Bus } = await fleet(env, {
        vehicle: { name: validates({ uniqueness: true }) },
        bus: { route: validates({ uniqueness: true }) },
      })
      await db.query("insert into vehicles (type, name, route) values ('Car', 'c', '1')")
      await Bus.create({ name: 'b', route: '1' })
      await refuses(() => Car.create({ name: 'b' }), 'RecordInvalid', 'taken')
      await refuses(() => Bus.create({ route: '1' }), 'RecordInvalid', 'taken')
      await refuses(async () => becomes(await Car.find(1), Bus), 'RecordInvalid', /route has already been taken/i)
    })
  })

  describe('bulk writes', () => {
    it("store each row's class, and a mixed createAll each class's columns", async () => {
      const { db, Vehicle, Car, loadTaxi } = await fleet(env)
      loadTaxi()
      await Car.insertAll([{}, { type: 'Taxi' }, { type: null }])
      await Vehicle.insertAll([{ type: 'Bus' }, {}])
      expect(await storedTypes(db)).toEqual(['Car', 'Taxi', 'Car', 'Bus', null])
      await Vehicle.createAll([{ type: 'Car', doors: 2 }, { type: 'Car', doors: 4 }, { type: 'Bus', route: '9' }, {}])
      const added = (await Vehicle.order('id')).slice(5)
      expect(added.map(({ type, doors, route }) => `${type} ${doors ?? route}`)).toEqual([
        'Car 2',
        'Car 4',
        'Bus 9',
        'null undefined',
      ])
    })

    it("of a subclass reach only that subclass's rows", async () => {
      const { db, Vehicle, Car } = await fleet(env)
      await Vehicle.insertAll([{ type: 'Car' }, { type: 'Bus' }, {}])
      expect(await Car.unscoped().updateAll({ name: 'x' })).toBe(1)
      expect(await Car.unscoped().deleteAll()).toBe(1)
      expect(await storedTypes(db)).toEqual(['Bus', null])
    })

    it('change the type to any class of the hierarchy, and to no other', async () => {
      const { db, Vehicle, Car, Bus } = await fleet(env)
      await Car.insertAll([{}, {}, {}])
      await refuses(() => Car.all().updateAll({ type: 'Tram' }), 'InvalidArgument', '"Tram"')
      expect(await Car.where({ id: [1, 2] }).updateAll({ type: 'Bus' })).toBe(2)
      await Bus.where({ id: 1 }).updateAll({ type: null })
      await Vehicle.where({ id: 3 }).updateAll({ type: sql`'Bus'` })
      expect(await storedTypes(db)).toEqual([null, 'Bus', 'Bus'])
    })

    it("refuse an upsert that matches a sibling's row, and write nothing", async () => {
      const { db, Car, Bus } = await fleet(env)
      await Bus.create({ name: 'b' })
      await refuses(
        () =>
          Car.upsertAll([
            { id: 9, name: 'new' },
            { id: 1, name: 'c' },
          ]),
        'RecordNotUnique',
        'matched a row outside',
      )
      await refuses(() => Car.upsertAll([{ id: 1 }]), 'RecordNotUnique', 'matched a row outside')
      await refuses(() => Car.upsertAll([{ id: 1, type: 'Car' }]), 'RecordNotUnique', 'matched a row outside')
      expect(await rowsIn(db, 'select type, name from vehicles')).toEqual(['Bus b'])
    })

    it('leave an upserted row in its class, unless the row names another', async () => {
      const { db, Vehicle, Car, loadTaxi } = await fleet(env)
      await loadTaxi().insertAll([{}, {}, {}, {}])
      expect(await Car.upsertAll([{ id: 1, name: 'a' }, { id: 2, type: 'Car' }, { id: 5 }, { id: 3 }])).toBe(4)
      expect(await Vehicle.upsertAll([{ id: 3, name: 'c' }, { id: 4, type: 'Bus' }, { id: 6 }])).toBe(3)
      expect(await storedTypes(db)).toEqual(['Taxi', 'Car', 'Taxi', 'Bus', 'Car', null])
      expect(await Vehicle.order('id').limit(3).pluck('name')).toEqual(['a', null, 'c'])
    })

    it('keep the type in an upsert that follows one of the same shape which set it', async () => {
      const { db, Vehicle, Car } = await fleet(env)
      await Car.insertAll([{}, {}])
      await Vehicle.upsertAll([{ id: 1, type: 'Bus', name: 'a' }])
      await Vehicle.upsertAll([{ id: 2, name: 'b' }])
      expect(await storedTypes(db)).toEqual(['Bus', 'Car'])
    })
  })

  describe('becomes', () => {
    it('changes the stored type, and keeps links, notes and the columns of both classes', async () => {
      const { db, Car, Bus, Vehicle } = await fleet(env)
      const car = await Car.create({ name: 'c', doors: 5 })
      await Promise.all([car.tags.create({ name: 't' }), car.notes.create({ name: 'n' })])
      await db.query("update vehicles set route = '7'")
      car.name = 'unsaved'
      const bus = await becomes(car, Bus)
      expect([kinds([bus]), bus.name, bus.route, bus.changes]).toEqual([['Bus 1'], 'unsaved', '7', {}])
      const found = await Bus.find(1)
      expect([found.name, names(await found.tags), names(await found.notes)]).toEqual(['unsaved', ['t'], ['n']])
      await refuses(() => Car.find(1), 'RecordNotFound')
      const plain = await becomes(bus, Vehicle)
      expect(await storedTypes(db)).toEqual([null])
      expect((await becomes(plain, Car)).doors).toBe(5)
    })

    it("runs the new class's rules and hooks, and takes the values that they need", async () => {
      const { db, Car, Bus } = await fleet(env, { bus: { route: validates({ presence: true }), note: afterUpdate() } })
      const calls = []
      Bus.prototype.note = function () {
        calls.push(this.route)
      }
      const car = await Car.create()
      await refuses(() => becomes(car, Bus), 'RecordInvalid', /route/i)
      await refuses(() => becomes(car, Bus, { type: 'Car' }), 'InvalidArgument')
      await rolledBack(db, () => becomes(car, Bus, { route: 'undone' }))
      await car.update({ name: 'still a car' })
      await becomes(car, Bus, { route: '1' })
      expect([calls, await storedTypes(db)]).toEqual([['undone', '1'], ['Bus']])
    })

    it('leaves the old record unable to write, destroy or reload the row', async () => {
      const { db, Vehicle, Car, Bus, Note } = await fleet(env)
      for (const old of [await Car.create(), await Vehicle.create()]) {
        await old.notes.create({})
        await becomes(old, Bus)
        await refuses(() => old.destroy(), 'StaleObjectError', 'type is now "Bus"')
        await refuses(() => becomes(old, Car), 'StaleObjectError')
        await refuses(() => old.update({ name: 'x' }), 'StaleObjectError')
        await refuses(() => old.reload(), 'RecordNotFound', 'now a Bus')
      }
      expect([await storedTypes(db), await Note.count()]).toEqual([['Bus', 'Bus'], 2])
    })

    it('checks and raises lock_version', async () => {
      const { db, Car, Bus } = await fleet(env, { table: withVersion })
      const stale = await Car.create()
      const current = await (await Car.find(1)).update({ name: 'x' })
      await refuses(() => becomes(stale, Bus), 'StaleObjectError')
      await (await becomes(current, Bus)).update({ route: '1' })
      expect(await rowsIn(db, 'select type, lock_version from vehicles')).toEqual(['Bus 3'])
    })

    it('writes nothing for the class that the record has', async () => {
      const { db, Car } = await fleet(env)
      const car = await Car.create()
      expect((await statements(db, () => becomes(car, Car))).filter((each) => /^update/i.test(each))).toEqual([])
    })

    it('refuses what it cannot do without loss', async () => {
      const { db, Car, Bus, Garage, Tag } = await fleet(env)
      const car = await Car.create()
      await refuses(() => becomes(car, Garage), 'InvalidArgument', 'share no base')
      await refuses(() => becomes(car, 'Bus'), 'InvalidArgument', 'Pass a record and a model')
      await refuses(() => becomes(Car.build(), Bus), 'RecordNotSaved', 'no row yet')
      await refuses(() => becomes(car.assign({ doors: 2 }), Bus), 'RecordNotSaved', 'unsaved doors')
      await refuses(() => becomes(car.assign({ tags: [Tag.build()] }), Bus), 'RecordNotSaved', 'wait for a save')
      expect(await storedTypes(db)).toEqual(['Car'])
      const copy = await Car.find(1)
      await Car.all().deleteAll()
      await refuses(() => becomes(copy, Bus), 'RecordNotFound', 'row is gone')
    })
  })

  it("applies the base's scope and soft deletion to every class, beside the type", async () => {
    let tenant = 1
    const { db, Vehicle, Car, Bus } = await fleet(env, {
      table: (t) => t.integer('tenant').datetime('deleted_at'),
      columns: ['tenant', 'deletedAt'],
      options: { scope: (q) => q.where({ tenant }), softDelete: 'deletedAt' },
    })
    await Vehicle.createAll([{ type: 'Car' }, { type: 'Car' }, { type: 'Bus' }])
    await (await Vehicle.find(2)).destroy()
    await Bus.all().deleteAll()
    tenant = 2
    await Car.insertAll([{}])
    await refuses(() => Car.upsertAll([{ id: 1 }]), 'RecordNotUnique')
    tenant = 1
    const ids = (relation) => relation.order('id').pluck('id')
    expect([await ids(Car), await ids(Car.withDeleted()), await ids(Car.unscoped())]).toEqual([[1], [1, 2], [1, 4]])
    expect(kinds(await Car.all().purge())).toEqual(['Car 2'])
    expect(await storedTypes(db)).toEqual(['Car', 'Bus', 'Car'])
  })
})
