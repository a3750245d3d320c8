import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import type { Field } from '../declarations/definition.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { RowName } from '../query/computed.ts'
import type { Query, Sql } from '../query/query.ts'
import type { QueryDialect } from './dialect.ts'
import { keyOfAll, type Operand, operandOf } from './operand.ts'
import type { SqlFragment } from './statement-builder.ts'

interface Frame {
  readonly row: RowName
  readonly mapping: Mapping
  /** How many subqueries were open when the row came into scope. */
  readonly level: number
}

interface Level {
  readonly aliases: readonly string[]
  /** The columns of outer rows that this subquery's own tables would hide. */
  readonly hidden: Operand[]
  isCorrelated: boolean
}

/** Resolves the row that a callback was given to its table, however deep in subqueries the row is used. */
export class OuterRows {
  readonly #frames: Frame[] = []
  readonly #levels: Level[] = []
  readonly #statement = { isCorrelated: false }
  readonly #withoutLateral: QueryDialect['withoutLateral']
  #numbers = 0
  /** Whether any subquery of the statement uses a row of an outer query. */
  hasCorrelation = false

  constructor({ withoutLateral }: QueryDialect) {
    this.#withoutLateral = withoutLateral
  }

  get depth(): number {
    return this.#levels.length
  }

  /** Whether the innermost query has so far used a row of an outer one. */
  get isCorrelated(): boolean {
    return (this.#levels.at(-1) ?? this.#statement).isCorrelated
  }

  /** Notes that the innermost query uses an outer row that no callback was given. */
  correlate(): void {
    const level = this.#levels.at(-1) ?? this.#statement
    level.isCorrelated = true
    this.hasCorrelation = true
  }

  /** A number for an alias, which no other table of the statement has. */
  uniqueNumber(): number {
    return ++this.#numbers
  }

  /** During `work`, `row` is the row of `mapping`'s table in the innermost query. */
  with<T>(row: RowName, mapping: Mapping, work: () => T): T {
    this.#frames.push({ row, mapping, level: this.#levels.length })
    const result = work()
    this.#frames.pop()
    return result
  }

  column(row: RowName, field: Field): Operand {
    const frame = this.#frames.findLast((each) => each.row === row)
    if (!frame) {
      throw new InvalidArgument(
        `${row.model.name}.${field.name} comes from a callback of another query. Use a row only inside the callback that is given it.`,
      )
    }
    for (const level of this.#levels.slice(frame.level)) level.isCorrelated = true
    if (frame.level < this.#levels.length) this.hasCorrelation = true
    const operand = operandOf(frame.mapping, field)
    const at = this.#levels.findIndex(
      ({ aliases }, level) => level >= frame.level && aliases.includes(frame.mapping.table.alias),
    )
    if (at < 0) return operand
    const place = this.#levels[at].hidden.push(operand)
    const build = (): Sql => {
      const copy = sql.id(`joinery_row_${at}`, `joinery_${place}`)
      return this.#withoutLateral?.copiedValue(copy, operand.column) ?? copy
    }
    return { ...operand, key: `outer${at}.${place}`, build }
  }

  /**
   * Makes an expression with a subquery over tables of these aliases. The tables cannot be renamed, since raw SQL uses
   * their names. So if one shadows the table of an outer row, that row's columns are first copied under another alias.
   */
  nested<P extends SqlFragment<Sql>>(aliases: readonly string[], make: () => P): P {
    const hidden: Operand[] = []
    const at = this.#levels.push({ aliases, hidden, isCorrelated: false }) - 1
    const fragment = make()
    this.#levels.pop()
    if (hidden.length === 0) return fragment
    const build = (): Sql => {
      const copies = hidden.map((operand, place) => sql`${operand.build()} as ${sql.id(`joinery_${place + 1}`)}`)
      const row = this.#withoutLateral?.copiedRow(hidden) ?? sql`(select ${sql.join(copies)})`
      return sql`(select ${fragment.build()} from ${row} as ${sql.id(`joinery_row_${at}`)})`
    }
    return { ...fragment, key: `${fragment.key}with${keyOfAll(hidden)}`, build }
  }
}

/** The names that the tables of a query have. */
export function aliasesOf({ view }: { readonly view: SchemaView }, { source, model }: Query): readonly string[] {
  return source ? view.path(source.membership.association, model).aliases : [view.mapping(model).table.alias]
}
