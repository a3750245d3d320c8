import type { Definition, Field } from '../declarations/definition.ts'
import type { Condition, MemberQuery, Query, Sql } from './query.ts'

/** Identifies the row that one call of a callback is given, so that a nested query can refer to an outer row. */
export interface RowName {
  readonly model: Definition
}

export type AggregateFunction = 'count' | 'sum' | 'minimum' | 'maximum' | 'average'
export type Metric = 'cosine' | 'euclidean'
export type TimeUnit = 'day' | 'week' | 'month' | 'year'

/** The members that `query` keeps of one row's association. */
export interface Nested {
  readonly row: RowName
  readonly query: MemberQuery
}

/** Something that the database works out for each row, as data. */
export type Expression =
  | { readonly is: 'column'; readonly row: RowName; readonly field: Field }
  | { readonly is: 'sql'; readonly sql: Sql }
  | { readonly is: 'at'; readonly of: Expression; readonly keys: readonly (string | number)[] }
  | { readonly is: 'includes'; readonly of: Expression; readonly item: unknown }
  | { readonly is: 'startOf'; readonly of: Expression; readonly unit: TimeUnit }
  | { readonly is: 'distance'; readonly of: Expression; readonly to: unknown; readonly metric: Metric }
  /** NULL unless the row meets the conditions, and otherwise `of`, or 1. */
  | {
      readonly is: 'when'
      readonly row: RowName
      readonly conditions: readonly Condition[]
      readonly of: Expression | undefined
    }
  | { readonly is: 'exists'; readonly over: Nested }
  /** Without `over`, it aggregates the rows of a group. Without `of`, it counts rows. */
  | {
      readonly is: 'aggregate'
      readonly function: AggregateFunction
      readonly over: Nested | undefined
      readonly of: RowExpression | undefined
      /** Each value counts once. Default: as the rows' query says. */
      readonly distinct: boolean | undefined
    }
  /** What `over.query` selects: of each member, or of the first. With `required`, finding none is an error. */
  | { readonly is: 'list' | 'first'; readonly over: Nested; readonly required: boolean }

/** An expression, with the row that it was made for. */
export interface RowExpression {
  readonly row: RowName
  readonly expression: Expression
}

/** What a query gives in place of records. */
export interface Selected {
  readonly row: RowName
  readonly expressions: readonly Expression[]
  /** The keys of an object. Without them it is the one value, or a tuple of several. */
  readonly names: readonly string[] | undefined
}

/** An expression where a value may stand: in a condition, or in the `sql` tag. No JSON or form data can be one. */
export class Computed {
  /** @internal */
  readonly expression: Expression

  /** @internal */
  constructor(expression: Expression) {
    this.expression = expression
  }
}

/** A relation where a list may stand: its primary keys, or the one value that it selects. */
export class Subquery {
  readonly query: Query

  constructor(query: Query) {
    this.query = query
  }
}

export function selectedColumns(model: Definition, fields: readonly Field[]): Selected {
  const row = { model }
  return { row, expressions: fields.map((field) => ({ is: 'column', row, field })), names: undefined }
}
