import { inferModels } from '@joinery/model'
import { oneLine, readStructure, tablesOf } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { withDatabaseToRead } from '../project/databases.ts'
import { shown, writeNew } from '../project/files.ts'
import { declaredClasses, modelFile } from '../project/models.ts'

export async function pull(context: Context): Outcome {
  const { project, output } = context
  const structure = await withDatabaseToRead(context, readStructure)
  const { models, keyless } = inferModels(tablesOf(structure))
  const declared = declaredClasses(project)
  for (const plan of models) {
    const { path, source } = modelFile(project, plan, declared)
    output.file(writeNew(path, source) ? 'create' : 'keep', shown(path))
  }
  for (const table of keyless)
    output.warning(`The table ${oneLine(table)} has no primary or unique key, so it got no model.`)
  for (const table of structure.omissions.filter((each) => each.startsWith('table ')))
    output.warning(`The ${oneLine(table)}, got no model.`)
  if (models.length === 0) output.line(`There is no table to write a model for in ${project.databaseName}.`)
  return true
}
