import { type Awaitable, andThen, type BoundStatement } from '@joinery/database'
import { unscopedMembership } from '../query/membership.ts'
import { unscopeAll } from '../query/query.ts'
import { readExists } from '../reading/values.ts'
import { identityOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { needsSave } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { JoinStatements, sendTogether } from './join-statements.ts'
import { Links, type Removal } from './links.ts'
import { type Edit, NO_KEYS } from './loaded-targets.ts'

/** Links as rows of a plain join table. They have no hooks, so most changes need neither a read nor a transaction. */
export class JoinTableLinks extends Links {
  override push(members: readonly Model[]): Awaitable<void> {
    if (!this.#isDirect(members)) return super.push(members)
    return this.#apply([this.#statements.insert(this.pointersTo(members), false)], {
      added: members,
      once: false,
      removed: NO_KEYS,
    })
  }

  override add(members: readonly Model[]): Awaitable<void> {
    if (!this.#isDirect(members)) return super.add(members)
    const steps = [
      ...this.locks(members, false, !this.#statements.isUnique),
      this.#statements.insert(this.pointersTo(members), true),
    ]
    return this.#apply(steps, { added: members, once: true, removed: NO_KEYS })
  }

  override remove(removal: Removal): Awaitable<void> {
    const { path } = this
    const { keys, passed } = removal
    if (this.#mustRead || (keys && path.hops[1].to !== path.targetKey)) return super.remove(removal)
    if (!keys) return this.release()
    const step = this.#statements.delete(
      keys.map((key) => path.foreignKeyValue(1, key)),
      false,
    )
    return this.#apply([step], { added: [], once: false, removed: new Set(keys), passed })
  }

  override replace(members: readonly Model[]): Awaitable<void> {
    if (this.#mustRead || this.#checksInserts) return super.replace(members)
    if (this.#isDirect(members)) return this.#replaceSaved(members)
    return this.atomically(members, async (unit) => {
      await this.saveMembers(members, unit)
      await this.#replaceSaved(members)
    })
  }

  /** Every link goes, whatever the scope: one that stayed would point at nothing. */
  override release(): Awaitable<void> {
    if (this.ownerKey === null) return
    const done = this.#apply([this.#statements.delete([], true)], {
      added: [],
      once: false,
      removed: 'others',
      exact: true,
    })
    if (!this.path.hops[0].table.maySkip('delete')) return done
    return andThen(done, async () => {
      if (await readExists(unscopeAll(this.members(undefined, unscopedMembership(this.membership)))))
        throw this.refused('remove')
    })
  }

  protected async link(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    await this.saveMembers(members, unit)
    const keys = this.pointersTo(members)
    if (keys.length > 0)
      await sendTogether(this.engine, [
        this.list ? this.#statements.append(keys, this.list) : this.#statements.insert(keys, false),
      ])
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    await this.saveMembers(members, unit)
    if (members.length === 0) return
    if (!this.list)
      return void (await sendTogether(this.engine, [this.#statements.insert(this.pointersTo(members), true)]))
    const linked = await this.linkedAmong(members)
    await this.link(
      members.filter((member) => !linked.has(identityOf(this.path.target, member))),
      unit,
    )
  }

  protected async unlink(keys: readonly unknown[]): Promise<number> {
    return sendTogether(this.engine, [await this.#statements.deleteRead(this.members(keys))])
  }

  #replaceSaved(members: readonly Model[]): Awaitable<void> {
    const statements = this.#statements
    const { isUnique } = statements
    const keys = this.pointersTo(members)
    const steps = [...this.locks(members, true, !isUnique), statements.delete(keys, true)]
    const exact = isUnique || keys.length === 0 || statements.repeatsAreAlike
    if (keys.length > 0 && !isUnique && exact) steps.push(statements.deleteRepeats())
    if (keys.length > 0) steps.push(statements.insert(keys, true))
    return this.#apply(steps, { added: members, once: true, removed: 'others', exact })
  }

  get #statements(): JoinStatements {
    return new JoinStatements(this.path, this.ownerKey)
  }

  /** Which links go is known only from a read: some are hidden, or the database may keep some. */
  get #mustRead(): boolean {
    return this.path.isScoped || this.isWatched || this.path.hops[0].table.maySkip('delete') || this.ownerKey === null
  }

  get #checksInserts(): boolean {
    return this.path.hops[0].table.info.intercepted.includes('insert')
  }

  /** Linking them is the one statement. */
  #isDirect(members: readonly Model[]): boolean {
    const { target } = this.path
    return (
      !this.#checksInserts &&
      !this.isWatched &&
      !target.model.restrictsAccess &&
      !members.some((member) => needsSave(target, member))
    )
  }

  #apply(steps: readonly BoundStatement[], edit: Edit): Awaitable<void> {
    return andThen(sendTogether(this.engine, steps), () => this.updateLoadedTargets(edit))
  }
}
