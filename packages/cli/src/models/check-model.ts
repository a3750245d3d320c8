import { ConfigurationError } from '@joinery/database'
import { definitionOf, type ModelClass, mappingOf, pathOf } from '@joinery/model'
import { checkStoredTypes, ownFields } from './subclasses.ts'

/** The ways in which a model contradicts its database. It reads the catalog, and of rows only their stored types. */
export async function checkModel(Class: ModelClass): Promise<string[]> {
  const problems = new Set<string>()
  const attempt = async (work: () => unknown): Promise<void> => {
    try {
      await work()
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error
      problems.add(error.message)
    }
  }
  await attempt(async () => {
    const model = definitionOf(Class)
    const table = await model.engine.table(model.table)
    // Missing columns are listed here, because `mappingOf` reports only the first.
    const missing = table
      ? ownFields(model).filter(({ column }) => !table.columns.some(({ name }) => name === column))
      : []
    await attempt(() => mappingOf(model))
    const [first = ''] = problems
    for (const { name, column } of missing.filter((field) => !first.includes(`the column "${field.column}"`))) {
      problems.add(`${model.name}.${name} needs the column "${column}", which the table "${model.table}" lacks.`)
    }
    for (const association of model.allAssociations) {
      // The plugins of a path check what only an edit of its links needs.
      if (!association.options.polymorphic) await attempt(async () => (await pathOf(association)).plugins)
    }
    for (const problem of await checkStoredTypes(model)) problems.add(problem)
  })
  return [...problems]
}
