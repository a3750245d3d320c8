import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { type ConnectOptions, connect, type Database, type DialectName } from '@joinery/database'
import pg from 'pg'
import { afterAll, describe, onTestFinished, TestRunner } from 'vitest'
import { createMysqlUrl, mysqlServer } from './mysql-databases.ts'
import { type MysqlProduct, MysqlServer } from './mysql-server.ts'
import { atServer } from './pgbouncer.ts'
import { lendPgliteUrl, pgliteRun, skipOnPglite } from './pglite-databases.ts'
import { tempDir } from './processes.ts'

export interface TestEnvironment {
  readonly dialect: DialectName
  /** Which of the two servers it is, where the dialect is 'mysql'. */
  readonly server: MysqlProduct | undefined
  /** The URL of a new, empty database, which is removed after the test. */
  createUrl(): Promise<string>
  /** The same, but quicker: the database may be emptied and lent to the next test. On PGlite it skips the test. */
  lendUrl(): Promise<string>
  /** Connects to a new, empty database, or to `url`. The connection is closed after the test. */
  open(options?: Partial<ConnectOptions>): Promise<Database>
  /** Ends a test that cannot apply to MySQL and MariaDB, or to one of them, as skipped. The report gives the reason. */
  skipOnMysql(reason: string, only?: MysqlProduct): void
  /** Starts another server like the run's MySQL or MariaDB, with these flags. It is stopped after the test. */
  ownServer(flags?: readonly string[]): Promise<MysqlServer>
}

const poolerUrl = process.env.JOINERY_TEST_PGBOUNCER_URL
const driver = process.env.JOINERY_TEST_SQLITE_DRIVER as ConnectOptions['driver']

/** In the PgBouncer run, a connection to the run's PostgreSQL goes through the pooler. */
function routed(options: ConnectOptions): ConnectOptions {
  if (!poolerUrl || !options.url.startsWith('postgres')) return options
  const isOurs = new URL(options.url).host === new URL(process.env.POSTGRES_URL as string).host
  return isOurs ? { ...options, url: atServer(options.url, poolerUrl) } : options
}

const pools = new Map<string | undefined, pg.Pool>()

/** The session is kept for the next call, since starting one costs more than most statements. */
async function administer(statement: string, url = process.env.POSTGRES_URL): Promise<void> {
  const pool = pools.get(url) ?? new pg.Pool({ connectionString: url, allowExitOnIdle: true }).on('error', () => {})
  pools.set(url, pool)
  const client = await pool.connect()
  await client.query(statement).finally(() => client.release())
}

async function createPostgres(): Promise<{ url: string; drop(): Promise<void> }> {
  if (!process.env.POSTGRES_URL) throw new Error('No PostgreSQL is running. Run the tests with `npm test`.')
  const name = `joinery_test_${randomBytes(6).toString('hex')}`
  await administer(`create database ${name} template template0`)
  const url = new URL(process.env.POSTGRES_URL)
  url.pathname = `/${name}`
  return { url: url.href, drop: () => administer(`drop database if exists ${name} with (force)`) }
}

async function createPostgresUrl(): Promise<string> {
  if (pgliteRun) return lendPgliteUrl(EMPTY_DATABASE)
  const { url, drop } = await createPostgres()
  onTestFinished(drop)
  return url
}

// PgBouncer could hand the next test a session that is just ending, so its idle ones are left alone.
const EMPTY_DATABASE = `do $$ declare name text; begin
  perform pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()
    and backend_type = 'client backend' ${poolerUrl ? "and state like 'idle in transaction%'" : ''};
  for name in select nspname from pg_namespace where nspname !~ '^(pg_|information_schema)' loop
    execute format('drop schema %I cascade', name);
  end loop;
  create schema public;
  execute format('alter database %I reset all', current_database());
end $$`

/** Lends one database to test after test, because emptying it is many times quicker than making another. */
function reusedPostgresUrl(): () => Promise<string> {
  let database: ReturnType<typeof createPostgres> | undefined
  let lent = false
  afterAll(async () => (await database)?.drop())
  return async () => {
    if (lent || pgliteRun) return createPostgresUrl()
    lent = true
    database ??= createPostgres()
    const { url } = await database
    onTestFinished(async () => {
      await administer(EMPTY_DATABASE, url)
      lent = false
    })
    return url
  }
}

function environment(dialect: DialectName, createUrl: () => Promise<string>, lendUrl = createUrl): TestEnvironment {
  const server = dialect === 'mysql' ? mysqlServer?.product : undefined
  return {
    dialect,
    server,
    createUrl,
    lendUrl() {
      skipOnPglite('gives the URL to a second connection, which must work beside the first')
      return lendUrl()
    },
    async open(options = {}) {
      const db = await connect(routed({ driver, ...options, url: options.url ?? (await lendUrl()) }))
      onTestFinished(() => db.close())
      return db
    },
    skipOnMysql(reason, only = server) {
      if (server && server === only) TestRunner.getCurrentTest()?.context.skip(reason)
    },
    async ownServer(flags) {
      if (!server) throw new Error(`ownServer is for the MySQL run, and this test is on ${dialect}.`)
      const own = await MysqlServer.start(server, flags)
      onTestFinished(() => own.stop())
      return own
    },
  }
}

export const sqlite: TestEnvironment = environment('sqlite', async () => `sqlite:${join(tempDir(), 'test.sqlite3')}`)
export const postgres: TestEnvironment = environment('postgres', createPostgresUrl)

/** Like `postgres`, but its tests share a database. Call it where a file or a suite declares its tests. */
export const sharedPostgres = (): TestEnvironment => environment('postgres', createPostgresUrl, reusedPostgresUrl())

/** Declares tests for MySQL and MariaDB, in their run alone. That run picks its tests by the name of this suite. */
export function onMysql(suite: (env: TestEnvironment) => void): void {
  if (mysqlServer) describe('[mysql]', () => suite(environment('mysql', createMysqlUrl)))
}

/** Declares the same tests once for each database of this run. The PgBouncer and PGlite runs have no use for SQLite. */
export function eachDatabase(suite: (env: TestEnvironment) => void): void {
  if (mysqlServer) onMysql(suite)
  else {
    if (!poolerUrl && !pgliteRun) describe('sqlite', () => suite(sqlite))
    describe('postgres', () => suite(sharedPostgres()))
  }
}

/** The SQL of every statement that `db` runs during `fn`. */
export async function statementsOf(db: Database, fn: () => unknown): Promise<string[]> {
  const statements: string[] = []
  const unsubscribe = db.on('query', ({ sql }) => statements.push(sql))
  try {
    await fn()
  } finally {
    unsubscribe()
  }
  return statements
}
