import { AsyncLocalStorage } from 'node:async_hooks'
import { modelOf } from '../declarations/registry.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { databaseOfRecord } from '../mapping/snapshot.ts'
import { identityOf, isNew, lastMappingOf } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { forbidRetry } from './own-transaction.ts'
import type { UnitOfWork } from './unit-of-work.ts'

// Joinery saves and destroys through a model's own `save` and `destroy`, and runs its after-commit hooks. Any of these
// may lead back to the same row, so each call is noted for as long as it lasts.

type Kind = 'save' | 'destroy' | 'afterCommit'

interface Call {
  readonly kind: Kind
  readonly record: Model
  readonly unit: UnitOfWork | undefined
  readonly outer: Call | undefined
  open: boolean
}

// An AsyncLocalStorage costs nothing until it is first used, which takes a model with such a method.
const calls = new AsyncLocalStorage<Call>()

/** The call of this kind that the running code is inside, for this record or another of its row. */
export function callAround(kind: Kind, record: Model): Call | undefined {
  for (let call = calls.getStore(); call; call = call.outer) {
    if (call.open && call.kind === kind && (call.record === record || isSameRow(call.record, record))) return call
  }
  return undefined
}

const isSameRow = (a: Model, b: Model): boolean => rowOf(a) === rowOf(b) && databaseOfRecord(a) === databaseOfRecord(b)

export async function inCall(
  kind: Kind,
  record: Model,
  unit: UnitOfWork | undefined,
  work: () => unknown,
): Promise<void> {
  const call = { kind, record, unit, outer: calls.getStore(), open: true }
  try {
    await calls.run(call, work)
  } finally {
    call.open = false
  }
}

export const overrides = (record: Model, method: 'save' | 'destroy'): boolean =>
  record[method] !== modelOf(record).base[method]

/** Calls the record's own method, unless it has none or this code is inside it already. */
export function callOverride(record: Model, method: 'save' | 'destroy', unit?: UnitOfWork): Promise<void> | undefined {
  if (!overrides(record, method) || callAround(method, record)) return undefined
  forbidRetry(modelOf(record).engine)
  return inCall(method, record, unit, () => record[method]())
}

/** Gives a value that is equal for two records of one row. */
export function rowOf(record: Model): unknown {
  const lastMapping = lastMappingOf(record)
  return lastMapping && !isNew(record) ? rowWithKey(lastMapping, identityOf(lastMapping, record)) : record
}

/** The same value as `rowOf`, from a row's primary key in the form that `identityOf` gives. */
export const rowWithKey = ({ model }: Mapping, key: unknown): string => `${model.table} ${key}`
