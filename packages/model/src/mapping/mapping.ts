import { BoundedCache, ConfigurationError, camelCase, type Row } from '@joinery/database'
import { checkAssociations } from '../associations/association.ts'
import { type Definition, hiddenField } from '../declare/definition.ts'
import type { Model } from '../model.ts'
import type { Plan } from '../sql/planner.ts'
import { Attribute } from './attribute.ts'
import { changeDetector, hydrator } from './generated.ts'
import type { SchemaView } from './schema-view.ts'
import type { Table } from './table.ts'

let mappings = 0

/** A model, joined with its table as one version of the catalog has it. */
export class Mapping {
  /** Stands for this mapping in the keys of plans. */
  readonly id = ++mappings
  readonly model: Definition
  readonly view: SchemaView
  readonly table: Table
  /** In the order of the model's fields, which is also that of a row and a snapshot. */
  readonly attributes: readonly Attribute[]
  readonly key: readonly Attribute[]
  readonly lockVersion: Attribute | undefined
  /** Some column needs exact integers from the driver. */
  readonly exact: boolean
  readonly plans = new BoundedCache<Plan>(400)
  readonly hydrate: (row: Row) => Model
  readonly isChanged: (record: Model, snapshot: Row) => boolean

  constructor(view: SchemaView, model: Definition) {
    checkAssociations(model)
    const table = view.table(model.table, model.name, '@model({ table })')
    const fields = [...model.fields]
    const locks = table.find('lock_version')?.kind === 'integer'
    if (locks && !model.fieldOfColumn('lock_version')) fields.push(hiddenField('lock_version', fields.length))
    this.model = model
    this.view = view
    this.table = table
    const key = this.#keyColumns()
    this.attributes = fields.map((field) => {
      const column = table.column(field.column, `${model.name}.${field.name}`, field.type, field.name)
      return new Attribute(field, column, key.includes(field.column))
    })
    this.key = this.#keyAttributes(key)
    this.lockVersion = locks ? this.attributeOfColumn('lock_version') : undefined
    this.exact = this.attributes.some(({ codec }) => codec.exact)
    this.hydrate = hydrator(model, this.attributes)
    this.isChanged = changeDetector(this.attributes)
  }

  attributeOfColumn(column: string): Attribute | undefined {
    return this.attributes.find((attribute) => attribute.column === column)
  }

  #keyColumns(): readonly string[] {
    const { model, table } = this
    // A view has no key in the catalog.
    const byConvention = model.fieldOfColumn('id')
      ? ['id']
      : this.view.assumed
        ? model.fields.map((field) => field.column)
        : []
    return (
      model.primaryKey?.map((name) => model.columns.get(name)?.column ?? name) ??
      (table.info.primaryKey.length > 0 ? table.info.primaryKey : byConvention)
    )
  }

  #keyAttributes(columns: readonly string[]): Attribute[] {
    const { model, table } = this
    if (columns.length === 0) {
      throw new ConfigurationError(
        `${model.name}'s table "${table.name}" has no primary key. Name the columns that tell its rows apart: @model({ primaryKey: […] }).`,
      )
    }
    return columns.map((column) => {
      const attribute = this.attributeOfColumn(column)
      if (attribute) return attribute
      table.column(column, `${model.name}'s primaryKey`)
      throw new ConfigurationError(
        `${model.name} does not declare its primary key, "${table.name}"."${column}". Add \`@column() ${camelCase(column)}\` to the class.`,
      )
    })
  }
}
