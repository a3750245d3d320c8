import { rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ConfigurationError, checkOptions, interceptConnections, isPlainObject, show } from '@joinery/database'
import { failureLocation, faultOfPattern, importFile, messageOf } from '@joinery/schema'
import type { Config } from '../config.ts'
import { readText } from './files.ts'
import { CONFIG_NAMES, isPresent } from './root.ts'

const SETTINGS: Record<string, string> = {
  database: 'a URL',
  ignore: "a list of names, such as ['pgboss', 'tmp_*']",
  migrations: "a folder's path",
  migrationsTable: "a table's name",
  models: "a folder's path",
  scratchDatabase: 'a URL',
  tenants: 'a function that lists them',
} satisfies Record<keyof Config, string>

/** The settings file of a project, with its name; nothing if it has none. */
export async function readConfig(root: string): Promise<{ name: string; config: Config } | undefined> {
  const [name] = CONFIG_NAMES.filter((each) => isPresent(join(root, each)))
  if (name === undefined) return undefined
  const config = (await importConfig(root, name)).default
  if (!isPlainObject(config)) {
    throw new ConfigurationError(`${name} does not export its settings. Write: export default defineConfig({ … }).`)
  }
  checkOptions(name, config, Object.keys(SETTINGS), ConfigurationError)
  for (const [key, value] of Object.entries(config)) {
    if (value === undefined) continue
    const isText = key !== 'tenants' && key !== 'ignore'
    if (isText && typeof value === 'string' && value.trim() !== '') continue
    if (key === 'tenants' && typeof value === 'function') continue
    if (key === 'ignore' && Array.isArray(value) && [...value].every((each) => typeof each === 'string')) {
      checkPatterns(name, value)
      continue
    }
    throw new ConfigurationError(
      `In ${name}, ${key} must be ${SETTINGS[key]}${isText ? ', as text' : ''}. Correct or remove it.`,
    )
  }
  return { name, config }
}

function checkPatterns(file: string, patterns: readonly string[]): void {
  for (const pattern of patterns) {
    const fault = faultOfPattern(pattern)
    if (fault) throw new ConfigurationError(`In ${file}, ${show(pattern)} in ignore ${fault}.`)
  }
}

async function importConfig(root: string, name: string): Promise<Record<string, unknown>> {
  const { text, encoding } = readText(join(root, name))
  if (!/\bexports?\b/.test(text)) return {}
  // Node reads only UTF-8, so other encodings are loaded from a copy. It is written beside the file, so that imports
  // resolve alike.
  const file = join(root, encoding === 'utf-8' ? name : `.${process.pid}.${name}`)
  // A connection made now would stay in the module that made it, and a later scratch run would reach the real database
  // through it.
  const refuse = (): never => {
    throw new ConfigurationError(
      'It connects to a database while it loads. Import the URL from a module that does not call connect.',
    )
  }
  try {
    if (encoding !== 'utf-8') writeFileSync(file, text)
    return await interceptConnections(refuse, () => importFile(file, { reloadIfEdited: true }))
  } catch (cause) {
    const message = `Cannot load ${failureLocation(file, cause)}: ${messageOf(cause)}`
    throw new ConfigurationError(message.replaceAll(basename(file), name), { cause })
  } finally {
    if (encoding !== 'utf-8') rmSync(file, { force: true })
  }
}
