import { isDeepStrictEqual } from 'node:util'
import { type Awaitable, RecordNotSaved } from '@joinery/database'
import type { LinkPlugin, ScopeKind } from '../declarations/plugin.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { type Path, unreadKey } from '../mapping/path.ts'
import { checkSameTable, snapshotOf } from '../mapping/snapshot.ts'
import {
  membershipOf,
  membersOf,
  picksLinks,
  unscopedMembership,
  withoutAnyLimit,
  withoutLimit,
} from '../query/membership.ts'
import { columnIs, type MemberQuery, type Membership, narrowed, queryWith, unscopeAll } from '../query/query.ts'
import { keyOfMember, resolveMembers } from '../reading/member-ids.ts'
import { readRecords } from '../reading/records.ts'
import { readValues } from '../reading/values.ts'
import { now } from '../records/clock.ts'
import { loadedOf, storedIn } from '../records/loaded-members.ts'
import type { ListChange } from '../records/saves.ts'
import { identityOf, isNew } from '../records/state.ts'
import type { Lock } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { acquireLocks, needsLocks } from '../writing/locks.ts'
import { saveAllInUnit } from '../writing/save-batch.ts'
import { inUnit, type UnitOfWork } from '../writing/unit-of-work.ts'
import { callbacksOf, type LinkCallbacks } from './callbacks.ts'
import { type Edit, NO_KEYS, updateLoadedTargets } from './loaded-targets.ts'

/** Which members a removal is for, and how. */
export interface Removal {
  /** Primary keys. All members, if absent. */
  readonly keys?: readonly unknown[]
  /** The records among them that the caller holds. */
  readonly passed: readonly Model[]
  readonly destroy: boolean
}

export interface EditOptions {
  /** The members that `replace` leaves out have been removed already. Rows that have since come within a limit must stay. */
  readonly hasRemoved?: boolean
  /** Given when the edit is part of a save or a destroy. */
  readonly unit?: UnitOfWork
  /** The owner is being destroyed. Hidden members then count too, no limit spares any, and no callback runs. */
  readonly isRelease?: boolean
  /** Called once by `replace`, when the links are written. */
  readonly report?: ((changes: ListChange) => void) | undefined
}

const NO_RECORDS: readonly Model[] = []

/** What an edit is about to do, as far as that decides its locks. */
interface Intent {
  readonly linking?: readonly Model[]
  /** How many members it unlinks. */
  readonly unlinking?: number
  /** It first reads whether links exist, and that must stay true for calls from either end. */
  readonly checksLinks?: boolean
  /** It depends on all of the owner's links. */
  readonly replacing?: boolean
  /** The members that are linked now, as their links hold them. */
  readonly linked?: readonly unknown[]
}

/**
 * Changes the links of one saved owner. The rules are here, once; a subclass says how a link is stored. Each method
 * is all or nothing, in the database and in memory.
 */
export abstract class Links {
  readonly path: Path
  readonly owner: Model
  readonly ownerKey: unknown
  /** The records that the caller has given to be removed. */
  passed: readonly Model[] = NO_RECORDS
  /** The end at which a plugin has edits take turns. */
  protected readonly lockedEnd: LinkPlugin['lockedEnd']
  protected readonly report: EditOptions['report']
  protected readonly unit: UnitOfWork | undefined
  readonly #callbacks: LinkCallbacks | undefined
  readonly #isRelease: boolean
  readonly #startedAt = now()
  readonly #hasRemoved: boolean
  #membership: Membership | undefined

  constructor(path: Path, owner: Model, { unit, isRelease = false, report, hasRemoved = false }: EditOptions) {
    this.report = report
    this.#isRelease = isRelease
    this.#hasRemoved = hasRemoved
    this.lockedEnd = isRelease ? undefined : path.plugins.find((plugin) => plugin.lockedEnd)?.lockedEnd
    this.#callbacks = isRelease ? undefined : callbacksOf(path)
    this.path = path
    this.owner = owner
    checkSameTable(path.owner.table.info, owner, RecordNotSaved)
    this.ownerKey = path.keyOf(owner)
    this.unit = unit
  }

  /** Saves the members that need it, and stores one more link for each. */
  protected abstract link(members: readonly Model[], unit: UnitOfWork): Promise<void>

  /** The same for those that have no link, in or out of the scope. With `report`, it must give those. */
  protected abstract linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<readonly Model[]>

  /** Removes the links through which the members with these keys are read. Gives how many went. */
  protected abstract unlink(keys: readonly unknown[], removal: Removal, unit: UnitOfWork): Promise<number>

  /** Leaves each of the members, which are all that there are, one link, if it can. Gives whether that is now so. */
  protected abstract removeRepeats(members: readonly Model[]): Awaitable<boolean>

  push(members: readonly Model[]): Awaitable<void> {
    return this.#addLinks(members, { onlyMissing: false })
  }

  add(members: readonly Model[]): Awaitable<void> {
    return this.#addLinks(members, { onlyMissing: true })
  }

  remove(removal: Removal): Awaitable<void> {
    const { keys, passed } = removal
    this.passed = passed
    return this.atomically([], async (unit) => {
      await this.#lock({ unlinking: keys?.length ?? Infinity, replacing: this.isWatched }, keys)
      const found = await this.memberKeys(keys)
      const leaving = await this.#recordsFor(found, passed)
      const isDone = await this.#unlink(found, removal, unit)
      const isWhole = isDone && !this.path.isScoped && this.path.association.isCollection
      const removed = !isWhole ? new Set(isDone ? found : []) : keys ? new Set(keys) : 'others'
      this.updateLoadedTargets({
        added: [],
        once: false,
        removed,
        passed,
        exact: removed === 'others',
        partial: !isDone,
      })
      await this.#afterRemove(isDone ? leaving : await this.unlinkedAmong(leaving))
    })
  }

  replace(members: readonly Model[]): Awaitable<void> {
    return this.atomically(members, async (unit) => {
      await this.#checkInScope(members)
      await this.#lock({ linking: members, replacing: true, checksLinks: true })
      const wanted = new Set(this.keysOf(members))
      const present = this.#hasRemoved && this.path.isScoped ? [] : await this.memberKeys()
      const others = present.filter((key) => !wanted.has(key))
      const [leaving, afterAdd] = [await this.#recordsFor(others, []), await this.#beforeAdd(members, { once: true })]
      // Links go before others come, since a unique index may allow one member only.
      const isDone = await this.#unlink(others, { passed: [], destroy: false }, unit)
      // A new member may make its link by its own save.
      const unsaved = this.report ? members.filter(isNew) : []
      const linked = await this.linkMissing(members, unit)
      await this.#checkLinked(members)
      if (this.report) await this.#reportChanges(members, new Set([...unsaved, ...linked]), others, { isDone })
      const { isScoped, association, plugins } = this.path
      // A `hasOne` may have had more rows than the one that it showed.
      const isWhole = isDone && !isScoped && (association.isCollection || (await this.#showsOnly(members)))
      const removed = isWhole ? 'others' : new Set(isDone ? others : [])
      const exact = isWhole && (await this.removeRepeats(members))
      this.updateLoadedTargets({ added: members, once: true, removed, exact, partial: !isDone })
      for (const plugin of plugins) await plugin.afterReplace?.(this, members)
      await this.#afterRemove(isDone ? leaving : await this.unlinkedAmong(leaving))
      await afterAdd?.()
    })
  }

  /** Removes the links of an owner that is being destroyed. */
  release(): Awaitable<void> {
    return this.remove({ passed: [], destroy: this.path.association.options.dependent === 'destroy' })
  }

  updateLoadedTargets(edit: Edit): void {
    const picks = this.path.isScoped && edit.removed !== NO_KEYS && picksLinks(this.membership)
    updateLoadedTargets(this.path, this.owner, picks ? { ...edit, partial: true } : edit, this.#startedAt)
  }

  /** The primary keys of the members that are saved. */
  keysOf(members: readonly Model[]): unknown[] {
    return members.map((member) => keyOfMember(this.path, member)).filter((key) => key !== undefined)
  }

  /** What the last link is to hold for each member that is saved. */
  foreignKeysOf(members: readonly Model[]): unknown[] {
    const { path } = this
    const at = path.hops.length - 1
    const key = path.hops[at].to as Attribute
    const values: unknown[] = []
    for (const member of members) {
      checkSameTable(path.target.table.info, member, RecordNotSaved)
      const snapshot = snapshotOf(member)
      if (snapshot && snapshot[key.index] === undefined)
        throw unreadKey({ ...path.association, owner: path.target.model }, key)
      if (snapshot) values.push(path.foreignKeyValue(at, snapshot[key.index]))
    }
    return values
  }

  /** What the association reads, and so what it may remove; with `keys`, as far as it has those. */
  members(keys?: readonly unknown[], membership = this.membership): MemberQuery {
    const skippedScopes: ScopeKind[] = this.#isRelease ? ['visibility'] : []
    const query = queryWith(membersOf(membership, this.owner), {
      preloads: [],
      lock: false,
      usePrimary: true,
      skippedScopes,
    })
    return keys ? narrowed(query, columnIs(this.path.targetKey, keys)) : query
  }

  /** Every linked row, or those with these keys, in or out of the scopes that speak of the members. */
  linkedRows(keys?: readonly unknown[]): MemberQuery {
    const all = unscopedMembership(this.membership)
    const inner = all.throughAssociations
    // A link beyond a limit still counts, unless it could never be the one that a reference reads.
    const throughAssociations =
      inner && this.path.association.isCollection ? { ...inner, through: withoutLimit(inner.through) } : inner
    return unscopeAll(this.members(keys, { ...all, throughAssociations }))
  }

  /**
   * An edit that may write several stored links first locks its owner's row, so that two such edits cannot each hold a
   * link that the other needs. Calls from the two ends that check links must meet on the same locks, so both take those
   * of one end: the one that a plugin names, or else the one whose column sorts first.
   */
  locks({ linking = [], unlinking = 0, checksLinks = false, replacing = false, linked = [] }: Intent): Lock[] {
    const { hops, owner } = this.path
    if (!needsLocks(owner)) return []
    const [first, last] = hops
    const end = this.lockedEnd ?? (!last || first.to.info.name < last.from.info.name ? 'owner' : 'member')
    const saved = linking.filter((member) => !isNew(member))
    const locksOwnLinks = replacing || (checksLinks && end === 'owner')
    const own = { column: first.to, key: first.key, values: this.ownerKey === null ? [] : [this.ownerKey] }
    const far = last && { column: last.from, key: last.key, values: [...this.foreignKeysOf(saved), ...linked] }

    const locks: Lock[] = []
    if (!this.unit?.locked.has(this.owner)) {
      const writesSeveral = locksOwnLinks || saved.length + unlinking > 1
      if (writesSeveral) this.unit?.locked.add(this.owner)
      if (writesSeveral || saved.length > 0)
        locks.push({ is: 'rows', strength: writesSeveral ? 'owner' : 'reference', ...own })
      if (far && saved.length > 0) locks.push({ is: 'rows', strength: 'reference', ...far })
    }
    // A member that holds the key is leaving another owner.
    const left = !last && this.lockedEnd ? saved.flatMap((member) => storedIn(member, first.to) ?? []) : []
    if (locksOwnLinks) locks.push({ is: 'links', ...own, values: [...own.values, ...left] })
    if (far && checksLinks && end === 'member') locks.push({ is: 'links', ...far })
    return locks
  }

  /** A plugin or a callback must know of each link that changes. Each edit must then lock, and read before it writes. */
  protected get isWatched(): boolean {
    return this.lockedEnd !== undefined || this.#callbacks !== undefined
  }

  /** A plugin updates the rows at the ends of the links that change, and so has locks of its own to take first. */
  protected get updatesParents(): boolean {
    return this.path.plugins.some((plugin) => plugin.beforeEdit)
  }

  protected async beforeEdit(edit: Parameters<NonNullable<LinkPlugin['beforeEdit']>>[1]): Promise<void> {
    for (const plugin of this.path.plugins) await plugin.beforeEdit?.(this, edit)
  }

  /**
   * Whether a member's key is enough to name its links, where they hold that key. A write that must find them by a
   * subquery instead may lock all that it reads, the links of other owners too.
   */
  protected get keysNameLinks(): boolean {
    const { hops, targetKey, hasInexactKeys } = this.path
    return hops[1].to === targetKey && !hasInexactKeys && !picksLinks(this.membership)
  }

  protected atomically(members: readonly Model[], work: (unit: UnitOfWork) => Promise<void>): Promise<void> {
    return inUnit(this.path.owner.view.engine, this.unit, members, work)
  }

  protected saveMembers(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    return saveAllInUnit(this.path.target, members, unit)
  }

  /** The scopes are asked once, so that each step of an edit speaks of the same rows. */
  protected get membership(): Membership {
    if (!this.#membership) {
      const membership = membershipOf(this.path.association)
      this.#membership = this.#isRelease ? withoutAnyLimit(membership) : membership
    }
    return this.#membership
  }

  /** The keys of the stored members, or of those among `keys`: one for each link. */
  protected async memberKeys(keys?: readonly unknown[]): Promise<unknown[]> {
    return readValues(queryWith(this.members(keys), { distinct: false }), [this.path.targetKey])
  }

  /** Those of the members that have no link, in or out of the scope. */
  protected async unlinkedAmong(members: readonly Model[]): Promise<readonly Model[]> {
    const keys = this.keysOf(members)
    if (keys.length === 0) return members
    const linked = new Set(await readValues(this.linkedRows(keys), [this.path.targetKey]))
    return members.filter((member) => !linked.has(identityOf(this.path.target, member)))
  }

  /** The owners that these members leave by being linked here. */
  protected async formerOwners(_members: readonly Model[]): Promise<[owner: Model, member: Model][]> {
    return []
  }

  protected refused(verb: string): RecordNotSaved {
    const { association, hops } = this.path
    return new RecordNotSaved(
      `The database did not ${verb} every link of ${association.label}, so nothing was changed. Look for a trigger or a policy on "${hops[0].table.name}".`,
    )
  }

  #addLinks(given: readonly Model[], { onlyMissing }: { onlyMissing: boolean }): Promise<void> {
    // A member that holds the key has one such link at most.
    const once = onlyMissing || this.path.hops.length === 1
    const members = once ? [...new Set(given)] : given
    return this.atomically(members, async (unit) => {
      await this.#checkInScope(members)
      await this.#lock({ linking: members, checksLinks: onlyMissing })
      // Two records of one row are both saved, and are one member.
      const added = once ? await resolveMembers(this.path, members) : members
      const afterAdd = await this.#beforeAdd(added, { once })
      await (onlyMissing ? this.linkMissing(members, unit) : this.link(members, unit))
      await this.#checkLinked(members)
      this.updateLoadedTargets({ added, once, removed: NO_KEYS })
      await afterAdd?.()
    })
  }

  /** Takes the locks of an edit. `keys` narrows the stored members that it may unlink. */
  async #lock(intent: Intent, keys?: readonly unknown[]): Promise<void> {
    const { owner, hops } = this.path
    const { linking = [], unlinking, replacing } = intent
    if (this.updatesParents) await this.beforeEdit({ linking, leaving: unlinking || replacing ? keys : [] })
    if (!needsLocks(owner)) return
    if (!this.isWatched) return acquireLocks(owner, this.locks(intent))
    const [, last] = hops
    const mayLockMembers = last && intent.replacing && this.lockedEnd !== 'owner'
    const linked = mayLockMembers ? await readValues(this.members(keys), [last.to as Attribute]) : []
    await acquireLocks(owner, this.locks({ ...intent, checksLinks: true, linked }))
    if (last || !this.#callbacks) return
    // Another owner may be taking the same members, and the callbacks must tell whose they really were.
    const { targetKey } = this.path
    const values = [...this.keysOf(intent.linking ?? []), ...(intent.replacing ? await this.memberKeys(keys) : [])]
    await acquireLocks(owner, [{ is: 'rows', strength: 'update', column: targetKey, key: targetKey, values }])
  }

  /** A record in hand may be one that the caller has no access to. */
  #checkInScope(members: readonly Model[]): Awaitable<unknown> {
    return this.path.target.model.restrictsAccess ? resolveMembers(this.path, members, { verify: true }) : undefined
  }

  /** Before members are linked: gives the function that afterwards runs the callbacks of those whose link is new. */
  async #beforeAdd(members: readonly Model[], { once }: { once: boolean }): Promise<(() => Promise<void>) | undefined> {
    const callbacks = this.#callbacks
    if (!callbacks) return undefined
    const coming = once ? await this.unlinkedAmong(members) : members
    const left = await this.formerOwners(coming)
    return async () => {
      for (const [owner, member] of left) await callbacks.run('afterRemove', owner, [member])
      await callbacks.run('afterAdd', this.owner, coming)
    }
  }

  async #afterRemove(members: readonly Model[]): Promise<void> {
    await this.#callbacks?.run('afterRemove', this.owner, members)
  }

  /** For the callbacks: a record for each of these links, and where it can the one that the program holds. */
  async #recordsFor(keys: readonly unknown[], passed: readonly Model[]): Promise<Model[]> {
    if (!this.#callbacks || keys.length === 0) return []
    const { target, association } = this.path
    const all = [
      ...(await readRecords(this.members(keys))),
      ...(loadedOf(this.owner, association).records ?? []),
      ...passed,
    ]
    const byKey = new Map(all.map((member) => [identityOf(target, member), member]))
    return keys.flatMap((key) => byKey.get(key) ?? [])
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

  async #reportChanges(
    members: readonly Model[],
    linked: ReadonlySet<Model>,
    others: readonly unknown[],
    { isDone }: { isDone: boolean },
  ): Promise<void> {
    const kept = new Set(isDone ? [] : await this.memberKeys(others))
    this.report?.({
      added: [...new Set(this.keysOf(members.filter((member) => linked.has(member))))],
      removed: [...new Set(others)].filter((key) => !kept.has(key)),
    })
  }

  async #checkLinked(members: readonly Model[]): Promise<void> {
    const { hops, target } = this.path
    if (hops.length === 1 || !hops[0].table.info.intercepted.includes('insert') || target.table.info.hidesRows) return
    if ((await this.unlinkedAmong(members)).some((member) => !isNew(member))) throw this.refused('store')
  }

  async #showsOnly(members: readonly Model[]): Promise<boolean> {
    const { table, to } = this.path.hops[0]
    return table.isUniqueBy([to.info.name]) || isDeepStrictEqual(await this.memberKeys(), this.keysOf(members))
  }
}
