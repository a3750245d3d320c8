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

type On<Kind extends string, Details> = Readonly<{ kind: Kind; table: string } & Details>
type Named<Kind extends string, Details> = Readonly<{ kind: Kind; name: string } & Details>

/** One change, with its arguments checked and named. A command is one step or several. */
export type Step =
  | On<'createTable', { definition: TableDefinition; options: TableOptions }>
  | On<'dropTable', { others: readonly string[]; ifExists: boolean; cascade: boolean }>
  | On<'renameTable', { to: string; undoing: boolean }>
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
  | On<'removeCheckConstraint', { query: ExpressionQuery; ifExists: boolean }>
  | On<'validateCheckConstraint', { query: ExpressionQuery }>
  | On<'addUniqueConstraint', { unique: UniqueConstraintDefinition; usingIndex?: string; ifNotExists: boolean }>
  | On<'removeUniqueConstraint', { query: { name?: string; columns?: readonly string[] }; ifExists: boolean }>
  | On<'addExclusionConstraint', { exclusion: ExclusionConstraintDefinition; ifNotExists: boolean }>
  | On<'removeExclusionConstraint', { query: ExpressionQuery; ifExists: boolean }>
  | On<'validateConstraint', { name: string }>
  | On<'createVirtualTable', { module: string; args: readonly string[]; ifNotExists: boolean }>
  | Named<'createEnum', { values: readonly string[]; ifNotExists: boolean }>
  | Named<'dropEnum', { ifExists: boolean }>
  | Named<'renameEnum', { to: string; undoing: boolean }>
  | Named<'addEnumValue', { value: string; options: EnumValueOptions }>
  | Named<'renameEnumValue', { from: string; to: string }>
  | Named<'createSchema', { ifNotExists: boolean }>
  | Named<'dropSchema', { ifExists: boolean; cascade: boolean }>
  | Named<'enableExtension', object>
  | Named<'disableExtension', { cascade: boolean }>
  | Readonly<{ kind: 'execute'; sql: SqlText }>

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>
