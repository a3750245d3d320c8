import { checkOptions, InvalidArgument, type Issue, isPlainObject, type Session, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Model } from '../types/forward.ts'
import type { NestedMany, NestedOne, NestedRow } from '../types/models.ts'
import { tick } from './clock.ts'
import { stateIfAny, stateOf } from './state.ts'

export const MOST_ROWS = 10_000
export const MOST_LEVELS = 10

/** One row of a nested form. */
export interface GivenRow {
  /** Its place in the input. The one row of a `hasOne` or a `belongsTo` has none. */
  readonly index: number | undefined
  readonly attributes: Readonly<Record<string, unknown>>
  /** Gives any field of the request's row. Only the catalog knows which is the key, and `permit` cannot wait for that. */
  readonly field?: (name: string) => unknown
}

/** What `nested` and `permit` make. As an instance of a class, it cannot come from JSON. */
export class NestedRows {
  readonly rows: readonly GivenRow[]
  readonly isList: boolean
  readonly replace: boolean
  /** What is wrong with a request's rows as a whole. It waits here, so that `submit` can report it with the rest. */
  readonly refusal: string | undefined
  readonly count: number
  readonly levels: number

  constructor(rows: readonly GivenRow[], options: { isList: boolean; replace?: boolean; refusal?: string }) {
    const inner = rows
      .flatMap(({ attributes }) => Object.values(attributes))
      .filter((each) => each instanceof NestedRows)
    this.rows = rows
    this.isList = options.isList
    this.replace = options.replace === true
    this.count = inner.reduce((count, each) => count + each.count, rows.length)
    this.levels = 1 + inner.reduce((most, each) => Math.max(most, each.levels), 0)
    this.refusal =
      options.refusal ?? (this.count > MOST_ROWS ? TOO_MANY : this.levels > MOST_LEVELS ? TOO_DEEP : undefined)
  }
}

export const TOO_MANY = 'has more than 10,000 rows'
export const TOO_DEEP = `is nested more than ${MOST_LEVELS} deep`

/**
 * Rows for a collection, in `build`, `assign`, `create` and `update`. A row with a key updates that member, one without
 * creates a member, and `_destroy` removes one. Members that are not named stay, unless `replace` is set.
 *
 *     await invoice.update({ lines: nested([{ id: 4, quantity: 2 }, { sku: 'new' }, { id: 5, _destroy: true }]) })
 */
export function nested<T = never>(
  rows: readonly NestedRow<NoInfer<T>>[],
  options?: { replace?: boolean },
): NestedMany<T>
/** The row of a `hasOne` or a `belongsTo`. It edits the present record, or creates one. */
export function nested<T = never>(row: NestedRow<NoInfer<T>>): NestedOne<T>
export function nested(given: unknown, options?: { replace?: unknown }): unknown {
  const isList = Array.isArray(given)
  checkOptions('nested', options, ['replace'])
  const { replace = false } = options ?? {}
  if (typeof replace !== 'boolean')
    throw new InvalidArgument(`nested's replace is ${show(replace)}. Pass true or false.`)
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`The input of nested ${problem}. Save it in parts.`)
  }
  if (isList && given.length > MOST_ROWS) refuse(TOO_MANY)
  const rows = Array.from(isList ? given : [given], (row: unknown, at) => {
    if (isPlainObject(row)) return { index: isList ? at : undefined, attributes: { ...row } }
    throw new InvalidArgument(`nested got ${show(row)} for a row. Pass an object such as { id: 4, quantity: 2 }.`)
  })
  const value = new NestedRows(rows, { isList, replace })
  return value.refusal ? refuse(value.refusal) : value
}

/** What a form has given one record. */
export interface Input {
  readonly attributes: Readonly<Record<string, unknown>>
  /** Set under `submit`, where a value that cannot be taken is noted here, and throws nothing. */
  readonly refused: Issue[] | undefined
}

/** The member that a row stands for. */
export interface RowMember extends Input {
  readonly record: Model
  readonly index: number | undefined
}

/** What has become of the rows, once their members have been read and assigned. */
export interface TakenRows {
  /** The members that are to be saved, in the order of their rows. */
  readonly kept: readonly RowMember[]
  readonly destroyed: readonly RowMember[]
  /** The members that `replace` leaves out. */
  readonly dropped: readonly Model[]
  /** Gives the members and the owner what they had before. */
  undo(): void
}

/** Nested rows that wait for their owner's save. */
export interface PendingRows {
  readonly given: NestedRows
  /** The `refused` of the owner's input. */
  readonly refused: Issue[] | undefined
  readonly taken: TakenRows | undefined
  /** An `update` that is under way has promised to save them. */
  readonly isPromised?: boolean
}

export const pendingRowsOf = (owner: Model, association: Association): PendingRows | undefined =>
  stateIfAny(owner)?.nested?.get(association)

export const hasPendingRows = (owner: Model): boolean => stateIfAny(owner)?.nested !== undefined

/** A rollback of `session` undoes the change. */
export function setPendingRows(
  owner: Model,
  association: Association,
  pending: PendingRows | undefined,
  session?: Session,
): void {
  const before = pendingRowsOf(owner, association)
  if (before === pending) return
  const state = stateOf(owner)
  const all = state.nested ?? new Map()
  if (pending) all.set(association, pending)
  else all.delete(association)
  state.nested = all.size > 0 ? all : undefined
  tick()
  session?.onRollback(() => setPendingRows(owner, association, before))
}

/** Takes back the rows that an association was given, and all that they have assigned. */
export function dropPendingRows(owner: Model, association: Association): void {
  pendingRowsOf(owner, association)?.taken?.undo()
  setPendingRows(owner, association, undefined)
}
