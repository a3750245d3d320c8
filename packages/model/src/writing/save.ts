import { isAsyncFunction } from 'node:util/types'
import { type Awaitable, andThen, RecordNotFound, RecordNotSaved, type Row } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { RowPlugin } from '../declarations/plugin.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { readExists } from '../reading/values.ts'
import { castChanges } from '../records/attributes.ts'
import { hasUnsavedParent, resetParentCollections } from '../records/belongs-to.ts'
import { holdsDefault } from '../records/defaults.ts'
import { checkValid } from '../records/errors.ts'
import { hasPendingRows } from '../records/nested-rows.ts'
import { hasPending, hasPendingMembers } from '../records/pending-members.ts'
import { settleDatabase } from '../records/record-database.ts'
import { noteSaved } from '../records/saves.ts'
import {
  describe,
  forgetAssigned,
  isDeleted,
  isNew,
  mappingOfRecord,
  savesOf,
  setSaves,
  stateIfAny,
} from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { blame } from './blame.ts'
import { execute } from './execute.ts'
import { Form, isInForm } from './form.ts'
import { validateAgain, validateWithHooks } from './form-validation.ts'
import { checkAfterCommit, queueAfterCommit, runHooks } from './hooks.ts'
import { takeIncrements } from './increments.ts'
import { InsertLock, whenUnlocked } from './insert-lock.ts'
import { ownRow, skippedWrite } from './own-row.ts'
import { inNewUnit, type UnitOfWork, withInsertLock } from './unit-of-work.ts'
import { callAround, callOverride } from './user-calls.ts'
import { beginValidation, validate } from './validation.ts'
import { type Assignments, type Insert, insertOf, updateOf } from './write.ts'

/** Whether saving the record would write anything, or must wait for another call that does. */
export function needsSave(mapping: Mapping, record: Model): boolean {
  const snapshot = snapshotOf(record)
  const state = stateIfAny(record)
  if (!snapshot || (state && (state.insertLock || hasPending(record)))) return true
  const own = record.constructor === (mapping.model.Class as unknown) ? mapping : mappingOfRecord(record)
  return own.isChanged(record, snapshot)
}

export function checkSavable(mapping: Mapping, record: Model): void {
  checkAfterCommit(mapping.model)
  if (isDeleted(record)) {
    throw new RecordNotSaved(
      `${isNew(record) ? `This ${mapping.model.name}` : describe(record)} is destroyed, so it cannot be saved. Create a new record.`,
    )
  }
  if (isNew(record)) settleDatabase(mapping, record)
  for (const association of mapping.model.allAssociations) {
    const { name, Handle } = association
    if (Object.hasOwn(record, name) && !(Reflect.get(record, name) instanceof Handle)) throw association.overwritten()
  }
}

/** Whether a save of the record also saves members or a parent, other than the parent that it has in `besides`. */
export const savesOthers = ({ model }: Mapping, record: Model, besides?: Association): boolean =>
  hasPendingRows(record) ||
  (hasPending(record) &&
    model.allAssociations.some(
      (each) => hasPendingMembers(record, each) || (each !== besides && hasUnsavedParent(record, each)),
    ))

/** Whether the record's own row takes more than one statement to save, or has hooks that may run some. */
export function needsTransaction({ model, table, plugins }: Mapping, record: Model): boolean {
  if (model.hasSaveHooks || isInForm(record) || table.hasTriggerOrIsView(isNew(record) ? 'insert' : 'update'))
    return true
  return !shortcuts.skipTransaction || plugins.some((plugin) => plugin.needsTransaction?.(record))
}

/** Lets the plugins set values, before validation and again before the rows are written. */
export function prepare({ plugins }: Mapping, records: readonly Model[]): Awaitable<void> {
  let done: Awaitable<void> | undefined
  for (const plugin of plugins) {
    if (!plugin.fill && !plugin.prepare) continue
    done = andThen(done, () => {
      if (plugin.fill) for (const record of records) plugin.fill(record)
      return plugin.prepare?.(records)
    })
  }
  return done
}

/** Validates a prepared record that has no hook to run, and gives the attributes that are to be written. */
export function validated(mapping: Mapping, record: Model): Awaitable<Attribute[]> {
  const changed = beginValidation(mapping, record)
  const waited = validate(mapping, record, changed)
  return andThen(waited, () => {
    checkValid(record)
    const mayHaveChanged = waited !== undefined || record.validate !== mapping.model.base.validate
    return mayHaveChanged ? castChanges(mapping, record) : changed
  })
}

/** The values of a new record's row, for an `Insert`. */
export function newRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Row {
  const row: Row = new Array(mapping.attributes.length)
  for (const attribute of changed)
    if (!holdsDefault(mapping, record, attribute)) row[attribute.index] = read(record, attribute)
  return row
}

const insertOfRecord = (mapping: Mapping, record: Model, changed: readonly Attribute[], unit?: UnitOfWork): Insert =>
  insertOf(mapping, [newRow(mapping, record, changed)], { records: [record], unit })

/** Gives whether there was anything to write. */
function updateRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<boolean> {
  const values: Assignments = new Map()
  for (const attribute of changed) values.set(attribute, read(record, attribute))
  takeIncrements(mapping, record, values)
  const wroteNothing = (): false => {
    noteSaved([record], snapshotOf)
    return false
  }
  if (values.size === 0 && !stateIfAny(record)?.assigned) return wroteNothing()
  const update = updateOf(mapping, ownRow(mapping, record), values, { records: [record], isBulk: false })
  return andThen(execute(update), ({ count }) => {
    if (count === 0 && values.size > 0) return refuseUpdate(mapping, record)
    forgetAssigned(record, mapping.view.engine.session)
    return count > 0 || wroteNothing()
  })
}

async function refuseUpdate(mapping: Mapping, record: Model): Promise<never> {
  if (mapping.table.maySkip('update') && (await readExists(ownRow(mapping, record)))) throw skippedWrite(mapping)
  throw new RecordNotFound(`${describe(record)} cannot be saved, because its row is gone. Create a new record.`)
}

/** Gives whether there was anything to write. */
function writeRow(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  unit?: UnitOfWork,
): Awaitable<boolean> {
  const written = isNew(record)
    ? execute(insertOfRecord(mapping, record, changed, unit))
    : updateRow(mapping, record, changed)
  return andThen<unknown, boolean>(written, (result) => {
    resetParentCollections(mapping, record, changed)
    return result !== false
  })
}

const saveInOneStatement = (mapping: Mapping, record: Model): Awaitable<boolean> =>
  andThen(prepare(mapping, [record]), () =>
    andThen(validated(mapping, record), (changed) => writeRow(mapping, record, changed)),
  )

/** Gives the plugin that has inserted a new record together with its members, if it could. */
function insertWithMembers(
  mapping: Mapping,
  record: Model,
  changed: readonly Attribute[],
  unit?: UnitOfWork,
): Awaitable<RowPlugin | undefined> {
  const plugin = mapping.plugins.find((each) => each.insertWithMembers)
  return andThen(plugin?.insertWithMembers?.(insertOfRecord(mapping, record, changed), unit), (isInserted) => {
    if (isInserted) resetParentCollections(mapping, record, changed)
    return isInserted ? plugin : undefined
  })
}

/** Whether `insertWithMembers` would be the whole save, which then needs no transaction of its own. */
function mayBeOneRoundTrip(mapping: Mapping, record: Model): boolean {
  const { model, view, plugins } = mapping
  // A validation that waits may query, and is to do that in the transaction of the save.
  if (!isNew(record) || view.engine.session || isAsyncFunction(record.validate) || needsTransaction(mapping, record))
    return false
  return (
    plugins.some((each) => each.insertWithMembers) &&
    !model.belongsToAssociations.some((each) => hasUnsavedParent(record, each))
  )
}

async function saveWithOthers(mapping: Mapping, record: Model, insertLock: InsertLock): Promise<Model> {
  const { model } = mapping
  const isValidated = mayBeOneRoundTrip(mapping, record)
  if (isValidated) {
    const changed = andThen(prepare(mapping, [record]), () => validated(mapping, record))
    if (await andThen(changed, (attributes) => insertWithMembers(mapping, record, attributes))) {
      insertLock.release()
      return andThen(queueAfterCommit(model, record, 'create'), () => record)
    }
  }
  await inNewUnit(model.engine, insertLock, (unit) => saveSteps(record, unit, { isValidated }))
  return record
}

interface SaveOptions {
  /** No other code has seen the record yet, so no other call can be inserting it. */
  readonly isPrivate?: boolean
}

/** What `Model`'s own `save` does. */
export function save(record: Model, { isPrivate = false }: SaveOptions = {}): Awaitable<Model> {
  const model = modelOf(record)
  const call = callAround('save', record)
  const unit = call?.record === record ? call.unit : undefined
  // An override may catch a failure and go on, so the failure must take its own work along.
  if (unit) return model.engine.transaction(() => saveSteps(record, unit)).then(() => record)
  return andThen(mappingOf(model), (mapping) => {
    const start = (): Awaitable<Model> => {
      checkSavable(mapping, record)
      if (needsTransaction(mapping, record) || savesOthers(mapping, record))
        return withInsertLock(model.engine, [record], (insertLock) => saveWithOthers(mapping, record, insertLock))
      const action = isNew(record) ? 'create' : 'update'
      const finish = (wrote: boolean): Awaitable<Model> =>
        andThen(queueAfterCommit(model, record, action, { wrote }), () => record)
      if (isPrivate || !isNew(record)) return andThen(saveInOneStatement(mapping, record), finish)
      const insertLock = new InsertLock([record])
      return (async () => saveInOneStatement(mapping, record))()
        .finally(() => insertLock.release())
        .then(finish)
    }
    return isPrivate ? start() : whenUnlocked(model.engine, [record], start)
  })
}

/** Saves a record as `record.save()` would, through the class's own `save` if it has one. */
export const saveRecord = (record: Model, options?: SaveOptions): Awaitable<Model> =>
  callOverride(record, 'save')?.then(() => record) ?? save(record, options)

/** Saves a record as part of a larger write, which needs the record to have a row. */
export async function saveInUnit(record: Model, unit: UnitOfWork): Promise<void> {
  if (unit.saving.has(record)) return
  await (callOverride(record, 'save', unit) ?? saveSteps(record, unit))
  if (!isNew(record)) return
  const { name } = modelOf(record)
  throw new RecordNotSaved(
    `${name}'s own save() did not store a new ${name}, so it cannot be linked. Make it await super.save(), or throw.`,
  )
}

/** The whole save of one record, inside a transaction. */
export async function saveSteps(record: Model, unit: UnitOfWork, { isValidated = false } = {}): Promise<void> {
  if (unit.saving.has(record)) return
  const model = modelOf(record)
  const { hasSaveHooks } = model
  const creating = isNew(record)
  unit.saving.add(record)
  try {
    const mapping = await mappingOf(model)
    // Even an `await` of nothing costs two promises, so the steps that have nothing to do are skipped.
    const prepares = mapping.plugins.some((plugin) => plugin.fill ?? plugin.prepare)
    checkSavable(mapping, record)
    if (!isValidated) {
      if (prepares) await prepare(mapping, [record])
      if (isInForm(record)) unit.form ??= new Form({ isSaving: true })
      const submitted = stateIfAny(record)?.submitted
      if (submitted) unit.form?.inputs.set(record, submitted)
      await (unit.form?.validated.delete(record)
        ? validateAgain(mapping, record, unit.form)
        : validateWithHooks(mapping, record, unit.form))
      checkValid(record)
    }
    if (hasSaveHooks) await runHooks(model, record, 'beforeSave')
    for (const plugin of mapping.plugins) if (plugin.beforeSave) await plugin.beforeSave(record, unit)
    if (prepares) await prepare(mapping, [record])
    const event = creating ? 'beforeCreate' : 'beforeUpdate'
    if (model.hooks[event].length > 0) {
      await runHooks(model, record, event)
      // These hooks may have given the record another parent.
      await prepare(mapping, [record])
    }
    const changed = castChanges(mapping, record)
    const inserter =
      isNew(record) && hasPending(record) ? await insertWithMembers(mapping, record, changed, unit) : undefined
    const wrote = inserter !== undefined || (await writeRow(mapping, record, changed, unit))
    if (wrote) unit.locked.add(record)
    const saves = savesOf(record)
    for (const plugin of mapping.plugins)
      if (plugin.afterSave && plugin !== inserter) await plugin.afterSave(record, unit)
    // A member's hook may have saved the record again.
    setSaves(record, saves)
    queueAfterCommit(model, record, creating ? 'create' : 'update', { wrote })
  } catch (error) {
    throw blame(error, { is: 'save', record, form: unit.form })
  } finally {
    unit.saving.delete(record)
  }
  if (!hasSaveHooks) return
  await runHooks(model, record, creating ? 'afterCreate' : 'afterUpdate')
  await runHooks(model, record, 'afterSave')
}
