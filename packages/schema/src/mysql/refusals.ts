import { InvalidArgument, show } from '@joinery/database'
import type { Step } from '../commands/steps.ts'
import type { Adapter } from '../ddl/adapter.ts'
import type { ColumnDefinition, ForeignKeyDefinition, IndexDefinition } from '../definition/parts.ts'
import { listOf } from '../vocabulary/names.ts'
import type { UniqueConstraintOptions } from '../vocabulary/options.ts'
import { ENUM_VIEW_PREFIX } from './enum-view.ts'
import { columnSubject } from './new-column.ts'
import { partsIn, refuseExpressions } from './new-index.ts'
import { isQualified } from './sql-text.ts'
import { PRODUCT_NAMES, type Product, typeSql } from './types.ts'

// What the servers cannot do. No change of the schema rolls back, so these are refused before the first one is made.

const MAX_NAME_LENGTH = 64
/** Names and comments are stored in a character set that ends before the emoji. */
const BEYOND_THREE_BYTES = /[\u{10000}-\u{10ffff}]/u

export const checkName: Adapter['checkName'] = (kind, name) => {
  const most = MAX_NAME_LENGTH - (kind === 'enum' ? ENUM_VIEW_PREFIX.length : 0)
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`The ${kind} name ${show(name)} ${problem}`)
  }
  if (BEYOND_THREE_BYTES.test(name)) refuse('has a character that MySQL and MariaDB allow in no name. Remove it.')
  if (name.length > most) refuse(`is too long: the limit is ${most} characters. Give it a shorter name.`)
  if (name.endsWith(' ')) refuse('ends in a space, which MySQL and MariaDB do not allow. Remove it.')
}

/** Refuses a foreign key in a table whose engine would accept it, and neither keep nor enforce it. */
export function refuseIgnoredKeys(table: string, engine: string | undefined): void {
  if (!/^(myisam|aria|memory|archive|csv)$/i.test(engine ?? '')) return
  throw new InvalidArgument(
    `The table ${show(table)} has the engine ${engine}, which ignores foreign keys. Make it InnoDB, or leave the key out.`,
  )
}

export function checkStep(step: Step, product: Product): void {
  new StepChecker('table' in step ? step.table : '', product).check(step)
}

class StepChecker {
  readonly #table: string
  readonly #product: Product

  constructor(table: string, product: Product) {
    this.#table = table
    this.#product = product
  }

  check(step: Step): void {
    const others = step.kind === 'dropTable' ? step.others : step.kind === 'renameTable' ? [step.to] : []
    const foreign = [this.#table, ...others].find(isQualified)
    // `verify` and dry runs are safe only because a migration stays within the database that it is run on.
    if (foreign)
      this.#refuse(`takes ${show(foreign)} for a table of another database. Connect to that one to change it.`)
    switch (step.kind) {
      case 'createTable':
        this.#checkTable(step)
        break
      case 'renameTable':
        checkName('table', step.to)
        break
      case 'addColumn':
        this.#checkColumn(step.column)
        break
      case 'changeColumn':
        this.#checkColumn({ ...step, name: step.column })
        break
      case 'renameColumn':
        checkName('column', step.to)
        break
      case 'changeTableComment':
      case 'changeColumnComment':
        this.#checkComment(step.comment)
        break
      case 'addIndex':
        this.#checkIndex(step.index)
        break
      case 'renameIndex':
        checkName('index', step.to)
        break
      case 'addForeignKey':
        this.#checkForeignKey(step.foreignKey)
        break
      case 'addCheckConstraint':
        checkName('constraint', step.check.options.name ?? '')
        break
      case 'addUniqueConstraint':
        this.#checkUnique(step.unique.options)
        break
      case 'addExclusionConstraint':
        this.#refuseExclusion()
        break
      case 'createVirtualTable':
        this.#refuse(
          `cannot create ${show(step.table)}, because only SQLite has virtual tables. For text search, add an index with { type: 'fulltext' }.`,
        )
        break
      case 'createView':
      case 'replaceView':
      case 'dropView':
        this.#checkView(step)
        break
      case 'createSchema':
      case 'dropSchema':
        this.#refuse(`has no schemas within a database, so ${step.kind}(${show(step.name)}) cannot run. Leave it out.`)
        break
      case 'createEnum':
        checkName('enum', step.name)
        this.#checkLabels(step.values)
        break
      case 'renameEnum':
        checkName('enum', step.to)
        break
      case 'addEnumValue':
        this.#checkLabels([step.value])
        break
      case 'renameEnumValue':
        this.#checkLabels([step.to])
        break
    }
  }

  #checkTable({ definition, options }: Extract<Step, { kind: 'createTable' }>): void {
    checkName('table', this.#table)
    this.#checkComment(options.comment)
    if (definition.columns.length === 0 && definition.as === undefined)
      this.#refuse(`needs a column in each table, and ${show(this.#table)} has none. Define one in its block.`)
    for (const column of definition.columns) this.#checkColumn(column)
    const isColumn = (text: string): boolean => definition.get(text) !== undefined
    for (const index of definition.indexes) this.#checkIndex(index, isColumn)
    for (const key of definition.foreignKeys) this.#checkForeignKey(key)
    if (definition.foreignKeys.length > 0)
      refuseIgnoredKeys(this.#table, /\bengine\W+(\w+)/i.exec(options.options ?? '')?.[1])
    for (const check of definition.checkConstraints) checkName('constraint', check.options.name ?? '')
    for (const unique of definition.uniqueConstraints) this.#checkUnique(unique.options)
    if (definition.exclusionConstraints.length > 0) this.#refuseExclusion()
  }

  #checkView({ name, materialized }: { name: string; materialized: boolean }): void {
    checkName('view', name)
    if (isQualified(name))
      this.#refuse(`takes ${show(name)} for a view of another database. Connect to that one to change it.`)
    if (materialized)
      this.#refuse(
        `has no materialized views. Leave materialized out for ${show(name)}, or use createTable with { as }.`,
      )
    if (name.startsWith(ENUM_VIEW_PREFIX))
      this.#refuse(`keeps enums in views named like ${show(name)}. Choose another name.`)
  }

  #checkColumn({ name, type, options }: ColumnDefinition): void {
    const subject = columnSubject(this.#table, name)
    checkName('column', name)
    typeSql(subject, options.type ?? type, options, this.#product)
    this.#checkComment(options.comment)
    if (options.as !== undefined && options.null === false && this.#product === 'mariadb')
      this.#refuse(`cannot make the generated column ${show(name)} NOT NULL. Use a check constraint.`)
  }

  #checkIndex({ columns, options }: IndexDefinition, isColumn = (_: string): boolean => false): void {
    checkName('index', options.name ?? '')
    this.#checkComment(options.comment)
    if (options.unique) this.#checkUnique({ nullsNotDistinct: options.nullsNotDistinct })
    if (options.unique && options.type)
      this.#refuse(`cannot make a ${options.type} index of ${show(this.#table)} unique. Add two indexes.`)
    const expressions = listOf(columns).filter((text) => /\w\(.*\)/s.test(text) && !isColumn(text))
    refuseExpressions(this.#table, expressions.flatMap(partsIn), this.#product)
  }

  #checkForeignKey({ toTable, options }: ForeignKeyDefinition): void {
    const subject = `the foreign key from ${show(this.#table)} to ${show(toTable)}`
    checkName('constraint', options.name ?? '')
    if (options.deferrable) this.#refuse(`cannot defer ${subject}. Leave deferrable out.`)
    if (options.onDelete === 'setDefault' || options.onUpdate === 'setDefault')
      this.#refuse(
        `would accept 'setDefault' for ${subject}, and never do it. Choose another action, such as 'nullify'.`,
      )
  }

  #checkUnique({ name = '', deferrable, nullsNotDistinct }: UniqueConstraintOptions): void {
    checkName('constraint', name)
    if (deferrable) this.#refuse(`cannot defer a unique constraint of ${show(this.#table)}. Leave deferrable out.`)
    if (nullsNotDistinct)
      this.#refuse(
        `cannot count nulls as equal in a unique index of ${show(this.#table)}. Leave nullsNotDistinct out, and index a virtual column such as "coalesce(name, '')".`,
      )
  }

  #checkComment(comment: string | null | undefined): void {
    const [character] = BEYOND_THREE_BYTES.exec(comment ?? '') ?? []
    if (character)
      this.#refuse(
        `would store a question mark for ${show(character)} in a comment of ${show(this.#table)}. Remove it.`,
      )
  }

  #checkLabels(labels: readonly string[]): void {
    const padded = labels.find((label) => label.endsWith(' '))
    if (padded !== undefined)
      this.#refuse(`would drop the space at the end of the enum value ${show(padded)}. Remove it.`)
  }

  #refuseExclusion(): never {
    return this.#refuse(`has no exclusion constraints. Use a unique index or a trigger on ${show(this.#table)}.`)
  }

  #refuse(problem: string): never {
    throw new InvalidArgument(`${PRODUCT_NAMES[this.#product]} ${problem}`)
  }
}
