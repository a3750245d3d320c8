import { ConfigurationError } from '../basics/errors.ts'
import { normalizeName, parseServerUrl, readMilliseconds, warnOnce } from '../driver/server-url.ts'
import type { Login } from '../driver/settings.ts'

/** MySQL's own words, as its client takes them in `--ssl-mode`. */
const TLS_MODES = ['disabled', 'preferred', 'required', 'verify-ca', 'verify-identity'] as const
export type TlsMode = (typeof TLS_MODES)[number]

/** A parsed connection URL. */
export interface ConnectionTarget {
  /** The host, port and database, with no credentials. */
  readonly location: string
  readonly host: string
  readonly port: number
  /** The path of a Unix socket, which takes the place of the host and port. */
  readonly socket: string | undefined
  readonly user: string
  readonly password: string
  readonly database: string | undefined
  readonly tlsMode: TlsMode
  readonly tlsFiles: Readonly<Record<'ca' | 'cert' | 'key' | 'crl', string | undefined>>
  /** The password may be encrypted with a key that the server sends over a plain connection. */
  readonly trustsPublicKey: boolean
  readonly queryTimeoutMs: number
  readonly lockTimeoutMs: number
  readonly connectTimeoutMs: number
}

// Each parameter, with the other names that drivers and hosting providers give it.
const PARAMETERS: Record<string, readonly string[]> = {
  socket: ['socketPath', 'unix_socket'],
  'ssl-mode': ['ssl', 'sslaccept', 'useSSL'],
  'ssl-ca': ['sslrootcert'],
  'ssl-cert': [],
  'ssl-key': [],
  'ssl-crl': [],
  allowPublicKeyRetrieval: [],
  query_timeout: ['statement_timeout'],
  lock_timeout: [],
  connect_timeout: [],
}
const KNOWN = new Map(
  Object.entries(PARAMETERS).flatMap(([name, others]) => [name, ...others].map((each) => [normalizeName(each), name])),
)
// PostgreSQL's, Prisma's and mysql2's words for the modes.
const MODE_SPELLINGS: Record<TlsMode, readonly string[]> = {
  disabled: ['disable', 'false', '0'],
  preferred: ['prefer'],
  required: ['require', 'noverify', 'acceptinvalidcerts', '{"rejectunauthorized":false}'],
  'verify-ca': [],
  'verify-identity': ['verifyfull', 'true', '1', 'strict', '{"rejectunauthorized":true}'],
}
const ASKS_FOR_SAFETY = /ssl|tls|cert|encrypt|secure|verify|auth|require|readonly|transaction/
const PICKS_TARGET = /^(?:host|port|user|password|database|dbname)$/
// Hosting providers put these parameters in their URLs. Each asks for what is already the case.
const HARMLESS = /^(?:(?:charset|encoding)=utf8mb4|reconnect=true|timezone=(?:Z|UTC|\+00:00))$/i
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/

function refuse(problem: string): never {
  throw new ConfigurationError(`The MySQL URL ${problem}.`)
}

/** A `%` that begins no escape stands for itself, as it does in a PostgreSQL URL. */
function decode(part: string): string {
  try {
    return decodeURIComponent(part)
  } catch {
    return part
  }
}

function handleUnknownParameter(name: string, value: string): void {
  if (HARMLESS.test(`${name}=${value}`)) return
  if (PICKS_TARGET.test(normalizeName(name)))
    refuse(`has the parameter "${name}". Remove it, and write "mysql://USER:PASSWORD@HOST:PORT/DATABASE"`)
  const advice = 'A setting of the session goes in onConnect'
  if (ASKS_FOR_SAFETY.test(normalizeName(name)))
    refuse(`has the parameter "${name}", which Joinery cannot honour. Remove it. ${advice}`)
  warnOnce(`The MySQL URL's parameter "${name}" is not known, and has no effect. ${advice}.`)
}

function readMode(given: string, value: string): TlsMode {
  const spelled = normalizeName(value).replaceAll(' ', '')
  return (
    TLS_MODES.find((mode) => normalizeName(mode) === spelled || MODE_SPELLINGS[mode].includes(spelled)) ??
    refuse(`has a value for "${given}" that Joinery cannot honour. Use ssl-mode, with one of: ${TLS_MODES.join(', ')}`)
  )
}

/** Gives the known parameters under their own names, and apart from them each TLS mode that the URL asks for. */
function readParameters({ search }: URL): { parameters: Map<string, string>; modes: TlsMode[] } {
  const parameters = new Map<string, string>()
  const modes: TlsMode[] = []
  for (const [given, value] of new URLSearchParams(search.replaceAll('+', '%2B'))) {
    const name = KNOWN.get(normalizeName(given))
    if (!name) handleUnknownParameter(given, value)
    else if (value === '') continue
    else if (name === 'ssl-mode') modes.push(readMode(given, value))
    else parameters.set(name, value)
  }
  return { parameters, modes }
}

/** The strictest mode that the URL or the `ssl` option asks for. Refuses contradictions. */
function decideTlsMode(given: readonly TlsMode[], files: ConnectionTarget['tlsFiles'], ssl: Login['ssl']): TlsMode {
  const modes = [...given]
  if (files.cert || files.key) modes.push('required')
  if (files.ca || files.crl) modes.push(given.length > 0 ? 'verify-ca' : 'verify-identity')
  if (typeof ssl === 'object' && ssl.rejectUnauthorized === false) {
    if (modes.some((mode) => mode.startsWith('verify')))
      refuse("asks to verify the server's certificate, and the ssl option turns that off. Remove one of them")
    modes.push('required')
  } else if (ssl) modes.push(given.includes('verify-ca') ? 'verify-ca' : 'verify-identity')
  const strictest = TLS_MODES.findLast((mode) => modes.includes(mode)) ?? 'disabled'
  if (ssl === false) {
    if (strictest === 'disabled' || strictest === 'preferred') return 'disabled'
    refuse('asks for TLS, and the ssl option turns it off. Remove one of them')
  }
  if (given.includes('disabled') && strictest !== 'disabled')
    refuse('turns TLS off, and another parameter or the ssl option needs it. Remove one of them')
  return strictest
}

export function readUrl(url: string, { ssl }: Login = {}): ConnectionTarget {
  const parsed = parseServerUrl(url, 'mysql', refuse)
  const { parameters, modes } = readParameters(parsed)
  const host = decode(parsed.hostname).replace(/^\[(.*)\]$/, '$1') || 'localhost'
  const port = Number(parsed.port || 3306)
  const socket = parameters.get('socket')
  const [ca, cert, key, crl] = ['ssl-ca', 'ssl-cert', 'ssl-key', 'ssl-crl'].map((name) => parameters.get(name))
  const tlsFiles = { ca, cert, key, crl }
  const retrieval = parameters.get('allowPublicKeyRetrieval')
  return {
    location: `${socket ?? `${parsed.hostname || host}:${port}`}${parsed.pathname}`,
    host,
    port,
    socket,
    user: decode(parsed.username) || 'root',
    password: decode(parsed.password),
    database: decode(parsed.pathname.slice(1)) || undefined,
    tlsMode: decideTlsMode(modes, tlsFiles, ssl),
    tlsFiles,
    // Nobody is between a program and a server on its own machine.
    trustsPublicKey: retrieval === undefined ? LOOPBACK.test(host) : /^(?:true|1)$/i.test(retrieval),
    queryTimeoutMs: readMilliseconds(parameters, 'query_timeout', refuse),
    lockTimeoutMs: readMilliseconds(parameters, 'lock_timeout', refuse),
    connectTimeoutMs: readMilliseconds(parameters, 'connect_timeout', refuse, 's'),
  }
}
