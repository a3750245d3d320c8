import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { connect } from 'joinery'
import { type MysqlProduct, MysqlServer } from '../../../packages/testkit/src/mysql-server.js'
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

/** The sessions of one process of the service. */
interface Sessions {
  name: string
  open: number
  busy: number
}

const leaksAmong = (sessions: readonly Sessions[]): string[] =>
  sessions
    .filter(({ open, busy }) => open > POOL_MAX || busy > 0)
    .map(({ name, open, busy }) => `${name} has ${open} sessions, ${busy} of them in a statement or a transaction`)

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
      const sessions = await query<Sessions>(
        `select application_name as name, count(*) as open, count(*) filter (where state <> 'idle') as busy
        from ${SESSIONS} group by 1`,
      )
      return leaksAmong(sessions)
    },
    async stop() {
      relay.stop()
      await server.stop()
    },
  }
}

async function mysql(product: MysqlProduct): Promise<Backend> {
  // With the tests' usual setting, a killed server would lose the last second's commits.
  const server = await MysqlServer.start(product, ['--innodb-flush-log-at-trx-commit=1'])
  const relay = new Relay()
  const port = await relay.start(server.port)
  // Each process logs in as a user of its own, since the server's list of sessions shows no other name.
  const users = ['service-1', 'service-2']
  const grants = users.map((user) => `create user '${user}'@'127.0.0.1'; grant all on api.* to '${user}'@'127.0.0.1'`)
  await queryOnce(server.url, ['create database api', ...grants].join(';'))
  const query: Backend['query'] = (text) => queryOnce(`${server.url}api`, text)
  const restart = (mode: 'fast' | 'immediate'): Promise<void> => server.pause(mode).then(() => server.resume())
  const name = product === 'mysql' ? 'MySQL' : 'MariaDB'
  const ofService = "where user like 'service-%'"
  return {
    serviceUrls: users.map((user) => `mysql://${user}@127.0.0.1:${port}/api`),
    faults: {
      'database connections cut': () => relay.cut(),
      async 'sessions ended by the server'() {
        const sessions = await query<{ id: number }>(`select id as id from information_schema.processlist ${ofService}`)
        // A session may have ended by itself in the meantime.
        await Promise.allSettled(sessions.map(({ id }) => query(`kill ${id}`)))
      },
      [`${name} restarted`]: () => restart('fast'),
      [`${name} crashed`]: () => restart('immediate'),
    },
    query,
    async leaks() {
      const sessions = await query<Sessions>(
        `select user as name, count(*) as open, count(if(command <> 'Sleep' or trx_id is not null, 1, null)) as busy
        from information_schema.processlist left join information_schema.innodb_trx on trx_mysql_thread_id = id
        ${ofService} group by user`,
      )
      return leaksAmong(sessions)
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

export const backends = { postgres, sqlite, mysql: () => mysql('mysql'), mariadb: () => mysql('mariadb') }
