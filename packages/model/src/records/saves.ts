import type { Row, Session } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../types/forward.ts'
import { stateIfAny, stateOf } from './state.ts'

/** The primary keys of the members that a save has linked and unlinked. */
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

const NONE: readonly Save[] = []

/** What `savedChanges` reports: the last save, or for an after-commit hook all the saves of the transaction. */
export const savesOf = (record: Model): readonly Save[] => stateIfAny(record)?.saves ?? NONE

/** A rollback of `session` undoes the change. */
export function setSaves(record: Model, saves: readonly Save[], session?: Session): void {
  const before = savesOf(record)
  if (before === saves) return
  stateOf(record).saves = saves
  session?.onRollback(() => setSaves(record, before))
}

let saves = 0

export function noteSave(record: Model, written: Omit<Save, 'at' | 'lists'>): void {
  const { mapping, before, after, increments } = written
  setSaves(record, [{ at: ++saves, mapping, before, after, increments, lists: undefined }], mapping.view.engine.session)
}

export function noteList(save: Save, association: Association, change: ListChange): void {
  if (association.isCollection) save.lists = [...(save.lists ?? []), [association, change]]
}
