import {
  AssociationTypeMismatch,
  currentRun,
  type Database,
  InvalidArgument,
  isRunUsed,
  withRun,
} from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import { isOfAnotherDatabase, runOf, TWO_DATABASES } from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'
import { isRecord, type RecordOrId } from './pending-members.ts'
import { describe, isNew, stateIfAny } from './state.ts'

// A model takes its database from the async scope. So every call on a record first enters the record's own `db.run`,
// and all that follows from it, the user's hooks included, then finds the right database.

/** Where a new record is going to be saved. `run` is undefined for the database of `Model.use`. */
interface Destination {
  readonly run: Database | undefined
  /** The record is a member of a saved owner, and may hold its key, so another `run` cannot take it. */
  readonly isFixed: boolean
}

const destinations = new WeakMap<Model, Destination>()

/** The `run` in which a call on this record belongs. */
function runFor(record: Model): Database | undefined {
  if (modelOf(record).hasOwnDatabase) return currentRun()
  if (!isNew(record)) return runOf(record)
  const destination = destinations.get(record)
  return destination?.isFixed ? destination.run : (currentRun() ?? destination?.run)
}

export const inDatabaseOf = <T>(record: Model, work: () => T): T => (isRunUsed ? withRun(runFor(record), work) : work())

/** Whether it is settled which database the record belongs to. */
export const hasDatabase = (record: Model): boolean => !isNew(record) || destinations.get(record)?.isFixed === true

/** A record that is built inside a `run` is saved there, unless its first save is inside another. */
export function noteBuilt(record: Model): Model {
  const run = currentRun()
  if (run && !destinations.has(record)) destinations.set(record, { run, isFixed: false })
  return record
}

/** The new members of a saved owner go where the owner is. */
export function noteMembers(owner: Model, members: readonly RecordOrId[]): void {
  if (!isRunUsed || !hasDatabase(owner)) return
  const run = runFor(owner)
  for (const member of members) if (isRecord(member) && isNew(member)) destinations.set(member, { run, isFixed: true })
}

/** Whether the record belongs to another database than the one that its model uses here. */
export function isForeign(record: Model): boolean {
  if (!isRunUsed) return false
  if (!isNew(record)) return isOfAnotherDatabase(record)
  const model = modelOf(record)
  return model.databaseIn(runFor(record)) !== model.db
}

/** `subject` is the association or the call that was given the record. */
export function checkNotForeign(subject: string, record: Model): void {
  if (!isForeign(record)) return
  throw new AssociationTypeMismatch(`${subject} got ${describe(record)} of another database. ${TWO_DATABASES}`)
}

/** A new record may have been given its parents and members, or have read them, before it came into this `run`. */
export function checkLinkedRecords(record: Model): void {
  const state = isRunUsed && isNew(record) ? stateIfAny(record) : undefined
  if (!state) return
  for (const { index, label } of modelOf(record).allAssociations) {
    for (const linked of [...(state.pending?.[index]?.entries ?? []), ...(state.loaded?.[index]?.records ?? [])])
      if (isRecord(linked)) checkNotForeign(label, linked)
  }
}

/** Like `inDatabaseOf`, for records that one statement is to serve. */
export function inDatabaseOfAll<T>(call: string, records: readonly Model[], work: () => T): T {
  const first = isRunUsed ? records.find(hasDatabase) : undefined
  if (!first) return work()
  return inDatabaseOf(first, () => {
    if (!records.some(isForeign)) return work()
    throw new InvalidArgument(`${call} got records of several databases. Call it once for the records of each.`)
  })
}
