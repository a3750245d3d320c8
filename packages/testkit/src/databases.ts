import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { type ConnectOptions, connect, type Database, type DialectName } from '@joinery/database'
import pg from 'pg'
import { describe, onTestFinished } from 'vitest'
import { tempDir } from './processes.ts'

export interface TestEnvironment {
  readonly dialect: DialectName
  /** The URL of a new, empty database, which is removed after the test. */
  createUrl(): Promise<string>
  /** Connects to a new, empty database, or to `url`. The connection is closed after the test. */
  open(options?: Partial<ConnectOptions>): Promise<Database>
}

async function administer(statement: string): Promise<void> {
  const client = new pg.Client(process.env.POSTGRES_URL)
  await client.connect()
  await client.query(statement).finally(() => client.end())
}

async function createPostgresUrl(): Promise<string> {
  if (!process.env.POSTGRES_URL) throw new Error('No PostgreSQL is running. Run the tests with `npm test`.')
  const name = `joinery_test_${randomBytes(6).toString('hex')}`
  await administer(`create database ${name} template template0`)
  onTestFinished(() => administer(`drop database if exists ${name} with (force)`))
  const url = new URL(process.env.POSTGRES_URL)
  url.pathname = `/${name}`
  return url.href
}

function environment(dialect: DialectName, createUrl: () => Promise<string>): TestEnvironment {
  return {
    dialect,
    createUrl,
    async open(options = {}) {
      const db = await connect({ ...options, url: options.url ?? (await createUrl()) })
      onTestFinished(() => db.close())
      return db
    },
  }
}

export const sqlite: TestEnvironment = environment('sqlite', async () => `sqlite:${join(tempDir(), 'test.sqlite3')}`)
export const postgres: TestEnvironment = environment('postgres', createPostgresUrl)

/** Declares the same tests once for each database. */
export function eachDatabase(suite: (env: TestEnvironment) => void): void {
  for (const env of [sqlite, postgres]) describe(env.dialect, () => suite(env))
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
