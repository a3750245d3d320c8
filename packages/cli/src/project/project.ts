import { join, resolve } from 'node:path'
import { ConfigurationError } from '@joinery/database'
import { messageOf, provisionerFor } from '@joinery/schema'
import type { Config } from '../config.ts'
import type { Output } from '../terminal/output.ts'
import { readConfig } from './config-file.ts'
import { UsageError } from './context.ts'
import { readEnvFile } from './env-file.ts'

export const DEFAULTS = { database: 'sqlite:db/development.sqlite3', migrations: 'db/migrate', models: 'src/models' }

/** A project's settings, with every path made absolute. */
export interface Project {
  readonly root: string
  /** The name of its settings file, if it has one. */
  readonly configName: string | undefined
  readonly url: string
  /** The database in words, with no password. */
  readonly databaseName: string
  readonly scratchUrl: string | undefined
  readonly ignore: Config['ignore']
  readonly migrations: string
  readonly migrationsTable: string | undefined
  readonly models: string
  readonly schemaFile: string
  readonly tenants: Config['tenants']
}

/** Reads the settings. Also changes to the project's folder and loads its `.env`, as the project's own code expects. */
export async function openProject(
  root: string,
  { database, output }: { database: string | undefined; output: Output },
): Promise<Project> {
  const flag = database === undefined ? undefined : resolveUrl(database, process.cwd(), '--database', UsageError)
  process.chdir(root)
  const variables = readEnvFile(join(root, '.env'))
  const isBlank = [process.env.DATABASE_URL, variables.DATABASE_URL].some((value) => value?.trim() === '')
  if (process.env.DATABASE_URL?.trim() === '') delete process.env.DATABASE_URL
  const origin = process.env.DATABASE_URL === undefined ? 'DATABASE_URL in .env' : 'DATABASE_URL'
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value
  if (flag) process.env.DATABASE_URL = flag
  const variable = process.env.DATABASE_URL?.trim() || undefined

  const { name, config } = (await readConfig(root)) ?? { config: {} }
  // The settings file may have loaded another file of variables, as dotenv does.
  const given = variable ?? (process.env.DATABASE_URL?.trim() || undefined)
  const url = given
    ? resolveUrl(given, root, origin)
    : resolveUrl(config.database ?? DEFAULTS.database, root, `database in ${name}`)
  const databaseName = provisionerFor(url).describe(url)
  if (isBlank && !given) output.warning(`DATABASE_URL is empty, so the database is ${databaseName}.`)
  process.env.DATABASE_URL = url
  return {
    root,
    configName: name,
    url,
    databaseName,
    scratchUrl: config.scratchDatabase?.trim(),
    ignore: config.ignore,
    migrations: resolve(root, config.migrations ?? DEFAULTS.migrations),
    migrationsTable: config.migrationsTable?.trim(),
    models: resolve(root, config.models ?? DEFAULTS.models),
    schemaFile: join(root, 'db/schema.ts'),
    tenants: config.tenants,
  }
}

export function resolveUrl(
  text: string,
  folder: string,
  origin: string,
  ErrorClass: new (message: string, options: ErrorOptions) => Error = ConfigurationError,
): string {
  const url = text.trim()
  try {
    const provisioner = provisionerFor(url)
    provisioner.describe(url)
    return provisioner.resolve(url, folder)
  } catch (cause) {
    throw new ErrorClass(`${origin} is wrong. ${messageOf(cause)}`, { cause })
  }
}
