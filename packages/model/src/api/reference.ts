import type { Association } from '../declarations/association.ts'
import { replace } from '../links/collection-edits.ts'
import { currentMembers, membersAtHand, preloadedMembers } from '../reading/current-members.ts'
import { targetModel } from '../records/belongs-to.ts'
import { checkAssignment } from '../records/given-members.ts'
import { forgetMembers } from '../records/pending-members.ts'
import { inDatabaseOf } from '../records/record-database.ts'
import { describe, isNew } from '../records/state.ts'
import { missingReference } from '../sql/outputs.ts'
import type { ASSOCIATION } from '../types/models.ts'
import type { PreloadItToUseRecord } from '../types/unloaded.ts'
import { attemptOn } from './in-database.ts'
import type { Model } from './model.ts'

/**
 * The record at the far end of a `belongsTo` or `hasOne`, or null. Await it to read it; it is then remembered.
 *
 *     const person = await visit.person
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines `record`
export class Reference<T extends Model> implements PromiseLike<T | null> {
  declare readonly [ASSOCIATION]: { one: T }
  readonly #owner: Model
  readonly #association: Association

  static {
    // The types offer `record` only after a preload.
    Object.defineProperty(Reference.prototype, 'record', {
      get(this: Reference<Model>) {
        return recordOf(this.#owner, this.#association, preloadedMembers(this.#owner, this.#association))
      },
    })
  }

  /** @internal */
  constructor(owner: Model, association: Association) {
    this.#owner = owner
    this.#association = association
  }

  // biome-ignore lint/suspicious/noThenProperty: awaiting a reference is how it is read
  then<A = T | null, B = never>(
    onRead?: ((record: T | null) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return inDatabaseOf(this.#owner, () => currentMembers(this.#owner, this.#association))
      .then((members) => recordOf(this.#owner, this.#association, members) as T | null)
      .then(onRead, onError)
  }

  /**
   * A `belongsTo` sets its column, which the owner's next `save()` writes. A `hasOne` links the record and removes
   * the one before at once, or with the first save of a new owner.
   */
  set(record: T | null): Promise<void> {
    return attemptOn(this.#owner, () => {
      const assign = checkAssignment(this.#owner, this.#association, record)
      if (this.#association.foreignKey || isNew(this.#owner)) return assign()
      return replace(this.#owner, this.#association, record ? [record] : [])
    })
  }

  /** Forgets the record, and reads it again. */
  async reload(): Promise<T | null> {
    inDatabaseOf(this.#owner, () => forgetMembers(this.#owner, this.#association))
    return await this
  }

  /** For `JSON.stringify`: the record, or null. A reference that is not loaded is left out. */
  toJSON(): unknown {
    const members = membersAtHand(this.#owner, this.#association)
    // JSON.stringify calls toJSON only once for a value.
    return members && (members[0]?.toJSON() ?? null)
  }

  /** @internal */
  [Symbol.for('joinery.label')](): string {
    return `${this.#association.label}, which is not awaited`
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    const members = membersAtHand(this.#owner, this.#association)
    return members ? (members[0] ?? null) : `${this.#association.label} (not loaded; await it)`
  }
}

// biome-ignore lint/correctness/noUnusedVariables: it must have the parameters of the class
export interface Reference<T extends Model> extends PreloadItToUseRecord {}

export function recordOf(owner: Model, association: Association, [record]: readonly Model[]): Model | null {
  if (record || !association.options.required) return record ?? null
  throw missingReference(association, targetModel(owner, association), describe(owner))
}

/** A `Reference` that is never null, for `@belongsTo({ required: true })`. With no row to give, it throws `RecordNotFound`. */
export interface RequiredReference<T extends Model> extends Reference<T> {
  readonly [ASSOCIATION]: { one: T; required: true }
  then<A = T, B = never>(
    onRead?: ((record: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B>
  set(record: T): Promise<void>
  reload(): Promise<T>
}
