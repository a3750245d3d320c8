// The searches of the `filters` workload. Each one narrows by primary key to a few rows first, so that the database
// has little to do and the cost of building the query shows.
import { random, shuffled } from '../data/random.ts'
import { PEOPLE, type PersonRow, person, range } from '../data/rows.ts'

type Column = 'id' | 'name' | 'email' | 'age'

export interface Test {
  readonly column: Column
  readonly operator: '=' | '<>' | '<' | '>=' | 'between' | 'in'
  /** Two for `between`, several for `in`, and otherwise one. */
  readonly values: readonly (number | string)[]
}

export interface Sort {
  readonly column: Column
  readonly direction: 'asc' | 'desc'
}

export interface Filter {
  /** Two filters have the same shape if they differ only in the values of their tests. */
  readonly shape: number
  /** The filter's tests, at most one for each column. */
  readonly tests: readonly Test[]
  readonly order: readonly Sort[]
  readonly limit?: number
}

const SPAN = 10
const test = (column: Column, operator: Test['operator'], ...values: Test['values']): Test => ({
  column,
  operator,
  values,
})
const by = (column: Column, direction: Sort['direction']): Sort => ({ column, direction })

const KEYS: ((first: number) => Test)[] = [
  (first) => test('id', 'between', first, first + SPAN - 1),
  (first) => test('id', 'in', first, first + 2, first + 4, first + 5, first + 7, first + 9),
]

/** Each test matches the person that it is built from, so no result is empty. */
const CONDITIONS: ((kept: PersonRow) => Test[])[] = [
  () => [],
  ({ age }) => [test('age', '>=', age)],
  ({ age }) => [test('age', 'in', age - 4, age, age + 3)],
  ({ email }) => [test('email', '=', email)],
  ({ id }) => [test('name', '<>', person(id + 1).name)],
  ({ id, age }) => [test('age', '<', age + 2), test('email', '<>', person(id - 2).email)],
]

/** Each order is total, so one result alone is right. */
const ENDINGS: Pick<Filter, 'order' | 'limit'>[] = [
  { order: [by('id', 'asc')] },
  { order: [by('id', 'desc')], limit: 3 },
  { order: [by('age', 'desc'), by('id', 'asc')], limit: 5 },
  { order: [by('name', 'asc')], limit: 1 },
]

const ROTATION = shuffled(
  KEYS.flatMap((key) => CONDITIONS.flatMap((conditions) => ENDINGS.map((ending) => ({ key, conditions, ending })))),
  random(1),
)

export const SHAPES = ROTATION.length

const firstId = (operation: number): number => 1 + ((operation * 7919) % (PEOPLE - SPAN))

export function filterFor(operation: number): Filter {
  const shape = operation % SHAPES
  const { key, conditions, ending } = ROTATION[shape]
  const first = firstId(operation)
  return { shape, tests: [key(first), ...conditions(person(first + 4))], order: ending.order, limit: ending.limit }
}

function passes(row: PersonRow, { column, operator, values }: Test): boolean {
  const value = row[column]
  switch (operator) {
    case '=':
    case 'in':
      return values.includes(value)
    case '<>':
      return value !== values[0]
    case '<':
      return value < values[0]
    case '>=':
      return value >= values[0]
    case 'between':
      return value >= values[0] && value <= values[1]
  }
}

/** The right answer, worked out from the seed without a database. */
export function matchesFor(operation: number): PersonRow[] {
  const { tests, order, limit } = filterFor(operation)
  function compare(a: PersonRow, b: PersonRow): number {
    const sort = order.find(({ column }) => a[column] !== b[column])
    if (!sort) return 0
    return a[sort.column] < b[sort.column] === (sort.direction === 'asc') ? -1 : 1
  }
  return range(SPAN, firstId(operation))
    .map(person)
    .filter((row) => tests.every((each) => passes(row, each)))
    .sort(compare)
    .slice(0, limit)
}
