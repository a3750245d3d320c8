import { BoundedCache, ConfigurationError, camelCase, type Row, type Statement } from '@joinery/database'
import { checkAssociations } from '../declarations/association.ts'
import { type Definition, undeclaredField } from '../declarations/definition.ts'
import type { Model } from '../types/forward.ts'
import { Attribute } from './attribute.ts'
import { changeDetector, hydrator } from './compiled-functions.ts'
import type { SchemaView } from './schema-view.ts'
import type { Column, Table } from './table.ts'

/** A statement that has been compiled. */
export interface CompiledStatement {
  readonly statement: Statement
  /** For each placeholder, the position of its value among those bound. None where they are in order. */
  readonly order: readonly number[] | undefined
}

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
  readonly createdAt: Column | undefined
  readonly updatedAt: Column | undefined
  /** Some column needs exact integers from the driver. */
  readonly exact: boolean
  readonly statements = new BoundedCache<CompiledStatement>(400)
  readonly hydrate: (row: Row) => Model
  readonly isChanged: (record: Model, snapshot: Row) => boolean
  readonly #byColumn: ReadonlyMap<string, Attribute>

  constructor(view: SchemaView, model: Definition) {
    checkAssociations(model)
    const table = view.table(
      model.table,
      model.name,
      '@model({ table }). If a minifier has renamed the class, name it with @model({ name })',
    )
    const fields = [...model.fields]
    const locks = table.find('lock_version')?.kind === 'integer'
    if (locks && !model.fieldOfColumn('lock_version')) fields.push(undeclaredField('lock_version', fields.length))
    this.model = model
    this.view = view
    this.table = table
    const key = this.#keyColumns()
    this.attributes = fields.map((field) => {
      const column = table.column(field.column, `${model.name}.${field.name}`, field)
      return new Attribute(field, column, key.includes(field.column))
    })
    this.#byColumn = new Map(this.attributes.map((attribute) => [attribute.column, attribute]))
    this.key = this.#keyAttributes(key)
    this.lockVersion = locks ? this.attributeOfColumn('lock_version') : undefined
    this.createdAt = this.#timestamp('created')
    this.updatedAt = this.#timestamp('updated')
    this.#checkRemovalMark()
    this.exact = this.attributes.some(({ codec }) => codec.exact)
    this.hydrate = hydrator(model, this.attributes, table.info)
    this.isChanged = changeDetector(this.attributes)
  }

  attributeOfColumn(column: string): Attribute | undefined {
    return this.#byColumn.get(column)
  }

  #checkRemovalMark(): void {
    const { name, softDeleteColumn } = this.model
    const info = softDeleteColumn && this.attributes[softDeleteColumn.index].info
    if (!info || this.view.assumed || (info.kind === 'datetime' && info.nullable)) return
    throw new ConfigurationError(
      `${name}'s softDelete needs a datetime column that allows NULL, and "${info.name}" is not one. Change the column.`,
    )
  }

  #timestamp(which: 'created' | 'updated'): Column | undefined {
    const { model, table } = this
    const name = model.timestamps === false ? false : model.timestamps?.[which]
    if (name === false || this.view.assumed) return undefined
    if (name === undefined) return table.timestamp(`${which}_at`)
    const { info } = table.column(model.columnNamed(name), `${model.name}'s timestamps`)
    const column = table.timestamp(info.name)
    if (column) return column
    throw new ConfigurationError(
      `${model.name}'s timestamps name "${table.name}"."${info.name}", which is of type ${info.sqlType}. Name a datetime column that can be written.`,
    )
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
