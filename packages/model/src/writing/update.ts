import { type Awaitable, isPlainObject } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { Increment } from '../query/increment.ts'
import { assign } from '../records/attributes.ts'
import { pendingOf, setPending } from '../records/pending-members.ts'
import { isNew } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { withIncrements } from './increments.ts'
import { saveRecord } from './save.ts'

export function update(record: Model, attributes: unknown): Awaitable<Model> {
  const isIncrement = (value: unknown): boolean => value instanceof Increment
  if (!isPlainObject(attributes) || isNew(record) || !Object.values(attributes).some(isIncrement))
    return assignAndSave(record, attributes)
  const entries = Object.entries(attributes)
  const own = entries.flatMap(([name, value]): [Field, Increment][] =>
    value instanceof Increment ? [[modelOf(record).field(name, 'update'), value]] : [],
  )
  const others = Object.fromEntries(entries.filter(([, value]) => !isIncrement(value)))
  return assignAndSave(record, others, () => withIncrements(record, own, () => saveRecord(record)))
}

function assignAndSave(record: Model, attributes: unknown, save = () => saveRecord(record)): Awaitable<Model> {
  const model = modelOf(record)
  const names = isPlainObject(attributes) && !isNew(record) ? Object.keys(attributes) : []
  const linked = names.flatMap((name) => model.associations.get(name) ?? []).filter(({ foreignKey }) => !foreignKey)
  const before = linked.map((association) => pendingOf(record, association))
  assign(record, attributes, 'update')
  if (linked.length === 0) return save()
  // If they stayed pending after a failure, the new lists would remove links in some later, unrelated save.
  const restorePending = (): void => {
    for (const [at, association] of linked.entries()) setPending(record, association, before[at])
  }
  model.engine.session?.onRollback(restorePending)
  return (async () => save())().catch((error) => {
    // An after-commit hook may throw when the links are stored already.
    if (linked.some((association) => !pendingOf(record, association).isEmpty)) restorePending()
    throw error
  })
}
