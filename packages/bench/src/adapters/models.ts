import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'

// The timestamps keep their columns' names, so that one check fits every contender's records.

@model()
export class Person extends Model {
  @column() id!: number
  @column() name!: string
  @column() email!: string
  @column() age!: number
  @column() created_at!: Date
  @column() updated_at!: Date

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_owned' })
  properties!: Collection<Building>
  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_visited' })
  locations!: Collection<Building>
}

@model()
export class Building extends Model {
  @column() id!: number
  @column() name!: string
  @column() floors!: number
  @column() created_at!: Date
  @column() updated_at!: Date

  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_owned' })
  owners!: Collection<Person>
  @hasAndBelongsToMany({ className: 'Person', joinTable: 'person_building_visited' })
  visitors!: Collection<Person>
}
