import { isPlainObject } from '../basics/arguments.ts'
import { DEFAULT_STATE, type Pool } from '../driver/driver.ts'
import { type ConnectOptions, type DriverConnection, readSettings, type Settings } from '../driver/settings.ts'
import { Engine } from '../engine/engine.ts'
import { postgres } from '../postgres/dialect.ts'
import { createEngine, interceptedDatabase } from './connect.ts'
import { Database, engineOf } from './database.ts'

const databases = new Map<string, Database>()

/** Makes settings comparable as JSON. A module reload creates new functions, so functions are compared by source. */
function cacheKeyReplacer(_key: string, value: unknown): unknown {
  if (typeof value === 'function') return { source: `${value}` }
  return isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value
}

/** An app's build may run with no URL, or with a placeholder, so a bad URL is reported only at the first query. */
function createEngineDeferringErrors(settings: Settings): Engine {
  try {
    return createEngine(settings)
  } catch (error) {
    const refuse = (): Promise<never> => Promise.reject(error)
    const nothing = async (): Promise<void> => {}
    const pool: Pool = {
      location: '',
      state: DEFAULT_STATE,
      execute: refuse,
      batch: refuse,
      acquire: refuse,
      forgetStatements: nothing,
      cancel: nothing,
      idle: nothing,
      close: nothing,
    }
    return new Engine({ ...postgres, createPool: () => pool }, settings)
  }
}

/**
 * The process's one `Database` for these settings, however often the module that asks is loaded. It connects, and
 * refuses a missing URL, at first use.
 *
 *     Model.use(sharedDatabase(process.env.DATABASE_URL))
 */
export function sharedDatabase<Connection = DriverConnection>(
  options: string | undefined | (Omit<ConnectOptions<Connection>, 'url'> & { url: string | undefined }),
): Database {
  const settings = readSettings(options)
  const intercepted = interceptedDatabase(settings.url)
  if (intercepted) return intercepted
  const key = JSON.stringify(settings, cacheKeyReplacer)
  const known = databases.get(key)
  if (known && !engineOf(known).closed) return known
  const db = Database.fromEngine(createEngineDeferringErrors(settings))
  for (const [other, each] of databases) if (engineOf(each).closed) databases.delete(other)
  databases.set(key, db)
  return db
}
