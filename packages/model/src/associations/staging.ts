import { checkSize, InvalidArgument, RecordNotSaved, show } from '@joinery/database'
import { modelOf } from '../declare/definition.ts'
import { write } from '../mapping/attribute.ts'
import type { Model } from '../model.ts'
import { build } from '../record/attributes.ts'
import { isDestroyed, isNew } from '../record/state.ts'
import { Operator } from '../relation/operators.ts'
import type { Query } from '../relation/query.ts'
import type { Association } from './association.ts'
import { type Entry, isRecord, membersOf, setMembers } from './members.ts'
import { assignedTarget, pointTo } from './pointers.ts'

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
  if (
    !legs ||
    (legs.source.kind === 'belongsTo' &&
      legs.through.kind !== 'belongsTo' &&
      !legs.through.legs &&
      legs.through.kind !== 'hasAndBelongsToMany')
  )
    return
  throw new InvalidArgument(
    `${association.label} can only be read, because no one link record joins its two ends. Change ${legs.through.label} or ${legs.source.label}.`,
  )
}

/** Makes `entries` the members that wait for the owner's save. */
export function stage(owner: Model, association: Association, entries: readonly Entry[], replacing: boolean): void {
  const { inverse } = association
  if (inverse) {
    // A new member needs its owner to be valid, and can be saved first.
    const kept = new Set(entries)
    for (const entry of membersOf(owner, association).pending) {
      if (isRecord(entry) && !kept.has(entry) && assignedTarget(entry, inverse) === owner) pointTo(entry, inverse, null)
    }
    for (const entry of entries)
      if (isRecord(entry) && isNew(entry) && assignedTarget(entry, inverse) !== owner) pointTo(entry, inverse, owner)
  }
  setMembers(owner, association, { pending: entries, replacing })
}

export function stageMore(owner: Model, association: Association, entries: readonly Entry[]): void {
  const { pending, replacing } = membersOf(owner, association)
  stage(owner, association, [...pending, ...entries], replacing)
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
