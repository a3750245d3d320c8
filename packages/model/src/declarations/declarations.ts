import 'reflect-metadata'
import { ConfigurationError } from '@joinery/database'
import type { Model, Query } from '../types/forward.ts'
import type { Association } from './association.ts'
import type { ColumnOptions } from './column-options.ts'
import type { AssociationOptions, ValidationOptions } from './options.ts'

export const HOOKS = [
  'beforeValidation',
  'beforeSave',
  'afterSave',
  'beforeCreate',
  'afterCreate',
  'beforeUpdate',
  'afterUpdate',
  'beforeDestroy',
  'afterDestroy',
  'afterCommit',
] as const
export type HookName = (typeof HOOKS)[number]
export type AssociationKind = 'hasAndBelongsToMany' | 'hasMany' | 'hasOne' | 'belongsTo'
export type Action = 'create' | 'update' | 'destroy'
/** `actions` are what is being done to the record, for a hook that has the option `on`. */
export type Hook = (record: Model, actions?: readonly Action[]) => unknown

export interface AssociationDeclaration {
  readonly is: 'association'
  readonly property: string
  readonly kind: AssociationKind
  readonly options: AssociationOptions
  /** The `scope` option, as a function of queries. `subject` names it in errors. */
  readonly scope: ((all: Query, subject: string) => Query) | undefined
  /** The class of the object that a record shows for it. */
  readonly Handle: new (
    owner: Model,
    association: Association,
  ) => object
  /** Gives a record's `Collection` or `Reference` for the association, which is the same object each time. */
  readonly handleOf: (owner: Model, association: Association) => object
}

export interface Rule extends ValidationOptions {
  /** The `where` of `uniqueness`, as a function of queries. `subject` names it in errors. */
  readonly among?: ((all: Query, subject: string) => Query) | undefined
}

export type Declaration =
  | AssociationDeclaration
  | { readonly is: 'column'; readonly property: string; readonly options: ColumnOptions }
  | { readonly is: 'validation'; readonly property: string; readonly options: Rule }
  | { readonly is: 'hook'; readonly property: string; readonly event: HookName; readonly call: Hook }

const DECLARATIONS = Symbol('joinery.declarations')

// Node 20 lacks this symbol, and without it compilers give standard decorators no metadata object.
const symbols = Symbol as { metadata?: symbol }
symbols.metadata ??= Symbol.for('Symbol.metadata')
const METADATA = symbols.metadata

export interface Member {
  readonly property: string
  /** Reads the member from a record, even a `#private` one. */
  get(record: Model): unknown
  /** What the class has declared so far. */
  readonly earlier: readonly Declaration[]
}

/** Records what a member decorator of either flavour declares. */
export function declare(decorator: string, target: unknown, key: unknown, make: (member: Member) => Declaration): void {
  const context =
    typeof key === 'object' ? (key as ClassFieldDecoratorContext | ClassMethodDecoratorContext) : undefined
  const property = context ? context.name : key
  const isStatic = context ? context.static : typeof target === 'function'
  const hidden = context?.private && context.kind !== 'method'
  // A standard decorator never sees its class. It shares a metadata object with it instead.
  const holder = context ? context.metadata : (target as object | undefined)?.constructor
  if (typeof property !== 'string' || isStatic || hidden || (context?.kind as string) === 'class') {
    throw new ConfigurationError(`@${decorator}() belongs on a public instance member of a model. Move it to one.`)
  }
  if (!holder) throw new ConfigurationError(`@${decorator}() needs decorator metadata. Use TypeScript 5.2 or later.`)
  const get = (record: Model): unknown => (context ? context.access.get(record) : Reflect.get(record, property))
  const earlier = own(holder)
  Reflect.defineMetadata(DECLARATIONS, [...earlier, make({ property, get, earlier })], holder)
}

const own = (holder: object): Declaration[] => Reflect.getOwnMetadata(DECLARATIONS, holder) ?? []

/** What a class itself declares, without its ancestors. */
export function declarationsOf(Class: object): Declaration[] {
  const metadata = Object.hasOwn(Class, METADATA) ? Reflect.get(Class, METADATA) : undefined
  return [...own(Class), ...(metadata ? own(metadata) : [])]
}
