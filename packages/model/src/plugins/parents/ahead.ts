import { type Association, linkAssociation, resolves } from '../../declarations/association.ts'
import { isRecordOfAnyModel } from '../../declarations/registry.ts'
import { linkEditor } from '../../links/collection-edits.ts'
import type { Links } from '../../links/links.ts'
import { read } from '../../mapping/attribute.ts'
import type { Mapping } from '../../mapping/mapping.ts'
import type { Path } from '../../mapping/path.ts'
import { pathOf } from '../../mapping/schema-view.ts'
import { allOf, type Query } from '../../query/query.ts'
import { recordsBy } from '../../reading/records.ts'
import { storedIn } from '../../records/loaded-members.ts'
import { type GivenRow, type NestedRows, pendingRowsOf } from '../../records/nested-rows.ts'
import { hasPending, hasPendingMembers, isRecord, pendingOf, withoutDestroyed } from '../../records/pending-members.ts'
import { identityOfRecord, isNew } from '../../records/state.ts'
import type { Model } from '../../types/forward.ts'
import { needsLocks } from '../../writing/locks.ts'
import { ownRow } from '../../writing/own-row.ts'
import { isOver } from '../counter-cache.ts'
import { touchesGoOn } from '../touch.ts'
import { type LinkEdit, parentsOfEdit } from './link-edits.ts'
import { lockAhead } from './locks.ts'
import { type Concerned, castOrNull, columnsFor, columnsOf, imagesOfRecords, planParents, planRows } from './plan.ts'
import { type Reference, RowKeys, referencesFrom } from './references.ts'
import { readImages } from './row-images.ts'

// Each write locks its own parents in order, but two writes together may not be in order. So a call that makes several
// first locks the parents of them all.

interface ReadOptions {
  readonly lock: boolean
}

async function parentsOfRecords(
  mapping: Mapping,
  own: readonly Reference[],
  records: readonly Model[],
  options: ReadOptions,
): Promise<RowKeys> {
  if (own.length === 0) return new RowKeys()
  const columns = await columnsFor(mapping, { own, asMember: [] })
  return (await planParents(own, await imagesOfRecords(mapping, columns, records, options), options)).parents
}

async function parentsOfRows(
  mapping: Mapping,
  concerned: Concerned,
  rows: Query,
  options: ReadOptions,
): Promise<RowKeys> {
  if (concerned.own.length + concerned.asMember.length === 0) return new RowKeys()
  const images = await readImages(mapping, rows, await columnsFor(mapping, concerned), options)
  return (await planRows(mapping, concerned, images, [], options)).parents
}

/** For records that are about to be saved. */
export async function lockParentsOf(mapping: Mapping, records: readonly Model[]): Promise<void> {
  const own = referencesFrom(mapping.model)
  if (own.length === 0) return
  const mayMove = touchesGoOn(own) || !records.every(isNew)
  await lockAhead(mapping, (options) => parentsOfRecords(mapping, own, records, options), { mayMove })
}

/** For rows that are about to be destroyed or restored. */
export const lockParentsOfRows = (mapping: Mapping, concerned: Concerned, rows: Query): Promise<void> =>
  lockAhead(mapping, (options) => parentsOfRows(mapping, concerned, rows, options))

/** The references of the table that holds an association's links. */
function referencesOfLinks(association: Association): Reference[] {
  if (association.kind === 'belongsTo' || association.options.through || !resolves(association)) return []
  return referencesFrom(
    association.owner,
    association.foreignKeyOnTarget ? association.target.table : association.joinTable,
  )
}

/** Whether an edit of the association locks other parents than its owner. One with `through` does if its links' does. */
export const locksOthers = (association: Association): boolean =>
  referencesOfLinks(association).some((each) => !association.foreignKeyOnTarget || !isOver(association, each))

const referencesOfPath = ({ owner, hops }: Path): Reference[] => referencesFrom(owner.model, hops[0].table.name)

/** With the owner's own row, which its save or its first edit would otherwise lock out of turn. */
async function parentsOfEdits(edits: readonly [Links, LinkEdit][], { lock }: ReadOptions): Promise<RowKeys> {
  const parents = new RowKeys()
  for (const [links, edit] of edits)
    parents.addAll(await parentsOfEdit(links, referencesOfPath(links.path), edit, { withOwner: true, lock }))
  return parents
}

/** For a record whose save goes on to edit its collections. */
export async function lockForSave(mapping: Mapping, record: Model): Promise<void> {
  if (!hasPending(record) || !needsLocks(mapping)) return
  const edited = mapping.model.allAssociations.filter(
    (each) => each.kind !== 'belongsTo' && (hasPendingMembers(record, each) || pendingRowsOf(record, each)),
  )
  const isChanged = (column: string): boolean => {
    const attribute = mapping.attributeOfColumn(column)
    return attribute !== undefined && read(record, attribute) !== storedIn(record, attribute)
  }
  const own = referencesFrom(mapping.model).filter((each) => !each.counter || columnsOf(each).some(isChanged))
  // Nested rows lock their owner before they are read, and so before its own write would lock its parents.
  const isOwnerFirst = own.length > 0 && edited.some((each) => unreadRows(record, each))
  if (!isOwnerFirst && !edited.some((each) => locksOthers(linkAssociation(each)))) return
  // A single edit locks ahead for itself, and no other call can want the row of a new owner.
  if (isNew(record) && own.length === 0 && edited.length === 1) return
  const edits: [Links, LinkEdit][] = []
  const named = new RowKeys()
  for (const association of edited) {
    const path = await pathOf(association)
    edits.push([linkEditor(path, record), await pendingEdit(path, record)])
    named.addAll(await parentsNamedIn(path, unreadRows(record, association)?.rows ?? []))
  }
  await lockAhead(mapping, async (options) =>
    (await parentsOfRecords(mapping, own, [record], options))
      .addAll(await parentsOfEdits(edits, options))
      .addAll(named),
  )
}

/** The nested rows of an association, until their members have been read. */
function unreadRows(owner: Model, association: Association): NestedRows | undefined {
  const rows = pendingRowsOf(owner, association)
  return rows?.taken ? undefined : rows?.given
}

/** What the owner's save is going to do with an association. The edit itself reports an id that has no row. */
async function pendingEdit({ association, target, targetKey }: Path, owner: Model): Promise<LinkEdit> {
  const keysIn = (ids: readonly unknown[]): unknown[] => ids.flatMap((id) => castOrNull(targetKey, id) ?? [])
  const pending = pendingOf(owner, association)
  const given = withoutDestroyed(pending)
  const ids = keysIn(given.filter((each) => !isRecord(each)))
  const found = ids.length > 0 ? (await recordsBy(allOf(target.model), targetKey, ids)).values() : []
  const { kept = [], destroyed = [], dropped = [] } = pendingRowsOf(owner, association)?.taken ?? {}
  const removed = [...destroyed.map(({ record }) => record), ...dropped].filter((record) => !isNew(record))
  const unread = unreadRows(owner, association)
  const named = (unread?.rows ?? []).map(
    ({ attributes, field }) => attributes[targetKey.name] ?? field?.(targetKey.name),
  )
  const mayRemoveAny = pending.replacing || (unread && (unread.replace || !unread.isList))
  return {
    linking: [...new Set([...given.filter(isRecord), ...found, ...kept.map(({ record }) => record)])],
    leaving: isNew(owner) ? [] : mayRemoveAny ? undefined : [...removed.map(identityOfRecord), ...keysIn(named)],
  }
}

/** The parents that nested rows give their members. A polymorphic one is left out, since its type is not checked yet. */
async function parentsNamedIn(path: Path, rows: readonly GivenRow[]): Promise<RowKeys> {
  const { target, hops } = path
  const references = referencesOfPath(path).filter(({ association }) => !association.typeColumn)
  if (hops.length > 1 || rows.length === 0) return new RowKeys()
  const keyGiven = ({ attributes }: GivenRow, { name, keyColumn }: Association): unknown => {
    const [parent, column] = [attributes[name], target.attributeOfColumn(keyColumn)]
    return (
      column &&
      castOrNull(
        column,
        isRecordOfAnyModel(parent) && !isNew(parent) ? identityOfRecord(parent) : attributes[column.name],
      )
    )
  }
  const images = rows.map((row) =>
    Object.fromEntries(references.map(({ association }) => [association.keyColumn, keyGiven(row, association)])),
  )
  return (await planParents(references, images, { lock: false })).parents
}

/** For a record whose dependents are about to be removed, which locks its row. */
export async function lockForDestroy(mapping: Mapping, concerned: Concerned, record: Model): Promise<void> {
  if (!needsLocks(mapping)) return
  const edits: [Links, LinkEdit][] = []
  for (const association of mapping.model.allAssociations) {
    if (!association.hasDependents || association.options.dependent === 'restrict' || !locksOthers(association))
      continue
    const links = linkEditor(await pathOf(association), record, { isRelease: true })
    edits.push([links, { linking: [], leaving: undefined }])
  }
  await lockAhead(mapping, async (options) =>
    (await parentsOfRows(mapping, concerned, ownRow(mapping, record), options)).addAll(
      await parentsOfEdits(edits, options),
    ),
  )
}
