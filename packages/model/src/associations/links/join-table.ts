import { type Awaitable, andThen, type Step } from '@joinery/database'
import type { Model } from '../../model.ts'
import type { Run } from '../../record/run.ts'
import { needsSave } from '../../record/saving.ts'
import { type Edit, NO_KEYS } from '../syncing.ts'
import { Links, type Removal } from './links.ts'
import { JoinStatements } from './statements.ts'

/** Links as rows of a plain join table. They have no hooks, so most changes need neither a read nor a transaction. */
export class JoinTableLinks extends Links {
  readonly #statements = new JoinStatements(this.path, this.ownerKey)

  override push(members: readonly Model[]): Awaitable<void> {
    if (!this.#areSaved(members)) return super.push(members)
    return this.#apply([this.#statements.insert(this.keysOf(members), false)], {
      added: members,
      once: false,
      removed: NO_KEYS,
    })
  }

  override add(members: readonly Model[]): Awaitable<void> {
    if (!this.#areSaved(members)) return super.add(members)
    const steps = [
      ...this.locks(members, false, !this.#statements.isUnique),
      this.#statements.insert(this.keysOf(members), true),
    ]
    return this.#apply(steps, { added: members, once: true, removed: NO_KEYS })
  }

  override remove(removal: Removal): Awaitable<void> {
    if (this.path.isScoped) return super.remove(removal)
    const { keys, passed } = removal
    if (!keys) return this.release()
    return this.#apply([this.#statements.delete(keys, false)], {
      added: [],
      once: false,
      removed: new Set(keys),
      passed,
    })
  }

  override replace(members: readonly Model[]): Awaitable<void> {
    if (this.path.isScoped) return super.replace(members)
    if (this.#areSaved(members)) return this.#replaceSaved(members)
    return this.atomically(members, async (run) => {
      await this.saveMembers(members, run)
      await this.#replaceSaved(members)
    })
  }

  /** Every link goes, whatever the scope: one that stayed would point at nothing. */
  override release(): Awaitable<void> {
    return this.#apply([this.#statements.delete([], true)], { added: [], once: false, removed: 'others', exact: true })
  }

  protected async link(members: readonly Model[], run: Run): Promise<void> {
    await this.saveMembers(members, run)
    await this.#send([this.#statements.insert(this.keysOf(members), false)])
  }

  protected async linkMissing(members: readonly Model[], run: Run): Promise<void> {
    await this.saveMembers(members, run)
    await this.#send([this.#statements.insert(this.keysOf(members), true)])
  }

  protected async unlink(keys: readonly unknown[]): Promise<void> {
    await this.#send([this.#statements.delete(keys, false)])
  }

  #replaceSaved(members: readonly Model[]): Awaitable<void> {
    const statements = this.#statements
    const { isUnique } = statements
    const keys = this.keysOf(members)
    const steps = [...this.locks(members, true, !isUnique), statements.delete(keys, true)]
    const exact = isUnique || keys.length === 0 || statements.repeatsAreAlike
    if (keys.length > 0 && !isUnique && exact) steps.push(statements.deleteRepeats())
    if (keys.length > 0) steps.push(statements.insert(keys, true))
    return this.#apply(steps, { added: members, once: true, removed: 'others', exact })
  }

  #areSaved(members: readonly Model[]): boolean {
    const { target } = this.path
    return !members.some((member) => needsSave(target, member))
  }

  #send(steps: readonly Step[]): Awaitable<unknown> {
    return steps.length === 1 ? this.engine.execute(steps[0].statement, steps[0].parameters) : this.engine.batch(steps)
  }

  #apply(steps: readonly Step[], edit: Edit): Awaitable<void> {
    return andThen(this.#send(steps), () => this.remember(edit))
  }
}
