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
import type { AssociationDeclaration, AssociationKind } from '../declare/declarations.ts'
import { type Definition, definitionOf, type Field } from '../declare/definition.ts'
import type { AssociationOptions } from '../declare/options.ts'
import { classNamed, generation, registeredNames, registrationOf } from '../declare/registry.ts'
import type { Model } from '../model.ts'
import { refined, refinedMembers } from '../relation/nesting.ts'
import { allOf, type Query } from '../relation/query.ts'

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
  readonly isCollection: boolean
  /** A plain `hasMany` or `hasOne`: the link is a column of the member. */
  readonly keepsKeyInMembers: boolean
  /** Destroying the owner has work to do here. */
  readonly endsWithOwner: boolean
  /** The column that holds the owner's key; for a `belongsTo`, the owner's column that holds the target's. */
  readonly keyColumn: string
  /** The column beside it that holds a class's name, where the association is polymorphic. */
  readonly typeColumn: string | undefined
  #target: Definition | undefined
  #generation = -1
  #resolving = false

  /** `ownerName` is that of the class that default keys are named for. */
  constructor(
    owner: Definition,
    { property, kind, options, Handle }: AssociationDeclaration,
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
    this.isCollection = kind === 'hasMany' || kind === 'hasAndBelongsToMany'
    this.keepsKeyInMembers = (kind === 'hasMany' || kind === 'hasOne') && !options.through
    this.endsWithOwner = kind === 'hasAndBelongsToMany' || options.dependent !== undefined
    const stem = underscore(kind === 'belongsTo' ? property : (options.as ?? ownerName))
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
    return this.kind === 'belongsTo' ? this.owner.fieldOfColumn(this.keyColumn) : undefined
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
      associationForeignKey ?? `${className ? underscore(this.target.name) : singularize(underscore(this.name))}_id`
    )
  }

  /** With `through`: the owner's association that leads to the links, and theirs that leads on. */
  get legs(): { through: Association; source: Association } | undefined {
    const { through: first, source: second } = this.options
    if (!first) return undefined
    const through = this.#leg(this.owner, [first], 'through')
    return {
      through,
      source: this.#leg(
        through.target,
        second ? [second] : [singularize(this.name), this.name, pluralize(this.name)],
        'source',
      ),
    }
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
    if (!this.keepsKeyInMembers) return undefined
    return [...this.target.associations.values()].find(
      (other) =>
        other.kind === 'belongsTo' && other.keyColumn === this.keyColumn && other.typeColumn === this.typeColumn,
    )
  }

  /** The model that a polymorphic type column names. */
  targetNamed(name: string): Definition {
    const Class = classNamed(name, this.owner.db)
    if (Class) return definitionOf(Class)
    const hint = this.foreignType ? '' : ' or pass className: () => TheClass'
    const near = didYouMean(name, registeredNames())
    throw new ConfigurationError(
      `${this.label} needs the model ${show(name)}, which is not loaded. Import its module before this is used${hint ? `,${hint}` : ''}.${near.startsWith(' Did') ? near : ''}`,
    )
  }

  /** What the scope makes of all the target's rows, or nothing if there is no scope. A scope may depend on the time, so it runs anew. */
  scoped(target?: Definition): Query | undefined {
    const { scope, through } = this.options
    if (!scope && !through) return undefined
    const inherited = this.legs?.source.scoped(target ?? this.target)
    if (!scope) return inherited
    return refinedMembers(inherited ?? allOf(target ?? this.target), (all) =>
      refined(all, scope, `The scope of ${this.label}`),
    )
  }

  /** The value, if it is a record that this association can hold. */
  checked(value: unknown): Model {
    const isRecord =
      typeof value === 'object' &&
      value !== null &&
      typeof value.constructor === 'function' &&
      registrationOf(value.constructor)
    if (this.foreignType ? isRecord : this.target.owns(value)) return value as Model
    const got = isRecord
      ? `a ${definitionOf(value.constructor).name}`
      : value instanceof Promise
        ? 'a promise'
        : show(value)
    const wanted = this.foreignType ? 'a record' : `a ${this.target.name}`
    const elsewhere = got === wanted ? ' of another database or table' : ''
    const isId = typeof value === 'number' || typeof value === 'string' || typeof value === 'bigint'
    const remedy = !isId ? `Pass ${wanted}.` : this.isCollection ? 'To link by id, use add.' : 'Find the record first.'
    throw new AssociationTypeMismatch(`${this.label} takes ${wanted}, but got ${got}${elsewhere}. ${remedy}`)
  }

  overwritten(): InvalidArgument {
    const remedy = this.isCollection ? 'replace([…])' : 'set(record)'
    return new InvalidArgument(
      `${this.label} cannot be assigned with =. Use ${this.name}.${remedy}, or pass it to update.`,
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
    if (className) return this.targetNamed(className)
    const stem = underscore(this.name)
    return this.legs?.source.target ?? this.targetNamed(pascalCase(this.isCollection ? singularize(stem) : stem))
  }

  #leg(model: Definition, names: readonly string[], option: string): Association {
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
  const linksOf = (each: Association): string => JSON.stringify([each.joinTable, each.keyColumn, each.memberColumn])
  const isPlain = (each: Association): boolean => each.kind === 'hasAndBelongsToMany' && !each.options.scope
  if (!isPlain(association)) return
  for (const other of association.owner.associations.values()) {
    if (other === association || !isPlain(other) || !resolves(other) || linksOf(other) !== linksOf(association))
      continue
    const [first, second] = [association, other].sort((a, b) => a.index - b.index)
    throw new ConfigurationError(
      `${first.label} and ${second.label} both use the join table "${association.joinTable}" with the same columns, so they would share their links. Give each its own joinTable.`,
    )
  }
}

// An association whose class is not loaded says so when it is used, and must not stop the others.
function resolves(association: Association): boolean {
  try {
    return association.target !== undefined
  } catch {
    return false
  }
}

/** The same check for a model's first use, as far as its targets are loaded. */
export function checkAssociations(model: Definition): void {
  for (const association of model.associations.values()) {
    if (association.kind === 'hasAndBelongsToMany' && resolves(association)) checkDistinctLinks(association)
  }
}
