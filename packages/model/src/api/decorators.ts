import { ConfigurationError, checkOptions, isPlainObject, show } from '@joinery/database'
import { type AssociationKind, declare, type HookName } from '../declarations/declarations.ts'
import { Definition } from '../declarations/definition.ts'
import type {
  AssociationOptions,
  BelongsToOptions,
  ColumnOptions,
  HasAndBelongsToManyOptions,
  HasManyOptions,
  ModelOptions,
  ValidationOptions,
} from '../declarations/options.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { type Registration, register } from '../declarations/registry.ts'
import { associations } from '../links/association-plugin.ts'
import { enums } from '../plugins/enums.ts'
import { lockVersion } from '../plugins/lock-version.ts'
import { modelScope } from '../plugins/model-scope.ts'
import { orderedList } from '../plugins/ordered-list.ts'
import { softDelete } from '../plugins/soft-delete.ts'
import { timestamps } from '../plugins/timestamps.ts'
import type { Query } from '../query/query.ts'
import type { ModelClass, UnknownModel } from '../types/models.ts'
import { scoped } from './callbacks.ts'
import { Collection } from './collection.ts'
import { Model } from './model.ts'
import { Reference } from './reference.ts'
import { relationOf } from './relation.ts'

/** A field decorator, in the legacy and the standard flavour. */
export interface FieldDecorator {
  (prototype: object, property: string): void
  (value: undefined, context: { readonly kind: 'field' }): void
}

/** A method decorator, in the legacy and the standard flavour. */
export interface HookDecorator {
  (prototype: object, property: string, descriptor?: PropertyDescriptor): void
  (method: () => unknown, context: { readonly kind: 'method' }): void
}

type Rule = readonly [wanted: string, test: (value: unknown) => boolean]

const isName = (value: unknown): boolean => typeof value === 'string' && value !== ''
const isNames = (value: unknown): boolean =>
  isName(value) || (Array.isArray(value) && value.length > 0 && value.every(isName))
const isTimestamps = (value: unknown): boolean =>
  value === false ||
  (isPlainObject(value) &&
    Object.entries(value).every(([key, name]) => ['created', 'updated'].includes(key) && (!name || isName(name))))
function isEnum(value: unknown): boolean {
  const stored = Array.isArray(value) ? value : isPlainObject(value) ? Object.values(value) : []
  const isStorable = (each: unknown): boolean =>
    typeof each === 'string' || (!Array.isArray(value) && Number.isSafeInteger(each))
  return stored.length > 0 && stored.every(isStorable) && new Set(stored).size === stored.length
}
const NAME: Rule = ['a name', isName]
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean']
const oneOf = (...values: string[]): Rule => [
  values.map(show).join(' or '),
  (value) => values.includes(value as string),
]
const TARGET: Record<string, Rule> = {
  className: [
    'a name, or () => Class',
    (value) => isName(value) || (typeof value === 'function' && !(value.prototype instanceof Model)),
  ],
  foreignKey: NAME,
  primaryKey: NAME,
  scope: ['a function such as q => q.where(…)', (value) => typeof value === 'function'],
}
const CALLBACK: Rule = ['a function of the owner and the member', (value) => typeof value === 'function']
const COLLECTION: Record<string, Rule> = { position: NAME, afterAdd: CALLBACK, afterRemove: CALLBACK }
const HAS: Record<string, Rule> = {
  ...TARGET,
  through: NAME,
  source: NAME,
  as: NAME,
  dependent: oneOf('destroy', 'delete', 'deleteAll', 'nullify', 'restrict'),
}

function check(decorator: string, options: object, rules: Record<string, Rule>): void {
  if (typeof options === 'function' || options instanceof Model || options === null) {
    throw new ConfigurationError(
      `@${decorator} takes its options in parentheses. Write @${decorator}() or @${decorator}({ … }).`,
    )
  }
  checkOptions(`@${decorator}()`, options, Object.keys(rules), ConfigurationError)
  for (const [name, value] of Object.entries(options)) {
    const [wanted, test] = rules[name]
    if (value !== undefined && !test(value)) {
      throw new ConfigurationError(`@${decorator}() got ${show(value)} for its option ${name}. Pass ${wanted}.`)
    }
  }
}

/** Marks a class that has a table. */
export function model<T extends Model = Model>(
  options: ModelOptions<T> = {},
): (Class: ModelClass<T>, context?: { readonly kind: 'class' }) => void {
  check('model', options, {
    table: NAME,
    name: NAME,
    primaryKey: ['a name or a list of names', isNames],
    timestamps: ['false, or { created, updated } with the names of columns', isTimestamps],
    scope: TARGET.scope,
    softDelete: NAME,
  })
  return (Class, context) => {
    const name = options.name ?? (context as ClassDecoratorContext | undefined)?.name ?? Reflect.get(Class, 'name')
    if (!(Class.prototype instanceof Model)) {
      throw new ConfigurationError(`@model() is on ${name}, which does not extend Model. Add \`extends Model\`.`)
    }
    if (!name) throw new ConfigurationError("@model() is on a class that has no name. Pass one: @model({ name: '…' }).")
    const registration: Registration = {
      name,
      options: options as unknown as ModelOptions<Model>,
      define: () => new Definition(Class, registration, PLUGINS),
    }
    register(Class, registration)
  }
}

/**
 * A write passes through the plugins in this order, so a delete that one turns into an update is an update for the
 * rest.
 */
const PLUGINS: readonly PluginFactory[] = [
  associations,
  modelScope((all, scope, subject) => scoped(all, scope, subject, relationOf)),
  softDelete,
  orderedList,
  lockVersion,
  timestamps,
  enums,
]

/** Maps a property to a column. Its type, default and key are read from the database. */
export function column(options: ColumnOptions = {}): FieldDecorator {
  check('column', options, {
    name: NAME,
    type: oneOf('bigint', 'json', 'integer'),
    hidden: FLAG,
    values: ['a list of texts, or labels with a different text or whole number for each', isEnum],
  })
  return (target: unknown, key: unknown) =>
    declare('column', target, key, ({ property }) => ({ is: 'column', property, options }))
}

/** Checks a property before each save. */
export function validates(options: ValidationOptions): FieldDecorator {
  check('validates', options ?? null, {
    presence: FLAG,
    uniqueness: [
      "true, or { scope: 'column' }",
      (value) =>
        typeof value === 'boolean' || (isPlainObject(value) && Object.keys(value).length === 1 && isNames(value.scope)),
    ],
    schema: [
      'a Standard Schema, such as one of Zod or Valibot',
      (value) => typeof Object(value)['~standard']?.validate === 'function',
    ],
  })
  return (target: unknown, key: unknown) =>
    declare('validates', target, key, ({ property }) => ({ is: 'validation', property, options }))
}

function association(kind: AssociationKind, given: object, rules: Record<string, Rule>): FieldDecorator {
  check(kind, given, rules)
  const options: AssociationOptions = given
  const conflict =
    (options.through &&
      (options.foreignKey || options.primaryKey || options.as) &&
      'through takes its keys from the link model. Remove foreignKey, primaryKey and as') ||
    (options.source && !options.through && 'source needs through. Add it, or remove source') ||
    (options.polymorphic && options.className && 'a polymorphic reference has no one class. Remove className')
  if (conflict) throw new ConfigurationError(`In @${kind}(), ${conflict}.`)
  const Handle = kind === 'hasOne' || kind === 'belongsTo' ? Reference : Collection
  const scope =
    options.scope && ((all: Query, subject: string): Query => scoped(all, options.scope, subject, relationOf))
  return (target: unknown, key: unknown) =>
    declare(kind, target, key, ({ property }) => ({ is: 'association', property, kind, options, scope, Handle }))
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
  })
}

/** The records that point at this one, or with `through` those that its link records point at. Type it `Collection<T>`. */
export function hasMany<T extends Model = UnknownModel>(options: HasManyOptions<T> = {}): FieldDecorator {
  return association('hasMany', options, { ...HAS, ...COLLECTION })
}

/** The one record that points at this one. Type the property as `Reference<T>`. */
export function hasOne<T extends Model = UnknownModel>(
  options: Omit<HasManyOptions<T>, 'position' | 'afterAdd' | 'afterRemove'> = {},
): FieldDecorator {
  return association('hasOne', options, HAS)
}

/** The record that a column of this one points at. Type the property as `Reference<T>`. */
export function belongsTo<T extends Model = UnknownModel>(options: BelongsToOptions<T> = {}): FieldDecorator {
  return association('belongsTo', options, { ...TARGET, polymorphic: FLAG, required: FLAG })
}

function hook(event: HookName): () => HookDecorator {
  return (...options: unknown[]) => {
    if (options.length > 0) throw new ConfigurationError(`@${event} takes no options. Write @${event}().`)
    return (target: unknown, key: unknown) =>
      declare(event, target, key, ({ property, get }) => ({
        is: 'hook',
        property,
        event,
        call: (record) => {
          const method = get(record)
          if (typeof method === 'function') return method.call(record)
          throw new ConfigurationError(`@${event}() is on ${property}, which is not a method. Move it to one.`)
        },
      }))
  }
}

/** Runs the method before a record is validated. */
export const beforeValidation: () => HookDecorator = hook('beforeValidation')
/** Runs the method before a valid record is inserted or updated. Throwing stops the save. */
export const beforeSave: () => HookDecorator = hook('beforeSave')
/** Runs the method after an insert or update, in its transaction. */
export const afterSave: () => HookDecorator = hook('afterSave')
/** Runs the method before a valid record is inserted. */
export const beforeCreate: () => HookDecorator = hook('beforeCreate')
/** Runs the method after an insert, in its transaction. */
export const afterCreate: () => HookDecorator = hook('afterCreate')
/** Runs the method before a valid record is updated. */
export const beforeUpdate: () => HookDecorator = hook('beforeUpdate')
/** Runs the method after an update, in its transaction. */
export const afterUpdate: () => HookDecorator = hook('afterUpdate')
/** Runs the method before a record and its links are removed. Throwing stops that. */
export const beforeDestroy: () => HookDecorator = hook('beforeDestroy')
/** Runs the method after a record is removed, in its transaction. */
export const afterDestroy: () => HookDecorator = hook('afterDestroy')
/** Runs the method once, after the transaction that saved or destroyed the record commits. */
export const afterCommit: () => HookDecorator = hook('afterCommit')
