import { type Awaitable, andThen } from '@joinery/database'
import { keyIn } from '../mapping/key-values.ts'
import { readExists } from '../reading/values.ts'
import { recordsInHand } from '../records/loaded-members.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { allowsNoRepeats } from '../writing/compile-join-rows.ts'
import { execute } from '../writing/execute.ts'
import { acquireLocks } from '../writing/locks.ts'
import { needsSave } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { type JoinRowsWrite, joinRowsWriteOf, type Written } from '../writing/write.ts'
import { Links, type Removal } from './links.ts'
import { type Edit, NO_KEYS } from './loaded-targets.ts'

/** Links as rows of a plain join table. They have no hooks, so most changes need neither a read nor a transaction. */
export class JoinTableLinks extends Links {
  override push(members: readonly Model[]): Awaitable<void> {
    if (!this.#linksAtOnce(members)) return super.push(members)
    const add = { keys: this.foreignKeysOf(members), onlyMissing: false }
    return this.#apply(
      { locks: this.locks({ linking: members }), add },
      { added: members, once: false, removed: NO_KEYS },
    )
  }

  override add(members: readonly Model[]): Awaitable<void> {
    if (!this.#linksAtOnce(members)) return super.add(members)
    const locks = this.locks({ linking: members, checksLinks: !allowsNoRepeats(this.path) })
    const add = { keys: this.foreignKeysOf(members), onlyMissing: true }
    return this.#apply({ locks, add }, { added: members, once: true, removed: NO_KEYS })
  }

  override remove(removal: Removal): Awaitable<void> {
    const { path } = this
    const { keys, passed } = removal
    if (!this.#unlinksAtOnce || (keys && path.hops[1].to !== path.targetKey)) return super.remove(removal)
    if (!keys) return this.release()
    const remove = { keys: keys.map((key) => path.foreignKeyValue(1, key)) }
    return this.#apply(
      { locks: this.locks({ unlinking: keys.length }), remove },
      { added: [], once: false, removed: new Set(keys), passed },
    )
  }

  override replace(members: readonly Model[]): Awaitable<void> {
    // A report has primary keys, so the members must be read unless the join rows hold exactly those.
    if (!this.#unlinksAtOnce || this.#hasInsertTrigger || (this.report && !this.keysNameLinks))
      return super.replace(members)
    if (this.#linksAtOnce(members)) return this.#replaceSaved(members, this.unit)
    return this.atomically(members, async (unit) => {
      await this.beforeEdit({ linking: members, leaving: undefined })
      await acquireLocks(this.path.owner, this.locks({ linking: members }))
      await this.saveMembers(members, unit)
      await this.#replaceSaved(members, unit)
    })
  }

  /** Every link goes, whatever the scope: one that stayed would point at nothing. */
  override release(): Awaitable<void> {
    if (this.ownerKey === null) return
    const done = this.#apply(
      { locks: this.locks({ unlinking: Infinity }), remove: { keys: [], allOthers: true } },
      { added: [], once: false, removed: 'others', exact: true },
    )
    if (!this.path.hops[0].table.maySkip('delete')) return done
    return andThen(done, async () => {
      if (await readExists(this.linkedRows())) throw this.refused('remove')
    })
  }

  protected async link(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    await this.saveMembers(members, unit)
    const keys = this.foreignKeysOf(members)
    if (keys.length > 0) await this.#write({ add: { keys, onlyMissing: false }, unit }, members)
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<readonly Model[]> {
    await this.saveMembers(members, unit)
    if (this.lockedEnd) {
      const unlinked = await this.unlinkedAmong(members)
      await this.link(unlinked, unit)
      return unlinked
    }
    if (members.length === 0) return members
    const add = { keys: this.foreignKeysOf(members), onlyMissing: true }
    const { links } = await this.#write({ add, reportsLinks: this.report !== undefined, unit }, members)
    return links ? this.#gainedLinks(members, links) : members
  }

  protected async unlink(keys: readonly unknown[]): Promise<number> {
    const remove = this.keysNameLinks
      ? { keys: keys.map((key) => this.path.foreignKeyValue(1, key)) }
      : { query: this.members(keys) }
    return (await this.#write({ remove })).count
  }

  protected async removeRepeats(members: readonly Model[]): Promise<boolean> {
    // No callback would hear of the rows that go.
    if (this.isWatched) return false
    if (allowsNoRepeats(this.path)) return true
    if (this.#repeatsAreAlike) {
      const add = { keys: this.foreignKeysOf(members), onlyMissing: true }
      await this.#write({ removesRepeats: true, add })
    }
    return this.#repeatsAreAlike
  }

  #replaceSaved(members: readonly Model[], unit: UnitOfWork | undefined): Awaitable<void> {
    const mayRepeat = !allowsNoRepeats(this.path)
    const keys = this.foreignKeysOf(members)
    const removesRepeats = mayRepeat && keys.length > 0 && this.#repeatsAreAlike
    const write = {
      locks: this.locks({ linking: members, replacing: true, checksLinks: mayRepeat }),
      remove: { keys, allOthers: true as const },
      removesRepeats,
      add: keys.length > 0 ? { keys, onlyMissing: true } : undefined,
      reportsLinks: this.report !== undefined,
      unit,
    }
    const exact = !mayRepeat || keys.length === 0 || removesRepeats
    return andThen(this.#write(write, members), ({ links }) => {
      this.updateLoadedTargets({ added: members, once: true, removed: 'others', exact })
      if (!links || !this.report) return
      const { from, key } = this.path.hops[1]
      const change: { added: unknown[]; removed: unknown[] } = { added: [], removed: [] }
      // A member that has lost only a second link is still there.
      const wanted = removesRepeats ? new Set(this.keysOf(members)) : NO_KEYS
      for (const [link, by] of links) {
        const member = keyIn(key, from, key, link)
        if (by > 0) change.added.push(member)
        else if (!wanted.has(member)) change.removed.push(member)
      }
      this.report(change)
    })
  }

  #gainedLinks(members: readonly Model[], links: ReadonlyMap<unknown, number>): Model[] {
    // A column of fixed width gives a key back with other padding than it was sent with.
    const textOf = (key: unknown): string => (this.path.hops[1].from.info.isPadded ? `${key}`.trimEnd() : `${key}`)
    const gained = new Set<string>()
    for (const [key, by] of links) if (by > 0) gained.add(textOf(key))
    if (gained.size === 0) return []
    return members.filter((member) => gained.has(textOf(this.foreignKeysOf([member])[0])))
  }

  /** Whether two rows of one pair say the same, apart from their id and times, so that one can go with nothing lost. */
  get #repeatsAreAlike(): boolean {
    const [{ table, to }, { from }] = this.path.hops
    const { columns, primaryKey, isView } = table.info
    const known = [to.info.name, from.info.name, ...(primaryKey.length === 1 ? primaryKey : [])]
    return (
      !isView &&
      columns.every(
        ({ name, kind }) => known.includes(name) || (kind === 'datetime' && /^(created|updated)_at$/.test(name)),
      )
    )
  }

  /** Which links go is known without a read: none is hidden, and the database keeps none back. */
  get #unlinksAtOnce(): boolean {
    const { isScoped, hops } = this.path
    return (
      shortcuts.editJoinRowsUnread &&
      !isScoped &&
      !this.isWatched &&
      !hops[0].table.maySkip('delete') &&
      this.ownerKey !== null
    )
  }

  get #hasInsertTrigger(): boolean {
    return this.path.hops[0].table.info.intercepted.includes('insert')
  }

  /** Linking these members takes nothing but the INSERT. */
  #linksAtOnce(members: readonly Model[]): boolean {
    const { target } = this.path
    if (!shortcuts.editJoinRowsUnread || this.#hasInsertTrigger || this.isWatched || target.model.restrictsAccess)
      return false
    return !members.some((member) => needsSave(target, member))
  }

  /** `members` are the records that the caller has given. */
  #write(parts: Partial<JoinRowsWrite>, members?: readonly Model[]): Awaitable<Written> {
    const { path, owner } = this
    const all = this.updatesParents
      ? { ...parts, records: [owner, ...recordsInHand(owner, path.association, members)] }
      : parts
    return execute(joinRowsWriteOf(path, path.foreignKeyValue(0, this.ownerKey), all))
  }

  #apply(parts: Partial<JoinRowsWrite>, edit: Edit): Awaitable<void> {
    return andThen(this.#write(parts, edit.passed ?? edit.added), () => this.updateLoadedTargets(edit))
  }
}
