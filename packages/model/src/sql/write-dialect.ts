import type { AnyTables } from '@joinery/database'
import type { Compilable, Kysely } from 'kysely'
import type { Column, Table } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import type { Predicate, Select } from './kysely.ts'
import type { Operand } from './operand.ts'
import type { SqlFragment } from './statement-builder.ts'

export type Builder = Kysely<AnyTables>

export interface OnConflict {
  /** The columns of the unique index. With none, a conflict in any index counts. */
  readonly uniqueBy: readonly Column[]
  /** The columns that get the new row's values. With neither these nor `values`, the new row is skipped. */
  readonly overwrite?: readonly Column[]
  readonly values?: readonly [string, Sql][]
  /** The stored rows that may be updated. Each of them counts as written, even with nothing to set. */
  readonly where?: Predicate | undefined
}

interface Parts {
  readonly table: Table
  /** The columns that the result must have, for each row that is written. */
  readonly returning: readonly Column[]
}

export interface InsertParts extends Parts {
  readonly columns: readonly Column[]
  readonly rows: readonly (readonly Sql[])[] | Select
  readonly onConflict?: OnConflict | undefined
}

export interface UpdateParts extends Parts {
  readonly values: readonly [string, Sql][]
  readonly where: readonly Predicate[]
}

export interface DeleteParts extends Parts {
  readonly where: readonly Predicate[]
}

/** The join rows of a new owner, one for each item of a bound list. */
export interface NewJoinRows {
  readonly table: Table
  readonly ownerColumn: Column
  readonly memberColumn: Column
  readonly members: Sql
  /** Other columns, with the value that all the rows get. */
  readonly values: readonly [string, Sql][]
}

export interface OwnerExtras {
  readonly key: Column
  /** Later statements will ask for `ownerKey`. */
  readonly keepsKey: boolean
  readonly joinRows: readonly NewJoinRows[]
  /** Queries of one JSON value for each row. The owner is inserted only if each gives `count` rows. */
  readonly lookups: readonly { readonly rows: Select; readonly count: Sql }[]
}

/** Statements that insert a new owner and its members in one round trip, with no answer in between. */
export interface InsertWithMembers {
  /** Its one row starts with the returned columns, and ends with a JSON list of the rows of each lookup. */
  insertOwner(db: Builder, owner: InsertParts, extras: OwnerExtras): Compilable
  /** In a later statement, the owner's key for a column that points at it. */
  ownerKey(column: Column): Sql
  /** Later statements. They insert nothing unless the owner was inserted. */
  insertMembers(db: Builder, members: InsertParts, ownerColumn: Column): Compilable
  insertJoinRows(db: Builder, rows: NewJoinRows): Compilable
}

/** How one kind of database spells writes. Each result must report the number of rows written. */
export interface WriteDialect {
  insert(db: Builder, parts: InsertParts): Compilable
  update(db: Builder, parts: UpdateParts): Compilable
  delete(db: Builder, parts: DeleteParts): Compilable
  /** For an UPDATE or a DELETE: the values are among the rows of a query that reads the same table, and may have a limit. */
  isAmongOwnRows(values: readonly Operand[], rows: SqlFragment<Select>): SqlFragment<Predicate>
  /** The exact sum, which fails if the column cannot hold it. */
  add(value: Sql, amount: Sql, column: Column): Sql
  /** How many rows of this many columns one INSERT may have, if their returned values must be in the same order. */
  recordsAnInsert(columns: number): number
  /** What an INSERT that leaves out the column is sure to store there: NULL, or the id that the driver reports. */
  omittedValue(column: Column): 'null' | 'insertId' | undefined
  /** Whether a write to the table reports a row even where a trigger has stored nothing. */
  countsSkippedRows(table: Table): boolean
  readonly withMembers?: InsertWithMembers
}
