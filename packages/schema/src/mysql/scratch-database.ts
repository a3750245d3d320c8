import { randomBytes } from 'node:crypto'
import {
  ConfigurationError,
  connectDirectly,
  type Database,
  dialectOfUrl,
  engineOf,
  readMysqlUrl,
  StatementInvalid,
  sql,
} from '@joinery/database'
import type { ScratchDatabase } from '../ddl/provisioner.ts'
import { keepAwayFrom } from './scratch-guard.ts'
import { connectIfExists, onServer, withDatabase } from './server-connections.ts'

export function createScratch(url: string, named: string | undefined): Promise<ScratchDatabase> {
  return named === undefined ? createOnSameServer(url) : useNamed(url, named)
}

async function createOnSameServer(userUrl: string): Promise<ScratchDatabase> {
  const name = `joinery_scratch_${randomBytes(8).toString('hex')}`
  const url = withDatabase(userUrl, name)
  await onServer(userUrl, async (server) => {
    // Tables take their collation from the database, so the two must agree for their schemas to compare as equal.
    const [own] = await server.query<{ name: string }>(sql`
      select default_collation_name as name from information_schema.schemata
      where schema_name = ${readMysqlUrl(userUrl).database ?? ''}`)
    await server.query(`CREATE DATABASE ${name} ${own ? `COLLATE ${own.name}` : 'CHARACTER SET utf8mb4'}`)
  }).catch((cause) => {
    if (!(cause instanceof StatementInvalid)) throw cause
    throw new ConfigurationError(
      `Cannot create a scratch database: ${Object(cause.cause).message}. Grant the user all on ` +
        '`joinery\\_scratch\\_%`.*, or name an empty database as scratchDatabase in joinery.config.ts.',
      { cause },
    )
  })
  const drop = (): Promise<unknown> =>
    onServer(userUrl, async (server) => {
      await endConnectionsTo(server, name)
      await server.query(`DROP DATABASE IF EXISTS ${name}`)
    })
  try {
    return await open(url, userUrl, drop)
  } catch (error) {
    await drop()
    throw error
  }
}

async function open(url: string, userUrl: string, cleanUp: () => Promise<unknown>): Promise<ScratchDatabase> {
  const own = await connectIfExists(userUrl)
  const members = own ? await own.query<Member>(MEMBERS).finally(() => own.close()) : []
  const db = await connectDirectly(url)
  keepAwayFrom({ name: readMysqlUrl(userUrl).database ?? '', members: members.map(({ name }) => name) }, db)
  const release = async (): Promise<void> => {
    // `close` is not awaited. It stops new statements at once, but waits for an interrupted one, which only the end of
    // its connection ends.
    db.close().catch(() => {})
    await cleanUp()
  }
  return { db, url, clear: () => clear(db), release }
}

async function endConnectionsTo(server: Database, database: string): Promise<void> {
  const connections = await server.query<{ id: number }>(
    sql`select id from information_schema.processlist where db = ${database}`,
  )
  // A connection may have ended meanwhile.
  for (const { id } of connections) await server.query(`KILL ${id}`).catch(() => {})
}

async function useNamed(userUrl: string, url: string): Promise<ScratchDatabase> {
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`scratchDatabase ${problem}`)
  }
  if (dialectOfUrl(url) !== 'mysql') refuse('is not a MySQL URL, as the database is. Name an empty one there.')
  if (readMysqlUrl(url).database === undefined) refuse('names no database. End its URL with /NAME.')
  const lockHolder = await connectDirectly({ url, prepare: false })
  const engine = engineOf(lockHolder)
  const session = await engine.checkOutSession()
  const close = async (): Promise<void> => {
    session.release()
    await lockHolder.close()
  }
  try {
    await engine.within(session, async () => {
      const [{ locked }] = await lockHolder.query(`select get_lock(${SCRATCH_LOCK}, 0) as locked`)
      if (locked !== 1) refuse('is in use by another joinery command. Try again when that one has finished.')
      // Two URLs may be two ways to one database. If they are, the lock that was just taken shows through both.
      const own = await connectIfExists(userUrl)
      const [{ holder }] = own
        ? await own.query(`select is_used_lock(${SCRATCH_LOCK}) as holder`).finally(() => own.close())
        : [{ holder: null }]
      if (holder !== null) refuse('is the database itself. Name another, which is empty.')
      const [member] = await lockHolder.query<Member>(MEMBERS)
      if (member) refuse(`is not empty: it has the ${member.kind} ${member.name}. Name an empty one, or empty it.`)
    })
    const scratch: ScratchDatabase = await open(url, userUrl, async () => {
      await engineOf(scratch.db).cancel()
      await engine.within(session, () => clear(lockHolder)).finally(close)
    })
    return scratch
  } catch (error) {
    await close()
    throw error
  }
}

const SCRATCH_LOCK = "concat('joinery scratch ', crc32(database()))"

interface Member {
  kind: string
  name: string
}

// A trigger goes with its table.
const MEMBERS = `select case table_type when 'VIEW' then 'view' else 'table' end as kind, table_name as name
    from information_schema.tables where table_schema = database()
  union all select lower(routine_type), routine_name collate utf8mb3_bin
    from information_schema.routines where routine_schema = database()
  union all select 'event', event_name collate utf8mb3_bin from information_schema.events where event_schema = database()`

async function clear(db: Database): Promise<void> {
  const { quote } = engineOf(db).dialect
  const members = await db.query<Member>(MEMBERS)
  if (members.length === 0) return
  const drops = members.map(({ kind, name }) => `DROP ${kind} IF EXISTS ${quote(name)}`)
  await db.query(['SET foreign_key_checks = 0', ...drops, 'SET foreign_key_checks = 1'].join('; '))
}
