import { andThen, InvalidArgument, type Row, show } from '@joinery/database'
import type { PluginFactory } from '../declarations/plugin.ts'
import { isRecordOfAnyModel, modelOf } from '../declarations/registry.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { compareKeys } from '../mapping/key-values.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { Increment } from '../query/increment.ts'
import { type ListChange, noteSaved, type Save } from '../records/saves.ts'
import { mappingOfRecord, savesOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import type { MemberTypes, SavedChanges } from '../types/models.ts'
import { withoutAmount } from '../writing/increments.ts'
import type { Assignments, Write } from '../writing/write.ts'

// Each write that stands for a save leaves its records their snapshots from before and after it. `savedChanges` compares
// the two, so it has whatever was stored: timestamps, defaults, and the work of hooks.

export const noteSaves: PluginFactory = () => ({
  forRows: () => ({
    write(write, next) {
      const { kind, records } = write
      if (records.length === 0 || kind === 'delete' || (kind === 'update' && write.isBulk)) return next(write)
      const before = kind === 'update' ? snapshotsOf(records) : undefined
      const increments = kind === 'update' ? amountsIn(write.values) : undefined
      return andThen(next(write), (written) => {
        const isReadAgain = before && write.mapping.table.hasTriggerOrIsView('update')
        noteSaved(written.records, isReadAgain ? inWrittenColumns(before, written.write) : before, increments)
        return written
      })
    },
  }),
})

type Snapshots = (record: Model) => Row | undefined

/** Nearly every update that is a save has one record, which needs no `Map`. */
function snapshotsOf(records: readonly Model[]): Snapshots {
  const first = snapshotOf(records[0])
  if (records.length === 1) return () => first
  const all = new Map(records.map((record) => [record, snapshotOf(record)]))
  return (record) => all.get(record)
}

/**
 * After a trigger the whole row is read again, with what others have written since the record was read. So only the
 * columns that the update has set count as changed.
 */
function inWrittenColumns(before: Snapshots, write: Write): Snapshots {
  const names = new Set(write.kind === 'update' ? [...write.values.keys()].map(({ info }) => info.name) : [])
  return (record) =>
    mappingOfRecord(record).attributes.map(
      ({ column, index }) => (names.has(column) ? before(record) : snapshotOf(record))?.[index],
    )
}

function amountsIn(values: Assignments): Map<number, unknown> | undefined {
  let amounts: Map<number, unknown> | undefined
  for (const [column, value] of values)
    if (value instanceof Increment) amounts = (amounts ?? new Map()).set((column as Attribute).index, value.by)
  return amounts
}

/**
 * What the record's last save wrote: `[before, after]` for each column, and `{ added, removed }` for each list of members
 * that it was given. In an `@afterCommit()` hook it covers the whole transaction.
 */
export function savedChanges<T>(record: (MemberTypes<T> | Model) & Pick<Model, 'isNew'>): SavedChanges<T> {
  if (!isRecordOfAnyModel(record)) throw new InvalidArgument(`savedChanges got ${show(record)}. Pass a record.`)
  const saves = [savesOf(record) ?? []].flat().sort((a, b) => a.at - b.at)
  const { columns, associations } = modelOf(record)
  const changes: [string, unknown][] = []
  for (const { name, index, hidden } of columns.values()) {
    const change = columnChange(saves, index)
    if (change) changes.push([name, hidden ? ['[hidden]', '[hidden]'] : change])
  }
  for (const [name, association] of associations) {
    const lists = saves.flatMap(({ lists = [] }) => lists.filter(([each]) => each === association))
    const change = listChange(lists.map(([, each]) => each))
    if (change) changes.push([name, change])
  }
  return Object.fromEntries(changes) as SavedChanges<T>
}

/** From the value before the first save that changed the column, to the value after the last. */
function columnChange(saves: readonly Save[], index: number): [unknown, unknown] | undefined {
  const steps = saves.flatMap(({ mapping, before, after, increments }) => {
    const attribute = mapping.attributes[index]
    const [old, to] = [before?.[index] ?? null, after[index] ?? null]
    // The record's own number may have been out of date.
    const isSum = increments?.has(index) && !(old === null && to === increments.get(index))
    const from = isSum ? withoutAmount(attribute, to, increments?.get(index)) : old
    return attribute.isUnchanged(attribute.restore(to), from) ? [] : [{ attribute, from, to }]
  })
  if (steps.length === 0) return undefined
  const [{ attribute, from }, { to }] = [steps[0], steps[steps.length - 1]]
  const value = attribute.restore(to)
  return attribute.isUnchanged(value, from) ? undefined : [attribute.restore(from), value]
}

/** A member that one save linked and another unlinked is in neither list. */
function listChange(changes: readonly ListChange[]): ListChange | undefined {
  const [added, removed] = [new Set<unknown>(), new Set<unknown>()]
  for (const change of changes) {
    for (const key of new Set(change.removed)) if (!added.delete(key)) removed.add(key)
    for (const key of new Set(change.added)) if (!removed.delete(key)) added.add(key)
  }
  if (added.size + removed.size === 0) return undefined
  return { added: [...added].sort(compareKeys), removed: [...removed].sort(compareKeys) }
}
