import type { Row, Session } from '@joinery/database'
import type { Members } from '../associations/members.ts'
import type { Attribute } from '../mapping/attribute.ts'
import { read, write } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Model } from '../model.ts'
import type { Errors } from '../types.ts'
import type { Claim } from './claims.ts'

/** What few records need, kept apart so that the rest stay small. */
export class Extra {
  destroyed = false
  errors: Errors | undefined
  claim: Claim | undefined
  /** By the index of the association. */
  members: (Members | undefined)[] | undefined
}

/** The stored values, in the order of the model's fields. A new record has none. */
export let snapshotOf: (record: Stateful) => Row | undefined
export let setSnapshot: (record: Stateful, snapshot: Row | undefined) => void
export let peekExtra: (record: Stateful) => Extra | undefined
export let extraOf: (record: Stateful) => Extra

/** Holds a record's state in private fields, which cost least and show nowhere. */
export class Stateful {
  #snapshot: Row | undefined
  #extra: Extra | undefined

  static {
    snapshotOf = (record) => record.#snapshot
    setSnapshot = (record, snapshot) => {
      record.#snapshot = snapshot
    }
    peekExtra = (record) => record.#extra
    extraOf = (record) => (record.#extra ??= new Extra())
  }
}

export const isNew = (record: Model): boolean => snapshotOf(record) === undefined
export const isDestroyed = (record: Model): boolean => peekExtra(record)?.destroyed === true

/** The stored values of a saved record's primary key. */
export const storedKey = ({ key }: Mapping, record: Model): unknown[] =>
  key.map((part) => part.restore(snapshotOf(record)?.[part.index]))

/** What tells a saved record from the others of its table, in a form that a `Set` can compare. */
export function identityOf({ key }: Mapping, record: Model): unknown {
  const snapshot = snapshotOf(record)
  if (key.length === 1 && key[0].keeping !== 'stored') return snapshot?.[key[0].index]
  return snapshot && JSON.stringify(key.map((part) => identityText(part, snapshot[part.index])))
}

// One value has several stored forms: the one that was sent, and the one that the database gives back.
function identityText(part: Attribute, kept: unknown): string {
  const value = part.restore(kept)
  if (Buffer.isBuffer(value)) return value.toString('hex')
  if (value instanceof Date) return `${value.getTime()}.${/\.\d{3}(\d*[1-9])/.exec(`${kept}`)?.[1] ?? ''}`
  return typeof value === 'object'
    ? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item))
    : `${value}`
}

/** Sets a value on Joinery's own account, so that a rollback takes it back. */
export function setValue(record: Model, attribute: Attribute, value: unknown, session: Session | undefined): void {
  const before = read(record, attribute)
  write(record, attribute, value)
  session?.onRollback(() => {
    if (read(record, attribute) === value) write(record, attribute, before)
  })
}

export function replaceSnapshot(record: Model, snapshot: Row, session: Session | undefined): void {
  const before = snapshotOf(record)
  setSnapshot(record, snapshot)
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
  snapshot[attribute.index] = attribute.keep(value, attribute.codec.encode(value))
  replaceSnapshot(record, snapshot, session)
}
