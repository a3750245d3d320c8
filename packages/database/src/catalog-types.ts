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
  /** It holds times as text in forms that do not sort together, so they must be converted to be compared. */
  readonly irregular?: boolean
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
