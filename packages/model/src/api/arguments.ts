import { type Codec, checkSize, InvalidArgument, isPlainObject, MAX_DEPTH, show } from '@joinery/database'
import type { Association } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import { modelOf } from '../declarations/registry.ts'
import { knownMapping } from '../mapping/schema-view.ts'
import { TypeCodec } from '../mapping/type-codec.ts'
import { Computed, Subquery } from '../query/computed.ts'
import { detached, Operator } from '../query/operators.ts'
import { type Condition, columnIs, group, isLiteral, type Order, type Query } from '../query/query.ts'
import { keyFor } from '../records/belongs-to.ts'
import { eb, isSql } from '../sql/kysely.ts'
import type { Model } from '../types/forward.ts'

/** The argument of `where` and its kin, checked as far as the declarations allow. */
export function readConditions(model: Definition, given: unknown, call: string): Condition[] {
  if (typeof given === 'function' || isSql(given)) {
    const expression = typeof given === 'function' ? built(given as (builder: typeof eb) => unknown, call) : given
    if (isSql(expression)) return [{ is: 'sql', sql: expression }]
    throw new InvalidArgument(
      `${call}'s callback returned ${show(expression)}. Return an expression, such as eb('age', '>', 18).`,
    )
  }
  if (!isPlainObject(given)) {
    throw new InvalidArgument(
      `${call} on ${model.name} got ${show(given)}. Pass conditions such as { name: 'Li' }, or sql\`…\`.`,
    )
  }
  return Object.keys(given).map((name) => {
    const association = model.associations.get(name)
    if (association) return pointsAt(association, given[name], call)
    const field = model.field(name, call)
    const codec = (): Codec | undefined => knownMapping(model)?.attributes[field.index].codec
    const test = readTest(given[name], { call, model, field, codec })
    return field.options.normalize ? { is: 'column', field, test, normalize: true } : columnIs(field, test)
  })
}

function built(callback: (builder: typeof eb) => unknown, call: string): unknown {
  try {
    return callback(eb)
  } catch (cause) {
    if ((cause as Error | undefined)?.name !== 'TypeError') throw cause
    throw new InvalidArgument(
      `${call}'s callback failed: ${(cause as Error).message}. By itself it is given Kysely's expression builder. For a value of the row, add a test: ${call}((row) => …, true).`,
      { cause },
    )
  }
}

/** The query of a relation or a selection. */
export const heldQuery = (value: unknown): Query | undefined =>
  typeof (value as { toSql?: unknown } | undefined)?.toSql === 'function'
    ? (value as { query?: Query }).query
    : undefined

/** The column or value that a test applies to, for errors. */
interface Tested {
  readonly call: string
  readonly model: Definition
  readonly field: Pick<Field, 'name' | 'hidden'>
  codec?(): Codec | undefined
}

/** A value, a list, an operator, another value of the row or a relation, checked and made safe to keep. */
export function readTest(test: unknown, tested: Tested, depth = 0): unknown {
  if (typeof test !== 'object' ? test !== undefined && typeof test !== 'function' : test === null) return test
  if (test instanceof Computed) return test
  const { call, model, field } = tested
  const refuse = (remedy: string, ...shown: unknown[]): never => {
    const [value] = [...shown, test]
    const got = field.hidden && value !== undefined ? 'a wrong value' : show(value)
    throw new InvalidArgument(`${call} got ${got} for ${model.name}.${field.name}. ${remedy}`)
  }
  if (test === undefined) refuse('Pass a value, pass null to test for NULL, or leave the key out.')
  if (depth > MAX_DEPTH * 2) refuse(`It is nested more than ${MAX_DEPTH} deep. Pass a flat list.`)
  const query = heldQuery(test)
  if (query) return new Subquery(query)
  if (test instanceof Operator) {
    const operation = Operator.testOf(test)
    if (operation.is === 'not')
      return new Operator({ ...operation, value: readTest(operation.value, tested, depth + 1) })
    if (operation.is === 'match') {
      const { given } = operation
      if (typeof given !== 'string' || given.includes('\0'))
        refuse(`Pass text, with no U+0000, to ${operation.name}().`, given)
    } else {
      for (const value of operation.is === 'between' ? [operation.low, operation.high] : [operation.value]) {
        if (readTest(value, tested, depth + 1) instanceof Subquery)
          refuse(`${operation.name}() takes one value. Await it first.`)
      }
    }
  } else if (Array.isArray(test)) {
    checkSize(`${call} on ${model.name}.${field.name}`, test.length)
    for (const item of test) {
      if (!isLiteral(readTest(item, tested, depth + 1))) refuse('A list holds values only. Join other tests with or().')
    }
  } else if (typeof test === 'function' || isSql(test) || ('then' in (test as object) && !isPlainObject(test))) {
    refuse(
      'Pass a value, a list, an operator or a relation. Await a promise first, and give an expression to where() by itself.',
    )
  } else if (isPlainObject(test)) {
    // Only for JSON and a user's type is an object a value. Before the catalog is read, the column's codec refuses it later.
    const codec = tested.codec?.()
    if (codec && codec.kind !== 'json' && !(codec instanceof TypeCodec))
      refuse('Pass a value, a list, or an operator such as gt(5).')
  }
  return detached(test)
}

/** `where({ person: nate })`. */
function pointsAt(association: Association, given: unknown, call: string): Condition {
  const { foreignKey, foreignType } = association
  if (!foreignKey) {
    throw new InvalidArgument(
      `${call} cannot compare ${association.label}. Use whereHas('${association.name}', …) or whereMissing.`,
    )
  }
  const records: Model[] = []
  const pointing = (target: Definition, keys: readonly unknown[] | Subquery): Condition => {
    const byKey: Condition = { is: 'points', association, target, keys, records }
    return foreignType ? group('and', [columnIs(foreignType, target.baseName), byKey]) : byKey
  }
  const query = heldQuery(given)
  if (query) {
    if (!query.selected && (foreignType || query.model.table === association.target.table))
      return pointing(query.model, new Subquery(query))
    throw new InvalidArgument(
      `${call} got rows of ${query.model.name} that ${association.label} cannot point at. Pass a relation of its own class.`,
    )
  }
  const keys = new Map<Definition, unknown[]>()
  const targets = Array.isArray(given) ? given : [given]
  checkSize(`${call} on ${association.label}`, targets.length)
  for (const target of targets) {
    if (target === null) continue
    if (target === undefined || isPlainObject(target) || typeof target !== 'object') {
      throw new InvalidArgument(
        `${call} got ${show(target)} for ${association.label}. Pass a record or null, or use the key's column.`,
      )
    }
    const record = association.checked(target)
    const model = foreignType ? modelOf(record) : association.target
    records.push(record)
    const key = keyFor(association, record)
    if (!keys.get(model)?.push(key)) keys.set(model, [key])
  }
  const parts = [...keys].map(([target, list]) => pointing(target, list))
  return group('or', targets.includes(null) ? [...parts, columnIs(foreignKey, null)] : parts)
}

export function readOrders(model: Definition, orderings: readonly unknown[]): Order[] {
  const orders: Order[] = []
  for (const ordering of orderings) {
    if (isSql(ordering)) orders.push({ sql: ordering, descending: false })
    else if (!isPlainObject(ordering)) orders.push({ field: model.field(ordering, 'order'), descending: false })
    else {
      for (const name of Object.keys(ordering)) {
        const field = model.field(name, 'order')
        const { descending, nulls } = readDirection(ordering[name], model, name)
        orders.push({ field, descending, nulls })
      }
    }
  }
  return orders
}

const ASCENDING = { descending: false }
const DESCENDING = { descending: true }

export function readDirection(
  direction: unknown,
  model: Definition,
  name: string,
): Pick<Order, 'descending' | 'nulls'> {
  if (direction === 'asc' || direction === 'desc') return direction === 'asc' ? ASCENDING : DESCENDING
  const words =
    typeof direction === 'string' ? /^(asc|desc)(?: nulls (first|last))?$/.exec(direction.toLowerCase()) : null
  if (words) return { descending: words[1] === 'desc', nulls: words[2] as Order['nulls'] }
  throw new InvalidArgument(
    `order got the direction ${show(direction)} for ${model.name}.${name}. Use 'asc' or 'desc', perhaps with ' nulls first' or ' nulls last'.`,
  )
}

/** A number of rows, or its digits from a query string. */
export function readCount(given: unknown, call: string): number {
  const count = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given
  if (Number.isSafeInteger(count) && (count as number) >= 0) return count as number
  throw new InvalidArgument(`${call} got ${show(given)}. Pass a whole number, 0 or more.`)
}

/** The values of a primary key. Their number and types are checked once the catalog is at hand. */
export function readKey(model: Definition, id: unknown, call: string): unknown[] {
  const values = Array.isArray(id) ? [...id] : [id]
  if (
    values.some(
      (value) =>
        value === undefined || typeof value === 'function' || isPlainObject(value) || value instanceof Operator,
    )
  ) {
    const name = model.lastMapping?.key.map((part) => part.name).join(', ') ?? model.primaryKey?.join(', ') ?? 'id'
    throw new InvalidArgument(`${model.name}.${call} got ${show(id)} for ${name}. Pass the value of its primary key.`)
  }
  return values
}

export function fieldsOf({ model }: Query, names: readonly unknown[], call: string): Field[] {
  if (names.length === 0) throw new InvalidArgument(`${model.name}.${call} got no column. Name one or more.`)
  return names.map((name) => model.field(name, call))
}
