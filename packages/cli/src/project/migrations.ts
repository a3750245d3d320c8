import { existsSync, mkdirSync, rmdirSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { type MigrationSource, sourceOfFile, sourcesOfDirectory } from '@joinery/schema'
import { displayPath, withTemporaryFiles } from './files.ts'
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

/** A migration that is to be tried before it is written to `path`. */
export type UnwrittenMigration = Readonly<Record<'path' | 'version' | 'name' | 'text', string>>

/**
 * Gives `fn` the migration to run. Meanwhile its file lies in the folder where it will stay, so that its imports resolve
 * alike, under a name that hides it from other commands.
 */
export async function withUnwrittenMigration<T>(
  { path, version, name, text }: UnwrittenMigration,
  fn: (source: MigrationSource) => Promise<T>,
): Promise<T> {
  const hidden = join(dirname(path), `.${process.pid}.${basename(path)}`)
  const created = mkdirSync(dirname(path), { recursive: true })
  try {
    return await withTemporaryFiles({ [hidden]: text }, () =>
      fn({ ...sourceOfFile(hidden, version, name), file: path }),
    )
  } finally {
    for (let folder = dirname(path); created && folder.startsWith(created); folder = dirname(folder)) rmdirSync(folder)
  }
}
