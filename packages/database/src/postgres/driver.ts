import { readFileSync } from 'node:fs'
import type pg from 'pg'
import { ConfigurationError } from '../basics/errors.ts'
import { reasonOf } from '../basics/thrown.ts'
import type { Login } from '../driver/settings.ts'
import type { ConnectionTarget } from './url.ts'

let loaded: typeof pg | undefined

export async function loadDriver(): Promise<typeof pg> {
  try {
    // Bundlers tolerate a missing package if its import is inside a `try`.
    loaded ??= (await import('pg')).default
    return loaded
  } catch (cause) {
    const reason = reasonOf(cause)
    const advice = /Dynamic require/.test(reason)
      ? 'Mark pg as external in the bundle, and install it beside that.'
      : 'Run `npm install pg@8`.'
    throw new ConfigurationError(`PostgreSQL needs the package "pg", which did not load (${reason}). ${advice}`, {
      cause,
    })
  }
}

/** Returns pg's parser for a type, or the application's override. Only valid once a connection has loaded pg. */
export const pgParser = (typeId: number): ((text: string) => unknown) =>
  (loaded as typeof pg).types.getTypeParser(typeId)

interface ArrayParser {
  create(text: string): { parse(): unknown[] }
}

/** Splits an array into its items, as text. An application can replace pg's `text[]` parser, but not `arrayParser`. */
export const parseArray = (text: string): unknown[] =>
  ((loaded as typeof pg).types as unknown as { arrayParser: ArrayParser }).arrayParser.create(text).parse()

/** Builds pg's config. It is built again for each connection, because certificate files get renewed. */
export function clientConfig(driver: typeof pg, target: ConnectionTarget, login: Login): pg.ClientConfig {
  // The URL is parsed apart. In one config with the options, pg would let even the URL's absent parts override them.
  const { user, password, host, port, database, ssl } = new driver.Client(target.address)
  const fromUrl = typeof ssl === 'object' ? (ssl as { key?: string }) : {}
  const crl = target.revocationFile && readFileSync(target.revocationFile)
  return {
    ...target.startup,
    user,
    host,
    port,
    database: target.database ?? database,
    password: login.password ?? password,
    // pg makes `key` non-enumerable, so a spread alone would lose it.
    ssl: (login.ssl ?? ssl) && { ...fromUrl, key: fromUrl.key, crl, ...target.tls, ...(login.ssl as object) },
    enableChannelBinding: target.channelBinding !== 'disable',
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  }
}
