import { type Association, resolves } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import type { PluginFactory } from '../declarations/plugin.ts'
import { generation, modelOf } from '../declarations/registry.ts'
import { lockEnds } from '../links/locks.ts'
import { type List, listOf, nextPositions, positionAttribute } from '../links/positions.ts'
import { read } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { pathOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { assignedParent } from '../records/belongs-to.ts'
import { storedIn } from '../records/loaded-members.ts'
import { setValue } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { runStatements } from '../writing/advisory-locks.ts'

// A row that is saved with its owner's key, and not through the collection, still goes to the end of an ordered list.

const known = new WeakMap<Definition, { generation: number; lists: [pointer: Association, ordered: Association][] }>()

/** Each `belongsTo` of a model that puts its rows in a list, with the association that declares the list. */
function listsOf(model: Definition): [pointer: Association, ordered: Association][] {
  const earlier = known.get(model)
  if (earlier?.generation === generation) return earlier.lists
  const lists = model.belongsToAssociations.flatMap((pointer): [Association, Association][] => {
    if (pointer.typeColumn || !resolves(pointer)) return []
    const end = JSON.stringify([model.table, pointer.keyColumn])
    const ordered = pointer.target.allAssociations.find(
      (each) => each.options.position && resolves(each) && each.ownerLinkColumn === end,
    )
    return ordered ? [[pointer, ordered]] : []
  })
  known.set(model, { generation, lists })
  return lists
}

/** Whether the record is entering the list, and has not been given a place in it. */
function needsPlace(record: Model, pointer: Association, ordered: Association): boolean {
  const model = modelOf(record)
  const place = model.fieldOfColumn(model.columnNamed(ordered.options.position as string))
  const snapshot = snapshotOf(record)
  const isChanged = (field: Field): boolean => (read(record, field) ?? null) !== (snapshot?.[field.index] ?? null)
  const isEntering = isChanged(pointer.foreignKey as Field) || assignedParent(record, pointer)?.isNew === true
  return isEntering && !(place && isChanged(place))
}

export const orderedList: PluginFactory = (model) => ({
  forRows(mapping) {
    const due = (record: Model): [Association, Association][] =>
      listsOf(model).filter(([pointer, ordered]) => needsPlace(record, pointer, ordered))
    return {
      needsTransaction: (record) => due(record).length > 0,
      prepare(records) {
        if (!records.some((record) => due(record).length > 0)) return undefined
        return (async () => {
          const taken = new Map<string, number>()
          for (const record of records) await append(mapping, record, due(record), taken)
        })()
      },
    }
  },
})

async function append(
  mapping: Mapping,
  record: Model,
  lists: readonly [Association, Association][],
  taken: Map<string, number>,
): Promise<void> {
  const { engine } = mapping.view
  for (const [pointer, ordered] of lists) {
    const list = listOf(await pathOf(ordered)) as List
    const owner = list.end.column.codec.cast(read(record, pointer.foreignKey as Field) ?? null)
    if (owner === null) continue
    const left = storedIn(record, list.end.column) ?? owner
    await runStatements(engine, lockEnds(mapping, [{ ...list.end, values: [owner, left] }]))
    const name = `${ordered.label} ${owner}`
    const position = taken.get(name) ?? (await nextPositions(mapping, list, [owner]))[0]
    taken.set(name, position + 1)
    setValue(record, positionAttribute(mapping, list), position, engine.session)
  }
}
