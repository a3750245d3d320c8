export { CommandRecorder } from './api/command-recorder.ts'
export { defineMigration, type Migration } from './api/migration.ts'
export { Schema } from './api/schema.ts'
export type { Command, CommandName } from './commands/command.ts'
export type { ColumnDefinition, ForeignKeyDefinition, IndexDefinition } from './definition/parts.ts'
export type { TableChanges } from './definition/table-changes.ts'
export { TableDefinition } from './definition/table-definition.ts'
export type { MigrationResult } from './migrator/apply.ts'
export { Migrator, type MigratorOptions } from './migrator/migrator.ts'
export type { MigrationStatus } from './migrator/status.ts'
export type * from './vocabulary/descriptions.ts'
export type {
  ChangeColumnOptions,
  CheckConstraintOptions,
  ColumnOptions,
  ColumnType,
  ExclusionConstraintOptions,
  ForeignKeyOptions,
  IndexOptions,
  JoinTableOptions,
  ReferenceOptions,
  TableOptions,
  UniqueConstraintOptions,
} from './vocabulary/options.ts'
