import type { ConnectionOptions } from 'node:tls'
import { checkOptions, didYouMean, isPlainObject, show } from '../basics/arguments.ts'
import { ConfigurationError } from '../basics/errors.ts'

const SQLITE_DRIVERS = ['better-sqlite3', 'node:sqlite'] as const
export type SqliteDriver = (typeof SQLITE_DRIVERS)[number]

/** The usual calls on what `onConnect` gets. For more, give its parameter the driver's own type. */
export interface DriverConnection {
  /** pg. mysql2's promise connection has this too, and gives `[rows, fields]`. */
  query(sql: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[] }>
  /** Both SQLite drivers */
  exec(sql: string): unknown
  /** Both SQLite drivers */
  function(name: string, fn: (...values: never[]) => unknown): unknown
  function(name: string, options: object, fn: (...values: never[]) => unknown): unknown
  /** better-sqlite3 */
  pragma(source: string): unknown
}

export interface ConnectOptions<Connection = DriverConnection> {
  /** `postgres://…`, `postgresql://…`, `pglite:FOLDER`, `pglite::memory:`, `mysql://…`, `mariadb://…`, `sqlite:PATH`, `sqlite3:PATH`, `file:PATH` or `sqlite::memory:`. */
  url: string
  pool?: {
    /** The most connections to one server. Default: 10. */
    max?: number
    /** How long to wait for a connection or a lock before giving up. Default: 10,000. */
    waitTimeoutMs?: number
  }
  /** Set it to `false` behind PgBouncer in transaction mode. Default: `true`. */
  prepare?: boolean
  /** Standby servers, which serve the reads inside `withReplica`. */
  replicas?: readonly string[]
  /** Whether SQLite enforces foreign keys. Default: `true`. */
  foreignKeys?: boolean
  /** The server's password, in place of the URL's. A function is called for each new connection, as tokens need. */
  password?: string | (() => string | Promise<string>)
  /** TLS for a server: `true`, or options of `tls.connect` such as `ca`. */
  ssl?: boolean | ConnectionOptions
  /** Runs for each new connection, before its first query, with the driver's own object. */
  onConnect?: (connection: Connection) => unknown
  /** Refuses writes, and leaves a SQLite file as it is. Default: `false`. */
  readonly?: boolean
  /** SQLite's driver. Default: the first of these that loads. */
  driver?: SqliteDriver
}

/** The options needed to open another connection to the same database in the same way. */
export type Login = Pick<ConnectOptions<never>, 'password' | 'ssl' | 'onConnect' | 'driver'>

export interface Settings {
  /** Empty when none was given. */
  readonly url: string
  readonly maxConnections: number
  readonly waitTimeoutMs: number
  readonly prepare: boolean
  readonly replicas: readonly string[]
  readonly foreignKeys: boolean
  readonly readonly: boolean
  readonly login: Login
}

export type GivenOptions = string | undefined | (Omit<ConnectOptions<never>, 'url'> & { url: string | undefined })

const OPTIONS = 'url pool prepare replicas foreignKeys password ssl onConnect readonly driver'.split(' ')

// Messages here never repeat a URL, a password or a key.
export function readSettings(given: GivenOptions): Settings {
  const options: Partial<ConnectOptions<never>> =
    typeof given === 'string' ? { url: given } : isPlainObject(given) ? given : {}
  checkOptions('connect', options, OPTIONS, ConfigurationError)
  const { url, pool, prepare = true, replicas = [], foreignKeys = true, readonly = false } = options
  checkOptions("connect's pool", pool, ['max', 'waitTimeoutMs'], ConfigurationError)
  if (!Array.isArray(replicas) || replicas.some((replica) => typeof replica !== 'string')) {
    throw new ConfigurationError("connect's replicas is not a list of URLs. Pass replicas: ['postgres://…'].")
  }
  return {
    url: typeof url === 'string' ? url.trim() : '',
    maxConnections: checkPositiveInteger('pool.max', pool?.max ?? 10),
    waitTimeoutMs: checkPositiveInteger('pool.waitTimeoutMs', pool?.waitTimeoutMs ?? 10_000),
    prepare: checkBoolean('prepare', prepare),
    replicas: replicas.map((replica) => replica.trim()),
    foreignKeys: checkBoolean('foreignKeys', foreignKeys),
    readonly: checkBoolean('readonly', readonly),
    login: readLogin(options),
  }
}

function readLogin({ password, ssl, onConnect, driver }: Login): Login {
  const refuse = (name: string, wanted: string): never => {
    throw new ConfigurationError(`connect's ${name} is of the wrong kind. Pass ${wanted}.`)
  }
  if (!['undefined', 'string', 'function'].includes(typeof password))
    refuse('password', 'text, or a function that gives it')
  if (ssl !== undefined && typeof ssl !== 'boolean' && !isPlainObject(ssl))
    refuse('ssl', 'true, or options such as { ca }')
  if (onConnect !== undefined && typeof onConnect !== 'function') refuse('onConnect', 'a function')
  if (driver !== undefined && !SQLITE_DRIVERS.includes(driver)) {
    throw new ConfigurationError(`connect has no driver ${show(driver)}.${didYouMean(`${driver}`, SQLITE_DRIVERS)}`)
  }
  return { password, ssl, onConnect, driver }
}

function checkPositiveInteger(name: string, value: number): number {
  if (Number.isInteger(value) && value > 0 && value < 2 ** 31) return value
  throw new ConfigurationError(`connect's ${name} is ${show(value)}. Pass a whole number from 1 to 2,147,483,647.`)
}

function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value
  throw new ConfigurationError(`connect's ${name} is ${show(value)}. Pass true or false.`)
}
