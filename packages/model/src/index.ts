// For the command line. Users get only what public.ts names.
export type { Association } from './associations/association.ts'
export type { Path } from './associations/path.ts'
export { type Definition, definitionOf } from './declare/definition.ts'
export { classNamed, registeredNames } from './declare/registry.ts'
export { mappingOf, pathOf } from './mapping/schema-view.ts'
export * from './public.ts'
