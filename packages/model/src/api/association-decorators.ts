import { ConfigurationError } from '@joinery/database'
import { type AssociationKind, declare } from '../declarations/declarations.ts'
import type {
  AssociationOptions,
  BelongsToOptions,
  HasAndBelongsToManyOptions,
  HasManyOptions,
} from '../declarations/options.ts'
import { handleOf } from '../mapping/snapshot.ts'
import type { Query } from '../query/query.ts'
import type { UnknownModel } from '../types/models.ts'
import { scoped } from './callbacks.ts'
import { Collection } from './collection.ts'
import {
  check,
  type FieldDecorator,
  FLAG,
  isFunction,
  isName,
  NAME,
  oneOf,
  type Rule,
  SCOPE,
} from './decorator-checks.ts'
import { Model } from './model.ts'
import { Reference } from './reference.ts'
import { relationOf } from './relation.ts'

const TARGET: Record<string, Rule> = {
  className: [
    'a name, or () => Class',
    (value) => isName(value) || (typeof value === 'function' && !(value.prototype instanceof Model)),
  ],
  foreignKey: NAME,
  primaryKey: NAME,
  scope: SCOPE,
}
const CALLBACK: Rule = ['a function of the owner and the member', isFunction]
const COLLECTION: Record<string, Rule> = { position: NAME, afterAdd: CALLBACK, afterRemove: CALLBACK }
const HAS: Record<string, Rule> = {
  ...TARGET,
  through: NAME,
  source: NAME,
  as: NAME,
  dependent: oneOf('destroy', 'delete', 'deleteAll', 'nullify', 'restrict'),
}

function association(kind: AssociationKind, given: object, rules: Record<string, Rule>): FieldDecorator {
  check(kind, given, rules)
  const options: AssociationOptions = given
  const conflict =
    (options.through &&
      (options.foreignKey || options.primaryKey || options.as) &&
      'through takes its keys from the link model. Remove foreignKey, primaryKey and as') ||
    (options.source && !options.through && 'source needs through. Add it, or remove source') ||
    (options.recursive && !options.through && 'recursive needs through. Name the association that is to be repeated') ||
    (options.recursive &&
      (options.source || options.position || options.dependent || options.afterAdd || options.afterRemove) &&
      'a recursive collection can only be read. Remove source, position, dependent, afterAdd and afterRemove') ||
    (options.polymorphic && options.className && 'a polymorphic reference has no one class. Remove className')
  if (conflict) throw new ConfigurationError(`In @${kind}(), ${conflict}.`)
  const Handle = kind === 'hasOne' || kind === 'belongsTo' ? Reference : Collection
  const scope =
    options.scope && ((all: Query, subject: string): Query => scoped(all, options.scope, subject, relationOf))
  return (target: unknown, key: unknown) =>
    declare(kind, target, key, ({ property }) => ({
      is: 'association',
      property,
      kind,
      options,
      scope,
      Handle,
      handleOf,
    }))
}

/**
 * Many-to-many over a plain join table. Type the property as `Collection<T>`.
 *
 *     @hasAndBelongsToMany({ className: 'Building', joinTable: 'person_building_owned' })
 *     properties!: Collection<Building>
 */
export function hasAndBelongsToMany<T extends Model = UnknownModel>(
  options: HasAndBelongsToManyOptions<T> = {},
): FieldDecorator {
  return association('hasAndBelongsToMany', options, {
    ...TARGET,
    ...COLLECTION,
    joinTable: NAME,
    associationForeignKey: NAME,
    associationPrimaryKey: NAME,
    counterCache: NAME,
  })
}

/** The records that point at this one, or with `through` those that its link records point at. Type it `Collection<T>`. */
export function hasMany<T extends Model = UnknownModel>(options: HasManyOptions<T> = {}): FieldDecorator {
  return association('hasMany', options, { ...HAS, ...COLLECTION, recursive: FLAG })
}

/** The one record that points at this one. Type the property as `Reference<T>`. */
export function hasOne<T extends Model = UnknownModel>(
  options: Omit<HasManyOptions<T>, 'position' | 'afterAdd' | 'afterRemove' | 'recursive'> = {},
): FieldDecorator {
  return association('hasOne', options, HAS)
}

/** The record that a column of this one points at. Type the property as `Reference<T>`. */
export function belongsTo<T extends Model = UnknownModel>(options: BelongsToOptions<T> = {}): FieldDecorator {
  return association('belongsTo', options, {
    ...TARGET,
    polymorphic: FLAG,
    required: FLAG,
    counterCache: NAME,
    touch: FLAG,
    checked: FLAG,
  })
}
