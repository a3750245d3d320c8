import { isDeepStrictEqual } from 'node:util'
import {
  type Awaitable,
  type BoundStatement,
  type Engine,
  RecordNotSaved,
  type Result,
  type Row,
} from '@joinery/database'
import type { ScopeKind } from '../declarations/plugin.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { type Path, unreadKey } from '../mapping/path.ts'
import { withSchema } from '../mapping/schema-view.ts'
import { checkSameTable, snapshotOf } from '../mapping/snapshot.ts'
import {
  membershipOf,
  membersOf,
  picksLinks,
  unscopedMembership,
  withoutAnyLimit,
  withoutLimit,
} from '../query/membership.ts'
import { atMost, columnIs, type MemberQuery, type Membership, narrowed, queryWith, unscopeAll } from '../query/query.ts'
import { keyOfMember, resolveMembers } from '../reading/member-ids.ts'
import { readRecords } from '../reading/records.ts'
import { selectStatement } from '../reading/statement.ts'
import { readValues } from '../reading/values.ts'
import { now } from '../records/clock.ts'
import { loadedOf, storedIn } from '../records/loaded-members.ts'
import { identityOf } from '../records/state.ts'
import { builderFor } from '../sql/builder-for.ts'
import { dialectOf } from '../sql/dialect.ts'
import { rowsOf } from '../sql/members.ts'
import type { Model } from '../types/forward.ts'
import { runStatements } from '../writing/advisory-locks.ts'
import { saveAllInUnit } from '../writing/save-batch.ts'
import { inUnit, type UnitOfWork } from '../writing/unit-of-work.ts'
import { type Arrangement, arrange } from './arrangement.ts'
import { type Listeners, listenersOf } from './listeners.ts'
import { type Edit, inOrderOf, NO_KEYS, reorderLoadedTarget, updateLoadedTargets } from './loaded-targets.ts'
import { type End, lockEnds } from './locks.ts'
import { type List, listOf, nextPositions } from './positions.ts'

/** Which members a removal is for, and how. */
export interface Removal {
  /** Primary keys. All members, if absent. */
  readonly keys?: readonly unknown[]
  /** The records among them that the caller holds. */
  readonly passed: readonly Model[]
  readonly destroy: boolean
}

/**
 * Changes the links of one saved owner. The rules are here, once; a subclass says how a link is stored. Each method
 * is all or nothing, in the database and in memory.
 */
export abstract class Links {
  protected readonly path: Path
  protected readonly owner: Model
  protected readonly ownerKey: unknown
  protected readonly engine: Engine
  protected readonly list: List | undefined
  readonly #listeners: Listeners | undefined
  readonly #unit: UnitOfWork | undefined
  /** An owner's removal takes soft-deleted members too, and calls nobody. */
  readonly #isRelease: boolean
  readonly #startedAt = now()
  #membership: Membership | undefined

  /** `unit` is given when the change is part of a save or a destroy. */
  constructor(path: Path, owner: Model, unit: UnitOfWork | undefined, isRelease = false) {
    this.#isRelease = isRelease
    this.list = isRelease ? undefined : listOf(path)
    this.#listeners = isRelease ? undefined : listenersOf(path)
    this.path = path
    this.owner = owner
    checkSameTable(path.owner.table.info, owner, RecordNotSaved)
    this.ownerKey = path.keyOf(owner)
    this.engine = path.owner.view.engine
    this.#unit = unit
  }

  /** Saves the members that need it, and stores one more link for each. */
  protected abstract link(members: readonly Model[], unit: UnitOfWork): Promise<void>

  /** The same for those that have no link, in or out of the scope. */
  protected abstract linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<void>

  /** Removes the links through which the members with these keys are read. Gives how many went. */
  protected abstract unlink(keys: readonly unknown[], removal: Removal, unit: UnitOfWork): Promise<number>

  push(members: readonly Model[]): Awaitable<void> {
    return this.#linking(members, false)
  }

  add(members: readonly Model[]): Awaitable<void> {
    return this.#linking(members, true)
  }

  remove(removal: Removal): Awaitable<void> {
    return this.atomically([], async (unit) => {
      if (this.isWatched) await this.#lockAll([], removal.keys)
      const found = await this.memberKeys(removal.keys)
      const leaving = await this.#recordsFor(found, removal.passed)
      const isDone = await this.#unlink(found, removal, unit)
      const isWhole = isDone && !this.path.isScoped && this.path.association.isCollection
      const removed = !isWhole ? new Set(isDone ? found : []) : removal.keys ? new Set(removal.keys) : 'others'
      this.updateLoadedTargets({
        added: [],
        once: false,
        removed,
        passed: removal.passed,
        exact: removed === 'others',
        partial: !isDone,
      })
      await this.#tellRemoved(leaving, isDone)
    })
  }

  replace(members: readonly Model[]): Awaitable<void> {
    return this.atomically(members, async (unit) => {
      await this.#checkInScope(members)
      await (this.isWatched ? this.#lockAll(members) : runStatements(this.engine, this.locks(members, true)))
      const wanted = new Set(this.keysOf(members))
      const others = (await this.memberKeys()).filter((key) => !wanted.has(key))
      const [leaving, coming] = [await this.#recordsFor(others, []), await this.#coming(members, true)]
      // First, since a unique index may allow one member only.
      const isDone = await this.#unlink(others, { passed: [], destroy: false }, unit)
      await this.linkMissing(members, unit)
      await this.#checkLinked(members)
      if (this.list?.isOwn && members.length > 1)
        await this.arrange({ members: this.#linkValues(members), last: false }, members)
      const { isScoped, hops, association } = this.path
      // A `hasOne` may have had more rows than the one that it showed.
      const isWhole = isDone && !isScoped && (association.isCollection || (await this.#showsOnly(members)))
      const removed = isWhole ? 'others' : new Set(isDone ? others : [])
      this.updateLoadedTargets({
        added: members,
        once: true,
        removed,
        exact: isWhole && hops.length === 1,
        partial: !isDone,
      })
      if (this.list?.isOwn)
        reorderLoadedTarget(this.path, this.owner, (records) => inOrderOf(this.path.target, records, members))
      await this.#tellRemoved(leaving, isDone)
      await coming?.()
    })
  }

  /** Gives a member another place in an ordered list, in one round trip. Gives whether it is a member. */
  async move(key: unknown, index: number): Promise<boolean> {
    const { path } = this
    const { association, target } = path
    const moved = this.members([key])
    // A link may point at a row that is gone.
    const hides =
      association.scope || path.hops.length > 1 || target.model.defaultScopes.length > 0 || target.table.info.hidesRows
    const check = await withSchema(target.model, (view) => {
      const builder = builderFor(view)
      return selectStatement(builder, moved, rowsOf(builder, atMost(moved, 1)), { columns: target.key, anyOrder: true })
    })
    const [found] = await this.arrange(
      { moved, shown: hides ? this.members() : undefined, index },
      [],
      [...this.locks([], true), check],
    )
    if (found.rows.length === 0) return false
    this.updateLoadedTargets({ added: [], once: false, removed: NO_KEYS, partial: true })
    reorderLoadedTarget(path, this.owner, (records) => {
      const at = records.findIndex((member) => identityOf(target, member) === key)
      return at < 0 ? records : records.toSpliced(at, 1).toSpliced(index, 0, records[at])
    })
    return true
  }

  /** Removes the links of an owner that is being destroyed. */
  release(): Awaitable<void> {
    return this.remove({ passed: [], destroy: this.path.association.options.dependent === 'destroy' })
  }

  /** The links are in an ordered list, or have callbacks. Each edit must then lock, and know which links change. */
  protected get isWatched(): boolean {
    return this.list !== undefined || this.#listeners !== undefined
  }

  /** Sends `first`, and the statements that reorder the owner's list. Gives the result of the last of `first`. */
  protected async arrange(
    how: Arrangement,
    held: readonly Model[],
    first: readonly BoundStatement[] = [],
  ): Promise<Result[]> {
    const { path } = this
    const steps = await withSchema(path.target.model, (view) => {
      const builder = builderFor(view)
      return arrange(builder, path, this.list as List, path.foreignKeyValue(0, this.ownerKey), how)
    })
    const results = await this.engine.batch([...first, ...steps])
    this.arranged(results[results.length - 1].rows, held)
    return results.slice(first.length - 1)
  }

  /** Takes the key and the new position of each member whose own row holds its place. */
  protected arranged(_rows: readonly Row[], _held: readonly Model[]): void {}

  /** The positions of new links to these saved members, where the links are in an ordered list. */
  protected async positionsFor(members: readonly Model[]): Promise<number[] | undefined> {
    const { list, path } = this
    if (!list || members.length === 0) return undefined
    const owners = list.isOwn ? members.map(() => path.foreignKeyValue(0, this.ownerKey)) : this.pointersTo(members)
    return nextPositions(path.owner, list, owners)
  }

  protected atomically(members: readonly Model[], work: (unit: UnitOfWork) => Promise<void>): Promise<void> {
    return inUnit(this.engine, this.#unit, members, work)
  }

  protected updateLoadedTargets(edit: Edit): void {
    const picks = this.path.isScoped && edit.removed !== NO_KEYS && picksLinks(this.membership)
    updateLoadedTargets(this.path, this.owner, picks ? { ...edit, partial: true } : edit, this.#startedAt)
  }

  /** The primary keys of the saved ones. */
  protected keysOf(members: readonly Model[]): unknown[] {
    return members.map((member) => keyOfMember(this.path, member)).filter((key) => key !== undefined)
  }

  /** What the last link is to hold for each of the saved ones. */
  protected pointersTo(members: readonly Model[]): unknown[] {
    const { path } = this
    const at = path.hops.length - 1
    const key = path.hops[at].to as Attribute
    const pointers: unknown[] = []
    for (const member of members) {
      checkSameTable(path.target.table.info, member, RecordNotSaved)
      const snapshot = snapshotOf(member)
      if (snapshot && snapshot[key.index] === undefined)
        throw unreadKey({ ...path.association, owner: path.target.model }, key)
      if (snapshot) pointers.push(path.foreignKeyValue(at, snapshot[key.index]))
    }
    return pointers
  }

  protected saveMembers(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    return saveAllInUnit(this.path.target, members, unit)
  }

  /** The scopes are asked once, so that each step of an edit speaks of the same rows. */
  protected get membership(): Membership {
    this.#membership ??= this.#isRelease
      ? withoutAnyLimit(membershipOf(this.path.association))
      : membershipOf(this.path.association)
    return this.#membership
  }

  /** What the association reads, and so what it may remove; with `keys`, as far as it has those. */
  protected members(keys?: readonly unknown[], membership = this.membership): MemberQuery {
    const skippedScopes: ScopeKind[] = this.#isRelease ? ['visibility'] : []
    const query = queryWith(membersOf(membership, this.owner), {
      preloads: [],
      lock: false,
      usePrimary: true,
      skippedScopes,
    })
    return keys ? narrowed(query, columnIs(this.path.targetKey, keys)) : query
  }

  /** The keys of the stored members, or of those among `keys`: one for each link. */
  protected async memberKeys(keys?: readonly unknown[]): Promise<unknown[]> {
    return readValues(queryWith(this.members(keys), { distinct: false }), [this.path.targetKey])
  }

  /** Those of the members that have a link, in or out of the scope. */
  protected async linkedAmong(members: readonly Model[]): Promise<Set<unknown>> {
    const keys = this.keysOf(members)
    if (keys.length === 0) return new Set()
    const all = unscopedMembership(this.membership)
    // A link beyond a limit still counts, unless it could never be the one that a reference reads.
    const throughAssociations =
      all.throughAssociations && this.path.association.isCollection
        ? { ...all.throughAssociations, through: withoutLimit(all.throughAssociations.through) }
        : all.throughAssociations
    return new Set(
      await readValues(unscopeAll(this.members(keys, { ...all, throughAssociations })), [this.path.targetKey]),
    )
  }

  /**
   * The locks that keep two calls from both finding a link missing. Calls from the two ends must meet on the same
   * locks, so both take those of one end: the one that owns an ordered list, or else whose column sorts first. A
   * `replace` also takes its owner's, against another. `others` are more members, as their links hold them.
   */
  protected locks(
    members: readonly Model[],
    replacing: boolean,
    againstRepeats = true,
    others: readonly unknown[] = [],
  ): BoundStatement[] {
    const { hops, owner } = this.path
    if (!dialectOf(owner.view).lockNumbers) return []
    const [first, last] = hops
    const ownerFirst = this.list?.isOwn ?? (!last || first.to.info.name < last.from.info.name)
    const ends: End[] = []
    if (replacing || (againstRepeats && ownerFirst)) {
      // A member that holds its own place is leaving another list.
      const left = !last && this.list ? members.flatMap((member) => storedIn(member, first.to) ?? []) : []
      ends.push({ column: first.to, key: first.key, values: this.ownerKey === null ? left : [this.ownerKey, ...left] })
    }
    if (againstRepeats && !ownerFirst)
      ends.push({ column: last.from, key: last.key, values: [...this.pointersTo(members), ...others] })
    return lockEnds(owner, ends)
  }

  protected refused(verb: string): RecordNotSaved {
    const { association, hops } = this.path
    return new RecordNotSaved(
      `The database did not ${verb} every link of ${association.label}, so nothing was changed. Look for a trigger or a policy on "${hops[0].table.name}".`,
    )
  }

  #linking(given: readonly Model[], onlyMissing: boolean): Promise<void> {
    // A member that holds the key has one such link at most.
    const once = onlyMissing || this.path.hops.length === 1
    const members = once ? [...new Set(given)] : given
    return this.atomically(members, async (unit) => {
      await this.#checkInScope(members)
      if (onlyMissing || this.isWatched) await runStatements(this.engine, this.locks(members, false))
      // Two records of one row are both saved, and are one member.
      const added = once ? await resolveMembers(this.path, members) : members
      const coming = await this.#coming(added, once)
      await (onlyMissing ? this.linkMissing(members, unit) : this.link(members, unit))
      await this.#checkLinked(members)
      this.updateLoadedTargets({ added, once, removed: NO_KEYS })
      await coming?.()
    })
  }

  /** Takes, in one go, the locks of these members and of those that are linked now. */
  async #lockAll(members: readonly Model[], keys?: readonly unknown[]): Promise<void> {
    const [, last] = this.path.hops
    const isFar = last && !this.list?.isOwn && dialectOf(this.path.owner.view).lockNumbers
    const present = isFar ? await readValues(this.members(keys), [last.to as Attribute]) : []
    await runStatements(this.engine, this.locks(members, true, true, present))
  }

  /** A record in hand may be another tenant's. */
  #checkInScope(members: readonly Model[]): Awaitable<unknown> {
    return this.path.target.model.restrictsAccess ? resolveMembers(this.path, members, true) : undefined
  }

  /** Before members are linked: the function that afterwards tells of those whose link is new. */
  async #coming(members: readonly Model[], once: boolean): Promise<(() => Promise<void>) | undefined> {
    const listeners = this.#listeners
    if (!listeners) return undefined
    const linked = once ? await this.linkedAmong(members) : NO_KEYS
    const coming = members.filter((member) => !linked.has(identityOf(this.path.target, member)))
    const left = await this.formerOwners(coming)
    return async () => {
      for (const [owner, member] of left) await listeners.tell('afterRemove', owner, [member])
      await listeners.tell('afterAdd', this.owner, coming)
    }
  }

  /** The owners that these members leave by being linked here. */
  protected async formerOwners(_members: readonly Model[]): Promise<[owner: Model, member: Model][]> {
    return []
  }

  /** For the callbacks: a record for each of these links, and where it can the one that the program holds. */
  async #recordsFor(keys: readonly unknown[], passed: readonly Model[]): Promise<Model[]> {
    if (!this.#listeners || keys.length === 0) return []
    const { target, association } = this.path
    const all = [
      ...(await readRecords(this.members(keys))),
      ...(loadedOf(this.owner, association).records ?? []),
      ...passed,
    ]
    const byKey = new Map(all.map((member) => [identityOf(target, member), member]))
    return keys.flatMap((key) => byKey.get(key) ?? [])
  }

  async #tellRemoved(members: readonly Model[], isDone: boolean): Promise<void> {
    if (members.length === 0) return
    const stayed = isDone ? NO_KEYS : await this.linkedAmong(members)
    await this.#listeners?.tell(
      'afterRemove',
      this.owner,
      members.filter((member) => !stayed.has(identityOf(this.path.target, member))),
    )
  }

  #linkValues(members: readonly Model[]): unknown[] {
    return this.path.hops.length === 1 ? this.keysOf(members) : this.pointersTo(members)
  }

  /** Gives whether every link went. One may stay because its record's own `destroy` keeps it. */
  async #unlink(found: readonly unknown[], removal: Removal, unit: UnitOfWork): Promise<boolean> {
    if (found.length === 0 || (await this.unlink([...new Set(found)], removal, unit)) >= found.length) return true
    const { association, hops } = this.path
    const destroys =
      association.kind !== 'hasAndBelongsToMany' && (removal.destroy || association.options.dependent === 'destroy')
    if (!destroys && (hops[0].table.maySkip('delete') || hops[0].table.maySkip('update'))) throw this.refused('remove')
    return false
  }

  async #checkLinked(members: readonly Model[]): Promise<void> {
    const { hops, target } = this.path
    if (hops.length === 1 || !hops[0].table.info.intercepted.includes('insert') || target.table.info.hidesRows) return
    const linked = await this.linkedAmong(members)
    if (!this.keysOf(members).every((key) => linked.has(key))) throw this.refused('store')
  }

  async #showsOnly(members: readonly Model[]): Promise<boolean> {
    const { table, to } = this.path.hops[0]
    return table.isUniqueBy([to.info.name]) || isDeepStrictEqual(await this.memberKeys(), this.keysOf(members))
  }
}
