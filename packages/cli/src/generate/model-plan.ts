import { type ColumnInfo, camelCase, underscore, type ValueKind } from '@joinery/database'
import type { AssociationKind } from '@joinery/model'
import { Model } from '@joinery/model'
import { valueCode } from '@joinery/schema'

/** A model that is to be written as a file. */
export interface ModelPlan {
  readonly name: string
  readonly table: string
  /** The model whose table it shares, by single-table inheritance. */
  readonly parent?: string | undefined
  /** Set if the table has no primary key, to the unique columns that serve as one. */
  readonly primaryKey?: readonly string[] | undefined
  /** Set if the timestamp columns are not `created_at` and `updated_at`. */
  readonly timestamps?: { readonly created?: string; readonly updated?: string } | undefined
  readonly columns: PlannedColumn[]
  readonly associations: PlannedAssociation[]
}

export interface PlannedColumn {
  readonly property: string
  readonly column: string
  /** The values of an enum. */
  readonly values: readonly string[] | undefined
  readonly type: string
}

export interface PlannedAssociation {
  readonly property: string
  readonly kind: AssociationKind
  /** The associated class. A polymorphic association has none. */
  readonly target: string | undefined
  readonly options: Readonly<Record<string, string | boolean | undefined>>
}

const TYPES: Record<ValueKind, string> = {
  integer: 'number',
  float: 'number',
  decimal: 'string',
  boolean: 'boolean',
  string: 'string',
  uuid: 'string',
  datetime: 'Date',
  date: 'string',
  time: 'string',
  json: 'unknown',
  binary: 'Buffer',
  other: 'unknown',
}

export interface TypedColumn extends Pick<ColumnInfo, 'kind' | 'array' | 'nullable'> {
  /** The values of an enum. */
  readonly labels?: readonly string[] | undefined
}

/** The type of the property that holds a column's values. */
export function typeCode({ kind, array, nullable, labels }: TypedColumn): string {
  const item = labels?.map(valueCode).join(' | ') || TYPES[kind]
  const base = array ? `${labels ? `(${item})` : item}[]` : item
  return nullable && base !== 'unknown' ? `${base} | null` : base
}

/** Converts any name to snake case, and drops characters that an identifier cannot hold. */
export const toSnakeCase = (name: string): string =>
  underscore(name.replace(/[^\p{ID_Continue}]+/gu, '_'))
    .replace(/^_+|_+$/g, '')
    .replace(/__+/g, '_')

/** Picks a property for `name` that shadows no member of `Model`, and is not yet in the plan. */
export function propertyName(plan: ModelPlan, name: string): string {
  const stem = camelCase(toSnakeCase(name))
    .replace(/^(?!\p{ID_Start})/u, '_')
    .replace(/^_$/, 'value')
  const usable = stem in Model.prototype || stem === 'then' ? `${stem}Value` : stem
  const taken = new Set([...plan.columns, ...plan.associations].map(({ property }) => property))
  let property = usable
  for (let count = 2; taken.has(property); count++) property = `${usable}${count}`
  return property
}

export function planColumn(plan: ModelPlan, column: TypedColumn & { readonly name: string }): void {
  plan.columns.push({
    property: propertyName(plan, column.name),
    column: column.name,
    type: typeCode(column),
    values: column.labels?.length ? column.labels : undefined,
  })
}

/** Names that a model's file needs for something else. */
export const isReservedClassName = (name: string): boolean =>
  [
    'Model',
    'Collection',
    'Reference',
    'RequiredReference',
    'Date',
    'Buffer',
    'Object',
    'Promise',
    'Symbol',
    'Reflect',
    'TypeError',
    'WeakMap',
  ].includes(name)
