import { InvalidArgument, pluralize } from '@joinery/database'
import type { EnumDescription } from '../vocabulary/descriptions.ts'
import { without } from '../vocabulary/option-rules.ts'
import type {
  CheckConstraintOptions,
  ColumnAttributes,
  ColumnOptions,
  ColumnType,
  ExclusionConstraintOptions,
  ForeignKeyOptions,
  IndexOptions,
  Names,
  ReferenceOptions,
  UniqueConstraintOptions,
} from '../vocabulary/options.ts'

/** A column that is still to be created. */
export interface ColumnDefinition {
  readonly name: string
  readonly type: ColumnType
  readonly options: Readonly<ColumnOptions>
  /**
   * @internal Marks a foreign key column with no explicit type. It takes a default key's type, or that of the named
   * table's key.
   */
  readonly keyOf?: string | true
  /** @internal The unique column of the `keyOf` table that stands in for its primary key. */
  readonly keyColumn?: string | undefined
  /** @internal The key that a column with no explicit type must match, on a database that needs both to be alike. */
  readonly pointsAt?: { readonly table: string; readonly column: Names | undefined }
  /** @internal The enum that the column's type names, once it has been looked up. */
  readonly enum?: EnumDescription | undefined
}

/** An index that is still to be created. */
export interface IndexDefinition {
  readonly columns: Names
  readonly options: Readonly<IndexOptions>
}

/** A foreign key that is still to be created. */
export interface ForeignKeyDefinition {
  readonly toTable: string
  readonly options: Readonly<ForeignKeyOptions>
}

/** A check constraint that is still to be created. */
export interface CheckConstraintDefinition {
  readonly expression: string
  readonly options: Readonly<CheckConstraintOptions>
}

/** A unique constraint that is still to be created. */
export interface UniqueConstraintDefinition {
  readonly columns: readonly string[]
  readonly options: Readonly<UniqueConstraintOptions>
}

/** An exclusion constraint that is still to be created. */
export interface ExclusionConstraintDefinition {
  readonly expression: string
  readonly options: Readonly<ExclusionConstraintOptions>
}

/** The columns of one declaration, with the index and foreign key that go with them. */
export interface ColumnParts {
  readonly columns: readonly ColumnDefinition[]
  readonly index?: IndexDefinition
  readonly foreignKey?: ForeignKeyDefinition
}

const TIME_TYPES = ['datetime', 'timestamp', 'timestamptz', 'time']

/** Refuses options that contradict the type or each other. */
export function checkColumn(subject: string, type: ColumnType, options: ColumnOptions): void {
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`${subject} ${problem}`)
  }
  const valueType = options.type ?? type
  if (type === 'virtual') {
    if (options.as === undefined) refuse("is virtual but lacks its expression. Add it: { as: 'price * amount' }.")
    if (options.type === undefined) refuse("is virtual but lacks the type of its values. Add it: { type: 'integer' }.")
  } else if (options.type !== undefined) refuse('has the option "type", which only a virtual column takes. Remove it.')
  if (valueType === 'enum' && !options.enumType) refuse("does not say which enum. Add its name: { enumType: 'mood' }.")
  if (valueType !== 'enum' && options.enumType) refuse("has an enumType, so its type must be 'enum'.")
  if (options.as === undefined && options.stored !== undefined) refuse('has "stored" but no expression. Add "as".')
  if (options.as !== undefined && options.default != null) refuse('is generated, so it cannot have a default.')
  if (options.scale != null && options.precision == null) refuse('has a scale but no precision. Give both.')
  if (TIME_TYPES.includes(valueType) && Number(options.precision) > 6) {
    refuse(`has a precision of ${options.precision}, but a ${valueType} keeps 0 to 6 digits of a second.`)
  }
  if ((options.primaryKey || type === 'primaryKey') && options.null) refuse('is a primary key, so it cannot be null.')
}

export function columnParts(subject: string, name: string, type: ColumnType, options: ColumnOptions): ColumnParts {
  checkColumn(subject, type, options)
  const own = without(options, 'index')
  const isKey = options.primaryKey || type === 'primaryKey'
  return {
    columns: [{ name, type, options: isKey ? { ...own, primaryKey: true, null: false } : own }],
    index: options.index ? { columns: name, options: options.index === true ? {} : options.index } : undefined,
  }
}

export function timestampParts(
  subject: string,
  options: ColumnAttributes & Pick<ColumnOptions, 'index'>,
): ColumnParts[] {
  return [
    columnParts(subject, 'created_at', 'datetime', { null: false, ...options }),
    columnParts(subject, 'updated_at', 'datetime', { null: false, ...placedAfter('created_at', options) }),
  ]
}

/** The options of the second of two columns, which stays behind the first wherever that is placed. */
function placedAfter<Options extends ColumnAttributes>(column: string, options: Options): Options {
  return options.first || options.after !== undefined ? { ...options, first: false, after: column } : options
}

/**
 * Builds a reference's columns, index and foreign key. `column`, `keyOf` and `keyColumn` are for join tables, which
 * name their columns.
 */
export function referenceParts(
  subject: string,
  {
    table,
    name,
    column = `${name}_id`,
    keyOf,
    keyColumn,
  }: { table: string; name: string; column?: string; keyOf?: string; keyColumn?: string },
  { type, index = true, foreignKey, polymorphic, ...options }: ReferenceOptions,
): ColumnParts {
  if (polymorphic && foreignKey) {
    throw new InvalidArgument(
      `${subject} is polymorphic, so it lacks one table for a foreign key to point at. Remove foreignKey or polymorphic.`,
    )
  }
  const { toTable = keyOf ?? pluralize(name), ...given } = typeof foreignKey === 'object' ? foreignKey : {}
  const keyOptions = keyColumn === undefined ? given : { ...given, primaryKey: keyColumn }
  const idOptions = polymorphic ? placedAfter(`${name}_type`, options) : options
  const [id] = columnParts(subject, column, type ?? 'bigint', idOptions).columns
  const target = foreignKey && { pointsAt: { table: toTable, column: keyOptions.primaryKey } }
  const columns: ColumnDefinition[] = [
    type === undefined ? { ...id, keyOf: keyOf ?? true, ...(keyColumn && { keyColumn }), ...target } : id,
  ]
  if (polymorphic) {
    const shared = Object.fromEntries(Object.entries(options).filter(([key]) => /^(null|first|after)$/.test(key)))
    const own = polymorphic === true ? {} : polymorphic
    columns.unshift(...columnParts(subject, `${name}_type`, 'string', { ...own, ...shared }).columns)
  }
  const indexOptions = { ...(polymorphic && { name: `index_${table}_on_${name}` }), ...(index === true ? {} : index) }
  return {
    columns,
    index: index ? { columns: columns.map((each) => each.name), options: indexOptions } : undefined,
    foreignKey: foreignKey ? { toTable, options: { column, ...keyOptions } } : undefined,
  }
}
