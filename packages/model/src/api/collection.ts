import { andThen, InvalidArgument } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { add, push, remove, replace } from '../links/collection-edits.ts'
import { read } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { move } from '../plugins/ordered-list.ts'
import { memberQuery } from '../query/membership.ts'
import type { Query } from '../query/query.ts'
import {
  combined,
  currentMembers,
  isLoaded,
  knownMembers,
  membersAtHand,
  preloadedMembers,
} from '../reading/current-members.ts'
import { shareCount, shareIncludes } from '../reading/shared-loads.ts'
import { readValues } from '../reading/values.ts'
import { readList, readMembers } from '../records/given-members.ts'
import { tail } from '../records/lists.ts'
import { loadedOf } from '../records/loaded-members.ts'
import { pendingRowsOf } from '../records/nested-rows.ts'
import { forgetMembers, isRecord, pendingOf } from '../records/pending-members.ts'
import { inDatabaseOf, isForeign } from '../records/record-database.ts'
import { identityOf, isNew, storedKey } from '../records/state.ts'
import type { ASSOCIATION, Id, IdOf, Plucked, SomeColumns } from '../types/models.ts'
import type { PreloadItToUseRecords } from '../types/unloaded.ts'
import { fieldsOf, readCount } from './arguments.ts'
import { attemptOn } from './in-database.ts'
import type { Model } from './model.ts'
import { Relation } from './relation.ts'
import { countOf, oneOrAll } from './terminals.ts'

type Some<T> = T | readonly T[]

// The helpers here are functions, because private methods would make every collection larger.
let partsOf: (collection: object) => [owner: Model, association: Association]

/**
 * The members of an association: a relation over them, in primary-key order unless ordered, that remembers them once
 * it has been awaited. On an unsaved owner, changes wait for its `save()`.
 *
 *     await nate.properties.push(home)
 *     await nate.properties.where({ floors: gt(1) }).pluck('name')
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines `records`
export class Collection<T extends Model> extends Relation<T> {
  declare readonly [ASSOCIATION]: { many: T }
  readonly #owner: Model
  readonly #association: Association

  static {
    partsOf = (collection) => [(collection as Collection<Model>).#owner, (collection as Collection<Model>).#association]
    // The types offer `records` only after a preload.
    Object.defineProperty(Collection.prototype, 'records', {
      get(this: object) {
        return preloadedMembers(...partsOf(this))
      },
    })
  }

  /** @internal */
  constructor(owner: Model, association: Association) {
    super(undefined)
    this.#owner = owner
    this.#association = association
  }

  /** @internal */
  override get query(): Query {
    return inDatabaseOf(this.#owner, () => memberQuery(this.#association, this.#owner))
  }

  /** Whether the members are in memory, so that reading them needs no statement. */
  get isLoaded(): boolean {
    return inDatabaseOf(this.#owner, () => isLoaded(this.#owner, this.#association))
  }

  /** Saves the records that need it and links them all, or none. A repeat adds a second link, or is `RecordNotUnique`. */
  push(...records: Some<T>[]): Promise<void> {
    return attemptOn(this.#owner, () =>
      push(this.#owner, this.#association, readMembers(this.#association, records, 'push') as Model[]),
    )
  }

  /** Links those that are not linked yet. Calls at the same time make one link, with or without a unique index. */
  add(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return attemptOn(this.#owner, () =>
      add(this.#owner, this.#association, readMembers(this.#association, recordsOrIds, 'add', { ids: true })),
    )
  }

  /** Removes the links of these members. In a plain `hasMany` it does what `dependent` says, or sets their key to null. */
  delete(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return attemptOn(this.#owner, () =>
      remove(this.#owner, this.#association, readMembers(this.#association, recordsOrIds, 'delete', REMOVABLE), {
        destroy: false,
      }),
    )
  }

  /** Like `delete`, but it destroys link records, or the members of a plain `hasMany`. Many-to-many members stay. */
  destroy(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return attemptOn(this.#owner, () =>
      remove(this.#owner, this.#association, readMembers(this.#association, recordsOrIds, 'destroy', REMOVABLE), {
        destroy: true,
      }),
    )
  }

  /** `delete` for every member. */
  clear(...none: never[]): Promise<void> {
    return attemptOn(this.#owner, () => {
      if (none.length === 0) return remove(this.#owner, this.#association, undefined, { destroy: false })
      throw new InvalidArgument(
        `${this.#association.label}.clear removes every link, and takes no arguments. To remove some, use delete.`,
      )
    })
  }

  /** Makes these the members, all or nothing. Kept links are untouched. Ids may be form text, and blanks are dropped. */
  replace(recordsOrIds: readonly (T | Id | null)[]): Promise<void> {
    return attemptOn(this.#owner, () =>
      replace(this.#owner, this.#association, readList(this.#association, recordsOrIds, 'replace')),
    )
  }

  /** Puts a member of an ordered list at this index, counted from 0 among the members that the collection shows. */
  move(recordOrId: T | Id, index: number): Promise<void> {
    return attemptOn(this.#owner, () => {
      const [member, ...more] = readMembers(this.#association, [recordOrId], 'move', { ids: true })
      if (member === undefined || more.length > 0)
        throw new InvalidArgument(`${this.#association.label}.move takes one member. To reorder many, use replace.`)
      return move(this.#owner, this.#association, member, Math.min(readCount(index, 'move'), 2 ** 31 - 1))
    })
  }

  /** The number of members, built ones included. Unless they are loaded, it counts them in the database. */
  async size(): Promise<number> {
    const members = await fromMemory(this)
    return members ? members.length : (await countStored(this)) + pendingIn(this).length
  }

  /** Whether there is no member, stored or built. */
  async isEmpty(): Promise<boolean> {
    const members = await fromMemory(this)
    return members ? members.length === 0 : pendingIn(this).length === 0 && (await countStored(this, 1)) === 0
  }

  /** Whether the record is a member, stored or built. */
  async includes(record: T): Promise<boolean> {
    const { query } = this
    if (!query.model.owns(record) || inDatabaseOf(this.#owner, () => isForeign(record))) return false
    const mapping = inDatabaseOf(this.#owner, () => query.model.lastMapping)
    const isIt = (member: Model): boolean =>
      member === record || (!!mapping && !isNew(record) && identityOf(mapping, member) === identityOf(mapping, record))
    const members = await fromMemory(this)
    if (members || isNew(record)) return (members ?? pendingIn(this)).some(isIt)
    return (
      pendingIn(this).some(isIt) ||
      inDatabaseOf(this.#owner, () => shareIncludes(this.#owner, this.#association, record))
    )
  }

  /** Forgets the members, built ones too, and reads them again. */
  async reload(): Promise<T[]> {
    inDatabaseOf(this.#owner, () => forgetMembers(this.#owner, this.#association))
    return this.toArray()
  }

  override toArray(): Promise<T[]> {
    return inDatabaseOf(this.#owner, () => currentMembers(this.#owner, this.#association)) as Promise<T[]>
  }

  override async *[Symbol.asyncIterator](): AsyncIterator<T> {
    yield* ((await fromMemory(this, { loadIfBuilt: true })) as T[] | undefined) ?? new Relation<T>(this.query)
  }

  override first(): Promise<T | null>
  override first(count: number): Promise<T[]>
  override async first(count?: number): Promise<unknown> {
    const members = await fromMemory(this, { loadIfBuilt: true })
    return members ? oneOrAll(members.slice(0, countOf(count, 'first')), count) : super.first(count as number)
  }

  override last(): Promise<T | null>
  override last(count: number): Promise<T[]>
  override async last(count?: number): Promise<unknown> {
    const members = await fromMemory(this, { loadIfBuilt: true })
    return members ? oneOrAll(tail(members, countOf(count, 'last')), count) : super.last(count as number)
  }

  override pluck<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names>[]> {
    return attemptOn(this.#owner, () => {
      const { query } = this
      const fields = fieldsOf(query, columns, 'pluck')
      const { isEmpty } = pendingOf(this.#owner, this.#association)
      // As in Rails, built members are left out. Which stored values are distinct is for the database to say.
      const members =
        hasPendingEdits(this) || (isEmpty && !query.distinct) ? fromMemory(this, { loadIfBuilt: true }) : undefined
      if (!members) return readValues(query, fields)
      const valuesOf = (member: Model): unknown[] => fields.map((field) => read(member, field) ?? null)
      return andThen(members, (all) =>
        all.map((member) => (fields.length === 1 ? valuesOf(member)[0] : valuesOf(member))),
      )
    })
  }

  override async pick<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names> | null> {
    if (!hasPendingEdits(this)) return super.pick(...columns)
    return (await this.pluck(...columns))[0] ?? null
  }

  override async ids(): Promise<IdOf<T>[]> {
    const members = await fromMemory(this, { loadIfBuilt: true })
    if (!members) return super.ids()
    const mapping = await inDatabaseOf(this.#owner, () => mappingOf(this.#association.target))
    const keys = members.filter((member) => !isNew(member)).map((member) => storedKey(mapping, member))
    return keys.map((key) => (key.length === 1 ? key[0] : key)) as IdOf<T>[]
  }

  /** The members' rows as a plain relation, on which `deleteAll` and `destroyAll` say what they do. */
  all(): Relation<T> {
    return new Relation(this.query)
  }

  /** @deprecated It deletes the members themselves. Say `clear()` to remove the links, or `all().deleteAll()`. */
  override deleteAll(...none: never[]): Promise<number> {
    warnOfBareRemoval(this.#association, 'deleteAll')
    return super.deleteAll(...none)
  }

  /** @deprecated It destroys the members themselves. Say `clear()` to remove the links, or `all().destroyAll()`. */
  override destroyAll(...none: never[]): Promise<T[]> {
    warnOfBareRemoval(this.#association, 'destroyAll')
    return super.destroyAll(...none)
  }

  /** For `JSON.stringify`: the members that are in memory. A collection that is not loaded is left out. */
  toJSON(): T[] | undefined {
    return membersAtHand(this.#owner, this.#association) as T[] | undefined
  }

  /** @internal */
  [Symbol.for('joinery.label')](): string {
    return `${this.#association.label}, which is not awaited`
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return (
      (loadedOf(this.#owner, this.#association).narrowed ? undefined : this.toJSON()) ??
      `${this.#association.label} (not loaded; await it)`
    )
  }
}

// biome-ignore lint/correctness/noUnusedVariables: it must have the parameters of the class
export interface Collection<T extends Model> extends PreloadItToUseRecords {}

const REMOVABLE = { ids: true, destroyed: true }

/** Whether the owner's next save will remove or change stored members, so that a query would show them wrongly. */
function hasPendingEdits(collection: object): boolean {
  const [owner, association] = partsOf(collection)
  return pendingOf(owner, association).replacing || pendingRowsOf(owner, association) !== undefined
}

function countStored(collection: object, most?: 1): Promise<number> {
  const [owner, association] = partsOf(collection)
  return inDatabaseOf(owner, () => shareCount(owner, association, most))
}

const pendingIn = (collection: object): Model[] => {
  const [owner, association] = partsOf(collection)
  return inDatabaseOf(owner, () => combined(owner, association, []))
}

/**
 * The members, if they are in memory or a query alone would miss pending ones. With `loadIfBuilt`, built members force
 * a load too.
 */
function fromMemory(collection: object, { loadIfBuilt = false } = {}): Model[] | Promise<Model[]> | undefined {
  const [owner, association] = partsOf(collection)
  const { entries, length } = pendingOf(owner, association)
  const mustLoad =
    pendingRowsOf(owner, association) !== undefined ||
    (loadIfBuilt ? length > 0 : entries.some((member) => !isRecord(member) || !isNew(member)))
  return inDatabaseOf(
    owner,
    () => knownMembers(owner, association) ?? (mustLoad ? currentMembers(owner, association) : undefined),
  )
}

let hasWarned = false

function warnOfBareRemoval({ label }: Association, call: string): void {
  if (hasWarned) return
  hasWarned = true
  process.emitWarning(
    `${label}.${call}() removes the members themselves, where Rails removes their links. Say clear() for the links, or all().${call}() for the members.`,
    { type: 'DeprecationWarning', code: 'JOINERY_BARE_DELETE_ALL' },
  )
}
