import type { Row } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'
import { mappingOfRecord, savesOf, setSaves } from './state.ts'

/** The primary keys of the members that an edit of a collection has linked and unlinked. */
export interface ListChange {
  readonly added: readonly unknown[]
  readonly removed: readonly unknown[]
}

/** What one save has written. Few saves are asked about, so the two snapshots are compared only then. */
export interface Save {
  /** Puts saves in the order of their writes. */
  readonly at: number
  readonly mapping: Mapping
  readonly before: Row | undefined
  readonly after: Row
  /** The amounts that the database added, by the index of the attribute. */
  readonly increments: ReadonlyMap<number, unknown> | undefined
  lists: [Association, ListChange][] | undefined
}

/**
 * What `savedChanges` reports: the last save, or for an after-commit hook all the saves of the transaction. Every saved
 * record holds one, so a single save has no array around it.
 */
export type Saves = Save | readonly Save[]

/** The save that has just written the record's row. */
export const currentSave = (record: Model): Save => savesOf(record) as Save

let saves = 0

/** Notes that the records have just been saved. `before` gives the snapshots that an update started from. */
export function noteSaved(
  records: readonly Model[],
  before?: (record: Model) => Row | undefined,
  increments?: Save['increments'],
): void {
  if (records.length === 0) return
  const { session } = modelOf(records[0]).engine
  if (session) {
    const [noted, earlier] = [[...records], records.map(savesOf)]
    session.onRollback(() => {
      for (const [at, record] of noted.entries()) setSaves(record, earlier[at])
    })
  }
  for (const record of records) {
    const mapping = mappingOfRecord(record)
    const after = snapshotOf(record) as Row
    setSaves(record, { at: ++saves, mapping, before: before?.(record), after, increments, lists: undefined })
  }
}

export function noteList(save: Save, association: Association, change: ListChange): void {
  if (association.isCollection) save.lists = [...(save.lists ?? []), [association, change]]
}
