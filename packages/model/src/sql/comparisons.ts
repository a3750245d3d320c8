import { InvalidArgument } from '@joinery/database'
import { sql } from 'kysely'
import { normalized } from '../mapping/codecs.ts'
import { isUntyped } from '../mapping/key-values.ts'
import type { Column } from '../mapping/table.ts'
import { plainCodecOf, TypeCodec } from '../mapping/type-codec.ts'
import { Computed, Subquery } from '../query/computed.ts'
import { gte, lte, type Operation, Operator } from '../query/operators.ts'
import type { Sql } from '../query/query.ts'
import { combine, eb, FALSE, type Predicate, type Select, TRUE, tuple } from './kysely.ts'
import { buildAll, computed, JSON_PART, keyOfAll, type Operand } from './operand.ts'
import type { Filter, SqlFragment, StatementBuilder } from './statement-builder.ts'

export const NOTHING: SqlFragment<Predicate> = { key: '0', build: () => FALSE }
export const EVERYTHING: SqlFragment<Predicate> = { key: '1', build: () => TRUE }

export function joined(operator: 'and' | 'or', parts: readonly SqlFragment<Predicate>[]): SqlFragment<Predicate> {
  if (parts.length === 1) return parts[0]
  return { key: `${operator}(${keyOfAll(parts)})`, build: () => combine(operator, buildAll(parts)) }
}

export function negated(builder: StatementBuilder, make: () => SqlFragment<Predicate>): SqlFragment<Predicate> {
  const outer = builder.negating
  builder.negating = true
  const part = make()
  builder.negating = outer
  return { key: `~(${part.key})`, build: () => eb.not(eb.parens(part.build())) }
}

/** A value of a condition, cast to what the functions below compare: the plain value, where the column has a type. */
const castFor = ({ codec }: Column, value: unknown): unknown =>
  codec instanceof TypeCodec ? codec.toPlain(value) : codec.cast(value)

const isList = ({ codec }: Column, test: unknown): test is unknown[] =>
  Array.isArray(test) && (codec instanceof TypeCodec ? codec.isList(test) : !codec.array && codec.kind !== 'json')

/** Compares with a value, a list or an operator. With `normalize`, equality and lists take the column's normal form. */
export function comparison(
  builder: StatementBuilder,
  operand: Operand,
  test: unknown,
  normalize = true,
): SqlFragment<Predicate> {
  if (operand.isTest && typeof test === 'boolean')
    return test ? (operand as SqlFragment<Predicate>) : negated(builder, () => operand as SqlFragment<Predicate>)
  if (test instanceof Operator) return operation(builder, operand, Operator.testOf(test), normalize)
  if (test instanceof Computed) return withValue(builder, operand, '=', test)
  if (test instanceof Subquery) return builder.among(operand, test.query)
  if (operand.column.info.sqlType === JSON_PART && Array.isArray(test))
    return joined(
      'or',
      [test, ...test].map((item) => equality(builder, operand, operand.column.codec.cast(item))),
    )
  const { column } = operand
  if (!isList(column, test))
    return equality(builder, operand, castFor(column, normalize ? normalized(column.codec, test) : test))
  const values = test.map((value) => castFor(column, normalize ? normalized(column.codec, value) : value))
  // A list of arrays would be one array of more dimensions, and not every database has lists of JSON.
  if (values.length > 0 && (column.codec.array || column.codec.kind === 'json'))
    return joined(
      'or',
      values.map((value) => equality(builder, operand, value)),
    )
  const present = values.includes(null) ? values.filter((value) => value !== null) : values
  const among = present.length > 0 ? inList(builder, operand, present) : NOTHING
  if (present === values) return among
  return present.length > 0 ? joined('or', [among, nullTest(operand, 'is')]) : nullTest(operand, 'is')
}

/** Compares two values of the statement. */
function withValue(
  builder: StatementBuilder,
  operand: Operand,
  sign: Sign,
  { expression }: Computed,
): SqlFragment<Predicate> {
  const given = builder.operand(expression)
  const sides = [
    typedLike(builder, operand, given.column.info.kind),
    typedLike(builder, given, operand.column.info.kind),
  ]
  const { values } = builder.dialect
  const columns = sides.map(({ column }) => column)
  // Of two values of one type, the greater is the one that sorts later.
  const isByOrder = sign !== '=' && columns[0].info.sqlType === columns[1].info.sqlType
  const formOf = ({ build, column }: Operand): Sql => {
    if (isByOrder && column.info.sqlType === JSON_PART) return values.sortableJson(build())
    const value = values.commonForm(build(), column, columns)
    return (isByOrder && values.ranked?.(value, column)) || value
  }
  return { key: sides[0].key + sign + sides[1].key, build: () => eb(formOf(sides[0]), sign, formOf(sides[1])) }
}

const JSON_KINDS: Partial<Record<string, 'float' | 'string' | 'boolean'>> = {
  number: 'float',
  integer: 'float',
  float: 'float',
  decimal: 'float',
  string: 'string',
  boolean: 'boolean',
}

/** A part of JSON as a number, text or a boolean, and NULL where it holds another. `type` is a column's kind, or a value's type. */
function typedLike(builder: StatementBuilder, operand: Operand, type: string): Operand {
  const kind = JSON_KINDS[type]
  if (operand.column.info.sqlType !== JSON_PART || !kind) return operand
  const build = (): Sql => builder.dialect.values.jsonAs(operand.build(), kind)
  return { ...operand, key: operand.key + kind, column: computed(builder.view, kind), build }
}

export const nullTest = (operand: Operand, operator: 'is' | 'is not'): Filter => ({
  key: operand.key + operator,
  equalityColumn: operator === 'is' ? operand.column : undefined,
  fixedValue: operator === 'is' ? operand : undefined,
  build: () => eb(operand.build(), operator, null),
})

const isInstant = ({ codec }: Column): boolean => codec.kind === 'datetime' && !codec.array
const isJson = ({ codec }: Column): boolean => codec.kind === 'json' && !codec.array

/** `value` is cast already. */
export function equality(builder: StatementBuilder, operand: Operand, value: unknown): Filter {
  const { column } = operand
  // A record holds null for JSON's null too.
  if (value === null && isJson(column))
    return joined('or', [nullTest(operand, 'is'), stored(builder, operand, '=', 'null')])
  if (value === null) return nullTest(operand, 'is')
  if (column.info.formats && !builder.negating && builder.dialect.spellings?.(column, [value]))
    return inList(builder, operand, [value])
  // No row can have such a value, and a list leaves it out.
  if (builder.dialect.isTooWide(column, value)) return inList(builder, operand, [value])
  const { key, build } = isInstant(column)
    ? range(builder, operand, ['>=', value], ['<=', value])
    : range(builder, operand, ['=', value])
  return { key, build, equalityColumn: column, fixedValue: isInstant(column) ? undefined : operand }
}

export type Sign = '=' | '>' | '>=' | '<' | '<='
type Bound = readonly [Sign, unknown]

/** Compares with one bound, or with a lower bound and then an upper one. */
function range(builder: StatementBuilder, operand: Operand, first: Bound, second?: Bound): SqlFragment<Predicate> {
  const one = bounded(builder, operand, first)
  const exact = second ? joined('and', [one, bounded(builder, operand, second)]) : one
  if (!operand.column.info.formats) return exact
  const [sign, value] = second ?? first
  return limited(
    builder,
    operand,
    first[0].startsWith('<') ? undefined : first[1],
    sign.startsWith('>') ? undefined : value,
    exact,
  )
}

/**
 * Adds a rougher test that can use an index to an `exact` test of values from `low` to `high`, if the dialect needs
 * one.
 */
export function limited(
  builder: StatementBuilder,
  operand: Operand,
  low: unknown,
  high: unknown,
  exact: SqlFragment<Predicate>,
): SqlFragment<Predicate> {
  const limits = builder.negating ? undefined : builder.dialect.limits?.(operand.column, low, high)
  if (!limits) return exact
  const positions = limits.values.map((value) => builder.bind(value))
  const build = (): Predicate => {
    const { currentTable } = builder
    const equalities = currentTable?.operands.includes(operand) ? currentTable.equalities : []
    // The test may build the equalities again, and they may have limits of their own, which must not recurse.
    builder.currentTable = undefined
    const test = limits.test(
      operand.build(),
      positions.map((at) => builder.slot(at)),
      equalities,
    )
    builder.currentTable = currentTable
    return test
  }
  return joined('and', [{ key: 'limits', build }, exact])
}

function bounded(builder: StatementBuilder, operand: Operand, [sign, value]: Bound): SqlFragment<Predicate> {
  const { column } = operand
  const { dialect } = builder
  if (!isInstant(column))
    return stored(builder, operand, sign, plainCodecOf(column.codec).encode(value), dialect.isTooWide(column, value))
  // A row may hold microseconds and a Date cannot, so a Date stands for its whole millisecond.
  const time = (value as Date).getTime() + (sign === '>' || sign === '<=' ? 1 : 0)
  return stored(builder, operand, sign.startsWith('>') ? '>=' : '<', dialect.instantBound(time, column))
}

/** Compares with a value that is encoded in the column's default storage format. */
function stored(
  builder: StatementBuilder,
  operand: Operand,
  sign: Sign,
  value: unknown,
  wide = false,
): SqlFragment<Predicate> {
  const { column } = operand
  const { dialect } = builder
  const position = builder.bind(value)
  return {
    key: operand.key + (wide ? `${sign}w` : sign),
    build() {
      const slot = wide ? dialect.widen(builder.slot(position), column) : builder.slot(position)
      const [own, given] = [
        dialect.comparable(operand.build(), column),
        dialect.comparableParameter(slot, column, operand.build()),
      ].map((side) => (sign !== '=' && dialect.values.ranked?.(side, column)) || side)
      return eb(own, sign, given)
    },
  }
}

/** Compares a column with a value exactly as the driver returned or received it, with no conversion. */
export function equalsStored(builder: StatementBuilder, operand: Operand, value: unknown): Filter {
  const position = builder.bind(value)
  return {
    key: `${operand.key}==`,
    equalityColumn: operand.column,
    fixedValue: operand,
    build: () => eb(operand.build(), '=', builder.slot(position)),
  }
}

export const typedSlot = (builder: StatementBuilder, position: number, column: Column): Sql =>
  builder.dialect.typedParameter?.(builder.slot(position), column) ?? builder.slot(position)

interface ListOptions {
  /** The values are encoded already. */
  readonly areStored: boolean
  /** Some value is too wide for the column. */
  readonly wide: boolean
  /** The column whose type the list is compared in. Default: the one that encodes it. */
  readonly type?: Column
}

/** Binds a list of a column's values, and gives the test of whether a value is in it. */
export function boundList(
  builder: StatementBuilder,
  column: Column,
  values: readonly unknown[],
  { areStored, wide, type = column }: ListOptions,
): { key: string; has(value: Sql, negated?: boolean): Predicate } {
  const { dialect } = builder
  const { longestSpelledList } = dialect
  // A list in one parameter may need the column's type, which is unknown while the schema is assumed.
  const isShort = values.length <= longestSpelledList || (longestSpelledList > 0 && builder.view.assumed)
  if (wide || !isShort || values.length === 0 || dialect.neverSpellsList?.(column)) {
    const position = areStored ? builder.bindStored(values) : builder.bindList(column, values)
    const list = (): Sql => (wide ? dialect.widenList(builder.slot(position)) : builder.slot(position))
    return { key: `${wide}`, has: (value, negated) => dialect.inList(value, list(), type, negated) }
  }
  const stored = areStored ? values : values.map((value) => column.codec.encode(value))
  // The last value is repeated up to a power of two, so that lists of all lengths share a few statements.
  const length = 2 ** Math.ceil(Math.log2(stored.length))
  const positions: number[] = []
  for (let at = 0; at < length; at++) positions.push(builder.bind(stored[Math.min(at, stored.length - 1)]))
  return {
    key: `(${length})`,
    has(value, negated) {
      const list = sql.join(positions.map((position) => typedSlot(builder, position, column)))
      return negated ? sql`${value} not in (${list})` : sql`${value} in (${list})`
    },
  }
}

/** `values` are cast already, and hold no null. */
function inList(builder: StatementBuilder, operand: Operand, values: readonly unknown[]): SqlFragment<Predicate> {
  const { dialect } = builder
  const { column } = operand
  // Under a NOT, a value that cannot be read must stop the statement. An untyped column has no such value.
  const spellings = builder.negating && !isUntyped(column) ? undefined : dialect.spellings?.(column, values)
  const instants = isInstant(column)
  const wide = values.some((value) => dialect.isTooWide(column, value))
  const items = instants ? values.map((date) => dialect.millisecondValue((date as Date).getTime(), column)) : spellings
  const lowered = column.info.kind === 'uuid' ? values.map((value) => `${value}`.toLowerCase()) : values
  const plain = column.codec instanceof TypeCodec ? { ...column, codec: column.codec.plain } : column
  const list = boundList(builder, plain, items ?? lowered, { areStored: items !== undefined, wide })
  const among: Filter = {
    key: `${operand.key}in${list.key}${spellings !== undefined}`,
    equalityColumn: column,
    build() {
      const own = spellings ? operand.build() : dialect.comparable(operand.build(), column)
      return list.has(instants ? dialect.toMilliseconds(own, column) : own)
    },
  }
  // The list may be left with no value, and a NOT would then keep the rows that have NULL.
  if (wide && builder.negating)
    return joined('or', [among, { key: 'unknown', build: () => eb(operand.build(), '<>', operand.build()) }])
  if (!column.info.formats || !['datetime', 'date', 'decimal'].includes(column.info.kind)) return among
  const rank = (value: unknown): number => (column.info.kind === 'date' ? Date.parse(`${value}`) : Number(value))
  const sorted = values.toSorted((a, b) => rank(a) - rank(b))
  return limited(builder, operand, sorted[0], sorted.at(-1), among)
}

function operation(
  builder: StatementBuilder,
  given: Operand,
  test: Operation,
  normalize: boolean,
): SqlFragment<Predicate> {
  if (test.is === 'order' && test.value instanceof Computed) return withValue(builder, given, test.sign, test.value)
  if (test.is === 'between' && (test.low instanceof Computed || test.high instanceof Computed))
    return joined(
      'and',
      [gte(test.low), lte(test.high)].map((end) => comparison(builder, given, end)),
    )
  const sample =
    test.is === 'order' ? test.value : test.is === 'between' ? test.low : test.is === 'match' ? '' : undefined
  if (sample instanceof Date && given.column.info.sqlType === JSON_PART) {
    throw new InvalidArgument(
      `${test.name}() on ${given.subject} got a Date, which JSON cannot hold. Pass its text, such as date.toISOString().`,
    )
  }
  const operand = typedLike(builder, given, typeof sample)
  const { column, subject } = operand
  const bound = (value: unknown): unknown => {
    const cast = castFor(column, value)
    if (cast !== null && column.codec.kind !== 'json') return cast
    const problem =
      cast === null
        ? 'got null or a blank, which has no order. Pass a value'
        : 'is JSON, which has no order. Use an SQL expression'
    throw new InvalidArgument(`${test.name}() on ${subject} ${problem}.`)
  }
  switch (test.is) {
    case 'not':
      if (test.value === null && !isJson(column)) return nullTest(operand, 'is not')
      return negated(builder, () => comparison(builder, operand, test.value, normalize))
    case 'order':
      return range(builder, operand, [test.sign, bound(test.value)])
    case 'between':
      return range(builder, operand, ['>=', bound(test.low)], ['<=', bound(test.high)])
    case 'match': {
      const { kind, array } = column.codec
      if (array || (kind !== 'string' && kind !== 'uuid' && kind !== 'other')) {
        throw new InvalidArgument(
          `${test.name}() works on text, and ${subject} is of type ${column.info.sqlType}. Compare it by value.`,
        )
      }
      const { ignoreCase } = test
      const position = builder.bind(builder.dialect.pattern(test.pattern, ignoreCase))
      return {
        key: operand.key + (ignoreCase ? 'ilike' : 'like'),
        build: () => builder.dialect.matches(operand.build(), builder.slot(position), column, ignoreCase),
      }
    }
  }
}

export const isAmong = (values: readonly Operand[], rows: SqlFragment<Select>): Filter => ({
  key: `${keyOfAll(values)}in(${rows.key})`,
  equalityColumn: values[0].column,
  build: () => eb(tuple(buildAll(values)), 'in', rows.build()),
})
