import { InvalidArgument } from '@joinery/database'
import type { Field } from '../declare/definition.ts'
import { type Condition, group, isWindowed, type Query, type Source } from './query.ts'

const sameSource = (a: Source | undefined, b: Source | undefined): boolean =>
  a?.association === b?.association && a?.owner === b?.owner

const membership = ({ source }: Query): Condition[] => (source ? [{ is: 'member', source }] : [])

function checkModel(call: string, left: Query, right: Query): void {
  if (left.model !== right.model) {
    throw new InvalidArgument(
      `${call} got a relation of ${right.model.name}, and this one is of ${left.model.name}. To filter by another model, use whereHas.`,
    )
  }
}

export function either(left: Query, right: Query): Query {
  checkModel('or', left, right)
  if ((isWindowed(left) || isWindowed(right)) && (left.limit !== right.limit || left.offset !== right.offset)) {
    throw new InvalidArgument(
      'or joins conditions, and these two relations differ in limit or offset. Put those after the or.',
    )
  }
  const shared = sameSource(left.source, right.source)
  const sides = [left, right].map((side) => (shared ? side.conditions : [...membership(side), ...side.conditions]))
  const conditions = sides.some((side) => side.length === 0)
    ? []
    : [
        group(
          'or',
          sides.map((side) => group('and', side)),
        ),
      ]
  return { ...left, source: shared ? left.source : undefined, conditions }
}

/** The one column that a condition is about, if there is one. */
function columnOf(condition: Condition): Field | undefined {
  if (condition.is === 'column') return condition.field
  if (condition.is === 'not') return columnOf(condition.part)
  if (condition.is !== 'and' && condition.is !== 'or') return undefined
  const [first, ...others] = condition.parts.map(columnOf)
  return others.every((field) => field === first) ? first : undefined
}

export function merged(left: Query, right: Query): Query {
  checkModel('merge', left, right)
  const replaced = new Set(right.conditions.map(columnOf).filter((field) => field !== undefined))
  const kept = left.conditions.filter((condition) => !replaced.has(columnOf(condition) as Field))
  const separate = left.source !== undefined && !sameSource(left.source, right.source)
  return {
    ...left,
    source: left.source ?? right.source,
    conditions: [...kept, ...(separate ? membership(right) : []), ...right.conditions],
    orders: [...left.orders, ...right.orders],
    limit: right.limit ?? left.limit,
    offset: right.offset ?? left.offset,
    distinct: left.distinct || right.distinct,
    lock: left.lock || right.lock,
    preloads: [...left.preloads, ...right.preloads],
  }
}
