import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { connect } from 'joinery'
import { PostgresServer } from '../../../packages/testkit/src/postgres-server.js'
import { Relay } from './relay.js'

export type Faults = Record<string, () => unknown>

/** A throwaway database, and what can go wrong with it. */
export interface Backend {
  /** One for each process of the service. */
  readonly serviceUrls: readonly string[]
  readonly faults: Faults
  /** Asks the database itself, past the service and its models. */
  query<Row>(text: string): Promise<Row[]>
  /** What the service holds and should not, when it has nothing to do. */
  leaks(): Promise<string[]>
  stop(): Promise<void>
}

const POOL_MAX = 10
const SESSIONS = "pg_stat_activity where application_name like 'service-%'"

async function queryOnce<Row>(url: string, text: string): Promise<Row[]> {
  const db = await connect(url)
  return db.query<Row>(text).finally(() => db.close())
}

async function postgres(): Promise<Backend> {
  const server = await PostgresServer.start()
  const relay = new Relay()
  const relayed = Object.assign(new URL(server.url), { port: `${await relay.start(server.port)}` })
  const query: Backend['query'] = (text) => queryOnce(server.url, text)
  const restart = (mode: 'fast' | 'immediate'): Promise<void> => server.pause(mode).then(() => server.resume())
  return {
    serviceUrls: [1, 2].map((number) => `${relayed}?application_name=service-${number}`),
    faults: {
      'database connections cut': () => relay.cut(),
      'sessions ended by the server': () => query(`select pg_terminate_backend(pid) from ${SESSIONS}`),
      'PostgreSQL restarted': () => restart('fast'),
      'PostgreSQL crashed': () => restart('immediate'),
    },
    query,
    async leaks() {
      const rows = await query<{ name: string; open: number; busy: number }>(
        `select application_name as name, count(*) as open, count(*) filter (where state <> 'idle') as busy
        from ${SESSIONS} group by 1`,
      )
      return rows
        .filter(({ open, busy }) => open > POOL_MAX || busy > 0)
        .map(({ name, open, busy }) => `${name} has ${open} sessions, ${busy} of them in a statement or a transaction`)
    },
    async stop() {
      relay.stop()
      await server.stop()
    },
  }
}

async function sqlite(): Promise<Backend> {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-load-'))
  const url = `sqlite:${join(folder, 'load.sqlite3')}`
  return {
    serviceUrls: [url, url, url, url],
    faults: {},
    query: (text) => queryOnce(url, text),
    async leaks() {
      const db = await connect({ url, pool: { waitTimeoutMs: 200 } })
      const lockAndRelease = db.transaction(() => [])
      return lockAndRelease.catch(() => ['the write lock is still held']).finally(() => db.close())
    },
    stop: async () => rmSync(folder, { recursive: true, force: true }),
  }
}

export const backends = { postgres, sqlite }
