import { type AssociationDeclaration, declarationsOf } from './declarations.ts'
import type { Definition } from './definition.ts'
import { classNamed, currentDatabaseOf, databaseOf, definitionOf, lineage, registeredNames } from './registry.ts'

/** The loaded models that use the same database as `model` here, and have such an association. No other is defined by this. */
export function modelsDeclaring(
  model: Definition,
  isWanted: (association: AssociationDeclaration) => unknown,
): Definition[] {
  const declares = (Class: object): boolean =>
    lineage(Class)
      .flatMap(declarationsOf)
      .some((each) => each.is === 'association' && isWanted(each))
  return registeredNames()
    .flatMap((name) => (name === model.name ? model.Class : (classNamed(name, databaseOf(model.Class), model) ?? [])))
    .filter((Class) => currentDatabaseOf(Class) === model.db && declares(Class))
    .map(definitionOf)
}
