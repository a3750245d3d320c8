import { belongsTo, column, Model, model, type Reference } from 'joinery'
import type { Building } from './building.js'
import type { Person } from './person.js'

/** A link between a person and a building that carries data, and so is a model of its own. */
@model()
export class Visit extends Model {
  @column() id!: number
  @column() personId!: number
  @column() buildingId!: number
  @column() count!: number
  @column() lastVisitedOn!: string | null

  @belongsTo() person!: Reference<Person>
  @belongsTo() building!: Reference<Building>
}
