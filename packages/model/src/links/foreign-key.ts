import { RecordNotFound, type Row } from '@joinery/database'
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
import { markParentSaved, setInverseInstance } from '../records/belongs-to.ts'
import { loadedOf, pointsAtOwner } from '../records/loaded-members.ts'
import { identityOf, isDestroyed, isNew, replaceSnapshot, setStoredValue, setValue } from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { destroyAll, destroyInUnit } from '../writing/destroy.ts'
import { execute } from '../writing/execute.ts'
import { needsSave } from '../writing/save.ts'
import { saveAllInUnit } from '../writing/save-batch.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { hasBehavior } from '../writing/validation.ts'
import { type Assignments, deleteOf, updateOf } from '../writing/write.ts'
import { Links, type Removal } from './links.ts'
import { NO_KEYS } from './loaded-targets.ts'
import { type List, positionAttribute } from './positions.ts'

/** Links as a column of the members themselves: `hasMany` and `hasOne`. */
export class ForeignKeyLinks extends Links {
  override release(): ReturnType<Links['release']> {
    if (this.path.target.key.length === 1) return super.release()
    // Members with a composite key cannot be listed by key.
    return this.atomically([], async (unit) => {
      const { dependent } = this.path.association.options
      if (dependent === 'destroy') await destroyAll(this.members(), unit)
      else await this.#removeRows(this.members(), [], unit)
    })
  }

  protected async link(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    const { list, path } = this
    const { target } = path
    // One that is in the list already keeps its place.
    const staying = list ? await this.linkedAmong(members) : NO_KEYS
    const coming = list ? members.filter((member) => !staying.has(identityOf(target, member))) : []
    const hasUniquePlaces =
      list && target.table.info.uniqueKeys.some((names) => names.includes(list.position.info.name))
    const isPlain = (member: Model): boolean =>
      target.key.length === 1 &&
      !hasBehavior(modelOf(member).lastMapping ?? target, member) &&
      !target.table.hasTriggerOrIsView('update') &&
      shortcuts.linkInOneUpdate &&
      !target.plugins.some((plugin) => plugin.checksEachRecord) &&
      !hasUniquePlaces &&
      !needsSave(target, member)
    const plain = members.filter(isPlain)
    const others = members.filter((member) => !isPlain(member))
    const positions = await this.positionsFor(coming)
    const places = new Map(
      coming.map((member, at): [Model, Assignments] => [
        member,
        new Map([[positionAttribute(target, list as List), positions?.[at]]]),
      ]),
    )
    if (plain.length > 0) await this.#linkAtOnce(plain, plain.length === 1 ? places.get(plain[0]) : undefined)
    for (const member of others) await this.#point(member, places.get(member))
    await saveAllInUnit(target, others, unit)
    if (plain.length > 1 && coming.length > 0)
      await this.arrange({ members: [...new Set(this.keysOf(coming))], last: true }, coming)
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    const { target, association } = this.path
    const linked = await this.linkedAmong(members)
    const isDone = (member: Model): boolean => linked.has(identityOf(target, member)) && !needsSave(target, member)
    const done = members.filter(isDone)
    // A key that the database calls equal may be spelled otherwise, and stays so.
    if (!this.path.hasInexactKeys) for (const member of done) this.#note(member, this.#values(true))
    setInverseInstance(
      association,
      this.owner,
      done.filter((member) => pointsAtOwner(this.path, this.owner, member)),
    )
    await this.link(
      members.filter((member) => !isDone(member)),
      unit,
    )
  }

  protected async unlink(keys: readonly unknown[], { passed, destroy }: Removal, unit: UnitOfWork): Promise<number> {
    const { target, association } = this.path
    const { dependent } = association.options
    const { records = [], narrowed: shown = [] } = loadedOf(this.owner, association)
    const wanted = new Set(keys)
    const held = [...new Set([...shown, ...records, ...passed])].filter((member) =>
      wanted.has(identityOf(target, member)),
    )
    // The keys are of members already. With no scope, the statement itself checks that each is still the owner's.
    const rows = this.members(keys, unscopedMembership(this.membership))
    if (destroy || dependent === 'destroy') return this.#destroy(await readRecords(rows), held, unit)
    return this.#removeRows(rows, held, unit)
  }

  /** Deletes the rows or sets their key to NULL, as `dependent` says, with no hook. */
  async #removeRows(rows: Query, records: readonly Model[], unit: UnitOfWork): Promise<number> {
    const { target, association } = this.path
    const deletes = association.options.dependent === 'delete' || association.options.dependent === 'deleteAll'
    const write = deletes
      ? deleteOf(target, rows, { records, unit })
      : updateOf(target, rows, this.#values(false), { records })
    return (await execute(write)).count
  }

  protected override arranged(rows: readonly Row[], held: readonly Model[]): void {
    const { target, association } = this.path
    const places = new Map(rows.map(([key, position]) => [target.key[0].codec.decode(key), Number(position)]))
    for (const member of new Set([...(loadedOf(this.owner, association).records ?? []), ...held])) {
      const place = places.get(identityOf(target, member))
      if (place !== undefined) this.#note(member, new Map([[(this.list as List).position, place]]))
    }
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
    const pointers = new Map((await readValues(stored, [targetKey, to as Attribute])) as [unknown, unknown][])
    if (pointers.size === 0) return []
    const keyOf = (pointer: unknown): unknown => keyIn(ownerKey, to, ownerKey, pointer)
    const owners = await recordsBy(
      allOf(owner.model),
      ownerKey,
      [...new Set([...pointers.values()].map(keyOf))].filter((key) => key !== null),
    )
    return members.flatMap((member): [Model, Model][] => {
      const former = owners.get(keyOf(pointers.get(identityOf(target, member)) ?? null))
      return former ? [[former, member]] : []
    })
  }

  /** Destroys each row once, through the record that the program holds for it, if any. */
  async #destroy(stored: readonly Model[], held: readonly Model[], unit: UnitOfWork): Promise<number> {
    const { target, association } = this.path
    const byKey = new Map([...stored, ...held].map((member) => [identityOf(target, member), member]))
    const members = stored.map((member) => byKey.get(identityOf(target, member)) as Model)
    setInverseInstance(association, this.owner, held)
    const copies = new Map<unknown, Model[]>()
    for (const copy of held) {
      const key = identityOf(target, copy)
      if (copy !== byKey.get(key)) copies.set(key, [...(copies.get(key) ?? []), copy])
    }
    for (const member of members) await destroyInUnit(member, unit, copies.get(identityOf(target, member)))
    return members.filter(isDestroyed).length
  }

  /** The columns that make a link, with the values that make it or take it away. */
  #values(linked: boolean): Assignments {
    const [{ to, types }] = this.path.hops
    const values: Assignments = new Map([[to, linked ? this.path.foreignKeyValue(0, this.ownerKey) : null]])
    for (const { column, value } of types) values.set(column, linked ? value : null)
    return values
  }

  /** Tells a member what a statement wrote to its row. A subclass may hold the column in another place. */
  #note(member: Model, values: Assignments): void {
    for (const [column, value] of values) {
      const attribute = modelOf(member).lastMapping?.attributeOfColumn(column.info.name)
      if (attribute) setStoredValue(member, attribute, value, this.engine.session)
    }
  }

  async #linkAtOnce(members: readonly Model[], more: Assignments = new Map()): Promise<void> {
    const { target, targetKey, association } = this.path
    const keys = [...new Set(this.keysOf(members))]
    const rows = narrowed(unscope(allOf(target.model), 'visibility'), columnIs(targetKey, keys))
    const values = new Map([...this.#values(true), ...more])
    if ((await execute(updateOf(target, rows, values, { records: members, isBulk: false }))).count < keys.length) {
      throw new RecordNotFound(
        `A ${target.model.name} given to ${association.label} has been deleted, so nothing was linked. Load the records again.`,
      )
    }

    setInverseInstance(association, this.owner, members)
  }

  /** Sets the link in a member, for its save to write. */
  async #point(member: Model, more: Assignments = new Map()): Promise<void> {
    const { session } = this.engine
    const mapping = await mappingOf(modelOf(member))
    const { inverse } = this.path.association
    // The row may have moved since the member was read, so the key is written even where it seems unchanged.
    const forced = !isNew(member) && pointsAtOwner(this.path, this.owner, member)
    for (const [column, value] of [...this.#values(true), ...more]) {
      const attribute = mapping.attributeOfColumn(column.info.name) as Attribute
      setValue(member, attribute, value, session)
      if (forced) replaceSnapshot(member, (snapshotOf(member) as Row).with(attribute.index, null), session)
    }
    if (inverse) markParentSaved(member, inverse, this.owner)
  }
}
