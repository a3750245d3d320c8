import { type Awaitable, andThen } from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { allOf, columnIs, narrowed, type Query, queryWith, unscopeAll } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { readExists } from '../reading/values.ts'
import { isDestroyed, isNew, markDestroyed, setStoredValue } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { type Assignment, updateAll } from './bulk-change.ts'
import { queueAfterCommit, runHooks } from './hooks.ts'
import { whenUnlocked } from './insert-lock.ts'
import { deleteRow, ownKey, skipped, stale, storedRow } from './own-row.ts'
import { inUnit, type UnitOfWork } from './unit-of-work.ts'
import { callAround, callOverride, rowOf } from './user-calls.ts'

/** Gives whether there was a row to remove. */
function removeRow(mapping: Mapping, record: Model, existed: boolean, forGood = false): Awaitable<boolean> {
  const mark = forGood ? undefined : mapping.model.softDeleteColumn
  return andThen(
    mark ? markRow(mapping, record, mapping.attributes[mark.index]) : deleteRow(mapping, record, existed),
    (removed) => {
      markDestroyed(record, mark ? 'softly' : true)
      for (const feature of mapping.model.features) feature.rowChanged?.(mapping, record, mapping.attributes)
      return removed
    },
  )
}

/** What `Model`'s own `destroy` does. */
export async function destroy(record: Model): Promise<void> {
  const model = modelOf(record)
  const { engine, hooks, features } = model
  const unit = callAround('destroy', record)?.unit
  // An override may catch a failure and go on, so the failure must take its own work along.
  if (unit) return engine.transaction(() => destroySteps(record, unit))
  await whenUnlocked(engine, [record], async () => {
    if (isDestroyed(record)) return
    if (isNew(record)) return markDestroyed(record)
    const mapping = await mappingOf(model)
    const alone =
      hooks.beforeDestroy.length + hooks.afterDestroy.length === 0 &&
      !mapping.table.maySkip('delete') &&
      !features.some((feature) => feature.joinsDestroy?.(model))
    if (!alone) return inUnit(engine, undefined, [], (own) => destroySteps(record, own))
    if (await removeRow(mapping, record, false)) await queueAfterCommit(model, record, true)
  })
}

/** Destroys a record as `record.destroy()` would, as part of a larger write. */
export async function destroyInUnit(record: Model, unit: UnitOfWork): Promise<void> {
  const isDue = !isDestroyed(record) && !unit.destroying.has(rowOf(record))
  await ((isDue && callOverride(record, 'destroy', unit)) || destroySteps(record, unit))
}

async function destroySteps(record: Model, unit: UnitOfWork): Promise<void> {
  if (isDestroyed(record)) return
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  const { softDeleteColumn } = model
  // Its hooks have run, and its dependents have gone with it.
  if (softDeleteColumn && !unit.purging && snapshotOf(record)?.[softDeleteColumn.index])
    return markDestroyed(record, 'softly')
  const row = rowOf(record)
  // Dependents may lead back to a row, or reach one twice.
  if (unit.destroying.has(row)) return markDestroyed(record, softDeleteColumn && !unit.purging ? 'softly' : true)
  unit.destroying.add(row)
  model.engine.session?.onRollback(() => unit.destroying.delete(row))
  // A row that a policy hides cannot be told from one that is gone, and its dependents must then stay.
  const isGuarded = mapping.table.maySkip('delete')
  if (isGuarded && !(await storedRow(mapping, ownKey(mapping, record))))
    return void (await removeRow(mapping, record, false))
  await runHooks(model, record, 'beforeDestroy')
  for (const feature of model.features) await feature.beforeRemoval?.(record, unit)
  if (!(await removeRow(mapping, record, isGuarded, unit.purging))) return
  queueAfterCommit(model, record, true)
  await runHooks(model, record, 'afterDestroy')
}

/** Sets the column that marks a row as removed, unless it is set. Gives whether it was. */
async function markRow(mapping: Mapping, record: Model, mark: Attribute): Promise<boolean> {
  const { model, lockVersion, updatedAt, view } = mapping
  const row = narrowed(unscopeAll(allOf(model)), { is: 'row', values: ownKey(mapping, record) }, columnIs(mark, null))
  const now = new Date()
  const values: Assignment[] = [mark, ...(updatedAt ? [updatedAt] : [])].map(({ info, codec }) => [
    info.name,
    codec.fit(now),
  ])
  const current = lockVersion && read(record, lockVersion)
  if (lockVersion) values.push([lockVersion.column, lockVersion.codec.cast(Number(current) + 1)])
  if ((await updateAll(lockVersion ? narrowed(row, columnIs(lockVersion, current)) : row, values)) === 0) {
    if (await readExists(queryWith(row, { usePrimary: true }))) throw lockVersion ? stale(record) : skipped(mapping)
    // Someone else came first. Restoring this record must still write the column.
    const stored = await storedRow(mapping, ownKey(mapping, record))
    if (stored) setStoredValue(record, mark, mark.codec.decode(stored[mark.index]), view.engine.session)
    return false
  }
  for (const [column, value] of values) {
    const attribute = mapping.attributeOfColumn(column)
    if (attribute) setStoredValue(record, attribute, value, view.engine.session)
  }
  return true
}

export function destroyAll(query: Query, unit?: UnitOfWork): Promise<Model[]> {
  return inUnit(query.model.engine, unit, [], async (own) => {
    const records = await readRecords(queryWith(query, { usePrimary: true }))
    for (const record of records) await destroyInUnit(record, own)
    return records
  })
}
