import type { NamesThen } from '../definition/column-methods.ts'
import type { TableChanges } from '../definition/table-changes.ts'
import type { TableDefinition } from '../definition/table-definition.ts'
import type {
  Change,
  ChangeColumnOptions,
  CheckConstraintOptions,
  ColumnDefault,
  ColumnOptions,
  ColumnType,
  DropTableOptions,
  EnumValueOptions,
  ExclusionConstraintOptions,
  ForeignKeyOptions,
  ForeignKeyQuery,
  IfExists,
  IfNotExists,
  IndexOptions,
  JoinTableOptions,
  Names,
  ReferenceOptions,
  RemoveIndexOptions,
  ReplaceViewOptions,
  SchemaOptions,
  SqlText,
  TableOptions,
  TimestampOptions,
  UniqueConstraintOptions,
  ViewOptions,
  ViewQuery,
} from '../vocabulary/options.ts'
import type { CommandName } from './command.ts'

type TableBlock = (t: TableDefinition) => void

/** The commands that `Schema` runs and `CommandRecorder` records. */
export abstract class CommandMethods<Result> {
  /** @internal */
  protected abstract dispatch(name: CommandName, args: unknown[]): Result

  /** Creates a table, with an `id` key unless the options say otherwise. */
  createTable(table: string, block?: TableBlock): Result
  createTable(table: string, options?: TableOptions, block?: TableBlock): Result
  createTable(...args: unknown[]): Result {
    return this.dispatch('createTable', args)
  }

  /** Drops tables. One table, given the options and block that would create it, is reversible. */
  dropTable(table: string, block?: TableBlock): Result
  dropTable(table: string, options?: DropTableOptions, block?: TableBlock): Result
  dropTable(...tables: NamesThen<Pick<DropTableOptions, 'ifExists' | 'force'>>): Result
  dropTable(...args: unknown[]): Result {
    return this.dispatch('dropTable', args)
  }

  /** Renames a table, and the indexes and sequence that are named after it. */
  renameTable(table: string, newName: string): Result
  renameTable(...args: unknown[]): Result {
    return this.dispatch('renameTable', args)
  }

  /** Makes several changes to one table. With `bulk`, PostgreSQL and MySQL make them in one ALTER TABLE where they can. */
  changeTable(table: string, block: (t: TableChanges) => void): Result
  changeTable(table: string, options: { bulk?: boolean }, block: (t: TableChanges) => void): Result
  changeTable(...args: unknown[]): Result {
    return this.dispatch('changeTable', args)
  }

  /** Creates the table of a many-to-many association: two NOT NULL columns and no key. */
  createJoinTable(one: string, other: string, block?: TableBlock): Result
  createJoinTable(one: string, other: string, options?: JoinTableOptions, block?: TableBlock): Result
  createJoinTable(...args: unknown[]): Result {
    return this.dispatch('createJoinTable', args)
  }

  /** Drops the table that `createJoinTable` makes from the same arguments. */
  dropJoinTable(one: string, other: string, block?: TableBlock): Result
  dropJoinTable(one: string, other: string, options?: JoinTableOptions, block?: TableBlock): Result
  dropJoinTable(...args: unknown[]): Result {
    return this.dispatch('dropJoinTable', args)
  }

  /** Adds a column after the table's others, or on MySQL where `first` or `after` says. */
  addColumn(table: string, column: string, type: ColumnType, options?: ColumnOptions & IfNotExists): Result
  addColumn(...args: unknown[]): Result {
    return this.dispatch('addColumn', args)
  }

  /** Removes a column and its values. It is reversible when given the type. */
  removeColumn(table: string, column: string, type?: ColumnType, options?: ColumnOptions & IfExists): Result
  removeColumn(table: string, column: string, options: IfExists): Result
  removeColumn(...args: unknown[]): Result {
    return this.dispatch('removeColumn', args)
  }

  /** Removes several columns. It is reversible when given `{ type }`. */
  removeColumns(table: string, ...columns: NamesThen<ColumnOptions & IfExists>): Result {
    return this.dispatch('removeColumns', [table, ...columns])
  }

  /** Renames a column, and the indexes that are named after it. */
  renameColumn(table: string, column: string, newName: string): Result
  renameColumn(...args: unknown[]): Result {
    return this.dispatch('renameColumn', args)
  }

  /** Changes a column's type, and the options that are mentioned. It is reversible when given `{ from }`. */
  changeColumn(table: string, column: string, type: ColumnType, options?: ChangeColumnOptions): Result
  changeColumn(...args: unknown[]): Result {
    return this.dispatch('changeColumn', args)
  }

  /** Sets a default, or removes it with `null`. It is reversible when given `{ from, to }`. */
  changeColumnDefault(table: string, column: string, value: Change<ColumnDefault> | ColumnDefault): Result
  changeColumnDefault(...args: unknown[]): Result {
    return this.dispatch('changeColumnDefault', args)
  }

  /** Allows or forbids null. `fill` first replaces the nulls that are there. */
  changeColumnNull(table: string, column: string, allowNull: boolean, fill?: ColumnDefault): Result
  changeColumnNull(...args: unknown[]): Result {
    return this.dispatch('changeColumnNull', args)
  }

  /** Sets a column's comment. It is reversible when given `{ from, to }`. */
  changeColumnComment(table: string, column: string, comment: Change<string | null> | string | null): Result
  changeColumnComment(...args: unknown[]): Result {
    return this.dispatch('changeColumnComment', args)
  }

  /** Sets a table's comment. It is reversible when given `{ from, to }`. */
  changeTableComment(table: string, comment: Change<string | null> | string | null): Result
  changeTableComment(...args: unknown[]): Result {
    return this.dispatch('changeTableComment', args)
  }

  /** Adds `created_at` and `updated_at`, NOT NULL unless told otherwise. */
  addTimestamps(table: string, options?: TimestampOptions & IfNotExists): Result
  addTimestamps(...args: unknown[]): Result {
    return this.dispatch('addTimestamps', args)
  }

  /** Removes `created_at` and `updated_at`. */
  removeTimestamps(table: string, options?: TimestampOptions & IfExists): Result
  removeTimestamps(...args: unknown[]): Result {
    return this.dispatch('removeTimestamps', args)
  }

  /** Adds an index on columns, or on an SQL expression such as `'lower(email)'`. */
  addIndex(table: string, columns: Names, options?: IndexOptions): Result
  addIndex(...args: unknown[]): Result {
    return this.dispatch('addIndex', args)
  }

  /** Removes an index by its columns or `{ name }`. It is reversible when given the columns. */
  removeIndex(table: string, columns: Names, options?: RemoveIndexOptions): Result
  removeIndex(table: string, options: RemoveIndexOptions): Result
  removeIndex(...args: unknown[]): Result {
    return this.dispatch('removeIndex', args)
  }

  /** Renames an index. */
  renameIndex(table: string, name: string, newName: string): Result
  renameIndex(...args: unknown[]): Result {
    return this.dispatch('renameIndex', args)
  }

  /** Lets queries use an index again, after `disableIndex`. */
  enableIndex(table: string, name: string): Result
  enableIndex(...args: unknown[]): Result {
    return this.dispatch('enableIndex', args)
  }

  /** Hides an index from queries on MySQL, which still keeps it up to date. It does nothing on the other databases. */
  disableIndex(table: string, name: string): Result
  disableIndex(...args: unknown[]): Result {
    return this.dispatch('disableIndex', args)
  }

  /** Adds an indexed `<name>_id` column, and on request its foreign key. */
  addReference(table: string, name: string, options?: ReferenceOptions & IfNotExists): Result
  addReference(...args: unknown[]): Result {
    return this.dispatch('addReference', args)
  }

  /** Removes what `addReference` makes from the same arguments. */
  removeReference(table: string, name: string, options?: ReferenceOptions & IfExists): Result
  removeReference(...args: unknown[]): Result {
    return this.dispatch('removeReference', args)
  }

  /** Another name for `addReference`. */
  addBelongsTo(table: string, name: string, options?: ReferenceOptions & IfNotExists): Result
  addBelongsTo(...args: unknown[]): Result {
    return this.dispatch('addBelongsTo', args)
  }

  /** Another name for `removeReference`. */
  removeBelongsTo(table: string, name: string, options?: ReferenceOptions & IfExists): Result
  removeBelongsTo(...args: unknown[]): Result {
    return this.dispatch('removeBelongsTo', args)
  }

  /** Adds a foreign key to a column that exists, and checks the rows that are there. */
  addForeignKey(table: string, toTable: string, options?: ForeignKeyOptions & IfNotExists): Result
  addForeignKey(...args: unknown[]): Result {
    return this.dispatch('addForeignKey', args)
  }

  /** Removes a foreign key. It is reversible when given the table it points at. */
  removeForeignKey(table: string, toTable: string, options?: ForeignKeyOptions & IfExists): Result
  removeForeignKey(table: string, options: ForeignKeyQuery & IfExists): Result
  removeForeignKey(...args: unknown[]): Result {
    return this.dispatch('removeForeignKey', args)
  }

  /** Checks existing rows against a foreign key added with `validate: false`. */
  validateForeignKey(table: string, toTable: string, options?: ForeignKeyOptions): Result
  validateForeignKey(table: string, options: ForeignKeyQuery): Result
  validateForeignKey(...args: unknown[]): Result {
    return this.dispatch('validateForeignKey', args)
  }

  /** Adds an SQL condition that every row must meet. */
  addCheckConstraint(table: string, expression: string, options?: CheckConstraintOptions & IfNotExists): Result
  addCheckConstraint(...args: unknown[]): Result {
    return this.dispatch('addCheckConstraint', args)
  }

  /** Removes a check by its expression or `{ name }`. It is reversible when given the expression. */
  removeCheckConstraint(table: string, expression: string, options?: CheckConstraintOptions & IfExists): Result
  removeCheckConstraint(table: string, options: CheckConstraintOptions & IfExists): Result
  removeCheckConstraint(...args: unknown[]): Result {
    return this.dispatch('removeCheckConstraint', args)
  }

  /** Checks existing rows against a check added with `validate: false`. */
  validateCheckConstraint(table: string, options: { name: string } | { expression: string }): Result
  validateCheckConstraint(...args: unknown[]): Result {
    return this.dispatch('validateCheckConstraint', args)
  }

  /** Adds a unique constraint, or with `usingIndex` makes one of a unique index, which is not reversible. */
  addUniqueConstraint(table: string, columns: Names, options?: UniqueConstraintOptions & IfNotExists): Result
  addUniqueConstraint(table: string, options: UniqueConstraintOptions & IfNotExists & { usingIndex: string }): Result
  addUniqueConstraint(...args: unknown[]): Result {
    return this.dispatch('addUniqueConstraint', args)
  }

  /** Removes a unique constraint by its columns or `{ name }`. It is reversible when given the columns. */
  removeUniqueConstraint(table: string, columns: Names, options?: UniqueConstraintOptions & IfExists): Result
  removeUniqueConstraint(table: string, options: UniqueConstraintOptions & IfExists): Result
  removeUniqueConstraint(...args: unknown[]): Result {
    return this.dispatch('removeUniqueConstraint', args)
  }

  /** Forbids two rows that meet all the comparisons, as in `'room_id WITH =, during WITH &&'`. PostgreSQL only. */
  addExclusionConstraint(table: string, expression: string, options?: ExclusionConstraintOptions & IfNotExists): Result
  addExclusionConstraint(...args: unknown[]): Result {
    return this.dispatch('addExclusionConstraint', args)
  }

  /** Removes an exclusion constraint by its expression or `{ name }`. It is reversible when given the expression. */
  removeExclusionConstraint(table: string, expression: string, options?: ExclusionConstraintOptions & IfExists): Result
  removeExclusionConstraint(table: string, options: ExclusionConstraintOptions & IfExists): Result
  removeExclusionConstraint(...args: unknown[]): Result {
    return this.dispatch('removeExclusionConstraint', args)
  }

  /** Checks existing rows against the foreign key or check of that name. */
  validateConstraint(table: string, name: string): Result
  validateConstraint(...args: unknown[]): Result {
    return this.dispatch('validateConstraint', args)
  }

  /** Creates an enum, for `t.enum(column, { enumType })`. On SQLite such a column is text with a check. */
  createEnum(name: string, values: readonly string[], options?: IfNotExists): Result
  createEnum(...args: unknown[]): Result {
    return this.dispatch('createEnum', args)
  }

  /** Drops an enum that no column uses. It is reversible when given the values. */
  dropEnum(name: string, values?: readonly string[], options?: IfExists): Result
  dropEnum(name: string, options: IfExists): Result
  dropEnum(...args: unknown[]): Result {
    return this.dispatch('dropEnum', args)
  }

  /** Renames an enum. */
  renameEnum(name: string, newName: string | { to: string }): Result
  renameEnum(...args: unknown[]): Result {
    return this.dispatch('renameEnum', args)
  }

  /** Adds a value to an enum. It is not reversible. */
  addEnumValue(name: string, value: string, options?: EnumValueOptions): Result
  addEnumValue(...args: unknown[]): Result {
    return this.dispatch('addEnumValue', args)
  }

  /** Renames a value of an enum, in the rows that hold it too. */
  renameEnumValue(name: string, value: Change<string>): Result
  renameEnumValue(...args: unknown[]): Result {
    return this.dispatch('renameEnumValue', args)
  }

  /** Creates a PostgreSQL schema. It does nothing on SQLite. */
  createSchema(name: string, options?: SchemaOptions & IfNotExists): Result
  createSchema(...args: unknown[]): Result {
    return this.dispatch('createSchema', args)
  }

  /** Drops a PostgreSQL schema and what it holds; stored values only with `force`. It does nothing on SQLite. */
  dropSchema(name: string, options?: SchemaOptions & IfExists): Result
  dropSchema(...args: unknown[]): Result {
    return this.dispatch('dropSchema', args)
  }

  /** Creates a virtual table of SQLite: `createVirtualTable('search', 'fts5', ['title', 'body'])`. */
  createVirtualTable(table: string, module: string, args: readonly string[], options?: IfNotExists): Result
  createVirtualTable(...args: unknown[]): Result {
    return this.dispatch('createVirtualTable', args)
  }

  /** Drops a virtual table. It is reversible when given the module and its arguments. */
  dropVirtualTable(table: string, module?: string, args?: readonly string[], options?: IfExists): Result
  dropVirtualTable(table: string, options: IfExists): Result
  dropVirtualTable(...args: unknown[]): Result {
    return this.dispatch('dropVirtualTable', args)
  }

  /** Creates a view: `createView('adults', 'select * from people where age >= 18')`. */
  createView(name: string, query: ViewQuery, options?: ViewOptions & IfNotExists): Result
  createView(...args: unknown[]): Result {
    return this.dispatch('createView', args)
  }

  /** Drops a view that no other reads. It is reversible when given the query. */
  dropView(name: string, query?: ViewQuery, options?: ViewOptions & IfExists): Result
  dropView(name: string, options: ViewOptions & IfExists): Result
  dropView(...args: unknown[]): Result {
    return this.dispatch('dropView', args)
  }

  /** Gives a view another query, and keeps its grants, comments, triggers and indexes. It is reversible with `from`. */
  replaceView(name: string, query: ViewQuery, options?: ReplaceViewOptions): Result
  replaceView(...args: unknown[]): Result {
    return this.dispatch('replaceView', args)
  }

  /** Installs a PostgreSQL extension, as `'name'` or `'schema.name'`. It does nothing on SQLite. */
  enableExtension(name: string): Result
  enableExtension(...args: unknown[]): Result {
    return this.dispatch('enableExtension', args)
  }

  /** Removes a PostgreSQL extension; with `force: 'cascade'`, also what uses it. It does nothing on SQLite. */
  disableExtension(name: string, options?: { force?: 'cascade' }): Result
  disableExtension(...args: unknown[]): Result {
    return this.dispatch('disableExtension', args)
  }

  /** Runs SQL. It is reversible when given `{ down }`, the SQL that undoes it. */
  execute(sql: SqlText, options?: { down?: SqlText }): Result
  execute(...args: unknown[]): Result {
    return this.dispatch('execute', args)
  }
}
