import { InvalidArgument } from '@joinery/database'
import type { Field } from '../declarations/definition.ts'
import type { ScopeKind } from '../declarations/plugin.ts'
import { memberScopes, membersOf } from './membership.ts'
import {
  type Condition,
  flattened,
  group,
  hasLimitOrOffset,
  narrowed,
  type Order,
  type Query,
  queryWith,
  type Source,
  unscope,
} from './query.ts'

const sameSource = (a: Source | undefined, b: Source | undefined): boolean =>
  a?.membership.association === b?.membership.association && a?.owner === b?.owner

// A query can read only one association. A second one becomes a condition, and contributes the order of its scopes.
const membership = ({ source, skippedScopes }: Query): Condition[] =>
  source ? [{ is: 'member', query: queryWith(membersOf(source.membership, source.owner), { skippedScopes }) }] : []
const orderOfScopes = ({ source, reordered }: Query): Order[] =>
  source && !reordered
    ? memberScopes(source.membership).flatMap(({ orders }) => orders.filter(({ field }) => field))
    : []

/** The other relation can skip `visibility` scopes, but it cannot widen the caller's access. */
const skippedByBoth = (left: Query, right: Query): readonly ScopeKind[] =>
  right.skippedScopes.includes('visibility') ? unscope(left, 'visibility').skippedScopes : left.skippedScopes

function checkModel(call: string, left: Query, right: Query): void {
  if (left.model !== right.model) {
    throw new InvalidArgument(
      `${call} got a relation of ${right.model.name}, and this one is of ${left.model.name}. To filter by another model, use whereHas.`,
    )
  }
  if (left.run && right.run && left.run !== right.run)
    throw new InvalidArgument(`${call} got a relation of another database. Build both inside the same db.run.`)
}

export function either(left: Query, right: Query): Query {
  checkModel('or', left, right)
  const run = left.run ?? right.run
  if (
    (hasLimitOrOffset(left) || hasLimitOrOffset(right)) &&
    (left.limit !== right.limit || left.offset !== right.offset)
  ) {
    throw new InvalidArgument(
      'or joins conditions, and these two relations differ in limit or offset. Put those after the or.',
    )
  }
  const shared = sameSource(left.source, right.source)
  const skippedScopes = skippedByBoth(left, right)
  const sides = [left, right].map((side): Condition[] => [
    ...skippedScopes
      .filter((kind) => !side.skippedScopes.includes(kind))
      .map((kind) => ({ is: 'inScope' as const, kind })),
    ...(shared ? [] : membership(side)),
    ...side.conditions,
  ])
  const conditions = sides.some((side) => side.length === 0)
    ? []
    : [
        group(
          'or',
          sides.map((side) => group('and', side)),
        ),
      ]
  return shared
    ? queryWith(left, { run, conditions, skippedScopes })
    : queryWith(left, {
        run,
        skippedScopes,
        source: undefined,
        conditions,
        orders: [...orderOfScopes(left), ...left.orders],
      })
}

/** The one column that a condition is about, if there is one. */
export function columnOf(condition: Condition): Field | undefined {
  if (condition.is === 'column') return condition.field
  if (condition.is === 'points') return condition.association.foreignKey
  if (condition.is === 'not') return columnOf(condition.part)
  if (condition.is !== 'and' && condition.is !== 'or') return undefined
  const [first, ...others] = flattened(condition.is, condition.parts).map(columnOf)
  return others.every((field) => field === first) ? first : undefined
}

/** Where both have a condition on one column, the right one's replaces the other. */
export function merged(left: Query, right: Query): Query {
  const replaced = new Set(flattened('and', right.conditions).map(columnOf))
  replaced.delete(undefined)
  const conditions = flattened('and', left.conditions).filter((condition) => !replaced.has(columnOf(condition)))
  return both(queryWith(left, { conditions }), right, 'merge')
}

export function both(left: Query, right: Query, call = 'and'): Query {
  checkModel(call, left, right)
  const separate = left.source !== undefined && !sameSource(left.source, right.source)
  return queryWith(left, {
    run: left.run ?? right.run,
    source: left.source ?? right.source,
    conditions: narrowed(left, ...(separate ? membership(right) : []), ...right.conditions).conditions,
    orders: right.reordered
      ? right.orders
      : [...left.orders, ...(separate ? orderOfScopes(right) : []), ...right.orders],
    skippedScopes: skippedByBoth(left, right),
    reordered: left.reordered || right.reordered,
    limit: right.limit ?? left.limit,
    offset: right.offset ?? left.offset,
    distinct: left.distinct || right.distinct,
    lock: right.lock || left.lock,
    preloads: [...left.preloads, ...right.preloads],
  })
}
