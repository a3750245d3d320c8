import { didYouMean, show } from '@joinery/database'
import { definitionOf } from '@joinery/model'
import { isIgnored, oneLine, readStructure, tablesOf } from '@joinery/schema'
import { drawDiagram } from '../models/diagram.ts'
import { findTable, otherOmissions, warnOfUnreadable } from '../models/tables.ts'
import { type Context, type Outcome, UsageError } from '../project/context.ts'
import { redirectConnectionsTo, withDatabaseToRead } from '../project/databases.ts'
import { loadModels } from '../project/models.ts'

export function diagram(context: Context, chosen: readonly string[]): Outcome {
  const { project, output } = context
  return withDatabaseToRead(context, async (db) => {
    const structure = await readStructure(db, project)
    const tables = tablesOf(structure)
    const names = tables.map(({ name }) => name)
    const focus = chosen.map((name) => {
      const table = findTable(tables, name)
      if (table) return table.name
      if (isIgnored(project, name))
        throw new UsageError(
          `The table ${show(name)} is in ignore, in ${project.configName}. Take it out of there to draw it.`,
        )
      throw new UsageError(`There is no table ${show(name)} in ${project.databaseName}.${didYouMean(name, names)}`)
    })
    const loaded = await redirectConnectionsTo(context, { db, url: project.url }, () => loadModels(project))
    const models = loaded.map(({ Class }) => definitionOf(Class))
    output.line(drawDiagram(tables, models, { focus, leavesOut: (table) => isIgnored(project, table) }).trimEnd())
    warnOfUnreadable(output, structure)
    for (const table of otherOmissions(structure).filter((each) => each.startsWith('table ')))
      output.warning(`The ${oneLine(table)}, is left out.`)
    return true
  })
}
