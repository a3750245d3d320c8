import type { LinkPlugin, Next } from '../../declarations/plugin.ts'
import type { Links } from '../../links/links.ts'
import type { Attribute } from '../../mapping/attribute.ts'
import { keyIn } from '../../mapping/key-values.ts'
import type { Path } from '../../mapping/path.ts'
import { pathOf } from '../../mapping/schema-view.ts'
import type { Query } from '../../query/query.ts'
import { allSettled } from '../../reading/preloads.ts'
import { readValues } from '../../reading/values.ts'
import { recordsInHand } from '../../records/loaded-members.ts'
import { isNew } from '../../records/state.ts'
import { hasForeignKey } from '../../sql/locked-rows.ts'
import type { Model } from '../../types/forward.ts'
import { namedMembers } from '../../writing/compile-join-rows.ts'
import { forceWriteConflict, needsLocks } from '../../writing/locks.ts'
import type { JoinRowsWrite, Written } from '../../writing/write.ts'
import { CountChanges } from '../counter-cache.ts'
import { checkTouch, touchedBy, touchesGoOn, touchUpdates } from '../touch.ts'
import { currentCall, lockAhead, ParentLocks, recordsToFollow } from './locks.ts'
import { columnsFor, imagesOfRecords, planParents } from './plan.ts'
import {
  decidingColumns,
  isJoinTable,
  ownersOf,
  type Reference,
  type RowImage,
  RowKeys,
  referencesFrom,
} from './references.ts'
import { readImages } from './row-images.ts'
import { readSought, updateParents } from './statements.ts'

// Counters and touches in the edits of a collection. Links that are rows of a model are counted as its other rows are,
// so for those an edit only takes the locks ahead, and says which records are in hand.

export function forLinks(path: Path): LinkPlugin | undefined {
  const { association, owner, target, hops } = path
  if (association.options.touch) checkTouch(association, target)
  const references = association.kind === 'belongsTo' ? [] : referencesFrom(owner.model, hops[0].table.name)
  if (references.length === 0) return undefined
  return {
    write: (write, next) => writeJoinRows(write, references, next),
    async beforeEdit(links, edit) {
      const { linking, leaving } = edit
      const loaded = hops.length > 1 ? recordsInHand(links.owner, association, links.passed) : []
      currentCall(owner.view.engine).inHand.add([links.owner, ...linking, ...loaded])
      // An edit of several links locks its owner in any case.
      const withOwner = linking.length + (leaving?.length ?? Infinity) > 1
      const mayMove = leaving?.length !== 0 || (hops.length === 1 && !linking.every(isNew)) || touchesGoOn(references)
      await lockAhead(owner, ({ lock }) => parentsOfEdit(links, references, edit, { withOwner, lock }), { mayMove })
    },
  }
}

export type LinkEdit = Parameters<NonNullable<LinkPlugin['beforeEdit']>>[1]

/** The rows that an edit must lock. `references` are those of the table that holds its links. */
export async function parentsOfEdit(
  links: Links,
  references: readonly Reference[],
  { linking, leaving }: LinkEdit,
  { withOwner, lock }: { withOwner: boolean; lock: boolean },
): Promise<RowKeys> {
  const { path } = links
  if (references.length === 0) return new RowKeys()
  const unlinking = leaving?.length === 0 ? undefined : links.members(leaving)
  const rows = await (path.hops.length > 1
    ? linksOfEdit(links, linking, unlinking)
    : membersOfEdit(links, references, linking, unlinking, { lock }))
  const { parents } = await planParents(references, rows, { lock })
  if (withOwner) parents.add(ownersOf(path, [linkOfOwner(links)]))
  return parents
}

/** The columns that make a link this owner's. */
function linkOfOwner({ path, ownerKey }: Links): RowImage {
  const [{ to, key, types }] = path.hops
  const typeNames = types.map(({ column, value }) => [column.info.name, value])
  return { [to.info.name]: keyIn(to, key, key, ownerKey), ...Object.fromEntries(typeNames) }
}

/** The join rows or link records that an edit may write. */
async function linksOfEdit(links: Links, linking: readonly Model[], unlinking: Query | undefined): Promise<RowImage[]> {
  const { from, key } = links.path.hops[1]
  const stored = unlinking ? await readValues(unlinking, [key as Attribute]) : []
  const keys = [...links.foreignKeysOf(linking), ...stored.map((each) => keyIn(from, key, key, each))]
  const own = linkOfOwner(links)
  return [own, ...keys.map((each) => ({ ...own, [from.info.name]: each }))]
}

/** The members that an edit may write, where they hold the owner's key: as they are, and as they will be. */
async function membersOfEdit(
  links: Links,
  references: readonly Reference[],
  linking: readonly Model[],
  unlinking: Query | undefined,
  { lock }: { lock: boolean },
): Promise<RowImage[]> {
  const { target } = links.path
  const columns = await columnsFor(target, { own: references, asMember: [] })
  const own = linkOfOwner(links)
  const leaving = unlinking ? await readImages(target, unlinking, columns, { lock }) : []
  return [own, ...leaving, ...(await imagesOfRecords(target, columns, linking, { lock, values: own }))]
}

function writeJoinRows(
  write: JoinRowsWrite,
  references: readonly Reference[],
  next: Next<JoinRowsWrite>,
): Promise<Written> {
  const { path, ownerKey } = write
  const [{ table, to, key }, { from }] = path.hops
  const linkTo = (member: unknown): RowImage => ({ [to.info.name]: ownerKey, [from.info.name]: member })
  const owner = ownersOf(path, [linkTo(null)])
  const named = namedMembers(write)
  const locks = new ParentLocks(path.owner)
  const work = async (): Promise<Written> => {
    await locks.takeFor(async (options) => {
      const sought = { table, column: to, key, values: named || !needsLocks(path.owner) ? [] : owner.keys }
      const stored = await readSought(path.owner, sought, [from], { areLocked: options.lock })
      const members = named ?? [...stored.map(([, link]) => link[from.info.name]), ...(write.add?.keys ?? [])]
      return planParents(references, [linkTo(null), ...members.map(linkTo)], options)
    })
    const written = await next({ ...write, reportsLinks: true })
    const amounts = new Map([...(written.links ?? [])].map(([member, amount]) => [linkTo(member), amount]))
    const counts = new CountChanges()
    for (const reference of references) if (reference.counter) await counts.addRows(reference, amounts)
    const touches = touchUpdates(await touchedBy(references, [...amounts.keys()], { areLocked: true }), undefined)
    const updates = [...(await counts.updates()), ...touches]
    await allSettled([
      updateParents(updates, recordsToFollow(path.owner, write.records)),
      conflictAtMembers(path, references, [...amounts.keys()]),
    ])
    return written
  }
  return locks.run(work, { unit: write.unit, mayMove: !named || touchesGoOn(references) })
}

/**
 * A transaction with one snapshot that deletes or restores a member would miss a newer link, and leave its owner's count
 * wrong. It must fail instead. Where a member can only be deleted for good, a foreign key sees to that.
 */
async function conflictAtMembers(
  { owner }: Path,
  references: readonly Reference[],
  links: readonly RowImage[],
): Promise<void> {
  for (const reference of references.filter(isJoinTable)) {
    const { hops } = await pathOf(reference.association)
    const { from: column, key } = hops[1]
    const end = { column, key, values: links.map((link) => link[column.info.name]) }
    if (decidingColumns(reference).length > 0 || !hasForeignKey(end)) await forceWriteConflict(owner, end)
  }
}
