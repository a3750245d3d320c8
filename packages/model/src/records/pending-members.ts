import type { Session } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Model } from '../types/forward.ts'
import type { Id } from '../types/models.ts'
import { tick } from './clock.ts'
import { loadedOf, setLoaded, UNLOADED } from './loaded-members.ts'
import { hasPendingRows, setPendingRows } from './nested-rows.ts'
import { identityOfRecord, isDestroyed, isNew, stateIfAny, stateOf } from './state.ts'

/** A member that waits to be linked: a record, or an id that has not been looked up yet. */
export type RecordOrId = Model | Id

export const isRecord = (member: unknown): member is Model => typeof member === 'object'

/**
 * The members, and a set of their records and keys for quick look-ups. A later `PendingMembers` may extend the list.
 */
interface Shared {
  readonly entries: RecordOrId[]
  known?: Set<unknown>
}

const keyOf = (member: RecordOrId): unknown =>
  (isRecord(member) && !isNew(member) && identityOfRecord(member)) || member

/** The members of one association that wait for the owner's next save. It never changes, so a rollback can put it back. */
export class PendingMembers {
  /** The owner's save makes these the only members. */
  readonly replacing: boolean
  /** The members were given while the owner was new, so there are no links to remove. */
  readonly whileNew: boolean
  readonly hasIds: boolean
  readonly length: number
  readonly #shared: Shared

  constructor(entries: readonly RecordOrId[], { replacing = false, whileNew = false } = {}, earlier?: PendingMembers) {
    this.replacing = replacing
    this.whileNew = whileNew
    this.hasIds = earlier?.hasIds === true || !entries.every(isRecord)
    // Adding to the newest list in place keeps a loop of `build` linear.
    this.#shared =
      earlier && earlier.length > 0 && earlier.#isNewest ? earlier.#shared : { entries: [...(earlier?.entries ?? [])] }
    for (const member of entries) {
      this.#shared.entries.push(member)
      this.#shared.known?.add(member).add(keyOf(member))
    }
    this.length = this.#shared.entries.length
  }

  /** The array may grow later, so callers must not keep it. */
  get entries(): readonly RecordOrId[] {
    return this.#isNewest ? this.#shared.entries : this.#shared.entries.slice(0, this.length)
  }

  get isEmpty(): boolean {
    return this.length === 0 && !this.replacing
  }

  /** Whether this record is pending, or with `orCopy` another record of the same row. */
  has(record: Model, { orCopy = false } = {}): boolean {
    const shared = this.#isNewest ? this.#shared : { entries: [...this.entries] }
    shared.known ??= new Set(shared.entries.flatMap((member) => [member, keyOf(member)]))
    return shared.known.has(record) || (orCopy && shared.known.has(keyOf(record)))
  }

  get #isNewest(): boolean {
    return this.length === this.#shared.entries.length
  }
}

export const NONE_PENDING = new PendingMembers([])

/** The pending records and ids, less the records that have been destroyed since. */
export const withoutDestroyed = ({ entries }: PendingMembers): RecordOrId[] =>
  entries.filter((member) => !isRecord(member) || !isDestroyed(member))

export const pendingOf = (record: Model, { index }: Association): PendingMembers =>
  stateIfAny(record)?.pending?.[index] ?? NONE_PENDING

/** Sets the pending members. A rollback of `session` undoes the change, but keeps the members that were added since. */
export function setPending(
  record: Model,
  association: Association,
  pending: PendingMembers,
  session?: Pick<Session, 'onRollback'>,
): void {
  const before = pendingOf(record, association)
  if (before === pending) return
  const state = stateOf(record)
  state.pending ??= new Array(association.owner.associations.size)
  state.pending[association.index] = pending
  tick()
  session?.onRollback(() => {
    const current = pendingOf(record, association)
    const both = (): PendingMembers => new PendingMembers([...new Set([...before.entries, ...current.entries])], before)
    setPending(record, association, current === pending ? before : both())
  })
}

export const hasPending = (record: Model): boolean =>
  hasPendingRows(record) || (stateIfAny(record)?.pending?.some((pending) => pending && !pending.isEmpty) ?? false)

export function pendingRecords(record: Model, association?: Association): Model[] {
  const all = association ? [pendingOf(record, association)] : (stateIfAny(record)?.pending ?? [])
  const records: Model[] = []
  for (const pending of all) for (const member of pending?.entries ?? []) if (isRecord(member)) records.push(member)
  return records
}

/** Forgets the stored members, and the pending ones. */
export function forgetMembers(record: Model, association: Association): void {
  const { session } = association.owner.engine
  setPending(record, association, NONE_PENDING, session)
  setPendingRows(record, association, undefined, session)
  if (loadedOf(record, association) !== UNLOADED)
    setLoaded(record, association, { ...UNLOADED, writtenAt: tick() }, session)
}

/** Whether members wait in an association other than a `belongsTo`, to be linked once the owner has its row. */
export const hasPendingMembers = (owner: Model, association: Association): boolean =>
  association.kind !== 'belongsTo' && !pendingOf(owner, association).isEmpty
