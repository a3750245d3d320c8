import type { RawBuilder, SelectQueryNode } from 'kysely'

/** A type that Joinery translates for each database, or any type the database knows, such as `'polygon'`. */
export type ColumnType =
  | 'string'
  | 'text'
  | 'integer'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'datetime'
  | 'timestamp'
  | 'time'
  | 'date'
  | 'binary'
  | 'boolean'
  | 'json'
  | 'jsonb'
  | 'uuid'
  | 'enum'
  | 'virtual'
  | 'primaryKey'
  // The intersection admits any text while the editor still offers the names above.
  | (string & {})

/** SQL as text, or from the `sql` tag. */
export type SqlText = string | RawBuilder<unknown>

/** A select of Kysely's query builder, whatever its tables and columns. */
export interface SelectQuery {
  readonly isSelectQueryBuilder: true
  toOperationNode(): SelectQueryNode
}

/** The query of a view: text, the `sql` tag, or a Kysely select. */
export type ViewQuery = SqlText | SelectQuery

/** A value, or ``sql`…` `` for an expression. `null` is no default. */
export type ColumnDefault = string | number | bigint | boolean | object | null

/** One name, or several. */
export type Names = string | readonly string[]

/** A value before and after a change, which is what lets the change be rolled back. */
export interface Change<Value> {
  from: Value
  to: Value
}

export interface IfExists {
  /** Do nothing if it is not there. */
  ifExists?: boolean
}

export interface IfNotExists {
  /** Do nothing if it is already there. */
  ifNotExists?: boolean
}

/** The options that `changeColumn` shares with a new column. */
export interface ColumnAttributes {
  /** Characters for a string, bytes for an integer. On MySQL, also bytes for text and binary. */
  limit?: number | null
  /** Picks `tinytext`, `mediumtext` or `longtext`, or the blob of that size. MySQL only. */
  size?: 'tiny' | 'medium' | 'long'
  /** A number that cannot be negative. MySQL only. */
  unsigned?: boolean
  /** Digits of a decimal, or of a time's fraction of a second. A datetime has 6 unless this is `null`. */
  precision?: number | null
  /** Digits after a decimal's point. */
  scale?: number | null
  default?: ColumnDefault
  /** `false` makes the column NOT NULL. */
  null?: boolean
  array?: boolean
  /** The name of an `enum` column's type, as given to `createEnum`. */
  enumType?: string
  /** The character set of text. MySQL only. */
  charset?: string | null
  collation?: string | null
  comment?: string | null
  /** Puts the column before all others. MySQL only. */
  first?: boolean
  /** Puts the column after the one named. MySQL only. */
  after?: string
}

/** The options of a new column. */
export interface ColumnOptions extends ColumnAttributes {
  index?: boolean | IndexOptions
  primaryKey?: boolean
  /** The expression of a `virtual` column. */
  as?: string
  /** The type of a `virtual` column's values. */
  type?: ColumnType
  /** Keep a `virtual` column's values on disk. PostgreSQL before 18 needs this. */
  stored?: boolean
}

export interface ColumnConversion extends ColumnAttributes {
  /** The SQL expression that gives each row its new value. */
  using?: string
  /** The type to cast the old values to. */
  castAs?: ColumnType
}

/** The options of `changeColumn`. A default, comment or NOT NULL that is not mentioned stays. */
export interface ChangeColumnOptions extends ColumnConversion {
  /** The column as it was, which makes the change reversible. */
  from?: ColumnConversion & { type: ColumnType }
}

type Direction = 'asc' | 'desc'
export type IndexOrder =
  | Direction
  | `${Direction} nulls ${'first' | 'last'}`
  | Uppercase<Direction | `${Direction} nulls ${'first' | 'last'}`>

/** The options of an index. */
export interface IndexOptions extends IfNotExists {
  name?: string
  unique?: boolean
  /** The SQL condition of a partial index. */
  where?: string
  /** For every column, or by column name. */
  order?: IndexOrder | Readonly<Record<string, IndexOrder>>
  /** The index method, such as `'gin'` on PostgreSQL, or `'hash'`. */
  using?: string
  /** An index for text search, or for geometry. MySQL only. */
  type?: 'fulltext' | 'spatial'
  /** The operator class, for every column or by column name. PostgreSQL only. */
  opclass?: string | Readonly<Record<string, string>>
  /** Columns that the index carries without sorting by them. PostgreSQL only. */
  include?: Names
  /** A unique index counts nulls as equal. PostgreSQL 15 and later. */
  nullsNotDistinct?: boolean
  /** Storage parameters, such as `{ fillfactor: 70 }`, or `{ m: 16, ef_construction: 64 }` for HNSW. PostgreSQL only. */
  with?: Readonly<Record<string, string | number | boolean>>
  /**
   * `'concurrently'` builds without blocking writes; on PostgreSQL the migration needs `transaction: false`. The others
   * are MySQL's.
   */
  algorithm?: 'concurrently' | 'default' | 'copy' | 'inplace' | 'instant'
  comment?: string
  /** How many characters or bytes are indexed, for every column or by column name. MySQL only. */
  length?: number | Readonly<Record<string, number>>
}

export interface RemoveIndexOptions extends Omit<IndexOptions, 'ifNotExists'>, IfExists {
  column?: Names
}

/** What happens to a row when the row it points at is deleted or changes its key. */
export type ForeignKeyAction = 'cascade' | 'nullify' | 'restrict' | 'setDefault'

/** Lets a constraint be checked at the end of the statement, or of the transaction. */
export type Deferrable = 'immediate' | 'deferred' | false

/** The options of a foreign key. */
export interface ForeignKeyOptions {
  /** By default the singular of the other table, with `_id`. */
  column?: Names
  /** The column it points at, by default `id`. */
  primaryKey?: Names
  name?: string
  onDelete?: ForeignKeyAction
  onUpdate?: ForeignKeyAction
  deferrable?: Deferrable
  /** `false` leaves existing rows unchecked until `validateForeignKey`. */
  validate?: boolean
}

export interface ForeignKeyQuery extends ForeignKeyOptions {
  toTable?: string
}

/** The options of a check constraint. */
export interface CheckConstraintOptions {
  name?: string
  /** `false` leaves existing rows unchecked until `validateCheckConstraint`. */
  validate?: boolean
}

/** The options of a unique constraint. */
export interface UniqueConstraintOptions {
  name?: string
  /** PostgreSQL only. */
  deferrable?: Deferrable
  /** Count nulls as equal. PostgreSQL 15 and later. */
  nullsNotDistinct?: boolean
}

/** The options of an exclusion constraint. */
export interface ExclusionConstraintOptions {
  name?: string
  /** The index method, such as `'gist'`. */
  using?: string
  /** The SQL condition of the rows that it applies to. */
  where?: string
  deferrable?: Deferrable
}

/** Where a new value of an enum goes. By default it comes last. */
export interface EnumValueOptions extends IfNotExists {
  before?: string
  after?: string
}

/** The options of a view. */
export interface ViewOptions {
  /** The view stores its rows, until `REFRESH MATERIALIZED VIEW`. PostgreSQL only. */
  materialized?: boolean
  /** `false` leaves a materialized view unfilled, and unreadable until it is refreshed. */
  withData?: boolean
}

/** The options of `replaceView`. */
export interface ReplaceViewOptions extends ViewOptions {
  /** The former query, which makes the change reversible. */
  from?: ViewQuery
}

export interface SchemaOptions {
  /** Drop the schema with all that it holds: in `createSchema`, before it is made anew. */
  force?: boolean | 'cascade'
}

/** The options of a reference: a `<name>_id` column, with its index and foreign key. */
export interface ReferenceOptions extends ColumnAttributes {
  /** The type of the id column, by default that of a default primary key. */
  type?: ColumnType
  /** `true` unless given. */
  index?: boolean | IndexOptions
  foreignKey?: boolean | ForeignKeyQuery
  /** Adds a `<name>_type` column; an object holds that column's options. */
  polymorphic?: boolean | ColumnAttributes
  primaryKey?: boolean
}

export interface TableStorage {
  temporary?: boolean
  /** SQL that follows the column list, such as `'WITHOUT ROWID'`. */
  options?: string
  /** The character set of the table's text. MySQL only. */
  charset?: string
  /** The collation of the table's text. MySQL only. */
  collation?: string
  comment?: string | null
  /** Drop the table first if it exists. `'cascade'` also drops what depends on it. */
  force?: boolean | 'cascade'
}

/** The options of a new table. `limit`, `precision` and `default` belong to its primary key. */
export interface TableOptions
  extends TableStorage,
    IfNotExists,
    Pick<ColumnAttributes, 'limit' | 'precision' | 'default'> {
  /** `false` for no primary key, or the key's type, or its type and options. */
  id?: boolean | ColumnType | (ColumnAttributes & { type?: ColumnType })
  /** The key's name, or the columns of a composite key, which the block defines. */
  primaryKey?: Names
  /** A query whose result becomes the table. */
  as?: SqlText
}

export interface DropTableOptions extends Omit<TableOptions, 'ifNotExists'>, IfExists {}

/** The options of a join table. */
export interface JoinTableOptions extends TableStorage, IfNotExists, IfExists {
  /** By default the two tables' names in alphabetical order. */
  tableName?: string
  /** The names of the two columns, as a self-join needs. */
  columns?: readonly [string, string]
  /** The unique column that each of the two points at, or `null` for its table's primary key. */
  toColumns?: readonly [string | null, string | null]
  /** Adds a unique index on the pair, an index for the reverse direction, and both foreign keys, in cascade. */
  constrained?: boolean
  /** Adds an integer `position` column, for an association that keeps its members in order. */
  position?: boolean
  /** Options for both columns. */
  columnOptions?: Omit<ReferenceOptions, 'polymorphic'>
  /** The columns of a composite primary key. */
  primaryKey?: readonly string[]
}

/** The options of `created_at` and `updated_at`. */
export interface TimestampOptions extends ColumnAttributes {
  index?: boolean | IndexOptions
}
