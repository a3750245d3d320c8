import { InvalidArgument } from '@joinery/database'
import type { CommandName } from '../vocabulary/forward.ts'
import type {
  Change,
  ChangeColumnOptions,
  CheckConstraintOptions,
  ColumnDefault,
  ColumnOptions,
  ColumnType,
  ExclusionConstraintOptions,
  ForeignKeyOptions,
  ForeignKeyQuery,
  IfExists,
  IfNotExists,
  IndexOptions,
  Names,
  ReferenceOptions,
  RemoveIndexOptions,
  TimestampOptions,
  UniqueConstraintOptions,
} from '../vocabulary/options.ts'
import { ColumnMethods, type NamesThen, splitNames } from './column-methods.ts'

/** The `t` of `changeTable`. Each method is a command, with the table's name filled in. */
export class TableChanges extends ColumnMethods {
  readonly name: string
  readonly #emit: (name: CommandName, args: unknown[]) => void

  /** @internal */
  constructor(name: string, emit: (name: CommandName, args: unknown[]) => void) {
    super()
    this.name = name
    this.#emit = emit
  }

  /** `addColumn` */
  column(name: string, type: ColumnType, options?: ColumnOptions & IfNotExists): this {
    if (!options?.index) return this.#command('addColumn', name, type, options)
    const { index, ...own } = options
    this.#command('addColumn', name, type, Object.keys(own).length > 0 ? own : undefined)
    const indexOptions = index === true ? undefined : index
    return this.index(name, own.ifNotExists ? { ...indexOptions, ifNotExists: true } : indexOptions)
  }

  /** `removeColumns`. It is reversible when given `{ type }`. */
  remove(...args: NamesThen<ColumnOptions & IfExists>): this {
    return this.#command('removeColumns', ...args)
  }

  /** `renameColumn` */
  rename(column: string, newName: string): this {
    return this.#command('renameColumn', column, newName)
  }

  /** `changeColumn` */
  change(column: string, type: ColumnType, options?: ChangeColumnOptions): this {
    return this.#command('changeColumn', column, type, options)
  }

  /** `changeColumnDefault` */
  changeDefault(column: string, value: Change<ColumnDefault> | ColumnDefault): this {
    return this.#command('changeColumnDefault', column, value)
  }

  /** `changeColumnNull` */
  changeNull(column: string, allowNull: boolean, fill?: ColumnDefault): this {
    return this.#command('changeColumnNull', column, allowNull, fill)
  }

  /** `addTimestamps` */
  timestamps(options?: TimestampOptions & IfNotExists): this {
    return this.#command('addTimestamps', options)
  }

  /** `removeTimestamps` */
  removeTimestamps(options?: TimestampOptions & IfExists): this {
    return this.#command('removeTimestamps', options)
  }

  /** `addIndex` */
  index(columns: Names, options?: IndexOptions): this {
    return this.#command('addIndex', columns, options)
  }

  /** `removeIndex` */
  removeIndex(columns: Names | RemoveIndexOptions, options?: RemoveIndexOptions): this {
    return this.#command('removeIndex', columns, options)
  }

  /** `renameIndex` */
  renameIndex(name: string, newName: string): this {
    return this.#command('renameIndex', name, newName)
  }

  /** `enableIndex` */
  enableIndex(name: string): this {
    return this.#command('enableIndex', name)
  }

  /** `disableIndex` */
  disableIndex(name: string): this {
    return this.#command('disableIndex', name)
  }

  /** `addReference`, for each name */
  references(...args: NamesThen<ReferenceOptions & IfNotExists>): this {
    const [names, options] = splitNames('t.references', args)
    for (const name of names) this.#command('addReference', name, options)
    return this
  }

  /** Another name for `references`. */
  belongsTo(...args: NamesThen<ReferenceOptions & IfNotExists>): this {
    return this.references(...args)
  }

  /** `removeReference`, for each name */
  removeReferences(...args: NamesThen<ReferenceOptions & IfExists>): this {
    const [names, options] = splitNames('t.removeReferences', args)
    for (const name of names) this.#command('removeReference', name, options)
    return this
  }

  /** Another name for `removeReferences`. */
  removeBelongsTo(...args: NamesThen<ReferenceOptions & IfExists>): this {
    return this.removeReferences(...args)
  }

  /** `addForeignKey` */
  foreignKey(toTable: string, options?: ForeignKeyOptions & IfNotExists): this {
    return this.#command('addForeignKey', toTable, options)
  }

  /** `removeForeignKey` */
  removeForeignKey(toTable: string | (ForeignKeyQuery & IfExists), options?: ForeignKeyOptions & IfExists): this {
    return this.#command('removeForeignKey', toTable, options)
  }

  /** `addCheckConstraint` */
  checkConstraint(expression: string, options?: CheckConstraintOptions & IfNotExists): this {
    return this.#command('addCheckConstraint', expression, options)
  }

  /** `removeCheckConstraint` */
  removeCheckConstraint(
    expression: string | (CheckConstraintOptions & IfExists),
    options?: CheckConstraintOptions & IfExists,
  ): this {
    return this.#command('removeCheckConstraint', expression, options)
  }

  /** `validateCheckConstraint` */
  validateCheckConstraint(options: { name: string } | { expression: string }): this {
    return this.#command('validateCheckConstraint', options)
  }

  /** `addUniqueConstraint` */
  uniqueConstraint(
    columns: Names | (UniqueConstraintOptions & IfNotExists & { usingIndex: string }),
    options?: UniqueConstraintOptions & IfNotExists,
  ): this {
    return this.#command('addUniqueConstraint', columns, options)
  }

  /** `removeUniqueConstraint` */
  removeUniqueConstraint(
    columns: Names | (UniqueConstraintOptions & IfExists),
    options?: UniqueConstraintOptions & IfExists,
  ): this {
    return this.#command('removeUniqueConstraint', columns, options)
  }

  /** `addExclusionConstraint` */
  exclusionConstraint(expression: string, options?: ExclusionConstraintOptions & IfNotExists): this {
    return this.#command('addExclusionConstraint', expression, options)
  }

  /** `removeExclusionConstraint` */
  removeExclusionConstraint(
    expression: string | (ExclusionConstraintOptions & IfExists),
    options?: ExclusionConstraintOptions & IfExists,
  ): this {
    return this.#command('removeExclusionConstraint', expression, options)
  }

  /** `validateConstraint` */
  validateConstraint(name: string): this {
    return this.#command('validateConstraint', name)
  }

  #command(name: CommandName, ...args: unknown[]): this {
    this.#emit(name, [this.name, ...args])
    return this
  }
}

// Rails lets the block inspect its table. The types omit these methods, and untyped callers get an error that says what
// to do instead.
for (const thing of ['column', 'index', 'foreignKey', 'checkConstraint', 'uniqueConstraint', 'exclusionConstraint']) {
  Object.defineProperty(TableChanges.prototype, `${thing}Exists`, {
    value(): never {
      throw new InvalidArgument(
        `t.${thing}Exists cannot answer, because the block of changeTable only describes changes. Pass ifNotExists or ` +
          'ifExists to the change, or ask the live schema first: in change(), inside m.reversible({ up, down }).',
      )
    },
  })
}
