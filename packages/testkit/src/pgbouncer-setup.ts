import { PgBouncer } from './pgbouncer.ts'

/** Puts PgBouncer before the test run's PostgreSQL. `open` then connects through it. */
export default async function setup(): Promise<() => Promise<void>> {
  // Each session is wiped after each transaction, so code that counts on its session fails always, not now and then.
  const pooler = await PgBouncer.start(process.env.POSTGRES_URL as string, { server_reset_query_always: 1 })
  process.env.JOINERY_TEST_PGBOUNCER_URL = pooler.url
  return () => pooler.stop()
}
