// Compiled by types.test.ts, and never run.
import {
  belongsTo,
  type Collection,
  column,
  gt,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  Model,
  model,
  type Preloaded,
  type Reference,
  type Relation,
} from 'joinery'
import { expectTypeOf } from 'vitest'

@model()
class Person extends Model {
  @column() id!: number
  @column() name!: string
  @hasAndBelongsToMany({ className: 'Building', joinTable: 'owned' }) properties!: Collection<Building>
  @hasAndBelongsToMany({
    className: 'Building',
    scope: (q) =>
      q
        .where({ floors: gt(9) })
        .order('name')
        .preload('owners'),
  })
  towers!: Collection<Building>
  @hasAndBelongsToMany({ className: () => Building, scope: (q) => q.order('floors') }) sorted!: Collection<Building>
  @hasMany({ scope: (q: Relation<Visit>) => q.order('count') }) visits!: Collection<Visit>
  @hasOne({ className: 'Visit' }) visit!: Reference<Visit>

  async buy(building: Building) {
    await this.properties.push(building)
    return this.properties.pluck('floors')
  }
}

@model()
class Building extends Model {
  @column() id!: number
  @column() name!: string
  @column() floors!: number | null
  @hasAndBelongsToMany({ className: () => Person, joinTable: 'owned' }) owners!: Collection<Person>
  // @ts-expect-error a scope knows the columns of a class that is given as a function
  @hasMany({ className: () => Visit, scope: (q) => q.order('cuont') }) visits!: Collection<Visit>
}

@model()
class Visit extends Model {
  @column() id!: number
  @column() count!: number
  @belongsTo() person!: Reference<Person>
  @belongsTo() building!: Reference<Building>
  @belongsTo({ polymorphic: true }) reason!: Reference<Person | Building>
}

declare const nate: Person
declare const home: Building
declare const visit: Visit

await nate.properties.push(home, [home])
await nate.properties.add(home, 1, ['2'])
await nate.properties.replace([home, '', 3])
await Person.create({ name: 'Li', properties: [home, 2], visit })
await visit.update({ person: nate, reason: home })
await Visit.where({ person: nate })
expectTypeOf(await nate.properties).toEqualTypeOf<Building[]>()
expectTypeOf(await nate.properties.first()).toEqualTypeOf<Building | null>()
expectTypeOf(await home.owners.pluck('name')).toEqualTypeOf<string[]>()
expectTypeOf(await nate.properties.pluck('id', 'floors')).toEqualTypeOf<[number, number | null][]>()
expectTypeOf(nate.properties.build({ floors: 2 })).toEqualTypeOf<Building>()
expectTypeOf(await visit.person).toEqualTypeOf<Person | null>()

// @ts-expect-error the wrong class
await nate.properties.push(nate)
// @ts-expect-error the wrong class, though it has every column of the right one
await home.owners.push(home)
// @ts-expect-error push takes records, not ids
await nate.properties.push(1)
// @ts-expect-error the wrong class
await visit.person.set(home)
// @ts-expect-error the wrong class
await Person.create({ properties: [visit] })
// @ts-expect-error a misspelled association
Person.preload('propertys')
// @ts-expect-error a column is no association
Person.whereHas('name')
// @ts-expect-error an association is no column
Person.pluck('properties')
// @ts-expect-error a collection cannot be compared
Person.where({ properties: [home] })
// @ts-expect-error the callback is over buildings
Person.whereHas('properties', (q) => q.where({ count: 1 }))
// @ts-expect-error no preload
nate.properties.records
// @ts-expect-error no preload
visit.person.record

const flat = await Person.preload('properties', 'visit').order('name').find(1)
expectTypeOf(flat.properties.records).toEqualTypeOf<Building[]>()
expectTypeOf(flat.visit.record).toEqualTypeOf<Visit | null>()
// @ts-expect-error not preloaded
flat.visits.records
// @ts-expect-error not preloaded at this depth
flat.properties.records[0].owners.records

const [deep] = await Person.preload('visits', (visits) =>
  visits
    .limit(3)
    .preload('building', (buildings) => buildings.preload('owners', (owners) => owners.preload('properties'))),
).preload('towers')
expectTypeOf(deep.visits.records[0].building.record?.owners.records[0].properties.records[0].floors).toEqualTypeOf<
  number | null | undefined
>()
expectTypeOf(deep.towers.records).toEqualTypeOf<Building[]>()
// @ts-expect-error not preloaded at this depth
deep.visits.records[0].person.record
// @ts-expect-error a misspelled association, further down
Person.preload('visits', (q) => q.preload('biulding'))

const count = (person: Person & Preloaded<Person, 'properties'>) => person.properties.records.length
count(flat)
await home.owners.push(flat, deep)
await flat.update({ name: 'Nate', properties: [home] })
// @ts-expect-error no preload
count(nate)
