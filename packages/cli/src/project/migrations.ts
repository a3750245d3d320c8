import { existsSync } from 'node:fs'
import { ConfigurationError } from '@joinery/database'
import { type MigrationSource, sourcesOfDirectory } from '@joinery/schema'
import { shown } from './files.ts'
import type { Project } from './project.ts'

/** The project's migrations. A folder that is not there more likely means the wrong place than no migrations. */
export async function migrationsOf({ migrations, root }: Project): Promise<MigrationSource[]> {
  if (existsSync(migrations)) return sourcesOfDirectory(migrations)
  throw new ConfigurationError(
    `There is no folder ${shown(migrations)} in ${root}. Run \`joinery init\`, or set migrations in joinery.config.ts.`,
  )
}
