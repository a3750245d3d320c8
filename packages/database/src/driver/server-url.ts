// The parts of reading a URL that are the same for every database server.

/** Throws an error that says what is wrong with the URL. It names a parameter, and never its value: that may be a secret. */
export type RefuseUrl = (problem: string) => never

export const SEVERAL_HOSTS =
  'names several hosts, and Joinery connects to one. Name the primary, and put standbys in replicas'

const UNITS: Record<string, number> = { us: 0.001, ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 }

export const normalizeName = (name: string): string => name.toLowerCase().replace(/[-_]/g, '')

/** `scheme` is for the example in the message. */
export function parseServerUrl(url: string, scheme: string, refuse: RefuseUrl): URL {
  if (/^\w+:\/\/(?:[^/?#]*@)?[^/?#@]*,[^/?#@]*(?:[/?][^@]*)?$/.test(url)) refuse(SEVERAL_HOSTS)
  // A URL may leave out the host, for a Unix socket.
  const whole = url.replace('@/', '@localhost/')
  const parsed = /^\w+:\/\//.test(url) && URL.canParse(whole) ? new URL(whole) : undefined
  // An "@" after the host means that an unescaped "/", "?" or "#" has split the password.
  if (
    !parsed ||
    `${parsed.pathname}${parsed.hash}`.includes('@') ||
    (!parsed.username && parsed.pathname === '' && parsed.search.includes('@'))
  ) {
    return refuse(
      `is malformed. Write it as "${scheme}://USER:PASSWORD@HOST:PORT/DATABASE", and percent-encode characters such ` +
        'as / ? # and @ in the password',
    )
  }
  return parsed
}

/** Reads the parameter `name` as a length of time. It is 0 if the parameter is absent. */
export function readMilliseconds(
  parameters: ReadonlyMap<string, string>,
  name: string,
  refuse: RefuseUrl,
  bareUnit = 'ms',
): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)[ +]?(us|ms|s|min|h|d)?$/.exec(parameters.get(name) ?? '0') ?? []
  const ms = Math.ceil(Number(amount) * UNITS[unit ?? bareUnit])
  return ms < 2 ** 31 ? ms : refuse(`has a "${name}" that is no time of up to 24 days. Write it as 5000ms, 5s or 1min`)
}

const warned = new Set<string>()

export function warnOnce(message: string): void {
  if (warned.has(message)) return
  warned.add(message)
  process.emitWarning(message, 'JoineryWarning')
}
