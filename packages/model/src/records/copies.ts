import { write } from '../mapping/attribute.ts'
import { makerOf } from '../mapping/compiled-functions.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { setSnapshot, snapshotOf } from '../mapping/snapshot.ts'
import type { Model } from '../types/forward.ts'
import { mappingOfRecord, stateIfAny, stateOf } from './state.ts'

/**
 * Copies a freshly read record as a second read would give it: with no record, JSON value, Date or Buffer in common,
 * however deep its preloads go. `copies` has the records copied so far, so that a cycle ends.
 */
export function copyOf(record: Model, readBy: Mapping, copies: Map<Model, Model>): Model {
  const known = copies.get(record)
  if (known) return known
  const mapping = readBy.of(record)
  const copy = makerOf(mapping.model)()
  copies.set(record, copy)
  // An untyped column's Buffer is in the snapshot as the very one that the record holds.
  const snapshot = (snapshotOf(record) ?? []).map((kept) => (Buffer.isBuffer(kept) ? Buffer.from(kept) : kept))
  for (const attribute of mapping.attributes) write(copy, attribute, attribute.restore(snapshot[attribute.index]))
  setSnapshot(copy, snapshot, mapping)
  const loaded = stateIfAny(record)?.loaded?.map((state) => {
    const copied = (member: Model): Model => copyOf(member, state?.path?.target ?? mappingOfRecord(member), copies)
    return state && { ...state, records: state.records?.map(copied), narrowed: state.narrowed?.map(copied) }
  })
  if (loaded) stateOf(copy).loaded = loaded
  return copy
}
