import { isDeepStrictEqual } from 'node:util'
import { ConfigurationError, camelCase, didYouMean, InvalidArgument, isPlainObject, show } from '@joinery/database'
import type { ModelClass } from '../types/models.ts'
import type { Declaration } from './declarations.ts'
import type { Definition, Field } from './definition.ts'
import { definitionOf, lineage, type Registration, registrationOf, subclassesOf } from './registry.ts'

// The classes of single-table inheritance. A subclass starts with the very fields and associations of its parent, and
// can only add to them. Whatever a query or an association of the parent knows, an index included, is therefore true of
// a record of any subclass.

const isBlank = (type: unknown): boolean => type === undefined || type === null || type === ''

/** One class's place in a hierarchy that shares a table. */
export class Inheritance {
  /** The class that has the `inheritance` option. */
  readonly base: Definition
  /** The column that holds each row's class. */
  readonly field: Field
  /** What this class's rows hold there. */
  readonly typeName: string | null
  readonly #model: Definition
  #branch: { classes: readonly ModelClass[]; byType: ReadonlyMap<string, Definition> } | undefined

  constructor(model: Definition, registration: Registration, parent: Definition | undefined) {
    this.#model = model
    this.base = parent?.inheritance?.base ?? model
    this.field = parent?.inheritance?.field ?? typeFieldOf(model, registration.options.inheritance as string)
    this.typeName = parent ? typeNameOf(this.base, registration) : null
  }

  /** This class and the loaded classes below it, by stored type. It is another map once a subclass has been loaded. */
  get branch(): ReadonlyMap<string, Definition> {
    const model = this.#model
    const classes = subclassesOf(model.Class)
    if (this.#branch?.classes === classes) return this.#branch.byType
    // Rails stores the base's name where a program asks for it, so that name is read too.
    const byType = new Map([[this.typeName ?? model.name, model]])
    for (const subclass of classes.map(definitionOf)) {
      const type = subclass.inheritance?.typeName as string
      const twin = byType.get(type)
      if (twin) throw sameType(twin, subclass, type)
      byType.set(type, subclass)
    }
    this.#branch = { classes, byType }
    return byType
  }

  /** The class in the branch that a row of this type has, if there is one. */
  classOf(type: unknown): Definition | undefined {
    if (!isBlank(type)) return this.branch.get(type as string)
    return this.typeName === null ? this.#model : undefined
  }

  /** The class of a new row that is given this type, or none. `call` names the caller in the error. */
  classNamed(type: unknown, call: string): Definition {
    const model = this.#model
    const found = isBlank(type) ? model : this.classOf(type)
    if (found) return found
    const hint = didYouMean(typeof type === 'string' ? type : '', this.branch.keys())
    throw new InvalidArgument(
      `${call} got the ${this.field.name} ${show(type)}, which is neither ${model.name} nor a loaded subclass of it.${hint}`,
      { property: this.field.name },
    )
  }

  /** The class of a new record with these attributes. `fallback` is the type where they give none. */
  classFor(attributes: unknown, call: string, fallback?: unknown): Definition {
    const given = isPlainObject(attributes) ? attributes[this.field.name] : undefined
    return this.classNamed(given === undefined ? fallback : given, call)
  }

  /** Refuses a type that a record of this class cannot hold. A new record that has none gets its own when it is saved. */
  checkOwn(type: unknown, { isNew }: { isNew: boolean }): void {
    const model = this.#model
    if ((isNew && isBlank(type)) || this.classOf(type) === model) return
    const remedy = isNew ? `Pass the ${this.field.name} to ${this.base.name}.build` : 'Use becomes(record, Class)'
    throw new InvalidArgument(
      `This ${model.name} cannot get the ${this.field.name} ${show(type)}, because a record keeps its class. ${remedy}.`,
      { property: this.field.name },
    )
  }
}

const sameType = (one: Definition, other: Definition, type: string): ConfigurationError =>
  new ConfigurationError(
    `${one.name} and ${other.name} are both stored as ${show(type)}. Give one of them another @model({ typeName }).`,
  )

function typeFieldOf(model: Definition, name: string): Field {
  const field = model.columns.get(name) ?? [...model.columns.values()].find(({ column }) => column === name)
  if (field) return field
  throw new ConfigurationError(
    `${model.name}'s inheritance names "${name}", which is not a column of it. Add \`@column() ${camelCase(name)}\` to the class.`,
  )
}

function typeNameOf(base: Definition, { name, options }: Registration): string {
  // tsx removes white space and keeps names. A minifier that shortens names has shortened the base's too.
  const shortensNames = isMinified(base.Class) && `${Reflect.get(base.Class, 'name')}`.length <= 3
  const isShortened = shortensNames && name.length <= 3 && !/^[A-Z][a-z]{2}$/.test(name)
  const isRenamed = isShortened || /^_|\$\d+$/.test(name)
  if (options.typeName !== undefined || options.name !== undefined || !isRenamed) return options.typeName ?? name
  throw new ConfigurationError(
    `A subclass is called "${name}", which looks like the work of a bundler, and its rows would store that name. Give it a lasting one: @model({ typeName: '…' }).`,
  )
}

export const isMinified = (Class: object): boolean => /^class[^{]*\S\{/.test(`${Class}`)

/** A query of the base class reaches a subclass's rows too, and would not follow these options. */
const OF_THE_BASE = ['inheritance', 'primaryKey', 'timestamps', 'scope', 'softDelete'] as const

/** The model that a class shares its table with by single-table inheritance, and extends most directly. */
export function parentOf(Class: ModelClass, { name, options }: Registration): Definition | undefined {
  const ancestors = lineage(Class).slice(1).filter(registrationOf)
  if (!ancestors.some((each) => registrationOf(each)?.options.inheritance)) {
    if (options.typeName === undefined) return undefined
    throw new ConfigurationError(
      `${name} has a typeName, which is for a subclass of a model with @model({ inheritance }). Remove it, or give the base class that option.`,
    )
  }
  const parent = definitionOf(ancestors[0])
  const base = parent.inheritance?.base.name
  if (options.table !== undefined && options.table !== parent.table) {
    throw new ConfigurationError(
      `${name} names the table "${options.table}", but a subclass of ${base} is stored in "${parent.table}". Remove its table.`,
    )
  }
  const option = OF_THE_BASE.find((each) => options[each] !== undefined)
  if (!option) return parent
  throw new ConfigurationError(
    `${name} has the option ${option}, which a query of ${base} would not apply to its rows. Move it to ${base}.`,
  )
}

/** Refuses a subclass's declaration that would give one of its parent's columns or associations another meaning. */
export function checkAddition(name: string, parent: Definition, declaration: Declaration): void {
  const { property } = declaration
  const field = parent.columns.get(property)
  const isOverride =
    declaration.is === 'association'
      ? parent.associations.has(property)
      : declaration.is === 'column' && field !== undefined && !isDeepStrictEqual(field.options, declaration.options)
  if (!isOverride) return
  throw new ConfigurationError(
    `${name}.${property} is declared on ${parent.name} already, and a query of ${parent.name} would not follow the change. Remove it from ${name}, or give it another name.`,
  )
}
