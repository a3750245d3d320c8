import {
  borrowDatabase,
  ConfigurationError,
  connectDirectly,
  type Database,
  type DialectName,
  engineOf,
  interceptConnections,
  MigrationError,
} from '@joinery/database'
import { Model } from '@joinery/model'
import {
  isSameDatabase,
  type Progress,
  provisionerFor,
  type ScratchDatabase,
  type WatchedScratch,
} from '@joinery/schema'
import { showScratchProgress } from '../terminal/progress.ts'
import { withTemporaryConnection } from './cleanup.ts'
import type { Context } from './context.ts'

/**
 * Runs `fn` on the project's database. Models use it, and an app module that connects to it for itself shares the
 * command's connection, and so its transaction.
 */
export async function withDatabase<T>(context: Context, fn: (db: Database) => Promise<T>): Promise<T> {
  const { url } = context.project
  // Prepared statements are off, so that commands also work through a pooler.
  const db = await connectDirectly({ url, prepare: false })
  Model.use(db)
  showActivity(context, db)
  try {
    return await interceptConnections(
      (asked) => (isSameDatabase(asked, url) ? borrowDatabase(db) : undefined),
      () => fn(db),
    )
  } finally {
    await db.close()
  }
}

/** A server goes on with a statement, or with waiting for its lock, after the process that sent it has gone. */
const OUTLIVES_ITS_CLIENT: Record<DialectName, boolean> = { mysql: true, postgres: true, sqlite: false }

/** Like `withDatabase`, but a signal also cancels the statement that is running in the database. */
export function withDatabaseToChange<T>(context: Context, fn: (db: Database) => Promise<T>): Promise<T> {
  return withDatabase(context, (db) => cancelOnSignal(context, db, () => fn(db)))
}

export function cancelOnSignal<T>(context: Context, db: Database, fn: () => Promise<T>): Promise<T> {
  if (!OUTLIVES_ITS_CLIENT[db.dialect]) return fn()
  const release = async (): Promise<void> => {
    await engineOf(db).cancel()
    // The cancel is repeated, because the first statement may have ended meanwhile, and another begun.
    await engineOf(db).cancel()
  }
  return withTemporaryConnection(context, async () => ({ db, release }), fn)
}

/** Runs `fn` on the project's database without creating or changing it. */
export async function withDatabaseToRead<T>(context: Context, fn: (db: Database) => Promise<T>): Promise<T> {
  const { url } = context.project
  await requireDatabase(context)
  return withTemporaryConnection(
    context,
    () => provisionerFor(url).openForReading(url),
    ({ db }) => {
      showActivity(context, db, `reading ${context.project.databaseName}`)
      return fn(db)
    },
  )
}

function showActivity({ output: { activity } }: Context, db: Database, text?: string): void {
  if (text) activity.set(text)
  db.on('query', () => activity.check())
}

export const databaseExists = ({ project: { url } }: Context): Promise<boolean> => provisionerFor(url).exists(url)

export async function requireDatabase(context: Context): Promise<void> {
  if (await databaseExists(context)) return
  throw new ConfigurationError(
    `The database ${context.project.databaseName} does not exist. Run \`joinery db create\` and \`joinery migrate\`, or name another with --database.`,
  )
}

/** The handles that the app's code got when it asked for a database other than the project's. */
const redirected = new WeakSet<Database>()

export const wasRedirected = (db: Database | undefined): boolean => db !== undefined && redirected.has(db)

/** Runs `fn` with every `connect` leading to `db`, whatever URL it is given. */
export async function redirectConnectionsTo<T>(
  { project }: Context,
  { db, url }: { db: Database; url: string },
  fn: () => Promise<T>,
): Promise<T> {
  const intercept = (asked: string): Database => {
    const handle = borrowDatabase(db)
    if (!isSameDatabase(asked, url) && !isSameDatabase(asked, project.url)) redirected.add(handle)
    return handle
  }
  Model.use(db)
  // The variable redirects code that opens the database with its own driver, or in a child process.
  process.env.DATABASE_URL = url
  return interceptConnections(intercept, fn)
}

/** Runs `fn` on a scratch database. Until it ends, the app's code cannot reach any other through Joinery. */
export function withScratch<T>(context: Context, fn: (scratch: WatchedScratch) => Promise<T>): Promise<T> {
  const { url, scratchUrl } = context.project
  const open = (): Promise<ScratchDatabase> => provisionerFor(url).createScratch(url, scratchUrl)
  return withTemporaryConnection(context, open, (scratch) => {
    showActivity(context, scratch.db, 'working on a scratch database')
    const report = (progress: Progress): void => showScratchProgress(context.output, progress)
    return redirectConnectionsTo(context, scratch, () => fn({ ...scratch, report }))
  }).catch((cause) => {
    if (!(cause instanceof MigrationError)) throw cause
    throw new MigrationError(`${cause.message}\nThis was on a scratch database. Yours is unchanged.`, { cause })
  })
}
