import type { AnyTables, BoundStatement, WriteKind } from '@joinery/database'
import type { AliasedExpression, Compilable, Kysely } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column, Table } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import type { Predicate, Select } from './kysely.ts'
import type { Operand } from './operand.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'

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

interface ChangeParts extends Parts {
  /** The values that tell the table's rows apart. */
  readonly identity: readonly Sql[]
  readonly where: readonly Predicate[]
}

export interface UpdateParts extends ChangeParts {
  /** Other rows that `values` may read. A row is written only if `on` matches it with one of them. */
  readonly from?: { readonly rows: AliasedExpression<unknown, string>; readonly on: readonly Predicate[] } | undefined
  readonly values: readonly [string, Sql][]
  /** The columns whose value is a user's SQL. It may read any column, and must see the row as it was. */
  readonly userSql?: readonly string[]
}

export interface DeleteParts extends ChangeParts {
  /** What `Locks.condition` gave. */
  readonly locking?: Predicate | undefined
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

/** Some records at one end of an association's links. */
export interface LinkEnd {
  /** The links' column for that end, and the column that it points at. */
  readonly column: Column
  readonly key: Column
  readonly values: readonly unknown[]
}

/** Locks that last until the transaction ends. */
export type Lock =
  /**
   * On the records' rows. `reference` only waits as a foreign key to them would. `update` locks them as an update would.
   * `owner` does that too, but is only there to keep deadlocks away, so a dialect may make it a `reference`.
   */
  | (LinkEnd & { readonly is: 'rows'; readonly strength: 'reference' | 'owner' | 'update' })
  /** On the records' links. It keeps out only those that ask for the same lock, and needs no right on any table. */
  | (LinkEnd & { readonly is: 'links' })
  /** On values that no row may have yet. Calls that use the same name and value take turns. */
  | { readonly is: 'values'; readonly name: string; readonly values: readonly unknown[] }

/** Takes any number of locks in the one order that all callers share. */
export interface Locks {
  statements(newBuilder: () => StatementBuilder, mapping: Mapping, locks: readonly Lock[]): BoundStatement[]
  /** A condition that is true once the locks are taken, for a statement that is to take them itself. All must be of `rows`. */
  condition(builder: StatementBuilder, locks: readonly Lock[]): SqlFragment<Predicate> | undefined
  /** For a call that goes on to read links once it has locked them: throws if it would not see them as they are. */
  checkReads?(newBuilder: () => StatementBuilder, mapping: Mapping, locks: readonly Lock[]): Promise<void>
  /**
   * Present where even a locking read misses the rows that are newer than its transaction's snapshot. Rewrites the records'
   * rows unchanged, so that such a transaction fails as unserializable when it locks them.
   */
  forceWriteConflict?(builder: StatementBuilder, statements: Mapping['statements'], end: LinkEnd): BoundStatement[]
  /** No order of locks keeps all deadlocks away, so Joinery runs a transaction of its own again after one. */
  readonly retriesDeadlocks?: boolean
}

/** What a database needs in place of RETURNING. */
export interface WithoutReturning {
  /** The writes that lack it. Their `returning` is always empty. */
  readonly kinds: readonly WriteKind[]
  /** The id of the row at this index of the connection's last INSERT. */
  insertedId(place: number): Sql
  /** A value like the one that the default of this key would give, if JavaScript can make one. */
  newKey(column: Column): unknown
}

/** How one kind of database spells writes. Each result must report the number of rows written. */
export interface WriteDialect {
  insert(db: Builder, parts: InsertParts): Compilable
  update(db: Builder, parts: UpdateParts): Compilable
  delete(db: Builder, parts: DeleteParts): Compilable
  /** For an UPDATE or a DELETE: the values are among the rows of a query that reads the same table, and may have a limit. */
  isAmongOwnRows(values: readonly Operand[], rows: SqlFragment<Select>): SqlFragment<Predicate>
  /**
   * Present where ON CONFLICT cannot name its index, or pass over a row. A conflict in another index than `uniqueBy`, or
   * with a row outside `where`, then fails the statement with an error that this recognizes.
   */
  isRefusedConflict?(error: unknown): boolean
  /**
   * Rewrites a condition so that the server cannot use it for a range scan of an index. It is present where such a scan
   * also locks the first row after the range.
   */
  withoutRangeScan?(test: Predicate): Predicate
  /** EXCEPT is there, and can be trusted. */
  readonly hasExcept: boolean
  /** The size of an integer column, or 32 for any that is larger. */
  integerBits(column: Column): number
  /** The exact sum, which fails if the column cannot hold it. */
  add(value: Sql, amount: Sql, column: Column): Sql
  /** How many rows of this many columns one INSERT may have, if their returned values must be in the same order. */
  recordsAnInsert(columns: number, table: Table): number
  /**
   * What an INSERT that leaves out the column stores there, so that it need not be read: NULL, the id that the driver
   * reports, or the catalog's default if that is a constant.
   */
  omittedValue(column: Column): 'null' | 'insertId' | 'default' | undefined
  readonly withoutReturning?: WithoutReturning
  /** RETURNING costs more than a SELECT of the rows that the write goes through anyway. */
  readonly isReturningSlow?: boolean
  /** Whether a write to the table reports a row even where a trigger has stored nothing. */
  countsSkippedRows(table: Table): boolean
  /** The rows of an INSERT … SELECT that skips conflicts, in an order that keeps two such inserts from deadlocking. */
  inConflictOrder(rows: Select, key: Sql): Select
  /** Absent only where a transaction has the whole database to itself. */
  readonly locks?: Locks
  readonly withMembers?: InsertWithMembers
}
