import { type Awaitable, InvalidArgument, InvalidForeignKey, RecordNotSaved } from '@joinery/database'
import { type Association, checkDependents, dependentsOf } from '../declarations/association.ts'
import type { Feature } from '../declarations/feature.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { checkSameTable, snapshotOf } from '../mapping/snapshot.ts'
import { memberQuery } from '../query/membership.ts'
import { queryWith, unscope, unscopeAll } from '../query/query.ts'
import { resolveMembers } from '../reading/member-ids.ts'
import { readExists } from '../reading/values.ts'
import { assignedParent, foreignKeyValuesFor, markParentSaved } from '../records/belongs-to.ts'
import { invalidatingOwner } from '../records/errors.ts'
import { checkEditable } from '../records/given-members.ts'
import { pointsAtOwner, readNow, setLoaded } from '../records/loaded-members.ts'
import {
  hasPending,
  isRecord,
  NONE_PENDING,
  PendingMembers,
  pendingOf,
  pendingRecords,
  setPending,
  withoutDestroyed,
} from '../records/pending-members.ts'
import { describe, isDestroyed, isNew, setValue, stateIfAny } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { deleteAll } from '../writing/bulk-change.ts'
import { destroyAll } from '../writing/destroy.ts'
import { needsSave, saveInUnit } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { linkEditor } from './collection-edits.ts'
import { insertWithMembers, waitsIn } from './first-members.ts'
import { resetParentCollections } from './loaded-targets.ts'

const associationsOf = (record: Model): readonly Association[] => modelOf(record).allAssociations

function hasUnstoredParent(record: Model, association: Association): boolean {
  const target = assignedParent(record, association)
  return target !== undefined && (isNew(target) || stateIfAny(target)?.insertLock !== undefined)
}

/** How associations take part in saving and destroying their owner. */
export const ASSOCIATIONS: Feature = {
  joinsSave(record, besides) {
    if (!hasPending(record)) return false
    for (const association of associationsOf(record))
      if (waitsIn(record, association) || (association !== besides && hasUnstoredParent(record, association)))
        return true
    return false
  },

  writesFirst: (record) =>
    modelOf(record).belongsToAssociations.some((association) => hasUnstoredParent(record, association)),

  prepare(mapping, record) {
    return hasPending(record) ? copyKeys(mapping, record) : undefined
  },

  checkChanges(mapping, record, changed) {
    if (isNew(record)) return undefined
    const { model } = mapping
    for (const association of model.allAssociations) {
      if (association.kind === 'belongsTo' || association.options.through) continue
      const { primaryKey } = association.options
      const key = changed.find((each) =>
        primaryKey ? each.column === model.columnNamed(primaryKey) : mapping.key.includes(each),
      )
      if (key && snapshotOf(record)?.[key.index] !== null) return checkKeyChange(record, key)
    }
    return undefined
  },

  async beforeWrite(record, unit) {
    if (!hasPending(record)) return
    for (const association of modelOf(record).belongsToAssociations) await saveParent(record, association, unit)
  },

  insertWith: insertWithMembers,

  async afterWrite(record, unit) {
    if (!hasPending(record)) return
    const linked = new Set<string>()
    for (const association of associationsOf(record)) {
      const { isEmpty, whileNew } = pendingOf(record, association)
      if (association.kind === 'belongsTo' || isEmpty) continue
      const [{ table }] = (await pathOf(association)).hops
      await invalidatingOwner(
        record,
        association,
        savePending(record, association, unit, whileNew && !linked.has(table.name)),
      )
      linked.add(table.name)
    }
  },

  joinsDestroy: (model) => model.allAssociations.some((each) => each.hasDependents),

  async beforeRemoval(record, unit) {
    const ending = associationsOf(record).filter((association) => association.hasDependents)
    // Paths through link records come first, while those still exist.
    for (const association of ending.sort((a, b) => Number(!a.options.through) - Number(!b.options.through))) {
      await releaseMembers(record, association, unit)
    }
  },

  rowChanged: resetParentCollections,
}

/** Copies each assigned record's key once more: it may have got one since, or another after a rollback. */
function copyKeys(mapping: Mapping, record: Model): Awaitable<void> {
  const { view, attributes } = mapping
  for (const association of modelOf(record).belongsToAssociations) {
    const target = assignedParent(record, association)
    if (target && isDestroyed(target))
      throw new RecordNotSaved(`${association.label} is set to a destroyed record. Set another, or null.`)
    if (!target || isNew(target)) continue
    const path = pathOf(association, association.foreignType && modelOf(target))
    if (path instanceof Promise) return path.then(() => copyKeys(mapping, record))
    checkSameTable(path.target.table.info, target, RecordNotSaved)
    const { session } = view.engine
    const [key, type] = foreignKeyValuesFor(association, target)
    setValue(record, attributes[path.ownerKey.index], path.foreignKeyValue(0, key), session)
    if (association.foreignType) setValue(record, attributes[association.foreignType.index], type, session)
    markParentSaved(record, association, target)
  }
}

/** A unique column may change where foreign keys see to the rows that point at it. A primary key may not. */
async function checkKeyChange(record: Model, key: Attribute): Promise<void> {
  for (const association of associationsOf(record)) {
    if (association.kind === 'belongsTo' || association.options.through) continue
    const { owner, ownerKey, hops } = await pathOf(association)
    if (ownerKey.index !== key.index) continue
    const isGuarded = hops[0].table.info.foreignKeys.some(({ columns }) => columns.includes(hops[0].to.info.name))
    if (isGuarded && !owner.key.includes(ownerKey)) continue
    throw new InvalidArgument(
      `${describe(record)} cannot change its ${key.name}, because its links would stay behind. Create a new record.`,
    )
  }
}

async function saveParent(record: Model, association: Association, unit: UnitOfWork): Promise<void> {
  const parent = assignedParent(record, association)
  if (!parent || !isNew(parent)) return
  if (unit.saving.has(parent)) {
    throw new RecordNotSaved(
      `${association.label} points at a new record that needs this one's key first. Save one of them, then set the reference.`,
    )
  }
  await invalidatingOwner(record, association, saveInUnit(parent, unit))
}

/** Stores what waited for the owner's save. `isBare` says that the owner is known to have no link yet. */
async function savePending(owner: Model, association: Association, unit: UnitOfWork, isBare: boolean): Promise<void> {
  const path = await pathOf(association)
  if (pendingRecords(owner, association).some((member) => isNew(member) && unit.saving.has(member))) {
    unit.deferred.push(() => savePending(owner, association, unit, false))
    return
  }
  const { session } = path.owner.view.engine
  const pending = pendingOf(owner, association)
  const { replacing, whileNew } = pending
  setPending(owner, association, NONE_PENDING, session)
  const all = replacing
    ? await resolveMembers(path, withoutDestroyed(pending))
    : withoutDestroyed(pending).filter(isRecord)
  if (replacing && !whileNew) return linkEditor(path, owner, unit).replace(all)
  // A member that holds the key may have been saved by itself.
  const isStored = (member: Model): boolean =>
    association.foreignKeyOnTarget && !needsSave(path.target, member) && pointsAtOwner(path, owner, member)
  const members = all.filter((member) => !isStored(member))
  if (members.length === 0) return
  if (isBare && members.length === all.length)
    setLoaded(owner, association, { path, records: [], complete: true, read: readNow(session) }, session)
  for (const member of members) if (isNew(member) && hasPending(member)) await dropMirrored(path, member, owner)
  const links = linkEditor(path, owner, unit)
  // A bare owner's links cannot be there yet, unless a member that is saved now makes one from its side.
  const mayLink = (member: Model): boolean =>
    needsSave(path.target, member) && (modelOf(member).hasSaveHooks || !!ASSOCIATIONS.joinsSave?.(member))
  const isFirst = isBare && !members.some(mayLink)
  await (replacing && !isFirst ? links.add(members) : links.push(members))
}

/** Two new records that were each given the other want one link between them, not two. */
async function dropMirrored(path: Path, member: Model, owner: Model): Promise<void> {
  for (const association of associationsOf(member)) {
    const pending = pendingOf(member, association)
    if (
      association.kind === 'belongsTo' ||
      !pending.has(owner) ||
      (await pathOf(association)).signature !== path.inverseSignature
    )
      continue
    const rest = pending.entries.filter((entry) => entry !== owner)
    setPending(
      member,
      association,
      new PendingMembers(rest, pending.replacing, pending.whileNew),
      path.owner.view.engine.session,
    )
  }
}

/** Deals with the members of an owner that is being destroyed. */
async function releaseMembers(owner: Model, association: Association, unit: UnitOfWork): Promise<void> {
  const path = await pathOf(association)
  const isSoft = association.owner.softDeleteColumn !== undefined && !unit.purging
  if (association.options.dependent === 'restrict') {
    const members = queryWith(memberQuery(association, owner), { usePrimary: true })
    if (!(await readExists(isSoft ? unscope(members, 'scope') : unscopeAll(members)))) return
    throw new InvalidForeignKey(
      `${describe(owner)} cannot be destroyed while it has ${association.name}. Remove them first.`,
    )
  }
  checkEditable(association)
  checkDependents(association)
  const dependents = dependentsOf(association)
  // Links, and dependents that could not come back, wait for the purge.
  if (isSoft && !dependents?.softDeleteColumn) return
  if (!unit.purging || !dependents?.softDeleteColumn) return linkEditor(path, owner, unit, true).release()

  const rows = queryWith(memberQuery(association.throughAssociations?.through ?? association, owner), {
    usePrimary: true,
  })
  if (await readExists(rows)) {
    throw new InvalidForeignKey(
      `${describe(owner)} cannot be purged while it has ${association.name} that are not deleted. Destroy them, or move them first.`,
    )
  }
  const deleted = unscope(rows, 'softDelete')
  await (association.options.dependent === 'destroy' ? destroyAll(deleted, unit) : deleteAll(deleted, true))
}
