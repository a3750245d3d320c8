import { InvalidArgument, MAX_DEPTH } from '@joinery/database'
import type { Association } from '../associations/association.ts'
import type { Definition, Field } from '../declare/definition.ts'
import type { Model } from '../model.ts'
import type { Sql } from '../sql/kysely.ts'

export type Condition =
  | { readonly is: 'column'; readonly field: Field; readonly test: unknown }
  | { readonly is: 'key'; readonly values: readonly unknown[] }
  | { readonly is: 'expression'; readonly expression: Sql }
  | { readonly is: 'and' | 'or'; readonly parts: readonly Condition[]; readonly depth: number }
  | { readonly is: 'not'; readonly part: Condition; readonly depth: number }
  | {
      readonly is: 'has'
      readonly association: Association
      readonly query: Query
      readonly wanted: boolean
      readonly depth: number
    }
  | { readonly is: 'member'; readonly source: Source }
  | { readonly is: 'after'; readonly query: Query; readonly values: readonly unknown[] }

/** The collection that a query reads. Its scope's conditions live here, where `or` and `merge` cannot undo them. */
export interface Source {
  readonly association: Association
  readonly owner: Model
  readonly conditions: readonly Condition[]
}

export interface Order {
  readonly field?: Field
  readonly expression?: Sql
  readonly descending: boolean
}

export interface Preload {
  readonly association: Association
  readonly refine: ((members: Query) => Query) | undefined
  readonly depth: number
}

/** What a relation stands for, as plain data. */
export interface Query {
  readonly model: Definition
  readonly source: Source | undefined
  readonly conditions: readonly Condition[]
  readonly orders: readonly Order[]
  readonly reversed: boolean
  readonly limit: number | undefined
  readonly offset: number | undefined
  readonly distinct: boolean
  readonly lock: boolean
  /** A write depends on the answer, so a replica must not give it. */
  readonly fresh: boolean
  readonly preloads: readonly Preload[]
}

const NONE: readonly never[] = []

export function allOf(model: Definition): Query {
  return {
    model,
    source: undefined,
    conditions: NONE,
    orders: NONE,
    reversed: false,
    limit: undefined,
    offset: undefined,
    distinct: false,
    lock: false,
    fresh: false,
    preloads: NONE,
  }
}

export const narrowed = (query: Query, ...conditions: Condition[]): Query => ({
  ...query,
  conditions: [...query.conditions, ...conditions],
})

export const atMost = (query: Query, count: number): Query => ({
  ...query,
  limit: Math.min(count, query.limit ?? count),
})

export const isWindowed = (query: Query): boolean => query.limit !== undefined || query.offset !== undefined

/** Whether a query reads anything but all rows in key order. */
export const isNarrowed = (query: Query): boolean =>
  query.conditions.length > 0 || query.orders.length > 0 || isWindowed(query) || query.distinct

/** The depth of a condition around `parts`. */
export function depthAround(parts: readonly Condition[]): number {
  const depth = 1 + parts.reduce((most, part) => Math.max(most, 'depth' in part ? part.depth : 0), 0)
  if (depth > MAX_DEPTH) {
    throw new InvalidArgument(
      `Conditions are nested more than ${MAX_DEPTH} deep. Simplify them, or use a list of values.`,
    )
  }
  return depth
}

export function group(is: 'and' | 'or', conditions: readonly Condition[]): Condition {
  const parts = conditions.flatMap((part) => (part.is === is ? part.parts : [part]))
  return parts.length === 1 ? parts[0] : { is, parts, depth: depthAround(parts) }
}

export const negation = (part: Condition): Condition => ({ is: 'not', part, depth: depthAround([part]) })
export const columnIs = (field: Field, test: unknown): Condition => ({ is: 'column', field, test })
