export type { Aggregation, Grouping } from './api/aggregation.ts'
export { belongsTo, hasAndBelongsToMany, hasMany, hasOne } from './api/association-decorators.ts'
export { Collection } from './api/collection.ts'
export { column, defineType } from './api/column-decorator.ts'
export {
  afterCommit,
  afterCreate,
  afterDestroy,
  afterSave,
  afterUpdate,
  beforeCreate,
  beforeDestroy,
  beforeSave,
  beforeUpdate,
  beforeValidation,
  validates,
} from './api/hook-decorators.ts'
export { inputSchema } from './api/input-schema.ts'
export { type Mixin, Model, type ModelBase } from './api/model.ts'
export { model } from './api/model-decorator.ts'
export { Reference, type RequiredReference } from './api/reference.ts'
export { Relation } from './api/relation.ts'
export { Selection } from './api/selection.ts'
export { submit } from './api/submit.ts'
export { toPlain } from './api/to-plain.ts'
export type { ValueType } from './declarations/column-options.ts'
export { becomes } from './plugins/inheritance.ts'
export { savedChanges } from './plugins/saved-changes.ts'
export { increment } from './query/increment.ts'
export {
  between,
  contains,
  endsWith,
  gt,
  gte,
  like,
  lt,
  lte,
  not,
  type Operator,
  startsWith,
} from './query/operators.ts'
export { nested } from './records/nested-rows.ts'
export type { InputSchema, Submitted } from './types/forms.ts'
export type {
  Attributes,
  Changes,
  ColumnName,
  Conditions,
  Direction,
  Hidden,
  ModelClass,
  NestedAttributes,
  NestedMany,
  NestedOne,
  Preloaded,
  SavedChanges,
} from './types/models.ts'
export type { PlainRecord } from './types/plain.ts'
export type { CursorPage, NumberedPage, RowOf, Value } from './types/values.ts'
