import { checkSize, InvalidArgument, RecordNotSaved, show } from '@joinery/database'
import { modelOf } from '../declare/definition.ts'
import { write } from '../mapping/attribute.ts'
import type { Model } from '../model.ts'
import { build } from '../record/attributes.ts'
import { isDestroyed, isNew } from '../record/state.ts'
import { Operator } from '../relation/operators.ts'
import type { Query } from '../relation/query.ts'
import type { Association } from './association.ts'
import { type Entry, isRecord, membersOf, setMembers, withoutLast } from './members.ts'
import { assignedTarget, pointerTo, pointTo } from './pointers.ts'

interface Accepting {
  readonly ids?: boolean
  /** Forms send an empty value beside their checkboxes. */
  readonly blanks?: boolean
  readonly destroyed?: boolean
}

/** The arguments of a collection method, flat and checked. */
export function readEntries(
  association: Association,
  args: readonly unknown[],
  call: string,
  accepting: Accepting = {},
): Entry[] {
  const entries: Entry[] = []
  const { target } = association
  const take = (items: readonly unknown[], depth: number): void => {
    checkSize(`${association.label}.${call}`, entries.length + items.length)
    for (const item of items) {
      if (target.owns(item)) {
        if (!accepting.destroyed && isDestroyed(item)) {
          throw new RecordNotSaved(
            `${association.label}.${call} got a destroyed ${target.name}, which cannot be linked. Leave it out.`,
          )
        }
        entries.push(item)
      } else if (Array.isArray(item) && depth < 20) take(item, depth + 1)
      else if (item === undefined)
        throw new InvalidArgument(`${association.label}.${call} got undefined. Pass a ${target.name}, or leave it out.`)
      else if (accepting.blanks && (item === null || (typeof item === 'string' && item.trim() === ''))) continue
      else if (accepting.ids && ['number', 'string', 'bigint'].includes(typeof item)) entries.push(item as Entry)
      else association.checked(item)
    }
  }
  take(args, 0)
  return entries
}

export function readList(association: Association, list: unknown, call: string): Entry[] {
  if (Array.isArray(list)) return readEntries(association, list, call, { ids: true, blanks: true })
  const remedy =
    typeof (list as PromiseLike<unknown> | undefined)?.then === 'function'
      ? 'Await it first.'
      : 'Pass [] to remove every member.'
  throw new InvalidArgument(
    `${call} needs an array of records or ids for ${association.label}, but got ${show(list)}. ${remedy}`,
  )
}

export function checkWritable(association: Association): void {
  const { legs } = association
  if (!legs) return
  const { through, source } = legs
  const leadsToLinks = (through.kind === 'hasMany' || through.kind === 'hasOne') && !through.legs
  if (leadsToLinks && source.kind === 'belongsTo') return
  throw new InvalidArgument(
    `${association.label} can only be read, because no one link record joins its two ends. Change ${through.label} or ${source.label}.`,
  )
}

/** Tells a new member that holds the key whose it will be. It needs that to be valid, and may be saved first. */
function attach(member: Model, association: Association, owner: Model | null): void {
  const { inverse, keyColumn, typeColumn, target } = association
  if (inverse) {
    if (assignedTarget(member, inverse) !== (owner ?? undefined)) pointTo(member, inverse, owner)
    return
  }
  const values = pointerTo(owner)
  for (const [at, column] of [keyColumn, typeColumn].entries()) {
    const field = column === undefined ? undefined : target.fieldOfColumn(column)
    if (field) write(member, field, values[at])
  }
}

/** Makes `entries` the members that wait for the owner's save. */
export function stage(owner: Model, association: Association, entries: readonly Entry[], replacing: boolean): void {
  if (association.keepsKeyInMembers) {
    const kept = new Set(entries)
    const isUnsaved = (entry: Entry): entry is Model => isRecord(entry) && isNew(entry)
    for (const member of membersOf(owner, association).pending.filter(isUnsaved)) {
      if (!kept.has(member)) attach(member, association, null)
    }
    for (const member of entries.filter(isUnsaved)) attach(member, association, owner)
  }
  setMembers(owner, association, { pending: entries, replacing, stagedWhileNew: isNew(owner) })
}

// A rollback takes back what a collection's methods stage: run again, a push would otherwise link twice.
function onRollback({ owner }: Association, undo: () => void): void {
  if (owner.db) owner.engine.session?.onRollback(undo)
}

export function restage(owner: Model, association: Association, entries: readonly Entry[], replacing: boolean): void {
  const before = membersOf(owner, association)
  stage(owner, association, entries, replacing)
  onRollback(association, () => stage(owner, association, before.pending, before.replacing))
}

export function stageMore(owner: Model, association: Association, entries: readonly Entry[]): void {
  const { pending, replacing } = membersOf(owner, association)
  const all = association.keepsKeyInMembers ? [...new Set(pending.concat(entries))] : pending.concat(entries)
  const added = all.slice(pending.length)
  stage(owner, association, all, replacing)
  onRollback(association, () => {
    const current = membersOf(owner, association)
    stage(owner, association, withoutLast(current.pending, added), current.replacing)
  })
}

/** Checks a value given for an association in `assign`, and gives the function that sets it. */
export function checkAssignment(owner: Model, association: Association, value: unknown): () => void {
  checkWritable(association)
  if (association.isCollection) {
    const entries = readList(association, value, 'Assigning')
    return () => stage(owner, association, [...new Set(entries)], true)
  }
  const target = value === null ? null : association.checked(value)
  if (target && isDestroyed(target))
    throw new RecordNotSaved(`${association.label} got a destroyed ${modelOf(target).name}. Pass another, or null.`)
  return association.foreignKey
    ? () => pointTo(owner, association, target)
    : () => stage(owner, association, target ? [target] : [], true)
}

/** A new record that meets the plain equalities of a scope, so that the association will read it. */
export function buildIn(scope: Query, attributes: unknown, call: string): Model {
  const defaults = scope.conditions.flatMap((condition) =>
    condition.is === 'column' && !Array.isArray(condition.test) && !(condition.test instanceof Operator)
      ? condition
      : [],
  )
  const record = build(scope.model, attributes, call)
  for (const { field, test } of defaults) {
    if ((attributes as Record<string, unknown> | undefined)?.[field.name] === undefined) write(record, field, test)
  }
  return record
}
