import { RecordNotFound, type Row } from '@joinery/database'
import { modelOf } from '../../declare/definition.ts'
import { type Attribute, read } from '../../mapping/attribute.ts'
import { mappingOf } from '../../mapping/schema-view.ts'
import type { Model } from '../../model.ts'
import { destroyAll, destroyInRun, markDestroyed } from '../../record/destroying.ts'
import type { Run } from '../../record/run.ts'
import { needsSave, saveInRun } from '../../record/saving.ts'
import { identityOf, isNew, replaceSnapshot, setStoredValue, setValue, snapshotOf } from '../../record/state.ts'
import { allOf, columnIs, narrowed, type Query } from '../../relation/query.ts'
import { readRecords, readValues } from '../../relation/reading.ts'
import { type Assignment, deleteAll, updateAll } from '../../relation/writing.ts'
import { membersOf, pointsAtOwner } from '../members.ts'
import { settle } from '../pointers.ts'
import { NO_KEYS } from '../syncing.ts'
import { Links, type Removal } from './links.ts'

/** Links as a column of the members themselves: `hasMany` and `hasOne`. */
export class ForeignKeyLinks extends Links {
  // A member has one such link at most, so pushing it again adds none.
  override push(members: readonly Model[]): Promise<void> {
    const distinct = [...new Set(members)]
    return this.atomically(distinct, async (run) => {
      await this.link(distinct, run)
      this.remember({ added: distinct, once: true, removed: NO_KEYS })
    })
  }

  override release(): ReturnType<Links['release']> {
    if (this.path.target.key.length === 1) return super.release()
    // Members with a composite key cannot be listed by key.
    return this.atomically([], async (run) => {
      const { dependent } = this.path.association.options
      if (dependent === 'destroy') await destroyAll(this.members, run)
      else await (dependent === 'nullify' ? updateAll(this.members, this.#values(false)) : deleteAll(this.members))
    })
  }

  protected async link(members: readonly Model[], run: Run): Promise<void> {
    const { target } = this.path
    const isPlain = (member: Model): boolean =>
      target.key.length === 1 && !modelOf(member).hasBehavior && !target.lockVersion && !needsSave(target, member)
    const plain = members.filter(isPlain)
    const others = members.filter((member) => !isPlain(member))
    if (plain.length > 0) await this.#linkAtOnce(plain)
    for (const member of others) await this.#linkBySaving(member, run)
  }

  protected async linkMissing(members: readonly Model[], run: Run): Promise<void> {
    const { target, targetKey } = this.path
    const linked = new Set(await readValues(this.#linked(this.keysOf(members)), [targetKey]))
    const isDone = (member: Model): boolean => linked.has(identityOf(target, member)) && !needsSave(target, member)
    for (const member of members.filter(isDone)) this.#note(member, this.#values(true))
    await this.link(
      members.filter((member) => !isDone(member)),
      run,
    )
  }

  protected async unlink(keys: readonly unknown[], { passed, destroy }: Removal, run: Run): Promise<void> {
    const { target, association } = this.path
    const { dependent } = association.options
    const { records = [], narrowed: shown = [] } = membersOf(this.owner, association)
    const wanted = new Set(keys)
    const held = [...new Set([...passed, ...records, ...shown])].filter((member) =>
      wanted.has(identityOf(target, member)),
    )
    const rows = this.#linked(keys)
    if (destroy || dependent === 'destroy') {
      for (const member of held) await destroyInRun(member, run)
      for (const member of await readRecords(rows)) await destroyInRun(member, run)
    } else if (dependent === 'delete' || dependent === 'deleteAll') {
      await deleteAll(rows)
      for (const member of held) markDestroyed(target.model, member)
    } else {
      const values = this.#values(false)
      await updateAll(rows, values)
      const { lockVersion } = target
      for (const member of held) {
        this.#note(member, values)
        if (lockVersion)
          this.#note(member, [[lockVersion.column, lockVersion.codec.cast(Number(read(member, lockVersion)) + 1)]])
      }
    }
  }

  /** The columns that make a link, with the values that make it or take it away. */
  #values(linked: boolean): Assignment[] {
    const [{ to, types }] = this.path.hops
    return [{ column: to, value: this.ownerKey }, ...types].map(({ column, value }) => [
      column.info.name,
      linked ? column.codec.cast(value) : null,
    ])
  }

  #linked(keys: readonly unknown[]): Query {
    const conditions = this.#values(true).map(([column, value]) =>
      columnIs(this.path.target.attributeOfColumn(column) as Attribute, value),
    )
    return {
      ...narrowed(allOf(this.path.target.model), columnIs(this.path.targetKey, keys), ...conditions),
      fresh: true,
    }
  }

  /** Tells a member what a statement wrote to its row. A subclass may hold the column in another place. */
  #note(member: Model, values: readonly Assignment[]): void {
    for (const [column, value] of values) {
      const attribute = modelOf(member).lastMapping?.attributeOfColumn(column)
      if (attribute) setStoredValue(member, attribute, value, this.engine.session)
    }
  }

  async #linkAtOnce(members: readonly Model[]): Promise<void> {
    const { target, targetKey, association } = this.path
    const keys = [...new Set(this.keysOf(members))]
    const { updatedAt } = target.table
    const stamp: Assignment[] = updatedAt ? [[updatedAt.info.name, updatedAt.codec.fit(new Date())]] : []
    const values = [...this.#values(true), ...stamp]
    if ((await updateAll(narrowed(allOf(target.model), columnIs(targetKey, keys)), values)) < keys.length) {
      throw new RecordNotFound(
        `A ${target.model.name} given to ${association.label} has been deleted, so nothing was linked. Load the records again.`,
      )
    }
    for (const member of members) this.#note(member, values)
  }

  async #linkBySaving(member: Model, run: Run): Promise<void> {
    const { session } = this.engine
    const mapping = await mappingOf(modelOf(member))
    const { inverse } = this.path.association
    // The row may have moved since the member was read, so the key is written even where it seems unchanged.
    const forced = !isNew(member) && pointsAtOwner(this.path, this.owner, member)
    for (const [column, value] of this.#values(true)) {
      const attribute = mapping.attributeOfColumn(column) as Attribute
      setValue(member, attribute, value, session)
      if (forced) replaceSnapshot(member, (snapshotOf(member) as Row).with(attribute.index, null), session)
    }
    if (inverse) settle(mapping, member, inverse, this.owner, session)
    await saveInRun(member, run)
  }
}
