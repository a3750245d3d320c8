import { type Collection, column, hasAndBelongsToMany, hasMany, Model, model } from 'joinery'
import type { Building } from './building.js'
import type { Visit } from './visit.js'

@model()
export class Person extends Model {
  @column() id!: number
  @column() name!: string

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_owned' })
  properties!: Collection<Building>

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_visited' })
  locations!: Collection<Building>

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_toured', position: 'position' })
  tour!: Collection<Building>

  @hasMany({ dependent: 'destroy' })
  visits!: Collection<Visit>

  @hasMany({ through: 'visits', source: 'building' })
  haunts!: Collection<Building>
}
