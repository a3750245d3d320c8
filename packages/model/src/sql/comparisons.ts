import { InvalidArgument } from '@joinery/database'
import { storedTextOf } from '../mapping/exact-instants.ts'
import type { Column } from '../mapping/table.ts'
import { Operator, type Test } from '../relation/operators.ts'
import { combine, eb, FALSE, type Predicate, ref, type Sql } from './kysely.ts'
import type { Piece, Planner } from './planner.ts'

/** A column in a query. */
export interface Place {
  readonly alias: string
  readonly column: Column
  /** Names the column in errors. */
  readonly subject: string
}

export const NOTHING: Piece<Predicate> = { key: '0', build: () => FALSE }

export function joined(operator: 'and' | 'or', parts: readonly Piece<Predicate>[]): Piece<Predicate> {
  if (parts.length === 1) return parts[0]
  let key = operator === 'and' ? '&(' : '|('
  for (const part of parts) key += `${part.key},`
  return {
    key: `${key})`,
    build: () =>
      combine(
        operator,
        parts.map((part) => part.build()),
      ),
  }
}

export const negated = (part: Piece<Predicate>): Piece<Predicate> => ({
  key: `~(${part.key})`,
  build: () => eb.not(eb.parens(part.build())),
})

/** Compares a column with a value, a list or an operator. The key does not say which column: the caller's does. */
export function comparison(planner: Planner, place: Place, test: unknown): Piece<Predicate> {
  if (test instanceof Operator) return operation(planner, place, Operator.testOf(test))
  const { codec } = place.column
  if (!Array.isArray(test) || codec.array || codec.kind === 'json') return equality(planner, place, codec.cast(test))
  const values = test.map((value) => codec.cast(value))
  const present = values.includes(null) ? values.filter((value) => value !== null) : values
  const among = present.length > 0 ? membership(planner, place, present) : NOTHING
  if (present === values) return among
  return present.length > 0 ? joined('or', [among, nullTest(place, 'is')]) : nullTest(place, 'is')
}

export const nullTest = ({ alias, column }: Place, operator: 'is' | 'is not'): Piece<Predicate> => ({
  key: operator,
  build: () => eb(ref(alias, column), operator, null),
})

const isInstant = ({ codec }: Column): boolean => codec.kind === 'datetime' && !codec.array

/** `value` is cast already. */
export function equality(planner: Planner, place: Place, value: unknown): Piece<Predicate> {
  if (value === null) return nullTest(place, 'is')
  if (!isInstant(place.column)) return binary(planner, place, '=', value)
  const exact = storedTextOf(value as Date)
  if (exact !== undefined) return stored(planner, place, '=', exact)
  return joined('and', [ordered(planner, place, '>=', value), ordered(planner, place, '<=', value)])
}

type Sign = '=' | '>' | '>=' | '<' | '<='

function binary(planner: Planner, { alias, column }: Place, sign: Sign, value: unknown): Piece<Predicate> {
  const { dialect } = planner
  const wide = dialect.isTooWide(column, value)
  const position = planner.bind(column.codec.encode(value))
  return {
    key: wide ? `${sign}w` : sign,
    build() {
      const slot = wide ? dialect.widen(planner.slot(position), false) : planner.slot(position)
      return eb(dialect.comparable(ref(alias, column), column), sign, dialect.comparable(slot, column))
    },
  }
}

/** Compares with a value as the database holds it. */
export function stored(planner: Planner, { alias, column }: Place, sign: Sign, value: unknown): Piece<Predicate> {
  const position = planner.bind(value)
  const { dialect } = planner
  return {
    key: `s${sign}`,
    build: () =>
      eb(dialect.comparable(ref(alias, column), column), sign, dialect.comparable(planner.slot(position), column)),
  }
}

const LAST_INSTANT = Date.UTC(9999, 11, 31, 23, 59, 59, 999)

// A row may hold microseconds and a Date cannot, so a Date stands for its whole millisecond.
function ordered(planner: Planner, place: Place, sign: Exclude<Sign, '='>, value: unknown): Piece<Predicate> {
  if (!isInstant(place.column)) return binary(planner, place, sign, value)
  const time = (value as Date).getTime()
  const pastIt = sign === '>' || sign === '<='
  // A year of five digits would sort first as text.
  const bound =
    pastIt && time === LAST_INSTANT ? '9999-12-31 24:00:00' : planner.dialect.instantBound(pastIt ? time + 1 : time)
  return stored(planner, place, sign.startsWith('>') ? '>=' : '<', bound)
}

/** `values` are cast already, and hold no null. */
export function membership(
  planner: Planner,
  { alias, column }: Place,
  values: readonly unknown[],
  not = false,
): Piece<Predicate> {
  const { dialect } = planner
  const instants = isInstant(column)
  const wide = values.some((value) => dialect.isTooWide(column, value))
  const position = instants
    ? planner.bind(
        planner.view.engine.dialect.storage.joinList(
          values.map((date) => dialect.millisecondText((date as Date).getTime())),
        ),
      )
    : planner.bindList(column, values)
  return {
    key: `${not ? 'out' : 'in'}${wide ? 'w' : ''}`,
    build() {
      const own = dialect.comparable(ref(alias, column), column)
      const value: Sql = instants ? dialect.toMilliseconds(own) : own
      const list = wide ? dialect.widen(planner.slot(position), true) : planner.slot(position)
      return dialect.inList(value, list, column, not)
    },
  }
}

function operation(planner: Planner, place: Place, test: Test): Piece<Predicate> {
  const { alias, column, subject } = place
  const bound = (value: unknown): unknown => {
    const cast = column.codec.cast(value)
    if (cast !== null && column.codec.kind !== 'json') return cast
    const problem =
      cast === null
        ? 'got null or a blank, which has no order. Pass a value'
        : 'is JSON, which has no order. Use an SQL expression'
    throw new InvalidArgument(`${test.name}() on ${subject} ${problem}.`)
  }
  switch (test.is) {
    case 'not':
      return test.value === null ? nullTest(place, 'is not') : negated(comparison(planner, place, test.value))
    case 'order':
      return ordered(planner, place, test.sign, bound(test.value))
    case 'between':
      return joined('and', [
        ordered(planner, place, '>=', bound(test.low)),
        ordered(planner, place, '<=', bound(test.high)),
      ])
    case 'match': {
      const { kind, array } = column.codec
      if (array || (kind !== 'string' && kind !== 'uuid' && kind !== 'other')) {
        throw new InvalidArgument(
          `${test.name}() works on text, and ${subject} is of type ${column.info.sqlType}. Compare it by value.`,
        )
      }
      const { ignoreCase } = test
      const position = planner.bind(planner.dialect.pattern(test.pattern, ignoreCase))
      return {
        key: ignoreCase ? 'ilike' : 'like',
        build: () => planner.dialect.matches(ref(alias, column), planner.slot(position), column, ignoreCase),
      }
    }
  }
}
