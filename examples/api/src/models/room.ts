import { belongsTo, column, Model, model, type Reference, validates } from 'joinery'
import type { Building } from './building.js'

@model()
export class Room extends Model {
  @column() id!: number
  @column() @validates({ presence: true }) name!: string
  @column() seats!: number | null

  @belongsTo({ counterCache: 'roomsCount' })
  building!: Reference<Building>

  override validate(): void {
    if ((this.seats ?? 0) < 0) this.errors.add('seats', "can't be negative", { code: 'negative' })
  }
}
