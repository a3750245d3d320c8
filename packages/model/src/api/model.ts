// biome-ignore-all lint/complexity/noThisInStatic: `this` is the user's subclass

import type { InspectOptionsStylized } from 'node:util'
import type { Database } from '@joinery/database'
import { definitionOf, modelOf, useDatabase } from '../declarations/registry.ts'
import type { Revealing } from '../mapping/snapshot.ts'
import { findBySql, type SqlQuery } from '../reading/raw-sql.ts'
import { assign, build, changesOf, toJsonValue, valuesOf } from '../records/attributes.ts'
import { errorsOf } from '../records/errors.ts'
import { permit } from '../records/permit.ts'
import { inDatabaseOf, noteBuilt } from '../records/record-database.ts'
import { describe, isDestroyed, isNew } from '../records/state.ts'
import type { Permitted } from '../types/forms.ts'
import type {
  AssociationName,
  Attributes,
  Changes,
  Changing,
  ColumnName,
  ColumnValues,
  Errors,
  MemberTypes,
  ModelClass,
  NestedAttributes,
  RecordJson,
} from '../types/models.ts'
import type { Received } from '../types/plain.ts'
import { insertAll, upsertAll } from '../writing/bulk-insert.ts'
import { destroy } from '../writing/destroy.ts'
import { findOrCreateBy } from '../writing/find-or-create.ts'
import { isValid } from '../writing/form-validation.ts'
import { reload } from '../writing/reload.ts'
import { save, saveRecord } from '../writing/save.ts'
import { update } from '../writing/update.ts'
import { all } from './all.ts'
import { readConditions } from './arguments.ts'
import { attempt } from './attempt.ts'
import { attemptOn, inDatabaseOfQuery } from './in-database.ts'
import { Queryable } from './queryable.ts'

/**
 * The base of every model. A class that has a table is marked `@model()`, and names its columns with `@column()`.
 *
 *     @model()
 *     class Person extends Model {
 *       @column() id!: number
 *       @column() name!: string
 *     }
 */
export class Model extends Queryable {
  /** Records come from `build`, `create` and queries. */
  // biome-ignore lint/suspicious/noExplicitAny: the compiler lets a mixin extend a class only with this signature
  protected constructor(..._mixin: any[]) {
    super()
  }

  /** Sets the database of this class and its subclasses. */
  static use(db: Database): void {
    useDatabase(this, db)
  }

  /** A new record, not saved. */
  static build<T extends Model>(this: ModelClass<T>, attributes?: NestedAttributes<T>): T {
    return noteBuilt(build(definitionOf(this), attributes, 'build')) as T
  }

  /** A new record, saved. */
  static create<T extends Model>(this: ModelClass<T>, attributes?: NestedAttributes<T>): Promise<T> {
    return attempt(() => saveRecord(build(definitionOf(this), attributes, 'create'), { isPrivate: true }))
  }

  /** The record with these values, created if there is none. Under a unique index, calls at once get the same one. */
  static findOrCreateBy<T extends Model>(this: ModelClass<T>, attributes: Attributes<T>): Promise<T> {
    return attempt(() =>
      inDatabaseOfQuery(all(this).query, (query) =>
        findOrCreateBy(query, readConditions(query.model, attributes, 'findOrCreateBy'), attributes),
      ),
    )
  }

  /** Inserts all the rows or none, with timestamps but no validation or hook. Gives their number. */
  static insertAll<T extends Model>(
    this: ModelClass<T>,
    rows: readonly ColumnValues<T>[],
    options?: { skipDuplicates?: boolean },
  ): Promise<number> {
    return attempt(() => insertAll(definitionOf(this), rows, options))
  }

  /** Like `insertAll`, but a row that matches in `uniqueBy` (default: the key) has the given columns updated. */
  static upsertAll<T extends Model>(
    this: ModelClass<T>,
    rows: readonly ColumnValues<T>[],
    options?: { uniqueBy?: ColumnName<T> | readonly ColumnName<T>[] },
  ): Promise<number> {
    return attempt(() => upsertAll(definitionOf(this), rows, options))
  }

  /** Records from SQL text, the `sql` tag or a Kysely query. It must select the primary key. */
  static findBySql<T extends Model>(this: ModelClass<T>, query: SqlQuery, ...extra: never[]): Promise<T[]> {
    return attempt(() => findBySql(definitionOf(this), query, extra))
  }

  /** The named attributes from request data, and no others. `create` and `update` then cast and check the values. */
  static permit<T extends Model>(
    this: ModelClass<T>,
    body: unknown,
    ...names: (ColumnName<T> | AssociationName<T>)[]
  ): Attributes<T>
  /** `{ lines: ['sku', '_destroy'] }` permits nested rows of that association, with these names and their key. */
  static permit<T extends Model>(this: ModelClass<T>, body: unknown, ...names: Permitted<T>[]): NestedAttributes<T>
  // `ReturnType` reads the last signature, and released programs expect this one there.
  static permit<T extends Model>(
    this: ModelClass<T>,
    body: unknown,
    ...names: (ColumnName<T> | AssociationName<T>)[]
  ): Attributes<T>
  static permit(body: unknown, ...names: unknown[]): object {
    return permit(definitionOf(this), body, names)
  }

  /** Whether the record has never been saved. */
  get isNew(): boolean {
    return isNew(this)
  }

  /** Whether `destroy` has removed the record. */
  get isDestroyed(): boolean {
    return isDestroyed(this)
  }

  /** The messages of the last validation, by property. */
  get errors(): Errors {
    return errorsOf(this)
  }

  /** The columns that a save would write, each as `[before, after]`. */
  get changes(): Changes<this> {
    return changesOf(this) as Changes<this>
  }

  /** Sets attributes, without saving. Unknown keys are refused, and so is the key of a saved record. */
  assign<T>(this: MemberTypes<T> | Model, attributes: NoInfer<NestedAttributes<T>>): this {
    inDatabaseOf(this as Model, () => assign(this as Model, attributes, 'assign'))
    return this as this
  }

  /** Validates the record, and writes its changed columns and pending links, all or nothing. A failure throws. */
  save(): Promise<this> {
    return attemptOn(this, () => save(this))
  }

  /** `assign`, then `save`. */
  update<T>(this: MemberTypes<T> | Model, attributes: NoInfer<Changing<T>>): Promise<this> {
    return attemptOn(this as Model, () => update(this as Model, attributes))
  }

  /** Deletes the record's row and the links of its associations, all or nothing. */
  async destroy(): Promise<this> {
    await inDatabaseOf(this, () => destroy(this))
    return this
  }

  /** Reads the row again, and forgets unsaved changes and loaded associations. */
  async reload(): Promise<this> {
    await inDatabaseOf(this, () => reload(this))
    return this
  }

  /** Runs the validations and fills `errors`. */
  isValid(): Promise<boolean> {
    return inDatabaseOf(this, () => isValid(this))
  }

  /** Override it for rules of your own, and report with `this.errors.add(property, message)`. */
  validate(): void | Promise<void> {}

  /** The declared columns. A `bigint` becomes text. In an override, name the class: `super.toJSON<Account>()`. */
  toJSON<T = this>(): RecordJson<T>
  // With a second signature, the compiler lets an override return another shape.
  toJSON(key: string): object
  // No call reaches this one. tRPC and Hono take the last signature for what a client receives, so a Date is text here.
  toJSON<T extends this>(): Received<T>
  toJSON(): object {
    return valuesOf(this, toJsonValue)
  }

  /** @internal */
  [Symbol.for('joinery.label')](): string {
    return describe(this)
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number,
    options: InspectOptionsStylized & Revealing,
    inspect: (value: unknown, options: object) => string,
  ): string {
    options.reveal?.(this)
    const { name } = modelOf(this)
    return depth < 0 ? `[${name}]` : `${name} ${inspect(valuesOf(this), { ...options, depth })}`
  }
}

/** What a mixin extends: `Model`, or a class below it. */
export type ModelBase = typeof Model

/**
 * What a mixin gives: `Base`, whose records have the members of `Added` too. A compiler that writes declaration files needs
 * it as the return type of an exported mixin, or it never finishes spelling out the class.
 *
 *     export function Sluggable<Base extends ModelBase>(Parent: Base): Mixin<Base, { slug: string }> {
 *       abstract class WithSlug extends Parent {
 *         @column() slug!: string
 *       }
 *       return WithSlug as never
 *     }
 */
// biome-ignore lint/suspicious/noExplicitAny: only with this signature does the compiler merge two classes' instances
export type Mixin<Base extends ModelBase, Added> = Base & (abstract new (...args: any[]) => Added)
