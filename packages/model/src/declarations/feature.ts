import type { Awaitable } from '@joinery/database'
import type { Attribute, Condition, Mapping, Model, UnitOfWork } from '../types/forward.ts'
import type { Association } from './association.ts'
import type { Definition, Field } from './definition.ts'

export type ScopeKind = 'scope' | 'softDelete'

/**
 * The points at which associations and a model's options plug into reading, saving and destroying, which know none of them.
 * `@model()` lists the features of a class.
 */
export interface Feature {
  /** Conditions on every query of the model that does not lift them by this name. They are asked for at each use. */
  readonly defaultScope?: { readonly name: ScopeKind; conditions(model: Definition): readonly Condition[] }
  /** Values that every row must be written with. */
  fixedValues?(model: Definition): ReadonlyMap<Field, unknown>
  /** What to set in a row that is removed, in place of deleting it. */
  softDeleteColumn?(model: Definition): Field
  /** Whether this save has more to write than the record's own row, apart from the parent that it has in `besides`. */
  joinsSave?(record: Model, besides?: Association): boolean

  /** Gives a record the values that validation is to see. */
  fill?(mapping: Mapping, record: Model): void
  /** Sets values that are for the write. It runs before validation, and again before the row is written. */
  prepare?(mapping: Mapping, record: Model): Awaitable<void>
  /** Refuses values that must not be written. */
  checkChanges?(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void>
  /** Writes what the row needs first. */
  beforeWrite?(record: Model, unit: UnitOfWork): Promise<void>
  /** Inserts the row along with all that `afterWrite` would write, all or nothing, if it can. Gives whether it has. */
  insertWith?(mapping: Mapping, record: Model, changed: readonly Attribute[], unit?: UnitOfWork): Promise<boolean>
  /** Whether `beforeWrite` has anything to write. */
  writesFirst?(record: Model): boolean
  /** Writes what needs the row. */
  afterWrite?(record: Model, unit: UnitOfWork): Promise<void>
  /** Whether destroying a record has more to do than to remove its row. */
  joinsDestroy?(model: Definition): boolean
  beforeRemoval?(record: Model, unit: UnitOfWork): Promise<void>
  /** The record has been reloaded. */
  rowRead?(mapping: Mapping, record: Model): void
  /** Brings memory into line, after these attributes of the row were written, or the row was removed. */
  rowChanged?(mapping: Mapping, record: Model, changed: readonly Attribute[]): void
}
