import { ConnectionError, connectDirectly, type Database } from '@joinery/database'

const UNKNOWN_DATABASE = 1049

/** The URL of another database on the same server, or of none. */
export function withDatabase(url: string, name: string): string {
  const parsed = new URL(url.trim())
  parsed.pathname = `/${encodeURIComponent(name)}`
  return parsed.href
}

export async function connectIfExists(url: string): Promise<Database | undefined> {
  try {
    return await connectDirectly({ url, prepare: false })
  } catch (error) {
    if (error instanceof ConnectionError && Object(error.cause).errno === UNKNOWN_DATABASE) return undefined
    throw error
  }
}

/** Runs `fn` on the server of `url`, with no database selected. */
export async function onServer<T>(url: string, fn: (server: Database) => Promise<T>): Promise<T> {
  const server = await connectDirectly({ url: withDatabase(url, ''), prepare: false })
  return fn(server).finally(() => server.close())
}
