import { type Awaitable, RecordNotFound, type Row } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { keyIn } from '../mapping/key-values.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { unscopedMembership } from '../query/membership.ts'
import { not } from '../query/operators.ts'
import { allOf, columnIs, narrowed, type Query, queryWith, unscope } from '../query/query.ts'
import { readRecords, recordsBy } from '../reading/records.ts'
import { readValues } from '../reading/values.ts'
import { assignedParent, markParentSaved, setInverseInstance } from '../records/belongs-to.ts'
import { pointsAtOwner, recordsInHand } from '../records/loaded-members.ts'
import {
  identityOf,
  isNew,
  mappingOfRecord,
  replaceSnapshot,
  setStoredValue,
  setValue,
  stateIfAny,
} from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { destroyAll, destroyThrough } from '../writing/destroy.ts'
import { execute } from '../writing/execute.ts'
import { acquireLocks } from '../writing/locks.ts'
import { needsSave } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { rowOf, rowWithKey } from '../writing/user-calls.ts'
import { hasBehavior } from '../writing/validation.ts'
import { type Assignments, deleteOf, updateOf } from '../writing/write.ts'
import { Links, type Removal } from './links.ts'

/** Links as a column of the members themselves: `hasMany` and `hasOne`. */
export class ForeignKeyLinks extends Links {
  override push(members: readonly Model[]): Awaitable<void> {
    // A row that is the owner's already is not written again, which would cost it its place in a list.
    const mayBeLinked = this.lockedEnd || members.some((member) => pointsAtOwner(this.path, this.owner, member))
    return mayBeLinked ? this.add(members) : super.push(members)
  }

  override release(): Awaitable<void> {
    const { target, owner, association } = this.path
    if (target.key.length === 1) return super.release()
    // Members with a composite key cannot be listed by key.
    return this.atomically([], async (unit) => {
      await this.beforeEdit({ linking: [], leaving: undefined })
      await acquireLocks(owner, this.locks({ unlinking: Infinity }))
      const rows = this.members()
      await (association.options.dependent === 'destroy' ? destroyAll(rows, unit) : this.#removeRows(rows, [], unit))
    })
  }

  protected async link(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    const runs: [plain: Model[], others: Model[]][] = [[[], []]]
    for (const member of members) {
      const isPlain = this.#needsOnlyItsKey(member)
      // Where a plugin minds the order, members of the two sorts cannot pass each other.
      if (isPlain && this.lockedEnd && runs[runs.length - 1][1].length > 0) runs.push([[], []])
      runs[runs.length - 1][isPlain ? 0 : 1].push(member)
    }
    for (const [plain, others] of runs) {
      if (plain.length > 0) await this.#linkInOneUpdate(plain)
      if (others.length > 0) await this.#assignOwner(others)
      await this.saveMembers(others, unit)
    }
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<readonly Model[]> {
    const { path, owner } = this
    const unlinked = await this.unlinkedAmong(members)
    const coming = new Set(unlinked)
    const linked = members.filter((member) => !coming.has(member))
    // The row may have come to this owner since the record was read. A key that the database calls equal may be spelled
    // otherwise, and stays so.
    for (const member of linked) {
      if (path.hasInexactKeys && !needsSave(path.target, member)) continue
      for (const [{ info }, value] of this.#linkValues) {
        const attribute = mappingOfRecord(member).attributeOfColumn(info.name) as Attribute
        setStoredValue(member, attribute, value, path.owner.view.engine.session)
      }
      const { inverse } = path.association
      if (inverse && assignedParent(member, inverse)) markParentSaved(member, inverse, owner)
    }
    setInverseInstance(
      path.association,
      owner,
      linked.filter((member) => pointsAtOwner(path, owner, member)),
    )
    await this.saveMembers(linked, unit)
    await this.link(unlinked, unit)
    return unlinked
  }

  protected async unlink(keys: readonly unknown[], { passed, destroy }: Removal, unit: UnitOfWork): Promise<number> {
    const { target, association } = this.path
    const wanted = new Set(keys)
    const held = recordsInHand(this.owner, association, passed).filter((member) =>
      wanted.has(identityOf(target, member)),
    )
    // The keys are of members already. With no scope, the statement itself checks that each is still the owner's.
    const rowsWith = (some: readonly unknown[]): Query => this.members(some, unscopedMembership(this.membership))
    if (!destroy && association.options.dependent !== 'destroy') {
      if (this.#deletes) {
        // Records that this call will destroy later are not given to the DELETE. It would mark them as destroyed, and their
        // own destroy would then skip its hooks and dependents.
        // An owner that is its own member is deleted last, by its own destroy, which checks its version.
        const others = keys.filter((key) => unit.destroying.get(rowWithKey(target, key)) !== this.owner)
        const records = others.length < keys.length ? held.filter((each) => rowOf(each) !== rowOf(this.owner)) : held
        return keys.length - others.length + (await this.#removeRows(rowsWith(others), records, unit))
      }
      // A member that this call is destroying, or will, must get the NULL key and the new version that the UPDATE writes.
      const waiting = keys
        .map((key) => rowWithKey(target, key))
        .flatMap((row) => [unit.destroying.get(row) ?? [], unit.toDestroy.get(row) ?? []].flat())
      return this.#removeRows(rowsWith(keys), [...new Set([...held, ...waiting])], unit)
    }
    setInverseInstance(association, this.owner, held)
    return destroyThrough(await readRecords(rowsWith(keys)), held, unit)
  }

  protected removeRepeats(): boolean {
    return true
  }

  protected override async formerOwners(members: readonly Model[]): Promise<[owner: Model, member: Model][]> {
    const { target, targetKey, owner, ownerKey, hops } = this.path
    const [{ to, types }] = hops
    const ofType = types.map(({ column, value }) => columnIs(column as Attribute, value))
    const stored = queryWith(
      narrowed(
        allOf(target.model),
        columnIs(targetKey, this.keysOf(members)),
        columnIs(to as Attribute, not(null)),
        ...ofType,
      ),
      { usePrimary: true },
    )
    const foreignKeys = new Map((await readValues(stored, [targetKey, to as Attribute])) as [unknown, unknown][])
    if (foreignKeys.size === 0) return []
    const keyOf = (foreignKey: unknown): unknown => keyIn(ownerKey, to, ownerKey, foreignKey)
    const owners = await recordsBy(
      allOf(owner.model),
      ownerKey,
      [...new Set([...foreignKeys.values()].map(keyOf))].filter((key) => key !== null),
    )
    return members.flatMap((member): [Model, Model][] => {
      const former = owners.get(keyOf(foreignKeys.get(identityOf(target, member)) ?? null))
      return former ? [[former, member]] : []
    })
  }

  /** Deletes the rows or sets their key to NULL, as `dependent` says, with no hook. */
  async #removeRows(rows: Query, records: readonly Model[], unit: UnitOfWork): Promise<number> {
    const {
      target,
      hops: [{ to, types }],
    } = this.path
    const nulls: Assignments = new Map([to, ...types.map(({ column }) => column)].map((column) => [column, null]))
    const write = this.#deletes ? deleteOf(target, rows, { records, unit }) : updateOf(target, rows, nulls, { records })
    return (await execute(write)).count
  }

  get #deletes(): boolean {
    const { dependent } = this.path.association.options
    return dependent === 'delete' || dependent === 'deleteAll'
  }

  /** The columns that make a row the owner's, with their values. */
  get #linkValues(): Assignments {
    const [{ to, types }] = this.path.hops
    const values: Assignments = new Map([[to, this.path.foreignKeyValue(0, this.ownerKey)]])
    for (const { column, value } of types) values.set(column, value)
    return values
  }

  /** Whether a save of the member would write the owner's key and do nothing else that the program could tell. */
  #needsOnlyItsKey(member: Model): boolean {
    const { target } = this.path
    if (!shortcuts.linkInOneUpdate || target.key.length > 1 || target.table.hasTriggerOrIsView('update')) return false
    if (needsSave(target, member) || stateIfAny(member)?.assigned || hasBehavior(mappingOfRecord(member), member))
      return false
    return !target.plugins.some((plugin) => plugin.checksEachRecord)
  }

  async #linkInOneUpdate(records: readonly Model[]): Promise<void> {
    const { target, targetKey, association } = this.path
    const keys = [...new Set(this.keysOf(records))]
    const rows = narrowed(unscope(allOf(target.model), 'visibility'), columnIs(targetKey, keys))
    const { count } = await execute(updateOf(target, rows, this.#linkValues, { records, isBulk: false }))
    if (count < keys.length) {
      throw new RecordNotFound(
        `A ${target.model.name} given to ${association.label} has been deleted, so nothing was linked. Load the records again.`,
      )
    }
    setInverseInstance(association, this.owner, records)
  }

  /** Sets the owner's key in each member, for the member's save to write. */
  async #assignOwner(members: readonly Model[]): Promise<void> {
    const { path, owner } = this
    const { session } = path.owner.view.engine
    const { inverse } = path.association
    const values = this.#linkValues
    for (const member of members) {
      const model = modelOf(member)
      const mapping = model === path.target.model ? path.target : await mappingOf(model)
      // The row may have moved since the member was read, so the key is written even where it seems unchanged.
      const isForced = !isNew(member) && pointsAtOwner(path, owner, member)
      for (const [{ info }, value] of values) {
        const attribute = mapping.attributeOfColumn(info.name) as Attribute
        setValue(member, attribute, value, session)
        if (isForced) replaceSnapshot(member, (snapshotOf(member) as Row).with(attribute.index, null), session)
      }
      if (inverse) markParentSaved(member, inverse, owner)
    }
  }
}
