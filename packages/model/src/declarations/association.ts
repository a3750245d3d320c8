import {
  AssociationTypeMismatch,
  ConfigurationError,
  didYouMean,
  InvalidArgument,
  joinTableName,
  pascalCase,
  pluralize,
  show,
  singularize,
  underscore,
} from '@joinery/database'
import type { Model } from '../types/forward.ts'
import type { AssociationDeclaration, AssociationKind } from './declarations.ts'
import type { Definition, Field } from './definition.ts'
import type { AssociationOptions } from './options.ts'
import { classNamed, databaseOf, definitionOf, generation, isRecordOfAnyModel, registeredNames } from './registry.ts'

export const withoutModule = (name: string): string => name.replace(/^.*::/, '')

/** A declared association, with Rails' defaults filled in. It needs no database; its `Path` does. */
export class Association {
  readonly owner: Definition
  readonly name: string
  /** `Person.properties`, for errors. */
  readonly label: string
  readonly kind: AssociationKind
  readonly options: AssociationOptions
  readonly index: number
  readonly Handle: AssociationDeclaration['Handle']
  readonly scope: AssociationDeclaration['scope']
  readonly isCollection: boolean
  /** A plain `hasMany` or `hasOne`: the link is a column of the member. */
  readonly foreignKeyOnTarget: boolean
  /** Destroying the owner has work to do here. */
  readonly hasDependents: boolean
  /** The column that holds the owner's key; for a `belongsTo`, the owner's column that holds the target's. */
  readonly keyColumn: string
  /** The column beside `keyColumn` that holds a class's name, where the association is polymorphic. */
  readonly typeColumn: string | undefined
  /** The link's column, or its property, that the members are read in the order of. */
  readonly linkOrder: string | undefined
  #foreignKey: Field | undefined
  #target: Definition | undefined
  #generation = -1
  #resolving = false
  #inverse: { target: Definition; found: Association | undefined } | undefined
  #throughAssociations: { generation: number; through: Association; source: Association } | undefined

  /** `ownerName` is the name of the class that default keys are named for. */
  constructor(
    owner: Definition,
    { property, kind, options, scope, Handle }: AssociationDeclaration,
    ownerName: string,
    index: number,
  ) {
    this.owner = owner
    this.name = property
    this.label = `${owner.name}.${property}`
    this.kind = kind
    this.options = options
    this.index = index
    this.Handle = Handle
    this.scope = scope
    this.isCollection = kind === 'hasMany' || kind === 'hasAndBelongsToMany'
    this.foreignKeyOnTarget = (kind === 'hasMany' || kind === 'hasOne') && !options.through
    this.hasDependents = kind === 'hasAndBelongsToMany' || options.dependent !== undefined
    this.linkOrder = options.position
    const stem = underscore(kind === 'belongsTo' ? property : (options.as ?? withoutModule(ownerName)))
    this.keyColumn = options.foreignKey ?? `${stem}_id`
    this.typeColumn = options.polymorphic || options.as ? `${stem}_type` : undefined
  }

  /** The columns of the owner's table that the association needs. */
  get ownColumns(): string[] {
    if (this.kind !== 'belongsTo') return []
    return this.typeColumn ? [this.keyColumn, this.typeColumn] : [this.keyColumn]
  }

  /** Set for a `belongsTo` only. */
  get foreignKey(): Field | undefined {
    if (this.kind === 'belongsTo') this.#foreignKey ??= this.owner.fieldOfColumn(this.keyColumn)
    return this.#foreignKey
  }

  /** Set for a polymorphic `belongsTo` only. */
  get foreignType(): Field | undefined {
    return this.kind === 'belongsTo' && this.typeColumn ? this.owner.fieldOfColumn(this.typeColumn) : undefined
  }

  get joinTable(): string {
    return this.options.joinTable ?? joinTableName(this.owner.table, this.target.table)
  }

  /** The join table's column that holds the member's key. */
  get memberColumn(): string {
    const { associationForeignKey, className } = this.options
    return (
      associationForeignKey ??
      `${className ? underscore(withoutModule(this.target.name)) : singularize(underscore(this.name))}_id`
    )
  }

  /** The table that holds the links, and its column for the owner. */
  get ownerLinkColumn(): string {
    const first = this.throughAssociations?.through
    if (first) return first.ownerLinkColumn
    return JSON.stringify([this.kind === 'hasAndBelongsToMany' ? this.joinTable : this.target.table, this.keyColumn])
  }

  /** The table that holds the links, and its column for the member, where a link is a row between the two. */
  get memberLinkColumn(): string | undefined {
    const { throughAssociations } = this
    if (throughAssociations)
      return throughAssociations.source.kind === 'belongsTo'
        ? JSON.stringify([throughAssociations.through.target.table, throughAssociations.source.keyColumn])
        : undefined
    return this.kind === 'hasAndBelongsToMany' ? JSON.stringify([this.joinTable, this.memberColumn]) : undefined
  }

  /**
   * With `through`: the owner's association that leads to the links, and the links' association that leads to the
   * members. In a recursive association, both are the one that is repeated.
   */
  get throughAssociations(): { through: Association; source: Association } | undefined {
    const { through: first, source: second } = this.options
    if (!first) return undefined
    if (this.#throughAssociations?.generation === generation) return this.#throughAssociations
    const through = this.#associationNamed(this.owner, [first], 'through')
    if (this.options.recursive) {
      this.#checkRepeatable(through)
      this.#throughAssociations = { generation, through, source: through }
      return this.#throughAssociations
    }
    const names = second ? [second] : [singularize(this.name), this.name, pluralize(this.name)]
    this.#throughAssociations = { generation, through, source: this.#associationNamed(through.target, names, 'source') }
    return this.#throughAssociations
  }

  get target(): Definition {
    if (this.#target && this.#generation === generation) return this.#target
    if (this.#resolving)
      throw new ConfigurationError(
        `${this.label} goes through itself. Make \`through\` name an association that leads to the link records.`,
      )
    this.#resolving = true
    try {
      this.#target = this.#findTarget()
      this.#generation = generation
      return this.#target
    } finally {
      this.#resolving = false
    }
  }

  /** The members' `belongsTo` that points back at the owner. */
  get inverse(): Association | undefined {
    if (!this.foreignKeyOnTarget) return undefined
    const { target } = this
    if (this.#inverse?.target === target) return this.#inverse.found
    const keyOf = ({ options }: Association): string =>
      this.owner.columnNamed(options.primaryKey ?? this.owner.primaryKey?.[0] ?? 'id')
    const found = target.belongsToAssociations.find(
      (other) =>
        other.keyColumn === this.keyColumn && other.typeColumn === this.typeColumn && keyOf(other) === keyOf(this),
    )
    this.#inverse = { target, found }
    return found
  }

  /** The model that a polymorphic type column names. */
  targetNamed(name: string): Definition {
    const Class = classNamed(name, databaseOf(this.owner.Class), this.owner)
    if (Class) return definitionOf(Class)
    const hint = this.foreignType ? '' : ' or pass className: () => TheClass'
    const near = didYouMean(name, registeredNames())
    throw new ConfigurationError(
      `${this.label} needs the model ${show(name)}, which is not loaded. Import its module before this is used${hint ? `,${hint}` : ''}.${near.startsWith(' Did') ? near : ''}`,
    )
  }

  /** The value, if it is a record that this association can hold. */
  checked(value: unknown): Model {
    const isRecord = isRecordOfAnyModel(value)
    if (this.foreignType ? isRecord : this.target.owns(value)) return value as Model
    const one = ({ name }: Definition): string => `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`
    const got = isRecord ? one(definitionOf(value.constructor)) : value instanceof Promise ? 'a promise' : show(value)
    const wanted = this.foreignType ? 'a record' : one(this.target)
    const elsewhere = got === wanted ? ' of another database or table' : ''
    const isId = typeof value === 'number' || typeof value === 'string' || typeof value === 'bigint'
    const isPending = typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
    const forId = this.isCollection ? 'To link by id, use add.' : 'Find the record first.'
    const remedy = isId ? forId : isPending ? 'Put await before it.' : `Pass ${wanted}.`
    throw new AssociationTypeMismatch(`${this.label} takes ${wanted}, but got ${got}${elsewhere}. ${remedy}`)
  }

  overwritten(): InvalidArgument {
    const remedy = this.isCollection ? 'replace([…])' : 'set(record)'
    return new InvalidArgument(
      `${this.label} cannot be assigned with =. Use ${this.name}.${remedy}, or pass it to update.`,
    )
  }

  #checkRepeatable(step: Association): void {
    const { recursive, polymorphic } = step.options
    const fault =
      (recursive && 'is recursive itself') ||
      (polymorphic && 'is polymorphic') ||
      (step.target.table !== this.owner.table && `leads to ${step.target.name}`)
    if (!fault) return
    throw new ConfigurationError(
      `${this.label} cannot repeat ${step.label}, which ${fault}. Make \`through\` name a plain association from ${this.owner.name} to ${this.owner.name}.`,
    )
  }

  #findTarget(): Definition {
    const { className, polymorphic } = this.options
    if (typeof className === 'function') {
      const Class: unknown = className()
      if (typeof Class === 'function') return definitionOf(Class)
      throw new ConfigurationError(
        `The className of ${this.label} gave ${show(Class)}. Make it return the class, or name the class as text.`,
      )
    }
    if (polymorphic) {
      throw new ConfigurationError(
        `${this.label} is polymorphic, so a path through it has no one class. Give the association that uses it a className.`,
      )
    }
    if (className) return this.#nearest(className)
    const stem = underscore(this.name)
    return (
      this.throughAssociations?.source.target ?? this.#nearest(pascalCase(this.isCollection ? singularize(stem) : stem))
    )
  }

  /** As in Rails, `Shop::Till` looks for `Shop::Drawer` before `Drawer`. */
  #nearest(name: string): Definition {
    const modules = this.owner.name.split('::').slice(0, -1)
    const inside = modules.map((_, at) => [...modules.slice(0, at + 1), name].join('::'))
    return this.targetNamed(inside.findLast((each) => classNamed(each, databaseOf(this.owner.Class))) ?? name)
  }

  #associationNamed(model: Definition, names: readonly string[], option: string): Association {
    const found = names
      .map((name) => model.associations.get(name))
      .find((association) => association && association !== this)
    if (found) return found
    throw new ConfigurationError(
      `${this.label} needs the association "${names[0]}" on ${model.name}, which does not declare it. Declare it, or name another with ${option}.${didYouMean(
        names[0],
        [...model.associations.keys()].filter((name) => name !== this.name),
      )}`,
    )
  }
}

/** Two plain associations over the same links would show each other's members. One of them lacks its `joinTable`. */
export function checkDistinctLinks(association: Association): void {
  // Two subclasses may share a join table, since their members differ by type.
  const linksOf = (each: Association): string =>
    JSON.stringify([each.joinTable, each.keyColumn, each.memberColumn, each.target.inheritance?.typeName])
  const isPlain = (each: Association): boolean => each.kind === 'hasAndBelongsToMany' && !each.options.scope
  if (!isPlain(association)) return
  for (const other of association.owner.allAssociations) {
    if (other === association || !isPlain(other) || !resolves(other) || linksOf(other) !== linksOf(association))
      continue
    const [first, second] = [association, other].sort((a, b) => a.index - b.index)
    throw new ConfigurationError(
      `${first.label} and ${second.label} both use the join table "${association.joinTable}" with the same columns, so they would share their links. Give each its own joinTable.`,
    )
  }
}

// An association whose class is not loaded says so when it is used, and must not stop the others.
export function resolves(association: Association): boolean {
  try {
    return association.target !== undefined
  } catch {
    return false
  }
}

/** Checks a model's join tables at its first use, as far as its targets are loaded. */
export function checkAssociations(model: Definition): void {
  for (const association of model.allAssociations) {
    if (association.hasDependents && resolves(association)) checkDistinctLinks(association)
  }
}

/** The association that leads to the link rows: the `through` association, or else the association itself. */
export const linkAssociation = (association: Association): Association =>
  association.throughAssociations?.through ?? association
