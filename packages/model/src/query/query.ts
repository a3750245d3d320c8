import { type Database, InvalidArgument, MAX_DEPTH } from '@joinery/database'
import type { Expression } from 'kysely'
import type { Association } from '../declarations/association.ts'
import type { Definition, Field } from '../declarations/definition.ts'
import type { ScopeKind } from '../declarations/plugin.ts'
import type { Model } from '../types/forward.ts'
import { Computed, type RowExpression, type Selected, Subquery } from './computed.ts'
import { Operator } from './operators.ts'

export type Sql = Expression<unknown>

export type Condition =
  /** With `normalize`, the values are a user's, and pass the column's `normalize` first. Joinery's own are as stored. */
  | { readonly is: 'column'; readonly field: Field; readonly test: unknown; readonly normalize?: true }
  | { readonly is: 'key'; readonly values: readonly unknown[] }
  /** The row of a record, by the very values that it was read with. */
  | { readonly is: 'row'; readonly values: readonly unknown[] }
  /** The fields have the values of one of these rows, which are cast, and hold no null. */
  | { readonly is: 'tuples'; readonly fields: readonly Field[]; readonly rows: readonly (readonly unknown[])[] }
  | { readonly is: 'value'; readonly value: RowExpression; readonly test: unknown }
  | { readonly is: 'sql'; readonly sql: Sql }
  /** A `belongsTo` points at a row of `target` that has one of these keys. */
  | {
      readonly is: 'points'
      readonly association: Association
      readonly target: Definition
      readonly keys: readonly unknown[] | Subquery
      /** The records that the keys are of. Only when the query runs is it known whether they are of its database. */
      readonly records?: readonly Model[]
    }
  | { readonly is: 'and' | 'or'; readonly parts: readonly Condition[]; readonly depth: number }
  | { readonly is: 'not'; readonly part: Condition; readonly depth: number }
  /** The row meets the model's default scopes of this kind. */
  | { readonly is: 'inScope'; readonly kind: ScopeKind }
  /** There is a member that `query` keeps, or with `wanted: false` none. */
  | { readonly is: 'has'; readonly query: MemberQuery; readonly wanted: boolean; readonly depth: number }
  /** The row is one that `query` reads, or a link record that it reads through. */
  | { readonly is: 'member'; readonly query: Query }
  | { readonly is: 'link'; readonly query: MemberQuery }

/** An association, with the result of running each scope on its path. */
export interface Membership {
  readonly association: Association
  /** Which of the linked rows are members. A `hasOne` has a limit of one. */
  readonly scope: Query
  readonly throughAssociations: { readonly through: Membership; readonly source: Membership } | undefined
}

/** The association that a query reads. Its scopes live here, where `or` and `merge` cannot undo them. */
export interface Source {
  readonly membership: Membership
  /** Absent where the statement says whose members are meant. */
  readonly owner: Model | undefined
}

export type MemberQuery = Query & { readonly source: Source }

export interface Order {
  readonly field?: Field
  readonly sql?: Sql
  readonly value?: RowExpression
  readonly descending: boolean
  readonly nulls?: 'first' | 'last' | undefined
}

export interface Preload {
  readonly association: Association
  /** Applies the user's callback to a query for all the target's rows. */
  readonly refine: ((all: Query) => Query) | undefined
  readonly depth: number
  /** A scope has added it, so no type shows it. */
  readonly isOfScope?: boolean
}

/** What a locking read does about a row that another transaction has locked. With `true`, it waits. */
export type LockMode = true | 'skipLocked' | 'noWait'

/** What a relation stands for, as plain data. */
export interface Query {
  readonly model: Definition
  /** The database inside whose `run` the relation was built. */
  readonly run: Database | undefined
  readonly source: Source | undefined
  readonly conditions: readonly Condition[]
  readonly orders: readonly Order[]
  /** `orders` replaces the order of the association. */
  readonly reordered: boolean
  readonly reversed: boolean
  readonly limit: number | undefined
  readonly offset: number | undefined
  readonly distinct: boolean
  readonly lock: LockMode | false
  /** A write depends on the answer, so a replica must not give it. */
  readonly usePrimary: boolean
  readonly preloads: readonly Preload[]
  readonly selected: Selected | undefined
  /** The kinds of default scope that this query skips. */
  readonly skippedScopes: readonly ScopeKind[]
}

export const MAX_PRELOAD_DEPTH = 20
// SQLite limits the depth of an expression.
export const MAX_SELECT_DEPTH = 10

const NONE: readonly never[] = []

export function allOf(model: Definition): Query {
  return {
    model,
    run: undefined,
    source: undefined,
    conditions: NONE,
    orders: NONE,
    reordered: false,
    reversed: false,
    limit: undefined,
    offset: undefined,
    distinct: false,
    lock: false,
    usePrimary: false,
    preloads: NONE,
    selected: undefined,
    skippedScopes: NONE,
  }
}

/**
 * `{ ...query, ...change }`. Node gives the result of each spread a hidden class of its own. Once a program has chained
 * its calls in a few orders, every spread then takes ten times as long as this, and every read of a field longer too.
 */
export function queryWith<Q extends Query, C extends Partial<Query>>(query: Q, change: C): Q & C {
  const copy: Query = {
    model: query.model,
    run: query.run,
    source: query.source,
    conditions: query.conditions,
    orders: query.orders,
    reordered: query.reordered,
    reversed: query.reversed,
    limit: query.limit,
    offset: query.offset,
    distinct: query.distinct,
    lock: query.lock,
    usePrimary: query.usePrimary,
    preloads: query.preloads,
    selected: query.selected,
    skippedScopes: query.skippedScopes,
  }
  return Object.assign(copy as Q, change)
}

export function narrowed<Q extends Query>(query: Q, ...conditions: Condition[]): Q {
  // Copying a long list at each step would make a chain of calls take quadratic time.
  const earlier = query.conditions.length > 32 ? [group('and', query.conditions)] : query.conditions
  return queryWith(query, { conditions: earlier.concat(conditions) })
}

export const atMost = <Q extends Query>(query: Q, count: number): Q =>
  queryWith(query, { limit: Math.min(count, query.limit ?? count) })

export const unscope = <Q extends Query>(query: Q, ...kinds: readonly ScopeKind[]): Q =>
  queryWith(query, { skippedScopes: [...new Set([...query.skippedScopes, ...kinds])] })

/** The query, with all of its model's default scopes skipped. */
export const unscopeAll = <Q extends Query>(query: Q): Q =>
  query.model.defaultScopes.length > 0 ? unscope(query, 'access', 'visibility') : query

export const hasLimitOrOffset = (query: Query): boolean => query.limit !== undefined || query.offset !== undefined

/** Whether a query reads anything but all rows in key order. */
export const isNarrowed = (query: Query): boolean =>
  query.conditions.length > 0 ||
  query.orders.length > 0 ||
  query.reordered ||
  query.skippedScopes.length > 0 ||
  hasLimitOrOffset(query) ||
  query.distinct

/** The depth of a condition around `parts`. */
export function depthAround(parts: readonly Condition[], is?: 'and' | 'or'): number {
  const depth =
    1 + parts.reduce((most, part) => Math.max(most, 'depth' in part ? part.depth - Number(part.is === is) : 0), 0)
  if (depth > MAX_DEPTH) {
    throw new InvalidArgument(
      `Conditions are nested more than ${MAX_DEPTH} deep. Simplify them, or use a list of values.`,
    )
  }
  return depth
}

export const group = (is: 'and' | 'or', parts: readonly Condition[]): Condition =>
  parts.length === 1 ? parts[0] : { is, parts, depth: depthAround(parts, is) }

/** Flattens nested groups of the kind `is`. A chain nests as deep as it is long, so this avoids recursion. */
export function flattened(is: 'and' | 'or', conditions: readonly Condition[]): readonly Condition[] {
  if (!conditions.some((part) => part.is === is)) return conditions
  const parts: Condition[] = []
  const waiting = [...conditions]
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    if (part.is !== is) parts.push(part)
    else for (const inner of part.parts) waiting.push(inner)
  }
  return parts.reverse()
}

/** Raw SQL may name any table of its query, and columns with no table. */
export const hasRawSql = (conditions: readonly Condition[]): boolean =>
  conditions.some((condition) =>
    'parts' in condition
      ? hasRawSql(flattened(condition.is, condition.parts))
      : condition.is === 'not'
        ? hasRawSql([condition.part])
        : condition.is === 'sql' || condition.is === 'value',
  )

export const isLiteral = (test: unknown): boolean =>
  !(test instanceof Operator || test instanceof Computed || test instanceof Subquery)

/** The conditions that give a column one plain value. */
export const equalitiesOf = (conditions: readonly Condition[]): (Condition & { is: 'column' })[] =>
  flattened('and', conditions).flatMap((condition) =>
    condition.is === 'column' && !Array.isArray(condition.test) && isLiteral(condition.test) ? condition : [],
  )

export const negation = (part: Condition): Condition => ({ is: 'not', part, depth: depthAround([part]) })
export const columnIs = (field: Field, test: unknown): Condition => ({ is: 'column', field, test })
