import { andThen, InvalidArgument } from '@joinery/database'
import { read } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { identityOf, isNew, storedKey } from '../record/state.ts'
import { allOf, isWindowed, narrowed, type Query } from '../relation/query.ts'
import { readExists, tail } from '../relation/reading.ts'
import { countOf, fieldsOf, oneOrAll, Relation, run } from '../relation/relation.ts'
import type { ASSOCIATION, Attributes, Id, IdOf, Plucked, SomeColumns, Updates } from '../types.ts'
import type { Association } from './association.ts'
import { add, create, push, remove, replace } from './editing.ts'
import { memberQuery } from './fetching.ts'
import { currentMembers, knownMembers, membersAtHand, preloadedMembers } from './loading.ts'
import { combined, forgetMembers, hasPending, isComplete, isRecord, membersOf, setMembers, tick } from './members.ts'
import { buildIn, checkWritable, readEntries, readList, stageMore } from './staging.ts'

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
export class Collection<T extends Model> extends Relation<T> {
  declare readonly [ASSOCIATION]: { many: T }
  readonly #owner: Model
  readonly #association: Association

  static {
    partsOf = (collection) => [(collection as Collection<Model>).#owner, (collection as Collection<Model>).#association]
    // The types offer it only after a preload.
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
    return memberQuery(this.#association, this.#owner)
  }

  /** Whether the members are in memory, so that reading them needs no statement. */
  get isLoaded(): boolean {
    return isComplete(membersOf(this.#owner, this.#association))
  }

  /** Saves the records that need it and links them all, or none. A repeat adds a second link, or is `RecordNotUnique`. */
  push(...records: Some<T>[]): Promise<void> {
    return run(() => push(this.#owner, this.#association, readEntries(this.#association, records, 'push') as Model[]))
  }

  /** Links those that are not linked yet. Calls at the same time make one link, with or without a unique index. */
  add(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return run(() =>
      add(this.#owner, this.#association, readEntries(this.#association, recordsOrIds, 'add', { ids: true })),
    )
  }

  /** Removes the links of these members. In a plain `hasMany` it does what `dependent` says, or sets their key to null. */
  delete(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return run(() =>
      remove(this.#owner, this.#association, readEntries(this.#association, recordsOrIds, 'delete', REMOVABLE), false),
    )
  }

  /** Like `delete`, but it destroys link records, or the members of a plain `hasMany`. Many-to-many members stay. */
  destroy(...recordsOrIds: Some<T | Id>[]): Promise<void> {
    return run(() =>
      remove(this.#owner, this.#association, readEntries(this.#association, recordsOrIds, 'destroy', REMOVABLE), true),
    )
  }

  /** `delete` for every member. */
  clear(...none: never[]): Promise<void> {
    return run(() => {
      if (none.length === 0) return remove(this.#owner, this.#association, undefined, false)
      throw new InvalidArgument(
        `${this.#association.label}.clear removes every link, and takes no arguments. To remove some, use delete.`,
      )
    })
  }

  /** Makes these the members, all or nothing. Kept links are untouched. Ids may be form text, and blanks are dropped. */
  replace(recordsOrIds: readonly (T | Id | null)[]): Promise<void> {
    return run(() => replace(this.#owner, this.#association, readList(this.#association, recordsOrIds, 'replace')))
  }

  /** A new member, which is saved and linked by the owner's next `save()`. */
  build(attributes?: Attributes<T>): T {
    const member = newMember(this.#association, attributes, 'build')
    stageMore(this.#owner, this.#association, [member])
    return member as T
  }

  /** A new member, saved and linked at once. */
  create(attributes?: Attributes<T>): Promise<T> {
    return run(() => {
      const member = newMember(this.#association, attributes, 'create')
      return andThen(create(this.#owner, this.#association, member), () => member)
    })
  }

  /** The number of members, built ones included. Unless they are loaded, it counts them in the database. */
  async size(): Promise<number> {
    const members = await fromMemory(this, false)
    return members ? members.length : (await this.count()) + waiting(this).length
  }

  /** Whether there is no member, stored or built. */
  async isEmpty(): Promise<boolean> {
    const members = await fromMemory(this, false)
    return members ? members.length === 0 : waiting(this).length === 0 && !(await this.exists())
  }

  /** Whether the record is a member, stored or built. */
  async includes(record: T): Promise<boolean> {
    const { query } = this
    if (!query.model.owns(record)) return false
    const mapping = query.model.lastMapping
    const isIt = (member: Model): boolean =>
      member === record || (!!mapping && !isNew(record) && identityOf(mapping, member) === identityOf(mapping, record))
    const members = isWindowed(query) ? await this.toArray() : await fromMemory(this, false)
    if (members || isNew(record)) return (members ?? waiting(this)).some(isIt)
    const values = storedKey(await mappingOf(query.model), record)
    return waiting(this).some(isIt) || readExists(narrowed(query, { is: 'key', values }))
  }

  /** Forgets the members, built ones too, and reads them again. */
  async reload(): Promise<T[]> {
    forgetMembers(this.#owner, this.#association, this.#association.owner.engine.session)
    return this.toArray()
  }

  override toArray(): Promise<T[]> {
    return currentMembers(this.#owner, this.#association) as Promise<T[]>
  }

  override async *[Symbol.asyncIterator](): AsyncIterator<T> {
    yield* ((await fromMemory(this, true)) as T[] | undefined) ?? new Relation<T>(this.query)
  }

  override first(): Promise<T | null>
  override first(count: number): Promise<T[]>
  override async first(count?: number): Promise<unknown> {
    const members = await fromMemory(this, true)
    return members ? oneOrAll(members.slice(0, countOf(count, 'first')), count) : super.first(count as number)
  }

  override last(): Promise<T | null>
  override last(count: number): Promise<T[]>
  override async last(count?: number): Promise<unknown> {
    const members = await fromMemory(this, true)
    return members ? oneOrAll(tail(members, countOf(count, 'last')), count) : super.last(count as number)
  }

  override pluck<const Names extends SomeColumns<T>>(...columns: Names): Promise<Plucked<T, Names>[]> {
    const members =
      this.isLoaded && !hasPending(this.#owner, this.#association) && knownMembers(this.#owner, this.#association)
    if (!members || this.query.distinct) return super.pluck(...columns)
    return run(() => {
      const fields = fieldsOf(this.query, columns, 'pluck')
      return members.map((member) =>
        fields.length === 1 ? read(member, fields[0]) : fields.map((field) => read(member, field)),
      )
    })
  }

  override async ids(): Promise<IdOf<T>[]> {
    const members = await fromMemory(this, true)
    if (!members) return super.ids()
    const mapping = await mappingOf(this.#association.target)
    const keys = members.filter((member) => !isNew(member)).map((member) => storedKey(mapping, member))
    return keys.map((key) => (key.length === 1 ? key[0] : key)) as IdOf<T>[]
  }

  override updateAll(values: Updates<T>): Promise<number> {
    return unloading(this, super.updateAll(values))
  }

  /** Deletes the members' own rows, as on any relation. To remove the links only, use `clear()`. */
  override deleteAll(...none: never[]): Promise<number> {
    return unloading(this, super.deleteAll(...none))
  }

  /** Destroys the members themselves, as on any relation. To remove the links only, use `clear()`. */
  override destroyAll(...none: never[]): Promise<T[]> {
    return unloading(this, super.destroyAll(...none))
  }

  /** For `JSON.stringify`: the members that are in memory. A collection that is not loaded is left out. */
  toJSON(): T[] | undefined {
    return membersAtHand(this.#owner, this.#association) as T[] | undefined
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return knownMembers(this.#owner, this.#association) ?? `${this.#association.label} (not loaded; await it)`
  }
}

const REMOVABLE = { ids: true, destroyed: true }

function newMember(association: Association, attributes: unknown, call: string): Model {
  checkWritable(association)
  return buildIn(association.scoped() ?? allOf(association.target), attributes, call)
}

const waiting = (collection: object): Model[] => {
  const [owner, association] = partsOf(collection)
  return combined(owner, membersOf(owner, association), [])
}

/** The members, where a query alone could not answer or is not needed. With `mixing`, built members force a load. */
function fromMemory(collection: object, mixing: boolean): Model[] | Promise<Model[]> | undefined {
  const [owner, association] = partsOf(collection)
  const { pending } = membersOf(owner, association)
  const mustLoad = mixing
    ? pending.length > 0
    : !pending.every(isRecord) || pending.some((entry) => isRecord(entry) && !isNew(entry))
  return knownMembers(owner, association) ?? (mustLoad ? currentMembers(owner, association) : undefined)
}

async function unloading<R>(collection: object, write: Promise<R>): Promise<R> {
  const result = await write
  const [owner, association] = partsOf(collection)
  setMembers(owner, association, { complete: false, writtenAt: tick() }, association.owner.engine.session)
  return result
}
