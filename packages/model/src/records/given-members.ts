import { checkSize, InvalidArgument, RecordNotSaved, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { write } from '../mapping/attribute.ts'
import type { Model } from '../types/forward.ts'
import { assignedParent, assignParent, foreignKeyValuesFor } from './belongs-to.ts'
import { withoutLast } from './lists.ts'
import { dropPendingRows, NestedRows, pendingRowsOf, setPendingRows } from './nested-rows.ts'
import { isRecord, PendingMembers, pendingOf, type RecordOrId, setPending } from './pending-members.ts'
import { checkNotForeign, noteMembers } from './record-database.ts'
import { isDeleted, isDestroyed, isNew } from './state.ts'

interface Accepting {
  readonly ids?: boolean
  /** Forms send an empty value beside their checkboxes. */
  readonly blanks?: boolean
  readonly destroyed?: boolean
}

/** The arguments of a collection method, flat and checked. */
export function readMembers(
  association: Association,
  args: readonly unknown[],
  call: string,
  accepting: Accepting = {},
): RecordOrId[] {
  const members: RecordOrId[] = []
  const { target } = association
  const take = (items: readonly unknown[], depth: number): void => {
    checkSize(`${association.label}.${call}`, members.length + items.length)
    for (const item of items) {
      if (target.owns(item)) {
        if (!accepting.destroyed && isDestroyed(item)) {
          throw new RecordNotSaved(
            `${association.label}.${call} got a destroyed ${target.name}, which cannot be linked. Leave it out.`,
          )
        }
        checkNotForeign(`${association.label}.${call}`, item)
        members.push(item)
      } else if (Array.isArray(item) && depth < 20) take(item, depth + 1)
      else if (item === undefined)
        throw new InvalidArgument(`${association.label}.${call} got undefined. Pass a ${target.name}, or leave it out.`)
      else if (accepting.blanks && (item === null || (typeof item === 'string' && item.trim() === ''))) continue
      else if (accepting.ids && ['number', 'string', 'bigint'].includes(typeof item)) members.push(item as RecordOrId)
      else association.checked(item)
    }
  }
  take(args, 0)
  return members
}

export function readList(association: Association, list: unknown, call: string): RecordOrId[] {
  if (Array.isArray(list)) return readMembers(association, list, call, { ids: true, blanks: true })
  const remedy =
    typeof (list as PromiseLike<unknown> | undefined)?.then === 'function'
      ? 'Await it first.'
      : 'Pass [] to remove every member.'
  throw new InvalidArgument(
    `${call} needs an array of records or ids for ${association.label}, but got ${show(list)}. ${remedy}`,
  )
}

export function checkEditable(association: Association): void {
  const { throughAssociations } = association
  if (!throughAssociations) return
  const { through, source } = throughAssociations
  if (association.options.recursive) {
    throw new InvalidArgument(
      `${association.label} is recursive, so it can only be read. Change ${through.label} of one record at a time.`,
    )
  }
  const leadsToLinks = (through.kind === 'hasMany' || through.kind === 'hasOne') && !through.throughAssociations
  if (leadsToLinks && source.kind === 'belongsTo' && source.keyColumn !== through.keyColumn) return
  throw new InvalidArgument(
    `${association.label} can only be read, because no one link record joins its two ends. Change ${through.label} or ${source.label}.`,
  )
}

/** Sets a new member's foreign key to its future owner. The member needs it to be valid, and may be saved first. */
function attach(member: Model, association: Association, owner: Model | null): void {
  const { inverse, keyColumn, typeColumn, target } = association
  if (inverse) {
    if (assignedParent(member, inverse) !== (owner ?? undefined)) assignParent(member, inverse, owner)
    return
  }
  const values = foreignKeyValuesFor(association, owner)
  for (const [at, column] of [keyColumn, typeColumn].entries()) {
    const field = column === undefined ? undefined : target.fieldOfColumn(column)
    if (field) write(member, field, values[at])
  }
}

const isUnsaved = (member: RecordOrId): member is Model => isRecord(member) && isNew(member)

/** Sets the members that are pending until the owner's save. */
export function setPendingMembers(
  owner: Model,
  association: Association,
  members: readonly RecordOrId[],
  { replacing }: Pick<PendingMembers, 'replacing'>,
): void {
  if (association.foreignKeyOnTarget) {
    noteMembers(owner, members)
    const kept = new Set(members)
    for (const member of pendingOf(owner, association).entries.filter(isUnsaved)) {
      if (!kept.has(member)) attach(member, association, null)
    }
    for (const member of members.filter(isUnsaved)) attach(member, association, owner)
  }
  setPending(owner, association, new PendingMembers(members, { replacing, whileNew: isNew(owner) }))
}

// A rollback undoes what a collection's methods made pending. Otherwise a retried `push` would link twice.
function onRollback({ owner }: Association, undo: () => void): void {
  if (owner.db) owner.engine.session?.onRollback(undo)
}

export function replacePendingMembers(
  owner: Model,
  association: Association,
  members: readonly RecordOrId[],
  { replacing }: { replacing: boolean },
): void {
  const before = pendingOf(owner, association)
  setPendingMembers(owner, association, members, { replacing })
  onRollback(association, () => setPendingMembers(owner, association, before.entries, before))
}

export function addPendingMembers(owner: Model, association: Association, members: readonly Model[]): void {
  const before = pendingOf(owner, association)
  const { foreignKeyOnTarget } = association
  noteMembers(owner, members)
  const added = foreignKeyOnTarget ? [...new Set(members)].filter((member) => !before.has(member)) : members
  if (foreignKeyOnTarget) for (const member of added.filter(isUnsaved)) attach(member, association, owner)
  const after = new PendingMembers(added, { replacing: before.replacing, whileNew: isNew(owner) }, before)
  setPending(owner, association, after)
  onRollback(association, () => {
    const current = pendingOf(owner, association)
    if (current !== after)
      return setPendingMembers(owner, association, withoutLast<RecordOrId>(current.entries, added), current)
    if (foreignKeyOnTarget) for (const member of added.filter(isUnsaved)) attach(member, association, null)
    setPending(owner, association, before)
  })
}

/** Checks a value given for an association in `assign`, and gives the function that sets it. */
export function checkAssignment(owner: Model, association: Association, value: unknown): () => void {
  checkEditable(association)
  if (pendingRowsOf(owner, association)?.isPromised) {
    throw new RecordNotSaved(
      `${association.label} has nested rows that another update is saving, and they would be lost. Await that call first.`,
    )
  }
  const set =
    value instanceof NestedRows ? checkRows(owner, association, value) : checkMembers(owner, association, value)
  return () => {
    dropPendingRows(owner, association)
    set()
  }
}

function checkMembers(owner: Model, association: Association, value: unknown): () => void {
  if (association.isCollection) {
    const members = readList(association, value, 'Assigning')
    return () => setPendingMembers(owner, association, [...new Set(members)], { replacing: true })
  }
  const target = value === null ? null : association.checked(value)
  if (target) checkNotForeign(association.label, target)
  if (target && (association.foreignKey ? isDeleted(target) : isDestroyed(target)))
    throw new RecordNotSaved(`${association.label} got a destroyed ${modelOf(target).name}. Pass another, or null.`)
  return () => setReference(owner, association, target)
}

/** Gives a `belongsTo` or a `hasOne` the record that the owner's save is to link. */
export function setReference(owner: Model, association: Association, target: Model | null): void {
  if (association.foreignKey) assignParent(owner, association, target)
  else setPendingMembers(owner, association, target ? [target] : [], { replacing: true })
}

function checkRows(owner: Model, association: Association, given: NestedRows): () => void {
  const { label, name, isCollection, foreignType } = association
  if (given.refusal)
    throw new InvalidArgument(`The input for ${label} ${given.refusal}. Correct the form.`, { property: name })
  if (foreignType)
    throw new InvalidArgument(`${label} is polymorphic, so a nested row has no one class. Pass a record.`)
  if (given.isList !== isCollection)
    throw new InvalidArgument(
      `${label} takes ${isCollection ? 'a list of rows: nested([{ … }])' : 'one row: nested({ … })'}.`,
    )
  return () => setPendingRows(owner, association, { given, refused: undefined, taken: undefined })
}

/** A form that could both pick a parent and edit it could edit any. */
export function checkNotRedirected(
  { name, label, foreignKey }: Association,
  attributes: Readonly<Record<string, unknown>>,
): void {
  if (!foreignKey || !(attributes[name] instanceof NestedRows) || attributes[foreignKey.name] === undefined) return
  throw new InvalidArgument(`${label} got both a nested row and another ${foreignKey.name}. Pass one of the two.`, {
    property: name,
  })
}
