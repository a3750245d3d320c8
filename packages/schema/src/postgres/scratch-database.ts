import { randomBytes } from 'node:crypto'
import {
  ConfigurationError,
  connectDirectly,
  type Database,
  dialectOfUrl,
  engineOf,
  isPgliteUrl,
  StatementInvalid,
  sql,
} from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { quote } from '../ddl/sql-text.ts'
import { isUserSchema } from './catalog-sql.ts'
import { connectIfExists, runOnMaintenanceDatabase } from './server.ts'
import { SCHEMA_MEMBERS } from './structure-queries.ts'
import { withDatabase } from './urls.ts'

export function createScratch(url: string, named: string | undefined): Promise<ScratchDatabase> {
  return named === undefined ? createOnSameServer(url) : useNamed(url, named)
}

async function createOnSameServer(userUrl: string): Promise<ScratchDatabase> {
  const name = `joinery_scratch_${randomBytes(8).toString('hex')}`
  const url = withDatabase(userUrl, name)
  // The template is template0, because template1 cannot be copied while anyone is connected to it.
  await runOnMaintenanceDatabase(userUrl, `CREATE DATABASE ${name} TEMPLATE template0`).catch((cause) => {
    if (!(cause instanceof StatementInvalid)) throw cause
    throw new ConfigurationError(
      `Cannot create a scratch database: ${Object(cause.cause).message}. Give the user CREATEDB, or name an empty ` +
        'database as scratchDatabase in joinery.config.ts.',
      { cause },
    )
  })
  const drop = (): Promise<void> => runOnMaintenanceDatabase(userUrl, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`)
  let db: Database | undefined
  const release = async (): Promise<void> => {
    // `close` is not awaited. It stops new statements at once, but waits for an interrupted one, which only the drop
    // ends.
    db?.close().catch(() => {})
    await drop()
  }
  try {
    const opened = await connectDirectly(url)
    db = opened
    await createSearchedSchema(opened)
    const kept = await listExtensionsAndSchemas(opened)
    return { db, url, clear: () => clear(opened, kept), release }
  } catch (error) {
    await release()
    throw error
  }
}

/** Creates the first schema of the URL's search path, which may have been created by hand in the real database. */
async function createSearchedSchema(db: Database): Promise<void> {
  const [{ path, current }] = await db.query<{ path: string; current: string | null }>(
    "select current_setting('search_path') as path, current_schema() as current",
  )
  const first = /^\s*("(?:[^"]|"")+"|[\w$]+)/.exec(path)?.[1]
  if (current === null && first) await db.query(`CREATE SCHEMA ${first}`)
}

const IDENTITY = "select current_database() || ' ' || extract(epoch from pg_postmaster_start_time()) as identity"

async function useNamed(userUrl: string, url: string): Promise<ScratchDatabase> {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`scratchDatabase ${problem}`)
  }
  if (dialectOfUrl(url) !== 'postgres' || isPgliteUrl(url))
    refuse('is not a PostgreSQL URL, as the database is. Name an empty one there.')
  const lockHolder = await connectDirectly({ url, prepare: false })
  const engine = engineOf(lockHolder)
  const session = await engine.checkOutSession()
  const close = async (): Promise<void> => {
    session.release()
    await lockHolder.close()
  }
  try {
    const own = await connectIfExists(userUrl)
    const [user] = own ? await own.query(IDENTITY).finally(() => own.close()) : []
    const kept = await engine.within(session, async () => {
      const [{ identity }] = await lockHolder.query(IDENTITY)
      if (identity === user?.identity) refuse('is the database itself. Name another, which is empty.')
      const [{ locked }] = await lockHolder.query("select pg_try_advisory_lock(hashtext('joinery scratch')) as locked")
      if (!locked) refuse('is in use by another joinery command. Try again when that one has finished.')
      const [member] = await lockHolder.query<Member>(`${SCHEMA_MEMBERS} limit 1`)
      if (member) refuse(`is not empty: it has the ${member.type} ${member.identity}. Name an empty one, or empty it.`)
      return listExtensionsAndSchemas(lockHolder)
    })
    const tag = `joinery_scratch_${randomBytes(8).toString('hex')}`
    const db = await connectDirectly(`${url}${url.includes('?') ? '&' : '?'}application_name=${tag}`)
    const release = async (): Promise<void> => {
      db.close().catch(() => {})
      const empty = async (): Promise<void> => {
        await lockHolder.query(
          sql`select pg_terminate_backend(pid) from pg_stat_activity where application_name = ${tag}`,
        )
        await clear(lockHolder, kept)
      }
      await engine.within(session, empty).finally(close)
    }
    return { db, url, clear: () => clear(db, kept), release }
  } catch (error) {
    await close()
    throw error
  }
}

interface Member {
  type: string
  identity: string
}

/**
 * Lists the extensions and schemas, as DROP names them. Any that an administrator put in a scratch database are kept.
 */
export async function listExtensionsAndSchemas(db: Database): Promise<string[]> {
  const rows = await db.query<{ type: string; name: string }>(`
    select 'extension' as type, extname as name from pg_extension
    union all select 'schema', nspname from pg_namespace n where ${isUserSchema('n.oid')}`)
  return rows.map(({ type, name }) => `${type} IF EXISTS ${quote(name)}`)
}

const DROPPED_AS: Record<string, string> = { 'statistics object': 'statistics', 'composite type': 'type' }

export async function clear(db: Database, kept: readonly string[]): Promise<void> {
  for (const each of await listExtensionsAndSchemas(db))
    if (!kept.includes(each)) await db.query(`DROP ${each} CASCADE`)
  // Tables are dropped first, since an object that belongs to a table cannot be dropped by itself.
  const next = `${SCHEMA_MEMBERS} order by o.type <> 'table', d.objid limit 1`
  for (let [member] = await db.query<Member>(next); member; [member] = await db.query<Member>(next)) {
    await db.query(`DROP ${DROPPED_AS[member.type] ?? member.type} ${member.identity} CASCADE`)
  }
}
