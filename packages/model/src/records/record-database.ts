import {
  AssociationTypeMismatch,
  currentRun,
  type Database,
  InvalidArgument,
  isRunUsed,
  withRun,
} from '@joinery/database'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import {
  isFromElsewhere,
  isOfAnotherDatabase,
  originOf,
  runOf,
  setSnapshot,
  TWO_DATABASES,
} from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'
import { isRecord, type RecordOrId } from './pending-members.ts'
import { describe, isNew, stateIfAny } from './state.ts'

// A model takes its database from the async scope. So every call on a record first enters the record's own `db.run`,
// and all that follows from it, the user's hooks included, then finds the right database.

/** The `run` in which each new record was built. It counts only until the record's database is settled. */
const builtIn = new WeakMap<Model, Database>()

/** Whether it is settled which database the record belongs to. */
export const hasDatabase = (record: Model): boolean => originOf(record) !== undefined

/** The `run` in which a call on this record belongs. */
function runFor(record: Model): Database | undefined {
  if (modelOf(record).hasOwnDatabase) return currentRun()
  return hasDatabase(record) ? runOf(record) : (currentRun() ?? builtIn.get(record))
}

export const inDatabaseOf = <T>(record: Model, work: () => T): T => (isRunUsed ? withRun(runFor(record), work) : work())

/** A record that is built inside a `run` is saved there, unless its first save is inside another. */
export function noteBuilt(record: Model): Model {
  const run = currentRun()
  if (run) builtIn.set(record, run)
  return record
}

/** The new members of a saved owner may hold its key, so they go where the owner is. */
export function noteMembers(owner: Model, members: readonly RecordOrId[]): void {
  if (isRunUsed && modelOf(owner).hasOwnDatabase) return
  for (const member of members) if (isRecord(member) && isNew(member)) setSnapshot(member, undefined, originOf(owner))
}

/** Whether the record belongs to another database than the one that its model uses here. */
export function isForeign(record: Model): boolean {
  if (!isRunUsed) return false
  if (hasDatabase(record)) return isOfAnotherDatabase(record)
  const model = modelOf(record)
  return model.databaseIn(runFor(record)) !== model.db
}

/** `subject` is the association or the call that was given the record. */
export function checkNotForeign(subject: string, record: Model): void {
  if (!isForeign(record)) return
  throw new AssociationTypeMismatch(`${subject} got ${describe(record)} of another database. ${TWO_DATABASES}`)
}

/**
 * A new record's first save settles its database, even if it fails or is rolled back: the record may by then hold that
 * database's keys. It may have been given its parents and members, or have read them, before it came into this `run`.
 */
export function settleDatabase(mapping: Mapping, record: Model): void {
  if (isRunUsed) {
    checkNotForeign('This save', record)
    const state = stateIfAny(record)
    for (const { index, label } of state ? modelOf(record).allAssociations : []) {
      for (const linked of [...(state?.pending?.[index]?.entries ?? []), ...(state?.loaded?.[index]?.records ?? [])])
        if (isRecord(linked)) checkNotForeign(label, linked)
    }
  }
  setSnapshot(record, undefined, mapping)
}

/** Like `inDatabaseOf`, for records that one statement is to serve. */
export function inDatabaseOfAll<T>(call: string, records: readonly Model[], work: () => T): T {
  const first = isRunUsed ? records.find(hasDatabase) : undefined
  if (!first) return work()
  return inDatabaseOf(first, () => {
    if (!records.some(isFromElsewhere)) return work()
    throw new InvalidArgument(`${call} got records of several databases. Call it once for the records of each.`)
  })
}
