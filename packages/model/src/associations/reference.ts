import { attempt } from '../attempt.ts'
import type { Model } from '../model.ts'
import { isNew } from '../record/state.ts'
import type { ASSOCIATION } from '../types.ts'
import type { Association } from './association.ts'
import { replace } from './editing.ts'
import { currentMembers, knownMembers, membersAtHand, preloadedMembers } from './loading.ts'
import { forgetMembers } from './members.ts'
import { checkAssignment } from './staging.ts'

/**
 * The record at the far end of a `belongsTo` or `hasOne`, or null. Await it to read it; it is then remembered.
 *
 *     const person = await visit.person
 */
export class Reference<T extends Model> implements PromiseLike<T | null> {
  declare readonly [ASSOCIATION]: { one: T }
  readonly #owner: Model
  readonly #association: Association

  static {
    // The types offer it only after a preload.
    Object.defineProperty(Reference.prototype, 'record', {
      get(this: Reference<Model>) {
        return preloadedMembers(this.#owner, this.#association)[0] ?? null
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
    return currentMembers(this.#owner, this.#association)
      .then((members) => (members[0] as T | undefined) ?? null)
      .then(onRead, onError)
  }

  /**
   * A `belongsTo` sets its column, which the owner's next `save()` writes. A `hasOne` links the record and removes
   * the one before at once, or with the first save of a new owner.
   */
  set(record: T | null): Promise<void> {
    return attempt(() => {
      const assign = checkAssignment(this.#owner, this.#association, record)
      if (this.#association.foreignKey || isNew(this.#owner)) return assign()
      return replace(this.#owner, this.#association, record ? [record] : [])
    })
  }

  /** Forgets the record, and reads it again. */
  async reload(): Promise<T | null> {
    forgetMembers(this.#owner, this.#association, this.#association.owner.engine.session)
    return await this
  }

  /** For `JSON.stringify`: the record, or null. A reference that is not loaded is left out. */
  toJSON(): unknown {
    const members = membersAtHand(this.#owner, this.#association)
    // JSON.stringify calls toJSON only once for a value.
    return members && (members[0]?.toJSON() ?? null)
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    const members = knownMembers(this.#owner, this.#association)
    return members ? (members[0] ?? null) : `${this.#association.label} (not loaded; await it)`
  }
}
