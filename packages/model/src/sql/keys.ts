import { type AliasedExpression, sql } from 'kysely'
import { storedTextOf } from '../mapping/exact-instants.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { boundList, equality, equalsStored, joined } from './comparisons.ts'
import { eb, type Predicate } from './kysely.ts'
import { columnIn, computed, derivedFrom, type Operand, operandOf } from './operand.ts'
import { type RowSet, rowsWith } from './row-set.ts'
import type { Filter, SqlFragment, StatementBuilder } from './statement-builder.ts'

// The database matches keys with the equality of the referenced column, which is `key` in each function here.

interface Matching {
  /** Negates the test: the value is none of the keys. */
  readonly not?: boolean
  /** The column that the keys were read from. Default: `key`. */
  readonly from?: Column
}

/** Tests whether `sought` is one of `values`, which are already cast for its column. */
export function hasKey(
  builder: StatementBuilder,
  sought: Operand,
  key: Column,
  values: readonly unknown[],
  { not = false, from = key }: Matching = {},
): Filter {
  const { dialect } = builder
  const { column } = sought
  const type = column.info.kind === 'string' && key.info.kind === 'string' ? key : column
  const wide = values.some((value) => dialect.isTooWide(type, value))
  const spell = dialect.keySpellings(column, from, key)
  if (values.length === 1 && !not && !wide && (!spell || key.info.kind === 'uuid')) {
    const position = builder.bind(column.codec.encode(values[0]))
    return {
      key: `${sought.key}k`,
      equalityColumn: column,
      build: () => dialect.sameKey(sought.build(), column, builder.slot(position), undefined, key),
    }
  }
  const list = boundList(builder, column, spell ? values.flatMap(spell) : values, {
    areStored: Boolean(spell),
    wide,
    type,
  })
  return {
    key: `${sought.key}ks${not}${list.key}`,
    equalityColumn: not ? undefined : column,
    build: () => list.has(spell ? sought.build() : dialect.asKey(sought.build(), column, key), not),
  }
}

export const sameKey = (
  { dialect }: Pick<StatementBuilder, 'dialect'>,
  sought: Operand,
  given: Operand,
  key: Column,
): Predicate => dialect.sameKey(sought.build(), sought.column, given.build(), given.column, key)

/** A foreign key and the key that it references, converted so that IN can compare them. */
export const comparableKeys = ({ dialect }: StatementBuilder, one: Operand, other: Operand, key: Column): Sql[] => [
  dialect.asKey(one.build(), one.column, key, other.column),
  dialect.asKey(other.build(), other.column, key, one.column),
]

/** A list of keys as a table. Joined to the rows, it lets each row say which key it matched. */
export interface KeyList {
  readonly table: { readonly alias: string; source(): AliasedExpression<unknown, string>; on(): Predicate }
  /** The index in the list of the key that a row matched. */
  readonly place: Operand
}

const MOST_SPELLINGS = 4

export function keyList(
  builder: StatementBuilder,
  sought: Operand,
  key: Column,
  values: readonly unknown[],
  from = key,
): KeyList {
  const { dialect, view } = builder
  const { column } = sought
  const spell = dialect.keySpellings(column, from, key)
  // Each key takes the same number of items, so that a division gives one index for all its spellings.
  const items =
    spell &&
    values.flatMap((value) => [...(value === null ? [null] : spell(value)), null, null, null].slice(0, MOST_SPELLINGS))
  const position = items ? builder.bindStored(items) : builder.bindList(column, values)
  const alias = 'joinery_keys'
  // A key may be too wide for the column that would point at it.
  const widest = derivedFrom(computed(view, 'integer'), { castType: 'bigint' })
  const type = column.info.kind === 'integer' ? widest : column.info.kind === key.info.kind ? key : column
  const at = columnIn(alias, computed(view, 'integer'), 'at', '', 'joinery_at')
  const item = sql.id(alias, 'joinery_item')
  return {
    place: items ? { ...at, build: () => dialect.values.divideIntegers(at.build(), sql.lit(MOST_SPELLINGS)) } : at,
    table: {
      alias,
      source: () => sql`${dialect.numberedList(builder.slot(position), type)}`.as(alias),
      on: () => eb(items ? sought.build() : dialect.asKey(sought.build(), column, key), '=', item),
    },
  }
}

export const joinedTo = (rows: RowSet, { table }: KeyList): RowSet =>
  rowsWith(rows, { from: `${rows.from}keys`, tables: [...rows.tables, table] })

/** Matches the row that a record was read from or saved to, by the exact values of its primary key. */
export function sameRow(
  builder: StatementBuilder,
  mapping: Mapping,
  values: readonly unknown[],
): SqlFragment<Predicate> {
  const parts = mapping.key.map((attribute, at) => {
    const [operand, value] = [operandOf(mapping, attribute), values[at]]
    // Another spelling of a UUID, or other microseconds of a time, would be another row.
    const exact = value instanceof Date ? storedTextOf(value) : attribute.info.kind === 'uuid' ? value : undefined
    return exact === undefined || exact === null
      ? equality(builder, operand, value)
      : equalsStored(builder, operand, exact)
  })
  return joined('and', parts)
}
