import { didYouMean, InvalidArgument, show } from '@joinery/database'
import { listOf, unqualified } from '../vocabulary/names.ts'
import * as rules from '../vocabulary/option-rules.ts'
import type {
  CheckConstraintOptions,
  ColumnOptions,
  ColumnType,
  ExclusionConstraintOptions,
  ForeignKeyOptions,
  IndexOptions,
  Names,
  ReferenceOptions,
  SqlText,
  TableOptions,
  TimestampOptions,
  UniqueConstraintOptions,
} from '../vocabulary/options.ts'
import { ColumnMethods, type NamesThen, splitNames } from './column-methods.ts'
import {
  type CheckConstraintDefinition,
  type ColumnDefinition,
  type ColumnParts,
  columnParts,
  type ExclusionConstraintDefinition,
  type ForeignKeyDefinition,
  type IndexDefinition,
  referenceParts,
  timestampParts,
  type UniqueConstraintDefinition,
} from './parts.ts'

/**
 * The `t` of `createTable`: a table as data, which touches no database.
 *
 * ```ts
 * m.createTable('people', (t) => {
 *   t.string('first_name', 'last_name', { null: false })
 *   t.references('team', { foreignKey: true })
 *   t.timestamps()
 * })
 * ```
 */
export class TableDefinition extends ColumnMethods {
  readonly name: string
  /** The SQL that follows the column list, from the option of the same name. */
  readonly options: string | undefined
  readonly temporary: boolean
  /** The query whose result becomes the table. */
  readonly as: SqlText | undefined
  readonly #columns = new Map<string, ColumnDefinition>()
  readonly #indexes: IndexDefinition[] = []
  readonly #foreignKeys: ForeignKeyDefinition[] = []
  readonly #checks: CheckConstraintDefinition[] = []
  readonly #uniques: UniqueConstraintDefinition[] = []
  readonly #exclusions: ExclusionConstraintDefinition[] = []

  /** It starts with no columns, unless `id` or `primaryKey` asks for a key. `createTable` asks by default. */
  constructor(name: string, options?: TableOptions) {
    super()
    rules.name(name, 'The name of a table')
    const given = rules.readOptions(`table ${show(name)}`, options, rules.table)
    this.name = name
    this.options = given.options
    this.temporary = given.temporary ?? false
    this.as = given.as
    const { id = given.primaryKey !== undefined, primaryKey = 'id', limit, precision } = given
    if (id === false || given.as !== undefined || typeof primaryKey !== 'string') return
    const { type = 'primaryKey', ...own } = typeof id === 'object' ? id : { type: id === true ? undefined : id }
    this.primaryKey(primaryKey, type, { limit, precision, default: given.default, ...own })
  }

  /** The columns so far, in order. */
  get columns(): ColumnDefinition[] {
    return [...this.#columns.values()]
  }

  /** The indexes so far, those of columns and references included. */
  get indexes(): IndexDefinition[] {
    return [...this.#indexes]
  }

  set indexes(indexes: readonly IndexDefinition[]) {
    const subject = `t.indexes in table ${show(this.name)}`
    if (!Array.isArray(indexes)) throw new InvalidArgument(`${subject} must be a list, but got ${show(indexes)}.`)
    const checked = indexes.map((index) => this.#readIndex(index?.columns, index?.options))
    this.#indexes.splice(0, this.#indexes.length, ...checked)
  }

  /** The foreign keys so far, those of references included. */
  get foreignKeys(): ForeignKeyDefinition[] {
    return [...this.#foreignKeys]
  }

  /** @internal */
  get checkConstraints(): CheckConstraintDefinition[] {
    return [...this.#checks]
  }

  /** @internal */
  get uniqueConstraints(): UniqueConstraintDefinition[] {
    return [...this.#uniques]
  }

  /** @internal */
  get exclusionConstraints(): ExclusionConstraintDefinition[] {
    return [...this.#exclusions]
  }

  /** The column of that name, if it is defined. */
  get(name: string): ColumnDefinition | undefined {
    return this.#columns.get(name)
  }

  /** Adds a column of any type. */
  column(name: string, type: ColumnType, options?: ColumnOptions): this {
    const subject = this.#subject('column', name)
    rules.name(name, `The name in ${subject}`)
    rules.columnType(type, `The type of ${subject}`)
    return this.add(columnParts(subject, name, type, rules.readOptions(subject, options, rules.column)))
  }

  /** Takes back a column defined earlier in the block, with its indexes, unique constraints and foreign keys. */
  removeColumn(name: string): this {
    if (!this.#columns.delete(name)) {
      const hint = didYouMean(String(name), this.#columns.keys())
      throw new InvalidArgument(`${this.#subject('removeColumn', name)} names a column that is not defined.${hint}`)
    }
    removeWhere(this.#indexes, (index) => listOf(index.columns).includes(name))
    removeWhere(this.#uniques, (unique) => unique.columns.includes(name))
    removeWhere(this.#foreignKeys, (key) => listOf(key.options.column ?? []).includes(name))
    return this
  }

  /** Adds an index on columns or on an SQL expression. */
  index(columns: Names, options?: IndexOptions): this {
    this.#indexes.push(this.#readIndex(columns, options))
    return this
  }

  /** Adds an indexed `<name>_id` column for each name. */
  references(...args: NamesThen<ReferenceOptions>): this {
    const [names, options] = splitNames('t.references', args)
    for (const name of names) {
      const subject = this.#subject('references', name)
      rules.name(name, `The name in ${subject}`)
      const given = rules.readOptions(subject, options, rules.reference)
      this.add(referenceParts(subject, { table: unqualified(this.name), name }, given))
    }
    return this
  }

  /** Another name for `references`. */
  belongsTo(...args: NamesThen<ReferenceOptions>): this {
    return this.references(...args)
  }

  /** Adds a foreign key from a column of this table. */
  foreignKey(toTable: string, options?: ForeignKeyOptions): this {
    const subject = this.#subject('foreignKey', toTable)
    rules.name(toTable, `The table of ${subject}`)
    this.#foreignKeys.push({ toTable, options: rules.readOptions(subject, options, rules.foreignKey) })
    return this
  }

  /** Adds an SQL condition that every row must meet. */
  checkConstraint(expression: string, options?: CheckConstraintOptions): this {
    const subject = this.#subject('checkConstraint', expression)
    rules.sqlString(expression, `The expression of ${subject}`)
    this.#checks.push({ expression, options: rules.readOptions(subject, options, rules.check) })
    return this
  }

  /** Adds a constraint that no two rows have the same values in these columns. */
  uniqueConstraint(columns: Names, options?: UniqueConstraintOptions): this {
    const subject = this.#subject('uniqueConstraint', columns)
    rules.names(columns, `The columns of ${subject}`)
    this.#uniques.push({ columns: listOf(columns), options: rules.readOptions(subject, options, rules.unique) })
    return this
  }

  /** Adds a constraint that no two rows meet all the comparisons, as in `'room_id WITH =, during WITH &&'`. */
  exclusionConstraint(expression: string, options?: ExclusionConstraintOptions): this {
    const subject = this.#subject('exclusionConstraint', expression)
    rules.sqlString(expression, `The expression of ${subject}`)
    this.#exclusions.push({ expression, options: rules.readOptions(subject, options, rules.exclusion) })
    return this
  }

  /** Adds `created_at` and `updated_at`, NOT NULL unless told otherwise. */
  timestamps(options?: TimestampOptions): this {
    const subject = `t.timestamps() in table ${show(this.name)}`
    for (const parts of timestampParts(subject, rules.readOptions(subject, options, rules.timestamps))) this.add(parts)
    return this
  }

  /** @internal */
  add({ columns, index, foreignKey }: ColumnParts): this {
    for (const { name } of columns) {
      const earlier = this.#columns.get(name)
      if (!earlier) continue
      const table = `createTable(${show(this.name)})`
      throw new InvalidArgument(
        earlier.options.primaryKey
          ? `${table} redefines its primary key column ${show(name)}. To define the key yourself, pass { id: false }; to change its type, pass it as id.`
          : `${table} defines the column ${show(name)} twice. Remove or rename one of them.`,
      )
    }
    for (const column of columns) this.#columns.set(column.name, column)
    if (index) this.#indexes.push(index)
    if (foreignKey) this.#foreignKeys.push(foreignKey)
    return this
  }

  #readIndex(columns: Names, options: IndexOptions | undefined): IndexDefinition {
    const subject = this.#subject('index', columns)
    rules.names(columns, `The columns of ${subject}`)
    return { columns, options: rules.readOptions(subject, options, rules.index) }
  }

  #subject(method: string, argument: unknown): string {
    return `t.${method}(${show(argument)}) in table ${show(this.name)}`
  }
}

function removeWhere<Item>(items: Item[], test: (item: Item) => boolean): void {
  items.splice(0, items.length, ...items.filter((item) => !test(item)))
}
