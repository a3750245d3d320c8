import type { Model, Relation } from '../types/forward.ts'
import type { ModelClass, UnknownModel } from '../types/models.ts'
import type { Action } from './declarations.ts'

export interface ModelOptions<T extends Model = UnknownModel> {
  /** Default: the plural of the name, in snake case. */
  table?: string
  /** What `className` and polymorphic type columns call this class. Default: the class's own name. */
  name?: string
  /** Default: the table's primary key. */
  primaryKey?: string | readonly string[]
  /** The columns that get the times of a row's creation and last update. Default: `created_at` and `updated_at`. */
  timestamps?: false | { created?: string | false; updated?: string | false }
  /** Conditions on every query of the model, through associations too. Its equalities are the values of new rows. */
  scope?(rows: Relation<T>): Relation<T, unknown>
  /** A datetime property. Destroying sets it, and such rows are hidden from every read. */
  softDelete?: string
  /** A text property that holds each row's class. Subclasses that have `@model()` then share the table. */
  inheritance?: string
  /** What the `inheritance` property holds for this subclass. Default: its name. */
  typeName?: string
}

/** The part of the Standard Schema interface that validation uses. Zod, Valibot and ArkType have it. */
export interface StandardSchema {
  readonly '~standard': { validate(value: unknown): SchemaResult | Promise<SchemaResult> }
}

interface SchemaResult {
  readonly issues?: readonly SchemaIssue[] | undefined
}

export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export interface HookOptions<T> {
  /** It runs only where this gives true. */
  if?(record: T): boolean
}

export interface Conditional<T, A extends Action> extends HookOptions<T> {
  /** It runs only for these writes. */
  on?: A | readonly A[]
}

export interface Uniqueness<T extends Model> {
  /** Only rows that agree in these columns or `belongsTo` count. */
  scope?: string | readonly string[]
  /** Only the rows that this keeps count. */
  where?(rows: Relation<T>): Relation<T, unknown>
}

export interface ValidationOptions<T extends Model = Model> extends Conditional<T, 'create' | 'update'> {
  /** Refuses null, `false`, blank text, and empty arrays, objects and associations. */
  presence?: boolean
  /** Refuses a value that another row has. */
  uniqueness?: boolean | Uniqueness<T>
  schema?: StandardSchema
}

interface TargetOptions<T extends Model> {
  /** The class at the far end, by name or as `() => Class`. Default: the property's name, singular. */
  className?: string | (() => ModelClass<T>)
  /** The unique column that `foreignKey` points at. Default: the primary key. */
  primaryKey?: string
  /** Narrows what the association reads and what it removes. */
  scope?(members: Relation<T>): Relation<T, unknown>
}

interface CollectionOptions<T extends Model> extends TargetOptions<T> {
  /** Makes it an ordered list. The integer column is the link's, and one end declares it. */
  position?: string
  /** Runs in the change's transaction, for each link that a collection at either end makes. */
  afterAdd?(owner: Model, member: Member<T>): unknown
  /** Like `afterAdd`, for each link that a collection removes. */
  afterRemove?(owner: Model, member: Member<T>): unknown
}

// A class is no `UnknownModel`, so a callback could not name its own.
type Member<T> = string extends keyof T ? Model : T

export interface HasAndBelongsToManyOptions<T extends Model = UnknownModel> extends CollectionOptions<T> {
  /** Default: the two tables' names, in order, joined by `_`. */
  joinTable?: string
  /** The join table's column for this model. Default: its name in snake case, and `_id`. */
  foreignKey?: string
  /** The join table's column for the other model. Default: its name in snake case, and `_id`. */
  associationForeignKey?: string
  /** The other model's unique column that `associationForeignKey` points at. Default: its primary key. */
  associationPrimaryKey?: string
  /** An integer property of this model, which is kept at the number of its links. */
  counterCache?: string
}

export interface HasManyOptions<T extends Model = UnknownModel> extends CollectionOptions<T> {
  /** The other table's column that points here. Default: this model's name in snake case, and `_id`. */
  foreignKey?: string
  /** An association of this model that leads to the link records. */
  through?: string
  /** The link model's association that leads on to the members. Default: this one's name, singular or plural. */
  source?: string
  /** The polymorphic `belongsTo` that points here. */
  as?: string
  /** What becomes of the members when their owner is destroyed, or they are removed. With `through`: of the links. */
  dependent?: 'destroy' | 'delete' | 'deleteAll' | 'nullify' | 'restrict'
  /** Follows `through`, which leads to this same model, again and again. The collection cannot be edited. */
  recursive?: boolean
}

export interface BelongsToOptions<T extends Model = UnknownModel> extends TargetOptions<T> {
  /** This table's column. Default: the property's name in snake case, and `_id`. */
  foreignKey?: string
  /** With no row to give, reading it throws `RecordNotFound`. Type the property as `RequiredReference<T>`. */
  required?: boolean
  /** The class's name is stored beside the key, in a `_type` column. */
  polymorphic?: boolean
  /** An integer property of the parent, which is kept at the number of rows that point at it. */
  counterCache?: string
  /** A write of this row sets the parent's updated time. */
  touch?: boolean
  /** Every save checks that a changed key leads to a row inside the scope of the parent's model. */
  checked?: boolean
}

export type AssociationOptions = HasAndBelongsToManyOptions<Model> & HasManyOptions<Model> & BelongsToOptions<Model>
