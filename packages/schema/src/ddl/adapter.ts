import type { TableInfo } from '@joinery/database'
import type { Step, StepOf } from '../commands/steps.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  EnumDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  IndexDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { Structure } from '../vocabulary/forward.ts'
import type { IndexKey } from '../vocabulary/names.ts'
import type { ColumnConversion, ColumnDefault, ColumnType, IndexOptions, SqlText } from '../vocabulary/options.ts'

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

export interface NewUnique extends UniqueConstraintDescription {
  readonly name: string
  /** The unique index that is to become the constraint. */
  readonly usingIndex?: string | undefined
}

/** What `changeColumn` makes of a column. */
export interface NewType {
  readonly type: ColumnType
  readonly options: ColumnConversion
  readonly enum?: EnumDescription | undefined
}

export interface NewTable {
  readonly name: string
  readonly columns: readonly ColumnDefinition[]
  /** Empty unless the key is composite: a single key column says so in its own options. */
  readonly compositeKey: readonly string[]
  readonly foreignKeys: readonly NewForeignKey[]
  readonly checks: readonly NewCheck[]
  readonly uniques: readonly NewUnique[]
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
  uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]>
  exclusionConstraints(table: string): Promise<ExclusionConstraintDescription[]>
}

/** Apart from `create`, each change gets an enum that `find` gave, and values that have been checked against it. */
export interface Enums {
  list(): Promise<EnumDescription[]>
  find(name: string): Promise<EnumDescription | undefined>
  create(type: EnumDescription): Promise<void>
  drop(type: EnumDescription): Promise<void>
  rename(type: EnumDescription, to: string): Promise<void>
  /** `at` is the new value's place among the others. */
  addValue(type: EnumDescription, value: string, at: number): Promise<void>
  renameValue(type: EnumDescription, from: string, to: string): Promise<void>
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

/** A lock that a command waits for, and who has it, in words. */
export interface LockWait {
  readonly lock: string
  readonly holder: string
}

/** The settings of a connection, as they were. */
export interface SavedSettings {
  /** Also saves what only this SQL, which is about to run, tells of. */
  include(sql: string): Promise<void>
  restore(): Promise<void>
}

/** How changes get to the database: in which transaction, and with what patience. */
export interface DdlExecutor {
  /** A transaction in which any command can run. While `repeatable`, it may be undone and `fn` called again. */
  transaction<T>(fn: () => Promise<T>, repeatable?: () => boolean): Promise<T>
  /** Has the steps of one command run so that they succeed or fail together, where the database allows it. */
  atomically(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void>
  /** Runs a user's SQL, which may be of a kind that refuses a transaction. */
  execute(sql: SqlText): Promise<void>
  saveSettings(): Promise<SavedSettings>
}

/** All that differs between databases. Defaults are filled in and names are looked up before a call gets here. */
export interface Adapter {
  readonly inspector: Inspector
  readonly enums: Enums
  readonly executor: DdlExecutor
  /** Whether two names of tables, columns or indexes mean the same thing. */
  sameName(one: string, other: string): boolean
  /** The name of a table or enum in the schema of another, unless it has a schema of its own. */
  inSchemaOf(other: string, name: string): string
  /** Refuses a name that the database would cut short. */
  checkName(kind: 'table' | 'column' | 'index' | 'constraint' | 'enum' | 'schema', name: string): void
  createLock(): Promise<MigrationLock>
  /** The whole schema, as it is now. */
  readStructure(): Promise<Structure>
  /** For reading it again and again, only to compare: each call of the result costs little more than what has changed. */
  watchStructure(): () => Promise<Structure>

  createTable(table: NewTable): Promise<void>
  createVirtualTable(step: StepOf<'createVirtualTable'>): Promise<void>
  dropTables(tables: readonly string[], options: { cascade: boolean }): Promise<void>
  /** Gives the table's name afterwards. */
  renameTable(table: TableInfo, to: string): Promise<string>
  comment(table: string, column: string | undefined, comment: string | null): Promise<void>

  /** Gathers what `fn` changes about one table, where the database can make those changes at once. */
  inOneStatement(fn: () => Promise<void>): Promise<void>
  addColumn(table: string, column: ColumnDefinition): Promise<void>
  removeColumns(table: string, columns: readonly string[]): Promise<void>
  renameColumn(table: string, column: string, to: string): Promise<void>
  changeColumn(table: string, column: ColumnDescription, to: NewType): Promise<void>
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
  addUnique(table: string, unique: NewUnique): Promise<void>
  removeUnique(table: string, unique: UniqueConstraintDescription): Promise<void>
  addExclusion(table: string, exclusion: ExclusionConstraintDescription): Promise<void>
  removeExclusion(table: string, exclusion: ExclusionConstraintDescription): Promise<void>

  createSchema(step: StepOf<'createSchema'>): Promise<void>
  dropSchema(step: StepOf<'dropSchema'>): Promise<void>
  enableExtension(name: string): Promise<void>
  disableExtension(name: string, options: { cascade: boolean }): Promise<void>
}
