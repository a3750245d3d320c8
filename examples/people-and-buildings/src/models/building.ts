import { type Collection, column, hasAndBelongsToMany, hasMany, Model, model } from 'joinery'
import type { Person } from './person.js'
import type { Visit } from './visit.js'

@model()
export class Building extends Model {
  @column() id!: number
  @column() name!: string

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_owned' })
  owners!: Collection<Person>

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_visited' })
  visitors!: Collection<Person>

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_toured' })
  tourists!: Collection<Person>

  @hasMany({ dependent: 'destroy' })
  visits!: Collection<Visit>

  @hasMany({ through: 'visits', source: 'person' })
  regulars!: Collection<Person>
}
