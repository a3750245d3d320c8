import { sharedPostgres, type TestEnvironment } from '../../testkit/src/index.ts'
import { type ConnectOptions, type Database, sql } from '../src/index.ts'

// By path, because the test kit depends on this package, and a cycle in the workspace makes pnpm warn.
export * from '../../testkit/src/index.ts'

export const postgres = sharedPostgres()

/** The URL, with settings that its sessions take for the server's defaults. */
export function withSettings(url: string, settings: object): string {
  const flags = Object.entries(settings).map(([name, value]) => `-c ${name}=${`${value}`.replaceAll(' ', '\\ ')}`)
  return `${url}?options=${encodeURIComponent(flags.join(' '))}`
}

/** Gives a login its own deadline, so that a short `waitTimeoutMs` does not fail it on a busy machine. */
export const patient = (url: string) => (url.startsWith('sqlite') ? url : `${url}?connect_timeout=60`)

export function notesOf(db: Database) {
  return {
    db,
    add: (body: string) => db.query(sql`insert into notes (body) values (${body})`),
    notes: async () => (await db.query('select body from notes order by body')).map((row) => row.body),
  }
}

/** A database with one table, `notes`, whose `body` is unique. */
export async function openNotes(env: TestEnvironment, options: Partial<ConnectOptions> = {}) {
  const url = options.url ?? (await env.lendUrl())
  const db = await env.open({ ...options, url })
  await db.query(`create table notes (body ${env.dialect === 'mysql' ? 'varchar(255)' : 'text'} not null unique)`)
  return { url, ...notesOf(db) }
}

/** Orders two tasks without a clock: one awaits `opened`, and the other calls `open`. */
export function gate() {
  let open = () => {}
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  return { open, opened }
}

export function failureOf(work: PromiseLike<unknown>): PromiseLike<Error & { cause: Error; code?: string }> {
  return work.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )
}

export function fail(): never {
  throw new Error('on purpose')
}

/** Opens a transaction, runs `work` in it, and keeps it open until `end` is called. */
export async function holdTransaction(db: Database, work: () => unknown = () => {}) {
  const [ready, done] = [gate(), gate()]
  const transaction = db.transaction(async () => {
    await work()
    ready.open()
    await done.opened
  })
  await Promise.race([ready.opened, transaction])
  return {
    end() {
      done.open()
      return transaction
    },
  }
}
