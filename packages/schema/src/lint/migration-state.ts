import type { ExpressionQuery, Step } from '../commands/steps.ts'
import type { Adapter } from '../ddl/adapter.ts'
import { mentions } from '../diff/mentions.ts'
import { normalizeSql } from '../running/lookup.ts'
import { type ColumnStructure, type Structure, type TableStructure, tablesOf } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { checkName } from '../vocabulary/names.ts'

interface Check {
  readonly table: string
  readonly name: string | undefined
  readonly expression: string
  validated: boolean
}

/** What is known at one point of a migration: which tables an app may be using, and which of those are locked. */
export class MigrationState {
  /** Quotes a name for the SQL in a warning's advice. */
  readonly quote: Adapter['quote']
  /** The tables that existed before the migration, keyed by their current names. */
  readonly #existing: Map<string, TableStructure>
  readonly #created = new Set<string>()
  #checks: Check[]
  /** Tables whose writes are blocked until the transaction ends. */
  readonly #locked = new Set<string>()

  constructor(before: Structure, adapter: Adapter) {
    this.quote = (name) => adapter.quote(name)
    const tables = tablesOf(before)
    this.#existing = new Map(tables.map((table) => [table.name, table]))
    this.#checks = tables.flatMap((table) => table.checks.map((check) => ({ ...check, table: table.name })))
  }

  existedBefore(table: string): boolean {
    return this.table(table) !== undefined
  }

  /** The table as it was before the migration. */
  table(table: string): TableStructure | undefined {
    const names = [table, table.replace(/^public\./, '')].map((name) => name.toLowerCase())
    return this.#existing.get(table) ?? [...this.#existing].find(([old]) => names.includes(old.toLowerCase()))?.[1]
  }

  isPartitioned(table: string): boolean {
    return this.#partitioning(table) !== undefined
  }

  #partitioning(table: string): string | undefined {
    return /\bPARTITION BY \w+ (.*)/s.exec(this.table(table)?.options ?? '')?.[1]
  }

  /** Whether the column is in the table's primary key or its partition key, and so cannot give way to another. */
  isInKey(table: string, column: string): boolean {
    return this.table(table)?.info.primaryKey.includes(column) || mentions(this.#partitioning(table), [column])
  }

  /** Whether this migration has created the table or view. */
  isNew(name: string): boolean {
    return this.#created.has(name)
  }

  /** Whether a table from before the migration has a column of this enum. */
  isEnumInUse(type: string): boolean {
    const names = [type, type.replace(/^public\./, '')]
    return [...this.#existing.values()].some(({ columns }) =>
      columns.some((each) => each.enum && names.includes(each.enum.name)),
    )
  }

  hasTablesIn(schema: string): boolean {
    return [...this.#existing.keys()].some((name) => name.startsWith(`${schema}.`))
  }

  /** Whether the SQL can only concern tables that this migration has created. */
  isAboutNewTables(sql: string): boolean {
    if (mentions(sql, this.#existing.keys())) return false
    return this.#existing.size === 0 || mentions(sql, this.#created)
  }

  get lockedTable(): string | undefined {
    return [...this.#locked][0]
  }

  column(table: string, name: string): ColumnStructure | undefined {
    return this.table(table)?.columns.find((column) => column.name === name)
  }

  isIndexed(table: string, column: string): boolean {
    return this.table(table)?.indexes.some((index) => index.keys && index.columns.includes(column)) ?? false
  }

  /** The foreign keys that lead to the table, each with the table that has it. */
  foreignKeysTo(table: string): { from: string; key: ForeignKeyDescription; isOwn: boolean }[] {
    const target = this.table(table)
    return [...this.#existing].flatMap(([from, source]) =>
      source.foreignKeys
        .filter((key) => key.toTable === target?.name)
        .map((key) => ({ from, key, isOwn: source === target })),
    )
  }

  checksOn(table: string, column: string): Check[] {
    return this.#checks.filter(
      (check) => check.table === table && check.validated && mentions(check.expression, [column]),
    )
  }

  /** With a validated IS NOT NULL check, PostgreSQL sets NOT NULL without reading the table. */
  hasNotNullCheck(table: string, column: string): boolean {
    const proof = normalizeSql(`${this.quote(column)} is not null`)
    return this.checksOn(table, column).some((check) => normalizeSql(check.expression) === proof)
  }

  commit(): void {
    this.#locked.clear()
  }

  applyStep(step: Step): void {
    if (step.kind === 'createView' && !step.ifNotExists) this.#created.add(step.name)
    if (!('table' in step)) return
    const { table } = step
    const isLight = /^validate|Comment$|^renameIndex$|^create|^dropTable$/.test(step.kind)
    if (this.existedBefore(table) && !isLight) this.#locked.add(table)
    switch (step.kind) {
      case 'createTable':
        if (!step.options.ifNotExists) this.#existing.delete(table)
        if (!this.existedBefore(table)) this.#created.add(table)
        break
      case 'createVirtualTable':
        this.#created.add(table)
        break
      case 'renameTable': {
        const old = this.#existing.get(table)
        this.#existing.delete(table)
        if (old) this.#existing.set(step.to, old)
        else this.#created.add(step.to)
        break
      }
      case 'addCheckConstraint': {
        const { expression, options } = step.check
        const name = options.name ?? checkName(table, expression)
        this.#checks.push({ table, name, expression, validated: options.validate !== false })
        break
      }
      case 'validateConstraint':
      case 'validateCheckConstraint':
      case 'removeCheckConstraint': {
        const { expression = '', name = checkName(table, expression) }: ExpressionQuery =
          'query' in step ? step.query : step
        const found = this.#checks.find((check) => check.table === table && check.name === name)
        if (step.kind === 'removeCheckConstraint') this.#checks = this.#checks.filter((check) => check !== found)
        else if (found) found.validated = true
      }
    }
  }
}
