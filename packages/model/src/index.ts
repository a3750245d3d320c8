// For the command line. Users get only what public.ts names.
export type { Association } from './associations/association.ts'
export type { Path } from './associations/path.ts'
export { type Definition, definitionOf } from './declare/definition.ts'
export { classNamed, databaseOf, registeredNames } from './declare/registry.ts'
export { mappingOf, pathOf } from './mapping/schema-view.ts'
export * from './public.ts'
export { checkModel, isModelClass } from './tooling/check-model.ts'
export { drawDiagram } from './tooling/diagram.ts'
export { inferModels } from './tooling/infer-models.ts'
export {
  fileNameOf,
  isReservedClassName,
  type ModelPlan,
  modelSource,
  planColumn,
  propertyName,
} from './tooling/model-source.ts'
export type { ModelClass } from './types.ts'
