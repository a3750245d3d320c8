import { type Awaitable, type Issue, isPlainObject } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { Increment } from '../query/increment.ts'
import { assign } from '../records/attributes.ts'
import { assignAssociations, dropRowsOf, withColumns } from '../records/inputs.ts'
import { NestedRows, pendingRowsOf, setPendingRows } from '../records/nested-rows.ts'
import { pendingOf, setPending } from '../records/pending-members.ts'
import { isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { withIncrements } from './increments.ts'
import { saveRecord } from './save.ts'

/** `refused` is for `submit`, which notes there the values that cannot be assigned. */
export function update(record: Model, attributes: unknown, refused?: Issue[]): Awaitable<Model> {
  const isIncrement = (value: unknown): boolean => value instanceof Increment
  if (!isPlainObject(attributes) || isNew(record) || !Object.values(attributes).some(isIncrement))
    return assignAndSave(record, attributes, refused)
  const entries = Object.entries(attributes)
  const own = entries.flatMap(([name, value]): [Field, Increment][] =>
    value instanceof Increment ? [[modelOf(record).field(name, 'update'), value]] : [],
  )
  const others = Object.fromEntries(entries.filter(([, value]) => !isIncrement(value)))
  return assignAndSave(record, others, refused, () => withIncrements(record, own, () => saveRecord(record)))
}

function assignAndSave(
  record: Model,
  given: unknown,
  refused: Issue[] | undefined,
  save = () => saveRecord(record),
): Awaitable<Model> {
  const model = modelOf(record)
  const attributes = isPlainObject(given) ? given : {}
  const linked = Object.keys(attributes)
    .flatMap((name) => model.associations.get(name) ?? [])
    .filter(({ name, foreignKey }) => attributes[name] instanceof NestedRows || !(foreignKey || isNew(record)))
  const before = linked.map((association) => pendingOf(record, association))
  if (refused) {
    withColumns(model, { attributes, refused }, (columns) => assign(record, columns, 'submit'))
    assignAssociations(record, { attributes, refused }, 'submit')
  } else assign(record, given, 'update')
  if (linked.length === 0) return save()
  // If they stayed pending after a failure, the new lists and rows would be written by some later, unrelated save.
  const restorePending = (): void => {
    dropRowsOf(record, attributes)
    for (const [at, association] of linked.entries()) setPending(record, association, before[at])
  }
  model.engine.session?.onRollback(restorePending)
  const promise = (isPromised: boolean): void => {
    for (const association of linked) {
      const rows = pendingRowsOf(record, association)
      if (rows && rows.given === attributes[association.name])
        setPendingRows(record, association, { ...rows, isPromised })
    }
  }
  promise(true)
  return (async () => {
    try {
      return await save()
    } catch (error) {
      // An after-commit hook may throw when the links are stored already.
      if (linked.some((each) => !pendingOf(record, each).isEmpty || pendingRowsOf(record, each))) restorePending()
      throw error
    } finally {
      promise(false)
    }
  })()
}
