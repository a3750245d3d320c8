import { RecordNotFound, type Row } from '@joinery/database'
import { sql } from 'kysely'
import type { Association } from '../declarations/association.ts'
import type { Definition } from '../declarations/definition.ts'
import { type Decoder, objectMaker } from '../mapping/compiled-functions.ts'
import type { Mapping } from '../mapping/mapping.ts'
import type { Expression, Selected } from '../query/computed.ts'
import type { Sql } from '../query/query.ts'
import { aggregateOf, averageOf, isOneValue, overMembers } from './expressions.ts'
import { buildAll, computed, keyOfAll, type Operand } from './operand.ts'
import type { RowSet } from './row-set.ts'
import { selectOf } from './select.ts'
import type { SqlFragment, StatementBuilder } from './statement-builder.ts'

// Builds what a statement selects for each expression, and its decoder. Nested rows travel as JSON arrays, so that a
// selection is one statement at any depth, and two lists do not multiply each other's rows.

/** A value to select: an item of a JSON array with `inJson`, and otherwise a column of the result. */
export interface Output extends SqlFragment<Sql> {
  /** Called once for each compiled statement. */
  decoder(): Decoder
  /** The value is a plain column, so it costs next to nothing to compute. */
  readonly isStored?: boolean
  /** The value may be an integer beyond 2^53. */
  readonly exact?: boolean
}

export function outputOf(builder: StatementBuilder, expression: Expression, { inJson = false } = {}): Output {
  if (expression.is === 'list' || expression.is === 'first') return membersOutput(builder, expression, inJson)
  if (expression.is !== 'aggregate' || expression.function !== 'average')
    return valueOutput(builder, builder.operand(expression), { inJson })
  const average = aggregateOf(builder, expression, { forOutput: true })
  if (average.column.info.kind !== 'decimal') return valueOutput(builder, average, { inJson })
  const { key, build } = valueOutput(builder, { ...average, column: computed(builder.view, 'string') }, { inJson })
  return {
    key,
    build,
    decoder: () => (text: string) => {
      const [sum, count] = text.split('/')
      return averageOf(sum, Number(count), average.column)
    },
  }
}

export function valueOutput(
  builder: StatementBuilder,
  { key, column, build }: Operand,
  { inJson }: { inJson: boolean },
): Output {
  const { decode, exact } = column.codec
  if (!inJson) return { key, build, decoder: () => decode, exact }
  const { values } = builder.dialect
  return {
    key: `j${key}`,
    isStored: column.table !== undefined,
    build: () => values.toJson(build(), column),
    decoder() {
      const stored = values.fromJson(column)
      return stored ? (item) => decode(stored(item)) : decode
    },
  }
}

/** The outputs of a selection, and the decoder that makes an object, a tuple or a single value of them. */
export function selectionOf(
  builder: StatementBuilder,
  mapping: Mapping,
  { row, expressions, names }: Selected,
  { inJson = false } = {},
): { outputs: Output[]; names: string; decoder(): (row: Row) => unknown } {
  const outputs = builder.outer.with(row, mapping, () =>
    expressions.map((expression) => outputOf(builder, expression, { inJson })),
  )
  return {
    outputs,
    names: names?.reduce((key, name) => `${key}${name.length}:${name}`, '{') ?? '',
    decoder() {
      const decoders = outputs.map((output) => output.decoder())
      if (names) return objectMaker(names, decoders)
      if (decoders.length === 1) return ([value]) => decoders[0](value as never)
      return (values) => decoders.map((decode, at) => decode(values[at] as never))
    },
  }
}

// Below every database's limit on the arguments of a function.
const WIDEST = 64

export function jsonRow(builder: StatementBuilder, items: readonly Sql[]): Sql {
  if (items.length <= WIDEST) return builder.dialect.values.jsonArray(items)
  return builder.dialect.values.jsonArray([...items.slice(0, WIDEST - 1), jsonRow(builder, items.slice(WIDEST - 1))])
}

const unfolded = (row: Row, width: number): Row =>
  width <= WIDEST ? row : [...row.slice(0, -1), ...unfolded(row[WIDEST - 1] as Row, width - WIDEST + 1)]

/** Raw SQL among the values may name a joined table, which a subquery for the limit would put out of reach. */
export const needsItsTables = ({ tables }: RowSet, selected: Selected | undefined): boolean =>
  tables.length > 1 && selected?.expressions.some(({ is }) => is === 'sql') === true

/** Some rows as one JSON value: a list of them in order, or the only one. `rowsIn` reads it. */
export function rowsAsJson(
  builder: StatementBuilder,
  all: RowSet,
  outputs: readonly Omit<Output, 'decoder'>[],
  isList: boolean,
  selected?: Selected,
): SqlFragment<Sql> {
  const row = { key: `[${keyOfAll(outputs)}]`, build: () => jsonRow(builder, buildAll(outputs)) }
  if (!isList) {
    const select = selectOf(builder, all, { values: [row], unordered: all.cardinality === 'single' })
    return { key: `one(${select.key})`, build: () => sql`${select.build()}` }
  }
  const areJson = !isBare(selected)
  return builder.dialect.nestedList(builder, all, areJson ? row : outputs[0], {
    needsItsTables: needsItsTables(all, selected),
    isStored: outputs.every(({ isStored }) => isStored),
    areJson,
  })
}

/** A list of one column needs no array round each value. */
const isBare = (selected: Selected | undefined): boolean =>
  selected !== undefined && isOneValue(selected) && selected.expressions[0].is === 'column'

export function rowsIn(json: unknown, width: number, kind: 'list' | 'one'): Row[] {
  const value = typeof json === 'string' ? JSON.parse(json) : json
  const rows: Row[] = value === null ? [] : kind === 'list' ? value : [value]
  return width <= WIDEST ? rows : rows.map((row) => unfolded(row, width))
}

export const nestedJson = ({ dialect }: StatementBuilder, json: SqlFragment<Sql>, inJson: boolean): SqlFragment<Sql> =>
  inJson ? { key: `j${json.key}`, build: () => dialect.values.asJson(json.build()) } : json

function membersOutput(
  builder: StatementBuilder,
  { is, over, required }: Expression & { is: 'list' | 'first' },
  inJson: boolean,
): Output {
  const { query } = over
  const isList = is === 'list'
  const selected = query.selected as Selected
  const output = overMembers(builder, over, (rows) => {
    const { outputs, names, decoder } = selectionOf(builder, rows.mapping, selected, { inJson: true })
    const { key, build } = rowsAsJson(builder, rows, outputs, isList, selected)
    const ofItem = isList && isBare(selected) ? outputs[0].decoder : decoder
    return { key: `${key}${names}${required}`, build, width: outputs.length, decoder: ofItem }
  })
  const { association } = query.source.membership
  const { width } = output
  const { key, build } = nestedJson(builder, output, inJson)
  return {
    key,
    build,
    decoder() {
      const decode = output.decoder() as (item: unknown) => unknown
      if (isList) return (json) => rowsIn(json, width, 'list').map(decode)
      return (json) => {
        const [row] = rowsIn(json, width, 'one')
        if (row || !required) return row ? decode(row) : null
        throw missingReference(association, query.model, 'a selected row')
      }
    },
  }
}

export function missingReference(
  { label }: Association,
  target: Definition | undefined,
  owner: string,
): RecordNotFound {
  const reasons = target?.defaultScopes.map((scope) => scope.hint(label)) ?? []
  return new RecordNotFound(
    [
      `${label} is required, and ${owner} points at no row that can be read.`,
      ...reasons,
      `${reasons.length > 0 ? 'Otherwise set' : 'Set'} it, or declare it as Reference<T> without required.`,
    ].join(' '),
  )
}
