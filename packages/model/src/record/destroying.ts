import { type Awaitable, andThen } from '@joinery/database'
import { releaseMembers } from '../associations/editing.ts'
import { tick } from '../associations/members.ts'
import { touchParents } from '../associations/syncing.ts'
import { type Definition, modelOf } from '../declare/definition.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import type { Query } from '../relation/query.ts'
import { readRecords } from '../relation/reading.ts'
import { whenUnclaimed } from './claims.ts'
import { deleteRow } from './rows.ts'
import { announce, inRun, type Run, runHooks } from './run.ts'
import { extraOf, identityOf, isDestroyed, isNew } from './state.ts'

export function markDestroyed(model: Definition, record: Model): void {
  const mark = (destroyed: boolean): void => {
    extraOf(record).destroyed = destroyed
    tick()
  }
  mark(true)
  model.engine.session?.onRollback(() => mark(false))
}

function removeRow(mapping: Mapping, record: Model): Awaitable<void> {
  return andThen(deleteRow(mapping, record), () => {
    markDestroyed(mapping.model, record)
    touchParents(mapping, record, mapping.attributes)
  })
}

export async function destroy(record: Model): Promise<void> {
  const model = modelOf(record)
  const { engine, hooks } = model
  await whenUnclaimed(engine, [record], async () => {
    if (isDestroyed(record)) return
    if (isNew(record)) return markDestroyed(model, record)
    const alone =
      hooks.beforeDestroy.length + hooks.afterDestroy.length === 0 &&
      ![...model.associations.values()].some((each) => each.endsWithOwner)
    if (!alone) return inRun(engine, undefined, [], (run) => destroyInRun(record, run))
    await removeRow(await mappingOf(model), record)
    await announce(model, record)
  })
}

export async function destroyInRun(record: Model, run: Run): Promise<void> {
  if (isDestroyed(record)) return
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  const row = `${model.table} ${identityOf(mapping, record)}`
  // Dependents may lead back to a row, or reach one twice.
  if (run.destroying.has(row)) return markDestroyed(model, record)
  run.destroying.add(row)
  await runHooks(model, record, 'beforeDestroy')
  const associations = [...model.associations.values()].filter((association) => association.endsWithOwner)
  // Paths through link records come first, while those still exist.
  for (const association of associations.sort((a, b) => Number(!a.options.through) - Number(!b.options.through))) {
    await releaseMembers(record, association, run)
  }
  await removeRow(mapping, record)
  announce(model, record)
  await runHooks(model, record, 'afterDestroy')
}

export function destroyAll(query: Query, run?: Run): Promise<Model[]> {
  return inRun(query.model.engine, run, [], async (own) => {
    const records = await readRecords(query)
    for (const record of records) await destroyInRun(record, own)
    return records
  })
}
