import type { ConnectionOptions } from 'node:tls'
import { ConfigurationError } from '../basics/errors.ts'
import { normalizeName, parseServerUrl, readMilliseconds, SEVERAL_HOSTS, warnOnce } from '../driver/server-url.ts'
import type { Login } from '../driver/settings.ts'

/** A parsed connection URL. pg alone would ignore parameters that it does not know, and misread some that it does. */
export interface ConnectionTarget {
  /** The host, port and database, with no credentials. */
  readonly location: string
  /** The URL with only the parameters that pg reads correctly. */
  readonly address: string
  /** From `dbname`, which wins over the URL's path. */
  readonly database: string | undefined
  /** Settings that pg sends with the login. */
  readonly startup: Record<string, string | number>
  readonly tls: ConnectionOptions
  readonly revocationFile: string | undefined
  readonly channelBinding: string
  readonly sessionKind: string
  readonly queryTimeoutMs: number
  readonly connectTimeoutMs: number
  readonly pooler: boolean
}

const ADDRESS = [
  'user',
  'password',
  'host',
  'port',
  'sslmode',
  'sslcert',
  'sslkey',
  'sslrootcert',
  'uselibpqcompat',
  'sslnegotiation',
]
const STARTUP = ['options', 'application_name', 'fallback_application_name', 'sslnegotiation']
const TIMEOUTS = ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout']
const CHOICES: Record<string, readonly string[]> = {
  sslmode: ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'],
  sslnegotiation: ['postgres', 'direct'],
  sslaccept: ['strict', 'accept_invalid_certs'],
  ssl_min_protocol_version: ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'],
  channel_binding: ['disable', 'prefer', 'require'],
  gssencmode: ['disable', 'prefer'],
  target_session_attrs: ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'],
}
const OTHERS = ['dbname', 'ssl', 'sslcrl', 'sslpassword', 'query_timeout', 'connect_timeout', 'pgbouncer']

const KNOWN = new Map(
  [...ADDRESS, ...STARTUP, ...TIMEOUTS, ...OTHERS, ...Object.keys(CHOICES)].map((name) => [normalizeName(name), name]),
)
// libpq's environment variables that pg does not read. Each supplies its parameter when the URL leaves it out.
const VARIABLES = {
  PGCHANNELBINDING: 'channel_binding',
  PGCONNECT_TIMEOUT: 'connect_timeout',
  PGGSSENCMODE: 'gssencmode',
  PGREQUIREAUTH: 'require_auth',
  PGREQUIREPEER: 'requirepeer',
  PGTARGETSESSIONATTRS: 'target_session_attrs',
}
// These variables apply only if something else has asked for TLS.
const TLS_VARIABLES = {
  PGSSLROOTCERT: 'sslrootcert',
  PGSSLCERT: 'sslcert',
  PGSSLKEY: 'sslkey',
  PGSSLCRL: 'sslcrl',
  PGSSLCRLDIR: 'sslcrldir',
  PGSSLMINPROTOCOLVERSION: 'ssl_min_protocol_version',
}
// These variables apply only if the URL names no host.
const HOST_VARIABLES = { PGHOSTADDR: 'hostaddr', PGSERVICE: 'service' }
const PICKS_SERVER = /^(?:hostaddr|service)$/
const ASKS_FOR_SAFETY = /ssl|tls|cert|encrypt|secure|verify|gss|krb|auth|require|readonly|transaction|target|binding/
// Hosting providers put these parameters in their URLs. Each asks for what is already the case.
const HARMLESS = /^(?:schema=public|supa=|sslsni=1|sslcompression=0|clientencoding=utf-?8)/i
const SSL_AS_MODE: Record<string, string> = { true: 'verify-full', 1: 'verify-full', false: 'disable', 0: 'disable' }

function refuse(problem: string): never {
  throw new ConfigurationError(`The PostgreSQL URL ${problem}.`)
}

/** Ignores, warns of or refuses a parameter that Joinery does not know. `source` says where it was found. */
function handleUnknownParameter(name: string, value: string, source: string): void {
  if (HARMLESS.test(`${normalizeName(name)}=${value}`)) return
  const advice = 'A setting of the server goes in options, as in "?options=-c%20search_path%3Dapp"'
  if (PICKS_SERVER.test(normalizeName(name)))
    refuse(`has the parameter ${source}, which Joinery cannot honour. Remove it, and name the host in the URL`)
  if (ASKS_FOR_SAFETY.test(normalizeName(name)))
    refuse(`has the parameter ${source}, which Joinery cannot honour. Remove it. ${advice}`)
  warnOnce(`The PostgreSQL URL's parameter "${name}" is not known, and has no effect. ${advice}.`)
}

/** Returns the names and values in a URL's query. As in libpq, a "+" is not read as a space. */
function parseQuery(query: string): [string, string][] {
  // The exception is an `options` value with no other space. Some tools write its spaces as "+", which libpq could not
  // use.
  const keepsPlus = (pair: string): boolean => !/^options=/i.test(pair) || /%20| /.test(pair)
  const pairs = query.split('&').map((pair) => (keepsPlus(pair) ? pair.replaceAll('+', '%2B') : pair))
  return [...new URLSearchParams(pairs.join('&'))]
}

/** Splits `dbname`, which overrides the database in the URL's path, from the rest of a URL's query. */
export function splitDbname(query: string): { dbname: string | undefined; rest: string } {
  const pairs = query.replace(/^\?/, '').split('&')
  const naming = pairs.filter((pair) => normalizeName(parseQuery(pair)[0]?.[0] ?? '') === 'dbname')
  const rest = pairs.filter((pair) => !naming.includes(pair)).join('&')
  return { dbname: parseQuery(naming.join('&')).findLast(([, name]) => name !== '')?.[1], rest: rest && `?${rest}` }
}

/** Adds a known parameter under its canonical spelling. */
function addParameter(parameters: Map<string, string>, given: string, text: string, source = `"${given}"`): void {
  const known = KNOWN.get(normalizeName(given))
  if (!known) handleUnknownParameter(given, text, source)
  if (!known || text === '') return
  const [name, value] = known === 'ssl' ? ['sslmode', SSL_AS_MODE[text] ?? text] : [known, text]
  if (CHOICES[name]?.includes(value) === false) {
    refuse(`has a value for ${source} that Joinery cannot honour. Use one of: ${CHOICES[name].join(', ')}`)
  }
  const earlier = parameters.get(name)
  if (name === 'sslmode' && earlier && (earlier === 'disable') !== (value === 'disable')) {
    refuse('turns TLS both on and off. Keep one sslmode')
  }
  if (!(known === 'ssl' && earlier)) parameters.set(name, value)
}

function readParameters({ search, hostname }: URL, ssl: Login['ssl']): Map<string, string> {
  const parameters = new Map<string, string>()
  for (const [given, text] of parseQuery(search.slice(1))) addParameter(parameters, given, text)
  const addVariables = (variables: Record<string, string>): void => {
    for (const [variable, name] of Object.entries(variables)) {
      const text = process.env[variable]
      if (text && !parameters.has(name)) addParameter(parameters, name, text, `"${name}" (from ${variable})`)
    }
  }
  addVariables(VARIABLES)
  const mode = parameters.get('sslmode') ?? process.env.PGSSLMODE ?? 'disable'
  if (ssl ?? (mode !== 'disable' || parameters.get('channel_binding') === 'require')) addVariables(TLS_VARIABLES)
  const host = parameters.get('host') ?? hostname
  if (!host) addVariables(HOST_VARIABLES)
  if (`${host || process.env.PGHOST}${parameters.get('port')}`.includes(',')) refuse(SEVERAL_HOSTS)
  return parameters
}

/** Decides the final `sslmode`, which other parameters and the `ssl` option also affect. Refuses contradictions. */
function reconcileTls(parameters: Map<string, string>, ssl: Login['ssl']): void {
  const verifies =
    parameters.get('sslaccept') === 'strict' || parameters.get('sslrootcert') === 'system' || parameters.has('sslcrl')
  const needsTls =
    verifies || parameters.get('channel_binding') === 'require' || parameters.has('ssl_min_protocol_version')
  const mode = parameters.get('sslmode')
  if (needsTls && mode === 'disable')
    refuse('turns TLS off, and has a parameter that needs it. Use sslmode=verify-full')
  if (parameters.get('sslrootcert') === 'system') parameters.delete('sslrootcert')
  if (verifies ? mode !== 'verify-ca' : needsTls && !mode) parameters.set('sslmode', 'verify-full')
  const effectiveMode = parameters.get('sslmode') ?? (parameters.has('sslrootcert') ? 'require' : 'prefer')
  if (ssl === false && !['disable', 'allow', 'prefer'].includes(effectiveMode)) {
    refuse('asks for TLS, and the ssl option turns it off. Remove one of them')
  }
  if (typeof ssl === 'object' && ssl.rejectUnauthorized === false && (verifies || mode?.startsWith('verify'))) {
    refuse("asks to verify the server's certificate, and the ssl option turns that off. Remove one of them")
  }
}

export function readUrl(url: string, { ssl }: Login): ConnectionTarget {
  const parsed = parseServerUrl(url, 'postgres', refuse)
  const parameters = readParameters(parsed, ssl)
  reconcileTls(parameters, ssl)
  const only = (names: readonly string[]): [string, string][] =>
    [...parameters].filter(([name]) => names.includes(name))
  const host = parameters.get('host') ?? (parsed.hostname || 'localhost')
  const minVersion = parameters.get('ssl_min_protocol_version') as ConnectionOptions['minVersion']
  const database = parameters.get('dbname')
  return {
    database,
    location: `${host}:${parameters.get('port') ?? (parsed.port || 5432)}${database ? `/${database}` : parsed.pathname}`,
    // If a password has a bare "%", pg encodes the whole URL again, so the slashes of a file path are left unescaped.
    address: `${url.replace(/[?#].*/s, '')}?${`${new URLSearchParams(only(ADDRESS))}`.replaceAll('%2F', '/')}`,
    startup: Object.fromEntries([
      ...only(STARTUP),
      ...TIMEOUTS.map((name) => [name, readMilliseconds(parameters, name, refuse)]),
    ]),
    tls: { passphrase: parameters.get('sslpassword'), ...(minVersion && { minVersion }) },
    revocationFile: parameters.get('sslcrl'),
    channelBinding: parameters.get('channel_binding') ?? 'disable',
    sessionKind: parameters.get('target_session_attrs') ?? 'any',
    queryTimeoutMs: readMilliseconds(parameters, 'query_timeout', refuse),
    connectTimeoutMs: readMilliseconds(parameters, 'connect_timeout', refuse, 's'),
    pooler: parameters.get('pgbouncer') === 'true',
  }
}
