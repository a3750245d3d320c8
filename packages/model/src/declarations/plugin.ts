import type { Awaitable, ColumnInfo } from '@joinery/database'
import type {
  Condition,
  CustomCodec,
  Insert,
  JoinRowsWrite,
  Links,
  Mapping,
  Model,
  Path,
  Query,
  RowWrite,
  Table,
  UnitOfWork,
  Written,
} from '../types/forward.ts'
import type { Association } from './association.ts'
import type { Definition, Field } from './definition.ts'

/**
 * Why a default scope leaves rows out. An `access` scope says which rows the caller may use at all, and only
 * `unscoped()` skips it. A `visibility` scope hides rows that are the caller's own, so they can still be linked, and
 * they still depend on their owner. A `type` scope keeps a subclass to its own rows, and no user's call skips it.
 */
export type ScopeKind = 'access' | 'visibility' | 'type'

/** Conditions on every query of a model that does not skip their kind. */
export interface DefaultScope {
  readonly kind: ScopeKind
  /** Asked at each use, because the conditions may depend on the async context. */
  conditions(): readonly Condition[]
  /** A sentence for the error that the required association of this label finds no row. */
  hint(label: string): string
  /** What an error calls a row that the scope hides, where the caller may know that there is one. */
  readonly hiddenRow?: string
}

/**
 * What one feature adds to one model. Reading, writing and links call these points, and know no feature by name.
 * `@model()` lists the plugins, and each is asked once for each class. This interface is private.
 */
export interface Plugin {
  readonly defaultScope?: DefaultScope
  /** Columns of the table that records must carry, whether or not the class declares them. */
  extraColumns?(table: Table): readonly string[]
  /** Replaces the codec of a declared column. `subject` names the column in errors. */
  codec?(field: Field, info: ColumnInfo, subject: string): CustomCodec | undefined
  /** Called once the model is joined to its table. Gives nothing where the feature has no part in its writes. */
  forRows?(mapping: Mapping): RowPlugin | undefined
  /** The same for the links of one of the model's associations, at their first edit. */
  forLinks?(path: Path): LinkPlugin | undefined
}

export type PluginFactory = (model: Definition) => Plugin | undefined

/** Runs the rest of a write: the later plugins, and then the statement. */
export type Next<W> = (write: W) => Awaitable<Written>

/** A plugin's part in the writes of one model's rows. */
export interface RowPlugin {
  /**
   * Wraps every INSERT, UPDATE and DELETE of the model's rows, by whatever call. It may change the write or pass on
   * another, run statements before and after it, and throw.
   */
  write?(write: RowWrite, next: Next<RowWrite>): Awaitable<Written>

  /** `write` checks something of each record that it saves, so one UPDATE cannot stand for the saves of several. */
  readonly checksEachRecord?: boolean

  /** Whether the plugin gives this column its value in a new row that has none. */
  supplies?(attribute: Field): boolean
  /** Gives a record the values that validation is to see, without a statement. */
  fill?(record: Model): void
  /** Sets values that need a statement. It runs before validation, and again before the rows are written. */
  prepare?(records: readonly Model[]): Awaitable<void>
  /** Whether `prepare` has a statement to run, which must then be in the transaction of the save. */
  needsTransaction?(record: Model): boolean
  /** Runs in the transaction of a call that saves these records, or writes these rows, in several steps. */
  beforeWrites?(rows: readonly Model[] | Query): Promise<void>
  /** Takes locks for a saved record whose nested rows are about to be read, which locks its row. */
  beforeNestedRows?(record: Model): Promise<void>
  /** Saves the records that the row will point at, or takes locks for all that the save will write. */
  beforeSave?(record: Model, unit: UnitOfWork): Promise<void>
  /** Runs the insert together with all that `afterSave` would write, if it can. Gives whether it has. */
  insertWithMembers?(insert: Insert, unit: UnitOfWork | undefined): Promise<boolean>
  /** Saves what points at the row. */
  afterSave?(record: Model, unit: UnitOfWork): Promise<void>

  /** Whether the record's row counts as destroyed already, so that its hooks and dependents are skipped. */
  isDestroyed?(record: Model, unit: UnitOfWork): boolean
  /** Removes what points at the row. A model that has this point is destroyed in a transaction. */
  beforeDestroy?(record: Model, unit: UnitOfWork): Promise<void>
  /** Wraps what becomes of one association's members when their owner is destroyed. */
  aroundDependents?(owner: Model, association: Association, unit: UnitOfWork, next: () => Promise<void>): Promise<void>
  /**
   * Before link records are created: brings back hidden ones among `rows`, one for each value of `by`, or one in all.
   * Gives whether there was any.
   */
  restore?(rows: Query, by: Field | undefined, unit: UnitOfWork): Promise<boolean>
  afterReload?(record: Model): void
}

/** A plugin's part in the edits of one association's links. Links that are rows of a model pass its `RowPlugin` too. */
export interface LinkPlugin {
  /** Wraps every write of a plain join table, as `RowPlugin.write` does for a model's rows. */
  write?(write: JoinRowsWrite, next: Next<JoinRowsWrite>): Awaitable<Written>
  /** Edits must take turns at this end of the links, and write exactly the links that change, in the given order. */
  readonly lockedEnd?: 'owner' | 'member'
  /**
   * Runs in the transaction of an edit, before it takes any lock. `leaving` has the primary keys of the members that it
   * may unlink, and is absent if that may be any.
   */
  beforeEdit?(links: Links, edit: { linking: readonly Model[]; leaving: readonly unknown[] | undefined }): Promise<void>
  /** Runs in the transaction of a `replace`, once these are the members. */
  afterReplace?(links: Links, members: readonly Model[]): Promise<void>
}
