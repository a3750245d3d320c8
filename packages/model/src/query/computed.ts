import type { Definition, Field } from '../declarations/definition.ts'
import type { MemberQuery, Query, Sql } from './query.ts'

/** The row that one call of a callback stands in for. Values name it, so that a nested query can speak of an outer row. */
export interface RowName {
  readonly model: Definition
}

export type Total = 'count' | 'sum' | 'minimum' | 'maximum' | 'average'
export type TimeUnit = 'day' | 'week' | 'month' | 'year'

/** The members that `query` keeps of one row's association. */
export interface Nested {
  readonly row: RowName
  readonly query: MemberQuery
}

/** Something that the database works out for each row, as data. */
export type Formula =
  | { readonly is: 'column'; readonly row: RowName; readonly field: Field }
  | { readonly is: 'sql'; readonly expression: Sql }
  | { readonly is: 'at'; readonly of: Formula; readonly keys: readonly (string | number)[] }
  | { readonly is: 'includes'; readonly of: Formula; readonly item: unknown }
  | { readonly is: 'startOf'; readonly of: Formula; readonly unit: TimeUnit }
  | { readonly is: 'exists'; readonly over: Nested }
  /** With no `over`, of the rows of a group. With no `of`, it counts rows. */
  | {
      readonly is: 'total'
      readonly total: Total
      readonly over: Nested | undefined
      readonly of: RowFormula | undefined
    }
  /** What `over.query` selects: of each member, or of the first. `required` refuses to find none. */
  | { readonly is: 'list' | 'first'; readonly over: Nested; readonly required: boolean }

/** A formula, with the row that it was made for. */
export interface RowFormula {
  readonly row: RowName
  readonly formula: Formula
}

/** What a query gives in place of records. */
export interface Selected {
  readonly row: RowName
  readonly formulas: readonly Formula[]
  /** The keys of an object. Without them it is the one value, or a tuple of several. */
  readonly names: readonly string[] | undefined
}

/** A formula where a value may stand: in a condition, or in the `sql` tag. No JSON or form data can be one. */
export class Computed {
  /** @internal */
  readonly formula: Formula

  /** @internal */
  constructor(formula: Formula) {
    this.formula = formula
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
  return { row, formulas: fields.map((field) => ({ is: 'column', row, field })), names: undefined }
}
