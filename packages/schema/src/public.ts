export { CommandRecorder } from './command-recorder.ts'
export type { Command, CommandName } from './commands/command.ts'
export type { ColumnDefinition, ForeignKeyDefinition, IndexDefinition } from './definition/parts.ts'
export type { TableChanges } from './definition/table-changes.ts'
export { TableDefinition } from './definition/table-definition.ts'
export type * from './descriptions.ts'
export { defineMigration, type Migration } from './migration.ts'
export type { MigrationResult } from './migrator/apply.ts'
export { type MigrationStatus, Migrator, type MigratorOptions } from './migrator/migrator.ts'
export type {
  ChangeColumnOptions,
  CheckConstraintOptions,
  ColumnOptions,
  ColumnType,
  ForeignKeyOptions,
  IndexOptions,
  JoinTableOptions,
  ReferenceOptions,
  TableOptions,
} from './options.ts'
export { Schema } from './schema.ts'
