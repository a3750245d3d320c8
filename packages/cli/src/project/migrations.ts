import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { type MigrationSource, sourcesOfDirectory } from '@joinery/schema'
import { displayPath } from './files.ts'
import type { Project } from './project.ts'

/**
 * The project's migrations. A missing folder is an error, since it more likely means a wrong directory than no
 * migrations.
 */
export async function migrationsOf({ migrations, root }: Project): Promise<MigrationSource[]> {
  if (existsSync(migrations)) return sourcesOfDirectory(migrations)
  throw new ConfigurationError(
    `There is no folder ${displayPath(migrations)} in ${root}. Run \`joinery init\`, or set migrations in joinery.config.ts.`,
  )
}

/**
 * The path of a new migration. Its version is the time in UTC, or one more than the latest version if that is higher.
 */
export async function newMigrationPath({ migrations }: Project, name: string): Promise<string> {
  const sources = existsSync(migrations) ? await sourcesOfDirectory(migrations) : []
  const duplicate = sources.find((source) => source.name === name)
  if (duplicate?.file)
    throw new ConfigurationError(
      `${displayPath(duplicate.file)} has that name already, so nothing was written. Choose another name.`,
    )
  const now = BigInt(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const next = BigInt(sources.at(-1)?.version ?? 0) + 1n
  return join(migrations, `${now > next ? now : next}_${name}.ts`)
}
