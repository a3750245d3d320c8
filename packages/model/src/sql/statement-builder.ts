import { isDeepStrictEqual } from 'node:util'
import { type BoundedCache, type BoundStatement, mixedFormatsVersion, type Statement } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { CompiledStatement, Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Expression, RowExpression } from '../query/computed.ts'
import type { Condition, LockMode, Query, Sql } from '../query/query.ts'
import { selfChecks } from '../shortcuts.ts'
import { dialectOf, type QueryDialect } from './dialect.ts'
import type { Predicate } from './kysely.ts'
import type { Operand } from './operand.ts'
import { OuterRows } from './outer-rows.ts'

/**
 * A part of a statement. Fragments with the same key build the same SQL, so a statement whose key is cached is never
 * built again. `build` must therefore depend only on what the key describes.
 */
export interface SqlFragment<T> {
  readonly key: string
  build(): T
}

/** A condition on rows. */
export interface Filter extends SqlFragment<Predicate> {
  /** The column that the condition fixes to one value or a few, so that an index can go on to its next column. */
  readonly equalityColumn?: Column | undefined
  /** The value that is the same in all the rows that match, if the condition allows only one. */
  readonly fixedValue?: Operand | undefined
}

class Slot {
  readonly position: number

  constructor(position: number) {
    this.position = position
  }
}

// PostgreSQL scans a list once for each row, unless it sees the list when it plans the statement.
const LONG_LIST = 100

/** Collects the values of one statement, then finds or compiles its SQL. `builderFor` makes one. */
export abstract class StatementBuilder {
  readonly view: SchemaView
  readonly dialect: QueryDialect
  /** Cleared for a statement that is unlikely to come again. */
  cacheable = true
  /** Set for a read, which runs again if it finds that a column has values in several storage formats. */
  canRunAgain = false
  hasRawSql = false
  isRecursive = false
  /** Whether preloads may come as JSON in their owners' statement, and then whether any do. */
  inlinePreloads: 'forbidden' | 'allowed' | 'used' = 'allowed'
  /** The model whose rows the statement locks, if its subqueries must take the locks. */
  locked: { readonly mapping: Mapping; readonly mode: LockMode } | undefined
  /** Set inside a NOT, where a test that is false for an unreadable value would keep that value's row. */
  negating = false
  /** Set while the conditions on one table are built: the table's columns, and the filters that fix one of them. */
  currentTable: { readonly operands: readonly Operand[]; readonly equalities: readonly Filter[] } | undefined
  /**
   * Set while a correlated subquery is made at `depth`. The `tests` always pass, and must run once for each outer row.
   */
  rowChecks: { readonly depth: number; readonly tests: SqlFragment<Predicate>[] } | undefined
  /**
   * Set while a group's aggregates are made. `input` takes a value of the grouped rows, and returns a reference to it.
   */
  grouped: { readonly distinct: boolean; input(value: RowExpression): Operand } | undefined
  readonly #values: unknown[] = []
  readonly #inline: boolean
  #hasLongList = false
  #outer: OuterRows | undefined

  /** With `inline`, Kysely gets the values themselves instead of slots, for a query that is handed to the user. */
  constructor(view: SchemaView, inline = false) {
    this.view = view
    this.dialect = dialectOf(view)
    this.#inline = inline
  }

  /** Row sets, conditions and expressions nest in each other. These three methods spare their files an import cycle. */
  abstract filters(mapping: Mapping, conditions: readonly Condition[]): SqlFragment<Predicate>[]

  abstract operand(expression: Expression): Operand
  abstract among(operand: Operand, query: Query): SqlFragment<Predicate>

  /** Made at its first use, since few statements have values that a callback computes. */
  get outer(): OuterRows {
    this.#outer ??= new OuterRows(this.dialect)
    return this.#outer
  }

  get values(): readonly unknown[] {
    return this.#values
  }

  /** Takes an encoded value, and gives its position for `slot`. */
  bind(value: unknown): number {
    return this.#values.push(value) - 1
  }

  bindList({ codec }: Column, values: readonly unknown[]): number {
    if (values.length > LONG_LIST) this.#hasLongList = true
    return this.bind(codec.encodeList(values))
  }

  /** Binds a list of values that are already encoded. */
  bindStored(values: readonly unknown[]): number {
    if (values.length > LONG_LIST) this.#hasLongList = true
    return this.bind(this.view.engine.dialect.storage.joinList(values))
  }

  slot(position: number): Sql {
    return sql.val(this.#inline ? this.#values[position] : new Slot(position))
  }

  build(
    statements: BoundedCache<CompiledStatement>,
    key: string,
    traits: Omit<Statement, 'sql'>,
    build: () => Compilable,
  ): BoundStatement {
    const values = this.#values
    const mixed = mixedFormatsVersion()
    const fullKey = this.#hasLongList || mixed > 0 ? `${key}!${this.#hasLongList}${mixed}` : key
    const known = this.cacheable ? statements.get(fullKey) : undefined
    if (known && !selfChecks.statementCache)
      return { statement: known.statement, parameters: known.order?.map((at) => values[at]) ?? values }

    const compiled = build().compile()
    const order = compiled.parameters.map((slot) => (slot as Slot).position)
    const { kind, flat = false, exact = false } = traits
    const features = { isCorrelated: this.#outer?.hasCorrelation === true, isRecursive: this.isRecursive }
    const text = this.dialect.withSettings?.(compiled.sql, features) ?? compiled.sql
    const statement = { sql: text, kind, flat, exact, unprepared: this.#hasLongList || this.hasRawSql }
    const inOrder = order.length === values.length && order.every((position, at) => position === at)
    const built = { statement, order: inOrder ? undefined : order }
    // A user's SQL that is left out of the text, such as the order of a count, may still have set `unprepared`.
    if (
      known &&
      !isDeepStrictEqual({ ...known, statement: { ...known.statement, unprepared: statement.unprepared } }, built)
    )
      throw new Error(`Two statements have one key:\n${JSON.stringify(known)}\n${JSON.stringify(built)}`)
    if (this.cacheable && !known) statements.set(fullKey, built)
    return { statement, parameters: order.map((at) => values[at]) }
  }
}
