import {
  type Awaitable,
  andThen,
  isPlainObject,
  RecordInvalid,
  RecordNotSaved,
  RecordNotUnique,
} from '@joinery/database'
import type { Association } from '../associations/association.ts'
import { flushPending } from '../associations/editing.ts'
import { hasPending, membersOf, setMembers } from '../associations/members.ts'
import { assignedTarget, syncPointers } from '../associations/pointers.ts'
import { touchParents } from '../associations/syncing.ts'
import { type Definition, modelOf } from '../declare/definition.ts'
import { type Attribute, read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import type { Model } from '../model.ts'
import { readConditions } from '../relation/arguments.ts'
import { allOf, columnIs, narrowed } from '../relation/query.ts'
import { readAny } from '../relation/reading.ts'
import { assign, build, castChanges } from './attributes.ts'
import { Claim, whenUnclaimed } from './claims.ts'
import { describe, insertRow, updateRow } from './rows.ts'
import { announce, inRun, type Run, runHooks } from './run.ts'
import { isDestroyed, isNew, peekExtra, snapshotOf } from './state.ts'
import { addError, beginValidation, checkValid, hasBehavior, invalid, validate } from './validation.ts'

/** Whether saving the record would write anything, or must wait for another call that does. */
export function needsSave(mapping: Mapping, record: Model): boolean {
  const snapshot = snapshotOf(record)
  if (!snapshot || (peekExtra(record) && (peekExtra(record)?.claim || hasPending(record)))) return true
  const own =
    record.constructor === (mapping.model.Class as unknown) ? mapping : (modelOf(record).lastMapping as Mapping)
  return own.isChanged(record, snapshot)
}

function checkSavable(mapping: Mapping, record: Model): void {
  if (isDestroyed(record)) {
    throw new RecordNotSaved(
      `${isNew(record) ? `This ${mapping.model.name}` : describe(mapping, record)} is destroyed, so it cannot be saved. Create a new record.`,
    )
  }
  for (const association of mapping.model.associations.values()) {
    const { name, Handle } = association
    if (Object.hasOwn(record, name) && !(Reflect.get(record, name) instanceof Handle)) throw association.overwritten()
  }
}

/** A save with no hook to run and no other record to write is one statement, and needs no transaction. */
function standsAlone(model: Definition, record: Model): boolean {
  if (model.hasSaveHooks) return false
  if (!peekExtra(record)?.members) return true
  return [...model.associations.values()].every((association) => {
    const target = association.foreignKey && assignedTarget(record, association)
    return association.foreignKey
      ? !target || !(isNew(target) || peekExtra(target)?.claim)
      : !hasPending(record, association)
  })
}

function writeRow(mapping: Mapping, record: Model, changed: readonly Attribute[]): Awaitable<void> {
  const written = isNew(record) ? insertRow(mapping, record, changed) : updateRow(mapping, record, changed)
  return peekExtra(record)?.members ? andThen(written, () => touchParents(mapping, record, changed)) : written
}

function saveAlone(mapping: Mapping, record: Model): Awaitable<void> {
  syncPointers(mapping, record)
  const changed = beginValidation(mapping, record)
  return andThen(validate(mapping, record, changed), () => {
    checkValid(record)
    return writeRow(mapping, record, hasBehavior(mapping, record) ? castChanges(mapping, record) : changed)
  })
}

/** `shared` is false for a record that no other code has seen yet. */
export function save(record: Model, shared = true): Awaitable<Model> {
  const model = modelOf(record)
  const finish = (): Awaitable<Model> => andThen(announce(model, record), () => record)
  return andThen(mappingOf(model), (mapping) => {
    const start = (): Awaitable<Model> => {
      checkSavable(mapping, record)
      if (!standsAlone(model, record))
        return inRun(model.engine, undefined, [record], (run) => saveInRun(record, run)).then(() => record)
      if (!shared || !isNew(record)) return andThen(saveAlone(mapping, record), finish)
      const claim = new Claim([record])
      return (async () => saveAlone(mapping, record))()
        .finally(() => claim.release())
        .then(finish)
    }
    return shared ? whenUnclaimed(model.engine, [record], start) : start()
  })
}

export async function saveInRun(record: Model, run: Run): Promise<void> {
  if (run.saving.has(record)) return
  run.saving.add(record)
  const model = modelOf(record)
  const mapping = await mappingOf(model)
  checkSavable(mapping, record)
  syncPointers(mapping, record)
  beginValidation(mapping, record)
  await runHooks(model, record, 'beforeValidation')
  await validate(mapping, record, castChanges(mapping, record))
  checkValid(record)
  await runHooks(model, record, 'beforeSave')
  const associations = [...model.associations.values()]
  for (const association of associations) await saveParent(record, association, run)
  syncPointers(mapping, record)
  const creating = isNew(record)
  await runHooks(model, record, creating ? 'beforeCreate' : 'beforeUpdate')
  await writeRow(mapping, record, castChanges(mapping, record))
  for (const association of associations) {
    if (!association.foreignKey && hasPending(record, association))
      await blaming(record, association, flushPending(record, association, run))
  }
  run.saving.delete(record)
  announce(model, record)
  await runHooks(model, record, creating ? 'afterCreate' : 'afterUpdate', 'afterSave')
}

async function saveParent(record: Model, association: Association, run: Run): Promise<void> {
  const parent = association.foreignKey && assignedTarget(record, association)
  if (!parent || !isNew(parent)) return
  if (run.saving.has(parent)) {
    throw new RecordNotSaved(
      `${association.label} points at a new record that needs this one's key first. Save one of them, then set the reference.`,
    )
  }
  await blaming(record, association, saveInRun(parent, run))
}

/** An invalid record in an association makes its owner invalid. */
async function blaming(owner: Model, association: Association, work: Promise<void>): Promise<void> {
  try {
    await work
  } catch (error) {
    if (!(error instanceof RecordInvalid)) throw error
    addError(owner, association.name, 'is invalid')
    throw invalid(owner, error)
  }
}

export function update(record: Model, attributes: unknown): Awaitable<Model> {
  const model = modelOf(record)
  const names = isPlainObject(attributes) && !isNew(record) ? Object.keys(attributes) : []
  const linked = names.flatMap((name) => model.associations.get(name) ?? []).filter(({ foreignKey }) => !foreignKey)
  const before = linked.map((association) => membersOf(record, association))
  assign(record, attributes, 'update')
  if (linked.length === 0) return save(record)
  // Left waiting after a failure, the new lists would remove links in some later, unrelated save.
  const unstage = (): void => {
    for (const [at, association] of linked.entries()) {
      const { pending, replacing } = before[at]
      setMembers(record, association, { pending, replacing })
    }
  }
  model.engine.session?.onRollback(unstage)
  return (async () => save(record))().catch((error) => {
    // An after-commit hook may throw when the links are stored already.
    if (linked.some((association) => hasPending(record, association))) unstage()
    throw error
  })
}

export async function findOrCreateBy(model: Definition, attributes: unknown): Promise<Model> {
  const { engine } = model
  const given = readConditions(model, attributes, 'findOrCreateBy')
  await mappingOf(model)
  const record = build(model, attributes, 'findOrCreateBy')
  // By the values as they would be stored: a column may keep less of a time than it was given.
  const conditions = given.map((each) =>
    each.is === 'column' && Object.hasOwn(attributes as object, each.field.name)
      ? columnIs(each.field, read(record, each.field))
      : each,
  )
  const query = { ...narrowed(allOf(model), ...conditions), fresh: true }
  const found = await readAny(query)
  if (found) return found
  try {
    // The savepoint lets a PostgreSQL transaction go on after losing the race.
    return await (engine.inTransaction ? engine.transaction(() => save(record, false)) : save(record, false))
  } catch (error) {
    const winner =
      (error instanceof RecordNotUnique || error instanceof RecordInvalid) && isNew(record) && (await readAny(query))
    if (winner) return winner
    throw error
  }
}
