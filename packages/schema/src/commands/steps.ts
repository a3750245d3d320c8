import type {
  CheckConstraintDefinition,
  ColumnDefinition,
  ForeignKeyDefinition,
  IndexDefinition,
} from '../definition/parts.ts'
import type { TableDefinition } from '../definition/table-definition.ts'
import type {
  ColumnConversion,
  ColumnDefault,
  ColumnType,
  ForeignKeyQuery,
  RemoveIndexOptions,
  SqlText,
  TableOptions,
} from '../options.ts'

export interface CheckQuery {
  readonly name?: string
  readonly expression?: string
}

type On<Kind extends string, Details> = Readonly<{ kind: Kind; table: string } & Details>

/** One change, with its arguments checked and named. A command is one step or several. */
export type Step =
  | On<'createTable', { definition: TableDefinition; options: TableOptions }>
  | On<'dropTable', { others: readonly string[]; ifExists: boolean; cascade: boolean }>
  | On<'renameTable', { to: string }>
  | On<'changeTableComment', { comment: string | null }>
  | On<'addColumn', { column: ColumnDefinition; ifNotExists: boolean }>
  | On<'removeColumns', { columns: readonly string[]; ifExists: boolean }>
  | On<'renameColumn', { column: string; to: string }>
  | On<'changeColumn', { column: string; type: ColumnType; options: ColumnConversion }>
  | On<'changeColumnDefault', { column: string; value: ColumnDefault }>
  | On<'changeColumnNull', { column: string; allowNull: boolean; fill: ColumnDefault | undefined }>
  | On<'changeColumnComment', { column: string; comment: string | null }>
  | On<'addIndex', { index: IndexDefinition }>
  | On<'removeIndex', { query: RemoveIndexOptions; preferDefaultName: boolean }>
  | On<'renameIndex', { name: string; to: string }>
  | On<'addForeignKey', { foreignKey: ForeignKeyDefinition; ifNotExists: boolean }>
  | On<'removeForeignKey', { query: ForeignKeyQuery; ifExists: boolean }>
  | On<'validateForeignKey', { query: ForeignKeyQuery }>
  | On<'addCheckConstraint', { check: CheckConstraintDefinition; ifNotExists: boolean }>
  | On<'removeCheckConstraint', { query: CheckQuery; ifExists: boolean }>
  | On<'validateCheckConstraint', { query: CheckQuery }>
  | Readonly<{ kind: 'enableExtension'; name: string }>
  | Readonly<{ kind: 'disableExtension'; name: string; cascade: boolean }>
  | Readonly<{ kind: 'execute'; sql: SqlText }>

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>
