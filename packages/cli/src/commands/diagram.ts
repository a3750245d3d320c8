import { definitionOf, drawDiagram } from '@joinery/model'
import { oneLine, readStructure, tablesOf } from '@joinery/schema'
import type { Context, Outcome } from '../context.ts'
import { confinedTo, withDatabaseToRead } from '../project/databases.ts'
import { loadModels } from '../project/models.ts'

export function diagram(context: Context): Outcome {
  const { project, output } = context
  return withDatabaseToRead(context, async (db) => {
    const structure = await readStructure(db)
    const classes = await confinedTo(context, { db, url: project.url }, () => loadModels(project))
    output.line(drawDiagram(tablesOf(structure), classes.map(definitionOf)).trimEnd())
    for (const table of structure.omissions.filter((each) => each.startsWith('table ')))
      output.warning(`The ${oneLine(table)}, is left out.`)
    return true
  })
}
