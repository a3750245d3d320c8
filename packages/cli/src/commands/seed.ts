import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigurationError, type Database } from '@joinery/database'
import { Model } from '@joinery/model'
import { failOnExit, failureLocation, messageOf } from '@joinery/schema'
import type { Context, Outcome } from '../project/context.ts'
import { requireDatabase, withDatabaseToChange } from '../project/databases.ts'
import { displayPath, MODULE_TYPES } from '../project/files.ts'
import { importModule, loadModels } from '../project/models.ts'
import type { Project } from '../project/project.ts'

const USAGE = 'export default async function seed() { … }'

export async function seed(context: Context): Outcome {
  const { project, output } = context
  const file = MODULE_TYPES.map((type) => join(project.root, `db/seeds.${type}`)).find((path) => existsSync(path))
  if (!file) throw new ConfigurationError(`There is no db/seeds.ts. Create it, with: ${USAGE}`)
  await requireDatabase(context)
  await withDatabaseToChange(context, (db) =>
    // The imports happen inside the transaction too, because a module may write as it loads.
    db.transaction(() =>
      failOnExit('the seeds were committed, so nothing was stored', () => runSeeds(project, file, db)),
    ),
  )
  output.line(`Seeded ${project.databaseName} from ${displayPath(file)}.`)
  return true
}

async function runSeeds(project: Project, file: string, db: Database): Promise<void> {
  await loadModels(project)
  const { default: run } = await importModule(file)
  if (typeof run !== 'function')
    throw new ConfigurationError(`${displayPath(file)} exports no function by default. Write: ${USAGE}`)
  // An imported module may have called `Model.use` with the app's usual database.
  Model.use(db)
  try {
    await run(db)
  } catch (cause) {
    const reason = messageOf(cause).replace(/(?<![.?!])$/, '.')
    throw new Error(`Seeding failed in ${failureLocation(file, cause)}: ${reason} Its changes were undone.`, {
      cause,
    })
  }
}
