import type { Awaitable, Engine } from '@joinery/database'
import type { Model } from '../../model.ts'
import { inRun, type Run } from '../../record/run.ts'
import { needsSave, saveInRun } from '../../record/saving.ts'
import { identityOf } from '../../record/state.ts'
import { atMost, columnIs, isWindowed, narrowed, type Query } from '../../relation/query.ts'
import { readValues } from '../../relation/reading.ts'
import { memberQuery } from '../fetching.ts'
import { now } from '../members.ts'
import type { Path } from '../path.ts'
import { type Edit, NO_KEYS, remember } from '../syncing.ts'
import { lockRows } from './statements.ts'

/** Which members a removal is for, and how. */
export interface Removal {
  /** All members, if absent. */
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
  readonly #run: Run | undefined
  readonly #startedAt = now()

  /** `run` is given when the change is part of a save or a destroy. */
  constructor(path: Path, owner: Model, run: Run | undefined) {
    this.path = path
    this.owner = owner
    this.ownerKey = path.keyOf(owner)
    this.engine = path.owner.view.engine
    this.#run = run
  }

  /** Saves the members that need it, and stores one more link for each. */
  protected abstract link(members: readonly Model[], run: Run): Promise<void>

  /** The same for those that have no link, in or out of the scope. */
  protected abstract linkMissing(members: readonly Model[], run: Run): Promise<void>

  /** Removes the links of the members with these keys. */
  protected abstract unlink(keys: readonly unknown[], removal: Removal, run: Run): Promise<void>

  push(members: readonly Model[]): Awaitable<void> {
    return this.atomically(members, async (run) => {
      await this.link(members, run)
      this.remember({ added: members, once: false, removed: NO_KEYS })
    })
  }

  add(members: readonly Model[]): Awaitable<void> {
    return this.atomically(members, async (run) => {
      await this.lock(members, false)
      await this.linkMissing(members, run)
      this.remember({ added: members, once: true, removed: NO_KEYS })
    })
  }

  remove(removal: Removal): Awaitable<void> {
    return this.atomically([], async (run) => {
      const keys = await this.memberKeys(removal.keys)
      if (keys.length > 0) await this.unlink(keys, removal, run)
      const removed = this.path.isScoped ? new Set(keys) : removal.keys ? new Set(removal.keys) : 'others'
      this.remember({ added: [], once: false, removed, passed: removal.passed, exact: removed === 'others' })
    })
  }

  replace(members: readonly Model[]): Awaitable<void> {
    return this.atomically(members, async (run) => {
      await this.lock(members, true)
      const wanted = new Set(this.keysOf(members))
      const keys = (await this.memberKeys()).filter((key) => !wanted.has(key))
      // First, since a unique index may allow one member only.
      if (keys.length > 0) await this.unlink(keys, { passed: [], destroy: false }, run)
      await this.linkMissing(members, run)
      const exact = !this.path.isScoped && this.path.hops.length === 1
      this.remember({ added: members, once: true, removed: this.path.isScoped ? new Set(keys) : 'others', exact })
    })
  }

  /** Removes the links of an owner that is being destroyed. */
  release(): Awaitable<void> {
    return this.remove({ passed: [], destroy: this.path.association.options.dependent === 'destroy' })
  }

  protected atomically(members: readonly Model[], work: (run: Run) => Promise<void>): Promise<void> {
    return inRun(this.engine, this.#run, members, work)
  }

  protected remember(edit: Edit): void {
    remember(this.path, this.owner, edit, this.#startedAt)
  }

  /** The keys of the saved ones. */
  protected keysOf(members: readonly Model[]): unknown[] {
    const { target } = this.path
    return members.map((member) => identityOf(target, member)).filter((key) => key !== undefined)
  }

  protected async saveMembers(members: readonly Model[], run: Run): Promise<void> {
    for (const member of members) if (needsSave(this.path.target, member)) await saveInRun(member, run)
  }

  /** What the association reads, and so what it may remove. */
  protected get members(): Query {
    const { association } = this.path
    const query = { ...memberQuery(association, this.owner), preloads: [], fresh: true }
    // A sorted `hasOne` picks one of many, and the others are none of its business.
    return !association.isCollection && query.orders.length > 0 ? atMost(query, 1) : query
  }

  /** The keys of the stored members, or of those among `keys`. */
  protected async memberKeys(keys?: readonly unknown[]): Promise<unknown[]> {
    const { members } = this
    const field = this.path.targetKey
    const found = await readValues(keys && !isWindowed(members) ? narrowed(members, columnIs(field, keys)) : members, [
      field,
    ])
    const among = keys && new Set(keys)
    return [...new Set(found)].filter((key) => !among || among.has(key))
  }

  /**
   * The locks that keep two calls from both finding a link missing. Calls from the two ends must meet on the same
   * rows, so both lock the end whose column sorts first. A `replace` also locks its owner, against another `replace`.
   */
  protected locks(members: readonly Model[], replacing: boolean, againstRepeats = true): ReturnType<typeof lockRows> {
    const { hops, owner, target } = this.path
    const ownerFirst = hops.length === 1 || hops[0].to.info.name < hops[1].from.info.name
    const own = replacing || (againstRepeats && ownerFirst) ? lockRows(owner, [this.ownerKey]) : []
    return againstRepeats && !ownerFirst ? [...own, ...lockRows(target, this.keysOf(members))] : own
  }

  protected async lock(members: readonly Model[], replacing: boolean): Promise<void> {
    for (const { statement, parameters } of this.locks(members, replacing))
      await this.engine.execute(statement, parameters)
  }
}
