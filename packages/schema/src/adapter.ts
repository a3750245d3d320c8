import type { TableInfo } from '@joinery/database'
import type { Step } from './commands/steps.ts'
import type { ColumnDefinition } from './definition/parts.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ForeignKeyDescription,
  IndexDescription,
} from './descriptions.ts'
import type { IndexKey } from './names.ts'
import type { ColumnConversion, ColumnDefault, ColumnType, IndexOptions, SqlText } from './options.ts'
import type { Structure } from './structure/structure.ts'

export interface NewIndex extends Omit<IndexOptions, 'order' | 'opclass'> {
  readonly name: string
  readonly keys: readonly (IndexKey & { order?: string; opclass?: string })[]
}

export interface NewForeignKey extends ForeignKeyDescription {
  readonly name: string
}

export interface NewCheck extends CheckConstraintDescription {
  readonly name: string
}

export interface NewTable {
  readonly name: string
  readonly columns: readonly ColumnDefinition[]
  /** Empty unless the key is composite: a single key column says so in its own options. */
  readonly compositeKey: readonly string[]
  readonly foreignKeys: readonly NewForeignKey[]
  readonly checks: readonly NewCheck[]
  readonly temporary: boolean
  readonly options: string | undefined
  readonly as: SqlText | undefined
}

/** Reads the schema as it is now, never from a cache. Apart from `table`, each method needs a table that exists. */
export interface Inspector {
  tables(): Promise<string[]>
  table(name: string): Promise<TableInfo | undefined>
  tableExists(name: string): Promise<boolean>
  tableComment(table: string): Promise<string | undefined>
  columns(table: TableInfo): Promise<ColumnDescription[]>
  indexes(table: string): Promise<IndexDescription[]>
  foreignKeys(table: string): Promise<ForeignKeyDescription[]>
  checkConstraints(table: string): Promise<CheckConstraintDescription[]>
}

/** The right to migrate, which one migrator has at a time. It ends with the process that holds it. */
export interface MigrationLock {
  /** What is waited for, in words. */
  readonly description: string
  /** Takes the lock if it is free, and otherwise leaves nothing open. */
  tryAcquire(): Promise<boolean>
  /** Throws if the lock has been lost. */
  confirm(): Promise<void>
  /** Frees all that the lock uses, whether or not it was acquired. */
  close(): Promise<void>
}

/** All that differs between databases. Defaults are filled in and names are looked up before a call gets here. */
export interface Adapter {
  readonly inspector: Inspector
  /** Whether two names of tables, columns or indexes mean the same thing. */
  sameName(one: string, other: string): boolean
  /** Refuses a name that the database would cut short. */
  checkName(kind: 'table' | 'column' | 'index' | 'constraint', name: string): void
  /** A transaction in which any command can run. */
  transaction<T>(fn: () => Promise<T>): Promise<T>
  /** Runs the steps of one command so that they succeed or fail together, where the database allows it. */
  atomically(steps: readonly Step[], fn: () => Promise<void>): Promise<void>
  createLock(): Promise<MigrationLock>
  /** The whole schema, as it is now. */
  readStructure(): Promise<Structure>

  createTable(table: NewTable): Promise<void>
  dropTables(tables: readonly string[], options: { cascade: boolean }): Promise<void>
  /** Gives the table's name afterwards. */
  renameTable(table: TableInfo, to: string): Promise<string>
  comment(table: string, column: string | undefined, comment: string | null): Promise<void>

  addColumn(table: string, column: ColumnDefinition): Promise<void>
  removeColumns(table: string, columns: readonly string[]): Promise<void>
  renameColumn(table: string, column: string, to: string): Promise<void>
  changeColumn(table: string, column: ColumnDescription, type: ColumnType, options: ColumnConversion): Promise<void>
  changeDefault(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void>
  fillNulls(table: string, column: ColumnDescription, value: ColumnDefault): Promise<void>
  changeNull(table: string, column: ColumnDescription, allowNull: boolean): Promise<void>

  addIndex(table: string, index: NewIndex): Promise<void>
  removeIndex(table: string, name: string, options: Pick<IndexOptions, 'algorithm'>): Promise<void>
  renameIndex(table: string, name: string, to: string): Promise<void>

  addForeignKey(table: string, key: NewForeignKey): Promise<void>
  removeForeignKey(table: string, key: ForeignKeyDescription): Promise<void>
  validateForeignKey(table: string, key: ForeignKeyDescription): Promise<void>
  addCheck(table: string, check: NewCheck): Promise<void>
  removeCheck(table: string, check: CheckConstraintDescription): Promise<void>
  validateCheck(table: string, check: CheckConstraintDescription): Promise<void>

  enableExtension(name: string): Promise<void>
  disableExtension(name: string, options: { cascade: boolean }): Promise<void>
}
