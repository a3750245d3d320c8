import { readFileSync } from 'node:fs'
import type pg from 'pg'
import { ConfigurationError } from '../basics/errors.ts'
import { reasonOf } from '../basics/thrown.ts'
import type { Login } from '../driver/settings.ts'
import type { ConnectionTarget } from './url.ts'

let loaded: typeof pg | undefined

export async function loadDriver(): Promise<typeof pg> {
  try {
    // Inside a `try`, bundlers put up with a package that is not installed.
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

/** pg's parser for a type, or the one that the application has given pg. There is nothing to parse before a connection has loaded pg. */
export const pgParser = (typeId: number): ((text: string) => unknown) =>
  (loaded as typeof pg).types.getTypeParser(typeId)

interface ArrayParser {
  create(text: string): { parse(): unknown[] }
}

/** The items of an array, as text. An application may have replaced the parser for `text[]`, but not this one. */
export const parseArray = (text: string): unknown[] =>
  ((loaded as typeof pg).types as unknown as { arrayParser: ArrayParser }).arrayParser.create(text).parse()

/** Made anew for each connection, because certificate files are renewed. */
export function clientConfig(driver: typeof pg, target: ConnectionTarget, login: Login): pg.ClientConfig {
  // In one config, the URL would win over the options, even where it says nothing.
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
    // pg has hidden the key from a spread.
    ssl: (login.ssl ?? ssl) && { ...fromUrl, key: fromUrl.key, crl, ...target.tls, ...(login.ssl as object) },
    enableChannelBinding: target.channelBinding !== 'disable',
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  }
}
