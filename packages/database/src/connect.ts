import { Database, engineOf } from './database.ts'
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

/** Answers a call of `connect` in its place, or gives nothing to let it through. */
export type Diversion = (url: string) => Database | undefined

let diversion: Diversion | undefined

/**
 * Decides what `connect` gives in this process until `fn` ends. The command line imports the app's modules, and one
 * that connects for itself would otherwise leave the migration's transaction, or the scratch database.
 */
export async function divertConnections<T>(divert: Diversion, fn: () => Promise<T>): Promise<T> {
  const outer = diversion
  diversion = divert
  try {
    return await fn()
  } finally {
    diversion = outer
  }
}

/** Another handle on the connections and transactions of `db`. Closing it leaves them open. */
export function borrow(db: Database): Database {
  return Object.assign(Database.over(engineOf(db)), { close: async (): Promise<void> => {} })
}

/**
 * Opens a database, and checks that it answers.
 *
 *     const db = await connect('sqlite:db/development.sqlite3')
 *     const db = await connect({ url: 'postgres://app@localhost/app', pool: { max: 20 } })
 */
export async function connect(options: string | ConnectOptions): Promise<Database> {
  return diversion?.(readSettings(options).url) ?? connectDirectly(options)
}

/** For Joinery's own connections, which are never diverted. */
export async function connectDirectly(options: string | ConnectOptions): Promise<Database> {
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
