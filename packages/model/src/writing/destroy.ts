import { RecordNotSaved } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { type Query, queryWith } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { readExists } from '../reading/values.ts'
import { resetParentCollections } from '../records/belongs-to.ts'
import { describe, isDeleted, isDestroyed, isNew, setRemoval } from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { blame } from './blame.ts'
import { execute } from './execute.ts'
import { checkAfterCommit, queueAfterCommit, runHooks } from './hooks.ts'
import { whenUnlocked } from './insert-lock.ts'
import { beforeWrites } from './locks.ts'
import { ownRow } from './own-row.ts'
import { inUnit, type UnitOfWork } from './unit-of-work.ts'
import { callAround, callOverride, rowOf } from './user-calls.ts'
import { type Delete, deleteOf, type Update } from './write.ts'

/** What `Model`'s own `destroy` does. */
export async function destroy(record: Model): Promise<void> {
  const model = modelOf(record)
  const { engine, hooks } = model
  const unit = callAround('destroy', record)?.unit
  // An override may catch a failure and go on, so the failure must take its own work along.
  if (unit) return engine.transaction(() => destroySteps(record, unit))
  await whenUnlocked(engine, [record], async () => {
    if (isDestroyed(record)) return
    if (isNew(record)) return setRemoval(record, 'deleted')
    const mapping = await mappingOf(model)
    const isOneStatement =
      shortcuts.skipTransaction &&
      hooks.beforeDestroy.length + hooks.afterDestroy.length === 0 &&
      !mapping.table.maySkip('delete') &&
      !mapping.plugins.some((plugin) => plugin.beforeDestroy)
    if (!isOneStatement) return inUnit(engine, undefined, [], (own) => destroySteps(record, own))
    if (await deleteRow(mapping, record)) await queueAfterCommit(model, record, 'destroy')
  })
}

/** Destroys a record as `record.destroy()` would, as part of a larger write. */
async function destroyInUnit(record: Model, unit: UnitOfWork): Promise<void> {
  const isDue = !isDestroyed(record) && !unit.destroying.has(rowOf(record))
  try {
    await ((isDue && callOverride(record, 'destroy', unit)) || destroySteps(record, unit))
  } catch (error) {
    throw blame(error, { is: 'destroy', record })
  }
}

async function destroySteps(record: Model, unit: UnitOfWork): Promise<void> {
  if (isDestroyed(record)) return
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  if (mapping.plugins.some((plugin) => plugin.isDestroyed?.(record, unit))) return setRemoval(record, 'hidden')
  const row = rowOf(record)
  // Dependents may lead back to a row, or reach one twice.
  const first = unit.destroying.get(row)
  if (first) {
    addToDestroy(unit, row, [record])
    return setRemoval(record, isDeleted(first) ? 'deleted' : 'hidden')
  }
  unit.destroying.set(row, record)
  model.engine.session?.onRollback(() => unit.destroying.delete(row))
  // A row that this call has read may be gone because its parent was destroyed first, which makes no record stale.
  const mustExist = !unit.toDestroy.has(row)
  // A row that a policy hides cannot be told from one that is gone, and its dependents must then stay.
  const wasSeen = mapping.table.maySkip('delete')
  if (wasSeen && !(await readExists(ownRow(mapping, record))))
    return void (await deleteRow(mapping, record, { unit, mustExist }))
  await runHooks(model, record, 'beforeDestroy')
  for (const plugin of mapping.plugins) if (plugin.beforeDestroy) await plugin.beforeDestroy(record, unit)
  if (!(await deleteRow(mapping, record, { unit, wasSeen, mustExist: mustExist && !wasSeen }))) return
  queueAfterCommit(model, record, 'destroy')
  await runHooks(model, record, 'afterDestroy')
}

/** Adds records to those of a row that is to be destroyed. Gives all of them, with the added ones first. */
function addToDestroy(unit: UnitOfWork, row: unknown, records: readonly Model[]): readonly Model[] {
  const all = [...new Set([...records, ...(unit.toDestroy.get(row) ?? [])])]
  unit.toDestroy.set(row, all)
  return all
}

/** Gives false where the row was gone already. `wasSeen` says that this transaction has seen it. */
async function deleteRow(
  mapping: Mapping,
  record: Model,
  { unit, wasSeen = false, mustExist = true }: { unit?: UnitOfWork; wasSeen?: boolean; mustExist?: boolean } = {},
): Promise<boolean> {
  const { table, model } = mapping
  checkAfterCommit(model)
  const records = [...new Set([record, ...(unit?.toDestroy.get(rowOf(record)) ?? [])])]
  const options = { records, unit, isBulk: false, mustExist }
  const written = await execute(deleteOf(mapping, ownRow(mapping, record), options))
  const { count, write } = written
  // A record whose row was found soft-deleted already is done, though another call may have restored that since.
  const mayBeKept = (count === 0 && written.records.length === 0) || table.hasTriggerOrIsView('delete')
  if (mayBeKept && (await readExists((write as Update | Delete).query))) {
    throw new RecordNotSaved(
      `The database did not delete ${describe(record)}, so nothing was changed. Look for a trigger or a policy on "${table.name}" that keeps it.`,
    )
  }
  if (written.records.length === 0) for (const each of records) setRemoval(each, 'deleted')
  resetParentCollections(mapping, record, mapping.attributes)
  // A trigger may remove the row by itself, and report none.
  return count > 0 || (wasSeen && written.records.length === 0)
}

export function destroyAll(query: Query, unit?: UnitOfWork): Promise<Model[]> {
  return inUnit(query.model.engine, unit, [], async (own) => {
    await beforeWrites(await mappingOf(query.model), query)
    const records = await readRecords(queryWith(query, { usePrimary: true }))
    await destroyThrough(records, [], own)
    return records
  })
}

/** Destroys the row of each stored record once, through the last record in hand for it, if any. Gives how many went. */
export async function destroyThrough(
  stored: readonly Model[],
  inHand: readonly Model[],
  unit: UnitOfWork,
  before?: (record: Model) => void,
): Promise<number> {
  const held = new Map<unknown, Model[]>()
  for (const record of inHand)
    if (!isDestroyed(record)) held.set(rowOf(record), [record, ...(held.get(rowOf(record)) ?? [])])
  const rows = stored.map((fresh) => {
    const row = rowOf(fresh)
    return addToDestroy(unit, row, held.get(row) ?? [fresh])
  })
  let count = 0
  for (const [record] of rows) {
    before?.(record)
    await destroyInUnit(record, unit)
    if (isDestroyed(record)) count++
  }
  return count
}
