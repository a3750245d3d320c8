import { isAsyncFunction } from 'node:util/types'
import { type Awaitable, andThen, RecordNotSaved } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Feature } from '../declarations/feature.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { allSettled } from '../reading/preloads.ts'
import { castChanges } from '../records/attributes.ts'
import { checkValid } from '../records/errors.ts'
import { hasPending } from '../records/pending-members.ts'
import { describe, isNew, stateIfAny } from '../records/state.ts'
import { dialectOf } from '../sql/dialect.ts'
import type { Model } from '../types/forward.ts'
import { queueAfterCommit, runHooks } from './hooks.ts'
import { InsertLock, whenUnlocked } from './insert-lock.ts'
import { type Checked, insertion, insertions, send } from './new-row.ts'
import { hasTriggerOrIsView, updateRow } from './own-row.ts'
import { inNewUnit, type UnitOfWork, withInsertLock } from './unit-of-work.ts'
import { callAround, callOverride, overrides } from './user-calls.ts'
import { beginValidation, validate } from './validation.ts'

/** Whether saving the record would write anything, or must wait for another call that does. */
export function needsSave(mapping: Mapping, record: Model): boolean {
  const snapshot = snapshotOf(record)
  if (!snapshot || (stateIfAny(record) && (stateIfAny(record)?.insertLock || hasPending(record)))) return true
  const own =
    record.constructor === (mapping.model.Class as unknown) ? mapping : (modelOf(record).lastMapping as Mapping)
  return own.isChanged(record, snapshot)
}

function checkSavable(mapping: Mapping, record: Model): void {
  if (stateIfAny(record)?.destroyed === true) {
    throw new RecordNotSaved(
      `${isNew(record) ? `This ${mapping.model.name}` : describe(record)} is destroyed, so it cannot be saved. Create a new record.`,
    )
  }
  for (const association of mapping.model.allAssociations) {
    const { name, Handle } = association
    if (Object.hasOwn(record, name) && !(Reflect.get(record, name) instanceof Handle)) throw association.overwritten()
  }
}

/** A save with no hook to run and no other row to write is one statement, and needs no transaction. */
function standsAlone(mapping: Mapping, record: Model, besides?: Association): boolean {
  const { hasSaveHooks, features } = mapping.model
  if (hasSaveHooks || hasTriggerOrIsView(mapping, isNew(record) ? 'insert' : 'update')) return false
  return !features.some((feature) => feature.joinsSave?.(record, besides))
}

function inTurn(features: readonly Feature[], call: (feature: Feature) => Awaitable<void>): Awaitable<void> {
  let done: Awaitable<void> | undefined
  for (const feature of features) done = done ? done.then(() => call(feature)) : call(feature)
  return done
}

const prepare = (mapping: Mapping, record: Model): Awaitable<void> =>
  inTurn(mapping.model.features, (feature) => {
    feature.fill?.(mapping, record)
    return feature.prepare?.(mapping, record)
  })

const checkChanges = (mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> =>
  inTurn(mapping.model.features, (feature) => feature.checkChanges?.(mapping, record, changed))

const insertRow = (mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> =>
  send(mapping, insertion(mapping, record, changed))

function rowChanged(mapping: Mapping, record: Model, changed: readonly Attribute[]): void {
  for (const feature of mapping.model.features) feature.rowChanged?.(mapping, record, changed)
}

/** Gives whether there was anything to write. */
function writeRow(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  insert = insertRow,
): Awaitable<boolean> {
  if (changed.length === 0 && !isNew(record)) return false
  const written = andThen(checkChanges(mapping, record, changed), () =>
    (isNew(record) ? insert : updateRow)(mapping, record, changed),
  )
  return andThen(written, () => {
    rowChanged(mapping, record, changed)
    return true
  })
}

/** Validates a record that has no hook to run, and gives what is to be written. */
function validated(mapping: Mapping, record: Model): Awaitable<Attribute[]> {
  return andThen(prepare(mapping, record), () => {
    const changed = beginValidation(mapping, record)
    const waited = validate(mapping, record, changed)
    return andThen(waited, () => {
      checkValid(record)
      const mayHaveChanged = waited !== undefined || record.validate !== mapping.model.base.validate
      return mayHaveChanged ? castChanges(mapping, record) : changed
    })
  })
}

const checked = (mapping: Mapping, record: Model): Awaitable<Attribute[]> =>
  andThen(validated(mapping, record), (changed) => andThen(checkChanges(mapping, record, changed), () => changed))

const saveAlone = (mapping: Mapping, record: Model): Awaitable<boolean> =>
  andThen(validated(mapping, record), (changed) => writeRow(mapping, record, changed))

/** The one feature that has more to write, if its `insertWith` may be all of the save, and so need no transaction. */
function soleInserter({ model, view }: Mapping, record: Model): Feature | undefined {
  // A validation that waits may query, and is to do that in the transaction of the save.
  const needsUnit = model.hasSaveHooks || view.engine.session || isAsyncFunction(record.validate)
  if (needsUnit || !isNew(record) || !dialectOf(view).pipeline) return undefined
  const [feature, other] = model.features.filter((each) => each.joinsSave?.(record))
  return feature?.insertWith && !other && !feature.writesFirst?.(record) ? feature : undefined
}

async function saveWithOthers(mapping: Mapping, record: Model, insertLock: InsertLock): Promise<Model> {
  const { model } = mapping
  const feature = soleInserter(mapping, record)
  const checking = feature && checked(mapping, record)
  const changed = checking instanceof Promise ? await checking : checking
  if (changed && (await feature?.insertWith?.(mapping, record, changed))) {
    rowChanged(mapping, record, changed)
    insertLock.release()
    return andThen(queueAfterCommit(model, record, true), () => record)
  }
  await inNewUnit(model.engine, insertLock, (unit) => saveSteps(record, unit, changed !== undefined))
  return record
}

/** What `Model`'s own `save` does. `shared` is false for a record that no other code has seen yet. */
export function save(record: Model, shared = true): Awaitable<Model> {
  const model = modelOf(record)
  const call = callAround('save', record)
  const unit = call?.record === record ? call.unit : undefined
  // An override may catch a failure and go on, so the failure must take its own work along.
  if (unit) return model.engine.transaction(() => saveSteps(record, unit)).then(() => record)
  const finish = (wrote: boolean): Awaitable<Model> => andThen(queueAfterCommit(model, record, wrote), () => record)
  return andThen(mappingOf(model), (mapping) => {
    const start = (): Awaitable<Model> => {
      checkSavable(mapping, record)
      if (!standsAlone(mapping, record))
        return withInsertLock(model.engine, [record], (insertLock) => saveWithOthers(mapping, record, insertLock))
      if (!shared || !isNew(record)) return andThen(saveAlone(mapping, record), finish)
      const insertLock = new InsertLock([record])
      return (async () => saveAlone(mapping, record))()
        .finally(() => insertLock.release())
        .then(finish)
    }
    return shared ? whenUnlocked(model.engine, [record], start) : start()
  })
}

/** Saves a record as `record.save()` would. */
export const saveRecord = (record: Model, shared = true): Awaitable<Model> =>
  callOverride(record, 'save')?.then(() => record) ?? save(record, shared)

/** The same as part of a larger write, which needs the record to have a row. */
export async function saveInUnit(record: Model, unit: UnitOfWork): Promise<void> {
  if (unit.saving.has(record)) return
  await (callOverride(record, 'save', unit) ?? saveSteps(record, unit))
  if (!isNew(record)) return
  const { name } = modelOf(record)
  throw new RecordNotSaved(
    `${name}'s own save() did not store a new ${name}, so it cannot be linked. Make it await super.save(), or throw.`,
  )
}

/** Whether no code of the program's could tell that a new record was inserted along with others. */
export function goesWithOthers(mapping: Mapping, record: Model, besides?: Association): boolean {
  const { base, validations } = mapping.model
  const isSeen =
    overrides(record, 'save') ||
    record.validate !== base.validate ||
    validations.some(({ options }) => options.uniqueness)
  return isNew(record) && !isSeen && standsAlone(mapping, record, besides)
}

/** Does all that comes before the insert of records that go with others. */
export async function checkedAll(mapping: Mapping, records: readonly Model[]): Promise<Checked> {
  const rows: [Model, Attribute[]][] = []
  for (const record of records) {
    checkSavable(mapping, record)
    const changed = checked(mapping, record)
    rows.push([record, changed instanceof Promise ? await changed : changed])
  }
  return rows
}

/** And all that comes after it. */
export function inserted(mapping: Mapping, rows: Checked): void {
  for (const [record, changed] of rows) {
    rowChanged(mapping, record, changed)
    queueAfterCommit(mapping.model, record, true)
  }
}

/** Saves records in order, as part of a larger write. New ones are inserted together where that cannot show. */
export async function saveAllInUnit(mapping: Mapping, records: Iterable<Model>, unit: UnitOfWork): Promise<void> {
  const waiting: Model[] = []
  const flush = async (): Promise<void> => {
    const rows = await checkedAll(mapping, waiting.splice(0))
    await allSettled(insertions(mapping, rows).map((each) => send(mapping, each)))
    inserted(mapping, rows)
  }
  for (const record of new Set(records)) {
    if (modelOf(record) === mapping.model && !unit.saving.has(record) && goesWithOthers(mapping, record)) {
      waiting.push(record)
      continue
    }
    if (waiting.length > 0) await flush()
    // Saving an earlier one may have saved it.
    if (needsSave(mapping, record)) await saveInUnit(record, unit)
  }
  if (waiting.length > 0) await flush()
}

async function saveSteps(record: Model, unit: UnitOfWork, isValid = false): Promise<void> {
  if (unit.saving.has(record)) return
  const model = modelOf(record)
  const creating = isNew(record)
  unit.saving.add(record)
  try {
    const mapping = await mappingOf(model)
    checkSavable(mapping, record)
    if (!isValid) {
      await prepare(mapping, record)
      beginValidation(mapping, record)
      await runHooks(model, record, 'beforeValidation')
      await validate(mapping, record, castChanges(mapping, record))
      checkValid(record)
    }
    await runHooks(model, record, 'beforeSave')
    for (const feature of model.features) await feature.beforeWrite?.(record, unit)
    await prepare(mapping, record)
    await runHooks(model, record, creating ? 'beforeCreate' : 'beforeUpdate')
    let left = model.features
    const wrote = await writeRow(mapping, record, castChanges(mapping, record), async (_mapping, _record, changed) => {
      for (const feature of left) {
        if (!(await feature.insertWith?.(mapping, record, changed, unit))) continue
        left = left.filter((other) => other !== feature)
        return
      }
      await insertRow(mapping, record, changed)
    })
    for (const feature of left) await feature.afterWrite?.(record, unit)
    queueAfterCommit(model, record, wrote)
  } finally {
    unit.saving.delete(record)
  }
  await runHooks(model, record, creating ? 'afterCreate' : 'afterUpdate', 'afterSave')
}
