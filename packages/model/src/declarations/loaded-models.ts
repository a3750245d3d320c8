import { type AssociationDeclaration, declarationsOf } from './declarations.ts'
import type { Definition } from './definition.ts'
import {
  classesNamed,
  classNamed,
  currentDatabaseOf,
  databaseOf,
  definitionOf,
  lineage,
  registeredNames,
  whileSameModels,
} from './registry.ts'

/**
 * Returns a function that lists the loaded models which have such an association, and use the same database as `model`
 * here. No other model is defined by it.
 */
export function modelsDeclaring(
  isWanted: (association: AssociationDeclaration) => unknown,
): (model: Definition) => Definition[] {
  const declares = (Class: object): boolean =>
    lineage(Class)
      .flatMap(declarationsOf)
      .some((each) => each.is === 'association' && isWanted(each))
  // Every model asks, so the declarations of all models are read once, and not once for each.
  const declaring = whileSameModels(
    () => new Set(registeredNames().filter((name) => classesNamed(name).some(declares))),
  )
  return (model) => {
    const names = declaring()
    return registeredNames()
      .filter((name) => names.has(name) || name === model.name)
      .flatMap((name) => (name === model.name ? model.Class : (classNamed(name, databaseOf(model.Class), model) ?? [])))
      .filter((Class) => currentDatabaseOf(Class) === model.db && declares(Class))
      .map(definitionOf)
  }
}
