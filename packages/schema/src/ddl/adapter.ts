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
import type {
  ColumnConversion,
  ColumnDefault,
  ColumnType,
  ForeignKeyAction,
  IndexOptions,
  SqlText,
} from '../vocabulary/options.ts'
import type { Journal } from './journal.ts'
import type { ViewText } from './view-query.ts'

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

/** The type and options that `changeColumn` gives a column. */
export interface NewType {
  readonly type: ColumnType
  readonly options: ColumnConversion
  readonly enum?: EnumDescription | undefined
}

export interface NewTable {
  readonly name: string
  readonly columns: readonly ColumnDefinition[]
  /** Empty unless the primary key is composite. A single key column has `primaryKey` in its own options. */
  readonly compositeKey: readonly string[]
  readonly foreignKeys: readonly NewForeignKey[]
  readonly checks: readonly NewCheck[]
  readonly uniques: readonly NewUnique[]
  readonly indexes: readonly NewIndex[]
  readonly temporary: boolean
  readonly options: string | undefined
  readonly charset: string | undefined
  readonly collation: string | undefined
  readonly comment: string | undefined
  readonly as: SqlText | undefined
}

export interface NewView {
  readonly name: string
  /** One statement, with its values written into it, and no semicolon. */
  readonly query: string
  readonly materialized: boolean
  readonly withData: boolean
}

export interface ExistingView {
  readonly name: string
  readonly materialized: boolean
}

/** Manages views. `replace` and `drop` are given the name of one that exists, and never harm a view that reads it. */
export interface Views {
  /** Reads a command's query, and refuses one that is not a single statement. */
  readQuery(view: string, query: SqlText): ViewText
  find(name: string): Promise<ExistingView | undefined>
  /** The names, for a message about one that is missing. */
  names(): Promise<string[]>
  create(view: NewView): Promise<void>
  /** Without `keepsCheckOption`, the query alone says whether the view has WITH CHECK OPTION. */
  replace(view: NewView, options: { keepsCheckOption: boolean }): Promise<void>
  drop(view: ExistingView): Promise<void>
}

/** Reads the schema as it is now, never from a cache. Apart from `table`, each method needs a table that exists. */
export interface Inspector {
  tables(): Promise<string[]>
  table(name: string): Promise<TableInfo | undefined>
  /** Much quicker than `table`. It gives no names for a table that does not exist. */
  columnNames(table: string): Promise<string[]>
  tableExists(name: string): Promise<boolean>
  tableComment(table: string): Promise<string | undefined>
  columns(table: TableInfo): Promise<ColumnDescription[]>
  indexes(table: string): Promise<IndexDescription[]>
  foreignKeys(table: string): Promise<ForeignKeyDescription[]>
  checkConstraints(table: string): Promise<CheckConstraintDescription[]>
  uniqueConstraints(table: string): Promise<UniqueConstraintDescription[]>
  exclusionConstraints(table: string): Promise<ExclusionConstraintDescription[]>
}

/**
 * Manages enums. Apart from `create`, each change is given an enum from `find`, and values already checked against it.
 */
export interface Enums {
  list(): Promise<EnumDescription[]>
  find(name: string): Promise<EnumDescription | undefined>
  /** Refuses a column's type that `find` did not find, if the database would take it for an enum outside the tenant. */
  refuseShared?(type: string): Promise<void>
  create(type: EnumDescription): Promise<void>
  drop(type: EnumDescription): Promise<void>
  rename(type: EnumDescription, to: string): Promise<void>
  /** `at` is the new value's index among the enum's values. */
  addValue(type: EnumDescription, value: string, at: number): Promise<void>
  renameValue(type: EnumDescription, from: string, to: string): Promise<void>
}

/** The lock that lets one migrator run at a time. It is released when the process that holds it dies. */
export interface MigrationLock {
  /** Describes the lock, for messages. */
  readonly description: string
  /** Takes the lock if it is free. Otherwise returns false, and leaves no transaction open. */
  tryAcquire(): Promise<boolean>
  /** Throws if the lock has been lost. */
  confirm(): Promise<void>
  /** Frees the lock's resources, whether or not it was acquired. */
  close(): Promise<void>
}

/** Describes, for messages, a lock that a command waits for and who holds it. */
export interface LockWait {
  readonly lock: string
  readonly holder: string
}

/** A snapshot of a connection's settings, to restore after a migration. */
export interface SavedSettings {
  /** Also saves the custom settings that `sql` names, which the server does not list. Call this before `sql` runs. */
  include(sql: string): Promise<void>
  restore(): Promise<void>
}

/** Decides which transaction a schema change runs in, and how it waits for locks. */
export interface DdlExecutor {
  /**
   * Opens a transaction in which any command can run. While `repeatable()` holds, it may roll back and call `fn` again.
   */
  transaction<T>(fn: () => Promise<T>, repeatable?: () => boolean): Promise<T>
  /** Runs the steps of one command so that they succeed or fail together, where the database allows it. */
  atomically(steps: readonly Step[], run: (steps: readonly Step[]) => Promise<void>): Promise<void>
  /** Runs a user's SQL, which may be of a kind that cannot run in a transaction. */
  execute(sql: SqlText): Promise<void>
  saveSettings(): Promise<SavedSettings>
  /** Only a database that cannot roll back a change of its schema has one. */
  readonly journal?: Journal
}

/** The PostgreSQL schema or MySQL database that `db.withSchema` names. */
export interface TenantSchema {
  readonly name: string
  exists(): Promise<boolean>
  /** Does nothing if it exists, or if another process creates it meanwhile. */
  create(): Promise<void>
  /** Where a bare name can lead outside the tenant: rewrites a user's SQL so that it changes nothing there. */
  readonly confine?: (sql: string) => Promise<string>
  /**
   * Gives a function that rewrites a statement of the project's schema dump to run in the tenant's schema. That function
   * returns undefined for a statement about an object in another schema, which the tenant must skip.
   */
  dumpAdopter?(): Promise<(statement: string) => string | undefined>
}

export interface ReadOptions {
  /** Gives names that mean the same under any search path. */
  readonly portable?: boolean | undefined
  readonly migrationsTable?: string | undefined
}

/** All that differs between databases. The caller has already filled in defaults and looked up names. */
export interface Adapter {
  readonly inspector: Inspector
  readonly enums: Enums
  readonly views: Views
  /** Whether a migration's `searchPath` applies. Other databases ignore it. */
  readonly hasSearchPath?: boolean
  readonly executor: DdlExecutor
  /** Only a database from `withSchema` has one. */
  readonly tenant?: TenantSchema | undefined
  /** A name as a quoted identifier. */
  quote(name: string): string
  castToText(sql: string): string
  /** Whether two names of tables, columns or indexes mean the same thing. */
  sameName(one: string, other: string): boolean
  /** Whether two actions of a foreign key mean the same thing. Undefined is the database's default. */
  sameAction(one: ForeignKeyAction | undefined, other: ForeignKeyAction | undefined): boolean
  /** Qualifies the name of a table or enum with the schema of `other`, unless the name already has a schema. */
  inSchemaOf(other: string, name: string): string
  /** Refuses a name that the database would truncate. */
  checkName(kind: 'table' | 'column' | 'index' | 'constraint' | 'enum' | 'schema' | 'view', name: string): void
  /**
   * Refuses the steps that the database cannot do, as far as that shows without reading the schema. A database that can
   * roll back a change of its schema may instead refuse each step when it comes to it.
   */
  checkSteps(steps: readonly Step[]): Promise<void>
  createLock(): Promise<MigrationLock>
  /** The whole schema, as it is now. */
  readStructure(ignore?: readonly string[], options?: ReadOptions): Promise<Structure>
  /**
   * Returns a function for reading the schema repeatedly, only to compare. Each call reads little more than what
   * changed.
   */
  watchStructure(): () => Promise<Structure>

  createTable(table: NewTable): Promise<void>
  createVirtualTable(step: StepOf<'createVirtualTable'>): Promise<void>
  dropTables(tables: readonly string[], options: { cascade: boolean }): Promise<void>
  /** Returns the table's new name, with its schema if the old name had one. */
  renameTable(table: TableInfo, to: string): Promise<string>
  comment(table: string, column: string | undefined, comment: string | null): Promise<void>

  /** Combines the changes that `fn` makes to one table into one ALTER TABLE, where the database can. */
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
  enableIndex(table: string, name: string, options: { enabled: boolean }): Promise<void>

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
