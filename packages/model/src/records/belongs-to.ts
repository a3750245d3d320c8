import { type Association, resolves } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { unreadKey } from '../mapping/path.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'
import { tick } from './clock.ts'
import { type Loaded, loadedOf, putLoaded, replaceLoaded, UNLOADED, unloadIfOver } from './loaded-members.ts'
import { NONE_PENDING, PendingMembers, pendingOf, setPending } from './pending-members.ts'
import { isNew, lastMappingOf, stateIfAny } from './state.ts'

// A `belongsTo` lives in columns of its owner, which can be set directly. Its loaded or pending record is therefore
// valid only while those columns keep the foreign key values that it was remembered with.

export const fieldsOf = ({ foreignKey, foreignType }: Association): Field[] =>
  foreignKey ? (foreignType ? [foreignKey, foreignType] : [foreignKey]) : []

export const foreignKeyValues = (record: Model, association: Association): unknown[] =>
  fieldsOf(association).map((field) => read(record, field) ?? null)

function stillHas(record: Model, field: Field | undefined, remembered: unknown): boolean {
  if (!field) return true
  const value = read(record, field) ?? null
  return value === remembered || (value !== null && `${value}` === `${remembered}`)
}

/** An association's loaded state, unless its foreign key has changed since. */
export function currentlyLoaded(record: Model, association: Association): Loaded {
  const loaded = loadedOf(record, association)
  const { foreignKey: values } = loaded
  const { foreignKey, foreignType } = association
  const isCurrent = !values || (stillHas(record, foreignKey, values[0]) && stillHas(record, foreignType, values[1]))
  return isCurrent ? loaded : UNLOADED
}

/** An association's pending members, unless its foreign key has changed since. */
export function currentlyPending(record: Model, association: Association): PendingMembers {
  const pending = pendingOf(record, association)
  const hasMoved =
    !pending.isEmpty && association.kind === 'belongsTo' && currentlyLoaded(record, association) === UNLOADED
  return hasMoved ? NONE_PENDING : pending
}

/** The record that was given to a `belongsTo` and not saved with it yet. */
export const assignedParent = (record: Model, association: Association): Model | undefined =>
  association.kind === 'belongsTo' ? (currentlyPending(record, association).entries[0] as Model | undefined) : undefined

/** The new record whose key the column is to get, once that record has one. */
export function awaitedParent(record: Model, { index }: Field): Model | undefined {
  if (!stateIfAny(record)?.pending) return undefined
  return modelOf(record)
    .belongsToAssociations.filter(({ foreignKey }) => foreignKey?.index === index)
    .map((association) => assignedParent(record, association))
    .find((parent) => parent && isNew(parent))
}

/** Refuses a saved record that was read without the columns of a `belongsTo`, which would pass for NULL. */
export function checkForeignKeyWasRead(record: Model, association: Association): void {
  const unread = isNew(record) ? undefined : fieldsOf(association).find((field) => read(record, field) === undefined)
  if (unread) throw unreadKey(association, unread)
}

/** The model that a `belongsTo` points into, or nothing while a polymorphic one has no type. */
export function targetModel(record: Model, association: Association): Definition | undefined {
  const { foreignType } = association
  if (!foreignType) return association.target
  checkForeignKeyWasRead(record, association)
  const name = read(record, foreignType)
  return name ? association.targetNamed(`${name}`) : undefined
}

/** The value of a saved record that an association's key column points at. */
export function keyFor(association: Association, target: Model): unknown {
  const model = modelOf(target)
  const { primaryKey } = association.options
  const field = primaryKey ? model.fieldOfColumn(model.columnNamed(primaryKey)) : lastMappingOf(target)?.key[0]
  // The path will say what is wrong with the declaration.
  if (!field || isNew(target)) return null
  const key = snapshotOf(target)?.[field.index]
  if (key === undefined) throw unreadKey(association, field)
  return key
}

/** The key, and in a polymorphic association the class name, that point at a record. */
export const foreignKeyValuesFor = (association: Association, target: Model | null): unknown[] =>
  target ? [keyFor(association, target), association.typeColumn && modelOf(target).baseName] : [null, null]

const pointingAt = (record: Model, association: Association, target: Model | null): Loaded => ({
  ...UNLOADED,
  version: tick(),
  records: target ? [target] : [],
  complete: true,
  foreignKey: foreignKeyValues(record, association),
})

const formerParents = new WeakMap<Model, Map<Association, Model>>()

/** The save that moves a record changes the counter or the time of the parent that it leaves. */
function keepFormerParent(record: Model, association: Association): void {
  const { counterCache, touch } = association.options
  if (!(counterCache || touch) || isNew(record) || assignedParent(record, association)) return
  const [parent] = loadedOf(record, association).records ?? []
  if (parent) formerParents.set(record, (formerParents.get(record) ?? new Map()).set(association, parent))
}

/** The saved records in hand that a `belongsTo` points at, or did before it was last changed. */
export const parentsInHand = (record: Model, association: Association): Model[] =>
  [...(loadedOf(record, association).records ?? []), formerParents.get(record)?.get(association)].filter(
    (parent): parent is Model => parent !== undefined && !isNew(parent),
  )

/** Points a `belongsTo` at a record, in memory. */
export function assignParent(record: Model, association: Association, target: Model | null): void {
  keepFormerParent(record, association)
  const values = foreignKeyValuesFor(association, target)
  fieldsOf(association).forEach((field, at) => void write(record, field, values[at]))
  replaceLoaded(record, association, pointingAt(record, association, target))
  setPending(record, association, target ? new PendingMembers([target]) : NONE_PENDING)
}

/** Notes that a `belongsTo` is being saved with the columns that it has, which point at `target`. */
export function markParentSaved(record: Model, association: Association, target: Model): void {
  const { session } = association.owner.engine
  replaceLoaded(record, association, pointingAt(record, association, target), session)
  setPending(record, association, NONE_PENDING, session)
}

/** Makes the members' inverse `belongsTo` return this very owner, without a read. */
export function setInverseInstance(
  association: Association,
  owner: Model,
  members: readonly Model[],
  inverse = association.inverse,
): void {
  if (!inverse || inverse.scope || !(inverse.typeColumn || (resolves(inverse) && inverse.target.owns(owner)))) return
  const field = inverse.foreignKey as Field
  let shared: Loaded | undefined
  for (const member of members) {
    // A parent that a preload has read stays, if that preload was narrowed or had preloads of its own.
    const { read: wasRead, narrowed, records } = currentlyLoaded(member, inverse)
    if (assignedParent(member, inverse) || (wasRead && (narrowed || records?.some(stateIfAny)))) continue
    if (shared === undefined || shared.foreignKey?.[0] !== read(member, field))
      shared = pointingAt(member, inverse, owner)
    putLoaded(member, inverse, shared)
  }
}

/** Whether a `belongsTo` has been given a record that has no row yet, or whose row another call may still roll back. */
export function hasUnsavedParent(record: Model, association: Association): boolean {
  const parent = assignedParent(record, association)
  return parent !== undefined && (isNew(parent) || stateIfAny(parent)?.insertLock !== undefined)
}

/** After a write that changed a foreign key, makes the record's loaded parents read their members again. */
export function resetParentCollections({ model, table }: Mapping, record: Model, changed: readonly Field[]): void {
  if (!stateIfAny(record)?.loaded) return
  const associations = model.belongsToAssociations
  if (!associations.some(({ foreignKey }) => changed.some(({ index }) => index === foreignKey?.index))) return
  // A record that has moved in a tree has other ancestors.
  for (const association of model.allAssociations) {
    if (association.options.through) unloadIfOver(record, association, table.name)
  }
  for (const belongsTo of associations) {
    const [parent] = currentlyLoaded(record, belongsTo).records ?? []
    if (!parent) continue
    for (const association of modelOf(parent).allAssociations) {
      if (association.kind !== 'belongsTo') unloadIfOver(parent, association, table.name)
    }
  }
}
