import { StatementInvalid, show } from '@joinery/database'
import { joinSql } from '../ddl/sql-text.ts'
import type { ColumnAttributes, IndexOptions } from '../vocabulary/options.ts'
import { type ColumnSource, columnSql } from './column-source.ts'
import { type IndexSource, indexSql, whereExpression } from './index-source.ts'
import { declaredIndexes, givesWayTo, withKeyIndexes } from './key-indexes.ts'
import { quote, quoteTable, sameName } from './sql-text.ts'
import { type CheckSource, checkSql, type ForeignKeySource, foreignKeySql, type TableSource } from './table-source.ts'
import type { Product } from './types.ts'

export type Place = Pick<ColumnAttributes, 'first' | 'after'>

export const placeSql = ({ first, after }: Place): string => (first ? 'FIRST' : after ? `AFTER ${quote(after)}` : '')

/** The invisible columns that hold the conditions of MariaDB's unique indexes. */
export const whereColumnsOf = (indexes: readonly IndexSource[]): ColumnSource[] =>
  indexes.flatMap(({ where, whereColumn: name }) =>
    where && name ? { name, type: 'tinyint', as: whereExpression(where), nullable: true, others: 'INVISIBLE' } : [],
  )

/**
 * One ALTER TABLE in the making. The lists of indexes and constraints start as the table's, and are edited to what it
 * should have. An item that is replaced by a copy is dropped and added again.
 */
export class Alteration {
  readonly table: string
  readonly source: TableSource
  readonly product: Product
  indexes: IndexSource[]
  foreignKeys: ForeignKeySource[]
  checks: CheckSource[]
  algorithm: IndexOptions['algorithm']
  /** The other clauses, in order. A column's clause is kept under its name, so that a second change replaces it. */
  readonly #clauses = new Map<string | number, string>()
  readonly #modified = new Map<string, { column: ColumnSource; place: Place }>()

  constructor(table: string, source: TableSource, product: Product) {
    this.table = table
    this.source = source
    this.product = product
    this.indexes = declaredIndexes(source)
    this.foreignKeys = [...source.foreignKeys]
    this.checks = [...source.checks]
  }

  /** The column, with the changes so far. */
  column(name: string): ColumnSource {
    const column = this.#modified.get(name)?.column ?? this.source.column(name)
    if (column) return column
    throw new StatementInvalid(`The table ${show(this.table)} has no column ${show(name)}.`)
  }

  add(clause: string): void {
    this.#clauses.set(this.#clauses.size, clause)
  }

  addColumn(column: ColumnSource, place: Place = {}): void {
    this.add(joinSql('ADD COLUMN', columnSql(column), placeSql(place)))
  }

  /** Restates a column with these changes, and with all else that it had. */
  modify(name: string, changes: Partial<ColumnSource>, place: Place = this.#modified.get(name)?.place ?? {}): void {
    const column = { ...this.column(name), ...changes }
    this.#modified.set(name, { column, place })
    this.#clauses.set(name, joinSql('MODIFY COLUMN', columnSql(column), placeSql(place)))
  }

  removeIndex(name: string): void {
    this.indexes = this.indexes.filter((index) => !sameName(index.name, name))
  }

  /** The statement, or undefined if there is nothing to change. */
  toSql(): string | undefined {
    const { source, product } = this
    const indexes = compare(source.indexes, this.#finalIndexes())
    const keys = compare(source.foreignKeys, this.foreignKeys)
    const checks = compare(source.checks, this.checks)
    const clauses = [
      ...keys.dropped.map(({ name }) => `DROP FOREIGN KEY ${quote(name)}`),
      ...checks.dropped.map(({ name }) => `DROP ${product === 'mysql' ? 'CHECK' : 'CONSTRAINT'} ${quote(name)}`),
      ...indexes.dropped.map(({ kind, name }) =>
        kind === 'PRIMARY' ? 'DROP PRIMARY KEY' : `DROP INDEX ${quote(name)}`,
      ),
      ...whereColumnsOf(indexes.dropped).map(({ name }) => `DROP COLUMN ${quote(name)}`),
      ...this.#clauses.values(),
      ...whereColumnsOf(indexes.added).map((column) => `ADD COLUMN ${columnSql(column)}`),
      ...indexes.added.map((index) => `ADD ${indexSql(index, product)}`),
      ...checks.added.map((check) => `ADD ${checkSql(check)}`),
      ...keys.added.map((key) => `ADD ${foreignKeySql(key)}`),
    ]
    if (clauses.length === 0) return undefined
    if (this.algorithm === 'concurrently') clauses.push('LOCK = NONE')
    else if (this.algorithm) clauses.push(`ALGORITHM = ${this.algorithm.toUpperCase()}`)
    return `ALTER TABLE ${quoteTable(this.table)} ${clauses.join(', ')}`
  }

  #finalIndexes(): readonly IndexSource[] {
    const { source, foreignKeys } = this
    const declared = compare(declaredIndexes(source), this.indexes)
    const changes = [declared, compare(source.foreignKeys, foreignKeys)]
    if (changes.every(({ added, dropped }) => added.length + dropped.length === 0)) return source.indexes
    // An index that is added again counts as declared, and then the server leaves it alone.
    const kept = this.indexes.map((index) =>
      declared.added.some((added) => givesWayTo(index, added, foreignKeys)) ? { ...index } : index,
    )
    return withKeyIndexes(kept, foreignKeys, source.indexes)
  }
}

function compare<Item>(before: readonly Item[], after: readonly Item[]): { dropped: Item[]; added: Item[] } {
  return {
    dropped: before.filter((item) => !after.includes(item)),
    added: after.filter((item) => !before.includes(item)),
  }
}
