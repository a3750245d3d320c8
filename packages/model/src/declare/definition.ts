import {
  ConfigurationError,
  type Database,
  didYouMean,
  type Engine,
  engineOf,
  InvalidArgument,
  show,
  tableize,
  underscore,
} from '@joinery/database'
import { Association } from '../associations/association.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import type { ModelClass } from '../types.ts'
import { type AssociationDeclaration, declarationsOf, HOOKS, type Hook, type HookName } from './declarations.ts'
import type { ColumnOptions, ValidationOptions } from './options.ts'
import { databaseOf, generation, lineage, type Registration, registrationOf } from './registry.ts'

/** A column that a model reads and writes. */
export interface Field {
  /** The property, or for a hidden field the column. */
  readonly name: string
  /** Where a record keeps the value: a symbol for a column that Joinery needs and the model does not declare. */
  readonly key: string | symbol
  readonly column: string
  readonly index: number
  readonly type: ColumnOptions['type']
}

export const hiddenField = (column: string, index: number): Field => ({
  name: column,
  key: Symbol.for(`joinery.${column}`),
  column,
  index,
  type: undefined,
})

/** All that a class's declarations say, inherited ones included. It needs no database. */
export class Definition {
  readonly Class: ModelClass
  readonly name: string
  readonly table: string
  /** What a polymorphic type column holds: the name of the topmost class on the same table. */
  readonly baseName: string
  readonly primaryKey: readonly string[] | undefined
  readonly fields: Field[] = []
  /** The declared fields, by property. */
  readonly columns = new Map<string, Field>()
  readonly associations = new Map<string, Association>()
  readonly validations: { property: string; options: ValidationOptions }[] = []
  readonly hooks: Record<HookName, Hook[]>
  /** A save runs the user's code, so it needs a transaction. */
  readonly hasSaveHooks: boolean
  /** Saving is more than one statement's work: there are hooks or validations. */
  readonly hasBehavior: boolean
  /** The mapping that was used last. Every model that has a saved record has one. */
  lastMapping: Mapping | undefined
  #db: Database | undefined
  #engine: Engine | undefined
  #generation = -1

  constructor(Class: ModelClass, registration: Registration) {
    this.Class = Class
    this.name = registration.name
    this.table = tableOf(registration)
    const classes = lineage(Class).reverse()
    const onTable = classes.map(registrationOf).filter((each) => each && tableOf(each) === this.table)
    this.baseName = onTable[0]?.name ?? this.name
    const primaryKey = onTable.findLast((each) => each?.primaryKey)?.primaryKey
    this.primaryKey = typeof primaryKey === 'string' ? [primaryKey] : primaryKey

    const columns = new Map<string, ColumnOptions>()
    const associations = new Map<string, [AssociationDeclaration, string]>()
    const hooks = new Map<string, [HookName, Hook]>()
    for (const [depth, each] of classes.entries()) {
      const declaredIn = classes
        .slice(depth)
        .map(registrationOf)
        .find((one) => one && tableOf(one) === this.table)
      for (const declaration of declarationsOf(each)) {
        const { property } = declaration
        if (declaration.is === 'column') columns.set(property, declaration.options)
        else if (declaration.is === 'validation') this.validations.push(declaration)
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
    for (const [property, options] of columns) this.#addColumn(property, options, base)
    for (const [declaration, ownerName] of associations.values()) this.#addAssociation(declaration, ownerName, base)

    const callsOf = (event: HookName): Hook[] =>
      [...hooks.values()].filter(([name]) => name === event).map(([, call]) => call)
    this.hooks = Object.fromEntries(HOOKS.map((event) => [event, callsOf(event)])) as Record<HookName, Hook[]>
    this.hasSaveHooks = [...hooks.values()].some(([event]) => event !== 'afterCommit' && !event.endsWith('Destroy'))
    this.hasBehavior =
      hooks.size > 0 || this.validations.length > 0 || Class.prototype.validate !== base.prototype.validate
  }

  /** The database that `use` has set, if any. */
  get db(): Database | undefined {
    if (this.#generation !== generation) {
      this.#db = databaseOf(this.Class)
      this.#engine = this.#db && engineOf(this.#db)
      this.#generation = generation
    }
    return this.#db
  }

  get engine(): Engine {
    if (this.db && this.#engine) return this.#engine
    throw new ConfigurationError(
      `${this.name} has no database. Call Model.use(await connect(url)) before its first query.`,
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

  /** Whether `value` is a record of this model: of its class, a subclass on its table, or a reloaded copy. */
  owns(value: unknown): value is Model {
    if (typeof value !== 'object' || value === null) return false
    if (value.constructor === (this.Class as unknown)) return true
    if (typeof value.constructor !== 'function' || !registrationOf(value.constructor)) return false
    const other = definitionOf(value.constructor)
    const related = other.name === this.name || Object.prototype.isPrototypeOf.call(this.Class.prototype, value)
    return related && other.table === this.table && other.db === this.db
  }

  #addColumn(property: string, options: ColumnOptions, base: ModelClass): void {
    const column = options.name ?? underscore(property)
    this.#checkName(property, base, `Give the property another name, with @column({ name: '${column}' }).`)
    const twin = this.fieldOfColumn(column)
    if (twin) {
      throw new ConfigurationError(
        `${this.name}.${twin.name} and .${property} both map "${this.table}"."${column}". Remove one.`,
      )
    }
    const field = { name: property, key: property, column, index: this.fields.length, type: options.type }
    this.fields.push(field)
    this.columns.set(property, field)
  }

  #addAssociation(declaration: AssociationDeclaration, ownerName: string, base: ModelClass): void {
    const { property, Handle } = declaration
    this.#checkName(property, base, 'Give the association another name, with className.')
    if (this.columns.has(property)) {
      throw new ConfigurationError(
        `${this.name}.${property} is declared as a column and as an association. Remove one.`,
      )
    }
    const association = new Association(this, declaration, ownerName, this.associations.size)
    this.associations.set(property, association)
    for (const column of association.ownColumns) {
      if (!this.fieldOfColumn(column)) this.fields.push(hiddenField(column, this.fields.length))
    }
    Object.defineProperty(this.Class.prototype, property, {
      configurable: true,
      get(this: Model) {
        return new Handle(this, association)
      },
      // Some compilers assign undefined to each declared field.
      set(value: unknown) {
        if (value !== undefined) throw association.overwritten()
      },
    })
  }

  #checkName(property: string, base: ModelClass, remedy: string): void {
    const isMethod = lineage(this.Class).some(
      (each) => typeof Object.getOwnPropertyDescriptor((each as ModelClass).prototype, property)?.value === 'function',
    )
    if (property in base.prototype || property === 'then' || isMethod) {
      throw new ConfigurationError(`${this.name}.${property} would hide the model's own "${property}". ${remedy}`)
    }
  }
}

const tableOf = ({ table, name }: Registration): string => table ?? tableize(name)
const definitions = new WeakMap<object, Definition>()

export function definitionOf(Class: object): Definition {
  let definition = definitions.get(Class)
  if (definition) return definition
  const registration = registrationOf(Class)
  if (!registration) {
    const name = Reflect.get(Class, 'name')
    throw new ConfigurationError(
      `${name} has no table, because it lacks @model(). Put @model() above \`class ${name}\`.`,
    )
  }
  definition = new Definition(Class as ModelClass, registration)
  definitions.set(Class, definition)
  return definition
}

export const modelOf = (record: Model): Definition => definitionOf(record.constructor)
