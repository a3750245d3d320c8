// Models with inheritance, a counter, a type of their own and a recursive association, and their tables.
import { migration } from './support.ts'

export const FLEET_MODELS = `import { belongsTo, column, defineType, hasMany, Model, model } from 'joinery'
  class Money { cents = 0 }
  const money = defineType({ read: (cents) => Object.assign(new Money(), { cents }), write: ({ cents }) => cents })

  @model() export class Depot extends Model {
    @column() id!: number
    @column() vehiclesCount!: number
    @column() parentId!: number | null
    @hasMany({ className: 'Depot', foreignKey: 'parent_id' }) children
    @hasMany({ through: 'children', recursive: true }) descendants
    @hasMany() cars
  }
  @model({ inheritance: 'type', softDelete: 'deletedAt' }) export class Vehicle extends Model {
    @column() id!: number
    @column() type!: string | null
    @column() deletedAt!: Date | null
    @column({ normalize: (plate) => plate.toUpperCase() }) plate!: string | null
    @column({ type: money }) price!: Money | null
    @belongsTo({ counterCache: 'vehiclesCount' }) depot
  }
  @model() export class Car extends Vehicle { @column() doors!: number }
  @model({ typeName: 'cab' }) export class Taxi extends Car { @belongsTo({ className: 'Depot' }) stand }`

export const FLEET_TABLES = migration(`change(m) {
  m.createTable('depots', (t) => {
    t.integer('vehicles_count', { null: false, default: 0 })
    t.references('parent')
  })
  m.createTable('vehicles', (t) => {
    t.string('type')
    t.string('plate')
    t.integer('price')
    t.integer('doors')
    t.references('depot')
    t.references('stand')
    t.datetime('deleted_at')
  })
}`)
