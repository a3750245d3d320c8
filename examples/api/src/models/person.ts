import { type Collection, column, hasAndBelongsToMany, Model, model, validates } from 'joinery'
import type { Building } from './building.js'

@model()
export class Person extends Model {
  @column() id!: number
  @column() @validates({ presence: true }) name!: string
  @column() @validates({ uniqueness: true }) email!: string | null
  @column() age!: number | null

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_owned' })
  properties!: Collection<Building>

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_toured', position: 'position' })
  tour!: Collection<Building>

  override validate(): void {
    if ((this.age ?? 0) < 0) this.errors.add('age', "can't be negative")
  }
}
