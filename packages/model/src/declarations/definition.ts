import {
  ConfigurationError,
  currentRun,
  type Database,
  didYouMean,
  type Engine,
  engineOf,
  InvalidArgument,
  isRunUsed,
  show,
  tableize,
  underscore,
} from '@joinery/database'
import type { Mapping, Model } from '../types/forward.ts'
import type { ModelClass } from '../types/models.ts'
import { Association, withoutModule } from './association.ts'
import type { ColumnOptions } from './column-options.ts'
import { type AssociationDeclaration, declarationsOf, HOOKS, type Hook, type HookName } from './declarations.ts'
import { checkAddition, Inheritance, isMinified, parentOf } from './inheritance.ts'
import type { ModelOptions, ValidationOptions } from './options.ts'
import type { DefaultScope, Plugin, PluginFactory } from './plugin.ts'
import {
  databaseOf,
  generation,
  hasOwnDatabase,
  isRecordOfAnyModel,
  lineage,
  modelOf,
  type Registration,
  registrationOf,
} from './registry.ts'

/** A column that a model reads and writes. */
export interface Field {
  /** The property, or for an undeclared field the column. */
  readonly name: string
  /** Where a record keeps the value: a symbol for a column that Joinery needs and the model does not declare. */
  readonly key: string | symbol
  readonly column: string
  readonly index: number
  readonly hidden: boolean
  readonly options: ColumnOptions
}

export const undeclaredField = (column: string, index: number): Field => ({
  name: column,
  key: Symbol.for(`joinery.${column}`),
  column,
  index,
  hidden: false,
  options: {},
})

/** All that a class's declarations say, inherited ones included. It needs no database. */
export class Definition {
  readonly Class: ModelClass
  readonly name: string
  readonly table: string
  /** The prototype of `Model`, to tell a method that the class overrides. */
  readonly base: Model
  /** What `@model()` was given for this class and its ancestors, nearest first. */
  readonly options: readonly ModelOptions<Model>[]
  /** Like `options`, but only for the classes that are on this table. */
  readonly tableOptions: readonly ModelOptions<Model>[]
  /** Set for the classes of a hierarchy with `@model({ inheritance })`. */
  readonly inheritance: Inheritance | undefined
  readonly plugins: readonly Plugin[]
  readonly defaultScopes: readonly DefaultScope[]
  /** The model has an `access` scope, so a record in hand may be one that the caller must not link. */
  readonly restrictsAccess: boolean
  readonly primaryKey: readonly string[] | undefined
  readonly fields: Field[] = []
  /** The declared fields, by property. */
  readonly columns = new Map<string, Field>()
  readonly associations = new Map<string, Association>()
  /**
   * The associations in order, and the `belongsTo` among them. These are arrays because a save goes through them often.
   */
  readonly allAssociations: Association[] = []
  readonly belongsToAssociations: Association[] = []
  /** A rule holds among the rows of `declaredOn`, which is an ancestor only under single-table inheritance. */
  readonly validations: { property: string; options: ValidationOptions; declaredOn: Definition }[] = []
  readonly hooks: Record<HookName, Hook[]>
  /** A save runs the user's code, so it needs a transaction. */
  readonly hasSaveHooks: boolean
  /** A save must go record by record: there are hooks, validations or an overridden `save`. */
  readonly hasBehavior: boolean
  /** The topmost class on the same table. */
  readonly #top: Registration
  #db: Database | undefined
  #engine: Engine | undefined
  #hasOwnDatabase = false
  #generation = -1
  /** The mapping that was used last in each database. It must not keep a tenant's database from being collected. */
  readonly #mappings = new WeakMap<Database, Mapping>()
  /** The same for the database of `use`. It outlasts a second `use`, for the records that were read before that. */
  #lastMapping: Mapping | undefined

  constructor(Class: ModelClass, registration: Registration, plugins: readonly PluginFactory[]) {
    this.Class = Class
    this.name = registration.name
    const parent = parentOf(Class, registration)
    this.table = parent?.table ?? tableOf(registration)
    const classes = lineage(Class).reverse()
    const registrations = classes.map(registrationOf)
    const baseDepth = registrations.findIndex((each) => each?.options.inheritance)
    const isOnTable = (each: Registration | undefined): boolean =>
      each !== undefined &&
      (tableOf(each) === this.table || (baseDepth >= 0 && registrations.indexOf(each) > baseDepth))
    const onTable = registrations.filter(isOnTable)
    this.#top = onTable[0] ?? registration
    this.options = lineage(Class).flatMap((each) => registrationOf(each)?.options ?? [])
    this.tableOptions = onTable.flatMap((each) => each?.options ?? []).reverse()
    const primaryKey = this.tableOptions.find((each) => each.primaryKey)?.primaryKey
    this.primaryKey = typeof primaryKey === 'string' ? [primaryKey] : primaryKey

    const columns = new Map<string, ColumnOptions>()
    const associations = new Map<string, [AssociationDeclaration, string]>()
    const hooks = new Map<string, [HookName, Hook]>()
    if (parent) this.#inherit(parent)
    const parentDepth = parent ? classes.indexOf(parent.Class) : -1
    for (const [depth, each] of classes.entries()) {
      const declaredIn = registrations.slice(depth).find(isOnTable)
      for (const declaration of declarationsOf(each)) {
        const { property } = declaration
        if (depth <= parentDepth && declaration.is !== 'hook') continue
        if (parent) checkAddition(this.name, parent, declaration)
        if (declaration.is === 'column') columns.set(property, declaration.options)
        else if (declaration.is === 'validation') this.validations.push({ ...declaration, declaredOn: this })
        else if (declaration.is === 'association')
          associations.set(property, [declaration, declaredIn?.name ?? this.name])
        // An overridden hook runs once. Private methods of one name are separate methods.
        else
          hooks.set(`${declaration.event} ${property} ${property.startsWith('#') ? depth : ''}`, [
            declaration.event,
            declaration.call,
          ])
      }
    }
    const base = classes.find((each) => Object.hasOwn(each, 'use')) as ModelClass
    this.base = base.prototype
    for (const [property, options] of columns) if (!this.columns.has(property)) this.#addColumn(property, options)
    for (const [declaration, ownerName] of associations.values()) this.#addAssociation(declaration, ownerName)
    this.inheritance = baseDepth >= 0 ? new Inheritance(this, registration, parent) : undefined

    const callsOf = (event: HookName): Hook[] =>
      [...hooks.values()].filter(([name]) => name === event).map(([, call]) => call)
    this.hooks = Object.fromEntries(HOOKS.map((event) => [event, callsOf(event)])) as Record<HookName, Hook[]>
    this.hasSaveHooks = [...hooks.values()].some(([event]) => event !== 'afterCommit' && !event.endsWith('Destroy'))
    this.hasBehavior =
      hooks.size > 0 ||
      this.validations.length > 0 ||
      Class.prototype.validate !== this.base.validate ||
      Class.prototype.save !== this.base.save

    this.plugins = plugins.flatMap((make) => make(this) ?? [])
    this.defaultScopes = this.plugins.flatMap(({ defaultScope }) => defaultScope ?? [])
    this.restrictsAccess = this.defaultScopes.some(({ kind }) => kind === 'access')
  }

  /** What a polymorphic type column holds. */
  get baseName(): string {
    const { name, options } = this.#top
    if (options.name !== undefined || !isRenamed(name, this.table, this.Class)) return name
    throw new ConfigurationError(
      `The model of "${this.table}" is called "${name}", which looks like the work of a bundler, and a polymorphic ` +
        "association stores that name. Give the model a lasting one: @model({ name: '…' }).",
    )
  }

  /** The associations that some record of this model has, which under inheritance may be of a subclass. */
  get associationsOfAnyRecord(): readonly Association[] {
    if (!this.inheritance) return this.allAssociations
    return [...new Set([...this.inheritance.branch.values()].flatMap((each) => each.allAssociations))]
  }

  /** The class, or a base class below `Model`, has called `use`. So `db.run` does not apply to it. */
  get hasOwnDatabase(): boolean {
    this.#followUse()
    return this.#hasOwnDatabase
  }

  /** The table is named with its schema, so that `db.withSchema` does not apply to it. */
  get isTableShared(): boolean {
    return this.table.includes('.')
  }

  /** The database that the model uses here, if any. */
  get db(): Database | undefined {
    return this.databaseIn(currentRun())
  }

  /** The database that the model uses inside the `run` of this one, or outside any. */
  databaseIn(run: Database | undefined): Database | undefined {
    this.#followUse()
    return run && !this.#hasOwnDatabase ? run : this.#db
  }

  /** The mapping that was used last here. Every model that has a saved record has one. */
  get lastMapping(): Mapping | undefined {
    return isRunUsed ? this.lastMappingIn(currentRun()) : this.#lastMapping
  }

  lastMappingIn(run: Database | undefined): Mapping | undefined {
    const db = this.databaseIn(run)
    return (db && this.#mappings.get(db)) ?? this.#lastMapping
  }

  setLastMapping(mapping: Mapping): void {
    const { db } = mapping.view
    this.#mappings.set(db, mapping)
    if (db === this.databaseIn(undefined)) this.#lastMapping = mapping
  }

  get engine(): Engine {
    const { db } = this
    if (db) return db === this.#db ? (this.#engine as Engine) : engineOf(db)
    throw new ConfigurationError(
      `${this.name} has no database. Call Model.use(await connect(url)) before its first query, or make the query inside db.run(…).`,
    )
  }

  /** The declared column of that name. `call` names the caller in the error. */
  field(name: unknown, call: string): Field {
    const field = this.columns.get(name as string)
    if (field) return field
    if (this.associations.has(name as string)) {
      throw new InvalidArgument(`${this.name}.${name} is an association, and ${call} takes a column. Name a column.`)
    }
    const hint = didYouMean(typeof name === 'string' ? name : '', this.columns.keys())
    throw new InvalidArgument(`${call} got ${show(name)}, which is not a column of ${this.name}.${hint}`)
  }

  association(name: unknown, call: string): Association {
    const association = this.associations.get(name as string)
    if (association) return association
    const hint = didYouMean(typeof name === 'string' ? name : '', this.associations.keys()) || ' It declares none.'
    throw new InvalidArgument(`${call} got ${show(name)}, which is not an association of ${this.name}.${hint}`)
  }

  fieldOfColumn(column: string): Field | undefined {
    return this.fields.find((field) => field.column === column)
  }

  /** The column that an option names, by itself or by its property. */
  columnNamed(name: string): string {
    return this.fieldOfColumn(name)?.column ?? this.columns.get(name)?.column ?? name
  }

  /** Whether `value` is a record of this model: of its class, a subclass on its table, or a reloaded copy. */
  owns(value: unknown): value is Model {
    if (typeof value !== 'object' || value === null) return false
    if (value.constructor === (this.Class as unknown)) return true
    if (!isRecordOfAnyModel(value)) return false
    const other = modelOf(value)
    const related = other.name === this.name || Object.prototype.isPrototypeOf.call(this.Class.prototype, value)
    return related && other.table === this.table && other.db === this.db
  }

  #followUse(): void {
    if (this.#generation === generation) return
    this.#db = databaseOf(this.Class)
    this.#engine = this.#db && engineOf(this.#db)
    this.#hasOwnDatabase = hasOwnDatabase(this.Class)
    this.#generation = generation
  }

  #inherit(parent: Definition): void {
    this.fields.push(...parent.fields)
    this.allAssociations.push(...parent.allAssociations)
    this.belongsToAssociations.push(...parent.belongsToAssociations)
    this.validations.push(...parent.validations)
    for (const [name, field] of parent.columns) this.columns.set(name, field)
    for (const [name, association] of parent.associations) this.associations.set(name, association)
  }

  #addColumn(property: string, options: ColumnOptions): void {
    const column = options.name ?? underscore(property)
    this.#checkName(property, `Give the property another name, with @column({ name: '${column}' }).`)
    const twin = this.fieldOfColumn(column)
    if (typeof twin?.key === 'symbol') {
      throw new ConfigurationError(
        `${this.name}.${property} maps "${column}", which an inherited belongsTo uses. Declare it on the class that has the association.`,
      )
    }
    if (this.associations.has(property)) throw this.#declaredTwice(property)
    if (twin) {
      throw new ConfigurationError(
        `${this.name}.${twin.name} and .${property} both map "${this.table}"."${column}". Remove one.`,
      )
    }
    const field = {
      name: property,
      key: property,
      column,
      index: this.fields.length,
      hidden: options.hidden === true,
      options,
    }
    this.fields.push(field)
    this.columns.set(property, field)
  }

  #addAssociation(declaration: AssociationDeclaration, ownerName: string): void {
    const { property, handleOf } = declaration
    this.#checkName(property, 'Give the association another name, with className.')
    if (this.columns.has(property)) throw this.#declaredTwice(property)
    const association = new Association(this, declaration, ownerName, this.associations.size)
    this.associations.set(property, association)
    this.allAssociations.push(association)
    if (association.kind === 'belongsTo') this.belongsToAssociations.push(association)
    for (const column of association.ownColumns) {
      if (!this.fieldOfColumn(column)) this.fields.push(undeclaredField(column, this.fields.length))
    }
    Object.defineProperty(this.Class.prototype, property, {
      configurable: true,
      get(this: Model) {
        return handleOf(this, association)
      },
      // Some compilers assign undefined to each declared field.
      set(value: unknown) {
        if (value !== undefined) throw association.overwritten()
      },
    })
  }

  #declaredTwice(property: string): ConfigurationError {
    return new ConfigurationError(`${this.name}.${property} is declared as a column and as an association. Remove one.`)
  }

  #checkName(property: string, remedy: string): void {
    const isMethod = lineage(this.Class).some(
      (each) => typeof Object.getOwnPropertyDescriptor((each as ModelClass).prototype, property)?.value === 'function',
    )
    if (property in this.base || property === 'then' || isMethod) {
      throw new ConfigurationError(`${this.name}.${property} would hide the model's own "${property}". ${remedy}`)
    }
  }
}

const tableOf = ({ name, options }: Registration): string => options.table ?? tableize(withoutModule(name))

/** A minifier leaves a name of a letter or two, and a bundler marks one that it has twice: `_Post`, `Post2`, `Post$1`. */
function isRenamed(name: string, table: string, Class: object): boolean {
  if (tableize(name) === table) return false
  return name.length <= (isMinified(Class) ? 3 : 2) || tableize(name.replace(/^_|\$?\d+$/g, '')) === table
}
