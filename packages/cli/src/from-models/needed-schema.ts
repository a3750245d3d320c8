// What the models' declarations ask of a schema. It takes neither a database nor the compiler.
import { ConfigurationError } from '@joinery/database'
import { type Association, checkAssociations, type Definition } from '@joinery/model'
import { ownFields } from '../models/subclasses.ts'

/** A property with `@column`, and the class that declares it. */
export interface Property {
  readonly model: Definition
  readonly field: Definition['fields'][number]
}

/** The model that a foreign key column leads to. `key` is the column there, unless that is the primary key. */
export interface Target {
  readonly association: Association
  readonly model: Definition
  readonly key: string | undefined
}

export interface NeededColumn {
  readonly table: string
  readonly name: string
  /** The first property or association that needs it, such as `Person.age`. */
  readonly label: string
  readonly properties: Property[]
  readonly targets: Target[]
  /** Set if Joinery itself gives the column its values. */
  role?: 'counter' | 'version' | 'timestamp' | 'deletedAt' | 'position' | 'typeName'
  /** Set for the key of a polymorphic reference, to the column that holds the class's name. */
  typeColumn?: string
  /** A `belongsTo` over this column, if there is one. */
  belongsTo?: Association
  /** Some row of the table's top class has the column, and not only the rows of its subclasses. */
  isOnBase: boolean
  /** An association names it as its `primaryKey`, so it must be unique. */
  isReferenced?: boolean
}

export interface NeededTable {
  readonly name: string
  /** The classes on the table. A plain join table has none. */
  readonly models: Definition[]
  readonly columns: Map<string, NeededColumn>
  /** The `hasAndBelongsToMany` associations that keep their links here. */
  readonly joins: Association[]
}

export const propertyLabel = ({ model, field }: Property): string => `${model.name}.${field.name}`

const isSubclass = (model: Definition): boolean => (model.inheritance?.base ?? model) !== model

/** The columns that a model takes for its primary key, if no table tells otherwise. */
export const declaredKey = (model: Definition): string[] =>
  model.primaryKey?.map((name) => model.columnNamed(name)) ?? ['id']

export class NeededSchema {
  readonly tables = new Map<string, NeededTable>()
  readonly #models: readonly Definition[]
  readonly #isHere: (model: Definition) => boolean

  /** `isHere` tells whether a model that an association leads to is in the same database as these. */
  constructor(models: readonly Definition[], isHere: (model: Definition) => boolean) {
    this.#models = models
    this.#isHere = isHere
    const basesFirst = models.toSorted((one, other) => Number(isSubclass(one)) - Number(isSubclass(other)))
    for (const model of basesFirst) this.#addProperties(model)
    for (const model of models) {
      checkAssociations(model)
      for (const association of model.allAssociations)
        if (association.owner === model && !association.options.through) this.#addAssociation(association)
    }
  }

  #table(name: string): NeededTable {
    const table = this.tables.get(name) ?? { name, models: [], columns: new Map(), joins: [] }
    this.tables.set(name, table)
    return table
  }

  /** `on` is the model whose rows need the column, or the name of a join table. */
  #column(on: Definition | string, name: string, label: string): NeededColumn {
    const { columns, name: table } = this.#table(typeof on === 'string' ? on : on.table)
    const column = columns.get(name) ?? { table, name, label, properties: [], targets: [], isOnBase: false }
    columns.set(name, column)
    column.isOnBase ||= typeof on === 'string' || !isSubclass(on)
    return column
  }

  #addProperties(model: Definition): void {
    this.#table(model.table).models.push(model)
    const softDelete = model.options.find((each) => each.softDelete)?.softDelete
    for (const field of ownFields(model)) {
      const association = model.belongsToAssociations.find((each) => each.ownColumns.includes(field.column))
      const isDeclared = typeof field.key === 'string'
      const column = this.#column(
        model,
        field.column,
        isDeclared ? propertyLabel({ model, field }) : `${association?.label}`,
      )
      if (isDeclared) column.properties.push({ model, field })
      if (field.column === 'lock_version') column.role = 'version'
      if (softDelete && field.column === model.columnNamed(softDelete)) column.role = 'deletedAt'
    }
    if (isSubclass(model)) return
    for (const which of ['created', 'updated'] as const) {
      const name = timestampOf(model, which)
      // The usual two are kept up where they exist, so a model needs them only if it declares or names them.
      if (name && (name !== `${which}_at` || model.fieldOfColumn(name)))
        this.#column(model, name, `${model.name}'s timestamps`).role = 'timestamp'
    }
  }

  #addAssociation(association: Association): void {
    const { kind, owner, options } = association
    if (kind === 'hasAndBelongsToMany') this.#addJoin(association)
    else if (kind === 'belongsTo') this.#addBelongsTo(association)
    else if (this.#isHere(association.target))
      this.#point(this.#foreignKey(association.target, association), association, owner, options.primaryKey)
  }

  #foreignKey(holder: Definition, { label, keyColumn, typeColumn }: Association): NeededColumn {
    if (typeColumn) this.#column(holder, typeColumn, label).role = 'typeName'
    const column = this.#column(holder, keyColumn, label)
    if (typeColumn) column.typeColumn = typeColumn
    return column
  }

  #addBelongsTo(association: Association): void {
    const { owner, label, typeColumn, options } = association
    const column = this.#foreignKey(owner, association)
    column.belongsTo = association
    if (typeColumn) this.#column(owner, typeColumn, label).belongsTo = association
    else this.#point(column, association, association.target, options.primaryKey)
    for (const parent of typeColumn ? this.#models : [association.target]) this.#count(parent, options.counterCache)
    if (!options.touch || typeColumn || !this.#isHere(association.target)) return
    const parent = association.target
    const updated = timestampOf(parent, 'updated')
    // A parent that passes the touch on upwards can do without a time of its own.
    if (updated && !parent.belongsToAssociations.some((each) => each.options.touch))
      this.#column(parent, updated, `The touch of ${label}`).role = 'timestamp'
  }

  #addJoin(association: Association): void {
    const { owner, target, label, joinTable, keyColumn, memberColumn, options } = association
    if (keyColumn === memberColumn) {
      throw new ConfigurationError(
        `${label} would keep both of its ends in the column "${keyColumn}". Name the two columns with foreignKey and associationForeignKey.`,
      )
    }
    this.#table(joinTable).joins.push(association)
    this.#point(this.#column(joinTable, keyColumn, label), association, owner, options.primaryKey)
    this.#point(this.#column(joinTable, memberColumn, label), association, target, options.associationPrimaryKey)
    if (options.position) this.#column(joinTable, options.position, label).role = 'position'
    this.#count(owner, options.counterCache)
  }

  #point(column: NeededColumn, association: Association, model: Definition, named: string | undefined): void {
    const key = named && model.columnNamed(named)
    column.targets.push({ association, model, key })
    const table = this.#isHere(model) ? this.#table(model.table) : undefined
    const referenced = key && table?.columns.get(key)
    if (referenced) referenced.isReferenced = true
  }

  #count(model: Definition, property: string | undefined): void {
    const field = property && model.columns.get(property)
    const column = field && this.tables.get(model.table)?.columns.get(field.column)
    if (column) column.role = 'counter'
  }
}

function timestampOf(model: Definition, which: 'created' | 'updated'): string | undefined {
  const options = model.tableOptions.find((each) => each.timestamps !== undefined)?.timestamps
  const name = options === false ? false : options?.[which]
  return name === false ? undefined : model.columnNamed(name ?? `${which}_at`)
}
