import type { Row } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { castChanges } from '../records/attributes.ts'
import { resetParentCollections } from '../records/belongs-to.ts'
import { isNew } from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { isAboutValues } from './blame.ts'
import { execute } from './execute.ts'
import type { Form } from './form.ts'
import { queueAfterCommit } from './hooks.ts'
import { checkSavable, needsSave, newRow, prepare, saveInUnit, savesOthers, validated } from './save.ts'
import type { UnitOfWork } from './unit-of-work.ts'
import { overrides } from './user-calls.ts'
import { type Insert, insertOf } from './write.ts'

/** Saves records in order, as part of a larger write. New ones that follow each other share an `Insert` where they can. */
export async function saveAllInUnit(mapping: Mapping, records: Iterable<Model>, unit: UnitOfWork): Promise<void> {
  const batch: Model[] = []
  const flush = (): Promise<void> => insertBatch(mapping, batch.splice(0), unit)
  for (const record of new Set(records)) {
    if (canBatchInsert(mapping, record, unit)) {
      batch.push(record)
      continue
    }
    if (batch.length > 0) await flush()
    // Saving an earlier record may have saved this one.
    if (needsSave(mapping, record)) await saveInUnit(record, unit)
  }
  if (batch.length > 0) await flush()
}

async function insertBatch(mapping: Mapping, records: readonly Model[], unit: UnitOfWork): Promise<void> {
  const insertAll = async (): Promise<void> => {
    const insert = await validateBatch(mapping, records, unit.form)
    await execute({ ...insert, unit })
    finishBatch(insert)
  }
  if (!unit.form?.inputs.get(records[0])?.refused) return insertAll()
  // A database does not say which row of an INSERT it has refused, and `submit` must.
  try {
    await mapping.view.engine.transaction(insertAll)
  } catch (error) {
    if (!isAboutValues(error)) throw error
    for (const record of records) await saveInUnit(record, unit)
  }
}

/**
 * A new record can join a multi-row INSERT unless the program could tell: by save hooks, its own `save` or `validate`,
 * a uniqueness rule or a trigger. It must have nothing else to save either, but for the parent that it has in `besides`.
 */
export function canBatchInsert(
  mapping: Mapping,
  record: Model,
  unit: UnitOfWork | undefined,
  besides?: Association,
): boolean {
  const { model, table } = mapping
  if (!shortcuts.batchInsert || !isNew(record) || modelOf(record) !== model || unit?.saving.has(record)) return false
  const canTell =
    model.hasSaveHooks ||
    overrides(record, 'save') ||
    record.validate !== model.base.validate ||
    model.validations.some(({ options }) => options.uniqueness) ||
    table.hasTriggerOrIsView('insert')
  return !canTell && !savesOthers(mapping, record, besides)
}

/** Prepares and validates records that `canBatchInsert` allows, and gives their insert. */
export async function validateBatch(mapping: Mapping, records: readonly Model[], form?: Form): Promise<Insert> {
  for (const record of records) checkSavable(mapping, record)
  await prepare(mapping, records)
  const rows: Row[] = []
  for (const record of records) {
    const changed = form?.validated.has(record) ? castChanges(mapping, record) : validated(mapping, record)
    rows.push(newRow(mapping, record, changed instanceof Promise ? await changed : changed))
  }
  return insertOf(mapping, rows, { records })
}

/** After a batch is inserted: tells each record's parents of it, and queues its after-commit hooks. */
export function finishBatch({ mapping, records }: Insert): void {
  for (const record of records) {
    resetParentCollections(mapping, record, mapping.attributes)
    queueAfterCommit(mapping.model, record, 'create')
  }
}
