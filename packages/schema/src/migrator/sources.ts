import { readFileSync } from 'node:fs'
import { readdir, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { isError, MigrationError, show, withRun } from '@joinery/database'
import { checkMigration, type Migration } from '../api/migration.ts'
import { failureLocation, importFile } from './import-file.ts'

/** A migration that has been found. Only a baseline may be imported before `load` is called. */
export interface MigrationSource {
  /** The version as written in the name, with any leading zeros. */
  readonly version: string
  readonly name: string
  readonly file: string | undefined
  load(): Promise<Migration>
  /** Returns the versions that the migration covers, if it is a baseline. */
  coveredVersions(): Promise<readonly string[] | undefined>
}

/** What a migration's file exports. One that exports `versions` is a baseline. */
interface MigrationModule {
  readonly default: Migration
  readonly versions?: readonly string[] | undefined
}

/** Migrations, or their whole modules, under names of the form `VERSION_name`. */
export type NamedMigrations = Readonly<Record<string, Migration | MigrationModule>>

export const labelOf = ({ version, name }: { version: string; name: string }): string => `${version}_${name}`
export const messageOf = (error: unknown): string => (isError(error) ? error.message : show(error))

const VERSIONED = /^(\d+)_(.+)$/s
const SOURCE = /^(.+)\.[cm]?[jt]s$/s
const SIDE_FILE = /^[._#]|\.(d|test|spec)\.[cm]?[jt]s$/
const READS_LIKE_A_MIGRATION = /\bdefineMigration\s*\(|^\s*export\s+default\b|\bexports\b[\s\S]*\b(change|up)\s*[(:=]/m
// Matches an export of `versions`, both in source and as tsc, Babel, esbuild and SWC compile it.
const EXPORTS_VERSIONS =
  /\b(?:export\s+(?:const|let|var)\s+|exports\.|get )versions\b|\bexport\s*\{[^}]*\bversions\b|\bversions: ?(?:\(\) ?=>|function)/

export function sourcesOfObject(migrations: NamedMigrations): MigrationSource[] {
  const sources = Object.entries(migrations).map(([key, given]) => {
    const [, version, name] = VERSIONED.exec(key) ?? []
    if (!version)
      throw new MigrationError(`The migration ${show(key)} has no version. Name it like "001_create_people".`)
    const module = Object(given).default === undefined ? { default: given } : Object(given)
    const load = async (): Promise<Migration> => requireMigration(key, module.default)
    return { version, name, file: undefined, load, coveredVersions: async () => versionsIn(module) }
  })
  return sortByVersion(sources)
}

export async function sourcesOfDirectory(directory: string): Promise<MigrationSource[]> {
  try {
    return sortByVersion(await readFolder(resolve(directory), { top: true }))
  } catch (cause) {
    if (cause instanceof MigrationError) throw cause
    const advice = 'Check the path, which is taken from the working directory, or create the folder.'
    throw new MigrationError(`Cannot read the migrations in "${directory}": ${messageOf(cause)}. ${advice}`, { cause })
  }
}

/** Reads a folder and, as Rails does, its subfolders. A misnamed migration is an error only in the top folder. */
async function readFolder(folder: string, { top }: { top: boolean }): Promise<MigrationSource[]> {
  const entries = await readdir(folder, { withFileTypes: true })
  const names = new Set(entries.map((entry) => entry.name))
  const sources: MigrationSource[] = []
  for (const entry of entries) {
    if (SIDE_FILE.test(entry.name) || entry.name === 'node_modules') continue
    const file = join(folder, entry.name)
    if (entry.isDirectory()) {
      sources.push(...(await readFolder(file, { top: false })))
      continue
    }
    const stem = SOURCE.exec(entry.name)?.[1]
    // A JavaScript file beside a TypeScript file of the same name is build output, and may be out of date.
    const isBuilt = entry.name.endsWith('js') && names.has(entry.name.replace(/js$/, 'ts'))
    if (stem === undefined || isBuilt || !(await stat(file)).isFile()) continue
    const [, version, name] = VERSIONED.exec(stem) ?? []
    if (version) sources.push(sourceOfFile(file, version, name))
    else if (top && (/^\d/.test(stem) || READS_LIKE_A_MIGRATION.test(readFileSync(file, 'utf8')))) {
      throw new MigrationError(
        `"${file}" looks like a migration, but its name is not VERSION_name. Rename it like ` +
          '"20261221120000_create_people.ts", or, if it is not a migration, begin its name with "_".',
      )
    }
  }
  return sources
}

export function sourceOfFile(file: string, version: string, name: string): MigrationSource {
  let loading: Promise<MigrationModule> | undefined
  let isBaseline: boolean | undefined
  // A module serves every tenant, so the relations that it builds as it loads must not belong to the first.
  const read = (): Promise<MigrationModule> => (loading ??= withRun(undefined, () => loadFile(file)))
  return {
    version,
    name,
    file,
    load: async () => (await read()).default,
    async coveredVersions() {
      // An old migration may import modules that are long gone, so it is imported only if its text looks like a
      // baseline.
      isBaseline ??= EXPORTS_VERSIONS.test(readFileSync(file, 'utf8'))
      return loading || isBaseline ? (await read()).versions : undefined
    },
  }
}

const versionsIn = ({ versions }: { versions?: unknown }): string[] | undefined =>
  Array.isArray(versions) ? versions.map(String) : undefined

async function loadFile(file: string): Promise<MigrationModule> {
  const exports = await importFile(file, { reloadIfEdited: true }).catch((cause) => {
    throw new MigrationError(`Cannot load the migration "${failureLocation(file, cause)}": ${messageOf(cause)}`, {
      cause,
    })
  })
  if (exports.default === undefined || Object.keys(exports.default ?? {}).length === 0) {
    throw new MigrationError(
      `The migration "${file}" has no default export. Write: export default defineMigration({ … }).`,
    )
  }
  return { default: requireMigration(file, exports.default), versions: versionsIn(exports) }
}

function requireMigration(label: string, value: unknown): Migration {
  try {
    checkMigration(`The migration "${label}"`, value)
    return value
  } catch (cause) {
    const advice = 'A migration file says: export default defineMigration({ … }).'
    throw new MigrationError(`${messageOf(cause)} ${advice}`, { cause })
  }
}

/** Versions are whole numbers of any size. Anything else in the history sorts first. */
export const versionNumber = (version: string): bigint => (/^\d+$/.test(version) ? BigInt(version) : -1n)

export const byVersion = (one: { version: string }, other: { version: string }): number =>
  Math.sign(Number(versionNumber(one.version) - versionNumber(other.version)))

function sortByVersion(sources: MigrationSource[]): MigrationSource[] {
  const place = (source: MigrationSource): string => `"${source.file ?? labelOf(source)}"`
  sources.sort(byVersion).forEach((source, at) => {
    if (at === 0 || byVersion(sources[at - 1], source) !== 0) return
    throw new MigrationError(
      `${place(sources[at - 1])} and ${place(source)} share the version ${source.version}. Give the one that has not run a new version.`,
    )
  })
  return sources
}
