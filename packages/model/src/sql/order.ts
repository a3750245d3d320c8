import { sql } from 'kysely'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import { plainCodecOf } from '../mapping/type-codec.ts'
import type { RowExpression } from '../query/computed.ts'
import type { Order, Sql } from '../query/query.ts'
import { EVERYTHING, joined, limited, NOTHING, nullTest, type Sign, typedSlot } from './comparisons.ts'
import { eb, type Predicate } from './kysely.ts'
import { JSON_PART, type Operand, operandOf } from './operand.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'
import { sqlFragment } from './user-sql.ts'

/** One term of an ORDER BY. */
export interface Term {
  /** A value, or raw SQL that includes its own direction. */
  readonly value: Operand | SqlFragment<Sql>
  readonly descending: boolean
  /** Default: wherever the database sorts NULL. */
  readonly nulls?: Order['nulls']
}

export type ValueTerm = Term & { readonly value: Operand }

export const isValueTerm = (term: Term): term is ValueTerm => 'column' in term.value
export const ascending = (value: Operand): ValueTerm => ({ value, descending: false })

export const termsOf = (builder: StatementBuilder, mapping: Mapping, orders: readonly Order[]): Term[] =>
  orders.map(({ field, sql: expression, value, descending, nulls }) => ({
    value: field
      ? operandOf(mapping, field)
      : value
        ? operandIn(builder, mapping, value)
        : sqlFragment(builder, expression as Sql),
    descending,
    nulls,
  }))

/** A callback's value, for the rows of `mapping`'s table. */
export const operandIn = (builder: StatementBuilder, mapping: Mapping, { row, expression }: RowExpression): Operand =>
  builder.outer.with(row, mapping, () => builder.operand(expression))

/** Converts a value of the column so that `<` and ORDER BY agree on its place. */
export function sortable({ dialect }: StatementBuilder, value: Sql, column: Column): Sql {
  const comparable = dialect.comparable(value, column)
  return dialect.values.ranked?.(comparable, column) ?? comparable
}

/** The expression that a value is sorted by. `of` converts something else in the same way, such as a cursor's value. */
function sortValue(
  builder: StatementBuilder,
  operand: Operand,
  isChecked = false,
): SqlFragment<Sql> & { of(value: Sql): Sql } {
  const { column } = operand
  const { formats, array, kind, castType } = column.info
  const asStored =
    isChecked || (formats !== undefined && !array && ['uuid', 'decimal', 'integer'].includes(kind) && !castType)
  const of = (value: Sql): Sql =>
    asStored
      ? value
      : column.info.sqlType === JSON_PART
        ? builder.dialect.values.sortableJson(value)
        : sortable(builder, value, column)
  return { key: asStored ? `${operand.key}s` : operand.key, of, build: () => of(operand.build()) }
}

interface OrderOptions {
  /** These terms are sorted as they are stored, since the statement checks that they have the default format. */
  readonly checked?: readonly Term[] | undefined
  /** Takes the place of the dialect's `orderTerm`. */
  readonly orderTerm?: (value: Sql, term: Term) => Sql
}

export function orderBy(
  builder: StatementBuilder,
  given: readonly Term[],
  { checked, orderTerm = builder.dialect.orderTerm }: OrderOptions = {},
): SqlFragment<Sql[]> {
  // A value that comes again changes no order. MySQL 8.0 sorts an aggregate wrongly after such a repeat.
  const terms = given.filter(({ value }, at) => given.findIndex((term) => term.value === value) === at)
  const values = terms.map((term) =>
    isValueTerm(term) ? sortValue(builder, term.value, checked?.includes(term)) : term.value,
  )
  let key = ''
  for (let at = 0; at < terms.length; at++)
    key += (terms[at].descending ? '-' : '+') + values[at].key + (terms[at].nulls ?? '')
  return {
    key,
    build: () => terms.map((term, at) => orderTerm(values[at].build(), term)),
  }
}

export const hasNullsAhead = ({ dialect }: StatementBuilder, { value, descending, nulls }: ValueTerm): boolean =>
  value.column.info.nullable && (nulls ? nulls === 'last' : descending === dialect.nullsFirst)

/**
 * Matches the rows that follow the one with these stored values, in the order of `terms`. Without `withNulls`, it
 * leaves out the later rows whose first term is NULL. With `withTies`, the rows that have these very values match too.
 */
export function comesAfter(
  builder: StatementBuilder,
  terms: readonly ValueTerm[],
  values: readonly unknown[],
  { withNulls = true, withTies = false } = {},
): SqlFragment<Predicate> {
  const after = (at: number): SqlFragment<Predicate> => {
    const { value: operand, descending } = terms[at]
    const nullsAhead = hasNullsAhead(builder, terms[at])
    const rest = at + 1 < terms.length ? after(at + 1) : withTies ? EVERYTHING : NOTHING
    if (values[at] === null) {
      const tied = joined('and', [nullTest(operand, 'is'), rest])
      return nullsAhead ? tied : joined('or', [nullTest(operand, 'is not'), tied])
    }
    const sorted = sortValue(builder, operand)
    const position = builder.bind(values[at])
    const compared = (sign: Sign): SqlFragment<Predicate> => ({
      key: sorted.key + sign,
      build: () => eb(sorted.build(), sign, sorted.of(typedSlot(builder, position, operand.column))),
    })
    const beyond = compared(descending ? '<' : '>')
    // The condition starts with a range, so that it can use an index on the column.
    const exact =
      rest === NOTHING ? beyond : joined('and', [compared(descending ? '<=' : '>='), joined('or', [beyond, rest])])
    const { info, codec } = operand.column
    const from =
      at === 0 && info.formats && info.kind.startsWith('date') ? plainCodecOf(codec).decode(values[0]) : undefined
    const later = from
      ? limited(builder, operand, descending ? undefined : from, descending ? from : undefined, exact)
      : exact
    return nullsAhead && (at > 0 || withNulls) ? joined('or', [later, nullTest(operand, 'is')]) : later
  }
  return after(0)
}

/** A term in standard SQL, for a dialect that has NULLS FIRST. */
export function standardOrderTerm(value: Sql, { descending, nulls }: Pick<Term, 'descending' | 'nulls'>): Sql {
  const term = descending ? sql`${value} desc` : value
  return nulls ? sql`${term} nulls ${sql.raw(nulls)}` : term
}
