import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { takeRows, withEdited } from '../reading/nested-members.ts'
import { loadedOf, pointsAtOwner, setLoaded, unload } from '../records/loaded-members.ts'
import { pendingRowsOf, setPendingRows, type TakenRows } from '../records/nested-rows.ts'
import { noteList, type Save } from '../records/saves.ts'
import { identityOfRecord, isDestroyed, isNew, mappingOfRecord } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { destroyThrough } from '../writing/destroy.ts'
import { needsSave, saveInUnit } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { linkEditor } from './collection-edits.ts'

// The writes of nested rows. Removals come first, then updates, and inserts last, so that a row may
// take the unique value of one that it replaces. New members are ordinary pending ones, which the owner's save links.

/** Rows that a hook has given since the validation are taken now, and validated by their own saves. */
async function takenRows(owner: Model, association: Association): Promise<TakenRows> {
  if (!pendingRowsOf(owner, association)?.taken) await takeRows(owner, association, { isSaving: true })
  return pendingRowsOf(owner, association)?.taken as TakenRows
}

async function saveEdited({ kept }: TakenRows, unit: UnitOfWork): Promise<void> {
  for (const { record } of kept)
    if (!isNew(record) && needsSave(mappingOfRecord(record), record)) await saveInUnit(record, unit)
}

/** Before the owner is written: updates the record that a `belongsTo` has a row for. */
export async function saveParentRow(owner: Model, association: Association, unit: UnitOfWork): Promise<void> {
  await saveEdited(await takenRows(owner, association), unit)
}

/** One association's nested rows, which are about to be written, and so are no longer pending on their owner. */
export interface DueRows {
  readonly path: Path
  readonly taken: TakenRows
  readonly replace: boolean
}

/** Takes all the rows from an owner that has been written, so that a member's hook can save it again without them. */
export async function dueRows(owner: Model): Promise<DueRows[]> {
  const due: DueRows[] = []
  for (const association of modelOf(owner).allAssociations.filter((each) => pendingRowsOf(owner, each))) {
    const taken = await takenRows(owner, association)
    const path = await pathOf(association)
    const { session } = path.owner.view.engine
    // A rule may have loaded other records of the rows that are being edited.
    const { records, narrowed } = loadedOf(owner, association)
    const [shown, picked] = [records, narrowed].map((each) => each && withEdited(taken, each))
    if (shown || picked) setLoaded(owner, association, { records: shown, narrowed: picked }, session)
    // An edit may take a member out of the association's scope, or to another place in its order.
    if (path.isScoped && taken.kept.length > 0) unload(owner, association)
    due.push({ path, taken, replace: pendingRowsOf(owner, association)?.given.replace === true })
    setPendingRows(owner, association, undefined, session)
  }
  return due
}

/** Removes and updates members. */
export async function saveRows(owner: Model, { path, taken }: DueRows, unit: UnitOfWork, save: Save): Promise<void> {
  const { association } = path
  const destroyed = taken.destroyed.map(({ record }) => record).filter((record) => !isNew(record))
  if (association.foreignKey) return void (await destroyThrough(destroyed, destroyed, unit))
  for (const passed of [destroyed, taken.dropped].filter(({ length }) => length > 0)) {
    const keys = passed.map(identityOfRecord)
    await linkEditor(path, owner, { unit }).remove({ keys, passed, destroy: passed === destroyed })
    // A member's own `destroy` may have kept it.
    const stays = (member: Model): boolean =>
      association.foreignKeyOnTarget && !isDestroyed(member) && pointsAtOwner(path, owner, member)
    noteList(save, association, { added: [], removed: keys.filter((_, at) => !stays(passed[at])) })
  }
  await saveEdited(taken, unit)
}
