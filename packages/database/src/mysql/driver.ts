import { readFileSync } from 'node:fs'
import type mysql2 from 'mysql2'
import { ConfigurationError } from '../basics/errors.ts'
import { reasonOf } from '../basics/thrown.ts'
import type { Login } from '../driver/settings.ts'
import type { ConnectionTarget } from './url.ts'

export type Driver = typeof mysql2

const INSTALL = 'Run `npm install mysql2@^3.27`.'
// mysql2 passes these on to TLS, and would drop any other option without a word.
const TLS_OPTIONS =
  'ca cert ciphers crl ecdhCurve key maxVersion minVersion passphrase pfx rejectUnauthorized secureOptions sigalgs'

let loaded: Driver | undefined

export async function loadDriver(): Promise<Driver> {
  try {
    // Bundlers tolerate a missing package if its import is inside a `try`.
    loaded ??= (await import('mysql2')).default
  } catch (cause) {
    const reason = reasonOf(cause)
    const advice = /Dynamic require/.test(reason)
      ? 'Mark mysql2 as external in the bundle, and install it beside that.'
      : INSTALL
    throw new ConfigurationError(`MySQL needs the package "mysql2", which did not load (${reason}). ${advice}`, {
      cause,
    })
  }
  if (!loaded.TypedParameter) throw new ConfigurationError(`The installed "mysql2" is too old for Joinery. ${INSTALL}`)
  return loaded
}

export function checkTlsOptions({ ssl }: Login): void {
  const unknown = Object.keys(typeof ssl === 'object' ? ssl : {}).find((name) => !TLS_OPTIONS.split(' ').includes(name))
  if (!unknown) return
  throw new ConfigurationError(
    `connect's ssl has the option "${unknown}", which mysql2 would ignore. Use only: ${TLS_OPTIONS.replaceAll(' ', ', ')}.`,
  )
}

function tlsOptions({ tlsMode, tlsFiles }: ConnectionTarget, { ssl }: Login): mysql2.SslOptions {
  const files = Object.entries(tlsFiles).flatMap(([name, path]) => (path ? [[name, readFileSync(path)]] : []))
  return {
    ...Object.fromEntries(files),
    ...(ssl as object),
    rejectUnauthorized: tlsMode.startsWith('verify'),
    verifyIdentity: tlsMode === 'verify-identity',
  }
}

/** Builds mysql2's config. It is built again for each connection, because tokens and certificate files get renewed. */
export async function clientConfig(target: ConnectionTarget, login: Login): Promise<mysql2.ConnectionOptions> {
  const { host, port, socket, user, database, tlsMode } = target
  return {
    host,
    port,
    socketPath: socket,
    user,
    database,
    password: typeof login.password === 'function' ? await login.password() : (login.password ?? target.password),
    ssl: tlsMode === 'disabled' ? undefined : tlsOptions(target, login),
    allowPublicKeyRetrieval: target.trustsPublicKey,
    // The server may ask for a token as plain text, which only a server that has proved who it is may get.
    enableCleartextPlugin: tlsMode.startsWith('verify'),
    // The caller has a deadline for the whole of opening a connection.
    connectTimeout: 0,
    // With FOUND_ROWS, an INSERT would count the duplicates that it skips.
    flags: ['-FOUND_ROWS', '-LOCAL_FILES'],
    multipleStatements: true,
    rowsAsArray: true,
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    trace: false,
  }
}
