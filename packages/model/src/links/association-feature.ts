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
import { lifting, queryWith, unhidden } from '../query/query.ts'
import { resolveEntries } from '../reading/entries.ts'
import { readExists } from '../reading/values.ts'
import { blaming } from '../records/errors.ts'
import { checkEditable } from '../records/given-members.ts'
import { pointsAtOwner, readNow, setLoaded } from '../records/loaded-members.ts'
import { assignedTarget, pointerTo, settle } from '../records/pointers.ts'
import {
  hasStaged,
  isRecord,
  present,
  Staged,
  setStaged,
  stagedOf,
  stagedRecords,
  UNSTAGED,
} from '../records/staged-members.ts'
import { describe, isDestroyed, isNew, peekExtra, setValue } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { deleteAll } from '../writing/bulk-change.ts'
import { destroyAll } from '../writing/destroy.ts'
import { needsSave, saveInUnit } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { linkEditor } from './collection-edits.ts'
import { insertWithMembers, waitsIn } from './first-members.ts'
import { touchParents } from './remembered-edits.ts'

const associationsOf = (record: Model): readonly Association[] => modelOf(record).allAssociations

function hasUnstoredParent(record: Model, association: Association): boolean {
  const target = assignedTarget(record, association)
  return target !== undefined && (isNew(target) || peekExtra(target)?.claim !== undefined)
}

/** How associations take part in saving and destroying their owner. */
export const ASSOCIATIONS: Feature = {
  sparesPlainCreate: true,

  joinsSave(record, besides) {
    if (!hasStaged(record)) return false
    for (const association of associationsOf(record))
      if (waitsIn(record, association) || (association !== besides && hasUnstoredParent(record, association)))
        return true
    return false
  },

  writesFirst: (record) => modelOf(record).pointers.some((association) => hasUnstoredParent(record, association)),

  prepare(mapping, record) {
    return hasStaged(record) ? copyKeys(mapping, record) : undefined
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
    if (!hasStaged(record)) return
    for (const association of modelOf(record).pointers) await saveParent(record, association, unit)
  },

  insertWith: insertWithMembers,

  async afterWrite(record, unit) {
    if (!hasStaged(record)) return
    const linked = new Set<string>()
    for (const association of associationsOf(record)) {
      const { isEmpty, whileNew } = stagedOf(record, association)
      if (association.kind === 'belongsTo' || isEmpty) continue
      const [{ table }] = (await pathOf(association)).hops
      await blaming(record, association, storeStaged(record, association, unit, whileNew && !linked.has(table.name)))
      linked.add(table.name)
    }
  },

  joinsDestroy: (model) => model.allAssociations.some((each) => each.endsWithOwner),

  async beforeRemoval(record, unit) {
    const ending = associationsOf(record).filter((association) => association.endsWithOwner)
    // Paths through link records come first, while those still exist.
    for (const association of ending.sort((a, b) => Number(!a.options.through) - Number(!b.options.through))) {
      await releaseMembers(record, association, unit)
    }
  },

  rowChanged: touchParents,
}

/** Copies each assigned record's key once more: it may have got one since, or another after a rollback. */
function copyKeys(mapping: Mapping, record: Model): Awaitable<void> {
  const { view, attributes } = mapping
  for (const association of modelOf(record).pointers) {
    const target = assignedTarget(record, association)
    if (target && isDestroyed(target))
      throw new RecordNotSaved(`${association.label} is set to a destroyed record. Set another, or null.`)
    if (!target || isNew(target)) continue
    const path = pathOf(association, association.foreignType && modelOf(target))
    if (path instanceof Promise) return path.then(() => copyKeys(mapping, record))
    checkSameTable(path.target.table.info, target, RecordNotSaved)
    const { session } = view.engine
    const [key, type] = pointerTo(association, target)
    setValue(record, attributes[path.ownerKey.index], path.pointerTo(0, key), session)
    if (association.foreignType) setValue(record, attributes[association.foreignType.index], type, session)
    settle(record, association, target)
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
  const parent = assignedTarget(record, association)
  if (!parent || !isNew(parent)) return
  if (unit.saving.has(parent)) {
    throw new RecordNotSaved(
      `${association.label} points at a new record that needs this one's key first. Save one of them, then set the reference.`,
    )
  }
  await blaming(record, association, saveInUnit(parent, unit))
}

/** Stores what waited for the owner's save. `isBare` says that the owner is known to have no link yet. */
async function storeStaged(owner: Model, association: Association, unit: UnitOfWork, isBare: boolean): Promise<void> {
  const path = await pathOf(association)
  if (stagedRecords(owner, association).some((member) => isNew(member) && unit.saving.has(member))) {
    unit.deferred.push(() => storeStaged(owner, association, unit, false))
    return
  }
  const { session } = path.owner.view.engine
  const staged = stagedOf(owner, association)
  const { replacing, whileNew } = staged
  setStaged(owner, association, UNSTAGED, session)
  const all = replacing ? await resolveEntries(path, present(staged)) : present(staged).filter(isRecord)
  if (replacing && !whileNew) return linkEditor(path, owner, unit).replace(all)
  // A member that holds the key may have been saved by itself.
  const isStored = (member: Model): boolean =>
    association.keepsKeyInMembers && !needsSave(path.target, member) && pointsAtOwner(path, owner, member)
  const members = all.filter((member) => !isStored(member))
  if (members.length === 0) return
  if (isBare && members.length === all.length)
    setLoaded(owner, association, { path, records: [], complete: true, read: readNow(session) }, session)
  for (const member of members) if (isNew(member) && hasStaged(member)) await dropMirrored(path, member, owner)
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
    const staged = stagedOf(member, association)
    if (association.kind === 'belongsTo' || !staged.has(owner) || (await pathOf(association)).signature !== path.mirror)
      continue
    const rest = staged.entries.filter((entry) => entry !== owner)
    setStaged(member, association, new Staged(rest, staged.replacing, staged.whileNew), path.owner.view.engine.session)
  }
}

/** Deals with the members of an owner that is being destroyed. */
async function releaseMembers(owner: Model, association: Association, unit: UnitOfWork): Promise<void> {
  const path = await pathOf(association)
  const isSoft = association.owner.removalMark !== undefined && !unit.purging
  if (association.options.dependent === 'restrict') {
    const members = queryWith(memberQuery(association, owner), { fresh: true })
    if (!(await readExists(isSoft ? lifting(members, 'scope') : unhidden(members)))) return
    throw new InvalidForeignKey(
      `${describe(owner)} cannot be destroyed while it has ${association.name}. Remove them first.`,
    )
  }
  checkEditable(association)
  checkDependents(association)
  const dependents = dependentsOf(association)
  // Links, and dependents that could not come back, wait for the purge.
  if (isSoft && !dependents?.removalMark) return
  if (!unit.purging || !dependents?.removalMark) return linkEditor(path, owner, unit, true).release()

  const rows = queryWith(memberQuery(association.legs?.through ?? association, owner), { fresh: true })
  if (await readExists(rows)) {
    throw new InvalidForeignKey(
      `${describe(owner)} cannot be purged while it has ${association.name} that are not deleted. Destroy them, or move them first.`,
    )
  }
  const deleted = lifting(rows, 'softDelete')
  await (association.options.dependent === 'destroy' ? destroyAll(deleted, unit) : deleteAll(deleted, true))
}
