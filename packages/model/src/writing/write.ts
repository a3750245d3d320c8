import type { Awaitable, BoundStatement, Result, Row } from '@joinery/database'
import type { Attribute } from '../mapping/attribute.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Path } from '../mapping/path.ts'
import type { Column } from '../mapping/table.ts'
import { Increment } from '../query/increment.ts'
import type { Condition, MemberQuery, Query, Sql } from '../query/query.ts'
import { isSql, type Predicate } from '../sql/kysely.ts'
import type { Operand } from '../sql/operand.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { Lock } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import type { UnitOfWork } from './unit-of-work.ts'

// Every INSERT, UPDATE and DELETE is first one of the values here. Plugins change it, the dialect spells it, and
// `execute` runs it and updates the records in hand.

/**
 * New values of columns. A column that the model maps is given as its attribute. A value is cast already, or is an
 * `Increment`, SQL or a `PerRow`, which the database computes.
 */
export type Assignments = Map<Column, unknown>

/** A value that differs from row to row of one statement. */
export class PerRow {
  /** `build` is given the key of the row's record or member, and the index of that among those of the write. */
  readonly bind: (builder: StatementBuilder) => { readonly key: string; build(key: Sql, index: Sql): Sql }

  constructor(bind: PerRow['bind']) {
    this.bind = bind
  }
}

export const isComputedByDatabase = (value: unknown): boolean =>
  value instanceof Increment || value instanceof PerRow || isSql(value)

interface OfRows {
  readonly mapping: Mapping
  /** The records in hand. Each gets what is written to its row, and loses it again on a rollback. */
  readonly records: readonly Model[]
  /** The one time for all the timestamps of the write. */
  readonly time: Date
  /** The call that the write is a step of, which fails as a whole if the write does. */
  readonly unit: UnitOfWork | undefined
}

export interface Insert extends OfRows {
  readonly kind: 'insert'
  /** Cast values, by the index of their attribute. `records` has one record for each row, or none at all. */
  readonly rows: readonly Row[]
  /** For the rows that have no value or null in these columns. `undefined` leaves the column to the database. */
  readonly defaults: Assignments
  readonly skipDuplicates: boolean
  readonly upsert: Upsert | undefined
  /** Asks for `Written.rows`, where there are no records and the database has RETURNING. */
  readonly returning?: readonly Column[]
}

/** How a row that exists is updated. It gets the new row's values, except in the key and the columns named here. */
export interface Upsert {
  readonly uniqueBy: readonly Attribute[]
  readonly keep: Column[]
  readonly values: Assignments
  /** A row that does not meet these conditions is left as it is, and is not counted. */
  readonly where: Condition[]
}

interface OfStoredRows extends OfRows {
  /** Which rows are written. */
  query: Query
  /** False where the write stands for saving or destroying its records, and `query` names exactly their rows. */
  readonly isBulk: boolean
  /** The row of the record is expected to be there, so its absence means that someone else has deleted it. */
  readonly mustExist: boolean
}

export interface Update extends OfStoredRows {
  readonly kind: 'update'
  /** If no plugin adds any to an empty set, no statement is run. */
  readonly values: Assignments
}

export interface Delete extends OfStoredRows {
  readonly kind: 'delete'
}

export type RowWrite = Insert | Update | Delete

/** Changes one owner's rows of a plain join table. Keys are given as the table's columns hold them. */
export interface JoinRowsWrite {
  readonly kind: 'joinRows'
  readonly path: Path
  /** Null for an owner that the same statement inserts. */
  readonly ownerKey: unknown
  readonly locks: readonly Lock[]
  /** The rows of these members, of all other members, or those that a query reads its members through. */
  readonly remove:
    | { readonly keys: readonly unknown[]; readonly allOthers?: true }
    | { readonly query: MemberQuery }
    | undefined
  /** Of several rows for one member, only the first stays. Rows that cannot be told apart all go, so `add` must follow. */
  readonly removesRepeats: boolean
  readonly add: { readonly keys: readonly unknown[]; readonly onlyMissing: boolean } | undefined
  /** The other columns of the new rows. */
  readonly values: Assignments
  /** Asks for `Written.links`. */
  readonly reportsLinks: boolean
  /** The owner and the members in hand, where a plugin may update their rows. */
  readonly records: readonly Model[]
  readonly unit: UnitOfWork | undefined
}

/** Gives links the numbers that a query computes, in an integer column. It is no save: no other column changes. */
export interface Renumbering {
  readonly kind: 'renumber'
  readonly path: Path
  readonly column: Column
  readonly locks: readonly Lock[]
  /** The records in hand, where the links are rows of a model. */
  readonly records: readonly Model[]
  bind(builder: StatementBuilder): {
    /** The links that may be written, and the columns that tell them apart. */
    readonly where: SqlFragment<Predicate>
    readonly identity: readonly Operand[]
    /** A query with a row for each link that changes: its identity in `joinery_0` and so on, and its `joinery_number`. */
    readonly numbers: SqlFragment<Sql>
  }
}

export type Write = RowWrite | JoinRowsWrite | Renumbering

export interface Written {
  /** The write as the plugins left it. */
  readonly write: Write
  /** How many rows it wrote. */
  readonly count: number
  /** Those of the records in hand whose rows it wrote. */
  readonly records: readonly Model[]
  /** The columns that an insert has asked for, as stored, of each row that it wrote. */
  readonly rows?: readonly Row[]
  /** For each member's key, how many join rows it has gained, or below zero lost. No entry is zero. */
  readonly links?: ReadonlyMap<unknown, number>
}

/** The statements of a write, and what to make of their results. */
export interface CompiledWrite {
  readonly statements: readonly BoundStatement[]
  finish(results: readonly Result[]): Awaitable<Written>
  /** Gives the error to throw for the one that a statement failed with. */
  readonly explain?: ((error: unknown) => unknown) | undefined
}

const NONE: readonly never[] = []

export function insertOf(
  mapping: Mapping,
  rows: readonly Row[],
  { records = NONE, time = new Date(), skipDuplicates = false, upsert, unit }: Partial<Insert>,
): Insert {
  return { kind: 'insert', mapping, records, time, rows, defaults: new Map(), skipDuplicates, upsert, unit }
}

export type WriteOptions = Partial<Omit<OfStoredRows, 'mapping' | 'query'>>

export function updateOf(
  mapping: Mapping,
  query: Query,
  values: Assignments,
  { records = NONE, time = new Date(), isBulk = true, mustExist = !isBulk, unit }: WriteOptions = {},
): Update {
  return { kind: 'update', mapping, records, time, query, isBulk, mustExist, unit, values }
}

export function deleteOf(
  mapping: Mapping,
  query: Query,
  { records = NONE, time = new Date(), isBulk = true, mustExist = !isBulk, unit }: WriteOptions = {},
): Delete {
  return { kind: 'delete', mapping, records, time, query, isBulk, mustExist, unit }
}

export function joinRowsWriteOf(
  path: Path,
  ownerKey: unknown,
  {
    locks = NONE,
    remove,
    removesRepeats = false,
    add,
    reportsLinks = false,
    records = NONE,
    unit,
  }: Partial<JoinRowsWrite>,
): JoinRowsWrite {
  return {
    kind: 'joinRows',
    path,
    ownerKey,
    locks,
    remove,
    removesRepeats,
    add,
    values: new Map(),
    reportsLinks,
    records,
    unit,
  }
}
