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
  /** The `id` of the table that it points into. */
  readonly table: string
  /** The columns that it points at. Empty for the primary key, where the catalog does not name them. */
  readonly references: readonly string[]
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
  /** A serial, identity or rowid column. */
  readonly autoIncrement: boolean
  /** The type to cast a value to, where the database needs one: with no length, which would cut text unseen. */
  readonly castType?: string
  /** Set where the database may call two different texts equal: the collation or the type that makes it so. */
  readonly looseText?: string | undefined
  /** Its text comes with spaces up to its length, which are no part of the value. */
  readonly isPadded?: boolean
  /** The type has no equality of its own, or one that unequal values meet. */
  readonly comparesAsText?: boolean
  /** The database may store another value than it was sent: padded, rounded or respelled. */
  readonly reshapes?: boolean
  /** Set where the database takes a value in any form, so that other programs may have used another. */
  readonly forms?: StoredFormats | undefined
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

/** The same, with what decides how its rows can be found and written. */
export interface TableFacts extends TableInfo {
  /** The same for every name of one table. */
  readonly id: string
  /** The schema that its name has led to, where the database has schemas. */
  readonly schema?: string
  readonly isView: boolean
  /** The plain columns of each index, in order. A partial index counts here. */
  readonly indexes: readonly (readonly string[])[]
  readonly foreignKeys: readonly ForeignKeyInfo[]
  /** The writes that a trigger, a rule or a view may change or skip. */
  readonly intercepted: readonly WriteKind[]
  /** It may show or change only some of the rows: it is a view, or has row-level security. */
  readonly hidesRows: boolean
}
