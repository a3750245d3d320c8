import { BoundedCache, ConfigurationError, camelCase, type Row, type Statement } from '@joinery/database'
import { checkAssociations } from '../declarations/association.ts'
import { type Definition, undeclaredField } from '../declarations/definition.ts'
import type { RowPlugin } from '../declarations/plugin.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Model } from '../types/forward.ts'
import { Attribute } from './attribute.ts'
import { changeDetector, hydrator } from './compiled-functions.ts'
import type { SchemaView } from './schema-view.ts'
import { subclassRows } from './subclass-rows.ts'
import type { Table } from './table.ts'

/** A statement that has been compiled. */
export interface CompiledStatement {
  readonly statement: Statement
  /** For each placeholder, the position of its value among those bound. None where they are in order. */
  readonly order: readonly number[] | undefined
}

let mappings = 0

/** A model, joined with its table as one version of the catalog has it. */
export class Mapping {
  /** Stands for this mapping in the cache keys of compiled statements. */
  readonly id = ++mappings
  readonly model: Definition
  readonly view: SchemaView
  readonly table: Table
  /** In the order of the model's fields, which is also that of a row and a snapshot. */
  readonly attributes: readonly Attribute[]
  /** What a read of whole records selects: the attributes, and then the columns that only subclasses have. */
  readonly selected: readonly Attribute[]
  readonly key: readonly Attribute[]
  readonly plugins: readonly RowPlugin[]
  /** Some column needs exact integers from the driver. */
  readonly exact: boolean
  readonly statements = new BoundedCache<CompiledStatement>(400)
  /** Turns a row of `selected` into a record of the class that the row belongs to. */
  readonly hydrate: (row: Row) => Model
  /** Turns a row into a record of this very class, whatever type it stores. */
  readonly hydrateOwn: (row: Row) => Model
  readonly isChanged: (record: Model, snapshot: Row) => boolean
  readonly #byColumn: ReadonlyMap<string, Attribute>
  readonly #branch: unknown

  constructor(view: SchemaView, model: Definition) {
    checkAssociations(model)
    const table = view.table(
      model.table,
      model.name,
      '@model({ table }). If a minifier has renamed the class, name it with @model({ name })',
    )
    const fields = [...model.fields]
    for (const column of model.plugins.flatMap((plugin) => plugin.extraColumns?.(table) ?? []))
      if (!model.fieldOfColumn(column)) fields.push(undeclaredField(column, fields.length))
    this.model = model
    this.view = view
    this.table = table
    const key = this.#keyColumns()
    this.attributes = fields.map((field) => {
      const column = table.column(field.column, `${model.name}.${field.name}`, field, (info, subject) =>
        model.plugins.flatMap((plugin) => plugin.codec?.(field, info, subject) ?? []).at(0),
      )
      return new Attribute(field, column, key.includes(field.column))
    })
    this.#byColumn = new Map(this.attributes.map((attribute) => [attribute.column, attribute]))
    this.key = this.#keyAttributes(key)

    this.hydrateOwn = hydrator(this)
    this.#branch = model.inheritance?.branch
    const rows = model.inheritance && subclassRows(this, model.inheritance)
    this.selected = rows?.selected ?? this.attributes
    this.hydrate = rows?.hydrate ?? this.hydrateOwn
    this.exact = this.selected.some(({ codec }) => codec.exact)
    this.isChanged = changeDetector(this.attributes)
    this.plugins = view.assumed ? [] : model.plugins.flatMap((plugin) => plugin.forRows?.(this) ?? [])
  }

  /** False once a subclass has been loaded whose rows this mapping cannot read. */
  get isCurrent(): boolean {
    return this.#branch === this.model.inheritance?.branch
  }

  /** The mapping of a record that this one has read, which may be of a subclass. */
  of(record: Model): Mapping {
    return this.model.inheritance ? this.view.mapping(modelOf(record)) : this
  }

  attributeOfColumn(column: string): Attribute | undefined {
    return this.#byColumn.get(column)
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
