import { InvalidArgument, type Issue, parseBoolean, RecordNotFound, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Path } from '../mapping/path.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { memberQuery, memberScopes, membershipOf } from '../query/membership.ts'
import { hasLimitOrOffset, type Query, queryWith } from '../query/query.ts'
import { assign, buildIn } from '../records/attributes.ts'
import { currentlyPending } from '../records/belongs-to.ts'
import { IS_INVALID, NOT_FOUND } from '../records/errors.ts'
import { addPendingMembers, setPendingMembers, setReference } from '../records/given-members.ts'
import { assignAssociations, dropRowsOf, refuse, remember, withColumns } from '../records/inputs.ts'
import { recordsInHand } from '../records/loaded-members.ts'
import {
  type GivenRow,
  type Input,
  type PendingRows,
  pendingRowsOf,
  type RowMember,
  setPendingRows,
  type TakenRows,
} from '../records/nested-rows.ts'
import { identityOfRecord, isDestroyed, isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { readRecords, recordsBy } from './records.ts'
import { readExists } from './values.ts'

// Nested rows become records here, at the owner's save or at the first read of the association. A key is only ever looked
// for among the owner's members, so a form cannot reach another owner's.

/** A row, with its key and its `_destroy` set apart. */
interface Parsed {
  readonly index: number | undefined
  readonly key: unknown
  readonly destroys: boolean
  readonly attributes: Input['attributes']
}

interface Context {
  readonly path: Path
  readonly owner: Model
  readonly pending: PendingRows
}

const issueAt = ({ association }: Path, index: number | undefined, name: string, code: string): Issue => ({
  path: [association.name, ...(index === undefined ? [] : [index]), name],
  code,
  message: code === 'not_found' ? NOT_FOUND : IS_INVALID,
})

function refuseKey({ path, pending }: Context, index: number | undefined, key: unknown): void {
  const { target, targetKey, association } = path
  const message = `There is no ${target.model.name} with ${targetKey.name} ${show(key)} in ${association.label}, so nothing was saved. Check the id, or leave it out to create a record.`
  refuse(pending.refused, issueAt(path, index, targetKey.name, 'not_found'), () => new RecordNotFound(message))
}

export const isBlankField = (value: unknown): boolean =>
  (typeof value === 'string' ? value.trim() : (value ?? '')) === ''

/** What `_destroy` says, if that is true or false. A checkbox follows a hidden field, so the last value counts. */
export function destroyFlag(given: unknown): boolean | undefined {
  const value: unknown = Array.isArray(given) ? given.at(-1) : given
  return isBlankField(value) ? false : parseBoolean(value)
}

/** The properties by which a member could leave its owner, or join another. */
function ownerProperties({ association, target }: Path): string[] {
  if (!association.foreignKeyOnTarget) return []
  const columns = [association.keyColumn, association.typeColumn]
  return [target.model, ...(target.model.inheritance?.branch.values() ?? [])].flatMap((model) => [
    ...model.fields.filter(({ column }) => columns.includes(column)).map(({ name }) => name),
    ...model.belongsToAssociations.filter(({ keyColumn }) => columns.includes(keyColumn)).map(({ name }) => name),
  ])
}

function parseRows(context: Context): Parsed[] {
  const { path, pending } = context
  const { targetKey, association } = path
  const forbidden = ownerProperties(path)
  return pending.given.rows.flatMap(({ index, attributes: all, field }: GivenRow) => {
    const { [targetKey.name]: id = field?.(targetKey.name), _destroy: flag, ...attributes } = all
    const refuseField = (name: string, problem: string): [] => {
      const error = (): Error =>
        new InvalidArgument(`A nested row of ${association.label} ${problem}.`, { property: association.name })
      refuse(pending.refused, issueAt(path, index, name, 'invalid'), error)
      return []
    }
    const destroys = destroyFlag(flag)
    if (destroys === undefined) return refuseField('_destroy', `has ${show(flag)} for _destroy. Pass true or false`)
    const own = forbidden.find((name) => attributes[name] !== undefined)
    if (own) return refuseField(own, `sets ${own}, which says whose it is. Leave that out`)
    if (isBlankField(id)) return { index, key: undefined, destroys, attributes }
    try {
      return { index, key: targetKey.codec.cast(id), destroys, attributes }
    } catch (error) {
      if (!(error instanceof InvalidArgument)) throw error
      refuseKey(context, index, id)
      return []
    }
  })
}

/** A save locks the members that hold the owner's key, so that none moves to another owner before it is written. */
function storedMembers({ path, owner }: Context, { isSaving }: { isSaving: boolean }): Query {
  const { association, target } = path
  const members = memberQuery(association, owner)
  // A database cannot lock rows that it has merged, and a limit may have to be applied in a subquery.
  const { scope } = members.source.membership
  const canLock = target.table.info.canLockRows && !scope.distinct && !hasLimitOrOffset(scope)
  const lock = isSaving && association.foreignKeyOnTarget && canLock
  return queryWith(members, { preloads: [], usePrimary: true, distinct: false, lock })
}

/** The record that a `hasOne` or a `belongsTo` has now. */
async function presentRecord({ path, owner }: Context, members: Query): Promise<Model[]> {
  const { entries, isEmpty } = currentlyPending(owner, path.association)
  return isEmpty ? readRecords(members) : (entries as Model[])
}

/**
 * Reads the members that an association's nested rows name, and assigns the rows to them. For a save, rows that were taken
 * earlier are checked once more.
 */
export async function takeRows(owner: Model, association: Association, { isSaving = false } = {}): Promise<void> {
  const pending = pendingRowsOf(owner, association)
  if (!pending || (pending.taken && !isSaving)) return
  const path = await pathOf(association)
  const context = { path, owner, pending }
  const members = storedMembers(context, { isSaving })
  if (pending.taken) {
    const [first] = pending.taken.kept
    const isOutdated = association.kind === 'hasOne' && first && isNew(first.record) && (await readExists(members))
    if (!isOutdated) return checkStillMembers(context, pending.taken, members)
    // The row has made a record, and by now there is one to edit.
    pending.taken.undo()
  }
  const rows = parseRows(context)
  const keys = rows.flatMap(({ key }) => key ?? [])
  const byKey = keys.length > 0 ? await recordsBy(members, path.targetKey, keys) : new Map<unknown, Model>()
  const all = !association.isCollection
    ? await presentRecord(context, members)
    : pending.given.replace
      ? await readRecords(members)
      : []
  // Another call may have taken the rows in the meantime, or given others.
  if (pendingRowsOf(owner, association) !== pending) return takeRows(owner, association, { isSaving })
  setPendingRows(owner, association, { ...pending, taken: assignRows(context, rows, byKey, all) })
}

async function checkStillMembers(context: Context, { kept, destroyed }: TakenRows, members: Query): Promise<void> {
  const { path, owner } = context
  const waiting = currentlyPending(owner, path.association)
  // A `belongsTo` whose record is to be destroyed points at nothing by now.
  const named = [...kept, ...(path.association.foreignKey ? [] : destroyed)]
  const saved = named.filter(({ record }) => !isNew(record) && !(waiting.has(record) && !context.pending.given.replace))
  if (saved.length === 0) return
  const keys = saved.map(({ record }) => identityOfRecord(record))
  const found = await recordsBy(members, path.targetKey, keys)
  for (const [at, key] of keys.entries()) if (!found.has(key)) refuseKey(context, saved[at].index, key)
}

/** `all` has the present record of a reference, or all the members of a collection that is being replaced. */
function assignRows(
  context: Context,
  rows: readonly Parsed[],
  byKey: ReadonlyMap<unknown, Model>,
  all: readonly Model[],
): TakenRows {
  const { path, owner, pending } = context
  const { association, targetKey } = path
  const inHand = new Map(
    recordsInHand(owner, association)
      .filter((record) => !isDestroyed(record))
      .map((record) => [identityOfRecord(record), record]),
  )
  const held = (record: Model): Model => (isNew(record) ? record : (inHand.get(identityOfRecord(record)) ?? record))
  const scopes = memberScopes(membershipOf(association))
  const [kept, destroyed]: RowMember[][] = [[], []]
  const named = new Set<Model>()
  const undoSteps = [remember(owner, [association.name])]
  const undo = (): void => {
    for (const step of undoSteps) step()
  }
  try {
    for (const { index, key, destroys, attributes } of rows) {
      const found = key !== undefined ? byKey.get(key) : association.isCollection ? undefined : all[0]
      const member = found && held(found)
      const input = { attributes, refused: pending.refused && [] }
      if (key !== undefined && !member) refuseKey(context, index, key)
      else if (member && named.has(member)) {
        const message = `Two nested rows of ${association.label} have the ${targetKey.name} ${show(key)}. Give each member one row.`
        const error = (): Error => new InvalidArgument(message, { property: association.name })
        refuse(pending.refused, issueAt(path, index, targetKey.name, 'invalid'), error)
      } else if (destroys) {
        if (!member) continue
        // A row that is to go gives its member nothing but the version that the form was shown.
        const name = modelOf(member).fieldOfColumn('lock_version')?.name ?? ''
        const version = Object.hasOwn(attributes, name) ? { [name]: attributes[name] } : {}
        undoSteps.push(rememberMember(member, version))
        destroyed.push({ ...input, record: assigned(member, scopes, { ...input, attributes: version }), index })
        for (const { code } of input.refused ?? []) pending.refused?.push(issueAt(path, index, name, code))
      } else {
        if (member) undoSteps.push(rememberMember(member, attributes))
        kept.push({ ...input, record: assigned(member, scopes, input), index })
      }
      if (member) named.add(member)
    }
  } catch (error) {
    undo()
    throw error
  }

  const records = kept.map(({ record }) => record)
  if (pending.given.replace && association.isCollection) {
    const keys = new Set([...named].map(identityOfRecord))
    setPendingMembers(owner, association, records, { replacing: true })
    return { kept, destroyed, dropped: all.filter((each) => !keys.has(identityOfRecord(each))).map(held), undo }
  }
  const created = records.filter((record) => !named.has(record))
  if (association.isCollection) addPendingMembers(owner, association, created)
  else if (created.length > 0) setReference(owner, association, created[0])
  else if (destroyed.length > 0 && (association.foreignKey || !currentlyPending(owner, association).isEmpty))
    setReference(owner, association, null)
  return { kept, destroyed, dropped: [], undo }
}

/** Gives a function that takes a row back from its member, with whatever the member's hooks have made of it. */
function rememberMember(member: Model, attributes: Input['attributes']): () => void {
  const snapshot = snapshotOf(member)
  const putBack = remember(member, [...modelOf(member).columns.keys(), ...Object.keys(attributes)])
  return () => {
    dropRowsOf(member, attributes)
    // If the member has been written since, its old values would undo that at its next save.
    if (snapshotOf(member) === snapshot) putBack()
  }
}

/** The member with the input assigned to it, or else a new one that the association's scopes will show. */
function assigned(member: Model | undefined, scopes: readonly Query[], input: Input): Model {
  const record = withColumns(member ? modelOf(member) : scopes[0].model, input, (columns) => {
    if (member) assign(member, columns, 'nested')
    return member ?? buildIn(scopes, columns, 'nested')
  })
  assignAssociations(record, input, 'nested')
  return record
}

const byIdentity = (rows: readonly RowMember[]): Map<unknown, Model> =>
  new Map(rows.filter(({ record }) => !isNew(record)).map(({ record }) => [identityOfRecord(record), record]))

/** The members, with each that has a row replaced by the record that the row was assigned to. */
export function withEdited({ kept }: TakenRows, members: readonly Model[]): Model[] {
  const edited = byIdentity(kept)
  return members.map((member) => (isNew(member) ? member : (edited.get(identityOfRecord(member)) ?? member)))
}

/** The stored members as the rows that wait will leave them. */
export function withRowsApplied(owner: Model, association: Association, stored: readonly Model[]): readonly Model[] {
  const taken = pendingRowsOf(owner, association)?.taken
  if (!taken) return stored
  const gone = byIdentity(taken.destroyed)
  return withEdited(taken, stored).filter((member) => isNew(member) || !gone.has(identityOfRecord(member)))
}
