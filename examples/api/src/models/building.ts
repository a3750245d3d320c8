import { type Collection, column, hasAndBelongsToMany, Model, model, validates } from 'joinery'
import type { Person } from './person.js'

@model()
export class Building extends Model {
  @column() id!: number
  @column() @validates({ presence: true }) name!: string
  @column() floors!: number | null

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_owned' })
  owners!: Collection<Person>

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_toured' })
  tourists!: Collection<Person>
}
