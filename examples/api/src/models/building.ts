import { type Collection, column, hasAndBelongsToMany, hasMany, Model, model, validates } from 'joinery'
import type { Person } from './person.js'
import { Room } from './room.js'

@model()
export class Building extends Model {
  @column() id!: number
  @column() @validates({ presence: true }) name!: string
  @column() floors!: number | null
  @column() roomsCount!: number

  @hasMany({ className: () => Room, dependent: 'deleteAll' })
  rooms!: Collection<Room>

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_owned' })
  owners!: Collection<Person>

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_toured' })
  tourists!: Collection<Person>
}
