import type { ColumnAttributes, ColumnType, Deferrable, ForeignKeyAction, IndexOptions } from './options.ts'

/** A column, as `schema.columns` describes it. */
export interface ColumnDescription {
  readonly name: string
  /** The type as a migration names it, such as `'string'`; the database's own name where Joinery has none. */
  readonly type: ColumnType
  /** The type in the database's own words, such as `character varying(20)`. */
  readonly sqlType: string
  readonly null: boolean
  /** The default as SQL text, such as `'guest'` with its quotes. */
  readonly default: string | null
  readonly limit: number | undefined
  readonly precision: number | undefined
  readonly scale: number | undefined
  readonly array: boolean
  readonly primaryKey: boolean
  /** The database numbers new rows in this column. */
  readonly autoIncrement: boolean
  readonly collation: string | undefined
  readonly comment: string | undefined
  /** The expression of a generated column. */
  readonly as: string | undefined
  readonly stored: boolean
  /** The enum that it holds a value of, or in an array several. */
  readonly enum?: EnumDescription | undefined
  /** MySQL only. */
  readonly unsigned?: boolean
  /** The size of text or a blob, unless it is the plain one. MySQL only. */
  readonly size?: ColumnAttributes['size']
  /** The character set, unless it is the table's. MySQL only. */
  readonly charset?: string | undefined
}

/** An enum, as `schema.enums` describes it. */
export interface EnumDescription {
  readonly name: string
  readonly values: readonly string[]
}

/** An index, as `schema.indexes` describes it. The primary key's is left out. */
export interface IndexDescription {
  readonly name: string
  /** Column names and SQL expressions, in order. */
  readonly columns: readonly string[]
  readonly unique: boolean
  readonly where: string | undefined
  /** For the columns that do not simply ascend. */
  readonly order: Readonly<Record<string, string>>
  /** The method, unless it is the default B-tree. */
  readonly using: string | undefined
  readonly opclass: Readonly<Record<string, string>>
  readonly include: readonly string[]
  readonly nullsNotDistinct: boolean
  /** The storage parameters, if it has any. PostgreSQL only. */
  readonly with?: IndexOptions['with']
  readonly comment: string | undefined
  /** False for what a failed concurrent build left behind. */
  readonly valid: boolean
  /** The index belongs to a UNIQUE or EXCLUDE constraint, and goes only with it. */
  readonly constraint: boolean
  /** For the columns of which only the start is indexed. MySQL only. */
  readonly length?: Readonly<Record<string, number>>
  /** MySQL only. */
  readonly type?: IndexOptions['type']
  /** False after `disableIndex`. MySQL only. */
  readonly enabled?: boolean
}

/** A foreign key, as `schema.foreignKeys` describes it. */
export interface ForeignKeyDescription {
  /** SQLite allows a key without a name. */
  readonly name: string | undefined
  readonly columns: readonly string[]
  readonly toTable: string
  readonly toColumns: readonly string[]
  readonly onDelete: ForeignKeyAction | undefined
  readonly onUpdate: ForeignKeyAction | undefined
  readonly deferrable: Deferrable
  /** Always true on SQLite and MySQL, which do not keep track. */
  readonly validated: boolean
}

/** A check constraint, as `schema.checkConstraints` describes it. */
export interface CheckConstraintDescription {
  /** SQLite allows a check without a name. */
  readonly name: string | undefined
  readonly expression: string
  /** Always true on SQLite, which does not keep track. */
  readonly validated: boolean
}

/** A unique constraint, as `schema.uniqueConstraints` describes it. Only on MySQL is a unique index one. */
export interface UniqueConstraintDescription {
  /** SQLite allows a constraint without a name. */
  readonly name: string | undefined
  readonly columns: readonly string[]
  readonly deferrable: Deferrable
  readonly nullsNotDistinct: boolean
}

/** An exclusion constraint, as `schema.exclusionConstraints` describes it. */
export interface ExclusionConstraintDescription {
  readonly name: string
  readonly expression: string
  /** The method, unless it is the default B-tree. */
  readonly using: string | undefined
  readonly where: string | undefined
  readonly deferrable: Deferrable
}
