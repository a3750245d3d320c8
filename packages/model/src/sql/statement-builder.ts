import { isDeepStrictEqual } from 'node:util'
import { type BoundedCache, type BoundStatement, mixedFormatsVersion, type Statement } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { CompiledStatement, Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Expression, RowExpression } from '../query/computed.ts'
import type { Condition, Query, Sql } from '../query/query.ts'
import { selfChecks } from '../shortcuts.ts'
import { dialectOf, type QueryDialect } from './dialect.ts'
import type { Predicate } from './kysely.ts'
import type { Operand } from './operand.ts'
import { OuterRows } from './outer-rows.ts'

/**
 * A part of a query. Two pieces with one key build the same SQL, so a query whose key is known is never built again.
 * `build` must therefore depend on nothing but what the key says.
 */
export interface SqlFragment<T> {
  readonly key: string
  build(): T
}

/** A condition on rows. */
export interface Filter extends SqlFragment<Predicate> {
  /** The column that it holds to one value or a few, so that an index can go on to its next column. */
  readonly equalityColumn?: Column | undefined
}

class Slot {
  readonly position: number

  constructor(position: number) {
    this.position = position
  }
}

// PostgreSQL scans a list for each row unless it plans with the list in hand.
const LONG_LIST = 100

/** Collects the values of one statement, then finds or compiles its SQL. `builderFor` makes one. */
export abstract class StatementBuilder {
  readonly view: SchemaView
  readonly dialect: QueryDialect
  /** Cleared for a statement that is unlikely to come again. */
  cacheable = true
  /** Set for a read, which runs again if it finds that a column has values in several forms. */
  canRunAgain = false
  hasRawSql = false
  /** Set inside a NOT, where a test that is false for a value that cannot be read would keep that row. */
  negating = false
  /** Set while the conditions on one table are built: its columns, and those conditions that pin one of them. */
  currentTable: { readonly operands: readonly Operand[]; readonly equalities: readonly Filter[] } | undefined
  /** Set while a subquery for each row is made, at this depth: tests that must run once for each, and always pass. */
  rowChecks: { readonly depth: number; readonly tests: SqlFragment<Predicate>[] } | undefined
  /** Set while the totals of a group are made. `input` takes a value of the group's rows, and gives what stands for it. */
  grouped: { readonly distinct: boolean; input(value: RowExpression): Operand } | undefined
  readonly #values: unknown[] = []
  readonly #inline: boolean
  #hasLongList = false
  #outer: OuterRows | undefined

  /** With `inline`, builders get the values themselves, for a builder that is handed to the user. */
  constructor(view: SchemaView, inline = false) {
    this.view = view
    this.dialect = dialectOf(view)
    this.#inline = inline
  }

  /** Rows have conditions and values, and those have rows. Going through these three keeps their files from importing each other. */
  abstract filters(mapping: Mapping, conditions: readonly Condition[]): SqlFragment<Predicate>[]

  abstract operand(expression: Expression): Operand
  abstract among(operand: Operand, query: Query): SqlFragment<Predicate>

  /** Made at its first use, since few statements have a callback's values. */
  get outer(): OuterRows {
    this.#outer ??= new OuterRows()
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

  /** The same for values that are encoded already. */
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
    const statement = { sql: compiled.sql, kind, flat, exact, unprepared: this.#hasLongList || this.hasRawSql }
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
