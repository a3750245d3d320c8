import type { StoredFormats } from './stored-formats.ts'

/** How a column's values convert. `other` is any type that Joinery passes through as it comes. */
export type ValueKind =
  | 'integer'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'string'
  | 'uuid'
  | 'datetime'
  | 'date'
  | 'time'
  | 'json'
  | 'binary'
  | 'other'

export interface ForeignKeyInfo {
  readonly columns: readonly string[]
  /** The `id` of the referenced table. */
  readonly table: string
  /** The referenced columns. Empty if the key references the primary key and the catalog does not name its columns. */
  readonly references: readonly string[]
}

/** A constraint or index, under the name that the database's errors give it. */
export interface ConstraintInfo {
  readonly name: string
  /** Its columns, with those that its expressions mention. The condition of a partial index does not count. */
  readonly columns: readonly string[]
}

export type WriteKind = 'insert' | 'update' | 'delete'

/** A column, as the database describes it. */
export interface ColumnInfo {
  readonly name: string
  /** The type in the database's own words, such as `character varying(20)` or `datetime(6)`. */
  readonly sqlType: string
  /** For an array, the kind of its elements. */
  readonly kind: ValueKind
  readonly array: boolean
  readonly nullable: boolean
  /** The default as SQL text, or the expression of a generated column where the catalog gives it. */
  readonly defaultSql: string | null
  /** The database computes the value, and refuses writes. */
  readonly generated: boolean
  /** The database sets the column in every UPDATE of its row: ON UPDATE CURRENT_TIMESTAMP. */
  readonly changesOnUpdate?: boolean
  /** A serial, identity or rowid column. */
  readonly autoIncrement: boolean
  /** The type for a cast, where the database needs one. It has no length, since a cast would silently truncate text. */
  readonly castType?: string
  /** The collation of a text column, where every such column has one of its own. */
  readonly collation?: string | undefined
  /** `select *` leaves the column out. */
  readonly isInvisible?: boolean
  /** The type holds no negative numbers, and so larger positive ones. */
  readonly isUnsigned?: boolean
  /** The collation or type under which two different texts may compare as equal, such as `nocase` or `citext`. */
  readonly inexactCollation?: string | undefined
  /** The database pads the text with spaces to the column's length. The spaces are no part of the value. */
  readonly isPadded?: boolean
  /** The type has no equality operator, or one that holds for unequal values. */
  readonly comparesAsText?: boolean
  /** The database may store another value than it was sent: padded, rounded or respelled. */
  readonly mayAlterValue?: boolean
  /** Set where a column accepts any storage format, so that other programs may have written a different one. */
  readonly formats?: StoredFormats | undefined
  readonly limit: number | undefined
  readonly precision: number | undefined
  readonly scale: number | undefined
}

/** A table or view, as the database describes it. */
export interface TableInfo {
  readonly name: string
  readonly columns: readonly ColumnInfo[]
  /** Column names, in key order. Empty when there is no key. */
  readonly primaryKey: readonly string[]
  /** The sets of columns that are unique in every row, checked at once: no partial or deferred index counts. */
  readonly uniqueKeys: readonly (readonly string[])[]
}

/** A `TableInfo`, with the facts that decide how the table's rows can be found and written. */
export interface TableFacts extends TableInfo {
  /** Identifies the table, whichever of its names was used to look it up. */
  readonly id: string
  /** The schema in which the name was found, if the database has schemas. */
  readonly schema?: string
  readonly isView: boolean
  /** The rows are in partitions that are tables with names of their own. */
  readonly isPartitioned?: boolean
  /** The plain columns of each index, in order. A partial index counts here. */
  readonly indexes: readonly (readonly string[])[]
  /** The columns in which two rows can conflict: those of every unique or exclusion index, partial ones too. */
  readonly uniqueColumns: readonly string[]
  /** The database has row locks, and the current role has the right to take them in this table. */
  readonly canLockRows: boolean
  readonly foreignKeys: readonly ForeignKeyInfo[]
  /** The constraints and indexes that an error may name without naming their columns. */
  readonly constraints?: readonly ConstraintInfo[]
  /** The writes that a trigger, a rule or a view may change or skip. */
  readonly intercepted: readonly WriteKind[]
  /** Statements may see or change only some of the rows, because this is a view or has row-level security. */
  readonly hidesRows: boolean
  /** False for a table whose writes no rollback undoes, such as MyISAM's. */
  readonly isTransactional?: boolean
}
