import { type Collection, column, hasAndBelongsToMany, Model, model } from 'joinery'
import type { Building } from './building'

// The name is spelled out, because `next build` renames classes.
@model({ name: 'Person' })
export class Person extends Model {
  @column() id!: number
  @column() name!: string

  @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_owned' })
  properties!: Collection<Building>
}
