import { AsyncLocalStorage } from 'node:async_hooks'
import {
  type Awaitable,
  addDecimals,
  andThen,
  formatDecimal,
  InvalidArgument,
  parseDecimal,
  type Session,
  show,
} from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { type Attribute, read, write } from '../mapping/attribute.ts'
import { isUntyped } from '../mapping/key-values.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { snapshotOf } from '../mapping/snapshot.ts'
import { Increment } from '../query/increment.ts'
import { checkWritable } from '../records/attributes.ts'
import { checkNumeric } from '../sql/expressions.ts'
import type { Model } from '../types/forward.ts'
import { forbidRetry } from './own-transaction.ts'
import type { Assignments } from './write.ts'

// During `update({ count: increment() })` the record shows the sum that it expects, so that validations and hooks see a
// change like any other. The statement still leaves the adding to the database, and only the call's own save sends it.

/** The amounts that calls under way want added to one attribute of one record. */
interface Pending {
  readonly amounts: Set<Increment>
  /** The sum that the record was last given, and the stored number that it was made from. */
  shown: unknown
  stored: unknown
}

interface Incrementing {
  /** By the index of the attribute. */
  readonly pending: Map<number, Pending>
  /** The last call in each transaction. The next one waits for it, so that its validations see only its own amounts. */
  readonly lastCalls: Map<Session | undefined, Promise<unknown>>
}

const incrementing = new WeakMap<Model, Incrementing>()

/** The calls that the running code is inside. */
const openCalls = new AsyncLocalStorage<readonly { record: Model; increments: readonly Increment[] }[]>()

/** The increment, with its amount cast for the attribute. */
export function castIncrement({ model }: Mapping, attribute: Attribute, { by }: Increment): Increment {
  const subject = `${model.name}.${attribute.name}`
  checkNumeric(subject, attribute, 'increment')
  const amount = attribute.codec.fit(by)
  if (amount !== null) return new Increment(amount)
  throw new InvalidArgument(`increment() for ${subject} got ${show(by)}. Pass a number.`)
}

/** The exact sum of numbers of the attribute's type. NULL counts as 0. */
function sum(attribute: Attribute, values: readonly unknown[]): unknown {
  const decimals = attribute.info.kind === 'float' ? [] : values.flatMap((value) => parseDecimal(`${value ?? 0}`) ?? [])
  if (decimals.length < values.length) return values.reduce((total: number, value) => total + Number(value), 0)
  const total = formatDecimal(decimals.reduce(addDecimals))
  return isUntyped(attribute) ? Number(total) : attribute.codec.cast(total)
}

const negative = (value: unknown): string => `-${value ?? 0}`.replace('--', '')

/** The number that `amount` was added to. */
export const withoutAmount = (attribute: Attribute, total: unknown, amount: unknown): unknown =>
  attribute.codec.fit(sum(attribute, [total, negative(amount)]))

function showSum(record: Model, attribute: Attribute, pending: Pending): void {
  const stored = snapshotOf(record)?.[attribute.index]
  pending.stored = stored
  pending.shown = stored
  // A record that was read without the column has no number to start from.
  if (pending.amounts.size > 0 && stored !== undefined) {
    try {
      pending.shown = attribute.codec.fit(sum(attribute, [stored, ...Array.from(pending.amounts, ({ by }) => by)]))
    } catch (error) {
      // The record's number may be out of date, so only the database can refuse a sum that is too large.
      if (!(error instanceof InvalidArgument)) throw error
    }
  }
  write(record, attribute, pending.shown)
}

/** Whether the program, and not another save, has changed the sum that the record was given. */
function isOverridden(record: Model, attribute: Attribute, { shown, stored }: Pending): boolean {
  const [value, current] = [read(record, attribute), snapshotOf(record)?.[attribute.index]]
  return value !== shown && (value !== current || current === stored)
}

/** Runs `save` with these increments pending on a saved record. Those that it does not write are dropped. */
export function withIncrements<T>(
  record: Model,
  given: readonly [Field, Increment][],
  save: () => Awaitable<T>,
): Promise<T> {
  const model = modelOf(record)
  const state = incrementing.get(record) ?? { pending: new Map(), lastCalls: new Map() }
  incrementing.set(record, state)
  const outer = openCalls.getStore() ?? []
  const run = async (mapping: Mapping): Promise<T> => {
    const own = given.map(([{ index }, increment]) => {
      const attribute = mapping.attributes[index]
      checkWritable(mapping, attribute)
      const pending: Pending = state.pending.get(index) ?? { amounts: new Set(), shown: undefined, stored: undefined }
      state.pending.set(index, pending)
      const [value, stored] = [read(record, attribute), snapshotOf(record)?.[index]]
      const unsaved = pending.amounts.size === 0 && value !== stored ? value : undefined
      return { attribute, pending, stored, unsaved, increment: castIncrement(mapping, attribute, increment) }
    })
    const drop = (): void => {
      for (const { attribute, pending, increment } of own)
        if (pending.amounts.delete(increment)) showSum(record, attribute, pending)
    }
    try {
      for (const { attribute, pending, increment } of own) {
        pending.amounts.add(increment)
        showSum(record, attribute, pending)
      }
      return await openCalls.run([...outer, { record, increments: own.map(({ increment }) => increment) }], save)
    } catch (error) {
      drop()
      // An after-commit hook may throw when the sum is stored already.
      for (const { attribute, stored, unsaved } of own)
        if (unsaved !== undefined && read(record, attribute) === stored) write(record, attribute, unsaved)
      throw error
    } finally {
      drop()
    }
  }
  const start = async (): Promise<T> => andThen(mappingOf(model), run)
  // A call from inside another, as from a hook, would wait for ever.
  if (outer.some((call) => call.record === record)) return start()
  const { session } = model.engine
  const call = (state.lastCalls.get(session)?.then(start, start) ?? start()).finally(() => {
    if (state.lastCalls.get(session) === call) state.lastCalls.delete(session)
  })
  state.lastCalls.set(session, call)
  return call
}

/** Puts the running call's increments among the values of a record's update, and takes out the sums that it shows. */
export function takeIncrements(mapping: Mapping, record: Model, values: Assignments): void {
  for (const [index, pending] of incrementing.get(record)?.pending ?? []) {
    const attribute = mapping.attributes[index]
    if (pending.amounts.size === 0) continue
    const own = (openCalls.getStore() ?? [])
      .flatMap((call) => call.increments)
      .filter((each) => pending.amounts.delete(each))
    const value = read(record, attribute)
    const wasOverridden = isOverridden(record, attribute, pending)
    if (wasOverridden && (own.length === 0 || value === null || pending.shown === undefined)) continue
    values.delete(attribute)
    if (own.length === 0) continue
    // The amounts are used up, so a second try would add nothing.
    forbidRetry(mapping.view.engine)
    // A hook that changes the sum changes the amount, since to write its number would undo what others have added.
    const correction = wasOverridden ? [value, negative(pending.shown)] : []
    values.set(attribute, new Increment(sum(attribute, [...own.map(({ by }) => by), ...correction])))
    // A failure or a rollback must leave the old number, or a later save would write the sum as a plain value.
    showSum(record, attribute, pending)
  }
}
