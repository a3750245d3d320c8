export { Collection } from './associations/collection.ts'
export { Reference } from './associations/reference.ts'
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
  belongsTo,
  column,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  model,
  validates,
} from './declare/decorators.ts'
export { Model } from './model.ts'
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
} from './relation/operators.ts'
export { Relation } from './relation/relation.ts'
export type { Attributes, ColumnName, Conditions, Direction, Preloaded } from './types.ts'
