import { ConfigurationError } from '../basics/errors.ts'
import type { Dialect, DialectName } from '../driver/driver.ts'
import { ON_WORKERS, RequestPools } from '../driver/request-pools.ts'
import { type ConnectOptions, type DriverConnection, readSettings, type Settings } from '../driver/settings.ts'
import { Engine } from '../engine/engine.ts'
import { mysql } from '../mysql/dialect.ts'
import { pglite } from '../pglite/dialect.ts'
import { postgres } from '../postgres/dialect.ts'
import { sqlite } from '../sqlite/dialect.ts'
import { Database, engineOf } from './database.ts'

const SCHEMES = new Map<string, Dialect>(
  Object.entries({
    postgres,
    postgresql: postgres,
    pglite,
    mysql,
    mysql2: mysql,
    mariadb: mysql,
    sqlite,
    sqlite3: sqlite,
    file: sqlite,
  }),
)
const URL_EXAMPLES =
  '"postgres://USER@HOST/DATABASE", "mysql://USER@HOST/DATABASE", "sqlite:db/development.sqlite3" or "sqlite::memory:"'

function dialectOf(url: string): Dialect {
  if (url === '')
    throw new ConfigurationError(`Joinery got no database URL. Pass one as text, such as ${URL_EXAMPLES}.`)
  const scheme = /^([a-z][a-z0-9+]*):/i.exec(url.trim())?.[1].toLowerCase() ?? ''
  const dialect = SCHEMES.get(scheme)
  if (dialect) return dialect
  const problem = url.includes('://') && scheme ? `begins with "${scheme}:", which is not supported` : 'has no scheme'
  throw new ConfigurationError(`The database URL ${problem}. Use a URL such as ${URL_EXAMPLES}.`)
}

/** The kind of database that a URL names. */
export const dialectOfUrl = (url: string): DialectName => dialectOf(url).name

/** Returns the database that a call of `connect` should get, or undefined to let the call connect as usual. */
export type ConnectInterceptor = (url: string) => Database | undefined

let interceptor: ConnectInterceptor | undefined

export const interceptedDatabase: ConnectInterceptor = (url) => (url === '' ? undefined : interceptor?.(url))

/**
 * Overrides what `connect` and `sharedDatabase` return in this process until `fn` ends. The command line imports the
 * app's modules, and a module that opened its own connection would escape the migration's transaction, or the scratch
 * database.
 */
export async function interceptConnections<T>(intercept: ConnectInterceptor, fn: () => Promise<T>): Promise<T> {
  const outer = interceptor
  interceptor = intercept
  try {
    return await fn()
  } finally {
    interceptor = outer
  }
}

/** Returns another handle on the connections and transactions of `db`. Closing the handle leaves `db` open. */
export function borrowDatabase(db: Database): Database {
  return Object.assign(Database.fromEngine(engineOf(db)), { close: async (): Promise<void> => {} })
}

/**
 * Opens a database, and checks that it answers.
 *
 *     const db = await connect('sqlite:db/development.sqlite3')
 *     const db = await connect({ url: 'postgres://app@localhost/app', pool: { max: 20 } })
 */
export async function connect<Connection = DriverConnection>(
  options: string | ConnectOptions<Connection>,
): Promise<Database> {
  return interceptedDatabase(readSettings(options).url) ?? connectDirectly(options)
}

/** Connects without consulting `interceptConnections`. Joinery uses this for its own connections. */
export async function connectDirectly(options: string | ConnectOptions<never>): Promise<Database> {
  const engine = createEngine(readSettings(options))
  try {
    await engine.verifyConnection()
  } catch (error) {
    await engine.close()
    throw error
  }
  return Database.fromEngine(engine)
}

/** Builds an engine and checks its URLs. No driver is loaded and no connection is opened yet. */
export function createEngine(settings: Settings): Engine {
  const dialect = dialectOf(settings.url)
  if (settings.replicas.some((url) => dialectOf(url) !== dialect)) {
    throw new ConfigurationError(`A replica is not a ${dialect.name} database, as the primary is. Correct its URL.`)
  }
  if (!ON_WORKERS) return new Engine(dialect, settings)
  const createPool: Dialect['createPool'] = (url, host) => new RequestPools(() => dialect.createPool(url, host))
  return new Engine({ ...dialect, createPool }, settings)
}
