import { checkSize, InvalidArgument, isPlainObject, MAX_DEPTH, show } from '@joinery/database'
import { isOperationNodeSource } from 'kysely'
import type { Association } from '../associations/association.ts'
import { type Definition, type Field, modelOf } from '../declare/definition.ts'
import type { Mapping } from '../mapping/mapping.ts'
import { knownMapping } from '../mapping/schema-view.ts'
import { isNew, storedKey } from '../record/state.ts'
import { eb, type Sql } from '../sql/kysely.ts'
import { detached, Operator } from './operators.ts'
import { type Condition, columnIs, group, type Order } from './query.ts'

/** It takes a function to be one, so request data cannot. */
export const isExpression = (value: unknown): value is Sql => isOperationNodeSource(value)

/** The argument of `where` and its kin, checked as far as the declarations allow. */
export function readConditions(model: Definition, given: unknown, call: string): Condition[] {
  if (typeof given === 'function' || isExpression(given)) {
    const expression = typeof given === 'function' ? given(eb) : given
    if (isExpression(expression)) return [{ is: 'expression', expression }]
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
    checkTest(model, field, given[name], call)
    return columnIs(field, detached(given[name]))
  })
}

function checkTest(model: Definition, field: Field, test: unknown, call: string, depth = 0): void {
  if (typeof test !== 'object' ? test !== undefined && typeof test !== 'function' : test === null) return
  const refuse = (remedy: string, ...shown: unknown[]): never => {
    const [value] = [...shown, test]
    throw new InvalidArgument(`${call} got ${show(value)} for ${model.name}.${field.name}. ${remedy}`)
  }
  if (test === undefined) refuse('Pass a value, pass null to test for NULL, or leave the key out.')
  if (depth > MAX_DEPTH * 2) refuse(`It is nested more than ${MAX_DEPTH} deep. Pass a flat list.`)
  if (test instanceof Operator) {
    const operation = Operator.testOf(test)
    if (operation.is === 'match') {
      const { given } = operation
      if (typeof given !== 'string' || given.includes('\0'))
        refuse(`Pass text, with no U+0000, to ${operation.name}().`, given)
    } else {
      for (const value of operation.is === 'between' ? [operation.low, operation.high] : [operation.value]) {
        checkTest(model, field, value, call, depth + 1)
      }
    }
  } else if (Array.isArray(test)) {
    checkSize(`${call} on ${model.name}.${field.name}`, test.length)
    for (const item of test) {
      if (item instanceof Operator) refuse('A list holds values only. Join operators with or().')
      checkTest(model, field, item, call, depth + 1)
    }
  } else if (typeof test === 'function' || isExpression(test) || ('then' in (test as object) && !isPlainObject(test))) {
    refuse('Pass a value, a list or an operator. Await a relation first, and give an expression to where() by itself.')
  } else if (isPlainObject(test)) {
    // Only for JSON is an object a value. Before the catalog is read, the column's codec refuses it later.
    const kind = knownMapping(model)?.attributes[field.index].codec.kind
    if (kind !== undefined && kind !== 'json') refuse('Pass a value, a list, or an operator such as gt(5).')
  }
}

/** `where({ person: nate })`. */
function pointsAt(association: Association, given: unknown, call: string): Condition {
  const { foreignKey, foreignType } = association
  if (!foreignKey) {
    throw new InvalidArgument(
      `${call} cannot compare ${association.label}. Use whereHas('${association.name}', …) or whereMissing.`,
    )
  }
  const keys = new Map<string, unknown[]>()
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
    const type = foreignType ? modelOf(record).baseName : ''
    if (!keys.has(type)) keys.set(type, [])
    if (!isNew(record)) keys.get(type)?.push(storedKey(modelOf(record).lastMapping as Mapping, record)[0])
  }
  const parts = [...keys].map(([type, list]) => {
    const byKey = columnIs(foreignKey, list.length === 1 ? list[0] : list)
    return foreignType ? group('and', [columnIs(foreignType, type), byKey]) : byKey
  })
  return group('or', targets.includes(null) ? [...parts, columnIs(foreignKey, null)] : parts)
}

export function readOrders(model: Definition, orderings: readonly unknown[]): Order[] {
  return orderings.flatMap((ordering): Order | Order[] => {
    if (isExpression(ordering)) return { expression: ordering, descending: false }
    if (!isPlainObject(ordering)) return { field: model.field(ordering, 'order'), descending: false }
    return Object.entries(ordering).map(([name, direction]) => {
      const field = model.field(name, 'order')
      const word = typeof direction === 'string' ? direction.toLowerCase() : undefined
      if (word === 'asc' || word === 'desc') return { field, descending: word === 'desc' }
      throw new InvalidArgument(
        `order got the direction ${show(direction)} for ${model.name}.${name}. Use 'asc' or 'desc'.`,
      )
    })
  })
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
