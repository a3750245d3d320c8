import { type Awaitable, InvalidArgument, RecordNotSaved } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { checkSameTable } from '../mapping/snapshot.ts'
import { resolveMembers } from '../reading/member-ids.ts'
import { assignedParent, foreignKeyValuesFor, markParentSaved } from '../records/belongs-to.ts'
import { loadedOf, pointsAtOwner, readNow, setLoaded, storedIn } from '../records/loaded-members.ts'
import { hasPendingRows, pendingRowsOf } from '../records/nested-rows.ts'
import {
  hasPending,
  hasPendingMembers,
  isRecord,
  NONE_PENDING,
  PendingMembers,
  pendingOf,
  pendingRecords,
  setPending,
  withoutDestroyed,
} from '../records/pending-members.ts'
import { currentSave, type ListChange, noteList, type Save } from '../records/saves.ts'
import { describe, identityOfRecord, isDeleted, isNew, setValue } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { InsertWithMembers } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { blamingAssociation } from '../writing/blame.ts'
import { needsSave, saveInUnit, savesOthers } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import type { Insert, Update } from '../writing/write.ts'
import { linkEditor } from './collection-edits.ts'
import { removeDependents } from './dependents.ts'
import { insertWithAssociations } from './insert-with-associations.ts'
import { dueRows, saveParentRow, saveRows } from './nested-rows.ts'

const associationsOf = (record: Model): readonly Association[] => modelOf(record).allAssociations

/** How associations take part in saving and destroying their owner. */
export const associations: PluginFactory = (model) => ({
  forRows(mapping) {
    if (model.allAssociations.length === 0) return undefined
    const { withMembers } = dialectOf(mapping.view).writes
    // Paths through link records come first, while those still exist.
    const withDependents = model.allAssociations
      .filter((association) => association.hasDependents)
      .sort((a, b) => Number(!a.options.through) - Number(!b.options.through))
    return {
      write(write, next) {
        const key = write.kind === 'update' && !write.isBulk ? changedOwnerKey(write) : undefined
        return key ? checkKeyChange(write.records[0], key).then(() => next(write)) : next(write)
      },
      ...(model.belongsToAssociations.length > 0 && {
        prepare: (records) => copyKeys(mapping, records),
        async beforeSave(record, unit) {
          if (!hasPending(record)) return
          for (const association of model.belongsToAssociations)
            await blamingAssociation(record, association, unit.form, saveParent(record, association, unit))
        },
      }),
      ...(withMembers && { insertWithMembers: (insert, unit) => insertNotingLists(insert, unit, withMembers) }),
      afterSave: saveMembers,
      ...(withDependents.length > 0 && {
        async beforeDestroy(record, unit) {
          for (const association of withDependents) await removeDependents(mapping, record, association, unit)
        },
      }),
    }
  },
})

/** The column that links point at, if a save is changing its value. */
function changedOwnerKey({ mapping, values, records: [record] }: Update): Attribute | undefined {
  const { model } = mapping
  for (const association of model.allAssociations) {
    if (association.kind === 'belongsTo' || association.options.through) continue
    const { primaryKey } = association.options
    const keys = primaryKey ? [mapping.attributeOfColumn(model.columnNamed(primaryKey))] : mapping.key
    const key = keys.find((each) => each && values.has(each))
    if (key && storedIn(record, key) !== null) return key
  }
  return undefined
}

async function insertNotingLists(
  insert: Insert,
  unit: UnitOfWork | undefined,
  dialect: InsertWithMembers,
): Promise<boolean> {
  const [owner] = insert.records
  // In one round trip, a failure could not be traced to its row.
  if (unit?.form || hasPendingRows(owner)) return false
  const given = associationsOf(owner).filter((association) => hasPendingMembers(owner, association))
  if (!(await insertWithAssociations(insert, unit, dialect))) return false
  for (const association of given) {
    const added = (loadedOf(owner, association).records ?? []).map(identityOfRecord)
    noteList(currentSave(owner), association, { added, removed: [] })
  }
  return true
}

/**
 * The associations whose new members must wait for the rest of their nested rows. A member's hook may save the owner again,
 * and that save leaves them to the first.
 */
const heldBack = new WeakMap<Model, Set<Association>>()

async function saveMembers(owner: Model, unit: UnitOfWork): Promise<void> {
  if (!hasPending(owner)) return
  const save = currentSave(owner)
  const due = hasPendingRows(owner) ? await dueRows(owner) : []
  const own = due.map(({ path }) => path.association)
  if (own.length > 0) heldBack.set(owner, new Set([...(heldBack.get(owner) ?? []), ...own]))
  try {
    for (const rows of due)
      await blamingAssociation(owner, rows.path.association, unit.form, saveRows(owner, rows, unit, save))
    const linkedTables = new Set<string>()
    for (const association of associationsOf(owner)) {
      if (own.includes(association)) heldBack.get(owner)?.delete(association)
      if (!hasPendingMembers(owner, association) || heldBack.get(owner)?.has(association)) continue
      const path = await pathOf(association)
      const [{ table }] = path.hops
      const pending = pendingOf(owner, association)
      const hasNoLinks = pending.whileNew && !linkedTables.has(table.name)
      // Nested rows have removed the members that they leave out, unless a hook has since given the owner a shorter list.
      const rows = due.find((each) => each.path.association === association)
      const hasRemoved = rows?.replace === true && rows.taken.kept.every(({ record }) => pending.has(record))
      const saved = savePending(owner, path, unit, { hasNoLinks, hasRemoved, save })
      await blamingAssociation(owner, association, unit.form, saved)
      linkedTables.add(table.name)
    }
  } finally {
    for (const association of own) heldBack.get(owner)?.delete(association)
  }
}

/** Copies the key of each assigned parent once more, since the parent may have got one in the meantime, or another after a rollback. */
function copyKeys(mapping: Mapping, records: readonly Model[]): Awaitable<void> {
  const { view, attributes, model } = mapping
  for (const record of records) {
    if (!hasPending(record)) continue
    for (const association of model.belongsToAssociations) {
      const parent = assignedParent(record, association)
      if (parent && isDeleted(parent))
        throw new RecordNotSaved(`${association.label} is set to a destroyed record. Set another, or null.`)
      if (!parent || isNew(parent)) continue
      const path = pathOf(association, association.foreignType && modelOf(parent))
      if (path instanceof Promise) return path.then(() => copyKeys(mapping, records))
      checkSameTable(path.target.table.info, parent, RecordNotSaved)
      const { session } = view.engine
      const [key, type] = foreignKeyValuesFor(association, parent)
      setValue(record, attributes[path.ownerKey.index], path.foreignKeyValue(0, key), session)
      if (association.foreignType) setValue(record, attributes[association.foreignType.index], type, session)
      markParentSaved(record, association, parent)
    }
  }
}

/** A unique column may change where a foreign key constraint covers the rows that point at it. A primary key may not. */
async function checkKeyChange(record: Model, key: Attribute): Promise<void> {
  for (const association of associationsOf(record)) {
    if (association.kind === 'belongsTo' || association.options.through) continue
    const { owner, ownerKey, hops } = await pathOf(association)
    if (ownerKey.index !== key.index) continue
    const isGuarded = hops[0].table.info.foreignKeys.some(({ columns }) => columns.includes(hops[0].to.info.name))
    if (isGuarded && !owner.key.includes(ownerKey)) continue
    throw new InvalidArgument(
      `${describe(record)} cannot change its ${key.name}, because its links would stay behind. Create a new record.`,
      { property: key.name },
    )
  }
}

async function saveParent(record: Model, association: Association, unit: UnitOfWork): Promise<void> {
  if (pendingRowsOf(record, association)) await saveParentRow(record, association, unit)
  const parent = assignedParent(record, association)
  if (!parent || !isNew(parent)) return
  if (unit.saving.has(parent)) {
    throw new RecordNotSaved(
      `${association.label} points at a new record that needs this one's key first. Save one of them, then set the reference.`,
    )
  }
  await saveInUnit(parent, unit)
}

/** Stores what waited for the owner's save. `hasNoLinks` says that the owner is known to have no link yet. */
async function savePending(
  owner: Model,
  path: Path,
  unit: UnitOfWork,
  { hasNoLinks, hasRemoved, save }: { hasNoLinks: boolean; hasRemoved: boolean; save: Save },
): Promise<void> {
  const { association } = path
  if (pendingRecords(owner, association).some((member) => isNew(member) && unit.saving.has(member))) {
    unit.deferred.push(() => savePending(owner, path, unit, { hasNoLinks: false, hasRemoved, save }))
    return
  }
  const { session } = path.owner.view.engine
  const pending = pendingOf(owner, association)
  const { replacing, whileNew } = pending
  setPending(owner, association, NONE_PENDING, session)
  const all = replacing
    ? await resolveMembers(path, withoutDestroyed(pending))
    : withoutDestroyed(pending).filter(isRecord)
  const report = (change: ListChange): void => noteList(save, association, change)
  if (replacing && !whileNew) return await linkEditor(path, owner, { unit, report, hasRemoved }).replace(all)
  // A member that holds the key may have been saved by itself.
  const isStored = (member: Model): boolean =>
    association.foreignKeyOnTarget && !needsSave(path.target, member) && pointsAtOwner(path, owner, member)
  const members = all.filter((member) => !isStored(member))
  if (members.length === 0) return
  if (hasNoLinks && members.length === all.length)
    setLoaded(owner, association, { path, records: [], complete: true, read: readNow(session) }, session)
  await dropInverseLinks(path, members, owner)
  const links = linkEditor(path, owner, { unit })
  // An owner with no links needs no check for them, unless a member that is saved now makes one from its side.
  const mayLink = (member: Model): boolean =>
    needsSave(path.target, member) && (modelOf(member).hasSaveHooks || savesOthers(path.target, member))
  const isFirst = hasNoLinks && !members.some(mayLink)
  await (replacing && !isFirst ? links.add(members) : links.push(members))
  report({ added: members.map(identityOfRecord), removed: [] })
}

/** Two new records that were each given the other want one link between them, not two. */
async function dropInverseLinks(path: Path, members: readonly Model[], owner: Model): Promise<void> {
  for (const member of members) {
    if (!isNew(member) || !hasPending(member)) continue
    for (const association of associationsOf(member)) {
      const pending = pendingOf(member, association)
      if (association.kind === 'belongsTo' || !pending.has(owner)) continue
      if ((await pathOf(association)).signature !== path.inverseSignature) continue
      const rest = pending.entries.filter((entry) => entry !== owner)
      setPending(member, association, new PendingMembers(rest, pending), path.owner.view.engine.session)
    }
  }
}
