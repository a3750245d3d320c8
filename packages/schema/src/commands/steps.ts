import type {
  CheckConstraintDefinition,
  ColumnDefinition,
  ExclusionConstraintDefinition,
  ForeignKeyDefinition,
  IndexDefinition,
  UniqueConstraintDefinition,
} from '../definition/parts.ts'
import type { TableDefinition } from '../definition/table-definition.ts'
import type {
  ColumnConversion,
  ColumnDefault,
  ColumnType,
  EnumValueOptions,
  ForeignKeyQuery,
  RemoveIndexOptions,
  SqlText,
  TableOptions,
} from '../vocabulary/options.ts'

/** Which check or exclusion constraint is meant. */
export interface ExpressionQuery {
  readonly name?: string
  readonly expression?: string
}

type ViewDefinition = { query: SqlText; materialized: boolean; withData: boolean }

type TableStep<Kind extends string, Details> = Readonly<{ kind: Kind; table: string } & Details>
type NamedStep<Kind extends string, Details> = Readonly<{ kind: Kind; name: string } & Details>

/** One change, with its arguments checked and named. A command is one step or several. */
export type Step =
  | TableStep<'createTable', { definition: TableDefinition; options: TableOptions }>
  | TableStep<'dropTable', { others: readonly string[]; ifExists: boolean; cascade: boolean }>
  | TableStep<'renameTable', { to: string; undoing: boolean }>
  | TableStep<'changeTableComment', { comment: string | null }>
  | TableStep<'addColumn', { column: ColumnDefinition; ifNotExists: boolean }>
  | TableStep<'removeColumns', { columns: readonly string[]; ifExists: boolean }>
  | TableStep<'renameColumn', { column: string; to: string }>
  | TableStep<'changeColumn', { column: string; type: ColumnType; options: ColumnConversion }>
  | TableStep<'changeColumnDefault', { column: string; value: ColumnDefault }>
  | TableStep<'changeColumnNull', { column: string; allowNull: boolean; fill: ColumnDefault | undefined }>
  | TableStep<'changeColumnComment', { column: string; comment: string | null }>
  | TableStep<'addIndex', { index: IndexDefinition }>
  | TableStep<'removeIndex', { query: RemoveIndexOptions; preferDefaultName: boolean }>
  | TableStep<'renameIndex', { name: string; to: string }>
  | TableStep<'enableIndex', { name: string; enabled: boolean }>
  | TableStep<'addForeignKey', { foreignKey: ForeignKeyDefinition; ifNotExists: boolean }>
  | TableStep<'removeForeignKey', { query: ForeignKeyQuery; ifExists: boolean }>
  | TableStep<'validateForeignKey', { query: ForeignKeyQuery }>
  | TableStep<'addCheckConstraint', { check: CheckConstraintDefinition; ifNotExists: boolean }>
  | TableStep<'removeCheckConstraint', { query: ExpressionQuery; ifExists: boolean }>
  | TableStep<'validateCheckConstraint', { query: ExpressionQuery }>
  | TableStep<'addUniqueConstraint', { unique: UniqueConstraintDefinition; usingIndex?: string; ifNotExists: boolean }>
  | TableStep<'removeUniqueConstraint', { query: { name?: string; columns?: readonly string[] }; ifExists: boolean }>
  | TableStep<'addExclusionConstraint', { exclusion: ExclusionConstraintDefinition; ifNotExists: boolean }>
  | TableStep<'removeExclusionConstraint', { query: ExpressionQuery; ifExists: boolean }>
  | TableStep<'validateConstraint', { name: string }>
  | TableStep<'createVirtualTable', { module: string; args: readonly string[]; ifNotExists: boolean }>
  | NamedStep<'createView', ViewDefinition & { ifNotExists: boolean }>
  | NamedStep<'replaceView', ViewDefinition & { from: SqlText | undefined }>
  | NamedStep<'dropView', { materialized: boolean; ifExists: boolean }>
  | NamedStep<'createEnum', { values: readonly string[]; ifNotExists: boolean }>
  | NamedStep<'dropEnum', { ifExists: boolean }>
  | NamedStep<'renameEnum', { to: string; undoing: boolean }>
  | NamedStep<'addEnumValue', { value: string; options: EnumValueOptions }>
  | NamedStep<'renameEnumValue', { from: string; to: string }>
  | NamedStep<'createSchema', { ifNotExists: boolean }>
  | NamedStep<'dropSchema', { ifExists: boolean; cascade: boolean }>
  | NamedStep<'enableExtension', object>
  | NamedStep<'disableExtension', { cascade: boolean }>
  | Readonly<{ kind: 'execute'; sql: SqlText }>

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>
