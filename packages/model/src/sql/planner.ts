import { type BoundedCache, InvalidArgument, type Statement, type Step } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { QueryDialect } from '../dialect.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from './kysely.ts'

/**
 * A part of a query. Two pieces with one key build the same SQL, so a query whose key is known is never built again.
 * `build` must therefore depend on nothing but what the key says.
 */
export interface Piece<T> {
  readonly key: string
  build(): T
}

export interface Plan {
  readonly statement: Statement
  /** For each placeholder, the position of its value among those bound. None where they are in order. */
  readonly order: readonly number[] | undefined
}

class Slot {
  readonly position: number

  constructor(position: number) {
    this.position = position
  }
}

// PostgreSQL scans a list for each row unless it plans with the list in hand.
const LONG_LIST = 100

/** Collects the values of one statement, then finds or compiles its SQL. */
export class Planner {
  readonly view: SchemaView
  readonly dialect: QueryDialect
  /** Cleared by a user's expression, whose SQL no key describes. */
  cacheable = true
  readonly #values: unknown[] = []
  readonly #inline: boolean
  #replan = false

  /** With `inline`, builders get the values themselves, for a builder that is handed to the user. */
  constructor(view: SchemaView, inline = false) {
    this.view = view
    this.dialect = view.dialect
    this.#inline = inline
  }

  /** Takes an encoded value, and gives its position for `slot`. */
  bind(value: unknown): number {
    return this.#values.push(value) - 1
  }

  bindList(column: Column, values: readonly unknown[]): number {
    if (values.length > LONG_LIST) this.#replan = true
    return this.bind(column.codec.encodeList(values))
  }

  slot(position: number): Sql {
    return sql.val(this.#inline ? this.#values[position] : new Slot(position))
  }

  step(plans: BoundedCache<Plan>, key: string, traits: Omit<Statement, 'sql'>, build: () => Compilable): Step {
    const values = this.#values
    const fullKey = this.#replan ? `${key}!` : key
    const known = this.cacheable ? plans.get(fullKey) : undefined
    if (known) return { statement: known.statement, parameters: known.order?.map((at) => values[at]) ?? values }

    const compiled = build().compile()
    const { kind, flat = false, exact = false } = traits
    const statement = { sql: compiled.sql, kind, flat, exact, replan: this.#replan }
    const parameters = compiled.parameters.map((each) =>
      each instanceof Slot ? values[each.position] : this.#foreign(each),
    )
    if (this.cacheable && compiled.parameters.every((each) => each instanceof Slot)) {
      const order = compiled.parameters.map((slot) => slot.position)
      const inOrder = order.length === values.length && order.every((position, at) => position === at)
      plans.set(fullKey, { statement, order: inOrder ? undefined : order })
    }
    return { statement, parameters }
  }

  /** A value from a user's expression, which has no column to go by. */
  #foreign(value: unknown): unknown {
    if (value === undefined) throw new InvalidArgument('An expression holds undefined. Pass a value, or null for NULL.')
    return value === null ? null : this.view.engine.dialect.storage.formats.other.encode(value as never)
  }
}
