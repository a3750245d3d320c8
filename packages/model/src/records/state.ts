import { isRunUsed, type Row, type Session, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { fillSlot, runOf, setSnapshot, slotOf, snapshotOf } from '../mapping/snapshot.ts'
import type { Preload } from '../query/query.ts'
import type { InsertLock, Model } from '../types/forward.ts'
import type { Errors } from '../types/models.ts'
import { tick } from './clock.ts'
import type { Loaded } from './loaded-members.ts'
import type { Input, PendingRows } from './nested-rows.ts'
import type { PendingMembers } from './pending-members.ts'
import type { Saves } from './saves.ts'

/** The state that few records need, kept in a separate object so that the other records stay small. */
export class RecordState {
  /** What `destroy` did to the row. A row that is only `hidden` can still be written and referenced. */
  removal: 'deleted' | 'hidden' | undefined
  /** The indexes of the attributes that `assign` has given the value that they had, since the last save. */
  assigned: ReadonlySet<number> | undefined
  errors: Errors | undefined
  insertLock: InsertLock | undefined
  saves: Saves | undefined
  nested: Map<Association, PendingRows> | undefined
  /** What `submit` has given the record. The class's own `save` may come between the two. */
  submitted: Input | undefined
  /** The attributes that hold their column's default only so that hooks and validations see it. */
  defaulted: Set<Attribute> | undefined
  /** The preloads that the record was read with, or given by `onto`. An association that is only awaited is not among them. */
  preloads: readonly Preload[] | undefined
  /** `loaded` and `pending` are indexed by the association's `index`. */
  loaded: (Loaded | undefined)[] | undefined
  pending: (PendingMembers | undefined)[] | undefined
}

// A record has one private field for all this. Most saved records need only what their last save wrote, so the field holds
// that directly until something else needs a `RecordState`.

export function stateIfAny(record: Model): RecordState | undefined {
  const slot = slotOf(record)
  return slot instanceof RecordState ? slot : undefined
}

export function stateOf(record: Model): RecordState {
  const slot = slotOf(record)
  if (slot instanceof RecordState) return slot
  const state = new RecordState()
  state.saves = slot as Saves | undefined
  fillSlot(record, state)
  return state
}

export function savesOf(record: Model): Saves | undefined {
  const slot = slotOf(record)
  return slot instanceof RecordState ? slot.saves : (slot as Saves | undefined)
}

export function setSaves(record: Model, saves: Saves | undefined): void {
  const state = stateIfAny(record)
  if (state) state.saves = saves
  else fillSlot(record, saves)
}

export const isNew = (record: Model): boolean => snapshotOf(record) === undefined
export const isDestroyed = (record: Model): boolean => stateIfAny(record)?.removal !== undefined
/** Whether the record is destroyed, and has no row left. */
export const isDeleted = (record: Model): boolean => stateIfAny(record)?.removal === 'deleted'

/** The mapping that was used last for the record's class, in the record's own database. */
export function lastMappingOf(record: Model): Mapping | undefined {
  const model = modelOf(record)
  return isRunUsed && !isNew(record) ? model.lastMappingIn(runOf(record)) : model.lastMapping
}

/** The mapping of a saved record's own class, where a subclass may keep a column at another index than its parent. */
export const mappingOfRecord = (record: Model): Mapping => lastMappingOf(record) as Mapping

/** The stored values of a saved record's primary key. */
export const storedKey = ({ key }: Mapping, record: Model): unknown[] =>
  key.map((part) => part.restore(snapshotOf(record)?.[part.index]))

/** A record as messages name it: by its model and key, since its other columns may be secret. */
export function describe(record: Model): string {
  const [{ name }, lastMapping] = [modelOf(record), lastMappingOf(record)]
  return lastMapping && !isNew(record)
    ? `${name} ${storedKey(lastMapping, record).map(show).join(', ')}`
    : `a new ${name}`
}

/** What tells a saved record from the others of its table, in a form that a `Set` can compare. */
export function identityOf({ key }: Mapping, record: Model): unknown {
  const snapshot = snapshotOf(record)
  if (key.length === 1 && key[0].snapshotFormat !== 'stored') return snapshot?.[key[0].index]
  return snapshot && JSON.stringify(key.map((part) => identityText(part, snapshot[part.index])))
}

/** Like `identityOf`, by the mapping of the record's own class. */
export const identityOfRecord = (record: Model): unknown => identityOf(mappingOfRecord(record), record)

// A value is decoded first, since the text that was sent may differ from the text that the database gives back.
function identityText(part: Attribute, kept: unknown): string {
  const value = part.restore(kept)
  if (Buffer.isBuffer(value)) return value.toString('hex')
  if (value instanceof Date) return `${value.getTime()}.${/\.\d{3}(\d*[1-9])/.exec(`${kept}`)?.[1] ?? ''}`
  return typeof value === 'object'
    ? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item))
    : `${value}`
}

/** Sets a value that Joinery chose rather than the user, so a rollback of `session` undoes it. */
export function setValue(record: Model, attribute: Attribute, value: unknown, session: Session | undefined): void {
  const before = read(record, attribute)
  write(record, attribute, value)
  session?.onRollback(() => {
    if (read(record, attribute) === value) write(record, attribute, before)
  })
}

export function setRemoval(record: Model, removal: RecordState['removal']): void {
  const before = stateOf(record).removal
  const set = (value: RecordState['removal']): void => {
    stateOf(record).removal = value
    tick()
  }
  set(removal)
  modelOf(record).engine.session?.onRollback(() => set(before))
}

/** After a save or a reload, no value counts as given any more. */
export function forgetAssigned(record: Model, session: Session | undefined): void {
  const state = stateIfAny(record)
  const before = state?.assigned
  if (!state || !before) return
  state.assigned = undefined
  session?.onRollback(() => {
    state.assigned = before
  })
}

export function replaceSnapshot(record: Model, snapshot: Row, session: Session | undefined, origin?: Mapping): void {
  const before = snapshotOf(record)
  setSnapshot(record, snapshot, origin)
  session?.onRollback(() => setSnapshot(record, before))
}

/** Notes a value that a statement has written to a saved record's row. */
export function setStoredValue(
  record: Model,
  attribute: Attribute,
  value: unknown,
  session: Session | undefined,
): void {
  setValue(record, attribute, value, session)
  const snapshot = [...(snapshotOf(record) as Row)]
  snapshot[attribute.index] = value === undefined ? value : attribute.keep(value, attribute.codec.encode(value))
  replaceSnapshot(record, snapshot, session)
}
