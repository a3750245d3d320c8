import { PostgresServer } from './postgres-server.ts'

/** Gives the test run a PostgreSQL: the one that POSTGRES_URL names, or one of its own. */
export default async function setup(): Promise<(() => Promise<void>) | undefined> {
  if (process.env.POSTGRES_URL) return undefined
  const server = await PostgresServer.start()
  process.env.POSTGRES_URL = server.url
  return () => server.stop()
}
