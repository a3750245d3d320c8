import { CheckViolation, type Database, InvalidForeignKey, show, type TableInfo } from '@joinery/database'
import type { Step, StepOf } from '../commands/steps.ts'
import type {
  Adapter,
  LockWait,
  MigrationLock,
  NewCheck,
  NewForeignKey,
  NewIndex,
  NewTable,
  NewType,
  NewUnique,
  TenantSchema,
} from '../ddl/adapter.ts'
import type { ColumnDefinition } from '../definition/parts.ts'
import type { Structure } from '../structure/structure.ts'
import type {
  CheckConstraintDescription,
  ColumnDescription,
  ExclusionConstraintDescription,
  ForeignKeyDescription,
  UniqueConstraintDescription,
} from '../vocabulary/descriptions.ts'
import type { ColumnDefault, ForeignKeyAction, IndexOptions } from '../vocabulary/options.ts'
import type { Alteration } from './alteration.ts'
import { changeColumn } from './change-column.ts'
import { addColumn, refuseNulls, removeColumns, renameColumn } from './columns.ts'
import { withFreeNames } from './constraint-names.ts'
import { createTableSql } from './create-table.ts'
import { dropTables } from './drop-tables.ts'
import { MysqlEnums } from './enums.ts'
import { MysqlExecutor } from './executor.ts'
import { type IndexSource, VISIBILITY } from './index-source.ts'
import { MysqlInspector } from './inspector.ts'
import { createLock } from './migration-lock.ts'
import { valueSql } from './new-column.ts'
import { checkKeyLength, newIndex, uniqueIndex } from './new-index.ts'
import { readStructure } from './read-structure.ts'
import { checkName, checkStep, refuseIgnoredKeys } from './refusals.ts'
import { productOf } from './server-facts.ts'
import { literal, parenthesize, quote, quoteTable, sameName } from './sql-text.ts'
import { TableEditor } from './table-editor.ts'
import { tenantSchemaOf } from './tenant.ts'
import { MysqlViews } from './view-changes.ts'
import { refuseViewsOf } from './views.ts'

/** The adapter for both MySQL and MariaDB. */
export class MysqlAdapter implements Adapter {
  readonly inspector: MysqlInspector
  readonly enums: MysqlEnums
  readonly views: MysqlViews
  readonly executor: MysqlExecutor
  readonly tenant: TenantSchema | undefined
  readonly quote = quote
  readonly sameName = sameName
  readonly checkName = checkName
  readonly #db: Database
  readonly #editor: TableEditor

  constructor(db: Database, onWait: (wait: LockWait) => void) {
    this.#db = db
    this.tenant = tenantSchemaOf(db)
    this.executor = new MysqlExecutor(db, onWait)
    this.#editor = new TableEditor(db, this.executor)
    this.inspector = new MysqlInspector(db)
    this.enums = new MysqlEnums(this.#editor)
    this.views = new MysqlViews(this.#editor)
  }

  castToText(sql: string): string {
    return `cast(${sql} as char)`
  }

  sameAction(one: ForeignKeyAction = 'restrict', other: ForeignKeyAction = 'restrict'): boolean {
    return one === other
  }

  // A command changes only the tables of the database that it runs on.
  inSchemaOf(_other: string, name: string): string {
    return name
  }

  async checkSteps(steps: readonly Step[]): Promise<void> {
    const product = await productOf(this.#db)
    for (const step of steps) checkStep(step, product)
  }

  createLock(): Promise<MigrationLock> {
    return createLock(this.#db)
  }

  readStructure(ignore?: readonly string[]): Promise<Structure> {
    return readStructure(this.#db, this.inspector, this.enums, ignore)
  }

  // Each table's text is one statement, and a table whose text is unchanged is cached.
  watchStructure(): () => Promise<Structure> {
    return () => this.readStructure()
  }

  async createTable(table: NewTable): Promise<void> {
    await this.#editor.send(await createTableSql(this.#db, table))
  }

  dropTables(tables: readonly string[], options: { cascade: boolean }): Promise<void> {
    return dropTables(this.#editor, tables, options)
  }

  async renameTable({ name }: TableInfo, to: string): Promise<string> {
    await refuseViewsOf(this.#db, name)
    await this.#editor.send(`ALTER TABLE ${quoteTable(name)} RENAME TO ${quoteTable(to)}`)
    return to
  }

  comment(table: string, column: string | undefined, comment: string | null): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      if (column === undefined) alteration.add(`COMMENT = ${literal(comment ?? '')}`)
      else alteration.modify(column, { comment: comment ?? undefined })
    })
  }

  inOneStatement(fn: () => Promise<void>): Promise<void> {
    return this.#editor.inOneStatement(fn)
  }

  addColumn(table: string, column: ColumnDefinition): Promise<void> {
    return addColumn(this.#editor, table, column)
  }

  removeColumns(table: string, columns: readonly string[]): Promise<void> {
    return removeColumns(this.#editor, table, columns)
  }

  renameColumn(table: string, column: string, to: string): Promise<void> {
    return renameColumn(this.#editor, table, column, to)
  }

  changeColumn(table: string, column: ColumnDescription, to: NewType): Promise<void> {
    return changeColumn(this.#editor, table, column.name, to)
  }

  // ALTER COLUMN … SET DEFAULT refuses text, JSON and the current time, so the column is restated.
  changeDefault(table: string, { name }: ColumnDescription, value: ColumnDefault): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      alteration.modify(name, {
        default: value === null ? undefined : valueSql(this.#db, value, alteration.column(name)),
      })
    })
  }

  async fillNulls(table: string, { name }: ColumnDescription, value: ColumnDefault): Promise<void> {
    const sql = valueSql(this.#db, value, (await this.#editor.begin(table)).column(name))
    await this.#editor.fillNulls(table, name, parenthesize(sql))
  }

  async changeNull(table: string, column: ColumnDescription, allowNull: boolean): Promise<void> {
    if (column.null && !allowNull) await refuseNulls(this.#editor, table, column.name)
    await this.#editor.alter(table, (alteration) => alteration.modify(column.name, { nullable: allowNull }))
  }

  addIndex(table: string, index: NewIndex): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      alteration.algorithm = index.algorithm
      return this.#addIndex(alteration, newIndex(table, index, alteration.product))
    })
  }

  removeIndex(table: string, name: string, { algorithm }: Pick<IndexOptions, 'algorithm'> = {}): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      alteration.algorithm = algorithm
      alteration.removeIndex(name)
    })
  }

  renameIndex(table: string, name: string, to: string): Promise<void> {
    return this.#editor.alter(table, (alteration) => alteration.add(`RENAME INDEX ${quote(name)} TO ${quote(to)}`))
  }

  async enableIndex(table: string, name: string, { enabled }: { enabled: boolean }): Promise<void> {
    const { indexes, product } = await this.#editor.begin(table)
    if (indexes.some((index) => index.name === name && index.disabled !== enabled)) return
    const alter = (state: 'enabled' | 'disabled'): string =>
      `ALTER TABLE ${quoteTable(table)} ALTER INDEX ${quote(name)} ${VISIBILITY[product][state]}`
    await this.#editor.send(alter(enabled ? 'enabled' : 'disabled'), {
      undo: [alter(enabled ? 'disabled' : 'enabled')],
    })
  }

  async addForeignKey(table: string, key: NewForeignKey): Promise<void> {
    const add = async (alteration: Alteration): Promise<void> => {
      refuseIgnoredKeys(table, alteration.source.engine)
      alteration.foreignKeys.push(...(await withFreeNames(this.#db, [key])))
    }
    await this.#editor.alterAlone(table, add, key.validated ? {} : { withoutForeignKeyChecks: true })
  }

  removeForeignKey(table: string, { name }: ForeignKeyDescription): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      alteration.foreignKeys = alteration.foreignKeys.filter((key) => key.name !== name)
    })
  }

  async validateForeignKey(table: string, { columns, toTable, toColumns }: ForeignKeyDescription): Promise<void> {
    const own = columns.map((column) => `${quoteTable(table)}.${quote(column)}`)
    const matches = toColumns.map((column, at) => `joinery_parent.${quote(column)} = ${own[at]}`)
    const parent = `select 1 from ${quoteTable(toTable)} joinery_parent where ${matches.join(' and ')}`
    const isOrphan = [...own.map((column) => `${column} is not null`), `not exists (${parent})`].join(' and ')
    if (!(await this.#editor.hasRow(table, isOrphan))) return
    throw new InvalidForeignKey(
      `Rows of ${show(table)} have a ${columns.join(', ')} that is not in ${show(toTable)}. Correct or delete them first.`,
    )
  }

  /** Neither server can bind new rows and spare the old ones, so every check is validated as it is added. */
  async addCheck(table: string, check: NewCheck): Promise<void> {
    if (!check.validated && (await this.#editor.hasRow(table, `not ${parenthesize(check.expression)}`))) {
      throw new CheckViolation(
        `Rows of ${show(table)} break the check ${show(check.expression)}, and validate: false cannot spare them on MySQL or MariaDB. Correct or delete them first.`,
      )
    }
    await this.#editor.alter(table, async (alteration) => {
      const [named] = alteration.product === 'mysql' ? await withFreeNames(this.#db, [check]) : [check]
      alteration.checks.push({ ...named, enforced: true })
    })
  }

  removeCheck(table: string, { name = '' }: CheckConstraintDescription): Promise<void> {
    return this.#editor.alter(table, (alteration) => {
      const others = alteration.checks.filter((check) => check.name !== name)
      if (others.length === alteration.checks.length) alteration.modify(name, { check: undefined })
      alteration.checks = others
    })
  }

  async validateCheck(table: string, { name = '', validated }: CheckConstraintDescription): Promise<void> {
    if (!validated)
      await this.#editor.alter(table, (alteration) => alteration.add(`ALTER CHECK ${quote(name)} ENFORCED`))
  }

  async addUnique(table: string, unique: NewUnique): Promise<void> {
    if (unique.usingIndex) return this.renameIndex(table, unique.usingIndex, unique.name)
    await this.#editor.alter(table, (alteration) => this.#addIndex(alteration, uniqueIndex(unique)))
  }

  removeUnique(table: string, { name = '' }: UniqueConstraintDescription): Promise<void> {
    return this.removeIndex(table, name)
  }

  addExclusion(table: string, { expression }: ExclusionConstraintDescription): Promise<void> {
    return this.checkSteps([
      { kind: 'addExclusionConstraint', table, exclusion: { expression, options: {} }, ifNotExists: false },
    ])
  }

  createVirtualTable(step: StepOf<'createVirtualTable'>): Promise<void> {
    return this.checkSteps([step])
  }

  createSchema(step: StepOf<'createSchema'>): Promise<void> {
    return this.checkSteps([step])
  }

  dropSchema(step: StepOf<'dropSchema'>): Promise<void> {
    return this.checkSteps([step])
  }

  // There are no extensions, and no exclusion constraints to remove. Doing nothing lets one migration serve every database.
  async removeExclusion(): Promise<void> {}
  async enableExtension(): Promise<void> {}
  async disableExtension(): Promise<void> {}

  async #addIndex(alteration: Alteration, index: IndexSource): Promise<void> {
    const { table, source, product } = alteration
    await checkKeyLength(this.#db, { name: table, columns: source.columns, charset: source.charset }, index, product)
    alteration.indexes.push(index)
  }
}
