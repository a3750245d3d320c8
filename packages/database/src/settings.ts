import { checkOptions, isPlainObject, show } from './arguments.ts'
import { ConfigurationError } from './errors.ts'

export interface ConnectOptions {
  /** `postgres://…`, `postgresql://…`, `sqlite:PATH`, `sqlite3:PATH`, `file:PATH` or `sqlite::memory:`. */
  url: string
  pool?: {
    /** The most connections to one PostgreSQL server. Default: 10. */
    max?: number
    /** How long to wait for a connection or a lock before giving up. Default: 10,000. */
    waitTimeoutMs?: number
  }
  /** Set it to `false` behind PgBouncer in transaction mode. Default: `true`. */
  prepare?: boolean
  /** PostgreSQL standbys, which serve the reads inside `withReplica`. */
  replicas?: readonly string[]
  /** Whether SQLite enforces foreign keys. Default: `true`. */
  foreignKeys?: boolean
}

export interface Settings {
  readonly url: string
  readonly maxConnections: number
  readonly waitTimeoutMs: number
  readonly prepare: boolean
  readonly replicas: readonly string[]
  readonly foreignKeys: boolean
}

export const URL_EXAMPLES = '"postgres://USER@HOST/DATABASE", "sqlite:db/development.sqlite3" or "sqlite::memory:"'

// Messages here never repeat a URL, since it may hold a password.
export function readSettings(given: string | ConnectOptions): Settings {
  const options: Partial<ConnectOptions> =
    typeof given === 'string' ? { url: given } : isPlainObject(given) ? given : {}
  checkOptions('connect', options, ['url', 'pool', 'prepare', 'replicas', 'foreignKeys'], ConfigurationError)
  const { url, pool, prepare = true, replicas = [], foreignKeys = true } = options
  if (typeof url !== 'string' || url.trim() === '') {
    throw new ConfigurationError(`connect got no database URL. Pass one as text, such as ${URL_EXAMPLES}.`)
  }
  checkOptions("connect's pool", pool, ['max', 'waitTimeoutMs'], ConfigurationError)
  if (!Array.isArray(replicas) || replicas.some((replica) => typeof replica !== 'string')) {
    throw new ConfigurationError("connect's replicas is not a list of URLs. Pass replicas: ['postgres://…'].")
  }
  return {
    url: url.trim(),
    maxConnections: positive('pool.max', pool?.max ?? 10),
    waitTimeoutMs: positive('pool.waitTimeoutMs', pool?.waitTimeoutMs ?? 10_000),
    prepare: flag('prepare', prepare),
    replicas: replicas.map((replica) => replica.trim()),
    foreignKeys: flag('foreignKeys', foreignKeys),
  }
}

function positive(name: string, value: number): number {
  if (Number.isInteger(value) && value > 0 && value < 2 ** 31) return value
  throw new ConfigurationError(`connect's ${name} is ${show(value)}. Pass a whole number from 1 to 2,147,483,647.`)
}

function flag(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value
  throw new ConfigurationError(`connect's ${name} is ${show(value)}. Pass true or false.`)
}
