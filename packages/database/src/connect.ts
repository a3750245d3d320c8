import { Database } from './database.ts'
import type { Dialect, DialectName } from './driver.ts'
import { Engine } from './engine.ts'
import { ConfigurationError } from './errors.ts'
import { loadPostgres } from './postgres/dialect.ts'
import { type ConnectOptions, readSettings, URL_EXAMPLES } from './settings.ts'
import { loadSqlite } from './sqlite/dialect.ts'

const DIALECTS: Record<DialectName, { schemes: readonly string[]; load(): Promise<Dialect> }> = {
  postgres: { schemes: ['postgres', 'postgresql'], load: loadPostgres },
  sqlite: { schemes: ['sqlite', 'sqlite3', 'file'], load: loadSqlite },
}

/** The kind of database that a URL names. */
export function dialectOfUrl(url: string): DialectName {
  const scheme = /^([a-z][a-z0-9+]*):/i.exec(url.trim())?.[1].toLowerCase() ?? ''
  const name = (Object.keys(DIALECTS) as DialectName[]).find((key) => DIALECTS[key].schemes.includes(scheme))
  if (name) return name
  const problem = url.includes('://') && scheme ? `begins with "${scheme}:", which is not supported` : 'has no scheme'
  throw new ConfigurationError(`The database URL ${problem}. Use a URL such as ${URL_EXAMPLES}.`)
}

/**
 * Opens a database, and checks that it answers.
 *
 *     const db = await connect('sqlite:db/development.sqlite3')
 *     const db = await connect({ url: 'postgres://app@localhost/app', pool: { max: 20 } })
 */
export async function connect(options: string | ConnectOptions): Promise<Database> {
  const settings = readSettings(options)
  const name = dialectOfUrl(settings.url)
  if (settings.replicas.some((url) => dialectOfUrl(url) !== name)) {
    throw new ConfigurationError(`A replica is not a ${name} database, as the primary is. Correct its URL.`)
  }
  const engine = new Engine(await DIALECTS[name].load(), settings)
  try {
    await engine.check()
  } catch (error) {
    await engine.close()
    throw error
  }
  return Database.over(engine)
}
