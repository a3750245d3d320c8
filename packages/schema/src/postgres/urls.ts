import { ConfigurationError, splitDbname } from '@joinery/database'

// `URL` is not used, because it refuses a user with no host, which is how a Unix socket is written.
const PARTS = /^(?<server>\w+:\/\/(?:[^/?#]*@)?(?<host>[^/?#@]*))(?:\/(?<name>[^?#@]*))?(?<query>\?.*)?$/s

function partsOf(url: string): { server: string; host: string; name?: string; query?: string } {
  const parts = PARTS.exec(url.trim())?.groups
  if (parts) return { server: parts.server, host: parts.host, name: parts.name, query: parts.query }
  throw new ConfigurationError(
    'The PostgreSQL URL is malformed. Write it as "postgres://USER:PASSWORD@HOST:PORT/DATABASE", and percent-encode ' +
      'characters such as / ? # and @ in the password.',
  )
}

/** The database that a URL names, read as the driver reads it; empty if it names none. */
export function databaseOf(url: string): string {
  const { name = '', query = '' } = partsOf(url)
  const { dbname } = splitDbname(query)
  if (dbname) return dbname
  try {
    return decodeURI(name)
  } catch {
    return name
  }
}

export function hostOf(url: string): string {
  const { host, query } = partsOf(url)
  const options = new URLSearchParams(query)
  const [, name, port] = /^(.*?)(?::(\d+))?$/.exec(host) ?? []
  return `${options.get('host') ?? (name || 'localhost')}:${options.get('port') ?? port ?? 5432}`
}

/** The URL of another database on the same server. */
export function withDatabase(url: string, name: string): string {
  const { server, query = '' } = partsOf(url)
  return `${server}/${name}${splitDbname(query).rest}`
}
