import { becomes, belongsTo, type Collection, column, hasAndBelongsToMany, Model, model, type Reference } from 'joinery'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void }

@model({ inheritance: 'type' })
class Vehicle extends Model {
  @column() id!: number
  @column() type!: string | null
  @belongsTo() garage!: Reference<Garage>
}

@model()
class Car extends Vehicle {
  @column() doors!: number | null
}

@model({ typeName: 'Omnibus' })
class Bus extends Vehicle {
  @column() route!: string | null
}

@model()
class Garage extends Model {
  @column() id!: number
  @hasAndBelongsToMany() vehicles!: Collection<Vehicle>
  @hasAndBelongsToMany({ associationForeignKey: 'vehicle_id' }) cars!: Collection<Car>
}

export async function inheritance(garage: Garage, car: Car, bus: Bus) {
  typeOf(await Car.find(1)).is<Car>()
  typeOf(await Car.pluck('doors')).is<(number | null)[]>()
  typeOf(await Vehicle.create({ type: 'Omnibus' })).is<Vehicle>()
  const vehicle = await Vehicle.find(1)
  if (vehicle instanceof Bus) typeOf(vehicle.route).is<string | null>()
  await garage.vehicles.push([car, bus])
  await Bus.where({ garage }).preload('garage')
  // @ts-expect-error A bus is no car.
  await garage.cars.push(bus)
  // @ts-expect-error Only cars have doors.
  Vehicle.where({ doors: 2 })

  typeOf(await becomes(car, Bus)).is<Bus>()
  typeOf(await becomes(car, Bus, { route: '42', garage })).is<Bus>()
  // @ts-expect-error The attributes are those of the new class.
  await becomes(car, Bus, { doors: 2 })
  // @ts-expect-error It takes the class, not its name.
  await becomes(car, 'Bus')
}

// @ts-expect-error The option names a property.
model({ inheritance: true })
