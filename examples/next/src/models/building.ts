import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'
import type { Person } from './person'

@model({ name: 'Building' })
export class Building extends Model {
  @column() id!: number
  @column() name!: string

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_owned' })
  owners!: Collection<Person>
}
