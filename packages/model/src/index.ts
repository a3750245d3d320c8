// For the command line. Users get only what public.ts names.
export { type Association, checkAssociations } from './declarations/association.ts'
export type { AssociationKind } from './declarations/declarations.ts'
export type { Definition } from './declarations/definition.ts'
export { classNamed, databaseOf, definitionOf, registeredNames, registrationOf } from './declarations/registry.ts'

export type { Path } from './mapping/path.ts'
export { mappingOf, pathOf } from './mapping/schema-view.ts'
export { typesWithoutClass } from './plugins/inheritance.ts'
export * from './public.ts'
