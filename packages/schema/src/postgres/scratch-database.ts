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
  const searched = await readSearchPath(userUrl)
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
    // The role's setting outranks the database's, which an extension such as postgis_topology changes as it is created.
    if (searched)
      await runOnMaintenanceDatabase(
        userUrl,
        `ALTER ROLE SESSION_USER IN DATABASE ${name} SET search_path = ${searched.list}`,
      )
    const opened = await connectDirectly(url)
    db = opened
    await createSearchedSchema(opened, searched)
    const kept = await listExtensionsAndSchemas(opened)
    return { db, url, clear: () => clear(opened, kept), release }
  } catch (error) {
    await release()
    throw error
  }
}

interface SearchPath {
  /** The setting, as SET takes it. */
  list: string
  /** The schema that new tables go in, unless the history is elsewhere, which shows that a migration created it. */
  first: string | null
}

/** The real database's search path, which may be set on it, on the role or in the URL. Migrations depend on it. */
async function readSearchPath(userUrl: string): Promise<SearchPath | undefined> {
  // `verify` needs no real database, and works for a role that may not connect to it.
  const db = await connectIfExists(userUrl).catch(() => undefined)
  if (!db) return undefined
  const [{ path, first }] = await db
    .query<{
      path: string
      first: string | null
    }>(`select current_setting('search_path') as path, (select current_schema() where not exists (
      select from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid = to_regclass('schema_migrations') and nspname <> current_schema())) as first`)
    .finally(() => db.close())
  const names = path.match(/(?:"[^"]*")+|[^\s,]+/g) ?? []
  const list = names
    .filter((name) => name !== '""')
    .map((name) => (name.startsWith('"') ? name : quote(name.toLowerCase())))
  return { list: list.join(',') || "''", first }
}

/** Creates the first schema of the search path, which may have been created by hand in the real database. */
async function createSearchedSchema(db: Database, searched: SearchPath | undefined): Promise<void> {
  const [{ path, current }] = await db.query<{ path: string; current: string | null }>(
    "select current_setting('search_path') as path, current_schema() as current",
  )
  const first = /^\s*("(?:[^"]|"")+"|[\w$]+)/.exec(path)?.[1]
  if (searched?.first && searched.first !== current)
    await db.query(`CREATE SCHEMA IF NOT EXISTS ${quote(searched.first)}`)
  else if (current === null && first) await db.query(`CREATE SCHEMA ${first}`)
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
    const searched = await readSearchPath(userUrl)
    const [{ path }] = await engine.within(session, () =>
      lockHolder.query<{ path: string }>("select current_setting('search_path') as path"),
    )
    // A pooler may refuse options, so they are only given where they change something.
    const bare = (list: string): string => list.replace(/[" ]/g, '')
    const scratchUrl = searched && bare(searched.list) !== bare(path) ? withSearchPath(url, searched.list) : url
    const db = await connectDirectly(`${scratchUrl}${scratchUrl.includes('?') ? '&' : '?'}application_name=${tag}`)
    const prepare = (): Promise<void> => createSearchedSchema(db, searched)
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
    await prepare().catch((error) => db.close().then(() => Promise.reject(error)))
    return { db, url: scratchUrl, clear: () => clear(db, kept).then(prepare), release }
  } catch (error) {
    await close()
    throw error
  }
}

/** The last of the options wins, so the path goes after any that the URL has. */
function withSearchPath(url: string, list: string): string {
  const option = encodeURIComponent(`-c search_path=${list.replace(/[\\\s]/g, '\\$&')}`)
  const extended = url.replace(/[?&]options=[^&]*/, (given) => `${given}%20${option}`)
  return extended === url ? `${url}${url.includes('?') ? '&' : '?'}options=${option}` : extended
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
    union all select 'schema', nspname from pg_namespace n where ${isUserSchema('n.oid')} order by 1`)
  return rows.map(({ type, name }) => `${type} IF EXISTS ${quote(name)}`)
}

const DROPPED_AS: Record<string, string> = { 'statistics object': 'statistics', 'composite type': 'type' }

// Each table in a statement holds several locks, of which a transaction has only so many.
const TABLES_AT_ONCE = 50

export async function clear(db: Database, kept: readonly string[]): Promise<void> {
  // Tables go first. An object that belongs to a table cannot be dropped by itself, and the server may fail to drop an
  // extension together with an index that gives options to its operator class.
  const list = (): Promise<Member[]> => db.query<Member>(`${SCHEMA_MEMBERS} order by d.objid`)
  const tables = (await list()).filter(({ type }) => type === 'table').map(({ identity }) => identity)
  for (let at = 0; at < tables.length; at += TABLES_AT_ONCE)
    await db.query(`DROP TABLE IF EXISTS ${tables.slice(at, at + TABLES_AT_ONCE).join(', ')} CASCADE`)
  for (const each of await listExtensionsAndSchemas(db))
    if (!kept.includes(each)) await db.query(`DROP ${each} CASCADE`)
  for (const { type, identity } of await list())
    await db.query(`DROP ${DROPPED_AS[type] ?? type} IF EXISTS ${identity} CASCADE`)
}
