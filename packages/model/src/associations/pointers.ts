import { RecordNotSaved, type Session } from '@joinery/database'
import { type Definition, type Field, modelOf } from '../declare/definition.ts'
import { read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import { isDestroyed, isNew, peekExtra, setValue, storedKey } from '../record/state.ts'
import type { Association } from './association.ts'
import { BLANK, type Members, membersOf, setMembers } from './members.ts'

// A `belongsTo` lives in columns of its owner, which can be set directly. What is remembered of it therefore counts
// only for as long as those columns hold the values that it was remembered for: its pointer.

const fieldsOf = ({ foreignKey, foreignType }: Association): Field[] =>
  [foreignKey, foreignType].filter((field) => field !== undefined)

export const pointerOf = (record: Model, association: Association): unknown[] =>
  fieldsOf(association).map((field) => read(record, field) ?? null)

/** What is remembered of an association, if it still holds. */
export function currentState(record: Model, association: Association): Members {
  const members = membersOf(record, association)
  if (!members.pointer) return members
  const holds = pointerOf(record, association).every(
    (value, at) => value === members.pointer?.[at] || (value !== null && `${value}` === `${members.pointer?.[at]}`),
  )
  return holds ? members : BLANK
}

/** The record that was given to a `belongsTo` and not saved with it yet. */
export const assignedTarget = (record: Model, association: Association): Model | undefined =>
  currentState(record, association).pending[0] as Model | undefined

/** The model that a `belongsTo` points into, or nothing while a polymorphic one has no type. */
export function targetModel(record: Model, association: Association): Definition | undefined {
  const { foreignType } = association
  if (!foreignType) return association.target
  const name = read(record, foreignType)
  return name ? association.targetNamed(`${name}`) : undefined
}

/** The key and the class name that point at a record. */
export function pointerTo(target: Model | null): unknown[] {
  if (!target) return [null, null]
  const model = modelOf(target)
  return [isNew(target) ? null : storedKey(model.lastMapping as Mapping, target)[0], model.baseName]
}

/** Points a `belongsTo` at a record, in memory. */
export function pointTo(record: Model, association: Association, target: Model | null): void {
  const values = pointerTo(target)
  for (const [at, field] of fieldsOf(association).entries()) write(record, field, values[at])
  const records = target ? [target] : []
  setMembers(record, association, {
    ...BLANK,
    records,
    complete: true,
    pending: records,
    pointer: pointerOf(record, association),
  })
}

/** Copies each assigned record's key once more: it may have got one since, or another after a rollback. */
export function syncPointers(mapping: Mapping, record: Model): void {
  if (!peekExtra(record)?.members) return
  const { session } = mapping.view.engine
  for (const association of mapping.model.associations.values()) {
    const target = association.foreignKey && assignedTarget(record, association)
    if (!target) continue
    if (isDestroyed(target))
      throw new RecordNotSaved(`${association.label} is set to a destroyed record. Set another, or null.`)
    if (!isNew(target)) settle(mapping, record, association, target, session)
  }
}

/** Points a `belongsTo` at a saved record, for a save that is under way. */
export function settle(
  mapping: Mapping,
  record: Model,
  association: Association,
  target: Model,
  session: Session | undefined,
): void {
  const values = pointerTo(target)
  for (const [at, { index }] of fieldsOf(association).entries()) {
    const attribute = mapping.attributes[index]
    setValue(record, attribute, attribute.codec.cast(values[at]), session)
  }
  setMembers(
    record,
    association,
    { ...BLANK, records: [target], complete: true, pointer: pointerOf(record, association) },
    session,
  )
}
